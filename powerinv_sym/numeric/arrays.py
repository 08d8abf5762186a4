"""Checking the arrays handed to `solve_many`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from powerinv_sym.errors import InputError
from powerinv_sym.numeric.parameters import LARGEST, SMALLEST, checked, range_error

_LOW, _HIGH = float(SMALLEST), float(LARGEST)
_PLAIN = {int, float, np.int64, np.float64}


def position(flat_index: int, shape: tuple[int, ...]) -> str:
    """An index as one would type it, such as [3] or [0, 2]; nothing for a single number."""
    return str([int(i) for i in np.unravel_index(flat_index, shape)]) if shape else ""


def as_array(name: str, given: Any) -> NDArray[Any]:
    """`given` as an array of numbers, or of exact fractions if it held text or other objects."""
    try:
        # A list keeps its objects, or numpy would turn a stray True into 1.
        listed = isinstance(given, list | tuple) and not set(map(type, given)) <= _PLAIN
        array = np.asarray(given, dtype=object if listed else None)
    except ValueError as error:
        raise InputError(f"{name} must be a number or a rectangular array of them") from error
    if np.ma.is_masked(given):
        first = int(np.argmax(np.ma.getmaskarray(given)))
        raise range_error(name, np.ma.masked, position(first, array.shape))
    if array.dtype.kind in "iuf":
        return array
    fractions = np.empty(array.size, dtype=object)
    for index, value in enumerate(array.flat):
        try:
            fractions[index] = checked(name, value)
        except InputError:
            shown = value.item() if isinstance(value, np.str_ | np.bool_) else value
            raise range_error(name, shown, position(index, array.shape)) from None
    return fractions.reshape(array.shape)


def as_floats(block: NDArray[Any]) -> NDArray[np.float64]:
    """A block in double precision. A shorter float means the decimal that it prints as."""
    if block.dtype.kind == "f" and block.dtype.itemsize < 8:
        return block.astype(str).astype(np.float64)
    return block.astype(np.float64, copy=False)


def in_range(name: str, block: NDArray[np.float64]) -> bool:
    """Whether every value is allowed. A NaN is not: it fails both comparisons."""
    if not block.max() <= _HIGH:
        return False
    return bool(block.min() >= _LOW or (name == "A" and ((block >= _LOW) | (block == 0)).all()))


def first_bad(name: str, array: NDArray[Any]) -> InputError:
    """The error for the first value of `array` that is not allowed."""
    values = as_floats(array.ravel())
    allowed = ((values >= _LOW) & (values <= _HIGH)) | ((values == 0) & (name == "A"))
    index = int(np.argmin(allowed))
    return range_error(name, array.flat[index].item(), position(index, array.shape))
