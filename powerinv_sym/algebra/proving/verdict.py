"""The result of deciding a goal: a proof, a counterexample, or neither."""

from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction

import sympy as sp

from powerinv_sym.algebra.evaluating.estimates import estimate
from powerinv_sym.algebra.evaluating.intervals import NotReal, Value
from powerinv_sym.algebra.evaluating.values import approximately
from powerinv_sym.algebra.goals import Goal
from powerinv_sym.algebra.proving.domain import Domain, Point


class Status(IntEnum):
    """The three outcomes, in order, so that `max` picks the worst."""

    PROVED = 0
    UNDECIDED = 1
    REFUTED = 2


@dataclass(frozen=True)
class ProofStep:
    """One line of a proof.

    Attributes
    ----------
    text : str
        A sentence.
    formula : sympy.Basic or None
        The formula that the sentence leads up to, if any.
    """

    text: str
    formula: sp.Basic | None = None


Proof = tuple[ProofStep, ...]  # No steps are no proof.


@dataclass(frozen=True)
class Counterexample:
    """A point with exact coordinates, and two formulas or truth values that differ there."""

    point: Point
    left: sp.Basic
    right: sp.Basic

    def describe_point(self) -> str:
        """Write the point as text, such as "D = 2, tau = 1/2"."""
        return ", ".join(f"{symbol} = {value}" for symbol, value in self.point.items())

    def sentence(self, clause: str) -> str:
        """Make the clause a sentence that opens with the point, if any: "At D = 2, ..."."""
        return (
            f"At {self.describe_point()}, {clause}"
            if self.point
            else clause[0].upper() + clause[1:]
        )

    def written_values(self) -> tuple[str, str]:
        """Write both sides' values, with as many digits as it takes to tell them apart."""
        if self.left in (sp.true, sp.false):
            return str(self.left).lower(), str(self.right).lower()
        digits = 6
        sides = (self.left, self.right)
        while digits < 400 and len({self._write_decimal(side, digits) for side in sides}) == 1:
            digits *= 2
        return self._write_value(self.left, digits), self._write_value(self.right, digits)

    def _value_if_real(self, side: sp.Expr) -> Value | None:
        try:
            return estimate(side, self.point)
        except NotReal:
            return None

    def _write_decimal(self, side: sp.Expr, digits: int) -> str:
        if self._value_if_real(side) is None:
            return "not real"
        return sp.sstr(approximately(side, digits, self.point), full_prec=False)

    def _write_value(self, side: sp.Expr, digits: int) -> str:
        value = self._value_if_real(side)
        if isinstance(value, Fraction) and max(abs(value.numerator), value.denominator) < 10**6:
            return str(value)
        return self._write_decimal(side, digits)


@dataclass(frozen=True)
class Verdict:
    """The result of deciding a `goal` on a `domain`. It is true only if the goal was proved.

    A proved goal has `steps`, and a refuted one has a `counterexample`. An undecided one held at
    `sampled` points, or else has an `obstacle`: a sentence that says why its proof does not count.
    """

    goal: Goal
    domain: Domain
    steps: Proof = ()
    counterexample: Counterexample | None = None
    sampled: int = 0
    obstacle: str = ""

    def __bool__(self) -> bool:
        return bool(self.steps)

    @property
    def status(self) -> Status:
        """Whether the goal was proved, refuted, or neither."""
        if self:
            return Status.PROVED
        return Status.REFUTED if self.counterexample else Status.UNDECIDED

    @property
    def why_undecided(self) -> str:
        """A sentence that says why the goal was neither proved nor refuted."""
        if self.obstacle:
            return self.obstacle
        if self.sampled == 0:
            return "No proof was found, and it could not be evaluated at any of the points tried."
        where = "the one point" if self.sampled == 1 else f"all {self.sampled} points"
        return f"It agrees at {where} tried, but no proof was found."

    @property
    def statement(self) -> sp.Basic:
        """The goal as a sympy relation, for display, or None if it has no such form."""
        return getattr(self.goal, "statement", None)
