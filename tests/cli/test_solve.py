import json
import subprocess
import sys

import pytest
from oracles import EXAMPLE_1, NAMES

from powerinv_sym.cli import main


def arguments(*flags, **changes):
    values = EXAMPLE_1 | changes
    return ["solve", *(word for n, v in values.items() for word in (f"--{n}", str(v))), *flags]


@pytest.fixture
def run(capsys):
    def run(argv):
        try:
            status = main(argv)
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def output(run):
    def output(*flags, **changes):
        status, out, err = run(arguments(*flags, **changes))
        assert (status, err) == (0, "")
        return json.loads(out) if "--json" in flags else out

    return output


@pytest.fixture
def error(run):
    def error(argv):
        status, out, err = run(argv)
        assert (status, out, len(err.splitlines())) == (2, "", 1)
        return err

    return error


def test_example_1_as_a_table(output):
    rows = dict(line.split()[:2] for line in output().splitlines()[1:])
    assert (rows["k"], rows["m"], rows["Q"], rows["cost"]) == ("4", "1", "160", "256.667")


def test_example_2_as_json_under_the_attribute_names(output):
    assert output("--json", n=3) == {
        **{"k": 5, "m": 2, "T": 5, "Q": 200, "S": 80, "s": -120, "cost": 252},
        **{"holding": 48, "backlogging": 84, "ordering": 120, "exact_cost": "252"},
    }


def test_allow_zero_stock_gives_example_3_no_stock(output):
    result = output("--json", "--allow-zero-stock", D=8000)
    assert (result["k"], result["m"], result["exact_cost"]) == (1, 0, "17800/3")


def test_a_number_may_be_written_in_three_ways(output):
    assert output(n="0.5") == output(n="1/2") == output(n="5e-1") != output(n="2")


def test_steps_are_shown_before_the_policy(output):
    text = output("--steps")
    assert text.index("k_m = 4.3589") < text.index("Policy")
    steps = output("--steps", "--json")["steps"]
    assert [step["number"] for step in steps] == [1, 2, 3, 4, 5, 6, 7, 9]
    assert steps[1]["values"]["cost_below"] == 770 / 3


def test_the_certificate_is_shown_exactly(output):
    assert "Certificate of optimality" in output("--certificate")
    certificate = output("--certificate", "--json")["certificate"]
    assert (certificate["average"], certificate["holds"]) == ("770/3", True)
    assert {"period": "stocked period 2", "inside": False, "cost": "800/3"} in (
        certificate["comparisons"]
    )


def test_a_vast_ordering_cost_is_solved_but_its_steps_are_refused(output, error):
    assert output("--json", A="6e12")["k"] == 474342
    assert "100,000" in error(arguments("--steps", A="6e12"))


@pytest.mark.parametrize(
    "bad", ["-1", "-1/2", "-1e3", "nan", "inf", "True", "", "1/0", "1e16", "π"]
)
def test_a_bad_value_gets_one_line_naming_the_parameter(error, bad):
    for name in NAMES:
        message = error(arguments(**{name: bad}))
        assert f": {name} (" in message
        assert "1e-15 to 1e15" in message


def test_a_missing_parameter_is_named(error):
    assert "required: --A" in error(arguments()[:-2])


def test_steps_cannot_go_with_allow_zero_stock(error):
    assert "--steps cannot go with" in error(arguments("--steps", "--allow-zero-stock"))


def test_help_explains_each_parameter(run):
    status, out, _ = run(["solve", "--help"])
    assert status == 0
    assert all(f"--{name} X" in out for name in NAMES)


def test_a_new_process_solves_without_the_heavy_libraries(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "powerinv_sym", *arguments("--json")]
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=tmp_path)
    assert json.loads(done.stdout)["exact_cost"] == "770/3"
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "sympy" in imported
    assert not imported & {"pandas", "matplotlib", "ipywidgets", "powerinv_sym.symbolic.optimum"}


SHOP_FLAGS = ["solve", "--D=40", "--tau=1", "--n=1/2", "--h=4", "--w=2", "--A=600"]


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        ("--decay 0.1 --waste-cost 20 --json", 0, '"exact_cost": null'),
        ("--decay 0.1 --waste-cost 20 --certificate --json", 0, '"average": "270.56601'),
        ("--shelf-life 1 --certificate", 0, "Certificate of optimality"),
        ("--waiting-share 0.5 --lost-sale-cost 5", 0, "closing the shop is cheaper"),
        ("--waiting-share 0 --lost-sale-cost 5", 0, "No cycle is best"),
        ("--waiting-share 0 --lost-sale-cost 5 --json", 0, '"closing_cost": 200.0'),
        ("--production-rate 100", 0, "4 to 8"),
        ("--production-rate 100 --json", 0, '"window": [4, 8]'),
        ("--production-rate 40", 2, "rate must be above"),
        ("--production-rate 100 --decay 0", 2, "no model has both"),
        ("--random --certificate", 0, "rule (-114, 55)"),
        ("--random --w 20 --sd 8 --json", 0, '{"s": -8, "S": 94,'),
        ("--random --w 20 --lead-time 2 --certificate --json", 0, '"average": "416.08888'),
        ("--totals 40,40 --sensitivity", 0, "253.926"),
        ("--random --lead-time 1.5", 2, "whole number of periods"),
        ("--random --decay 0.1", 2, "no model has both"),
        ("--decay -1", 2, "decay ("),
        ("--decay 1 --steps", 2, "paper's model"),
    ],
)
def test_each_models_flags_give_its_result_or_its_error(capsys, flags, status, words):
    assert main([*SHOP_FLAGS, *flags.split()]) == status
    assert words in capsys.readouterr()[bool(status)]


def test_the_continuous_flag_solves_a_cycle_of_any_length(output):
    best = output("--continuous", "--json")
    assert (round(best["T"], 5), round(best["cost"], 6)) == (5.03115, 238.513918)
    assert (best["optimality"], best["searched"]) == ("proved", None)
    assert round(output("--continuous", "--no-shortages", "--json")["Q"], 4) == 94.8683
    flags = ["--length=4", "--decay=a*t", "--waste-cost=c", "--constants=a=0.1", "--constants=c=20"]
    rows = dict(line.split()[:2] for line in output("--continuous", *flags).splitlines()[1:])
    assert (rows["T"], rows["t1"], rows["cost"]) == ("4", "1.0967", "247.862")


def test_a_model_with_no_best_cycle_says_so_in_text_and_json(output):
    flags = ["--continuous", "--backlog-cost=5"]
    assert output(*flags).startswith("No cycle is best")
    found = output(*flags, "--json")
    assert (found["T"], found["t1"], found["cost"], found["closing_cost"]) == (None,) * 3 + (200,)


def test_sensitivity_is_printed_as_text_json_csv_or_latex(output):
    assert output("--sensitivity").startswith(output())
    assert len(output("--sensitivity", "--json")["sensitivity"]) == 24
    assert output("--sensitivity=csv").splitlines()[-1].startswith("A,20.0,720.0,6,2,280.0")
    assert output("--sensitivity=latex").startswith(r"\begin{tabular}")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--continuous", "--production-rate=100"], "no model has both"),
        (["--continuous", "--steps"], "--steps cannot go with --continuous"),
        (["--continuous", "--no-shortages", "--backlog-cost=v"], "backlog_cost cannot go with"),
        (["--sensitivity=csv", "--json"], "prints the table alone"),
        (["--continuous", "--backlog-cost=5", "--sensitivity=csv"], "no table to print"),
    ],
)
def test_flags_that_cannot_go_together_are_refused(error, flags, message):
    assert message in error(arguments(*flags))


def test_check_takes_the_flags_of_a_cycle_of_any_length(run):
    assert run(["check", "best_t1", "T w/(h + w)", "--continuous"])[0] == 0
    assert run(["check", "cost", "A/T + h r T/2", "--continuous", "--no-shortages"])[0] == 1
