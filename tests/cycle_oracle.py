"""A cycle of any length, by integrating its differential equation. It shares no code with ours."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import minimize, minimize_scalar


def never(time):
    return 0


@dataclass(frozen=True)
class Cycle:
    """A model stated by Python functions. H is charged as an item is sold or spoils."""

    p: Any
    H: Any = lambda t: 4 * t
    theta: Any = never
    c: float = 0
    B: Any = lambda v: 2 * v
    beta: Any = lambda v: 1
    pi: float = 0
    ages: tuple = ()  # Where H or theta has a corner.
    waits: tuple = ()  # Where B or beta has one.

    def _integrate(self, T, times, slopes):
        """Integrate from 0 at the first time to the last, in a root of the time that is smooth."""
        n, r = float(self.p.n), float(self.p.D / self.p.tau)
        power, state = 4 * max(n, 1), np.zeros(3)
        for start, stop in pairwise(times):
            low, high = sorted((start, stop))

            def in_s(s, state, low=low, high=high):
                t = min(max(T * s**power, low * (1 + 1e-14), 1e-200), high * (1 - 1e-14))
                sold = r * T * power / n * s ** (power / n - 1)
                return slopes(t, T * power * s ** (power - 1), sold, state[0])

            ends = [(time / T) ** (1 / power) for time in (start, stop)]
            if start != stop:
                path = solve_ivp(in_s, ends, state, method="DOP853", rtol=1e-12, atol=1e-12)
                state = path.y[:, -1]
        return state

    def stock(self, T, t1, time=0):
        """Return the level at a time, and the holding cost and spoiled items from then to t1."""

        def slopes(t, dt, sold, level):
            spoiling = self.theta(t) * level * dt
            return [-sold - spoiling, -self.H(t) * (sold + spoiling), -spoiling]

        corners = sorted((age for age in self.ages if time < age < t1), reverse=True)
        return self._integrate(T, [t1, *corners, time], slopes)

    def stockout(self, T, t1, time):
        """Return the level at a time, and the backlogging cost and lost sales from t1 to then."""

        def slopes(t, dt, sold, level):
            waiting = self.beta(T - t) * sold
            return [-waiting, self.B(T - t) * waiting, sold - waiting]

        corners = sorted(T - wait for wait in self.waits if t1 < T - wait < time)
        return self._integrate(T, [t1, *corners, time], slopes)

    def level(self, T, t1, time):
        return (self.stock if time <= t1 else self.stockout)(T, t1, time)[0]

    def policy(self, T, t1):
        """Return the attributes of a policy, by name."""
        (S, held, spoiled), (s, waited, lost) = self.stock(T, t1), self.stockout(T, t1, T)
        paid = {"holding": held, "backlogging": waited, "ordering": float(self.p.A)}
        paid |= {"spoilage": self.c * spoiled, "lost_sales": self.pi * lost}
        costs = {name: total / T for name, total in paid.items()}
        items = {"S": S, "s": s, "Q": S - s, "spoiled": spoiled, "lost": lost}
        return {"cost": sum(costs.values()), **costs, **items}

    def cost(self, T, t1):
        return self.policy(T, t1)["cost"]

    def least_cost_at(self, T, steps=24):
        """Find the least cost for one T, by a grid of t1 and then a local search."""
        grid = np.linspace(0, T, steps + 1)
        costs = [self.cost(T, t1) for t1 in grid]
        at = int(np.argmin(costs))
        around = grid[max(at - 1, 0)], grid[min(at + 1, steps)]
        found = minimize_scalar(
            lambda t1: self.cost(T, t1), bounds=around, method="bounded", options={"xatol": 1e-10}
        )
        return min(found.fun, costs[at])

    def least_cost(self, lengths, steps=8):
        """Find the least cost, by a grid of T and t1 and then a local search."""
        grid = [(T, share) for T in lengths for share in np.linspace(0, 1, steps + 1)]

        def cost(point):
            return self.cost(point[0], point[0] * point[1])

        bounds = [(min(lengths), max(lengths)), (0, 1)]
        options = {"xatol": 1e-7, "fatol": 1e-10}
        start = min(grid, key=cost)
        return minimize(cost, start, method="Nelder-Mead", bounds=bounds, options=options).fun
