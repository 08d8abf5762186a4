"""The trading day, which is the model's basic period."""

import re
from dataclasses import dataclass
from datetime import time

import numpy as np
import pandas as pd

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.sales.reading.layouts import cell_layout
from powerinv_sym.sales.reading.timestamps import DAY, read_stamps


def clock(seconds: float) -> str:
    """A time of day as HH:MM, with its seconds if it has any."""
    minutes, second = divmod(int(seconds), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{second:02}" if second else "")


def _read_clock(name: str, value: object) -> int:
    """The seconds since midnight of a time such as "8", "08:30" or "6 PM"."""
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
        return f"{clock(self.opens)} to {clock(self.closes)}"

    def place(self, seconds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each time, the days from its date to its trading day's, and how far into that it is.

        The second is a fraction of the trading day, and above 1 outside the hours.
        """
        length = (self.closes - self.opens) % DAY or DAY
        shift = np.floor((seconds - self.opens) / DAY)
        return shift, (seconds - self.opens - shift * DAY) / length


def read_hours(opens: object, closes: object) -> Hours:
    """The hours that a user gave. `closes` at or before `opens` runs past midnight."""
    return Hours(_read_clock("opens", opens) % DAY, _read_clock("closes", closes))
