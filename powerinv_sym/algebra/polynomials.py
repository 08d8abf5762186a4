"""Rational functions as products of sparse polynomials, for factoring and for testing for zero.

sympy's `together`, `expand` and `factor` build a new expression at every step, and `factor` then
runs Wang's algorithm on a dense polynomial. Sparse polynomials give the same results many times
sooner, and most of ours are linear in some symbol, so that a greatest common divisor factors them.
"""

from collections import Counter
from fractions import Fraction
from functools import lru_cache
from math import lcm, prod
from typing import NamedTuple

import sympy as sp
from sympy.polys.rings import PolyElement, PolyRing


class Product(NamedTuple):
    """A `number` times integer `powers` of primitive polynomials with positive leading terms."""

    number: Fraction
    powers: dict[PolyElement, int]


def indeterminates(expr: sp.Expr) -> set[sp.Expr]:
    """The symbols and other parts, such as log(x), of which `expr` is a rational function."""
    if expr.is_Add or expr.is_Mul:
        return set().union(*map(indeterminates, expr.args))
    if expr.is_Pow and expr.exp.is_Integer:
        return indeterminates(expr.base)
    return set() if expr.is_Rational else {expr}


@lru_cache(maxsize=256)
def polynomial_ring(generators: tuple[sp.Expr, ...]) -> PolyRing:
    """The ring of polynomials in the `generators`, with integer coefficients."""
    return PolyRing(generators, sp.ZZ)


@lru_cache(maxsize=4096)
def as_product(expr: sp.Expr, ring: PolyRing) -> Product:
    """Put a rational function over one denominator. Raises `ZeroDivisionError` if that is 0."""
    if expr.is_Rational:
        return Product(Fraction(expr.p, expr.q), {})
    if expr.is_Pow and expr.exp.is_Integer:
        base, exponent = as_product(expr.base, ring), int(expr.exp)
        powers = {polynomial: power * exponent for polynomial, power in base.powers.items()}
        return Product(base.number**exponent, powers)
    if expr.is_Mul:
        return _multiply_products([as_product(factor, ring) for factor in expr.args])
    if expr.is_Add:
        return _add_products([as_product(term, ring) for term in expr.args], ring)
    return Product(Fraction(1), {ring.gens[ring.symbols.index(expr)]: 1})


def _multiply_products(factors: list[Product]) -> Product:
    total: Counter[PolyElement] = Counter()
    for factor in factors:
        total.update(factor.powers)
    powers = {polynomial: power for polynomial, power in total.items() if power}
    return Product(prod((factor.number for factor in factors), start=Fraction(1)), powers)


def _add_products(terms: list[Product], ring: PolyRing) -> Product:
    """Add products. Their common factors and denominators stay outside the sum."""
    polynomials = dict.fromkeys(polynomial for term in terms for polynomial in term.powers)
    common = {each: min(term.powers.get(each, 0) for term in terms) for each in polynomials}
    denominator = lcm(*(term.number.denominator for term in terms))
    total = ring.zero
    for term in terms:
        expanded = ring(int(term.number * denominator))
        for polynomial, shared_power in common.items():
            if power := term.powers.get(polynomial, 0) - shared_power:
                expanded *= polynomial**power
        total += expanded
    return _multiply_products([Product(Fraction(1, denominator), common), _primitive_part(total)])


def _primitive_part(polynomial: PolyElement) -> Product:
    """Split a polynomial into a number and a primitive polynomial with a positive leading term."""
    if polynomial.is_ground:
        return Product(Fraction(int(polynomial.LC)), {})
    content = int(polynomial.content()) * (1 if polynomial.LC > 0 else -1)
    return Product(Fraction(content), {polynomial.quo_ground(content): 1})


@lru_cache(maxsize=4096)
def factored(expr: sp.Expr) -> sp.Expr:
    """Factor `expr`, with the same result as `sympy.factor`.

    >>> a, b = sp.symbols("a b")
    >>> factored(a / (2 * b) - b / (2 * a))
    (a - b)*(a + b)/(2*a*b)
    """
    symbols = indeterminates(expr) if isinstance(expr, sp.Expr) else set()
    if not symbols or not all(symbol.is_Symbol for symbol in symbols):
        return sp.factor(expr)
    try:
        number, powers = as_product(expr, polynomial_ring(_in_sympy_order(frozenset(symbols))))
        factors = [
            factor.as_expr() ** power
            for polynomial, power in powers.items()
            for factor in _irreducible_factors(polynomial)
        ]
    except (ZeroDivisionError, sp.polys.polyerrors.HeuristicGCDFailed):
        return sp.factor(expr)
    coefficient, rest = sp.Rational(number), sp.Mul(*factors)
    if rest.is_Add and abs(number) not in (0, 1):  # sympy would multiply 2 (a + b) out.
        return sp.Mul(coefficient, rest, evaluate=False)
    return coefficient * rest


@lru_cache(maxsize=256)
def _in_sympy_order(symbols: frozenset[sp.Symbol]) -> tuple[sp.Symbol, ...]:
    """Order symbols as `sympy.factor` does, which decides between a - b and b - a."""
    return tuple(sp.Poly(sp.Add(*symbols)).gens)


@lru_cache(maxsize=4096)
def _irreducible_factors(polynomial: PolyElement) -> list[PolyElement]:
    """Factor a primitive polynomial. Its leading term must be positive, and so is each factor's."""
    if polynomial.is_ground:
        return []
    degrees = sorted((degree, place) for place, degree in enumerate(polynomial.degrees()) if degree)
    for degree, place in degrees:
        # A factor that lacks this symbol divides the coefficient of each power of the symbol.
        coefficients = (polynomial.coeff_wrt(place, power) for power in range(degree + 1))
        content = polynomial.ring.zero
        for coefficient in sorted(filter(None, coefficients), key=len):
            content = content.gcd(coefficient)
        if not content.is_ground:
            content = content if content.LC > 0 else -content
            return _irreducible_factors(content) + _irreducible_factors(polynomial.exquo(content))
        if degree == 1:
            return [polynomial]
    return [factor for factor, power in polynomial.factor_list()[1] for _ in range(power)]
