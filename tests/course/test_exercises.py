import math
import re
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
import random_oracles
import sympy as sp
from stored import NOTEBOOKS
from sweeps import ONE_OF_EACH_KIND, exercises, sweep

from powerinv_sym import InputError, check_steps, cost, derive, solve, symbols
from powerinv_sym.course import example, exercise, progress, yours_or_ours
from powerinv_sym.course.exercises.kinds import FindParameters, Function, ShownWorking
from powerinv_sym.course.exercises.kinds.chosen_line import ChosenLine
from powerinv_sym.course.exercises.marking import CHAPTERS, EXERCISES
from powerinv_sym.symbols import D, h, m, n, tau, w

SHOP = example(1)


def level(t, m, D, tau, n):
    weeks = math.floor(t / tau)
    return D * (m - weeks - (t / tau - weeks) ** (1 / n))


def k_m(p, row):
    return float(derive().equation(23).rhs.subs(p.substitutions()).subs(m, row))


def searching_to(last):
    return lambda p, m: min(range(m, max(last, m) + 1), key=lambda k: cost(p, k, m))


def beats_row_and_column(p, k, m):
    beside = [(k + 1, m), (k - 1, m), (k, m + 1), (k, m - 1)]
    return all(cost(p, k, m) <= cost(p, a, b) for a, b in beside if 1 <= b <= a)


def best_of_few(p, k, m):
    return all(cost(p, k, m) <= cost(p, a, b) for a in range(1, 30) for b in range(1, a + 1))


def certificate(p, k, m, forced=1):
    ubar, j, average = 1 / (p.n + 1), k - m, cost(p, k, m)
    stocked = [p.h * p.D * (i + ubar) for i in range(m + 1)]
    backlogged = [p.w * p.D * (i + 1 - ubar) for i in range(j + 1)]
    inside = stocked[forced:m] + backlogged[:j]
    return all(c <= average for c in inside) and min(stocked[m], backlogged[j]) >= average


def fitted(hours, units, opens, closes, cut=True):
    x = (np.array(hours) - opens) / (closes - opens)
    keep = (abs(x - 0.5) <= 0.5) | (not cut)
    return 1 / np.average(x[keep], weights=np.array(units)[keep]) - 1


def base_stock(S, L, totals, p):
    """Each order replaces the last period's sales, so a period opens L totals below S."""
    openings = [S - sum(totals[max(at - L, 0) : at]) for at in range(len(totals))]
    periods = map(random_oracles.period, openings, totals, [float(p.n)] * len(totals))
    return np.mean([p.h * stock + p.w * backlog for stock, backlog in periods])


def cheapest_s(S, G, mu, A):
    def average(s):
        return (A + sum(mu[S - y] * G[y] for y in range(s + 1, S + 1))) / sum(mu[: S - s])

    return min(range(S - 1, min(G) - 1, -1), key=average)


def replayed(days, s, S, h, w, A):
    net, paid = -math.inf, 0
    for sales in days:
        if net <= s:
            net, paid = S, paid + A
        times, units = np.array([(0, 0), *sales]).T
        levels = net - units.cumsum()
        paid += np.maximum(h * levels, -w * levels) @ np.diff(times, append=1)
        net = levels[-1]
    return paid / len(days)


def by_days(sales, S, Q, days, first=1):
    levels = []
    for day, sold in enumerate(sales, first):
        levels.append(S - sold)
        S += Q * (day % days == 0) - sold
    return levels


def in_week_of_t(t, m, D, tau, n):
    i = int(t) + 1
    return (m - i + 1) * D - D * ((t - (i - 1) * tau) / tau) ** (1 / n)


def among(policies):
    return lambda p, longest: min(policies(longest), key=lambda policy: cost(p, *policy))


def in_rows(last):
    return lambda p: min(
        ((searching_to(40)(p, m), m) for m in range(1, last + 1)), key=lambda at: cost(p, *at)
    )


def in_rounds(p, most=99, start=0):
    best, ubar = (1, 1), 1 / (p.n + 1)
    for count in range(1, most + 1):
        trial = cost(p, *best)
        stocked = max(math.ceil(trial / (p.h * p.D) - ubar), 1)
        found = stocked + math.ceil(trial / (p.w * p.D) + ubar - 1), stocked
        if found == best:
            return [*best, start + count]
        best = found
    return [*best, most]


def twelve(p, k, m):
    return derive().equation(12).rhs.subs(p.substitutions() | {symbols.k: k, symbols.m: m})


# For each exercise: another form of the right answer, then wrong answers and their diagnoses.


def rearranging(id, line):
    """A working that has only this line between its start and its printed result."""
    start, *_, result = EXERCISES[id].worked
    return [start, line, result]


SOLD, *_, LEVEL = EXERCISES["level-working"].worked
OWED, SLOPE = (EXERCISES[id].worked[0] for id in ("backlog-working", "slope-working"))
STOCKED = "(h + w)mD (m(n + 1) + 1 - n)/(2(n + 1))"
ANSWERS = {
    "sale-variance": (
        "1/(2n + 1) - ubar^2",
        ("1/(2n + 1)", "Subtract the square"),
        ("n/((n + 1)^2 (n + 2))", "1/n, not n"),
    ),
    "falling-rate": (
        "I(t) = (m - 1)D + D(1 - t/tau)^2",
        ("mD - D t^2/tau^2", "rises from 0"),
        ("(m - 1)D", "up to t, not tau"),
        ("mD - 2Dt(1 - t/tau)/tau", "Integrate it"),
    ),
    "mean-net-stock": (
        "S - Q/2 + D(ubar - 1/2)",
        ("mD - kD/2", "right for n = 1"),
        ("mD((m - 1)/2 + ubar)/k", "on hand"),
    ),
    "no-backlog-cycle": (
        "k = sqrt(2Ar/h)/D",
        ("sqrt(2Ar/h)", "lot size"),
        ("sqrt(2A/(wD tau))", "no stock"),
    ),
    "km-slope": (
        "(1 + h/w)(2m - 1 + 2 ubar)",
        ("2m(h + w)/w", "steady demand"),
        ("2(h + w)/w", "only once"),
    ),
    "one-period-cost": (
        "A = D tau (w(n - 1) - 2h)/(2n + 2)",
        ("D tau (wn - h)/(n + 1)", "cost the same"),
        ("-hD tau/2", "steady demand"),
    ),
    "tie-cost": (
        "w = 2.25",
        (266.67, "cost of both"),
        (2, "(5, 1) and (5, 2) tie"),
        (2.1, "too low"),
    ),
    "one-sale": (
        "exp(θt) h (1 - exp(-θt))/θ + c_s (e^(θt) - 1)",
        ("h (exp(theta t) - 1)/theta", "holding alone"),
        ("h t + c_s (exp(theta t) - 1)", "held too"),
        ("h t exp(theta t) + c_s(exp(theta t) - 1)", "no longer held"),
        ("(h/theta + c_s)(1 - exp(-theta t))", "one item bought"),
    ),
    "longest-wait": ("π + τw", ("pi", "does not tend to 0"), ("w tau", "each of them costs pi")),
    "growing-holding": (
        "k = 3, m = 2, cost = 466.67",
        ((4, 1, 250), "own w = 2"),
        ((3, 2, 444.44), "too low"),
    ),
    "squared-costs": (
        "1/(1 + sqrt(h/w))",
        ("w/(h + w)", "both times are squared"),
        ("sqrt(w)/(sqrt(w) - sqrt(h))", "the other root"),
        ("sqrt(h)/(sqrt(h) + sqrt(w))", "without stock"),
    ),
    "stockout-function": (
        lambda T, h, w, alpha: T - max(h * T - alpha, 0) / (h + w),
        (lambda T, h, w, alpha: (alpha + w * T) / (h + w), "is T itself"),
        (lambda T, h, w, alpha: w * T / (h + w), "leaves out alpha"),
    ),
    "eoq-any-pattern": (
        "Q = r sqrt(A (1 + n) tau/(D h))",
        ("sqrt(2 A r/h)", "steady demand"),
        ("sqrt((n + 1) A/(r h))", "length of the cycle"),
    ),
    "fresh-at-first": (
        "T = 2.17, t1 = 1.69, cost = 482.44",
        ((2.17, 1.69, 442.22), "too low"),
        ((2.71, 1.69, 482.44), "too high"),
    ),
    "eoq-cost": ("h sqrt(2Ar/h)", ("sqrt(2Ar/h)", "EOQ itself"), ("sqrt(Arh/2)", "the other")),
    "eoq-regret": ("8.3%", (34.7, "square root"), (50, "too large"), (1.083, "ratio")),
    "simulate-function": (
        lambda *given: np.array(by_days(*given)),
        (lambda *given: by_days(*given, first=0), "from 1, not from 0"),
        (lambda sales, S, Q, days: S - np.cumsum(sales), "No delivery"),
        (lambda *given: [given[1], *by_days(*given)], "gives (4, 3, 1, -2, 3, 1, -2), and"),
    ),
    "cost-function": (
        twelve,
        (cost, "calls cost"),
        (lambda p, k, m: twelve(p.replace(tau=1), k, m), "factor tau"),
        (lambda p, k, m: twelve(p, k, m) * k * p.tau, "cost of a cycle"),
    ),
    "cheapest-function": (
        among(lambda most: [[k, m] for m in range(1, most + 1) for k in range(m, most + 1)]),
        (among(lambda most: [(k, m) for k in range(most + 1) for m in range(1, k)]), "equal k"),
        (among(lambda most: [(k, m) for k in range(most) for m in range(1, k)]), "Both k and m"),
    ),
    "search-function": (
        in_rows(30),
        (in_rows(1), "first row"),
        (in_rows(10), "any size"),
        (lambda p: (solve(p).k, solve(p).m), "calls solve"),
    ),
    "customer-cost": (
        "h tau m^2/(2k) + w tau (k - m)^2/(2k)",
        ("(h m^2 + w (k - m)^2)/(2k)", "slope in D"),
        ("h m^2 tau/(2k)", "holding cost alone"),
    ),
    "price-by-hand": ("p = 76/3", (20, "ignores the inventory"), (31.33, "straight line")),
    "return-by-hand": (
        "profit = 420.95, return = 1.11",
        ((600, 3), "leaves out"),
        ((420.95, 2.11), "1 less"),
    ),
    "referee-units": ("formula 3", (1, "items squared"), (4, "is a time")),
    "referee-formula": (
        "tau ((k - m + 1)/2 - ubar)",
        ("tau ((k - m)/2 + (1 - n)/(2(n + 1)))", "the manuscript's formula"),
        ("(k - m) tau/2", "steady demand"),
    ),
    "referee-claim": (
        {"A": 620},
        ({"w": 1.8}, "agrees with the claim"),
        ({"n": 8, "w": 400}, "no stockout"),
        ({"w": 2}, "must change"),
    ),
    "iteration-function": (
        in_rounds,
        (lambda p: in_rounds(p, start=-1), "Count the last round"),
        (lambda p: in_rounds(p, most=10), "as many rounds as it takes"),
    ),
    "weekly-orders": ("150 dollars a week", (600, "per cycle"), (2400, "multiplies")),
    "last-quarter": (Fraction(35, 2), (10, "steady"), (22.5, "first three"), (5.4, "1/n, not n")),
    "half-time": (
        tau * sp.S.Half**n,
        ("τ/2^(1/n)", "undo the power"),
        ("tau/2", "right for n = 1"),
        ("2^-n", "in pure numbers, and the answer is in time"),
    ),
    "fit-index": (
        lambda x, share: 1 / math.log(share, x),
        (lambda x, share: math.log(share, x), "reciprocal"),
        (lambda x, share: round(math.log(x) / math.log(share), 1), "index(0.1, 0.6) gives 4.5"),
        (lambda x, share: share / x, "index(0.1, 0.6) gives 6"),
    ),
    "level-by-hand": ("60", (78.4, "restarts"), (75, "steady"), (20, "week 2 has sold")),
    "mid-period": (
        r"D\left(m + 1 - i - 0.5^{1/n}\right)",
        ("D(m - i - 2^(-1/n))", "only i - 1"),
        ("D(m - i + 1/2)", "right for n = 1"),
    ),
    "level-function": (
        level,
        (lambda t, m, D, tau, n: m * D - D * (t / tau) ** (1 / n), "restart"),
        (lambda t, m, D, tau, n: level(t, m, D, 1, n), "tau = 1"),
        (in_week_of_t, "count the periods in t/tau"),
        (lambda t, *rest: level(min(t, 100), *rest), "any number of periods"),
    ),
    "first-backlog-area": (
        "D τ (1 - ū)",
        ("D tau/2", "triangle"),
        ("Dn/(n+1)", "factor of tau is missing"),
        ("Dn/(n+1)", "right for tau = 1"),
        (13.33, "right for the shop"),
    ),
    "area-working": (
        [
            "D tau m(m - 1)/2 + D tau m/(n + 1)",
            "= D tau (m(m - 1)(n + 1) + 2m)/(2n + 2)",
            r"= \frac{mD\tau (mn + m + 1 - n)}{2(n + 1)}",
        ],
        (
            "D tau m(m - 1)/2 + D tau m/(n + 1) \n mD tau (m(n + 1) + 1 - n)/(2(n + 1))",
            "no working",
        ),
        (["D tau m(m - 1)/2 + D tau m/(n + 1)", "D tau m(m - 1)/2"], "has been lost"),
        (["k + k", "k(1 + 1)", "2k"], "should start from"),
        (rearranging("area-working", "D tau (m^2/2 + m(1 - n)/(2n + 2))"), "over the denominator"),
    ),
    "level-working": (
        r"""I(t) = S - \int_0^t \frac{r u^{(1-n)/n}}{n \tau^{(1-n)/n}} du
        let x = u/\tau
        = S - \frac{D}{n} \int_0^{t/\tau} x^{1/n - 1} dx
        = mD - D (t/\tau)^{1/n}""",
        ([SOLD, "S - r t^(1/n)/(n tau^((1 - n)/n))"], "new exponent"),
        ([SOLD, f"{SOLD} + 0", "S - D (t/tau)^(1/n)"], "no working"),
        ([SOLD, SOLD.replace("u^(", "x^(", 1).replace("(u,", "(x,"), LEVEL], "no working"),
        ([SOLD, f"{LEVEL} + (k + 1)^2 - k^2 - 2k - 1", LEVEL], "no working"),
        ([SOLD, "I_1(t)", LEVEL], "no working"),
        (rearranging("level-working", "S - D t^(1/n)/tau^(1/n)"), "the antiderivative"),
        ([SOLD, "given S - r t^(1/n)/tau^(1/n - 1)", f"= {LEVEL}"], "line 2 is taken as given"),
        ([SOLD, "S - integrate(D u^(1/n - 1), (u, 0, t))/(n tau^(1/n))"], "not yet reached"),
        ([SOLD, "S - D t^(1/n)/tau^(1/n)", "I_1(t)"], "not yet reached"),
        (["S - r t^(1/n)/tau^((1 - n)/n)", "mD - D t^(1/n)/tau^(1/n)", LEVEL], "should start"),
        (["let n = 1", SOLD, "S - r t", LEVEL], "should stay general"),
        (["assume n = 1", SOLD, "S - r t", LEVEL], "only where"),
    ),
    "equation-working": (
        [
            EXERCISES["equation-working"].worked[0],
            "integrate ... and add a constant",
            "I = -D (t/tau - i + 1)^(1/n) + c",
            "(m - i + 1)D = 0 + c",
            "I(t) = D (m - i + 1 - (t/tau - i + 1)^(1/n))",
        ],
        (
            rearranging("equation-working", "I(t) = D (m - i + 1) - r tau (t/tau - i + 1)^(1/n)"),
            "no working",
        ),
        (
            rearranging("equation-working", "I(t) = (m - i)D - D (t/tau - i + 1)^(1/n)"),
            "does not satisfy the boundary condition",
        ),
    ),
    "backlog-working": (
        r"""\sum_{i=m+1}^k \int_0^\tau (D (u/\tau)^{1/n} - (m - i + 1) D) du
        = D\tau \sum_{i=m+1}^k (i - m - \frac{1}{n + 1})
        = D\tau (\frac{(k - m)(k - m + 1)}{2} - \frac{k - m}{n + 1})
        = (k - m) D\tau \frac{(k - m)(n + 1) + n - 1}{2(n + 1)}""",
        ([OWED, "sum(D tau/(n + 1) + (i - m - 1)D tau, (i, m + 1, k))"], "exponent is 1/n"),
        ([OWED, "sum(D tau n/(n + 1) + (i - m - 1)D tau, (i, m + 1, k))"], "not yet reached"),
        (
            rearranging("backlog-working", "D tau ((k - m)^2/2 + (k - m)(n - 1)/(2n + 2))"),
            "area of one period",
        ),
    ),
    "slope-working": (
        [
            f"dC/dk = d/dk ({STOCKED}/k + wD ((k - 2m)(n + 1) + n - 1)/(2(n + 1)) + A/(k tau))",
            f"= ({STOCKED} + A/tau) d/dk (1/k) + wD/2",
            f"= -{STOCKED}/k^2 + wD/2 - A/(k^2 tau)",
        ],
        ([SLOPE, f"-{STOCKED}/k^2 - A/(k^2 tau)"], "middle term depends"),
        ([SLOPE, f"{SLOPE} + 0", SLOPE], "not yet reached"),
        (rearranging("slope-working", f"wD/2 - ({STOCKED} + A/tau)/k^2"), "derivative of one term"),
    ),
    "area-slip": ("4", (5, "earlier mistake"), (3, "is right")),
    "line-working": (
        [
            "(h + w)mD/k + (h + w)D(1 - n)/(2k(n + 1)) = wD",
            "(h + w)mD/k = wD - (h + w)D(1 - n)/(2k(n + 1))",
            "m = kw/(h + w) + (n - 1)/(2n + 2)",
        ],
        (
            [
                "(h + w)mD/k + (h + w)D(1 - n)/(2k(n + 1)) = wD",
                "m + (1 - n)/(2(n + 1)) = kw/(h + w)",
            ],
            "not yet reached",
        ),
        (rearranging("line-working", "m + (1 - n)/(2n + 2) = kw/(h + w)"), "before you divide"),
        (["2m = k", "m = 2k"], "first mistake is in line 2"),
    ),
    "steady-slip": ("line = 3", (2, "every term"), (5, "moves one term")),
    "row-working": (
        """wD/2 - (h + w)m^2 D/(2k^2) - A/(k^2 tau) = 0
        w k^2 = (h + w)m^2 + 2A/(D tau)
        k_m = sqrt((h + w)m^2/w + 2A/(wD tau))""",
        (rearranging("row-working", "k^2 = (h + w)m^2/w + 2A/(wD tau)"), "before k^2 stands alone"),
        (["wD/2 = (h + w)m^2 D/(2k^2) + A/(k^2 tau)", "wD/2 = A/(k^2 tau)"], "line 2"),
        (["k = m", "k - m = 0", "m = k"], "should start from"),
    ),
    "margin-slip": (4.0, (3, "same square"), (2, "keeps the direction")),
    "steady-moment": (
        "(e^(θτ) - 1)/(θτ)",
        ("exp(theta tau/2)", "mean time"),
        ("integrate(exp(theta tau x), (x, 0, 1))", "Now work it out"),
        ("1 + theta tau/2", "At "),
    ),
    "baking-by-hand": (
        "S = 83.9, spoiled = 23.9",
        ((66, 6), "later days"),
        ((76.25, 16.25), "that is M"),
    ),
    "shelf-life-by-hand": ("2, 486.67", ((3, 413.33), "longer than"), ((1, 706.67), "limits m")),
    "lot-by-hand": ({"Q": 208, "lost": 32}, ((240, 32), "have left"), ((112, 128), "who wait")),
    "wait-or-leave": ("π = wτ(1 - ū)", ("w tau ubar", "1 - ubar"), ("wn/(n + 1)", "per unit time")),
    "worth-opening": (11.67, (6.42, "paper's policy"), (466.67, "of a week")),
    "making-by-hand": ("-20", (-30, "steady"), (100, "not from zero")),
    "triangle-height": (
        "kD - kD^2/(P tau)",
        ("Q", "while it is being made"),
        ("rho Q", "during the run"),
    ),
    "production-lot": (
        "sqrt(2Ar/h) sqrt((h + w)/w) sqrt(P/(P - r))",
        ("sqrt(2Ar(h + w)/(hw))", "all at once"),
        ("sqrt(2Ar/(h(1 - rho)))", "no customer may wait"),
    ),
    "cost-by-hand": (
        "35.56, 44.44, 200",
        ((106.67, 133.33, 600), "per cycle"),
        ((44.44, 35.56, 200), "order"),
        ((35.56, 88.89, 200), "holding cost is right. Your backlogging cost is too high at 88.89"),
        ((35.6, 44.44, 200), "close"),
    ),
    "no-backlog-cost": (
        "A/T + hD(k(n+1) + 1 - n)/(2(n+1))",
        ("A + hD T((k-1)/2 + 1/(n+1))", "per cycle"),
        ("A + hD T((k-1)/2 + 1/(n+1))", "in money, and the answer is in money per time"),
        ("A + hD((k-1)/2 + 1/(n+1))", "mixes"),
        ("hD((k+1)/2 + 1/(n+1)) + A/T", "At D = 2"),
        ("hD((k-1)/2 + 1/(n+1)) - A/T", "One term has its sign flipped"),
    ),
    "one-more-stocked": (
        "(hD(m + ubar) - wD(k - m - ubar))/k",
        (derive().equation(14).rhs, "derivative"),
        ("wD - (h+w)D(m + ubar)/k", "minus what it should be"),
    ),
    "stocked-share": (1 - h / (h + w), ("h/(h+w)", "changed places"), ("kw/(h+w)", "m itself")),
    "critical-demand": ("7,200", (2400, "squared"), (4800, "n + 1, is squared"), (10800, "h + w")),
    "pattern-saving": (
        "hw(D(1/2 - ubar))^2",
        ("hwD^2(1-n)^2/(n+1)^2", "factor of 4 too many"),
        ("hwD(1-n)^2/(4(n+1)^2)", "factor of D is missing"),
    ),
    "too-much-stock": (
        SHOP.replace(n=5, w=100),
        ({"w": 400}, "only if n is above 1"),
        ({"n": 3}, "far more expensive"),
        ({"n": 3, "w": 40, "A": 6000}, "too long"),
        ({"n": 3, "w": 4000}, "(22) fails"),
    ),
    "row-by-hand": (
        [8.19, 321.49],
        ((8.19, 321.67), "integer k"),
        ((8.19, 321.87), "keep more digits"),
    ),
    "eventual-slope": (
        h * w * D / (w + sp.sqrt(w**2 + h * w)),
        ("D√(w(h+w))", "Subtract wD"),
        ("sqrt(w(h+w)) - w", "factor of D is missing"),
    ),
    "corollary-counterexample": (
        {"n": "3/2", "w": 0.25, "A": ...},
        ({"D": 400}, "Keep D = 40"),
        ({"n": 3}, "Cheaper orders"),
        ({"n": 3, "w": 8}, "the other way"),
        ({"n": 3, "A": 1}, "(22) fails"),
    ),
    "tie-point": ("sqrt(k^2 + k)", ("k + 0.5", "midpoint"), ("k^2 + k", "square")),
    "best-in-row": (
        lambda p, m: min(range(m, 2 * int(k_m(p, m)) + m + 1), key=lambda k: cost(p, k, m)),
        *((searching_to(last), "stop too soon") for last in (9, 50, 1000)),
        (lambda p, m: max(m, round(k_m(p, m))), "nearest"),
        (lambda p, m: max(m, int(k_m(p, m))), "above k_m"),
    ),
    "run-by-hand": (
        "(4, 3, 115/4)",
        ((3, 1, 35), "first row"),
        ((3, 2, 30), "two rows"),
        ((4, 2, 30), "ties with (3, 2)"),
    ),
    "rounding-trap": (
        {"A": 650},
        ({}, "small steps"),
        ({"A": 400}, "Aim halfway between two"),
        ({"D": 400}, "outside"),
    ),
    "gap-example-2": ("0.240%", (0.0024, "per cent"), (0.604, "dollars")),
    "switch-point": (
        "r tau^2 (wk(k+1)/2 - (h+w) ubar)",
        ("40k(k+1) - 160", "right for the shop"),
        ("D tau (wk^2/2 - (h+w)/(n+1))", "comes later"),
        ("D tau (wk(k+1)/2 + (h+w)/(n+1))", "sign flipped"),
    ),
    "large-gap": (
        {"A": 5},
        ({"D": 400}, "The gap is 2"),
        ({"D": 50}, "cycle short"),
        ({"D": 1000}, "closer to where"),
        ({"D": 8000}, "(22) fails"),
    ),
    "newsvendor-by-hand": (
        "z = 40, cost = 15",
        ((30, 17), "nearest the mean"),
        ((40, 12), "no paper"),
        ((0.75, 15), "That is the critical ratio"),
    ),
    "exponential-level": (
        "-D ln(1 - w/(h + w))",
        ("D ln(1 + h/w)", "changed places"),
        ("D ln(2)", "median"),
    ),
    "random-backlog": (
        "(z^(n + 1)/X^n + nX)/(n + 1) - z",
        ("X - z", "as the period ends"),
        ("(X - z)^2/(2X)", "steady"),
    ),
    "safety-factor": ("0.84, 70.1", ((-0.84, 49.9), "changed places"), ((0.8, 69.6), "ratio")),
    "safety-stock": ("38.4 and 438.4", ((33.3, 333.3), "L + 1"), ((76.8, 476.8), "Variances add")),
    "base-stock-simulator": (
        base_stock,
        (lambda S, L, totals, p: base_stock(S, 0, totals, p), "not at once"),
        (lambda S, L, totals, p: base_stock(S, L, totals, p) * len(totals), "Divide"),
    ),
    "rule-by-hand": ("9/4, 37/3", ((3, 10.67), "jumps over"), ((2.25, 7), "one order")),
    "far-visits": (
        "1/(q + 2(1 - q))",
        ("2 - q", "mean demand"),
        ("1/(1 + q)", "has the probability q"),
    ),
    "best-reorder-point": (
        cheapest_s,
        (
            lambda S, G, mu, A: cheapest_s(S, {y: G(y) for y in range(-50, 5)}, mu, A) + 1,
            "first one left out",
        ),
        (lambda S, G, mu, A: cheapest_s(S, G, [1] * len(mu), A), "Weigh each"),
    ),
    "replay-rule": (
        replayed,
        (lambda days, s, *rest: replayed(days, s - 1e-9, *rest), "at s too"),
        (lambda days, *rest: replayed(days, *rest) - rest[-1] / len(days), "first day"),
    ),
    "piles-by-hand": (np.array([3, 5]), ((3, 8), "not the whole cycle"), ((5, 3), "order")),
    "first-backlog": (
        "tau (wD(1 - ubar) - hD ubar)",
        ("wD tau (1 - ubar)", "holding cost too"),
        ("D(wn - h)/(n+1)", "in money per time, and the answer is in money."),
    ),
    "certificate-function": (
        certificate,
        (lambda p, k, m: certificate(p, k, m, forced=0), "required"),
        (beats_row_and_column, "5, 2) gives True, and the answer is False"),
        (best_of_few, "any length"),
        (lambda p, k, m: solve(p).m == m, "5, 1) gives True, and the answer is False"),
    ),
    "never-stock-cost": (
        "A/T + wD(k(n+1) + n - 1)/(2(n+1))",
        ("A/T + wDk/2", "right for n = 1"),
        ("wD(k + 1 - 2 ubar)/2", "ordering cost"),
    ),
    "free-level-by-hand": (44.44, (53.33, "steady"), (97.78, "changed places")),
    "two-speed-week": ("4/(3 - 2q) - 1", ("(3 - 2q)/4", "mean time"), ("q/(1 - q)", "At q = ")),
    "index-by-hand": ("17/8", (1.143, "quantity"), (0.32, "mean time"), (-2.125, "sign")),
    "cost-of-error": (
        "(h + w) S/k - wD",
        ("hS/k", "backlogged"),
        ("D(hm - wj)", "factor of k too many"),
    ),
    "fit-function": (
        fitted,
        (lambda hours, units, *day: fitted(hours, [1] * len(hours), *day), "quantity"),
        (lambda *log: fitted(*log, cut=False), "outside the hours"),
    ),
}


@pytest.mark.parametrize("id", exercises())
def test_a_rewriting_of_the_worked_solution_is_right(id):
    assert str(exercise(id, ANSWERS[id][0])).startswith("✓ Right.")


@pytest.mark.parametrize("chapter", range(8))
def test_a_chapter_has_a_sympy_exercise_that_needs_only_the_symbols_and_fits_a_phone(chapter):
    (entry,) = (entry for entry in CHAPTERS[chapter] if entry.is_done_in_sympy)
    names = {"sp": sp, **vars(symbols)}
    exec(entry.worked_code(), names)
    assert entry.mark(names["answer"]).right
    assert entry.mark(entry.worked).right
    assert all(names[name] is symbol for name, symbol in vars(symbols).items())
    assert max(map(len, entry.worked_code().splitlines())) <= 57


@pytest.mark.parametrize("id", sweep(EXERCISES, quick=[*list(EXERCISES)[::4], *ONE_OF_EACH_KIND]))
def test_plausible_wrong_answers_are_diagnosed(id):
    _, *wrong = ANSWERS[id]
    assert len(wrong) >= 2
    for answer, diagnosis in wrong:
        feedback = str(exercise(id, answer))
        assert feedback.startswith("✗ Not yet.")
        assert diagnosis in feedback


@pytest.mark.parametrize("id", sweep(EXERCISES, quick=ONE_OF_EACH_KIND))
def test_junk_gets_a_line_and_never_a_traceback(id):
    junk = [None, [1, "x", None, 4], "la la la", sp.Symbol("zeta"), {"zz": 1}, float("nan"), 1j]
    junk += [lambda: 1, lambda *given: 1 / 0, lambda *given: "x", sp.Matrix([1]), b"1", "", "a < b"]
    for answer in junk:
        assert str(exercise(id, answer)).startswith("? This could not be marked. The trouble: ")


@pytest.mark.parametrize(
    ("id", "blank"),
    [
        ("half-time", ...),
        ("cost-by-hand", (..., ..., ...)),
        ("large-gap", {"D": ...}),
        ("fit-index", lambda x, share: ...),
    ],
)
def test_an_unanswered_exercise_is_calm_and_keeps_its_solution_folded(id, blank):
    note = exercise(id, blank)
    assert str(note).startswith("When you are ready")
    before, first_hint, *_, solution = note._repr_markdown_().split("<details>")
    assert before.strip() == str(note)
    assert "</details>" not in first_hint  # The next fold is inside it.
    assert EXERCISES[id].reasoning in solution


def test_a_function_that_raises_is_told_which_call_did():
    feedback = str(exercise("fit-index", lambda x, share: 1 / (x - share)))
    assert "index(0.2, 0.2) raised ZeroDivisionError" in feedback


def test_a_chapter_goes_on_with_the_readers_function_only_when_it_is_right(capsys):
    assert yours_or_ours("simulate-function", by_days) is by_days
    assert capsys.readouterr().out == "Using your simulate.\n"
    for unfit in (lambda *given: ..., lambda *given: 1 / 0, lambda sales, *rest: sales, None):
        assert yours_or_ours("simulate-function", unfit)([1, 2, 3], 4, 5, 2) == [3, 1, 3]
        assert "the course's simulate" in capsys.readouterr().out
    assert "0 of" in progress(2).title
    with pytest.raises(InputError, match="does not ask for a function"):
        yours_or_ours("half-time", by_days)


def test_a_gap_against_an_infeasible_point_is_said_to_be_so():
    assert "m0 = -0.147, which is infeasible" in str(exercise("large-gap", {"D": 7000}))
    assert "infeasible" not in str(exercise("large-gap", {"D": 50}))


def test_a_students_text_stays_text():
    shown = exercise("weekly-orders", "<b>$x$</b> [a](b)")._repr_markdown_()
    remark = shown.partition("<details>")[0]
    assert not any(sign in remark for sign in ("<b>", "$", "[a]"))


def test_progress_remembers_what_was_solved():
    exercise("last-quarter", 17.5)
    exercise("last-quarter", 3)
    exercise("half-time", "tau")
    assert [status for _, status in progress(1).rows] == ["✓ solved", "tried", *["not tried"] * 2]
    assert "1 of 4" in progress(1).title


def test_an_unknown_exercise_or_chapter_is_refused():
    with pytest.raises(InputError, match="no exercise"):
        exercise("nothing", 1)
    with pytest.raises(InputError, match="chapters with exercises"):
        progress(99)


@pytest.mark.parametrize("id", sweep(EXERCISES, quick=ONE_OF_EACH_KIND))
def test_three_mistakes_or_more_are_each_told_apart_from_the_answer_and_from_each_other(id):
    entry = EXERCISES[id]
    assert len(entry.mistakes) >= 3
    if isinstance(entry, FindParameters):  # Its mistakes are properties, which ANSWERS must meet.
        told = " ".join(str(exercise(id, answer)) for answer, _ in ANSWERS[id][1:])
        assert all(diagnosis in told for diagnosis in entry.mistakes)
        return
    for diagnosis, mistake in entry.mistakes.items():
        answer = mistake if isinstance(entry, Function) else mistake()
        if isinstance(entry, ShownWorking):
            answer, diagnosis = [entry.worked[0], answer], f"Line 2: {diagnosis}"
        assert str(exercise(id, answer)).startswith(f"✗ Not yet. {diagnosis}")


@pytest.mark.parametrize(
    ("id", "answer"),
    [
        ("half-time", "tau*exp(-n*ln(2))"),
        ("half-time", tau * sp.exp(-n * math.log(2))),
        ("half-time", tau * math.e ** (-n * math.log(2))),
        ("half-time", tau * sp.exp(-n / math.log2(math.e))),
        ("half-time", r"t_{1/2} = \tau e^{-0.693n}"),
        ("half-time", "tau exp(-n/1.4427)"),
        ("half-time", "0,5^n tau"),
        ("half-time", [tau / 2**n]),
        ("half-time", [{sp.Symbol("t"): tau / 2**n}]),
        ("last-quarter", "17,5"),
        ("last-quarter", (17, 5)),
        ("last-quarter", sp.solve(2 * m - 35, m)),
        ("last-quarter", "f(1) - f(0.75) = 17.5 bicycles"),
        ("index-by-hand", "2,125"),
        ("index-by-hand", "n = 2,125"),
        ("critical-demand", "7 200"),
        ("critical-demand", "7\u202f200,0"),
        ("critical-demand", "7.200"),
        ("weekly-orders", "$150 per week"),
        ("run-by-hand", {"k": 4, "m": 3, "cost": 28.75}),
        ("run-by-hand", {"C*": 28.75, m: 3, "k": 4}),
        ("run-by-hand", ((4, 3), 28.75)),
        ("run-by-hand", "(4, 3), 28,75"),
        ("run-by-hand", "(k, m) = (4, 3), cost = 28.75"),
        ("run-by-hand", "m = 3; k = 4; cost = 28,75"),
        ("run-by-hand", "4 3 28.75"),
        ("piles-by-hand", "m=3, j=5"),
        ("piles-by-hand", "j=5 and m=3"),
        ("piles-by-hand", "3,5"),
        ("cost-by-hand", "35,56, 44,44, 200"),
        ("cost-by-hand", {"holding": 35.56, "backlog": 44.44, "ordering": 200}),
        ("row-by-hand", "k_m = 8.19, C(m) = 321.49"),
        ("cost-of-error", "dC/dū = D(hm - w(k - m))/k"),
        ("one-more-stocked", "C(k, m+1) - C(k, m) = (h + w)D(m + ubar)/k - wD"),
        ("no-backlog-cost", "hD((k - 1)/2 + 1/(n + 1)) + A/kτ"),
        ("no-backlog-cost", "hD((k - 1)/2 + 1/(n + 1)) + A/k tau"),
        ("pattern-saving", h * w * D**2 * ((1 - n) / (n + 1)) ** 2 * (1 / 3) * 0.75),
        ("eventual-slope", D * (w * (h + w)) ** 0.5 - w * D),
        ("too-much-stock", "n = 3, h = 0,5, w = 40"),
        ("fit-index", lambda x, share: sp.solve(sp.log(x) / n - sp.log(share), n)),
    ],
    ids=lambda case: str(case)[:24],
)
def test_right_answers_are_accepted_as_students_type_them(id, answer):
    assert str(exercise(id, answer)).startswith("✓ Right.")


@pytest.mark.parametrize(
    ("id", "answer"),
    [
        ("half-time", "tau*exp(-0.7n)"),
        ("half-time", "tau*exp(-0.695n)"),
        ("half-time", tau * sp.exp(-n * math.log(2.000001))),
        ("last-quarter", "1,75"),
        ("piles-by-hand", "j=3, m=5"),
        ("run-by-hand", {"m": 4, "k": 3, "cost": 28.75}),
        ("stocked-share", "0.333"),
    ],
    ids=lambda case: str(case)[:24],
)
def test_leniency_lets_no_wrong_answer_through(id, answer):
    assert str(exercise(id, answer)).startswith("✗ Not yet.")


@pytest.mark.parametrize(
    ("id", "answer", "shown"),
    [
        ("index-by-hand", "2,125", "2.125$"),
        ("critical-demand", "7,200", "7200$"),
        ("never-stock-cost", "wD((k + 1)/2 - ubar) + A/kτ", r"\frac{A}{k \tau}"),
    ],
)
def test_the_reply_shows_the_reading_that_is_right(id, answer, shown):
    assert shown in exercise(id, answer)._repr_markdown_().partition("<details>")[0]


@pytest.mark.parametrize("id", exercises(ChosenLine))
def test_the_working_that_a_notebook_shows_has_the_one_mistake_that_is_asked_for(id):
    cells = [cell for notebook in NOTEBOOKS.values() for cell in notebook.cells]
    (text,) = (above.source for above, cell in pairwise(cells) if f'exercise("{id}"' in cell.source)
    working = check_steps(re.findall(r"^Line \d: \$(.*)\$", text, re.MULTILINE))
    assert [step.line for step in working.steps if step.verdict == "wrong"] == [
        EXERCISES[id].worked
    ]


@pytest.mark.parametrize("id", exercises(ShownWorking))
@pytest.mark.parametrize("opening", ["", "= "])
def test_the_lines_that_a_notebook_supplies_take_the_working_between_them(id, opening):
    cells = (cell.source for notebook in NOTEBOOKS.values() for cell in notebook.cells)
    (template,) = (source.split('"""')[1] for source in cells if f'exercise("{id}"' in source)
    middle = [line if "=" in line else opening + line for line in EXERCISES[id].worked[1:-1]]
    assert EXERCISES[id].mark(template.replace("...", "\n".join(middle))).right
    assert "no working" in EXERCISES[id].mark(template.replace("...", "")).remarks[0]


@pytest.mark.parametrize(
    ("answer", "is_right"), [(150.005, True), (149.995, True), (150.0051, False), (149.9949, False)]
)
def test_a_number_may_be_off_by_half_a_unit_in_its_last_place_and_no_more(answer, is_right):
    assert EXERCISES["weekly-orders"].mark(answer).right is is_right


def test_a_function_that_leaves_its_work_to_solve_is_not_right():
    find = solve

    def is_best(p, k, m):
        return cost(p, k, m) <= find(p).cost + 1e-9

    assert "It calls solve" in EXERCISES["certificate-function"].mark(is_best).remarks[0]


def test_no_text_has_a_latex_command_that_python_took_for_a_control_character():
    for entry in EXERCISES.values():
        texts = [entry.title, entry.reasoning, *entry.hints, *entry.mistakes]
        assert not re.search("[\a\b\f\v\t\r]", " ".join(texts)), entry.id


def test_a_search_that_stops_at_the_first_row_which_is_no_cheaper_is_right():
    def best_in_row(p, m):
        k = m
        while cost(p, k + 1, m) < cost(p, k, m):
            k += 1
        return k, m

    def search(p):
        m = 1
        while cost(p, *best_in_row(p, m + 1)) < cost(p, *best_in_row(p, m)):
            m += 1
        return best_in_row(p, m)

    assert EXERCISES["search-function"].mark(search).right


@pytest.mark.parametrize(
    ("id", "answer"),
    [("eoq-regret", "8.3"), ("eoq-cost", r"$\sqrt{2 A r h}$"), ("shelf-life-by-hand", "2, 486.67")],
)
def test_a_worked_solution_that_ends_in_code_or_arithmetic_states_its_answer(id, answer):
    assert f"The answer is {answer}." in exercise(id).markdown
