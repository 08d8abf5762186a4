"""Where a statement is claimed to hold: the conditions, a way to prove on them, points in them."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import count, islice
from typing import Literal, NamedTuple

import sympy as sp

from powerinv_sym.algebra.rearranging import linear_root

Point = dict[sp.Symbol, sp.Rational]


class Sample(NamedTuple):
    """How to try values of a symbol: this one `first`, then others of its `kind`."""

    symbol: sp.Symbol
    first: int | None = None
    kind: Literal["any", "whole", "large", "share"] = "any"


@dataclass(frozen=True)
class Domain:
    """The values that the symbols' own signs allow, narrowed by conditions.

    Each condition is an inequality paired with a symbol in which it is linear. Solving
    "left - right = slack" for that symbol describes the whole domain by symbols that have a
    sign and nothing else, and that is what lets a sign be read from coefficients.

    `samples` only steer the search for a counterexample, and give the order of its symbols.
    """

    conditions: tuple[tuple[sp.Rel, sp.Symbol], ...] = ()
    samples: tuple[Sample, ...] = ()

    def where(self, condition: sp.Rel, symbol: sp.Symbol) -> "Domain":
        """This domain, narrowed by an inequality that is linear in `symbol`."""
        return replace(self, conditions=(*self.conditions, (condition, symbol)))

    def chart(self) -> list[tuple[sp.Symbol, sp.Expr]]:
        """Substitutions that, made in order, leave only symbols with a plain sign."""
        steps: list[tuple[sp.Symbol, sp.Expr]] = []
        for number, (condition, symbol) in enumerate(self.conditions, 1):
            sign = "positive" if condition.rel_op in ("<", ">") else "nonnegative"
            slack = sp.Symbol(f"sigma_{number}", **{sign: True})
            gap = (condition.gts - condition.lts).subs(steps)
            steps.append((symbol, sp.factor_terms(linear_root(gap - slack, symbol))))
        return steps

    def restricted_to(self, *expressions: sp.Basic) -> "Domain":
        """Without the conditions that bind only symbols which the expressions lack."""
        used = set().union(*(expr.free_symbols for expr in expressions))
        kept = []
        for condition, symbol in reversed(self.conditions):
            if symbol in used:
                kept.append((condition, symbol))
                used |= condition.free_symbols
        return replace(self, conditions=tuple(reversed(kept)))

    def contains(self, point: Point) -> bool:
        """Whether `point` meets every condition."""
        return all(bool(condition.xreplace(point)) for condition, _ in self.conditions)

    def points(self, symbols: Iterable[sp.Symbol], how_many: int) -> Iterator[Point]:
        """Points of the domain, small enough to check by hand at first, and the same each time."""
        needed = set(symbols).union(*(condition.free_symbols for condition, _ in self.conditions))
        ordered = [sample for sample in self.samples if sample.symbol in needed]
        ordered += map(Sample, sorted(needed - {sample.symbol for sample in ordered}, key=str))
        candidates = islice(_candidates(ordered), 200 * how_many)
        return islice(filter(self.contains, candidates), how_many)


def _candidates(samples: list[Sample]) -> Iterator[Point]:
    chance = random.Random(0)

    def draw(sample: Sample, reach: int) -> sp.Rational:
        whole = sp.Integer(chance.randint(1, reach))
        if sample.kind == "share":
            return whole / (whole + chance.randint(1, reach))
        if sample.kind == "large":
            return whole * chance.randint(1, reach)
        return whole if sample.kind == "whole" or chance.random() < 0.7 else 1 / whole

    yield {sample.symbol: sp.sympify(sample.first or draw(sample, 3)) for sample in samples}
    for drawn in count():
        yield {sample.symbol: draw(sample, min(4 + drawn // 8, 12)) for sample in samples}


UNRESTRICTED = Domain()
