"""A formula with max, min, abs or cases, cut into the smooth pieces between its corners."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.calculus.antiderivatives import derivative, is_elementary
from powerinv_sym.algebra.effort import asked_of_sympy
from powerinv_sym.algebra.evaluating.floats import FloatFunction
from powerinv_sym.algebra.proving.one_variable import at_zero, sign_pattern, values_along
from powerinv_sym.numeric.one_dimension import crossing

IN_CASES = (sp.Max, sp.Min, sp.Piecewise)
_SWITCHES = (*IN_CASES, sp.Abs, sp.sign)
_SAME_PLACE = 1e-9


class SmoothPiece(NamedTuple):
    """The smooth `formula` that holds between two values of its `variable`."""

    variable: sp.Symbol
    start: sp.Expr
    stop: sp.Expr
    formula: sp.Expr

    @property
    def width(self) -> sp.Expr:
        """How far it goes."""
        return self.stop - self.start

    @property
    def from_start(self) -> sp.Expr:
        """The formula, with the variable counted from the start of the piece."""
        return self.formula.xreplace({self.variable: self.start + self.variable})

    @property
    def stretched(self) -> sp.Expr:
        """The formula, with all positive values of the variable mapped onto the piece in order."""
        if self.stop == sp.oo:
            return self.from_start
        inside = self.width * self.variable / (1 + self.variable)
        return self.from_start.xreplace({self.variable: inside})


class Pieces(NamedTuple):
    """The pieces `in_order`. Unless they `are_proved`, some corners were sought by sampling."""

    in_order: tuple[SmoothPiece, ...]
    are_proved: bool = True


class Jump(NamedTuple):
    """A `place` at which a formula rises at once, by a `size` that is None if it is not finite."""

    place: sp.Expr
    size: sp.Expr | None


class _UnknownOrder(Exception):
    """It depends on the other symbols where a corner lies, or which case holds."""


@lru_cache(maxsize=512)
def cut(expr: sp.Expr, variable: sp.Symbol, end: sp.Expr = sp.oo) -> Pieces | None:
    """The pieces from 0 to `end`. None if their order depends on the other symbols.

    >>> t = sp.Symbol("t", nonnegative=True)
    >>> [piece[1:] for piece in cut(sp.Max(t - 2, 0), t).in_order]
    [(0, 2, 0), (2, oo, t - 2)]
    """
    try:
        return _cut(SmoothPiece(variable, sp.S.Zero, end, expr))
    except _UnknownOrder:
        return None


def pieces_of(expr: sp.Expr, variable: sp.Symbol, end: sp.Expr = sp.oo) -> tuple[SmoothPiece, ...]:
    """The pieces of a formula that has no other symbol, and so can always be cut."""
    return _cut(SmoothPiece(variable, sp.S.Zero, end, expr)).in_order


def joined(pieces: Iterable[SmoothPiece]) -> sp.Expr:
    """One formula in cases."""
    *earlier, last = pieces
    cases = ((piece.formula, piece.variable <= piece.stop) for piece in earlier)
    return sp.Piecewise(*cases, (last.formula, True))


def slope(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The derivative between the corners. That of |x| is the sign of x, which has a value at 0."""
    found = derivative(as_cases(expr), variable)
    insides = {bar: bar.args[0] for bar in found.atoms(sp.Abs)}
    return found.xreplace({bar: x * sp.sign(x, evaluate=False) for bar, x in insides.items()})


def as_cases(expr: sp.Basic) -> sp.Basic:
    """With each max and min as a `Piecewise`."""
    return expr.replace(
        lambda part: isinstance(part, sp.Max | sp.Min),
        lambda extreme: extreme.rewrite(sp.Piecewise, deep=False),
    )


def jump_between(before: SmoothPiece, after: SmoothPiece) -> Jump:
    """How the formula changes at the corner of two pieces."""
    variable = before.variable
    left = at_zero(before.formula.xreplace({variable: before.stop - variable}), variable)
    right = at_zero(after.from_start, variable)
    if left is None or right is None:
        return Jump(after.start, None)
    size = sp.expand(right - left)
    if size.is_number and not size.is_Rational:
        # At an irrational corner a zero may not show, and a sampled corner is a little off.
        noise = _SAME_PLACE if size.has(sp.Float) else 1e-40
        if abs(size.evalf(50)) < noise:
            size = sp.S.Zero
    return Jump(after.start, size)


def jumps(pieces: Iterable[SmoothPiece]) -> list[Jump]:
    """The corners at which a formula is not continuous."""
    at_corners = (jump_between(before, after) for before, after in pairwise(pieces))
    return [jump for jump in at_corners if jump.size != 0]


@lru_cache(maxsize=512)
def _cut(whole: SmoothPiece) -> Pieces:
    """Decide one max, min, abs or list of cases between its corners, and then the others."""
    switch = _next_switch(whole.formula, whole.variable)
    if switch is None:
        return Pieces((whole,))
    found = [_corners(whole._replace(formula=gap)) for gap in _gaps(switch)]
    places = _in_order({place for corners in found for place in corners.places})
    pieces: list[SmoothPiece] = []
    are_proved = all(corners.are_proved for corners in found)
    for start, stop in pairwise([whole.start, *places, whole.stop]):
        # Off centre, since a gap may touch zero at a round number without changing its sign.
        inside = start + (1 if stop == sp.oo else stop - start) * sp.Rational(379, 787)
        case = _case_at(switch, {whole.variable: inside})
        parts = _cut(
            SmoothPiece(whole.variable, start, stop, whole.formula.xreplace({switch: case}))
        )
        are_proved = are_proved and parts.are_proved
        for part in parts.in_order:
            if pieces and pieces[-1].formula == part.formula:
                part = part._replace(start=pieces.pop().start)
            pieces.append(part)
    return Pieces(tuple(pieces), are_proved)


def _next_switch(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """The outermost one that can be decided: a case need have no value where it does not hold."""

    def is_switch(part: sp.Basic) -> bool:
        return isinstance(part, _SWITCHES) and part.has(variable)

    if not expr.has(*_SWITCHES):
        return None
    switches = filter(is_switch, sp.preorder_traversal(expr))
    return next((s for s in switches if not any(gap.find(is_switch) for gap in _gaps(s))), None)


def _gaps(switch: sp.Expr) -> list[sp.Expr]:
    """The formulas whose signs decide which case holds."""
    if isinstance(switch, sp.Piecewise):
        comparisons = (each for case in switch.args for each in case.cond.atoms(sp.Rel))
        return [each.lhs - each.rhs for each in comparisons]
    if isinstance(switch, sp.Max | sp.Min):
        return [one - other for one, other in combinations(switch.args, 2)]
    return list(switch.args)


def _case_at(switch: sp.Expr, point: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The formula that a switch stands for at a point."""

    def sign(gap: sp.Expr) -> int:
        value = gap.xreplace(point)
        # Where a part has no value, the check of the formula's range has the better message.
        return 1 if value.is_number and not value.is_real else _sign(value)

    def holds(condition: sp.Basic) -> bool:
        comparisons = condition.atoms(sp.Rel)
        return bool(condition.xreplace({c: c.func(sign(c.lhs - c.rhs), 0) for c in comparisons}))

    if isinstance(switch, sp.Piecewise):
        return next(formula for formula, condition in switch.args if holds(condition))
    chosen, *others = switch.args
    if isinstance(switch, sp.Abs):
        return sign(chosen) * chosen
    if isinstance(switch, sp.sign):
        return sp.Integer(sign(chosen))
    for other in others:
        if sign(other - chosen) == (1 if isinstance(switch, sp.Max) else -1):
            chosen = other
    return chosen


def _sign(value: sp.Expr) -> int:
    found = sp.sign(value.evalf(30, chop=True) if value.has(sp.log) else sp.factor_terms(value))
    if not found.is_Integer:
        raise _UnknownOrder
    return int(found)


def _in_order(places: set[sp.Expr]) -> list[sp.Expr]:
    return sorted(places, key=lambda place: sum(_sign(place - other) for other in places))


class _Corners(NamedTuple):
    places: list[sp.Expr]
    are_proved: bool = True


@lru_cache(maxsize=512)
def _corners(gap: SmoothPiece) -> _Corners:
    """The places inside a piece at which its formula changes sign."""
    variable, rate = gap.variable, gap.formula.diff(gap.variable)
    if rate == 0:
        return _Corners([])
    if not rate.has(variable):
        place = -gap.formula.xreplace({variable: 0}) / rate
        is_inside = _sign(place - gap.start) > 0 and (
            gap.stop == sp.oo or _sign(gap.stop - place) > 0
        )
        return _Corners([place] if is_inside else [])
    if sp.Tuple(*gap).free_symbols != {variable}:
        raise _UnknownOrder
    sampled = _sampled_corners(gap)
    signs = sign_pattern(gap.stretched, variable)
    if signs is not None and signs.changes == len(sampled):
        exact = [_exact_corner(gap, place) for place in sampled]
        if None not in exact:
            return _Corners(exact)
    return _Corners([sp.Float(place, 17) for place in sampled], are_proved=False)


def _sampled_corners(gap: SmoothPiece) -> list[float]:
    """Where the sign changes between two sample points, to the precision of a float."""
    function = FloatFunction(gap.from_start, [gap.variable])
    samples = values_along(gap.from_start, gap.variable, gap.width)
    signed = sorted((float(place), value > 0) for place, value in samples if value)
    places = []
    for (low, was_positive), (high, is_positive) in pairwise(signed):
        if was_positive != is_positive:
            try:
                places.append(crossing(function, low, high))
            except ArithmeticError:  # The sign changes at a pole.
                places.append((low + high) / 2)
    return [float(gap.start) + place for place in places]


def _exact_corner(gap: SmoothPiece, near: float) -> sp.Expr | None:
    """The zero at that place, if sympy can write it down."""
    for zero in asked_of_sympy(lambda: sp.solve(gap.formula, gap.variable)) or []:
        if is_elementary(zero) and zero.is_real and abs(zero - near) < _SAME_PLACE * near:
            return zero
    return None
