"""The tests that the audit gives every model: its solver and its equations against a stepping.

The solver and the derivation come from the same sympy integrals, so a mistake in those would show
in neither. A stepping follows the model's differential equation in small numerical steps, and uses
none of them. This module knows a model only by the common interface, whatever its decisions are.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from math import isclose
from typing import Any, NamedTuple

import sympy as sp

from powerinv_sym.auditing.claims import Claim, run_test_cases
from powerinv_sym.models.interface import NoBestCycle
from powerinv_sym.numeric.in_floats import value_at
from powerinv_sym.numeric.parameters import Parameters

TOLERANCE = 1e-6
_AS_GOOD_AS_ZERO = 1e-4  # A level of 0 is what is left of some hundred items, and has their error.
# Shops for the trials. No two of a shop's numbers are alike and none is 1, so a mix-up shows.
EARLY_DEMAND = Parameters(D=40, tau="3/2", n=3, h=2, w=7, A=900)
LATE_DEMAND = Parameters(D=30, tau="3/4", n="1/2", h=4, w=5, A=500)


class Trial(NamedTuple):
    """One test case: a shop, a `Model` with its arguments, and a policy as its `decisions`."""

    p: Parameters
    model: Any
    decisions: Any

    def substitutions(self) -> dict[sp.Symbol, sp.Expr]:
        """Return the values of the parameters and the decisions, by their symbols."""
        return {**self.p.substitutions(), **self.decisions.substitutions()}

    def __repr__(self) -> str:
        return f"{self.p!r}, {self.model!r} and {self.decisions!r}"


class SteppedValue(NamedTuple):
    """The `value` that a stepping finds for an `equation`, `at` a time if it is a level."""

    equation: Any
    value: float
    at: Mapping[sp.Expr, sp.Expr] = {}


class SteppingResult(NamedTuple):
    """What a stepping finds: a policy's `attributes` by name, and the equations' `values`.

    The attributes include "cost", which is infinite for a policy that is not feasible.
    """

    attributes: Mapping[str, float]
    values: Sequence[SteppedValue]


Step = Callable[[Trial], SteppingResult]


class Stepping(NamedTuple):
    """A function that can `step` a model's differential equation, and the `trials` to use."""

    step: Step
    trials: Sequence[Trial]


def with_constants(model: Any, name: str) -> sp.Expr:
    """Return the model's formula of this name, with the values of its constants in it."""
    formula, constants = getattr(model, name), model.constants or {}
    letters = (each for each in formula.free_symbols if each.name in constants)
    return formula.xreplace({each: sp.Rational(constants[each.name]) for each in letters})


def add_stepping_tests(claim: Claim, stepping: Stepping) -> Claim:
    """Add to a claim the tests of the solver and the equations against the stepping."""
    step = cache(stepping.step)
    faults = {
        "the solver's cost is what a numerical stepping of the differential equation gives, to "
        f"{TOLERANCE:g} relative.": _find_wrong_cost,
        "so is the value of each derived equation.": _find_wrong_equation,
        "so are the levels, the lot and the costs of the solver's best policy.": (
            _find_wrong_optimum
        ),
    }
    tests = [
        run_test_cases(text, stepping.trials, partial(fault, step))
        for text, fault in faults.items()
    ]
    return replace(claim, evidence=[*claim.evidence, *tests])


def _describe_difference(name: str, found: float, stepped: float) -> str | None:
    """Say how a value differs from the stepped one, or return None if they agree."""
    if isclose(found, stepped, rel_tol=TOLERANCE, abs_tol=_AS_GOOD_AS_ZERO):
        return None
    return f"{name} is {found:.9g}, and the stepping gives {stepped:.9g}"


def _find_wrong_cost(step: Step, trial: Trial) -> str | None:
    """Say how the solver's cost of the trial's policy is wrong, or return None."""
    found = trial.model.solver(trial.p).cost(trial.decisions)
    return _describe_difference("the cost", found, step(trial).attributes["cost"])


def _find_wrong_equation(step: Step, trial: Trial) -> str | None:
    """Say which derived equation differs from its stepped value, or return None."""
    derivation, numbers = trial.model.derivation(), trial.substitutions()
    for equation, stepped, at in step(trial).values:
        found = value_at(derivation.equation(equation).rhs, {**numbers, **at})
        time = "".join(f", at {symbol} = {at[symbol]}" for symbol in at if symbol.is_Symbol)
        if difference := _describe_difference(f"equation ({equation})", found, stepped):
            return difference + time
    return None


def _find_wrong_optimum(step: Step, trial: Trial) -> str | None:
    """Say how the solver's best policy is mispriced, infeasible or beaten, or return None."""
    best = trial.model.solver(trial.p).optimum()
    if isinstance(best, NoBestCycle):
        return "the solver finds no best policy"
    kind = trial.model.decisions
    optimal = kind.from_values(kind.values_in(best))
    for name, stepped in step(trial._replace(decisions=optimal)).attributes.items():
        found = getattr(best, name)
        if difference := _describe_difference(f"{name} of {optimal!r}", found, stepped):
            return difference
    if best.cost > step(trial).attributes["cost"] * (1 + TOLERANCE):
        return f"that policy is cheaper than the solver's {optimal!r}"
    return None
