"""Naming the mistake that turned a right formula or condition into a wrong one."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, islice

import sympy as sp

from powerinv_sym.algebra.dimensions import MixedDimensions
from powerinv_sym.algebra.effort import run_with_call_limit
from powerinv_sym.algebra.goals import Equivalence, Goal, Relation
from powerinv_sym.algebra.judging import judge
from powerinv_sym.algebra.proving.domain import Domain
from powerinv_sym.algebra.proving.prover import fails_at_first_points, prove
from powerinv_sym.algebra.size_limits import expanded_terms
from powerinv_sym.checking.calculus_mistakes import calculus_mistakes
from powerinv_sym.errors import InputError
from powerinv_sym.printing.formulas import plain_formula
from powerinv_sym.symbolic.vocabulary import DIMENSIONS
from powerinv_sym.symbols import A, h, k, n, tau, w

SPECIAL = (n, tau)  # The paper's examples hide a mistake in these, where they are 1.
_FACTORS = [*map(sp.S, (2, 4)), n + 1, h + w]
Same = Callable[[sp.Expr, sp.Expr], bool]

_MOST_TERMS = 2_000
_EFFORT = 700_000
_ONE_SIGN = "One term has its sign flipped."


def find_calculus_mistake(
    step: Relation, domain: Domain, unworked: sp.Expr, worked_out: Callable[[sp.Expr], sp.Expr]
) -> str:
    """The mistake of calculus, if any, on the way from `unworked` to the right side of `step`."""
    for remark, mistaken in calculus_mistakes(unworked):
        with suppress(InputError):
            # Many a mistake gives 0, so 0 is no sign of a forgotten factor.
            is_telling = step.right != 0 or "chain rule" not in remark
            if is_telling and _are_equal(domain, step.right, worked_out(mistaken)):
                return remark
    return ""


def find_antiderivative_mistake(given: sp.Expr, wanted: sp.Expr, domain: Domain) -> str:
    """Name the mistake in an antiderivative, from its derivative and the one that is wanted."""
    same = partial(_are_equal, domain)
    return (
        ""
        if given == 0
        else _diagnose_negation(given, wanted, same) or _diagnose_factor(given, wanted, same)
    )


def diagnose_within_limit(diagnose: Callable[[], str]) -> str:
    """Return what `diagnose` says, or nothing if that takes too long."""
    return run_with_call_limit(_EFFORT, diagnose, otherwise="")


def _are_equal(domain: Domain, left: sp.Expr, right: sp.Expr) -> bool:
    return not (left - right).has(sp.nan, sp.zoo) and _holds(Relation(left, "==", right), domain)


def _holds(goal: Goal, domain: Domain) -> bool:
    """Whether the goal is proved. Most guesses fail at once, so a few points are tried first."""
    return not fails_at_first_points(goal, domain) and bool(
        prove(goal, domain) and judge(goal, domain)
    )


def diagnose_formula(
    given: sp.Expr, wanted: sp.Expr, domain: Domain, special: Sequence[sp.Symbol] = SPECIAL
) -> Iterator[str]:
    """Yield each mistake that is proved to turn `wanted` into `given`, the most particular first.

    The last say whether it is right where one of the `special` symbols is 1.
    """
    same = partial(_are_equal, domain)
    if 0 in (given, wanted) or expanded_terms(given) + expanded_terms(wanted) > _MOST_TERMS:
        return
    for diagnose in (
        _diagnose_negation,
        _diagnose_per_cycle,
        _diagnose_factor,
        _diagnose_swap,
        _diagnose_one_sign,
        _diagnose_one_term,
        _diagnose_product,
    ):
        if remark := diagnose(given, wanted, same):
            yield remark
            break
    for symbol in special:
        at_one = wanted.subs(symbol, 1)
        is_used = given.has(symbol) or wanted.has(symbol)
        # Any multiple of 0 is 0.
        if is_used and at_one != 0 and same(given.subs(symbol, 1), at_one):
            yield f"It is right for {symbol} = 1, but not for every {symbol}."


def diagnose_condition(given: sp.Rel, wanted: sp.Rel, domain: Domain) -> Iterator[str]:
    """Yield each mistake that turns the `wanted` equation or inequality into the `given` one."""

    def mends(left: sp.Expr, right: sp.Expr) -> bool:
        mended = given.func(left, right, evaluate=False)
        return _holds(Equivalence.of(mended, wanted), domain)

    left, right = given.args
    if expanded_terms(left - right) + expanded_terms(wanted.lhs - wanted.rhs) > _MOST_TERMS // 10:
        return
    flips = [(side, right) for side in (-left, *_one_sign_flipped(left))]
    flips += [(left, side) for side in _one_sign_flipped(right)]
    if given.rel_op != "==" and mends(right, left):
        yield "The inequality points the wrong way. Multiplying by a negative number turns it."
    elif any(mends(*sides) for sides in flips[:16]):
        yield _ONE_SIGN
    else:
        for factor in _factors(left - right):
            if mends(left * factor, right) or mends(left, right * factor):
                yield f"One side is wrong by a factor of {plain_formula(factor)}."
                return


def _dimension(expr: sp.Expr) -> object:
    try:
        return DIMENSIONS.of(expr)
    except (MixedDimensions, LookupError):  # A reader's own letter has none.
        return None


def _factors(expr: sp.Expr) -> list[sp.Expr]:
    return [*_FACTORS, *sorted(expr.free_symbols, key=str)]


def _diagnose_negation(given: sp.Expr, wanted: sp.Expr, same: Same) -> str:
    return "The sign is flipped: yours is minus what it should be." if same(given, -wanted) else ""


def _diagnose_per_cycle(given: sp.Expr, wanted: sp.Expr, same: Same) -> str:
    if _dimension(wanted) == _dimension(A / tau) and same(given, wanted * k * tau):
        return "That is the cost per cycle. Divide by the cycle's length for cost per unit time."
    return ""


def _diagnose_swap(given: sp.Expr, wanted: sp.Expr, same: Same) -> str:
    swapped = wanted.subs({h: w, w: h}, simultaneous=True)
    return "h and w have changed places." if same(given, swapped) else ""


def _diagnose_one_sign(given: sp.Expr, wanted: sp.Expr, same: Same) -> str:
    flips = islice(_one_sign_flipped(given), 40)
    return _ONE_SIGN if any(same(flipped, wanted) for flipped in flips) else ""


def _diagnose_factor(given: sp.Expr, wanted: sp.Expr, same: Same) -> str:
    for factor in _factors(sp.Tuple(given, wanted)):
        if same(given * factor, wanted):
            return f"A factor of {plain_formula(factor)} is missing."
        if same(given, wanted * factor):
            extra = plain_formula(factor)
            return f"There is a factor of {extra} too many, or a division by it is missing."
    return ""


def _diagnose_product(given: sp.Expr, wanted: sp.Expr, same: Same) -> str:
    """Look for a wrong factor of any simple form, which may stand under a root."""
    if expanded_terms(given) + expanded_terms(wanted) > _MOST_TERMS // 10:
        return ""
    has_root = any(power.exp == sp.S.Half for power in wanted.atoms(sp.Pow))
    for power, place in {1: "", 2: " under the root"}.items():
        if power == 2 and not has_root:
            break
        factor = _factored((wanted / given) ** power)
        if _is_simple(factor, given) and same(given * sp.root(factor, power), wanted):
            if sp.numer(factor) == 1:
                return f"There is a factor of {plain_formula(1 / factor)} too many{place}."
            return f"A factor of {plain_formula(factor)} is missing{place}."
    return ""


def _factored(expr: sp.Expr) -> sp.Expr:
    """Factor `expr`, with exp(0.693 n) hidden, which sympy takes for a huge polynomial."""
    parts = [power for power in expr.atoms(sp.Pow) if not power.exp.is_Integer]
    names = {part: sp.Dummy() for part in (*parts, *expr.atoms(sp.exp, sp.log))}
    factored = run_with_call_limit(_EFFORT, lambda: sp.factor(expr.xreplace(names)), otherwise=None)
    return expr if factored is None else factored.xreplace({v: part for part, v in names.items()})


def _is_simple(factor: sp.Expr, formula: sp.Expr) -> bool:
    """Whether a factor is short enough to explain anything, as a long one would not."""
    is_short = sp.count_ops(factor) < min(sp.count_ops(formula), 7)
    return is_short and len(factor.atoms(sp.Add)) <= 1 and bool(factor.is_rational_function())


def _diagnose_one_term(given: sp.Expr, wanted: sp.Expr, same: Same) -> str:
    """Look for a term that has been lost, or one that has a wrong factor."""
    for term in sp.Add.make_args(wanted)[:8]:
        if same(given + term, wanted):
            return f"The term {plain_formula(term)} has been lost."
    if not given.is_Add:
        return ""
    for term in given.args[:8]:
        if remark := _diagnose_factor(term, wanted - given + term, same):
            return f"Look at the term {plain_formula(term)}. {remark}"
    return ""


def _one_sign_flipped(expr: sp.Expr) -> Iterator[sp.Expr]:
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow):
        return
    for place, part in enumerate(expr.args):
        negated = [-part] if expr.is_Add else []
        for changed in chain(negated, _one_sign_flipped(part)):
            yield expr.func(*expr.args[:place], changed, *expr.args[place + 1 :])
