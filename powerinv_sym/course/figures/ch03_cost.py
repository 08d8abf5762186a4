"""The figures of chapter 3."""

from fractions import Fraction

from matplotlib.axes import Axes

from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.canvas import Scene
from powerinv_sym.course.figures.controls import SHOP, N, cycle
from powerinv_sym.course.figures.stock import ONE_CYCLE, bar_panel, draw_bars, draw_cycles
from powerinv_sym.course.figures.style import BACKLOG, STOCK, label
from powerinv_sym.numeric.policy import policy_at


def _areas(left: Axes, right: Axes, k: int, m: int, n: Fraction) -> str:
    p = SHOP.replace(n=n)
    draw_cycles(left, p, k, m)
    draw_bars(right, policy_at(p, k, m))
    stock, backlog = (abs(curves.equation(number, p, k=k, m=m)) for number in (5, 7))
    label(left, f"stock: {stock:.1f}", (0, 40 * m), (6, 4), color=STOCK)
    label(left, f"backlog: {backlog:.1f}", (max(k, 2), 40 * (m - k)), (0, -5), color=BACKLOG)
    return "The areas are in bicycle-weeks. Each is paid for once a cycle, as is the order."


FIGURES = {
    "areas": Scene(
        "Where does the money go?",
        "The areas of stock and backlog in one cycle, beside bars for the three costs.",
        [ONE_CYCLE, bar_panel(750)],
        _areas,
        {**cycle(4, 2), "n": N},
    ),
}
