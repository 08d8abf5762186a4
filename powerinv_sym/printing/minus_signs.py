"""LaTeX with the signs where a person would put them: m - k, and not -k + m."""

from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter


def _is_difference(factor: sp.Expr) -> bool:
    if not factor.is_Add or len(factor.args) != 2:
        return False
    first, second = (term.could_extract_minus_sign() for term in factor.args)
    return bool(first != second)


def _sign_moved_inside(term: sp.Expr) -> sp.Expr:
    """-a (b - c) as a (c - b). Any other term stays as it is."""
    if not term.is_Mul or not term.could_extract_minus_sign():
        return term
    factors = list(sp.Mul.make_args(-term))
    for place, factor in enumerate(factors):
        if _is_difference(factor):
            factors[place] = -factor
            return sp.Mul(*factors)
    return term


class _PositiveFirst(LatexPrinter):
    def _as_ordered_terms(self, expr: sp.Expr, order: Any = None) -> list[sp.Expr]:
        terms = list(super()._as_ordered_terms(expr, order))
        for place, term in enumerate(terms):
            if not term.could_extract_minus_sign():
                return [term, *terms[:place], *terms[place + 1 :]]
        return terms

    def _print_Mul(self, expr: sp.Expr) -> str:
        moved = _sign_moved_inside(expr)
        return str(super()._print_Mul(expr) if moved == expr else self._print(moved))


def latex(formula: Any) -> str:
    """As `sympy.latex`, with no more leading minus signs than the formula needs."""
    if not isinstance(formula, sp.Basic):  # A reader's own text is shown as it was written.
        return str(sp.latex(formula))
    return str(_PositiveFirst().doprint(formula))
