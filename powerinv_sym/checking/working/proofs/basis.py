"""What a verdict rests on: the paper's meanings, and the conditions on the letters."""

from dataclasses import dataclass, replace
from itertools import groupby

import sympy as sp

from powerinv_sym.algebra.facts import Fact, declared_sign
from powerinv_sym.algebra.proving.domain import Point


@dataclass(frozen=True)
class Basis:
    """The paper's `meanings` by name, and the `facts` and `integers` that a verdict rests on.

    The facts among `added` were stated neither by the reader nor by the paper.
    """

    meanings: tuple[tuple[str, str], ...] = ()
    signs: frozenset[sp.Symbol] = frozenset()
    facts: tuple[Fact, ...] = ()
    integers: tuple[sp.Expr, ...] = ()
    added: tuple[Fact, ...] = ()
    functions: tuple[str, ...] = ()  # What is assumed of the unknown ones, in words.

    def __or__(self, other: "Basis") -> "Basis":
        """Join what two verdicts rest on."""
        return Basis(
            self.meanings + other.meanings,
            self.signs | other.signs,
            self.facts + other.facts,
            self.integers + other.integers,
            self.added + other.added,
            self.functions + other.functions,
        )

    def restricted_to(self, point: Point) -> "Basis":
        """Drop the facts and signs of letters that a counterexample does not name."""
        names = set(map(str, point))
        facts = (fact for fact in self.facts if set(map(str, fact.gap.free_symbols)) <= names)
        signs = (symbol for symbol in self.signs if symbol.name in names)
        return replace(self, facts=tuple(facts), signs=frozenset(signs))

    def assumptions(self) -> tuple[str, ...]:
        """List the assumptions in words, with letters of one sign together."""
        signs = sorted(
            (fact.relation, str(fact.gap)) for fact in map(declared_sign, self.signs) if fact
        )
        listed = [
            f"{', '.join(dict.fromkeys(name for _, name in group))} {relation} 0"
            for relation, group in groupby(signs, key=lambda pair: pair[0])
        ]
        listed += [*map(str, self.facts), *self.functions]
        counts = (each - each.as_coeff_Add()[0] for each in self.integers if not each.is_integer)
        listed += (f"{count} is an integer" for count in counts)
        return tuple(dict.fromkeys(listed))
