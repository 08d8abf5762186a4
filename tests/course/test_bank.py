"""Each answer of the course's bank, against the solvers or scipy, over many draws."""

from itertools import islice
from math import sqrt
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq, minimize, minimize_scalar
from scipy.stats import norm, uniform

from powerinv_sym import Parameters, RandomDemand, continuous_optimum, cost, derive, symbols
from powerinv_sym.course.problems.bank import read_bank, read_template
from powerinv_sym.course.problems.parts import mark_problem
from powerinv_sym.numeric.continuous import condition_sides

TABLES = {table["id"]: table for table in read_bank(None)}


def least(function, low=1e-3, high=1e5):
    found = minimize_scalar(function, bounds=(low, high), options={"xatol": 1e-9})
    return found.x, found.fun


def eoq(A, r, h):
    return least(lambda Q: A * r / Q + h * Q / 2)


def shop_of(x):
    return Parameters(
        D=x.D, tau=1, n=x.n, h=getattr(x, "h", 1), w=getattr(x, "w", 1), A=getattr(x, "A", 1)
    )


def equation(number, x, **values):
    given = {getattr(symbols, name): value for name, value in values.items()}
    return float(derive().equation(number).rhs.subs(shop_of(x).substitutions() | given))


def excess(level, demand):
    """The expected demand above a level."""
    return quad(demand.sf, level, demand.ppf(1 - 1e-13))[0]


def newsvendor(x, demand):
    def profit(Q):
        sold = demand.mean() - excess(Q, demand)
        return x.p * sold + x.v * (Q - sold) - x.c * Q

    # One more item is sold with the probability that demand exceeds Q.
    Q = brentq(lambda Q: (x.p - x.v) * demand.sf(Q) - (x.c - x.v), 0, 1e4)
    assert profit(Q) > max(profit(Q - 0.5), profit(Q + 0.5))
    return Q, profit(Q)


def printer_paper(x):
    Q, total = eoq(x.A, x.D, h := x.c * x.i / 100)
    return h, Q, x.D / Q, total


def full_pallets(x):
    now, (Q, total) = x.A * x.D / x.lot + x.h * x.lot / 2, eoq(x.A, x.D, x.h)
    return now, Q, total, (now - total) / total


def brake_pads(x):
    Q, _ = eoq(x.A, x.r, x.h / 52)
    assert x.r * x.L / 7 < Q
    return Q, Q / x.r, x.r / 7 * x.L


def imported_tiles(x):
    Q, _ = eoq(x.A, x.r, x.h)
    return Q, Q / x.r, x.r * x.L, (x.r * x.L) % Q


def sofas(x):
    def total(both):
        Q, b = both
        return x.A * x.D / Q + x.h * (Q - b) ** 2 / (2 * Q) + x.w * b**2 / (2 * Q)

    found = minimize(total, [80, 20], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-11})
    return *found.x, found.fun


def bottling(x):
    Q, total = least(lambda Q: x.A * 250 * x.r / Q + x.h * (x.P - x.r) * Q / x.P / 2)
    return Q, Q / x.P, (x.P - x.r) * Q / x.P, total


def bakery_day(x):
    def sold(hours):
        return x.D - equation(2, x, m=1, t=hours / 10)

    half = brentq(lambda hours: sold(hours) - x.D / 2, 0, 10)
    return sold(x.x), half, 10 * float(derive().mean_time.subs(symbols.n, x.n))


def net_stock(x):
    end = equation(4, x, m=x.m, i=x.k, t=x.k)
    return x.m * x.D - end, end, equation(4, x, m=x.m, i=int(x.t) + 1, t=x.t)


def policy_cost(x):
    return equation(6, x, k=x.k, m=x.m), equation(8, x, k=x.k, m=x.m), cost(shop_of(x), x.k, x.m)


def condition_22(x):
    def margin(D):
        return float(np.subtract(*condition_sides(shop_of(x).replace(D=D))))

    return *map(float, condition_sides(shop_of(x))), brentq(margin, 1, 1e7)


def relaxed(x):
    best = continuous_optimum(shop_of(x))
    return best.k, best.m, best.cost


def cakes(x):
    Q, profit = newsvendor(x, demand := norm(x.mu, x.sigma))
    return demand.cdf(Q), (Q - x.mu) / x.sigma, Q, profit


def calendars(x):
    Q, profit = newsvendor(x, demand := uniform(x.a, x.b - x.a))
    return demand.cdf(Q), Q, quad(demand.cdf, x.a, Q)[0], profit


def wreaths(x):
    demands, weights = x.a + 10 * np.arange(5), np.array([0.1, 0.2, 0.3, 0.25, 0.15])
    sales = {Q: np.minimum(Q, demands) @ weights for Q in range(200)}
    profits = {Q: x.p * sold + x.v * (Q - sold) - x.c * Q for Q, sold in sales.items()}
    Q = max(profits, key=profits.get)
    return (x.p - x.c) / (x.p - x.c + x.c - x.v), Q, sales[Q], profits[Q]


def shirts(x):
    demand = norm(x.mu, x.sigma)
    lost = excess(x.Q, demand)
    return norm.ppf(demand.cdf(x.Q)), demand.sf(x.Q), lost, x.p * (x.mu - lost) - x.c * x.Q


def over_weeks(x, weeks):
    return norm(x.mu * weeks, sqrt(weeks * x.sigma**2))


def pharmacy(x):
    demand = over_weeks(x, x.L + 1)
    return demand.std(), demand.ppf(x.level / 100) - demand.mean(), demand.ppf(x.level / 100)


def filters(x):
    short = excess(x.R, demand := norm(x.mu, x.sigma))
    return x.R - x.mu, demand.cdf(x.R), short, (x.Q - short) / x.Q


def toner(x):
    demand = over_weeks(x, x.L + 1)
    S = brentq(lambda S: x.h * demand.cdf(S) - x.w * demand.sf(S), 0, 1e4)
    total = x.h * quad(demand.cdf, 0, S)[0] + x.w * excess(S, demand)
    return demand.cdf(S), norm.ppf(demand.cdf(S)), S, total


def bearings(x):
    (Q, total), demand = eoq(x.A, 52 * x.mu, x.h), over_weeks(x, x.L)
    r = demand.ppf(x.level / 100)
    return Q, r - demand.mean(), r, total + x.h * (r - demand.mean())


def batteries(x):
    (Q, _), demand = eoq(x.A, x.D, x.h), norm(x.mu, x.sigma)
    r = brentq(lambda r: x.h - x.b * x.D / Q * demand.sf(r), 0, 1e4)
    return Q, demand.sf(r), r


def pianos(x):
    totals = {0: x.p_0, 1: x.p_1, 2: round(1 - x.p_0 - x.p_1, 9)}
    shop = Parameters(D=round(totals[1] + 2 * totals[2], 9), tau=1, n=1e15, h=x.h, w=x.w, A=x.A)
    model = RandomDemand(totals)
    G_2, G_1 = (cost(shop.replace(A=0), model=model, s=S - 1, S=S) for S in (2, 1))
    total, free = (cost(shop.replace(A=A), model=model, s=0, S=2) for A in (x.A, 0))
    return G_2, G_1, x.A / (total - free), total


ORACLES = [printer_paper, full_pallets, brake_pads, imported_tiles, sofas, bottling, bakery_day]
ORACLES += [net_stock, policy_cost, condition_22, relaxed, cakes, calendars, wreaths, shirts]
ORACLES += [pharmacy, filters, toner, bearings, batteries, pianos]


@pytest.mark.parametrize("draws", [2, pytest.param(60, marks=pytest.mark.slow)])
@pytest.mark.parametrize(("id", "oracle"), [*zip(TABLES, ORACLES, strict=True)], ids=[*TABLES])
def test_each_answer_agrees_with_an_independent_calculation(id, oracle, draws):
    template = read_template(TABLES[id])
    for draw, values in islice(template.draws(Random(0)), draws):
        drawn = SimpleNamespace(**{name: values[name] for name in draw})
        found = [values[name] for name in template.parts]
        assert found == pytest.approx([*oracle(drawn)], rel=2e-5, abs=1e-4), draw


@pytest.mark.slow
@pytest.mark.parametrize("id", TABLES)
def test_each_problem_reads_well_and_each_mistake_is_named_for_some_draw(id):
    template, named = read_template(TABLES[id]), set()
    assert 2 <= len(template.parts) <= 4
    assert all(part.mistakes for part in template.parts.values())
    for problem in template.draw_for_class(8, Random(0)):
        assert "{" not in problem.story and " 1 dollars" not in problem.story
        rounded = {name: part.written for name, part in problem.parts.items()}
        assert {mark.outcome for mark in mark_problem(problem, rounded).values()} == {"right"}
        for name, part in problem.parts.items():
            marks = (
                mark_problem(problem, {name: wrong()})[name] for wrong in part.mistakes.values()
            )
            named |= {(name, mark.mistake) for mark in marks}
    assert named >= {
        (name, words) for name, part in template.parts.items() for words in part.mistakes
    }
