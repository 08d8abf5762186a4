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

    def assuming(self, condition: sp.Rel) -> "Domain | None":
        """As `where`, with any symbol that will serve. None if there is no such symbol."""
        gap = sp.numer(sp.together(condition.gts - condition.lts))
        taken = set().union(*(earlier.free_symbols for earlier, _ in self.conditions))
        for symbol in sorted(gap.free_symbols - taken, key=str):
            slope = sp.factor(gap.diff(symbol))
            if not slope.has(symbol) and (slope.is_positive or slope.is_negative):
                return self.where(condition, symbol)
        return None

    def chart(self) -> list[tuple[sp.Symbol, sp.Expr]]:
        """Substitutions that, made in order, leave only symbols with a plain sign."""
        steps: list[tuple[sp.Symbol, sp.Expr]] = []
        for number, (condition, symbol) in enumerate(self.conditions, 1):
            sign = "positive" if condition.rel_op in ("<", ">") else "nonnegative"
            slack = sp.Symbol(f"sigma_{number}", **{sign: True})
            gap = (condition.gts - condition.lts).subs(steps)
            slope = sp.factor(sp.numer(sp.together(gap - slack)).diff(symbol))
            # Where the slope vanished, the substitution would leave out points of the domain.
            if slope.is_nonzero:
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
        return all(_meets(condition, point) for condition, _ in self.conditions)

    def nearest(self, point: Point) -> Point | None:
        """`point`, or one like it that is in the domain, or None."""
        kinds = {sample.symbol: sample.kind for sample in self.samples}
        bound = set().union(*(condition.free_symbols for condition, _ in self.conditions))
        for condition, symbol in self.conditions:
            if not _meets(condition, point):
                edge = linear_root(condition.gts - condition.lts, symbol).xreplace(point)
                inside = [point | {symbol: v} for v in (sp.floor(edge) + 1, edge * 9 / 10)]
                if edge.is_Rational:
                    point = next((near for near in inside if _meets(condition, near)), point)
        for symbol, value in point.items():
            whole = kinds.get(symbol) == "whole" and symbol in bound
            if not sp.check_assumptions(value, symbol) or (whole and not value.is_Integer):
                return None
            if kinds.get(symbol) == "share" and not 0 < value < 1:
                return None
        return point if self.contains(point) else None

    def points(self, symbols: Iterable[sp.Symbol], how_many: int) -> Iterator[Point]:
        """Points of the domain, small enough to check by hand at first, and the same each time."""
        needed = set(symbols).union(*(condition.free_symbols for condition, _ in self.conditions))
        ordered = [sample for sample in self.samples if sample.symbol in needed]
        ordered += map(Sample, sorted(needed - {sample.symbol for sample in ordered}, key=str))
        candidates = islice(_candidates(ordered), 200 * how_many)
        return islice(filter(self.contains, candidates), how_many)


def _meets(condition: sp.Rel, point: Point) -> bool:
    gap = (condition.gts - condition.lts).xreplace(point)
    return bool(gap.is_positive or (gap == 0 and "=" in condition.rel_op))


def _candidates(samples: list[Sample]) -> Iterator[Point]:
    chance = random.Random(0)

    def draw(sample: Sample, reach: int) -> sp.Rational:
        whole = sp.Integer(chance.randint(1, reach))
        if sample.kind == "share":
            return whole / (whole + chance.randint(1, reach))
        if sample.kind == "large":
            return whole * chance.randint(1, reach)
        is_whole = sample.kind == "whole" or sample.symbol.is_integer
        return whole if is_whole or chance.random() < 0.7 else 1 / whole

    def signed(sample: Sample, size: sp.Rational, may_flip: bool) -> sp.Rational:
        if sample.symbol.is_nonpositive:
            return -size
        is_unsigned = not sample.symbol.is_nonnegative
        return -size if may_flip and is_unsigned and chance.random() < 0.4 else size

    yield {s.symbol: signed(s, sp.S(s.first or draw(s, 3)), may_flip=False) for s in samples}
    for drawn in count():
        reach = min(4 + drawn // 8, 12)
        yield {s.symbol: signed(s, draw(s, reach), may_flip=True) for s in samples}


UNRESTRICTED = Domain()
