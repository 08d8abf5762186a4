"""Splitting a set of facts into simpler cases, which together cover just the same values.

Each move does what a person would: substitute from an equation, split a product by signs, undo a
root or a logarithm, or solve an inequality for a letter and give it a slack. In spirit this is
virtual substitution (Loos and Weispfenning, 1993), with no claim to be complete.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.evaluating.values import value_at
from powerinv_sym.algebra.facts import ANY_SIGN, Fact, declared_sign
from powerinv_sym.algebra.pieces import Switch, branch_for_sign, corner_gaps
from powerinv_sym.algebra.proving.one_variable import sign_pattern
from powerinv_sym.algebra.proving.signs import (
    FactoredFact,
    Signs,
    factor_fact,
    is_too_long,
    possible_signs,
)
from powerinv_sym.algebra.real_roots import RealRoot
from powerinv_sym.algebra.rearranging import nonrational_parts, together

_HIGHEST_DEGREE = 12
_NONZERO = frozenset({-1, 1})


class Case(NamedTuple):
    """One case of a proof: its `facts`, and the `trail` of substitutions that led to it."""

    facts: tuple[Fact, ...]
    trail: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()

    def replacing(self, old: Fact, *new: Fact) -> "Case":
        """Return the case with the `new` facts in place of the `old` one."""
        return Case((*new, *(fact for fact in self.facts if fact != old)), self.trail)

    def substituting(self, symbol: sp.Symbol, value: sp.Expr) -> "Case":
        """Return the case with `value` for `symbol`, whose sign becomes a fact about the value."""
        declared = declared_sign(symbol)
        facts = [*self.facts, declared] if declared else self.facts
        changed = [Fact(value_at(fact.gap, {symbol: value}), fact.signs) for fact in facts]
        # It is sound to drop a fact that has lost its value: fewer facts make a proof no easier.
        real = (fact for fact in changed if not fact.gap.has(sp.nan, sp.zoo, sp.I))
        return Case(tuple(real), (*self.trail, (symbol, value)))


def simplify_case(case: Case) -> Case | None:
    """Reduce and merge the facts, and drop evident ones. Return None if they contradict."""
    by_gap: dict[sp.Expr, Signs] = {}
    for fact in case.facts:
        form = factor_fact(fact)
        if not form.signs & form.possible_signs:
            return None
        if not form.is_evident:
            for gap, signs in _simplest_facts(form):
                by_gap[gap] = by_gap.get(gap, ANY_SIGN) & signs
    if not all(by_gap.values()):
        return None
    return Case(tuple(Fact(gap, signs) for gap, signs in by_gap.items()), case.trail)


def _simplest_facts(form: FactoredFact) -> list[Fact]:
    """Turn a factored fact back into the simplest facts that say the same."""
    if len(form.factors) == 1:
        (factor,) = form.factors
        signs = frozenset(sign for sign in factor.signs if factor.sign_given(sign) in form.signs)
        return [Fact(factor.base, signs)]
    if form.signs & form.possible_signs == form.possible_signs - {0}:
        return [Fact(factor.base, factor.signs - {0}) for factor in form.factors]
    nonzero = [Fact(factor.base, _NONZERO) for factor in form.factors if 0 not in factor.signs]
    gap = sp.Mul(*(factor.base**2 if factor.is_even else factor.base for factor in form.factors))
    return [Fact(gap, form.signs), *nonzero]


def split_case(case: Case) -> list[Case] | None:
    """Split a simplified case by the first move that applies. Return None if none does."""
    modest = (fact for fact in case.facts if not is_too_long(fact.gap))
    facts = sorted(modest, key=lambda fact: (not fact.is_equation, sp.count_ops(fact.gap)))
    for move in _MOVES:
        for fact in facts:
            if (cases := move(case, fact)) is not None:
                return cases
    return None


class _Linear(NamedTuple):
    """A gap written as slope * (unknown - root). `sign` is that of the slope, or 0 if unknown."""

    unknown: sp.Expr
    root: sp.Expr
    slope: sp.Expr
    sign: int


def _as_linear(gap: sp.Expr, unknown: sp.Expr) -> _Linear | None:
    """Write `gap` as linear in `unknown`, a symbol or a larger part, or else return None."""
    name = sp.Dummy(real=True)
    line = gap.xreplace({unknown: name})
    if not line.has(name) or not line.is_polynomial(name):
        return None
    slope = line.diff(name)
    if slope.has(name):
        return None
    signs = possible_signs(slope)
    sign = next(iter(signs)) if len(signs) == 1 else 0
    return _Linear(unknown, together(-line.subs(name, 0) / slope), slope, sign)


def _linear_in_symbols(gap: sp.Expr) -> list[_Linear]:
    """Write `gap` as linear in each symbol for which that is possible, the easiest first.

    The easiest has a short root that already has its symbol's sign.
    """
    lines = (_as_linear(gap, symbol) for symbol in sorted(gap.free_symbols, key=str))

    def awkwardness(line: _Linear) -> tuple[bool, int]:
        own = declared_sign(line.unknown)
        keeps_sign = own is None or possible_signs(line.root) <= own.signs | {0}
        return not keeps_sign, sp.count_ops(line.root)

    return sorted((line for line in lines if line), key=awkwardness)


def _multiply_signs(sign: int, signs: Signs) -> Signs:
    return frozenset(sign * each for each in signs)


def _substitute_from_equation(case: Case, fact: Fact) -> list[Case] | None:
    """Solve an equation for a symbol whose coefficient has a known sign, and substitute it."""
    if not fact.is_equation:
        return None
    for line in _linear_in_symbols(fact.gap):
        if line.sign:
            return [case.replacing(fact).substituting(line.unknown, line.root)]
    return None


def _split_by_factors(case: Case, fact: Fact) -> list[Case] | None:
    """Split "product = 0" by factors, or an inequality by the sign of its first factor."""
    form = factor_fact(fact)
    if len(form.factors) < 2:
        return None
    if fact.is_equation:
        return [case.replacing(fact, Fact.that(factor.base, "==")) for factor in form.factors]
    first, *others = form.factors
    rest = sp.Mul(*(factor.base**2 if factor.is_even else factor.base for factor in others))
    cases = [
        case.replacing(
            fact,
            Fact(first.base, frozenset({sign})),
            Fact(rest, _multiply_signs(first.sign_given(sign), form.signs)),
        )
        for sign in sorted(first.signs - {0}, reverse=True)
    ]
    if 0 in first.signs & form.signs:
        cases.append(case.replacing(fact, Fact.that(first.base, "==")))
    return cases


def _split_at_corner(case: Case, fact: Fact) -> list[Case] | None:
    """Split by the sign of the argument of an absolute value or a switch."""
    gap = next(iter(corner_gaps(fact.gap)), None)
    if gap is None:
        return None
    has_switch = any(each.gap.has(Switch) for each in case.facts)
    sides = {1: ">", 0: "==", -1: "<"} if has_switch else {1: ">=", -1: "<"}
    cases = []
    for sign, relation in sides.items():
        facts = (Fact(branch_for_sign(each.gap, gap, sign), each.signs) for each in case.facts)
        real = (each for each in facts if not each.gap.has(sp.nan, sp.zoo))  # As in `substituting`.
        cases.append(Case((Fact.that(gap, relation), *real), case.trail))
    return cases


def _name_odd_root(case: Case, fact: Fact) -> list[Case] | None:
    """Replace an odd root by a new symbol, with the equation that its power is the base."""
    root = next((part for part in nonrational_parts(fact.gap) if isinstance(part, RealRoot)), None)
    if root is None:
        return None
    (base, exponent), name = root.args, sp.Dummy("root", real=True)
    facts = (Fact(each.gap.xreplace({root: name}), each.signs) for each in case.facts)
    return [Case((Fact.that(base - name**exponent.q, "=="), *facts), case.trail)]


def _split_by_monotonicity(case: Case, fact: Fact) -> list[Case] | None:
    """Solve a fact such as exp(z) - 1 - z > 0, by its sign on each side of a zero at 0 or 1."""
    rest = case.replacing(fact)
    for inner, function, name in _as_functions_of_one_argument(fact.gap):
        for pivot in (sp.S.Zero, sp.S.One):
            cases = _cases_around_pivot(rest, Fact(function, fact.signs), name, inner, pivot)
            if cases is not None:
                return cases
    return None


def _as_functions_of_one_argument(gap: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr, sp.Symbol]]:
    """Yield each argument of exp or log on which alone the gap depends.

    With it come the gap as a function of a new symbol for that argument, and the symbol.
    """
    for kernel in nonrational_parts(gap):
        if not isinstance(kernel, sp.exp | sp.log):
            continue
        inner, name = kernel.args[0], sp.Dummy(real=True)
        for line in _linear_in_symbols(inner - name):
            if line.sign and line.unknown != name:
                function = sp.expand(gap.subs(line.unknown, line.root))
                if function.free_symbols == {name} and _occurs_in_several_parts(function, name):
                    yield inner, function, name
                break


def _occurs_in_several_parts(function: sp.Expr, name: sp.Symbol) -> bool:
    """Whether `name` stands in more than one place, such as inside exp and outside it."""
    found = nonrational_parts(function)
    return len(found) > 1 or function.xreplace(dict.fromkeys(found, sp.Dummy())).has(name)


def _cases_around_pivot(
    rest: Case, fact: Fact, name: sp.Symbol, inner: sp.Expr, pivot: sp.Expr
) -> list[Case] | None:
    """List those of the cases "inner <, =, > pivot" in which the fact holds.

    Return None unless the gap is 0 at the pivot, and is proved to keep one sign on each side.
    """
    distance = sp.Dummy(positive=True)
    if value_at(fact.gap, {name: pivot}) != 0:
        return None
    cases = [rest.replacing(fact, Fact.that(inner - pivot, "=="))] if 0 in fact.signs else []
    # Under a logarithm, the quantity is positive: so below 1 it runs from 0 to 1.
    below = 1 / (1 + distance) if fact.gap.has(sp.log(name)) else pivot - distance
    for place, relation in ((pivot + distance, ">"), (below, "<")):
        pattern = sign_pattern(fact.gap.subs(name, place), distance)
        if pattern is None or pattern.has_zero:
            return None
        if pattern.final in fact.signs:
            cases.append(rest.replacing(fact, Fact.that(inner - pivot, relation)))
    return cases


def _substitute_slack(case: Case, fact: Fact) -> list[Case] | None:
    """Solve an inequality for a symbol, and replace the symbol by its bound plus a slack."""
    if fact.is_equation or {-1, 1} <= fact.signs:
        return None
    options = []
    for line in _linear_in_symbols(fact.gap):
        if line.sign:
            signs = _multiply_signs(line.sign, fact.signs)  # Those of the symbol less its root.
            loses_sign = -1 in signs and bool(line.unknown.is_nonnegative)
            options.append((loses_sign, line, signs))
    if not options:
        return None
    _, line, signs = min(options, key=lambda option: option[0])
    rest = case.replacing(fact)
    slack = sp.Dummy("slack", nonnegative=True) if 0 in signs else sp.Dummy("slack", positive=True)
    if 1 in signs:
        return [rest.substituting(line.unknown, line.root + slack)]
    if line.unknown.is_positive:  # Between 0 and its bound.
        return [rest.substituting(line.unknown, line.root / (1 + slack))]
    return [rest.substituting(line.unknown, line.root - slack)]


def _invert_root_or_log(case: Case, fact: Fact) -> list[Case] | None:
    """Solve the fact for a root, a power or a logarithm, and apply the inverse function."""
    for kernel in sorted(nonrational_parts(fact.gap), key=sp.count_ops, reverse=True):
        line = _as_linear(fact.gap, kernel)
        if line is None or not isinstance(kernel, sp.log | sp.exp | sp.Pow):
            continue
        if line.sign == 0:
            return _split_by_sign_of_slope(case, fact, line)
        signs = _multiply_signs(line.sign, fact.signs)
        options = _cases_after_inverting(kernel, line.root, signs)
        return [case.replacing(fact, *option) for option in options]
    return None


def _split_by_sign_of_slope(case: Case, fact: Fact, line: _Linear) -> list[Case]:
    """Solve a linear fact in three cases: for a positive, a negative and a zero slope."""
    intercept = fact.gap.xreplace({line.unknown: 0})
    cases = []
    for sign in (1, -1):
        facts = [Fact(line.slope, frozenset({sign}))]
        signs = _multiply_signs(sign, fact.signs)
        if line.unknown.is_Symbol:
            cases.append(case.replacing(fact, *facts).substituting(line.unknown, line.root))
        else:
            options = _cases_after_inverting(line.unknown, line.root, signs)
            cases += [case.replacing(fact, *facts, *option) for option in options]
    return [*cases, case.replacing(fact, Fact.that(line.slope, "=="), Fact(intercept, fact.signs))]


def _cases_after_inverting(
    kernel: sp.Expr, value: sp.Expr, signs: Signs
) -> Iterator[Sequence[Fact]]:
    """Yield the cases in which `kernel` less `value` has one of the `signs`.

    The kernel is a power or a logarithm, and the cases are facts about its argument.
    """
    if isinstance(kernel, sp.log):
        yield [Fact(kernel.args[0] - sp.exp(sp.expand(value)), signs)]
        return
    base, exponent = kernel.as_base_exp() if isinstance(kernel, sp.exp) else kernel.args
    if 1 in signs:  # A power is not negative.
        yield [Fact.that(value, "<")]
    if exponent.is_Rational and exponent > 0:
        yield [Fact.that(value, ">="), Fact(base**exponent.p - value**exponent.q, signs)]
        return
    if 1 in signs:
        yield [Fact.that(value, "=="), Fact.that(base, ">")]
    yield [Fact.that(base, "=="), Fact.that(value, ">="), Fact(-value, signs)]
    positive = [Fact.that(base, ">"), Fact.that(value, ">")]
    yield [*positive, Fact(exponent * sp.log(base) - sp.log(value), signs)]


def _split_at_real_roots(case: Case, fact: Fact) -> list[Case] | None:
    """Split a fact about a rational polynomial in one symbol at the polynomial's real roots."""
    if len(fact.gap.free_symbols) != 1 or nonrational_parts(fact.gap) or fact.signs == _NONZERO:
        return None
    (symbol,) = fact.gap.free_symbols
    polynomial = fact.gap.as_poly(symbol)
    if polynomial is None or not all(number.is_Rational for number in polynomial.coeffs()):
        return None
    if polynomial.degree() > _HIGHEST_DEGREE:
        return None
    roots = polynomial.real_roots()  # Each is simple, as the polynomial has no factors.
    rest, cases = case.replacing(fact), []
    if 0 in fact.signs:
        cases += [rest.substituting(symbol, root) for root in roots]
    sign = int(sp.sign(polynomial.LC())) * (-1) ** polynomial.degree()
    for low, high in pairwise([None, *roots, None]):
        above = [] if low is None else [Fact.that(symbol - low, ">")]
        below = [] if high is None else [Fact.that(symbol - high, "<")]
        if sign in fact.signs:
            cases.append(case.replacing(fact, *above, *below))
        sign = -sign
    return cases


def _solve_linear_or_quadratic(case: Case, fact: Fact) -> list[Case] | None:
    """Solve an equation that is quadratic, or linear with a slope of unknown sign."""
    if not fact.is_equation:
        return None
    if lines := _linear_in_symbols(fact.gap):
        return _split_by_sign_of_slope(case, fact, lines[0])
    for symbol in sorted(fact.gap.free_symbols, key=str):
        polynomial = fact.gap.as_poly(symbol)
        if polynomial is None or polynomial.degree() != 2:
            continue
        a, b, c = polynomial.all_coeffs()
        if 0 not in possible_signs(a):
            discriminant = sp.factor(b**2 - 4 * a * c)
            rest = case.replacing(fact, Fact.that(discriminant, ">="))
            roots = ((-b + sign * sp.sqrt(discriminant)) / (2 * a) for sign in (1, -1))
            return [rest.substituting(symbol, root) for root in roots]
    return None


def _split_zero_from_positive(case: Case, fact: Fact) -> list[Case] | None:
    """Split a symbol that is not negative into the cases "positive" and "zero"."""
    for symbol in sorted(fact.gap.free_symbols, key=str):
        if symbol.is_nonnegative and not symbol.is_positive:
            values = (sp.Dummy("slack", positive=True), sp.S.Zero)
            return [case.substituting(symbol, value) for value in values]
    return None


_MOVES = (
    _substitute_from_equation,
    _split_by_factors,
    _split_at_corner,
    _name_odd_root,
    _split_by_monotonicity,
    _substitute_slack,
    _invert_root_or_log,
    _split_at_real_roots,
    _solve_linear_or_quadratic,
    _split_zero_from_positive,
)
