"""LaTeX with the signs where a person would put them: m - k, and not -k + m."""

from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter


def _is_difference(factor: sp.Expr) -> bool:
    """Whether the factor is a - b: a sum of two terms, of which just one has a minus."""
    if not factor.is_Add or len(factor.args) != 2:
        return False
    first, second = (term.could_extract_minus_sign() for term in factor.args)
    return bool(first != second)


def _move_minus_inside(term: sp.Expr) -> sp.Expr:
    """Rewrite -a (b - c) as a (c - b). Any other term stays as it is."""
    if not term.is_Mul or not term.could_extract_minus_sign():
        return term
    factors = list(sp.Mul.make_args(-term))
    for place, factor in enumerate(factors):
        if _is_difference(factor):
            factors[place] = -factor
            return sp.Mul(*factors)
    return term


class _PositiveFirstPrinter(LatexPrinter):
    """A LaTeX printer that opens each sum with a term that has no minus, if there is one."""

    def _as_ordered_terms(self, expr: sp.Expr, order: Any = None) -> list[sp.Expr]:
        terms = list(super()._as_ordered_terms(expr, order))
        for place, term in enumerate(terms):
            if not term.could_extract_minus_sign():
                return [term, *terms[:place], *terms[place + 1 :]]
        return terms

    def _print_Mul(self, expr: sp.Expr) -> str:
        moved = _move_minus_inside(expr)
        return str(super()._print_Mul(expr) if moved == expr else self._print(moved))


def latex(formula: Any) -> str:
    """Write a formula as `sympy.latex` does, with no more leading minus signs than it needs."""
    if not isinstance(formula, sp.Basic):  # A reader's own text is shown as it was written.
        return str(sp.latex(formula))
    return str(_PositiveFirstPrinter().doprint(formula))
