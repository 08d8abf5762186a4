"""`ContinuousCycle`: its arguments and decisions, and the way to its solver and its derivation."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.cycle.timing import CycleTimes, Timing
from powerinv_sym.models.by_formula.one_customer.arguments import StatedByFormulas
from powerinv_sym.models.interface import Model, ModelSwitch, Solver
from powerinv_sym.numeric.arguments import (
    POSITIVE,
    YES_OR_NO,
    Arguments,
    argument,
    declared_arguments,
)
from powerinv_sym.numeric.exact_numbers import Number
from powerinv_sym.numeric.parameters import Parameters

if TYPE_CHECKING:
    from powerinv_sym.models.by_formula.cycle.derivation import CycleDerivation
    from powerinv_sym.models.by_formula.cycle.policy import CyclePolicy  # noqa: F401

_OF_A_STOCKOUT = ("backlog_cost", "waiting_share", "lost_sale_cost")


@dataclass(frozen=True, repr=False)
class _FirstArguments(Arguments):
    """The arguments that come before the formulas."""

    length: Number | None = argument(
        "fixed length T of a continuous cycle", unit="time", allowed=POSITIVE, default=None
    )
    shortages: bool = argument(
        "whether the stock of a continuous cycle may run out",
        unit="",
        allowed=YES_OR_NO,
        default=True,
        flag="--no-shortages",
    )


@dataclass(frozen=True, repr=False)
class ContinuousCycle(StatedByFormulas, _FirstArguments, Model["CyclePolicy | None"]):
    """A cycle of any length T, whose stock may run out at any time t1: chapter 16.

    The demand pattern spans the whole cycle: with r = D/tau, the demand up to the time t is
    r T (t/T)^(1/n). So for n = 1 and no argument, this is the EOQ with backorders. The formulas are
    given as for `CustomModel`.

    Parameters
    ----------
    length : number or str, optional
        A fixed T, in units of time. The formulas then need make sense only that far. By default T
        is a decision, and A must be above 0.
    shortages : bool, default True
        Whether stock may run out. If not, t1 = T.
    holding_cost : str, sympy.Expr or number, default "h*t"
        H(t): the total cost of keeping one item until the time t since the delivery, in money. It
        must never fall.
    decay : str, sympy.Expr or number, default 0
        theta(t): the deterioration rate at the age t, as a share of the stock per unit time.
    waste_cost : str, sympy.Expr or number, default 0
        Cost of one spoiled item, in money.
    shelf_life : number or str, optional
        The time within which an item must be sold, in basic periods. It is a limit on t1.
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
        If a formula cannot be read or is outside its range, or if one for a stockout comes with
        `shortages=False`.

    Examples
    --------
    >>> from powerinv_sym import Parameters, cost, solve
    >>> shop = Parameters(D=40, tau=1, n="1/2", h=4, w=2, A=600)
    >>> best = solve(shop, model=ContinuousCycle())
    >>> round(best.T, 3), round(best.t1, 3), round(best.cost, 2), best.optimality
    (5.031, 1.677, 238.51, 'proved')
    >>> round(cost(shop, model=ContinuousCycle(), T=4, t1=1), 6)
    246.666667
    """

    decisions = CycleTimes
    _switch = ModelSwitch("continuous", "a cycle of any length, which the demand pattern spans")

    shelf_life: Number | None = argument(
        "time within which a unit must be sold",
        unit="basic periods",
        allowed=POSITIVE,
        default=None,
    )

    def __post_init__(self) -> None:
        from powerinv_sym.models.by_formula.one_customer.ranges import require_in_range

        super().__post_init__()
        for name in _OF_A_STOCKOUT:
            is_default = declared_arguments(type(self))[name].is_default(getattr(self, name))
            if not self.shortages and not is_default:
                raise InputError(f"{name} cannot go with shortages=False: stock never runs out")
        if "t_1" in self._stated_formulas().letters:
            raise InputError("a formula cannot use t1, which belongs to the policy")
        # A shelf life is counted in periods, so the age that it allows depends on the shop.
        max_age = None if self.shelf_life else self._timing.longest
        require_in_range(self._formulas_with_constants(), max_age, self._timing.longest)

    @property
    def _timing(self) -> Timing:
        """The model's `length`, `shortages` and `shelf_life`."""
        return Timing(*(getattr(self, name) for name in Timing._fields))

    @property
    def _redundant_parameters(self) -> set[str]:
        """The set of tau alone, if it enters only through the rate of demand D/tau."""
        from powerinv_sym.symbols import D, tau

        formulas = (each.xreplace({D: D * tau}) for each in self._stated_formulas())
        has_period = self.shelf_life is not None or any(each.has(tau) for each in formulas)
        return set() if has_period else {"tau"}

    def solver(self, p: Parameters) -> Solver[CycleTimes]:
        from powerinv_sym.models.by_formula.cycle.solver import CycleSolver
        from powerinv_sym.models.by_formula.one_customer.numbers import with_parameters

        return CycleSolver(p, with_parameters(self._formulas_with_constants(), p), self._timing)

    def derivation(self) -> "CycleDerivation":
        from powerinv_sym.models.by_formula.cycle.derivation import CycleDerivation

        return CycleDerivation(
            repr(self), self._timing, self._formulas_with_constants(), self._constants
        )

    @classmethod
    def general_derivation(cls) -> "CycleDerivation":
        from powerinv_sym.models.by_formula.cycle.derivation import CycleDerivation
        from powerinv_sym.models.by_formula.one_customer.formulas import general_formulas

        return CycleDerivation(cls.__name__, Timing(), general_formulas(), {})
