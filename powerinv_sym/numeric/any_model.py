"""`solve`, `cost` and `derive`, for the paper's model or another. Each is loaded when asked for."""

from importlib import import_module
from typing import TYPE_CHECKING, Any, overload

from powerinv_sym import symbols
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.numeric import dinkelbach, policy
from powerinv_sym.numeric.models import Losses, Production
from powerinv_sym.numeric.parameters import Parameters, require_flag, require_parameters

if TYPE_CHECKING:
    from powerinv_sym.numeric.model_policy import LossesPolicy, ProductionPolicy

_SOLVERS = {Losses: "losses", Production: "production"}
_SYMBOLS = {
    "decay": symbols.theta,
    "waste_cost": symbols.c_s,
    "waiting_share": symbols.beta,
    "lost_sale_cost": symbols.pi,
    "rate": symbols.P,
}


def _name(model: Any) -> str:
    if type(model) not in _SOLVERS:
        raise InputError(
            f"model must be Losses(...), Production(rate=) or None, not {quoted(model)}"
        )
    return _SOLVERS[type(model)]


def _solver(model: Any) -> Any:
    return import_module(f"{__package__}.{_name(model)}")


@overload
def solve(p: Parameters, allow_zero_stock: bool = ..., model: None = ...) -> policy.Policy: ...
@overload
def solve(
    p: Parameters, allow_zero_stock: bool = ..., *, model: Losses
) -> "LossesPolicy | None": ...
@overload
def solve(
    p: Parameters, allow_zero_stock: bool = ..., *, model: Production
) -> "ProductionPolicy": ...
def solve(p: Parameters, allow_zero_stock: bool = False, model: Any = None) -> Any:
    """The optimal policy for problem (13), in exact arithmetic, or for another `model`.

    Ties go to the smallest m, then the smallest k. `allow_zero_stock` admits m = 0, which the
    paper excludes. Where no customer waits, ever longer cycles may cost ever less. No cycle is
    then the best, and the result is None.

    >>> shop = Parameters(D=40, tau=1, n="1/2", h=4, w=2, A=600)
    >>> policy = solve(shop)
    >>> policy.k, policy.m, policy.exact_cost
    (4, 1, Fraction(770, 3))
    >>> solve(shop, model=Production(rate=100)).k
    7
    """
    if model is None:
        return dinkelbach.solve(p, allow_zero_stock)
    require_parameters(p)
    least_m = 0 if require_flag("allow_zero_stock", allow_zero_stock) else 1
    return _solver(model).solve(p, least_m, model)


def cost(p: Parameters, k: Any, m: Any, model: Losses | Production | None = None) -> float:
    """Equation (12): the cost per unit time of k periods in a cycle, m of them stocked.

    In the paper's model k and m may be fractional, as in section 4, though (12) need not then be
    the true cost. In another `model` they must be whole.

    >>> cost(Parameters(D=40, tau=1, n=3, h=4, w=2, A=600), k=5, m=2)
    252.0
    """
    require_parameters(p)
    periods, stocked = policy.checked_cycle(k, m)
    if model is None:
        return float(policy.total_formula()(p, periods, stocked))
    if periods.denominator != 1 or stocked.denominator != 1:
        raise InputError(f"with a model, k and m must be whole, not {quoted(k)} and {quoted(m)}")
    return float(_solver(model).cost(p, int(periods), int(stocked), model))


def derive(pattern: Any = None, model: Any = None) -> Any:
    """The derivation of equations (1)-(29), for the paper's power pattern or for your own.

    `pattern` is the cumulative share of a period's demand, as a sympy expression that rises
    from 0 to 1 as its variable goes from 0 to 1. If it has parameters too, name the variable
    `x`, or pass `sympy.Lambda(variable, expression)`.

    With a `model` it is that model's (1) and (4)-(13), with the model's numbers in them. To keep
    them as symbols, pass the class itself, as in `derive(model=Losses)`.

    >>> from powerinv_sym.symbols import x
    >>> derive(pattern=2 * x - x**2).equivalent_n
    2
    """
    if model is None:
        return import_module("powerinv_sym.symbolic.derivation").derive(pattern)
    if pattern is not None:
        raise InputError("a pattern of your own cannot go with a model")
    from sympy import Rational

    from powerinv_sym.symbolic.new_models import LossesDerivation, ProductionDerivation

    kinds = {Losses: LossesDerivation, Production: ProductionDerivation}
    if model is Losses or model is Production:
        return kinds[model](model.__name__, {})
    _name(model)
    values = {
        _SYMBOLS[name]: Rational(v) for name, v in model._values().items() if name in _SYMBOLS
    }
    return kinds[type(model)](repr(model), values)
