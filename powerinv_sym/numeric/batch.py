"""`solve_many`: the exact solver's iteration in floats, on many items at once.

Floats settle an item when its certificate holds with a margin wider than their rounding error.
The rest, which are ties and enormous cycles, go to the exact solver, so the answers are `solve`'s.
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
from powerinv_sym.numeric.compiling import PARAMETER_SYMBOLS
from powerinv_sym.numeric.dinkelbach import Round, iterate
from powerinv_sym.numeric.exact import PaperCosts
from powerinv_sym.numeric.parameters import PARAMETERS, Parameters, least_stocked
from powerinv_sym.printing.tables import Table, Tabular
from powerinv_sym.symbolic import marginal

Floats = NDArray[np.float64]

_BLOCK = 16_384  # The temporaries of a block stay in the processor's cache.
_MARGIN = 1e-14  # Per period of the cycle: some 45 roundings, where the kernel makes about 15.
_MOST_ROUNDS = 12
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
        shown = min(self.k.size, 10)
        rows = [
            (arrays.position(i, self.k.shape), self.k.flat[i], self.m.flat[i], self.cost.flat[i])
            for i in range(shown)
        ]
        title = f"Policies ({shown} of {self.k.size:,} shown)"
        return Table(title, ("item", "k", "m", "cost"), rows)


class _Kernel(NamedTuple):
    scale: Callable[..., list[Floats]]
    first_trial_squared: Callable[..., Floats]
    periods_below: Callable[..., tuple[Floats, Floats]]
    cost: Callable[..., Floats]


@cache
def _kernel(forced: bool) -> _Kernel:
    numbers = marginal.in_parameters()
    return _Kernel(
        sp.lambdify(PARAMETER_SYMBOLS, list(numbers.values()), "numpy", cse=True),
        sp.lambdify([*numbers], marginal.first_trial_squared(forced), "numpy", cse=True),
        sp.lambdify([*numbers, symbols.lam], marginal.periods_below(), "numpy"),
        sp.lambdify([*numbers, symbols.m, symbols.j], marginal.stable_cost(), "numpy"),
    )


def _below(kernel: _Kernel, numbers: list[Floats], trial: Floats, least_m: int) -> list[Floats]:
    """The counts m and j before rounding up. One at its lower bound is put mid-way in its step."""
    m, j = kernel.periods_below(*numbers, trial)
    return [np.maximum(m, least_m - 0.5, out=m), np.maximum(j, -0.5, out=j)]


def _round(
    kernel: _Kernel, numbers: list[Floats], counts: list[Floats], least_m: int
) -> tuple[Floats, Floats, Floats, list[Floats], NDArray[np.intp]]:
    """One round: k, m, their cost, the counts below that cost, and the items left in doubt."""
    m, j = np.ceil(counts[0]), np.ceil(counts[1])
    if not least_m:
        # No period is below the trial, and a cycle needs one: take the nearer of the first two.
        empty = np.flatnonzero(m + j == 0)
        stocked, backlogged = (
            kernel.cost(*(x[empty] for x in numbers), *one) for one in ((1, 0), (0, 1))
        )
        m[empty], j[empty] = stocked < backlogged, stocked >= backlogged
    k, cost = m + j, kernel.cost(*numbers, m, j)
    counts = _below(kernel, numbers, cost, least_m)
    if not least_m:
        # A lone period costs no more than its own cycle, even where A is 0 and the two are equal.
        lone = np.flatnonzero(k == 1)
        for count, taken in zip(counts, (m, j), strict=True):
            count[lone] = np.maximum(count[lone], taken[lone] - 0.5)
    off_centre = np.maximum(np.abs(m - counts[0] - 0.5), np.abs(j - counts[1] - 0.5))
    return k, m, cost, counts, np.flatnonzero(off_centre + _MARGIN * k >= 0.5)


def _solve_block(
    block: list[Floats], least_m: int
) -> tuple[Floats, Floats, Floats, NDArray[np.intp]]:
    """k, m and the cost of each item, and the indices of those that floats cannot settle."""
    kernel = _kernel(bool(least_m))
    numbers = kernel.scale(*block)
    counts = _below(kernel, numbers, np.sqrt(kernel.first_trial_squared(*numbers)), least_m)
    k, m, cost, counts, doubt = _round(kernel, numbers, counts, least_m)
    unsettled = doubt
    for _ in range(_MOST_ROUNDS):
        if not doubt.size:
            break
        numbers, counts = [x[doubt] for x in numbers], [x[doubt] for x in counts]
        k[unsettled], m[unsettled], cost[unsettled], counts, doubt = _round(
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
    least_m = least_stocked(allow_zero_stock)
    inputs = [
        arrays.as_array(parameter, given)
        for parameter, given in zip(PARAMETERS.values(), (D, tau, n, h, w, A), strict=True)
    ]
    shape = _common_shape(inputs)
    result = Policies(np.empty(shape, np.int64), np.empty(shape, np.int64), np.empty(shape))
    outputs = [array.reshape(-1) for array in (result.k, result.m, result.cost)]

    @lru_cache(maxsize=4096)
    def exactly(*values: Any) -> Round:
        p = Parameters(**dict(zip(PARAMETERS, values, strict=True)))
        return iterate(PaperCosts(p), least_m)[-1]

    flags: Any = ["external_loop", "buffered", "zerosize_ok", "refs_ok"]
    start = 0
    for given in np.nditer(inputs, flags, order="C", buffersize=_BLOCK):
        block = [arrays.as_floats(part) for part in given]
        for parameter, values, whole in zip(PARAMETERS.values(), block, inputs, strict=True):
            if not arrays.in_range(parameter, values):
                raise arrays.first_bad(parameter, whole)
        k, m, cost, unsettled = _solve_block(block, least_m)
        for index in unsettled:
            exact = exactly(*(part[index] for part in given))
            if exact.k > _LARGEST_K:
                raise _too_long(exact.k, arrays.position(start + index, shape), given, index)
            k[index], m[index], cost[index] = exact.k, exact.m, float(exact.cost)
        for output, values in zip(outputs, (k, m, cost), strict=True):
            output[start : start + values.size] = values
        start += k.size
    return result


def _common_shape(inputs: list[NDArray[Any]]) -> tuple[int, ...]:
    try:
        shape = np.broadcast_shapes(*(array.shape for array in inputs))
    except ValueError:
        shapes = ", ".join(f"{name} {a.shape}" for name, a in zip(PARAMETERS, inputs, strict=True))
        raise InputError(f"the shapes of the inputs do not broadcast: {shapes}") from None
    if 0 in shape:  # There will be no block in which to notice a bad value.
        for parameter, array in zip(PARAMETERS.values(), inputs, strict=True):
            if array.size and not arrays.in_range(parameter, arrays.as_floats(array)):
                raise arrays.first_bad(parameter, array)
    return shape


def _too_long(k: int, where: str, block: Any, index: int) -> InputError:
    values = ", ".join(
        f"{name}={part[index]}" for name, part in zip(PARAMETERS, block, strict=True)
    )
    return InputError(
        f"k{where} is {k:.3g} for {values}, too large for a float to hold (the limit is 2**53); "
        "use solve for this item"
    )
