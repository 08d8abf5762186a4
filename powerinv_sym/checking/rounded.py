"""Decimals that are right to the digits shown."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice, product

import sympy as sp

from powerinv_sym.algebra.evaluating.intervals import NoValue
from powerinv_sym.algebra.evaluating.values import is_real_number, sign_at
from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.proving.domain import Point
from powerinv_sym.algebra.proving.implication import Condition, Territory
from powerinv_sym.algebra.proving.satisfying import candidates
from powerinv_sym.algebra.reading.rounding import Rounded
from powerinv_sym.algebra.rearranging import linear_root

Decimals = Mapping[sp.Symbol, Rounded]

_MOST_DECIMALS = 8


def _extremes(gap: sp.Expr, decimals: Decimals) -> Iterator[Point]:
    """Each decimal of `gap` as written, then at each end of the range that rounds to it."""
    names = sorted(gap.free_symbols & decimals.keys(), key=str)
    ends = (
        [decimals[n].value - decimals[n].error, decimals[n].value + decimals[n].error]
        for n in names
    )
    yield {name: decimals[name].value for name in names}
    for values in islice(product(*ends), 2**_MOST_DECIMALS):
        yield dict(zip(names, values, strict=True))


def _signs(gap: sp.Expr, decimals: Decimals, point: Point) -> set[int | None]:
    try:
        return {sign_at(gap, point | values) for values in _extremes(gap, decimals)}
    except NoValue:
        return {None}


def is_beyond_rounding(gaps: Sequence[sp.Expr], decimals: Decimals, point: Point) -> bool:
    """Whether each gap keeps its sign at this point, however the decimals were rounded."""
    return all(
        len(signs := _signs(gap, decimals, point)) == 1 and None not in signs for gap in gaps
    )


def may_vanish(gap: sp.Expr, decimals: Decimals) -> bool:
    """Whether a gap that has no letters is zero for some numbers that round to its decimals."""
    if not gap.free_symbols <= decimals.keys():
        return False
    signs = _signs(gap, decimals, {})
    return None not in signs and (0 in signs or len(signs) > 1)


def numbers_in(expressions: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The numbers that a later line may have rounded: the parts and coefficients of these."""
    found = []
    for expr in expressions:
        for part in (*sp.preorder_traversal(expr), *sp.Add.make_args(sp.expand(expr))):
            if isinstance(part, sp.Expr):
                symbols = part.free_symbols
                found += [
                    part.as_independent(*symbols, as_Add=add)[0] if symbols else part
                    for add in (False, True)
                ]
    return [
        sign * number
        for number in dict.fromkeys(found)
        if is_real_number(number)
        for sign in (1, -1)
    ]


def boundary_values(
    gaps: Sequence[sp.Expr], decimals: Decimals, before: Condition
) -> list[sp.Expr]:
    """Values of a decimal that make a gap vanish just where the line before changes."""
    if len(before.symbols) != 1:
        return []
    edges = (Fact.that(fact.gap, "==") for each in before.alternatives for fact in each)
    samples = Territory().samples
    roots = [
        root for edge in edges for root in islice(candidates([edge], before.symbols, samples), 12)
    ]
    values = []
    for gap, root in product(gaps, roots):
        names = gap.free_symbols & decimals.keys()
        if len(names) == 1:
            with suppress(ValueError, sp.polys.polyerrors.BasePolynomialError):  # It is not linear.
                values.append(linear_root(gap, *names).xreplace(root))
    return [value for value in values if is_real_number(value)]


def unrounded(decimals: Decimals, numbers: Sequence[sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
    """For each decimal, the first of these numbers that rounds to it, or else a simple one."""
    values = {}
    for name, decimal in decimals.items():
        fitting = (number for number in numbers if may_vanish(number - name, decimals))
        values[name] = next(fitting, decimal.simplest() if decimal.digits > 2 else decimal.value)
    return values
