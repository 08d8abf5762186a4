"""The figures of chapter 6."""

from functools import lru_cache
from itertools import product

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import Parameters, continuous_optimum, cost, paper_algorithm, solve
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.any_shop import ForAnyShop
from powerinv_sym.course.figures.canvas import Choice, Count, Panel, Scene
from powerinv_sym.course.figures.controls import SHOP
from powerinv_sym.course.figures.policy_plane import K_LABEL, M_LABEL, draw_lattice
from powerinv_sym.course.figures.style import (
    BEST,
    INK,
    RELAXED,
    integer_ticks,
    write_label,
)
from powerinv_sym.numeric.trace import Step
from powerinv_sym.paper.examples import EXAMPLES

_CASES = {f"Example {number}": p for number, p in EXAMPLES.items()}
_CASES["h = 2, w = 4"] = SHOP.replace(h=2, w=4)


@lru_cache(maxsize=16)
def _algorithm_steps(p: Parameters) -> tuple[Step, ...]:
    return paper_algorithm(p).steps


def _mark_points(axes: Axes, values: dict[str, float]) -> None:
    """Mark the points that one step of the algorithm has tried, with their costs."""
    if "k_m" in values:
        spot = values["k_m"], values["m"]
        axes.plot(*spot, "D", color=RELAXED, markersize=6, zorder=4)
        if "relaxed_cost" in values:
            text = f"C({values['m']}) = {values['relaxed_cost']:.1f}"
            write_label(axes, text, spot, (-3, 9), color=RELAXED, size=9)
    if "k_below" in values:
        for side in ("below", "above"):
            spot = values[f"k_{side}"], values["m"]
            axes.plot(*spot, "o", color=INK)
            write_label(axes, f"{values[f'cost_{side}']:.1f}", spot, (0, -9), size=9)


def _draw_algorithm_so_far(axes: Axes, p: Parameters, move: int) -> str:
    so_far, top = _algorithm_steps(p)[:move], axes.get_ylim()[1]
    rows = np.linspace(1, top, 40)
    draw_lattice(axes, int(axes.get_xlim()[1]))
    lowest = curves.equation(23, p, m=rows)
    axes.plot(lowest, rows, color=RELAXED, linewidth=1, alpha=0.6)
    write_label(axes, "kₘ", (np.interp(top - 1.2, rows, lowest), top - 1.2), (6, -1), color=RELAXED)
    for step in so_far:
        _mark_points(axes, step.values)
    step = so_far[-1]
    caption = f"Step {step.number}. {step.action[0].upper()}{step.action[1:]}."
    if step.number == 5:
        caption += " It holds." if step.values["holds"] else " It fails."
    if step.number == 6:
        caption += " It is ({k_0:.2f}, {m_0:.2f}).".format(**step.values)
    if bests := [step.values for step in so_far if "best_k" in step.values]:
        best = bests[-1]
        axes.plot(best["best_k"], best["best_m"], "o", color=BEST, markersize=14, mfc="none", mew=2)
        caption += " Best so far (ringed): ({best_k}, {best_m}).".format(**best)
    return caption


def _algorithm_scene(shop: Parameters) -> Scene:
    cases = _CASES if shop in _CASES.values() else {"your shop": shop}
    start = next(name for name, p in cases.items() if p == shop)
    steps = (step for p in cases.values() for step in _algorithm_steps(p))
    met = [step.values for step in steps if "k_m" in step.values]
    wide, high = (max(values[name] for values in met) for name in ("k_m", "m"))
    controls: dict[str, Choice | Count] = {
        "case": Choice("parameters", list(cases), start),
        "move": Count(
            "moves made",
            lambda values: len(_algorithm_steps(cases[values["case"]])),
            min(10, len(_algorithm_steps(shop))),
        ),
    }
    limits = integer_ticks("x", 0.5, int(wide) + 2.5) | integer_ticks("y", 0.45, high + 0.7)
    return Scene(
        "Where does the algorithm look?",
        "The lattice of policies with the curve of the best real k for each m. The points tried "
        "so far carry their costs, and the best is ringed.",
        [Panel(K_LABEL, M_LABEL, limits)],
        lambda axes, move, case: _draw_algorithm_so_far(axes, cases[case], move),
        controls,
    )


def _draw_rounding_trap(axes: Axes) -> str:
    p = SHOP.replace(A=650)
    point, best = continuous_optimum(p), solve(p)
    assert point is not None
    k, m = np.meshgrid(np.linspace(3.3, 6.9, 120), np.linspace(0.5, 2.6, 120))
    axes.contour(k, m, curves.equation(12, p, k=k, m=m), [best.cost], colors=BEST, linewidths=1)
    axes.plot(point.k, point.m, "D", color=RELAXED)
    write_label(axes, "continuous optimum", (point.k, point.m), (8, 0), color=RELAXED)
    for policy in [*product((4, 5), (1, 2)), (best.k, best.m)]:
        colour = BEST if policy == (best.k, best.m) else INK
        axes.plot(*policy, "o", color=colour)
        write_label(
            axes, f"{cost(p, *policy):.2f}", policy, (0, 8 if policy[1] > 1 else -8), color=colour
        )
    return f"A = 650. Inside the green curve the cost is below that of ({best.k}, {best.m})."


FIGURES = {
    "steps": ForAnyShop(_algorithm_scene, longest=15, default=EXAMPLES[2]),
    "rounding": Scene(
        "Can a distant policy beat all four neighbours?",
        "The four policies around the continuous optimum all lie outside a long, tilted contour "
        "of the cost, which passes through the policy (6, 2).",
        [Panel(K_LABEL, M_LABEL, integer_ticks("x", 3.3, 6.9) | integer_ticks("y", 0.5, 2.6))],
        _draw_rounding_trap,
    ),
}
