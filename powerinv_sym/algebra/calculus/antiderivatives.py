"""Antiderivatives and closed forms of sums. None is believed until it has been checked."""

from functools import lru_cache

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import differentiate
from powerinv_sym.algebra.effort import try_sympy
from powerinv_sym.algebra.facts import value_requirements
from powerinv_sym.algebra.radicals import is_identically_zero

_ELEMENTARY = (
    sp.Symbol,
    sp.Rational,
    sp.NumberSymbol,
    sp.Add,
    sp.Mul,
    sp.Pow,
    sp.exp,
    sp.log,
    sp.atan,
    sp.Abs,
)


def is_elementary(expr: sp.Expr) -> bool:
    """Whether `expr` has only arithmetic, powers, logarithms, arctangents and absolute values."""
    return all(isinstance(part, _ELEMENTARY) for part in sp.preorder_traversal(expr))


def derivative(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """Differentiate `expr`, taking the derivative of |x| to be x/|x|."""
    bars = {bar: sp.Dummy(positive=True) for bar in _outermost_abs(expr, variable)}
    plain = expr.xreplace(bars)
    result = differentiate(plain, variable)
    for bar, name in bars.items():
        (inside,) = bar.args
        result += plain.diff(name) * name / inside * derivative(inside, variable)
    return result.xreplace({name: bar for bar, name in bars.items()})


def _outermost_abs(expr: sp.Expr, variable: sp.Symbol) -> list[sp.Expr]:
    """List the outermost absolute values in `expr` that depend on the variable."""
    if variable not in expr.free_symbols or isinstance(expr, sp.Integral | sp.Sum):
        return []
    if isinstance(expr, sp.Abs):
        return [expr]
    return list(dict.fromkeys(bar for part in expr.args for bar in _outermost_abs(part, variable)))


@lru_cache(maxsize=512)
def antiderivative(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """Find an elementary antiderivative whose derivative is proved to be `expr`, or return None."""
    if not expr.has(variable):
        return expr * variable
    constant, rest = expr.as_independent(variable, as_Add=False)
    if isinstance(rest, sp.Derivative) and rest.variables == (variable,):
        return constant * rest.expr
    if rest.has(AppliedUndef):
        return None
    if rest.is_Add:
        parts = [antiderivative(term, variable) for term in rest.args]
        return None if None in parts else constant * sp.Add(*parts)
    found = _integrate_by_substitution(rest, variable)
    if found is None or not is_elementary(found):
        return None
    # The integral of 1/x is log|x|. No bars are needed if the integrand has log x already.
    found = found.replace(sp.log, lambda x: sp.log(x if rest.has(sp.log(x)) else sp.Abs(x)))
    return constant * found if is_identically_zero(derivative(found, variable) - rest) else None


def _linear_base(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """Find the first linear function of `variable` under a root or a symbolic power."""
    for base, exponent in value_requirements(expr):
        slope = base.diff(variable)
        is_linear = slope != 0 and not slope.has(variable)
        if is_linear and exponent is not None and not exponent.is_integer:
            return base
    return None


def _integrate_by_substitution(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """Integrate term by term, after a linear substitution such as u = t - (i - 1) tau.

    That makes most of the course's integrands sums of powers.
    """
    line = _linear_base(expr, variable)
    if line is None and not expr.is_polynomial(variable):
        return _integrate_with_sympy(expr, variable)
    line = variable if line is None else line
    name, slope = sp.Dummy(positive=True), line.diff(variable)
    in_name = expr.xreplace({line: name}).subs(variable, (name - line.subs(variable, 0)) / slope)
    total = sp.S.Zero
    for term in sp.Add.make_args(sp.expand(in_name, power_exp=False)):
        constant, rest = term.as_independent(name, as_Add=False)
        found = _integrate_term(sp.powsimp(rest), name)
        if found is None or not is_elementary(found):
            return None
        total += constant * found / slope
    return total.xreplace({name: line})


def _integrate_with_sympy(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    # By Liouville's theorem, exp(p) has no elementary antiderivative if the polynomial p has a
    # degree above 1. sympy takes up to a second to say so, and a rate of deterioration leads here.
    if isinstance(expr, sp.exp) and expr.exp.is_polynomial(variable):
        exponent = sp.Poly(expr.exp, variable)
        if exponent.degree() > 1 and exponent.LC().is_nonzero:
            return None
    return try_sympy(lambda: sp.integrate(expr, variable, conds="none", meijerg=False))


def _integrate_term(term: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """Integrate a power of the variable by the power rule, and any other term by sympy."""
    base, exponent = (variable, sp.S.Zero) if term == 1 else term.as_base_exp()
    if base != variable or exponent.has(variable):
        return _integrate_with_sympy(term, variable)
    raised = sp.factor(exponent + 1)
    return sp.log(variable) if raised == 0 else variable**raised / raised


@lru_cache(maxsize=512)
def partial_sum(term: sp.Expr, index: sp.Symbol, first: sp.Expr) -> sp.Expr | None:
    """Find the sum of `term` from `first` to `index`, proved by induction, or return None."""
    if term.is_polynomial(index):
        total = _polynomial_sum(term, index)
    else:
        total = _sum_with_sympy(term, index, first)
    if total is None or not is_elementary(total):
        return None
    if not is_identically_zero(total - total.subs(index, index - 1) - term):
        return None
    total += term.subs(index, first) - total.subs(index, first)
    return None if total.has(sp.nan, sp.zoo) else total


def _polynomial_sum(term: sp.Expr, index: sp.Symbol) -> sp.Expr:
    """Sum a polynomial from 1 to `index`, by Faulhaber's formula."""
    # Summed apart from the coefficients, which sympy would spend most of its time simplifying.
    powers = sp.collect(sp.expand(term, power_exp=False, power_base=False), index, evaluate=False)
    total = sp.S.Zero
    for power, factor in powers.items():
        degree = sp.degree(power, index) + 1
        total += factor * ((sp.bernoulli(degree, index + 1) - sp.bernoulli(degree, 1)) / degree)
    return total


def _sum_with_sympy(term: sp.Expr, index: sp.Symbol, first: sp.Expr) -> sp.Expr | None:
    def summed() -> sp.Expr:
        each, last = sp.Dummy(integer=True), sp.Dummy(integer=True, positive=True)
        total = sp.summation(sp.expand(term).subs(index, each), (each, first, last))
        # A geometric sum comes in cases, and the last is for a ratio that is not 1.
        return total.replace(sp.Piecewise, lambda *cases: cases[-1][0]).subs(last, index)

    return try_sympy(summed)
