"""The formulas of one step, worked out, with every meaning and assumption that this takes."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, Protocol, TypeVar

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import OPERATORS, all_operations, substitute, unevaluated_parts
from powerinv_sym.algebra.calculus.working_out import Calculus, NotWorkedOut
from powerinv_sym.algebra.evaluating.values import value_at
from powerinv_sym.algebra.facts import (
    Fact,
    ValueRequirement,
    all_hold_at,
    declared_sign,
    facts_linked_to,
    symbols_of,
    value_requirements,
)
from powerinv_sym.algebra.goals import Goal
from powerinv_sym.algebra.judging import judge
from powerinv_sym.algebra.proving.domain import Domain, Point, Sample
from powerinv_sym.algebra.proving.prover import Accepts, Problem
from powerinv_sym.algebra.proving.verdict import Status, Verdict
from powerinv_sym.algebra.unknown_functions import (
    as_evaluable,
    calls_have_distinct_arguments,
    example_functions,
    replace_calls_by_symbols,
    stands_for_call,
    substitute_example_functions,
)
from powerinv_sym.checking.working.proofs.basis import Basis
from powerinv_sym.checking.working.proofs.finding import open_sentence_at
from powerinv_sym.checking.working.scope import SIGNED, Scope, letter
from powerinv_sym.symbolic.domains import ANYWHERE
from powerinv_sym.symbolic.vocabulary import RESULTS

_SMOOTH, _FINITE = "{} is any smooth function", " whose integrals and sums here are finite"
_i, _k, _m, _t, _tau = map(letter, ("i", "k", "m", "t", "tau"))
_IN_PERIOD = (Fact.that(_t - (_i - 1) * _tau, ">"), Fact.that(_i * _tau - _t, ">"))
_SAMPLES = [sample for sample in ANYWHERE.samples if sample.kind != "share"]


class Conventions(NamedTuple):
    """Which of the paper's conventions, and of the reader's conditions, are in force for a step."""

    meanings: bool = True  # Such as T = k tau.
    conditions: bool = True  # Such as 1 <= m <= k.
    unsigned: frozenset[str] = frozenset()  # Letters that lose their sign.
    stated: bool = True  # The reader's own conditions.
    examples: bool = False  # Whether a formula stands in for each unknown function.


ALL = Conventions()
# A step that is proved with fewer does not list the rest as used.
FEWEST_FIRST = (Conventions(False, False), Conventions(False, True), Conventions(True, False), ALL)


class Setting:
    """Some expressions, in the symbols of `letter`, as they come out under some `Conventions`.

    `provided` holds facts that count for this step alone.
    """

    def __init__(
        self,
        scope: Scope,
        expressions: Sequence[sp.Expr],
        provided: Sequence[Fact],
        conventions: Conventions,
    ) -> None:
        """Spell the formulas out, put in what an equation fixes, and keep the facts that matter."""
        self.scope, self.conventions = scope, conventions
        self._meanings: dict[str, str] = {}
        self._abbreviations: dict[sp.Symbol, sp.Expr] = {}
        self._typed: set[sp.Symbol] = set()
        self._fixed: dict[sp.Expr, sp.Expr] = {}
        self._listed: list[Fact] = []  # The equations that fix something, as the reader gave them.
        spelled = [self._expand_meanings(expr) for expr in expressions]
        typed, meanings = set(self._typed), dict(self._meanings)
        stated = [*scope.assumptions, *provided] if conventions.stated else []
        stated, derived = (
            [Fact(self._expand_meanings(fact.gap), fact.signs) for fact in facts]
            for facts in (stated, (*scope.function_axioms, *scope.derived_facts))
        )
        self._in_use = set().union(*(expr.free_symbols for expr in spelled))
        self._has_calculus = any(expr.has(*OPERATORS) for expr in spelled)
        self._calls = set().union(*(expr.atoms(AppliedUndef) for expr in spelled))
        self.examples = example_functions(
            [*spelled, *(fact.gap for fact in stated)] if self._calls else []
        )
        is_differentiated = any(expr.has(sp.Derivative) for expr in spelled)
        derived = self._apply_equations(derived, not is_differentiated, [])
        stated = self._apply_equations(stated, not is_differentiated, self._listed)
        finished = [self._with_fixed_values_and_signs(expr) for expr in spelled]
        self._symbols = set().union(*(expr.free_symbols for expr in finished))
        self._calls = set().union(*(expr.atoms(AppliedUndef) for expr in finished))
        self._derived = set(map(self._prepare_fact, derived))
        self.calculus = Calculus(self._relevant_facts([*stated, *derived]))
        self._typed = typed
        if not self.calculus.known:
            self._meanings = meanings

    def _apply_equations(
        self, facts: list[Fact], may_be_a_formula: bool, used: list[Fact]
    ) -> list[Fact]:
        """Let each equation fix what it can, and note it as `used`. Return the other facts."""
        about_calls = [fact for fact in facts if self._calls and fact.gap.has(AppliedUndef)]
        for fact in dict.fromkeys([*facts_linked_to(facts, self._in_use), *about_calls]):
            if fixed := self._fixed_by(fact, may_be_a_formula):
                self._fixed = {s: substitute(v, fixed) for s, v in self._fixed.items()} | fixed
                used.append(fact)
                facts = [other for other in facts if other != fact]
        return facts

    def _fixed_by(self, fact: Fact, may_be_a_formula: bool) -> dict[sp.Expr, sp.Expr]:
        """The value that an equation such as p = -1 gives its letter, or an unknown integral.

        It is put in first, since calculus would be done for a general p.
        """
        gap = substitute(fact.gap, self._fixed)
        if not fact.is_equation:
            return {}
        unknowns = sorted(gap.free_symbols, key=str)
        if not unknowns and gap.has(AppliedUndef) and not self.conventions.examples:
            gap = Calculus().work_out(gap)
            unknowns = unevaluated_parts(gap)
        for unknown in unknowns:
            slope = gap.coeff(unknown)
            value = -sp.Add(*(term for term in sp.Add.make_args(gap) if term != slope * unknown))
            is_solved = slope.is_number and slope != 0 and not value.has(unknown, sp.Derivative)
            has_calls = bool(replace_calls_by_symbols(value).free_symbols - value.free_symbols)
            if is_solved and not has_calls and (may_be_a_formula or not value.free_symbols):
                return {unknown: value / slope}
        return {}

    def _prepare_fact(self, fact: Fact) -> Fact:
        return Fact(
            replace_calls_by_symbols(
                Calculus().work_out(self._with_fixed_values_and_signs(fact.gap))
            ),
            fact.signs,
        )

    def _relevant_facts(self, stated: list[Fact]) -> list[Fact]:
        """The facts that bear on the step. A value that the reader gives goes before the paper."""
        papers = self._papers_conditions(self._in_use.union(*(f.gap.free_symbols for f in stated)))
        for symbol in self._fixed:
            if symbol.is_Symbol and (own := declared_sign(self._with_signs(symbol))):
                papers.append(Fact(symbol, own.signs))
        facts = [*map(self._prepare_fact, stated)]
        facts += (fact for fact in map(self._prepare_fact, papers) if fact.gap.free_symbols)
        false = [f for f in facts if f.gap.is_number and not all_hold_at([f], {})]
        about_calls = [f for f in facts if any(map(stands_for_call, f.gap.free_symbols))]
        return [*facts_linked_to(facts, self._symbols | symbols_of(about_calls)), *false]

    def _papers_conditions(self, symbols: set[sp.Symbol]) -> list[Fact]:
        """Return 1 <= m <= k and that t is in period i, unless the reader has those letters."""
        if not (self.conventions.conditions and self.scope.has_conditions):
            return []
        facts = _feasibility_facts(symbols)
        if {_t, _i} <= self._in_use:
            facts += _IN_PERIOD
        taken = self.scope.user_symbols | {symbol.name for symbol in self.scope.values}
        return [fact for fact in facts if not taken & set(map(str, fact.gap.free_symbols))]

    def _expand_meanings(self, expr: sp.Expr) -> sp.Expr:
        """Write out the functions, the defined letters and the paper's meanings in `expr`."""
        expr = self.scope.with_values(self.scope.expand_calls(expr, self._meanings))
        variables = {found.variable for _, found in all_operations(expr)}
        meanings = {}
        for symbol in sorted(expr.free_symbols, key=str):
            meaning = self.scope.meaning(symbol)
            # In a derivative by k, T cannot be left to pass for a constant.
            is_forced = meaning is not None and bool(meaning.free_symbols & variables)
            if meaning is not None and (is_forced or self.conventions.meanings):
                meanings[symbol] = substitute(meaning, {} if is_forced else self.scope.values)
                self._meanings[symbol.name] = _in_words(symbol, meaning)
            if is_forced:
                self._typed |= meanings[symbol].free_symbols - self.scope.values.keys()
            else:
                self._typed.add(symbol)
        self._abbreviations |= meanings
        return self.scope.with_values(substitute(expr, meanings)) if meanings else expr

    def _with_fixed_values_and_signs(self, spelled: sp.Expr) -> sp.Expr:
        fixed = {symbol: value for symbol, value in self._fixed.items() if symbol.is_Symbol}
        finished = self._with_signs(substitute(spelled, fixed))
        return (
            substitute_example_functions(finished, self.examples)
            if self.conventions.examples
            else finished
        )

    def _with_signs(self, expr: sp.Expr) -> sp.Expr:
        kept = (each for each in expr.free_symbols if each.name not in self.conventions.unsigned)
        return substitute(expr, {symbol: self.scope.signed(symbol) for symbol in kept})

    def unworked(self, expr: sp.Expr) -> sp.Expr:
        """Write `expr` out in signed symbols with no further meaning, but do no calculus."""
        return self._with_fixed_values_and_signs(self._expand_meanings(expr))

    def value(self, expr: sp.Expr) -> sp.Expr:
        """Write `expr` out, and do its calculus."""
        integrals = {part: value for part, value in self._fixed.items() if not part.is_Symbol}
        return self.calculus.work_out(self.unworked(expr)).xreplace(integrals)

    def as_read(self, expr: sp.Expr, by: sp.Symbol | None = None) -> sp.Expr:
        """Prepare `expr`, or its derivative `by` a letter, for evaluation with no calculus."""
        expr = substitute_example_functions(self.unworked(expr), self.examples)
        return as_evaluable(expr if by is None else sp.Derivative(expr, by))

    def needs(
        self, needs: Sequence[ValueRequirement], values: Sequence[sp.Expr]
    ) -> tuple[ValueRequirement, ...]:
        """Return what a line requires to have a value, both as typed and as its `values` show."""
        typed = (need.rewritten(self.value) for need in needs if not need.is_operator)
        shown = (need for value in values for need in value_requirements(value))
        return tuple(
            need.rewritten(replace_calls_by_symbols) for need in dict.fromkeys([*typed, *shown])
        )

    def needs_as_read(self, needs: Sequence[ValueRequirement]) -> tuple[ValueRequirement, ...]:
        """Return what a line as typed requires to have a value, with the calculus undone."""
        return tuple(need.rewritten(self.as_read) for need in needs)

    def domain(self) -> Domain:
        """Return the domain on which all that has been worked out so far holds."""
        integers = tuple(dict.fromkeys(n for n in self.calculus.integers if not n.is_number))
        counts = set().union(*(each.free_symbols for each in integers))
        samples = [s._replace(symbol=self._with_signs(letter(s.symbol.name))) for s in _SAMPLES]
        samples = [s for s in samples if s.symbol not in counts or s.kind == "whole"]
        others = sorted(counts - {sample.symbol for sample in samples}, key=str)
        samples += (Sample(symbol, 3, "whole") for symbol in others)
        stated = Domain(integers=integers, samples=tuple(samples)).assuming(*self.calculus.known)
        return stated.assuming_unstated(
            *(Fact(replace_calls_by_symbols(f.gap), f.signs) for f in self.calculus.assumed)
        )

    def basis(self, domain: Domain) -> Basis:
        """Return the meanings and conditions that a verdict on this domain rests on."""
        facts = (f for f in domain.facts if declared_sign(f.gap) != f and f not in self._derived)
        unknown = sorted({call.name for call in self._calls}) if self._has_calculus else []
        return Basis(
            tuple(self._meanings.items()),
            frozenset(self._symbols),
            (*self._listed, *facts),
            domain.integers,
            domain.added,
            tuple(_SMOOTH.format(name) + (_FINITE if self.examples else "") for name in unknown),
        )

    def sentence_at(self, point: Point) -> str:
        """Return the opening of a sentence about a counterexample, in the step's own letters."""
        opening = open_sentence_at(self.in_typed_letters(point))
        if not self.conventions.examples:
            return opening
        listed = ", ".join(f"{name}(z) = {each.expr}" for (name, _), each in self.examples.items())
        return f"With {listed}: {opening[0].lower()}{opening[1:]}"

    def fits_one_function(self, point: Point) -> bool:
        """Whether the point can come from real functions: f(a) and f(b) may not differ at a = b."""
        return calls_have_distinct_arguments(self._calls, point)

    def in_typed_letters(self, point: Point) -> Point:
        """Express a point in just the letters of the step itself: T rather than k and tau."""
        letters = (pair for pair in self._fixed.items() if pair[0].is_Symbol)
        fixed = {
            self._with_signs(s): value_at(self._with_signs(value), point) for s, value in letters
        }
        point = point | {symbol: value for symbol, value in fixed.items() if value.is_number}
        shown = {
            each for each in point if letter(each.name) in self._typed or stands_for_call(each)
        }
        abbreviated = {}
        for symbol, meaning in self._abbreviations.items():
            formula = self._with_signs(meaning)
            if symbol not in self._typed or not formula.free_symbols <= point.keys():
                shown |= formula.free_symbols if symbol in self._typed else set()
            elif (value := value_at(formula, point)).is_Rational:
                abbreviated[symbol] = value
            else:
                shown |= formula.free_symbols
        order = {sample.symbol.name: place for place, sample in enumerate(_SAMPLES)}
        kept = {symbol: value for symbol, value in point.items() if symbol in shown} | abbreviated
        names = sorted(kept, key=lambda symbol: (order.get(symbol.name, len(order)), symbol.name))
        return {symbol: kept[symbol] for symbol in names}


def _feasibility_facts(symbols: set[sp.Symbol]) -> list[Fact]:
    if "m" not in map(str, symbols):
        return [Fact.that(_k - 1, ">=")]
    if "k" not in map(str, symbols):
        return [Fact.that(_m - 1, ">=")]
    return [Fact.that(_m - 1, ">="), Fact.that(_k - _m, ">=")]


def _in_words(symbol: sp.Symbol, meaning: sp.Expr) -> str:
    if symbol.name in ("b", "c"):
        return "equation (26)"
    number = RESULTS.get(SIGNED.get(symbol.name))
    return f"equation ({number})" if number else str(meaning)


class PreparedStep(Protocol):
    """A step whose goal has been worked out under some conventions."""

    goal: Any
    setting: Setting

    @property
    def domain(self) -> Domain:
        """Where the goal is claimed."""


Step = TypeVar("Step", bound=PreparedStep)


def prove_with_fewest_conventions(
    full: Step,
    as_read: Goal,
    under: Callable[[Conventions], Step],
    fewer: Sequence[Conventions],
    accepts: Accepts,
) -> tuple[Verdict, Step]:
    """Judge a step, with `fewer` conventions first. Return the verdict and the step that gave it.

    A witness or a counterexample must lie in the `full` domain all the same.
    """
    tried: dict[Problem, Step] = {}

    def easier() -> Iterator[Problem]:
        for conventions in fewer:
            with suppress(NotWorkedOut):
                worked = under(conventions)
                if tried.setdefault((worked.goal, worked.domain), worked) is worked:
                    yield worked.goal, worked.domain

    def is_telling(point: Point) -> bool:
        return accepts(point) and full.setting.fits_one_function(point)

    verdict = judge(full.goal, full.domain, as_read, is_telling, easier())
    if verdict.status == Status.UNDECIDED and full.setting.examples:
        # An unknown integral has no value to refute with. That of an example has.
        example = under(full.setting.conventions._replace(examples=True))
        if (found := judge(example.goal, example.domain, as_read, accepts)).counterexample:
            return found, example
    return verdict, tried.get((verdict.goal, verdict.domain), full)
