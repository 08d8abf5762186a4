"""`CustomModel`: its arguments, and the way to its solver and its derivation."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from powerinv_sym.models.periods import PeriodModel, PeriodSolver
from powerinv_sym.numeric.arguments import COUNT, argument
from powerinv_sym.numeric.exact_numbers import Number, written
from powerinv_sym.numeric.parameters import Parameters

if TYPE_CHECKING:
    import sympy as sp

    from powerinv_sym.models.custom.derivation import CustomDerivation
    from powerinv_sym.models.custom.policy import CustomPolicy  # noqa: F401
    from powerinv_sym.models.one_customer.formulas import Functions


@dataclass(frozen=True)
class FormulaIn:
    """The values of an argument that is a formula in one `variable`, or in none."""

    variable: str = ""
    words: str = "a number or a formula"

    def is_its_kind(self, value: object) -> bool:
        """Any text may be a formula."""
        return True

    def read(self, value: object) -> "sp.Expr":
        """`value` in sympy."""
        from powerinv_sym.models.one_customer.reading import read_formula

        return read_formula(value, self.variable)

    def written(self, value: Any) -> str:
        """Python that gives this value back."""
        return written(value) if value.is_Rational else repr(str(value))


@dataclass(frozen=True, repr=False)
class CustomModel(PeriodModel["CustomPolicy | None"]):
    """A model of your own, stated by formulas: chapter 15.

    With no argument it is the paper's model. A formula is text, such as "h t^2" or its LaTeX, or a
    sympy expression. It may use the six parameters, and further symbols such as alpha, which stand
    for positive constants. `derive` and `check` keep those; `solve` and `cost` need numbers in
    their place. The attributes of the same names hold the formulas in sympy.

    Parameters
    ----------
    holding_cost : str, sympy.Expr or number, default "h*t"
        H(t): the total cost of keeping one item until the time t since the delivery, in money. It
        must never fall.
    decay : str, sympy.Expr or number, default 0
        theta(t): the deterioration rate at the age t, as a share of the stock per unit time.
    waste_cost : str, sympy.Expr or number, default 0
        Cost of one spoiled item, in money.
    shelf_life : int, optional
        The number of basic periods within which an item must be sold. It is a limit on m, and the
        formulas in t need make sense only that far.
    backlog_cost : str, sympy.Expr or number, default "w*v"
        B(v): the total cost of one customer who waits for the time v, in money.
    waiting_share : str, sympy.Expr or number, default 1
        beta(v): the share of the customers who accept a wait of v, from 0 to 1.
    lost_sale_cost : str, sympy.Expr or number, default 0
        Cost of one customer who does not wait, in money.

    Raises
    ------
    InputError
        If a formula cannot be read, or is outside its range at some time. A fault that depends on
        the shop's numbers shows only in `solve` or `cost`.

    Examples
    --------
    >>> from powerinv_sym import Parameters, solve
    >>> shop = Parameters(D=40, tau=1, n="1/2", h=4, w=2, A=600)
    >>> best = solve(shop, model=CustomModel(backlog_cost="5 + w*v"))
    >>> best.k, best.m, round(best.cost, 2), best.optimality
    (4, 2, 376.67, 'proved')
    """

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

    def __post_init__(self) -> None:
        import sympy as sp

        from powerinv_sym.models.one_customer.ranges import require_in_range

        super().__post_init__()
        # A shelf life is counted in periods, so the age that it allows depends on the shop.
        require_in_range(self._functions(), oldest=None if self.shelf_life else sp.oo)

    def _functions(self) -> "Functions":
        from powerinv_sym.models.one_customer.formulas import Functions

        return Functions(*(getattr(self, name) for name in Functions._fields))

    def solver(self, p: Parameters) -> PeriodSolver:
        from powerinv_sym.models.custom.solver import CustomSolver, in_shop

        return CustomSolver(p, in_shop(self._functions(), p), self.shelf_life)  # type: ignore[arg-type]

    def derivation(self) -> "CustomDerivation":
        from powerinv_sym.models.custom.derivation import CustomDerivation

        return CustomDerivation(repr(self), {}, self._functions())

    @classmethod
    def general_derivation(cls) -> "CustomDerivation":
        from powerinv_sym.models.custom.derivation import CustomDerivation
        from powerinv_sym.models.one_customer.formulas import unknown_functions

        return CustomDerivation(cls.__name__, {}, unknown_functions())
