"""Where a statement is claimed to hold: the conditions, a way to prove on them, points in them."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count, islice

import sympy as sp

from powerinv_sym.symbolic.forms import linear_root
from powerinv_sym.symbols import A, D, h, i, k, m, n, q, t, tau, ubar, w, x

Point = dict[sp.Symbol, sp.Rational]

_ORDER = [D, tau, n, h, w, A, k, m, i, t]
_FIRST_POINT = dict(zip(_ORDER, [2, 2, 2, 1, 2, 12, 3, 2, 1, 1], strict=True))


@dataclass(frozen=True)
class Domain:
    """The values that the symbols' own signs allow, narrowed by conditions.

    Each condition is an inequality paired with a symbol in which it is linear. Solving
    "left - right = slack" for that symbol describes the whole domain by symbols that have a
    sign and nothing else, and that is what lets a sign be read from coefficients.
    """

    conditions: tuple[tuple[sp.Rel, sp.Symbol], ...] = ()

    def where(self, condition: sp.Rel, symbol: sp.Symbol) -> "Domain":
        """This domain, narrowed by an inequality that is linear in `symbol`."""
        return Domain((*self.conditions, (condition, symbol)))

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
        return Domain(tuple(reversed(kept)))

    def contains(self, point: Point) -> bool:
        """Whether `point` meets every condition."""
        return all(bool(condition.xreplace(point)) for condition, _ in self.conditions)

    def points(self, symbols: Iterable[sp.Symbol], how_many: int) -> Iterator[Point]:
        """Points of the domain, small enough to check by hand at first, and the same each time."""
        needed = set(symbols).union(*(condition.free_symbols for condition, _ in self.conditions))
        ordered = [s for s in _ORDER if s in needed] + sorted(needed - set(_ORDER), key=str)
        candidates = islice(_candidates(ordered), 200 * how_many)
        return islice(filter(self.contains, candidates), how_many)


def _candidates(symbols: list[sp.Symbol]) -> Iterator[Point]:
    chance = random.Random(0)

    def draw(symbol: sp.Symbol, reach: int) -> sp.Rational:
        whole = sp.Integer(chance.randint(1, reach))
        if symbol in (x, ubar, q):
            return whole / (whole + chance.randint(1, reach))
        if symbol == A:
            return whole * chance.randint(1, reach)
        return whole if symbol in (k, m, i) or chance.random() < 0.7 else 1 / whole

    yield {symbol: sp.sympify(_FIRST_POINT.get(symbol) or draw(symbol, 3)) for symbol in symbols}
    for drawn in count():
        yield {symbol: draw(symbol, min(4 + drawn // 8, 12)) for symbol in symbols}


ANYWHERE = Domain()
FROM_ONE = ANYWHERE.where(m >= 1, m)
POLICIES = FROM_ONE.where(k >= m, k)
