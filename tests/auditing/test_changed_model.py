"""With another equation (1), the audit refutes and the solvers refuse. Nothing is hard-coded."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import powerinv_sym

EQUATION_1 = "return -(D / tau) * elapsed ** ((1 - n) / n) / (n * tau ** ((1 - n) / n))"
PROGRAM = """
import json
from powerinv_sym import Parameters, solve, solve_many
from powerinv_sym.auditing.audit import audit_claim

def outcome(call):
    try:
        found = call()
        return [int(found.k), int(found.m), round(float(found.cost), 6)]
    except ArithmeticError as error:
        return str(error)

shop = dict(D=40, tau=1, n=3, h=4, w=2, A=600)
ids = "eq-5 example-1 example-2 example-3 demand replenishments exact-method rounding".split()
results = {id: audit_claim(id).verdict for id in ids}
results["solve"] = outcome(lambda: solve(Parameters(**shop)))
results["solve_many"] = outcome(lambda: solve_many(**shop))
print(json.dumps(results))
"""


def with_slope(slope, folder):
    copy = folder / "powerinv_sym"
    shutil.copytree(Path(powerinv_sym.__file__).parent, copy)
    demand = copy / "symbolic" / "demand.py"
    source = demand.read_text(encoding="utf-8")
    assert EQUATION_1 in source
    demand.write_text(source.replace(EQUATION_1, f"return {slope}"), encoding="utf-8")
    run = subprocess.run([sys.executable, "-c", PROGRAM], cwd=folder, capture_output=True)
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


@pytest.mark.slow
def test_another_demand_pattern_refutes_the_paper_and_changes_the_solution(tmp_path):
    found = with_slope("-2 * D * elapsed ** (2 / n - 1) / (n * tau ** (2 / n))", tmp_path)
    assert {found[id] for id in ("eq-5", "example-1", "example-2", "example-3")} == {"refuted"}
    assert found["solve"] == found["solve_many"] == [5, 2, 252.0 + 40 * (8 - 6) / 5 * 0.15]


def test_the_solvers_refuse_an_equation_1_that_does_not_sell_d_in_a_period(tmp_path):
    found = with_slope("-2 * D * elapsed ** (1 / n - 1) / (n * tau ** (1 / n))", tmp_path)
    assert found["solve"] == found["solve_many"]
    assert "it sells 2*D" in found["solve"]
    assert {found[id] for id in ("demand", "replenishments", "eq-5")} == {"refuted"}
    assert found["rounding"] == found["exact-method"] == "undecided"
