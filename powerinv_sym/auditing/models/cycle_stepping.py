"""The audit's tests of the code: a stepping of the differential equation, and a grid search."""

from functools import partial
from itertools import pairwise

import sympy as sp

from powerinv_sym.auditing.models.runge_kutta import State, follow_period
from powerinv_sym.auditing.models.stepping import Stepped, SteppedValue, Trial
from powerinv_sym.models.by_formula.cycle import formulas
from powerinv_sym.models.by_formula.cycle.model import ContinuousCycle
from powerinv_sym.models.by_formula.cycle.timing import CycleTimes
from powerinv_sym.models.interface import NoBestCycle
from powerinv_sym.numeric.in_floats import as_number, float_function
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.symbolic.level import LEVEL
from powerinv_sym.symbols import T, t, t_1, v

_NOW = sp.Symbol("level", real=True)
_EQUATIONS = {"S": "order_level", "s": "reorder_point", "Q": "lot"}
_FACTORS = (0.5, 0.999, 1, 1.001, 2)


def _follow(
    trial: Trial, rates: list[sp.Expr], times: list[float]
) -> tuple[list[float], list[float]]:
    """From 0 at the first time: the level at the others, and each further rate's integral."""
    numbers = trial.substitutions()
    formula = sp.Tuple(*rates).xreplace({LEVEL(t): _NOW})
    function = partial(
        float_function(formula, (*numbers, t, _NOW)), *map(as_number, numbers.values())
    )

    def slopes(time: float, state: State) -> State:
        return function(time, state[0])

    state: State = [0.0] * len(rates)
    levels = []
    for start, stop in pairwise(times):
        *_, state = follow_period(slopes, state, start, stop, index=float(trial.p.n))
        levels.append(state[0])
    return levels, [abs(total) for total in state[1:]]


def step(trial: Trial) -> Stepped:
    """Go back from t1 to the delivery, and on from t1 to the next one.

    An item is charged H(t) as it leaves the stock, whether it is sold or spoils.
    """
    model, length, t1 = trial.model, float(trial.decisions.T), float(trial.decisions.t1)
    slope = model.derivation().equation("slope").rhs
    stocked, stockout = (slope.xreplace({t <= t_1: case}) for case in (sp.true, sp.false))
    spoiling, backlog_cost = model.decay * LEVEL(t), model.backlog_cost.xreplace({v: T - t})
    early, late = t1 / 2, (t1 + length) / 2
    (at_early, S), (held, spoiled) = _follow(
        trial, [stocked, model.holding_cost * stocked, spoiling], [t1, early, 0]
    )
    (at_late, s), (waited, lost) = _follow(
        trial,
        [stockout, backlog_cost * stockout, formulas.selling() - stockout],
        [t1, late, length],
    )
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
    return Stepped(found | {"spoiled": spoiled, "lost": lost}, values)


def search_fault(case: tuple[Parameters, ContinuousCycle]) -> str | None:
    """What is wrong with the solver's optimum, by the costs of policies near it and far from it."""
    p, model = case
    solver = model.solver(p)
    best = solver.optimum()
    if isinstance(best, NoBestCycle):
        return "the solver finds no best policy"
    T, t1 = model.decisions.taken_in(best).values()
    if not 0.9999 * best.cost <= getattr(best, "lower_bound", 0) < best.cost * (1 - 1e-5):
        return "the lower bound is not just below the cost"
    for other in (CycleTimes(a * T, min(b * t1, a * T)) for a in _FACTORS for b in _FACTORS):
        if solver.cost(other) < best.cost * (1 - 1e-10):
            return f"{other!r} is cheaper"
    return None
