"""The widget of chapter 8, which browses the audit's evidence."""

from typing import Any

import ipywidgets
import mistune

from powerinv_sym.course.figures import view
from powerinv_sym.evidence.markup import MARKDOWN
from powerinv_sym.paper.audit import EVERYTHING, audit_claim

_FIRST = "eq-21"
_html = mistune.create_markdown(plugins=["math"])


def evidence_browser() -> view.View:
    """A menu of the claims and remarks. Each is decided when it is chosen."""
    first = audit_claim(_FIRST).written(MARKDOWN)
    menu = ipywidgets.Dropdown(options=[*EVERYTHING], value=_FIRST, description="claim")
    page = ipywidgets.HTMLMath(_html(first))
    page.add_class("jp-RenderedHTMLCommon")  # So that it looks like its stored copy.

    def show(change: Any) -> None:
        page.value = _html(audit_claim(menu.value).written(MARKDOWN))

    menu.observe(show, "value")
    widget = ipywidgets.VBox([menu, page])
    return view.View("The evidence for a claim.", first, widget)


FIGURES = {"evidence": evidence_browser}
