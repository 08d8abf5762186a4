"""Short ways to the derivation, from which every reference answer is computed."""

from dataclasses import asdict
from typing import Any

import sympy as sp

from powerinv_sym import Parameters, derive, solve, symbols
from powerinv_sym.algebra.rearranging import linear_root
from powerinv_sym.models.interface import Model
from powerinv_sym.paper.examples import EXAMPLES
from powerinv_sym.symbols import A, k

SHOP = EXAMPLES[1]
NO_OPTIMUM = "Condition (22) fails for these values, so there is no continuous optimum."


def shop_values(**changes: Any) -> dict[sp.Symbol, sp.Expr]:
    """The shop's exact values by symbol, with these changes by name. None leaves a symbol out."""
    values = SHOP.substitutions() | {getattr(symbols, name): v for name, v in changes.items()}
    return {symbol: sp.S(value) for symbol, value in values.items() if value is not None}


def derived(number: int, **values: Any) -> sp.Expr:
    """Give the right side of the paper's equation `number`, with these values put in by name."""
    given = {getattr(symbols, name): sp.S(value) for name, value in values.items()}
    return derive().equation(number).rhs.xreplace(given).doit()


def in_shop(number: int, **values: Any) -> sp.Expr:
    """Evaluate the paper's equation `number` for the bicycle shop, changed by these values."""
    return derived(number, **(asdict(SHOP) | values))


def best_policy(p: Parameters, model: Model[Any], attributes: str) -> list[float]:
    """Solve the model, and list these attributes of its optimum, as in "k m cost"."""
    best = solve(p, model=model)
    return [getattr(best, name) for name in attributes.split()]


def tying_order_cost(**values: int) -> sp.Expr:
    """The ordering cost A at which cycles of k and k + 1 periods cost the same."""
    return linear_root(derived(12, k=k + 1, **values) - derived(12, **values), A)
