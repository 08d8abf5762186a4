"""Random demand worked out from its definition, with none of the package's code or methods."""

import random
from collections import Counter, deque
from functools import cache
from itertools import product
from math import prod

import numpy as np
from scipy.integrate import quad


@cache
def period(opening, total, n):
    """Return the mean stock and the mean backlog of one period, by quadrature."""

    def level(x):
        return opening - total * x ** (1 / n)

    corner = [(opening / total) ** n] if 0 < opening < total else None
    options = {"points": corner, "epsabs": 1e-12, "epsrel": 1e-12, "limit": 200}
    stock, _ = quad(lambda x: max(level(x), 0), 0, 1, **options)
    backlog, _ = quad(lambda x: max(-level(x), 0), 0, 1, **options)
    return stock, backlog


def empirical_probabilities(observed):
    return {total: count / len(observed) for total, count in Counter(observed).items()}


def markov_chain(p, probabilities, lead_time, s, S):
    """Return a rule's cost and fill rate, from the stationary distribution of its position."""
    positions = range(S, s, -1)
    moves = np.zeros((len(positions), len(positions)))
    cost, served = np.zeros((2, len(positions)))
    for row, position in enumerate(positions):
        for total, probability in probabilities.items():
            orders = position - total <= s
            moves[row, 0 if orders else row + total] += probability
            cost[row] += orders * probability * float(p.A / p.tau)
        for *before, total in product(probabilities, repeat=lead_time + 1):
            probability = prod(map(probabilities.get, (*before, total)))
            opening = position - sum(before)
            stock, backlog = period(opening, total, float(p.n))
            cost[row] += probability * (float(p.h) * stock + float(p.w) * backlog)
            served[row] += probability * min(max(opening, 0), total)
    balance = moves.T - np.eye(len(positions))
    balance[0] = 1
    shares = np.linalg.solve(balance, np.eye(len(positions))[0])
    mean_demand = sum(x * probability for x, probability in probabilities.items())
    return shares @ cost, shares @ served / mean_demand


def least_cost(p, probabilities, lead_time, levels):
    """Return the least cost of all the rules whose s and S are among the `levels`."""
    rules = [(s, S) for s, S in product(levels, levels) if s < S]
    return min(markov_chain(p, probabilities, lead_time, s, S)[0] for s, S in rules)


def simulation(p, observed, lead_time, s, S, periods, seed=0):
    """Estimate a rule's cost and fill rate by simulating the stock and the orders in transit."""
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
