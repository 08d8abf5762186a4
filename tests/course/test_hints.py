"""The code in a hint or a worked solution runs with what its notebook has defined by then."""

import ast
import re

import pytest
from stored import CODE
from sweeps import exercises

from powerinv_sym.course.exercises.kinds import Formula
from powerinv_sym.course.exercises.marking import EXERCISES


def cells_before(id):
    (cells,) = [cells for cells in CODE.values() if f'exercise("{id}"' in "".join(cells)]
    place = next(place for place, cell in enumerate(cells) if f'exercise("{id}"' in cell)
    return [cell for cell in cells[:place] if "exercise(" not in cell]


def names_before(id):
    """What the cells above have imported, their functions and the shop. No other work is run."""
    names = {}
    for cell in cells_before(id):
        for statement in ast.parse(cell).body:
            code = ast.unparse(statement)
            is_definition = isinstance(statement, ast.Import | ast.ImportFrom | ast.FunctionDef)
            if tool := re.match(r"(\w+) = yours_or_ours\('(.*)'", code):
                names[tool[1]] = EXERCISES[tool[2]].worked
            elif is_definition or code.startswith("shop = "):
                exec(code, names)
    return names


def arguments_of(entry):
    """In a hint for a function, the names of its arguments stand for one of its cases."""
    if not callable(entry.worked):
        return {}
    return dict(zip(entry.worked.__code__.co_varnames, entry.cases[0], strict=False))


def code_in_hints(id):
    return re.findall("`(.+?)`", " ".join(EXERCISES[id].hints))


@pytest.mark.parametrize("id", [*filter(code_in_hints, EXERCISES)])
def test_the_code_in_the_hints_runs(id):
    names = names_before(id) | arguments_of(EXERCISES[id])
    for code in code_in_hints(id):
        exec(code, names)


@pytest.mark.parametrize("id", exercises())
def test_the_worked_solution_runs_and_is_right(id):
    entry, names = EXERCISES[id], names_before(id)
    exec(entry.worked_code(), names)
    assert entry.mark(names[entry.worked.__name__ if callable(entry.worked) else "answer"]).right


@pytest.mark.parametrize("id", [id for id in EXERCISES if isinstance(EXERCISES[id], Formula)])
def test_the_symbols_of_a_formula_are_there_to_write_it_in_sympy(id):
    names = names_before(id)
    assert {symbol.name for symbol in EXERCISES[id].reference().free_symbols} <= names.keys()
