"""The exercises of chapter 1."""

import math
from fractions import Fraction
from functools import cache
from typing import Any

import sympy as sp

from powerinv_sym import derive
from powerinv_sym.course.exercises.kinds import Formula, Function, Numbers
from powerinv_sym.course.exercises.references import SHOP, derived, in_shop, shop_values
from powerinv_sym.symbolic.demand import POWER, sold
from powerinv_sym.symbols import D, n, q, tau, u, x


def _unsold_at(fraction: Any, **values: Any) -> sp.Expr:
    """The shop's demand that is still to come, after this fraction of the week."""
    return in_shop(2, m=1, t=fraction, **values)


def _index_from_share(x: float, share: float) -> sp.Expr:
    """Solve equation (2) for the pattern index n, given the share sold by the time x."""
    demand = D - derived(2, m=1, t=x, tau=1)
    (root,) = sp.solve(sp.expand_log(sp.log(demand / D)) - math.log(share), n)
    return root


def _time_to_sell(share: sp.Expr) -> sp.Expr:
    """The time by which this share of a period's demand is sold."""
    (fraction,) = sp.solve(D - derived(2, m=1, t=x * tau) - q * D, x)
    return fraction.subs(q, share) * tau


def index(x: float, share: float) -> float:
    return sp.log(x) / sp.log(share)


_QUARTER = Fraction(1, 4)


@cache
def _moment(power: int) -> sp.Expr:
    """The mean of x to this power, where x is a sale's time as a fraction of its period."""
    density = sp.diff(sold(POWER).subs(u, x * tau) / D, x)
    return sp.simplify(sp.integrate(sp.powsimp(x**power * density), (x, 0, 1)))


def _sale_time_variance() -> sp.Expr:
    return sp.factor(_moment(2) - _moment(1) ** 2)


EXERCISES = [
    Numbers(
        id="last-quarter",
        title="The end of the week",
        names=["number of bicycles"],
        decimals=1,
        words="sold sells last quarter",
        given=shop_values(),
        reference=lambda: _unsold_at(3 * _QUARTER),
        mistakes={
            "That is what steady demand would sell.": lambda: _unsold_at(3 * _QUARTER, n=1),
            "That is the demand of the first three quarters. Subtract it from the whole.": lambda: (
                SHOP.D - _unsold_at(3 * _QUARTER)
            ),
            "The exponent is 1/n, not n.": lambda: _unsold_at(3 * _QUARTER, n=2),
            "That is the first quarter. The last one starts at t = 3/4.": lambda: (
                SHOP.D - _unsold_at(_QUARTER)
            ),
            "That is the share of the week's demand. Multiply by D.": lambda: _unsold_at(
                3 * _QUARTER, D=1
            ),
            "That keeps the rate of t = 3/4 fixed. But the rate continues to rise.": lambda: (
                -in_shop(1, i=1, t=3 * _QUARTER) / 4
            ),
        },
        hints=[
            "$f$ counts everything sold since the week began.",
            "Demand between two times is the difference of $f$ at those times.",
        ],
        reasoning="With $n = 1/2$ the exponent $1/n$ is 2. Three quarters of the week sell "
        "$40 (3/4)^2$ bicycles, and the last quarter sells the rest.",
        worked="40 - 40 (3/4)^2",
    ),
    Formula(
        id="half-time",
        title="When half is sold",
        reference=lambda: _time_to_sell(sp.S.Half),
        mistakes={
            "To undo the power 1/n, raise both sides to the power n.": lambda: _time_to_sell(
                sp.S.Half
            ).subs(n, 1 / n),
            "That is t/tau, the fraction of the period. Multiply by tau.": lambda: (
                _time_to_sell(sp.S.Half) / tau
            ),
            "That is later than the period's end. The share is 1/2, not 2.": lambda: _time_to_sell(
                sp.S(2)
            ),
            "D cancels: half of the demand is the share 1/2.": lambda: _time_to_sell(D / 2),
            "The power belongs to the 1/2 alone, and not to tau.": lambda: (
                _time_to_sell(tau / 2) / tau
            ),
            "That is the mean time of a sale. Half are sold at the median.": lambda: (
                derive().mean_time * tau
            ),
        },
        hints=["Set $f(t) = D/2$ and cancel $D$.", r"You should reach $(t/\tau)^{1/n} = 1/2$."],
        reasoning=r"From $(t/\tau)^{1/n} = 1/2$, raising both sides to the power $n$ gives "
        r"$t/\tau = 2^{-n}$. The larger $n$ is, the sooner half is sold.",
        worked="tau / 2^n",
    ),
    Formula(
        id="sale-variance",
        title="The spread of the sales",
        left_side=r"sigma(\^|\*\*)2",
        asks_to_work_out=True,
        reference=_sale_time_variance,
        mistakes={
            "That is the mean of x squared. Subtract the square of the mean.": lambda: _moment(2),
            "That is the mean of x. The variance also needs the mean of x squared.": lambda: (
                _moment(1)
            ),
            "Square the mean before you subtract it.": lambda: _moment(2) - _moment(1),
            "The exponent is 1/n, not n.": lambda: _sale_time_variance().subs(n, 1 / n),
            "That is the variance of t. Use x = t/tau, which runs from 0 to 1.": lambda: (
                _sale_time_variance() * tau**2
            ),
            "That is the standard deviation. The variance is its square.": lambda: sp.sqrt(
                _sale_time_variance()
            ),
        },
        hints=[
            "The share sold by the time $x$ is $x^{1/n}$. Its derivative is the density of the "
            "sales: `density = sp.diff(x ** (1 / n), x)`.",
            "The mean of $x$ is `sp.integrate(x * density, (x, 0, 1))`. The variance is the mean "
            "of $x^2$ minus the square of the mean of $x$.",
        ],
        reasoning="The mean of $x$ is $1/(n + 1)$, and the mean of $x^2$ is $1/(2n + 1)$. At "
        "$n = 1$ the variance is $1/12$, as for any uniform distribution from 0 to 1.",
        worked="n^2/((n + 1)^2 (2n + 1))",
        sympy_lines=[
            "density = sp.diff(x ** (1 / n), x)",
            "mean = sp.integrate(x * density, (x, 0, 1))",
            "mean_square = sp.integrate(x**2 * density, (x, 0, 1))",
            "answer = sp.factor(mean_square - mean**2)",
        ],
    ),
    Function(
        id="fit-index",
        title="The index from one count",
        cases=[(0.5, 0.25), (0.25, 0.5), (0.2, 0.2), (0.1, 0.6), (0.9, 0.3)],
        traps={
            "n may be any positive number. Do not round it, or try values from a list.": [
                (0.37, 0.9991),
                (0.999, 0.002),
            ]
        },
        reference=_index_from_share,
        mistakes={
            "That is the exponent 1/n. Take its reciprocal.": lambda x, share: index(share, x),
            "The share is a power of x, not a multiple of it. Take logarithms.": lambda x, share: (
                share / x
            ),
            "Divide the logarithms, not the numbers themselves.": lambda x, share: x / share,
            "That is the logarithm of a quotient. Divide the logarithms.": lambda x, share: (
                math.log(x / share)
            ),
            "That uses the share left. The pattern gives the share sold.": lambda x, share: index(
                x, 1 - share
            ),
        },
        hints=[
            r"The pattern says that $\text{share} = x^{1/n}$.",
            "Take logarithms of both sides. The natural logarithm is `sp.log(x)`.",
        ],
        reasoning=r"Logarithms turn $\text{share} = x^{1/n}$ into "
        r"$\ln \text{share} = (\ln x)/n$.",
        worked=index,
    ),
]
