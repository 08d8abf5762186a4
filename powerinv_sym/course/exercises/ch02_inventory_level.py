"""The exercises of chapter 2."""

import sympy as sp

from powerinv_sym.course.exercises.kinds import Formula, Function, Numbers
from powerinv_sym.course.exercises.references import derived, in_shop
from powerinv_sym.symbolic.domains import FROM_ONE
from powerinv_sym.symbols import i, t, tau, u


def _level_by_derivation(t: float, m: int, D: float, tau: float, n: float) -> sp.Expr:
    return derived(4, t=t, i=int(t // tau) + 1, m=m, D=D, tau=tau, n=n)


def level_at(t: float, m: int, D: float, tau: float, n: float) -> float:
    finished, elapsed = divmod(t, tau)
    return (m - finished) * D - D * (elapsed / tau) ** (1 / n)


EXERCISES = [
    Numbers(
        id="level-by-hand",
        title="A level by hand",
        names=["level"],
        decimals=1,
        reference=lambda: in_shop(4, n=3, m=3, i=2, t=1.125),
        slips={
            "The pattern restarts each week: use the time since week 2 began.": lambda: in_shop(
                2, n=3, m=3, t=1.125
            ),
            "That is the level under steady demand.": lambda: in_shop(2, n=1, m=3, t=1.125),
            "Only one whole week has passed, not two.": lambda: in_shop(4, n=3, m=2, i=2, t=1.125),
        },
        hints=[
            "Which week is it, and what was the level when that week began?",
            "An eighth of week 2 has passed, and $8 = 2^3$.",
        ],
        reasoning="Week 2 opens at $120 - 40 = 80$. Its first eighth sells $40 (1/8)^{1/3} = 20$.",
        worked="80 - 20",
    ),
    Formula(
        id="mid-period",
        title="Halfway through a period",
        reference=lambda: sp.powsimp(derived(4).subs(t, (i - 1) * tau + u).subs(u, tau / 2).doit()),
        domain=FROM_ONE,
        slips={
            "(m - i) D - D / 2^(1/n)": "When period i begins, only i - 1 periods have been sold.",
            "(m - i + 1) D - D / 2^n": "The exponent is 1/n, not n.",
        },
        hints=[
            r"Halfway through period $i$, the time since it began is $\tau/2$.",
            r"Put that into (4). Every $\tau$ cancels.",
        ],
        reasoning="The period opens at $(m - i + 1)D$, and its first half sells the share "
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
            (9, 1, 70, 7, 0.5),
            (1.3, 4, 12, 0.5, 1.5),
        ],
        reference=_level_by_derivation,
        slips={
            "The pattern must restart in each period.": lambda t, m, D, tau, n: derived(
                2, t=t, m=m, D=D, tau=tau, n=n
            ),
            "It is right only for tau = 1.": lambda t, m, D, tau, n: level_at(t, m, D, 1, n),
        },
        hints=[
            "Equation (4) needs $i$, which you must find from $t$.",
            "`divmod(t, tau)` gives the number of finished periods, and the time left over.",
        ],
        reasoning="Each finished period has taken $D$. The current one has taken its share of $D$.",
        worked=level_at,
    ),
]
