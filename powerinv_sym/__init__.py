"""Inventory with power demand, backlogging and a discrete scheduling period, derived by sympy.

The names below, `powerinv_sym.symbols` and `powerinv_sym.course` are the public interface.
Each is loaded on first use, so a solver never pays for pandas, matplotlib or the audit.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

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

_HOMES = {
    "InputError": "errors",
    "Parameters": "numeric.parameters",
    "Policy": "numeric.policy",
    "audit": "paper.audit",
    "check": "paper.check",
    "continuous_optimum": "numeric.continuous",
    "cost": "numeric.policy",
    "derive": "symbolic.derivation",
    "fit_sales": "sales.fit",
    "paper_algorithm": "numeric.algorithm",
    "solve": "numeric.exact",
    "solve_free_level": "numeric.free_level",
    "solve_many": "numeric.batch",
}


def __getattr__(name: str) -> Any:
    if name == "symbols":
        return import_module(f"{__name__}.symbols")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
