"""The figures of chapter 18: an (s, S) rule at work, and the positions that belong in its cycle."""

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import RandomDemand, solve
from powerinv_sym.course.figures.canvas import Choice, Panel, Scene
from powerinv_sym.course.figures.random_shop import (
    IMPATIENT,
    draw_weeks,
    simulated_weeks,
)
from powerinv_sym.course.figures.stock import COST, TIME
from powerinv_sym.course.figures.style import (
    BEST,
    INK,
    ORDERING,
    STOCK,
    integer_ticks,
    write_label,
)

_WEEKS = 20
_POSITIONS = np.arange(-40, 151)


def _draw_simulated_reorder_rule(axes: Axes, A: int, lead_time: int, sd: int) -> str:
    p, model = IMPATIENT.replace(A=A), RandomDemand(sd=sd, lead_time=lead_time)
    best = solve(p, model=model)
    draw_weeks(axes, p, simulated_weeks(p, model, best, _WEEKS))
    for name, level in (("s", best.s), ("S", best.S)):
        axes.plot([0, _WEEKS], [level, level], color=BEST, linewidth=1)
        write_label(axes, name, (_WEEKS, level), (4, 0), color=BEST, weight="bold")
    return (
        f"Simulated sales. The best rule is ({best.s}, {best.S}). On average it orders every "
        f"{best.T:.1f} weeks, and costs {best.cost:.2f} a week."
    )


def _draw_cost_of_each_position(left: Axes, right: Axes, s: int, S: int) -> str:
    costs = RandomDemand().solver(IMPATIENT).rule_costs()
    average = costs.cycle(s, S).cost
    expected = np.array([costs.G(position) for position in _POSITIONS.tolist()])
    inside = (s < _POSITIONS) & (_POSITIONS <= S)
    left.plot(_POSITIONS, expected, color=INK)
    left.plot([-40, 150], [average, average], "--", color=BEST, linewidth=1.5)
    left.fill_between(_POSITIONS, expected, where=inside, color=STOCK, alpha=0.3, linewidth=0)
    left.plot(s, costs.G(s), "o", color=ORDERING)
    write_label(left, "G(s)", (s, costs.G(s)), (3, 8), color=ORDERING)
    write_label(left, "the rule's average", (20, average), (1, 4), color=BEST)

    levels = _POSITIONS[_POSITIONS >= 30]
    right.plot(levels, [costs.cycle(s, level).cost for level in levels.tolist()], color=INK)
    right.plot(S, average, "o", color=BEST)
    advice = _reorder_point_advice(costs.G(s), costs.G(s + 1), average)
    return f"The rule ({s}, {S}) costs {average:.2f} a week. {advice}"


def _reorder_point_advice(left_out: float, lowest_inside: float, average: float) -> str:
    """Say whether s should fall, rise or stay, from G(s), G(s + 1) and the rule's average cost."""
    if left_out < average:
        return f"G(s) = {left_out:.2f} is below that, so s should fall."
    if lowest_inside > average:
        return f"G(s + 1) = {lowest_inside:.2f} is above that, so s should rise."
    return "This s is the best for this S."


FIGURES = {
    "reorder": Scene(
        "When does the best rule order?",
        "Twenty simulated weeks. The position falls until a week opens at s or below, and then "
        "jumps to S. The net stock jumps one lead time later.",
        [Panel(TIME, "bicycles", integer_ticks("x", 0, _WEEKS) | {"ylim": (-170, 280)})],
        _draw_simulated_reorder_rule,
        {
            "A": Choice("ordering cost A", [150, 300, 600, 1200], 600),
            "lead_time": Choice("lead time L (weeks)", [0, 1, 2], 1),
            "sd": Choice("standard deviation", [2, 6, 12, 18, 22], 18),
        },
    ),
    "positions": Scene(
        "Which positions belong in the cycle?",
        "The convex expected cost G of each position, shaded from s to S, with a dashed line at "
        "the rule's average. Beside it, that average against S can have several local minima.",
        [
            Panel(
                "position y (bicycles)",
                f"expected {COST}",
                {"xlim": (-40, 150), "ylim": (0, 900)},
            ),
            Panel(
                "order level S (bicycles)",
                f"average {COST}",
                {"xlim": (30, 150), "ylim": (380, 770)},
                width=0.7,
            ),
        ],
        _draw_cost_of_each_position,
        {
            "s": Choice("reorder point s", range(-24, 25, 4), 16),
            "S": Choice("order level S", range(44, 141, 8), 92),
        },
    ),
}
