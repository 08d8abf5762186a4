"""The HTML of the exercise boxes and the tools. `static/forms.js` brings it to life."""

import re
from html import escape

from powerinv_sym.course.exercises.kinds import Counterexample, Function, Numbers, Working
from powerinv_sym.course.exercises.marking import EXERCISES
from powerinv_sym.numeric import models, parameters
from powerinv_sym.paper.examples import EXAMPLES

_NO_SCRIPT = "Your answer can be marked here only with JavaScript, which is off or did not load."
_NO_PYTHON = "This copy of the book was built without Python, so it cannot mark or solve."
_PLAIN = 'autocomplete="off" autocapitalize="off" spellcheck="false"'
_KEYS = "Enter submits, and Shift+Enter starts a new line."


def _line(name: str, label: str, value: str = "") -> str:
    field = f'<input type="text" name="{name}" value="{escape(value)}" {_PLAIN}>'
    return f"<label><span>{escape(label)}</span>{field}</label>"


def _lines(name: str, label: str, value: str) -> str:
    field = f'<textarea name="{name}" rows="6" {_PLAIN}>{escape(value)}</textarea>'
    return f"<label><span>{escape(label)} {_KEYS}</span>{field}</label>"


def _form(fields: str, action: str, is_live: bool, why_not: str) -> str:
    """It is hidden until the script shows it, and takes away the reason for its absence."""
    if not is_live:
        return f'<p class="why-not">{_NO_PYTHON}</p>'
    form = f'<form hidden>{fields}<button type="submit">{action}</button></form>'
    return f'<p class="why-not">{why_not}</p>{form}<div class="reply" role="status"></div>'


def exercise_box(id: str, cell: str, is_live: bool) -> str:
    """The box for an exercise whose notebook cell has this source."""
    entry, given = EXERCISES[id], cell.rpartition("exercise(")[0].strip()
    if isinstance(entry, Function):
        field = _lines("answer", "Your function.", given)
    elif isinstance(entry, Working):
        given = given.split('"""')[1].strip()
        field = _lines("answer", "Your working.", given)
    elif isinstance(entry, Counterexample):
        names = re.findall(r"(\w+)=\.\.\.", given)
        field = _line("answer", f"Your values, as in {', '.join(f'{n} = …' for n in names)}")
    elif isinstance(entry, Numbers) and entry.names[1:]:
        field = _line("answer", "Your " + ", ".join(name.partition("|")[0] for name in entry.names))
    else:
        field = _line("answer", "Your answer")
    attributes = f'data-exercise="{id}" data-title="{escape(entry.title)}"'
    attributes += " data-code" * isinstance(entry, Function)
    start = f'<pre class="given">{escape(given)}</pre>' * isinstance(entry, Function | Working)
    return f'<div class="box" {attributes}>{start}{_form(field, "Mark", is_live, _NO_SCRIPT)}</div>'


def tool_box(name: str, is_live: bool) -> str:
    """The box for a tool of `powerinv_sym.course.web`."""
    shop = EXAMPLES[1]._values()
    own = "".join(_line(n, f"{n}: {text}", str(shop[n])) for n, text in parameters.MEANINGS.items())
    more = "".join(_line(name, text) for name, text in models.MEANINGS.items())
    zero = '<label class="tick"><input type="checkbox" name="allow_zero_stock"> allow m = 0</label>'
    groups = (("The shop", own + zero), ("Beyond the paper (optional)", more))
    fields, action = {
        "solve": (
            "".join(f"<fieldset><legend>{t}</legend>{f}</fieldset>" for t, f in groups),
            "Solve",
        ),
        "check": (
            _line("number", "The equation's number, from 1 to 29", "18")
            + _line("formula", "Your formula", "kw/(h + w) + 1/2 - 1/(n + 1)"),
            "Check",
        ),
        "steps": (
            _lines("lines", "Your working.", "(k - m)^2 - m^2\nk^2 - 2km\nk(k + 2m)"),
            "Check",
        ),
    }[name]
    form = _form(
        fields, action, is_live, "This tool needs JavaScript, which is off or did not load."
    )
    return f'<div class="box" data-tool="{name}">{form}</div>'
