import pytest
import sympy as sp

from powerinv_sym.algebra.goals import Relation
from powerinv_sym.algebra.judging import judge
from powerinv_sym.symbolic.domains import ANYWHERE, FROM_ONE, POLICIES
from powerinv_sym.symbols import A, D, h, k, m, n, tau, w

root = sp.sqrt


@pytest.mark.parametrize(
    ("left", "relation", "right", "domain"),
    [
        (root(h * w + w**2) * root(h + w), "==", (h + w) * root(w), ANYWHERE),
        (1 / (root(h) + root(h + w)), "==", (root(h + w) - root(h)) / w, ANYWHERE),
        ((D / tau) ** (1 / n) * tau ** (1 / n), "==", D * D ** ((1 - n) / n), ANYWHERE),
        (root((k - m) ** 2), "==", k - m, POLICIES),
        (m**2, ">=", m, FROM_ONE),
        (A * (n - 1) ** 2, ">=", 0, ANYWHERE),
    ],
)
def test_true_statements_are_proved(left, relation, right, domain):
    assert judge(Relation(left, relation, right), domain)


@pytest.mark.parametrize(
    ("left", "relation", "right", "domain"),
    [
        (root((n - 1) ** 2), "==", n - 1, ANYWHERE),
        (root((k - m) ** 2), "==", k - m, ANYWHERE),
        (root(h + w), "==", root(h) + root(w), ANYWHERE),
        (m**2, ">", m, FROM_ONE),
        (root(D) * (1 + sp.Rational(1, 10**40)), "==", root(D), ANYWHERE),
    ],
)
def test_false_statements_get_an_exact_counterexample(left, relation, right, domain):
    decision = judge(Relation(left, relation, right), domain)
    point = decision.counterexample.point
    assert not decision
    assert domain.contains(point)
    assert not sp.Rel(sp.N((left - right).subs(point), 80, chop=False), 0, relation)


@pytest.mark.parametrize(
    ("left", "relation", "right"),
    [
        (A, ">", 0),  # False only at 0.
        (n, "<", 1000),  # False only far away.
        (sp.Abs(1000 - n), "==", 1000 - n),
        ((n - 1000) ** 2, ">", 0),
        (sp.Abs(root(100 - D)) ** 2, "==", 100 - D),
        ((1000 - D) ** sp.Rational(2, 3), ">=", 0),
        (root(n - 1000) * root(h - 1000), "==", root((n - 1000) * (h - 1000))),
    ],
)
def test_a_statement_that_fails_where_no_sample_falls_is_not_proved(left, relation, right):
    assert not judge(Relation(left, relation, right))


def test_an_identity_too_large_to_expand_is_left_undecided():
    inner = D + tau + n + h + w + A + k + m
    decision = judge(Relation((inner**2) ** 40, "==", sp.expand(inner**2) ** 40))
    assert not decision
    assert decision.counterexample is None
    assert decision.sampled > 0
