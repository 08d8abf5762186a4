"""The models beyond the paper by numerical integration. They share no code with the package."""

from itertools import pairwise

import numpy as np
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq


def parameters_as_floats(p):
    return (float(getattr(p, name)) for name in ("D", "tau", "n", "h", "w", "A"))


def stocked_periods(p, decay, count):
    """Return the order level and the area of stock for m = 0, 1, ..., integrating back from 0.

    The variable is the share sold, or time where that is smoother, since the rate may be infinite.
    """
    D, tau, n, *_ = parameters_as_floats(p)

    def slopes(s, state):
        time, sold = (n * s ** (n - 1), 1) if n >= 1 else (1, s ** (1 / n - 1) / n)
        return [-D * sold - decay * tau * time * state[0], -tau * time * state[0]]

    states = [np.zeros(2)]
    for _ in range(count):
        path = solve_ivp(slopes, (1, 0), states[-1], method="DOP853", rtol=1e-13, atol=1e-13)
        states.append(path.y[:, -1])
    return states


def losses_costs(p, model, longest):
    """Tabulate the cost, the lot, and the items spoiled and lost under `Losses`, by (k, m)."""
    D, tau, n, h, w, A = parameters_as_floats(p)
    share, found = float(model.waiting_share), {}
    sold = quad(lambda x: x ** (1 / n), 0, 1, epsabs=1e-14, epsrel=1e-13)[0]
    most = min(longest, model.shelf_life or longest)
    for m, (level, stock) in enumerate(stocked_periods(p, float(model.decay), most)):
        for j in range(m == 0, longest - m + 1):
            backlog = sum(share * D * tau * (before + sold) for before in range(j))
            spoiled, lost = level - m * D, (1 - share) * D * j
            paid = (
                A
                + h * stock
                + w * backlog
                + model.waste_cost * spoiled
                + model.lost_sale_cost * lost
            )
            found[m + j, m] = paid / ((m + j) * tau), level + share * j * D, spoiled, lost
    return found


def production_level(p, rate, k, m, t):
    """Return the net stock under finite production at the time t, counted in periods."""
    D, tau, n, *_ = parameters_as_floats(p)
    return (m - k) * D + np.minimum(rate * tau * t, k * D) - D * (t // 1 + (t % 1) ** (1 / n))


def production_cost(p, rate, k, m):
    """Return the cost per unit time under finite production, by quadrature of the level."""
    D, tau, _, h, w, A = parameters_as_floats(p)

    def level(t):
        return production_level(p, rate, k, m, t)

    grid = np.unique([*np.linspace(0, k, 400 * k + 1), *(np.arange(k) + 1e-9), k * D / rate / tau])
    signs = np.sign(level(grid))
    zeros = [
        brentq(level, grid[i], grid[i + 1], xtol=1e-15) for i in np.flatnonzero(np.diff(signs))
    ]
    cuts = np.unique([*range(k + 1), k * D / rate / tau, *zeros])
    # Gauss's rule in s, where t = a + (b - a) s**8, which smooths the power at a period's start.
    nodes, weights = np.polynomial.legendre.leggauss(60)
    s = (nodes + 1) / 2
    areas = [(b - a) * 4 * (weights * s**7) @ level(a + (b - a) * s**8) for a, b in pairwise(cuts)]
    return (A / tau + sum(h * area if area > 0 else -w * area for area in areas)) / k


def _integrate_period(p, slopes, state, backward=False):
    """Integrate `slopes(x, dx, sold, state)` over a period, in a variable that keeps it smooth."""
    n = float(p.n)

    def in_s(s, state):
        q, dq = s**4, 4 * s**3
        if n >= 1:
            return slopes(q**n, n * q ** (n - 1) * dq, dq, state)
        return slopes(q, dq, q ** (1 / n - 1) / n * dq, state)

    ends = (1, 1e-30) if backward else (0, 1)
    return solve_ivp(in_s, ends, state, method="DOP853", rtol=1e-13, atol=1e-13).y[:, -1]


def custom_costs(p, longest, *, H0=0, dH, theta, c=0, B, beta, pi=0, most=None):
    """Tabulate the same as `losses_costs` for a `CustomModel`, given as Python functions.

    The level is integrated back from 0 at the end of period m, and the backlog on from there.
    """
    D, tau, _, _, _, A = parameters_as_floats(p)

    def level_and_holding_cost(m):
        state = np.zeros(2)
        for i in range(m, 0, -1):

            def slopes(x, dx, sold, state, i=i):
                t = max(i - 1 + x, 1e-300) * tau
                return [-D * sold - theta(t) * state[0] * tau * dx, -dH(t) * state[0] * tau * dx]

            state = _integrate_period(p, slopes, state, backward=True)
        return state

    # The period that ends j - 1 periods before the delivery is the same in every cycle.
    stockouts = [np.zeros(2)]
    for j in range(1, longest + 1):

        def slopes(x, dx, sold, state, j=j):
            v = max(j - x, 0) * tau
            return [D * sold * beta(v), D * sold * beta(v) * B(v)]

        stockouts.append(_integrate_period(p, slopes, stockouts[-1]))
    found = {}
    for m in range(min(longest, most or longest) + 1):
        level, held = level_and_holding_cost(m)
        for j in range(m == 0, longest - m + 1):
            backlog, waited = stockouts[j]
            spoiled, lost = level - m * D, j * D - backlog
            paid = A + H0 * level + held + c * spoiled + waited + pi * lost
            found[m + j, m] = paid / ((m + j) * tau), level + backlog, spoiled, lost
    return found
