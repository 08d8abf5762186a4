"""The exercises of chapter 16."""

from functools import cache

import sympy as sp

from powerinv_sym import ContinuousCycle, derive
from powerinv_sym.course.exercises.kinds import Formula, Function, Numbers
from powerinv_sym.course.exercises.references import SHOP, best_policy
from powerinv_sym.symbols import T, h, n, t, v, w

_FIXED_COST = sp.Symbol("alpha", positive=True)
_AFTER_A_WHILE = sp.Max(t - sp.Rational(3, 5), 0)


def _stocked_share(power: int = 2) -> sp.Expr:
    """The best t1/T, when the costs of holding and waiting are this power of their times."""
    model = ContinuousCycle(holding_cost=h * t**power, backlog_cost=w * v**power)
    return derive(model=model).equation("best_t1").rhs / T


@cache
def _best_t1_with_fixed_backorder_cost() -> sp.Expr:
    model = ContinuousCycle(backlog_cost=_FIXED_COST + w * v)
    return derive(model=model).equation("best_t1").rhs


def _time_by_derivation(*values: float) -> float:
    """Evaluate the derived best stockout time at T, h, w and alpha."""
    best_t1 = _best_t1_with_fixed_backorder_cost()
    return float(best_t1.subs(zip((T, h, w, _FIXED_COST), values, strict=True)))


def stockout_time(T: float, h: float, w: float, alpha: float) -> float:
    crossing = (alpha + w * T) / (h + w)
    return min(crossing, T)


def _without_stockouts(name: str = "best_lot") -> sp.Expr:
    """The right side of this equation, for a cycle that allows no shortages."""
    return derive(model=ContinuousCycle(shortages=False)).equation(name).rhs


@cache
def _best(age: sp.Expr = _AFTER_A_WHILE, waste_cost: int = 10, w: int = 20) -> list[float]:
    """The shop's best T, t1 and cost, when goods deteriorate with this `age`."""
    model = ContinuousCycle(decay=3 * age / 10, waste_cost=waste_cost)
    return best_policy(SHOP.replace(w=w), model, "T t1 cost")


EXERCISES = [
    Formula(
        id="squared-costs",
        title="Costs that grow faster",
        left_side=r"t_?1/T",
        reference=_stocked_share,
        mistakes={
            "That is for the costs h t and w v. Here both times are squared.": lambda: (
                _stocked_share(power=1)
            ),
            "That is the other root, which does not lie between 0 and 1.": lambda: (
                1 / (2 - 1 / _stocked_share())
            ),
            "That is the share of the time without stock.": lambda: 1 - _stocked_share(),
            "That is the share of the demand. The share of the time is free of n.": lambda: (
                _stocked_share() ** (1 / n)
            ),
        },
        hints=[
            r"The condition is $ht_1^2 = w(T - t_1)^2$.",
            "Both sides are positive, so take the square root of each before you solve.",
        ],
        reasoning=r"From $\sqrt{h}\,t_1 = \sqrt{w}\,(T - t_1)$ we get "
        r"$(\sqrt{h} + \sqrt{w})\,t_1 = \sqrt{w}\,T$.",
        worked="sqrt(w)/(sqrt(h) + sqrt(w))",
    ),
    Function(
        id="stockout-function",
        title="The best time, with paperwork",
        cases=[(6, 4, 2, 0), (6, 4, 2, 5), (2.5, 1, 3, 0.5), (10, 0.5, 8, 2)],
        traps={"Stock cannot run out after the cycle has ended.": [(1, 4, 2, 5), (3, 1, 1, 40)]},
        reference=_time_by_derivation,
        mistakes={
            "It leaves out alpha, which makes waiting more expensive.": lambda T, h, w, alpha: (
                stockout_time(T, h, w, 0)
            ),
            "If the lines cross after T, the best t1 is T itself.": lambda T, h, w, alpha: (
                (alpha + w * T) / (h + w)
            ),
            "That is the length of the stockout, T - t1.": lambda T, h, w, alpha: (
                T - stockout_time(T, h, w, alpha)
            ),
        },
        hints=[
            r"Solve $ht_1 = \alpha + w(T - t_1)$.",
            "What if that solution is more than $T$? Python has `min`.",
        ],
        reasoning=r"The lines cross at $(\alpha + wT)/(h + w)$. If that is after $T$, every "
        "customer costs less from stock, and the best $t_1$ is $T$.",
        worked=stockout_time,
    ),
    Formula(
        id="eoq-any-pattern",
        title="The EOQ for any pattern",
        reference=_without_stockouts,
        mistakes={
            "That is for steady demand. Keep n as a letter.": lambda: _without_stockouts().subs(
                n, 1
            ),
            "That is the length of the cycle. The lot is r times that.": lambda: _without_stockouts(
                "best_T"
            ),
            "The customer q comes at T q^n. The exponent is n, not 1/n.": lambda: (
                _without_stockouts().subs(n, 1 / n)
            ),
        },
        hints=[
            "Start with `mean = sp.integrate(h * T * q**n, (q, 0, 1))`.",
            "Set the derivative of `A / T + r * mean` to zero, and solve for `T`. The lot is $rT$.",
        ],
        reasoning=r"The mean cost of a sale is $hT/(n + 1)$. The derivative is zero where "
        r"$T^2 = (n + 1)A/(rh)$, and the lot is $rT$.",
        worked="sqrt((n + 1) A r/h)",
    ),
    Numbers(
        id="fresh-at-first",
        title="Goods that keep at first",
        names=["T", "t1|t_1", "cost|C"],
        decimals=2,
        reference=_best,
        mistakes={
            "That is for the shop's own w = 2. Here w = 20.": lambda: _best(w=2),
            "That is for goods that spoil from the start.": lambda: _best(age=t),
            "That leaves out the cost of a spoiled item.": lambda: _best(waste_cost=0),
        },
        hints=[
            'The model is `ContinuousCycle(decay="0.3 max(t - 0.6, 0)", waste_cost=10)`.',
            "Give it to `solve` with `shop.replace(w=20)`, and read the policy's T, t1 and cost.",
        ],
        reasoning="Backorders are expensive, so stock lasts for most of the cycle. It spoils fast "
        "once it is old, so the cycle is short.",
        worked=(2.17, 1.69, 482.44),
    ),
]
