"""Inventory with power demand, backlogging and a discrete scheduling period, derived by sympy.

The names below, `powerinv_sym.symbols` and `powerinv_sym.course` are the public interface.
Each is loaded on first use, so a solver never pays for pandas, matplotlib or the audit.
"""

from typing import TYPE_CHECKING

from powerinv_sym.lazy import exports

if TYPE_CHECKING:
    from powerinv_sym import symbols
    from powerinv_sym.errors import InputError
    from powerinv_sym.numeric.algorithm import paper_algorithm
    from powerinv_sym.numeric.batch import solve_many
    from powerinv_sym.numeric.continuous import continuous_optimum
    from powerinv_sym.numeric.exact import solve
    from powerinv_sym.numeric.free_level import solve_free_level
    from powerinv_sym.numeric.parameters import Parameters
    from powerinv_sym.numeric.policy import Policy, cost
    from powerinv_sym.paper.audit import audit
    from powerinv_sym.paper.check import check
    from powerinv_sym.sales.fit import fit_sales
    from powerinv_sym.symbolic.derivation import derive

__all__ = [
    "InputError",
    "Parameters",
    "Policy",
    "audit",
    "check",
    "continuous_optimum",
    "cost",
    "derive",
    "fit_sales",
    "paper_algorithm",
    "solve",
    "solve_free_level",
    "solve_many",
    "symbols",
]

__getattr__ = exports(
    __name__,
    {
        "errors": ["InputError"],
        "numeric.algorithm": ["paper_algorithm"],
        "numeric.batch": ["solve_many"],
        "numeric.continuous": ["continuous_optimum"],
        "numeric.exact": ["solve"],
        "numeric.free_level": ["solve_free_level"],
        "numeric.parameters": ["Parameters"],
        "numeric.policy": ["Policy", "cost"],
        "paper.audit": ["audit"],
        "paper.check": ["check"],
        "sales.fit": ["fit_sales"],
        "symbolic.derivation": ["derive"],
        "symbols": ["symbols"],
    },
)


def __dir__() -> list[str]:
    return __all__
