"""The letters of an instructor's question: which are their own, and what is assumed of them."""

import re
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from powerinv_sym.algebra.facts import Fact, symbols_of
from powerinv_sym.algebra.proving.domain import Domain
from powerinv_sym.algebra.proving.prover import is_empty
from powerinv_sym.algebra.reading.formulas import read
from powerinv_sym.algebra.reading.notation import plain
from powerinv_sym.algebra.reading.statements import statements
from powerinv_sym.algebra.reading.vocabulary import LETTERS, Vocabulary
from powerinv_sym.algebra.size_limits import require_short
from powerinv_sym.checking.working.names import subscripted_names
from powerinv_sym.checking.working.proofs.assumptions import assumptions_as_lines
from powerinv_sym.checking.working.proofs.condition_steps import facts_of
from powerinv_sym.course.exercises.kinds.answers import EXERCISE_NAMES, unwrap_single
from powerinv_sym.course.exercises.kinds.formula import OwnLetter
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.symbolic.domains import ANYWHERE
from powerinv_sym.symbolic.vocabulary import expand_abbreviations, meaning_of

# An inverse, or one of the names that textbooks give to distributions, before a bracket.
_CALL = re.compile(
    r"(?<![A-Za-z])(?:([A-Z]|[A-Z][a-z]+)\}? ?\^ ?[({]? ?-1 ?[)}]?\("
    r"|([Pp]hi|Psi|Gamma)\}? ?(?:\^ ?[({]? ?-1 ?[)}]? ?)?\(|([fFgGLN])\([A-Za-z]\))"
)


def vocabulary_with(
    names: Iterable[str], own: Collection[str] = (), real: Collection[str] = ()
) -> Vocabulary:
    """Extend the course's vocabulary by these letters, which are positive unless listed in `real`.

    An abbreviation is the instructor's `own` too, if one of its parts is.
    """
    kept = [each for each in EXERCISE_NAMES.symbols if not _name_and_parts(each) & set(own)]
    new = {*names, *own, *EXERCISE_NAMES.names} - {symbol.name for symbol in kept}
    added = (
        OwnLetter(name, real=True, positive=None if name in real else True) for name in sorted(new)
    )
    return replace(EXERCISE_NAMES, symbols=(*kept, *added))


def _name_and_parts(symbol: sp.Symbol) -> set[str]:
    """Give a symbol's name, and those of the symbols that it abbreviates, as r, D and tau."""
    return {symbol.name, *map(str, (meaning_of(symbol) or symbol).free_symbols)}


def read_expression(what: str, value: Any, known: Vocabulary) -> sp.Expr:
    """Read one number or formula. An `InputError` calls the value `what`."""
    value = unwrap_single(value)
    if value is ... or value is None or isinstance(value, bool | list | tuple | Mapping):
        raise InputError(f"{what} must be one number or formula, not {quoted(value)}")
    try:
        reading = read(value, known)
    except InputError as error:
        raise InputError(f"{what} cannot be read: {error}") from None
    if reading.relation != "=":
        raise InputError(f"{what} must be a number or a formula, and not an inequality")
    return reading.expressions[-1]


def letters_in(what: str, value: Any, own: Sequence[str]) -> set[str]:
    """Collect the letters that a formula uses. Raises `InputError` if it could be misread."""
    names = [symbol.name for symbol in getattr(unwrap_single(value), "free_symbols", ())]
    if isinstance(value, str):
        require_short(value)
        names += subscripted_names(plain(value))
        if call := _CALL.search(plain(value)):
            raise InputError(
                f"{what} has the function {call[call.lastindex or 0]}, which cannot be marked: ask "
                "for its argument, or give its value a letter. For a product, write a * before it"
            )
    formula = read_expression(what, value, vocabulary_with([*LETTERS, *names], own))
    letters = {symbol.name for symbol in formula.free_symbols}
    if isinstance(value, str):
        _require_apart(what, value, letters - EXERCISE_NAMES.names.keys() - set(own))
    return letters


def _require_apart(what: str, text: str, letters: set[str]) -> None:
    """Refuse a letter that occurs only inside a word, as Cu would be read as C times u."""
    for letter in sorted(letters):
        if len(letter) == 1 and not re.search(rf"(?<![A-Za-z]){letter}(?![A-Za-z])", text):
            raise InputError(
                f"{what} has {letter} inside a word: put spaces between the letters of a product, "
                'or name your letters, as in symbols="Cu Co"'
            )


def warn_of_abbreviations(letters: set[str], own: Sequence[str]) -> None:
    """Warn if new letters stand beside an abbreviation of the course, as S in sqrt(2 D S/H)."""
    known = vocabulary_with(letters, own).names
    meanings = {name: meaning_of(known[name]) for name in sorted(letters)}
    abbreviated = [f"{name} means {meaning}" for name, meaning in meanings.items() if meaning]
    if abbreviated and letters - EXERCISE_NAMES.names.keys():
        warnings.warn(
            f"In this question {' and '.join(abbreviated)}, as in the course. If the letters are "
            f'your own, give symbols="{" ".join(sorted(letters))}".',
            stacklevel=4,
        )


def vocabulary_and_domain(
    letters: set[str], own: Sequence[str], assume: Any
) -> tuple[Vocabulary, Domain]:
    """Build a question's vocabulary and domain. A letter is positive unless `assume` forbids it."""
    conditions = [line.formula for line in assumptions_as_lines(assume, own)]
    texts = [each for each in conditions if isinstance(each, str)]
    named = {name for text in texts for name in subscripted_names(text)}
    facts = _read_conditions(conditions, vocabulary_with({*LETTERS, *letters, *named}, own))
    letters = letters | set(map(str, symbols_of(facts)))
    real = {
        str(s) for fact in facts if is_empty(Domain().assuming(fact)) for s in fact.gap.free_symbols
    }
    known = vocabulary_with(letters, own, real)
    domain = ANYWHERE.assuming(*_read_conditions(conditions, known))
    if conditions and is_empty(domain):
        raise InputError("the conditions in assume contradict each other, or the course's signs")
    return known, domain


def _read_conditions(conditions: Sequence[Any], known: Vocabulary) -> list[Fact]:
    """Read the conditions of `assume` as facts that all hold."""
    facts: list[Fact] = []
    for condition in conditions:
        try:
            statement = statements(condition, replace(known, has_labels=False))[0].as_written()
        except InputError as error:
            raise InputError(f"assume cannot be read: {error}") from None
        if len(statement.alternatives) != 1 or statement.is_formula:
            raise InputError('assume must hold conditions such as "P > D", with no "or"')
        facts += facts_of(statement.clauses, expand_abbreviations)
    return facts
