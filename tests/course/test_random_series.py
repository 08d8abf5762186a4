"""What the figures of chapters 17 and 18 plot, against quadrature and a Markov chain."""

import numpy as np
import random_oracles
from pytest import approx
from scipy.stats import poisson

from powerinv_sym.course import example
from powerinv_sym.course.figures.canvas import Canvas
from powerinv_sym.course.figures.catalogue import FIGURES

SHOP = example(1).replace(w=20)
POISSON = {total: poisson.pmf(total, 40) for total in range(5, 90)}


def series(name, **controls):
    canvas = Canvas(FIGURES[name])
    canvas.draw(**FIGURES[name].start() | controls)
    return [[np.array(line.get_data(), dtype=float) for line in axes.lines] for axes in canvas.axes]


def test_the_newsvendors_line_is_at_the_critical_ratio():
    (((line, _),),) = series("newsvendor", w=10)
    assert line[0] == poisson.ppf(10 / 14, 40) + 0.5


def test_the_cost_and_the_share_of_the_time_with_stock():
    ((_, costs), best), ((_, in_stock), (_, lasts), (_, ratio), _) = series("time-in-stock", n=3)
    for level in (10, 39):
        wanted, _ = random_oracles.markov_chain(
            SHOP.replace(n=3, A=0), POISSON, 0, level - 1, level
        )
        assert costs[level] == approx(wanted)
        assert in_stock[level] == approx(
            sum(c * min(level / x, 1) ** 3 for x, c in POISSON.items())
        )
        assert lasts[level] == approx(poisson.cdf(level, 40))
    assert (best[0, 0], ratio[0]) == (costs.argmin(), approx(5 / 6))


def opening_and_closing(levels):
    return levels.reshape(-1, 25)[:, [0, -1]].T


def test_a_base_stock_opens_each_week_a_lead_times_sales_below_its_position():
    (_, (_, net), (_, position)), ((_, averages), (_, formula)) = series("base-stock", lead_time=2)
    opening, closing = opening_and_closing(net)
    totals = opening - closing
    assert set(opening_and_closing(position)[0]) == {109}
    assert opening[2:] == approx(109 - totals[:-2] - totals[1:-1])
    assert averages[-1] == approx(formula[0], rel=0.01)


def test_the_rule_orders_at_s_and_the_order_comes_a_week_later():
    ((_, (_, net), (_, position), (_, low), (_, high)),) = series("reorder")
    (opening, closing), (raised, fallen) = opening_and_closing(net), opening_and_closing(position)
    assert raised[1:] == approx(np.where(fallen[:-1] <= low[0], high[0], fallen[:-1]))
    orders = raised[1:] - fallen[:-1]
    assert np.count_nonzero(orders) > 3
    assert opening[2:] - closing[1:-1] == approx(orders[:-1])


def test_the_average_of_a_rule_among_its_positions():
    s, S = 16, 44
    ((positions, costs), (_, average), _), ((levels, averages), _) = series("positions", s=s, S=S)
    wanted, _ = random_oracles.markov_chain(SHOP, POISSON, 0, s, S)
    assert (average[0], *averages[levels == S]) == approx((wanted, wanted))
    at_s, _ = random_oracles.markov_chain(SHOP.replace(A=0), POISSON, 0, s - 1, s)
    assert costs[positions == s] == approx([at_s])
