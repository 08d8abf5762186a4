"""Deciding whether two conditions hold for exactly the same values."""

from collections.abc import Iterator

import sympy as sp

from powerinv_sym.algebra.domain import UNRESTRICTED, Domain, Point
from powerinv_sym.algebra.proof import SAMPLES, Decision, Step, decide
from powerinv_sym.algebra.rearranging import linear_root
from powerinv_sym.algebra.refute import SIGNS, Counterexample, sign_of, value_at


def equivalent(
    given: sp.Rel, wanted: sp.Rel, symbol: sp.Symbol, domain: Domain = UNRESTRICTED
) -> Decision:
    """Whether `given` holds exactly when `wanted`, which is linear in `symbol`, does."""
    statement = sp.Equivalent(given, wanted, evaluate=False)
    tried = 0
    for point in _points(given, wanted, symbol, domain):
        truths = _truth(given, point), _truth(wanted, point)
        if None not in truths:
            tried += 1
            if truths[0] != truths[1]:
                counterexample = Counterexample(point, *map(sp.S, truths))
                return Decision(statement, domain, counterexample=counterexample, sampled=tried)
    steps = _proof(given, wanted, domain) if tried else ()
    return Decision(statement, domain, steps, sampled=tried)


def _sides(relation: sp.Rel) -> tuple[sp.Expr, sp.Expr]:
    return relation.args if relation.rel_op == "==" else (relation.gts, relation.lts)


def _proof(given: sp.Rel, wanted: sp.Rel, domain: Domain) -> tuple[Step, ...]:
    if given.rel_op.replace("<", ">") != wanted.rel_op.replace("<", ">"):
        return ()
    (greater, lesser), wanted_gap = _sides(given), sp.Add(_sides(wanted)[0], -_sides(wanted)[1])
    for power in (1, 2):
        if power == 2 and not _may_square(given, domain):
            break
        ratio = sp.factor((greater**power - lesser**power) / wanted_gap)
        for relation in "><" if wanted.rel_op == "==" else ">":
            if sign := decide(ratio, relation, 0, domain):
                squared = "Neither side is negative, so square them. " if power == 2 else ""
                text = f"{squared}The gap between its sides is ours multiplied by"
                return (Step(text, ratio), *sign.steps)
    return ()


def _may_square(given: sp.Rel, domain: Domain) -> bool:
    """Whether squaring both sides keeps the values for which `given` holds."""
    greater, lesser = _sides(given)
    orders = [(greater, lesser), (lesser, greater)][: 1 + (given.rel_op == "==")]
    # A root that reaches a non-negative number is real, whatever its radicand may be elsewhere.
    return any(
        decide(reached, ">=", 0, domain) and (_is_root(side) or decide(side, ">=", 0, domain))
        for side, reached in orders
    )


def _is_root(side: sp.Expr) -> bool:
    unsigned = [factor for factor in sp.Mul.make_args(side) if not factor.is_positive]
    return len(unsigned) == 1 and unsigned[0].as_base_exp()[1] == sp.S.Half


def _points(given: sp.Rel, wanted: sp.Rel, symbol: sp.Symbol, domain: Domain) -> Iterator[Point]:
    """Plain points, then points on and ever nearer the edge, where near misses differ."""
    points = list(domain.points(given.free_symbols | wanted.free_symbols, SAMPLES))
    yield from points
    edge = linear_root(wanted.lhs - wanted.rhs, symbol)
    for nudge in (0, *(sp.Rational(1, 10**digits) for digits in (1, 3, 8, 20, 100))):
        for point in points[:8]:
            for side in {1 + nudge, 1 - nudge}:
                near = point | {symbol: value_at(edge, point) * side}
                if sp.check_assumptions(near[symbol], symbol) and domain.contains(near):
                    yield near


def _truth(relation: sp.Rel, point: Point) -> bool | None:
    try:
        gap = value_at(relation.lhs, point) - value_at(relation.rhs, point)
    except OverflowError:
        return None
    return sign_of(gap) in SIGNS[relation.rel_op] if gap.is_real else None
