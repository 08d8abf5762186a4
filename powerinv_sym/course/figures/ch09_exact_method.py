"""The figures of chapter 9."""

from fractions import Fraction
from functools import partial

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from powerinv_sym import Parameters, cost, paper_algorithm, solve
from powerinv_sym.course.figures import style
from powerinv_sym.course.figures.any_shop import ForAnyShop
from powerinv_sym.course.figures.canvas import Choice, Panel, Scene
from powerinv_sym.course.figures.controls import SHOP, sliders
from powerinv_sym.course.figures.style import (
    BACKLOG,
    BEST,
    INK,
    ORDERING,
    STOCK,
    on_white,
    write_label,
)
from powerinv_sym.numeric.dinkelbach import cycle_below, iterate
from powerinv_sym.numeric.exact import PaperCosts


def _draw_marginal_costs(
    shop: Parameters, count: int, axes: Axes, level: Fraction, n: Fraction
) -> str:
    p = shop.replace(n=n)
    costs = PaperCosts(p)
    k, m = cycle_below(costs, Fraction(level), least_m=1)
    periods = [
        (costs.stocked_marginal_cost(i), f"s{i}", STOCK, i <= m) for i in range(1, count + 1)
    ]
    periods += [
        (costs.stockout_marginal_cost(j), f"b{j}", BACKLOG, j <= k - m) for j in range(1, count + 1)
    ]
    for place, (marginal, name, colour, inside) in enumerate(sorted(periods)[:count]):
        bar = Rectangle((place - 0.4, 0), 0.8, float(marginal), color=colour, fill=inside)
        axes.add_artist(bar)
        write_label(axes, name, (place, 0), (0, -3), color=colour, size=min(10, 220 / count))
    average = cost(p, k, m)
    axes.axhline(float(level), color=INK, linewidth=1.5)
    axes.axhline(average, color=BEST, linewidth=1.5, linestyle="--")
    side = 3 if level >= average else -3
    is_low = level < axes.get_ylim()[1] / 4.7
    up = 3 if is_low else side  # Under a low line, the label would hide the first bars.
    write_label(
        axes, f"trial average λ = {float(level):g}", (-0.5, float(level)), (4, up), **on_white()
    )
    words = f"true average, with the order: {average:.2f}"
    write_label(axes, words, (-0.5, average), (4, -side), color=BEST, **on_white())
    settled = cycle_below(costs, Fraction(average), least_m=1) == (k, m)
    verdict = "takes the same weeks: optimal" if settled else "would take other weeks"
    return f"The filled weeks make the cycle ({k}, {m}). A trial at its average {verdict}."


def _marginal_costs_scene(shop: Parameters) -> Scene:
    best = solve(shop)
    count, step = max(12, 3 * best.k), Fraction(f"{best.cost / 25:.1g}")
    line = Choice("trial average λ", [step * place for place in range(5, 61)], 45 * step)
    limits = {"xlim": (-0.5, count - 0.5), "ylim": (0, 70 * float(step)), "xticks": []}
    across = "\nweeks, cheapest first (s: stocked, b: backlogged)"
    return Scene(
        "Which weeks belong in the cycle?",
        "Stocked and backlogged weeks as bars, sorted by marginal cost. Those below the trial "
        "average are filled, and a dashed line marks the true average of their cycle.",
        [Panel(across, "marginal cost (dollars a week)", limits)],
        partial(_draw_marginal_costs, shop, count),
        {"level": line, **sliders(shop, "n")},
    )


def _draw_work_of_both_algorithms(axes: Axes) -> str:
    orders = [60 * 10**power for power in range(8)]
    cases = [SHOP.replace(A=A) for A in orders]
    rows = [max(s.values.get("m", 1) for s in paper_algorithm(p).steps) for p in cases]
    rounds = [len(iterate(PaperCosts(p), least_m=1)) for p in cases]
    axes.plot(orders, rows, "o-", color=ORDERING)
    axes.plot(orders, rounds, "s-", color=BEST)
    write_label(axes, "values of m in the paper's algorithm", (orders[-2], rows[-2]), (-8, 4))
    write_label(axes, "rounds of the exact method", (orders[-1], rounds[-1]), (-1, 10), color=BEST)
    return f"At the right-hand end: {rows[-1]:,} values of m, against {rounds[-1]} rounds."


FIGURES = {
    "piles": ForAnyShop(_marginal_costs_scene, longest=15),
    "work": Scene(
        "How does the work grow with the problem?",
        "On log scales, the values of m that the paper's algorithm tries grow steadily with the "
        "ordering cost, while the rounds of the exact method stay level.",
        [
            Panel(
                "ordering cost A (dollars)",
                "work (count)",
                style.plain_ticks("x", [10, 1e3, 1e5, 1e7])
                | {"xlim": (30, 1e9)}
                | style.plain_ticks("y", [1, 10, 100, 3000]),
            )
        ],
        _draw_work_of_both_algorithms,
    ),
}
