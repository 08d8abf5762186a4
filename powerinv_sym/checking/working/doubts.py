"""Taking back a ✗ where the line may not be meant as it was read. It is then undecided."""

import re
from collections.abc import Sequence

import sympy as sp

from powerinv_sym.algebra.binding import all_operations
from powerinv_sym.algebra.effort import try_sympy
from powerinv_sym.algebra.evaluating.values import has_value
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.rounding import Rounded
from powerinv_sym.algebra.reading.statements import Statement
from powerinv_sym.checking.working.kinds import ClassifiedLine, Kind
from powerinv_sym.checking.working.outline import Form, Outline
from powerinv_sym.checking.working.proofs.finding import WITHIN_ROUNDING, Finding
from powerinv_sym.checking.working.proofs.formula_steps import Side
from powerinv_sym.checking.working.proofs.rounded import rounds_to
from powerinv_sym.checking.working.scope import Scope
from powerinv_sym.checking.working.shapes import CONSTANTS, names_in, solved_letters
from powerinv_sym.checking.working.state import LineResult, State
from powerinv_sym.checking.working.words import Lead

_NUMBERS_FOR_LETTERS = (
    'It seems to put in numbers for {0}. Give those first, as in "let {1} = 10", '
    'or open a new problem with "given".'
)
_NEW_LETTER = 'It has {0}, which no line above has. Define it first, as in "let {0} = ...".'
_ROUNDED_ABOVE = "It uses a value that was rounded above. Keep the exact one, or more digits."
_IN_WORDS = (
    "It does not follow as it stands, and words cannot add a condition or an approximation. "
    "Write a condition on an assume line, and an approximation with ≈."
)
_IN_A_SENTENCE = (
    "Its sentence holds an equation that is not true by itself. "
    'To use it, put it on a line that opens with "given", "let" or "assume".'
)
_NEW_CALCULATION = (
    'It is not equal to the line above. If it starts a new calculation, open it with "given".'
)
NEW_PROBLEM = (
    "It does not follow from the lines above. "
    'If it starts a new problem, open it with "given". If it is a condition, use "assume".'
)
_OTHER_UNITS = (
    "It is not equal to the line above, but its words may name another unit. "
    "To convert a value, write the factor in a line of its own."
)
_IMPLICIT = "It differentiates an equation, and implicit differentiation is not supported."
_AFTER_UNDECIDED = "It does not follow as it stands, but it rests on line {}, which is undecided."
_APPROXIMATION = re.compile(
    r"(?i)\b(?:approx|about|rough|near|round|neglect|ignor|small\b|large\b)"
)
_CASE = re.compile(
    r"(?i)\b(?:case|if|when|suppos|assum|reject|discard|extraneous|(?:non-?)?negative|positive)"
    r"|[<>≤≥]|^at\b.*=|\\[lg]eq?\b"
)
_MOST_ROUNDING_ERROR = 0.05


def unless_doubted(finding: Finding, doubt: str) -> Finding:
    """The finding, or an undecided one with the `doubt` as its reason if it was a refutation."""
    is_taken_back = doubt and finding.status == Status.REFUTED
    return Finding(Status.UNDECIDED, doubt) if is_taken_back else finding


def doubt_about_numbers(
    state: State, outline: Outline, earlier: Side | Statement, later: Side | Statement
) -> str:
    """Say so if the later may be the earlier with its parts rounded, or numbers for its letters."""
    new_numbers = {part for part in later.parts if part.is_number} - set(earlier.parts)
    if not (isinstance(later, Side) and later.is_lone_number):
        above = [part for part in earlier.parts if part.is_number and has_value(part)]
        texts = (f"{float(each):.8g}" for each in new_numbers if each.is_Rational and each.q > 4)
        if any(rounds_to(number, Rounded(text)) for text in texts for number in above):
            return WITHIN_ROUNDING
    before, after = (_gap(state.scope, each) for each in (earlier, later))
    is_calculus = isinstance(earlier, Side) and before.has(sp.Derivative, sp.Integral, sp.Sum)
    if before.is_Symbol or is_calculus or not new_numbers - {0, 1, 2}:
        return ""
    simplest = try_sympy(lambda: sp.cancel(before.doit()))
    letters = {each.name for each in (before if simplest is None else simplest).free_symbols}
    gone = letters & names_in(before) - names_in(after) - state.results.keys()
    # The paper's T is not lost if k and tau are there in its place.
    present = outline.letters_behind(after) | outline.papers_abbreviations
    lost = sorted(name for name in gone if outline.letters_behind(sp.Symbol(name)) - present)
    return _NUMBERS_FOR_LETTERS.format(", ".join(lost), lost[0]) if lost else ""


def _gap(scope: Scope, line: Side | Statement) -> sp.Expr:
    """A formula, or the product of each left side less its right, with the names written out."""
    if isinstance(line, Side):
        return scope.expand_names(line.expr)
    gaps = (clause.sides[0] - clause.sides[-1] for clause in line.clauses)
    return scope.expand_names(sp.Mul(*gaps))


def doubt_about_line(
    lines: Sequence[ClassifiedLine], results: Sequence[LineResult], before: State
) -> str:
    """Say why the line with the last of these `results` may not be meant as it was read, if so."""
    place, finding = len(results) - 1, results[-1].finding
    assert finding is not None
    line, statement = lines[place], lines[place].statement
    if undecided := _undecided_line_behind(lines, results):
        return _AFTER_UNDECIDED.format(undecided)
    words = _words_around(lines, place)
    # A condition beside this line has been used, but one beside the line above may be another case.
    is_only_case = line.conditions and not any(lines[e].conditions for e in results[-1].follows)
    may_have_cases = (finding.point or statement.letters) and not is_only_case
    if _APPROXIMATION.search(words) or (may_have_cases and _CASE.search(words)):
        return _IN_WORDS
    if line.lead is Lead.REASON and statement.letters:
        return _IN_A_SENTENCE
    used = {*statement.parts, *statement.letters}
    if line.form is Form.FORMULA and before.chain:
        used |= {*before.chain.last.parts, *before.chain.last.expr.free_symbols}
    if used & before.rounded and (finding.relative_gap or 0) < _MOST_ROUNDING_ERROR:
        return _ROUNDED_ABOVE
    if doubt := _doubt_about_purpose(lines, place, before):
        return doubt
    new = _new_letters(line, lines[:place])
    return _NEW_LETTER.format(min(new)) if new else ""


def _doubt_about_purpose(lines: Sequence[ClassifiedLine], place: int, before: State) -> str:
    """Say so if the line at this place may start something new, and not go on from above."""
    line, statement, last = lines[place], lines[place].statement, lines[place].above.last
    if line.form is Form.FORMULA and line.kind is Kind.STEP and last:
        is_announced = lines[place - 1].kind is Kind.REMARK
        breaks_the_style = not last.is_formula or (last.opening and not line.remark)
        if not statement.opening and (is_announced or breaks_the_style):
            return _NEW_CALCULATION
        units = {_words_after_number(each) for each in lines[place - 1 : place + 1]}
        if len(units - {""}) == 2:
            return _OTHER_UNITS
    if line.kind is Kind.CLAIM and (
        not is_meant_for_all_values(line) or _is_solved_below(lines, place)
    ):
        return NEW_PROBLEM
    slopes = (slope for side in statement.sides for slope in side.atoms(sp.Derivative))
    is_implicit = (
        before.problem and line.above.unknown_functions(*slopes) - line.above.boundary_counts.keys()
    )
    return _IMPLICIT if is_implicit and line.kind is Kind.STEP else ""


def _words_after_number(line: ClassifiedLine) -> str:
    """Return the one word of a line that ends in a number, such as "weeks", or else ""."""
    sides = line.statement.as_written().sides if line.readings else []
    return line.remark if sides and sides[-1].is_Number and line.remark.isalpha() else ""


def _is_solved_below(lines: Sequence[ClassifiedLine], place: int) -> bool:
    """Whether the equations right below the one at this place solve it for its only letter."""
    line = lines[place]
    letters = line.above.letters_behind(*line.statement.sides)
    for each in (each for each in lines[place:] if each.readings):
        sides = each.statement.sides
        has_calculus = any(map(all_operations, sides))
        if has_calculus or each.statement.is_formula or each.lead is not Lead.NONE:
            return False
        if not line.above.letters_behind(*sides) <= letters:
            return False
        if each is not line and solved_letters(each.statement) & letters:
            return len(letters) == 1
    return False


def _undecided_line_behind(lines: Sequence[ClassifiedLine], results: Sequence[LineResult]) -> int:
    """The number of an undecided line on which the last line with a result may rest, or 0."""
    place, follows = len(results) - 1, results[-1].follows
    letters = lines[place].statement.letters
    for above, (line, result) in enumerate(zip(lines, results[:-1], strict=False)):
        if result.finding is None or result.finding.status != Status.UNDECIDED:
            continue
        if line.kind is Kind.UNREAD:  # It may have been a step, a definition or an assumption.
            is_needed = above > min(follows, default=place) or line.lead is not Lead.NONE
        else:
            may_be_premise = line.kind is Kind.CLAIM and letters & line.statement.letters
            is_needed = above in follows or result.is_premise or bool(may_be_premise)
        if is_needed:
            return line.number
    return 0


def _words_around(lines: Sequence[ClassifiedLine], place: int) -> str:
    """The words in the row of the line at this place, and in the rows of words just above it."""
    number = lines[place].number
    maths_above = (e.number for e in lines[:place] if e.readings)
    start = max((each for each in maths_above if each < number), default=0)
    rows = (each for each in lines if start < each.number <= number)
    return " ".join(row.remark for row in rows).strip()


def _new_letters(line: ClassifiedLine, above: Sequence[ClassifiedLine]) -> set[str]:
    """The letters that a line brings in with no meaning, other than constants of integration."""
    statement, sides = line.statement, line.statement.sides
    read = (each.statement for each in above if each.readings)
    sides_above = [side for each in read for side in each.sides]
    known = names_in(
        *sides_above, *(op.variable for s in sides_above for _, op in all_operations(s))
    )
    known |= line.above.papers_letters | CONSTANTS | {"pi"}
    if line.form is Form.NAMING:
        known |= names_in(*sides[:2])
    elif sides and (
        line.kind is Kind.GIVEN or (line.kind is Kind.CLAIM and all_operations(sides[0]))
    ):
        known |= names_in(sides[0])
    elif line.form is Form.RELATION:  # A side calculation has its own letters on both its sides.
        known |= names_in(*sides[:1]) & names_in(*sides[1:])
    return {each.name for each in statement.letters if "_" not in each.name} - known


def is_meant_for_all_values(line: ClassifiedLine) -> bool:
    """Whether a line is surely an identity, as "(a + b)^2 = a^2 + b^2" is and "2y = 6" is not.

    It is if it has calculus or a named quantity, or the same letters on both its sides.
    """
    sides, above = line.statement.sides, line.above
    if not sides or all_operations(sides[0]) or names_in(*sides) & above.named_quantities:
        return bool(sides)
    left, right = (above.letters_behind(side) - above.papers_abbreviations for side in sides[:2])
    return left == right
