"""Reading every line of a working, before any is checked."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import operations
from powerinv_sym.algebra.reading.chains import Line
from powerinv_sym.algebra.reading.remarks import Role
from powerinv_sym.algebra.reading.statements import Statement, statements
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.checking.names import Names, names_in, respelled
from powerinv_sym.checking.shapes import is_definable
from powerinv_sym.errors import InputError

_LETTER = r"(\{\w+\}|[A-Za-z])"
_DIFFERENTIAL = re.compile(rf"(?<![A-Za-z\\])d{_LETTER}(?![A-Za-z_])")


@dataclass(frozen=True)
class ReadLine:
    """A line with its `readings`, the plainest first, and the conditions written beside it."""

    line: Line
    readings: tuple[Statement, ...] = ()
    provided: tuple[Statement, ...] = ()
    is_boundary: bool = False  # As in "with I(T) = 0", which defines nothing.
    with_common_logs: tuple[Statement, ...] = ()  # Its readings if it has a log, to the base 10.

    @property
    def is_aside(self) -> bool:
        """Whether it is checked, though it is no link in any chain."""
        return self.line.role in (Role.ASIDE, Role.DIFFERENTIAL)

    @property
    def is_step(self) -> bool:
        """Whether it is a line of the argument, and no remark, definition or assumption."""
        return self.line.role in (Role.STEP, Role.PREMISE)


def read_entries(
    lines: Sequence[Line], own: Sequence[str], has_paper: bool
) -> tuple[list[ReadLine], Names]:
    """Raises `InputError`, with the number of the line, if one cannot be read."""
    lines = [
        part for line in lines for part in _parted_at_differentials(_respelled(line, has_paper))
    ]
    lines = _with_differentials_as_derivatives(lines)
    names = names_in([line.formula for line in lines], own, has_paper)
    known = names.vocabulary
    entries: list[ReadLine] = []
    for line in lines:
        try:
            entries.append(_entry(line, names, known))
        except InputError as error:
            if not line.is_guess:
                raise InputError(f"line {line.number}: {error}") from None
            remark = line.remark if line.role is Role.ASIDE else f"{line.formula} {line.remark}"
            unread = Line(line.number, Role.REMARK, remark=remark.strip(), has_unread_maths=True)
            entries.append(ReadLine(unread))
        integrated = variables_in(entries[-1], sp.Integral)
        known = replace(known, variables=(*integrated, *known.variables))
    # "With I(T) = 0" comes after its equation, unlike "with u = 2y".
    entries.sort(key=lambda entry: (entry.line.number, entry.is_boundary))
    return entries, names


def variables_in(entry: ReadLine, *kinds: type) -> list[sp.Symbol]:
    """The variables of the operators of these kinds in a line."""
    sides = entry.readings[0].sides if entry.readings else []
    return [found.variable for side in sides for kind, found in operations(side) if kind in kinds]


def _respelled(line: Line, has_paper: bool) -> Line:
    """With one spelling for names, and a series that ends in dots as an approximation."""
    if not isinstance(line.formula, str):
        return line
    text = respelled(line.formula)
    if has_paper:
        text = re.sub(r"^([kmQST])\([kmn]\)(?= ?=)", r"\1", text)  # As the paper writes (18).
    text = re.sub(r"^([A-Za-z])_\{?1, ?2\}?(?= ?=)", r"\1", text)  # Both roots at once.
    text = re.sub(
        r"(?<![\w\\])(?:\\?O|\{O\}) ?(?=\([^()]*(?:\([^()]*\)[^()]*)*\)(?! ?=))", _order, text
    )
    if series := re.fullmatch(r"(.*)[=≈]([^=≈⟦]*?) ?[-+±] ?⋯", text):
        text = f"{series[1]}≈{series[2]}"
    return replace(line, formula=text, provided=tuple(map(respelled, line.provided)))


def _order(sign: re.Match[str]) -> str:
    """O(y^2) is a remainder where it is added. Elsewhere, O is a letter."""
    return r"\Order" if sign.string[: sign.start()].rstrip().endswith(("+", "-")) else sign[0]


def _differentials(line: Line) -> tuple[str, str] | None:
    """The v and the y of "dv = 2y dy", or of any equation with one differential on each side."""
    text = line.formula if isinstance(line.formula, str) else ""
    found = [_DIFFERENTIAL.findall(side) for side in text.split("=")]
    if "∫" in text or [len(each) for each in found] != [1, 1]:
        return None
    return found[0][0], found[1][0]


def _parted_at_differentials(line: Line) -> list[Line]:
    """In "let u = 2y, du = 2 dy" the second part is a step, and can be checked."""
    texts = re.split(r", | and ", line.formula) if isinstance(line.formula, str) else []
    parts = [replace(line, formula=text, remark="") for text in texts]
    if not any(map(_differentials, parts)):
        return [line]
    parts[-1] = replace(parts[-1], remark=line.remark)
    return [replace(part, role=Role.STEP) if _differentials(part) else part for part in parts]


def _with_differentials_as_derivatives(lines: Sequence[Line]) -> list[Line]:
    """dv = 2y dy says that dv/dy = 2y. If v was defined, that is a claim and no link in a chain."""
    changed, defined = [], set()
    for line in lines:
        if found := _differentials(line):
            left, right = found
            by, other = (left, right) if right in defined and left not in defined else (right, left)
            slopes = {by: "(1)", other: rf"(\diff{{{by}}} {other})"}
            text = _DIFFERENTIAL.sub(lambda each: slopes[each[1]], line.formula)  # noqa: B023
            role = Role.DIFFERENTIAL if other in defined else line.role
            line = replace(line, formula=text, role=role)
        elif isinstance(line.formula, str):
            defined.update(re.findall(rf"(?:^|, ){_LETTER} ?=", line.formula))
        changed.append(line)
    return changed


def _entry(line: Line, names: Names, known: Vocabulary) -> ReadLine:
    """One line, read. Its role is settled now that its formula is known."""
    if line.role is Role.REMARK:
        return ReadLine(line)
    formula = names.marked(line.formula) if isinstance(line.formula, str) else line.formula
    readings = tuple(statements(formula, known, line.is_tex))
    if line.role is Role.ASIDE and readings[0].is_formula:
        raise InputError("it states nothing")
    is_boundary = line.role is Role.LET and _is_boundary(readings[0], names)
    if is_boundary:
        line = replace(line, role=Role.PREMISE)
    elif line.role in (Role.LET, Role.ASSUME):
        line = replace(line, role=_role_of_order(line.role, readings[0]))
    provided = tuple(filter(None, (_condition(text, known) for text in line.provided)))
    common: list[Statement] = []
    if isinstance(formula, str) and line.says_log and "log" in formula:
        common = statements(formula.replace("log", r"\based{10}"), known, line.is_tex)
    return ReadLine(line, readings, provided, is_boundary, tuple(common))


def _is_boundary(statement: Statement, names: Names) -> bool:
    """Whether it gives a function's value at one place, which is not its usual argument."""
    left = statement.sides[0] if statement.sides else None
    return isinstance(left, AppliedUndef) and left.args != names.arguments.get(left.name)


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


def _condition(text: str, known: Vocabulary) -> Statement | None:
    """A condition beside a formula. "for i = 1, ..., k" cannot be read, and is only a remark."""
    try:
        statement = statements(text, known)[0].as_written()
    except InputError:
        return None
    return statement if len(statement.alternatives) == 1 and not statement.is_formula else None
