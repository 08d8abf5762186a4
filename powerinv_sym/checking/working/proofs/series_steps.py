"""Steps to a Taylor series: "= 1 + y + O(y^2)", and "≈ 1 + y".

Two formulas have the same series up to z^n if their difference, divided by z^n, tends to 0 with z.
So each such step is an ordinary step about a limit, and gets its verdict as any other does.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import sympy as sp

from powerinv_sym.algebra.calculus.working_out import INFINITE, NotWorkedOut
from powerinv_sym.algebra.effort import try_sympy
from powerinv_sym.algebra.evaluating.estimates import take_derivatives
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.radicals import is_identically_zero
from powerinv_sym.algebra.reading.vocabulary import is_remainder, letters_in_remainder, remainder
from powerinv_sym.checking.working.proofs.finding import Finding, calculus_failed, open_sentence_at
from powerinv_sym.checking.working.proofs.formula_steps import APPROXIMATE, FormulaStep, Side
from powerinv_sym.checking.working.proofs.setting import Conventions, Setting
from powerinv_sym.checking.working.scope import letter

_HIGHEST_ORDER = 8
_DECIMALS = "Its coefficients may be rounded. Write them as fractions."
_IN_PARTS = (
    "It replaces a part by that part's series, but is not itself a Taylor series up to its highest "
    "power. Approximate the part on a line of its own."
)


def has_remainder(side: Side) -> bool:
    """Whether the side has a term O(...)."""
    return any(map(is_remainder, side.expr.free_symbols))


def check_as_series(step: FormulaStep, small: set[str]) -> Finding:
    """Decide the step as a series, in whichever letter makes it right.

    Any formula is near its value at 0, so the order 0 counts only in one of the `small`
    quantities, which are letters or their reciprocals.
    """
    has_decimals = any(not each.value.is_Integer for each in step.later.decimals.values())
    earlier, later = step.earlier.as_written().expr, step.later.as_written().expr
    # The bounded factors of two lines need not be the same.
    apart = {s: remainder(set(), -n) for n, s in enumerate(earlier.free_symbols) if is_remainder(s)}
    step = replace(step, earlier=Side(earlier.xreplace(apart)), later=Side(later))
    try:
        setting = Setting(step.scope, [earlier, later], step.provided, Conventions(meanings=False))
        values = [setting.value(side.expr) for side in (step.earlier, step.later)]
        expansions = list(
            _expansions_with_remainder(step, *values)
            or _expansions_without_remainder(step, *values)
        )
        if not has_remainder(step.later):
            expansions = [e for e in expansions if e.powers[-1] > 0 or str(e.small) in small]
        findings = []
        for expansion in expansions:
            if finding := expansion.check():
                return finding
            findings.append(finding)
    except NotWorkedOut as error:
        return calculus_failed(error)
    findings = [f for f, each in zip(findings, expansions, strict=True) if each.is_plausible]
    if findings and has_decimals:
        return Finding(Status.UNDECIDED, _DECIMALS)
    if findings and not has_remainder(step.later) and _replaces_parts(*values):
        return Finding(Status.UNDECIDED, _IN_PARTS)
    return min(findings, key=lambda f: f.status, default=Finding(Status.UNDECIDED, APPROXIMATE))


@dataclass(frozen=True)
class _Expansion:
    """The claim that a step's sides agree in each of these `powers` of a `variable`.

    If it `is_large`, they are powers of its reciprocal. One that is not `is_plausible` as the
    reader's meaning counts only if it is right.
    """

    step: FormulaStep
    variable: sp.Symbol
    is_large: bool
    powers: range
    is_plausible: bool = True

    @property
    def small(self) -> sp.Expr:
        """The quantity that tends to zero."""
        return 1 / self.variable if self.is_large else self.variable

    def _limit_of_scaled_gap(self, power: int) -> sp.Expr:
        gap = (self.step.earlier.expr - self.step.later.expr) / self.small**power
        return sp.Limit(
            gap, self.variable, sp.oo if self.is_large else 0, "-" if self.is_large else "+"
        )

    @property
    def _has_integral(self) -> bool:
        return self.step.earlier.expr.has(sp.Integral) and not self.is_large and self.powers[0] == 0

    def _derivative_at_zero(self, order: int) -> sp.Expr:
        """Differentiate the gap at 0, which sympy can do where it finds no limit of an integral."""
        scope, gap = self.step.scope, self.step.earlier.expr - self.step.later.expr
        gap = scope.with_values(scope.expand_calls(gap, {}))
        return take_derivatives(sp.Derivative(gap, (self.variable, order))).subs(self.variable, 0)

    def _check_power(self, power: int) -> Finding:
        """Check that the gap has no term in this power, if it has none in the lower ones."""
        term = self._derivative_at_zero(power) if self._has_integral else sp.nan
        if term.has(sp.nan, sp.zoo):
            term = self._limit_of_scaled_gap(power)
        return replace(
            self.step, earlier=Side(term), relation="=", later=Side(sp.S.Zero)
        ).check_exactly()

    def check(self) -> Finding:
        """Check the powers in turn. The expansion is refuted by the first that fails."""
        for power in self.powers if self.is_plausible or self._has_integral else self.powers[-1:]:
            try:
                finding = self._check_power(power)
            except NotWorkedOut as error:
                return calculus_failed(error)
            if finding.point is not None:
                clause = f"s term in {self.small}^{power} is not that of the series."
                return replace(
                    finding, reason=open_sentence_at(finding.point) + clause, mistake=str
                )
            if not finding:
                return finding
        if has_remainder(self.step.later) and not self._is_remainder_bounded():
            return Finding(
                Status.UNDECIDED, "Its terms are right, but the remainder may be larger."
            )
        reason = f"It is the Taylor series in {self.small}, to order {self.powers[-1]}."
        return replace(finding, reason=reason)

    def _is_remainder_bounded(self) -> bool:
        """Whether the gap is within its O(...). y^(3/2) has no term in y, and yet is not O(y^2)."""
        order = self.powers[-1] + 1
        if self._has_integral and not self._derivative_at_zero(order).has(sp.nan, sp.zoo):
            return True
        limit = self._limit_of_scaled_gap(order)
        setting = Setting(self.step.scope, [limit], self.step.provided, Conventions())
        return setting.value(limit) not in INFINITE


def _expansions_with_remainder(
    step: FormulaStep, earlier: sp.Expr, later: sp.Expr
) -> list[_Expansion]:
    """Return an expansion for each letter inside an O(...), up to the power just below it."""
    factors = sorted(filter(is_remainder, later.free_symbols), key=str)
    names = {name for factor in factors for name in letters_in_remainder(factor)}
    expansions = []
    for symbol in sorted((s for s in later.free_symbols if s.name in names), key=str):
        for is_large in (False, True):
            orders = [_lowest_power(later.diff(each), symbol, is_large) for each in factors]
            order = min(each or 0 for each in orders)
            if 0 < order <= _HIGHEST_ORDER:
                powers = range(min(_lowest_power(later, symbol, is_large) or 0, 0), order)
                expansions.append(_Expansion(step, letter(symbol.name), is_large, powers))
    if factors and not expansions:
        raise NotWorkedOut("O(...) must hold a whole power of a letter, as in O(y^2)")
    return expansions


def _lowest_power(expr: sp.Expr, symbol: sp.Symbol, is_large: bool) -> int | None:
    small = sp.Dummy(positive=True)
    near = expr.subs(symbol, 1 / small if is_large else small)
    leading = try_sympy(lambda: near.leadterm(small))
    return int(leading[1]) if leading is not None and leading[1].is_Integer else None


def _expansions_without_remainder(
    step: FormulaStep, earlier: sp.Expr, later: sp.Expr
) -> Iterator[_Expansion]:
    """Yield an expansion for each letter in which the later side is a sum of powers, best first."""
    symbols = sorted((s for s in earlier.free_symbols if not is_remainder(s)), key=str)
    for is_large, symbol in product((False, True), symbols):
        shown, before = (_powers_in(side, symbol, is_large) for side in (later, earlier))
        if shown and len(shown) <= _HIGHEST_ORDER and (before is None or before[-1] > shown[-1]):
            is_plausible = not is_large and (before is None or later.has(symbol))
            yield _Expansion(step, letter(symbol.name), is_large, shown, is_plausible)


def _powers_in(expr: sp.Expr, symbol: sp.Symbol, is_large: bool) -> range | None:
    """Return the range of powers of `symbol`, with 0, or None if `expr` is no sum of them."""
    powers = []
    for term in sp.Add.make_args(sp.expand(expr)):
        coefficient, power = term.as_coeff_exponent(symbol)
        if coefficient.has(symbol) or not power.is_Integer:
            return None
        powers.append(-int(power) if is_large else int(power))
    return range(min(*powers, 0), max(powers) + 1)


def _replaces_parts(earlier: sp.Expr, later: sp.Expr) -> bool:
    """Whether the later side is the earlier with each exp and log replaced by its first terms."""
    for count in range(1, 5):
        replaced = earlier.replace(
            sp.exp, lambda z, n=count: sp.Add(*(z**j / sp.factorial(j) for j in range(n + 1)))
        ).replace(
            sp.log, lambda z, n=count: sp.Add(*(-((1 - z) ** j) / j for j in range(1, n + 1)))
        )
        if replaced != earlier and is_identically_zero(replaced - later):
            return True
    return False
