"""The cost on a log's own days, against a walk through every cycle, sale by sale."""

import json
import statistics

import numpy as np
import pandas as pd
import pytest

from powerinv_sym import fit_sales
from powerinv_sym.cli import main

COSTS = {"h": 0.1, "w": 0.5, "A": 20}


def simulated(daily, seed=0):
    """A log with so many sales on each day, and one of another item."""
    chance, rows = np.random.default_rng(seed), []
    for day, count in enumerate(daily):
        start = pd.Timestamp("2024-03-01") + pd.Timedelta(days=day)
        minutes = [0, *chance.integers(1440, size=count - 1)] if count else []
        rows += [(start + pd.Timedelta(minutes=int(at)), "Bun", 3) for at in minutes]
        rows.append((start + pd.Timedelta(hours=9), "Tea", 1))
    return pd.DataFrame(rows, columns=["time", "item", "qty"])


def walked(days, k, level):
    costs = []
    for start in range(len(days) - k + 1):
        stock, total = level, COSTS["A"]
        for sales in days[start : start + k]:
            now = 0
            for time, quantity in [*sales, (1, 0)]:
                total += (time - now) * max(COSTS["h"] * stock, -COSTS["w"] * stock)
                stock, now = stock - quantity, time
        costs.append(total / k)
    return statistics.fmean(costs)


@pytest.mark.parametrize("seed", range(4))
def test_the_replayed_cost_is_the_mean_over_every_day_on_which_a_cycle_could_start(seed):
    daily = np.random.default_rng(seed).choice([0, 0, 2, 5, 20], size=40)
    fit = fit_sales(simulated(daily, seed), "Bun")
    fitted = fit.policy(**COSTS)
    wanted = walked(fit.daily_sales, fitted.policy.k, fitted.policy.S)
    assert fitted.replayed == pytest.approx(wanted, rel=1e-10)
    assert fit.daily_sd == pytest.approx(3 * statistics.stdev(map(int, daily)))
    assert fit.daily_range == (3 * daily.min(), 3 * daily.max())
    shown = " ".join(str(fitted).split())
    assert f"warning {wanted / fitted.policy.cost - 1:.0%} more than promised" in shown
    assert "order up to S" in shown


def test_days_that_are_all_alike_keep_the_promise():
    days = pd.date_range("2024-03-01", periods=30)
    log = pd.DataFrame({"time": [day + pd.Timedelta(hours=at) for day in days for at in (7, 11)]})
    fitted = fit_sales(log).policy(**COSTS)
    assert fitted.replayed == pytest.approx(fitted.policy.cost, rel=1e-10)
    assert "warning" not in str(fitted)


def test_a_log_shorter_than_one_cycle_still_gives_its_policy(tmp_path, capsys):
    simulated([3]).to_csv(tmp_path / "log.csv", index=False)
    words = ["fit", str(tmp_path / "log.csv"), "--h=0.1", "--w=0.5", "--A=20"]
    assert main([*words, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["policy"]["k"] > 1, found["replayed"], found["daily_sd"]) == (True, None, None)
    assert main(words) == 0
    assert "shorter than one cycle" in capsys.readouterr().out
