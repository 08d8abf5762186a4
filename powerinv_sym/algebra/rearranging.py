"""Rearrangements that put a result in the shape a reader knows. None changes its value."""

from functools import lru_cache

import sympy as sp

from powerinv_sym.algebra.polynomials import factored

together = lru_cache(maxsize=1024)(sp.together)


def collect_powers(expr: sp.Expr, *variables: sp.Symbol) -> sp.Expr:
    """Write a rational expression as a sum over powers of `variables`, each term factored."""
    numerator, denominator = sp.fraction(factored(expr))
    return sp.Add(
        *(
            factored(coefficient / denominator) * sp.Mul(*map(sp.Pow, variables, powers))
            for powers, coefficient in sp.Poly(numerator, *variables).terms()
        )
    )


def factor_and_collect(expr: sp.Expr, *variables: sp.Symbol) -> sp.Expr:
    """Factor a rational expression, and collect each factor by powers of `variables`."""
    factors = (factor.as_base_exp() for factor in sp.Mul.make_args(factored(expr)))
    return sp.Mul(*(collect_powers(base, *variables) ** power for base, power in factors))


@lru_cache(maxsize=256)
def collect_long_polynomials(expr: sp.Expr) -> sp.Expr:
    """Collect each long polynomial in `expr` by powers of its first symbol, to fit a line."""
    return expr.replace(
        lambda part: part.is_Add and len(part.args) > 6 and part.is_polynomial(),
        lambda part: sp.collect(part, min(part.free_symbols, key=str), factored),
    )


def factor_unless_exp(expr: sp.Expr) -> sp.Expr:
    """Factor `expr`, or only put it over one denominator if it holds exp.

    sympy would take exp(2.37) for a power of degree 237.
    """
    return together(expr) if expr.has(sp.exp) else factored(expr)


def factor_in_group(expr: sp.Expr, variable: sp.Symbol, group: sp.Expr) -> sp.Expr:
    """Factor `expr` with `variable` appearing only inside `group`, such as k inside k - m."""
    name = sp.Dummy()
    renamed = expr.subs(variable, linear_root(group - name, variable))
    return factor_and_collect(renamed, name).xreplace({name: group})


def unsplit_sqrt(radicand: sp.Expr) -> sp.Expr:
    """Build a square root that sympy will not split into a root for each factor."""
    return sp.Pow(radicand, sp.S.Half, evaluate=False)


def unevaluated_product(*factors: sp.Expr) -> sp.Expr:
    """Multiply the factors, and leave each as it was arranged."""
    return sp.Mul(*(part for f in factors for part in sp.Mul.make_args(f)), evaluate=False)


@lru_cache(maxsize=256)
def linear_root(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """Solve expr = 0 for `variable`, in which the numerator of `expr` must be linear."""
    slope, intercept = sp.Poly(sp.numer(together(expr)), variable).all_coeffs()
    return factored(-intercept / slope)


def solve_for_square(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """Solve expr = 0 for the square of `variable`, which must occur only as that square."""
    square = sp.Dummy(positive=True)
    return linear_root(factored(expr).subs(variable, sp.sqrt(square)), square)


def split_root(expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Write `expr` as a + sqrt(q), and return (a, q). It must have one positive root term."""
    (root,) = (
        term
        for term in sp.Add.make_args(expr)
        if any(not power.exp.is_Integer for power in term.atoms(sp.Pow))
    )
    return expr - root, root**2


def nonrational_parts(expr: sp.Expr) -> list[sp.Expr]:
    """List the outermost parts of `expr` that are not rational, such as roots and logarithms."""
    if expr.is_number or expr.is_Symbol:
        return []
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return list(dict.fromkeys(found for part in expr.args for found in nonrational_parts(part)))
    return [expr]
