"""The exercises of chapter 2."""

from collections.abc import Sequence
from functools import partial

import sympy as sp

from powerinv_sym.algebra.binding import Evaluated
from powerinv_sym.checking.working.scope import letter
from powerinv_sym.checking.working.shapes import CONSTANTS
from powerinv_sym.course.exercises.kinds import Formula, Function, Numbers, ShownWorking
from powerinv_sym.course.exercises.kinds.stages import Stage
from powerinv_sym.course.exercises.references import derived, in_shop, shop_values
from powerinv_sym.symbolic.domains import FIRST_PERIOD, FROM_ONE
from powerinv_sym.symbols import D, i, m, n, t, tau, u


def _level_from_equation_4(t: float, m: int, D: float, tau: float, n: float) -> sp.Expr:
    return derived(4, t=t, i=int(t // tau) + 1, m=m, D=D, tau=tau, n=n)


def _level_after(elapsed: sp.Expr = tau / 2) -> sp.Expr:
    """The net stock (4) when this much time has passed in period i."""
    return sp.powsimp(derived(4).subs(t, (i - 1) * tau + u).subs(u, elapsed).doit())


def level_at(t: float, m: int, D: float, tau: float, n: float) -> float:
    finished, elapsed = divmod(t, tau)
    return (m - finished) * D - D * (elapsed / tau) ** (1 / n)


def simulate(sales: Sequence[float], S: float, Q: float, days: int) -> list[float]:
    stock, levels = S, []
    for day, sold in enumerate(sales, start=1):
        stock -= sold
        levels.append(stock)
        if day % days == 0:
            stock += Q
    return levels


def _levels(sales: Sequence[float], S: float, Q: float, days: int, early: int = 0) -> list[float]:
    """List the net stock after each day's sales, counting each delivery this many days `early`."""
    return [S + (day + early) // days * Q - sum(sales[: day + 1]) for day in range(len(sales))]


def _refilled(sales: Sequence[float], S: float, Q: float, days: int) -> list[float]:
    """List the daily net stock if each delivery wrongly brings it back to S."""
    return [S - sum(sales[day - day % days : day + 1]) for day in range(len(sales))]


_FALLING_RATE = 2 * D / tau * (1 - u / tau)


def _level_under(rate: sp.Expr, until: sp.Expr = t) -> sp.Expr:
    """The level in the first period, if demand has this rate at the time u."""
    return m * D - sp.integrate(rate, (u, 0, until))


def _shows_integration(stage: Stage) -> bool:
    """Whether a line has an antiderivative, still with r, or an integral in a new variable."""
    is_changed = any(not body.has(letter("tau")) for body in stage.bodies(sp.Integral))
    return (
        bool(stage.bodies(Evaluated)) or is_changed or ("r" in stage.names and not stage.calculus)
    )


def _is_general_solution(stage: Stage) -> bool:
    """Whether a line has a constant of integration, or an integral from the boundary."""
    has_constant = "t" in stage.names and bool(stage.names & CONSTANTS)
    return has_constant or bool(stage.bodies(sp.Integral) or stage.bodies(Evaluated))


_ELAPSED = "((t - (i - 1)tau)/tau)"

EXERCISES = [
    ShownWorking(
        id="level-working",
        title="Integrating (1) by hand",
        is_shown_by=_shows_integration,
        to_show="the antiderivative, as in [F]_0^t",
        mistakes={
            "Divide by the new exponent, 1/n. That cancels the n in the denominator.": lambda: (
                "S - r t^(1/n)/(n tau^((1 - n)/n))"
            ),
            "Dividing by the exponent 1/n multiplies by n.": lambda: (
                "S - r t^(1/n)/(n^2 tau^((1 - n)/n))"
            ),
            "Integrating raises the exponent by 1, from (1 - n)/n to 1/n.": lambda: (
                "S - r t^((1 - n)/n)/tau^((1 - n)/n)"
            ),
            "The rate r is D/tau, not D.": lambda: "S - D t^(1/n)/tau^((1 - n)/n)",
        },
        hints=[
            "Only $u^{(1-n)/n}$ depends on $u$. Take the rest outside the integral.",
            r"The exponent plus 1 is $1/n$. At the end, put $r = D/\tau$.",
        ],
        reasoning="An antiderivative of $u^{(1-n)/n}$ is $n u^{1/n}$. It is zero at the lower "
        "limit, and its $n$ cancels the $n$ in the denominator.",
        worked=[
            "S - integrate(r u^((1 - n)/n)/(n tau^((1 - n)/n)), (u, 0, t))",
            "S - r/(n tau^((1 - n)/n)) * [n u^(1/n)]_0^t",
            "S - r t^(1/n)/tau^((1 - n)/n)",
            "S - D (t/tau)^(1/n)",
        ],
    ),
    ShownWorking(
        id="equation-working",
        title="From (1) to (4) by hand",
        takes_boundary_condition=True,
        is_shown_by=_is_general_solution,
        to_show="the general solution, with its constant C",
        mistakes={
            "Dividing by the new exponent, 1/n, cancels the n in the denominator.": lambda: (
                f"I(t) = C - (D/n) {_ELAPSED}^(1/n)"
            ),
            "Integrating by t also gives a factor tau, from the inside of the power.": lambda: (
                f"I(t) = C - r {_ELAPSED}^(1/n)"
            ),
            "The stock falls, so the term keeps its minus.": lambda: (
                f"I(t) = C + D {_ELAPSED}^(1/n)"
            ),
        },
        hints=[
            "Integrate the right side by $t$, and write $I(t) = C - \\ldots$",
            r"Put $t = (i - 1)\tau$. The power is then 0, and the boundary condition gives $C$.",
        ],
        reasoning=r"The power integrates to $n\tau$ times the next power up, and $r\tau = D$. "
        "It is zero as the period opens, so the constant is the opening level.",
        worked=[
            f"dI/dt = -(r/n) {_ELAPSED}^(1/n - 1), I((i - 1)tau) = (m - i + 1)D",
            f"I(t) = C - r tau {_ELAPSED}^(1/n)",
            "C = (m - i + 1)D",
            f"I(t) = (m - i + 1)D - D {_ELAPSED}^(1/n)",
        ],
    ),
    Numbers(
        id="level-by-hand",
        title="A level by hand",
        names=["level"],
        decimals=1,
        words="stock inventory left on hand",
        given=shop_values(n=3, m=3, i=2, t="9/8"),
        reference=lambda: in_shop(4, n=3, m=3, i=2, t=1.125),
        mistakes={
            "The pattern restarts each week: use the time since week 2 began.": lambda: in_shop(
                2, n=3, m=3, t=1.125
            ),
            "That is the level under steady demand.": lambda: in_shop(2, n=1, m=3, t=1.125),
            "That is what week 2 has sold so far. Subtract it from the level at the start of "
            "week 2. (If you meant the level: only one week is finished, not two.)": lambda: (
                in_shop(4, n=3, m=2, i=2, t=1.125)
            ),
            "The exponent is 1/n, not n.": lambda: in_shop(4, n="1/3", m=3, i=2, t=1.125),
            "Week 1 has been sold too, so week 2 starts D lower.": lambda: in_shop(
                2, n=3, m=3, t=0.125
            ),
            "That is the level at the start of week 2. Subtract what it has sold.": lambda: in_shop(
                4, m=3, i=2, t=1
            ),
        },
        hints=[
            "Which week is it, and what was the level when that week began?",
            "An eighth of week 2 has passed, and $8 = 2^3$.",
        ],
        reasoning="Week 2 starts at $120 - 40 = 80$. Its first eighth sells $40 (1/8)^{1/3} = 20$.",
        worked="80 - 20",
    ),
    Formula(
        id="mid-period",
        title="Halfway through a period",
        reference=_level_after,
        domain=lambda: FROM_ONE,
        mistakes={
            "When period i begins, only i - 1 periods have been sold.": lambda: _level_after().subs(
                i, i + 1
            ),
            "The exponent is 1/n, not n.": lambda: _level_after().subs(n, 1 / n),
            "That is the first period. Each later one is D lower.": lambda: _level_after().subs(
                i, 1
            ),
            "The pattern restarts in each period. Use the time since period i began.": lambda: (
                derived(2, t=(i - sp.S.Half) * tau)
            ),
            "The time is divided by tau inside the power, so tau cancels.": lambda: _level_after(
                tau**2 / 2
            ),
            "That is the demand so far. Subtract it from the order level mD.": lambda: (
                m * D - _level_after()
            ),
        },
        hints=[
            r"Halfway through period $i$, the time since it began is $\tau/2$.",
            r"Put that into (4). Every $\tau$ cancels.",
        ],
        reasoning="The period starts at $(m - i + 1)D$, and its first half sells the share "
        "$(1/2)^{1/n}$ of $D$.",
        worked="(m - i + 1) D - D / 2^(1/n)",
    ),
    Function(
        id="level-function",
        title="The level at any time",
        cases=[
            (0.5, 2, 40, 1, 0.5),
            (2.25, 2, 40, 1, 2),
            (2, 3, 10, 1, 3),
        ],
        traps={
            "It is right for tau = 1. A period lasts tau, so count the periods in t/tau.": [
                (9, 1, 70, 7, 0.5),
                (1.3, 4, 12, 0.5, 1.5),
            ],
            "The cycle starts at mD.": [(0, 3, 10, 2, 2)],
            "A cycle may have any number of periods.": [
                (1234.75, 400, 5, 1, 2),
                (7.31, 9, 2.5, 0.02, 0.7),
            ],
        },
        reference=_level_from_equation_4,
        mistakes={
            "The pattern must restart in each period.": lambda t, m, D, tau, n: derived(
                2, t=t, m=m, D=D, tau=tau, n=n
            ),
            "It is right only for tau = 1.": lambda t, m, D, tau, n: level_at(t, m, D, 1, n),
            "The exponent is 1/n, not n.": lambda t, m, D, tau, n: level_at(t, m, D, tau, 1 / n),
            "It is D too low. In period i, only i - 1 periods are finished.": (
                lambda t, m, D, tau, n: level_at(t, m - 1, D, tau, n)
            ),
            "It is D too high. Periods are numbered from 1, not from 0.": (
                lambda t, m, D, tau, n: level_at(t, m + 1, D, tau, n)
            ),
            "The net stock goes below zero: that is the backlog.": (
                lambda t, m, D, tau, n: max(level_at(t, m, D, tau, n), 0)
            ),
        },
        hints=[
            "Equation (4) needs $i$, which you must find from $t$.",
            "`divmod(t, tau)` gives the number of finished periods, and the time since then.",
        ],
        reasoning="Each finished period has sold $D$. The current one has sold a share of $D$.",
        worked=level_at,
    ),
    Formula(
        id="falling-rate",
        title="Another pattern",
        asks_to_work_out=True,
        reference=lambda: _level_under(_FALLING_RATE),
        domain=lambda: FIRST_PERIOD,
        mistakes={
            "That is the demand so far. Subtract it from the order level mD.": lambda: (
                m * D - _level_under(_FALLING_RATE)
            ),
            "That is the change in the level. Add the order level mD.": lambda: (
                _level_under(_FALLING_RATE) - m * D
            ),
            "Demand lowers the stock, so subtract its integral.": lambda: _level_under(
                -_FALLING_RATE
            ),
            "That is for a rate that rises from 0. This one falls to 0.": lambda: _level_under(
                _FALLING_RATE.subs(u, tau - u)
            ),
            "The rate changes with time. Integrate it, and do not multiply it by t.": lambda: (
                _level_under(_FALLING_RATE.subs(u, t))
            ),
            "That is the level when the period ends. Integrate up to t, not tau.": lambda: (
                _level_under(_FALLING_RATE, until=tau)
            ),
            "The rate starts at 2D/tau, so that a whole period sells D.": lambda: _level_under(
                _FALLING_RATE / 2
            ),
        },
        hints=[
            "At the time $u$, the rate of demand is `rate = 2 * D / tau * (1 - u / tau)`.",
            "The demand up to the time $t$ is `sp.integrate(rate, (u, 0, t))`. Subtract it from "
            "the order level.",
        ],
        reasoning=r"The level is $mD$ minus the integral of the rate. At $t = \tau$ it is "
        "$(m - 1)D$, so the period sells $D$, as it does under the power pattern.",
        worked="mD - 2Dt/tau + D (t/tau)^2",
        sympy_lines=[
            "rate = 2 * D / tau * (1 - u / tau)",
            "demand = sp.integrate(rate, (u, 0, t))",
            "answer = m * D - demand",
        ],
    ),
    Function(
        id="simulate-function",
        title="A simulator",
        gives_several=True,
        cases=[([1, 2, 3, 1, 2, 3], 4, 6, 3), ([5, 0, 2, 7, 1], 3, 8, 2)],
        traps={
            "There is a delivery after every cycle, however short.": [([2, 3, 1, 4], 5, 2, 1)],
            "Sales need not be whole numbers.": [([0.5, 1.25, 2, 0.25], 3, 4, 3)],
        },
        reference=_levels,
        mistakes={
            "No delivery ever comes. Add Q after the last day of each cycle.": (
                lambda sales, S, Q, days: _levels(sales, S, 0, days)
            ),
            "The delivery is a day early. It comes after the cycle's last level is noted.": partial(
                _levels, early=1
            ),
            "A delivery comes after the first day. Count the days from 1, not from 0.": (
                lambda sales, S, Q, days: _levels(sales, S, Q, days, early=days - 1)
            ),
            "A delivery adds Q to the stock. That need not bring it back to S.": _refilled,
            "The net stock goes below zero: that is the backlog.": lambda *given: [
                max(level, 0) for level in _levels(*given)
            ],
            "Note the level after the day's sales, not before them.": lambda sales, *policy: [
                level + sold for level, sold in zip(_levels(sales, *policy), sales, strict=True)
            ],
            "That is the last level. Return the list of all of them.": lambda *given: _levels(
                *given
            )[-1],
        },
        hints=[
            "Keep the stock in one variable, and start with an empty list of levels. "
            "`enumerate(sales, start=1)` gives each day's number with its sales.",
            "A cycle ends when the day's number is a multiple of the cycle's length. Python "
            "writes the remainder of a division as in `6 % days`.",
        ],
        reasoning="Each day has three events, in this order: sell, note the level, and take a "
        "delivery if the cycle is over.",
        worked=simulate,
    ),
]
