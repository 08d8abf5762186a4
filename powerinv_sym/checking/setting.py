"""The formulas of one step, worked out, with every meaning and assumption that this takes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.binding import operations, substituted
from powerinv_sym.algebra.calculus.working_out import Calculus
from powerinv_sym.algebra.evaluating.values import value_at
from powerinv_sym.algebra.facts import Fact, Need, linked, needs_in, sign_fact
from powerinv_sym.algebra.proving.domain import Domain, Point, Sample
from powerinv_sym.algebra.proving.implication import Territory
from powerinv_sym.checking.letters import SIGNED, Letters, letter
from powerinv_sym.symbolic.domains import ANYWHERE
from powerinv_sym.symbolic.vocabulary import RESULTS

_i, _k, _m, _t, _tau = map(letter, ("i", "k", "m", "t", "tau"))
_IN_PERIOD = (Fact.that(_t - (_i - 1) * _tau, ">"), Fact.that(_i * _tau - _t, ">"))
_SAMPLES = [sample for sample in ANYWHERE.samples if sample.kind != "share"]


class Reliance(NamedTuple):
    """How much of the paper a step is taken to rely on."""

    meanings: bool = True  # Such as T = k tau.
    conditions: bool = True  # Such as 1 <= m <= k.
    unsigned: frozenset[str] = frozenset()  # Letters that lose their sign.


FULL = Reliance()
# A step that is proved with less does not list the rest as used.
LEAST_FIRST = (Reliance(False, False), Reliance(False, True), Reliance(True, False), FULL)


@dataclass(frozen=True)
class Used:
    """The paper's `meanings` by name, and the `facts` and `integers` that a verdict rests on."""

    meanings: tuple[tuple[str, str], ...] = ()
    signs: frozenset[sp.Symbol] = frozenset()
    facts: tuple[Fact, ...] = ()
    integers: tuple[sp.Expr, ...] = ()

    def __or__(self, other: "Used") -> "Used":
        return Used(
            self.meanings + other.meanings,
            self.signs | other.signs,
            self.facts + other.facts,
            self.integers + other.integers,
        )

    def about(self, point: Point) -> "Used":
        """Without the facts on letters that a counterexample does not name."""
        names = set(map(str, point))
        facts = (fact for fact in self.facts if set(map(str, fact.gap.free_symbols)) <= names)
        signs = (symbol for symbol in self.signs if symbol.name in names)
        return replace(self, facts=tuple(facts), signs=frozenset(signs))

    def assumptions(self) -> tuple[str, ...]:
        """In words, with letters of one sign together."""
        signs = sorted(
            (fact.relation, str(fact.gap)) for fact in map(sign_fact, self.signs) if fact
        )
        listed = [
            f"{', '.join(dict.fromkeys(name for _, name in group))} {relation} 0"
            for relation, group in groupby(signs, key=lambda pair: pair[0])
        ]
        listed += map(str, self.facts)
        counts = (each - each.as_coeff_Add()[0] for each in self.integers if not each.is_integer)
        listed += (f"{count} is an integer" for count in counts)
        return tuple(dict.fromkeys(listed))


class Setting:
    """Some expressions, in the symbols of `letter`, as they come out under one `Reliance`.

    `provided` holds facts that count for this step alone.
    """

    def __init__(
        self,
        letters: Letters,
        expressions: Sequence[sp.Expr],
        provided: Sequence[Fact],
        reliance: Reliance,
    ) -> None:
        self.letters, self.reliance = letters, reliance
        self._meanings: dict[str, str] = {}
        self._abbreviations: dict[sp.Symbol, sp.Expr] = {}
        self._typed: set[sp.Symbol] = set()
        written_out = [self.unworked(expr) for expr in expressions]
        self._symbols = set().union(*(expr.free_symbols for expr in written_out))
        typed, meanings = set(self._typed), dict(self._meanings)
        self.calculus = Calculus(self._known([*letters.assumptions, *provided]))
        self._typed = typed
        if not self.calculus.known:
            self._meanings = meanings

    def _known(self, stated: list[Fact]) -> list[Fact]:
        defaults: list[Fact] = []
        if self.reliance.conditions and self.letters.has_conditions:
            defaults += _feasible(self._symbols.union(*(f.gap.free_symbols for f in stated)))
            if {"t", "i"} <= {symbol.name for symbol in self._symbols}:
                defaults += _IN_PERIOD
        taken = self.letters.own | {symbol.name for symbol in self.letters.values}
        kept = [fact for fact in defaults if not taken & set(map(str, fact.gap.free_symbols))]
        facts = [
            Fact(Calculus().worked_out(self.unworked(f.gap)), f.signs) for f in (*stated, *kept)
        ]
        return linked(facts, self._symbols)

    def unworked(self, expr: sp.Expr) -> sp.Expr:
        """`expr` in signed symbols with no further meaning, and its calculus still to be done."""
        expr = self.letters.with_values(self.letters.with_functions(expr, self._meanings))
        variables = {found.variable for _, found in operations(expr)}
        meanings = {}
        for symbol in sorted(expr.free_symbols, key=str):
            meaning = self.letters.meaning(symbol)
            # In a derivative by k, T cannot be left to pass for a constant.
            is_forced = meaning is not None and bool(meaning.free_symbols & variables)
            if meaning is not None and (is_forced or self.reliance.meanings):
                meanings[symbol] = substituted(
                    meaning, self.letters.values if not is_forced else {}
                )
                self._meanings[symbol.name] = _in_words(symbol, meaning)
            if is_forced:
                self._typed |= meanings[symbol].free_symbols - self.letters.values.keys()
            else:
                self._typed.add(symbol)
        self._abbreviations |= meanings
        if meanings:
            expr = self.letters.with_values(substituted(expr, meanings))
        return self._signed(expr)

    def _signed(self, expr: sp.Expr) -> sp.Expr:
        kept = (symbol for symbol in expr.free_symbols if symbol.name not in self.reliance.unsigned)
        return substituted(expr, {symbol: self.letters.signed(symbol) for symbol in kept})

    def value(self, expr: sp.Expr) -> sp.Expr:
        """`expr`, worked out."""
        return self.calculus.worked_out(self.unworked(expr))

    def needs(self, needs: Sequence[Need], values: Sequence[sp.Expr]) -> tuple[Need, ...]:
        """The needs of a line as it was typed, and those that its `values` show."""
        shown = (need for value in values for need in needs_in(value))
        return tuple(dict.fromkeys([*(need.changed(self.value) for need in needs), *shown]))

    def territory(self) -> Territory:
        """Where all that has been worked out so far holds."""
        integers = tuple(
            dict.fromkeys(each for each in self.calculus.integers if not each.is_number)
        )
        counts = set().union(*(each.free_symbols for each in integers))
        samples = [
            sample._replace(symbol=self._signed(letter(sample.symbol.name))) for sample in _SAMPLES
        ]
        samples = [s for s in samples if s.symbol not in counts or s.kind == "whole"]
        others = sorted(counts - {sample.symbol for sample in samples}, key=str)
        samples += (Sample(symbol, 3, "whole") for symbol in others)
        return Territory(
            (*self.calculus.known, *self.calculus.assumed), integers, Domain(samples=tuple(samples))
        )

    def used(self, territory: Territory) -> Used:
        """What a verdict in this territory rests on."""
        facts = tuple(fact for fact in territory.facts if sign_fact(fact.gap) != fact)
        meanings = tuple(self._meanings.items())
        return Used(meanings, frozenset(self._symbols), facts, territory.integers)

    def as_typed(self, point: Point) -> Point:
        """A point in the letters of the step itself: T rather than k and tau, and no others."""
        shown = {symbol for symbol in point if letter(symbol.name) in self._typed}
        abbreviated = {}
        for symbol, meaning in self._abbreviations.items():
            formula = self._signed(meaning)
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


def _feasible(symbols: set[sp.Symbol]) -> list[Fact]:
    """What 1 <= m <= k says of these symbols."""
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
