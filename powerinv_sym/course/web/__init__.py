"""What the book's pages ask of Python in the browser. It needs neither numpy nor matplotlib."""

import json
import re
from pkgutil import resolve_name
from typing import Any

from powerinv_sym import InputError

# Each is imported when it is first asked for, so the tools do not wait for IPython.
_TOOLS = {
    "run": "cells:run_cell",
    "mark": "answers:mark_typed_answer",
    "solve": "shop:solve",
    "check": "checks:check_formula",
    "steps": "checks:check_working",
}
# Patterns for what a message says to a programmer, and what that is called in the forms.
_IN_THE_FORMS: dict[str, Any] = {
    r"\b(?:holding|backlog|waste|lost_sale|unit)_cost|shelf_life|waiting_share|lead_time": (
        lambda name: name[0].replace("_", " ")
    ),
    'constants="(.*?)"': r"\1 under “constants”",
    "Pricing needs (.*) too": r"fill in \1 too",
    "give paper=False": "tick “a model of my own”",
    "as with paper=False": "as for “a model of my own”",
    'and its conditions, as in assume="K > 0"': "and fill in “Conditions”, as in K > 0",
    "give symbols=": "fill in “Letters to free” with ",
    "only with a model such as .* --continuous": "only in Jupyter",
}


def _reworded(reply: Any) -> Any:
    """Name a form's fields in place of Python's arguments, in every text of a reply."""
    if isinstance(reply, list):
        return [*map(_reworded, reply)]
    if isinstance(reply, str):
        for in_python, in_the_form in _IN_THE_FORMS.items():
            reply = re.sub(in_python, in_the_form, reply)
    return reply


def respond(request: str) -> str:
    """Run the tool that a JSON request {"tool": name, ...arguments} names, and reply in JSON.

    A reply has `html` or `text`, and perhaps `right`, `formulas`, `curve` and `tables`.
    """
    arguments = json.loads(request)
    tool = resolve_name(f"{__name__}.{_TOOLS[arguments.pop('tool')]}")
    try:
        reply = tool(**arguments)
    except InputError as error:
        reply = {"right": None, "text": f"The trouble: {error}."}
    reply |= {part: _reworded(reply[part]) for part in ("text", "formulas") if part in reply}
    return json.dumps(reply)
