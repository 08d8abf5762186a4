"""Turns a derived sympy expression into a Python function that computes it exactly.

This is the link from the derivation to the solvers. Each expression is compiled once, when it is
first needed.
"""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import cache
from operator import truediv
from typing import Any

import sympy as sp

from powerinv_sym import symbols
from powerinv_sym.algebra.rearranging import split_root
from powerinv_sym.numeric.parameters import PARAMETERS, Parameters, integer_ratios
from powerinv_sym.numeric.surd import Surd

PARAMETER_SYMBOLS = [getattr(symbols, each.symbol) for each in PARAMETERS.values()]
# An exact function of `Parameters`, and of any further ints or fractions.
Formula = Callable[..., Fraction]


def exact_value(expr: sp.Expr, p: Parameters, **values: int | Fraction) -> Fraction:
    """Evaluate a rational expression at the parameters `p`, with other symbols given by name."""
    return _compile_by_names(expr, *values)(p, *values.values())


@cache
def _compile_by_names(expr: sp.Expr, *names: str) -> Formula:
    return compile_rational(expr, *(getattr(symbols, name) for name in names))


def compile_rational(expr: sp.Expr, *variables: sp.Symbol) -> Formula:
    """Compile a rational `expr` to an exact function of `Parameters` and of `variables`.

    Each symbol is split into a numerator and a denominator before lambdify sees it. The code
    then only adds and multiplies integers, so no 1/2 can turn into a float, and one fraction is
    reduced at the end in place of one at every operation.
    """
    inputs = (*PARAMETER_SYMBOLS, *variables)
    parts = {symbol: sp.symbols(f"top{i} bottom{i}") for i, symbol in enumerate(inputs)}
    quotients = {symbol: top / bottom for symbol, (top, bottom) in parts.items()}
    ratio = expr.xreplace(quotients).as_numer_denom()
    arguments = [part for pair in parts.values() for part in pair]
    integers = sp.lambdify(arguments, ratio, modules="math", docstring_limit=0)

    def evaluate(p: Parameters, *values: int | Fraction) -> Fraction:
        given = integer_ratios(p)
        for value in values:
            given += value.as_integer_ratio()
        return Fraction(*integers(*given))

    return evaluate


def compile_surd(expr: sp.Expr, *variables: sp.Symbol) -> Callable[..., Surd]:
    """Compile an expression of the form a + sqrt(q) to a function that returns it exactly."""
    offset, square = (compile_rational(part, *variables) for part in split_root(expr))
    return lambda p, *values: Surd(offset(p, *values), square(p, *values))


@cache
def compile_quotient(expr: sp.Expr, *variables: sp.Symbol) -> Callable[..., Any]:
    """Compile a rational `expr` to a function of `variables`, given as decimals or fractions.

    The function divides only once, at the end, so no 1/2 turns into a float.
    """
    parts = sp.lambdify(variables, sp.together(expr).as_numer_denom(), "math", docstring_limit=0)
    return lambda *values: truediv(*parts(*values))


def to_decimal(value: Fraction | int) -> Decimal:
    """Convert a fraction to a decimal, at the precision of the current context."""
    return Decimal(value.numerator) / value.denominator
