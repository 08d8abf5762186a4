"""Problem sets for practice, and their key, as notebooks."""

from itertools import islice
from pathlib import Path

from powerinv_sym import Parameters
from powerinv_sym.teaching.files import Cell, notebook_bytes, write_all
from powerinv_sym.teaching.sets.problems import draw_practice_sets
from powerinv_sym.teaching.sets.worked_answers import key_cells, typeset_parameters

_TASKS = """\
This set is for practice. Work each problem by hand, with a calculator, and show your steps.
Equation numbers are the paper's, as in chapters 3 to 6 of the course.

1. Work out both sides of condition (22). Does it hold?
2. If it does, find $k_0$, $m_0$ and $C_0$, round $(k_0, m_0)$ to the nearest integer policy, and
   find the cost there. If it does not, say what Theorem 2 tells you about $C(m)$.
3. Follow the algorithm to the optimal $(k, m)$. Give its cost, $T$, $Q$, $S$ and $s$.
4. Would rounding have been enough?"""


def _practice_cells(name: str, problems: list[Parameters]) -> list[Cell]:
    cells = [("markdown", f"# Problem set {name}\n\nYour name:\n\n{_TASKS}")]
    for number, p in enumerate(problems, 1):
        cells += [("markdown", f"## Problem {number}\n\n{typeset_parameters(p)}")]
        cells += [("markdown", "*Your working:*"), ("code", "")]
    return cells


def write_problem_sets(folder: Path, count: int, seed: int) -> None:
    """Write `count` practice sets and their key, as notebooks."""
    names = [f"{number:03}" for number in range(1, count + 1)]
    sets = dict(zip(names, islice(draw_practice_sets(seed), count), strict=True))
    files = {
        folder / f"problem_set_{n}.ipynb": notebook_bytes(_practice_cells(n, sets[n]))
        for n in names
    }
    write_all(files | {folder / "answer_key.ipynb": notebook_bytes(key_cells(sets, seed))})
