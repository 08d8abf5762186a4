"""A verdict on one typed formula, against the formula that is wanted.

`check`, `confirm`, the exercises and `Question` all come here, and so mark alike.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import sympy as sp

from powerinv_sym.algebra.evaluating.values import has_value, is_not_real, sign_by_intervals
from powerinv_sym.algebra.facts import Fact, all_hold_at, value_requirements
from powerinv_sym.algebra.goals import Equivalence, Relation
from powerinv_sym.algebra.judging import NO_WITNESS, judge
from powerinv_sym.algebra.proving.definedness import harmless_divisors, unproved_requirements
from powerinv_sym.algebra.proving.domain import Domain, Point
from powerinv_sym.algebra.proving.prover import first_points
from powerinv_sym.algebra.proving.verdict import Counterexample, Verdict
from powerinv_sym.algebra.reading.formulas import Reading
from powerinv_sym.symbolic.vocabulary import expand_abbreviations, expand_and_work_out
from powerinv_sym.symbols import pi

Rewrite = Callable[[sp.Expr], sp.Expr]


def compare_with_formula(
    reading: Reading,
    side: sp.Expr,
    wanted: sp.Expr,
    domain: Domain,
    unworked: Rewrite = expand_abbreviations,
    worked: Rewrite = expand_and_work_out,
) -> Verdict:
    """Prove or refute that one `side` of the reading equals `wanted`, wherever that has a value.

    `unworked` puts a typed formula in the symbols of `wanted`, and `worked` does its calculus too.
    """
    given = worked(side)
    needs = tuple(need.rewritten(unworked) for need in reading.needs)
    goal = Relation(given, "==", wanted, by_quadrature=wanted.has(sp.Integral))
    as_read = Relation(unworked(side), "==", wanted, needs)
    accepts = partial(_exceeds_rounding, unworked(reading.noise), given - wanted)
    verdict = judge(goal, domain, as_read, accepts)
    roots = (need for need in value_requirements(wanted) if not need.is_division)
    if not verdict and (where_real := tuple(unproved_requirements(roots, domain))):
        verdict = judge(goal, domain.assuming_unstated(*where_real), as_read, accepts)
    if verdict.obstacle == NO_WITNESS:
        return _refute_where_not_real(as_read, verdict)
    if not verdict and given.has(pi) and not wanted.has(pi):  # It may be the constant.
        constant = partial(_with_pi_as_number, unworked), partial(_with_pi_as_number, worked)
        other = compare_with_formula(reading, side, wanted, domain, *constant)
        return other if other.status < verdict.status else verdict
    return verdict


def _with_pi_as_number(rewrite: Rewrite, expr: sp.Expr) -> sp.Expr:
    """Rewrite `expr`, and take its pi as 3.14159... and not as the cost of a lost sale."""
    return rewrite(expr).xreplace({pi: sp.pi})


def compare_with_condition(
    reading: Reading, relation: str, wanted: sp.Rel, domain: Domain
) -> Verdict:
    """Prove or refute that the two sides are in this relation exactly where `wanted` holds."""
    given, typed = (
        sp.Rel(*map(rewrite, reading.expressions), relation, evaluate=False)
        for rewrite in (expand_and_work_out, expand_abbreviations)
    )
    goal, as_read = Equivalence.of(given, wanted), Equivalence.of(typed, wanted)
    needs = tuple(need.rewritten(expand_abbreviations) for need in reading.needs)
    # As on paper, a denominator is taken not to vanish, unless an equation would lose a solution.
    if given.rel_op == "==":
        domain = domain.assuming_unstated(*harmless_divisors(goal.first, goal.second, domain))
    else:
        domain = domain.assuming_unstated(
            *unproved_requirements((n for n in goal.first.needs if n.is_division), domain)
        )
    as_read = replace(as_read, first=replace(as_read.first, needs=needs))
    accepts = partial(_exceeds_rounding, expand_abbreviations(reading.noise), given.lhs - given.rhs)
    return judge(goal, domain, as_read, accepts)


def _exceeds_rounding(noise: sp.Expr, gap: sp.Expr, point: Point) -> bool:
    """Whether a gap is more than the rounding of the reader's decimals could explain."""
    if noise == 0 or not has_value(gap, point):
        return True
    margin = Fact.that(sp.Abs(gap, evaluate=False) - noise, ">")
    return all_hold_at([margin], point, sign_by_intervals)


def _refute_where_not_real(as_read: Relation, verdict: Verdict) -> Verdict:
    """Refute a formula that is nowhere real, by a point at which the derived one has a value."""
    for point in first_points(as_read, verdict.domain):
        for part in (need.as_expression() for need in as_read.given):
            if is_not_real(part, point) and has_value(as_read.right, point):
                found = Counterexample(point, part, as_read.right)
                return replace(verdict, counterexample=found, obstacle="")
    return verdict
