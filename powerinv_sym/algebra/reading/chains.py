"""Cutting a reader's working into its lines."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import sympy as sp

from powerinv_sym.algebra.reading.environments import with_cases_as_calls, with_determinants
from powerinv_sym.algebra.reading.labels import without_labels
from powerinv_sym.algebra.reading.notation import plain, require_backslashes
from powerinv_sym.algebra.reading.remarks import Role, Row, parted
from powerinv_sym.algebra.reading.words import with_operator_signs
from powerinv_sym.algebra.size_limits import MOST_CHARACTERS, require_short
from powerinv_sym.errors import InputError, quoted

MOST_LINES = 100
_MOST_CHARACTERS = 20_000

_BLOCK = re.compile(r"(?s)\\begin\{([\w*]+)\}.*?\\end\{\1\}|\$\$.*?\$\$|(?<!\\)\\\[.*?\\\]")
_LINE_BREAK = r"\\\\\*?(?:\[[^\]]*\])?"
# A % after a number is a percentage, and one between numbers may be Python's remainder.
_COMMENT = re.compile(r"(?m)(?<![\\\d])(?!(?<=\d )% *$|% ?\d+ *$)%.*")
# MATLAB's, which needs an operator beside it. Other dots end a series or a sentence.
_CONTINUATION = re.compile(r"(?:([-+*/]) *\.\.\.\n(?![^\n]*[=≈<>])|\.\.\.\n(?= *[-+*/]))")
_ANY_RELATION = re.compile(r"[=<>≤≥≈]|\\(?:[lg]eq?|approx)(?![A-Za-z])")
_LAYOUT = [
    (r"\\begin\{(?:alignat\*?|alignedat|array)\}\{[^{}]*\}|\\(?:begin|end)\{[\w*]+\}", " "),
    (r"\\(?:label|tag\*?)\{[^{}]*\}|\\nonumber|\\notag|\\displaystyle", ""),
    (r"\\(?:eqref|ref)\{[^{}]*\}", "(…)"),
    (r"(?<![_^{])\\(?:text|textrm|textit|mbox|intertext)\{([^{}]*)\}", r" \1 "),
    (r"&&|\\q?quad\b", "\t"),
    (r"[&$]|\\[()\]]|\\\[(?![A-Z][a-z]+\])|\\[ ,;]", " "),
]
_NO_SOLUTION = (
    r"(?:there (?:is|are) )?no (?:real )?(?:solutions?|roots?)|false|none|∅|\\emptyset|\{ ?\}"
)
_EVERY_VALUE = r"(?:always )?true|(?:true for )?all(?: real)?(?: \w| numbers| values)?"


@dataclass(frozen=True)
class Line:
    """A `formula` that starts on this line, as plain text, a sympy object, or True or False.

    `provided` holds any conditions that were written beside it.
    """

    number: int
    role: Role
    formula: Any = None
    remark: str = ""
    provided: tuple[str, ...] = ()
    is_guess: bool = False
    is_tex: bool = False
    has_unread_maths: bool = False
    says_log: bool = False  # Whether its logarithms are all written log, which may mean base 10.


def split_working(working: Any, names: Collection[str] = ()) -> list[Line]:
    r"""The lines in a list, in a text with one to a line, or in an `align` block.

    A formula that is broken over several lines has the number of the first.

    >>> for line in split_working(r"y &= a \\ &\quad + b \\ &= b + a && \text{reorder}"):
    ...     print((line.number, line.formula, line.remark))
    (1, 'y = a + b', '')
    (3, '= b + a', 'reorder')
    """
    if not isinstance(working, str | list | tuple | sp.Tuple):
        raise InputError(f"the working must be a list of formulas or a text, not {quoted(working)}")
    rows = _rows(working) if isinstance(working, str) else _items(working[: MOST_LINES + 1])
    if len(rows) > MOST_LINES:
        raise InputError(f"the working may have {MOST_LINES} lines, and this has more")
    lines: list[Line] = []
    numbered = _with_brackets_closed(rows) if isinstance(working, str) else enumerate(rows, 1)
    for number, row in numbered:
        try:
            lines += _lines_of(number, row, names)
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    return _joined(lines, is_text=isinstance(working, str))


def _rows(text: str) -> list[str]:
    """The rows of a text that hold anything, by its line breaks or by those of its LaTeX."""
    if len(text) > _MOST_CHARACTERS:
        raise InputError(f"the working has {len(text):,} characters; the limit is 20,000")
    require_backslashes(text)  # For its advice on a missing r, before any line break is taken out.
    text = _CONTINUATION.sub(r"\1 ", _COMMENT.sub("", re.sub(r"\r\n?", "\n", text)))
    (text,) = with_determinants([with_cases_as_calls(text)])
    if _BLOCK.search(text):
        text = _BLOCK.sub(lambda block: f"\n{_as_in_tex(block[0])}\n", text)
    else:
        text = _as_in_tex(text)
    rows = re.sub(r"\\intertext\{[^{}]*\}", "\n\\g<0>\n", text).split("\n")
    return without_labels([row for row in rows if _without_layout(row).strip(" \t.,;")])


def _items(items: Sequence[Any]) -> list[Any]:
    """The items of a list, with the texts among them prepared as `_rows` would."""
    texts = [item for item in items if isinstance(item, str)]
    if any(len(text) > MOST_CHARACTERS for text in texts):  # It is refused with its number.
        return list(items)
    prepared = iter(without_labels(with_determinants(list(map(with_cases_as_calls, texts)))))
    return [next(prepared) if isinstance(item, str) else item for item in items]


def _with_brackets_closed(rows: list[str]) -> Iterator[tuple[int, str]]:
    """The rows by number. As in Python, one goes on until its round brackets are closed."""
    start = 0
    while start < len(rows):
        depths = accumulate(row.count("(") - row.count(")") for row in rows[start:])
        count = next((count for count, depth in enumerate(depths, 1) if depth <= 0), 1)
        yield start + 1, " ".join(rows[start : start + count])
        start += count


def _as_in_tex(text: str) -> str:
    r"""Where \\ is used, only that ends a line."""
    return re.sub(_LINE_BREAK, "\n", text.replace("\n", " ")) if r"\\" in text else text


def _without_layout(row: str) -> str:
    for pattern, replacement in _LAYOUT:
        row = re.sub(pattern, replacement, row)
    return row


def _lines_of(number: int, row: Any, names: Collection[str]) -> list[Line]:
    """Those of one row: none, one, or several, as in "let u = 2y, so u^2 = 4y^2"."""
    if not isinstance(row, str):
        return [Line(number, Role.STEP, row)]
    require_short(row)
    require_backslashes(row)
    text = _without_layout(re.sub(rf"{_LINE_BREAK}|\n", " ", _COMMENT.sub("", row)))
    text = re.sub(r"(?<=[-+*,]) ?\.\.\.(?= ?[-+*,])", " ⋯", text)  # These end no sentence.
    verdict = re.sub(
        r"^(?:so|hence|thus|therefore),? ", "", " ".join(text.lower().split()).strip(" .")
    )
    if re.search(r"% ?\d+ *$", text):
        raise InputError("a remainder, as in 7 % 3, cannot be read")
    if re.fullmatch(f"{_NO_SOLUTION}|{_EVERY_VALUE}", verdict):
        return [Line(number, Role.STEP, bool(re.fullmatch(_EVERY_VALUE, verdict)))]
    lines = _lines_in(number, parted(with_operator_signs(_with_commas(text)), names))
    says_log = "log" in row and "ln" not in row
    return [replace(line, is_tex="\\" in row, says_log=says_log) for line in lines]


def _with_commas(row: str) -> str:
    r"""A wide space between two relations parts them, as in "y = 2t \quad t > 0"."""
    parts = re.split(r"(?<=[\w)\]}]) *\t\s*(?=[\w(\\])", row)
    for place in range(1, len(parts)):
        first = re.split(r"(?<![\\a-z])[a-z]{2,} ", parts[place])[0]
        are_two = _ANY_RELATION.search(parts[place - 1]) and _ANY_RELATION.search(first)
        is_joined = _ANY_RELATION.match(first) or re.match(r"\\(?:Right|Left|Long|i[fm])", first)
        ends_in_a_word = re.search(r"(?:\\|\b)[A-Za-z]{2,}$", parts[place - 1])
        is_apart = are_two and not is_joined and not ends_in_a_word
        parts[place] = (", " if is_apart else "\t") + parts[place]
    return "".join(parts)


def _lines_in(number: int, row: Row) -> list[Line]:
    """A line for each formula of the row. The last carries its words."""
    if not row.pieces:
        remark = Line(number, Role.REMARK, remark=row.remark, has_unread_maths=row.has_unread_maths)
        return [remark] if row.remark else []
    provided = tuple(plain(piece.text) for piece in row.pieces if piece.role is Role.PROVIDED)
    lines = [
        Line(number, piece.role, text.strip(" ,"), "", provided, piece.is_guess)
        for piece in row.pieces
        for text in plain(piece.text).split("⇔")
        if piece.role is not Role.PROVIDED and text.strip(" ,")
    ]
    lines.sort(key=lambda line: line.role is Role.STEP)  # A "where" counts for the step before it.
    if not lines:
        return []
    last = replace(lines[-1], remark=row.remark, has_unread_maths=row.has_unread_maths)
    return [*lines[:-1], last]


def _joined(lines: list[Line], is_text: bool) -> list[Line]:
    """With each formula that runs over several lines made whole."""
    joined: list[Line] = []
    for place, line in enumerate(lines):
        if not (joined and _is_text(joined[-1]) and _is_text(line) and line.role is Role.STEP):
            joined.append(line)
            continue
        above = joined[-1].formula
        if above.endswith("="):
            joined[-1] = replace(joined[-1], formula=above.rstrip("= "))
            joined.append(replace(line, formula=f"= {line.formula.lstrip('= ')}"))
        elif re.match(r"(?:or|and)\b", line.formula) or (
            is_text and _runs_on(joined[-1], line.formula, lines[place + 1 :])
        ):
            rest = line.formula.removeprefix(above[-1]) if above[-1] in "+-*" else line.formula
            remark = " ".join(filter(None, [joined[-1].remark, line.remark]))
            joined[-1] = replace(joined[-1], formula=f"{above} {rest}", remark=remark)
        else:
            joined.append(line)
    return joined


def _is_text(line: Line) -> bool:
    return isinstance(line.formula, str)


def _runs_on(above: Line, below: str, later: list[Line]) -> bool:
    """Whether the text `below` is the rest of the formula `above`."""
    if re.search(r"(?:[-+*/(]|\bor|\band)$", above.formula):
        return True
    if _has_relation(below) or above.role in (Role.LET, Role.ASSUME):
        return False
    # Where lines are joined by =, one that opens with a sign is the rest of the line above.
    following = (line.formula for line in later if _is_text(line) and line.role is Role.STEP)
    are_joined = _has_relation(above.formula) or any(text.startswith("=") for text in following)
    return below.startswith(tuple("-+*/" if are_joined else "*/"))


def _has_relation(text: str) -> bool:
    return bool(re.search("[=<>≈]", re.sub("⟦.*?⟧", "", text)))
