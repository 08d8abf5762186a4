"""The table of sensitivity, for each kind of model and in each form."""

import csv
import io
from itertools import count
from math import sqrt

import numpy as np
import oracles
import pytest

from powerinv_sym import (
    ContinuousCycle,
    CustomModel,
    InputError,
    Losses,
    Parameters,
    Production,
    sensitivity,
    solve,
)
from powerinv_sym.models.sensitivity_latex import as_latex
from powerinv_sym.symbols import tau

SHOP = Parameters(**oracles.EXAMPLE_1)
SIX = ["D", "tau", "n", "h", "w", "A"]


def rows_by_name(table):
    return {row.name: row for row in table.rows}


def test_each_parameter_gets_each_of_the_usual_changes():
    table = sensitivity(SHOP)
    changes = [-0.2, -0.1, 0.1, 0.2]
    assert [row[:2] for row in table.rows] == [(name, each) for name in SIX for each in changes]
    for row in table.rows:
        assert row.value == pytest.approx(float(getattr(SHOP, row.name)) * (1 + row.change))
        best = solve(SHOP.replace(**{row.name: row.value}))
        assert row.optimum == pytest.approx(
            {"k": best.k, "m": best.m, "Q": best.Q, "cost": best.cost}
        )
        assert row.percent["cost"] == pytest.approx(100 * (best.cost / (770 / 3) - 1))


def test_the_eoq_changes_with_the_square_roots_of_its_parameters():
    table = sensitivity(SHOP.replace(n=1), ContinuousCycle(shortages=False), changes=[0.21])
    found = {
        name: (row.percent["T"], row.percent["cost"]) for name, row in rows_by_name(table).items()
    }
    less = 100 * (1 / sqrt(1.21) - 1)
    assert found["A"] == pytest.approx((10, 10))
    assert found["D"] == pytest.approx((less, 10))
    assert found["w"] == (0, 0)


@pytest.mark.parametrize(
    ("model", "names"),
    [
        (Losses(decay=0.1, waste_cost=20, shelf_life=3), ["decay", "waste_cost"]),
        (Production(rate=100), ["rate"]),
        (CustomModel(backlog_cost="w v + a + b v", constants={"a": 5, "b": 0}), ["a"]),
        (
            ContinuousCycle(4, decay="a t", waste_cost=9, constants="a=1"),
            ["length", "waste_cost", "a"],
        ),
    ],
    ids=lambda each: type(each).__name__,
)
def test_a_models_own_numbers_change_too_but_no_count_and_no_zero(model, names):
    rows = rows_by_name(sensitivity(SHOP, model, changes=0.5))
    has_tau = not isinstance(model, ContinuousCycle)
    assert list(rows) == [*(name for name in SIX if name != "tau" or has_tau), *names]
    last = rows[names[-1]]
    assert last.optimum["cost"] == solve(SHOP, model=model.replace(**{last.name: last.value})).cost
    assert last.percent["cost"] != 0


def test_a_row_with_no_optimum_says_why():
    model = Losses(waiting_share=0.9, lost_sale_cost=10)
    row = rows_by_name(sensitivity(SHOP, model, [0.2]))["waiting_share"]
    assert (row.optimum, row.percent) == ({}, {})
    assert row.note.startswith("refused: waiting_share")
    cheap = sensitivity(SHOP, CustomModel(backlog_cost=14), [-0.5])
    assert rows_by_name(cheap)["backlog_cost"].note == "no cycle is best"
    assert "no cycle is best" in str(cheap)


def test_the_csv_has_every_digit():
    table = sensitivity(SHOP, changes=np.array([-0.25, 0.1]))
    base, *rows = csv.DictReader(io.StringIO(table.to_csv()))
    assert (base["parameter"], base["k"], float(base["cost"])) == ("base", "4", 770 / 3)
    assert [row["change %"] for row in rows[:2]] == ["-25.0", "10.0"]
    assert [float(row["cost %"]) for row in rows] == [row.percent["cost"] for row in table.rows]


def test_the_latex_has_equal_rows_and_its_notes_below():
    model = Losses(waiting_share=0.9, lost_sale_cost=10)
    lines = sensitivity(SHOP, model, [0.2]).to_latex().splitlines()
    *rows, note = (line for line in lines if line.endswith(r"\\"))
    assert {row.count("&") for row in rows} == {10}
    assert rows[4].startswith(r"$\tau$ & $+20$ & $1.2$")
    assert rows[-2].startswith(r"waiting share\textsuperscript{(1)}")
    assert r"refused: waiting\_share" in note


def test_latex_escapes_a_note_and_writes_powers_of_ten():
    text = as_latex(["cost"], [["c_1", "+10", "1.1e-07", "", "", r"50% & \input{x}"]])
    assert r"$c_{1}$" in text and r"$1.1 \times 10^{-7}$" in text
    assert r"50\% \& {\textbackslash}input\{x\}" in text


def test_sensitivity_shows_as_a_table_in_a_terminal_and_a_notebook():
    table = sensitivity(SHOP, changes=[0.2])
    assert repr(table).splitlines()[-1].split()[:7] == ["A", "+20", "720", "6", "2", "240", "280"]
    assert table._repr_html_().count("<tr") == 8


@pytest.mark.parametrize(
    ("model", "has_tau"),
    [
        (ContinuousCycle(), False),
        (ContinuousCycle(backlog_cost="D v/(20 tau)"), False),
        (ContinuousCycle(shelf_life=9), True),
        (ContinuousCycle(backlog_cost="w v/tau"), True),
        (ContinuousCycle(backlog_cost="D v/20"), True),
    ],
    ids=repr,
)
def test_tau_is_left_out_where_it_only_mirrors_the_demand(model, has_tau):
    assert ("tau" in rows_by_name(sensitivity(SHOP, model, 0.1))) == has_tau


def test_parameters_chooses_the_rows_and_their_order():
    table = sensitivity(SHOP, ContinuousCycle(), 0.1, parameters=["A", tau])
    assert [row.name for row in table.rows] == ["A", "tau"]
    assert {row.name for row in sensitivity(SHOP, parameters="tau").rows} == {"tau"}


@pytest.mark.parametrize("parameters", ["K", ["h", "decay"], [], 3])
def test_parameters_that_are_none_of_the_numbers_are_refused(parameters):
    with pytest.raises(InputError, match="parameters must"):
        sensitivity(SHOP, parameters=parameters)


def test_the_csv_has_the_lot_after_its_other_columns():
    header, base = sensitivity(SHOP, changes=0.1).to_csv().splitlines()[:2]
    assert header == "parameter,change %,value,k,m,cost,k %,m %,cost %,note,Q,Q %"
    assert base.endswith(",160.0,")


@pytest.mark.parametrize(
    "changes", [[-20, 20], ["a tenth"], [float("nan")], [], None, count(), np.array(0.1), b"ab"]
)
def test_bad_changes_are_refused(changes):
    with pytest.raises(InputError, match="changes must"):
        sensitivity(SHOP, changes=changes)


def test_there_is_no_table_without_an_optimum():
    with pytest.raises(InputError, match="no optimum whose changes"):
        sensitivity(SHOP, ContinuousCycle(backlog_cost=5))
