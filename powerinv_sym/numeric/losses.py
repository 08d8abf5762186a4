"""The solver for `Losses`: the exact solver's iteration, on two piles of another shape.

All is in fractions, except that decaying stock is costed in long decimals. Those hold what floats
would lose as the decay tends to 0.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import cache, cached_property
from itertools import count
from math import ceil, inf, log, log10, sqrt
from types import SimpleNamespace

from powerinv_sym.errors import InputError
from powerinv_sym.numeric.certificate import Certificate, Piles, Round, period_formulas
from powerinv_sym.numeric.compiling import compile_ratio, compile_rational, decimal
from powerinv_sym.numeric.dinkelbach import period_counts
from powerinv_sym.numeric.model_policy import LossesPolicy
from powerinv_sym.numeric.models import Losses
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.symbolic import costs, losses
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import D, M, beta, c_s, h, j, k, lam, m, n, pi, tau, theta, w, x
from powerinv_sym.tables import show

# Past these exponents, a period's or a cycle's growth would overflow a float.
_MOST_IN_A_PERIOD, _MOST_IN_A_CYCLE = 200, 500


@cache
def _exact() -> SimpleNamespace:
    """Functions of (p, beta, pi, a count)."""
    by_variable = {
        "short_pile": (losses.short_pile(), j),
        "short_period": (losses.short_period(), j),
        "short_below": (losses.short_below(), lam),
        "backlogging": (w * losses.shortage_area() / tau, j),
        "lost": (losses.lost(), j),
        "backlog": (losses.backlog(), j),
        "stock_pile": (h * costs.stock_area(POWER) / tau, m),
        "order": (k * costs.ordering(POWER), m),
    }
    compiled = {name: compile_rational(e, beta, pi, v) for name, (e, v) in by_variable.items()}
    return SimpleNamespace(**compiled)


@cache
def _decaying() -> SimpleNamespace:
    """Functions of the numbers in `_Decay`, and of m or a trial."""
    numbers = (D, tau, h, c_s, theta, M, losses.GROWTH)
    return SimpleNamespace(
        pile=compile_ratio(losses.stock_pile(), *numbers, m),
        period=compile_ratio(losses.stocked_period(), *numbers, m),
        spoiled=compile_ratio(losses.spoiled(), *numbers, m),
        holding=compile_ratio(h * losses.stock_area() / tau, *numbers, m),
        power=compile_ratio(losses.power_at_line(), *numbers, lam),
        ratio=compile_ratio(losses.term_ratio().subs({x: 1, tau: 1}), n, theta, losses.ORDER),
    )


class _Decay:
    """The stocked pile, when stock decays."""

    def __init__(self, p: Parameters, model: Losses) -> None:
        self.exponent = model.decay * p.tau
        if self.exponent > _MOST_IN_A_PERIOD:
            raise InputError(
                f"decay times tau is {show(self.exponent)}, and may be at most {_MOST_IN_A_PERIOD}"
            )
        # The pile cancels to the exponent's square, and m can be as large as its inverse. A
        # large exponent makes the cycle long instead, and its last period must still be seen.
        lost_digits = 3 * max(0, -log10(self.exponent)) + log10(1 + p.n) + self.exponent / 4
        self.context = Context(prec=32 + ceil(lost_digits))
        with localcontext(self.context):
            self.log = decimal(self.exponent)
            given = map(decimal, (p.D, p.tau, p.h, model.waste_cost, model.decay))
            self.numbers = (*given, self._moment(decimal(p.n)), self.log.exp() - 1)

    def _moment(self, index: Decimal) -> Decimal:
        total = term = Decimal(1)
        ratio = _decaying().ratio
        for order in count():
            term *= ratio(index, self.log, order)
            if total + term == total and order > self.log:
                return total
            total += term
        raise AssertionError

    def value(self, formula: Callable[..., Decimal], stocked: int) -> Fraction:
        if self.exponent * stocked > _MOST_IN_A_CYCLE:
            raise InputError(
                f"with this decay, the stock for m = {stocked} is too large to compute"
            )
        with localcontext(self.context):
            return Fraction(formula(*self.numbers, stocked)) if stocked else Fraction()

    def below(self, trial: Fraction) -> int:
        with localcontext(self.context):
            power = _decaying().power(*self.numbers, decimal(trial))
            # A decimal logarithm is slow, and is needed only near a whole number of periods.
            rough = log(power) / float(self.log)
            is_clear = abs(rough - round(rough)) > 1e-12 * (abs(rough) + 1 / float(self.log))
            return ceil(rough if is_clear else power.ln() / self.log)


@dataclass(frozen=True)
class _Cycles:
    """The costs of one shop's cycles, by the m stocked and j short periods in each."""

    p: Parameters
    model: Losses

    @cached_property
    def decay(self) -> _Decay | None:
        return _Decay(self.p, self.model) if self.model.decay else None

    def exact(self, formula: Callable[..., Fraction], value: int | Fraction) -> Fraction:
        return formula(self.p, self.model.waiting_share, self.model.lost_sale_cost, value)

    def stocked(self, m: int) -> Fraction:
        if self.decay:
            return self.decay.value(_decaying().period, m)
        return period_formulas()[0](self.p, m)

    def short(self, j: int) -> Fraction:
        return self.exact(_exact().short_period, j)

    def average(self, m: int, j: int) -> Fraction:
        exact, decay = _exact(), self.decay
        stock = decay.value(_decaying().pile, m) if decay else self.exact(exact.stock_pile, m)
        return (self.exact(exact.order, m) + stock + self.exact(exact.short_pile, j)) / (m + j)

    def below(self, trial: Fraction, least_m: int) -> tuple[int, int]:
        """The (m, j) of the periods that add less than `trial`. A flat short pile is left out."""
        m = self.decay.below(trial) if self.decay else ceil(period_counts()[0](self.p, trial))
        m = max(least_m, min(m, self.model.shelf_life or m))
        j = max(ceil(self.exact(_exact().short_below, trial)), 0) if self.model.waiting_share else 0
        if m + j:
            return m, j
        return (1, 0) if self.stocked(1) < self.short(1) else (0, 1)

    def first_trial(self) -> Fraction:
        """Roughly the cost under steady demand. Any trial would do; a close one saves rounds."""
        p, model = self.p, self.model
        holding, waiting = (
            float(p.h + model.waste_cost * model.decay),
            float(model.waiting_share * p.w),
        )
        # Where stock is cut short, a long cycle is nearly all shortage.
        capped = model.decay or model.shelf_life
        slope = holding if not waiting else waiting if capped else 1 / (1 / holding + 1 / waiting)
        return Fraction(sqrt(2 * float(p.A) / float(p.tau) * float(p.D) * slope))

    def rounds(self, least_m: int) -> list[Round]:
        """They end when a cycle's cost, as the trial, gives back that cycle."""
        trial, rounds = self.first_trial(), list[Round]()
        while True:
            m, j = self.below(trial, least_m)
            if rounds and (m + j, m) == rounds[-1][1:3]:
                return [*rounds, Round(trial, m + j, m, trial)]
            rounds.append(Round(trial, m + j, m, self.average(m, j)))
            if rounds[1:] and rounds[-1].cost > trial:  # Only the decimals' rounding can do that.
                return rounds[:-1]
            trial = rounds[-1].cost


@dataclass(frozen=True)
class LossesCertificate(Certificate):
    """The same comparisons, on the piles of this model."""

    _cycles: _Cycles = field(repr=False)

    def _piles(self) -> Piles:
        cycles = self._cycles
        return Piles(cycles.stocked, cycles.short, cycles.average, cycles.model.shelf_life or inf)


def closing_cost(p: Parameters, model: Losses) -> Fraction:
    """The cost per unit time of turning every customer away."""
    return _exact().short_period(p, 0, model.lost_sale_cost, 1)


def why_none_is_best(p: Parameters, model: Losses) -> str:
    """What to tell a reader when `solve` gives None."""
    return (
        "No cycle is best. No customer waits, and ever longer shortages bring the cost ever nearer "
        f"to that of closing the shop, {show(closing_cost(p, model))} per unit time, which is "
        "cheaper than any."
    )


def cost(p: Parameters, k: int, m: int, model: Losses) -> float:
    """The cost per unit time of a whole policy."""
    if m > (model.shelf_life or m):
        raise InputError(f"m must be at most the shelf_life of {model.shelf_life}, not {m}")
    return float(_Cycles(p, model).average(m, k - m))


def solve(p: Parameters, least_m: int, model: Losses) -> LossesPolicy | None:
    """The best policy, or None if ever longer cycles cost ever less."""
    cycles, closing = _Cycles(p, model), closing_cost(p, model)
    rounds = cycles.rounds(least_m if model.waiting_share else 1)
    if not model.waiting_share and rounds[-1].cost >= closing:
        # Every short period adds the cost of closing, so only a free order can reach that cost.
        if not (least_m or p.A):
            rounds.append(Round(closing, 1, 0, closing))
        elif rounds[-1].cost > closing:
            return None
    return _policy(cycles, LossesCertificate(p, least_m, tuple(rounds), cycles), closing)


def _policy(cycles: _Cycles, certificate: Certificate, closing: Fraction) -> LossesPolicy:
    (_, k, m, total), p, model = certificate.rounds[-1], cycles.p, cycles.model
    exact, decay, can_leave = _exact(), cycles.decay, model.waiting_share < 1
    spoiled = decay.value(_decaying().spoiled, m) if decay else Fraction()
    holding = decay.value(_decaying().holding, m) if decay else cycles.exact(exact.stock_pile, m)
    lost, backlog = (cycles.exact(formula, k - m) for formula in (exact.lost, exact.backlog))
    level, length = m * p.D + spoiled, k * p.tau
    return LossesPolicy(
        k=k,
        m=m,
        T=float(length),
        Q=float(level + backlog),
        S=float(level),
        s=float(-backlog),
        cost=float(total),
        holding=float(holding / k),
        backlogging=float(cycles.exact(exact.backlogging, k - m) / k),
        ordering=float(cycles.exact(exact.order, m) / k),
        exact_cost=None if decay and m else total,
        certificate=certificate,
        spoiled=float(spoiled),
        lost=float(lost),
        spoilage=float(model.waste_cost * spoiled / length),
        lost_sales=float(model.lost_sale_cost * lost / length),
        closing_cost=float(closing) if can_leave else None,
        closing_is_cheaper=can_leave and closing < total,
    )
