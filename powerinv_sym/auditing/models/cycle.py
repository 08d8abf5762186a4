"""The audit's claims on `ContinuousCycle`. They are not the paper's, and we claim no novelty."""

import sympy as sp

from powerinv_sym.algebra.proving.smt import Query, real_symbols
from powerinv_sym.auditing.claims import Claim, prove_relation, run_test_cases
from powerinv_sym.auditing.models.cycle_stepping import find_search_fault, step_continuous_cycle
from powerinv_sym.auditing.models.stepping import EARLY_DEMAND, LATE_DEMAND, Stepping, Trial
from powerinv_sym.models.by_formula.cycle import formulas
from powerinv_sym.models.by_formula.cycle.model import ContinuousCycle
from powerinv_sym.models.by_formula.cycle.timing import CycleTimes
from powerinv_sym.models.by_formula.one_customer.pattern import share_sold_by
from powerinv_sym.symbolic import demand
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import A, D, T, h, i, n, t, t_1, tau, v, w

_RATE = D / tau
_PAPERS_COSTS = ContinuousCycle(holding_cost=h * t, backlog_cost=w * v).derivation()


def _derived(name: str) -> sp.Expr:
    """Return the right side of the named equation, for a cycle with the paper's costs."""
    return _PAPERS_COSTS.equation(name).rhs


def cycle_model() -> Claim:
    """Prove that the level and the costs of a continuous cycle follow from its equation."""
    level, selling = _derived("level"), formulas.demand_slope()
    time = sp.Symbol("t", positive=True)
    facts = [
        (
            "If the cycle is one period, its equation is (1).",
            selling.xreplace({T: tau, t: time}),
            demand.slope(POWER).xreplace({i: sp.S.One, t: time}),
        ),
        (
            "With the paper's costs, the level solves that equation.",
            level.xreplace({t: time}).diff(time),
            selling.xreplace({t: time}),
        ),
        ("It is zero at $t_1$.", level.xreplace({t: t_1}), 0),
        ("The lot is the demand of a cycle.", _derived("lot"), _RATE * T),
        (
            "The holding cost grows with $t_1$ by $ht_1$ for each customer who comes then.",
            T * _derived("holding").diff(t_1),
            -h * t_1 * selling.xreplace({t: t_1}),
        ),
        (
            "The backlogging cost falls by $w(T - t_1)$ for each.",
            T * _derived("backlogging").diff(t_1),
            w * (T - t_1) * selling.xreplace({t: t_1}),
        ),
    ]
    return Claim(
        "cycle-model",
        r"Let the demand up to the time $t$ of a cycle be $rT(t/T)^{1/n}$, and let stock run out "
        r"at $t_1$. Then the cycle costs $A$, plus $\varphi(t)$ for each customer before $t_1$, "
        r"plus $\psi(T - t)$ for each one after it.",
        [prove_relation(text, left, "==", right) for text, left, right in facts],
        r"The argument of custom-model uses only that the equation is linear, so $\varphi$ and "
        r"$\psi$ are the same for any rate of demand.",
    )


def cycle_optimum() -> Claim:
    """Prove the closed forms of the best t1, T and cost, with the paper's costs."""
    best_t1 = _derived("best_t1")
    # With a name for the share of the demand that is met from stock, which is free of T.
    stocked = sp.Symbol("q_1", positive=True)
    named = {share_sold_by(best_t1 / T): stocked}
    cost = _derived("cost").xreplace({t_1: best_t1}).xreplace(named)
    square, least_square = ((_derived(x) ** 2).xreplace(named) for x in ("best_T", "least_cost"))
    steady = {n: sp.S.One}
    phi, psi = _PAPERS_COSTS.equation("condition_t1").args
    facts = [
        (
            "The derived condition for $t_1$ is the cost's slope, per customer who comes then.",
            (psi - phi) * formulas.demand_slope().xreplace({t: t_1}),
            T * _derived("cost").diff(t_1),
        ),
        (
            "The derived condition for $T$ is the cost's slope in $T$.",
            _PAPERS_COSTS.equation("condition_T").lhs,
            _derived("cost").diff(T),
        ),
        (r"At $t_1 = Tw/(h + w)$, $\varphi = \psi$.", h * best_t1, w * (T - best_t1)),
        ("The cost there is $A/T + AT/T_0^2$.", cost, A / T + A * T / square),
        ("The derived least cost is $2A/T_0$.", least_square * square, (2 * A) ** 2),
        (
            "For $n = 1$ the lot is the EOQ with backorders.",
            _derived("best_lot").xreplace(steady) ** 2,
            2 * A * _RATE * (h + w) / (h * w),
        ),
    ]
    best = sp.Symbol("T_0", positive=True)
    evidence = [prove_relation(text, left, "==", right) for text, left, right in facts]
    evidence.append(
        prove_relation("No $T$ costs less.", A / T + A * T / best**2, ">=", 2 * A / best)
    )
    return Claim(
        "cycle-optimum",
        r"With the paper's costs, the best $t_1$ is $Tw/(h + w)$ for every pattern. The best cycle "
        r"has the derived length $T_0$, and costs $2A/T_0$.",
        evidence,
        r"By cycle-model, the slope of the cost in $t_1$ has the sign of $ht_1 - w(T - t_1)$, "
        "which rises through zero.",
    )


def _method_queries() -> list[Query]:
    """Return the step of the argument for cycle-method that z3 can check."""
    order, rate, length, last, mean, first_mean = real_symbols("A r T b g_T g_a")
    bound = Query(
        "If the mean cost of a customer has not fallen since a, no T up to b is below the bound.",
        {
            "The order and the demand are positive.": sp.And(order > 0, rate > 0),
            "The length is positive.": length > 0,
            "It is at most b.": length <= last,
            "The mean cost has not fallen.": mean >= first_mean,
        },
        order / length + rate * mean >= order / last + rate * first_mean,
    )
    return [bound]


def cycle_method() -> Claim:
    """Prove the lower bound that the branch and bound over T uses, and test the search."""
    more, rise = sp.symbols("d e", nonnegative=True)
    mean = sp.Symbol("g", positive=True)
    passed = 1 / (1 + more)  # Any fraction of a cycle, above 0.
    evidence = [
        prove_relation(
            "In a longer cycle, a customer comes no earlier.", (T * passed).diff(T), ">=", 0
        ),
        prove_relation("And would wait no less.", (T - T * passed).diff(T), ">=", 0),
        prove_relation(
            "The bound holds at a shorter $T$ than $b$, if $g$ is no less than at $a$.",
            A / T + _RATE * (mean + rise),
            ">=",
            A / (T + more) + _RATE * mean,
        ),
        run_test_cases(
            "no policy on a grid costs less than the solver's, or than its lower bound.",
            [(LATE_DEMAND, ContinuousCycle(holding_cost=t**2, backlog_cost=1 + w * v))],
            find_search_fault,
        ),
    ]
    return Claim(
        "cycle-method",
        r"Let $g(T)$ be the mean cost of a customer at the best $t_1$. If $\varphi$ and $\psi$ "
        r"never fall, no cycle with a length from $a$ to $b$ costs less than $A/b + rg(a)$.",
        evidence,
        r"Hold $t_1/T$ fixed. The same customers are then served from stock, and none costs less "
        r"in a longer cycle. That holds for every $t_1/T$, and so for the best: $g$ never falls.",
        _argument_queries=_method_queries,
    )


STEPPING = Stepping(
    step_continuous_cycle,
    [
        # The first has closed forms and a free length. The second has corners, and no closed form.
        Trial(
            EARLY_DEMAND,
            ContinuousCycle(holding_cost=1 + h * t**2, backlog_cost=w * v),
            CycleTimes(5, 2),
        ),
        Trial(
            LATE_DEMAND,
            ContinuousCycle(
                length=3,
                holding_cost=h * t,
                decay=sp.Piecewise((0, t < sp.S.Half), (t / 4, True)),
                waste_cost=3,
                backlog_cost=1 + w * v,
                waiting_share=1 / (1 + v / 2),
                lost_sale_cost=12,
            ),
            CycleTimes(3, 2),
        ),
        # Stock must not run out, and the shelf life limits the best T.
        Trial(
            LATE_DEMAND,
            ContinuousCycle(shortages=False, holding_cost="a t", shelf_life=2, constants={"a": 3}),
            CycleTimes("3/2", "3/2"),
        ),
    ],
)
CLAIMS = {"cycle-model": cycle_model, "cycle-optimum": cycle_optimum, "cycle-method": cycle_method}
