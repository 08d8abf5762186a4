"""The audit's claims on `RandomDemand`. They are not the paper's, and we claim no novelty."""

from math import isclose

import sympy as sp

from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.auditing.claims import Claim, Evidence, prove_relation, run_test_cases
from powerinv_sym.auditing.models import markov_chain as chain
from powerinv_sym.auditing.models.stepping import TOLERANCE, Stepping, Trial
from powerinv_sym.models.random_demand import formulas
from powerinv_sym.models.random_demand.decisions import Rule
from powerinv_sym.models.random_demand.formulas import MU, POSITIVE_Z, Cases, G
from powerinv_sym.models.random_demand.model import RandomDemand
from powerinv_sym.models.solving import solve
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.symbolic import free_level
from powerinv_sym.symbolic.demand import PERIOD_START
from powerinv_sym.symbols import A, D, S, X, h, k, m, n, q, s, t, tau, w, x, z

# No two numbers are alike. The totals are few and small, so the chain is quick.
_TRIALS = [
    Trial(
        Parameters(D="7/4", tau="3/2", n=3, h=2, w=7, A=12),
        RandomDemand([0, 2, 2, 3], lead_time=1),
        Rule(-1, 4),
    ),
    Trial(Parameters(D=2, tau="3/4", n="1/2", h=4, w=5, A=9), RandomDemand([1, 3]), Rule(0, 2)),
]
_LEVELS = range(-3, 8)


def _for_positive_stock(expr: sp.Expr) -> sp.Expr:
    """Replace the opening level z by a symbol that is known to be positive."""
    return expr.xreplace({z: POSITIVE_Z})


def _with_plain_powers(expr: sp.Expr) -> sp.Expr:
    """Write each n-th power of a quotient as a quotient of powers, which z3 can follow too."""
    return sp.expand_power_base(sp.expand_power_exp(expr))


def _continuity_lemmas(name: str, cases: Cases) -> list[Evidence]:
    """Prove that the three cases of a formula meet, at z = 0 and at z = X."""
    no_stock, runs_out, lasts = cases
    return [
        prove_relation(
            f"{name} has no jump at $z = 0$.", runs_out.subs(z, 0), "==", no_stock.subs(z, 0)
        ),
        prove_relation("Nor has it at $z = X$.", runs_out.subs(z, X), "==", lasts.subs(z, X)),
    ]


def random_model() -> Claim:
    """Prove the formulas for the mean stock of a period with a given total demand."""
    level, stock = formulas.level(), formulas.mean_stock()
    slope = formulas.slope().subs(t, PERIOD_START + x * tau)
    runs_out = _for_positive_stock(stock.runs_out)
    end = _for_positive_stock(formulas.time_in_stock().runs_out)
    factor = _for_positive_stock(formulas.mean_stock_ratio())
    return Claim(
        "random-demand-model",
        r"A period with the total $X$ that opens with the net stock $z$ has the mean stock "
        r"$z(z/X)^n/(n + 1)$ if $0 < z < X$, and $z - Xn/(n + 1)$ if $z \ge X$.",
        [
            prove_relation("The level has the slope (1).", level.diff(x) / tau, "==", slope),
            prove_relation("It starts at $z$.", level.subs(x, 0), "==", z),
            prove_relation(
                "It is 0 when the stock runs out.", _for_positive_stock(level).subs(x, end), "==", 0
            ),
            prove_relation(
                "The mean stock is then as stated.",
                runs_out,
                "==",
                POSITIVE_Z * (POSITIVE_Z / X) ** n / (n + 1),
            ),
            prove_relation("So it is if the stock lasts.", stock.lasts, "==", z - X * n / (n + 1)),
            prove_relation(
                "The solver's factor takes the first of them from $z + 1$ to $z$, for every $X$.",
                _with_plain_powers(factor)
                * _with_plain_powers(runs_out.subs(POSITIVE_Z, POSITIVE_Z + 1)),
                "==",
                _with_plain_powers(runs_out),
            ),
        ],
    )


def random_convex() -> Claim:
    """Prove that a period's expected cost is convex in the position, and where it is least."""
    cost, share = formulas.period_cost(), formulas.time_in_stock()
    names = ("With no stock", "If it runs out", "If it lasts")
    slopes = [
        prove_relation(
            f"{name}, the slope is $(h + w)$ times the share of the time with stock, less $w$.",
            _for_positive_stock(each).diff(POSITIVE_Z),
            "==",
            (h + w) * _for_positive_stock(time) - w,
        )
        for name, each, time in zip(names, cost, share, strict=True)
    ]
    return Claim(
        "random-demand-convex",
        "A period's expected cost is convex in the position. It is least where the expected share "
        "of the time with stock is $w/(h + w)$.",
        [
            *_continuity_lemmas("The cost", cost),
            *slopes,
            *_continuity_lemmas("That share", share),
            prove_relation(
                "It rises with $z$.", _for_positive_stock(share.runs_out).diff(POSITIVE_Z), ">", 0
            ),
            prove_relation(
                "The derived condition is that.", formulas.best_time_in_stock(), "==", w / (h + w)
            ),
        ],
        "So for each total the slope never falls. A mean of convex functions is convex, whether it "
        "is over the period's total or over the demand of the lead time, which only shifts $z$.",
    )


def random_newsvendor() -> Claim:
    """Prove that a period's cost becomes the newsvendor's as n grows without bound."""
    stock, backlog = formulas.mean_stock(), formulas.mean_backlog()
    share = formulas.time_in_stock().runs_out
    shortfall = sp.Symbol("d", positive=True)  # X = z exp(d) is any total above z.
    return Claim(
        "random-demand-newsvendor",
        r"As $n$ grows without bound, a period's cost becomes the newsvendor's: $h(z - X)$ if "
        r"$z \ge X$, and otherwise $w(X - z)$.",
        [
            prove_relation(
                "Stock that lasts is above $z - X$ by a constant over $n + 1$.",
                (stock.lasts - (z - X)) * (n + 1),
                "==",
                X,
            ),
            prove_relation(
                "Stock that runs out is $z/(n + 1)$ times the share of the time with stock.",
                _for_positive_stock(stock.runs_out * (n + 1)),
                "==",
                _for_positive_stock(z * share),
            ),
            prove_relation(
                "With $X = ze^d$ that share is $e^{-nd}$, which tends to 0.",
                _for_positive_stock(share).subs(X, POSITIVE_Z * sp.exp(shortfall)),
                "==",
                sp.exp(-n * shortfall),
            ),
            prove_relation(
                "The backlog is the stock plus $X - z$, less $X/(n + 1)$.",
                _for_positive_stock(backlog.runs_out - stock.runs_out),
                "==",
                X - POSITIVE_Z - X / (n + 1),
            ),
            prove_relation("So it is with no stock.", backlog.no_stock, "==", X - z - X / (n + 1)),
        ],
        r"The stock and the backlog are each within $X/(n + 1)$ of the newsvendor's, so their "
        r"means are within $D/(n + 1)$. The share of the time with stock tends to 1 if "
        r"$z \ge X$ and otherwise to 0, so its mean tends to the probability that stock lasts.",
    )


def random_constant() -> Claim:
    """Prove that constant totals give the cost of the paper's model with a free order level."""
    no_stock, runs_out, lasts = (each.subs(X, D) for each in formulas.period_cost())

    def opening(period: sp.Expr) -> sp.Expr:
        return sp.expand(free_level.order_level() - (period - 1) * D)

    stocked = m * lasts.subs(z, opening((1 + m) / 2))
    stockout = (k - m - 1) * no_stock.subs(z, opening((m + 2 + k) / 2))
    cycle = [stocked, runs_out.subs(z, opening(m + 1)), stockout]
    sold = {x ** (1 / n): q}
    cost = sp.expand_power_exp(free_level.cost()).xreplace(sold)
    return Claim(
        "random-demand-constant",
        "If every total is $D$, the cost of a rule is that of the paper's model with a free order "
        "level.",
        [
            prove_relation(
                "While stock lasts, the cost is linear in $z$.", lasts.diff(z, 2), "==", 0
            ),
            prove_relation("So it is with no stock.", no_stock.diff(z, 2), "==", 0),
            prove_relation(
                "Stock lasts for $m$ periods and the fraction $x$ of the next, which sells the "
                "share $q$. The $k$ periods add up to $k$ times the cost that `solve_free_level` "
                "minimises, less the order. Both sides are multiplied by $n + 1$.",
                sp.Add(*(factored((n + 1) * part.xreplace(sold)) for part in cycle)),
                "==",
                sp.expand(sp.cancel((n + 1) * (k * cost - A / tau))),
            ),
        ],
        "Each cycle then visits the positions $S$, $S - D$, and so on, once each. A run of periods "
        "whose cost is linear in $z$ costs their number times the cost at their middle.",
    )


def _find_cheaper_rule(trial: Trial) -> str | None:
    """Name the rule that the Markov chain finds best if the solver's differs, or return None."""
    best = solve(trial.p, model=trial.model)
    rules = [Rule(low, high) for high in _LEVELS for low in range(_LEVELS.start, high)]
    costs = {
        rule: chain.long_run_averages(trial._replace(decisions=rule))["cost"] for rule in rules
    }
    cheapest = min(costs, key=costs.__getitem__)
    if best.certificate.holds and isclose(best.cost, costs[cheapest], rel_tol=TOLERANCE):
        return None
    return f"{cheapest!r} is best, at {costs[cheapest]:.9g}"


def random_method() -> Claim:
    """Prove how a lower s changes a rule's cost, and test the search for the best rule."""
    total, periods, visits, added = sp.symbols("total periods mu G", positive=True)
    average, lowered = total / periods, (total + visits * added) / (periods + visits)
    two = {MU(0): periods, MU(1): visits, G(2): (total - A / tau) / periods, G(1): added}
    derived = formulas.rule_cost().subs({s: 0, S: 2}).doit().xreplace(two)
    return Claim(
        "random-demand-method",
        "To lower $s$ by one moves the cost of a rule toward the cost $G(s)$ of the position that "
        "joins the cycle.",
        [
            prove_relation(
                "The rule's cost gains one term above and one below.", derived, "==", lowered
            ),
            prove_relation(
                "The change is a share of the way to $G(s)$.",
                lowered - average,
                "==",
                visits / (periods + visits) * (added - average),
            ),
            run_test_cases(
                f"the solver's rule is the cheapest from {_LEVELS[0]} to {_LEVELS[-1]}, when "
                "each is priced by a Markov chain.",
                _TRIALS,
                _find_cheaper_rule,
            ),
        ],
        "Zheng and Federgruen's search rests on this and on the convexity of $G$. Their proof that "
        "it finds the optimum is not repeated here.",
    )


_NORMAL_TRIAL = _TRIALS[1]._replace(model=RandomDemand(sd="1/4", end_of_period=True))
STEPPING = Stepping(chain.step_rule, [_TRIALS[0], _NORMAL_TRIAL])
CLAIMS = {
    "random-demand-model": random_model,
    "random-demand-convex": random_convex,
    "random-demand-newsvendor": random_newsvendor,
    "random-demand-constant": random_constant,
    "random-demand-method": random_method,
}
