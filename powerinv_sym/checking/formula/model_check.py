"""Holding a reader's formula against an equation of a model beyond the paper."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym import symbols
from powerinv_sym.algebra.binding import OPERATORS, substituted
from powerinv_sym.algebra.calculus.working_out import Calculus
from powerinv_sym.algebra.effort import within
from powerinv_sym.algebra.facts import needs_in
from powerinv_sym.algebra.judging import Judged, best_reading
from powerinv_sym.algebra.proving.definedness import undefined_where
from powerinv_sym.algebra.proving.domain import Domain
from powerinv_sym.algebra.proving.verdict import Status, Verdict
from powerinv_sym.algebra.reading.formulas import Reading
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.checking.formula.comparing import names_for, without_own_name
from powerinv_sym.checking.formula.one_formula import against_formula
from powerinv_sym.errors import InputError
from powerinv_sym.models.derivation import ModelDerivation
from powerinv_sym.symbolic.domains import POLICIES, WITHIN_PERIOD
from powerinv_sym.symbolic.level import LEVEL
from powerinv_sym.symbolic.vocabulary import PARAMETERS, RESULTS, meaning_of
from powerinv_sym.symbols import i, k, m, q, t

_EFFORT = 3_000_000
# Not S, s and Q: once items spoil or sales are lost, they are no multiples of D.
_ABBREVIATIONS = (symbols.T, symbols.j, symbols.r, symbols.ubar)
_COSTS = {call: number for call, number in RESULTS.items() if 5 < number <= 13}
LEVEL_NOW = sp.Symbol("I", real=True)  # In equation (1), the level is just another variable.


class Part(NamedTuple):
    """One case of an equation: the words for it, its right side, and where it holds."""

    words: str
    right: sp.Expr
    domain: Domain


class PartVerdict(NamedTuple):
    """What became of a formula against one `part`."""

    part: Part
    verdict: Verdict


class EquationInCases(ABC):
    """An equation of some model, which may have several cases."""

    @abstractmethod
    def judged(self, formula: Any) -> list[Judged[PartVerdict]]:
        """A verdict on the formula or, if it has a formula for each case, on each of them."""

    @property
    @abstractmethod
    def _names(self) -> Vocabulary:
        """What a formula may use."""

    @abstractmethod
    def _as_meant(self, reading: Reading) -> Reading:
        """The sides of a reading that are to be compared. One of another kind is refused."""

    @abstractmethod
    def _written_out(self, expr: sp.Expr) -> sp.Expr:
        """A typed formula in the symbols of the derived one."""

    def undefined_in(self, reading: Reading, part: Part) -> str:
        """Where the reading has no value, though the derived formula has one."""
        needs = (need.changed(self._written_out) for need in reading.needs)
        shared = set(needs_in(part.right))
        plain = (need for need in needs if not need.part().has(*OPERATORS) and need not in shared)
        return undefined_where(plain, part.domain)

    def _best(self, formula: Any, parts: list[Part]) -> Judged[PartVerdict]:
        """The best reading of a formula, against whichever of these cases it fits best."""

        def judged_by(reading: Reading) -> Judged[PartVerdict]:
            """One reading, against each case."""
            reading = self._as_meant(reading)
            solved = _solved_for_slope(reading)
            verdicts = [PartVerdict(part, self._verdict(solved, part)) for part in parts]
            used = set().union(*(side.free_symbols for side in reading.expressions))
            # A wrong formula is held against the case that it most resembles.
            best = min(
                verdicts, key=lambda v: (v.verdict.status, len(used ^ v.part.right.free_symbols))
            )
            return Judged(best.verdict.status, reading, best)

        given = _with_integrals(formula) if isinstance(formula, sp.Basic) else formula
        return best_reading(given, self._names, judged_by)

    def _verdict(self, reading: Reading, part: Part) -> Verdict:
        """The worst verdict on a side."""
        verdicts = (self._on_one_side(reading, side, part) for side in reading.expressions)
        return max(verdicts, key=lambda verdict: verdict.status)

    def _on_one_side(self, reading: Reading, side: sp.Expr, part: Part) -> Verdict:
        """An integral is first held against ours as it stands, and only then worked out."""

        def against(right: sp.Expr, rewrite: Callable[[sp.Expr], sp.Expr]) -> Verdict:
            def worked(expr: sp.Expr) -> sp.Expr:
                return rewrite(self._written_out(expr))

            return against_formula(reading, side, right, part.domain, self._written_out, worked)

        if not side.has(sp.Derivative, sp.Limit) and part.right.has(sp.Integral, sp.Sum):
            verdict = against(_factors_outside(part.right), _factors_outside)
            if verdict.status != Status.UNDECIDED:
                return verdict
        return against(part.right, worked_out)


@dataclass(frozen=True)
class ModelEquation(EquationInCases):
    """Equation `number` of a model's derivation."""

    derivation: ModelDerivation
    number: int

    def judged(self, formula: Any) -> list[Judged[PartVerdict]]:
        pieces = _pieces(formula)
        if len(pieces) == 1:
            return [self._best(pieces[0], self._parts)]
        if self.number > 4:
            raise InputError(f"equation ({self.number}) has one case, so give one formula")
        return [self._best(piece, [part]) for piece, part in zip(pieces, self._cases, strict=True)]

    @cached_property
    def _right(self) -> sp.Expr:
        right = self._in_basic_symbols(self.derivation.equation(self.number).rhs)
        conditions = {case.cond for each in right.atoms(sp.Piecewise) for case in each.args}
        if right.has(sp.Min, sp.Max, AppliedUndef) or conditions - {i <= m, sp.true}:
            raise InputError(
                f"equation ({self.number}) of this model has no formula that can be checked"
            )
        return right

    @cached_property
    def _cases(self) -> list[Part]:
        """The period with stock and the stockout period, each with its domain."""
        with_stock = WITHIN_PERIOD.where(m >= i, m).where(k >= m, k)
        in_stockout = WITHIN_PERIOD.where(i >= m + 1, i).where(k >= i, k)
        pieces = _pieces(self._right)
        return [
            Part(" in a period with stock", pieces[0], with_stock),
            Part(" in a stockout period", pieces[-1], in_stockout),
        ]

    @property
    def _parts(self) -> list[Part]:
        if self._right.has(sp.Piecewise):
            return self._cases
        return [Part("", self._right, POLICIES if self.number > 4 else WITHIN_PERIOD)]

    def _as_meant(self, reading: Reading) -> Reading:
        if reading.relation != "=":
            raise InputError(f"equation ({self.number}) is no inequality")
        return without_own_name(self.number, reading)

    @cached_property
    def _names(self) -> Vocabulary:
        """What a formula may use: the paper's symbols, the model's own, and the costs by name."""
        ours = (*PARAMETERS, k, m, t, i, *_ABBREVIATIONS, *self.derivation.own_symbols)
        calls = [call for call in names_for(self.number).functions if call in _COSTS]
        level = [LEVEL(t)] if self.number == 1 else []
        return replace(
            names_for(self.number),
            symbols=tuple({symbol.name: symbol for symbol in ours}.values()),
            functions=(*calls, *level),
        )

    def _written_out(self, expr: sp.Expr) -> sp.Expr:
        """`expr` with no abbreviation, and with the model's own results for C_1 and the like."""
        own = {symbol.name for symbol in self.derivation.own_symbols}
        meanings = {each: meaning_of(each) for each in _ABBREVIATIONS if each.name not in own}
        expr = substituted(expr, meanings).replace(_is_cost, self._value_of_call)
        return self._in_basic_symbols(expr)

    def _value_of_call(self, call: sp.Expr) -> sp.Expr:
        (usual,) = (each for each in _COSTS if each.func == call.func)
        formula = self.derivation.equation(_COSTS[usual]).rhs
        return substituted(formula, dict(zip(usual.args, call.args, strict=True)))

    def _in_basic_symbols(self, expr: sp.Expr) -> sp.Expr:
        expr = expr.xreplace({LEVEL(t): LEVEL_NOW, **self.derivation.own_symbols})
        return _with_integrals(expr)


def _solved_for_slope(reading: Reading) -> Reading:
    """A differential equation such as dI/dt + theta I = -r, as the formula that it gives dI/dt."""
    slope, unknown = sp.Derivative(LEVEL(t), t), sp.Dummy(real=True)
    sides = [side.xreplace({slope: unknown}) for side in reading.expressions]
    if not sp.Tuple(*sides).has(unknown):
        return reading
    gap = sides[0] - sides[-1]
    factor = gap.diff(unknown)
    if len(sides) != 2 or factor == 0 or factor.has(unknown):
        raise InputError("give one equation that is linear in dI/dt, or just the formula for it")
    solved = replace(reading.sides[0], expr=-gap.xreplace({unknown: sp.S.Zero}) / factor)
    return replace(reading, sides=(solved,))


def _factors_outside(expr: sp.Expr) -> sp.Expr:
    """With each integral's constant factors before it. That of exp(u - t) over u has exp(-t)."""

    def split(body: sp.Expr, *limits: sp.Tuple) -> sp.Expr:
        variables = [limit[0] for limit in limits]
        outside: list[sp.Expr] = []
        inside: list[sp.Expr] = []
        for factor in sp.Mul.make_args(body):
            if isinstance(factor, sp.exp):
                constant, rest = sp.expand_mul(factor.exp).as_independent(*variables, as_Add=True)
                outside.append(sp.exp(constant))
                factor = sp.exp(rest)
            (inside if factor.has(*variables) else outside).append(factor)
        return sp.Mul(*outside) * sp.Integral(sp.Mul(*inside), *limits)

    return expr.replace(sp.Integral, split)


def _is_cost(expr: sp.Basic) -> bool:
    return isinstance(expr, AppliedUndef) and expr.func != LEVEL


def _pieces(formula: Any) -> list[Any]:
    """The formulas for a period with stock and for a stockout period, or else just the one."""
    if isinstance(formula, sp.Eq) and isinstance(formula.rhs, sp.Piecewise):
        formula = formula.rhs
    if isinstance(formula, sp.Piecewise):
        if [str(condition) for _, condition in formula.args] != [str(i <= m), "True"]:
            raise InputError("a formula in cases must have two: i <= m, and otherwise")
        return [piece for piece, _ in formula.args]
    is_pair = isinstance(formula, tuple | list | sp.Tuple) and len(formula) == 2
    return list(formula) if is_pair else [formula]


def _with_integrals(expr: sp.Basic) -> sp.Basic:
    """With each of Kummer's functions 1F1(a; a + 1; z), such as M, as the integral that it is."""

    def as_integral(above: sp.Tuple, below: sp.Tuple, argument: sp.Expr) -> sp.Expr:
        if len(above) == len(below) == 1 and sp.cancel(below[0] - above[0]) == 1:
            return sp.Integral(sp.exp(argument * q ** (1 / above[0])), (q, 0, 1))
        return sp.hyper(above, below, argument)

    return expr.replace(sp.hyper, as_integral)


def worked_out(expr: sp.Expr) -> sp.Expr:
    """With the reader's calculus done, as far as it can be."""
    if expr.has(*OPERATORS):
        with suppress(InputError):
            return within(_EFFORT, lambda: Calculus().worked_out(expr), otherwise=expr)
    return expr
