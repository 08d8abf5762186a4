"""Where each policy is best, in the plane of the ordering cost A and the backlogging cost w.

A policy's cost is linear in A and w. By the certificate of chapter 9, it is best wherever it costs
no more than four neighbours. So its region is a convex polygon, which we find exactly.
"""

from typing import Any

import numpy as np

from powerinv_sym import Parameters, solve
from powerinv_sym.course.figures import curves

_NEIGHBOURS = ((1, 0), (-1, 0), (1, 1), (-1, -1))  # A stockout period, or a stocked one.


def regions(p: Parameters, window: Any) -> dict[tuple[int, int], Any]:
    """Each policy's polygon, as rows (A, w). The `window` is a polygon around the shop's own."""
    best = solve(p)
    found, waiting = {}, [(best.k, best.m)]
    seen = set(waiting)
    while waiting:
        k, m = waiting.pop()
        others = [(k + dk, m + dm) for dk, dm in _NEIGHBOURS if 1 <= m + dm <= k + dk]
        corners = window
        for other in others:
            extra = _costs(p, k, m, corners) - _costs(p, *other, corners)
            corners = _where_not_positive(corners, extra)
        if len(corners) > 0:
            found[k, m] = corners
            waiting += set(others) - seen
            seen.update(others)
    return found


def _costs(p: Parameters, k: int, m: int, points: Any) -> Any:
    return curves.equation(12, p, k=k, m=m, A=points[:, 0], w=points[:, 1])


def _where_not_positive(corners: Any, values: Any) -> Any:
    """The part of a convex polygon in which a linear function, given at its corners, is <= 0."""
    kept = []
    for here in range(len(corners)):
        before = here - 1
        if values[before] * values[here] < 0:
            share = values[before] / (values[before] - values[here])
            kept.append(corners[before] + share * (corners[here] - corners[before]))
        if values[here] <= 0:
            kept.append(corners[here])
    return np.reshape(kept, (-1, 2))
