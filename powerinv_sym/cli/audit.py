"""Give a computed verdict on every statement of the paper."""

import atexit
import gc
import json
import os
import signal
import sys
import threading
from argparse import ArgumentParser, Namespace
from concurrent.futures import BrokenExecutor
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from powerinv_sym.errors import InputError
from powerinv_sym.printing.progress import with_progress

if TYPE_CHECKING:
    from powerinv_sym.auditing.reports import ClaimSummary
    from powerinv_sym.auditing.second_opinion import Opinion
    from powerinv_sym.printing.markup import Text


def add_arguments(parser: ArgumentParser) -> None:
    formats = parser.add_mutually_exclusive_group()
    formats.add_argument("--json", action="store_true", help="all the evidence, as one JSON object")
    formats.add_argument("--markdown", action="store_true", help="all the evidence, as Markdown")
    formats.add_argument("--latex", action="store_true", help="all the evidence, as a LaTeX file")
    formats.add_argument("--claim", metavar="ID", help="the evidence for one claim, such as eq-21")
    parser.add_argument(
        "--findings", action="store_true", help="only the findings and remarks, in any format"
    )
    parser.add_argument("--second-opinion", action="store_true", help="put each decision to z3 too")
    parser.add_argument(
        "--smt", type=Path, metavar="DIR", help="write each proof's statement there"
    )


class _ClaimOutput(NamedTuple):
    """All that the command prints or saves for one claim and its correction.

    It holds no formula, because sympy may simplify one that passes between processes.
    """

    brief: "ClaimSummary"
    evidence: Any  # As text or as JSON. None if only the summary is to be printed.
    verdicts: dict[str, str]
    opinions: "list[Opinion]"
    scripts: dict[str, str]

    @property
    def is_remark(self) -> bool:
        from powerinv_sym.auditing.audit import is_remark

        return is_remark(self.brief.id)


@cache
def _tune_for_algebra() -> None:
    """Speed sympy up. The settings affect the whole process, so `audit()` does not make them."""
    gc.set_threshold(2_000_000)  # sympy makes many objects and few cycles, so collect less often.
    atexit.register(gc.freeze)  # And not at all on the way out.
    os.environ.setdefault("SYMPY_CACHE_SIZE", "100000")  # Read on import. The usual 1000 is slower.


def run(arguments: Namespace) -> int:
    _tune_for_algebra()
    from powerinv_sym.auditing import second_opinion

    if arguments.findings and arguments.claim is not None:
        raise InputError("--findings cannot go with --claim, which gives one claim's evidence")
    if arguments.second_opinion:
        second_opinion.require_z3()
    if arguments.claim is None:
        outcomes = _audit_all(arguments)
    else:
        outcomes = [_audit_one(arguments, arguments.claim)]
    if arguments.smt:
        scripts = {name: text for each in outcomes for name, text in each.scripts.items()}
        second_opinion.save_scripts(scripts, arguments.smt)
        print(f"Wrote {len(scripts)} SMT-LIB files to {arguments.smt}", file=sys.stderr)
    print((_write_json if arguments.json else _write_document)(outcomes, arguments))
    doubts = _reasons_to_fail(outcomes)
    if doubts:
        print(f"powerinv audit: {'; '.join(doubts)}", file=sys.stderr)
    return 1 if doubts else 0


def _audit_all(arguments: Namespace) -> list[_ClaimOutput]:
    """Decide every claim and remark, in this process alone if the system allows no second."""
    from powerinv_sym.auditing.audit import audit_ids

    ids = audit_ids()
    try:
        return _audit_in_two_processes(arguments, ids)
    except (OSError, NotImplementedError, BrokenExecutor):
        return [_audit_one(arguments, id) for id in with_progress(ids, "Checking", delay=0)]


def _audit_in_two_processes(arguments: Namespace, ids: list[str]) -> list[_ClaimOutput]:
    """Decide every claim, and then every remark.

    A second process works backward from the last claim, and this one forward until they meet. So
    the load is even, and neighbouring claims, which reuse each other's derivations, stay together.
    The remarks reuse the paper's derivation, so they are all decided here.
    """
    from concurrent.futures import ProcessPoolExecutor

    from powerinv_sym.auditing.audit import is_remark

    outcomes = {}
    pool = ProcessPoolExecutor(max_workers=1, initializer=_set_up_second_process)
    try:
        claims = [id for id in reversed(ids) if not is_remark(id)]
        futures = {id: pool.submit(_audit_one, arguments, id) for id in claims}
        for id in with_progress(ids, "Checking", delay=0):
            if id not in futures or futures[id].cancel():
                outcomes[id] = _audit_one(arguments, id)
        return [outcomes[id] if id in outcomes else futures[id].result() for id in ids]
    finally:
        pool.shutdown(cancel_futures=True)


def _set_up_second_process() -> None:
    """Leave Ctrl+C to the first process, and end if that process is killed."""
    from multiprocessing import parent_process

    def exit_with_parent() -> None:
        parent_process().join()  # type: ignore[union-attr]
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=exit_with_parent, daemon=True).start()
    _tune_for_algebra()


def _audit_one(arguments: Namespace, id: str) -> _ClaimOutput:
    """Decide one claim, and write out what the `arguments` ask for."""
    from powerinv_sym.auditing import reports, second_opinion
    from powerinv_sym.auditing.audit import audit_claim

    claim, out = audit_claim(id), _chosen_markup(arguments)
    claims = [claim, claim.correction] if claim.correction else [claim]
    evidence: object = None
    if arguments.json:
        evidence = reports.claim_as_json(claim)
    elif arguments.claim or ((arguments.markdown or arguments.latex) and not arguments.findings):
        evidence = claim.written(out)
    return _ClaimOutput(
        brief=reports.summarise_claim(claim, out),
        evidence=evidence,
        verdicts={each.id: each.verdict for each in claims},
        opinions=[*map(second_opinion.ask_z3_about, claims)] if arguments.second_opinion else [],
        scripts=second_opinion.smt_scripts(claims) if arguments.smt else {},
    )


def _chosen_markup(arguments: Namespace) -> "Text":
    from powerinv_sym.printing.markup import LATEX, MARKDOWN, TEXT

    if arguments.latex:
        return LATEX
    return MARKDOWN if arguments.markdown else TEXT


def _reasons_to_fail(outcomes: list[_ClaimOutput]) -> list[str]:
    """List each reason to exit with 1: an undecided claim, a new refutation, or z3's dissent."""
    from powerinv_sym.auditing.audit import ERRATA

    doubts = [
        f"{id} is {verdict}"
        for each in outcomes
        for id, verdict in each.verdicts.items()
        if verdict == "undecided" or (verdict == "refuted" and id not in ERRATA)
    ]
    objections = [each.id for each in _all_opinions(outcomes) if each.found_fault]
    return doubts + [f"z3 objects to {id}" for id in objections]


def _all_opinions(outcomes: list[_ClaimOutput]) -> "list[Opinion]":
    """Collect z3's opinions: first those on the claims, and then those on the corrections."""
    on_claims = [opinion for each in outcomes for opinion in each.opinions[:1]]
    return on_claims + [opinion for each in outcomes for opinion in each.opinions[1:]]


def _write_json(outcomes: list[_ClaimOutput], arguments: Namespace) -> str:
    claims = [each for each in outcomes if not each.is_remark]
    if arguments.findings:
        claims = [each for each in claims if not each.brief.is_settled]
    parts = {
        "claims": [each.evidence for each in claims],
        "remarks": [each.evidence for each in outcomes if each.is_remark],
    }
    if opinions := _all_opinions(outcomes):
        parts["second_opinion"] = [opinion.as_json() for opinion in opinions]
    return json.dumps(parts)


def _write_document(outcomes: list[_ClaimOutput], arguments: Namespace) -> str:
    """Write the audit as plain text, Markdown or LaTeX, as the `arguments` ask."""
    from powerinv_sym.auditing import reports, second_opinion
    from powerinv_sym.auditing.audit import PREFACE
    from powerinv_sym.printing.markup import LATEX, TEXT

    out, opinions = _chosen_markup(arguments), _all_opinions(outcomes)
    second = [second_opinion.write_opinions(opinions, out)] if opinions else []
    evidence = [each.evidence for each in outcomes]
    if arguments.claim is not None:
        return out.join([*evidence, *second])
    claims = [each.brief for each in outcomes if not each.is_remark]
    remarks = [each.brief for each in outcomes if each.is_remark]
    write = reports.write_findings_and_remarks if arguments.findings else reports.write_summary
    blocks = [write(PREFACE, claims, remarks, out)]
    if out is TEXT or arguments.findings:
        more = "For the evidence: powerinv audit --claim ID, or --markdown for all."
        blocks += [*second, more] if out is TEXT else second
    else:
        blocks += [out.heading("Evidence", 2), *evidence, *second]
    body = out.join(blocks)
    return LATEX.document(body) if arguments.latex else body
