"""The figure of chapter 19."""

from dataclasses import asdict
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import Pricing, derive, solve, solve_many
from powerinv_sym.course.figures.canvas import Choice, Panel, Scene
from powerinv_sym.course.figures.controls import SHOP, sliders
from powerinv_sym.course.figures.curves import evaluate
from powerinv_sym.course.figures.style import BEST, INK, ORDERING, on_white, write_label

_MODEL = Pricing("100 - 2*p", unit_cost="c")
_PRICES = np.linspace(24, 42, 181)


def _draw_profit(axes: Axes, A: int, c: int) -> str:
    shop = SHOP.replace(A=A)
    best = solve(shop, model=_MODEL.replace(c=c))
    assert best
    profit = derive(model=_MODEL).equation("profit").rhs
    others: dict[str, Any] = {name: x for name, x in asdict(shop).items() if name != "D"}
    cheapest = solve_many(D=100 - 2 * _PRICES, **others)
    curves = {
        (k, m): evaluate(profit, shop, p=_PRICES, c=c, k=k, m=m)
        for k, m in zip(cheapest.k, cheapest.m, strict=True)
    }
    highest = np.max([*curves.values()], axis=0)
    axes.set_ylim(best.profit - 40, best.profit + 6)
    axes.plot(_PRICES, highest, color=BEST, linewidth=5, alpha=0.25)
    for (k, m), profits in curves.items():
        axes.plot(_PRICES, profits, color=INK, linewidth=1)
        on_top = np.flatnonzero((profits == highest) & (profits > best.profit - 36))
        if len(on_top):
            place = on_top[0] if on_top.mean() < highest.argmax() else on_top[-1]
            side = -6 if place < highest.argmax() else 6
            write_label(axes, f"({k}, {m})", (_PRICES[place], profits[place]), (side, 2))
    ignoring = _PRICES[((_PRICES - c) * (100 - 2 * _PRICES)).argmax()]
    axes.axvline(ignoring, color=ORDERING, linestyle=":", linewidth=1)
    at = (ignoring, best.profit - 39)
    write_label(axes, "best if the inventory is ignored", at, (4, 2), color=ORDERING, **on_white())
    axes.plot(best.price, best.profit, "o", color=BEST)
    write_label(axes, "best", (best.price, best.profit), (0, 6), color=BEST)
    found = f"{best.price:.2f}, with the policy ({best.policy.k}, {best.policy.m})"
    return f"The best price is {found}. Each curve keeps one policy."


FIGURES = {
    "price": Scene(
        "Which price gives the most profit?",
        "Profit against price, with a curve for each policy. The highest peak lies to the right of "
        "the price that is best if the inventory is ignored.",
        [Panel("price p (dollars)", "profit (dollars a week)", {"xlim": (24, 42)})],
        _draw_profit,
        {"A": sliders(SHOP, "A")["A"], "c": Choice("cost of a bicycle c", [6, 10, 14], 10)},
    )
}
