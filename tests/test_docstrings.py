"""Every public name has help that a reader can use, and the book's reference shows it."""

import dataclasses
import inspect
import re
from functools import cached_property
from importlib import import_module
from pathlib import Path

import pytest
from numpydoc.docscrape import NumpyDocString

import powerinv_sym
from powerinv_sym import course
from powerinv_sym.models.interface import Model

REFERENCE = (Path(__file__).parents[1] / "book" / "api.rst").read_text()
PUBLIC = [
    value
    for module in (powerinv_sym, course)
    for name in dir(module)
    if not name.startswith("_") and callable(value := getattr(module, name))
]
RESULTS = [
    getattr(import_module(module), name)
    for module, name in re.findall(r"autoclass:: ([\w.]+)::(\w+)", REFERENCE)
]
CLASSES = [value for value in PUBLIC if inspect.isclass(value)] + RESULTS
FOR_THE_PACKAGE = {name for name in vars(Model) if not name.startswith("_")}
NEVER_REFUSE = {"audit", "bakery_hours", "simulated_log", "table"}
NEVER_REFUSE |= {"refresh", "row", "substitutions", "to_csv", "to_latex", "written"}


def own_members(kind):
    bases = [base for base in kind.__mro__ if base.__module__.startswith("powerinv_sym")]
    members = {name: value for base in reversed(bases) for name, value in vars(base).items()}
    return {name: value for name, value in members.items() if not name.startswith("_")}


FUNCTIONS = {value for value in PUBLIC if inspect.isfunction(value)} | {
    member
    for kind in CLASSES
    for name, member in own_members(kind).items()
    if inspect.isfunction(member) and name not in FOR_THE_PACKAGE
}


def help_of(thing):
    return NumpyDocString(inspect.getdoc(thing))


def described(section):
    assert all(entry.type and entry.desc for entry in section)
    return [name.lstrip("*") for entry in section for name in entry.name.split(", ")]


def arguments(function):
    parameters = inspect.signature(function).parameters
    return {name: each for name, each in parameters.items() if name != "self"}


def by_name(things):
    return pytest.mark.parametrize(
        "thing", sorted(things, key=lambda t: t.__qualname__), ids=lambda t: t.__qualname__
    )


@by_name(FUNCTIONS)
def test_a_function_explains_its_arguments_result_and_errors_with_an_example(thing):
    help = help_of(thing)
    assert described(help["Parameters"]) == list(arguments(thing))
    assert all(entry.type and entry.desc for entry in help["Returns"])
    assert bool(help["Returns"]) == (thing.__annotations__["return"] is not None)
    assert help["Raises"] or thing.__name__ in NEVER_REFUSE
    assert any(line.startswith(">>> ") for line in help["Examples"])  # pytest runs them.


@by_name(FUNCTIONS | {kind for kind in PUBLIC if dataclasses.is_dataclass(kind)})
def test_a_signature_has_real_types(thing):
    assert all(each.annotation is not each.empty for each in arguments(thing).values())
    assert "Any" not in str(inspect.signature(thing))


@by_name(CLASSES)
def test_a_class_explains_each_attribute(thing):
    documented = set()
    for base in thing.__mro__:
        if base.__module__.startswith("powerinv_sym"):
            help = help_of(base)
            documented |= {*described(help["Parameters"]), *described(help["Attributes"])}
    fields = getattr(thing, "__dataclass_fields__", None) or getattr(thing, "_fields", ())
    assert {name for name in fields if not name.startswith("_")} <= documented
    for name, member in own_members(thing).items():
        if isinstance(member, property | cached_property):
            assert member.__doc__, name
    assert help_of(thing)["Examples"] or thing in RESULTS


def test_the_reference_has_every_class_that_a_public_call_hands_back():
    ours = {
        name
        for path in Path(powerinv_sym.__file__).parent.rglob("*.py")
        for name in re.findall(r"^class (\w+)", path.read_text("utf-8"), re.MULTILINE)
    }
    entries = [entry for thing in FUNCTIONS for entry in help_of(thing)["Returns"]]
    entries += [entry for kind in CLASSES for entry in help_of(kind)["Attributes"]]
    mentioned = {word for entry in entries for word in re.findall(r"\w+", entry.type)}
    assert mentioned & ours <= {kind.__name__ for kind in CLASSES}
