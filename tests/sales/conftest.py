"""A small invented log whose fit can be worked out by hand."""

from datetime import datetime

import pytest

from powerinv_sym import fit_sales

SALES = [
    (datetime(2024, 3, 1, 9, 0), "Bread", 2),
    (datetime(2024, 3, 1, 12, 30), "Crème brûlée", 1),
    (datetime(2024, 3, 1, 13, 0), "Bread", 1),
    (datetime(2024, 3, 2, 10, 0), "Crème brûlée", 3),
    (datetime(2024, 3, 13, 7, 30), "Bread", 4),
    (datetime(2024, 3, 13, 8, 0), "Bread", 1),
    (datetime(2024, 3, 13, 18, 0), "Bread", 1),
    (datetime(2024, 3, 14, 12, 0), "Bread", 1.5),
    (datetime(2024, 3, 15, 19, 0), "Crème brûlée", 1),
]


@pytest.fixture
def sales():
    return list(SALES)


@pytest.fixture
def lines():
    """The log as the lines of a clean CSV file."""
    return ["time,item,quantity", *(f"{when},{item},{units}" for when, item, units in SALES)]


@pytest.fixture
def fit(tmp_path):
    """Fit a file of these lines, or of these bytes, from 08:00 to 18:00."""

    def run(content, item="Bread", opens="08:00", closes="18:00", **options):
        path = tmp_path / "log.csv"
        path.write_bytes(content if isinstance(content, bytes) else "\n".join(content).encode())
        return fit_sales(path, item, opens, closes, **options)

    return run


@pytest.fixture
def is_bread():
    """Whether a fit is that of the log's bread from 08:00 to 18:00."""
    mean_time = (2 * 0.1 + 0.5 + 0 + 1 + 1.5 * 0.4) / 6.5

    def check(fit):
        found = (fit.units, fit.outside, fit.periods, fit.mean_time)
        return found == pytest.approx((6.5, 4, 4, mean_time))

    return check
