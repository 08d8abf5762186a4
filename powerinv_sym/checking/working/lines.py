"""A line of working: as it was typed, and as it is read."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from powerinv_sym.algebra.binding import all_operations
from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.checking.working.words import Lead


@dataclass(frozen=True)
class TypedLine:
    """A `formula` that starts on this row: plain text, a sympy object, True, False, or None.

    `condition_texts` were written beside it, and `mentions` are the bits of maths in its `remark`.
    A row that cannot be read has its text as the remark, and the cause as its `error`.
    """

    number: int
    formula: Any = None
    lead: Lead = Lead.NONE
    remark: str = ""
    condition_texts: tuple[str, ...] = ()
    mentions: tuple[str, ...] = ()
    error: str = ""
    is_tex: bool = False
    says_log: bool = False  # Whether its logarithms are all written log, which may mean base 10.


@dataclass(frozen=True)
class LineReading:
    """One way to read a line: as it is `shown`, and as a `statement` under some `conditions`."""

    shown: Statement
    statement: Statement
    conditions: tuple[Clause, ...] = ()


@dataclass(frozen=True)
class Line(TypedLine):
    """A line with its `readings`, the plainest first. Words have none."""

    readings: tuple[LineReading, ...] = ()
    in_base_10: tuple[LineReading, ...] = ()  # Its readings if its log has the base 10.

    @property
    def statement(self) -> Statement:
        """What the line says, in its first reading."""
        return self.readings[0].statement

    @property
    def conditions(self) -> tuple[Clause, ...]:
        """The conditions beside the line, in its first reading."""
        return self.readings[0].conditions

    def variables_of(self, *operators: type) -> list[sp.Symbol]:
        """Return the variables of these operators, such as `sympy.Integral`, in the line."""
        sides = self.statement.sides if self.readings else []
        return [
            op.variable for side in sides for kind, op in all_operations(side) if kind in operators
        ]
