"""Reducing a fact to the factors whose signs are really in question."""

from collections import defaultdict
from contextlib import suppress
from functools import lru_cache
from itertools import product
from math import prod
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.evaluating.intervals import NoValue
from powerinv_sym.algebra.evaluating.values import SIGNS, sign_at
from powerinv_sym.algebra.facts import ANY_SIGN, Fact, sign_fact
from powerinv_sym.algebra.radicals import polynomial_sign, vanishes
from powerinv_sym.algebra.rearranging import factored, together

Signs = frozenset[int]

_POSITIVE = frozenset({1})
_SCALES = (1000, sp.Rational(1, 1000))


class Factor(NamedTuple):
    """A `base` with its possible `signs`. If it `is_even`, only its size counts, as in a square."""

    base: sp.Expr
    signs: Signs
    is_even: bool

    def effect(self, sign: int) -> int:
        """The factor's sign, where its base has this one."""
        return abs(sign) if self.is_even else sign


class Reduced(NamedTuple):
    """The product of the `factors` has one of these `signs`."""

    factors: tuple[Factor, ...]
    signs: Signs

    @property
    def possible(self) -> Signs:
        """The signs that the product can have."""
        effects = [{factor.effect(sign) for sign in factor.signs} for factor in self.factors]
        return frozenset(prod(choice) for choice in product(*effects))


def reduced(fact: Fact) -> Reduced:
    """The same fact, with every factor of known sign divided out."""
    sign, factors = _factors(fact.gap)
    if sign == 0:
        return Reduced((), ANY_SIGN if 0 in fact.signs else frozenset())
    return Reduced(factors, frozenset(sign * each for each in fact.signs))


def kernels(expr: sp.Expr) -> list[sp.Expr]:
    """The outermost parts that are not rational functions: roots, logarithms and the like."""
    if expr.is_number or expr.is_Symbol:
        return []
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return list(dict.fromkeys(found for part in expr.args for found in kernels(part)))
    return [expr]


def _tidied(expr: sp.Expr) -> sp.Expr:
    """With what stands under each root or logarithm factored, so that squares show."""
    if expr.is_number or expr.is_Symbol or isinstance(expr, sp.Integral | sp.Sum):
        return expr
    arguments = [_tidied(argument) for argument in expr.args]
    if isinstance(expr, sp.log | sp.Abs):
        return sp.expand_log(expr.func(_factored(arguments[0])))
    if expr.is_Pow and not expr.exp.is_Integer:
        base, exponent = arguments
        if base.is_Integer and base > 1 and (power := sp.perfect_power(base)):
            return sp.Pow(power[0], power[1] * exponent)  # So that 4^y shows as the square of 2^y.
        return sp.Pow(_factored(base), together(exponent))
    return expr.func(*arguments)


def _factored(expr: sp.Expr) -> sp.Expr:
    """sympy's `factor` would move constants out of an integral, and cannot take a `CRootOf`."""
    opaque = expr.atoms(sp.Integral, sp.Sum, sp.CRootOf)
    names = {part: sp.Dummy(real=True) for part in opaque}
    return factored(expr.xreplace(names)).xreplace({name: part for part, name in names.items()})


@lru_cache(maxsize=4096)
def _factors(gap: sp.Expr) -> tuple[int, tuple[Factor, ...]]:
    """The sign of all that is known, and the other factors."""
    gap = _tidied(gap)
    has_roots = any(not part.exp.is_Integer for part in gap.atoms(sp.Pow))
    if (has_roots or gap.has(sp.Function)) and vanishes(gap):
        return 0, ()
    sign, unknown = 1, []
    for part in sp.Mul.make_args(_factored(gap)):
        part_sign, factor = _factor(part)
        sign *= part_sign
        if factor:
            unknown.append(factor)
    return sign, tuple(unknown)


def _factor(part: sp.Expr) -> tuple[int, Factor | None]:
    """A sign, and what is left of `part` once that is taken out."""
    base, exponent = part.args if part.is_Pow else (part, sp.S.One)
    is_even = not exponent.is_odd  # A root is not negative, wherever it has a value.
    if isinstance(base, sp.Abs):
        base, is_even = base.args[0], True
    flip = -1 if base.could_extract_minus_sign() else 1
    signs = possible_signs(flip * base)
    if exponent.is_negative:
        signs -= {0}
    factor = Factor(flip * base, signs, is_even)
    effects = {factor.effect(sign) for sign in signs}
    if len(effects) == 1:
        return factor.effect(flip) * effects.pop(), None
    return factor.effect(flip), factor


@lru_cache(maxsize=4096)
def possible_signs(expr: sp.Expr) -> Signs:
    """The signs that `expr` may have, as far as its form shows, wherever it has a value."""
    if expr.is_number:
        return _of_number(expr)
    plain = expr.xreplace({kernel: _stand_in(kernel) for kernel in kernels(expr)})
    if _is_seen_to_change_sign(plain):
        return ANY_SIGN
    for method in (_term_by_term, _by_squares, _by_discriminant):
        if (signs := method(plain)) != ANY_SIGN:
            return signs
    return ANY_SIGN


def _is_seen_to_change_sign(expr: sp.Expr) -> bool:
    """Most do, and a few values show it far sooner than a search for a proof can fail."""
    start = {symbol: sp.S(-1 if symbol.is_nonpositive else 1) for symbol in expr.free_symbols}
    seen = set()
    for symbol, value in start.items():
        for scale in _SCALES if sign_fact(symbol) else (*_SCALES, -1000):
            with suppress(NoValue):
                seen.add(sign_at(expr, start | {symbol: value * scale}, prove_zero=False))
            if {-1, 1} <= seen:
                return True
    return False


def _of_number(number: sp.Expr) -> Signs:
    try:
        sign = sign_at(number, {})
    except NoValue:
        return ANY_SIGN
    return ANY_SIGN if sign is None else frozenset({sign})


def _stand_in(kernel: sp.Expr) -> sp.Symbol:
    if kernel.is_positive:
        return sp.Dummy(positive=True)
    if (kernel.is_Pow and not kernel.exp.is_integer) or isinstance(kernel, sp.Abs):
        is_positive = 0 not in possible_signs(kernel.args[0])
        return sp.Dummy(positive=True) if is_positive else sp.Dummy(nonnegative=True)
    return sp.Dummy(real=True)


def _term_by_term(polynomial: sp.Expr) -> Signs:
    coefficients: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for term in sp.Add.make_args(sp.expand(polynomial)):
        number, monomial = term.as_independent(*polynomial.free_symbols, as_Add=False)
        coefficients[monomial] += number
    terms = [
        frozenset(a * b for a in _of_number(number) for b in _of_monomial(monomial))
        for monomial, number in coefficients.items()
    ]
    every = frozenset().union(*terms)
    if {-1, 1} <= every:
        return ANY_SIGN
    return every if all(0 in term for term in terms) else every - {0}


def _of_monomial(monomial: sp.Expr) -> Signs:
    fact = sign_fact(monomial)
    return fact.signs if fact else ANY_SIGN


def _by_squares(polynomial: sp.Expr) -> Signs:
    if polynomial.atoms(sp.Function, sp.CRootOf):
        return ANY_SIGN
    relation = polynomial_sign(polynomial)
    return frozenset(SIGNS[relation]) if relation else ANY_SIGN


def _by_discriminant(polynomial: sp.Expr) -> Signs:
    """A quadratic with no two real roots has the sign of its first coefficient."""
    if len(polynomial.free_symbols) > 3 or not polynomial.is_polynomial():
        return ANY_SIGN
    for symbol in sorted(polynomial.free_symbols, key=str):
        if sp.degree(polynomial, symbol) != 2:
            continue
        a, b, c = sp.Poly(polynomial, symbol).all_coeffs()
        leading = possible_signs(a)
        discriminant = reduced(Fact.that(b**2 - 4 * a * c, ">="))
        if leading in (_POSITIVE, frozenset({-1})):
            if not discriminant.signs & discriminant.possible:
                return leading
            positive = reduced(Fact.that(b**2 - 4 * a * c, ">"))
            if not positive.signs & positive.possible:
                return leading | {0}
    return ANY_SIGN
