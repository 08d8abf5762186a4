"""Decimals that are right to the digits shown."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice, product

import sympy as sp

from powerinv_sym.algebra.evaluating.intervals import NoValue
from powerinv_sym.algebra.evaluating.values import has_value, sign_at
from powerinv_sym.algebra.facts import Fact, all_hold_at
from powerinv_sym.algebra.goals import Condition
from powerinv_sym.algebra.proving.domain import Domain, Point
from powerinv_sym.algebra.proving.prover import points_in
from powerinv_sym.algebra.reading.rounding import Rounded
from powerinv_sym.algebra.rearranging import linear_root

Decimals = Mapping[sp.Symbol, Rounded]

_MOST_DECIMALS = 8


def _extremes(gap: sp.Expr, decimals: Decimals) -> Iterator[Point]:
    """Yield the decimals of `gap` as written, then at each end of the range that rounds to them."""
    own = {name: decimals[name] for name in sorted(gap.free_symbols & decimals.keys(), key=str)}
    ends = ([d.value - d.widest_error, d.value + d.widest_error] for d in own.values())
    yield {name: decimal.value for name, decimal in own.items()}
    for values in islice(product(*ends), 2**_MOST_DECIMALS):
        yield dict(zip(own, values, strict=True))


def _signs_within_rounding(gap: sp.Expr, decimals: Decimals, point: Point) -> set[int | None]:
    try:
        return {sign_at(gap, point | values) for values in _extremes(gap, decimals)}
    except NoValue:
        return {None}


def is_beyond_rounding(gaps: Sequence[sp.Expr], decimals: Decimals, point: Point) -> bool:
    """Whether each gap keeps its sign at this point, however the decimals were rounded."""
    return all(
        len(signs := _signs_within_rounding(gap, decimals, point)) == 1 and None not in signs
        for gap in gaps
    )


def rounds_to(number: sp.Expr, decimal: Rounded) -> bool:
    """Whether the number is certainly within half a unit of the decimal's last digit."""
    gap = number - decimal.value
    sides = [Fact.that(gap + decimal.error, ">="), Fact.that(gap - decimal.error, "<=")]
    return all_hold_at(sides, {})


def numbers_in(expressions: Sequence[sp.Expr]) -> list[sp.Expr]:
    """List the parts and coefficients of these expressions that a later line may have rounded."""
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
        sign * number for number in dict.fromkeys(found) if has_value(number) for sign in (1, -1)
    ]


def boundary_values(
    gaps: Sequence[sp.Expr], decimals: Decimals, before: Condition
) -> list[sp.Expr]:
    """Values of a decimal that make a gap vanish just where the line before changes."""
    if len(before.symbols) == 1:
        edges = [[Fact.that(fact.gap, "==")] for fact in before.facts]
    else:  # A system of equations, which may fix every letter.
        edges = [list(each) for each in before.alternatives if len(each) >= len(before.symbols)]
    domains = (Domain().assuming(*edge) for edge in edges)
    roots = [root for each in domains for root in islice(points_in(each, before.symbols), 12)]
    values = []
    for gap, root in product(gaps, roots):
        names = gap.free_symbols & decimals.keys()
        if len(names) == 1:
            with suppress(ValueError, sp.polys.polyerrors.BasePolynomialError):  # It is not linear.
                values.append(linear_root(gap, *names).xreplace(root))
    return [value for value in values if has_value(value)]


def unrounded(decimals: Decimals, numbers: Sequence[sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
    """Map each decimal to the first of these numbers that rounds to it, or else to a simple one."""
    values = {}
    for name, decimal in decimals.items():
        fitting = (number for number in numbers if rounds_to(number, decimal))
        values[name] = next(fitting, decimal.simplest() if decimal.digits > 2 else decimal.value)
    return values
