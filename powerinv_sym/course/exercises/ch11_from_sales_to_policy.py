"""The exercises of chapter 11."""

from collections.abc import Callable, Sequence
from functools import partial
from statistics import fmean

import sympy as sp

from powerinv_sym.algebra.rearranging import linear_root
from powerinv_sym.course.exercises.kinds import Formula, Function, Numbers
from powerinv_sym.symbolic import costs
from powerinv_sym.symbolic.demand import GENERAL, POWER
from powerinv_sym.symbolic.domains import POLICIES
from powerinv_sym.symbols import h, n, ubar, w

Values = Sequence[float]


def _fitted(
    hours: Values,
    units: Values,
    opens: float,
    closes: float,
    counts: Callable[[float], bool] = lambda x: 0 <= x <= 1,
) -> float:
    """Estimate the pattern index n from the mean time of the sales that `counts` accepts."""
    sales = [((t - opens) / (closes - opens), count) for t, count in zip(hours, units, strict=True)]
    times, weights = zip(*(sale for sale in sales if counts(sale[0])), strict=True)
    index = linear_root(costs.mean_time(POWER) - ubar, n)
    return float(index.subs(ubar, fmean(times, weights)))


def _slope() -> sp.Expr:
    """The derivative of the cost with respect to the mean time of a sale."""
    return sp.factor(costs.total(GENERAL).diff(ubar))


def estimate(hours: Values, units: Values, opens: float, closes: float) -> float:
    kept = [(t, count) for t, count in zip(hours, units, strict=True) if opens <= t <= closes]
    mean_hour = sum(t * count for t, count in kept) / sum(count for _, count in kept)
    ubar = (mean_hour - opens) / (closes - opens)
    return (1 - ubar) / ubar


_HOURS, _UNITS = [9, 12, 17], [3, 1, 1]
_UNWEIGHTED = "Each sale must count as often as its quantity."

EXERCISES = [
    Numbers(
        id="index-by-hand",
        title="An index by hand",
        names=["n|index"],
        decimals=3,
        words="estimate",
        reference=lambda: _fitted(_HOURS, _UNITS, 8, 18),
        mistakes={
            _UNWEIGHTED: lambda: _fitted(_HOURS, [1, 1, 1], 8, 18),
            "Measure time from opening, not from midnight.": lambda: _fitted(_HOURS, _UNITS, 0, 18),
            "That is the mean time of a sale. Now turn it into n.": lambda: costs.mean_time(
                POWER
            ).subs(n, _fitted(_HOURS, _UNITS, 8, 18)),
            "That is 1/n. Early sales give an n above 1.": lambda: (
                1 / _fitted(_HOURS, _UNITS, 8, 18)
            ),
            "That is n + 1. Subtract 1.": lambda: 1 + _fitted(_HOURS, _UNITS, 8, 18),
        },
        hints=[
            "As fractions of the day, the times are 0.1, 0.4 and 0.9.",
            "There are five loaves.",
        ],
        reasoning=r"$\bar{u} = (3 \cdot 0.1 + 0.4 + 0.9)/5 = 0.32$.",
        worked="(1 - 0.32)/0.32",
    ),
    Formula(
        id="cost-of-error",
        title="The cost of a wrong estimate",
        asks_to_work_out=True,
        reference=_slope,
        domain=lambda: POLICIES,
        mistakes={
            "Later sales also shorten the wait of backlogged customers.": lambda: _slope().subs(
                w, 0
            ),
            "Later sales also keep stock on the shelf for longer.": lambda: _slope().subs(h, 0),
            "That is the derivative in n.": lambda: costs.total(POWER).diff(n),
            "Later sales shorten the waits, so the backlog's term is negative.": lambda: (
                _slope().subs(w, -w)
            ),
        },
        hints=[
            r"$kC$ is a sum of marginal costs. Stocked period $i$ has $hD(i - 1 + \bar{u})$.",
            r"There are $k - m$ stockout periods, and number $j$ has $wD(j - \bar{u})$.",
        ],
        reasoning="Later sales lengthen every unit's stay on the shelf and shorten every wait. "
        "Near an optimum $hm$ is close to $w(k - m)$, so the two nearly cancel, and a rough "
        "estimate of $n$ does little harm.",
        worked="D (hm - w(k - m))/k",
    ),
    Function(
        id="fit-function",
        title="Your own estimator",
        cases=[
            (_HOURS, _UNITS, 8, 18),
            ([7, 8, 13.5, 18], [4, 1, 2, 1], 8, 18),
            ([18.5, 21, 22.75, 23.5], [1, 6, 2, 5], 17, 23),
        ],
        traps={
            "The sales may come in any order, twice at one time, and in fractions of a unit.": [
                ([16, 9.5, 25, 16, 2, 11], [0.5, 2.25, 9, 4, 3, 0], 6.5, 20)
            ]
        },
        reference=_fitted,
        mistakes={
            _UNWEIGHTED: lambda hours, units, *day: _fitted(hours, [1] * len(units), *day),
            "Leave out the sales outside the hours.": partial(_fitted, counts=lambda x: True),
            "A sale at the exact time of opening or closing counts.": partial(
                _fitted, counts=lambda x: 0 < x < 1
            ),
            "That is the mean time of a sale. Now turn it into n.": lambda *log: (
                1 / (_fitted(*log) + 1)
            ),
        },
        hints=[
            "Keep the sales from `opens` to `closes`, both included.",
            "Take the mean time weighted by units, and rescale it to run from 0 to 1.",
        ],
        reasoning="This is what `fit_sales` does, once it has read the file.",
        worked=estimate,
    ),
]
