"""An instructor's own exercise, marked as the course's are."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from html import escape
from typing import Any

import sympy as sp

from powerinv_sym.algebra.reading.formulas import read
from powerinv_sym.algebra.reading.vocabulary import LETTERS, Vocabulary
from powerinv_sym.algebra.size_limits import require_short
from powerinv_sym.course.exercises import marking
from powerinv_sym.course.exercises.kinds import Formula, Numbers
from powerinv_sym.course.exercises.kinds.answers import EXERCISE_NAMES, by_name, unwrapped
from powerinv_sym.course.exercises.kinds.base import Exercise, Mark
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.symbolic.vocabulary import written_out

_PLACES = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")


class Question:
    """An exercise of your own, for `exercise(question, answer)`.

    A formula is right if it is proved equal to the answer. An integer must be exact. Any other
    number is compared to two decimals, or to one if the answer has only one, but always to three
    significant digits at least.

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

    Raises
    ------
    InputError
        If the question is faulty: a value cannot be read, a mistake has another form than the
        answer, or a mistake cannot be told from the answer or from another mistake.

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
    ) -> None:
        mistakes = {} if mistakes is None else mistakes
        if not isinstance(mistakes, Mapping) or not _are_texts(mistakes):
            raise InputError("mistakes must be a dict from each message to its wrong answer")
        hints = [hints] if isinstance(hints, str) else hints
        if not isinstance(hints, list | tuple) or not _are_texts(hints):
            raise InputError(f"hints must be a list of texts, not {quoted(hints)}")
        if not isinstance(title, str):
            raise InputError(f"title must be text, not {quoted(title)}")
        about = {"id": "", "title": title, "hints": [*map(_without_html, hints)], "reasoning": ""}
        self._entry = _exercise(answer, mistakes, about)
        _require_distinct(self._entry)

    def __repr__(self) -> str:
        return f"<Question: {self._entry.title}>" if self._entry.title else "<Question>"


@dataclass(frozen=True, kw_only=True)
class _OwnNumbers(Numbers):
    """No precision was stated, so each value has its own."""

    def mark(self, answer: Any) -> Mark:
        # The course's reader ignores case, but s and S may be two names here.
        named = _by_name(answer)
        if named and {*map(str, named)} == set(self.names):
            values = {str(name): value for name, value in named.items()}
            answer = [values[name] for name in self.names]
        return super().mark(answer)

    def decimals_for(self, wanted: float) -> int:
        digits = Decimal(f"{wanted:.12g}")
        if digits == digits.to_integral_value():
            return 0
        written = -int(digits.as_tuple().exponent)
        return max(min(written, 2), 2 - digits.adjusted())


def _by_name(value: Any) -> Mapping[Any, Any] | None:
    """Several values with their names, from a dict or from text such as "k = 3, m = 1"."""
    if isinstance(value, str):
        require_short(value)
        value = by_name(value)
    return value if isinstance(value, Mapping) and len(value) > 1 else None


def _are_texts(values: Iterable[object]) -> bool:
    return all(isinstance(value, str) and value.strip() for value in values)


def _without_html(markdown: str) -> str:
    """A < in a hint stays a sign. In maths and in code it is one already."""
    parts = re.split(r"(\$[^$]+\$|`[^`]+`)", markdown)
    parts[::2] = [escape(part, quote=False) for part in parts[::2]]
    return "".join(parts)


def _exercise(answer: Any, mistakes: Mapping[str, Any], about: dict[str, Any]) -> Exercise:
    answer = _by_name(answer) or unwrapped(answer)
    named = {f"the mistake {quoted(message)}": value for message, value in mistakes.items()}
    if isinstance(answer, Mapping | list | tuple | sp.Tuple):
        names = _names_of(answer)
    else:
        known = _vocabulary({"the answer": answer} | named)
        formula = _formula("the answer", answer, known)
        if formula.free_symbols:
            wrong = [_formula(what, value, known) for what, value in named.items()]
            return Formula(
                reference=partial(sp.S, formula),
                mistakes={m: partial(sp.S, f) for m, f in zip(mistakes, wrong, strict=True)},
                worked=answer if isinstance(answer, str) else str(answer),
                names=known,
                **about,
            )
        names = ["answer"]
    values = _numbers("the answer", answer, names)
    wrong = [_numbers(what, value, names) for what, value in named.items()]
    shown = tuple(int(value) if value.is_integer() else float(f"{value:.10g}") for value in values)
    return _OwnNumbers(
        names=names,
        decimals=2,
        reference=partial(list, values),
        mistakes={m: partial(list, v) for m, v in zip(mistakes, wrong, strict=True)},
        worked=shown if len(shown) > 1 else shown[0],
        **about,
    )


def _names_of(several: Any) -> list[str]:
    if not 1 <= len(several) <= len(_PLACES):
        raise InputError(f"the answer must have 1 to {len(_PLACES)} numbers, not {len(several)}")
    if isinstance(several, Mapping):
        return [str(name) for name in several]
    return [f"{place} number" for place in _PLACES[: len(several)]]


def _with_symbols(names: Iterable[str]) -> Vocabulary:
    new = sorted(set(names) - EXERCISE_NAMES.names.keys())
    added = (sp.Symbol(name, positive=True) for name in new)
    return replace(EXERCISE_NAMES, symbols=(*EXERCISE_NAMES.symbols, *added))


def _vocabulary(values: Mapping[str, Any]) -> Vocabulary:
    """The course's symbols, and the others that these values use."""
    used: set[str] = set()
    for what, value in values.items():
        own = [symbol.name for symbol in getattr(unwrapped(value), "free_symbols", ())]
        formula = _formula(what, value, _with_symbols([*LETTERS, *own]))
        letters = {symbol.name for symbol in formula.free_symbols}
        if isinstance(value, str):
            _require_apart(what, value, letters - EXERCISE_NAMES.names.keys())
        used |= letters
    return _with_symbols(used)


def _require_apart(what: str, text: str, letters: set[str]) -> None:
    """A name such as Cu would be read as C times u, and nobody would notice."""
    for letter in sorted(letters):
        if len(letter) == 1 and not re.search(rf"(?<![A-Za-z]){letter}(?![A-Za-z])", text):
            raise InputError(
                f"{what} has {letter} inside a word: put spaces between the letters of a product, "
                "or make a longer name with sympy.symbols"
            )


def _formula(what: str, value: Any, known: Vocabulary) -> sp.Expr:
    value = unwrapped(value)
    if value is ... or value is None or isinstance(value, bool | list | tuple | Mapping):
        raise InputError(f"{what} must be one number or formula, not {quoted(value)}")
    try:
        reading = read(value, known)
        formula = written_out(reading.expressions[-1])
    except InputError as error:
        raise InputError(f"{what} cannot be read: {error}") from None
    if reading.relation != "=":
        raise InputError(f"{what} must be a number or a formula, and not an inequality")
    return formula


def _numbers(what: str, given: Any, names: Sequence[str]) -> list[float]:
    given = _by_name(given) or unwrapped(given)
    if isinstance(given, Mapping):
        named = {str(name): value for name, value in given.items()}
        if named.keys() != set(names):
            raise InputError(f"{what} must have the names {', '.join(names)}")
        given = [named[name] for name in names]
    values = given if isinstance(given, list | tuple | sp.Tuple) else [given]
    if len(values) != len(names):
        raise InputError(f"{what} has {len(values)} numbers, and the answer has {len(names)}")
    formulas = [_formula(what, value, _with_symbols(LETTERS)) for value in values]
    for formula in formulas:
        if not (formula.is_number and formula.is_real and math.isfinite(float(formula))):
            raise InputError(f"{what} must be made of real numbers, and it has {quoted(formula)}")
    return [float(formula) for formula in formulas]


def _require_distinct(entry: Exercise) -> None:
    """Each mistake, given as an answer, must earn its own message."""
    for message, mistake in entry.mistakes.items():
        mark = marking.mark(entry, mistake())
        assert mark is not None
        if mark.right:
            raise InputError(f"the mistake {quoted(message)} equals the answer")
        if mark.right is None:
            raise InputError(f"the mistake {quoted(message)} cannot be told from the answer")
        if message not in mark.remarks:
            earned = quoted(mark.remarks[0])
            raise InputError(f"the mistake {quoted(message)} can never show, as it earns {earned}")


def exercise_of(question: Question) -> Exercise:
    """The exercise behind a question."""
    return question._entry
