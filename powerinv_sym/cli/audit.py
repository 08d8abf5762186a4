"""Give a computed verdict on every statement of the paper."""

import atexit
import gc
import json
import os
import sys
from argparse import ArgumentParser, Namespace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from powerinv_sym.auditing.reports import Brief
    from powerinv_sym.auditing.second_opinion import Opinion
    from powerinv_sym.printing.markup import Text


def add_arguments(parser: ArgumentParser) -> None:
    formats = parser.add_mutually_exclusive_group()
    formats.add_argument("--json", action="store_true", help="all the evidence, as one JSON object")
    formats.add_argument("--markdown", action="store_true", help="all the evidence, as Markdown")
    formats.add_argument("--latex", action="store_true", help="all the evidence, as a LaTeX file")
    formats.add_argument("--claim", metavar="ID", help="the evidence for one claim, such as eq-21")
    parser.add_argument("--second-opinion", action="store_true", help="put each decision to z3 too")
    parser.add_argument(
        "--smt", type=Path, metavar="DIR", help="write each proof's statement there"
    )


class _Outcome(NamedTuple):
    """All that the command wants of one claim, and of its correction.

    It holds no formula, because sympy may simplify one that passes between processes.
    """

    brief: "Brief"
    evidence: Any  # As text or as JSON. None if only the summary is to be printed.
    verdicts: dict[str, str]
    opinions: "list[Opinion]"
    scripts: dict[str, str]


class _Progress:
    """One line that is rewritten on a terminal, or a few whole lines in a log."""

    def __init__(self) -> None:
        self._next_line = 0

    def show(self, done: int, total: int, id: str) -> None:
        if sys.stderr.isatty():
            print(f"\r{done + 1}/{total} {id}".ljust(40), end="", file=sys.stderr, flush=True)
        elif done >= self._next_line:
            print(f"Checking {done + 1} of {total}", file=sys.stderr, flush=True)
            self._next_line += 20

    def clear(self) -> None:
        if sys.stderr.isatty():
            print("\r".ljust(40), end="\r", file=sys.stderr, flush=True)


@cache
def _tune_for_algebra() -> None:
    """Settings of the whole process, so they belong to the command and not to `audit()`."""
    gc.set_threshold(2_000_000)  # sympy makes many objects and few cycles, so collect less often.
    atexit.register(gc.freeze)  # And not at all on the way out.
    os.environ.setdefault("SYMPY_CACHE_SIZE", "100000")  # Read on import. The usual 1000 is slower.
    from sympy.polys import polyconfig

    # To factor, sympy tries three starting points and takes the best. Here the first is quicker.
    polyconfig.setup("EEZ_NUMBER_OF_CONFIGS", 1)


def run(arguments: Namespace) -> int:
    _tune_for_algebra()
    from powerinv_sym.auditing import second_opinion

    if arguments.second_opinion:
        second_opinion.require_z3()
    outcomes = _outcomes(arguments)
    if arguments.smt:
        scripts = {name: text for each in outcomes for name, text in each.scripts.items()}
        second_opinion.write_scripts(scripts, arguments.smt)
        print(f"Wrote {len(scripts)} SMT-LIB files to {arguments.smt}", file=sys.stderr)
    print(_as_json(outcomes) if arguments.json else _as_document(outcomes, arguments))
    doubts = _doubts(outcomes)
    if doubts:
        print(f"powerinv audit: {'; '.join(doubts)}", file=sys.stderr)
    return 1 if doubts else 0


def _outcomes(arguments: Namespace) -> list[_Outcome]:
    """That of the claim that was asked for, or those of all claims and then of all remarks."""
    if arguments.claim is not None:
        return [_outcome(arguments, arguments.claim)]
    from powerinv_sym.auditing.audit import audit_ids, ids_for_two_processes
    from powerinv_sym.cli.two_cores import map_on_two_cores

    progress, ids = _Progress(), ids_for_two_processes()
    by_id = map_on_two_cores(partial(_outcome, arguments), ids, progress.show)
    progress.clear()
    return [by_id[id] for id in audit_ids()]


def _outcome(arguments: Namespace, id: str) -> _Outcome:
    """Decide one claim, and write out what the `arguments` ask for."""
    _tune_for_algebra()  # A second process may have started afresh.
    from powerinv_sym.auditing import reports, second_opinion
    from powerinv_sym.auditing.audit import audit_claim

    claim, out = audit_claim(id), _markup(arguments)
    claims = [claim, claim.correction] if claim.correction else [claim]
    evidence: object = None
    if arguments.json:
        evidence = reports.as_json(claim)
    elif arguments.markdown or arguments.latex or arguments.claim:
        evidence = claim.written(out)
    return _Outcome(
        brief=reports.in_brief(claim, out),
        evidence=evidence,
        verdicts={each.id: each.verdict for each in claims},
        opinions=[*map(second_opinion.opinion, claims)] if arguments.second_opinion else [],
        scripts=second_opinion.scripts(claims) if arguments.smt else {},
    )


def _markup(arguments: Namespace) -> "Text":
    from powerinv_sym.printing.markup import LATEX, MARKDOWN, TEXT

    if arguments.latex:
        return LATEX
    return MARKDOWN if arguments.markdown else TEXT


def _doubts(outcomes: list[_Outcome]) -> list[str]:
    """Each reason to exit with 1."""
    from powerinv_sym.auditing.audit import ERRATA

    doubts = [
        f"{id} is {verdict}"
        for each in outcomes
        for id, verdict in each.verdicts.items()
        if verdict == "undecided" or (verdict == "refuted" and id not in ERRATA)
    ]
    return doubts + [f"z3 objects to {each.id}" for each in _opinions(outcomes) if each.objects]


def _opinions(outcomes: list[_Outcome]) -> "list[Opinion]":
    """Those on the corrections come last."""
    on_claims = [opinion for each in outcomes for opinion in each.opinions[:1]]
    return on_claims + [opinion for each in outcomes for opinion in each.opinions[1:]]


def _claims_and_remarks(outcomes: list[_Outcome]) -> tuple[list[_Outcome], list[_Outcome]]:
    from powerinv_sym.auditing.audit import is_remark

    remarks = [each for each in outcomes if is_remark(each.brief.id)]
    return [each for each in outcomes if not is_remark(each.brief.id)], remarks


def _as_json(outcomes: list[_Outcome]) -> str:
    claims, remarks = ([each.evidence for each in part] for part in _claims_and_remarks(outcomes))
    parts = {"claims": claims, "remarks": remarks}
    if opinions := _opinions(outcomes):
        parts["second_opinion"] = [opinion.as_json() for opinion in opinions]
    return json.dumps(parts)


def _as_document(outcomes: list[_Outcome], arguments: Namespace) -> str:
    from powerinv_sym.auditing import reports, second_opinion
    from powerinv_sym.auditing.audit import PREFACE
    from powerinv_sym.printing.markup import LATEX, TEXT

    out, opinions = _markup(arguments), _opinions(outcomes)
    second = [second_opinion.written(opinions, out)] if opinions else []
    evidence = [each.evidence for each in outcomes]
    if arguments.claim is not None:
        return out.join([*evidence, *second])
    claims, remarks = ([each.brief for each in part] for part in _claims_and_remarks(outcomes))
    summary = reports.summary(PREFACE, claims, remarks, out)
    if out is TEXT:
        more = "For the evidence: powerinv audit --claim ID, or --markdown for all."
        return out.join([summary, *second, more])
    body = out.join([summary, out.heading("Evidence", 2), *evidence, *second])
    return LATEX.document(body) if arguments.latex else body
