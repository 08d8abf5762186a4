"""`powerinv fit`, on a small invented log."""

import json
from unittest.mock import Mock

import pandas as pd
import pytest

from powerinv_sym import Parameters, fit_sales, solve
from powerinv_sym.cli import main
from powerinv_sym.cli.solve import policy_json

BREAD = ["--item", "bread", "--opens", "08:00", "--closes", "18:00"]
COSTS = ["--h", "1/2", "--w", "2", "--A", "30"]


@pytest.fixture
def log(tmp_path):
    path = tmp_path / "log.csv"
    rows = [f"0{day}/03/2024,{8 + day}:00,Bread,2" for day in range(1, 6)]
    path.write_text("\n".join(["Date,Time,Item,Qty", *rows, "06/03/2024,9:00,Tea,1"]))
    return str(path)


def test_the_table_gives_the_fit_the_columns_and_the_policy(log, capsys):
    assert main(["fit", log, *BREAD, *COSTS]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    for part in ("n 2.33333 95% interval", "1 other items", "quantity column Qty", "changes"):
        assert part in shown


def test_json_keys_are_attribute_names(log, capsys):
    assert main(["fit", log, *BREAD, "--seed", "7", "--date-order", "mdy", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    fit = fit_sales(log, "Bread", "08:00", "18:00", seed=7, date_order="mdy")
    assert (result["units"], result["outside"], result["periods"]) == (10, 0, 6)
    assert result == json.loads(json.dumps({name: getattr(fit, name) for name in result}))


def test_json_with_a_policy(log, capsys):
    assert main(["fit", log, *BREAD, *COSTS, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    p = Parameters(D=result["D"], tau=1, n=result["n"], h=0.5, w=2, A=30)
    assert result["policy"] == policy_json(solve(p))
    assert result["at_low_n"] == policy_json(solve(p.replace(n=result["n_interval"][0])))
    assert isinstance(result["changes"], bool)


def test_the_plot_is_saved(log, tmp_path):
    assert main(["fit", log, *BREAD, "--plot", str(tmp_path / "fit.png")]) == 0
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--h", "1"], "add --w and --A"),
        (["--h", "0", "--w", "1", "--A", "1"], "h (holding cost"),
        (["--item", "Bred"], "did you mean 'Bread'"),
        (["--quantity-column", "Price"], "no column 'Price'"),
        (["--opens", "late"], "opens must be a time"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(log, capsys, flags, message):
    assert main(["fit", log, *flags]) == 2
    out, err = capsys.readouterr()
    assert message in err
    assert (out, err.count("\n")) == ("", 1)


@pytest.mark.parametrize("error", [MemoryError(), pd.errors.ParserError("C error: out of memory")])
def test_running_out_of_memory_is_one_line(monkeypatch, capsys, tmp_path, error):
    (log := tmp_path / "log.csv").write_text("time\n2024-03-01 10:00")
    monkeypatch.setattr(pd, "read_csv", Mock(side_effect=error))
    assert main(["fit", str(log)]) == 2
    assert capsys.readouterr().err.startswith("powerinv fit: there is not enough memory")
