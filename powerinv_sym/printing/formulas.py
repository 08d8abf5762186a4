"""The one printer of formulas, as LaTeX or as plain text. It changes only how a formula looks."""

import re
from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.printer import Printer
from sympy.printing.str import StrPrinter

from powerinv_sym.printing.arranging import (
    WrittenFactor,
    WrittenProduct,
    arrange_product,
    arrange_sum,
    is_unevaluated,
)

_OPERATORS = (sp.Integral, sp.Sum, sp.Derivative, sp.Piecewise)


def latex(formula: Any) -> str:
    r"""Write a formula as LaTeX. What a reader typed as text is shown as they typed it.

    >>> A, r, h, rho = sp.symbols("A r h rho", positive=True)
    >>> print(latex(sp.sqrt(2 * A * r / h)))
    \sqrt{\frac{2 A r}{h}}
    >>> print(latex(-A / (rho - 1)))
    \frac{A}{1 - \rho}
    """
    if isinstance(formula, WrittenProduct):
        return _Latex().write_signed(formula)
    return str(_Latex().doprint(formula))


def latex_in_line(formula: sp.Expr) -> str:
    """Write a formula as LaTeX with a slash for each fraction, for an exponent or a sentence."""
    return str(_LatexInLine().doprint(formula))


def plain_formula(formula: Any) -> str:
    """Write a formula on one line, as `check` would read it.

    >>> A, r, h = sp.symbols("A r h", positive=True)
    >>> plain_formula(sp.sqrt(2 * A * r / h))
    'sqrt(2*A*r/h)'
    """
    if isinstance(formula, sp.Equality):
        return f"{plain_formula(formula.lhs)} = {plain_formula(formula.rhs)}"
    if isinstance(formula, sp.Tuple):
        return ", ".join(map(plain_formula, formula))
    if isinstance(formula, sp.Equivalent):
        return " if and only if ".join(map(plain_formula, formula.args))
    return str(_Plain().doprint(formula) if isinstance(formula, sp.Basic) else formula)


class _Arranged(Printer):
    """A mixin that prints sums and products as they are arranged, and leaves the rest to sympy."""

    minus: str
    sympys_own: type[Printer]

    def write_fraction(self, above: Sequence[WrittenFactor], below: Sequence[WrittenFactor]) -> str:
        """Write some factors over some others, of which there may be none."""
        raise NotImplementedError

    def write_unsigned(self, product: WrittenProduct) -> str:
        above = [each for each in product.factors if not each.is_below]
        return self.write_fraction(above, [f.inverse() for f in product.factors if f.is_below])

    def write_signed(self, product: WrittenProduct) -> str:
        return (self.minus if product.is_negative else "") + self.write_unsigned(product)

    def write_base(self, base: sp.Expr) -> str:
        """Write a factor's base. sympy writes an integral or a sum, or it would recur for ever."""
        if isinstance(base, sp.Integral):
            return str(super()._print_Integral(base))
        if isinstance(base, sp.Sum):
            return str(super()._print_Sum(base))
        return str(self._print(base))

    def _print_Add(self, expr: sp.Expr, order: Any = None) -> str:
        # A series keeps its order, and what was left unevaluated keeps its form.
        if not expr.is_commutative or expr.getO() or any(map(is_unevaluated, expr.args)):
            return str(super()._print_Add(expr, order))
        first, *others = arrange_sum(self._as_ordered_terms(expr, order))
        signed = (
            f"{'-' if term.is_negative else '+'} {self.write_unsigned(term)}" for term in others
        )
        return " ".join([self.write_signed(first), *signed])

    def _print_Mul(self, expr: sp.Expr) -> str:
        if is_unevaluated(expr) or not expr.is_commutative:
            return str(self.sympys_own().doprint(expr))
        return self._print_as_product(expr)

    def _print_as_product(self, expr: sp.Expr) -> str:
        return self.write_signed(arrange_product(expr))

    _print_Pow = _print_Mul
    _print_exp = _print_Integral = _print_Sum = _print_as_product


class _Plain(_Arranged, StrPrinter):
    """Prints a formula as Python source."""

    minus, sympys_own = "-", StrPrinter

    def write_fraction(self, above: Sequence[WrittenFactor], below: Sequence[WrittenFactor]) -> str:
        top, bottom = ("*".join(map(self._write_factor, side)) for side in (above, below))
        if not below:
            return top or "1"
        return f"{top or 1}/({bottom})" if len(below) > 1 else f"{top or 1}/{bottom}"

    def _write_factor(self, factor: WrittenFactor) -> str:
        base, exponent = factor
        if exponent == 1:
            written = self.write_base(base)
            return f"({written})" if base.is_Add or base.is_Mul else written
        if base is sp.E:
            return f"exp({self._print(exponent)})"
        if exponent == sp.S.Half:
            return f"sqrt({self._print(base)})"
        return "**".join(self.parenthesize(each, PRECEDENCE["Pow"]) for each in factor)


class _Latex(_Arranged, LatexPrinter):
    """Prints a formula as LaTeX. What is tall stands after a fraction, and not on top of it."""

    minus, sympys_own = "- ", LatexPrinter

    def write_base(self, base: sp.Expr) -> str:
        return super().write_base(base).replace(r"\int\limits", r"\int")

    def write_fraction(self, above: Sequence[WrittenFactor], below: Sequence[WrittenFactor]) -> str:
        if not below:
            return self._write_factors(above)
        tall, low = sp.sift(above, lambda factor: _is_tall(factor.base), binary=True)
        if any(_is_tall(factor.base) for factor in below):
            tall, low = [], above
        top, bottom = (self._write_factors(side, is_alone=True) for side in (low, below))
        fraction = rf"\frac{{{top}}}{{{bottom}}}"
        return f"{fraction} {self._write_factors(tall)}" if tall else fraction

    def _write_factors(self, factors: Sequence[WrittenFactor], is_alone: bool = False) -> str:
        """Write factors side by side. A sum that `is_alone` on a fraction needs no brackets."""
        if is_alone and len(factors) == 1 and factors[0].exponent == 1:
            return self.write_base(factors[0].base)
        # A sum or a derivative would seem to take in whatever followed it.
        ordered = sorted(factors, key=lambda factor: isinstance(factor.base, _OPERATORS))
        parts: list[str] = []
        for place, factor in enumerate(ordered, 1):
            written = self._write_factor(factor, is_last=place == len(ordered))
            parts.append(rf"\cdot {written}" if parts and written[0].isdigit() else written)
        return " ".join(parts) or "1"

    def _write_factor(self, factor: WrittenFactor, is_last: bool) -> str:
        base, exponent = factor
        if exponent == 1:
            is_open = base.is_Mul or (isinstance(base, sp.Derivative) and not is_last)
            needs_brackets = is_open or self._needs_mul_brackets(base, last=is_last)
            return _bracketed(self.write_base(base), needs_brackets)
        if exponent.is_Rational and exponent.p == 1 and base is not sp.E:
            index = "" if exponent.q == 2 else f"[{exponent.q}]"
            return rf"\sqrt{index}{{{self._print(base)}}}"
        raised = latex_in_line(exponent)
        if base.is_Function and not isinstance(base, sp.exp | sp.Piecewise):
            return str(self._print(base, exp=raised))  # sympy knows where each one takes a power.
        written = self._print(base)
        is_simple = base.is_Atom and not re.search(r"[-/^]|\\frac", written)
        return f"{_bracketed(written, not is_simple)}^{{{raised}}}"

    def parenthesize(self, item: Any, level: int, *settings: Any, **options: Any) -> str:
        """Bracket a part as sympy does, but not a product whose minus signs have cancelled."""
        if level == PRECEDENCE["Mul"] and item.is_Mul and not arrange_product(item).is_negative:
            return str(self._print(item))
        return str(super().parenthesize(item, level, *settings, **options))

    def _print_Heaviside(self, expr: sp.Heaviside, exp: str | None = None) -> str:
        """Write the step function's name out, since theta is a rate of deterioration."""
        written = rf"\operatorname{{Heaviside}}\left({self._print(expr.args[0])}\right)"
        return str(self._do_exponent(written, exp))

    def _print_Piecewise(self, expr: sp.Piecewise) -> str:
        """Write each case at full size."""
        rows = []
        for formula, condition in expr.args:
            where = (
                r"\text{otherwise}"
                if condition is sp.true
                else rf"\text{{if }} {self._print(condition)}"
            )
            rows.append(rf"\displaystyle {self._print(formula)} & {where}")
        return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"

    def _print_Subs(self, expr: sp.Subs) -> str:
        """Write an unknown function's derivative at a point with a prime."""
        slope, (variable, *_), (point, *others) = expr.args
        function = slope.expr if isinstance(slope, sp.Derivative) else slope
        is_of_function = isinstance(function, AppliedUndef) and function.args == (variable,)
        if others or not is_of_function or slope != function.diff(variable):
            return str(super()._print_Subs(expr))
        return rf"{self._print(sp.Symbol(function.name))}'{{\left({self._print(point)} \right)}}"


class _LatexInLine(_Latex):
    """Prints a formula as LaTeX, with a slash for each fraction."""

    def write_fraction(self, above: Sequence[WrittenFactor], below: Sequence[WrittenFactor]) -> str:
        top = self._write_factors(above)
        return f"{top}/{_bracketed(self._write_factors(below), len(below) > 1)}" if below else top

    def _print_Rational(self, expr: sp.Rational) -> str:
        return str(expr)


def _bracketed(written: str, needs_brackets: bool) -> str:
    return rf"\left({written}\right)" if needs_brackets else written


def _is_tall(formula: sp.Expr) -> bool:
    """Tell whether a formula has a fraction, an integral or the like, outside any exponent."""
    if isinstance(formula, _OPERATORS) or (formula.is_Rational and not formula.is_Integer):
        return True
    if formula.is_Pow:
        return WrittenFactor(*formula.args).is_below or _is_tall(formula.base)
    return not isinstance(formula, sp.exp) and any(map(_is_tall, formula.args))
