"""Following a differential equation in small steps, in plain floats.

The method is the classical Runge-Kutta rule with step doubling: each step is also taken as two
halves, and the difference decides whether it was short enough. So the steps shrink by themselves
at a jump or a corner of the slope. It shares no code with the integrals of any solver.
"""

from collections.abc import Callable, Iterator, Sequence

State = Sequence[float]
# The slope of each part of a state, as a function of the time and the state.
Slopes = Callable[[float, State], State]

TOLERANCE = 1e-9  # For one step: a share of each part of the state, or of 1 if that is more.
_MOST_STEPS = 5_000
_EARLIEST = 1e-9  # In the smooth variable. What is sold before it is less than its square.


def solve_ode_in_period(
    slopes: Slopes, state: State, start: float, stop: float, *, index: float
) -> Iterator[State]:
    """Solve a differential equation forward or backward, yielding the state after each step.

    The times count from the start of a period. Demand with a pattern `index` above 1 has an
    infinite rate there, so the steps are taken in a root of the time, in which it is smooth.

    >>> def selling(time, state):  # Half of the demand comes in the first eighth of the period.
    ...     return [-40 * time ** (-2 / 3) / 3]
    >>> *_, (level,) = solve_ode_in_period(selling, [40], 0, 1 / 8, index=3)
    >>> round(level, 7)
    20.0
    """
    power = 2 * max(index, 1)

    def smooth_slopes(root: float, state: State) -> State:
        stretch = power * root ** (power - 1)
        return [stretch * slope for slope in slopes(root**power, state)]

    first, last = (max(time ** (1 / power), _EARLIEST) for time in (start, stop))
    return _adaptive_steps(smooth_slopes, state, first, last)


def _adaptive_steps(slopes: Slopes, state: State, time: float, stop: float) -> Iterator[State]:
    """Yield the state after each step of an adapted length. The last ends exactly at `stop`."""
    length = (stop - time) / 4
    for _ in range(_MOST_STEPS):
        end = stop if abs(length) >= abs(stop - time) else time + length
        middle = (time + end) / 2
        first = slopes(time, state)
        whole = _runge_kutta_step(slopes, state, first, time, end)
        halfway = _runge_kutta_step(slopes, state, first, time, middle)
        halves = _runge_kutta_step(slopes, halfway, slopes(middle, halfway), middle, end)
        pairs = list(zip(whole, halves, strict=True))
        error = max(abs(fine - rough) / (1 + abs(fine)) for rough, fine in pairs) / 15
        # The error goes with the fifth power of the length.
        length = (end - time) * min(max(0.8 * (TOLERANCE / (error or 1e-300)) ** 0.2, 0.1), 4)
        if error <= TOLERANCE:
            time, state = end, [fine + (fine - rough) / 15 for rough, fine in pairs]
            yield state
            if time == stop:
                return
    raise ArithmeticError(f"the equation cannot be followed in {_MOST_STEPS:,} steps")


def _runge_kutta_step(
    slopes: Slopes, state: State, first: State, start: float, end: float
) -> State:
    """Take one step of the classical rule, given the `first` slopes, which are those at `start`."""
    length, middle = end - start, (start + end) / 2

    def moved(by: float, rates: State) -> State:
        return [value + by * rate for value, rate in zip(state, rates, strict=True)]

    second = slopes(middle, moved(length / 2, first))
    third = slopes(middle, moved(length / 2, second))
    fourth = slopes(end, moved(length, third))
    rates = zip(first, second, third, fourth, strict=True)
    return moved(length / 6, [a + 2 * (b + c) + d for a, b, c, d in rates])
