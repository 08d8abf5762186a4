"""Reading a demand pattern of one's own, and refusing one that is not a cumulative share."""

from collections.abc import Iterator
from itertools import islice, pairwise, product

import sympy as sp

from powerinv_sym import symbols
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.symbolic.costs import mean_time
from powerinv_sym.symbolic.demand import Pattern
from powerinv_sym.symbols import x

_RESERVED = {"D", "tau", "h", "w", "A", "k", "m", "t", "i", "u", "ubar"}
_GRID = [sp.Rational(step, 200) for step in range(201)]
_TRIAL_VALUES = [sp.Rational(1, 2), sp.Integer(2), sp.Rational(1, 10), sp.S.One, -sp.S.Half]


def read_pattern(given: object) -> Pattern:
    """`given` as a pattern in `x`. Raises `InputError` unless it rises from 0 to 1."""
    share = _in_x(given)
    for point, wanted in ((0, 0), (1, 1)):
        value = _end_value(share, point)
        if sp.simplify(value - wanted) != 0:
            hint = " Declare its parameters positive if they are." if value.free_symbols else ""
            raise InputError(
                f"pattern must rise from 0 to 1, but {share} is {value} at x = {point}.{hint}"
            )
    _require_rising(share)
    pattern = Pattern(share)
    try:
        integrated = not mean_time(pattern).has(sp.Integral, sp.nan, sp.zoo, sp.oo)
    except (NotImplementedError, sp.PolynomialError):
        integrated = False
    if not integrated:
        raise InputError(
            f"sympy cannot integrate the pattern {share} over [0, 1]. "
            "Approximate it by a polynomial or by straight pieces."
        )
    if mean_time(pattern) in (0, 1):
        raise InputError(f"pattern must rise within the period, but {share} only jumps at one end")
    return pattern


def _in_x(given: object) -> sp.Expr:
    if isinstance(given, sp.Lambda) and len(given.variables) == 1:
        variable, share = given.variables[0], given.expr
    elif isinstance(given, sp.Expr) and given.free_symbols:
        share, names = given, {symbol.name: symbol for symbol in given.free_symbols}
        candidates = [names[name] for name in ("x", "u", "t") if name in names]
        if not candidates and len(names) > 1:
            raise InputError(
                f"pattern has the symbols {', '.join(sorted(names))}: name the fraction of the "
                "period x, or pass sympy.Lambda(variable, expression)"
            )
        variable = (candidates or list(names.values()))[0]
    else:
        raise InputError(
            "pattern must be a sympy expression in the fraction of the period, rising from 0 "
            f"to 1, such as x**2; not {quoted(given)}"
        )
    parameters = share.free_symbols - {variable}
    if taken := sorted((_RESERVED | {"x"}) & {symbol.name for symbol in parameters}):
        raise InputError(f"pattern has a parameter named {taken[0]}, which the model uses")
    ours = {symbol: symbols.n for symbol in parameters if symbol.name == "n"}
    decimals = {number: sp.Rational(str(number)) for number in share.atoms(sp.Float)}
    return share.xreplace({variable: x, **ours, **decimals})


def _end_value(share: sp.Expr, point: int) -> sp.Expr:
    value = share.subs(x, point)
    if value.has(sp.nan, sp.zoo):
        return sp.limit(share, x, point, "+" if point == 0 else "-")
    return value


def _require_rising(share: sp.Expr) -> None:
    """Look for a fall. With parameters, some value of them must give a pattern without one."""
    first_fault = None
    for values in _parameter_values(share):
        fault = _fault(share.subs(values))
        if fault is None:
            return
        first_fault = first_fault or fault + (f" when {values}" if values else "")
    if first_fault:
        raise InputError(f"pattern must rise from 0 to 1, but {share} {first_fault}")


def _parameter_values(share: sp.Expr) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    parameters = sorted(share.free_symbols - {x}, key=str)
    choices = (
        [value for value in _TRIAL_VALUES if sp.check_assumptions(value, parameter)]
        for parameter in parameters
    )
    for values in islice(product(*choices), 25):
        yield dict(zip(parameters, values, strict=True))


def _fault(share: sp.Expr) -> str | None:
    """Where a pattern with no parameters falls or is not real, on a grid and at its turns."""
    points = sorted({*_GRID, *_turns(share)})
    values = [sp.N(_end_value(share, p) if p in (0, 1) else share.subs(x, p), 30) for p in points]
    for point, value in zip(points, values, strict=True):
        if not (value.is_number and value.is_real):
            return f"is not a real number at x = {float(point):.6g}"
    for point, (before, after) in zip(points, pairwise(values), strict=False):
        if after < before - sp.Float("1e-25"):
            return f"falls after x = {float(point):.6g}"
    return None


def _turns(share: sp.Expr) -> list[sp.Rational]:
    """Points that a grid could step over: each side of a joint, and a polynomial's turns."""
    joints = [
        root
        for relation in share.atoms(sp.Rel)
        for root in sp.solve(relation.lhs - relation.rhs, x)
    ]
    pieces = [piece.expr for piece in share.args] if share.is_Piecewise else [share]
    slopes = [piece.diff(x).as_poly(x) for piece in pieces]
    turns = [r for p in slopes if p is not None and p.domain.is_Numerical for r in p.real_roots()]
    near = (
        sp.Rational(str(sp.N(point, 20))) + side * sp.Rational(1, 10**12)
        for point in joints + turns
        if point.is_real
        for side in (-1, 0, 1)
    )
    return [point for point in near if 0 < point < 1]
