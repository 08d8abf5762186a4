"""The sympy symbols, under the paper's own names.

Each carries its sign, without which sympy cannot integrate the demand pattern.

>>> from powerinv_sym.symbols import D, tau
>>> (D / tau).is_positive
True
"""

import sympy as _sp

# The six parameters.
D, tau, n, h, w = _sp.symbols("D tau n h w", positive=True)
A = _sp.Symbol("A", nonnegative=True)

# The decisions. Section 4 differentiates by them, so they are not declared integers.
k, m = _sp.symbols("k m", positive=True)

# Time in the cycle, the number of a period, time since that period began, and u / tau.
t = _sp.Symbol("t", nonnegative=True)
i = _sp.Symbol("i", positive=True, integer=True)
u, x = _sp.symbols("u x", positive=True)

# The paper's abbreviations: D / tau, k tau, k D, m D and (m - k) D.
r, T, Q, S = _sp.symbols("r T Q S", positive=True)
s = _sp.Symbol("s", real=True)

# Names for results: (19), (20), (21), (23) and (26).
k_0, C_0, k_m = _sp.symbols("k_0 C_0 k_m", positive=True)
m_0, b, c = _sp.symbols("m_0 b c", real=True)

# Beyond the paper: backlogged periods k - m, the mean time of a sale, a trial average cost.
j = _sp.Symbol("j", nonnegative=True)
ubar = _sp.Symbol("ubar", positive=True)
lam = _sp.Symbol("lambda", positive=True)

# A share between 0 and 1, for a pattern of one's own.
q = _sp.Symbol("q", positive=True)

# Losses: the rate of decay, the cost of a spoiled unit, the share of customers who wait, the cost
# of one who does not, and the units that must open a period for each one that it sells.
theta, M = _sp.symbols("theta M", positive=True)
c_s, beta, pi = _sp.symbols("c_s beta pi", nonnegative=True)

# Production: its rate, and the share of the time that it runs, D / (P tau).
P, rho = _sp.symbols("P rho", positive=True)

# A model of your own: how long a customer would wait for the next delivery.
v = _sp.Symbol("v", nonnegative=True)

# A cycle of any length: the time at which stock runs out.
t_1 = _sp.Symbol("t_1", positive=True)

# Random demand: the total of one period, and the net stock with which that period opens.
X = _sp.Symbol("X", positive=True)
z = _sp.Symbol("z", real=True)
