"""What the solvers of both models start from, and what they say if no cycle is best."""

from functools import lru_cache

import sympy as sp

from powerinv_sym.models.by_formula.one_customer.formulas import (
    ModelFormulas,
    Sale,
    StockoutCustomer,
    integrate_simple_terms,
)
from powerinv_sym.models.by_formula.one_customer.ranges import require_in_range
from powerinv_sym.models.interface import NoBestCycle
from powerinv_sym.printing.tables import format_value


@lru_cache(maxsize=64)
def checked_sale_and_arrival(
    formulas: ModelFormulas, max_age: sp.Expr, longest: sp.Expr = sp.oo
) -> tuple[Sale, StockoutCustomer]:
    """Check the formulas up to this age and this wait, and return the two kinds of customer."""
    require_in_range(formulas, max_age, longest)
    return Sale(formulas, integrate_simple_terms), StockoutCustomer(formulas)


def no_best_cycle(limit: float, tested_for: str = "") -> NoBestCycle:
    """Explain that the cost only falls toward a `limit`. Without a proof, say what was tested."""
    reason = (
        "No cycle is best. "
        f"Ever longer cycles bring the cost ever nearer to {format_value(limit)} per "
        "unit time, and none costs less than that."
    )
    if tested_for:
        reason += f" This was tested for {tested_for}, and not proved."
    return NoBestCycle(limit, reason)
