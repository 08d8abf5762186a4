"""Writing problem sets and their answer key as notebooks."""

from itertools import islice
from os import PathLike
from pathlib import Path

import nbformat
import sympy as sp

from powerinv_sym import Parameters, continuous_optimum, cost, paper_algorithm
from powerinv_sym.course.handout import make_folder, write_new
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.numeric.continuous import condition_sides
from powerinv_sym.teaching.problems import MOST_SETS, draw_sets, kind_of

_TASKS = """\
Work each problem by hand, with a calculator, and show your steps. Equation numbers are the
paper's, as in chapters 3 to 6 of the course.

1. Work out both sides of condition (22). Does it hold?
2. If it does, find $k_0$, $m_0$ and $C_0$, round $(k_0, m_0)$ to the nearest whole point, and find
   the cost there. If it does not, say what Theorem 2 tells you about $C(m)$.
3. Follow the algorithm to the optimal $(k, m)$. Give its cost, $T$, $Q$, $S$ and $s$.
4. Would rounding have been enough?"""

Cell = tuple[str, str]


def _values(p: Parameters) -> str:
    pairs = (f"{sp.latex(symbol)} = {value}" for symbol, value in p.substitutions().items())
    return "$" + r",\ \ ".join(pairs) + "$"


def _student(name: str, problems: list[Parameters]) -> list[Cell]:
    cells = [("markdown", f"# Problem set {name}\n\nYour name:\n\n{_TASKS}")]
    for number, p in enumerate(problems, 1):
        cells += [("markdown", f"## Problem {number}\n\n{_values(p)}")]
        cells += [("markdown", "*Your working:*"), ("code", "")]
    return cells


def _answer(p: Parameters) -> str:
    left, right = map(float, condition_sides(p))
    trace, point = paper_algorithm(p), continuous_optimum(p)
    best, sides = trace.policy, f"Its sides are {left:.2f} and {right:.2f}."
    if point is None:
        lines = [f"(22) fails. {sides}", "$C(m)$ is concave and increasing, so $m = 1$."]
        enough = "There is no point to round."
    else:
        nearest = round(point.k), round(point.m)
        lines = [
            f"(22) holds. {sides}",
            f"$k_0 = {point.k:.3f}$, $m_0 = {point.m:.3f}$, $C_0 = {point.cost:.2f}$. "
            f"The nearest whole point is {nearest}, at a cost of {cost(p, *nearest):.2f}.",
        ]
        enough = "Yes." if nearest == (best.k, best.m) else "No."
    lines.append(
        f"Steps {', '.join(str(step.number) for step in trace.steps)} lead to "
        f"**({best.k}, {best.m})** at a cost of **{best.cost:.2f}**: $T = {best.T:g}$, "
        f"$Q = {best.Q:g}$, $S = {best.S:g}$, $s = {best.s:g}$."
    )
    return "\n".join(f"{number}. {line}" for number, line in enumerate([*lines, enough], 1))


def _key(sets: dict[str, list[Parameters]], seed: int) -> list[Cell]:
    cells = [("markdown", f"# Answer key\n\nFor the sets of seed {seed}. Do not hand this out.")]
    for name, problems in sets.items():
        parts = (
            f"**Problem {number}: {kind_of(p)}.** {_values(p)}\n\n{_answer(p)}"
            for number, p in enumerate(problems, 1)
        )
        cells.append(("markdown", "\n\n".join([f"## Set {name}", *parts])))
    return cells


def _notebook(cells: list[Cell]) -> bytes:
    makers = {"markdown": nbformat.v4.new_markdown_cell, "code": nbformat.v4.new_code_cell}
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    made = [makers[kind](source, id=f"cell-{i}") for i, (kind, source) in enumerate(cells)]
    notebook = nbformat.v4.new_notebook(cells=made, metadata={"kernelspec": kernel})
    return (nbformat.writes(notebook) + "\n").encode()


def write_problem_sets(folder: str | PathLike[str], count: int, seed: int) -> list[Path]:
    """Write `count` sets, then their key. If any of the files exists, write none."""
    if not 1 <= count <= MOST_SETS:
        raise InputError(f"count must be 1 to {MOST_SETS}, not {quoted(count)}")
    if seed < 0:
        raise InputError(f"seed must be 0 or more, not {quoted(seed)}")
    target, names = make_folder(folder), [f"{number:03}" for number in range(1, count + 1)]
    paths = [*(target / f"problem_set_{name}.ipynb" for name in names), target / "answer_key.ipynb"]
    if taken := [path for path in paths if path.exists() or path.is_symlink()]:
        raise InputError(f"{taken[0]} exists, so nothing was written; name another folder")
    sets = dict(zip(names, islice(draw_sets(seed), count), strict=True))
    contents = [*(_student(*pair) for pair in sets.items()), _key(sets, seed)]
    for path, cells in zip(paths, contents, strict=True):
        if not write_new(path, _notebook(cells)):
            raise InputError(f"{path} appeared while the sets were being written, and was kept")
    return paths
