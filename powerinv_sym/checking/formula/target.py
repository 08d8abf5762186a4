"""The derived result that a typed formula is compared with, and the one path to a verdict."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy as sp

from powerinv_sym.algebra.judging import JudgedReading, best_reading
from powerinv_sym.algebra.proving.domain import Domain
from powerinv_sym.algebra.proving.verdict import Verdict
from powerinv_sym.algebra.reading.formulas import Reading
from powerinv_sym.algebra.reading.vocabulary import Vocabulary


class TargetCase(NamedTuple):
    """One case of a derived result: its formula, and the domain on which that holds."""

    derived: sp.Basic
    domain: Domain
    description: str = ""  # It follows the equation's name, as in " in a stockout period".


class CaseVerdict(NamedTuple):
    """The verdict on one reading of a typed formula, against one case of the target."""

    reading: Reading
    case: TargetCase
    verdict: Verdict


class Target(ABC):
    """A derived result, with its cases, its vocabulary and its allowed left sides."""

    name: int | str  # The equation's number, or a name such as "cost".

    @property
    @abstractmethod
    def vocabulary(self) -> Vocabulary:
        """The names that a typed formula may use, and those that may stand on its left."""

    @abstractmethod
    def split_by_case(self, formula: Any) -> list[tuple[Any, list[TargetCase]]]:
        """Split what was typed into single formulas, each with the cases that it may be for."""

    @abstractmethod
    def sides_to_compare(self, reading: Reading) -> Reading:
        """Drop any side that only names the result, and refuse a reading of the wrong kind."""

    @abstractmethod
    def judge(self, reading: Reading, case: TargetCase) -> Verdict:
        """Prove or refute that the reading agrees with one case of the result."""

    @abstractmethod
    def where_undefined(self, comparisons: Sequence[CaseVerdict]) -> str:
        """Say where a right formula has no value though the derived one has, or return ""."""

    def compare(self, formula: Any, cases: Sequence[TargetCase]) -> CaseVerdict:
        """Compare each reading of a formula with each case, and return the best match."""

        def with_closest_case(reading: Reading) -> JudgedReading[CaseVerdict]:
            reading = self.sides_to_compare(reading)
            used = set().union(*(side.free_symbols for side in reading.expressions))
            comparisons = [CaseVerdict(reading, case, self.judge(reading, case)) for case in cases]
            # A wrong formula is reported against the case whose symbols are most like its own.
            best = min(
                comparisons,
                key=lambda each: (each.verdict.status, len(used ^ each.case.derived.free_symbols)),
            )
            return JudgedReading(best.verdict.status, reading, best)

        return best_reading(formula, self.vocabulary, with_closest_case).outcome
