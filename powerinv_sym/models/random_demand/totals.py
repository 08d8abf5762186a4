"""Reads the argument `totals`: observed demands, their probabilities, or a scipy distribution."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import islice, pairwise
from typing import Any

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.models.random_demand.limits import MAX_UNITS, limit_error, require_within_limit
from powerinv_sym.numeric.exact_numbers import exact_number

_MAX_OBSERVATIONS = 1_000_000
_SUM_ERROR = 1e-6  # Probabilities may have been rounded to so many decimals.
_TAIL = 1e-13  # A distribution is followed until so little of it is left,
_LONG_TAIL = 1e-9  # or so little, if that takes it to the limit on size.
_MAX_SHOWN = 6


class Totals(Mapping[int, float]):
    """An immutable mapping from each possible demand of a period to its probability."""

    def __init__(self, weights: Mapping[int, float]) -> None:
        whole = math.fsum(weights.values())
        self._probabilities = {x: weights[x] / whole for x in sorted(weights) if weights[x] > 0}

    def __getitem__(self, total: int) -> float:
        return self._probabilities[total]

    def __iter__(self) -> Iterator[int]:
        return iter(self._probabilities)

    def __len__(self) -> int:
        return len(self._probabilities)

    def __hash__(self) -> int:
        return hash(tuple(self._probabilities.items()))

    def __repr__(self) -> str:
        return repr(self._probabilities)

    def __str__(self) -> str:
        if len(self) > _MAX_SHOWN:
            return f"{len(self):,} values from {min(self):,} to {max(self):,}"
        return ", ".join(f"{total}: {probability:.6g}" for total, probability in self.items())


class AnyTotals:
    """Checks and converts the argument `totals` of `RandomDemand`."""

    description = (
        "a list of observed totals, a dict from total to probability, or a scipy distribution"
    )

    def accepts_type(self, value: object) -> bool:
        """Tell whether `value` is a collection, text or a distribution."""
        return isinstance(value, Iterable) or hasattr(value, "cdf")

    def to_source(self, value: Totals) -> str:
        """Return Python source for the value."""
        return repr(value)

    def read(self, value: Any) -> Totals | None:
        """Convert `value` to the probability of each demand. None if its type is not accepted."""
        if isinstance(value, Totals):
            return value
        if isinstance(value, str):
            value = _parse_text(value)
        if hasattr(value, "cdf"):
            weights = _tabulate_distribution(value)
        elif isinstance(value, Mapping):
            weights = _read_probabilities(value)
        elif _is_flat_collection(value):
            weights = _count_observations(value)
        else:
            return None
        if not weights:
            raise InputError("there is none; give at least one total")
        totals = Totals(weights)
        if max(totals) == 0:
            raise InputError("the demand is always 0, so there is nothing to order")
        return totals


def _is_flat_collection(value: Any) -> bool:
    """Tell whether `value` is a one-dimensional collection, and so not a table or bytes."""
    is_flat = getattr(value, "ndim", 1) == 1
    return isinstance(value, Iterable) and is_flat and not isinstance(value, bytes | bytearray)


def _parse_text(text: str) -> list[str] | dict[str, str]:
    """Parse "0, 2, 3" to a list, or "0: 0.25, 3: 0.75" to a dict. Either may be in brackets."""
    text = ":".join(part.strip() for part in text.strip().strip("[]{}()").split(":"))
    _refuse_ambiguous_commas(text)
    entries = [entry for entry in re.split(r"[,;\s]+", text) if entry]
    if ":" not in text:
        return entries
    probabilities = {}
    for entry in entries:
        total, _, probability = entry.partition(":")
        if total in probabilities:
            raise InputError(f"the total {quoted(total)} is given twice")
        probabilities[total] = probability
    return probabilities


def _refuse_ambiguous_commas(text: str) -> None:
    """Refuse text in which a comma may be inside a number, as in "1,100 1,300" or "39,5; 40,5"."""
    joined = re.search(r"[\d.]+,\d+", text)
    if joined and re.search(r"[;\s]|\d,0\d\d\b", text):
        raise InputError(
            f"{quoted(joined[0])} may be one number or two. Write no thousands marks or decimal "
            "commas, and part the totals in one way, as in 1100, 1300"
        )


def _read_probability(value: object) -> Fraction | None:
    """Read a number or a percentage such as "75%" as a fraction. None if it is neither."""
    if isinstance(value, str) and value.endswith("%"):
        percent = exact_number(value.removesuffix("%"))
        return None if percent is None else percent / 100
    return exact_number(value)


def _read_demand(value: object) -> int:
    """Read one period's demand, which must be an integer from 0 to the limit on size."""
    number = exact_number(value)
    if number is None:
        raise InputError(f"each total must be a number, not {quoted(value)}")
    if number < 0:
        raise InputError(f"a total cannot be negative, as {quoted(value)} is")
    require_within_limit("a total", math.floor(number))
    if number.denominator != 1:
        raise InputError(
            f"each total must be a whole number, not {float(number):g}. Round them, or count in "
            "smaller units. Probabilities go in a dict, from total to probability"
        )
    return int(number)


def _count_observations(observed: Iterable[object]) -> Mapping[int, float]:
    """Count how often each demand was observed."""
    counts = Counter(map(_read_demand, islice(observed, _MAX_OBSERVATIONS + 1)))
    if counts.total() > _MAX_OBSERVATIONS:
        raise InputError(f"there are more than {_MAX_OBSERVATIONS:,}; give their probabilities")
    return counts


def _read_probabilities(given: Mapping[object, object]) -> Mapping[int, float]:
    """Read a mapping from demand to probability, and check that the probabilities sum to 1."""
    probabilities: dict[int, float] = {}
    for key, value in given.items():
        total, probability = _read_demand(key), _read_probability(value)
        if probability is None or not 0 <= probability <= 1 + _SUM_ERROR:
            raise InputError(f"the probability of {total} must be from 0 to 1, not {quoted(value)}")
        probabilities[total] = probabilities.get(total, 0) + float(probability)
    whole = math.fsum(probabilities.values())
    if probabilities and abs(whole - 1) > _SUM_ERROR * 1.001:
        raise InputError(f"the probabilities must sum to 1, and they sum to {whole:.9g}")
    return probabilities


def _tabulate_distribution(distribution: Any) -> Mapping[int, float]:
    """Return the probability of each integer demand under a scipy distribution.

    A continuous distribution is rounded to integers, and what falls below 0 is put at 0.
    """
    most = 1
    while most < MAX_UNITS and _call_scipy(distribution.cdf, [most])[0] < 1 - _TAIL:
        most = min(2 * most, MAX_UNITS)
    edges = _call_scipy(distribution.cdf, [total + 0.5 for total in range(most + 1)])
    if edges[-1] < 1 - _LONG_TAIL:
        raise limit_error("a total")
    if not _is_discrete(distribution):
        return dict(enumerate(high - low for low, high in pairwise([0, *edges])))
    probabilities = _call_scipy(distribution.pmf, [*range(most + 1)])
    if math.fsum(probabilities) <= 1 - 2 * _LONG_TAIL:
        raise InputError("this distribution has totals that are negative, or are not whole numbers")
    return dict(enumerate(probabilities))


def _is_discrete(distribution: Any) -> bool:
    """Tell whether a scipy distribution is discrete.

    scipy's newer classes, such as `Normal` and `Binomial`, all have both `pdf` and `pmf`. A
    discrete one has an infinite density at each of its values, and its median is one of them.
    """
    if hasattr(distribution, "pmf") and hasattr(distribution, "pdf"):
        return math.isinf(distribution.pdf(distribution.median()))
    return hasattr(distribution, "pmf")


def _call_scipy(function: Callable[[Any], Any], places: list[Any]) -> list[float]:
    """Evaluate a distribution's cdf or pmf at `places`. Refuse one that fails or gives NaN."""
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
