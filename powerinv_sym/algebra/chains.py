"""Cutting a reader's working into its lines."""

import re
from typing import Any, NamedTuple

import sympy as sp

from powerinv_sym.algebra.notation import lines
from powerinv_sym.algebra.size_limits import require_short
from powerinv_sym.errors import InputError, quoted

MOST_LINES = 60


class Line(NamedTuple):
    """A `formula` that starts on this line. If it `continues`, it equals the last side above."""

    number: int
    formula: Any
    continues: bool = False


def split_working(working: Any) -> list[Line]:
    r"""The formulas in a list, in a text with one to a line, or in an `align` block.

    A formula that is broken over several lines has the number of the first.

    >>> for line in split_working(r"y &= a \\ &\quad + b \\ &= b + a"):
    ...     print(line)
    Line(number=1, formula='y = a + b', continues=False)
    Line(number=3, formula='b + a', continues=True)
    """
    if not isinstance(working, str | list | tuple | sp.Tuple):
        raise InputError(f"the working must be a list of formulas or a text, not {quoted(working)}")
    if isinstance(working, str):
        rows = _rows(working)
    else:
        rows = [
            (number, _one_row(item)) for number, item in enumerate(working[: MOST_LINES + 1], 1)
        ]
    found = []
    for number, row in rows:
        for part in filter(str.strip, row.split("⇔")) if isinstance(row, str) else [row]:
            text = part.strip(" ,") if isinstance(part, str) else ""
            found.append(Line(number, text.lstrip("= ") or part, text.startswith("=")))
    if len(found) > MOST_LINES:
        raise InputError(f"the working may have {MOST_LINES} lines, and this has more")
    return found


def _one_row(item: Any) -> Any:
    if not isinstance(item, str):
        return item
    require_short(item)
    return " ".join(lines(item))


def _rows(text: str) -> list[tuple[int, str]]:
    require_short(text)
    lines(text)  # For its advice on a missing r, before any line break is taken out.
    # A remark beside a line, such as && \text{expand}.
    text = re.sub(r"(?:&&|\\q?quad)[\s(&]*\\text\{[^{}]*[A-Za-z]{4}[^{}]*\}\)?", "", text)
    if r"\\" in text:  # Then only that ends a line, as in TeX.
        text = re.sub(r"(?<!\\)%.*|\n", " ", text)
    rows: list[tuple[int, str]] = []
    written = lines(text)
    # Where lines are joined by =, one that opens with a sign is the rest of the line above.
    has_relations = any(re.search("[=<>]", row) for row in written)
    for number, row in enumerate(written, 1):
        above = rows[-1][1] if rows else ""
        opens = r"[-+*/]" if has_relations else r"[*/]"
        if above.endswith("="):
            rows[-1:] = [(rows[-1][0], above.rstrip("= ")), (number, f"= {row}")]
        elif above and (
            above[-1] in "+-*/(" or (re.match(opens, row) and not re.search("[=<>]", row))
        ):
            rows[-1] = rows[-1][0], f"{above} {row}"
        else:
            rows.append((number, row))
    return rows
