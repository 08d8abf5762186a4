"""The HTML of the exercise boxes and the tools. `static/forms.js` brings it to life."""

import re
from collections.abc import Iterable
from html import escape

from powerinv_sym import ContinuousCycle, CustomModel, Losses, Production, RandomDemand
from powerinv_sym.course.exercises.kinds import FindParameters, Function, Numbers, ShownWorking
from powerinv_sym.course.exercises.kinds.base import Exercise
from powerinv_sym.course.exercises.marking import EXERCISES
from powerinv_sym.models import catalogue
from powerinv_sym.models.by_formula.one_customer.arguments import FormulaIn
from powerinv_sym.numeric.arguments import YES_OR_NO, Argument, declared_arguments
from powerinv_sym.numeric.parameters import PARAMETERS
from powerinv_sym.paper.examples import EXAMPLES

_NO_SCRIPT = "Your answer can be marked here only with JavaScript, which is off or did not load."
_NO_PYTHON = "This copy of the book was built without Python, so it cannot mark or solve."
_PLAIN = 'autocomplete="off" autocapitalize="off" spellcheck="false"'
_KEYS = "Enter starts a new line, and Ctrl+Enter submits."
# The solver's menu. `CustomModel` has all the fields of `Losses`.
_MODELS = {
    "paper": ("The paper's", None),
    "custom": ("Deterioration, lost sales or formulas of your own", CustomModel),
    "production": ("A finite production rate", Production),
    "continuous": ("A cycle of any length", ContinuousCycle),
    "random": ("Random demand", RandomDemand),
}
_WITH_M, _WITH_FORMULAS = ("paper", "custom", "production"), ("paper", "custom", "continuous")


def _text_field(name: str, label: str, value: str = "", if_blank: str = "") -> str:
    texts = f'value="{escape(value)}" placeholder="{escape(if_blank)}"'
    field = f'<input type="text" name="{name}" {texts} {_PLAIN}>'
    return f"<label><span>{escape(label)}</span>{field}</label>"


def _text_area(name: str, label: str, value: str) -> str:
    field = f'<textarea name="{name}" rows="6" {_PLAIN}>{escape(value)}</textarea>'
    return f"<label><span>{escape(label)} {_KEYS}</span>{field}</label>"


def _hidden_form(fields: str, action: str, is_live: bool, why_not: str) -> str:
    """Write a form, hidden until the script shows it and removes the note on why it is absent."""
    if not is_live:
        return f'<p class="why-not">{_NO_PYTHON}</p>'
    button = f'<button type="submit">{action}</button>'
    if action == "Solve":
        button += '<button type="reset">Reset</button>'
    form = f'<form hidden>{fields}{button}<div class="reply" role="status"></div></form>'
    return f'<p class="why-not">{why_not}</p>{form if fields else ""}'


def _answer_label(entry: Exercise, cell: str) -> str:
    """Write the label of an exercise's plain box, such as "Your k, m"."""
    if entry.is_done_in_sympy:
        return "Your formula, as on paper"
    if isinstance(entry, FindParameters):
        names = re.findall(r"(\w+)=\.\.\.", cell)
        return f"Your values, as in {', '.join(f'{name} = …' for name in names)}"
    if isinstance(entry, Numbers) and len(entry.names) > 1:
        return "Your " + ", ".join(name.partition("|")[0] for name in entry.names)
    return "Your answer"


def exercise_box(id: str, cell: str, is_live: bool) -> str:
    """Write the HTML box around an exercise's cell. A short answer also gets a plain field."""
    entry = EXERCISES[id]
    attributes = f'data-exercise="{id}" data-title="{escape(entry.title)}"'
    if isinstance(entry, ShownWorking):
        attributes += ' data-kind="working"'
    elif isinstance(entry, Function) or entry.is_done_in_sympy:
        attributes += ' data-kind="code"'
    is_short = not isinstance(entry, Function | ShownWorking)
    field = _text_field("answer", _answer_label(entry, cell)) if is_short else ""
    return f'<div class="box" {attributes}>{_hidden_form(field, "Mark", is_live, _NO_SCRIPT)}</div>'


def _fieldset(legend: str, fields: list[str]) -> str:
    return f"<fieldset><legend>{legend}</legend>{''.join(fields)}</fieldset>"


def _only_for(models: Iterable[str], field: str) -> str:
    """Wrap a field, which `static/forms.js` then shows only with one of these models."""
    return f'<div data-models="{" ".join(models)}">{field}</div>'


def _checkbox(name: str, label: str, value: str = "on") -> str:
    field = f'<input type="checkbox" name="{name}" value="{value}" autocomplete="off">'
    return f'<label class="tick">{field} {escape(label)}</label>'


def _model_field(argument: Argument) -> str:
    """Write a checkbox or a text field for a model's argument, labelled as in `--help`."""
    name = argument.flag.removeprefix("--").replace("-", " ")
    if argument.allowed is YES_OR_NO:  # As on the command line, it changes the default.
        if argument.default:
            return _checkbox(argument.name, name, "off")
        return _checkbox(argument.name, f"{name}: {argument.description}")
    label = argument.description
    if not label.startswith(name):
        label = f"{name}: {label}"
    if isinstance(argument.allowed, FormulaIn) and argument.allowed.variable:
        label += f". It may be a formula in {argument.allowed.variable}."
    has_default = not argument.is_required and argument.default is not None
    return _text_field(argument.name, label, if_blank=str(argument.default) if has_default else "")


def _model_groups() -> list[str]:
    """Write the choice of a model with its fields, and the fields of a price."""
    arguments = catalogue.model_arguments()
    menu = _MODELS | {  # A model with no words of its own goes by its name.
        kind.__name__: (kind.__name__, kind)
        for kind in catalogue.MODELS
        if kind not in (Losses, *(listed for _, listed in _MODELS.values()))
    }
    options = "".join(f'<option value="{id}">{label}</option>' for id, (label, _) in menu.items())
    choice = f'<label><span>Model</span><select name="model" {_PLAIN}>{options}</select></label>'
    fields = [_only_for(_WITH_M, _checkbox("allow_zero_stock", "allow m = 0 (no stock)"))]
    for name, argument in arguments.items():
        models = [id for id, (_, kind) in menu.items() if kind and name in declared_arguments(kind)]
        if models and name != "constants":
            fields.append(_only_for(models, _model_field(argument)))
    pricing = [
        _model_field(arguments[name]) for name in catalogue.PRICING_NAMES if name in arguments
    ]
    pricing.append(_checkbox("roi", catalogue.model_switches()["roi"]))
    return [
        choice,
        f"<fieldset>{''.join(fields)}</fieldset>",
        _only_for(_WITH_FORMULAS, _fieldset("Choose the price too (optional)", pricing)),
        _only_for(_WITH_FORMULAS, _model_field(arguments["constants"])),
    ]


def _solver_fields() -> str:
    shop = [
        _text_field(name, f"{name}: {parameter.description}", str(getattr(EXAMPLES[1], name)))
        for name, parameter in PARAMETERS.items()
    ]
    sensitivity = _checkbox(
        "sensitivity", "sensitivity: solve again with each number 10% and 20% off"
    )
    return "".join([_fieldset("The shop", shop), *_model_groups(), sensitivity])


def tool_box(name: str, is_live: bool) -> str:
    """Write the HTML form of a tool of `powerinv_sym.course.web`: solve, check or steps."""
    if name == "solve":
        fields = _solver_fields()
    elif name == "check":
        fields = _text_field("number", "The equation's number, from 1 to 29", "18")
        fields += _text_field("formula", "Your formula", "kw/(h + w) + 1/2 - 1/(n + 1)")
    else:
        fields = _text_area("lines", "Your working.", "(k - m)^2 - m^2\nk^2 - 2km\nk(k + 2m)")
        fields += _text_field(
            "symbols", "Letters to free from the paper's meanings, as in T r (optional)"
        )
        fields += _text_field("assume", "Conditions, as in T > 0, p > K (optional)")
        fields += _checkbox("own", "a model of my own: no letter has the paper's meaning or sign")
    action = "Solve" if name == "solve" else "Check"
    why_not = "This tool needs JavaScript, which is off or did not load."
    form = _hidden_form(fields, action, is_live, why_not)
    return f'<div class="box" data-tool="{name}">{form}</div>'
