"""An instructor's own exercise, marked as the course's are."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from html import escape
from numbers import Real
from typing import Any, NamedTuple

import sympy as sp

from powerinv_sym.algebra.reading.vocabulary import LETTERS, Vocabulary
from powerinv_sym.algebra.size_limits import require_short
from powerinv_sym.checking.working.names import parse_user_symbols
from powerinv_sym.course.exercises import marking
from powerinv_sym.course.exercises.kinds import Formula, Numbers
from powerinv_sym.course.exercises.kinds.answers import split_named_values, unwrap_single
from powerinv_sym.course.exercises.kinds.base import Exercise
from powerinv_sym.course.exercises.question_letters import (
    letters_in,
    read_expression,
    vocabulary_and_domain,
    vocabulary_with,
    warn_of_abbreviations,
)
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.numeric.arguments import require_boolean
from powerinv_sym.symbolic.vocabulary import expand_and_work_out

_PLACES = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")


class Question:
    """An exercise of your own, for `exercise(question, answer)`.

    A formula is right if it is proved equal to the answer. An integer must be exact. Any other
    number is compared to two decimals, or to one if the answer has only one, but always to three
    significant digits at least. A reply of 75% means 0.75, unless the answer is above 1 or its unit
    is per cent.

    Parameters
    ----------
    answer : number, str, sympy.Expr, sequence or dict
        A number, or a formula as text or in sympy. Several numbers are a tuple, or a dict from
        their names. The course's symbols keep their meanings, and any other letter is positive.
    mistakes : dict, optional
        Each key is a message, and its value is the wrong answer that earns it.
    hints : sequence of str, optional
        They open one at a time. They are Markdown, with maths between dollar signs.
    title : str, optional
        It is shown above the mark.
    symbols : str or list of str, optional
        Letters of your own, such as "D S H". They are positive, and free of the course's meanings.
    assume : str or list, optional
        Conditions under which two formulas must agree, such as ["P > D"].
    tolerance : float, optional
        How far a number may be from the answer, in the answer's own unit.
    unit : str, optional
        The unit that a number may carry, such as "days". A number in another unit is wrong.
    solution : bool, default True
        Whether the reply has the answer, folded under the hints. Whoever can read the cell that
        makes the question can still read the answer there.

    Raises
    ------
    InputError
        If the question is faulty: a value cannot be read, a mistake has another form than the
        answer, or a mistake cannot be told from the answer or from another mistake.

    Warns
    -----
    UserWarning
        If the answer has both one of the course's abbreviations, such as S for mD, and a letter
        that the course lacks.

    Examples
    --------
    >>> from powerinv_sym.course import exercise
    >>> eoq = Question("sqrt(2 A r/h)", mistakes={"The 2 is missing.": "sqrt(A r/h)"})
    >>> exercise(eoq, "(A r/h)^(1/2)").text.startswith("✗ Not yet. The 2 is missing.")
    True
    >>> exercise(Question({"k": 4, "cost": 770 / 3}), "k = 4, cost = 256.67")
    ✓ Right.
    """

    def __init__(
        self,
        answer: Any,
        mistakes: Mapping[str, Any] | None = None,
        hints: Sequence[str] = (),
        title: str = "",
        symbols: str | Sequence[str] | None = None,
        assume: Any = None,
        tolerance: float | None = None,
        unit: str | None = None,
        solution: bool = True,
    ) -> None:
        mistakes = {} if mistakes is None else mistakes
        if not isinstance(mistakes, Mapping) or not _are_nonblank_strings(mistakes):
            raise InputError("mistakes must be a dict from each message to its wrong answer")
        hints = [hints] if isinstance(hints, str) else hints
        if not isinstance(hints, list | tuple) or not _are_nonblank_strings(hints):
            raise InputError(f"hints must be a list of texts, not {quoted(hints)}")
        if not isinstance(title, str):
            raise InputError(f"title must be text, not {quoted(title)}")
        if unit is not None and not _are_nonblank_strings([unit]):
            raise InputError(f'unit must be text, such as "days", not {quoted(unit)}')
        options = _Options(
            parse_user_symbols(symbols), assume, _checked_tolerance(tolerance), unit or ""
        )
        about = {"id": "", "title": title, "hints": [*map(_escape_html, hints)], "reasoning": ""}
        shown = {"shows_solution": require_boolean("solution", solution)}
        self._entry = _build_exercise(answer, mistakes, options, about | shown)
        _require_distinct(self._entry)

    def __repr__(self) -> str:
        return f"<Question: {self._entry.title}>" if self._entry.title else "<Question>"


@dataclass(frozen=True, kw_only=True)
class _OwnNumbers(Numbers):
    """A `Question` whose answer is numbers. Each has its own precision, or else the `tolerance`."""

    def decimals_for(self, wanted: float) -> int:
        digits = Decimal(f"{wanted:.12g}")
        if digits == digits.to_integral_value():
            return 0
        written = -int(digits.as_tuple().exponent)
        return max(min(written, 2), 2 - digits.adjusted())


def _named_values(value: Any) -> Mapping[Any, Any] | None:
    """Read several named values from a dict or text such as "k = 3, m = 1", or return None."""
    if isinstance(value, str):
        require_short(value)
        value = split_named_values(value)
    return value if isinstance(value, Mapping) and len(value) > 1 else None


def _are_nonblank_strings(values: Iterable[object]) -> bool:
    return all(isinstance(value, str) and value.strip() for value in values)


def _escape_html(markdown: str) -> str:
    """Escape <, > and & in Markdown, except inside its maths and its code."""
    parts = re.split(r"(\$[^$]+\$|`[^`]+`)", markdown)
    parts[::2] = [escape(part, quote=False) for part in parts[::2]]
    return "".join(parts)


class _Options(NamedTuple):
    """The arguments of `Question` that say how an answer is read and compared."""

    own: list[str]
    assume: Any
    tolerance: float | None
    unit: str


def _build_exercise(
    answer: Any, mistakes: Mapping[str, Any], options: _Options, about: dict[str, Any]
) -> Exercise:
    """Build a `Formula` exercise if the answer has letters, and otherwise one of numbers."""
    answer = _named_values(answer) or unwrap_single(answer)
    named = {f"the mistake {quoted(message)}": value for message, value in mistakes.items()}
    if isinstance(answer, Mapping | list | tuple | sp.Tuple):
        return _numbers_exercise(answer, _value_names(answer), mistakes, options, about)
    in_answer = letters_in("the answer", answer, options.own)
    letters = in_answer.union(*(letters_in(*each, options.own) for each in named.items()))
    known, domain = vocabulary_and_domain(letters, options.own, options.assume)
    formula = _read_formula("the answer", answer, known)
    if not formula.free_symbols:
        return _numbers_exercise(answer, ["answer"], mistakes, options, about)
    if options.tolerance is not None or options.unit:
        raise InputError("tolerance and unit are for a number, and this answer is a formula")
    warn_of_abbreviations(in_answer, options.own)
    wrong = [_read_formula(what, value, known) for what, value in named.items()]
    return Formula(
        reference=partial(sp.S, formula),
        mistakes={m: partial(sp.S, f) for m, f in zip(mistakes, wrong, strict=True)},
        worked=answer if isinstance(answer, str) else str(answer),
        names=known,
        domain=lambda: domain,
        **about,
    )


def _numbers_exercise(
    answer: Any,
    names: list[str],
    mistakes: Mapping[str, Any],
    options: _Options,
    about: dict[str, Any],
) -> Exercise:
    """Build the exercise whose answer has a number for each of the `names`."""
    values = _read_numbers("the answer", answer, names)
    wrong = {
        m: _read_numbers(f"the mistake {quoted(m)}", value, names) for m, value in mistakes.items()
    }
    shown = tuple(int(value) if value.is_integer() else float(f"{value:.10g}") for value in values)
    return _OwnNumbers(
        names=names,
        decimals=2,
        tolerance=options.tolerance,
        unit=options.unit,
        in_percent=all(abs(value) > 1 for value in values),
        reference=partial(list, values),
        mistakes={message: partial(list, each) for message, each in wrong.items()},
        worked=shown if len(shown) > 1 else shown[0],
        **about,
    )


def _checked_tolerance(given: Any) -> float | None:
    if given is None:
        return None
    is_number = isinstance(given, Real | Decimal) and not isinstance(given, bool)
    if not is_number or not 0 <= float(given) < math.inf:
        raise InputError(f"tolerance must be a number that is not negative, not {quoted(given)}")
    return float(given)


def _value_names(several: Any) -> list[str]:
    """Name the numbers of an answer: by a dict's keys, or as "first number" and so on."""
    if not 1 <= len(several) <= len(_PLACES):
        raise InputError(f"the answer must have 1 to {len(_PLACES)} numbers, not {len(several)}")
    if isinstance(several, Mapping):
        return [str(name) for name in several]
    return [f"{place} number" for place in _PLACES[: len(several)]]


def _read_formula(what: str, value: Any, known: Vocabulary) -> sp.Expr:
    """Read a value as a formula, with abbreviations expanded and calculus done."""
    typed = read_expression(what, value, known)
    try:
        return expand_and_work_out(typed)
    except InputError as error:
        raise InputError(f"{what} cannot be read: {error}") from None


def _read_numbers(what: str, given: Any, names: Sequence[str]) -> list[float]:
    """Read an answer or a mistake as a real number for each name. An error calls it `what`."""
    given = _named_values(given) or unwrap_single(given)
    if isinstance(given, Mapping):
        named = {str(name): value for name, value in given.items()}
        if named.keys() != set(names):
            raise InputError(f"{what} must have the names {', '.join(names)}")
        given = [named[name] for name in names]
    values = given if isinstance(given, list | tuple | sp.Tuple) else [given]
    if len(values) != len(names):
        raise InputError(f"{what} has {len(values)} numbers, and the answer has {len(names)}")
    formulas = [_read_formula(what, value, vocabulary_with(LETTERS)) for value in values]
    for formula in formulas:
        if not (formula.is_number and formula.is_real and math.isfinite(float(formula))):
            raise InputError(f"{what} must be made of real numbers, and it has {quoted(formula)}")
    return [float(formula) for formula in formulas]


def _require_distinct(entry: Exercise) -> None:
    """Raise `InputError` unless each mistake, given as an answer, earns its own message."""
    for message, mistake in entry.mistakes.items():
        mark = marking.mark_answer(entry, mistake())
        assert mark is not None
        if mark.right:
            raise InputError(f"the mistake {quoted(message)} equals the answer")
        if mark.right is None:
            raise InputError(f"the mistake {quoted(message)} cannot be told from the answer")
        if message not in mark.remarks:
            earned = quoted(mark.remarks[0])
            raise InputError(f"the mistake {quoted(message)} can never show, as it earns {earned}")
