"""A derived formula in plain floats, with its unevaluated integrals and sums worked out.

This is for comparing formulas at ordinary values, to some eight digits. Unlike a solver's
`FloatFunction` it takes `Max`, `Min` and `Piecewise`, and does not watch for digits that cancel.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import Any

import mpmath
import sympy as sp
from sympy.printing.pycode import PythonCodePrinter

from powerinv_sym.algebra.evaluating.quadrature import integrate_numerically

_FUNCTIONS = {"integral": partial(integrate_numerically, allowed=1e-8), "hyper": mpmath.fp.hyper}


class _IntegralPrinter(PythonCodePrinter):
    """A code printer that writes integrals and hypergeometric functions as numerical calls."""

    def _print_Integral(self, expr: sp.Integral) -> str:
        code = self._print(expr.function)
        for limit in expr.limits:
            variable, low, high = map(self._print, limit)
            code = f"integral(lambda {variable}: {code}, {low}, {high})"
        return code

    def _print_hyper(self, expr: sp.hyper) -> str:
        above, below, argument = map(self._print, expr.args)
        return f"hyper({above}, {below}, {argument})"


@lru_cache(maxsize=64)
def compile_in_floats(expr: sp.Basic, symbols: tuple[sp.Symbol, ...]) -> Callable[..., Any]:
    """Compile a formula as a function of the `symbols` in floats. A `Tuple` gives a tuple."""
    printer = _IntegralPrinter({"fully_qualified_modules": False, "order": "none"})
    return sp.lambdify(symbols, expr, [_FUNCTIONS, "math"], printer=printer, docstring_limit=0)


def as_number(value: sp.Expr) -> float:
    """Convert a sympy number to a float, or to an int if it is one, since it may limit a sum."""
    return int(value) if value.is_Integer else float(value)


def value_at(expr: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> float:
    """Evaluate a formula as a float, where its symbols have these `values`.

    >>> y, z = sp.symbols("y z")
    >>> round(value_at(sp.Integral(sp.Max(y, 1), (y, 0, z)), {z: sp.Integer(3)}), 7)
    5.0
    """
    return float(compile_in_floats(expr, tuple(values))(*map(as_number, values.values())))
