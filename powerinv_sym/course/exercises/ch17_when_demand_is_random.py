"""The exercises of chapter 17."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from math import sqrt
from statistics import NormalDist, fmean

import sympy as sp

from powerinv_sym import Parameters, RandomDemand, cost, solve
from powerinv_sym.course.exercises.kinds import Formula, Function, Numbers
from powerinv_sym.course.exercises.kinds.answers import EXERCISE_NAMES
from powerinv_sym.models.random_demand import formulas
from powerinv_sym.models.random_demand.simulation import simulate_rule
from powerinv_sym.numeric.in_floats import compile_in_floats
from powerinv_sym.symbolic.domains import ANYWHERE
from powerinv_sym.symbols import D, X, h, n, w, z

_NEWS = {10: 0.1, 20: 0.3, 30: 0.3, 40: 0.2, 50: 0.1}
_STAND = Parameters(D=29, tau=1, n=1, h=1, w=3, A=0)
_STALL = RandomDemand(_NEWS, end_of_period=True)
_NORMAL = NormalDist()


def _newsvendor(p: Parameters = _STAND, level: int | None = None) -> list[float]:
    """The newsvendor's opening stock and its expected cost. The default level is the best."""
    if level is None:
        level = solve(p, model=_STALL).S
    return [level, cost(p, model=_STALL, s=level - 1, S=level)]


def _exponential_level(probability: sp.Expr | None = None) -> sp.Expr:
    """The stock that lasts with this probability (or the best one) under exponential demand."""
    lasts = sp.integrate(sp.exp(-X / D) / D, (X, 0, z))
    (level,) = sp.solve(lasts - (probability or formulas.best_time_in_stock()), z)
    return D * sp.logcombine(sp.expand(sp.expand_log(level) / D))


def _mean_backlog() -> sp.Expr:
    return formulas.mean_backlog().runs_out


def _roses(factor: float) -> list[float]:
    """This safety factor, and the florist's stock for it."""
    return [factor, 60 + factor * 12]


def _base_stock(periods: int = 4, spread: float = sqrt(4), ratio: float = 0.9) -> list[float]:
    """The safety stock and the base stock, for demand over this many periods."""
    safety = _NORMAL.inv_cdf(ratio) * 15 * spread
    return [safety, 100 * periods + safety]


def _simulated(S: int, L: int, demands: Sequence[int], p: Parameters) -> float:
    """The mean cost per period of the base stock S with lead time L, for these demands."""
    paid = compile_in_floats(formulas.period_cost().piecewise(), (z, X, n, h, w))
    weeks = simulate_rule(S - 1, S, L, demands)
    return fmean(paid(week.opening, week.demand, *map(float, (p.n, p.h, p.w))) for week in weeks)


def _simulated_at_period_ends(S: int, L: int, demands: Sequence[int], p: Parameters) -> float:
    closing = [week.opening - week.demand for week in simulate_rule(S - 1, S, L, demands)]
    return fmean(max(p.h * level, -p.w * level) for level in closing)


def simulate(S: int, L: int, demands: Sequence[int], p: Parameters) -> float:
    net, on_order, paid = S, [0] * L, 0.0
    n = float(p.n)
    for demand in demands:
        on_order.append(S - net - sum(on_order))
        net += on_order.pop(0)
        level = net - demand * n / (n + 1)
        if net <= 0:
            stock = 0.0
        elif net < demand:
            stock = net * (net / demand) ** n / (n + 1)
        else:
            stock = level
        paid += p.h * stock + p.w * (stock - level)
        net -= demand
    return paid / len(demands)


_SMALL = Parameters(D=4, tau=1, n=2, h=1, w=5, A=0)

EXERCISES = [
    Numbers(
        id="newsvendor-by-hand",
        title="A newsvendor by hand",
        names=["z|level|S|stock", "cost|G|C"],
        decimals=1,
        words="papers expected best",
        reference=_newsvendor,
        mistakes={
            "That is the level nearest the mean. Use the critical ratio, w/(h + w).": partial(
                _newsvendor, level=30
            ),
            "h and w have changed places in the critical ratio.": partial(_newsvendor, level=20),
            "That level never runs out, but the critical ratio w/(h + w) asks for less.": partial(
                _newsvendor, level=50
            ),
            "That is the critical ratio. Give the first level whose probabilities reach it.": (
                lambda: [0.75, _newsvendor()[1]]
            ),
            "That cost leaves out the customers who find no paper.": lambda: [
                _newsvendor()[0],
                solve(_STAND, model=_STALL).holding,
            ],
        },
        hints=[
            "The critical ratio is $w/(h + w) = 3/4$. Add up the probabilities until you reach it.",
            "With 40 papers, 30, 20 or 10 may be left over, or 10 may be missing.",
        ],
        reasoning="30 papers last with the probability 0.7, which is below $3/4$, and 40 with "
        r"0.9. The expected cost is $1 \cdot (3 + 6 + 3) + 3 \cdot 1 = 15$.",
        worked=(40, 15),
    ),
    Formula(
        id="exponential-level",
        title="Exponential demand",
        reference=_exponential_level,
        mistakes={
            "h and w have changed places.": lambda: _exponential_level(h / (h + w)),
            "That is the critical ratio. Find the level that lasts with that probability.": (
                formulas.best_time_in_stock
            ),
            "That is the median, which is best only if h = w.": lambda: _exponential_level(
                sp.S.Half
            ),
        },
        hints=[
            "The stock lasts with the probability `sp.integrate(sp.exp(-X / D) / D, (X, 0, z))`.",
            "Set it equal to the critical ratio, and solve for $z$.",
        ],
        reasoning=r"The condition is $1 - e^{-z/D} = w/(h + w)$. The level grows only with the "
        "logarithm of $w$, because large demands quickly become rare.",
        worked="D ln((h + w)/h)",
        sympy_lines=[
            "lasts = sp.integrate(sp.exp(-X / D) / D, (X, 0, z))",
            "answer = sp.solve(lasts - w / (h + w), z)[0]",
        ],
    ),
    Numbers(
        id="safety-factor",
        title="The safety factor",
        names=["factor|z|safety", "stock|Q|S|level"],
        decimals=2,
        tolerance=0.06,  # A printed table gives 0.84, and the stock may have one decimal.
        words="roses best",
        reference=lambda: _roses(_NORMAL.inv_cdf(8 / 10)),
        mistakes={
            "The overage and the underage cost have changed places.": lambda: _roses(
                _NORMAL.inv_cdf(2 / 10)
            ),
            "A rose too few loses the margin p - c, and not the whole price.": lambda: _roses(
                _NORMAL.inv_cdf(10 / 12)
            ),
            "That is the critical ratio. Find the value at which Phi reaches it.": lambda: _roses(
                8 / 10
            ),
        },
        hints=[
            "A rose too many costs 2, and a rose too few loses the margin of 8.",
            "The critical ratio is 0.8. Look for it in a normal table, or use the method inv_cdf.",
        ],
        reasoning=r"The critical ratio is $8/(2 + 8) = 0.8$, and $\Phi(0.84) = 0.8$. So the best "
        r"stock is $60 + 0.84 \cdot 12 = 70.1$.",
        worked=(0.84, 70.1),
    ),
    Numbers(
        id="safety-stock",
        title="Safety stock by hand",
        names=["safety stock|safety|ss", "base stock|S|base|level"],
        decimals=1,
        tolerance=0.1,  # A printed table gives 1.28.
        words="stock",
        reference=_base_stock,
        mistakes={
            "h and w have changed places in the critical ratio.": lambda: _base_stock(ratio=0.1),
            "An order must cover L + 1 periods: the lead time, and the period of its delivery.": (
                lambda: _base_stock(3, sqrt(3))
            ),
            "The base stock covers the mean demand of L + 1 periods, and not of L.": (
                lambda: _base_stock(periods=3)
            ),
            "The base stock covers the mean demand of the lead time too.": (
                lambda: _base_stock(periods=1)
            ),
            "Variances add, and standard deviations do not.": lambda: _base_stock(spread=4),
            "That is the spread of one period. The order covers several.": lambda: _base_stock(
                spread=1
            ),
        },
        hints=[
            "The critical ratio is 0.9. Find its safety factor.",
            r"The demand of $L + 1 = 4$ weeks has the mean 400, and the variance $4 \cdot 15^2$.",
        ],
        reasoning=r"The ratio $9/10$ has the safety factor 1.28. Four weeks have the standard "
        r"deviation $15\sqrt{4} = 30$. The safety stock is "
        r"$1.28 \cdot 30 = 38.4$, on top of the mean of 400.",
        worked=(38.4, 438.4),
    ),
    Formula(
        id="random-backlog",
        title="The mean backlog",
        names=replace(EXERCISE_NAMES, symbols=(*EXERCISE_NAMES.symbols, X, z)),
        domain=lambda: ANYWHERE.where(z > 0, z).where(z < X, X),
        reference=_mean_backlog,
        mistakes={
            "That is the backlog as the period ends. Average it over the period.": lambda: X - z,
            "That is minus the mean net stock. Add the mean stock.": lambda: -formulas.mean_level(),
            "That is the mean stock. Take the mean net stock from it.": lambda: (
                formulas.mean_stock().runs_out
            ),
            "A backlog is counted as a positive number.": lambda: -_mean_backlog(),
            "That is for steady demand, n = 1.": lambda: _mean_backlog().subs(n, 1),
        },
        hints=[
            "At every moment, net stock is stock minus backlog. So it is for their means.",
            "The mean net stock is the area under the level over the whole period.",
        ],
        reasoning=r"The mean net stock is $z - Xn/(n + 1)$ in every case. The backlog is the mean "
        "stock minus that, so it needs no new integral.",
        worked="z (z/X)^n/(n + 1) - z + X n/(n + 1)",
    ),
    Function(
        id="base-stock-simulator",
        title="A simulator",
        cases=[
            (4, 0, [3, 6, 4], _SMALL),
            (9, 1, [3, 6, 5, 1], _SMALL),
            (13, 2, [5, 2, 7, 4, 3, 6], _SMALL.replace(n=0.5, h=2)),
        ],
        traps={
            "A period may open with a backlog, and a demand may be 0.": [
                (5, 2, [4, 6, 0, 3, 0, 0, 2], _SMALL),
                (0, 0, [0, 2], _SMALL),
            ]
        },
        reference=_simulated,
        mistakes={
            "Each order arrives L periods after it is placed, and not at once.": (
                lambda S, L, demands, p: _simulated(S, 0, demands, p)
            ),
            "Your orders arrive one period late. With L = 0 an order arrives at once.": (
                lambda S, L, demands, p: _simulated(S, L + 1, demands, p)
            ),
            "Pay for the mean stock and backlog of a period, and not for those at its end.": (
                _simulated_at_period_ends
            ),
            "That is the total cost. Divide it by the number of periods.": (
                lambda S, L, demands, p: len(demands) * _simulated(S, L, demands, p)
            ),
        },
        hints=[
            "Keep the net stock, and a list of the orders on their way. It starts as `[0] * L`.",
            "In each period, append the new order to that list, and then take the first one off "
            "it. Pay for the period, and subtract its demand.",
        ],
        reasoning="The order is $S$ minus the position, which makes it equal to the last period's "
        "demand. The simulator never uses the distribution of a lead time's demand, so it is a "
        "real test of the formula.",
        worked=simulate,
    ),
]
