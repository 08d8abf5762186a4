"""The bakery of chapter 11: real hourly totals, and a simulated log to replay."""

from datetime import datetime, timedelta
from functools import cache
from io import BytesIO
from typing import TYPE_CHECKING, Any

import numpy as np

import powerinv_sym
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.numeric.simulation import Replay, replay_sales

if TYPE_CHECKING:
    from powerinv_sym.sales.results import Fit

# Units sold in each hour from 08:00 to 18:00, summed over 158 trading days. Computed from the
# till log of The Bread Basket, Edinburgh, October 2016 to April 2017, published on Kaggle.
_HOURLY = {
    "Bread": (171, 400, 508, 528, 474, 340, 341, 310, 196, 46),
    "Pastry": (57, 191, 203, 151, 97, 48, 49, 32, 16, 8),
    "Sandwich": (5, 17, 20, 53, 162, 234, 171, 75, 29, 4),
}
OPENS, CLOSES = "08:00", "18:00"


def bakery_hours() -> dict[str, tuple[int, ...]]:
    """Units of three items sold in each hour from 08:00 to 18:00, over 158 trading days.

    The totals are computed from the till log of The Bread Basket, Edinburgh (October 2016 to
    April 2017), published on Kaggle.
    """
    return dict(_HOURLY)


def simulated_log() -> BytesIO:
    """A simulated till export of 60 days, as an open CSV file. It is the same every time.

    Each day's loaves are a Poisson number with mean 21, at times drawn from the bakery's hours.
    """
    # RandomState, because numpy promises that its stream will never change.
    chance, hours = np.random.RandomState(1), np.array(_HOURLY["Bread"])
    lines = ["Simulated till export", "Date,Time,Item"]
    for day in range(60):
        count = chance.poisson(21)
        offsets = chance.choice(hours.size, count, p=hours / hours.sum()) + chance.rand(count)
        opening = datetime(2025, 3, 1, 8) + timedelta(days=day)
        for offset in np.sort(offsets):
            lines.append(f"{opening + timedelta(hours=offset):%Y-%m-%d,%H:%M},Bread")
    return BytesIO("\n".join(lines).encode())


@cache
def simulated_fit() -> "Fit":
    """The fit to `simulated_log`."""
    return powerinv_sym.fit_sales(simulated_log(), "Bread", OPENS, CLOSES)


def replay(fit: "Fit", *, h: Any, w: Any, A: Any, spoilage: Any = 0) -> Replay:
    """What the best policy for a fit would have cost on the log's own days.

    Every k days the level is ordered up to S, and only whole cycles count. Each night the share
    `spoilage` of the stock on hand is thrown away.
    """
    if not hasattr(fit, "daily_sales"):
        raise InputError(f"fit must be a result of fit_sales, not {quoted(fit)}")
    fitted = fit.policy(h=h, w=w, A=A)
    return replay_sales(fitted.parameters, fitted.policy, fit.daily_sales, spoilage)
