"""Numbers as students give them: in a list or by name, with units, and with either comma."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, islice, product
from typing import Any

import sympy as sp

from powerinv_sym.algebra.size_limits import require_short
from powerinv_sym.course.exercises.kinds.labels import Labels, differ_only_in_case, label_key
from powerinv_sym.course.typed_numbers import PERCENT, possible_values
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.symbolic.vocabulary import BASIC, NEW_SYMBOLS
from powerinv_sym.symbols import q, v, x

EXERCISE_NAMES = replace(BASIC, symbols=(*BASIC.symbols, q, v, x, *NEW_SYMBOLS), result=".*")
_SEPARATOR = r"\s*(?:(?<!\\)[,;\n](?:\s*and\b)?|\band\b)\s*|(?<=[\w)])\s+(?=[-\w(])"
_MOST_SEPARATORS = 14
Given = Mapping[sp.Symbol, Any]


class Unanswered(Exception):
    """The answer still has `...` in it."""


def unwrap_single(answer: Any) -> Any:
    """Return the item of a one-item list or mapping, as from `sympy.solve`, or else the answer."""
    for _ in range(3):
        if hasattr(answer, "__array_interface__"):
            answer = answer.tolist()
        if isinstance(answer, Mapping) and all(isinstance(key, sp.Expr) for key in answer):
            answer = [*answer.values()] if len(answer) == 1 else answer
        if isinstance(answer, list | tuple | set | sp.Tuple | sp.FiniteSet) and len(answer) == 1:
            (answer,) = answer
    return answer


def number_readings(value: Any, given: Given | None = None) -> list[float]:
    """Return each value that an answer may mean, plainest first. It may use `given` symbols.

    >>> number_readings("2,125 dollars"), number_readings("770/8")
    ([2125.0, 2.125], [96.25])
    """
    if (value := unwrap_single(value)) is ...:
        raise Unanswered
    return possible_values(value, EXERCISE_NAMES, given) if given else possible_values(value)


def split_named_values(text: str) -> dict[str, str] | None:
    """Split a text such as "m = 3, j = 5" into values by name, or return None if it is not so."""
    name = r"""["']?([^\W\d][\w*]*(?: [a-z]+)?(?:\([\w, ]*\))?)["']?\s*[=:≈]"""
    inner = re.sub(r"^\s*(?:dict)?[({](.*)[)}]\s*$", r"\1", text, flags=re.DOTALL)
    before, *pieces = re.split(rf"(?:^|[,;\s])\s*(?:and )?{name}", inner)
    values = [value.strip(" ,;") for value in pieces[1::2]]
    distinct = len(set(pieces[::2])) == len(values)
    return dict(zip(pieces[::2], values, strict=True)) if not before and distinct else None


def list_readings(
    answer: Any, labels: Labels, given: Given | None = None, in_percent: bool = False
) -> list[tuple[float, ...]]:
    """Return each reading of `answer` as one number for each name in `labels`, plainest first.

    75% is read as 0.75, or as 75 if the answer is wanted `in_percent`.
    """
    names = labels.names
    listed = ", ".join(aliases[0] for aliases in names)
    count = "one number is" if len(names) == 1 else f"{len(names)} numbers are"
    refusal = InputError(f"{count} wanted ({listed}), not {quoted(answer)}")
    is_list_in_text = isinstance(answer, str) and len(names) > 1
    readings: list[tuple[float, ...]] = []
    for values in filter(None, map(labels.in_order, _candidate_lists(answer, names))):
        blanks = [value for value in values if value is ...]
        if 0 < len(blanks) < len(values):
            raise InputError(f"fill in every place ({listed})")
        try:
            choices = (_readings_with_shares(value, given, in_percent) for value in values)
            readings += islice(product(*choices), 64)
        except InputError as error:
            # A text can be cut in many ways, so one bad piece does not say what is wrong.
            if not is_list_in_text:
                refusal = error
    if not readings:
        raise refusal
    return list(dict.fromkeys(readings))


def _readings_with_shares(value: Any, given: Given | None, in_percent: bool) -> list[float]:
    """Return the readings of a number, with a percentage as a share unless it is `in_percent`."""
    readings = number_readings(value, given)
    if isinstance(value, str) and re.search(rf"{PERCENT}\s*$", value) and not in_percent:
        return [reading / 100 for reading in readings]
    return readings


def _candidate_lists(answer: Any, names: Sequence[Sequence[str]]) -> Iterator[Sequence[Any]]:
    """Yield each way to take an answer apart into one value for each name."""
    answer = unwrap_single(answer)
    if isinstance(answer, Mapping):
        yield from _in_order_of(names, answer)
    elif isinstance(answer, str):
        require_short(answer)
        if len(names) > 1:
            answer = re.sub(r"\(([^()=]+)\) ?[=≈] ?\(([^()=]+)\)", _pair_names_with_values, answer)
            yield from _in_order_of(names, split_named_values(answer) or {})
        yield from _split(answer, len(names))
    elif len(values := _flatten(answer)) == len(names):
        yield values
    elif len(values) > len(names) and all(type(v) is int and abs(v) < 1e15 for v in values):
        yield from _split(",".join(map(str, values)), len(names))  # Python reads 17,5 as a pair.


def _pair_names_with_values(lists: re.Match[str]) -> str:
    """Rewrite "(k, m) = (4, 3)" as "k=4, m=3"."""
    names, values = lists[1].split(","), lists[2].split(",")
    if len(names) < 2 or len(names) != len(values):
        return lists[0]
    return ", ".join(f"{name.strip()}={value}" for name, value in zip(names, values, strict=True))


def _in_order_of(names: Sequence[Sequence[str]], answer: Mapping[Any, Any]) -> Iterator[list[Any]]:
    """Yield a mapping's values in the order of `names`, if it has exactly those names."""
    key = partial(label_key, keeps_case=differ_only_in_case(names))
    values = {key(name): value for name, value in answer.items()}
    keys = [[*values.keys() & map(key, aliases)] for aliases in names]
    if len(answer) == len(names) and all(keys):
        yield [values[found[0]] for found in keys]


def _flatten(answer: Any, depth: int = 3) -> list[Any]:
    answer = unwrap_single(answer)
    if depth > 0 and isinstance(answer, list | tuple | sp.Tuple):
        return [value for item in islice(answer, 20) for value in _flatten(item, depth - 1)]
    return [answer]


def _split(text: str, count: int) -> Iterator[list[str]]:
    """Yield each way to cut a text into `count` pieces, at the plainest separators first."""
    text = text.strip()
    separators = sorted(re.finditer(_SEPARATOR, text), key=lambda found: _separator_doubt(found[0]))
    for cuts in islice(combinations(separators[:_MOST_SEPARATORS], count - 1), 100):
        edges = [0, *sorted(edge for cut in cuts for edge in cut.span()), None]
        spans = zip(edges[::2], edges[1::2], strict=True)
        yield [_strip_unmatched_brackets(text[start:end]) for start, end in spans]


def _separator_doubt(separator: str) -> int:
    """Rank a separator from 0 to 2 by how likely it is to be part of a number instead.

    A bare comma may be a decimal mark, and a bare space may stand between thousands.
    """
    if separator.isspace():
        return 2
    return 1 if separator == "," else 0


def _strip_unmatched_brackets(piece: str) -> str:
    extra = piece.count("(") + piece.count("[") - piece.count(")") - piece.count("]")
    brackets = rf"^[(\[ ]{{{extra}}}" if extra > 0 else rf"[)\] ]{{{-extra}}}$"
    return re.sub(brackets, "", piece)
