import numpy as np
import pytest

from powerinv_sym import InputError, Parameters, solve
from powerinv_sym.numeric.policy import policy_at
from powerinv_sym.numeric.simulation import replay_sales

# Not a power curve at all, but ten units with a mean time of 1/4.
DAY = np.array([[0.1, 5.0], [0.2, 3.0], [0.7, 2.0]])
P = Parameters(D=10, tau=2, n=3, h=1, w=3, A=300)


def test_days_that_are_all_alike_cost_what_the_model_promises_whatever_their_shape():
    policy = solve(P)
    run = replay_sales(P, policy, [DAY] * (2 * policy.k + 1))
    assert 1 < policy.m < policy.k
    for part in ("holding", "backlogging", "ordering", "cost"):
        assert getattr(run, part) == pytest.approx(getattr(policy, part))


def test_a_replay_with_spoilage_agrees_with_a_calculation_by_hand():
    # 20 on the shelf and 10 sold; 5 of the rest spoil, so the next period ends 5 short.
    run = replay_sales(P, policy_at(P, 2, 2), [DAY, DAY], spoilage=0.5)
    assert run.spoiled == 5 / 4
    assert run.backlogging == pytest.approx(3 * 2 * (3 * 0.5 + 5 * 0.3) / 4)


def test_a_period_without_sales_holds_its_stock():
    assert replay_sales(P, policy_at(P, 1, 1), [np.empty((0, 2))]).holding == 10


@pytest.mark.parametrize(("days", "spoilage", "words"), [(1, 0, "one cycle"), (9, 2, "0 to 1")])
def test_a_replay_refuses_a_short_log_and_a_spoilage_above_1(days, spoilage, words):
    with pytest.raises(InputError, match=words):
        replay_sales(P, solve(P), [DAY] * days, spoilage)
