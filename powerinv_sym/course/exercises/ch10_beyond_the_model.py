"""The exercises of chapter 10."""

import sympy as sp

from powerinv_sym import Parameters, derive
from powerinv_sym.course.exercises.kinds import Formula, Numbers
from powerinv_sym.course.exercises.references import SHOP, derived, in_shop, shop_values
from powerinv_sym.symbolic import free_level
from powerinv_sym.symbolic.domains import ANYWHERE
from powerinv_sym.symbols import k, m, n, q, x


def _best_level(p: Parameters) -> sp.Expr:
    """The best order level S for a cycle of four periods, when S need not be a multiple of D."""
    values = p.substitutions() | {k: 4}
    periods, part = divmod(free_level.best_stockout().subs(values), 1)
    return free_level.order_level().subs(values | {m: periods, x: part})


def _stockout_time() -> sp.Expr:
    return free_level.best_stockout().subs(SHOP.substitutions() | {k: 4})


def _two_speeds() -> sp.Expr:
    """The equivalent index n of a week that sells the share q in its first half."""
    pattern = sp.Piecewise((2 * q * x, x < sp.S.Half), (q + (1 - q) * (2 * x - 1), True))
    return derive(pattern).equivalent_n


EXERCISES = [
    Formula(
        id="never-stock-cost",
        title="A shop with no stock",
        reference=lambda: derived(12, m=0),
        mistakes={
            "The ordering cost is missing.": lambda: derived(12, m=0, A=0),
            "That is a shop with no backlog, m = k. No stock means m = 0.": lambda: derived(
                12, m=k
            ),
            "That keeps one week of stock. Put m = 0.": lambda: derived(12, m=1),
            "The mean time of a sale is 1/(n + 1), not n/(n + 1).": lambda: derived(
                12, m=0, n=1 / n
            ),
        },
        hints=["Put $m = 0$ into (10) and (11).", "$h$ should not appear."],
        reasoning=r"Stockout period $j$ has the marginal cost $wD(j - \bar{u})$. The mean of $j$ "
        "from 1 to $k$ is $(k + 1)/2$.",
        worked="wD((k + 1)/2 - 1/(n + 1)) + A/(k tau)",
    ),
    Numbers(
        id="free-level-by-hand",
        title="A free level by hand",
        names=["order level|S"],
        decimals=2,
        given=shop_values(k=4),
        reference=lambda: _best_level(SHOP),
        mistakes={
            "That holds for steady demand. A third of the shop's week sells less than a third "
            "of D.": lambda: _best_level(SHOP.replace(n=1)),
            "h and w have changed places.": lambda: _best_level(SHOP.replace(h=2, w=4)),
            "The exponent is 1/n, not n.": lambda: _best_level(SHOP.replace(n=2)),
            "That is the time at which stock runs out. How much is sold by then?": _stockout_time,
            "The pattern restarts in the second week.": lambda: (
                -in_shop(2, m=0, t=_stockout_time())
            ),
            "That is the paper's level, for an integer m. Here S can be any number.": lambda: (
                sp.floor(_stockout_time()) * SHOP.D
            ),
            "That is the stock for the part of the second week. Add the first week's.": lambda: (
                _best_level(SHOP) - SHOP.D
            ),
        },
        hints=["When should stock run out?", "After $4/3$ weeks. How much is sold by then?"],
        reasoning="Stock should last one week and a third. The first week sells 40, and the "
        "third of a week sells $40 (1/3)^2$.",
        worked="40 + 40/9",
    ),
    Formula(
        id="two-speed-week",
        title="A week at two speeds",
        reference=_two_speeds,
        domain=lambda: ANYWHERE.where(q < 1, q),
        mistakes={
            "That is the mean time of a sale. Now turn it into n.": lambda: 1 / (_two_speeds() + 1),
            "That is n + 1. Subtract 1.": lambda: _two_speeds() + 1,
            "That is 1/n. The more is sold early, the larger n is.": lambda: 1 / _two_speeds(),
            "That matches the count at midweek. Match the mean time of a sale.": lambda: sp.solve(
                derived(2, m=1, D=1, tau=1, t="1/2") - (1 - q), n
            )[0],
        },
        hints=[
            "Sales in the first half have the mean time $1/4$, and the others $3/4$.",
            r"Weight those by $q$ and $1 - q$, and use $n = 1/\bar{u} - 1$.",
        ],
        reasoning=r"$\bar{u} = q/4 + 3(1 - q)/4 = (3 - 2q)/4$. At $q = 1/2$ the index is 1, as it "
        "should be.",
        worked="(1 + 2q)/(3 - 2q)",
    ),
]
