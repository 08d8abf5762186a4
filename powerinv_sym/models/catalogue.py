"""The list of models beyond the paper, and the choice of one from a user's arguments.

The command, the book's form and the audit all read this list.
"""

from collections.abc import Mapping
from typing import Any

from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.custom.model import CustomModel
from powerinv_sym.models.by_formula.cycle.model import ContinuousCycle
from powerinv_sym.models.interface import Model
from powerinv_sym.models.losses.model import Losses
from powerinv_sym.models.pricing.model import Pricing
from powerinv_sym.models.production.model import Production
from powerinv_sym.models.random_demand.model import RandomDemand
from powerinv_sym.numeric.arguments import Argument, declared_arguments

MODELS: list[type[Model[Any]]] = [Losses, Production, CustomModel, ContinuousCycle, RandomDemand]
# `Pricing` has another model inside it. These arguments and this switch ask for it.
PRICING_NAMES = ("demand", "unit_cost", "prices", "roi")


def model_arguments() -> dict[str, Argument]:
    """Return the arguments of all the models, by name.

    If two models share a name, the later model's declaration is kept. It accepts more values.
    """
    inner = {name: each for model in MODELS for name, each in declared_arguments(model).items()}
    return inner | {
        n: each for n, each in declared_arguments(Pricing).items() if n in PRICING_NAMES
    }


def model_switches() -> dict[str, str]:
    """Return the help text of each flag that selects a model and takes no value, by name."""
    switches = dict(model._switch for model in MODELS if model._switch)
    return switches | {"roi": "maximise the return on investment, and not the profit"}


def flag_of(name: str) -> str:
    """Return the command-line flag of a model's argument or switch, such as "--waste-cost"."""
    return f"--{name}" if name in model_switches() else model_arguments()[name].flag


def model_from_arguments(values: Mapping[str, str]) -> Model[Any] | None:
    """Build the first model that accepts these arguments. No arguments give None, the paper's.

    A switch among the `values` selects its own model, whatever value it has.
    """
    if not values:
        return None
    if values.keys() & PRICING_NAMES:
        return _pricing_from_arguments(values)
    candidates = [model for model in MODELS if values.keys() <= _accepted_names(model)]
    if not candidates:
        raise _incompatible_names_error(list(values))
    arguments = {name: value for name, value in values.items() if name not in model_switches()}

    def accepts_types(model: type[Model[Any]]) -> bool:
        """Tell whether each value is of a type that the model takes: a number, or a formula."""
        own = declared_arguments(model)
        return all(own[name].allowed.accepts_type(value) for name, value in arguments.items())

    model = next(filter(accepts_types, candidates), candidates[0])
    for name, declaration in declared_arguments(model).items():
        if declaration.is_required and name not in arguments:
            raise InputError(f"{model.__name__} needs {_flag_in_words(name)} too")
    return model(**arguments)


def _pricing_from_arguments(values: Mapping[str, str]) -> Pricing:
    """Build `Pricing`, whose inner model is the one that the other arguments state."""
    for name in ("demand", "unit_cost"):
        if name not in values:
            raise InputError(f"Pricing needs {_flag_in_words(name)} too")
    others = {name: x for name, x in values.items() if name not in (*PRICING_NAMES, "constants")}
    own: dict[str, Any] = {n: values.get(n) for n in ("demand", "unit_cost", "prices", "constants")}
    objective = "roi" if "roi" in values else "profit"
    return Pricing(**own, model=model_from_arguments(others), objective=objective)


def _incompatible_names_error(names: list[str]) -> InputError:
    """Return the error for arguments that no one model has. It names two that conflict."""
    accepted = [_accepted_names(model) for model in MODELS]
    closest = max(accepted, key=lambda own: len(own.intersection(names)))
    extra = next(name for name in names if name not in closest)
    conflicting = [name for name in names if not any({name, extra} <= own for own in accepted)]
    other = (conflicting or [name for name in names if name in closest])[0]
    return InputError(
        f"{_flag_in_words(extra)} cannot go with {_flag_in_words(other)}: no model has both"
    )


def _accepted_names(model: type[Model[Any]]) -> set[str]:
    """Return the names of a model's arguments, and of its switch if it has one."""
    return (
        {*declared_arguments(model), model._switch.name}
        if model._switch
        else {*declared_arguments(model)}
    )


def _flag_in_words(name: str) -> str:
    return flag_of(name).removeprefix("--").replace("-", " ")
