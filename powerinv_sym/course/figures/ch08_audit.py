"""The widget of chapter 8, which browses the audit's evidence."""

import ipywidgets

from powerinv_sym.auditing import reports
from powerinv_sym.auditing.audit import audit_claim, audit_ids
from powerinv_sym.course.figures.view import View
from powerinv_sym.printing.markup import MARKDOWN


def _evidence(id: str) -> str:
    """Write a claim's finding as Markdown. A proof can fill pages, so its steps are folded."""
    claim = audit_claim(id)
    steps = f"<details><summary>Every step</summary>\n\n{claim.written(MARKDOWN)}\n\n</details>"
    return f"{reports.write_finding(claim, MARKDOWN)}\n\n{steps}"


def evidence_browser() -> View:
    """Build a menu that shows the evidence for a claim or remark, decided when it is chosen."""
    menu = ipywidgets.Dropdown(options=audit_ids(), value="step-11", description="claim")
    view = View("The evidence for a claim.", lambda: _evidence(menu.value), menu)
    menu.observe(view.refresh, "value")
    return view


FIGURES = {"evidence": evidence_browser}
