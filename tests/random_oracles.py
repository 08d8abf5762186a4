"""Random demand from its definition. None of the package is imported, and none of its methods."""

import random
from collections import Counter, deque
from functools import cache
from itertools import product
from math import prod

import numpy as np
from scipy.integrate import quad


@cache
def period(opening, total, n):
    """The mean stock and the mean backlog of one period, by quadrature."""

    def level(x):
        return opening - total * x ** (1 / n)

    corner = [(opening / total) ** n] if 0 < opening < total else None
    options = {"points": corner, "epsabs": 1e-12, "epsrel": 1e-12, "limit": 200}
    stock, _ = quad(lambda x: max(level(x), 0), 0, 1, **options)
    backlog, _ = quad(lambda x: max(-level(x), 0), 0, 1, **options)
    return stock, backlog


def chances_of(observed):
    return {total: count / len(observed) for total, count in Counter(observed).items()}


def markov_chain(p, chances, lead_time, s, S):
    """A rule's long-run cost and fill rate, from the stationary distribution of its position."""
    positions = range(S, s, -1)
    moves = np.zeros((len(positions), len(positions)))
    cost, served = np.zeros((2, len(positions)))
    for row, position in enumerate(positions):
        for total, chance in chances.items():
            orders = position - total <= s
            moves[row, 0 if orders else row + total] += chance
            cost[row] += orders * chance * float(p.A / p.tau)
        for *before, total in product(chances, repeat=lead_time + 1):
            chance, opening = prod(map(chances.get, (*before, total))), position - sum(before)
            stock, backlog = period(opening, total, float(p.n))
            cost[row] += chance * (float(p.h) * stock + float(p.w) * backlog)
            served[row] += chance * min(max(opening, 0), total)
    balance = moves.T - np.eye(len(positions))
    balance[0] = 1
    shares = np.linalg.solve(balance, np.eye(len(positions))[0])
    return shares @ cost, shares @ served / sum(x * chance for x, chance in chances.items())


def least_cost(p, chances, lead_time, levels):
    """The least cost of all the rules whose s and S are among the `levels`."""
    rules = [(s, S) for s, S in product(levels, levels) if s < S]
    return min(markov_chain(p, chances, lead_time, s, S)[0] for s, S in rules)


def simulation(p, observed, lead_time, s, S, periods, seed=0):
    """The cost and the fill rate of a shop that keeps its net stock and its orders in transit."""
    draw, net, in_transit = random.Random(seed), S, deque([0] * lead_time)
    paid = served = demand = 0
    for total in draw.choices(observed, k=periods):
        position = net + sum(in_transit)
        in_transit.append(S - position if position <= s else 0)
        paid += float(p.A / p.tau) * (position <= s)
        net += in_transit.popleft()
        stock, backlog = period(net, total, float(p.n))
        paid += float(p.h) * stock + float(p.w) * backlog
        served, demand = served + min(max(net, 0), total), demand + total
        net -= total
    return paid / periods, served / demand
