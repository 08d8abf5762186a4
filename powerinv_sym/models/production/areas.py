"""The areas of stock and backlog under finite production, in units of D and tau.

Periods that stay on one side of zero are summed in closed form, so a long cycle takes no longer
than a short one. The few in which the level crosses zero are cut at each crossing.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import pairwise
from math import ceil, floor
from typing import Any

import mpmath
import sympy as sp

from powerinv_sym.models.production import formulas
from powerinv_sym.numeric.compiling import compile_quotient
from powerinv_sym.numeric.one_dimension import find_root
from powerinv_sym.symbols import D, P, i, k, m, n, q, tau, x


@cache
def _compile_scaled(expr: sp.Expr) -> Callable[..., Any]:
    """Compile `expr` with D = tau = 1, as an exact function of (n, P, k, m, i, x, q)."""
    in_q = expr.subs(formulas.share_sold(), q).subs({D: 1, tau: 1})
    return compile_quotient(in_q, n, P, k, m, i, x, q)


@cache
def _compile_in_floats(expr: sp.Expr) -> Callable[..., Any]:
    """Compile `expr` for a period that opens at the level 0, as a function of (n, P, x)."""
    return sp.lambdify((n, P, x), expr.subs({D: 1, tau: 1, i: 1, m: k}), "math")


@dataclass
class Areas:
    """The areas under the stock curve, in decimals, with the zero crossings found in floats.

    `index` is n, and `rate` is P tau / D. `count_work` is told how many periods had to be cut.
    """

    index: Any
    rate: Any
    count_work: Callable[[int], None]
    _running_stock_areas: dict[tuple[int, int], list[Any]] = field(default_factory=dict)

    def stock_and_backlog(self, k: int, m: int) -> tuple[Any, Any]:
        """Return the area of stock and the area of backlog over one cycle of the policy (k, m)."""
        making, falling = formulas.levels_during_and_after()
        full, part = self._production_end(k)
        end = self._time_and_share(part)

        def area_of_periods(level: sp.Expr, count: int) -> Any:
            return self._evaluate(formulas.area_of_periods(level), k, m, count)

        def area_until_production_ends(level: sp.Expr) -> Any:
            last_part = self._evaluate(formulas.area(level), k, m, full + 1, end)
            return area_of_periods(level, full) + last_part

        # Production periods up to `last_short` are all backlog, and past `last_mixed` all stock.
        step = self.rate - 1
        last_short = min(max(floor((k - m - max(self._extreme_rises)) / step) + 1, 0), full)
        last_mixed = min(max(ceil((k - m - min(self._extreme_rises)) / step), last_short), full)
        # The level depends on k and m only through k - m, so running totals serve many policies.
        totals = self._running_stock_areas.setdefault((k - m, last_short), [0])
        self.count_work(max(last_mixed - last_short + 1 - len(totals), 0))
        for period in range(last_short + len(totals), last_mixed + 1):
            totals.append(totals[-1] + self._stock_area_in_period(k, m, period, 1))
        stock = totals[last_mixed - last_short] + self._stock_area_in_period(k, m, full + 1, part)
        stock += area_of_periods(making, full) - area_of_periods(making, last_mixed)
        # The falling level applies only after production, so its area before then is taken off.
        unused = area_until_production_ends(falling)
        if m > full:
            stock += area_of_periods(falling, m) - unused
        net = area_until_production_ends(making) + area_of_periods(falling, k) - unused
        return stock, stock - net

    def highest_level(self, k: int, m: int) -> Any:
        """Return the peak level of the policy (k, m).

        It comes as production ends, or at a stationary point or a period's end shortly before.
        """
        full, part = self._production_end(k)
        times = [(full + 1, time) for time in (0, *self._stationary_times, part) if time <= part]
        if full > 0:
            times += [(full, time) for time in self._stationary_times]
        level = formulas.level_during_production()
        return max(self._evaluate(level, k, m, at, self._time_and_share(t)) for at, t in times)

    def _production_end(self, k: int) -> tuple[int, Any]:
        """Return when production stops: the full periods, and the fraction of one more."""
        time = self._evaluate(formulas.production_time(), k, 0, 0)
        return floor(time), time - floor(time)

    def _stock_area_in_period(self, k: int, m: int, period: int, end: Any) -> Any:
        """Return the area of positive stock in a period of production, up to the time `end`."""
        making = formulas.level_during_production()
        opening, rise = float(self._evaluate(making, k, m, period)), self._in_floats(making)

        def level(time: float) -> float:
            return opening + rise(time)

        times = [0, *(time for time in self._stationary_times if time < end), float(end)]
        above = [level(time) > 0 for time in times]
        # Add the antiderivative where an interval of stock ends, and subtract it where one starts.
        edges = [(1, self._time_and_share(end))] if above[-1] else []
        for (start, was_above), (stop, is_above) in pairwise(zip(times, above, strict=True)):
            if was_above != is_above:
                root = find_root(level, start, stop)
                edges.append((1 if was_above else -1, self._zero_crossing(k, m, period, root)))
        area = formulas.area(making)
        return sum(sign * self._evaluate(area, k, m, period, at) for sign, at in edges)

    def _time_and_share(self, time: Any) -> tuple[Any, Any]:
        """Return a time within a period, and the share of the period's demand sold by then."""
        return Decimal(time), Decimal(self._in_floats(formulas.share_sold())(float(time)))

    def _zero_crossing(self, k: int, m: int, period: int, time: float) -> tuple[Any, Any]:
        """Return the time and the share sold at a root of the level that was found in floats.

        The level is zero there, so an error in the time hardly changes an area.
        """
        return self._time_and_share(time)

    @cached_property
    def _stationary_times(self) -> list[float]:
        """The time within a period at which the level has slope 0, in a list of one or none."""
        try:
            time = self._in_floats(formulas.stationary_time())(0)
        except ArithmeticError:  # n is 1, or so near it that the time is beyond any float.
            return []
        return [time] if 0 < time < 1 else []

    @cached_property
    def _extreme_rises(self) -> list[Any]:
        """The level less its opening value at a period's start, end and stationary point."""
        number = type(self.rate)  # Decimal or Fraction.
        rise = self._in_floats(formulas.level_during_production())
        rises = [0, self.rate - 1, *(number(rise(time)) for time in self._stationary_times)]
        if self.index > 2 and not self._stationary_times:
            # The minimum is too near the start for a float, and may be as low as -1.
            rises.append(-1)
        return rises

    def _evaluate(self, expr: sp.Expr, k: int, m: int, period: int, at: Any = (0, 0)) -> Any:
        """Evaluate a formula in a period of the policy (k, m), `at` a time and a share sold."""
        return _compile_scaled(expr)(self.index, self.rate, k, m, period, *at)

    def _in_floats(self, expr: sp.Expr) -> Callable[[float], float]:
        """Return a formula as a function of the time within a period that opens at the level 0."""
        return partial(_compile_in_floats(expr), float(self.index), float(self.rate))


class PreciseAreas(Areas):
    """The areas in fractions, to some thirty digits, or exact while every root is rational."""

    is_exact = True

    def _time_and_share(self, time: Any) -> tuple[Fraction, Fraction]:
        time = Fraction(time)
        if self.index == 1:
            return time, time
        with mpmath.workdps(60):
            index, at = (mpmath.mpf(v.numerator) / v.denominator for v in (self.index, time))
            sold = mpmath.chop(
                _compile_in_floats(formulas.share_sold())(index, self.rate, at), 1e-200
            )
            return time, Fraction(mpmath.nstr(sold, 60))

    def _zero_crossing(self, k: int, m: int, period: int, time: float) -> tuple[Fraction, Fraction]:
        """Return the time and the share sold at a root of the level, exactly if it is rational."""
        level = formulas.level_during_production()
        first, last = (self._evaluate(level, k, m, period, (at, at)) for at in (0, 1))
        near = first / (first - last) if self.index == 1 else Fraction(time).limit_denominator()
        sold = self._evaluate(level, k, m, period, (near, 0))  # The share that makes the level 0.
        up, down = self.index.as_integer_ratio()
        is_candidate = max(up, down) < 100 and abs(near - time) < 1e-9 and sold >= 0
        if is_candidate and sold**up == near**down:
            return near, sold
        self.is_exact = False
        return self._time_and_share(time)
