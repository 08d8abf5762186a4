"""The models beyond the paper. The command, the book's form and the audit read this list."""

from collections.abc import Mapping
from typing import Any

from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.custom.model import CustomModel
from powerinv_sym.models.by_formula.cycle.model import ContinuousCycle
from powerinv_sym.models.interface import Model
from powerinv_sym.models.losses.model import Losses
from powerinv_sym.models.production.model import Production
from powerinv_sym.models.random_demand.model import RandomDemand
from powerinv_sym.numeric.arguments import Argument, declared

MODELS: list[type[Model[Any]]] = [Losses, Production, CustomModel, ContinuousCycle, RandomDemand]


def model_arguments() -> dict[str, Argument]:
    """The arguments of all the models, by name. Of two alike, the later model's is the wider."""
    return {name: each for model in MODELS for name, each in declared(model).items()}


def model_switches() -> dict[str, str]:
    """The meaning of each name that asks for a model, and is none of its arguments."""
    return dict(model._switch for model in MODELS if model._switch)


def flag_of(name: str) -> str:
    """An argument or a switch, as the command spells it."""
    return f"--{name}" if name in model_switches() else model_arguments()[name].flag


def model_with(values: Mapping[str, str]) -> Model[Any] | None:
    """The first model that has these arguments, of these kinds. With none, it is the paper's.

    A switch among them, with any value, asks for its own model.
    """
    if not values:
        return None
    arguments = {name: value for name, value in values.items() if name not in model_switches()}
    candidates = [model for model in MODELS if values.keys() <= _names(model)]
    if candidates:
        model = next((each for each in candidates if _takes(each, arguments)), candidates[0])
        _require_complete(model, arguments)
        return model(**arguments)
    nearest = max(map(_names, MODELS), key=lambda names: len(names & values.keys()))
    stranger = next(name for name in values if name not in nearest)
    clashing = (name for name in values if not any({name, stranger} <= _names(m) for m in MODELS))
    other = next(clashing, next(name for name in values if name in nearest))
    raise InputError(f"{_in_words(stranger)} cannot go with {_in_words(other)}: no model has both")


def _names(model: type[Model[Any]]) -> set[str]:
    return {*declared(model), model._switch.name} if model._switch else {*declared(model)}


def _takes(model: type[Model[Any]], values: Mapping[str, str]) -> bool:
    return all(declared(model)[name].allowed.is_its_kind(value) for name, value in values.items())


def _require_complete(model: type[Model[Any]], values: Mapping[str, str]) -> None:
    for name, declaration in declared(model).items():
        if declaration.is_required and name not in values:
            raise InputError(f"{model.__name__} needs {_in_words(name)} too")


def _in_words(name: str) -> str:
    return flag_of(name).removeprefix("--").replace("-", " ")
