"""The audit's claims on `Pricing`."""

from itertools import product
from math import isclose

import sympy as sp

from powerinv_sym.auditing.claims import Claim, prove_relation, run_test_cases
from powerinv_sym.auditing.models import losses
from powerinv_sym.auditing.models.stepping import TOLERANCE, Trial
from powerinv_sym.models.losses.model import Losses
from powerinv_sym.models.periods import Periods
from powerinv_sym.models.pricing.demand import PRICE
from powerinv_sym.models.pricing.model import Pricing
from powerinv_sym.models.solving import derive, solve
from powerinv_sym.numeric.in_floats import compile_in_floats, value_at
from powerinv_sym.paper.examples import EXAMPLES
from powerinv_sym.symbolic import costs
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import A, D, k, m, tau

_SHOP = EXAMPLES[1].replace(tau="3/4")
_LONGEST_CYCLE = 12


def _describe_miscounted_profit(model: Pricing) -> str | None:
    """Step the best policy, count its takings and its outlay, and say what differs from that."""
    best = solve(_SHOP, model=model)
    assert best is not None
    policy = Periods(best.policy.k, best.policy.m)
    demand = float(model.demand.subs(PRICE, best.price))  # type: ignore[union-attr]
    stepped = losses.STEPPING.step(Trial(_SHOP.replace(D=demand), model.model, policy)).attributes
    takings = best.price * (stepped["Q"] - stepped["spoiled"]) / stepped["T"]
    outlay = float(model.unit_cost) * stepped["Q"] / stepped["T"] + stepped["cost"]
    values = _SHOP.substitutions() | policy.substitutions() | {PRICE: sp.Float(best.price)}
    pairs = {
        "the profit": (best.profit, takings - outlay),
        "the derived profit": (
            value_at(derive(model=model).equation("profit").rhs, values),
            takings - outlay,
        ),
        "the return": (best.roi, takings / outlay - 1),
        "the policy's cost": (best.policy.cost, stepped["cost"]),
    }
    for name, (found, counted) in pairs.items():
        if not isclose(found, counted, rel_tol=TOLERANCE):
            return f"{name} is {found:.9g}, and the count gives {counted:.9g}"
    return None


def pricing_model() -> Claim:
    """Decide the claim that the profit is the takings less the outlay, and gives the rule."""
    any_demand = derive(model=Pricing)
    profit, demand = any_demand.equation("profit").rhs, sp.Function("D")(PRICE)
    level, slope = sp.Symbol("D_0", positive=True), sp.Symbol("D_1", real=True)
    named = {demand.diff(PRICE): slope, demand: level}
    g, c = tau * costs.total(POWER).diff(D), sp.Symbol("c", positive=True)
    rule = level + (PRICE - c - g) * slope
    facts = {
        r"$\tau$ times the profit's slope in $p$ is $D + (p - c - g)D'$.": tau * profit.diff(PRICE),
        "So is the derived condition.": any_demand.equation("condition_price").lhs,
    }
    losing = Pricing("100 - 2*p", 10, Losses(0.1, 2, None, 0.8, 3))
    return Claim(
        "pricing-model",
        "The profit is the takings less all outlay. For a given policy of the paper's model, the "
        "best price has $D + (p - c - g)D' = 0$, where $g$ is the cost of one more customer.",
        [
            *(
                prove_relation(text, left.xreplace(named), "==", rule)
                for text, left in facts.items()
            ),
            run_test_cases(
                "with spoilage and lost sales, a stepping of the best policy counts that profit.",
                [losing],
                _describe_miscounted_profit,
            ),
        ],
    )


def _describe_better_price(case: tuple[int, str]) -> str | None:
    """Say how the solver differs from the best of every policy at each price on a grid."""
    shop, objective = EXAMPLES[1].replace(A=case[0]), case[1]
    best = solve(shop, model=Pricing("100 - 2*p", 10, objective=objective))
    assert best is not None
    formula = costs.total(POWER).xreplace({**shop.substitutions(), D: D})
    cost = compile_in_floats(formula, (D, k, m))

    def value(price: float, periods: int, stocked: int) -> float:
        demand = 100 - 2 * price
        takings, outlay = price * demand, 10 * demand + cost(demand, periods, stocked)
        return float(takings - outlay if objective == "profit" else takings / outlay - 1)

    cycles = [(a, b) for a in range(1, _LONGEST_CYCLE + 1) for b in range(1, a + 1)]
    searched = max(value(step / 4, *cycle) for step, cycle in product(range(80, 200), cycles))
    found = value(best.price, best.policy.k, best.policy.m)
    if (
        not isclose(found, getattr(best, objective))
        or not searched - 1e-9 <= found <= best.upper_bound
    ):
        given = f"{getattr(best, objective):.9g} with the bound {best.upper_bound:.9g}"
        return f"it gives {given}, and the search gives {searched:.9g}"
    return None


def pricing_method() -> Claim:
    """Decide the claim that a chord of the least cost bounds the objective on a range of prices."""
    cost = costs.total(POWER)
    return Claim(
        "pricing-method",
        "Between two prices, the paper's least cost lies above its chord in the demand. So the "
        "chord bounds the profit and the return from above.",
        [
            prove_relation("Each policy's cost is linear in $D$.", cost.diff(D, 2), "==", 0),
            prove_relation(
                "With no demand, only the orders cost.", cost.subs(D, 0), "==", A / (k * tau)
            ),
            run_test_cases(
                "no price on a grid, with any policy, beats the solver, and its bound is no lower.",
                [(300, "profit"), (600, "roi")],
                _describe_better_price,
            ),
        ],
        "The least of some lines is concave, and a concave function lies above its chords. Both "
        "objectives fall as the cost rises. The other models that Pricing takes add up a cost for "
        "each customer, so they are linear in $D$ too.",
    )


CLAIMS = {"pricing-model": pricing_model, "pricing-method": pricing_method}
