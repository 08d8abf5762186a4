"""Rearrangements that put a result in the shape a reader knows. None changes its value."""

from functools import lru_cache

import sympy as sp

from powerinv_sym.algebra.polynomials import factored

together = lru_cache(maxsize=1024)(sp.together)


def by_powers(expr: sp.Expr, *variables: sp.Symbol) -> sp.Expr:
    """A rational expression as a sum over powers of `variables`, each term factored."""
    numerator, denominator = sp.fraction(factored(expr))
    return sp.Add(
        *(
            factored(coefficient / denominator) * sp.Mul(*map(sp.Pow, variables, powers))
            for powers, coefficient in sp.Poly(numerator, *variables).terms()
        )
    )


def tidy(expr: sp.Expr, *variables: sp.Symbol) -> sp.Expr:
    """A rational expression factored, with each bracket ordered by powers of `variables`."""
    factors = (factor.as_base_exp() for factor in sp.Mul.make_args(factored(expr)))
    return sp.Mul(*(by_powers(base, *variables) ** power for base, power in factors))


@lru_cache(maxsize=256)
def tidy_long(expr: sp.Expr) -> sp.Expr:
    """`expr` with each long polynomial ordered by powers of its first symbol, to fit a line."""
    return expr.replace(
        lambda part: part.is_Add and len(part.args) > 6 and part.is_polynomial(),
        lambda part: sp.collect(part, min(part.free_symbols, key=str), factored),
    )


def compact(expr: sp.Expr) -> sp.Expr:
    """`expr` factored, unless it holds exp: sympy takes exp(2.37) for a power of degree 237."""
    return together(expr) if expr.has(sp.exp) else factored(expr)


def grouped(expr: sp.Expr, variable: sp.Symbol, group: sp.Expr) -> sp.Expr:
    """As `tidy`, but with `variable` appearing only inside `group`, such as k inside k - m."""
    name = sp.Dummy()
    renamed = expr.subs(variable, linear_root(group - name, variable))
    return tidy(renamed, name).xreplace({name: group})


def one_root(radicand: sp.Expr) -> sp.Expr:
    """A square root that sympy will not split into a root for each factor."""
    return sp.Pow(radicand, sp.S.Half, evaluate=False)


def times(*factors: sp.Expr) -> sp.Expr:
    """A product that leaves its factors as they were arranged."""
    return sp.Mul(*(part for f in factors for part in sp.Mul.make_args(f)), evaluate=False)


@lru_cache(maxsize=256)
def linear_root(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The value of `variable` at which `expr`, whose numerator is linear in it, vanishes."""
    slope, intercept = sp.Poly(sp.numer(together(expr)), variable).all_coeffs()
    return factored(-intercept / slope)


def square_at_root(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The square of `variable` where `expr`, which holds only that square, vanishes."""
    square = sp.Dummy(positive=True)
    return linear_root(factored(expr).subs(variable, sp.sqrt(square)), square)


def split_root(expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """(a, q) such that `expr` is a + sqrt(q), for a sum with one positive root term."""
    (root,) = (
        term
        for term in sp.Add.make_args(expr)
        if any(not power.exp.is_Integer for power in term.atoms(sp.Pow))
    )
    return expr - root, root**2


def kernels(expr: sp.Expr) -> list[sp.Expr]:
    """The outermost parts that are not rational functions: roots, logarithms and the like."""
    if expr.is_number or expr.is_Symbol:
        return []
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return list(dict.fromkeys(found for part in expr.args for found in kernels(part)))
    return [expr]
