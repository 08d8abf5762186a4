"""That a model's formulas make sense: no negative rate or cost, and a share that is a share."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.proving.definedness import is_never_negative
from powerinv_sym.algebra.proving.one_variable import values_along
from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.one_customer.formulas import IN_THE_WAIT, Functions
from powerinv_sym.models.by_formula.one_customer.pieces import (
    SmoothPiece,
    cut,
    jumps,
    pieces_of,
    slope,
)
from powerinv_sym.symbols import t, v

_NOT_NEGATIVE = "must not be negative"
_A_SHARE = "must be a share from 0 to 1"
_FEW_PLACES = [sp.S(place) for place in ("1", "10", "1/10", "1000", "1/1000")]


class _Rule(NamedTuple):
    """An argument's `gap` must not be negative. A message shows its value, or else its slope."""

    name: str
    words: str
    gap: sp.Expr
    shown: sp.Expr
    variable: sp.Symbol
    is_slope: bool = False

    def error(self, place: sp.Expr) -> InputError:
        value = self.shown.xreplace({self.variable: place})
        where = f"at {self.variable} = {_brief(place)} " if self.shown.has(self.variable) else ""
        if value.is_number and not value.is_real:
            ends_later = self.variable == t and self.shown.has(t) and place >= 1
            advice = ". If no item may get so old, give a shelf_life" if ends_later else ""
            return InputError(f"{self.name} has no real value {where}".strip() + advice)
        subject = "its slope" if self.is_slope else "it"
        return InputError(f"{self.name} {self.words}, but {where}{subject} is {_brief(value)}")


def _brief(value: sp.Expr) -> str:
    return sp.sstr(value.evalf(6), full_prec=False).removesuffix(".0") if value.is_number else value


def _rules(f: Functions) -> Iterator[_Rule]:
    for name, formula in f._asdict().items():
        variable = v if name in IN_THE_WAIT else t
        if name == "holding_cost":
            rise = slope(formula, t)
            yield _Rule(name, "must never fall", rise, rise, t, is_slope=True)
        if name == "waiting_share":
            yield _Rule(name, _A_SHARE, formula, formula, v)
            yield _Rule(name, _A_SHARE, 1 - formula, formula, v)
        else:
            yield _Rule(name, _NOT_NEGATIVE, formula, formula, variable)


def require_in_range(f: Functions, oldest: sp.Expr | None, longest: sp.Expr = sp.oo) -> None:
    """Raise `InputError` if a formula is found outside its range before it ends.

    Those in t end at `oldest`, and those in v at `longest`. While other symbols or `oldest` are not
    known, only a fault that is certain all the same counts.
    """
    for rule in _rules(f):
        end = oldest if rule.gap.has(t) else longest
        if end is None:
            if rule.gap.xreplace({t: sp.Dummy(positive=True)}).is_negative:
                raise rule.error(sp.S.One)
        elif (place := _failure(rule, end)) is not None:
            raise rule.error(place)
    if oldest is not None:
        _require_no_drop(f.holding_cost, oldest)


def _require_no_drop(holding_cost: sp.Expr, oldest: sp.Expr) -> None:
    pieces = cut(holding_cost, t, oldest) if holding_cost.has(sp.Piecewise) else None
    for place, size in jumps(pieces.in_order) if pieces else []:
        if size is None:
            raise InputError(f"holding_cost must have a finite value at t = {_brief(place)}")
        if size.is_negative:
            raise InputError(
                f"holding_cost must never fall, but at t = {_brief(place)} it drops by "
                f"{_brief(-size)}. It is the total cost of keeping an item, and not a rate"
            )


@lru_cache(maxsize=256)
def _failure(rule: _Rule, end: sp.Expr) -> sp.Expr | None:
    """A place up to `end` at which the rule fails, if one is found."""
    gap, variable = rule.gap, rule.variable
    if gap.free_symbols - {variable}:
        places = (place for place in _FEW_PLACES if place <= end)
        return next((p for p in places if gap.xreplace({variable: p}).is_negative), None)
    for piece in pieces_of(gap, variable, end):
        if (place := _failure_in(piece, rule)) is not None:
            return place
    has_value = end == sp.oo or rule.is_slope or gap.xreplace({variable: end}).is_real
    return None if has_value else end


def _failure_in(piece: SmoothPiece, rule: _Rule) -> sp.Expr | None:
    """The same inside one piece of the rule's gap. Where no proof is found, it is sampled."""
    if _is_never_negative(piece):
        return None
    for since, value in values_along(piece.from_start, piece.variable, piece.width):
        place = piece.start + since
        # A slope may be missing at a kink. The formula itself has a rule of its own.
        if value is None and not rule.is_slope:
            return place
        if value is not None and value < 0:
            # A piece may reach a little too far, if its corner was found by sampling.
            holds = place.has(sp.Float) and rule.gap.xreplace({rule.variable: place}) > -1e-12
            if not holds:
                return place
    return None


def _is_never_negative(piece: SmoothPiece) -> bool:
    return is_never_negative(piece.from_start, piece.variable, piece.width)


def stock_costs_never_fall(f: Functions, oldest: sp.Expr) -> bool:
    """Whether it is proved that phi never falls. The signs of H, H' and theta settle that.

    The formulas must have passed `require_in_range`, which has looked at the jumps of H.
    """
    gaps = [cut(rule.gap, t, oldest) for rule in _rules(f) if rule.variable == t]
    return all(
        gap is not None and gap.are_proved and all(map(_is_never_negative, gap.in_order))
        for gap in gaps
    )
