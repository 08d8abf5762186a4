"""The exercises of chapter 12."""

from functools import partial

import sympy as sp

from powerinv_sym import Losses, cost
from powerinv_sym.course.exercises.kinds import Formula, Numbers
from powerinv_sym.course.exercises.references import SHOP, best_policy
from powerinv_sym.models.losses import formulas as losses
from powerinv_sym.symbolic import costs
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import D, M, m, n, tau, theta

_IMPATIENT = SHOP.replace(w=20)


def _steady_m() -> sp.Expr:
    """The factor M, by which deterioration raises a period's stock, under steady demand."""
    return sp.factor(sp.hyperexpand(losses.moment().subs(n, 1)))


def _series_of_steady_m(terms: int) -> sp.Expr:
    return sp.series(_steady_m(), theta, 0, terms).removeO()


def _baked(moment: float = 1.1, growth: float = 0.25) -> list[float]:
    """The order level, and the number of loaves that spoil, with three days of stock."""
    values = {D: 20, M: moment, losses.GROWTH: growth, m: 3}
    return [float(expr.subs(values)) for expr in (losses.order_level(), losses.spoiled())]


def _best(life: int | None) -> list[float]:
    """The best k and its cost, when goods have this shelf life."""
    return best_policy(_IMPATIENT, Losses(shelf_life=life), "k cost")


EXERCISES = [
    Formula(
        id="steady-moment",
        title="M under steady demand",
        asks_to_work_out=True,
        reference=_steady_m,
        mistakes={
            "That is the factor at the mean time, not the mean of the factor.": lambda: sp.exp(
                theta * tau * costs.mean_time(POWER).subs(n, 1)
            ),
            "That is the share that survives. M is what must be stocked.": lambda: _steady_m().subs(
                theta, -theta
            ),
            "The exponent is theta tau x, so divide by theta tau.": lambda: _steady_m() * tau,
            "The integral has a lower limit too.": lambda: _steady_m() + 1 / (theta * tau),
            **{
                f"Those are the first {terms} terms of the series. Integrate exactly.": partial(
                    _series_of_steady_m, terms
                )
                for terms in (2, 3, 4)
            },
        },
        hints=[
            "With $n = 1$, the sales are spread evenly over the period.",
            r"Integrate $e^{\theta\tau x}$ from 0 to 1.",
        ],
        reasoning=r"It is the mean of $e^{\theta\tau x}$, and tends to 1 as $\theta$ tends to 0.",
        worked="(exp(theta tau) - 1)/(theta tau)",
    ),
    Numbers(
        id="baking-by-hand",
        title="Three days' bread",
        names=["order level|S|bake|baked", "number spoiled|spoiled|loaves spoiled|wasted|waste"],
        decimals=1,
        words="them cycle days",
        given={D: 20, M: sp.Rational(11, 10), theta: sp.log(sp.Rational(5, 4)), tau: 1, m: 3},
        reference=_baked,
        mistakes={
            "Bread spoils during the day on which it is sold too: that is M.": lambda: _baked(
                moment=1
            ),
            "The bread for later days must also survive the days before them.": lambda: _baked(
                growth=1e-6
            ),
            "The bread for the first day is not kept overnight.": lambda: _baked(moment=1.1 * 1.25),
            "The three days sell 60 loaves, not 66. All the other loaves spoil.": lambda: [
                _baked()[0],
                _baked()[0] - _baked(growth=1e-6)[0],
            ],
            "The second number is what is sold. Subtract it from what is baked.": lambda: [
                _baked()[0],
                _baked()[0] - _baked()[1],
            ],
        },
        hints=[
            "The last day must start with $MD = 22$ loaves.",
            "Each day before it needs 22, and 1.25 times what the next day starts with.",
        ],
        reasoning="$S = 22(1 + 1.25 + 1.25^2)$, and 60 of those loaves are sold. The rest spoil.",
        worked=("22 (1 + 1.25 + 1.25^2)", "83.875 - 60"),
    ),
    Numbers(
        id="shelf-life-by-hand",
        title="A week to sell it",
        names=["k", "cost|C"],
        decimals=2,
        words="periods",
        reference=lambda: _best(1),
        mistakes={
            "That policy keeps stock for longer than a week.": lambda: _best(None),
            "The shelf life limits m, not k. A stockout week lowers this average cost.": lambda: [
                1,
                cost(_IMPATIENT, 1, 1),
            ],
            "A second stockout week has a marginal cost above the average cost.": lambda: [
                3,
                cost(_IMPATIENT, 3, 1),
            ],
            "That is the cost of a whole cycle. Divide it by k.": lambda: [
                _best(1)[0],
                _best(1)[0] * _best(1)[1],
            ],
            "That ignores the shelf life: it is the cost of (3, 3), but m must be 1.": lambda: [
                3,
                cost(_IMPATIENT, 3, 3),
            ],
        },
        hints=[
            "Stock can be kept for only one week, so $m = 1$.",
            "The marginal costs of the stockout weeks are 266.67, then 1066.67.",
        ],
        reasoning="$C(1, 1) = 706.67$. The first stockout week lowers that average cost, and the "
        "second would raise it.",
        worked=(2, "1460/3"),
    ),
]
