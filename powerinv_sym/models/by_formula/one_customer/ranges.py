"""Checking that a model's formulas make sense: no negative rate or cost, and no share above 1."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.proving.definedness import is_never_negative
from powerinv_sym.algebra.proving.one_variable import sample_values
from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.one_customer.formulas import FORMULAS_IN_V, ModelFormulas
from powerinv_sym.models.by_formula.one_customer.pieces import (
    SmoothPiece,
    cut_at_corners,
    find_jumps,
    slope_between_corners,
    smooth_pieces,
)
from powerinv_sym.symbols import t, v

_NOT_NEGATIVE = "must not be negative"
_A_SHARE = "must be a share from 0 to 1"
_FEW_PLACES = [sp.S(place) for place in ("1", "10", "1/10", "1000", "1/1000")]


class _RangeRule(NamedTuple):
    """The rule that the `margin` of the argument `name` is never negative.

    A message says so in `words`, and gives the value of `shown`: the formula, or its slope.
    """

    name: str
    words: str
    margin: sp.Expr
    shown: sp.Expr
    variable: sp.Symbol
    is_slope: bool = False

    def error(self, place: sp.Expr) -> InputError:
        """Return the error that says how the argument breaks this rule at a place."""
        value = self.shown.xreplace({self.variable: place})
        where = (
            f"at {self.variable} = {_six_digits(place)} " if self.shown.has(self.variable) else ""
        )
        if value.is_number and not value.is_real:
            ends_later = self.variable == t and self.shown.has(t) and place >= 1
            advice = ". If no item may get so old, give a shelf_life" if ends_later else ""
            return InputError(f"{self.name} has no real value {where}".strip() + advice)
        subject = "its slope" if self.is_slope else "it"
        return InputError(f"{self.name} {self.words}, but {where}{subject} is {_six_digits(value)}")


def _six_digits(value: sp.Expr) -> str:
    """Write a number to six digits for a message. A formula stays as it is."""
    return sp.sstr(value.evalf(6), full_prec=False).removesuffix(".0") if value.is_number else value


def _range_rules(formulas: ModelFormulas) -> Iterator[_RangeRule]:
    """Yield the rules on the range of each of a model's formulas."""
    for name, formula in formulas._asdict().items():
        variable = v if name in FORMULAS_IN_V else t
        if name == "holding_cost":
            rise = slope_between_corners(formula, t)
            yield _RangeRule(name, "must never fall", rise, rise, t, is_slope=True)
        if name == "waiting_share":
            yield _RangeRule(name, _A_SHARE, formula, formula, v)
            yield _RangeRule(name, _A_SHARE, 1 - formula, formula, v)
        else:
            yield _RangeRule(name, _NOT_NEGATIVE, formula, formula, variable)


def require_in_range(
    formulas: ModelFormulas, max_age: sp.Expr | None, longest: sp.Expr = sp.oo
) -> None:
    """Raise `InputError` if a formula is found outside its range before it ends.

    Formulas in t end at `max_age`, and those in v at `longest`. While other symbols or `max_age`
    are not known, only a fault that is certain all the same counts.
    """
    for rule in _range_rules(formulas):
        end = max_age if rule.margin.has(t) else longest
        if end is None:
            if rule.margin.xreplace({t: sp.Dummy(positive=True)}).is_negative:
                raise rule.error(sp.S.One)
        elif (place := _find_violation(rule, end)) is not None:
            raise rule.error(place)
    if max_age is not None:
        _require_no_drop(formulas.holding_cost, max_age)


def _require_no_drop(holding_cost: sp.Expr, max_age: sp.Expr) -> None:
    """Raise `InputError` if the holding cost jumps down, or is infinite at a corner."""
    pieces = cut_at_corners(holding_cost, t, max_age) if holding_cost.has(sp.Piecewise) else None
    for place, size in find_jumps(pieces.in_order) if pieces else []:
        if size is None:
            raise InputError(f"holding_cost must have a finite value at t = {_six_digits(place)}")
        if size.is_negative:
            raise InputError(
                f"holding_cost must never fall, but at t = {_six_digits(place)} it drops by "
                f"{_six_digits(-size)}. It is the total cost of keeping an item, and not a rate"
            )


@lru_cache(maxsize=256)
def _find_violation(rule: _RangeRule, end: sp.Expr) -> sp.Expr | None:
    """Return a place up to `end` at which the rule fails, or None if none is found."""
    margin, variable = rule.margin, rule.variable
    if margin.free_symbols - {variable}:
        places = (place for place in _FEW_PLACES if place <= end)
        return next((p for p in places if margin.xreplace({variable: p}).is_negative), None)
    for piece in smooth_pieces(margin, variable, end):
        if (place := _find_violation_in_piece(piece, rule)) is not None:
            return place
    has_value = end == sp.oo or rule.is_slope or margin.xreplace({variable: end}).is_real
    return None if has_value else end


def _find_violation_in_piece(piece: SmoothPiece, rule: _RangeRule) -> sp.Expr | None:
    """Return a place in one smooth piece at which the rule fails. Without a proof, sample."""
    if _is_never_negative(piece):
        return None
    for since, value in sample_values(piece.from_start, piece.variable, piece.width):
        place = piece.start + since
        # A slope may be missing at a kink. The formula itself has a rule of its own.
        if value is None and not rule.is_slope:
            return place
        if value is not None and value < 0:
            # A piece may reach a little too far, if its corner was found by sampling.
            holds = place.has(sp.Float) and rule.margin.xreplace({rule.variable: place}) > -1e-12
            if not holds:
                return place
    return None


def _is_never_negative(piece: SmoothPiece) -> bool:
    return is_never_negative(piece.from_start, piece.variable, piece.width)


def stock_costs_never_fall(formulas: ModelFormulas, max_age: sp.Expr) -> bool:
    """Return whether phi is proved never to fall, from the signs of H, H' and theta.

    The formulas must have passed `require_in_range`, which has looked at the jumps of H.
    """
    margins = [
        cut_at_corners(rule.margin, t, max_age)
        for rule in _range_rules(formulas)
        if rule.variable == t
    ]
    return all(
        margin is not None and margin.are_proved and all(map(_is_never_negative, margin.in_order))
        for margin in margins
    )
