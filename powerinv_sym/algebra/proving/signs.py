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
from powerinv_sym.algebra.evaluating.values import sign_at, sign_by_intervals
from powerinv_sym.algebra.facts import ANY_SIGN, Fact, ValueRequirement, declared_sign
from powerinv_sym.algebra.pieces import SIGNS
from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.proving.points import stretched_points
from powerinv_sym.algebra.radicals import is_identically_zero, polynomial_sign
from powerinv_sym.algebra.rearranging import nonrational_parts, together
from powerinv_sym.algebra.size_limits import expanded_degree, expanded_terms

Signs = frozenset[int]

# What sympy's polynomials raise at a formula that they cannot take.
BEYOND_SYMPY = (sp.polys.polyerrors.BasePolynomialError, ArithmeticError, NotImplementedError)
_HIGHEST_DEGREE = 1_000
_MOST_TERMS = 100_000
_HIGHEST_TO_FACTOR = 40  # In several symbols.


class Factor(NamedTuple):
    """A factor's `base` and its possible `signs`. If it `is_even`, it acts like a square."""

    base: sp.Expr
    signs: Signs
    is_even: bool

    def sign_given(self, sign: int) -> int:
        """Return the sign of the factor where its base has this sign."""
        return abs(sign) if self.is_even else sign


class FactoredFact(NamedTuple):
    """The fact that the product of the `factors` has one of these `signs`."""

    factors: tuple[Factor, ...]
    signs: Signs

    @property
    def possible_signs(self) -> Signs:
        """The signs that the product can have."""
        effects = [{factor.sign_given(sign) for sign in factor.signs} for factor in self.factors]
        return frozenset(prod(choice) for choice in product(*effects))

    @property
    def is_evident(self) -> bool:
        """Whether the fact holds whatever signs its factors have."""
        return self.possible_signs <= self.signs


def factor_fact(fact: Fact) -> FactoredFact:
    """Factor the gap of a fact, and divide out every factor of known sign."""
    sign, factors = _known_sign_and_open_factors(fact.gap)
    if sign == 0:
        return FactoredFact((), ANY_SIGN if 0 in fact.signs else frozenset())
    return FactoredFact(factors, frozenset(sign * each for each in fact.signs))


def is_too_long(gap: sp.Expr) -> bool:
    """Whether multiplying `gap` out would take too much time and memory."""
    return expanded_terms(gap) > _MOST_TERMS


def _factor_inside_functions(expr: sp.Expr) -> sp.Expr:
    """Factor the argument of each root, logarithm and absolute value, so that squares show."""
    if expr.is_number or expr.is_Symbol or isinstance(expr, sp.Integral | sp.Sum):
        return expr
    arguments = [_factor_inside_functions(argument) for argument in expr.args]
    if isinstance(expr, sp.log | sp.Abs):
        return sp.expand_log(expr.func(_factor_with_opaque_parts(arguments[0])))
    if expr.is_Pow and not expr.exp.is_Integer:
        base, exponent = arguments
        if base.is_Integer and base > 1 and (power := sp.perfect_power(base)):
            return sp.Pow(power[0], power[1] * exponent)  # So that 4^y shows as the square of 2^y.
        power = sp.Pow(_factor_with_opaque_parts(base), together(exponent))
        return power if exponent.is_number else sp.expand_power_base(power, deep=False)
    return expr.func(*arguments)


def _square_both_terms(gap: sp.Expr) -> sp.Expr:
    """Replace a - b by a^2 - b^2, if neither is negative and no root is left. The sign is kept."""
    if not (gap.is_Add and len(gap.args) == 2 and nonrational_parts(gap)):
        return gap
    b, a = sorted(gap.args, key=lambda term: bool(term.is_nonnegative))
    squares = a**2 - b**2
    is_difference = a.is_nonnegative and b.is_nonpositive
    return squares if is_difference and not nonrational_parts(squares) else gap


def _factor_with_opaque_parts(expr: sp.Expr) -> sp.Expr:
    """Factor `expr`, treating integrals, sums, `CRootOf` and very high powers as symbols.

    sympy's `factor` would move constants out of an integral, and cannot take a `CRootOf`.

    It would also take exp(1000000) for a polynomial in e, and store every coefficient.
    """
    opaque = expr.atoms(sp.Integral, sp.Sum, sp.CRootOf)
    opaque |= {power for power in expr.atoms(sp.exp, sp.Pow) if _is_high_exponent(power.exp)}
    names = {part: sp.Dummy(real=True) for part in opaque}
    plain = expr.xreplace(names)
    is_hopeless = len(plain.free_symbols) > 1 and expanded_degree(plain) > _HIGHEST_TO_FACTOR
    plain = together(plain) if is_hopeless else factored(plain)
    return plain.xreplace({name: part for part, name in names.items()})


def _is_high_exponent(exponent: sp.Expr) -> bool:
    return any(abs(number.p) > _HIGHEST_DEGREE for number in exponent.atoms(sp.Rational))


@lru_cache(maxsize=4096)
def _known_sign_and_open_factors(gap: sp.Expr) -> tuple[int, tuple[Factor, ...]]:
    """Factor the gap. Return the product of the known signs, and the factors of unknown sign."""
    if is_too_long(gap):
        return 1, (Factor(gap, ANY_SIGN, is_even=False),)
    gap = _square_both_terms(_factor_inside_functions(gap))
    has_roots = any(not part.exp.is_Integer for part in gap.atoms(sp.Pow))
    if (has_roots or gap.has(sp.Function)) and is_identically_zero(gap):
        return 0, ()
    sign, unknown = 1, []
    for part in sp.Mul.make_args(_factor_with_opaque_parts(gap)):
        part_sign, factor = _take_out_known_sign(part)
        sign *= part_sign
        if factor:
            unknown.append(factor)
    return sign, tuple(unknown)


def _take_out_known_sign(part: sp.Expr) -> tuple[int, Factor | None]:
    """Split one factor into a known sign, and what is left of unknown sign, if anything."""
    base, exponent = part.args if part.is_Pow else (part, sp.S.One)
    is_even = not exponent.is_odd  # A root is not negative, wherever it has a value.
    if isinstance(base, sp.Abs):
        base, is_even = base.args[0], True
    flip = -1 if base.could_extract_minus_sign() else 1
    signs = possible_signs(flip * base)
    if exponent.is_negative:
        signs -= {0}
    factor = Factor(flip * base, signs, is_even)
    effects = {factor.sign_given(sign) for sign in signs}
    if len(effects) == 1:
        return factor.sign_given(flip) * effects.pop(), None
    return factor.sign_given(flip), factor


@lru_cache(maxsize=4096)
def possible_signs(expr: sp.Expr) -> Signs:
    """Find the signs that `expr` may have wherever it has a value, as far as its form shows."""
    if expr.is_number:
        return _signs_of_number(expr)
    plain = expr.xreplace({part: _symbol_with_same_sign(part) for part in nonrational_parts(expr)})
    if _is_seen_to_change_sign(plain):
        return ANY_SIGN
    for method in (_signs_from_terms, _signs_from_squares, _signs_from_discriminant):
        if (signs := method(plain)) != ANY_SIGN:
            return signs
    return ANY_SIGN


def _is_seen_to_change_sign(expr: sp.Expr) -> bool:
    """Whether `expr` takes both signs at a few extreme points, so that no proof need be tried."""
    seen = set()
    for point in stretched_points(expr.free_symbols):
        with suppress(NoValue):
            seen.add(sign_by_intervals(expr, point))
        if {-1, 1} <= seen:
            return True
    return False


def _signs_of_number(number: sp.Expr) -> Signs:
    """Return the sign of a number as a set, or all three signs if it cannot be told."""
    try:
        sign = sign_at(number, {})
    except NoValue:
        return ANY_SIGN
    return ANY_SIGN if sign is None else frozenset({sign})


def _symbol_with_same_sign(kernel: sp.Expr) -> sp.Symbol:
    """Make a symbol to stand for a root, logarithm or the like, with what is known of its sign."""
    if kernel.is_positive:
        return sp.Dummy(positive=True)
    if (kernel.is_Pow and not kernel.exp.is_integer) or isinstance(kernel, sp.Abs):
        is_positive = 0 not in possible_signs(kernel.args[0])
        return sp.Dummy(positive=True) if is_positive else sp.Dummy(nonnegative=True)
    return sp.Dummy(real=True)


def _signs_from_terms(polynomial: sp.Expr) -> Signs:
    """Find the possible signs of a polynomial, which are limited if all its terms share a sign."""
    coefficients: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for term in sp.Add.make_args(sp.expand(polynomial)):
        number, monomial = term.as_independent(*polynomial.free_symbols, as_Add=False)
        coefficients[monomial] += number
    terms = []
    for monomial, number in coefficients.items():
        declared = declared_sign(monomial)
        signs = declared.signs if declared else ANY_SIGN
        terms.append(frozenset(a * b for a in _signs_of_number(number) for b in signs))
    every = frozenset().union(*terms)
    if {-1, 1} <= every:
        return ANY_SIGN
    return every if all(0 in term for term in terms) else every - {0}


def _signs_from_squares(polynomial: sp.Expr) -> Signs:
    """Find the possible signs of a polynomial, by looking for squares among its coefficients."""
    if polynomial.atoms(sp.Function, sp.CRootOf):
        return ANY_SIGN
    relation = polynomial_sign(polynomial)
    return frozenset(SIGNS[relation]) if relation else ANY_SIGN


def _signs_from_discriminant(polynomial: sp.Expr) -> Signs:
    """Find the possible signs of a quadratic. Without two real roots, it has its leading sign."""
    if len(polynomial.free_symbols) > 3 or not polynomial.is_polynomial():
        return ANY_SIGN
    for symbol in sorted(polynomial.free_symbols, key=str):
        if sp.degree(polynomial, symbol) != 2:
            continue
        a, b, c = sp.Poly(polynomial, symbol).all_coeffs()
        leading = possible_signs(a)
        discriminant = factor_fact(Fact.that(b**2 - 4 * a * c, ">="))
        if leading in ({1}, {-1}):
            if not discriminant.signs & discriminant.possible_signs:
                return leading
            positive = factor_fact(Fact.that(b**2 - 4 * a * c, ">"))
            if not positive.signs & positive.possible_signs:
                return leading | {0}
    return ANY_SIGN


def nonevident_facts(needs: Iterable[ValueRequirement]) -> list[Fact]:
    """List the facts that the `needs` require and that are not evident, the innermost first."""
    facts = dict.fromkeys(fact for need in needs for fact in need.facts_by_factor())
    return [fact for fact in facts if not factor_fact(fact).is_evident]
