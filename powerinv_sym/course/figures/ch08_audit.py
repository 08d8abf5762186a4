"""The widget of chapter 8, which browses the audit's evidence."""

import ipywidgets

from powerinv_sym.course.figures.view import View
from powerinv_sym.evidence.markup import MARKDOWN
from powerinv_sym.paper.audit import audit_claim, audit_ids


def evidence_browser() -> View:
    """A menu of the claims and remarks. Each is decided when it is chosen."""
    menu = ipywidgets.Dropdown(options=audit_ids(), value="step-11", description="claim")
    view = View(
        "The evidence for a claim.", lambda: audit_claim(menu.value).written(MARKDOWN), menu
    )
    menu.observe(view.refresh, "value")
    return view


FIGURES = {"evidence": evidence_browser}
