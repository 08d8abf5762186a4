"""`Pricing`: its arguments, and the way to its solver and its derivation."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.models.by_formula.one_customer.arguments import FormulaIn, StatedByFormulas
from powerinv_sym.models.by_formula.one_customer.constants import NamedNumbers
from powerinv_sym.models.interface import Model
from powerinv_sym.models.pricing.arguments import (
    AnyValue,
    PriceAndPolicy,
    PriceRange,
    require_supported_objective,
)
from powerinv_sym.numeric.arguments import argument
from powerinv_sym.numeric.exact_numbers import Number
from powerinv_sym.numeric.parameters import Parameters

if TYPE_CHECKING:
    import sympy as sp

    from powerinv_sym.models.pricing.derivation import PricingDerivation
    from powerinv_sym.models.pricing.policy import PricedPolicy  # noqa: F401
    from powerinv_sym.models.pricing.solver import PricingSolver


@dataclass(frozen=True, repr=False)
class Pricing(Model["PricedPolicy | None"]):
    """A shop that chooses its price p as well as its policy: chapter 19.

    At the price p, demand comes at the rate r = D(p)/tau, and each item that is bought costs c. The
    profit per unit time is the takings, less the purchases, less the inner model's cost. A spoiled
    item is bought and not sold, and a customer who leaves pays nothing.

    Parameters
    ----------
    demand : str or sympy.Expr
        D(p): the demand of one basic period, as a formula in p, such as "a - b*p". It may use the
        shop's D, and must never rise with p. Where it is negative, nothing is sold.
    unit_cost : number or str
        c: what the shop pays for one item, in money. It may be a letter of `constants`.
    model : Losses, CustomModel or ContinuousCycle, optional
        The inner model. The default is the paper's. Its `waste_cost` and `lost_sale_cost` are what
        a loss costs beyond the item's purchase and the lost margin, which are counted here.
    objective : "profit" or "roi", default "profit"
        What to maximise. The return on investment is the takings over all outlay, less 1.
    prices : pair of numbers, optional
        The lowest and the highest price that the shop may charge. The default is any price.
    constants : dict or str, optional
        Values for the formulas' own letters, as in `{"a": 100}` or "a=100, b=2". The inner model
        may use them too.

    Raises
    ------
    InputError
        If a formula cannot be read, the inner model's cost is not linear in the demand, or the
        return on investment is asked for with lost sales.

    Examples
    --------
    >>> from powerinv_sym import Parameters, solve
    >>> shop = Parameters(D=40, tau=1, n="1/2", h=4, w=2, A=600)
    >>> best = solve(shop, model=Pricing("100 - 2*p", unit_cost=10))
    >>> best.price, best.profit, best.policy.k, best.policy.m, best.optimality
    (32.0, 548.0, 6, 2, 'proved')
    """

    decisions = PriceAndPolicy

    demand: "str | sp.Expr" = argument(
        "demand in a basic period at the price p", unit="items", allowed=FormulaIn("p")
    )
    unit_cost: "Number | sp.Expr" = argument(
        "what the shop pays for a unit", unit="money", allowed=FormulaIn()
    )
    model: Model | None = argument("inner model", unit="", allowed=AnyValue(), default=None)
    objective: str = argument("what is maximised", unit="", allowed=AnyValue(), default="profit")
    prices: tuple[Number, Number] | None = argument(
        "lowest and highest price", unit="money", allowed=PriceRange(), default=None
    )
    constants: Mapping[str, Number] | str | None = argument(
        "values of the formulas' own letters", unit="", allowed=NamedNumbers(), default=None
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.objective, str) or self.objective not in ("profit", "roi"):
            raise InputError(f'objective must be "profit" or "roi", not {quoted(self.objective)}')
        inner = self._inner
        if not inner._is_linear_in_demand:
            raise InputError(
                f"Pricing needs a model whose cost is linear in the demand D, and that of "
                f"{quoted(inner)} is not"
            )
        require_supported_objective(self.objective, inner)
        if "p" in self._inner_letters or "p" in self._letters_of(self.unit_cost):
            raise InputError("p is the price, and only demand may be a formula in it")
        if unused := sorted(self._constants.keys() - self._letters - self._inner_letters.keys()):
            raise InputError(f"constants has {unused[0]}, which is none of the formulas' letters")
        inner_values = getattr(self.model, "constants", None) or {}
        if twice := sorted((self._letters | self._constants.keys()) & inner_values.keys()):
            raise InputError(f"give {twice[0]} its value in Pricing's constants, and only there")
        if self._with_constants(self.unit_cost).is_negative:
            raise InputError(f"unit_cost must not be negative, and is {self.unit_cost}")

    def replace(self, **changes: object) -> Self:
        """Make a copy with some arguments or constants changed, its own or the inner model's.

        Parameters
        ----------
        **changes : number, str or sympy.Expr
            The new values, by the name of an argument or of a letter in a formula.

        Returns
        -------
        Self
            The copy. The original does not change.

        Raises
        ------
        InputError
            If a name is unknown, or a value is outside its range.

        Examples
        --------
        >>> Pricing("a - 2*p", unit_cost=10).replace(a=90)
        Pricing(demand='a - 2*p', unit_cost=10, constants={'a': 90})
        """
        values: dict[str, Any] = {}
        for each in fields(self):
            values[each.name] = changes.pop(each.name, getattr(self, each.name))
        own = {
            name: changes.pop(name) for name in changes.keys() & {*self._letters, *self._constants}
        }
        if own:
            values["constants"] = {**(NamedNumbers().read(values["constants"]) or {}), **own}
        if changes:  # The rest are the inner model's.
            values["model"] = (values["model"] or self._inner).replace(**changes)
        return type(self)(**values)

    @property
    def _inner(self) -> Model[Any]:
        """The inner model, with the values of those of our constants that it uses."""
        from powerinv_sym.models.solving import checked_model

        inner = checked_model(self.model)
        shared = {n: value for n, value in self._constants.items() if n in self._inner_letters}
        return inner.replace(**shared) if shared else inner

    @property
    def _inner_letters(self) -> Mapping[str, object]:
        inner = self.model
        return inner._stated_formulas().letters if isinstance(inner, StatedByFormulas) else {}

    @property
    def _constants(self) -> Any:
        return self.constants or {}

    @property
    def _letters(self) -> set[str]:
        """The names of the user's own letters in `demand` and `unit_cost`."""
        return (self._letters_of(self.demand) | self._letters_of(self.unit_cost)) - {"p"}

    @staticmethod
    def _letters_of(formula: Any) -> set[str]:
        from powerinv_sym.algebra.reading.formulas import name_of

        return {*map(name_of, formula.free_symbols)} - {each.name for each in fields(Parameters)}

    def _with_constants(self, formula: Any) -> "sp.Expr":
        """Put the constants' values into a formula, and make its other letters positive symbols."""
        import sympy as sp

        from powerinv_sym.algebra.reading.formulas import name_of
        from powerinv_sym.models.by_formula.one_customer.reading import substitute_safely

        values = {name: sp.Symbol(name, positive=True) for name in self._letters_of(formula)}
        values |= {name: sp.Rational(value) for name, value in self._constants.items()}
        named = {each: values.get(name_of(each), each) for each in formula.free_symbols}
        return substitute_safely(formula, named)

    @property
    def _formulas(self) -> "tuple[sp.Expr, sp.Expr]":
        """The demand and the unit cost, with the constants' values in them."""
        return self._with_constants(self.demand), self._with_constants(self.unit_cost)

    def _variable_numbers(self) -> dict[str, Fraction]:
        constants = {name: value for name, value in self._constants.items() if value != 0}
        return super()._variable_numbers() | constants | self._inner._variable_numbers()

    @property
    def _redundant_parameters(self) -> set[str]:
        return set() if "D" in map(str, self._with_constants(self.demand).free_symbols) else {"D"}

    def _tabulated_results(self, solution: Any) -> dict[str, float]:
        objectives = {name: getattr(solution, name) for name in ("profit", self.objective)}
        return {**self.decisions.values_in(solution), "Q": solution.policy.Q, **objectives}

    def solver(self, p: Parameters) -> "PricingSolver":
        from powerinv_sym.models.pricing.solver import PricingSolver

        return PricingSolver(p, self._inner, self.objective, *self._formulas, self.prices)

    def derivation(self) -> "PricingDerivation":
        from powerinv_sym.models.pricing.derivation import PricingDerivation

        return PricingDerivation(
            repr(self), self._inner, self.objective, *self._formulas, self._constants
        )

    @classmethod
    def general_derivation(cls) -> "PricingDerivation":
        from powerinv_sym.models.paper_model import PAPER_MODEL
        from powerinv_sym.models.pricing.derivation import PricingDerivation

        return PricingDerivation(cls.__name__, PAPER_MODEL, "profit")
