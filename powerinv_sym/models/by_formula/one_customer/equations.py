"""What the derivation of any model that is stated by formulas has."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property, lru_cache

import sympy as sp

from powerinv_sym.models.by_formula.one_customer.formulas import (
    Arrival,
    Functions,
    Sale,
    in_closed_form,
)
from powerinv_sym.models.by_formula.one_customer.pieces import IN_CASES, cut, joined
from powerinv_sym.models.by_formula.one_customer.tidying import tidied
from powerinv_sym.symbols import A, t


class CustomerEquations:
    """The cost of one customer. The `_functions` have the values of the `_constants` in them."""

    _functions: Functions
    _constants: Mapping[str, Fraction]

    @property
    def sale_cost(self) -> sp.Expr:
        """phi: the cost of one sale at the time t since the delivery, for holding and spoilage."""
        return self._as_given(tidy_in_time(self._sale.cost))

    @property
    def stockout_cost(self) -> sp.Expr:
        """psi: the mean cost of one customer who finds no stock, and would have to wait for v."""
        return self._as_given(self._arrival.cost)

    @property
    def own_symbols(self) -> dict[sp.Symbol, sp.Expr]:
        """The further symbols that `check` knows, each with its value or as a positive symbol."""
        constants = {
            sp.Symbol(n, positive=True): sp.Rational(x) for n, x in self._constants.items()
        }
        return constants | {each: self._twins.get(each, each) for each in self._functions.symbols}

    @cached_property
    def _twins(self) -> dict[sp.Symbol, sp.Symbol]:
        """sympy must know that a reader's symbols are positive, however they were declared."""
        unsigned = (each for each in self._functions.symbols - {A} if not each.is_positive)
        return {each: sp.Symbol(each.name, positive=True) for each in unsigned}

    @property
    def _positive(self) -> Functions:
        return Functions(*(each.xreplace(self._twins) for each in self._functions))

    @property
    def _sale(self) -> Sale:
        """The formulas for one sale from stock."""
        return sale_of(self._positive)

    @property
    def _arrival(self) -> Arrival:
        """The formulas for one customer who finds no stock."""
        return Arrival(self._positive)

    def _as_given(self, expr: sp.Expr) -> sp.Expr:
        return expr.xreplace({twin: each for each, twin in self._twins.items()})


@lru_cache(maxsize=32)
def sale_of(f: Functions) -> Sale:
    """One sale, with its integrals in closed form where sympy finds one."""
    return Sale(f, in_closed_form)


def tidy_in_time(expr: sp.Expr) -> sp.Expr:
    """A formula in t, tidied. If it has cases, they come outermost."""
    pieces = cut(expr, t) if expr.has(*IN_CASES) else None
    if pieces is None or not pieces.are_proved:
        return tidied(expr)
    return tidied(joined(pieces.in_order))
