"""The audit's tests of `ContinuousCycle`: a stepping of its equation, and a grid search."""

from functools import partial
from itertools import pairwise
from math import inf, isclose

import sympy as sp

from powerinv_sym.auditing.models.runge_kutta import State, solve_ode_in_period
from powerinv_sym.auditing.models.stepping import (
    SteppedValue,
    SteppingResult,
    Trial,
    with_constants,
)
from powerinv_sym.models.by_formula.cycle import formulas
from powerinv_sym.models.by_formula.cycle.model import ContinuousCycle
from powerinv_sym.models.by_formula.cycle.timing import CycleTimes
from powerinv_sym.models.interface import NoBestCycle
from powerinv_sym.numeric.in_floats import as_number, compile_in_floats
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.symbolic.level import LEVEL
from powerinv_sym.symbols import T, t, t_1, v

_NOW = sp.Symbol("level", real=True)
_EQUATIONS = {"S": "order_level", "s": "reorder_point", "Q": "lot"}
_FACTORS = (0.5, 0.999, 1, 1.001, 2)


def _follow_from_zero(
    trial: Trial, rates: list[sp.Expr], times: list[float]
) -> tuple[list[float], list[float]]:
    """Step from the level 0 at the first time. Return the later levels, and the rates' integrals.

    The first of the `rates` is the slope of the level, and has no integral in the result.
    """
    numbers = trial.substitutions()
    formula = sp.Tuple(*rates).xreplace({LEVEL(t): _NOW})
    function = partial(
        compile_in_floats(formula, (*numbers, t, _NOW)), *map(as_number, numbers.values())
    )

    def slopes(time: float, state: State) -> State:
        return function(time, state[0])

    state: State = [0.0] * len(rates)
    levels = []
    for start, stop in pairwise(times):
        *_, state = solve_ode_in_period(slopes, state, start, stop, index=float(trial.p.n))
        levels.append(state[0])
    return levels, [abs(total) for total in state[1:]]


def step_continuous_cycle(trial: Trial) -> SteppingResult:
    """Step back from t1 to the delivery and on to the next, to give the levels and the costs.

    An item is charged H(t) as it leaves the stock, whether it is sold or spoils.
    """
    model, length, t1 = trial.model, float(trial.decisions.T), float(trial.decisions.t1)
    slope = model.derivation().equation("slope").rhs
    stocked, stockout = (slope.xreplace({t <= t_1: case}) for case in (sp.true, sp.false))
    spoiling, backlog_cost = model.decay * LEVEL(t), model.backlog_cost.xreplace({v: T - t})
    holding_cost = with_constants(model, "holding_cost")
    early, late = t1 / 2, (t1 + length) / 2
    (at_early, S), (held, spoiled) = _follow_from_zero(
        trial, [stocked, holding_cost * stocked, spoiling], [t1, early, 0]
    )
    (at_late, s), (waited, lost) = (0.0, 0.0), (0.0, 0.0)
    if t1 < length:
        rates = [stockout, backlog_cost * stockout, formulas.demand_slope() - stockout]
        (at_late, s), (waited, lost) = _follow_from_zero(trial, rates, [t1, late, length])
    paid = {
        "holding": held,
        "backlogging": waited,
        "ordering": float(trial.p.A),
        "spoilage": float(model.waste_cost) * spoiled,
        "lost_sales": float(model.lost_sale_cost) * lost,
    }
    costs = {name: total / length for name, total in paid.items()}
    found = {"cost": sum(costs.values()), **costs, "S": S, "s": s, "Q": S - s}
    values = [SteppedValue(_EQUATIONS.get(name, name), value) for name, value in found.items()]
    for time, level in ((early, at_early), (late, at_late)):
        values.append(SteppedValue("level", level, {t: sp.Rational(time)}))
    found |= {"spoiled": spoiled, "lost": lost}
    if model.waiting_share != 1:
        demand = S - s - spoiled + lost
        found["closing_cost"] = float(model.lost_sale_cost) * demand / length
    if not _is_feasible(trial):
        found["cost"] = inf
    return SteppingResult(found, values)


def _is_feasible(trial: Trial) -> bool:
    """Return whether the trial's T and t1 keep to the model's length, shortages and shelf life."""
    model, length, t1 = trial.model, trial.decisions.T, trial.decisions.t1
    if model.length is not None and not isclose(length, model.length):
        return False
    if not model.shortages and not isclose(t1, length):
        return False
    return model.shelf_life is None or t1 <= model.shelf_life * trial.p.tau * (1 + 1e-9)


def find_search_fault(case: tuple[Parameters, ContinuousCycle]) -> str | None:
    """Say how the optimum or its lower bound fails against a grid of policies, or return None."""
    p, model = case
    solver = model.solver(p)
    best = solver.optimum()
    if isinstance(best, NoBestCycle):
        return "the solver finds no best policy"
    T, t1 = model.decisions.values_in(best).values()
    if not 0.9999 * best.cost <= getattr(best, "lower_bound", 0) < best.cost * (1 - 1e-5):
        return "the lower bound is not just below the cost"
    for other in (CycleTimes(a * T, min(b * t1, a * T)) for a in _FACTORS for b in _FACTORS):
        if solver.cost(other) < best.cost * (1 - 1e-10):
            return f"{other!r} is cheaper"
    return None
