"""What the book's tools ask of Python, asked here of CPython."""

import json
import math

import pytest
from model_oracles import production_level
from scipy.integrate import solve_ivp

from powerinv_sym import Parameters
from powerinv_sym.course.web import respond

SHOP = {"D": "40", "tau": "2", "n": "1/2", "h": "1", "w": "1", "A": "600"}


def ask(tool, **fields):
    return json.loads(respond(json.dumps({"tool": tool, **fields})))


def solved(**changes):
    return ask("solve", **SHOP | changes)


def policy_in(reply):
    return {name: value for name, value, _ in reply["tables"][0]["rows"]}


def test_no_tool_runs_its_text(tmp_path):
    code = f"__import__('pathlib').Path({str(tmp_path / 'ran')!r}).touch()"
    assert all("The trouble" in solved(**{name: code})["text"] for name in ("A", "decay"))
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("number", ["11", "(11)", "11 ", " ( 11 ) ", "eq. 11"])
def test_an_equations_number_is_read_as_it_is_printed(number):
    assert ask("check", number=number, formula="A/(k tau)")["right"] is True


@pytest.mark.parametrize(
    ("name", "typed", "meant"),
    [
        ("n", "0,5", "0.5"),
        ("n", "1½", "1.5"),
        ("n", "2 1/4", "2.25"),
        ("n", "½", "0.5"),
        ("shelf_life", "2 periods", "2"),
        ("A", "$600", "600"),
        ("A", "1 200 dollars", "1200"),
        ("waiting_share", "50%", "0.5"),
        ("decay", "2,5 per cent", "0.025"),
    ],
)
def test_the_solver_reads_numbers_as_the_exercises_do(name, typed, meant):
    reply = solved(**{name: typed})
    assert reply["tables"] == solved(**{name: meant})["tables"]
    assert f"{typed!r} was read as {meant}." in reply["text"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"A": "1,200"}, "can mean 1200 or 1.2"),
        ({"D": " ", "w": ""}, "fill in D, w"),
        ({"shelf_life": "2 weeks"}, "counted in basic periods"),
        ({"n": "2 3"}, "must be a number"),
        ({"h": "four"}, "must be a number"),
        ({"waiting_share": "150%"}, "a share from 0 to 1"),
    ],
)
def test_the_solver_says_why_an_input_cannot_be_solved(changes, words):
    reply = solved(**changes)
    assert words in reply["text"]
    assert "tables" not in reply


@pytest.mark.parametrize("share", ["0.5", "1/(1 + v)", "0"])
def test_a_blank_cost_of_a_lost_sale_is_mentioned(share):
    assert "lost sale blank, so it was taken as 0" in solved(waiting_share=share)["text"]
    assert "blank" not in solved(waiting_share=share, lost_sale_cost="0")["text"]


@pytest.mark.parametrize(
    ("changes", "is_idle"),
    [
        ({"waste_cost": "5"}, True),
        ({"waste_cost": "5", "decay": "0"}, True),
        ({"lost_sale_cost": "5", "waiting_share": "100%"}, True),
        ({"waste_cost": "5", "decay": "0.1"}, False),
    ],
)
def test_the_cost_of_a_loss_that_never_happens_is_mentioned(changes, is_idle):
    assert ("has no effect" in solved(**changes)["text"]) == is_idle


def test_the_headline_says_when_closing_is_cheaper():
    """Turning away 20 customers in each unit of time, at 2 each, costs 40."""
    assert "cheaper: that costs 40." in solved(waiting_share="0.5", lost_sale_cost="2")["text"]
    assert "closing" not in solved(waiting_share="0.5", lost_sale_cost="20")["text"]


def test_a_continuous_cycle_of_steady_demand_without_shortages_is_the_eoq():
    """With r = 20, h = 1 and A = 1000, the lot is 200. T grows as the root of A."""
    reply = solved(n="1", A="1000", continuous="on", shortages="off", sensitivity="on")
    assert "(T, t1) = (10, 10). It costs 200 " in reply["text"]
    for time, level in reply["curve"]["points"][: len(reply["curve"]["points"]) // 2]:
        assert level == pytest.approx(200 - 20 * time, abs=1e-3)
    (row,) = (row for row in reply["tables"][1]["rows"] if row[:2] == ["A", "+20"])
    assert float(row[3]) == pytest.approx(10 * math.sqrt(1.2), rel=1e-5)


def test_random_demand_has_its_rule_and_a_curve_that_says_it_is_simulated():
    shop = {"D": "6", "tau": "0,5", "n": "2", "h": "1", "w": "12", "A": "25", "random": "on"}
    reply = solved(**shop, totals="0, 2, 3, 3, 5, 8, 21", lead_time="1")
    assert "(s, S) = (13, 35). It costs 33.8558 " in reply["text"]
    assert "simulated periods" in reply["curve"]["title"]


def test_a_spread_in_per_cent_is_not_taken_for_a_fraction_of_an_item():
    assert "sd is counted in items" in solved(random="on", sd="20%")["text"]


def test_a_formulas_own_letter_gets_its_value():
    reply = solved(backlog_cost="alpha + w v", constants="alpha=5")
    assert reply["tables"] == solved(backlog_cost="5 + w v")["tables"]


def integrated_level(start, periods_with_stock, length, decay, share):
    """Equation (1) for `SHOP`, whose demand rate is 20 times the time since its period began."""

    def slope(time, level):
        demand = 20 * (time % 2)
        if time < 2 * periods_with_stock:
            return -demand - decay(time) * level
        return [-share(length - time) * demand]

    options = {"dense_output": True, "rtol": 1e-9, "atol": 1e-9, "max_step": 0.05}
    return solve_ivp(slope, (0, length), [start], **options).sol


@pytest.mark.parametrize(
    ("model", "decay", "share"),
    [
        ({}, lambda t: 0, lambda v: 1),
        ({"decay": "0.1", "waiting_share": "0.8"}, lambda t: 0.1, lambda v: 0.8),
        (
            {"decay": "t/50", "waiting_share": "exp(-v/40)"},
            lambda t: t / 50,
            lambda v: math.exp(-v / 40),
        ),
    ],
    ids=["paper", "losses", "custom"],
)
def test_the_stock_curve_solves_the_differential_equation(model, decay, share):
    reply = solved(A="2000", **model, **({"lost_sale_cost": "15"} if model else {}))
    S, k, m = (float(policy_in(reply)[name]) for name in "Skm")
    assert 1 < m < k - 1
    level, points = integrated_level(S, m, 2 * k, decay, share), reply["curve"]["points"]
    first, second = points[: len(points) // 2], points[len(points) // 2 :]
    assert (first[0][0], first[-1][0]) == (0, 2 * k)
    for (time, drawn), later in zip(first, second, strict=True):
        assert drawn == pytest.approx(level(time)[0], abs=0.01)
        assert later == [time + 2 * k, drawn]


def test_the_stock_curve_of_production():
    reply = solved(rate="50")
    k, m = (int(policy_in(reply)[name]) for name in "km")
    points = reply["curve"]["points"]
    for time, drawn in points[: len(points) // 2]:
        assert drawn == pytest.approx(production_level(Parameters(**SHOP), 50, k, m, time / 2))


@pytest.mark.parametrize(
    "changes", [{"A": "1e15", "D": "1e-15"}, {"A": "1e9", "backlog_cost": "5 + w v"}, {"A": "0"}]
)
def test_any_cycle_has_few_points_and_axes_that_hold_them(changes):
    reply = solved(**changes)
    times, levels = zip(*reply["curve"]["points"], strict=True)
    assert len(times) < 500
    ends = [float(policy_in(reply)[name]) for name in "Ss"]
    assert [max(levels), min(levels)] == pytest.approx(ends, rel=1e-5)
    for axis, values in (("x", times), ("y", levels)):
        ticks = [value for value, _ in reply["curve"][axis]["ticks"]]
        assert ticks[0] <= min(values) < max(values) <= ticks[-1]
        assert len(ticks) <= 8


def test_a_message_names_the_forms_field_and_not_pythons_argument():
    request = {"tool": "check", "number": "best_T", "formula": "T"}
    assert "--continuous" not in respond(json.dumps(request))
    reply = respond(json.dumps({"tool": "steps", "lines": "T = Q/D\nD T = Q"}))
    assert "paper=False" not in reply
    shop = {"D": "40", "tau": "1", "n": "1", "h": "4", "w": "2", "A": "600", "holding_cost": "K t"}
    text = json.loads(respond(json.dumps({"tool": "solve", **shop})))["text"]
    assert "holding cost has the symbol K" in text and "K=2 under “constants”" in text
