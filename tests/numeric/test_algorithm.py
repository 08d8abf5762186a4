from itertools import pairwise

import oracles
import pytest
from hypothesis import given
from oracles import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3, TIE

from powerinv_sym import InputError, Parameters, paper_algorithm, solve
from powerinv_sym.numeric import algorithm

# Where section 4.1.1 may go from each step.
NEXT = {1: {2, 4}, 2: {3}, 3: {4}, 4: {5}, 5: {6, 9}, 6: {7}, 7: {9, 10}}
NEXT |= {8: {9}, 9: {10}, 10: {11}, 11: {8}}


def assert_steps(values, expected):
    steps = paper_algorithm(Parameters(**values)).steps
    assert [step.number for step in steps] == [number for number, _ in expected]
    for step, (_, printed) in zip(steps, expected, strict=True):
        assert {name: step.values[name] for name in printed} == pytest.approx(printed, rel=4e-6)


def test_example_1_step_by_step():
    expected = [
        (1, {"k_m": 4.35890}),
        (2, {"k_below": 4, "cost_below": 256.667, "k_above": 5, "cost_above": 258.667}),
        (3, {"best_k": 4, "best_m": 1}),
        (4, {"k_m": 5.38516, "relaxed_cost": 257.480}),
        (5, {"holds": True}),
        (6, {"k_0": 4.73022, "m_0": 1.41007, "C_0": 252.279}),
        (7, {"m": 2}),
        (9, {"best_k": 4, "best_m": 1, "best_cost": 256.667}),
    ]
    assert_steps(EXAMPLE_1, expected)


def test_example_2_step_by_step_stores_the_integer_policys_cost_in_step_11():
    expected = [
        (1, {"k_m": 4.06202}),
        (2, {"cost_below": 265, "cost_above": 272}),
        (3, {"best_k": 4, "best_m": 1}),
        (4, {"k_m": 4.89898, "relaxed_cost": 251.918}),
        (5, {"holds": True}),
        (6, {"k_0": 4.71368, "m_0": 1.82123, "C_0": 251.396}),
        (7, {"m": 2}),
        (9, {"best_cost": 265}),
        (10, {"cost_below": 260, "cost_above": 252, "k": 5}),
        (11, {"best_k": 5, "best_m": 2, "best_cost": 252}),
        (8, {"m": 3, "k_m": 6.12372, "relaxed_cost": 269.898}),
        (9, {"best_cost": 252}),
    ]
    assert_steps(EXAMPLE_2, expected)


def test_example_3_step_by_step():
    expected = [
        (1, {"k_m": 2.01866}),
        (2, {"cost_below": 13633.33, "cost_above": 16200}),
        (3, {"best_k": 2, "best_m": 1}),
        (4, {"k_m": 3.75167, "relaxed_cost": 25359.99}),
        (5, {"holds": False}),
        (9, {"best_k": 2, "best_m": 1}),
    ]
    assert_steps(EXAMPLE_3, expected)


def test_step_1_goes_straight_to_step_4_when_k_1_is_exactly_1():
    trace = paper_algorithm(Parameters(D=1, tau=1, n=3, h=1, w=1, A=0))
    assert [step.number for step in trace.steps[:2]] == [1, 4]
    assert trace.steps[0].values["k_m"] == 1


def test_step_7_skips_step_9_while_m_is_below_m0():
    numbers = [s.number for s in paper_algorithm(Parameters(**EXAMPLE_1 | {"A": 6000})).steps]
    assert numbers[numbers.index(7) + 1] == 10


def test_step_9_stops_when_the_bound_only_equals_the_best_cost():
    trace = paper_algorithm(Parameters(D=1, tau=1, n=1, h=2, w=3, A=3.5))
    last = trace.steps[-1].values
    assert (last["m"], last["relaxed_cost"], last["best_cost"]) == (2, 3, 3)


def test_step_11_as_printed_stores_the_relaxed_cost():
    steps = algorithm.run_steps(Parameters(**EXAMPLE_2), literal_step_11=True).steps
    assert [round(s.values["best_cost"], 3) for s in steps if s.number == 11] == [251.918]


def test_a_tie_goes_to_the_smallest_m_then_the_smallest_k():
    policy = paper_algorithm(Parameters(**TIE)).policy
    assert (policy.k, policy.m, policy.exact_cost) == (2, 1, 30)


@pytest.mark.parametrize("kind", ["holds", "boundary", "fails", "tie"])
def test_the_steps_follow_the_paper_to_the_optimum_of_exhaustive_search(kind):
    @given(oracles.small_problems(kind))
    def check(values):
        p = Parameters(**values)
        trace = paper_algorithm(p)
        assert (trace.policy.k, trace.policy.m, trace.policy.exact_cost) == oracles.exhaustive(p)
        assert trace.policy == solve(p)
        numbers = [step.number for step in trace.steps]
        assert (numbers[0], numbers[-1]) == (1, 9)
        assert all(after in NEXT[before] for before, after in pairwise(numbers))
        assert trace.steps[numbers.index(5)].values["holds"] == (oracles.slack_of_22(p) > 0)

    check()


def test_the_algorithm_equals_solve_or_refuses_at_every_corner_of_the_range():
    solved = 0
    for corner in oracles.CORNERS:
        p = Parameters(**corner)
        try:
            assert paper_algorithm(p).policy == solve(p)
            solved += 1
        except InputError as refusal:
            assert "use solve" in str(refusal)
    assert 0 < solved < len(oracles.CORNERS)


def test_expensive_backlog_sends_the_steps_far_past_the_optimum():
    # For k just above m, the backlog (8) is negative, so the bound of step 9 is a poor one.
    p = Parameters(**EXAMPLE_1 | {"w": 1e5})
    trace = paper_algorithm(p)
    assert trace.policy == solve(p)
    assert (trace.policy.m, trace.steps[-1].values["m"]) == (3, 30)
    with pytest.raises(InputError, match="use solve"):
        paper_algorithm(p.replace(w=1e15))


def test_more_than_100000_values_of_m_are_refused_before_the_first_step(monkeypatch):
    monkeypatch.setattr(algorithm, "run_steps", lambda p: pytest.fail("it started"))
    with pytest.raises(InputError, match=r"more than 100,000 values of m .* use solve"):
        paper_algorithm(Parameters(**EXAMPLE_1 | {"A": 6e12}))


@given(oracles.small_problems())
def test_the_algorithm_refuses_exactly_when_its_steps_would_pass_the_limit(values):
    p = Parameters(**values)
    needed = algorithm.run_steps(p).steps[-1].values["m"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(algorithm, "MOST_VALUES_OF_M", needed)
        assert paper_algorithm(p).policy == solve(p)
        patch.setattr(algorithm, "MOST_VALUES_OF_M", needed - 1)
        with pytest.raises(InputError, match="use solve"):
            paper_algorithm(p)


def test_a_long_trace_is_cut_short_in_jupyter_but_printed_whole():
    trace = paper_algorithm(Parameters(**EXAMPLE_1 | {"A": 6e6}))
    assert len(str(trace).splitlines()) == len(trace.steps) + 2
    assert trace._repr_html_().count("<tr>") < 100 < len(trace.steps)
    assert "more in .steps" in trace._repr_html_()
    assert repr(trace) == f"<Trace of {len(trace.steps)} steps to k=474, m=158>"
