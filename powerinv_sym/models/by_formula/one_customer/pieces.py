"""Cutting a formula into the smooth pieces between its corners.

A corner comes from a switch: a max, min, abs, sign or `Piecewise`.
"""

from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.calculus.antiderivatives import derivative, is_elementary
from powerinv_sym.algebra.effort import try_sympy
from powerinv_sym.algebra.evaluating.floats import FloatFunction
from powerinv_sym.algebra.proving.one_variable import limit_at_zero, sample_values, sign_pattern
from powerinv_sym.numeric.one_dimension import find_root

PIECEWISE_TYPES = (sp.Max, sp.Min, sp.Piecewise)
_SWITCHES = (*PIECEWISE_TYPES, sp.Abs, sp.sign)
_SAME_PLACE = 1e-9


class SmoothPiece(NamedTuple):
    """The smooth `formula` that holds between two values of its `variable`."""

    variable: sp.Symbol
    start: sp.Expr
    stop: sp.Expr
    formula: sp.Expr

    @property
    def width(self) -> sp.Expr:
        """The length of the range on which the piece holds."""
        return self.stop - self.start

    @property
    def from_start(self) -> sp.Expr:
        """The formula, with the variable counted from the start of the piece."""
        return self.formula.xreplace({self.variable: self.start + self.variable})

    @property
    def on_positive_axis(self) -> sp.Expr:
        """The formula, with all positive values of the variable mapped onto the piece in order."""
        if self.stop == sp.oo:
            return self.from_start
        inside = self.width * self.variable / (1 + self.variable)
        return self.from_start.xreplace({self.variable: inside})


class Pieces(NamedTuple):
    """A formula's pieces `in_order`. Unless they `are_proved`, sampling found some corners."""

    in_order: tuple[SmoothPiece, ...]
    are_proved: bool = True


class Jump(NamedTuple):
    """A `place` at which a formula rises at once, by a `size` that is None if it is not finite."""

    place: sp.Expr
    size: sp.Expr | None


class _UnknownOrder(Exception):
    """The place of a corner, or the case that holds, depends on the other symbols."""


@lru_cache(maxsize=512)
def cut_at_corners(expr: sp.Expr, variable: sp.Symbol, end: sp.Expr = sp.oo) -> Pieces | None:
    """Cut a formula from 0 to `end` into smooth pieces. Return None if their order is unknown.

    >>> t = sp.Symbol("t", nonnegative=True)
    >>> [piece[1:] for piece in cut_at_corners(sp.Max(t - 2, 0), t).in_order]
    [(0, 2, 0), (2, oo, t - 2)]
    """
    try:
        return _cut_piece(SmoothPiece(variable, sp.S.Zero, end, expr))
    except _UnknownOrder:
        return None


def smooth_pieces(
    expr: sp.Expr, variable: sp.Symbol, end: sp.Expr = sp.oo
) -> tuple[SmoothPiece, ...]:
    """Return the smooth pieces of a formula with no other symbol, which can always be cut."""
    return _cut_piece(SmoothPiece(variable, sp.S.Zero, end, expr)).in_order


def join_pieces(pieces: Iterable[SmoothPiece]) -> sp.Expr:
    """Join consecutive pieces into one `Piecewise`."""
    *earlier, last = pieces
    cases = ((piece.formula, piece.variable <= piece.stop) for piece in earlier)
    return sp.Piecewise(*cases, (last.formula, True))


def slope_between_corners(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """Differentiate a formula between its corners. |x| gives sign(x), which has a value at 0."""
    found = derivative(rewrite_as_piecewise(expr), variable)
    insides = {bar: bar.args[0] for bar in found.atoms(sp.Abs)}
    return found.xreplace({bar: x * sp.sign(x, evaluate=False) for bar, x in insides.items()})


def rewrite_as_piecewise(expr: sp.Basic) -> sp.Basic:
    """Rewrite each max and min in a formula as a `Piecewise`."""
    return expr.replace(
        lambda part: isinstance(part, sp.Max | sp.Min),
        lambda extreme: extreme.rewrite(sp.Piecewise, deep=False),
    )


def jump_between(before: SmoothPiece, after: SmoothPiece) -> Jump:
    """Return the jump of a formula at the corner between two neighbouring pieces."""
    variable = before.variable
    left = limit_at_zero(before.formula.xreplace({variable: before.stop - variable}), variable)
    right = limit_at_zero(after.from_start, variable)
    if left is None or right is None:
        return Jump(after.start, None)
    size = sp.expand(right - left)
    if size.is_number and not size.is_Rational:
        # At an irrational corner a zero may not show, and a sampled corner is a little off.
        noise = _SAME_PLACE if size.has(sp.Float) else 1e-40
        if abs(size.evalf(50)) < noise:
            size = sp.S.Zero
    return Jump(after.start, size)


def find_jumps(pieces: Iterable[SmoothPiece]) -> list[Jump]:
    """Return a jump for each corner at which the formula is not continuous."""
    at_corners = (jump_between(before, after) for before, after in pairwise(pieces))
    return [jump for jump in at_corners if jump.size != 0]


@lru_cache(maxsize=512)
def _cut_piece(whole: SmoothPiece) -> Pieces:
    """Cut a piece at the corners of one switch, and then each part at those of the others."""
    switch = _next_switch(whole.formula, whole.variable)
    if switch is None:
        return Pieces((whole,))
    found = [_sign_changes(whole._replace(formula=gap)) for gap in _deciding_differences(switch)]
    places = _sort_places({place for corners in found for place in corners.places})
    pieces: list[SmoothPiece] = []
    are_proved = all(corners.are_proved for corners in found)
    for start, stop in pairwise([whole.start, *places, whole.stop]):
        # Off centre, since a gap may touch zero at a round number without changing its sign.
        inside = start + (1 if stop == sp.oo else stop - start) * sp.Rational(379, 787)
        case = _case_at(switch, {whole.variable: inside})
        parts = _cut_piece(
            SmoothPiece(whole.variable, start, stop, whole.formula.xreplace({switch: case}))
        )
        are_proved = are_proved and parts.are_proved
        for part in parts.in_order:
            if pieces and pieces[-1].formula == part.formula:
                part = part._replace(start=pieces.pop().start)
            pieces.append(part)
    return Pieces(tuple(pieces), are_proved)


def _next_switch(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """Return the outermost switch whose conditions hold no other switch, if there is one.

    The outermost comes first, because a case need have no value where it does not hold.
    """

    def is_switch(part: sp.Basic) -> bool:
        return isinstance(part, _SWITCHES) and part.has(variable)

    if not expr.has(*_SWITCHES):
        return None
    switches = filter(is_switch, sp.preorder_traversal(expr))
    return next(
        (s for s in switches if not any(gap.find(is_switch) for gap in _deciding_differences(s))),
        None,
    )


def _deciding_differences(switch: sp.Expr) -> list[sp.Expr]:
    """Return the formulas whose signs decide which case of a switch holds."""
    if isinstance(switch, sp.Piecewise):
        comparisons = (each for case in switch.args for each in case.cond.atoms(sp.Rel))
        return [each.lhs - each.rhs for each in comparisons]
    if isinstance(switch, sp.Max | sp.Min):
        return [one - other for one, other in combinations(switch.args, 2)]
    return list(switch.args)


def _case_at(switch: sp.Expr, point: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """Return the formula that a max, min, abs, sign or `Piecewise` equals around a point."""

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
    """Return -1, 0 or 1. Raise `_UnknownOrder` if the sign depends on a symbol."""
    found = sp.sign(value.evalf(30, chop=True) if value.has(sp.log) else sp.factor_terms(value))
    if not found.is_Integer:
        raise _UnknownOrder
    return int(found)


def _sort_places(places: set[sp.Expr]) -> list[sp.Expr]:
    return sorted(places, key=lambda place: sum(_sign(place - other) for other in places))


class _SignChanges(NamedTuple):
    places: list[sp.Expr]
    are_proved: bool = True


@lru_cache(maxsize=512)
def _sign_changes(gap: SmoothPiece) -> _SignChanges:
    """Find the places inside a piece at which its formula changes sign, exactly if possible."""
    variable, rate = gap.variable, gap.formula.diff(gap.variable)
    if rate == 0:
        return _SignChanges([])
    if not rate.has(variable):
        place = -gap.formula.xreplace({variable: 0}) / rate
        is_inside = _sign(place - gap.start) > 0 and (
            gap.stop == sp.oo or _sign(gap.stop - place) > 0
        )
        return _SignChanges([place] if is_inside else [])
    if sp.Tuple(*gap).free_symbols != {variable}:
        raise _UnknownOrder
    sampled = _sampled_sign_changes(gap)
    signs = sign_pattern(gap.on_positive_axis, variable)
    if signs is not None and signs.changes == len(sampled):
        exact = [_exact_zero_near(gap, place) for place in sampled]
        if None not in exact:
            return _SignChanges(exact)
    return _SignChanges([sp.Float(place, 17) for place in sampled], are_proved=False)


def _sampled_sign_changes(gap: SmoothPiece) -> list[float]:
    """Find a piece's changes of sign between sample points, to the precision of a float."""
    function = FloatFunction(gap.from_start, [gap.variable])
    samples = sample_values(gap.from_start, gap.variable, gap.width)
    signed = sorted((float(place), value > 0) for place, value in samples if value)
    places = []
    for (low, was_positive), (high, is_positive) in pairwise(signed):
        if was_positive != is_positive:
            try:
                places.append(find_root(function, low, high))
            except ArithmeticError:  # The sign changes at a pole.
                places.append((low + high) / 2)
    return [float(gap.start) + place for place in places]


def _exact_zero_near(gap: SmoothPiece, near: float) -> sp.Expr | None:
    """Return the exact zero of a piece's formula near a float, or None if sympy finds none."""
    for zero in try_sympy(lambda: sp.solve(gap.formula, gap.variable)) or []:
        if is_elementary(zero) and zero.is_real and abs(zero - near) < _SAME_PLACE * near:
            return zero
    return None
