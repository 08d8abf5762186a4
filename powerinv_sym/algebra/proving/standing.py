"""Deciding an identity in which an integral or a sum has no closed form.

It is proved only if the same integrals cancel. It is refuted by numerical integration, where the
sides differ by far more than the error that the integration estimates for itself.
"""

from contextlib import suppress
from dataclasses import replace

import sympy as sp

from powerinv_sym.algebra.binding import operation, substituted
from powerinv_sym.algebra.evaluating.floats import FloatFunction, standing_parts
from powerinv_sym.algebra.proving.domain import Domain, Point
from powerinv_sym.algebra.proving.proof import Decision, decide, prove
from powerinv_sym.algebra.proving.refute import search

_POINTS, _CANDIDATES = 8, 40
_MARGIN = sp.Rational(1, 10**9)  # A thousand times the tolerance of the integration.


def decide_standing(
    left: sp.Expr, right: sp.Expr, domain: Domain, noise: sp.Expr = sp.S.Zero
) -> Decision:
    """As `decide`, for "left = right", where integrals and sums may stand in either side.

    >>> a, u = sp.symbols("a u", positive=True)
    >>> area = sp.Integral(sp.exp(u**2), (u, 0, a))
    >>> decide_standing(area, a + a**3 / 3, Domain()).counterexample.values()
    ('0.544987', '13/24')
    """
    sides = [_in_normal_form(side) for side in (left, right)]
    parts = dict.fromkeys(part for side in sides for part in standing_parts(side))
    if not parts:
        return decide(left, "==", right, domain, noise)
    names = {part: sp.Dummy("J", real=True) for part in parts}
    named_left, named_right = (side.xreplace(names) for side in sides)
    gap = named_left - named_right
    symbols = left.free_symbols | right.free_symbols | noise.free_symbols
    domain = domain.restricted_to(left, right)
    outcome = Decision(sp.Eq(left, right, evaluate=False), domain)
    if steps := prove(gap, "==", domain):
        return replace(outcome, steps=steps)
    noise += _MARGIN * sum(sp.Abs(name * gap.diff(name), evaluate=False) for name in names.values())
    tried = 0
    for point in domain.points(symbols, _CANDIDATES):
        with suppress(ArithmeticError):  # No value is no evidence either way.
            values = {name: _value(part, point) for part, name in names.items()}
            at_point = [side.xreplace(values) for side in (named_left, named_right)]
            found, count = search(at_point[0], "==", at_point[1], [point], noise.xreplace(values))
            if found:
                used = {symbol: value for symbol, value in point.items() if symbol in symbols}
                return replace(outcome, counterexample=replace(found, point=used))
            tried += count
        if tried == _POINTS:
            break
    return replace(outcome, sampled=tried)


def _value(part: sp.Expr, point: Point) -> sp.Rational:
    return sp.Rational(FloatFunction(part.xreplace(point), [])())


def _in_normal_form(expr: sp.Expr, depth: int = 0) -> sp.Expr:
    """Term by term, with the constants outside and the variables named by their depth."""
    found = operation(expr) if isinstance(expr, sp.Integral | sp.Sum) else None
    if found is None:
        has_parts = expr.has(sp.Integral, sp.Sum)
        return expr.func(*(_in_normal_form(e, depth) for e in expr.args)) if has_parts else expr
    variable = sp.Dummy("z", dummy_index=depth, real=True)
    body = _in_normal_form(substituted(found.body, {found.variable: variable}), depth + 1)
    total = sp.S.Zero
    for term in sp.Add.make_args(sp.expand_mul(body, deep=False)):
        constant, rest = term.as_independent(variable, as_Add=False)
        total += constant * found.rebuild(rest, variable, *found.ends)
    return total
