"""The (s, S) rule for a simulated log, against a shop that is walked through it sale by sale."""

import json
from collections import deque
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from powerinv_sym import InputError, RandomDemand, fit_sales, solve
from powerinv_sym.cli import main

COSTS = {"h": 0.1, "w": 0.5, "A": 20}
DAILY = np.random.default_rng(0).choice([0, 0, 4, 9, 30], size=41).tolist()


def simulated(daily, unit=1):
    """So many sales of buns on each day, later as the days go on. Tea is sold every day."""
    chance, rows = np.random.default_rng(1), []
    for day, count in enumerate(daily):
        start = pd.Timestamp("2024-03-01") + pd.Timedelta(days=day)
        minutes = chance.integers(600 + 20 * day, size=count).tolist()
        rows += [(start + pd.Timedelta(minutes=at), "Bun", unit) for at in minutes]
        rows.append((start + pd.Timedelta(hours=9), "Tea", 1))
    return pd.DataFrame(rows, columns=["time", "item", "qty"])


def walked(days, lead_time, level, orders):
    """Holding and backlogging from the first delivery on, and the days of the orders."""
    net, in_transit, paid, placed = level, deque([0] * lead_time), 0, []
    for day, sales in enumerate(days):
        position = net + sum(in_transit)
        is_due = day == 0 or orders(day, position)
        in_transit.append(level - position if is_due else 0)
        if is_due:
            placed.append(day)
        net, now = net + in_transit.popleft(), 0
        for time, quantity in [*sales, (1, 0)]:
            if day >= lead_time:
                paid += (time - now) * max(COSTS["h"] * net, -COSTS["w"] * net)
            net, now = net - quantity, time
    return paid, placed


def papers_cost(days, lead_time, test):
    span = test.k + lead_time
    cycles = [days[start : start + span] for start in range(len(days) - span + 1)]
    paid = [walked(cycle, lead_time, test.order_level, lambda *_: False)[0] for cycle in cycles]
    return (np.mean(paid) + COSTS["A"]) / test.k


def rules_cost(days, lead_time, test, mean_order):
    total = length = 0
    for start in range(test.k):
        end = (len(days) - start - lead_time) // test.k * test.k
        run = days[start : start + end + lead_time]
        paid, placed = walked(run, lead_time, test.S, lambda day, position: position <= test.s)
        *earlier, last = [day for day in placed if day < end]
        used = sum(sales[:, 1].sum() for sales in run[last:end])
        share = 1 if used >= test.S - test.s else used / mean_order
        total, length = total + paid + COSTS["A"] * (len(earlier) + share), length + end
    return total / length


@pytest.mark.parametrize("lead_time", [0, 3])
@pytest.mark.parametrize("daily", [DAILY, DAILY[:28] + [0] * 13], ids=["steady", "sales stop"])
def test_the_rule_and_the_policy_are_backtested_on_the_days_that_the_report_says(daily, lead_time):
    fit = fit_sales(simulated(daily), "Bun")
    fitted = fit.policy(**COSTS, lead_time=lead_time)
    rule, days = fitted.rule, fit.daily_sales
    for test, known, replayed in ((rule.in_sample, 41, days), (rule.held_out, 20, days[20:])):
        own = fit_sales(simulated(daily[:known]), "Bun")
        p = fitted.parameters.replace(D=own.D, n=own.n)
        paper, best = solve(p), solve(p, model=RandomDemand(daily[:known], lead_time=lead_time))
        assert (test.fitted_days, test.replayed_days) == (known, len(replayed))
        assert (test.k, test.s, test.S) == (paper.k, best.s, best.S)
        assert test.order_level == approx(paper.S + lead_time * own.D)
        assert test.policy_cost == approx(papers_cost(replayed, lead_time, test), rel=1e-10)
        assert test.rule_cost == approx(rules_cost(replayed, lead_time, test, best.Q), rel=1e-10)
    assert (rule.s, rule.S, rule.grid) == (rule.in_sample.s, rule.in_sample.S, None)
    assert fitted.replayed == rule.in_sample.policy_cost
    change = rule.held_out.rule_cost / rule.held_out.policy_cost - 1
    said = (
        f"last 21 of 41 days: {abs(change):.1%} {'more' if change > 0 else 'less'} than the paper's"
    )
    assert said in str(fitted)
    assert "held out" in fitted._repr_html_()


@pytest.mark.parametrize("unit", [0.001, 0.37, 12_345])
def test_fractional_and_very_large_totals_go_on_a_grid_and_the_report_says_so(unit):
    plain = fit_sales(simulated(DAILY), "Bun").policy(**COSTS, lead_time=1).rule
    fitted = fit_sales(simulated(DAILY, unit), "Bun").policy(
        h=0.1 / unit, w=0.5 / unit, A=20, lead_time=1
    )
    rule = fitted.rule
    assert rule.grid <= unit / 10
    assert "put on a grid" in str(fitted)
    assert "grid" not in str(plain)
    assert (rule.s / unit, rule.S / unit) == approx((plain.s, plain.S), abs=2)
    assert rule.cost == approx(plain.cost, rel=2e-3)


@pytest.mark.parametrize(
    ("daily", "replayed", "said"),
    [
        ([3], False, "the log is too short"),
        (DAILY[:13], True, "half of the log is too short"),
        ([0] * 20 + DAILY[:20], True, "has no sale"),
    ],
)
def test_a_log_with_no_half_to_hold_out_still_gives_its_rule(daily, replayed, said):
    rule = fit_sales(simulated(daily), "Bun").policy(**COSTS).rule
    assert (rule.s < rule.S, rule.in_sample is not None, rule.held_out) == (True, replayed, None)
    assert said in str(rule)


def test_a_huge_last_day_counts_as_much_for_the_rule_as_for_the_papers_policy():
    test = fit_sales(simulated([10] * 39 + [5000]), "Bun").policy(**COSTS).rule.held_out
    assert test.rule_cost == approx(test.policy_cost, rel=0.03)


def test_costs_that_leave_no_rule_still_give_the_papers_policy():
    fitted = fit_sales(simulated(DAILY), "Bun").policy(h=1e-15, w=1e15, A=1e15)
    assert (fitted.policy.k > 10**9, fitted.rule) == (True, None)
    assert "No (s, S) rule" in str(fitted)


def test_a_fractional_lead_time_is_refused():
    with pytest.raises(InputError, match="whole number of periods"):
        fit_sales(simulated(DAILY), "Bun").policy(**COSTS, lead_time=0.5)


def test_the_command_takes_a_lead_time_with_the_costs(tmp_path, capsys):
    simulated(DAILY).to_csv(tmp_path / "log.csv", index=False)
    words = ["fit", str(tmp_path / "log.csv"), "--item=Bun", "--lead-time=2"]
    assert main(words) == 2
    assert "add --h and --w and --A" in capsys.readouterr().err
    assert main([*words, "--h=0.1", "--w=0.5", "--A=20", "--json"]) == 0
    fitted = fit_sales(simulated(DAILY), "Bun").policy(**COSTS, lead_time=2)
    found = json.loads(capsys.readouterr().out)
    assert (found["rule"], found["order_level"]) == (asdict(fitted.rule), fitted.order_level)
