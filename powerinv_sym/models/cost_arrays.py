"""The cost of every policy in some arrays of decisions, for a curve or a surface."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from powerinv_sym.errors import InputError
from powerinv_sym.models.interface import InfeasiblePolicy, Model
from powerinv_sym.numeric.arrays import format_index
from powerinv_sym.numeric.exact_numbers import exact_number
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.printing.progress import with_progress


def cost_of_each(
    p: Parameters, model: Model[Any], values: Mapping[str, Any]
) -> NDArray[np.float64] | float:
    """Price each policy in the broadcast decisions. One that is not feasible gives NaN."""
    try:
        # A list keeps its objects, or numpy would turn a stray True into 1.
        given = [
            np.asarray(x, None if isinstance(x, np.ndarray) else object) for x in values.values()
        ]
        arrays = dict(zip(values, np.broadcast_arrays(*given), strict=True))
    except ValueError:
        raise InputError(f"{' and '.join(values)} must be arrays whose shapes broadcast") from None
    if empty := [name for name, array in zip(values, given, strict=True) if array.size == 0]:
        raise InputError(f"{empty[0]} must be a number or an array of them, and is empty")
    costs = np.full(np.broadcast(*given).shape, np.nan)
    solver, refusal = model.solver(p), None
    for place in with_progress(range(costs.size), "Pricing policy"):
        policy = {name: array.flat[place] for name, array in arrays.items()}
        try:
            costs.flat[place] = solver.cost(model.decisions.from_values(policy))
        except InputError as error:
            index = format_index(place, costs.shape)
            # A grid often starts with a cycle that has no length.
            is_empty_cycle = any(exact_number(policy.get(name)) == 0 for name in ("k", "T"))
            if not isinstance(error, InfeasiblePolicy) and not is_empty_cycle:
                raise InputError(
                    f"{error} (at the index {index})" if index else str(error)
                ) from None
            refusal = refusal or error
    if refusal and np.isnan(costs).all():
        raise InputError(f"{refusal}, and no other policy is feasible either")
    return costs if costs.ndim else float(costs)
