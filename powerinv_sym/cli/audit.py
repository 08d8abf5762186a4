"""Give a computed verdict on every statement of the paper."""

import gc
import json
import sys
from argparse import ArgumentParser, Namespace


def add_arguments(parser: ArgumentParser) -> None:
    formats = parser.add_mutually_exclusive_group()
    formats.add_argument("--json", action="store_true", help="all the evidence, as one JSON object")
    formats.add_argument("--markdown", action="store_true", help="all the evidence, as Markdown")
    formats.add_argument("--latex", action="store_true", help="all the evidence, as a LaTeX file")
    formats.add_argument("--claim", metavar="ID", help="the evidence for one claim, such as eq-21")


def _progress(done: int, total: int, id: str) -> None:
    if sys.stderr.isatty():
        print(f"\r{done + 1}/{total} {id}".ljust(40), end="", file=sys.stderr, flush=True)
    elif done % 20 == 0:  # A log gets a few whole lines.
        print(f"Checking {done + 1} of {total}", file=sys.stderr, flush=True)


def run(arguments: Namespace) -> int:
    from powerinv_sym.evidence import reports
    from powerinv_sym.evidence.markup import LATEX, MARKDOWN
    from powerinv_sym.paper.audit import audit, audit_claim

    if arguments.claim is not None:
        claim = audit_claim(arguments.claim)
        print(claim)
        return int(claim.verdict == "undecided")
    gc.set_threshold(100_000)  # sympy makes many objects and few cycles, so collect less often.
    report = audit(progress=_progress)
    if sys.stderr.isatty():
        print("\r".ljust(40), end="\r", file=sys.stderr, flush=True)
    if arguments.json:
        parts = {"claims": report.claims, "remarks": report.remarks}
        print(json.dumps(parts, default=reports.as_json))
    elif arguments.markdown:
        print(reports.full(report, MARKDOWN))
    elif arguments.latex:
        print(LATEX.document(reports.full(report, LATEX)))
    else:
        print(f"{report}\n\nFor the evidence: powerinv audit --claim ID, or --markdown for all.")
    everything = [*report.claims, *report.remarks]
    everything += [claim.correction for claim in everything if claim.correction]
    return int(any(claim.verdict == "undecided" for claim in everything))
