"""The paper's three open problems. These results are not the paper's, and we claim no novelty."""

from itertools import product

import sympy as sp

from powerinv_sym.algebra.smt import Query
from powerinv_sym.evidence.claims import Claim, Evidence, lemma, tested
from powerinv_sym.numeric.any_model import cost, solve
from powerinv_sym.numeric.models import Losses, Production
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.paper.claims import joins
from powerinv_sym.paper.examples import EXAMPLES
from powerinv_sym.symbolic import costs, losses, production
from powerinv_sym.symbolic.demand import PERIOD_START, POWER
from powerinv_sym.symbolic.domains import ANYWHERE
from powerinv_sym.symbolic.level import LEVEL
from powerinv_sym.symbols import D, M, P, beta, h, i, j, k, lam, m, rho, t, tau, theta, u, w, x

_LONGEST = 14


def _runs(cases: list[tuple[Parameters, Losses | Production]]) -> Evidence:
    def fault(case: tuple[Parameters, Losses | Production]) -> str | None:
        p, model = case
        most = getattr(model, "shelf_life", None) or _LONGEST
        cycles = [(ks, ms) for ks in range(1, _LONGEST + 1) for ms in range(1, min(ks, most) + 1)]
        least, ms, ks = min((cost(p, ks, ms, model), ms, ks) for ks, ms in cycles)
        found = solve(p, model=model)
        assert found
        return (
            None if (found.k, found.m, found.cost) == (ks, ms, least) else f"({ks}, {ms}) is best"
        )

    text = f"the solver's code gives what a search of every policy with $k \\le {_LONGEST}$ finds."
    return tested(text, cases, fault)


def losses_model() -> Claim:
    term, factor = losses.series_term(), losses.integrating_factor()
    in_period = losses.stocked_slope().subs(LEVEL(t), sp.Symbol("level")).subs(t, PERIOD_START + u)
    product_rule = factor.diff(u) * sp.Symbol("level") + factor * in_period
    rate = -in_period.subs(sp.Symbol("level"), 0)
    power = (theta * u) ** losses.ORDER / sp.factorial(losses.ORDER)
    level, opening = losses.order_level(), losses.order_level().subs(m, m + 1)
    return Claim(
        "losses-model",
        r"With decay, $S = DM(e^{\theta\tau m} - 1)/(e^{\theta\tau} - 1)$, where $M$ is the mean "
        r"of "
        r"$e^{\theta\tau x}$ over the times $x$ of the sales.",
        [
            lemma(
                r"The slope of $e^{\theta u}I$ does not depend on $I$.",
                product_rule,
                "==",
                -factor * rate,
            ),
            lemma(
                "Each term of the series is the integral of that term of the exponential.",
                sp.factorial(losses.ORDER) * D * term.diff(x) / tau,
                "==",
                (sp.factorial(losses.ORDER) * power * rate).subs(u, x * tau),
            ),
            lemma(
                r"With $g = e^{\theta\tau} - 1$, a period that opens at $S(m + 1)$ closes at "
                r"$S(m)$.",
                opening - D * M,
                "==",
                (1 + losses.GROWTH) * level,
            ),
            lemma("The last one closes at 0.", level.subs(m, 1) - D * M, "==", 0),
        ],
        "The exponential's series converges uniformly on a period, so it may be integrated term by "
        r"term. Integrating the equation over the stocked periods shows that $\theta$ times the "
        "area of stock is $S - mD$, the units that spoil.",
    )


def losses_limit() -> Claim:
    # M is 1 + theta tau ubar + ..., and what follows that is left unknown.
    first = sum(losses.series_term().subs({losses.ORDER: order, x: 1}) for order in (0, 1))
    unknown = first + sp.Symbol("rest", real=True) * theta**2
    top, bottom = sp.fraction(sp.together(losses.stock_pile().subs(M, unknown)))
    top, bottom = (part.subs(losses.growth()) for part in (top, bottom))
    at_zero = [[part.diff(theta, d).subs(theta, 0) for part in (top, bottom)] for d in range(3)]
    limit = at_zero[2][0] / at_zero[2][1]
    total = costs.ordering(POWER) + (limit + losses.short_pile().subs({beta: 1, j: k - m})) / k
    return Claim(
        "losses-limit",
        r"As $\theta$ tends to 0, with every customer waiting, the cost with losses becomes (12).",
        [
            lemma(
                r"At $\theta = 0$, the stocked pile's numerator and denominator vanish to first "
                r"order.",
                sp.Add(*(part**2 for pair in at_zero[:2] for part in pair)),
                "==",
                0,
            ),
            lemma(
                "The ratio of their second derivatives gives (12).", total, "==", costs.total(POWER)
            ),
        ],
        "By l'Hopital's rule that ratio is the limit.",
    )


def _losses_joins() -> list[Query]:
    earlier, added, total, average = sp.symbols("earlier added total average", real=True)
    stocked = Query(
        "A stocked period past one that adds at least the average does not lower the excess.",
        {"The pile rises.": added > earlier, "The earlier one adds enough.": earlier >= average},
        sp.And(added >= average, total + added - average >= total),
    )
    short = joins.pile("short", losses.short_pile(), losses.short_period(), j)
    return [stocked, short, joins.piles_together()]


def losses_method() -> Claim:
    stocked, short = losses.stocked_period(), losses.short_period()
    pile, rise = losses.stock_pile(), sp.factor(short.subs(j, j + 1) - short)
    at_line = stocked.subs((1 + losses.GROWTH) ** (m - 1), losses.power_at_line())
    mixes = product((0, "1/10"), (None, 2), ("1/2", 1))
    models = [Losses(decay, 20, life, share, 10) for decay, life, share in mixes]
    return Claim(
        "losses-method",
        "With any mix of decay, a shelf life and lost sales, the two piles never fall, so the "
        "exact solver's iteration and certificate carry over, if a best cycle exists.",
        [
            lemma(
                "The stocked periods add up to their pile.",
                pile - pile.subs(m, m - 1),
                "==",
                stocked,
            ),
            lemma("Each adds more than the one before.", stocked.subs(m, m + 1), ">", stocked),
            lemma("No short period adds less than the one before.", rise, ">=", 0),
            lemma(
                r"A logarithm finds where the stocked pile crosses $\lambda$.", at_line, "==", lam
            ),
            lemma(
                r"If $\beta > 0$, rounding up one number counts the short periods below $\lambda$.",
                beta * (short - lam),
                "==",
                sp.cancel(beta * rise * (j - 1 - losses.short_below())),
            ),
            lemma(
                r"If $\beta = 0$, $j$ short periods add $j$ times the cost of closing.",
                losses.short_pile().subs(beta, 0),
                "==",
                j * losses.closing_cost(),
            ),
            _runs(
                [(EXAMPLES[2].replace(w=6), model) for model in [*models, Losses(0, 0, 3, 0, 20)]]
            ),
        ],
        "The argument of exact-method used only that the piles never fall. A shelf life just ends "
        r"the stocked pile. If $\beta = 0$, a cycle's cost is a weighted mean of its cost without "
        "shortage and the cost of closing. So either no shortage is best, or ever longer ones "
        "approach the cost of closing and none is best.",
        _joins=_losses_joins,
    )


def production_limit() -> Claim:
    making, falling, end = (
        production.making_level(),
        production.falling_level(),
        production.making_time(),
    )
    elapsed = sp.Symbol("z", nonnegative=True)
    gap = sp.expand(falling - making).subs(x, elapsed - (i - 1))
    between = sp.factor(sp.integrate(gap, (elapsed, 0, end)) / k)
    return Claim(
        "production-limit",
        "As the rate of production grows without bound, the cost becomes (12).",
        [
            lemma(
                "After $z$ periods the level is below (4) by what is still to be made.",
                gap,
                "==",
                P * tau * (end - elapsed),
            ),
            lemma(
                "The mean gap over a cycle is a constant over $P$.", (P * between).diff(P), "==", 0
            ),
        ],
        r"A unit of level moves the cost by at most $h + w$. So the cost differs from (12) by at "
        "most that times the mean gap, which tends to 0.",
    )


def _paid(level: sp.Expr, name: str) -> tuple[sp.Symbol, sp.Basic]:
    """A name for the cost of a level, and what defines it."""
    paid = sp.Symbol(name, real=True)
    stock, backlog = sp.And(level >= 0, sp.Eq(paid, h * level)), sp.Eq(paid, -w * level)
    return paid, sp.Or(stock, sp.And(level < 0, backlog))


def _production_joins() -> list[Query]:
    y, r, high, low = sp.symbols("level ripple high low", real=True)
    (here, is_here), (up, is_up), (down, is_down) = (
        _paid(y + shift, name) for shift, name in ((0, "here"), (r, "up"), (-r, "down"))
    )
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
            high * low / (high + low) <= production.RIPPLE,
        ),
    ]


def production_method() -> Claim:
    ripple, top, height = production.ripple(), production.TOP, production.triangle_height()
    making, falling = (
        level - ripple for level in (production.making_level(), production.falling_level())
    )
    cheapest = production.triangle_cost().subs(top, production.best_top())
    faster = ANYWHERE.where(P * tau > D, P)
    classical = k * D * (1 - rho) * h * w / (2 * (h + w))
    shops = [EXAMPLES[1].replace(h=1, w=1, A=20), EXAMPLES[2].replace(A=200)]
    return Claim(
        "production-method",
        r"With finite production the cost is convex in $m$, and with $\rho = D/(P\tau)$ it is at "
        r"least $(A/\tau - (h + w)D/4)/k + kD(1 - \rho)hw/(2(h + w))$.",
        [
            *(
                lemma(
                    f"Less a ripple that is the same in each period, the {name} level is one line.",
                    line.subs({i: i + 1, x: 0}) - line.subs(x, 0),
                    "==",
                    sp.expand(line).diff(x),
                )
                for name, line in (("rising", making), ("falling", falling))
            ),
            lemma("The ripple's mean is 0.", sp.integrate(ripple, (x, 0, 1)), "==", 0),
            lemma("It ends a period where it began.", ripple.subs(x, 1), "==", ripple.subs(x, 0)),
            lemma(
                "It rises no faster than $D$ a period, so its height is at most $D$.",
                ripple.diff(x),
                "<",
                D,
            ),
            lemma("The triangle has a height.", height, ">", 0, faster),
            lemma(
                "No triangle is cheaper than one.",
                production.triangle_cost(),
                ">=",
                cheapest,
                faster,
            ),
            lemma(
                "Its cost is the classical one.",
                cheapest,
                "==",
                classical.subs(rho, D / (P * tau)),
                faster,
            ),
            _runs([(p, Production(rate)) for p, rate in zip(shops, (50, 70), strict=True)]),
        ],
        r"The cost of a level is convex, so it is at least the cost of the triangle plus its "
        r"tangent's slope times the ripple. That slope is $h$ over one stretch of the cycle and "
        r"$-w$ over the rest. The ripple has mean 0, so over the stretch it sums to no less than "
        r"minus its area above zero in one period, which is at most $D\tau/4$. A triangle that "
        "misses zero costs more than one that touches it. The bound never rises and then falls "
        "with "
        "$k$, so the values of $k$ at which it is below the best cost so far form one window.",
        _joins=_production_joins,
    )


CLAIMS = {
    "losses-model": losses_model,
    "losses-limit": losses_limit,
    "losses-method": losses_method,
    "production-limit": production_limit,
    "production-method": production_method,
}
