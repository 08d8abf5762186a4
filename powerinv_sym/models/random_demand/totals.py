"""Reading the totals that a user gives: observed ones, their probabilities, or a distribution."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import islice, pairwise
from typing import Any

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.models.random_demand.limits import MOST_UNITS, require_countable, too_many
from powerinv_sym.numeric.exact_numbers import exact_number

_MOST_OBSERVED = 1_000_000
_SUM_ERROR = 1e-6  # Probabilities may have been rounded to so many decimals.
_TAIL = 1e-13  # A distribution is followed until so little of it is left,
_LONG_TAIL = 1e-9  # or so little, if that takes it to the limit on size.
_SHOWN = 6


class Totals(Mapping[int, float]):
    """The probability of each total that has one. It cannot be changed."""

    def __init__(self, weights: Mapping[int, float]) -> None:
        whole = math.fsum(weights.values())
        self._chances = {x: weights[x] / whole for x in sorted(weights) if weights[x] > 0}

    def __getitem__(self, total: int) -> float:
        return self._chances[total]

    def __iter__(self) -> Iterator[int]:
        return iter(self._chances)

    def __len__(self) -> int:
        return len(self._chances)

    def __hash__(self) -> int:
        return hash(tuple(self._chances.items()))

    def __repr__(self) -> str:
        return repr(self._chances)

    def __str__(self) -> str:
        if len(self) > _SHOWN:
            return f"{len(self):,} values from {min(self):,} to {max(self):,}"
        return ", ".join(f"{total}: {chance:.6g}" for total, chance in self.items())


class AnyTotals:
    """The values that `totals` can take."""

    words = "a list of observed totals, a dict from total to probability, or a scipy distribution"

    def is_its_kind(self, value: object) -> bool:
        """Whether it is a collection, text or a distribution."""
        return isinstance(value, Iterable) or hasattr(value, "cdf")

    def written(self, value: Totals) -> str:
        """Python that gives it back."""
        return repr(value)

    def read(self, value: Any) -> Totals | None:
        """The probability of each total, or None if `value` is not of any of the kinds."""
        if isinstance(value, Totals):
            return value
        if isinstance(value, str):
            value = _parsed(value)
        if hasattr(value, "cdf"):
            weights = _of_distribution(value)
        elif isinstance(value, Mapping):
            weights = _of_probabilities(value)
        elif _is_a_list(value):
            weights = _of_observations(value)
        else:
            return None
        if not weights:
            raise InputError("there is none; give at least one total")
        totals = Totals(weights)
        if max(totals) == 0:
            raise InputError("the demand is always 0, so there is nothing to order")
        return totals


def _is_a_list(value: Any) -> bool:
    """A table is none: to go through it would give its rows, or its headings."""
    is_flat = getattr(value, "ndim", 1) == 1
    return isinstance(value, Iterable) and is_flat and not isinstance(value, bytes | bytearray)


def _parsed(text: str) -> list[str] | dict[str, str]:
    """The list in "0, 2, 3", or the dict in "0: 0.25, 3: 0.75". Either may be in brackets."""
    text = ":".join(part.strip() for part in text.strip().strip("[]{}()").split(":"))
    _require_plain_numbers(text)
    entries = [entry for entry in re.split(r"[,;\s]+", text) if entry]
    if ":" not in text:
        return entries
    chances = {}
    for entry in entries:
        total, _, chance = entry.partition(":")
        if total in chances:
            raise InputError(f"the total {quoted(total)} is given twice")
        chances[total] = chance
    return chances


def _require_plain_numbers(text: str) -> None:
    """Commas part "30,40,50". But in "1,100 1,300", "39,5; 40,5" or "1,000" they are in numbers."""
    joined = re.search(r"[\d.]+,\d+", text)
    if joined and re.search(r"[;\s]|\d,0\d\d\b", text):
        raise InputError(
            f"{quoted(joined[0])} may be one number or two. Write no thousands marks or decimal "
            "commas, and part the totals in one way, as in 1100, 1300"
        )


def _probability(value: object) -> Fraction | None:
    if isinstance(value, str) and value.endswith("%"):
        percent = exact_number(value.removesuffix("%"))
        return None if percent is None else percent / 100
    return exact_number(value)


def _total(value: object) -> int:
    number = exact_number(value)
    if number is None:
        raise InputError(f"each total must be a number, not {quoted(value)}")
    if number < 0:
        raise InputError(f"a total cannot be negative, as {quoted(value)} is")
    require_countable("a total", math.floor(number))
    if number.denominator != 1:
        raise InputError(
            f"each total must be a whole number, not {float(number):g}. Round them, or count in "
            "smaller units. Probabilities go in a dict, from total to probability"
        )
    return int(number)


def _of_observations(observed: Iterable[object]) -> Mapping[int, float]:
    counts = Counter(map(_total, islice(observed, _MOST_OBSERVED + 1)))
    if counts.total() > _MOST_OBSERVED:
        raise InputError(f"there are more than {_MOST_OBSERVED:,}; give their probabilities")
    return counts


def _of_probabilities(given: Mapping[object, object]) -> Mapping[int, float]:
    chances: dict[int, float] = {}
    for key, value in given.items():
        total, chance = _total(key), _probability(value)
        if chance is None or not 0 <= chance <= 1 + _SUM_ERROR:
            raise InputError(f"the probability of {total} must be from 0 to 1, not {quoted(value)}")
        chances[total] = chances.get(total, 0) + float(chance)
    whole = math.fsum(chances.values())
    if chances and abs(whole - 1) > _SUM_ERROR * 1.001:
        raise InputError(f"the probabilities must sum to 1, and they sum to {whole:.9g}")
    return chances


def _of_distribution(distribution: Any) -> Mapping[int, float]:
    """A continuous one is rounded to whole units, and what falls below 0 is put at 0."""
    most = 1
    while most < MOST_UNITS and _values(distribution.cdf, [most])[0] < 1 - _TAIL:
        most = min(2 * most, MOST_UNITS)
    edges = _values(distribution.cdf, [total + 0.5 for total in range(most + 1)])
    if edges[-1] < 1 - _LONG_TAIL:
        raise too_many("a total")
    if not _is_discrete(distribution):
        return dict(enumerate(high - low for low, high in pairwise([0, *edges])))
    probabilities = _values(distribution.pmf, [*range(most + 1)])
    if math.fsum(probabilities) <= 1 - 2 * _LONG_TAIL:
        raise InputError("this distribution has totals that are negative, or are not whole numbers")
    return dict(enumerate(probabilities))


def _is_discrete(distribution: Any) -> bool:
    """Whether a scipy distribution is discrete.

    scipy's newer classes, such as `Normal` and `Binomial`, all have both `pdf` and `pmf`. A
    discrete one has an infinite density at each of its values, and its median is one of them.
    """
    if hasattr(distribution, "pmf") and hasattr(distribution, "pdf"):
        return math.isinf(distribution.pdf(distribution.median()))
    return hasattr(distribution, "pmf")


def _values(function: Callable[[Any], Any], places: list[Any]) -> list[float]:
    try:
        values = [float(value) for value in function(places)]
    except (TypeError, ValueError):
        values = [math.nan]
    if any(map(math.isnan, values)):
        raise InputError(
            "this distribution gives no probabilities. It must be one of scipy's, with valid "
            "parameters, as in scipy.stats.poisson(40)"
        )
    return values
