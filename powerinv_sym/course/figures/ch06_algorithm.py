"""The figures of chapter 6."""

from functools import cache

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import paper_algorithm
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.canvas import Choice, Count, Panel, Scene
from powerinv_sym.course.figures.controls import SHOP
from powerinv_sym.course.figures.policy_plane import K_LABEL, M_LABEL, lattice
from powerinv_sym.course.figures.style import BEST, INK, RELAXED, label
from powerinv_sym.numeric.trace import Step
from powerinv_sym.paper.examples import EXAMPLES

_CASES = {f"Example {number}": p for number, p in EXAMPLES.items()}
_CASES["h = 2, w = 4"] = SHOP.replace(h=2, w=4)


@cache
def _steps(case: str) -> tuple[Step, ...]:
    return paper_algorithm(_CASES[case]).steps


def _trace(axes: Axes, case: str, move: int) -> str:
    so_far, rows = _steps(case)[:move], np.linspace(1, 4.7, 40)
    lattice(axes, 8)
    lowest = curves.equation(23, _CASES[case], m=rows)
    axes.plot(lowest, rows, color=RELAXED, linewidth=1, alpha=0.6)
    label(axes, "kₘ", (np.interp(3.5, rows, lowest), 3.5), (6, -1), color=RELAXED)
    for values in (step.values for step in so_far):
        if "k_m" in values:
            spot = values["k_m"], values["m"]
            axes.plot(*spot, "D", color=RELAXED, markersize=6, zorder=4)
        if "k_m" in values and "relaxed_cost" in values:
            text = f"C({values['m']}) = {values['relaxed_cost']:.1f}"
            label(axes, text, spot, (-3, 9), color=RELAXED, size=9)
        for side in ("below", "above") if "k_below" in values else ():
            spot = values[f"k_{side}"], values["m"]
            axes.plot(*spot, "o", color=INK)
            label(axes, f"{values[f'cost_{side}']:.1f}", spot, (0, -9), size=9)
    step = so_far[-1]
    caption = f"Step {step.number}. {step.action[0].upper()}{step.action[1:]}."
    if step.number == 5:
        caption += " It holds." if step.values["holds"] else " It fails."
    if step.number == 6:
        caption += " It is ({k_0:.2f}, {m_0:.2f}).".format(**step.values)
    for best in [step.values for step in so_far if "best_k" in step.values][-1:]:
        axes.plot(best["best_k"], best["best_m"], "o", color=BEST, markersize=14, mfc="none", mew=2)
        caption += " Best so far (ringed): ({best_k}, {best_m}).".format(**best)
    return caption


FIGURES = {
    "steps": Scene(
        "Where does the algorithm look?",
        "The lattice of policies with the curve of the best real k for each m. The points tried "
        "so far carry their costs, and the best is ringed.",
        [Panel(K_LABEL, M_LABEL, {"xlim": (0.5, 8.5), "ylim": (0.45, 4.7), "yticks": range(1, 5)})],
        _trace,
        {
            "case": Choice("parameters", list(_CASES), "Example 2"),
            "move": Count("steps taken", lambda values: len(_steps(values["case"])), 10),
        },
    ),
}
