"""The cost of one customer, as the derivations of both models present it."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property, lru_cache

import sympy as sp

from powerinv_sym.models.by_formula.one_customer.formulas import (
    ModelFormulas,
    Sale,
    StockoutCustomer,
    integrate_in_closed_form,
)
from powerinv_sym.models.by_formula.one_customer.pieces import (
    PIECEWISE_TYPES,
    cut_at_corners,
    join_pieces,
)
from powerinv_sym.models.by_formula.one_customer.tidying import shortest_form
from powerinv_sym.symbols import A, t


class CustomerEquations:
    """A mixin that gives a derivation the costs phi and psi, in the user's own symbols.

    The `_functions` already have the values of the `_constants` in them.
    """

    _functions: ModelFormulas
    _constants: Mapping[str, Fraction]

    @property
    def sale_cost(self) -> sp.Expr:
        """phi: the cost of one sale at the time t since the delivery, for holding and spoilage."""
        return self._with_users_symbols(tidy_formula_in_t(self._sale.cost))

    @property
    def stockout_cost(self) -> sp.Expr:
        """psi: the mean cost of one customer who finds no stock, and would have to wait for v."""
        return self._with_users_symbols(self._arrival.cost)

    @property
    def own_symbols(self) -> dict[sp.Symbol, sp.Expr]:
        """The further symbols that `check` knows, each with its value or as a positive symbol."""
        constants = {
            sp.Symbol(n, positive=True): sp.Rational(x) for n, x in self._constants.items()
        }
        return constants | {
            each: self._positive_symbols.get(each, each) for each in self._functions.symbols
        }

    @cached_property
    def _positive_symbols(self) -> dict[sp.Symbol, sp.Symbol]:
        """A positive symbol for each of the user's symbols that was not declared positive."""
        unsigned = (each for each in self._functions.symbols - {A} if not each.is_positive)
        return {each: sp.Symbol(each.name, positive=True) for each in unsigned}

    @property
    def _positive_formulas(self) -> ModelFormulas:
        """The model's formulas in positive symbols, which sympy needs to simplify them."""
        return ModelFormulas(*(each.xreplace(self._positive_symbols) for each in self._functions))

    @property
    def _sale(self) -> Sale:
        """The formulas for one sale from stock."""
        return sale_in_closed_form(self._positive_formulas)

    @property
    def _arrival(self) -> StockoutCustomer:
        """The formulas for one customer who finds no stock."""
        return StockoutCustomer(self._positive_formulas)

    def _with_users_symbols(self, expr: sp.Expr) -> sp.Expr:
        """Put the user's own symbols back in place of their positive stand-ins."""
        return expr.xreplace({twin: each for each, twin in self._positive_symbols.items()})


@lru_cache(maxsize=32)
def sale_in_closed_form(formulas: ModelFormulas) -> Sale:
    """Return the formulas for one sale, with integrals in closed form where sympy finds one."""
    return Sale(formulas, integrate_in_closed_form)


def tidy_formula_in_t(expr: sp.Expr) -> sp.Expr:
    """Shorten a formula in t for printing, and move its cases to the outside."""
    pieces = cut_at_corners(expr, t) if expr.has(*PIECEWISE_TYPES) else None
    if pieces is None or not pieces.are_proved:
        return shortest_form(expr)
    return shortest_form(join_pieces(pieces.in_order))
