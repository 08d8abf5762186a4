"""Checks and converts the arrays that are given to `solve_many`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from powerinv_sym.errors import InputError
from powerinv_sym.numeric.arguments import LARGEST, SMALLEST, Argument

_LOW, _HIGH = float(SMALLEST), float(LARGEST)
_NUMBER_TYPES = {int, float, np.int64, np.float64}


def format_index(flat_index: int, shape: tuple[int, ...]) -> str:
    """Write a flat index as it would be typed, such as "[3]" or "[0, 2]". A scalar gives ""."""
    return str([int(i) for i in np.unravel_index(flat_index, shape)]) if shape else ""


def as_array(parameter: Argument, given: Any) -> NDArray[Any]:
    """Convert an input to an array of numbers, or of fractions if it holds text or objects."""
    try:
        # A list keeps its objects, or numpy would turn a stray True into 1.
        listed = isinstance(given, list | tuple) and not set(map(type, given)) <= _NUMBER_TYPES
        array = np.asarray(given, dtype=object if listed else None)
    except ValueError as error:
        message = f"{parameter.name} must be a number or a rectangular array of them"
        raise InputError(message) from error
    if np.ma.is_masked(given):
        first = int(np.argmax(np.ma.getmaskarray(given)))
        raise parameter.error(np.ma.masked, format_index(first, array.shape))
    if array.dtype.kind in "iuf":
        return array
    fractions = np.empty(array.size, dtype=object)
    for index, value in enumerate(array.flat):
        fractions[index] = parameter.allowed.read(value)
        if fractions[index] is None:
            shown = value.item() if isinstance(value, np.str_ | np.bool_) else value
            raise parameter.error(shown, format_index(index, array.shape))
    return fractions.reshape(array.shape)


def as_floats(block: NDArray[Any]) -> NDArray[np.float64]:
    """Convert an array to double precision. A shorter float means the decimal that it prints as."""
    if block.dtype.kind == "f" and block.dtype.itemsize < 8:
        return block.astype(str).astype(np.float64)
    return block.astype(np.float64, copy=False)


def _is_allowed(parameter: Argument, values: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Return a mask of the values that are in range. A NaN fails every comparison, so is not."""
    allowed = (values >= _LOW) & (values <= _HIGH)
    may_be_zero = parameter.allowed.read(0) is not None
    return allowed | (values == 0) if may_be_zero else allowed


def require_in_range(parameter: Argument, block: NDArray[np.float64], whole: NDArray[Any]) -> None:
    """Check a block of the array `whole`. The error gives the first bad index in `whole`."""
    if block.min() >= _LOW and block.max() <= _HIGH:  # The usual case, and quicker to see.
        return
    if not _is_allowed(parameter, block).all():
        index = int(np.argmin(_is_allowed(parameter, as_floats(whole.ravel()))))
        raise parameter.error(whole.flat[index].item(), format_index(index, whole.shape))
