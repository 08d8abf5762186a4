"""`check`: is a reader's formula the right side of equation N?"""

import re
from dataclasses import dataclass
from typing import Any

import sympy as sp

from powerinv_sym.algebra.inequalities import equivalent
from powerinv_sym.algebra.notation import plain
from powerinv_sym.algebra.proof import Decision, decide
from powerinv_sym.algebra.reading import Reading, read
from powerinv_sym.algebra.size_limits import require_short
from powerinv_sym.errors import InputError
from powerinv_sym.symbolic.derivation import derive, equation_number, left_sides
from powerinv_sym.symbolic.domains import ANYWHERE, domain_of
from powerinv_sym.symbolic.vocabulary import NAMES, written_out
from powerinv_sym.symbols import A, w

_VERDICTS = ("different", "undecided", "equal")


def _verdict(decision: Decision) -> str:
    return "equal" if decision else "different" if decision.counterexample else "undecided"


@dataclass(frozen=True, repr=False)
class Check:
    """The answer of `check`. It is true-valued only if the formula was proved equal."""

    equation: int
    _readings: tuple[Reading, ...]
    _decision: Decision

    @property
    def verdict(self) -> str:
        """One of "equal", "different" and "undecided" (neither proof nor counterexample)."""
        return _verdict(self._decision)

    @property
    def read_as(self) -> str:
        """How the formula was read."""
        return ", ".join(map(str, self._readings))

    @property
    def counterexample(self) -> dict[str, sp.Rational] | None:
        """Exact values, by name, at which the formula differs from the derived one."""
        found = self._decision.counterexample
        return {symbol.name: value for symbol, value in found.point.items()} if found else None

    @property
    def reason(self) -> str:
        """The verdict as a sentence, with both values if they differ."""
        target = f"the derived equation ({self.equation})"
        if self.equation == 22 and self._readings[0].relation == "=":
            target = f"the right side of {target}"
        if self:
            return f"Equal to {target}: proved for all admissible values."
        if found := self._decision.counterexample:
            ours = "yours is {} and the derived one is {}".format(*found.values())
            return f"Different from {target}: at {found.where()}, {ours}."
        return (
            f"Undecided: it agrees with {target} at {self._decision.sampled} points, but no proof "
            "was found. A simpler form of it may be provable."
        )

    def __bool__(self) -> bool:
        return bool(self._decision)

    def _notes(self) -> list[str]:
        return [f"Note: {reading.note}" for reading in self._readings if reading.note][:1]

    def __repr__(self) -> str:
        return "\n".join([f"Read as: {self.read_as}", *self._notes(), self.reason])

    def _repr_markdown_(self) -> str:
        formulas = r",\quad ".join(map(sp.latex, self._readings))
        reason = self.reason.replace("*", r"\*")
        mark = "✓" if self else "✗" if self.counterexample is not None else "?"
        return "\n\n".join(["Read as", f"$${formulas}$$", *self._notes(), f"**{mark}** {reason}"])


def check(number: int, formula: Any) -> Check:
    """Compare `formula` with the derived right side of equation `number`.

    `formula` is a sympy expression, or text: plain, Unicode or LaTeX, with or without a left side.
    It may use the paper's abbreviations, such as r, S, T and k_m. Any equivalent form is accepted.
    For (16), (17) and (22) a whole equation or inequality will do, and for (26) b, c or both.

    >>> bool(check(11, r"C_3 = \\frac{A}{T}"))
    True
    >>> check(11, "A/k").counterexample
    {'tau': 2, 'A': 12, 'k': 3}
    """
    number = equation_number(number)
    # The name of a result is not a formula for it.
    known = NAMES.without(*left_sides(number)) if number in (19, 20, 23) else NAMES
    if isinstance(formula, str):
        require_short(formula)
        formula = re.sub(rf"(?:\s|\\q?quad|\\eqno)\({number}\)[\s$]*$", "", formula)  # Its label.
        if number in range(24, 28):  # There, km is surely the name and not a product.
            formula = re.sub(r"\bkm\b", "k_m", formula)
    parts = _pair(formula) if number == 26 else [formula]
    readings = tuple(read(part, known, whole=number in (16, 17, 22)) for part in parts)
    decisions = [decision for reading in readings for decision in compare(number, reading)]
    return Check(number, readings, min(decisions, key=lambda d: _VERDICTS.index(_verdict(d))))


def _pair(formula: Any) -> list[Any]:
    """The one or two formulas that a reader gives for (26)."""
    if isinstance(formula, tuple | list | sp.Tuple) and len(formula) == 2:
        names = sp.symbols("b c")
        return [
            f"{name} = {part}" if isinstance(part, str) else _named(name, part)
            for name, part in zip(names, formula, strict=True)
        ]
    if isinstance(formula, str):
        return re.split(r"(?:[,;]? and|[,; ]) ?(?=[bc] ?=)", plain(formula), maxsplit=1)
    return [formula]


def _named(name: sp.Symbol, part: Any) -> Any:
    return sp.Eq(name, part, evaluate=False) if isinstance(part, sp.Expr) else part


def compare(number: int, reading: Reading) -> list[Decision]:
    """A decision on each side of `reading`, against the derived equation `number`."""
    derived, domain = derive().equation(number), domain_of(number)
    sides = [written_out(expr) for expr in reading.expressions]
    if reading.relation != "=":
        if number != 22:
            raise InputError(f"equation ({number}) is no inequality; only (22) is")
        return [equivalent(sp.Rel(*sides, reading.relation, evaluate=False), derived, A, domain)]
    if number in (16, 17) and len(sides) == 2:
        return [
            equivalent(sp.Eq(*sides, evaluate=False), derived, w if number == 16 else A, domain)
        ]
    if number == 26:
        named = [equation for equation in derived if equation.lhs.name == reading.label[:1]]
        tries = [
            [decide(side, "==", eq.rhs, ANYWHERE) for side in sides] for eq in named or derived
        ]
        return next(filter(all, tries), tries[-1] if sides[-1].has(A) else tries[0])
    return [decide(side, "==", written_out(derived.rhs), domain) for side in sides]
