"""Reading the maths of every line of a working, before any is checked."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import all_operations
from powerinv_sym.algebra.reading.statements import Clause, Statement, statements
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.checking.working.lines import Line, LineReading, TypedLine
from powerinv_sym.checking.working.names import Names, collect_names, respell_names
from powerinv_sym.checking.working.shapes import differentiated_names, is_definable
from powerinv_sym.checking.working.words import Lead
from powerinv_sym.errors import InputError

_LETTER = r"(\{\w+\}|[A-Za-z])"
_DIFFERENTIAL = re.compile(rf"(?<![A-Za-z\\])d{_LETTER}(?![A-Za-z_])")
_INVERSE = re.compile(r"([A-Za-z]|Phi)\}? ?\^ ?[({]? ?- ?1 ?[)}]? ?\(")


def read_lines(
    typed: Sequence[TypedLine], user_symbols: Sequence[str], has_paper: bool
) -> tuple[list[Line], Names]:
    """Read each line with the names of the whole working. One that fails keeps the cause."""
    typed = [part for line in typed for part in _split_at_differentials(_respell(line, has_paper))]
    typed = _differentials_as_derivatives(typed)
    texts = [line.formula for line in typed if isinstance(line.formula, str)]
    typed = [_refuse_inverse(line, texts) for line in typed]
    names = collect_names([line.formula for line in typed], user_symbols, has_paper)
    known, lines = names.vocabulary, []
    for line in typed:
        try:
            lines.append(Line(**vars(line)) if line.formula is None else _read(line, names, known))
        except InputError as error:
            lines.append(Line(**vars(_as_unread(line, str(error)))))
        known = replace(known, variables=(*lines[-1].variables_of(sp.Integral), *known.variables))
    return lines, names


def _as_unread(line: TypedLine, cause: str) -> TypedLine:
    return replace(line, formula=None, remark=f"{line.formula} {line.remark}".strip(), error=cause)


def _respell(line: TypedLine, has_paper: bool) -> TypedLine:
    """Give names one spelling, and make a series that ends in dots an approximation."""
    if not isinstance(line.formula, str):
        return line
    text = respell_names(line.formula)
    if has_paper:
        text = re.sub(r"^([kmQST])\([kmn]\)(?= ?=)", r"\1", text)  # As the paper writes (18).
    text = re.sub(r"^([A-Za-z])_\{?1, ?2\}?(?= ?=)", r"\1", text)  # Both roots at once.
    # O(y^2) is a remainder where it is added. Elsewhere, O is a letter.
    remainder = r"([-+] ?)(?:\\?O|\{O\}) ?(?=\([^()]*(?:\([^()]*\)[^()]*)*\)(?! ?=))"
    text = re.sub(remainder, r"\1\\Order", text)
    if series := re.fullmatch(r"(.*)[=≈]([^=≈⟦]*?) ?[-+±] ?⋯", text):
        text = f"{series[1]}≈{series[2]}"
    return replace(
        line, formula=text, condition_texts=tuple(map(respell_names, line.condition_texts))
    )


def _refuse_inverse(line: TypedLine, texts: Sequence[str]) -> TypedLine:
    """Mark a line with F^-1(y) as unread, since that would pass for y/F."""
    for found in _INVERSE.finditer(line.formula if isinstance(line.formula, str) else ""):
        is_called = any(re.search(rf"\b{found[1]}\(\w+\)", text) for text in texts)
        if is_called or found[1] in ("f", "g", "F", "G", "Phi"):
            advice = f"Write {found[1]}(y) = q, and not its inverse"
            return _as_unread(line, f"an inverse function is not supported. {advice}")
    return line


def _differentials(line: TypedLine) -> tuple[str, str] | None:
    """The v and the y of "dv = 2y dy", or of any equation with one differential on each side."""
    text = line.formula if isinstance(line.formula, str) else ""
    found = [_DIFFERENTIAL.findall(side) for side in text.split("=")]
    if "∫" in text or [len(each) for each in found] != [1, 1]:
        return None
    return found[0][0], found[1][0]


def _split_at_differentials(line: TypedLine) -> list[TypedLine]:
    """Make two lines of "let u = 2y, du = 2 dy", so that the second is checked."""
    texts = re.split(r", | and ", line.formula) if isinstance(line.formula, str) else []
    parts = [replace(line, formula=text, remark="", mentions=()) for text in texts]
    if len(parts) < 2 or not any(map(_differentials, parts)):
        return [line]
    parts[-1] = replace(line, formula=texts[-1])
    return [replace(part, lead=Lead.NONE) if _differentials(part) else part for part in parts]


def _differentials_as_derivatives(lines: Sequence[TypedLine]) -> list[TypedLine]:
    """Write dv = 2y dy as dv/dy = 2y. If v was defined, the line is an aside to the calculation."""
    changed, defined = [], set()
    for line in lines:
        if found := _differentials(line):
            left, right = found
            by, other = (left, right) if right in defined and left not in defined else (right, left)
            slopes = {by: "(1)", other: rf"(\diff{{{by}}} {other})"}
            text = _DIFFERENTIAL.sub(lambda each: slopes[each[1]], line.formula)  # noqa: B023
            line = replace(line, formula=text, lead=Lead.REASON if other in defined else line.lead)
        elif isinstance(line.formula, str):
            defined.update(re.findall(rf"(?:^|, ){_LETTER} ?=", line.formula))
        changed.append(line)
    return changed


def _read(line: TypedLine, names: Names, known: Vocabulary) -> Line:
    """Read one line that has a formula. Raises `InputError` if it has no reading."""
    formula = (
        names.mark_calls_and_factors(line.formula)
        if isinstance(line.formula, str)
        else line.formula
    )
    conditions: list[Clause] = []
    for text in line.condition_texts:
        with suppress(InputError):  # "for i = 1, ..., k" cannot be read, and is only a remark.
            condition = statements(text, known)[0].as_written()
            if len(condition.alternatives) == 1 and not condition.is_formula:
                conditions += condition.clauses

    def readings(formula: object) -> tuple[LineReading, ...]:
        found = statements(formula, known, line.is_tex)
        return tuple(_in_standard_form(each, conditions, names) for each in found)

    plainest, *others = readings(formula)
    _require_no_indexed_letter(plainest.statement)
    in_base_10: tuple[LineReading, ...] = ()
    if line.says_log and "log" in formula:
        in_base_10 = readings(formula.replace("log", r"\based{10}"))
    line = replace(line, lead=_lead_by_content(line.lead, plainest.statement, names))
    return Line(**vars(line), readings=(plainest, *others), in_base_10=in_base_10)


def _require_no_indexed_letter(statement: Statement) -> None:
    """Refuse the h_i of a sum over i, which would pass for a constant."""
    sums = (op for side in statement.sides for kind, op in all_operations(side) if kind is sp.Sum)
    for each in sums:
        for part in each.body.atoms(sp.Symbol, AppliedUndef):
            subscript = part.name.partition("_")[2]
            is_papers_level = part.name == "I_i" and part.is_Function
            if len(subscript) <= 2 and each.variable.name in subscript and not is_papers_level:
                head, index = part.name.partition("_")[0], each.variable
                raise InputError(
                    f"a subscript that is a sum's index, as in {part.name}, is not supported. "
                    f"Write it as a function, f({index}), in place of {head}"
                )


def _lead_by_content(lead: Lead, statement: Statement, names: Names) -> Lead:
    """People also write "let y > 0" for "assume", and "set dC/dm = 0" for "given"."""
    if lead not in (Lead.LET, Lead.ASSUME):
        return lead
    if len(statement.alternatives) != 1 or statement.is_formula:
        raise InputError('after let or assume, write equations or inequalities, with no "or"')
    clauses = statement.clauses
    if lead is Lead.ASSUME or not any(clause.is_equation for clause in clauses):
        return Lead.ASSUME
    lefts = [clause.sides[0] for clause in clauses if clause.relations == ("=",)]
    are_names = all(is_definable(left) and not _is_value_at_a_place(left, names) for left in lefts)
    return Lead.LET if are_names and len(lefts) == len(clauses) else Lead.GIVEN


def _is_value_at_a_place(side: sp.Expr, names: Names) -> bool:
    """Whether a side is a function at other arguments than its usual ones, as I(T) or I(0) is."""
    return isinstance(side, AppliedUndef) and side.args != names.arguments.get(side.name, side.args)


def _in_standard_form(shown: Statement, conditions: Sequence[Clause], names: Names) -> LineReading:
    """Bring three ways of writing about a function into the form that the checker expects."""
    if len(shown.alternatives) != 1 or shown.is_formula or not shown.clauses:
        return LineReading(shown, shown, tuple(conditions))
    clauses, beside = list(shown.clauses), list(conditions)
    # "I = 0 at t = T" is I(T) = 0.
    name, *values = clauses[-1].sides
    for place in (each for each in conditions if each.is_equation):
        if name.is_Symbol and names.arguments.get(name.name) == place.sides[:1]:
            call = sp.Function(name.name)(place.sides[-1])
            clauses[-1] = clauses[-1]._replace(sides=(call, *values))
            beside.remove(place)
    # In "I(t) = Q - Dt, 0 <= t <= T", the inequalities say where the equation holds.
    left, *others = clauses[0].sides
    if clauses[0].is_equation and (isinstance(left, AppliedUndef) or differentiated_names(left)):
        beside += (each for each in shown.as_written().clauses if not each.is_equation)
        clauses = [each for each in clauses if each.is_equation]
        # "I(0) = Q = ..." gives Q its value.
        if _is_value_at_a_place(left, names) and len(others) > 1 and others[0] in shown.letters:
            clauses[0] = clauses[0]._replace(sides=(others[0], left, *others[1:]))
    return LineReading(shown, shown.of(*clauses), tuple(beside))
