"""What the solver of any model that is stated by formulas needs."""

from functools import lru_cache

import sympy as sp

from powerinv_sym.models.by_formula.one_customer.formulas import Arrival, Functions, Sale, of_powers
from powerinv_sym.models.by_formula.one_customer.ranges import require_in_range
from powerinv_sym.models.interface import NoBestCycle
from powerinv_sym.printing.tables import show


@lru_cache(maxsize=64)
def customers(f: Functions, oldest: sp.Expr, longest: sp.Expr = sp.oo) -> tuple[Sale, Arrival]:
    """One sale and one arrival, if the formulas make sense up to this age and this wait."""
    require_in_range(f, oldest, longest)
    return Sale(f, of_powers), Arrival(f)


def no_best_cycle(limit: float, tested_for: str = "") -> NoBestCycle:
    """The cost falls to a `limit`. If that is not proved, it was `tested_for` some cycles."""
    reason = (
        f"No cycle is best. Ever longer cycles bring the cost ever nearer to {show(limit)} per "
        "unit time, and none costs less than that."
    )
    if tested_for:
        reason += f" This was tested for {tested_for}, and not proved."
    return NoBestCycle(limit, reason)
