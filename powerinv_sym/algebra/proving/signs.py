"""Reducing a fact to the factors whose signs are really in question.

This is the sign table of school algebra. The gap is factored, and a factor's sign is known if its
terms all have one sign, if it is a sum of squares, or if it is a quadratic with no two real roots.
"""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from itertools import product
from math import prod
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.evaluating.intervals import NoValue
from powerinv_sym.algebra.pieces import SIGNS
from powerinv_sym.algebra.evaluating.values import sign_at, sign_by_intervals
from powerinv_sym.algebra.facts import ANY_SIGN, Fact, Need, sign_fact
from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.proving.points import stretched_points
from powerinv_sym.algebra.radicals import polynomial_sign, vanishes
from powerinv_sym.algebra.rearranging import kernels, together
from powerinv_sym.algebra.size_limits import expanded_degree, expanded_terms

Signs = frozenset[int]

# What sympy's polynomials raise at a formula that they cannot take.
BEYOND_SYMPY = (sp.polys.polyerrors.BasePolynomialError, ArithmeticError, NotImplementedError)
_HIGHEST_DEGREE = 1_000
_MOST_TERMS = 100_000
_HIGHEST_TO_FACTOR = 40  # In several symbols.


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

    @property
    def is_evident(self) -> bool:
        """Whether the fact holds whatever signs its factors have."""
        return self.possible <= self.signs


def reduced(fact: Fact) -> Reduced:
    """The same fact, with every factor of known sign divided out."""
    sign, factors = _factors(fact.gap)
    if sign == 0:
        return Reduced((), ANY_SIGN if 0 in fact.signs else frozenset())
    return Reduced(factors, frozenset(sign * each for each in fact.signs))


def is_too_long(gap: sp.Expr) -> bool:
    """Whether multiplying it out would take more time and memory than a reader can spare."""
    return expanded_terms(gap) > _MOST_TERMS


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
        power = sp.Pow(_factored(base), together(exponent))
        return power if exponent.is_number else sp.expand_power_base(power, deep=False)
    return expr.func(*arguments)


def _squared_apart(gap: sp.Expr) -> sp.Expr:
    """a^2 - b^2 for a - b, if neither is negative and that leaves no root. It has the same sign."""
    if not (gap.is_Add and len(gap.args) == 2 and kernels(gap)):
        return gap
    b, a = sorted(gap.args, key=lambda term: bool(term.is_nonnegative))
    squares = a**2 - b**2
    return squares if a.is_nonnegative and b.is_nonpositive and not kernels(squares) else gap


def _factored(expr: sp.Expr) -> sp.Expr:
    """sympy's `factor` would move constants out of an integral, and cannot take a `CRootOf`.

    It would also take exp(1000000) for a polynomial in e, and store every coefficient.
    """
    opaque = expr.atoms(sp.Integral, sp.Sum, sp.CRootOf)
    opaque |= {power for power in expr.atoms(sp.exp, sp.Pow) if _is_high(power.exp)}
    names = {part: sp.Dummy(real=True) for part in opaque}
    plain = expr.xreplace(names)
    is_hopeless = len(plain.free_symbols) > 1 and expanded_degree(plain) > _HIGHEST_TO_FACTOR
    plain = together(plain) if is_hopeless else factored(plain)
    return plain.xreplace({name: part for part, name in names.items()})


def _is_high(exponent: sp.Expr) -> bool:
    return any(abs(number.p) > _HIGHEST_DEGREE for number in exponent.atoms(sp.Rational))


@lru_cache(maxsize=4096)
def _factors(gap: sp.Expr) -> tuple[int, tuple[Factor, ...]]:
    """The sign of all that is known, and the other factors."""
    if is_too_long(gap):
        return 1, (Factor(gap, ANY_SIGN, is_even=False),)
    gap = _squared_apart(_tidied(gap))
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
    seen = set()
    for point in stretched_points(expr.free_symbols):
        with suppress(NoValue):
            seen.add(sign_by_intervals(expr, point))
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
    """A sum whose terms all have one sign has that sign."""
    coefficients: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for term in sp.Add.make_args(sp.expand(polynomial)):
        number, monomial = term.as_independent(*polynomial.free_symbols, as_Add=False)
        coefficients[monomial] += number
    terms = []
    for monomial, number in coefficients.items():
        declared = sign_fact(monomial)
        signs = declared.signs if declared else ANY_SIGN
        terms.append(frozenset(a * b for a in _of_number(number) for b in signs))
    every = frozenset().union(*terms)
    if {-1, 1} <= every:
        return ANY_SIGN
    return every if all(0 in term for term in terms) else every - {0}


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
        if leading in ({1}, {-1}):
            if not discriminant.signs & discriminant.possible:
                return leading
            positive = reduced(Fact.that(b**2 - 4 * a * c, ">"))
            if not positive.signs & positive.possible:
                return leading | {0}
    return ANY_SIGN


def open_facts(needs: Iterable[Need]) -> list[Fact]:
    """The facts of these needs that are not evident, the innermost first."""
    facts = dict.fromkeys(fact for need in needs for fact in need.facts_by_factor())
    return [fact for fact in facts if not reduced(fact).is_evident]
