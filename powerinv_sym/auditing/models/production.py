"""The audit's claims on `Production`. They are not the paper's, and we claim no novelty."""

import sympy as sp

from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.proving.smt import Query
from powerinv_sym.auditing.claims import Claim, Evidence, prove_relation
from powerinv_sym.auditing.models.optimality import solver_test
from powerinv_sym.auditing.models.period_stepping import CycleRules, step_cycle
from powerinv_sym.auditing.models.stepping import (
    EARLY_DEMAND,
    LATE_DEMAND,
    Stepping,
    SteppingResult,
    Trial,
)
from powerinv_sym.models.periods import Periods
from powerinv_sym.models.production import formulas
from powerinv_sym.models.production.model import Production
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.symbolic import demand
from powerinv_sym.symbolic.demand import PERIOD_START, POWER
from powerinv_sym.symbolic.domains import ANYWHERE
from powerinv_sym.symbols import A, D, P, h, i, k, m, q, rho, t, tau, w, x


def _area_lemmas(name: str, level: sp.Expr) -> list[Evidence]:
    """Prove that the solver's areas under a level are its integrals, period by period."""
    area, total = formulas.area(level), formulas.area_of_periods(level)
    return [
        prove_relation(
            f"The solver's area under the {name} level grows at the rate of that level.",
            area.subs(q, formulas.share_sold()).diff(x) / tau,
            "==",
            level,
        ),
        prove_relation(
            "Each period adds that area to the total.",
            total - total.subs(i, i - 1),
            "==",
            area.subs({x: 1, q: 1}),
        ),
    ]


def production_model() -> Claim:
    """Prove that the level and areas with finite production follow from their equation."""
    making, falling = formulas.levels_during_and_after()
    slope = P + demand.slope(POWER).subs(t, PERIOD_START + x * tau)
    return Claim(
        "production-model",
        "With finite production the level starts at $(m - k)D$, and its slope is $P$ more than in "
        "(1) until the lot is made. The solver's areas are the integrals of that level and of (4).",
        [
            prove_relation(
                "A run starts at the reorder point.", making.subs({i: 1, x: 0}), "==", (m - k) * D
            ),
            prove_relation("Its slope is as stated.", making.diff(x) / tau, "==", slope),
            prove_relation(
                "A period starts where the last one ended.",
                making.subs({i: i + 1, x: 0}),
                "==",
                making.subs(x, 1),
            ),
            *_area_lemmas("rising", making),
            *_area_lemmas("falling", falling),
        ],
    )


def production_limit() -> Claim:
    """Prove that the cost becomes (12) as the rate of production grows without bound."""
    making, falling = formulas.level_during_production(), formulas.level_after_production()
    end = formulas.production_time()
    elapsed = sp.Symbol("z", nonnegative=True)
    gap = sp.expand(falling - making).subs(x, elapsed - (i - 1))
    between = factored(sp.integrate(gap, (elapsed, 0, end)) / k)
    return Claim(
        "production-limit",
        "As the rate of production grows without bound, the cost becomes (12).",
        [
            prove_relation(
                "After $z$ periods the level is below (4) by what is still to be made.",
                gap,
                "==",
                P * tau * (end - elapsed),
            ),
            prove_relation(
                "The mean gap over a cycle is a constant over $P$.", (P * between).diff(P), "==", 0
            ),
        ],
        r"A unit of level moves the cost by at most $h + w$. So the cost differs from (12) by at "
        "most that times the mean gap, which tends to 0.",
    )


def _cost_of_level(level: sp.Expr, name: str) -> tuple[sp.Symbol, sp.Basic]:
    """Return a symbol for the cost rate at a level, and the condition that defines it."""
    paid = sp.Symbol(name, real=True)
    stock, backlog = sp.And(level >= 0, sp.Eq(paid, h * level)), sp.Eq(paid, -w * level)
    return paid, sp.Or(stock, sp.And(level < 0, backlog))


def _method_queries() -> list[Query]:
    """Return the steps of the argument for production-method that z3 can check."""
    y, r, high, low = sp.symbols("level ripple high low", real=True)
    here, is_here = _cost_of_level(y, "here")
    up, is_up = _cost_of_level(y + r, "up")
    down, is_down = _cost_of_level(y - r, "down")
    costs_of = {"The cost at a level.": is_here, "The cost a step above it.": is_up}
    tangent = sp.Or(sp.And(y > 0, up >= here + h * r), sp.And(y <= 0, up >= here - w * r))
    return [
        Query(
            "At each moment the cost is convex in the level, and so in m.",
            costs_of | {"The cost a step below it.": is_down},
            up + down >= 2 * here,
        ),
        Query("A ripple saves no more than the tangent at the triangle says.", costs_of, tangent),
        Query(
            "Above zero, a ripple lies under the chord from its lowest value to its highest.",
            {
                "It lies between them.": sp.And(-low <= r, r <= high),
                "Its mean is 0.": sp.And(low > 0, high > 0),
            },
            sp.And(*(high * (r + low) / (high + low) >= side for side in (r, 0))),
        ),
        Query(
            "The mean of that chord is at most a quarter.",
            {
                "The height is at most 1.": high + low <= 1,
                "Its mean is 0.": sp.And(low > 0, high > 0),
            },
            high * low / (high + low) <= formulas.MAX_RIPPLE_AREA,
        ),
    ]


def production_method() -> Claim:
    """Prove the convexity in m and the lower bound in k on which the solver's search rests."""
    ripple, top, height = formulas.ripple(), formulas.PEAK, formulas.triangle_height()
    making, falling = (
        level - ripple
        for level in (formulas.level_during_production(), formulas.level_after_production())
    )
    cheapest = formulas.triangle_cost().subs(top, formulas.best_peak())
    faster = ANYWHERE.where(P * tau > D, P)
    classical = k * D * (1 - rho) * h * w / (2 * (h + w))
    high, low = sp.symbols("high low", positive=True)
    cases = [
        (Parameters(D=40, tau=1, n="1/2", h=1, w=1, A=20), Production(50)),
        (Parameters(D=40, tau=1, n=3, h=4, w=2, A=200), Production(70)),
    ]
    return Claim(
        "production-method",
        r"With finite production the cost is convex in $m$, and with $\rho = D/(P\tau)$ it is at "
        r"least $(A/\tau - (h + w)D/4)/k + kD(1 - \rho)hw/(2(h + w))$.",
        [
            *(
                prove_relation(
                    f"Less a ripple that is the same in each period, the {name} level is one line.",
                    line.subs({i: i + 1, x: 0}) - line.subs(x, 0),
                    "==",
                    sp.expand(line).diff(x),
                )
                for name, line in (("rising", making), ("falling", falling))
            ),
            prove_relation("The ripple's mean is 0.", sp.integrate(ripple, (x, 0, 1)), "==", 0),
            prove_relation(
                "It ends a period where it began.", ripple.subs(x, 1), "==", ripple.subs(x, 0)
            ),
            prove_relation(
                "It rises no faster than $D$ a period, so its height is at most $D$.",
                ripple.diff(x),
                "<",
                D,
            ),
            prove_relation("The triangle has a height.", height, ">", 0, faster),
            prove_relation(
                "No triangle is cheaper than one.",
                formulas.triangle_cost(),
                ">=",
                cheapest,
                faster,
            ),
            prove_relation(
                "Its cost is the classical one.",
                cheapest,
                "==",
                classical.subs(rho, D / (P * tau)),
                faster,
            ),
            prove_relation(
                "A ripple of mean 0 and height 1 has at most the solver's allowance above zero.",
                high * low / (high + low) ** 2,
                "<=",
                formulas.MAX_RIPPLE_AREA,
            ),
            prove_relation(
                "The solver's lower bound is the stated one.",
                Production.general_derivation().lower_bound,
                "==",
                (A / tau - (h + w) * D / 4) / k + classical.subs(rho, D / (P * tau)),
                faster,
            ),
            solver_test(cases),
        ],
        r"The cost of a level is convex, so it is at least the cost of the triangle plus its "
        r"tangent's slope times the ripple. That slope is $h$ over one stretch of the cycle and "
        r"$-w$ over the rest. The ripple has mean 0, so over the stretch it sums to no less than "
        r"minus its area above zero in one period, which is at most $D\tau/4$. A triangle that "
        "misses zero costs more than one that touches it. The bound never rises and then falls "
        "with $k$, so the values of $k$ at which it is below the best cost so far form one "
        "window.",
        _argument_queries=_method_queries,
    )


def _step_production(trial: Trial) -> SteppingResult:
    """Step a trial of `Production`, whose run starts at the paper's reorder point."""
    return step_cycle(trial, CycleRules(known_after=sp.S.Zero, known_level=(m - k) * D))


STEPPING = Stepping(
    _step_production,
    [
        # At times demand outruns these rates, so the level crosses zero several times.
        Trial(EARLY_DEMAND, Production(50), Periods(5, 4)),
        Trial(LATE_DEMAND, Production(52), Periods(6, 5)),
    ],
)
CLAIMS = {
    "production-model": production_model,
    "production-limit": production_limit,
    "production-method": production_method,
}
