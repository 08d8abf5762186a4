"""The public `solve`, `cost` and `derive`, for the paper's model or any other.

Each checks its arguments and hands the work to a `Model` (see `interface.py`). With no model given
that is `PAPER_MODEL`, whose solver is in `numeric/exact.py`.
"""

from __future__ import annotations

from collections.abc import Sized
from typing import TYPE_CHECKING, Any, overload

import sympy as sp

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.models.interface import Model, NoBestCycle, Result
from powerinv_sym.models.paper_model import PAPER_MODEL
from powerinv_sym.numeric.arguments import require_boolean
from powerinv_sym.numeric.exact_numbers import Number
from powerinv_sym.numeric.parameters import Parameters, require_parameters
from powerinv_sym.numeric.policy import Policy, Solution
from powerinv_sym.symbolic.equations import Equations

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

    from powerinv_sym.symbolic.derivation import Derivation


def checked_model(model: object) -> Model[Any]:
    """Return the user's `model`, or the paper's for None. Refuse anything that is no model."""
    if model is None:
        return PAPER_MODEL
    if isinstance(model, type) and issubclass(model, Model):
        raise InputError(f"model must be made first, with brackets: {model.__name__}(...)")
    if not isinstance(model, Model):
        raise InputError(f"model must be None or a model such as Losses(...), not {quoted(model)}")
    return model


def find_optimum(p: Parameters, allow_zero_stock: bool, model: object) -> Solution | NoBestCycle:
    """Find the optimal policy, or a `NoBestCycle` with the reason where `solve` gives None."""
    require_parameters(p)
    if isinstance(allow_zero_stock, Model):
        raise InputError(
            "the second argument is allow_zero_stock, so give the model by name, as in "
            f"model={quoted(allow_zero_stock)}"
        )
    with_zero_stock = require_boolean("allow_zero_stock", allow_zero_stock)
    solver = checked_model(model).solver(p)
    return solver.optimum_with_zero_stock() if with_zero_stock else solver.optimum()


@overload
def solve(p: Parameters, allow_zero_stock: bool = ..., model: None = ...) -> Policy: ...
@overload
def solve(p: Parameters, allow_zero_stock: bool, model: Model[Result]) -> Result: ...
@overload
def solve(p: Parameters, allow_zero_stock: bool = ..., *, model: Model[Result]) -> Result: ...
def solve(
    p: Parameters, allow_zero_stock: bool = False, model: Model | None = None
) -> Solution | None:
    """Find the optimal policy: problem (13) of the paper, or the same for another model.

    Problem (13) is to minimise the cost per unit time C(k, m) of equation (12) over the integers
    1 <= m <= k, where a cycle has k basic periods and m of them have stock. It is solved in exact
    arithmetic. Ties go to the smallest m, then the smallest k.

    Parameters
    ----------
    p : Parameters
        The shop.
    allow_zero_stock : bool, default False
        Whether m = 0 is feasible, so that the shop never holds stock. The paper excludes it.
    model : Losses, Production, CustomModel, ContinuousCycle, RandomDemand or Pricing, optional
        A model beyond the paper. The default is the paper's own.

    Returns
    -------
    Policy or None
        The policy with the least cost per unit time. Another model gives a `LossesPolicy`, a
        `ProductionPolicy`, a `CustomPolicy`, a `CyclePolicy`, a `RandomPolicy` or a `PricedPolicy`.
        None means that ever longer cycles cost ever less, or that no price gives a profit.

    Raises
    ------
    InputError
        If an argument is of the wrong kind, or the model cannot be used for this shop.

    Examples
    --------
    >>> from powerinv_sym import Parameters, Production
    >>> shop = Parameters(D=40, tau=1, n="1/2", h=4, w=2, A=600)
    >>> policy = solve(shop)
    >>> policy.k, policy.m, policy.exact_cost
    (4, 1, Fraction(770, 3))
    >>> solve(shop, model=Production(rate=100)).k
    7
    """
    found = find_optimum(p, allow_zero_stock, model)
    return None if isinstance(found, NoBestCycle) else found


@overload
def cost(
    p: Parameters, k: Number = ..., m: Number = ..., model: Model | None = ..., **decisions: Number
) -> float: ...
@overload
def cost(
    p: Parameters,
    k: ArrayLike = ...,
    m: ArrayLike = ...,
    model: Model | None = ...,
    **decisions: ArrayLike,
) -> Any: ...
def cost(
    p: Parameters,
    k: Number | ArrayLike | None = None,
    m: Number | ArrayLike | None = None,
    model: Model | None = None,
    **decisions: Number | ArrayLike,
) -> float | NDArray[np.float64]:
    """Work out the cost per unit time of a policy: equation (12).

    The cost is (h * area of stock + w * area of backlog + A) / (k tau), with the areas taken over
    one cycle. In the paper's model k and m may be fractional, as in section 4, though (12) need not
    then be the true cost. In another model they must be integers. Any decision may
    be an array, and arrays broadcast.

    Parameters
    ----------
    p : Parameters
        The shop.
    k : number, str or array
        The number of basic periods in a cycle.
    m : number, str or array
        How many of those periods have stock, from 0 to k.
    model : Losses, Production, CustomModel, ContinuousCycle, RandomDemand or Pricing, optional
        A model beyond the paper. The default is the paper's own.
    **decisions : number, str or array
        The decisions by name, in place of k and m, for a model that has others: T and t1 for
        `ContinuousCycle`, and s and S for `RandomDemand`. `Pricing` takes the `price` too.

    Returns
    -------
    float or numpy.ndarray
        The cost, in money per unit time. In an array, a policy that is not feasible, such as one
        with m > k, has the cost NaN, which a plot leaves blank.

    Raises
    ------
    InputError
        If a decision is missing or is not the model's, or if no policy is feasible.

    Examples
    --------
    >>> from powerinv_sym import Parameters
    >>> cost(Parameters(D=40, tau=1, n=3, h=4, w=2, A=600), k=5, m=2)
    252.0
    >>> cost(Parameters(D=40, tau=1, n=3, h=4, w=2, A=600), k=[1, 4, 5], m=2)
    array([ nan, 260., 252.])
    """
    require_parameters(p)
    model = checked_model(model)
    periods = {name: value for name, value in (("k", k), ("m", m)) if value is not None}
    values = periods | decisions
    if any(isinstance(each, Sized) and not isinstance(each, str) for each in values.values()):
        from powerinv_sym.models.cost_arrays import cost_of_each

        return cost_of_each(p, model, values)
    policy = model.decisions.from_values(values)
    return model.solver(p).cost(policy)


@overload
def derive(pattern: sp.Expr | None = ..., model: None = ...) -> Derivation: ...
@overload
def derive(pattern: None = ..., model: Model | type[Model] = ...) -> Any: ...
def derive(pattern: sp.Expr | None = None, model: Model | type[Model] | None = None) -> Equations:
    """Derive the paper's equations with sympy, from equation (1).

    Parameters
    ----------
    pattern : sympy.Expr or sympy.Lambda, optional
        A demand pattern of your own: the cumulative share of a period's demand, which rises from
        0 to 1 as its variable goes from 0 to 1. If it has parameters too, name the variable `x`,
        or pass `sympy.Lambda(variable, expression)`. The default is the paper's power pattern.
    model : Losses, Production, CustomModel, ContinuousCycle, RandomDemand or Pricing, optional
        A model beyond the paper, whose numbers go into the equations. To keep them as symbols,
        pass the class itself, as in `derive(model=Losses)`.

    Returns
    -------
    Derivation
        Equations (1) to (29), each computed when it is first asked for. Another model gives a
        `ModelDerivation`, with (1) and (4) to (13), a `CycleDerivation`, with named ones, a
        `RandomDerivation` or a `PricingDerivation`.

    Raises
    ------
    InputError
        If the pattern does not rise from 0 to 1, if sympy cannot integrate it, or if it comes
        with a model.

    Examples
    --------
    >>> derive().equation(11)
    Eq(C_3(k), A/(k*tau))
    >>> from powerinv_sym.symbols import x
    >>> derive(pattern=2 * x - x**2).equivalent_n
    2
    """
    if pattern is not None:
        if model is not None:
            raise InputError("a pattern of your own cannot go with a model")
        from powerinv_sym.symbolic import derivation

        return derivation.derive(pattern)
    if isinstance(model, type) and issubclass(model, Model):
        return model.general_derivation()
    return checked_model(model).derivation()
