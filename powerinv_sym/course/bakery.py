"""The bakery of chapter 11: real hourly totals, and a simulated log to replay."""

from datetime import datetime, timedelta
from functools import cache
from io import BytesIO
from typing import TYPE_CHECKING

import numpy as np

import powerinv_sym
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.numeric.exact_numbers import Number
from powerinv_sym.numeric.simulation import Replay, replay_sales

if TYPE_CHECKING:
    from powerinv_sym.sales.results import Fit

# Units sold in each hour from 08:00 to 18:00, summed over 158 trading days. Computed from the
# point-of-sale log of The Bread Basket, Edinburgh, October 2016 to April 2017, published on Kaggle.
_HOURLY = {
    "Bread": (171, 400, 508, 528, 474, 340, 341, 310, 196, 46),
    "Pastry": (57, 191, 203, 151, 97, 48, 49, 32, 16, 8),
    "Sandwich": (5, 17, 20, 53, 162, 234, 171, 75, 29, 4),
}
OPENS, CLOSES = "08:00", "18:00"


def bakery_hours() -> dict[str, tuple[int, ...]]:
    """Give a real bakery's sales of three items, by the hour.

    The totals are computed from the sales log of The Bread Basket, Edinburgh (October 2016 to April
    2017), published on Kaggle.

    Returns
    -------
    dict
        For each item, the units sold in each hour from 08:00 to 18:00, over 158 trading days.

    Examples
    --------
    >>> bakery_hours()["Bread"][:3]
    (171, 400, 508)
    """
    return dict(_HOURLY)


def simulated_log() -> BytesIO:
    r"""Make a simulated sales log of 60 days. It is the same every time.

    Each day's loaves are a Poisson number with mean 21, at times drawn from the bakery's hours.

    Returns
    -------
    io.BytesIO
        An open CSV file, ready for `fit_sales`.

    Examples
    --------
    >>> simulated_log().readlines()[1]
    b'Date,Time,Item\n'
    """
    # RandomState, because numpy promises that its stream will never change.
    generator, hours = np.random.RandomState(1), np.array(_HOURLY["Bread"])
    lines = ["Simulated point-of-sale export", "Date,Time,Item"]
    for day in range(60):
        count = generator.poisson(21)
        offsets = generator.choice(hours.size, count, p=hours / hours.sum()) + generator.rand(count)
        opening = datetime(2025, 3, 1, 8) + timedelta(days=day)
        for offset in np.sort(offsets):
            lines.append(f"{opening + timedelta(hours=offset):%Y-%m-%d,%H:%M},Bread")
    return BytesIO("\n".join(lines).encode())


@cache
def simulated_fit() -> "Fit":
    """Fit the bread of `simulated_log`, within the bakery's hours."""
    return powerinv_sym.fit_sales(simulated_log(), "Bread", OPENS, CLOSES)


def replay(fit: "Fit", *, h: Number, w: Number, A: Number, spoilage: Number = 0) -> Replay:
    """Work out what the best policy for a fit would have cost on the log's own days.

    Every k days the level is ordered up to S, and only whole cycles count.

    Parameters
    ----------
    fit : Fit
        A result of `fit_sales`.
    h : number or str
        Holding cost, in money per item per trading day.
    w : number or str
        Backlogging cost, in money per waiting item per trading day.
    A : number or str
        Cost of placing one order, in money.
    spoilage : number or str, default 0
        The share of the stock on hand that is thrown away each night.

    Returns
    -------
    Replay
        The costs per day, beside those that the model promised.

    Raises
    ------
    InputError
        If a value is outside its range, or the log is shorter than one cycle.

    Examples
    --------
    >>> fit = powerinv_sym.fit_sales(simulated_log(), "Bread", opens="08:00", closes="18:00")
    >>> replay(fit, h=0.2, w=0.4, A=20).ordering
    5.0
    """
    if not hasattr(fit, "daily_sales"):
        raise InputError(f"fit must be a result of fit_sales, not {quoted(fit)}")
    fitted = fit.policy(h=h, w=w, A=A)
    return replay_sales(fitted.parameters, fitted.policy, fit.daily_sales, spoilage)
