"""Results that are not the paper's, held to the same standard."""

import sympy as sp

from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.proving.verdict import ProofStep
from powerinv_sym.auditing.claims import Claim, prove_relation, record_computation
from powerinv_sym.auditing.models.stepping import add_stepping_tests
from powerinv_sym.auditing.paper import code_tests, joins
from powerinv_sym.symbolic import costs, free_level, marginal
from powerinv_sym.symbolic.demand import GENERAL, PERIOD_START, POWER, F, slope, sold
from powerinv_sym.symbolic.domains import ANYWHERE
from powerinv_sym.symbolic.level import level
from powerinv_sym.symbols import A, D, S, h, i, j, k, lam, m, q, t, tau, u, ubar, w, x


def level_and_areas_follow() -> Claim:
    """Decide the claim that the level (4) solves (1), and that (5) and (7) add up its areas."""
    stock, shortage = costs.stock_area(POWER), costs.shortage_area(POWER)
    area, in_period = costs.period_area(POWER), {t: PERIOD_START + u}
    facts = {
        "The slope of (4) is (1).": (
            level(POWER).subs(in_period).diff(u),
            slope(POWER).subs(in_period),
        ),
        "A larger $m$ adds a first period to (5).": (stock - stock.subs(m, m - 1), area.subs(i, 1)),
        "A larger $k$ adds a last period to (7).": (
            shortage.subs(k, k - 1) - shortage,
            area.subs(i, k),
        ),
        "With no period, (5) is 0.": (stock.subs(m, 0), 0),
        "So is (7).": (shortage.subs(k, m), 0),
    }
    claim = Claim(
        "paper-model",
        "The derived level (4) solves (1), and (5) and (7) add up the areas of its periods.",
        [prove_relation(text, left, "==", right) for text, (left, right) in facts.items()],
    )
    return add_stepping_tests(claim, code_tests.STEPPING)


def only_mean_time_matters() -> Claim:
    """Decide the claim that the cost depends on a pattern only through the mean time of a sale."""
    share, general = F(x), costs.total(GENERAL)
    in_power = general.subs(ubar, costs.mean_time(POWER))
    return Claim(
        "mean-time",
        r"At integer $m$, the cost depends on any demand pattern only through the mean time "
        r"$\bar{u}$ of a sale.",
        [
            record_computation(
                "Derived with the share $F$ unknown, the cost holds only the integral of $F$.",
                not general.has(share, sp.Integral),
                ProofStep("It is", general),
            ),
            prove_relation(
                r"At $\bar{u} = 1/(n + 1)$ it is (12).", in_power, "==", costs.total(POWER)
            ),
        ],
        r"By parts, the integral of $F$ over the period is $1 - \bar{u}$, and the cost is written "
        r"with that. So a pattern has the costs and the optimum of the power pattern with "
        r"$n = 1/\bar{u} - 1$. With a free order level, its whole shape matters.",
    )


def exact_method_is_optimal() -> Claim:
    """Decide the claim that the exact solver's iteration ends, at a global optimum."""
    stocked, backlogged = marginal.stocked_marginal_cost(), marginal.stockout_marginal_cost()
    order = marginal.cycle_cost().subs({m: 0, j: 0})
    totals = sum(
        sp.summation(added.subs(last, i), (i, 1, last))
        for added, last in ((stocked, m), (backlogged, j))
    )
    whole = (k * costs.total(POWER)).subs(k, m + j)
    evidence = [
        prove_relation(
            r"With $j = k - m$, $kC$ is $A/\tau$ plus the marginal cost of each period.",
            (order + totals).subs(marginal.in_parameters()),
            "==",
            whole,
        )
    ]
    m_bound, j_bound = marginal.periods_below()
    kinds = [("stocked", stocked, m, m_bound), ("backlogged", backlogged, j, j_bound)]
    for name, added, last, bound in kinds:
        rise = sp.expand(added.subs(last, last + 1) - added)
        evidence += [
            prove_relation(f"Each {name} period costs more than the one before.", rise, ">", 0),
            prove_relation(
                rf"Rounding up one number counts the {name} periods that cost less than $\lambda$.",
                added - lam,
                "==",
                rise * (last - 1 - bound),
            ),
        ]
    return Claim(
        "exact-method",
        "The exact solver's iteration ends, at a global optimum.",
        [*evidence, code_tests.run_solver_against_search()],
        r"Fix a trial $\lambda$. Then $k(C - \lambda)$ is $A/\tau$ plus, for each period of the "
        r"cycle, its marginal cost minus $\lambda$. The marginal costs of each kind rise, so "
        r"this sum is least for the cycle of just the periods that cost less than $\lambda$, "
        "with the one period "
        r"that the constraints may force. If $\lambda$ is the cost of some cycle, the least sum is "
        r"at most 0. If it is 0, no cycle costs less than $\lambda$. If it is negative, the new "
        "cycle is cheaper, and its cost is the next trial. A lower trial never takes more "
        "periods, so only finitely many cycles can appear.",
        _argument_queries=joins.certificate_queries,
    )


def free_level_search_is_optimal() -> Claim:
    """Decide the claim that, with a free order level, the first k to beat the next is the best."""
    # G is the integral of cumulative demand up to m + x periods, in units of D and tau.
    within = sp.powsimp(sold(POWER).subs(u, x * tau) / D)
    periods = costs.sum_over_periods(i - costs.mean_time(POWER), m)
    G = periods + m * x + sp.integrate(within, (x, 0, x))
    G_whole = G.subs(x, 0).subs(m, k)
    cost, share = free_level.cost_at_level(), free_level.best_stockout() / k
    rearranged = A / tau + S * ((h + w) * (m + x) - w * k) + D * (w * G_whole - (h + w) * G)
    at_level = {S: free_level.order_level()}
    second = G_whole.subs(k, k + 2) - 2 * G_whole.subs(k, k + 1) + G_whole
    # As x is at most 1, so is the share q that is sold by then.
    G_in_q, z = sp.expand(G).subs(within, q), m + x
    least = D * (w * (k**2 - k) / 2 - (h + w) * ((share * k) ** 2 / 2 + share * k)) / k
    return Claim(
        "free-level",
        "With a free order level the cost stops falling at some $k$, and the first is the best.",
        [
            prove_relation(
                "Let stock run out after $z = m + x$ periods. Moving $x$ alone changes no area.",
                cost.diff(x).subs(at_level),
                "==",
                0,
            ),
            prove_relation(
                "The slope in $S$ rises with $z$ and vanishes at $z = pk$, with $p = w/(h + w)$.",
                cost.diff(S),
                "==",
                (h + w) * (m + x - share * k) / k,
            ),
            prove_relation(
                r"There $kC = A/\tau + D(wG(k) - (h + w)G(pk))$, where $G$ integrates the "
                "cumulative demand.",
                sp.collect(sp.expand(k * cost), [S, x, m], factored).subs(at_level),
                "==",
                rearranged.subs(at_level),
            ),
            prove_relation("The second difference of $G(k)$ is 1.", second, "==", 1),
            prove_relation("$p < 1$.", share, "<", 1),
            prove_relation("$w - (h + w)p = 0$.", w - (h + w) * share, "==", 0),
            prove_relation(
                r"$G(z) \le z^2/2 + z$.", G_in_q, "<=", z**2 / 2 + z, ANYWHERE.where(q <= 1, q)
            ),
            prove_relation(r"$G(k) \ge (k^2 - k)/2$.", G_whole, ">=", (k**2 - k) / 2),
            prove_relation(
                "The lower bound on $C$ that these give is a line in $k$.",
                least.diff(k, 2),
                "==",
                0,
            ),
            prove_relation("That line rises.", factored(least.diff(k)), ">", 0),
        ],
        "The cost stays above a rising line, so it cannot fall for ever. "
        "Cumulative demand rises by at most 1 over any span $p < 1$, so the second difference of "
        "$G(pk)$ is at most $p$, and that of $kC$ is at least $D(w - (h + w)p) = 0$. So each "
        "further period adds at least as much to $kC$ as the last. Once one adds no less than the "
        "average $C$, so does every later one, and $C$ never falls again.",
    )


CLAIMS = {
    "paper-model": level_and_areas_follow,
    "mean-time": only_mean_time_matters,
    "exact-method": exact_method_is_optimal,
    "free-level": free_level_search_is_optimal,
}
