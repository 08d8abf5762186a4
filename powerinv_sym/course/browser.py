"""The widget that browses the audit's evidence."""

from typing import Any

import ipywidgets

from powerinv_sym.course import live
from powerinv_sym.paper import reports
from powerinv_sym.paper.audit import EVERYTHING, audit_claim

_FIRST = "eq-21"


def evidence_browser() -> live.View:
    """A menu of the claims and remarks. Each is decided when it is chosen."""
    first = audit_claim(_FIRST)
    menu = ipywidgets.Dropdown(options=[*EVERYTHING], value=_FIRST, description="claim")
    page = ipywidgets.HTMLMath(reports.HTML.claim(first))

    def show(change: Any) -> None:
        page.value = reports.HTML.claim(audit_claim(menu.value))

    menu.observe(show, "value")
    widget = ipywidgets.VBox([menu, page])
    return live.View("The evidence for a claim.", reports.MARKDOWN.claim(first), widget)
