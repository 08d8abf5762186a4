"""The exercises of chapter 14."""

from typing import Any

import sympy as sp

from powerinv_sym.algebra.rearranging import solve_for_square
from powerinv_sym.course.exercises.kinds import Formula, Numbers
from powerinv_sym.course.exercises.references import SHOP, shop_values
from powerinv_sym.models.production import formulas as production
from powerinv_sym.symbolic import costs
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbolic.domains import ANYWHERE
from powerinv_sym.symbols import D, P, h, i, k, m, n, tau, w, x

_FASTER = ANYWHERE.where(P * tau > D, P)


def _level(changes: dict[sp.Symbol, Any]) -> sp.Expr:
    """The net stock a week and a half into the exercise's production run, with these changes."""
    values = SHOP.substitutions() | {P: 100, k: 7, m: 4, i: 2, x: sp.S.Half} | changes
    return production.level_during_production().subs(values)


def _sold() -> sp.Expr:
    """The demand from the start of the run to the exercise's time."""
    return _level({P: 0, i: 1, x: 0}) - _level({P: 0})


def _lot_squared() -> sp.Expr:
    """The square of the economic production quantity, with backlog."""
    cheapest = production.triangle_cost().subs(production.PEAK, production.best_peak())
    return D**2 * solve_for_square((costs.ordering(POWER) + cheapest).diff(k), k)


EXERCISES = [
    Numbers(
        id="making-by-hand",
        title="In the middle of a run",
        names=["level"],
        decimals=1,
        words="stock inventory net",
        given=shop_values(P=100, k=7, m=4, t="3/2"),
        reference=lambda: _level({}),
        mistakes={
            "That is the level under steady demand.": lambda: _level({n: 1}),
            "The run starts from the level (m - k)D, not from zero.": lambda: _level({m: 7}),
            "The pattern restarts each week.": lambda: _level({i: 1, x: 1.5}),
            "That is the paper's level, with the whole lot there at once.": lambda: _level(
                {P: sp.Rational(560, 3)}
            ),
            "The exponent is 1/n, not n.": lambda: _level({n: 2}),
            "That adds what has been made. Now subtract what has been sold.": lambda: (
                _level({}) + _sold()
            ),
            "The first week's demand has been sold too.": lambda: _level({}) + SHOP.D,
        },
        hints=[
            "The run starts at $(m - k)D = -120$.",
            "Half a week sells a quarter of its demand.",
        ],
        reasoning="The run starts at $-120$. In a week and a half, 150 are made and $40 + 10$ "
        "are sold. So the level is $-120 + 150 - 50$.",
        worked=-20,
    ),
    Formula(
        id="triangle-height",
        title="The height of the triangle",
        reference=production.triangle_height,
        domain=lambda: _FASTER,
        mistakes={
            "Some of the lot is sold while it is being made.": lambda: k * D,
            "That is what is sold during the run.": lambda: k * D - production.triangle_height(),
            "The run lasts only the share rho of the cycle.": lambda: (
                production.triangle_height() * k / production.production_time()
            ),
        },
        hints=[
            r"The run lasts $\rho k$ periods.",
            "Subtract what is sold in that time from the lot.",
        ],
        reasoning=r"The run makes $kD$ and sells $\rho kD$.",
        worked="kD (1 - rho)",
    ),
    Formula(
        id="production-lot",
        title="The economic production quantity",
        reference=lambda: sp.sqrt(_lot_squared()),
        domain=lambda: _FASTER,
        mistakes={
            "That is the EOQ, for a lot that arrives all at once.": lambda: sp.sqrt(
                sp.limit(_lot_squared(), P, sp.oo)
            ),
            "That is k. The lot is kD.": lambda: sp.sqrt(_lot_squared()) / D,
            "That is the EPQ when no customer may wait.": lambda: sp.sqrt(
                sp.factor(_lot_squared() * w / (h + w))
            ),
        },
        hints=[
            r"Add $A/(k\tau)$ to the cost of the cheapest triangle.",
            r"$a/k + bk$ is least at $k = \sqrt{a/b}$.",
        ],
        reasoning="This is the economic production quantity (EPQ) with backlog. It is chapter 4's "
        r"economic order quantity (EOQ), divided by $\sqrt{1 - \rho}$.",
        worked="sqrt(2AD (h + w)/(tau h w (1 - rho)))",
    ),
]
