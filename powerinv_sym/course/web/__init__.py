"""What the book's pages ask of Python in the browser. It needs neither numpy nor matplotlib."""

import json
from pkgutil import resolve_name

from powerinv_sym import InputError

# Each is imported when it is first asked for, so the tools do not wait for IPython.
_TOOLS = {
    "run": "cells:run_cell",
    "mark": "answers:mark_typed_answer",
    "solve": "shop:solve",
    "check": "checks:check_formula",
    "steps": "checks:check_working",
}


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
    return json.dumps(reply)
