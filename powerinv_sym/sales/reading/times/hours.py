"""The trading day, which is the model's basic period."""

import re
from dataclasses import dataclass
from datetime import time

import numpy as np
import pandas as pd

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.sales.reading.cells.date_layouts import cell_layout
from powerinv_sym.sales.reading.times.timestamps import DAY, read_stamps

# A gap of this share of the hours is long. Among so many even sales, its probability is under 1%.
_LONG_GAP, _ENOUGH_SALES = 0.25, 30


def format_clock(seconds: float) -> str:
    """Write seconds since midnight as HH:MM, with the seconds if there are any."""
    minutes, second = divmod(int(seconds), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{second:02}" if second else "")


def _read_clock(name: str, value: object) -> int:
    """Convert a time such as "8", "08:30" or "6 PM" to seconds since midnight."""
    text = str(value).strip() if isinstance(value, str | time | int) else ""
    if re.fullmatch(r"\d\d?", text):
        text += ":00"
    found = cell_layout(text)
    seconds = read_stamps(pd.Series([text])).seconds[0]
    if not found or found.has_date or np.isnan(seconds):
        raise InputError(f"{name} must be a time from 00:00 to 24:00, not {quoted(value)}")
    return int(seconds)


@dataclass(frozen=True)
class Hours:
    """From `opens` to `closes`, both inclusive, in seconds since midnight."""

    opens: int
    closes: int

    def __str__(self) -> str:
        return f"{format_clock(self.opens)} to {format_clock(self.closes)}"

    @property
    def length(self) -> int:
        """The seconds in a trading day."""
        return (self.closes - self.opens) % DAY or DAY

    def doubt(self, times: np.ndarray) -> str:
        """Say why these hours may be wrong for sales at these fractions of the day, if they may."""
        if 0 < self.closes <= self.opens:
            return f"{self} runs overnight, and is a trading day of {self.length / 3600:.3g} hours"
        edges = np.unique(np.concatenate([[0, 1], times]))
        widest = int(np.diff(edges).argmax())
        if len(times) < _ENOUGH_SALES or edges[widest + 1] - edges[widest] < _LONG_GAP:
            return ""
        gap = edges[widest : widest + 2]
        start, end = ((self.opens + round(edge * self.length)) // 60 * 60 for edge in gap)
        return f"no sale falls between {format_clock(start % DAY)} and {format_clock(end)}"

    def locate(self, seconds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return for each time the days to add to its date, and its fraction of the trading day.

        The sum is the date on which its trading day opened. The fraction is above 1 outside the
        hours.
        """
        shift = np.floor((seconds - self.opens) / DAY)
        return shift, (seconds - self.opens - shift * DAY) / self.length


def read_hours(opens: object, closes: object) -> Hours:
    """Read the trading hours. If `closes` is at or before `opens`, they run past midnight."""
    return Hours(_read_clock("opens", opens) % DAY, _read_clock("closes", closes))
