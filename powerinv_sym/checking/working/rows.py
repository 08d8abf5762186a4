"""Cutting a reader's working into its lines."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from string import ascii_lowercase
from typing import Any

import sympy as sp

from powerinv_sym.algebra.reading.environments import with_cases_as_calls, with_determinants
from powerinv_sym.algebra.reading.notation import plain, require_backslashes
from powerinv_sym.algebra.reading.words import with_operator_signs
from powerinv_sym.algebra.size_limits import require_short
from powerinv_sym.checking.working.lines import TypedLine
from powerinv_sym.checking.working.words import RELATION, Lead, split_maths_from_words
from powerinv_sym.errors import InputError, quoted

MOST_LINES = 100
_MOST_CHARACTERS = 20_000

_BLOCK = re.compile(r"(?s)\\begin\{([\w*]+)\}.*?\\end\{\1\}|\$\$.*?\$\$|(?<!\\)\\\[.*?\\\]")
_LINE_BREAK = r"\\\\\*?(?:\[[^\]]*\])?"
# A % after a number is a percentage, and one between numbers may be Python's remainder.
_COMMENT = re.compile(r"(?m)(?<![\\\d])(?!(?<=\d )% *$|% ?\d+ *$)%.*")
# MATLAB's, which needs an operator beside it. Other dots end a series or a sentence.
_CONTINUATION = re.compile(r"(?:([-+*/]) *\.\.\.\n(?![^\n]*[=≈<>])|\.\.\.\n(?= *[-+*/]))")
_LAYOUT = [
    (r"\\begin\{(?:alignat\*?|alignedat|array)\}\{[^{}]*\}|\\(?:begin|end)\{[\w*]+\}", " "),
    (r"\\(?:label|tag\*?)\{[^{}]*\}|\\nonumber|\\notag|\\displaystyle", ""),
    (r"\\(?:eqref|ref)\{[^{}]*\}", "(…)"),
    (r"(?<![_^{])\\(?:text|textrm|textit|mbox|intertext)\{([^{}]*)\}", r" \1 "),
    (r"&&|\\q?quad\b", "\t"),
    (r"[&$]|\\[()\]]|\\\[(?![A-Z][a-z]+\])|\\[ ,;]", " "),
]
_LABEL = re.compile(r"\s*(?:(?i:step|line) ?\d+ ?[.:)]?|\d+[.:)]|[a-z]\)|[•▪])\s+(?=\S)")
# These are factors too, as in (2) (y + 1), so they are labels only if they count upward.
_BRACKETED_LABEL = re.compile(r"\s*[(\[](\d+|[a-z]|[ivx]+)[)\]][.:]?\s+(?=\S)")
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"]
# Dashes or dots that lead to an equation's number, as in "y = 2 ---- (1)".
_LEADER = re.compile(
    r"\s*(?:[-−–—_.…·]{3,}|[—…]+|--\s)>?\s*[(\[](?i:eqn?\.? ?)?\w{1,4}[)\]][\s.]*$"
)
_NO_SOLUTION = (
    r"(?:there (?:is|are) )?no (?:real )?(?:solutions?|roots?)|false|none|∅|\\emptyset|\{ ?\}"
)
_EVERY_VALUE = r"(?:always )?true|(?:true for )?all(?: real)?(?: \w| numbers| values)?"


def split_working(working: Any, names: Collection[str] = ()) -> list[TypedLine]:
    r"""Return the lines in a list, in a text with one to a row, or in an `align` block.

    A formula that is broken over several rows has the number of the first.

    >>> for line in split_working(r"y &= a \\ &\quad + b \\ &= b + a && \text{reorder}"):
    ...     print((line.number, line.formula, line.remark))
    (1, 'y = a + b', '')
    (3, '= b + a', 'reorder')
    """
    if not isinstance(working, str | list | tuple | sp.Tuple):
        raise InputError(f"the working must be a list of formulas or a text, not {quoted(working)}")
    is_text = isinstance(working, str)
    rows = _rows_of_text(str(working)) if is_text else _rows_of_list(working[: MOST_LINES + 1])
    if len(rows) > MOST_LINES:
        raise InputError(f"the working may have {MOST_LINES} lines, and this has more")
    lines: list[TypedLine] = []
    for number, row in _join_open_brackets(rows) if is_text else enumerate(rows, 1):
        is_first = all(line.formula is None for line in lines)
        try:
            lines += _lines_of_row(number, row, names, is_first)
        except InputError as error:
            text = " ".join(_without_layout(row).split())
            is_premise = re.match(r"(?i)(?:let|set|assume|given)\b", text)
            lead = Lead.GIVEN if is_premise else Lead.NONE
            lines.append(TypedLine(number, lead=lead, remark=text, error=str(error)))
    return _join_broken_formulas(lines, is_text)


def _rows_of_text(text: str) -> list[str]:
    """Cut a text at its line breaks, or at those of its LaTeX, and leave out the empty rows."""
    if len(text) > _MOST_CHARACTERS:
        raise InputError(f"the working has {len(text):,} characters; the limit is 20,000")
    require_backslashes(text)  # For its advice on a missing r, before any line break is taken out.
    text = _CONTINUATION.sub(r"\1 ", _COMMENT.sub("", re.sub(r"\r\n?", "\n", text)))
    (text,) = with_determinants([with_cases_as_calls(text)])
    if _BLOCK.search(text):
        text = _BLOCK.sub(lambda block: f"\n{_with_tex_line_breaks(block[0])}\n", text)
    else:
        text = _with_tex_line_breaks(text)
    rows = re.sub(r"\\intertext\{[^{}]*\}", "\n\\g<0>\n", text).split("\n")
    return _without_labels([row for row in rows if _without_layout(row).strip(" \t.,;")])


def _rows_of_list(items: Sequence[Any]) -> list[Any]:
    """Prepare the texts among the items of a list, as the rows of a text are."""
    texts = [item for item in items if isinstance(item, str)]
    for text in texts:
        require_short(text)
    prepared = iter(_without_labels(with_determinants(list(map(with_cases_as_calls, texts)))))
    return [next(prepared) if isinstance(item, str) else item for item in items]


def _without_labels(rows: list[str]) -> list[str]:
    """Take any "1.", "(2)" or "Step 3:" off the start of each row.

    >>> _without_labels(["(1) y + 3 = 5", "(2) y = 2"]), _without_labels(["(2) (y + 1)", "2y + 2"])
    (['y + 3 = 5', 'y = 2'], ['(2) (y + 1)', '2y + 2'])
    """
    labels = [found[1] for found in map(_BRACKETED_LABEL.match, rows) if found]
    if all(label.isdigit() for label in labels):
        count_upward = all(int(first) + 1 == int(second) for first, second in pairwise(labels))
    else:
        count_upward = labels in (_ROMAN[: len(labels)], list(ascii_lowercase[: len(labels)]))
    for pattern in (_LABEL, _BRACKETED_LABEL) if count_upward and len(labels) > 1 else (_LABEL,):
        rows = [row[found.end() :] if (found := pattern.match(row)) else row for row in rows]
    return rows


def _join_open_brackets(rows: list[str]) -> Iterator[tuple[int, str]]:
    """Number the rows. As in Python, a row goes on until its round brackets are closed."""
    start = 0
    while start < len(rows):
        depths = accumulate(row.count("(") - row.count(")") for row in rows[start:])
        count = next((count for count, depth in enumerate(depths, 1) if depth <= 0), 1)
        yield start + 1, " ".join(rows[start : start + count])
        start += count


def _with_tex_line_breaks(text: str) -> str:
    r"""In a text that uses \\, make that the only end of a row."""
    return re.sub(_LINE_BREAK, "\n", text.replace("\n", " ")) if r"\\" in text else text


def _without_layout(row: str) -> str:
    for pattern, replacement in _LAYOUT:
        row = re.sub(pattern, replacement, row)
    return row


def _lines_of_row(number: int, row: Any, names: Collection[str], is_first: bool) -> list[TypedLine]:
    """Return a row's lines, which "let u = 2y, so u^2 = 4y^2" has two of."""
    if row is None:
        return [TypedLine(number, remark="None", error="a formula is wanted, not None")]
    if not isinstance(row, str):
        return [TypedLine(number, row)]
    require_short(row)
    require_backslashes(row)
    text = _without_layout(re.sub(rf"{_LINE_BREAK}|\n", " ", _COMMENT.sub("", row)))
    text = re.sub(r"(?<=[-+*,]) ?\.\.\.(?= ?[-+*,])", " ⋯", text)  # These end no sentence.
    if re.search(r"% ?\d+ *$", text):
        raise InputError("a remainder, as in 7 % 3, cannot be read")
    words = " ".join(text.lower().split()).strip(" .")
    words = re.sub(r"^(?:so|hence|thus|therefore),? ", "", words)
    if re.fullmatch(f"{_NO_SOLUTION}|{_EVERY_VALUE}", words):
        return [TypedLine(number, bool(re.fullmatch(_EVERY_VALUE, words)))]
    text = with_operator_signs(_with_commas(_LEADER.sub("", text)))
    pieces, remark, mentions = split_maths_from_words(text, names, is_first)
    conditions = tuple(plain(piece.text) for piece in pieces if piece.lead is Lead.CONDITION)
    blank = TypedLine(number, is_tex="\\" in row, says_log="log" in row and "ln" not in row)
    lines = [
        replace(blank, formula=formula.strip(" ,"), lead=piece.lead, condition_texts=conditions)
        for piece in pieces
        for formula in plain(piece.text).split("⇔")
        if piece.lead is not Lead.CONDITION and formula.strip(" ,")
    ]
    if any("---" in line.formula for line in lines):
        raise InputError("a row of dashes cannot be read as minus signs")
    # A letter that "where" gives counts for the formula before it.
    lines.sort(key=lambda line: line.lead is not Lead.WHERE or "(" in line.formula.split("=")[0])
    if not lines and not remark:
        return []
    *others, last = lines or [blank]
    return [*others, replace(last, remark=remark, mentions=tuple(mentions))]


def _with_commas(row: str) -> str:
    r"""Put a comma for a wide space between two relations, as in "y = 2t \quad t > 0"."""
    parts = re.split(r"(?<=[\w)\]}]) *\t\s*(?=[\w(\\])", row)
    for place in range(1, len(parts)):
        first = re.split(r"(?<![\\a-z])[a-z]{2,} ", parts[place])[0]
        are_two = RELATION.search(parts[place - 1]) and RELATION.search(first)
        is_joined = RELATION.match(first) or re.match(r"\\(?:Right|Left|Long|i[fm])", first)
        ends_in_a_word = re.search(r"(?:\\|\b)[A-Za-z]{2,}$", parts[place - 1])
        is_apart = are_two and not is_joined and not ends_in_a_word
        parts[place] = (", " if is_apart else "\t") + parts[place]
    return "".join(parts)


def _join_broken_formulas(lines: list[TypedLine], is_text: bool) -> list[TypedLine]:
    """Make each formula whole that runs over several rows."""
    joined: list[TypedLine] = []
    for place, line in enumerate(lines):
        if not (joined and isinstance(joined[-1].formula, str) and _is_plain_text(line)):
            joined.append(line)
            continue
        above = joined[-1]
        if above.formula.endswith("="):
            joined[-1] = replace(above, formula=above.formula.rstrip("= "))
            joined.append(replace(line, formula=f"= {line.formula.lstrip('= ')}"))
        elif re.match(r"(?:or|and)\b", line.formula) or (
            is_text and _is_rest_of(above, line.formula, lines[place + 1 :])
        ):
            end = above.formula[-1]
            rest = line.formula.removeprefix(end) if end in "+-*" else line.formula
            joined[-1] = replace(
                above,
                formula=f"{above.formula} {rest}",
                remark=f"{above.remark} {line.remark}".strip(),
                mentions=above.mentions + line.mentions,
            )
        else:
            joined.append(line)
    return joined


def _is_plain_text(line: TypedLine) -> bool:
    """Whether the line has a formula as text, with no word that says what it is for."""
    return isinstance(line.formula, str) and line.lead is Lead.NONE


def _is_rest_of(above: TypedLine, below: str, later: list[TypedLine]) -> bool:
    """Whether the text `below` is the rest of the formula `above`."""
    if re.search(r"(?:[-+*/(]|\bor|\band)$", above.formula):
        return True
    if _has_relation(below) or above.lead in (Lead.LET, Lead.ASSUME):
        return False
    # Where lines are joined by =, one that opens with a sign is the rest of the line above.
    following = (line.formula for line in later if _is_plain_text(line))
    are_joined = _has_relation(above.formula) or any(text.startswith("=") for text in following)
    return below.startswith(tuple("-+*/" if are_joined else "*/"))


def _has_relation(text: str) -> bool:
    return bool(re.search("[=<>≈]", re.sub("⟦.*?⟧", "", text)))
