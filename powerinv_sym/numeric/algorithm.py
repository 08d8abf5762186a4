"""The paper's own algorithm, section 4.1.1, step by step and with every comparison exact.

For m = 1, 2, ... it finds the best real k, called k_m, and prices the integers on both sides of it.
It stops when the lower bound C(m) = C(k_m, m) reaches the best cost so far. `solve` does not use
it: see `exact.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache

from powerinv_sym import symbols
from powerinv_sym.errors import InputError
from powerinv_sym.numeric.compiling import compile_surd, exact_value
from powerinv_sym.numeric.continuous import condition_holds, stationary_point
from powerinv_sym.numeric.exact import optimal_policy
from powerinv_sym.numeric.parameters import Parameters, require_parameters
from powerinv_sym.numeric.policy import policy_at, total_cost_formula
from powerinv_sym.numeric.surd import Surd, floor_and_ceiling_of_root
from powerinv_sym.numeric.trace import Step, Trace
from powerinv_sym.symbolic import profile
from powerinv_sym.symbolic.demand import POWER

MOST_VALUES_OF_M = 100_000


@cache
def _lower_bound_formula() -> Callable[..., Surd]:
    """Compile the lower bound C(m), the cost at the best real k, as an exact function of (p, m)."""
    in_m = profile.relaxed_cost_in_km(POWER).subs(symbols.k_m, profile.best_k(POWER))
    return compile_surd(in_m, symbols.m)


@dataclass
class _AlgorithmRun:
    """One run of the paper's algorithm, with the current m and the best policy so far."""

    p: Parameters
    literal_step_11: bool
    steps: list[Step] = field(default_factory=list)
    m: int = 1
    km_squared: Fraction = field(init=False)
    lower_bound: Surd = field(init=False)
    best: tuple[int, int] = field(init=False)
    best_cost: Fraction | Surd = field(init=False)

    def run(self) -> Trace:
        """Carry out Steps 1 to 11 in the paper's order, and return their record."""
        self.start_at_m_1()
        self.next_m(step=4)
        skip_step_9 = self.is_below_m0()
        while skip_step_9 or not self.should_stop():
            self.keep_if_cheaper(*self.round_k(step=10))
            self.next_m(step=8)
            skip_step_9 = False
        return Trace(policy_at(self.p, *self.best), tuple(self.steps))

    def record(self, number: int, action: str, **values: float) -> None:
        """Add a step to the trace, with the values that it computed."""
        self.steps.append(Step(number, action, values))

    def record_with_best(self, number: int, action: str, **values: float) -> None:
        """Add a step to the trace, with its values and the best policy so far."""
        k, m = self.best
        self.record(number, action, **values, best_k=k, best_m=m, best_cost=float(self.best_cost))

    def start_at_m_1(self) -> None:
        """Carry out Steps 1 to 3: take the best integer policy with m = 1 as the best so far."""
        self.km_squared = exact_value(profile.km_squared(POWER), self.p, m=1)
        k_1 = float(self.km_squared) ** 0.5
        if self.km_squared <= 1:
            self.best, self.best_cost = (1, 1), total_cost_formula()(self.p, 1, 1)
            self.record_with_best(1, "k_m <= 1: start from (1, 1)", m=1, k_m=k_1)
            return
        self.record(1, "best real k for m = 1", m=1, k_m=k_1)
        k, self.best_cost = self.round_k(step=2)
        self.best = (k, 1)
        self.record_with_best(3, "start from it")

    def round_k(self, step: int) -> tuple[int, Fraction]:
        """Carry out Step 2 or 10: return the cheaper integer next to k_m, with its cost.

        A tie goes to the lower integer.
        """
        floor, ceil = floor_and_ceiling_of_root(self.km_squared)
        below, above = (total_cost_formula()(self.p, k, self.m) for k in (floor, ceil))
        k, cost = (floor, below) if below <= above else (ceil, above)
        tried = {"k_below": floor, "cost_below": float(below), "k_above": ceil}
        self.record(step, "round k_m both ways", m=self.m, **tried, cost_above=float(above), k=k)
        return k, cost

    def next_m(self, step: int) -> None:
        """Carry out Step 4 or 8: raise m by 1, and compute k_m and the lower bound C(m)."""
        self.m += 1
        self.km_squared = exact_value(profile.km_squared(POWER), self.p, m=self.m)
        self.lower_bound = _lower_bound_formula()(self.p, self.m)
        k_m, bound = float(self.km_squared) ** 0.5, float(self.lower_bound)
        self.record(step, "best real k for the next m", m=self.m, k_m=k_m, relaxed_cost=bound)

    def is_below_m0(self) -> bool:
        """Carry out Steps 5 to 7: tell whether (22) holds and m is below the stationary m0."""
        holds = condition_holds(self.p)
        self.record(5, "test condition (22)", holds=holds)
        if not holds:
            return False
        k_0, m_0, C_0 = stationary_point(self.p)
        self.record(6, "continuous optimum", k_0=float(k_0), m_0=float(m_0), C_0=float(C_0))
        before = m_0.compare(self.m) > 0
        action = "m < m_0: go to step 10" if before else "m >= m_0: go to step 9"
        self.record(7, action, m=self.m, m_0=float(m_0))
        return before

    def should_stop(self) -> bool:
        """Carry out Step 9: tell whether the lower bound C(m) has reached the best cost."""
        stop = self.lower_bound.compare(self.best_cost) >= 0
        action = "this m cannot do better: stop" if stop else "this m might do better: go on"
        self.record_with_best(9, action, m=self.m, relaxed_cost=float(self.lower_bound))
        return stop

    def keep_if_cheaper(self, k: int, cost: Fraction) -> None:
        """Carry out Step 11: keep the policy (k, m) if it is cheaper than the best so far."""
        held = self.best_cost
        better = held.compare(cost) > 0 if isinstance(held, Surd) else held > cost
        if better:
            self.best = (k, self.m)
            self.best_cost = self.lower_bound if self.literal_step_11 else cost
        action = "cheaper: the new best" if better else "no cheaper: keep the best"
        self.record_with_best(11, action, k=k, m=self.m, cost=float(cost))


def run_steps(p: Parameters, literal_step_11: bool = False) -> Trace:
    """Run the paper's algorithm with no check on its input or its length.

    With `literal_step_11`, Step 11 stores C(k_m, m) as our copy prints it. The audit uses that.
    """
    return _AlgorithmRun(p, literal_step_11).run()


def paper_algorithm(p: Parameters) -> Trace:
    """Run the eleven steps of section 4.1.1, and keep a record of each.

    Step 11 stores the cost of the integer point, as the paper's Example 2 does.

    Parameters
    ----------
    p : Parameters
        The shop.

    Returns
    -------
    Trace
        The optimal `policy`, and the `steps` that led to it.

    Raises
    ------
    InputError
        If `p` is not `Parameters`, or the steps would try more than 100,000 values of m.

    Examples
    --------
    >>> trace = paper_algorithm(Parameters(D=40, tau=1, n=3, h=4, w=2, A=600))
    >>> [step.number for step in trace.steps]
    [1, 2, 3, 4, 5, 6, 7, 9, 10, 11, 8, 9]
    """
    require_parameters(p)
    # The steps go past a value of m if the optimum is not yet behind them, or if the bound C(m)
    # is still below it. The exact solver is asked for that forecast and for nothing else.
    optimum, last = optimal_policy(p), MOST_VALUES_OF_M
    if optimum.m >= last or _lower_bound_formula()(p, last).compare(optimum.exact_cost) < 0:
        raise InputError(
            f"the paper's algorithm would try more than {last:,} values of m for these "
            "parameters; use solve, which finds the same optimum at once"
        )
    return run_steps(p)
