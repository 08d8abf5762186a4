"""Reading every line of a working, before any is checked."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import operations
from powerinv_sym.algebra.reading.chains import Line
from powerinv_sym.algebra.reading.remarks import Role
from powerinv_sym.algebra.reading.statements import Statement, statements
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.checking.letters import vocabulary_for
from powerinv_sym.errors import InputError

_LETTER = r"(\{\w+\}|[A-Za-z])"
_DIFFERENTIALS = re.compile(rf"d ?{_LETTER} ?= ?(.*?)\*? ?d ?{_LETTER}( ?/.*)?")


@dataclass(frozen=True)
class ReadLine:
    """A line with its `readings`, the plainest first, and the conditions written beside it."""

    line: Line
    readings: tuple[Statement, ...] = ()
    provided: tuple[Statement, ...] = ()

    @property
    def is_step(self) -> bool:
        """Whether it is a line of the argument, and no remark, definition or assumption."""
        return self.line.role in (Role.STEP, Role.PREMISE)


def read_entries(lines: Sequence[Line], own: Sequence[str]) -> list[ReadLine]:
    """Raises `InputError`, with the number of the line, if one cannot be read."""
    lines = [part for line in lines for part in _parts_of_let(_respelled(line))]
    known = vocabulary_for([line.formula for line in lines], own)
    entries: list[ReadLine] = []
    for line in lines:
        try:
            entries.append(_entry(_as_derivatives(line, entries), known))
        except InputError as error:
            if not line.is_guess:
                raise InputError(f"line {line.number}: {error}") from None
            remark = f"{line.formula} {line.remark}".strip()
            entries.append(
                ReadLine(Line(line.number, Role.REMARK, remark=remark, has_unread_maths=True))
            )
        known = replace(
            known, variables=(*variables_in(entries[-1], sp.Integral), *known.variables)
        )
    return entries


def variables_in(entry: ReadLine, *kinds: type) -> list[sp.Symbol]:
    """The variables of the operators of these kinds in a line."""
    sides = entry.readings[0].sides if entry.readings else []
    return [found.variable for side in sides for kind, found in operations(side) if kind in kinds]


def _respelled(line: Line) -> Line:
    if not isinstance(line.formula, str):
        return line
    text = re.sub(r"(?<=[A-Za-z}])(?:\^\{?\*\}?|\*(?= ?[=≈]))", "_star ", line.formula)
    text = re.sub(r"^([kmQST])\([kmn]\)(?= ?=)", r"\1", text)  # As the paper writes (18).
    text = re.sub(r"^([A-Za-z])_\{?1, ?2\}?(?= ?=)", r"\1", text)  # Both roots at once.
    return replace(line, formula=text)


def _parts_of_let(line: Line) -> list[Line]:
    """In "let u = 2y, du = 2 dy" the second part is a step, and can be checked."""
    found = re.search(r"(?:,| and) ?(d ?\S+ ?=.*)", line.formula) if line.role is Role.LET else None
    if found is None or not _DIFFERENTIALS.fullmatch(found[1]):
        return [line]
    let = replace(line, formula=line.formula[: found.start()])
    return [let, replace(line, role=Role.STEP, formula=found[1], remark="")]


def _as_derivatives(line: Line, before: Sequence[ReadLine]) -> Line:
    """After "let u = y^2", du = 2y dy says that du/dy = 2y."""
    found = _DIFFERENTIALS.fullmatch(line.formula) if isinstance(line.formula, str) else None
    if found is None or "∫" in line.formula:
        return line
    left, factor, right, divisor = found.groups("")
    lets = (entry.readings[0] for entry in before if entry.line.role is Role.LET)
    defined = {str(clause.sides[0]) for let in lets for each in let.alternatives for clause in each}
    if not defined & {left.strip("{}"), right.strip("{}")}:
        return line
    by = right if left.strip("{}") in defined else left
    text = rf"(\diff{{{by}}} {left}) = {factor} (\diff{{{by}}} {right}){divisor}"
    return replace(line, formula=text)


def _entry(line: Line, known: Vocabulary) -> ReadLine:
    if line.role is Role.REMARK:
        return ReadLine(line)
    readings = tuple(statements(line.formula, known, line.is_tex))
    if line.role in (Role.LET, Role.ASSUME):
        line = replace(line, role=_role_of_order(line.role, readings[0]))
    return ReadLine(
        line, readings, tuple(filter(None, (_condition(text, known) for text in line.provided)))
    )


def _role_of_order(role: Role, statement: Statement) -> Role:
    """People also write "let y > 0", and "set dC/dm = 0"."""
    if len(statement.alternatives) != 1 or statement.is_formula:
        raise InputError('after let or assume, write equations or inequalities, with no "or"')
    clauses = statement.alternatives[0]
    if role is Role.ASSUME or not any(clause.is_equation for clause in clauses):
        return Role.ASSUME
    if all(clause.relations == ("=",) and is_definable(clause.sides[0]) for clause in clauses):
        return Role.LET
    if all(clause.sides[-1] == 0 for clause in clauses):
        return Role.PREMISE
    raise InputError("let takes a letter on the left, as in let u = t - tau")


def is_definable(side: Any) -> bool:
    """Whether a side is a letter, or a function of different letters."""
    if isinstance(side, AppliedUndef):
        return all(part.is_Symbol for part in side.args) and len(set(side.args)) == len(side.args)
    return bool(side.is_Symbol) and side.name.isidentifier()


def _condition(text: str, known: Vocabulary) -> Statement | None:
    """A condition beside a formula. "for i = 1, ..., k" cannot be read, and is only a remark."""
    try:
        statement = statements(text, known)[0].as_written()
    except InputError:
        return None
    return statement if len(statement.alternatives) == 1 and not statement.is_formula else None
