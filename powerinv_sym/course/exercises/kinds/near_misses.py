"""Answers that are almost the wanted formula: one lacks brackets, another is not yet solved."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, permutations
from typing import Any

import sympy as sp

from powerinv_sym.algebra.brackets import bracket_depths
from powerinv_sym.algebra.goals import Relation
from powerinv_sym.algebra.judging import judge
from powerinv_sym.algebra.proving.domain import Domain
from powerinv_sym.algebra.reading.formulas import read
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.errors import InputError
from powerinv_sym.symbolic.vocabulary import expand_and_work_out, meaning_of
from powerinv_sym.symbols import k_m

_MOST_REPAIRS = 60
_LONGEST = 120  # Characters. Each repair is read and judged, which takes time.


def missing_brackets(answer: Any, is_right: Callable[[str], bool]) -> str:
    """Suggest brackets beside one /, ^ or √ if they make the answer right, or return ""."""
    for text in _possible_texts(answer):
        for repaired in islice(_repairs(text), _MOST_REPAIRS):
            if is_right(repaired):
                return f"Brackets are missing. You probably mean {repaired}."
    return ""


def _possible_texts(answer: Any) -> list[str]:
    """List the texts that the answer may have been typed as. sympy reorders the terms of a sum."""
    texts = [answer.strip()] if isinstance(answer, str) else []
    if isinstance(answer, sp.Expr) and len(terms := sp.Add.make_args(answer)) <= 3:
        texts = [" + ".join(map(str, each)).replace("+ -", "- ") for each in permutations(terms)]
    return [text for text in texts if len(text) <= _LONGEST]


def _repairs(text: str) -> Iterator[str]:
    """Yield the text with brackets added beside one /, ^ or √, in each possible way."""
    signs = list(re.finditer(r"(?:\*\*|[/^√])\s*", text))
    for sign in signs:
        for after in _bracketed_prefixes(text[sign.end() :]):
            yield text[: sign.end()] + after
    for slash in (sign for sign in signs if sign[0].startswith("/")):
        rest = text[slash.end() :]
        for before in _bracketed_suffixes(text[: slash.start()].rstrip()):
            yield from (f"{before}/{after}" for after in (rest, *_bracketed_prefixes(rest)))


def _bracketed_prefixes(text: str) -> Iterator[str]:
    """Yield the text with its start in brackets, for each place where they can close."""
    levels = bracket_depths(text)
    for end in re.finditer(r"[\w)\]}](?![\w.])", text):
        if min(levels[: end.end()]) < 0:
            return
        inside = text[: end.end()]
        if levels[end.start()] == 0 and not re.fullmatch(r"\w|\([^()]*\)", inside):
            yield f"({inside}){text[end.end() :]}"


def _bracketed_suffixes(text: str) -> Iterator[str]:
    """Yield the text with a sum at its end in brackets, for each place where they can open."""
    for start in re.finditer(r"(?<![\w.])[\w(]", text):
        inside = text[start.start() :]
        levels = bracket_depths(inside)
        is_sum = any(levels[sign.start()] == 0 for sign in re.finditer("[-+−]", inside))
        if is_sum and min(levels) >= 0 and levels[-1] == 0:
            yield f"{text[: start.start()]}({inside})"


def still_to_solve(answer: Any, wanted: sp.Expr, names: Vocabulary, domain: Domain) -> str:
    """Advise solving the answer if it is an equation that `wanted` solves, or else return ""."""
    try:
        reading = read(answer, replace(names, symbols=(*names.symbols, k_m), has_labels=False))
        if reading.relation != "=" or len(reading.sides) != 2:
            return ""
        left, right = reading.expressions
        unknowns = [each for each in (left - right).free_symbols if _is_foreign(each, wanted)]
        if len(unknowns) != 1 or left == unknowns[0]:
            return ""
        (unknown,) = unknowns

        def holds_at(value: sp.Expr) -> bool:
            gap = expand_and_work_out((left - right).subs(unknown, value))
            return bool(judge(Relation(gap, "==", 0), domain))

        is_solved_by_it = holds_at(wanted) and not holds_at(2 * wanted)  # An identity says nothing.
    except InputError:
        return ""
    return f"That is right so far. Now solve it for {unknown}." if is_solved_by_it else ""


def _is_foreign(symbol: sp.Symbol, formula: sp.Expr) -> bool:
    """Whether the symbol is neither in the formula, nor an abbreviation for symbols that are."""
    meaning = meaning_of(symbol)
    return not (symbol if meaning is None else meaning).free_symbols <= formula.free_symbols
