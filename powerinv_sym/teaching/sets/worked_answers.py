"""The working of a problem, for an answer key."""

import sympy as sp

from powerinv_sym import Parameters, continuous_optimum, cost, paper_algorithm
from powerinv_sym.course.problems.parts import WorkedSolution
from powerinv_sym.numeric.continuous import condition_sides
from powerinv_sym.numeric.trace import Trace
from powerinv_sym.printing.markup import escape_markdown
from powerinv_sym.teaching.files import Cell
from powerinv_sym.teaching.sets.problems import kind_of


def typeset_parameters(p: Parameters) -> str:
    pairs = (f"{sp.latex(symbol)} = {value}" for symbol, value in p.substitutions().items())
    return "$" + r",\ \ ".join(pairs) + "$"


def _table_of_steps(p: Parameters, trace: Trace) -> str:
    """Write a Markdown table with a line for each value of m that the algorithm tries."""
    rows: dict[int, dict[str, float]] = {}
    for step in trace.steps:
        if step.number in (1, 2, 4, 8, 10):
            rows.setdefault(int(step.values["m"]), {}).update(step.values)
    lines = ["| $m$ | $k_m$ | $C(m)$ | The neighbours of $k_m$ |", "| --- | --- | --- | --- |"]
    for m, row in rows.items():
        sides = [side for side in ("below", "above") if f"k_{side}" in row]
        tried = [f"$C({row[f'k_{side}']}, {m}) = {row[f'cost_{side}']:.2f}$" for side in sides]
        neighbours = ", ".join(dict.fromkeys(tried)) or "None: $C(m)$ is too high, so Step 9 stops."
        bound = row.get("relaxed_cost") or cost(p, row["k_m"], m)
        lines.append(f"| {m} | {row['k_m']:.3f} | {bound:.2f} | {neighbours} |")
    return "\n".join(lines)


def _worked_answer(p: Parameters) -> str:
    """Write the working for one problem in Markdown: condition (22), the steps, and rounding."""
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
            f"The nearest integer policy is {nearest}, at a cost of {cost(p, *nearest):.2f}.",
        ]
        enough = f"Rounding would {'' if nearest == (best.k, best.m) else 'not '}have been enough."
    lines.append(
        f"Steps {', '.join(str(step.number) for step in trace.steps)} lead to "
        f"**({best.k}, {best.m})** at a cost of **{best.cost:.2f}**: $T = {best.T:g}$, "
        f"$Q = {best.Q:g}$, $S = {best.S:g}$, $s = {best.s:g}$."
    )
    listed = "\n".join(f"{number}. {line}" for number, line in enumerate([*lines, enough], 1))
    return f"{listed}\n\n{_table_of_steps(p, trace)}"


def worked_problem(p: Parameters) -> WorkedSolution:
    """Write a problem's parameters and its working in Markdown, under the name of its kind."""
    return WorkedSolution(str(kind_of(p)), f"{typeset_parameters(p)}\n\n{_worked_answer(p)}")


def key_cells(sets: dict[str, list[WorkedSolution]], seed: int) -> list[Cell]:
    """Return the cells of the notebook of worked answers, given each set's workings by its id."""
    cells = [("markdown", f"# Answer key\n\nFor the sets of seed {seed}. Do not hand this out.")]
    for name, workings in sets.items():
        parts = (
            f"**Problem {number}: {escape_markdown(title)}.** {text}"
            for number, (title, text) in enumerate(workings, 1)
        )
        cells.append(("markdown", "\n\n".join([f"## Set {name}", *parts])))
    return cells
