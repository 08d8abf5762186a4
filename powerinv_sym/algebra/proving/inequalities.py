"""Deciding whether two conditions hold for exactly the same values."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import product

import sympy as sp

from powerinv_sym.algebra.evaluating.intervals import NoValue
from powerinv_sym.algebra.evaluating.values import SIGNS, sign_at, value_at
from powerinv_sym.algebra.proving.domain import UNRESTRICTED, Domain, Point
from powerinv_sym.algebra.proving.proof import Decision, ProofStep, prove, trial_points
from powerinv_sym.algebra.proving.refute import Counterexample
from powerinv_sym.algebra.rearranging import compact, linear_root
from powerinv_sym.algebra.size_limits import expanded_terms


def equivalent(
    given: sp.Rel, wanted: sp.Rel, domain: Domain = UNRESTRICTED, noise: sp.Expr = sp.S.Zero
) -> Decision:
    """Whether `given` holds exactly when `wanted` does, wherever both have a meaning.

    No counterexample rests on sides of `given` that are within `noise` of each other.
    """
    statement = sp.Equivalent(given, wanted, evaluate=False)
    domain = domain.restricted_to(given, wanted)
    pairs = [_sides(given), _sides(wanted)]
    gaps = [a - b for a, b in pairs] + [a**2 - b**2 for a, b in pairs if _has_root(a - b)]
    tried = 0
    for point in _with_edges(trial_points(gaps, domain), gaps[1], domain):
        truths = _truth(given, point, noise), _truth(wanted, point)
        if None in truths:
            continue
        tried += 1
        if truths[0] != truths[1]:
            counterexample = Counterexample(point, *map(sp.S, truths))
            return Decision(statement, domain, counterexample=counterexample, sampled=tried)
        if tried == 4 and (steps := prove_equivalent(given, wanted, domain)):
            return Decision(statement, domain, steps)
    steps = prove_equivalent(given, wanted, domain) if 0 < tried < 4 else ()
    return Decision(statement, domain, steps, sampled=tried)


def _with_edges(points: Iterable[Point], gap: sp.Expr, domain: Domain) -> Iterator[Point]:
    """Each point, and one like it at which `gap` vanishes. An equation holds nowhere else."""
    top = sp.numer(sp.together(gap))
    small = expanded_terms(top) < 200
    linear = [
        s for s in top.free_symbols if small and top.is_polynomial(s) and sp.degree(top, s) == 1
    ]
    for point in points:
        yield point
        for symbol in sorted(linear, key=str):
            with suppress(OverflowError):
                edge = value_at(linear_root(top, symbol), point)
                if edge.is_Rational and (near := domain.nearest(point | {symbol: edge})):
                    yield near
                    break


def _sides(relation: sp.Rel) -> tuple[sp.Expr, sp.Expr]:
    return relation.args if relation.rel_op == "==" else (relation.gts, relation.lts)


def prove_equivalent(given: sp.Rel, wanted: sp.Rel, domain: Domain) -> tuple[ProofStep, ...]:
    """A proof, if one is found. Quicker than `equivalent`, if none is."""
    kind = wanted.rel_op.replace("<", ">")
    if given.rel_op.replace("<", ">") != kind:
        return ()
    for powers in product((1, 2), repeat=2):
        pairs = [*zip((given, wanted), powers, strict=True)]
        if not all(power == 1 or _may_square(relation, domain) for relation, power in pairs):
            continue
        gaps = [_sides(r)[0] ** power - _sides(r)[1] ** power for r, power in pairs]
        if sum(map(expanded_terms, gaps)) > 20_000:
            return ()
        tops = [_numerator(gap, kind, domain) for gap in gaps]
        if None in tops or (tops[0] == 0) != (tops[1] == 0):
            continue
        ratio = compact(sp.Mul(tops[0], sp.Pow(tops[1], -1))) if tops[1] != 0 else sp.S.One
        if steps := _keeps_sign(ratio, sp.Rel(tops[1], 0, kind, evaluate=False), domain):
            text = "Clear the denominators. Its sides then differ by ours multiplied by"
            if 2 in powers:
                text = f"Neither side is negative, so square them. {text}"
            return (ProofStep(text, ratio), *steps)
    return ()


def _numerator(gap: sp.Expr, kind: str, domain: Domain) -> sp.Expr | None:
    """Something with the sign of `gap`, and no denominator, wherever `gap` has a value."""
    top, bottom = sp.fraction(compact(gap))
    if kind == "==" or prove(bottom, ">=", domain):
        return top
    return -top if prove(bottom, "<=", domain) else None


def _keeps_sign(ratio: sp.Expr, wanted: sp.Rel, domain: Domain) -> tuple[ProofStep, ...]:
    """A proof that multiplying the left side of `wanted` by `ratio` changes nothing."""
    if steps := prove(ratio, "!=" if wanted.rel_op == "==" else ">", domain):
        return steps
    # A factor that vanishes does no harm if it does so only where a strict inequality fails anyway.
    if wanted.rel_op == ">" and (steps := prove(ratio, ">=", domain)):
        inside = domain.assuming(wanted)
        if inside and (more := prove(ratio, ">", inside)):
            return (*steps, ProofStep("Where ours holds, it is not zero either."), *more)
    return ()


def _may_square(given: sp.Rel, domain: Domain) -> bool:
    """Whether squaring both sides keeps the values for which `given` holds."""
    greater, lesser = _sides(given)
    orders = [(greater, lesser)]
    if given.rel_op == "==":
        orders.append((lesser, greater))
    # A root that reaches a non-negative number is real, whatever its radicand may be elsewhere.
    return _has_root(greater - lesser) and any(
        prove(reached, ">=", domain) and (_is_root(side) or prove(side, ">=", domain))
        for side, reached in orders
    )


def _has_root(expr: sp.Expr) -> bool:
    return expr.has(sp.Abs) or any(not power.exp.is_Integer for power in expr.atoms(sp.Pow))


def _is_root(side: sp.Expr) -> bool:
    unsigned = [factor for factor in sp.Mul.make_args(side) if not factor.is_positive]
    return len(unsigned) == 1 and unsigned[0].as_base_exp()[1] == sp.S.Half


def _truth(relation: sp.Rel, point: Point, noise: sp.Expr = sp.S.Zero) -> bool | None:
    """None if it has no value there, or if that or its truth is not certain."""
    gap = relation.lhs - relation.rhs
    try:
        if noise != 0 and sign_at(sp.Abs(gap, evaluate=False) - noise, point) != 1:
            return None
        found = sign_at(gap, point)
    except NoValue:
        return None
    return None if found is None else found in SIGNS[relation.rel_op]
