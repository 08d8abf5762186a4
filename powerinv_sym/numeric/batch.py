"""`solve_many`: Dinkelbach's iteration in floats, on many items at once.

This is a second implementation of the iteration in `dinkelbach.py`, from the same derived formulas.
That one follows one item in fractions until its cycle repeats. This one moves whole arrays, drops
each item as it is settled, and must allow for rounding, so they share no loop.

An item is settled when its certificate holds with a margin wider than the rounding error. The rest,
which are ties and enormous cycles, go to the exact solver, so the answers are `solve`'s.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike, NDArray

from powerinv_sym import symbols
from powerinv_sym.errors import InputError
from powerinv_sym.numeric import arrays
from powerinv_sym.numeric.arguments import require_boolean
from powerinv_sym.numeric.compiling import PARAMETER_SYMBOLS
from powerinv_sym.numeric.dinkelbach import Round, iterate
from powerinv_sym.numeric.exact import PaperCosts
from powerinv_sym.numeric.parameters import PARAMETERS, Parameters
from powerinv_sym.printing.tables import Table, Tabular
from powerinv_sym.symbolic import marginal

Floats = NDArray[np.float64]

_BLOCK_SIZE = 16_384  # The temporaries of a block stay in the processor's cache.
_MARGIN = 1e-14  # Per period of the cycle: some 45 roundings, where the kernel makes about 15.
_MAX_ROUNDS = 12
_LARGEST_K = 2**53


@dataclass(frozen=True, eq=False)
class Policies(Tabular):
    """The optimal policies of many items, in the shape to which the inputs broadcast.

    Attributes
    ----------
    k : ndarray of int
        The number of basic periods in each cycle.
    m : ndarray of int
        How many of those periods have stock.
    cost : ndarray of float
        The total cost, in money per unit time.
    """

    k: NDArray[np.int64]
    m: NDArray[np.int64]
    cost: Floats

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Policies):
            return NotImplemented
        return all(map(np.array_equal, vars(self).values(), vars(other).values()))

    def _table(self) -> Table:
        k, m, cost = self.k.flat, self.m.flat, self.cost.flat
        shown = min(self.k.size, 10)
        rows = [(arrays.format_index(i, self.k.shape), k[i], m[i], cost[i]) for i in range(shown)]
        title = f"Policies ({shown} of {self.k.size:,} shown)"
        return Table(title, ("item", "k", "m", "cost"), rows)


class _Kernel(NamedTuple):
    """The formulas of `symbolic/marginal.py` as numpy functions. `scale` gives their inputs."""

    scale: Callable[..., list[Floats]]
    first_trial_squared: Callable[..., Floats]
    periods_below: Callable[..., tuple[Floats, Floats]]
    cost: Callable[..., Floats]


@cache
def _compile_kernel(forced: bool) -> _Kernel:
    """Compile the formulas of the iteration for numpy. `forced` means that m >= 1."""
    numbers = marginal.in_parameters()
    return _Kernel(
        sp.lambdify(PARAMETER_SYMBOLS, list(numbers.values()), "numpy", cse=True),
        sp.lambdify([*numbers], marginal.first_trial_squared(forced), "numpy", cse=True),
        sp.lambdify([*numbers, symbols.lam], marginal.periods_below(), "numpy"),
        sp.lambdify([*numbers, symbols.m, symbols.j], marginal.stable_cost(), "numpy"),
    )


def _periods_below(
    kernel: _Kernel, numbers: list[Floats], trial: Floats, least_m: int
) -> list[Floats]:
    """Count the stocked and the stockout periods cheaper than `trial`, before rounding up.

    A count at its lower limit is put half a period below it, so that it is never in doubt.
    """
    m, j = kernel.periods_below(*numbers, trial)
    return [np.maximum(m, least_m - 0.5, out=m), np.maximum(j, -0.5, out=j)]


def _dinkelbach_round(
    kernel: _Kernel, numbers: list[Floats], counts: list[Floats], least_m: int
) -> tuple[Floats, Floats, Floats, list[Floats], NDArray[np.intp]]:
    """Carry out one round of the iteration on arrays, from the unrounded `counts` of periods.

    Return k, m, their cost, the counts of the periods cheaper than that cost, and the indices of
    the items that are not yet settled.
    """
    m, j = np.ceil(counts[0]), np.ceil(counts[1])
    if not least_m:
        # No period is below the trial, and a cycle needs one: take the cheaper of the first two.
        empty = np.flatnonzero(m + j == 0)
        stocked, stockout = (
            kernel.cost(*(x[empty] for x in numbers), *one) for one in ((1, 0), (0, 1))
        )
        m[empty], j[empty] = stocked < stockout, stocked >= stockout
    k, cost = m + j, kernel.cost(*numbers, m, j)
    counts = _periods_below(kernel, numbers, cost, least_m)
    if not least_m:
        # A lone period costs no more than its own cycle, even where A is 0 and the two are equal.
        lone = np.flatnonzero(k == 1)
        for count, taken in zip(counts, (m, j), strict=True):
            count[lone] = np.maximum(count[lone], taken[lone] - 0.5)
    # An item is settled if its new counts round up to the same m and j, with room for error.
    off_centre = np.maximum(np.abs(m - counts[0] - 0.5), np.abs(j - counts[1] - 0.5))
    return k, m, cost, counts, np.flatnonzero(off_centre + _MARGIN * k >= 0.5)


def _solve_block(
    block: list[Floats], least_m: int
) -> tuple[Floats, Floats, Floats, NDArray[np.intp]]:
    """Return the optimal k, m and cost of each item, and the indices that floats cannot settle."""
    kernel = _compile_kernel(bool(least_m))
    numbers = kernel.scale(*block)
    counts = _periods_below(kernel, numbers, np.sqrt(kernel.first_trial_squared(*numbers)), least_m)
    k, m, cost, counts, doubt = _dinkelbach_round(kernel, numbers, counts, least_m)
    unsettled = doubt
    for _ in range(_MAX_ROUNDS):
        if not doubt.size:
            break
        numbers, counts = [x[doubt] for x in numbers], [x[doubt] for x in counts]
        k[unsettled], m[unsettled], cost[unsettled], counts, doubt = _dinkelbach_round(
            kernel, numbers, counts, least_m
        )
        unsettled = unsettled[doubt]
    return k, m, cost, unsettled


def solve_many(
    *,
    D: ArrayLike,
    tau: ArrayLike,
    n: ArrayLike,
    h: ArrayLike,
    w: ArrayLike,
    A: ArrayLike,
    allow_zero_stock: bool = False,
) -> Policies:
    """Solve the paper's model for many items at once.

    The inputs broadcast as numpy arrays do, and pandas columns are matched by position. Each k
    and m is that of `solve`, ties included, and each cost has a relative error below 1e-12.

    Parameters
    ----------
    D : array_like
        Demand in one basic period, in items.
    tau : array_like
        Length of the basic period, in units of time.
    n : array_like
        Index of the demand pattern, a pure number.
    h : array_like
        Holding cost, in money per item per unit time.
    w : array_like
        Backlogging cost, in money per waiting item per unit time.
    A : array_like
        Cost of placing one order, in money.
    allow_zero_stock : bool, default False
        Whether m = 0 is feasible. The paper excludes it.

    Returns
    -------
    Policies
        The arrays `k`, `m` and `cost`.

    Raises
    ------
    InputError
        If a value is outside the range of `Parameters`, if the shapes do not broadcast, or if a k
        is above 2**53, which a float cannot hold. The message gives the value's position.

    Examples
    --------
    >>> solve_many(D=[40, 40, 8000], tau=1, n=[0.5, 3, 0.5], h=4, w=2, A=600).k
    array([4, 5, 2])
    """
    least_m = 0 if require_boolean("allow_zero_stock", allow_zero_stock) else 1
    inputs = [
        arrays.as_array(parameter, given)
        for parameter, given in zip(PARAMETERS.values(), (D, tau, n, h, w, A), strict=True)
    ]
    shape = _common_shape(inputs)
    result = Policies(np.empty(shape, np.int64), np.empty(shape, np.int64), np.empty(shape))
    outputs = [array.reshape(-1) for array in (result.k, result.m, result.cost)]

    @lru_cache(maxsize=4096)
    def solve_exactly(*values: Any) -> Round:
        p = Parameters(**dict(zip(PARAMETERS, values, strict=True)))
        return iterate(PaperCosts(p), least_m)[-1]

    flags: Any = ["external_loop", "buffered", "zerosize_ok", "refs_ok"]
    start = 0
    for given in np.nditer(inputs, flags, order="C", buffersize=_BLOCK_SIZE):
        block = [arrays.as_floats(part) for part in given]
        for parameter, values, whole in zip(PARAMETERS.values(), block, inputs, strict=True):
            arrays.require_in_range(parameter, values, whole)
        k, m, cost, unsettled = _solve_block(block, least_m)
        for index in unsettled:
            exact = solve_exactly(*(part[index] for part in given))
            if exact.k > _LARGEST_K:
                where = arrays.format_index(start + index, shape)
                raise _k_too_large_error(exact.k, where, given, index)
            k[index], m[index], cost[index] = exact.k, exact.m, float(exact.cost)
        for output, values in zip(outputs, (k, m, cost), strict=True):
            output[start : start + values.size] = values
        start += k.size
    return result


def _common_shape(inputs: list[NDArray[Any]]) -> tuple[int, ...]:
    """Return the shape to which the inputs broadcast, or raise `InputError`."""
    try:
        shape = np.broadcast_shapes(*(array.shape for array in inputs))
    except ValueError:
        shapes = ", ".join(f"{name} {a.shape}" for name, a in zip(PARAMETERS, inputs, strict=True))
        raise InputError(f"the shapes of the inputs do not broadcast: {shapes}") from None
    if 0 in shape:  # There will be no block in which to notice a bad value.
        for parameter, array in zip(PARAMETERS.values(), inputs, strict=True):
            if array.size:
                arrays.require_in_range(parameter, arrays.as_floats(array), array)
    return shape


def _k_too_large_error(k: int, where: str, block: Any, index: int) -> InputError:
    """Return the error for an item whose k is above 2**53, with the item's values."""
    values = ", ".join(
        f"{name}={part[index]}" for name, part in zip(PARAMETERS, block, strict=True)
    )
    return InputError(
        f"k{where} is {k:.3g} for {values}, too large for a float to hold (the limit is 2**53); "
        "use solve for this item"
    )
