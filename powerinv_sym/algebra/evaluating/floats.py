"""A formula as a quick function of floats, which notices when floats are not enough.

Beside each value it computes a bound on the rounding. If digits have cancelled, as they do in
exp(t) - 1 - t for a tiny t, or a part has overflowed, it evaluates the formula in long numbers.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from math import expm1, fsum, inf, isfinite, log1p
from typing import Any

import mpmath
import sympy as sp

from powerinv_sym.algebra.binding import outermost_operation, unevaluated_parts
from powerinv_sym.algebra.evaluating.intervals import NoValue
from powerinv_sym.algebra.evaluating.quadrature import RunningIntegral, integrate_numerically

_MOST_ROUNDINGS = 2_000  # In units of the last place, which leaves about thirteen digits.
_LONG_DIGITS = (40, 160, 700)
_LARGEST_EXPONENT = 1e9
_MOST_TERMS = 300
# Under these names, sympy leaves them alone: |x|, exp(x) - 1 and log(1 + x).
_SIZE, _EXPM1, _LOG1P = sp.symbols("size exp_less_1 log_of_1_plus", cls=sp.Function)
_IN_FLOATS = {"size": abs, "exp_less_1": expm1, "log_of_1_plus": log1p}


class FloatFunction:
    """A formula as a function of its `variables`. A call may raise `NoValue` or `OverflowError`.

    An integral from 0 in it is expected to be wanted at many places, from about `scale` to `end`.

    >>> t = sp.Symbol("t")
    >>> FloatFunction((sp.exp(t) - 1 - t) / t**2, [t])(1e-30)
    0.5
    """

    def __init__(
        self, expr: sp.Expr, variables: Sequence[sp.Symbol], scale: float = 1.0, end: float = inf
    ) -> None:
        """Lambdify the formula together with a bound on its rounding error."""
        names = {part: sp.Dummy(real=True) for part in unevaluated_parts(expr)}
        self._parts = [_compile_integral_or_sum(part, variables, scale, end) for part in names]
        self._arguments = [*variables, *names.values()]
        plain = expr.xreplace(names).replace(
            lambda part: part.is_Pow and not part.exp.is_number,
            lambda power: sp.exp(power.exp * sp.log(power.base), evaluate=False),
        )
        plain = plain.replace(lambda part: part.is_Add, _with_expm1).replace(sp.log, _with_log1p)
        self._formulas = (plain, _rounding_bound(plain))
        self._in_floats = self._lambdify(self._formulas, _IN_FLOATS, "math")

    def __call__(self, *values: float) -> float:
        """Evaluate the formula in floats, or in mpmath if floats would lose too many digits."""
        if self._parts:
            values = (*values, *[part(*values) for part in self._parts])
        try:
            value, rounding = self._in_floats(*values)
            if rounding <= _MOST_ROUNDINGS * abs(value) < inf:
                return float(value)
        except (ArithmeticError, ValueError, TypeError):  # TypeError: the value is complex.
            pass
        return self._evaluate_precisely(values)

    def _lambdify(self, formula: Any, *modules: Any) -> Callable[..., Any]:
        return sp.lambdify(self._arguments, formula, modules, cse=True, docstring_limit=0)

    @cached_property
    def _in_mpmath(self) -> list[Callable[..., Any]]:
        """The formula and the bound on its rounding error, as functions of mpmath's numbers."""
        ours = {
            "size": abs,
            "exp": _bounded_exp,
            "exp_less_1": _bounded_expm1,
            "log_of_1_plus": mpmath.log1p,
        }
        return [self._lambdify(formula, ours, "mpmath") for formula in self._formulas]

    def _evaluate_precisely(self, values: Sequence[float]) -> float:
        """Evaluate the formula in mpmath, with ever more digits until sixteen are sure."""
        value, (formula, rounding) = mpmath.nan, self._in_mpmath
        for digits in _LONG_DIGITS:
            with mpmath.workdps(digits), suppress(ZeroDivisionError):
                at = [mpmath.mpf(each) for each in values]
                value = formula(*at)
                if rounding(*at) <= abs(value) * mpmath.mpf(10) ** (digits - 16):
                    break
        if mpmath.im(value) != 0 or not mpmath.isfinite(value):
            raise NoValue
        if not isfinite(result := float(mpmath.re(value))):
            raise OverflowError("the value is too large for a float")
        return result


def _bounded_exp(exponent: Any) -> Any:
    """Return exp in mpmath. Refuse a huge exponent, on which mpmath would run out of memory."""
    if mpmath.re(exponent) > _LARGEST_EXPONENT:
        raise OverflowError("the exponent is too large")
    return mpmath.exp(exponent) if mpmath.re(exponent) > -_LARGEST_EXPONENT else mpmath.mpf(0)


def _bounded_expm1(exponent: Any) -> Any:
    """Return exp - 1 in mpmath, and refuse a huge exponent."""
    return mpmath.expm1(exponent) if abs(exponent) < 1 else _bounded_exp(exponent) - 1


def _with_expm1(total: sp.Expr) -> sp.Expr:
    """Rewrite c exp(a) - c in a sum as c expm1(a), which keeps its digits for a small a."""
    for term in total.args:
        for power in (each for each in sp.Mul.make_args(term) if isinstance(each, sp.exp)):
            if -term / power in total.args:
                return sp.Add(total, -term, term / power, term / power * _EXPM1(power.exp))
    return total


def _with_log1p(inside: sp.Expr) -> sp.Expr:
    """Return the logarithm of a formula, as log1p(a) if the formula is 1 + a."""
    return _LOG1P(inside - 1) if inside.is_Add and 1 in inside.args else sp.log(inside)


def _rounding_bound(expr: sp.Expr) -> sp.Expr:
    """Return a first-order bound on the rounding error of `expr`, in units of one rounding."""
    if expr.is_Symbol or expr.is_Integer:
        return sp.S.Zero
    errors = [_rounding_bound(argument) for argument in expr.args]
    return _SIZE(expr) + _propagated_error(expr, errors)


def _propagated_error(expr: sp.Expr, errors: list[sp.Expr]) -> sp.Expr:
    """Return the error that the `errors` of its arguments cause in `expr`, to first order."""
    sizes = [_SIZE(argument) for argument in expr.args]
    if expr.is_Add:
        return sp.Add(*errors, *sizes)
    if expr.is_Mul:
        terms = (sp.Mul(error, *sizes[:at], *sizes[at + 1 :]) for at, error in enumerate(errors))
        return sp.Add(*terms)
    if expr.is_Pow:
        return errors[0] * sizes[1] * sizes[0] ** (expr.exp - 1)
    if expr.func in (sp.exp, _EXPM1):
        return errors[0] * sp.exp(expr.args[0], evaluate=False)
    if expr.func in (sp.log, _LOG1P):
        return errors[0] / (sizes[0] if expr.func == sp.log else _SIZE(1 + expr.args[0]))
    return sp.Add(*errors)


def _compile_integral_or_sum(
    part: sp.Expr, variables: Sequence[sp.Symbol], scale: float, end: float
) -> Callable[..., float]:
    """Compile an unevaluated integral or sum as a function of the `variables`."""
    found = outermost_operation(part)
    if found is None or len(found.ends) != 2:
        raise NoValue
    own = sp.Dummy(real=True)
    body = found.body.xreplace({found.variable: own})
    low, high = (FloatFunction(limit, variables) for limit in found.ends)
    is_running = found.ends[0] == 0 and found.ends[1].free_symbols and body.free_symbols <= {own}
    if isinstance(part, sp.Integral) and is_running:
        running = RunningIntegral(FloatFunction(body, [own], scale, end), scale, end)
        return lambda *values: running(high(*values))
    inner = FloatFunction(body, [own, *variables], scale, end)
    over = integrate_numerically if isinstance(part, sp.Integral) else _finite_sum
    return lambda *values: over(lambda place: inner(place, *values), low(*values), high(*values))


def _finite_sum(term: Callable[[float], float], first: float, last: float) -> float:
    """Add the terms from `first` to `last`. Raise `NoValue` if these are not close integers."""
    if not (first.is_integer() and last.is_integer() and -1 <= last - first < _MOST_TERMS):
        raise NoValue
    return fsum(term(float(index)) for index in range(int(first), int(last) + 1))
