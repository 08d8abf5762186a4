"""The figure of chapter 16."""

from fractions import Fraction
from functools import cache

import numpy as np
import sympy as sp
from matplotlib.axes import Axes

from powerinv_sym import ContinuousCycle, Parameters, derive
from powerinv_sym.course.figures.canvas import Choice, Panel, Scene
from powerinv_sym.course.figures.controls import SHOP, sliders
from powerinv_sym.course.figures.curves import evaluate
from powerinv_sym.course.figures.stock import LEVEL, TIME, draw_net_stock
from powerinv_sym.course.figures.style import BACKLOG, INK, STOCK, integer_ticks, write_label

_LENGTH = 6


@cache
def _cycle_formulas() -> dict[str, sp.Expr]:
    """Derive the formulas that the figure plots, by name, for a cycle of fixed length."""
    equations = derive(model=ContinuousCycle(length=_LENGTH))
    named = {name: equations.equation(name).rhs for name in ("best_t1", "level", "order_level")}
    return named | {"phi": equations.sale_cost, "psi": equations.stockout_cost}


def _label_lines(axes: Axes, p: Parameters, t1: float) -> None:
    """Label the lines of φ and ψ. If stock runs out late, ψ is steep, and both go to its left."""
    is_late = t1 > 0.6 * _LENGTH
    time = 0.4 * _LENGTH if is_late else _LENGTH
    on_phi = (time, evaluate(_cycle_formulas()["phi"], p, t=time))
    write_label(axes, "φ: from stock", on_phi, (-8, 2), color=STOCK)
    wait = min(_LENGTH, 26 / float(p.w))  # Where psi comes into the panel.
    on_psi = (_LENGTH - wait, evaluate(_cycle_formulas()["psi"], p, v=wait))
    write_label(axes, "ψ: waiting", on_psi, (-8, -2) if is_late else (6, 2), color=BACKLOG)


def _draw_best_stockout_time(left: Axes, right: Axes, n: Fraction, w: Fraction) -> str:
    p, formulas = SHOP.replace(n=n, w=w), _cycle_formulas()
    t1 = float(evaluate(formulas["best_t1"], p))
    corners = np.array([0, t1, _LENGTH])
    phi = evaluate(formulas["phi"], p, t=corners)
    psi = evaluate(formulas["psi"], p, v=_LENGTH - corners)
    for costs, colour, paid in ((phi, STOCK, slice(2)), (psi, BACKLOG, slice(1, 3))):
        left.plot(corners, costs, color=colour)
        left.fill_between(corners[paid], costs[paid], color=colour, alpha=0.3, linewidth=0)
    _label_lines(left, p, t1)
    # Crowded toward the delivery, where the curve may be steep.
    times = np.union1d(_LENGTH * np.linspace(0, 1, 200) ** 2, [t1])
    levels = evaluate(formulas["level"], p, t=times, t_1=t1)
    draw_net_stock(right, times, levels)
    for axes in (left, right):
        axes.axvline(t1, color=INK, linestyle="--", linewidth=1)
    stock = evaluate(formulas["order_level"], p, t_1=t1)
    return f"In a cycle of {_LENGTH} weeks, at t₁ = {t1:.3g}. That takes {stock:.3g} bicycles."


FIGURES = {
    "running-out": Scene(
        "When should the stock run out?",
        "The cost of one customer against the time of arrival. It rises if the customer is served "
        "from stock, and falls if the customer waits. Beside it, the net stock, which reaches zero "
        "at the time where those two lines cross.",
        [
            Panel(
                "time of arrival t (weeks)",
                "cost of one customer (dollars)",
                integer_ticks("x", 0, _LENGTH) | {"ylim": (0, 30)},
            ),
            Panel(TIME, LEVEL, integer_ticks("x", 0, _LENGTH) | {"ylim": (-250, 250)}),
        ],
        _draw_best_stockout_time,
        {
            "n": Choice("pattern index n", [*map(Fraction, ("1/3", "1/2", "1", "2", "3"))], SHOP.n),
            **sliders(SHOP, "w"),
        },
    )
}
