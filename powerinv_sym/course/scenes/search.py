"""The figures of chapters 6 and 7: the algorithm at work, and a map of what it finds."""

from fractions import Fraction
from functools import cache

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from powerinv_sym.course import curves
from powerinv_sym.course.canvas import Choice, Count, Panel, Scene
from powerinv_sym.course.scenes.controls import SHOP, N
from powerinv_sym.course.scenes.optimum import K_LABEL, M_LABEL, lattice
from powerinv_sym.course.style import BEST, INK, RELAXED, label
from powerinv_sym.numeric.algorithm import paper_algorithm
from powerinv_sym.numeric.exact import solve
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


# The map is drawn in doublings of A and w from the shop's values.
_ACROSS, _UP = np.meshgrid(np.linspace(-4, 2, 300), np.linspace(-1, 3, 120))


def _map(axes: Axes, n: Fraction) -> str:
    p = SHOP.replace(n=n)
    best = curves.optima(p, A=float(p.A) * 2**_ACROSS, w=float(p.w) * 2**_UP)
    region = 100 * best.k + best.m
    colours = colormaps["Blues"](0.03 + 0.085 * best.m, bytes=True)
    for axis in (0, 1):
        edges = np.diff(region, axis=axis, prepend=region.take([0], axis)) != 0
        colours[edges, :3] = 255  # White.
    axes.imshow(colours, extent=(-4, 2, -1, 3), origin="lower", aspect="auto", interpolation="none")
    for code, size in zip(*np.unique(region, return_counts=True), strict=True):
        if size > 380:
            inside = region == code
            middle = _ACROSS[inside].mean(), _UP[inside].mean()
            on_the_dot = abs(middle[0]) < 0.25 and abs(middle[1]) < 0.25
            spot, offset = ((0, 0), (5, 0)) if on_the_dot else (middle, (0, 0))
            label(axes, f"{code // 100}, {code % 100}", spot, offset, size=9)
    axes.plot(0, 0, "o", color=INK, markersize=4)
    here = solve(p)
    return (
        f"Regions are marked k, m, and darken with m. The dot is the shop, at {here.k}, {here.m}."
    )


def _doublings(axis: str, start: Fraction, low: int, high: int) -> dict[str, object]:
    ticks = range(low, high + 1)
    labels = [f"{float(start) * 2**tick:g}" for tick in ticks]
    return {f"{axis}ticks": ticks, f"{axis}ticklabels": labels, f"{axis}lim": (low, high)}


SCENES = {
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
    "map": Scene(
        "Which policy is best, as ordering and backlogging get dearer?",
        "A map of the optimal k and m over the order cost and the backlogging cost. Cycles "
        "lengthen to the right, and hold more stock toward the top.",
        [
            Panel(
                "order cost A (dollars)",
                "backlogging cost w (per bicycle-week)",
                _doublings("x", SHOP.A, -4, 2) | _doublings("y", SHOP.w, -1, 3),
            )
        ],
        _map,
        {"n": N},
    ),
}
