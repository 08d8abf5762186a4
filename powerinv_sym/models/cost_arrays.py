"""The cost of every policy in some arrays of decisions, for a curve or a surface."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from powerinv_sym.errors import InputError
from powerinv_sym.models.interface import InfeasiblePolicy, Model
from powerinv_sym.numeric.arrays import format_index
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.printing.progress import with_progress


def cost_of_each(
    p: Parameters, model: Model[Any], values: Mapping[str, Any]
) -> NDArray[np.float64] | float:
    """Price each policy in the broadcast decisions. One that is not feasible gives NaN."""
    # A list keeps its objects, or numpy would turn a stray True into 1.
    arrays = [
        np.asarray(each, dtype=None if isinstance(each, np.ndarray) else object)
        for each in values.values()
    ]
    for name, array in zip(values, arrays, strict=True):
        if array.size == 0:
            raise InputError(f"{name} must be a number or an array of them, and is empty")
    try:
        arrays = list(np.broadcast_arrays(*arrays))
    except ValueError:
        shapes = " and ".join(
            f"{name} {each.shape}" for name, each in zip(values, arrays, strict=True)
        )
        raise InputError(f"the decisions' shapes do not broadcast: {shapes}") from None
    costs, solver, refusal = np.full(arrays[0].shape, np.nan), model.solver(p), None
    for place in with_progress(range(costs.size), "Pricing policy"):
        try:
            policy = {name: each.flat[place] for name, each in zip(values, arrays, strict=True)}
            costs.flat[place] = solver.cost(model.decisions.from_values(policy))
        except InfeasiblePolicy as error:
            refusal = refusal or error
        except InputError as error:
            index = format_index(place, costs.shape)
            raise InputError(f"{error} (at the index {index})" if index else str(error)) from None
    if refusal and np.isnan(costs).all():
        raise InputError(f"no policy is feasible: {refusal}")
    return costs if costs.ndim else float(costs)
