"""What the working as a whole must satisfy: it may not end on something that was not checked."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from powerinv_sym.algebra.binding import OPERATORS
from powerinv_sym.algebra.calculus.working_out import NotWorkedOut
from powerinv_sym.algebra.effort import run_with_call_limit
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.notation import plain
from powerinv_sym.algebra.reading.statements import statements
from powerinv_sym.algebra.reading.vocabulary import LETTERS, Vocabulary
from powerinv_sym.checking.working.calculations import check_claim, check_formula_step
from powerinv_sym.checking.working.kinds import ClassifiedLine, Kind
from powerinv_sym.checking.working.names import respell_names
from powerinv_sym.checking.working.outline import Form
from powerinv_sym.checking.working.proofs.finding import Finding
from powerinv_sym.checking.working.shapes import names_in, solved_letters
from powerinv_sym.checking.working.state import LineResult, State
from powerinv_sym.errors import InputError, quoted

_EFFORT_FOR_A_MENTION = 500_000
_ENDS_ON_A_PREMISE = "It is a premise, and no line follows from it, so nothing is concluded."
_BESIDE_THE_POINT = "It is right by itself, but it does not go on from line {}."
_NO_SOLUTION = (
    "The premises up to line {} have no solution, so nothing follows from them. "
    'If that is the result, end with "no solution".'
)
_UNCHECKED = "Its words hold {}, which was not checked. Put a result on a line by itself."
# An equation's number, a word of one letter, or an abbreviation such as EOQ.
_NO_RESULT = re.compile(r"\(?\((?:\d\d?[a-z]?|\d\.\d+|…)\)\)?|[aAI]|[A-Z]{2,}|⋯")
_SHORT_WORD = re.compile(r"(?<!\S)[a-z]{2,}(?!\S)")
# Numbers that count equations or digits, and so are no results.
_COUNTING = (
    r"(?i)\b(?:eq\w*|line|step|section|theorem|rule)s?\.? ?{0}(?!\d)"
    r"|{0} ?(?:d\.?p|s\.?f|decimal|significant|digit)"
)


def conclude(lines: Sequence[ClassifiedLine], results: list[LineResult], known: Vocabulary) -> None:
    """Revise the `results` where the lines, each right in its place, do not add up to a proof."""
    _revise_unused(lines, results)
    _revise_after_contradictions(lines, results)
    if any(result.has_failed for result in results):
        return
    *others, last = (line for line in lines if line.readings)
    if results[last.place].finding is None:
        results[last.place].finding = Finding(Status.UNDECIDED, _ENDS_ON_A_PREMISE)
    elif (left := _work_left_behind([*others, last], results)) is not None:
        reason = _BESIDE_THE_POINT.format(lines[left].number)
        results[last.place].finding = Finding(Status.UNDECIDED, reason)
    else:
        _revise_closing_words(lines, results, known)


def _revise_closing_words(
    lines: Sequence[ClassifiedLine], results: list[LineResult], known: Vocabulary
) -> None:
    """Make a line undecided if its words hold an unchecked result, from the last step onward.

    The claims that end a working may only be checks of that step, so they do not excuse its words.
    """
    with_maths = [line for line in lines if line.readings]
    steps = [line for line in with_maths if line.kind is not Kind.CLAIM]
    start = steps[-1] if steps and steps[-1].kind is Kind.STEP else with_maths[-1]
    for line in lines[start.place :]:
        *others, last = (each for each in with_maths if each.place <= line.place)
        nearby = [last, *others[-1:], *(lines[place] for place in results[last.place].follows)]
        nearby += (each for each in with_maths if each.place > line.place)
        state = results[line.place].after
        assert state is not None
        for text in _results_mentioned(line):
            if not _is_accounted_for(text, known, nearby, state):
                reason = _UNCHECKED.format(quoted(text))
                results[line.place].finding = Finding(Status.UNDECIDED, reason)
            elif line.place > with_maths[-1].place and not _is_accounted_for(
                text, known, [last], state
            ):
                results[line.place].has_unchecked_words = True  # It is a part of an earlier line.


def _revise_unused(lines: Sequence[ClassifiedLine], results: list[LineResult]) -> None:
    """Judge each premise that no later line works on. A line "= ..." does not solve a problem."""
    if any(line.kind is Kind.UNREAD for line in lines):
        return
    for line, result in zip(lines, results, strict=True):
        users = [each for each in lines if line.place in results[each.place].follows - {each.place}]
        if line.form is not Form.NAMING:
            users = [each for each in users if each.form is not Form.FORMULA]
        if result.if_unused is not None and not users and not result.has_failed:
            result.finding, result.note = result.if_unused, ""


def _revise_after_contradictions(
    lines: Sequence[ClassifiedLine], results: list[LineResult]
) -> None:
    """Take back each ✓ below premises that have no solution, unless the working says so."""
    since, proved = None, list[LineResult]()
    for line, result in zip(lines, results, strict=True):
        if since is None and result.is_contradictory:
            since = line.number
        if since is not None and result.finding:
            proved.append(result)
            if not line.statement.alternatives:  # "No solution".
                since, proved = None, []
    for result in proved:
        result.finding = Finding(Status.UNDECIDED, _NO_SOLUTION.format(since))


def _work_left_behind(lines: Sequence[ClassifiedLine], results: Sequence[LineResult]) -> int | None:
    """The place of the work that the last of these lines leaves behind, if it has no tie to it."""
    end = results[-1].after
    assert end is not None
    if chain := end.interrupted:
        is_untouched = chain.opens_with_formula and not chain.has_links
        if is_untouched or (chain.has_links and chain.last.expr.has(*OPERATORS)):
            return chain.place
    stands_alone = lines[-1].form is Form.RELATION and not results[lines[-1].place].follows
    if stands_alone and end.problem and not solved_letters(end.problem.stages[-1].exact):
        return end.problem.stages[-1].place
    # "EOQ = sqrt(2500) = 50" may be meant as a name for the unnamed result above it.
    openings = [e for e in lines if e.form is not Form.FORMULA or e.kind is not Kind.STEP]
    opening = openings[-1]
    above = [each for each in lines if each.place < opening.place and results[each.place].finding]
    if not above or opening.kind is not Kind.DEFINITION or results[opening.place].follows:
        return None
    is_named = [e for e in openings if e.place <= above[-1].place][-1].form is Form.NAMING
    result, definition = above[-1].statement, opening.statement
    numbers = {part for side in result.typed[-1:] for part in side.parts} & set(definition.parts)
    letters = names_in(*result.sides) & names_in(*definition.sides)
    return None if is_named or numbers or letters else above[-1].place


def _results_mentioned(line: ClassifiedLine) -> list[str]:
    """Return the numbers and formulas in a line's words, but for those that count or refer."""
    used = line.above.seen | (names_in(*line.statement.sides) if line.readings else set())

    def as_separator(word: re.Match[str]) -> str:
        """Turn a short word such as "lot" into a comma, unless it may be a product or a name."""
        return word[0] if set(word[0]) <= used or word[0] in {*used, *LETTERS, "oo"} else ", "

    mentions = (_SHORT_WORD.sub(as_separator, each) for each in line.mentions)
    texts = (text.strip() for each in mentions for text in re.split(r", | and | or ", each))
    return [
        text
        for text in filter(None, texts)
        if not _NO_RESULT.fullmatch(text)
        and not re.search(_COUNTING.format(re.escape(text)), line.remark)
    ]


def _is_accounted_for(
    text: str, known: Vocabulary, nearby: Sequence[ClassifiedLine], after: State
) -> bool:
    """Whether maths in the closing words is true, the result, or a part of the `nearby` lines."""
    last, sources = nearby[0], [each.statement.as_written() for each in nearby]
    state = replace(after, interrupted=None)
    with suppress(InputError, NotWorkedOut):
        text = respell_names(plain(text))
        mention = statements(text, known)[0].as_written()
        check = partial(check_claim, state, last.with_statement(mention))
        if mention.is_formula:
            formula = mention.sides[0]
            parts = {part for each in sources for part in (*each.sides, *each.parts)}
            coefficients = {part.as_coeff_Mul()[0] for part in parts if not part.is_number} - {1}
            if formula in parts | coefficients or str(formula) in last.above.seen:
                return True
            mention = statements(f"{'=' if names_in(formula) else '≈'} {text}", known)[0]
            check = partial(
                check_formula_step, state, last.with_statement(mention), mention.clauses[0]
            )
        elif any(set(mention.clauses) <= set(each.clauses) for each in sources):
            return True
        return bool(
            run_with_call_limit(_EFFORT_FOR_A_MENTION, check, otherwise=LineResult()).finding
        )
    return False
