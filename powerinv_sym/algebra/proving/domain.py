"""Where a statement is claimed to hold: the prover's one type for conditions."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import sympy as sp

from powerinv_sym.algebra.evaluating.values import value_at
from powerinv_sym.algebra.facts import Fact, all_hold_at, symbols_of

Point = dict[sp.Symbol, sp.Expr]


class Sample(NamedTuple):
    """How to choose test values of a symbol: this value `first`, and then others of its `kind`."""

    symbol: sp.Symbol
    first: int | None = None
    kind: Literal["any", "whole", "large", "share"] = "any"


class Bound(NamedTuple):
    """An `inequality` of a domain, and a `symbol` in which it is linear."""

    inequality: sp.Rel
    symbol: sp.Symbol

    @property
    def fact(self) -> Fact:
        """The inequality as a fact about its greater side less its smaller side."""
        relation = self.inequality.rel_op.replace("<", ">")
        return Fact.that(self.inequality.gts - self.inequality.lts, relation)


@dataclass(frozen=True)
class Domain:
    """The values that the symbols' own signs allow, narrowed by `facts` and by `integers`.

    `added` repeats the facts that the checker assumed and the user did not state. A witness must
    lie strictly inside those. `bounds` repeats the facts that can be solved for a symbol, which
    makes a proof short. The `samples` steer the choice of test points.
    """

    facts: tuple[Fact, ...] = ()
    integers: tuple[sp.Expr, ...] = ()
    added: tuple[Fact, ...] = ()
    bounds: tuple[Bound, ...] = ()
    samples: tuple[Sample, ...] = ()

    def assuming(self, *facts: Fact) -> "Domain":
        """Return the domain narrowed by more facts."""
        return replace(self, facts=tuple(dict.fromkeys((*self.facts, *facts))))

    def assuming_unstated(self, *facts: Fact) -> "Domain":
        """Return the domain narrowed by facts that the user did not state."""
        return replace(self.assuming(*facts), added=tuple(dict.fromkeys((*self.added, *facts))))

    def where(self, inequality: sp.Rel, symbol: sp.Symbol) -> "Domain":
        """Return the domain narrowed by an inequality that is linear in `symbol`."""
        bound = Bound(inequality, symbol)
        return replace(self.assuming(bound.fact), bounds=(*self.bounds, bound))

    @property
    def symbols(self) -> set[sp.Symbol]:
        """The symbols that occur in the facts or the integers."""
        return symbols_of(self.facts).union(*(each.free_symbols for each in self.integers))

    def restricted_to(self, symbols: set[sp.Symbol]) -> "Domain":
        """Drop the bounds on other symbols, since those can be met whatever these symbols are."""
        used, idle = set(symbols), []
        kept: list[Bound] = []
        for bound in reversed(self.bounds):
            if bound.symbol in used:
                kept.insert(0, bound)
                used |= bound.inequality.free_symbols
            else:
                idle.append(bound.fact)
        facts = tuple(fact for fact in self.facts if fact not in idle)
        return replace(self, facts=facts, bounds=tuple(kept))

    def contains(self, point: Point) -> bool:
        """Whether the point certainly lies in the domain."""
        try:
            are_integers = all(value_at(each, point).is_Integer for each in self.integers)
        except OverflowError:
            return False
        return are_integers and all_hold_at(self.facts, point)


UNRESTRICTED = Domain()
