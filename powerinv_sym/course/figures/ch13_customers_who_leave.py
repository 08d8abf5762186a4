"""The figure of chapter 13."""

from matplotlib.axes import Axes

from powerinv_sym import Losses, solve
from powerinv_sym.course.figures.canvas import Choice, Panel, Scene
from powerinv_sym.course.figures.controls import SHOP
from powerinv_sym.course.figures.curves import losses_curve
from powerinv_sym.course.figures.stock import COST, LEVEL, TIME, draw_regret, draw_repeated
from powerinv_sym.course.figures.style import BACKLOG, integer_ticks, write_label

_SHARES = [step / 10 for step in range(1, 11)]
_WEEKS = 16


def _draw_policy_with_lost_sales(
    left: Axes, right: Axes, lost_sale_cost: int, waiting_share: float
) -> str:
    models = {b: Losses(waiting_share=b, lost_sale_cost=lost_sale_cost) for b in _SHARES}
    best, least_patient = (solve(SHOP, model=models[b]) for b in (waiting_share, _SHARES[0]))
    assert best and least_patient and least_patient.closing_cost
    closing = least_patient.closing_cost
    draw_repeated(left, *losses_curve(SHOP, best, models[waiting_share]), _WEEKS)
    regret = draw_regret(right, SHOP, models, waiting_share)
    right.axhline(closing, color=BACKLOG, linewidth=1)
    write_label(
        right, "closing the shop", (1, closing), (-2, 2 if closing > 260 else -3), color=BACKLOG
    )
    caption = f"The best policy, ({best.k}, {best.m}), loses {best.lost:g} sales a cycle. {regret}"
    if best.closing_is_cheaper:
        caption += " Closing is cheapest."
    return caption


FIGURES = {
    "waiting": Scene(
        "What should the shop do when customers will not wait?",
        "The stock curve of the best policy when only some customers wait. Beside it, against that "
        "share, the costs of the best policy, of the paper's, and of closing the shop.",
        [
            Panel(TIME, LEVEL, integer_ticks("x", 0, _WEEKS) | {"ylim": (-140, 140)}),
            Panel("share who wait β", COST, {"xlim": (0, 1), "ylim": (0, 900)}, 0.7),
        ],
        _draw_policy_with_lost_sales,
        {
            "waiting_share": Choice("share who wait β", _SHARES, 0.5),
            "lost_sale_cost": Choice("cost of a lost sale π", [5, 8, 10, 15, 20, 22], 20),
        },
    )
}
