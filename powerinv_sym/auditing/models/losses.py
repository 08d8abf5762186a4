"""The audit's claims on `Losses`. They are not the paper's, and we claim no novelty."""

from itertools import product

import sympy as sp

from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.proving.smt import Query
from powerinv_sym.auditing.claims import Claim, Evidence, prove_relation
from powerinv_sym.auditing.models.optimality import (
    best_count_query,
    best_cycle_query,
    rising_sequence,
    solver_test,
)
from powerinv_sym.auditing.models.period_stepping import (
    DEMAND_RATE,
    ON_HAND,
    PAPER_COSTS,
    CycleRules,
    step_cycle,
)
from powerinv_sym.auditing.models.stepping import (
    EARLY_DEMAND,
    LATE_DEMAND,
    Stepping,
    SteppingResult,
    Trial,
)
from powerinv_sym.models.derivation import stocked_or_stockout
from powerinv_sym.models.losses import formulas
from powerinv_sym.models.losses.model import Losses
from powerinv_sym.models.periods import Periods
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.symbolic import costs, demand
from powerinv_sym.symbolic.demand import PERIOD_START, POWER
from powerinv_sym.symbolic.level import LEVEL
from powerinv_sym.symbols import A, D, M, beta, c_s, h, j, k, lam, m, n, pi, t, tau, theta, u, w, x

_SHOP = Parameters(D=40, tau=1, n=3, h=4, w=6, A=600)


def _moment_series_lemmas() -> list[Evidence]:
    """Prove that the series of M, as derived and as the solver adds it, is the stated mean."""
    order = formulas.TERM_INDEX
    # The mean of x**order is 1/(n order + 1), and the exponential divides by order!.
    ratio = theta * tau * (n * order + 1) / ((order + 1) * (n * order + n + 1))
    moment = Losses.general_derivation().moment
    first, function = moment.as_independent(sp.hyper, as_Add=False)
    (above,), (below,), argument = function.args
    return [
        prove_relation("The series of $M$ starts with 1.", first, "==", 1),
        prove_relation(
            r"Its terms are the means of $(\theta\tau x)^l/l!$, as their ratio shows.",
            argument * (above + order) / ((below + order) * (order + 1)),
            "==",
            ratio,
        ),
        prove_relation(
            "The solver adds the same terms.", formulas.term_ratio().subs(x, 1), "==", ratio
        ),
    ]


def losses_cost() -> Claim:
    """Prove that the solver's cost with losses, and the derived one, are the stated formula."""
    growth, level = formulas.GROWTH, sp.Symbol("level", real=True)
    spoiled = D * M * ((1 + growth) ** m - 1) / growth - m * D
    with_stock = (h / theta + c_s) * spoiled
    in_stockout = j * D * (beta * w * tau * (j / 2 + (n - 1) / (2 * n + 2)) + (1 - beta) * pi)
    stated = ((A + with_stock + in_stockout) / (k * tau)).subs(
        {j: k - m, **formulas.growth_substitution()}
    )
    papers = demand.slope(POWER)
    facts = {
        r"While there is stock, (1) gains $-\theta I$.": (
            formulas.stocked_slope().subs(LEVEL(t), level),
            papers - theta * level,
        ),
        r"In a stockout, the level's slope is $\beta$ times (1).": (
            formulas.stockout_level().diff(x) / tau,
            beta * papers.subs(t, PERIOD_START + x * tau),
        ),
        "The solver's cost of the periods with stock is as stated.": (
            formulas.stocked_total(),
            with_stock / tau,
        ),
        "So is its cost of the stockout periods.": (formulas.stockout_total(), in_stockout / tau),
        "So is the derived equation (12).": (Losses.general_derivation().equation(12).rhs, stated),
    }
    return Claim(
        "losses-cost",
        r"With losses, a cycle with $j$ stockout periods costs $A + (h/\theta + c_s)(S - mD) + "
        r"jD[\beta w\tau(j/2 + (n - 1)/(2n + 2)) + (1 - \beta)\pi]$.",
        [prove_relation(text, ours, "==", theirs) for text, (ours, theirs) in facts.items()],
    )


def losses_model() -> Claim:
    """Prove the order level S of stock that deteriorates, from the differential equation."""
    term, factor = formulas.series_term(), formulas.integrating_factor()
    in_period = (
        formulas.stocked_slope().subs(LEVEL(t), sp.Symbol("level")).subs(t, PERIOD_START + u)
    )
    product_rule = factor.diff(u) * sp.Symbol("level") + factor * in_period
    rate = -in_period.subs(sp.Symbol("level"), 0)
    power = (theta * u) ** formulas.TERM_INDEX / sp.factorial(formulas.TERM_INDEX)
    level, opening = formulas.order_level(), formulas.order_level().subs(m, m + 1)
    return Claim(
        "losses-model",
        r"With decay, $S = DM(e^{\theta\tau m} - 1)/(e^{\theta\tau} - 1)$, where $M$ is the mean "
        r"of $e^{\theta\tau x}$ over the times $x$ of the sales.",
        [
            prove_relation(
                r"The slope of $e^{\theta u}I$ does not depend on $I$.",
                product_rule,
                "==",
                -factor * rate,
            ),
            prove_relation(
                "Each term of the series is the integral of that term of the exponential.",
                sp.factorial(formulas.TERM_INDEX) * D * term.diff(x) / tau,
                "==",
                (sp.factorial(formulas.TERM_INDEX) * power * rate).subs(u, x * tau),
            ),
            prove_relation(
                r"With $g = e^{\theta\tau} - 1$, a period that opens at $S(m + 1)$ closes at "
                r"$S(m)$.",
                opening - D * M,
                "==",
                (1 + formulas.GROWTH) * level,
            ),
            prove_relation("The last one closes at 0.", level.subs(m, 1) - D * M, "==", 0),
            *_moment_series_lemmas(),
        ],
        "The exponential's series converges uniformly on a period, so it may be integrated term by "
        r"term. Integrating the equation over the stocked periods shows that $\theta$ times the "
        "area of stock is $S - mD$, the units that spoil.",
    )


def losses_limit() -> Claim:
    """Prove that the cost with losses becomes (12) as the deterioration rate tends to 0."""
    # M is 1 + theta tau ubar + ..., and what follows that is left unknown.
    first = sum(formulas.series_term().subs({formulas.TERM_INDEX: order, x: 1}) for order in (0, 1))
    unknown = first + sp.Symbol("rest", real=True) * theta**2
    top, bottom = sp.fraction(sp.together(formulas.stocked_total().subs(M, unknown)))
    top, bottom = (part.subs(formulas.growth_substitution()) for part in (top, bottom))

    def at_zero(part: sp.Expr, order: int) -> sp.Expr:
        return part.diff(theta, order).subs(theta, 0)

    lower_orders = [at_zero(part, order) for order in (0, 1) for part in (top, bottom)]
    limit = at_zero(top, 2) / at_zero(bottom, 2)
    total = (
        costs.ordering(POWER) + (limit + formulas.stockout_total().subs({beta: 1, j: k - m})) / k
    )
    return Claim(
        "losses-limit",
        r"As $\theta$ tends to 0, with every customer waiting, the cost with losses becomes (12).",
        [
            prove_relation(
                r"At $\theta = 0$, the numerator and denominator of the stocked periods' cost "
                "vanish to first order.",
                sp.Add(*(part**2 for part in lower_orders)),
                "==",
                0,
            ),
            prove_relation(
                "The ratio of their second derivatives gives (12).", total, "==", costs.total(POWER)
            ),
        ],
        "By l'Hopital's rule that ratio is the limit.",
    )


def _method_queries() -> list[Query]:
    """Return the steps of the argument for losses-method that z3 can check."""
    stockout = best_count_query(
        "stockout", formulas.stockout_total(), formulas.stockout_marginal_cost(), j
    )
    return [rising_sequence(), stockout, best_cycle_query()]


def losses_method() -> Claim:
    """Prove that marginal costs with losses never fall, so the iteration finds the optimum."""
    stocked, stockout = formulas.stocked_marginal_cost(), formulas.stockout_marginal_cost()
    total, rise = formulas.stocked_total(), factored(stockout.subs(j, j + 1) - stockout)
    at_trial = stocked.subs((1 + formulas.GROWTH) ** (m - 1), formulas.growth_at_trial())
    mixes = product((0, 0.1), (None, 2), (0.5, 1))
    models = [Losses(decay, 20, life, share, 10) for decay, life, share in mixes]
    models.append(Losses(shelf_life=3, waiting_share=0, lost_sale_cost=20))
    return Claim(
        "losses-method",
        "With any mix of deterioration, a shelf life and lost sales, the marginal costs never "
        "fall, so the exact solver's iteration and certificate carry over, if a best cycle exists.",
        [
            prove_relation(
                "The marginal costs of the stocked periods add up to their total.",
                total - total.subs(m, m - 1),
                "==",
                stocked,
            ),
            prove_relation("Each is above the one before.", stocked.subs(m, m + 1), ">", stocked),
            prove_relation("No stockout period costs less than the one before.", rise, ">=", 0),
            prove_relation(
                r"A logarithm finds the stocked period that costs $\lambda$.", at_trial, "==", lam
            ),
            prove_relation(
                r"If $\beta > 0$, rounding up one number counts the stockout periods below "
                r"$\lambda$.",
                beta * (stockout - lam),
                "==",
                sp.cancel(beta * rise * (j - 1 - formulas.stockout_periods_below())),
            ),
            prove_relation(
                r"If $\beta = 0$, $j$ stockout periods cost $j$ times the cost of closing.",
                formulas.stockout_total().subs(beta, 0),
                "==",
                j * formulas.closing_cost(),
            ),
            solver_test([(_SHOP, model) for model in models]),
        ],
        "The argument of exact-method used only that the marginal costs never fall. A shelf life "
        r"just limits the stocked periods. If $\beta = 0$, a cycle's cost is a weighted mean of "
        "its cost without a stockout and the cost of closing. So either no stockout is best, or "
        "ever longer ones approach the cost of closing and none is best.",
        _argument_queries=_method_queries,
    )


def _step_losses(trial: Trial) -> SteppingResult:
    """Step a trial of `Losses`, in which stock spoils and customers leave at constant rates."""
    spoiling, leaving = theta * ON_HAND, stocked_or_stockout(0, (1 - beta) * DEMAND_RATE)
    rules = CycleRules(
        costs={**PAPER_COSTS, "spoilage": c_s * spoiling, "lost_sales": pi * leaving},
        losses={"spoiled": spoiling, "lost": leaving},
        shelf_life=trial.model.shelf_life,
        lost_sale_cost=float(trial.model.lost_sale_cost),
    )
    return step_cycle(trial, rules)


STEPPING = Stepping(
    _step_losses,
    [
        Trial(EARLY_DEMAND, Losses(0.1, 20, None, 0.6, 30), Periods(5, 3)),
        # Stock that does not deteriorate has formulas of its own. The shelf life limits the best m.
        Trial(LATE_DEMAND, Losses(0, 20, 2, 0.8, 23), Periods(5, 2)),
    ],
)
CLAIMS = {
    "losses-model": losses_model,
    "losses-cost": losses_cost,
    "losses-limit": losses_limit,
    "losses-method": losses_method,
}
