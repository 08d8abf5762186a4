"""`CustomModel`: its arguments, and the way to its solver and its derivation."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from powerinv_sym.models.by_formula.one_customer.arguments import StatedByFormulas
from powerinv_sym.models.periods import PeriodModel, PeriodSolver
from powerinv_sym.numeric.parameters import Parameters

if TYPE_CHECKING:
    from powerinv_sym.models.by_formula.custom.derivation import CustomDerivation
    from powerinv_sym.models.by_formula.custom.policy import CustomPolicy  # noqa: F401


@dataclass(frozen=True, repr=False)
class CustomModel(StatedByFormulas, PeriodModel["CustomPolicy | None"]):
    """A model of your own, stated by formulas: chapter 15.

    With no argument it is the paper's model. A formula is text, such as "h t^2" or its LaTeX, or a
    sympy expression. It may have max, min and Piecewise. It may use the six parameters, and letters
    of its own such as alpha, which stand for positive constants. `solve` and `cost` need values for
    those. The attributes of the same names hold the formulas in sympy.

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
    constants : dict or str, optional
        Values for the formulas' own letters, as in `{"alpha": 5}` or "alpha=5". `derive` and
        `check` keep a letter that has none.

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

    def __post_init__(self) -> None:
        import sympy as sp

        from powerinv_sym.models.by_formula.one_customer.ranges import require_in_range

        super().__post_init__()
        # A shelf life is counted in periods, so the age that it allows depends on the shop.
        require_in_range(
            self._formulas_with_constants(), max_age=None if self.shelf_life else sp.oo
        )

    def solver(self, p: Parameters) -> PeriodSolver:
        from powerinv_sym.models.by_formula.custom.solver import CustomSolver
        from powerinv_sym.models.by_formula.one_customer.numbers import with_parameters

        return CustomSolver(p, with_parameters(self._formulas_with_constants(), p), self.shelf_life)  # type: ignore[arg-type]

    def derivation(self) -> "CustomDerivation":
        from powerinv_sym.models.by_formula.custom.derivation import CustomDerivation

        return CustomDerivation(repr(self), {}, self._formulas_with_constants(), self._constants)

    @classmethod
    def general_derivation(cls) -> "CustomDerivation":
        from powerinv_sym.models.by_formula.custom.derivation import CustomDerivation
        from powerinv_sym.models.by_formula.one_customer.formulas import general_formulas

        return CustomDerivation(cls.__name__, {}, general_formulas(), {})
