"""Arranging products and sums as a person writes them. Their values do not change.

sympy would undo most of this as soon as a formula were built, since it splits the root of a
product. So the result is a `WrittenProduct`, which only the printers in `formulas.py` read.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from math import gcd
from typing import NamedTuple

import sympy as sp

from powerinv_sym.printing.usual_signs import usual_sign

# Times and quantities, which follow the rates that multiply them, as in h Q and theta t.
_VARIABLES = {"Q", "S", "T", "t", "t_1", "tau", "u", "v", "x", "y", "z"}


class WrittenFactor(NamedTuple):
    """One factor of a product, as a base and its exponent."""

    base: sp.Expr
    exponent: sp.Expr = sp.S.One

    @property
    def is_below(self) -> bool:
        """Whether the factor belongs in a denominator. A power of e never does."""
        terms = sp.Add.make_args(self.exponent)
        return self.base is not sp.E and all(arrange_product(each).is_negative for each in terms)

    @property
    def carries_sign(self) -> bool:
        """Whether negating the base negates the factor, as it does under an odd exponent."""
        return bool(self.exponent.is_Integer and self.exponent.is_odd)

    def inverse(self) -> "WrittenFactor":
        """Return 1 over this factor."""
        return WrittenFactor(self.base, -self.exponent)


class WrittenProduct(NamedTuple):
    """A product as it is written: a minus sign or none, and then its factors in order."""

    is_negative: bool
    factors: tuple[WrittenFactor, ...]


def is_unevaluated(formula: sp.Expr) -> bool:
    """Tell whether a product or a power was built not to be worked out, as 2*3 and x/x are."""
    if formula.is_Pow:
        return bool(formula.base.is_Number and formula.exp.is_Integer)
    if not formula.is_Mul:
        return False
    first, *others = formula.args
    if first is sp.S.One or any(each.is_Number for each in others):
        return True
    bases = [each.base if each.is_Pow and each.exp.is_Integer else each for each in formula.args]
    return len(set(bases)) < len(bases) or any(e.is_Mul or is_unevaluated(e) for e in formula.args)


def arrange_sum(terms: Sequence[sp.Expr]) -> list[WrittenProduct]:
    """Arrange a sum's terms in their order, but open with one that has no minus, if any can."""
    products = [_with_positive_brackets(term) for term in terms]
    for candidates in (products, map(arrange_product, terms)):
        for place, opening in enumerate(candidates):
            if not opening.is_negative:
                return [opening, *products[:place], *products[place + 1 :]]
    return products


def arrange_product(formula: sp.Expr) -> WrittenProduct:
    """Arrange a product that nothing precedes. A bracket takes its minus sign, if one can."""
    product = _with_positive_brackets(formula)
    if not product.is_negative:
        return product
    # A bracket that has no usual sign is the first choice.
    places = sorted(enumerate(product.factors), key=lambda each: usual_sign(each[1].base))
    for place, factor in places:
        if factor.base.is_Add and factor.carries_sign and _has_negative_term(factor.base):
            factors = list(product.factors)
            factors[place] = WrittenFactor(-factor.base, factor.exponent)
            return WrittenProduct(False, tuple(factors))
    return product


def _has_negative_term(bracket: sp.Add) -> bool:
    return any(_with_positive_brackets(term).is_negative for term in bracket.args)


@lru_cache(maxsize=4096)
def _with_positive_brackets(formula: sp.Expr) -> WrittenProduct:
    """Arrange a product with its powers and roots joined, and each bracket the positive way."""
    if is_unevaluated(formula):
        return WrittenProduct(False, (WrittenFactor(formula),))
    number, rest = formula.as_coeff_Mul()
    is_negative = bool(number.is_extended_negative)
    number, factors = _join_roots(abs(number), _join_powers(rest))
    for place, factor in enumerate(factors):
        if factor.exponent.is_Integer and (negated := _negated_if_better(factor.base)) is not None:
            factors[place] = WrittenFactor(negated, factor.exponent)
            is_negative ^= factor.carries_sign
    top, bottom = number.as_numer_denom()
    numbers = [WrittenFactor(top), WrittenFactor(bottom).inverse()]
    return WrittenProduct(is_negative, (*(each for each in numbers if each.base != 1), *factors))


def _negated_if_better(base: sp.Expr) -> sp.Expr | None:
    """Return minus a bracket, integral or sum if that reads better, and otherwise None."""
    if isinstance(base, sp.Integral | sp.Sum):
        opening = arrange_sum(sp.Add.make_args(base.function))[0]
        return base.func(-base.function, *base.limits) if opening.is_negative else None
    if not base.is_Add or not _has_negative_term(base):
        return None
    is_all_negative = all(_with_positive_brackets(term).is_negative for term in base.args)
    return -base if is_all_negative or usual_sign(base) < 0 else None


def _join_powers(product: sp.Expr) -> list[WrittenFactor]:
    """List a product's factors, with the powers of each base joined into one."""
    exponents = defaultdict(list)
    for part in [] if product is sp.S.One else product.as_ordered_factors():
        if isinstance(part, sp.exp):
            exponents[sp.E].append(part.exp)
        else:
            base, exponent = part.args if part.is_Pow else (part, sp.S.One)
            exponents[base].append(exponent)
    factors = (
        WrittenFactor(base, _add_exponents(exponents[base]))
        for base in sorted(exponents, key=_rank)
    )
    return [factor for factor in factors if factor.exponent != 0]


def _rank(base: sp.Expr) -> int:
    """Give a base its place in a product: numbers, then parameters, variables, and the rest."""
    if not base.is_Symbol:
        return 0 if base.is_Atom and base is not sp.E else 3
    return 2 if base.name in _VARIABLES else 1


def _add_exponents(exponents: list[sp.Expr]) -> sp.Expr:
    if len(exponents) == 1:
        return exponents[0]
    total = sp.Add(*exponents)
    return min(total, sp.expand_mul(total), sp.together(total), key=sp.count_ops)


def _join_roots(
    number: sp.Expr, factors: list[WrittenFactor]
) -> tuple[sp.Expr, list[WrittenFactor]]:
    """Put the roots of each index under one sign. A part of the `number` before them may go too.

    One base in a numerator may have any sign. The others must not be negative, or the value could
    change.
    """
    by_index: dict[sp.Expr, list[WrittenFactor]] = defaultdict(list)
    for factor in factors:
        size = -factor.exponent if factor.is_below else factor.exponent
        power, index = size.as_numer_denom()
        is_root = (power == 1 and index != 1) or (size.is_Rational and size < 1)
        if factor.base is sp.E or not is_root:
            continue
        roots = by_index[index]
        is_only_unsigned = power == 1 and all(each.base.is_nonnegative for each in roots)
        if factor.base.is_nonnegative or (is_only_unsigned and not factor.is_below):
            roots.append(factor)
    for index, roots in by_index.items():
        if len(roots) > 1:
            number, root = _one_root(number, roots, index)
            factors = [*(each for each in factors if each not in roots), root]
    return number, factors


def _one_root(
    number: sp.Expr, roots: list[WrittenFactor], index: sp.Expr
) -> tuple[sp.Expr, WrittenFactor]:
    """Join roots of one index, and return what is left of the `number` with the joined root."""
    inside, letters = sp.S.One, sp.S.One
    for root in roots:
        coefficient, rest = root.base.as_coeff_Mul()
        power = sp.cancel(root.exponent * index)
        inside, letters = inside * coefficient**power, letters * rest**power
    if index.is_Integer and inside.is_Integer and number.is_Rational:
        shared = gcd(int(inside), number.q)  # sympy writes the root of 1/2 as sqrt(2)/2.
        number, inside = number * shared, inside / shared**index
    exponent = 1 / index
    if sp.numer(inside) == 1 and all(each.is_below for each in roots if not each.base.is_Number):
        inside, letters, exponent = 1 / inside, 1 / letters, -exponent
    if 1 in (inside, letters):
        return number, WrittenFactor(inside * letters, exponent)
    # Unevaluated, or sympy would multiply out 2*(h + w).
    radicand = sp.Mul(inside, *sp.Mul.make_args(letters), evaluate=False)
    return number, WrittenFactor(radicand, exponent)
