"""The arguments of a model that is stated by formulas. sympy is imported only when one is read."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self

from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.one_customer.constants import Constants, NamedNumbers
from powerinv_sym.numeric.arguments import COUNT, Arguments, argument, declared_arguments
from powerinv_sym.numeric.exact_numbers import Number, number_to_source
from powerinv_sym.numeric.parameters import PARAMETERS

if TYPE_CHECKING:
    import sympy as sp

    from powerinv_sym.models.by_formula.one_customer.formulas import ModelFormulas


@dataclass(frozen=True)
class FormulaIn:
    """The allowed values of an argument that is a formula in one `variable`, or a constant."""

    variable: str = ""
    description: str = "a number or a formula"

    def accepts_type(self, value: object) -> bool:
        """Return True, because any text may be a formula."""
        return True

    def read(self, value: object) -> "sp.Expr":
        """Read a number, text or expression as a sympy formula."""
        from powerinv_sym.models.by_formula.one_customer.reading import read_formula

        return read_formula(value, self.variable)

    def to_source(self, value: Any) -> str:
        """Return Python source for a formula, as the model's `repr` shows it."""
        return number_to_source(value) if value.is_Rational else repr(str(value))


@dataclass(frozen=True, repr=False)
class StatedByFormulas(Arguments):
    """The arguments that both models have: six formulas, a shelf life, and constants."""

    holding_cost: "str | sp.Expr | Number" = argument(
        "total cost of keeping a unit until the time t",
        unit="money",
        allowed=FormulaIn("t"),
        default="h*t",
    )
    decay: "str | sp.Expr | Number" = argument(
        "rate at which stock of the age t spoils",
        unit="per unit time",
        allowed=FormulaIn("t"),
        default=0,
    )
    waste_cost: "str | sp.Expr | Number" = argument(
        "cost of a spoiled unit", unit="money", allowed=FormulaIn(), default=0
    )
    shelf_life: Number | None = argument(
        "time within which a unit must be sold", unit="basic periods", allowed=COUNT, default=None
    )
    backlog_cost: "str | sp.Expr | Number" = argument(
        "total cost of a customer who waits for the time v",
        unit="money",
        allowed=FormulaIn("v"),
        default="w*v",
    )
    waiting_share: "str | sp.Expr | Number" = argument(
        "share of customers who accept a wait of v", unit="", allowed=FormulaIn("v"), default=1
    )
    lost_sale_cost: "str | sp.Expr | Number" = argument(
        "cost of a lost sale", unit="money", allowed=FormulaIn(), default=0
    )
    constants: "Mapping[str, Number] | str | None" = argument(
        "values of the formulas' own letters, as in alpha=5, beta=2",
        unit="",
        allowed=NamedNumbers(),
        default=None,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.constants:
            object.__setattr__(self, "constants", None)
        letters = self._stated_formulas().letters
        for name in self._constants:
            if name not in letters:
                raise InputError(
                    f"constants has {name}, which is none of the formulas' own letters "
                    f"({', '.join(sorted(letters)) or 'they have none'})"
                    + _unknown_constant_hint(name)
                )

    def replace(self, **changes: "Number | sp.Expr | Mapping[str, Number] | None") -> Self:
        """Make a copy with some arguments changed, or some of its constants.

        Parameters
        ----------
        **changes : number, str or sympy.Expr
            The new values, by the name of an argument or of a letter in the formulas.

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
        >>> from powerinv_sym import CustomModel
        >>> CustomModel(decay="alpha t", constants={"alpha": 0.1}).replace(alpha=0.2)
        CustomModel(decay='alpha*t', constants={'alpha': 0.2})
        """
        values = {name: getattr(self, name) for name in declared_arguments(type(self))}
        letters = {name: value for name, value in changes.items() if name not in values}
        for name in letters.keys() - self._stated_formulas().letters.keys():
            known = [*values, *sorted(self._stated_formulas().letters)]
            raise InputError(f"{name} is no parameter; they are {', '.join(known)}")
        values |= {name: value for name, value in changes.items() if name in values}
        if "constants" not in changes:  # A new formula may have no use for an old constant.
            used = self._letters_in(values)
            values["constants"] = {n: value for n, value in self._constants.items() if n in used}
        earlier = declared_arguments(type(self))["constants"].checked(values["constants"]) or {}
        values["constants"] = {**earlier, **letters}
        return type(self)(**values)

    def _letters_in(self, values: Mapping[str, Any]) -> "Mapping[str, sp.Symbol]":
        """Return the user's own letters, by name, in the formulas among these arguments."""
        from powerinv_sym.models.by_formula.one_customer.formulas import ModelFormulas

        arguments = declared_arguments(type(self))
        return ModelFormulas(
            *(arguments[n].checked(values[n]) for n in ModelFormulas._fields)
        ).letters

    @property
    def _is_linear_in_demand(self) -> bool:
        return not any("D" in map(str, each.free_symbols) for each in self._stated_formulas())

    def _variable_numbers(self) -> dict[str, Fraction]:
        """Return the numeric arguments and the constants other than 0, by name."""
        return super()._variable_numbers() | {
            name: x for name, x in self._constants.items() if x != 0
        }

    @property
    def _constants(self) -> Mapping[str, Fraction]:
        """The values that the user gave to the formulas' own letters."""
        return self.constants if isinstance(self.constants, Constants) else {}

    def _stated_formulas(self) -> "ModelFormulas":
        """Return the six formulas as the user gave them, with letters for the constants."""
        from powerinv_sym.models.by_formula.one_customer.formulas import ModelFormulas

        return ModelFormulas(*(getattr(self, name) for name in ModelFormulas._fields))

    def _formulas_with_constants(self) -> "ModelFormulas":
        """Return the six formulas, with the constants' values in place of their letters."""
        from powerinv_sym.models.by_formula.one_customer.numbers import with_constants

        return with_constants(self._stated_formulas(), self._constants)


def _unknown_constant_hint(name: str) -> str:
    """Return a hint on why this constant is in no formula, or "" if there is none."""
    if name in PARAMETERS:
        return f". {name} belongs to the shop's Parameters"
    if len(name) == 2 and name.isalpha() and name not in ("mu", "nu", "pi", "xi"):
        return f". In a formula {name} is a product, so write {name[0]}_{name[1]}"
    return ""
