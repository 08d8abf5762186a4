"""The signs of a function of one positive variable, such as exp(z) - 1 - z.

Factors of a plain sign are divided out, and the roots of any polynomial that is left are counted
by Sturm's theorem. Failing that, a function that starts on one side of 0 and moves away from it
stays on that side, by the mean value theorem. So the same question is asked of its derivative.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from math import lcm
from typing import NamedTuple, TypeVar

import sympy as sp

from powerinv_sym.algebra.effort import run_with_call_limit, try_sympy
from powerinv_sym.algebra.evaluating.floats import FloatFunction
from powerinv_sym.algebra.evaluating.intervals import NoValue
from powerinv_sym.algebra.facts import Fact, value_requirements
from powerinv_sym.algebra.pieces import Switch
from powerinv_sym.algebra.proving.points import trial_values
from powerinv_sym.algebra.proving.signs import BEYOND_SYMPY, factor_fact
from powerinv_sym.algebra.real_roots import RealRoot

Result = TypeVar("Result")

_EFFORT = 400_000
_POSITIVE = sp.Dummy("z", positive=True)
_HIGHEST_ROOT = 12
_DERIVATIVES = 3


class SignPattern(NamedTuple):
    """A function's `final` sign far out, its count of sign `changes`, and whether it is ever 0."""

    final: int
    changes: int
    has_zero: bool


def limit_at_zero(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """Find the value at 0, or else the limit from above. Return None if no finite one is found."""
    value = expr.subs(variable, 0)
    if not value.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        return value
    limit = try_sympy(lambda: sp.limit(expr.xreplace({variable: _POSITIVE}), _POSITIVE, 0))
    if limit is None or limit.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.Limit):
        return None
    return limit


@lru_cache(maxsize=256)
def limit_at_infinity(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """Find the limit as the variable grows: a real number, an infinity, or None if not found."""
    value = try_sympy(lambda: sp.limit(expr.xreplace({variable: _POSITIVE}), _POSITIVE, sp.oo))
    if value is None or value.has(sp.Limit, sp.AccumBounds):
        return None
    return value if value.is_number and value.is_extended_real else None


def sign_pattern(expr: sp.Expr, variable: sp.Symbol) -> SignPattern | None:
    """Prove how the sign of `expr` changes as the variable runs from 0 up, or return None.

    >>> v = sp.Symbol("v")
    >>> sign_pattern((3 - v) * sp.exp(-v), v)
    SignPattern(final=-1, changes=1, has_zero=True)
    """
    function = expr.xreplace({variable: _POSITIVE})
    return _try_with_call_limit(lambda: _sign_pattern(function, _DERIVATIVES))


def is_continuous(expr: sp.Expr, variable: sp.Symbol) -> bool:
    """Whether `expr` is proved to be real, and to have no jump, for every positive variable."""
    return bool(_try_with_call_limit(lambda: _is_continuous(expr.xreplace({variable: _POSITIVE}))))


def _try_with_call_limit(work: Callable[[], Result]) -> Result | None:
    """Run `work`, and return None if it takes too long or sympy's polynomials fail."""
    with suppress(*BEYOND_SYMPY):
        return run_with_call_limit(_EFFORT, work, otherwise=None)
    return None


@lru_cache(maxsize=1024)
def _sign_pattern(expr: sp.Expr, derivatives: int) -> SignPattern | None:
    """Prove the sign pattern from the factors or, failing that, from so many `derivatives`."""
    if expr.has(sp.Abs, RealRoot, Switch, sp.Integral, sp.Sum) or not _is_continuous(expr):
        return None
    found = _sign_pattern_from_factors(_name_nonrational_parts(_substitute_roots_away(expr)))
    if found is not None or derivatives == 0:
        return found
    # A function that starts on one side of 0, and moves away from 0, stays on that side.
    slope, start = (
        _sign_pattern(expr.diff(_POSITIVE), derivatives - 1),
        limit_at_zero(expr, _POSITIVE),
    )
    if slope is None or start is None or slope.changes or slope.final == 0:
        return None
    return SignPattern(slope.final, 0, False) if (slope.final * start).is_nonnegative else None


def _is_continuous(expr: sp.Expr) -> bool:
    """Whether each denominator is proved nonzero, and each base of a root or logarithm positive."""
    for need in value_requirements(expr):
        base = _sign_pattern(need.base, _DERIVATIVES)
        is_division = need.exponent is not None and need.exponent.is_integer
        if base is None or base.has_zero or (base.final < 0 and not is_division):
            return False
    return True


def _substitute_roots_away(expr: sp.Expr) -> sp.Expr:
    """Replace the variable by a power of itself that clears its roots. The sign pattern is kept."""
    powers = (power.exp for power in expr.atoms(sp.Pow) if power.base == _POSITIVE)
    root = lcm(*(int(power.q) for power in powers if power.is_Rational))
    return expr.xreplace({_POSITIVE: _POSITIVE**root}) if root <= _HIGHEST_ROOT else expr


def _name_nonrational_parts(expr: sp.Expr) -> sp.Expr:
    """Replace each exponential, logarithm and root by a symbol.

    sympy would otherwise take exp(1000 z) for a power of high degree.
    """
    names: dict[sp.Expr, sp.Symbol] = defaultdict(lambda: sp.Dummy(positive=True))

    def named(part: sp.Expr) -> sp.Expr:
        """Rewrite the part as a rational function of the variable and the new symbols."""
        if part.is_number or part.is_Symbol:
            return part
        if isinstance(part, sp.exp):
            return names[part]
        if isinstance(part, sp.log):
            return names[part] if part.is_positive else sp.Dummy(real=True)
        if part.is_Pow and not part.exp.is_Integer:  # Its base is positive, as it is continuous.
            whole = sp.floor(part.exp.as_coeff_Add()[0])
            return named(part.base) ** whole * names[part.base ** (part.exp - whole)]
        return part.func(*map(named, part.args))

    return named(expr)


def _sign_pattern_from_factors(expr: sp.Expr) -> SignPattern | None:
    """Divide out the factors of known sign, and count the positive roots of the others."""
    rest = factor_fact(Fact.that(expr, ">"))
    if not rest.signs:
        return SignPattern(0, 0, True)
    (final,), changes, has_zero = rest.signs, 0, False
    for factor in rest.factors:
        has_names = factor.base.free_symbols != {_POSITIVE}
        polynomial = None if has_names else factor.base.as_poly(_POSITIVE, domain=sp.QQ)
        if polynomial is None:
            return None
        roots = polynomial.count_roots(0, None)  # It is irreducible, so each root is simple.
        has_zero = has_zero or roots > 0
        if not factor.is_even:
            final *= int(sp.sign(polynomial.LC()))
            changes += int(roots)
    return SignPattern(final, changes, has_zero)


def sample_values(
    expr: sp.Expr, variable: sp.Symbol, end: sp.Expr = sp.oo
) -> Iterator[tuple[sp.Expr, float | None]]:
    """Yield test values of the variable up to `end`, each with the value of `expr` or None."""
    function = FloatFunction(expr, [variable])
    for place in (*trial_values(expr, variable), end):
        if place.is_finite and 0 < place <= end:
            try:
                yield place, function(float(place))
            except NoValue:
                yield place, None
            except OverflowError:
                continue
