import re
from fractions import Fraction

import nbformat
import pytest

from powerinv_sym import Parameters, continuous_optimum, cost, derive, solve
from powerinv_sym.cli import main


def write(folder, count=30, seed=7):
    assert main(["problems", str(folder), "--count", str(count), "--seed", str(seed)]) == 0
    return {path.name: path.read_bytes() for path in sorted(folder.iterdir())}


def text(content):
    notebook = nbformat.reads(content.decode(), as_version=4)
    nbformat.validate(notebook)
    return "\n".join(cell.source for cell in notebook.cells)


def problems(source):
    return [
        Parameters(**{name: Fraction(v) for name, v in re.findall(r"(\w+) = ([\d/]+)", line)})
        for line in re.findall(r"\$D = .*?\$", source)
    ]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return write(tmp_path_factory.mktemp("sets"))


@pytest.fixture(scope="module")
def sets(files):
    return [text(content) for name, content in files.items() if name != "answer_key.ipynb"]


def test_each_set_has_the_three_cases_and_no_problem_comes_twice(sets):
    assert len({p for source in sets for p in problems(source)}) == 3 * len(sets) == 90
    for source in sets:
        kinds = set()
        for p in problems(source):
            point, best = continuous_optimum(p), solve(p)
            if point is None:
                kinds.add("fails")
            elif cost(p, round(point.k), round(point.m)) > best.cost:
                kinds.add("misleads")
            elif point.feasible and 1 < best.m < best.k:
                kinds.add("interior")
        assert kinds == {"fails", "misleads", "interior"}


def test_the_sets_differ_in_nothing_but_their_parameters_so_hold_no_answers(sets):
    assert len({re.sub(r"\$D = .*?\$|set \d+", "", source) for source in sets}) == 1


def test_the_key_answers_every_problem(files, sets):
    key = text(files["answer_key.ipynb"])
    asked = [p for source in sets for p in problems(source)]
    assert problems(key) == asked
    answers = re.findall(r"\*\*\((\d+), (\d+)\)\*\* at a cost of \*\*(.*?)\*\*", key)
    assert answers == [(str(b.k), str(b.m), f"{b.cost:.2f}") for b in map(solve, asked)]


def test_the_numbers_of_a_seed_stay_and_the_key_shows_the_working(files, sets):
    assert "for practice" in sets[0]
    first = problems(sets[0])[0]
    assert first == Parameters(D=400, tau=1, n=0.25, h=4, w=1, A=80)
    key = text(files["answer_key.ipynb"])
    k_1 = float(derive().equation(28).rhs.subs(first.substitutions()))
    assert f"| 1 | {k_1:.3f} | {cost(first, k_1, 1):.2f} | $C({int(k_1)}, 1) = " in key


def test_the_same_seed_gives_the_same_sets_and_a_larger_class_only_adds(files, tmp_path):
    assert write(tmp_path / "again") == files
    first = "problem_set_001.ipynb"
    assert write(tmp_path / "fewer", count=1)[first] == files[first]
    assert write(tmp_path / "other", count=1, seed=8)[first] != files[first]


def test_one_existing_file_stops_everything(tmp_path, capsys):
    (tmp_path / "answer_key.ipynb").write_text("mine")
    assert main(["problems", str(tmp_path)]) == 2
    assert "nothing was written" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize("option", ["--count=0", "--count=501", "--seed=-1"])
def test_bad_options_name_themselves(tmp_path, capsys, option):
    assert main(["problems", str(tmp_path / "sets"), option]) == 2
    assert option[2:6] in capsys.readouterr().err
    assert not (tmp_path / "sets").exists()
