"""Exercises whose answer is a formula, and the naming of the mistake in a wrong one."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

import sympy as sp

from powerinv_sym.algebra.binding import OPERATORS
from powerinv_sym.algebra.dimensions import MixedDimensions
from powerinv_sym.algebra.goals import Relation
from powerinv_sym.algebra.judging import JudgedReading, best_reading, judge
from powerinv_sym.algebra.proving.definedness import describe_where_undefined
from powerinv_sym.algebra.proving.domain import Domain, Point
from powerinv_sym.algebra.proving.prover import SAMPLES
from powerinv_sym.algebra.proving.verdict import Status, Verdict
from powerinv_sym.algebra.reading.formulas import Reading, read
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.algebra.size_limits import require_short
from powerinv_sym.checking.formula.one_formula import compare_with_formula
from powerinv_sym.checking.mistakes import diagnose_formula
from powerinv_sym.course.exercises.kinds.answers import EXERCISE_NAMES, Unanswered, unwrap_single
from powerinv_sym.course.exercises.kinds.base import Exercise, Mark
from powerinv_sym.course.exercises.kinds.near_misses import missing_brackets, still_to_solve
from powerinv_sym.errors import InputError
from powerinv_sym.paper.examples import EXAMPLES
from powerinv_sym.printing.formulas import latex
from powerinv_sym.symbolic.domains import ANYWHERE
from powerinv_sym.symbolic.vocabulary import DIMENSIONS, meaning_of, requirements_of
from powerinv_sym.symbols import tau

_ARROW = r"(?:-+>|[→⟶]|\\to\b|\\rightarrow|\b(?:tends|goes) to\b|\bapproaches\b)"
_AS_IT_GROWS = rf"[,\s]*\(?\b(?:as|when|for) +\w+ *{_ARROW} *\+?(?:∞|oo|\\?inf[a-z]*)\)?"

# A name such as Q*, C(k) or k_m, or the derivative of one, as the reader writes it with no spaces.
_NAME = r"\(?(?:\\diff\w+?)*[A-Za-z]\w*'?(?:\^?\*)?(?:_\w+)?(?:\(.*\))?\)?"


class OwnLetter(sp.Symbol):
    """An instructor's letter. It is not the course's symbol of that name, and has no meaning."""


@dataclass(frozen=True, kw_only=True)
class Formula(Exercise):
    """An exercise whose answer is a formula. `reference` derives it, and each mistake its own."""

    reference: Callable[[], sp.Expr]
    domain: Callable[[], Domain] = lambda: ANYWHERE
    names: Vocabulary = EXERCISE_NAMES
    asks_to_work_out: bool = False  # Whether the task is an integral, a derivative or a limit.
    left_side: str = ""  # A pattern for a formula, such as m/k, that may stand for what is asked.

    def stated_answer(self) -> str:
        return f"${read(self.worked, self.names).sides[-1].tex}$" if self.is_done_in_sympy else ""

    def mark(self, answer: Any) -> Mark:
        answer = unwrap_single(answer)
        if answer is ...:
            raise Unanswered
        if isinstance(answer, str):
            answer = _with_equals_signs(answer)
        wanted = self.reference()
        if not self._equals(wanted, answer):
            advice = still_to_solve(answer, wanted, self.names, self.domain())
            if advice:
                return Mark(False, [advice])
        best = self._compare(answer, wanted)
        reading, verdict, shown = best.reading, best.outcome, latex(best.reading)
        if verdict and (side := self._unequal_side(answer, wanted)) is not None:
            advice = "Give the formula alone, or after one name."
            return Mark(None, [f"The last side is right, but {side} is not equal to it. {advice}"])
        if verdict:
            return self._mark_proved_answer(reading)
        found = verdict.counterexample
        if found is None:
            return _mark_undecided_answer(reading, verdict)
        given = verdict.statement.lhs
        if self.id and _right_for_the_shop(given, wanted):  # Only our exercises are about it.
            return Mark(False, ["That is right for the shop. Now keep its numbers as letters."])
        values = "yours is {} and the answer is {}.".format(*found.written_values())
        case = found.sentence(_abbreviations_at(reading, found.point) + values)
        return Mark(
            False, _nonempty(*self._diagnosis(answer, given, wanted), case, reading.note), shown
        )

    def _mark_proved_answer(self, reading: Reading) -> Mark:
        """Mark an answer of the right value. It fails only if its calculus is still to be done."""
        shown = latex(reading)
        if self.asks_to_work_out and reading.expressions[-1].has(*OPERATORS):
            return Mark(False, ["That has the right value. Now work it out."], shown)
        undefined = describe_where_undefined(requirements_of(reading), self.domain())
        warning = f"But note that {undefined}." if undefined else ""
        return Mark(True, _nonempty(reading.note, warning), shown)

    def _compare(self, answer: Any, wanted: sp.Expr) -> JudgedReading[Verdict]:
        """Compare each reading of the answer with `wanted`, and return the best one's verdict."""

        def judged_by(reading: Reading) -> JudgedReading[Verdict]:
            if reading.relation != "=":
                raise InputError("a formula is wanted, not an inequality")
            verdict = compare_with_formula(reading, reading.expressions[-1], wanted, self.domain())
            return JudgedReading(verdict.status, reading, verdict)

        return best_reading(answer, self.names, judged_by, lenient=True)

    def _unequal_side(self, answer: Any, wanted: sp.Expr) -> sp.Expr | None:
        """Find a side of the answer that is neither a name for it nor equal to `wanted`."""
        names = replace(self.names.with_any_letter(), result=f"{_NAME}|{self.left_side}")

        def judged_by(reading: Reading) -> JudgedReading[sp.Expr | None]:
            for side in reading.expressions[:-1]:
                # As in "lim dC/dm = ...", calculus on a name of its own only says what is asked.
                is_named = side.has(*OPERATORS) and side.free_symbols - set(self.names.symbols)
                is_named = is_named or re.fullmatch(self.left_side, str(side).replace(" ", ""))
                if not is_named and not compare_with_formula(reading, side, wanted, self.domain()):
                    return JudgedReading(Status.REFUTED, reading, side)
            return JudgedReading(Status.PROVED, reading, None)

        try:
            return best_reading(answer, names, judged_by, lenient=True).outcome
        except InputError:  # The left side is in words.
            return None

    def _equals(self, formula: sp.Expr, answer: Any) -> bool:
        """Whether the answer is proved equal to the formula."""
        try:
            return bool(self._compare(answer, formula).outcome)
        except InputError:
            return False

    def _diagnosis(self, answer: Any, given: sp.Expr, wanted: sp.Expr) -> list[str]:
        """Name the mistake in a wrong answer: a listed one, missing brackets, or a general one."""
        dimensions = _dimension_remark(given, wanted)
        for diagnosis, mistake in self.mistakes.items():
            if self._equals(mistake(), answer):
                return [diagnosis, dimensions]
        if advice := missing_brackets(answer, partial(self._equals, wanted)):
            return [advice]
        return [*islice(diagnose_formula(given, wanted, self.domain()), 2), dimensions]


def _abbreviations_at(reading: Reading, point: Point) -> str:
    """Write a clause such as "where r = 20, " for the abbreviations that the student used."""
    typed = sorted(reading.expressions[-1].free_symbols, key=str)
    values = {name: meaning.xreplace(point) for name in typed if (meaning := meaning_of(name))}
    listed = [f"{name} = {value}" for name, value in values.items() if value.is_Rational]
    return f"where {' and '.join(listed)}, " if listed else ""


def _with_equals_signs(text: str) -> str:
    """Turn ≈ and arrows into =, so "m/k -> 1 as k -> oo" is "m/k = 1". A "lim" keeps its arrow."""
    require_short(text)
    text = re.sub(r"≈|\\approx", "=", text)
    if re.search(r"lim(?!it\b)", text, re.IGNORECASE):
        return text
    return re.sub(_ARROW, "=", re.sub(_AS_IT_GROWS, "", text)).lstrip(" ,:=")


def _mark_undecided_answer(reading: Reading, verdict: Verdict) -> Mark:
    shown = latex(reading)
    if reading.noise != 0 and verdict.sampled >= SAMPLES:  # Only its rounding prevents a proof.
        tried = f"at all {verdict.sampled} points that were tried"
        return Mark(True, [f"To the precision of its decimals, it agrees {tried}."], shown)
    advice = " Try a simpler form." if verdict.sampled else ""
    return Mark(None, [verdict.why_undecided + advice], shown)


def _nonempty(*remarks: str) -> list[str]:
    return [remark for remark in remarks if remark]


def _right_for_the_shop(given: sp.Expr, wanted: sp.Expr) -> bool:
    """Whether the answer is the wanted formula with the bicycle shop's numbers put in."""
    values = EXAMPLES[1].substitutions()
    if given.free_symbols & values.keys() or wanted.free_symbols & values.keys() <= {tau}:
        return False
    in_shop = wanted.xreplace(values)
    if given.is_number and in_shop.is_number:
        return bool(given.is_real and abs(given - in_shop) <= abs(in_shop) / 100)
    return bool(judge(Relation(given, "==", in_shop), ANYWHERE))


def _dimension_remark(given: sp.Expr, wanted: sp.Expr) -> str:
    """Say how the dimensions of the two formulas differ, or return "" if they do not."""
    names = {symbol.name for symbol in given.free_symbols | wanted.free_symbols}
    if not names <= DIMENSIONS.powers.keys() or given.has(OwnLetter) or wanted.has(OwnLetter):
        return ""
    try:
        ours = DIMENSIONS.of(wanted)
    except MixedDimensions:  # Numbers stand for some of its quantities.
        return ""
    try:
        yours = DIMENSIONS.of(given)
    except MixedDimensions as mixture:
        return f"Check the dimensions: yours {mixture}."
    if given == 0 or yours == ours:
        return ""
    return f"Yours is in {yours}, and the answer is in {ours}."
