"""The audit's claims on `CustomModel`. They are not the paper's, and we claim no novelty."""

import sympy as sp

from powerinv_sym.algebra.proving.smt import Query, real_symbols
from powerinv_sym.auditing.claims import Claim, prove_relation
from powerinv_sym.auditing.models.optimality import best_cycle_query, rising_sequence, solver_test
from powerinv_sym.auditing.models.period_stepping import (
    DEMAND_RATE,
    ON_HAND,
    CycleRules,
    step_cycle,
)
from powerinv_sym.auditing.models.stepping import (
    EARLY_DEMAND,
    LATE_DEMAND,
    Stepping,
    SteppingResult,
    Trial,
    with_constants,
)
from powerinv_sym.models.by_formula.custom import customers
from powerinv_sym.models.by_formula.custom.customers import STOCKED, STOCKOUT
from powerinv_sym.models.by_formula.custom.model import CustomModel
from powerinv_sym.models.by_formula.one_customer import formulas
from powerinv_sym.models.by_formula.one_customer.formulas import Sale, StockoutCustomer
from powerinv_sym.models.by_formula.one_customer.pattern import share_sold_by
from powerinv_sym.models.derivation import stocked_or_stockout
from powerinv_sym.models.periods import Periods
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.symbolic import costs, demand
from powerinv_sym.symbolic.demand import PERIOD_START, POWER
from powerinv_sym.symbolic.level import LEVEL
from powerinv_sym.symbols import D, beta, c_s, h, i, k, m, pi, t, tau, theta, v, w, x

_GENERAL = formulas.general_formulas()
_H, _SLOPE, _B = sp.symbols("H_0 H_t B", nonnegative=True)


def _as_algebra(expr: sp.Expr) -> sp.Expr:
    """Replace each unknown function and integral by a symbol for its value at one time."""
    names = {
        _GENERAL.holding_cost.diff(t): _SLOPE,
        _GENERAL.holding_cost.subs(t, 0): _H,
        _GENERAL.decay: theta,
        _GENERAL.backlog_cost: _B,
        _GENERAL.waiting_share: beta,
        LEVEL(t): sp.Symbol("level", real=True),
    }
    return expr.replace(sp.Integral, _integral_name).xreplace(names)


def _integral_name(body: sp.Expr, limits: sp.Tuple) -> sp.Expr:
    """Return the symbol that stands for an integral of the decay rate or the holding cost."""
    if limits[-1] == 0:
        return sp.S.Zero
    return sp.Symbol("held" if body.has(sp.Derivative) else "Theta", real=True)


def custom_model() -> Claim:
    """Prove that a cycle costs A, plus phi for each sale and psi for each other customer."""
    sale, arrival = Sale(_GENERAL, formulas.integrate_simple_terms), StockoutCustomer(_GENERAL)
    bought, phi = sale.bought, sale.cost
    growth = bought.diff(t) / bought * LEVEL(t) + formulas.stocked_slope(_GENERAL)
    in_stockout = formulas.stockout_slope(_GENERAL).subs(t, k * tau - v)
    rate = -demand.slope(POWER)
    share = share_sold_by(x)
    paper = formulas.ModelFormulas(h * t, *sp.Tuple(0, 0, w * v, 1, 0))
    papers = CustomModel(**paper._asdict()).derivation().equation(12).rhs
    stocked = customers.total_within_period(
        Sale(paper, formulas.integrate_simple_terms).cost, STOCKED
    )
    stockout = customers.total_within_period(StockoutCustomer(paper).cost, STOCKOUT)
    constants = CustomModel(h * t, theta, c_s, None, w * v, beta, pi).derivation()
    facts = [
        (
            r"While there is stock, $I/\sigma$ falls by $1/\sigma$ for each sale.",
            growth,
            -rate,
        ),
        (r"$\sigma' = -\theta\sigma$.", sale.survival.diff(t), -theta * sale.survival),
        (r"$\sigma(0) = 1$ and $\varphi(0) = H(0)$.", (bought * (1 + phi)).subs(t, 0), 1 + _H),
        (
            r"A later sale costs more holding, and more to replace what spoils: "
            r"$\varphi' = H' + \theta(\varphi + c)$.",
            phi.diff(t),
            _SLOPE + theta * (phi + c_s),
        ),
        (
            r"In a stockout the backlog grows by $\beta$ for each customer.",
            in_stockout,
            -beta * rate.subs(t, k * tau - v),
        ),
        (r"$\psi = \beta B + (1 - \beta)\pi$.", arrival.cost, beta * _B + (1 - beta) * pi),
        (
            "The shares over which customers are added are those of (1).",
            D * share.diff(x) / tau,
            rate.subs(t, PERIOD_START + x * tau),
        ),
        (
            "With the paper's functions, a period of each kind costs what (9) and (10) say.",
            (stocked + stockout).subs(i, 1),
            (k * tau * (costs.holding(POWER) + costs.backlogging(POWER))).subs({k: 2, m: 1}),
        ),
        ("And the whole cost is (12).", papers, costs.total(POWER)),
        (
            r"With a constant rate, the derived $\varphi$ is $(h/\theta + c)(\exp(\theta t) - 1)$.",
            constants.sale_cost,
            (h / theta + c_s) * (sp.exp(theta * t) - 1),
        ),
        (
            r"With a constant share, the derived $\psi$ is $\beta wv + (1 - \beta)\pi$.",
            constants.stockout_cost,
            beta * w * v + (1 - beta) * pi,
        ),
    ]
    return Claim(
        "custom-model",
        r"Let an item cost $H(t)$ to keep until $t$ and spoil at the rate $\theta(t)$, and let the "
        r"share $\beta(v)$ of customers accept a wait $v$, at the cost $B(v)$. Then a cycle costs "
        r"$A$, plus $\varphi(t)$ for each sale from stock, plus $\psi(v)$ for each other customer.",
        [prove_relation(text, _as_algebra(a), "==", _as_algebra(b)) for text, a, b in facts],
        r"The equation is linear. So the level is a sum over the customers, in which a sale at $s$ "
        r"stands for $\sigma(t)/\sigma(s)$ items at each earlier time $t$, where $\sigma$ is the "
        "share that survives. Every cost is linear in the level, and is charged in the same way.",
    )


def _method_queries() -> list[Query]:
    """Return the steps of the argument for custom-method that z3 can check."""
    start, later, peak, limit, average = real_symbols("start later peak limit average")
    past_the_peak = Query(
        "If costs rise and then fall to a limit, no later period drops below the average.",
        {
            "The first period out costs at least the average.": start >= average,
            "So does the limit.": limit >= average,
            "A later one is on the way up, or on the way down.": sp.Or(
                sp.And(start <= later, later <= peak), sp.And(limit <= later, later <= peak)
            ),
        },
        later >= average,
    )
    return [rising_sequence(), past_the_peak, best_cycle_query()]


def custom_method() -> Claim:
    """Prove that the iteration and its certificate give the optimum of a `CustomModel`."""
    sale = Sale(_GENERAL, formulas.integrate_simple_terms)
    rate, held = sp.symbols("theta held", nonnegative=True)
    names = {theta: rate, sp.Symbol("held", real=True): held}
    slope = _as_algebra(sale.cost.diff(t)).xreplace(names)
    shop = Parameters(D=40, tau=1, n="1/2", h=4, w=2, A=600)
    model = CustomModel(t**2, decay=t / 10, waste_cost=20, backlog_cost=5 + v)
    return Claim(
        "custom-method",
        r"If $H(0)$, $H'$, $\theta$ and $c$ are not negative, $\varphi$ never falls. If $\psi$ "
        "never falls either, or rises and then falls to a limit that is at least the cycle's "
        "average, the exact solver's iteration and certificate give the global optimum.",
        [prove_relation(r"$\varphi' \ge 0$.", slope, ">=", 0), solver_test([(shop, model)])],
        r"A period's marginal cost is $D/\tau$ times the mean of $\varphi$ or $\psi$ over its "
        "customers. The next period has the same customers, each $\\tau$ further on, so the means "
        "rise where the function does. Past the peak, every mean is at least the limit. So the "
        "periods that cost less than the average come first, which is all that exact-method uses.",
        _argument_queries=_method_queries,
    )


def _step_custom_model(trial: Trial) -> SteppingResult:
    """Step a trial. An item is charged H(t) as it leaves the stock, sold or spoiled."""
    model, wait = trial.model, {v: k * tau - t}
    spoiling = model.decay * ON_HAND
    waiting = model.waiting_share.xreplace(wait) * DEMAND_RATE
    leaving = stocked_or_stockout(0, DEMAND_RATE - waiting)
    rules = CycleRules(
        costs={
            "holding": stocked_or_stockout(model.holding_cost * (DEMAND_RATE + spoiling), 0),
            "backlogging": stocked_or_stockout(0, model.backlog_cost.xreplace(wait) * waiting),
            "spoilage": with_constants(model, "waste_cost") * spoiling,
            "lost_sales": model.lost_sale_cost * leaving,
        },
        losses={"spoiled": spoiling, "lost": leaving},
        shelf_life=model.shelf_life,
        lost_sale_cost=float(model.lost_sale_cost),
    )
    return step_cycle(trial, rules)


STEPPING = Stepping(
    _step_custom_model,
    [
        # The first has no closed form. In the second, exponentials and polynomials have theirs,
        # and the shelf life limits the best m.
        Trial(
            EARLY_DEMAND,
            CustomModel(1 + t**2, t / 10, 20, None, 1 + w * v, 1 / (1 + v / 2), 30),
            Periods(5, 3),
        ),
        Trial(
            LATE_DEMAND,
            CustomModel(t, "1/5", c_s, 2, w * v**2, "4/5", 7, {"c_s": 3}),
            Periods(5, 2),
        ),
    ],
)
CLAIMS = {"custom-model": custom_model, "custom-method": custom_method}
