"""The exercises of chapter 18."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import pairwise

import sympy as sp

from powerinv_sym.course.exercises.kinds import Formula, Function, Numbers
from powerinv_sym.models.random_demand import formulas
from powerinv_sym.models.random_demand.distribution import from_probabilities
from powerinv_sym.models.random_demand.formulas import MU, G
from powerinv_sym.models.random_demand.rules import RenewalDensity
from powerinv_sym.models.random_demand.simulation import simulate_rule
from powerinv_sym.symbolic.domains import ANYWHERE
from powerinv_sym.symbols import A, S, q, s, tau

Costs = Mapping[int, float]
Days = Sequence[Sequence[tuple[float, float]]]


class _TinyShopCosts(dict[int, float]):
    """The tiny shop's G at every position. It can be called as G(y), or read as G[y]."""

    def __missing__(self, position: int) -> float:
        return 9 + 4 * (position - 4) if position > 4 else 29 - 8 * (position + 2)

    def __call__(self, position: int) -> float:
        return self[position]

    def __repr__(self) -> str:
        return "G"


class _Visits(list[float]):
    """A list of visits, long enough for any search. Only its start is shown."""

    def __repr__(self) -> str:
        return f"[{', '.join(f'{visits:g}' for visits in self[:4])}, ...]"


_COSTS = _TinyShopCosts({4: 9, 3: 6, 2: 5, 1: 8, 0: 14, -1: 21, -2: 29})
_POSITIONS = 300


def _visits(probabilities: Mapping[int, float]) -> list[float]:
    """The expected visits in a cycle to S, S - 1 and so on, for these probabilities of demand."""
    return _Visits(RenewalDensity(from_probabilities(probabilities)).first(_POSITIONS))


_HALVES = _visits({1: 0.5, 2: 0.5})


def _average(low: int, high: int, costs: Costs, visits: Sequence[float], order: float) -> float:
    """The average cost per period of the (s, S) rule with s = `low` and S = `high`."""
    formula = formulas.rule_cost().subs({s: low, S: high}).doit()
    values = {G(y): costs[y] for y in costs} | {
        MU(j): mu for j, mu in enumerate(visits[: high - low])
    }
    return float(formula.xreplace(values | {A: order, tau: 1}))


def _priced(low: int = 1, visits: Sequence[float] = _HALVES, order: float = 12) -> list[float]:
    """The expected cycle length and the average cost of the rule (`low`, 4)."""
    return [sum(visits[: 4 - low]), _average(low, 4, _COSTS, visits, order)]


def _mean_demand() -> sp.Expr:
    return 1 * q + 2 * (1 - q)


def _best_s(high: int, costs: Costs, visits: Sequence[float], order: float) -> int:
    """Find the best reorder point for the order level `high`, taking the highest in a tie."""
    lows = range(high - 1, min(costs) - 1, -1)
    return min(lows, key=lambda low: round(_average(low, high, costs, visits, order), 9))


def _best_s_with_free_orders(high: int, costs: Costs, visits: Sequence[float], order: float) -> int:
    return _best_s(high, costs, visits, 0)


def best_s(S: int, G: Callable[[int], float], mu: Sequence[float], A: float) -> int:
    s, total, periods = S - 1, A + mu[0] * G(S), mu[0]
    while G(s) < total / periods:
        total += mu[S - s] * G(s)
        periods += mu[S - s]
        s -= 1
    return s


def _replayed(
    days: Days, low: float, high: float, h: float, w: float, order: float, first_orders: float = 1
) -> float:
    """The mean daily cost of following the (s, S) rule (`low`, `high`) through these sales."""
    paid = first_orders * order
    totals = [sum(units for _, units in sales) for sales in days]
    for day, sales in zip(simulate_rule(low, high, 0, totals), days, strict=True):
        paid += order * day.has_order
        for start, end in pairwise([0, *(time for time, _ in sales), 1]):
            level = day.opening - sum(units for time, units in sales if time <= start)
            paid += (end - start) * max(h * level, -w * level)
    return paid / len(days)


def _replayed_with_sales_at_opening(days: Days, *rule_and_costs: float) -> float:
    early = [[(0, units) for _, units in sales] for sales in days]
    return _replayed(early, *rule_and_costs)


def _replayed_total_cost(days: Days, *rule_and_costs: float) -> float:
    return len(days) * _replayed(days, *rule_and_costs)


def replay_rule(days: Days, s: float, S: float, h: float, w: float, A: float) -> float:
    net, paid = s, 0.0
    for sales in days:
        if net <= s:
            net, paid = S, paid + A
        now = 0.0
        for time, units in [*sales, (1, 0)]:
            rate = h * net if net > 0 else -w * net
            paid += rate * (time - now)
            net, now = net - units, time
    return paid / len(days)


_DAYS = [[(0.25, 2), (0.5, 1)], [(0.5, 3)], [(0.1, 1), (0.6, 4)], [(0.75, 2)]]

EXERCISES = [
    Formula(
        id="far-visits",
        title="Far below S",
        reference=lambda: 1 / _mean_demand(),
        domain=lambda: ANYWHERE.where(q < 1, q),
        mistakes={
            "That is the mean demand. Larger demands visit fewer positions.": _mean_demand,
            "A demand of 1 has the probability q, and one of 2 has 1 - q.": lambda: (
                1 / _mean_demand().subs(q, 1 - q)
            ),
            "That is the limit for q = 1/2. Give it for every q.": lambda: (
                1 / _mean_demand().subs(q, sp.S.Half)
            ),
            "That is the visits to S - 2. Go on to the limit.": lambda: q**2 + 1 - q,
        },
        hints=[
            "In 1,000 periods, how far does the position fall? How many positions does it visit?",
            "Check your formula against $q = 1$ and against the last row of the table.",
        ],
        reasoning="Each period visits one position, and the position falls by $2 - q$ on average. "
        "So one position in every $2 - q$ is visited. In general the limit is $1/D$, and so a long "
        "cycle lasts about $(S - s)/D$ periods, as in the paper.",
        worked="1/(2 - q)",
    ),
    Numbers(
        id="rule-by-hand",
        title="A rule by hand",
        names=["length|periods|T", "cost|C"],
        decimals=2,
        words="expected cycle",
        reference=_priced,
        mistakes={
            "No period of the cycle opens at s: the shop orders first.": partial(_priced, low=0),
            "A demand of 2 jumps over a position, so not every cycle visits each.": partial(
                _priced, visits=[1, 1, 1]
            ),
            "Weigh the cost of each position by its visits.": lambda: [
                _priced()[0],
                _priced(visits=[1, 1, 1])[1] * 3 / _priced()[0],
            ],
            "Each cycle pays for one order too.": partial(_priced, order=0),
            "That is the cost of a cycle. Divide it by the length.": lambda: [
                _priced()[0],
                _priced()[0] * _priced()[1],
            ],
        },
        hints=[
            "The cycle's positions are 4, 3 and 2.",
            "With $q = 1/2$, their expected visits are 1, $1/2$ and $3/4$.",
        ],
        reasoning=r"The length is $1 + 0.5 + 0.75 = 2.25$. A cycle costs $12 + 9 + 0.5 \cdot 6 + "
        r"0.75 \cdot 5 = 27.75$, which is 12.33 for each period.",
        worked=(2.25, 12.33),
    ),
    Function(
        id="best-reorder-point",
        title="The best reorder point",
        cases=[
            (4, _COSTS, _HALVES, 12),
            (3, _COSTS, _visits({1: 1}), 40),
            (4, _COSTS, _visits({0: 0.5, 1: 0.5}), 28),
        ],
        traps={
            "If orders are free, the cycle may have only the position S.": [
                (2, _COSTS, _visits({1: 1}), 0)
            ],
            "Weigh each position by its visits.": [
                (4, _COSTS, _Visits([4] + [3] * _POSITIONS), 35)
            ],
        },
        reference=_best_s,
        mistakes={
            "That is the lowest position in the cycle. s is the first one left out.": (
                lambda *case: _best_s(*case) + 1
            ),
            "The average includes the cost of the order.": _best_s_with_free_orders,
            "You have gone one step too far: stop as soon as G(s) reaches the average.": (
                lambda *case: _best_s(*case) - 1
            ),
        },
        hints=[
            "Start with $s = S - 1$. That cycle costs `A + mu[0] * G(S)`, and lasts `mu[0]`.",
            "While $G(s)$ is below the average, add that position to both sums and lower $s$.",
        ],
        reasoning="To the left of its minimum $G$ rises as $s$ falls. So once a position is too "
        "expensive to join the cycle, all the lower ones are too.",
        worked=best_s,
    ),
    Function(
        id="replay-rule",
        title="Replay a rule",
        cases=[(_DAYS, 0, 7, 1, 4, 10), (_DAYS, -3, 4, 0.5, 2, 20), (_DAYS[:2], 0, 9, 1, 4, 7)],
        traps={
            "The shop orders at s too, and not only below it.": [(_DAYS, 3, 6, 1, 4, 10)],
            "A day may have no sale, and two sales may share a time.": [
                ([[], [(0.5, 1), (0.5, 2.5)], [(1, 1)], []], 0, 3, 1, 4, 10)
            ],
        },
        reference=_replayed,
        mistakes={
            "The first day opens with an order, which costs A too.": partial(
                _replayed, first_orders=0
            ),
            "An item costs h until the moment of its sale. Use the times.": (
                _replayed_with_sales_at_opening
            ),
            "That is the total cost. Divide it by the number of days.": _replayed_total_cost,
        },
        hints=[
            "Between two sales the net stock stands still, so its area is a rectangle.",
            "Do not forget the time from a day's last sale to its end, which is at 1.",
        ],
        reasoning="No formula of the model is in it: no pattern, no distribution and no "
        "independence. So it shows what a rule costs even where the assumptions fail.",
        worked=replay_rule,
    ),
]
