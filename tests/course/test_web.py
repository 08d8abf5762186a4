"""What the book's pages ask of Python, asked here of CPython."""

import json
import math
import subprocess
import sys

import pytest
from model_oracles import production_level
from scipy.integrate import solve_ivp
from sweeps import ONE_OF_EACH_KIND

from powerinv_sym import Parameters
from powerinv_sym.course.exercises.marking import EXERCISES
from powerinv_sym.course.web import respond

WITHOUT_NUMPY = """
import json, sys
sys.modules.update(dict.fromkeys(["numpy", "matplotlib", "pandas", "ipywidgets", "IPython"]))
from powerinv_sym.course.exercises.marking import EXERCISES
from powerinv_sym.course.web import respond
for id in sys.argv[1:]:
    reply = respond(json.dumps({"tool": "mark", "id": id, "answer": EXERCISES[id].worked_code()}))
    assert json.loads(reply)["right"], (id, reply)
shop = {"tool": "solve", "D": "40", "tau": "1", "n": "3", "h": "4", "w": "2", "A": "600"}
for model in ({}, {"rate": "100"}, {"decay": "0.1"}, {"decay": "t/10"}):
    assert json.loads(respond(json.dumps(shop | model)))["curve"], model
"""
SHOP = {"D": "40", "tau": "2", "n": "1/2", "h": "1", "w": "1", "A": "600"}
IN_SYMPY = [entry for entry in EXERCISES.values() if entry.is_done_in_sympy]


def ask(tool, **fields):
    return json.loads(respond(json.dumps({"tool": tool, **fields})))


def solved(**changes):
    return ask("solve", **SHOP | changes)


def policy_in(reply):
    return {name: value for name, value, _ in reply["tables"][0]["rows"]}


@pytest.mark.parametrize(
    "ids", [ONE_OF_EACH_KIND, pytest.param(EXERCISES, marks=pytest.mark.slow)], ids=["few", "all"]
)
def test_worked_solutions_can_be_marked_and_every_model_drawn_without_numpy(ids):
    command = [sys.executable, "-c", WITHOUT_NUMPY, *ids]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


@pytest.mark.parametrize(
    ("id", "answer", "words"),
    [
        ("weekly-orders", "  ", "Fill in"),
        ("weekly-orders", "'a'.__class__", "The trouble"),
        ("fit-index", "def index(x, share):\n    return ...", "Fill in"),
        ("fit-index", "def index(:", "SyntaxError"),
        ("fit-index", "import nothing_like_it", "math and sympy"),
        ("fit-index", "1 + 1", "starting with def index"),
        (IN_SYMPY[0].id, "answer = ...", "Fill in"),
        (IN_SYMPY[0].id, "rate = D / tau\nanswer = ...", "Fill in"),
        (IN_SYMPY[0].id, "sp.diff(k**2, k)", "End it with answer ="),
        (IN_SYMPY[0].id, "answer = total.diff(k)", "not the results of the chapter's cells"),
    ],
)
def test_what_cannot_be_marked(id, answer, words):
    reply = ask("mark", id=id, answer=answer)
    assert reply["right"] is None
    assert words in reply["text"]


@pytest.mark.parametrize("entry", IN_SYMPY, ids=lambda entry: entry.id)
def test_a_box_for_sympy_takes_a_typed_formula_and_marks_the_value_of_answer(entry):
    assert ask("mark", id=entry.id, answer=str(entry.worked))["right"] is True
    assert ask("mark", id=entry.id, answer=f"answer = {entry.worked}")["right"] is True
    doubled = f"{entry.worked_code()}\nanswer = 2 * answer"
    assert ask("mark", id=entry.id, answer=doubled)["right"] is False


def test_no_other_box_and_no_tool_runs_its_text(tmp_path):
    code = f"import pathlib\npathlib.Path({str(tmp_path / 'ran')!r}).touch()"
    expression = f"__import__('pathlib').Path({str(tmp_path / 'ran')!r}).touch()"
    for text in (code, expression):
        replies = [ask("mark", id="half-time", answer=text), solved(A=text), solved(decay=text)]
        assert all("The trouble" in reply["text"] for reply in replies)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("name", "typed", "meant"),
    [
        ("n", "0,5", "0.5"),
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
        ({"h": "four"}, "must be a number"),
        ({"waiting_share": "150%"}, "a share from 0 to 1"),
    ],
)
def test_what_cannot_be_solved(changes, words):
    reply = solved(**changes)
    assert words in reply["text"]
    assert "tables" not in reply


@pytest.mark.parametrize("share", ["0.5", "1/(1 + v)", "0"])
def test_a_blank_cost_of_a_lost_sale_is_mentioned(share):
    assert "lost sale blank, so it was taken as 0" in solved(waiting_share=share)["text"]
    assert "blank" not in solved(waiting_share=share, lost_sale_cost="0")["text"]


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
