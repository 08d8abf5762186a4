"""Problem sets for practice, and their key, as notebooks."""

import random
from collections.abc import Sequence
from pathlib import Path

from powerinv_sym import Parameters
from powerinv_sym.course.problems.parts import Problem
from powerinv_sym.course.problems.templates import Template
from powerinv_sym.teaching.files import Cell, notebook_bytes, write_all
from powerinv_sym.teaching.sets.problems import draw_practice_sets
from powerinv_sym.teaching.sets.worked_answers import key_cells, typeset_parameters, worked_problem

_TASKS = """\
This set is for practice. Work each problem by hand, with a calculator, and show your steps.
Equation numbers are the paper's, as in chapters 3 to 6 of the course.

1. Work out both sides of condition (22). Does it hold?
2. If it does, find $k_0$, $m_0$ and $C_0$, round $(k_0, m_0)$ to the nearest integer policy, and
   find the cost there. If it does not, say what Theorem 2 tells you about $C(m)$.
3. Follow the algorithm to the optimal $(k, m)$. Give its cost, $T$, $Q$, $S$ and $s$.
4. Would rounding have been enough?"""
_TASKS_FOR_BANK = "This set is for practice. Work each problem by hand, and show your steps."


def _practice_cells(name: str, problems: list[Parameters]) -> list[Cell]:
    cells = [("markdown", f"# Problem set {name}\n\nYour name:\n\n{_TASKS}")]
    for number, p in enumerate(problems, 1):
        cells += [("markdown", f"## Problem {number}\n\n{typeset_parameters(p)}")]
        cells += [("markdown", "*Your working:*"), ("code", "")]
    return cells


def _cells_from_bank(name: str, problems: Sequence[Problem]) -> list[Cell]:
    cells = [("markdown", f"# Problem set {name}\n\nYour name:\n\n{_TASKS_FOR_BANK}")]
    for number, problem in enumerate(problems, 1):
        stated = f"## Problem {number}\n\n{problem.story}\n\n{problem.table_of_parts()}"
        cells += [("markdown", stated), ("markdown", "*Your working:*"), ("code", "")]
    return cells


def write_problem_sets(folder: Path, count: int, seed: int, templates: Sequence[Template]) -> None:
    """Write `count` practice sets and their key. No `templates` means the paper's algorithm."""
    names, cells, workings = [f"{number:03}" for number in range(1, count + 1)], {}, {}
    if templates:
        generator = random.Random(seed)
        drawn = [template.draw_for_class(count, generator) for template in templates]
        for name, *problems in zip(names, *drawn, strict=True):
            cells[name] = _cells_from_bank(name, problems)
            workings[name] = [problem.working() for problem in problems]
    else:
        for name, shops in zip(names, draw_practice_sets(seed), strict=False):
            cells[name], workings[name] = (
                _practice_cells(name, shops),
                [*map(worked_problem, shops)],
            )
    files = {folder / f"problem_set_{name}.ipynb": notebook_bytes(cells[name]) for name in names}
    write_all(files | {folder / "answer_key.ipynb": notebook_bytes(key_cells(workings, seed))})
