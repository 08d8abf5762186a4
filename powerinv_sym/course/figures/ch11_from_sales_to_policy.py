"""The figures of chapter 11: fitted against observed demand, and a policy replayed."""

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym.course import bakery
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.canvas import Choice, Panel, Scene
from powerinv_sym.course.figures.fit import draw_observed_and_fitted
from powerinv_sym.course.figures.stock import shade
from powerinv_sym.course.figures.style import INK, RELAXED, on_white, write_label
from powerinv_sym.course.figures.upload import own_log_form

BAKERY_COSTS = {"h": 0.2, "w": 0.4, "A": 20}


def _draw_bakery_demand_and_fit(*panels: Axes) -> str:
    from powerinv_sym.sales.estimate import index_for_mean_time

    for axes, (item, units) in zip(panels, bakery.bakery_hours().items(), strict=True):
        edges = np.linspace(0, 1, len(units) + 1)
        n = index_for_mean_time(float(np.average((edges[:-1] + edges[1:]) / 2, weights=units)))
        draw_observed_and_fitted(axes, edges, np.cumsum([0, *units]) / sum(units), n)
        write_label(axes, f"{item}, n = {n:.2f}", (0, 1.02), (4, 1), weight="bold")
    return "Hourly totals from The Bread Basket, Edinburgh, 2016–17."


def _draw_replayed_policy(axes: Axes, spoilage: int) -> str:
    fit = bakery.simulated_fit()
    fitted = fit.policy(**BAKERY_COSTS)
    run = bakery.replay(fit, **BAKERY_COSTS, spoilage=spoilage / 100)
    policy, shown = fitted.policy, run._times <= 17
    times, levels = curves.stock_curve(fitted.parameters, policy.k, policy.m)
    starts = np.arange(0, 16, policy.k)
    shade(axes, run._times[shown], run._levels[shown], step="post")
    axes.step(run._times[shown], run._levels[shown], where="post", color=INK, linewidth=1)
    promised = (times + starts[:, None]).ravel(), np.tile(levels, starts.size)
    axes.plot(*promised, "--", color=RELAXED, linewidth=1.3)
    write_label(axes, "dashed: the model", (0, policy.S), (6, 4), color=RELAXED, **on_white())
    return (
        f"Simulated sales. Promised {policy.cost:.2f} a day; replayed {run.cost:.2f}, with "
        f"{run.spoiled:.1f} loaves a day thrown away."
    )


_CLOCK = {
    "xlim": (0, 1),
    "ylim": (0, 1.12),
    "xticks": [0, 0.5, 1],
    "xticklabels": ["8:00", "13:00", "18:00"],
}

FIGURES = {
    "bakery": Scene(
        "Does a real bakery follow the power pattern?",
        "For bread, pastries and sandwiches, the observed cumulative share of sales is S-shaped "
        "and crosses the fitted power curve, leaving equal areas on either side.",
        [Panel("time of day", "" if i else "share of the units sold", _CLOCK) for i in range(3)],
        _draw_bakery_demand_and_fit,
    ),
    "replay": Scene(
        "Does the policy keep its promise when sales are random?",
        "Sixteen days of simulated stock under the fitted policy, wandering around the dashed "
        "curve that the model promises.",
        [Panel("trading day", "net stock (loaves)", {"xlim": (0, 16), "ylim": (-90, 85)})],
        _draw_replayed_policy,
        {"spoilage": Choice("% spoiled each night", [0, 10, 20, 30, 50, 75, 100], 0)},
    ),
    "own-log": own_log_form,
}
