"""The figure of chapter 12."""

from matplotlib.axes import Axes

from powerinv_sym import Losses, Parameters, solve
from powerinv_sym.course.figures.canvas import Choice, Panel, Scene
from powerinv_sym.course.figures.curves import losses_curve
from powerinv_sym.course.figures.stock import draw_regret, draw_repeated
from powerinv_sym.course.figures.style import integer_ticks

BAKERY = Parameters(D=21.55, tau=1, n=1.3, h=0.2, w=0.4, A=20)
_DECAYS = [step / 20 for step in range(13)]
_DAYS = 9


def _draw_policy_under_deterioration(
    left: Axes, right: Axes, decay: float, waste_cost: float
) -> str:
    models = {rate: Losses(rate, waste_cost) for rate in _DECAYS}
    best = solve(BAKERY, model=models[decay])
    assert best
    draw_repeated(left, *losses_curve(BAKERY, best, models[decay]), _DAYS)
    regret = draw_regret(right, BAKERY, models, decay)
    spoiled = f"About {best.spoiled:.0f} loaves spoil in each cycle."
    return f"The best policy is ({best.k}, {best.m}). {spoiled} {regret}"


FIGURES = {
    "decay": Scene(
        "What should the baker do as bread spoils faster?",
        "The stock curve of the bakery's best policy under decay. Beside it, as decay grows, the "
        "cost of the paper's policy climbs steeply and that of the best policy rises slowly.",
        [
            Panel(
                "time t (days)",
                "net stock (loaves)",
                integer_ticks("x", 0, _DAYS) | {"ylim": (-60, 80)},
            ),
            Panel(
                "decay rate θ (per day)", "cost (per day)", {"xlim": (0, 0.6), "ylim": (0, 50)}, 0.7
            ),
        ],
        _draw_policy_under_deterioration,
        {
            "decay": Choice("decay rate θ", _DECAYS, 0.05),
            "waste_cost": Choice("cost of a spoiled loaf", [0, 0.25, 0.5, 1, 1.5], 1),
        },
    )
}
