"""Writes the table of a sensitivity analysis as LaTeX."""

import re
from collections.abc import Sequence

import sympy as sp
from pylatexenc.latexencode import unicode_to_latex
from sympy.printing.latex import greek_letters_set

# In points: the text of the `article` class, half the gap between columns, and each size of type.
_PAGE_WIDTH, _PAGE_HEIGHT, _PADDING = 345, 550, 3
_SIZES = {"": 10, r"\small": 9, r"\footnotesize": 8, r"\scriptsize": 7, r"\tiny": 6}


def as_latex(results: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Write a `tabular`. Each row has a name, numbers as text, and a note, which goes below.

    `results` are the names of the decisions and the cost, which head the columns.
    """
    notes = [*dict.fromkeys(row[-1] for row in rows if row[-1])]
    optima = [_latex_name(name) for name in results]
    header = ["parameter", "change", "value", *optima, *optima]
    units = ["", r"(\%)", "", *[""] * len(results), *[r"(\%)"] * len(results)]
    size = _type_size(rows, len(notes))
    lines = [
        # The outer table keeps the size and the padding from the text that follows.
        rf"\begin{{tabular}}{{@{{}}c@{{}}}}{size}\setlength{{\tabcolsep}}{{{_PADDING}pt}}%",
        rf"\begin{{tabular}}{{l{'r' * (len(header) - 1)}}}",
        r"\hline",
        _latex_row(header),
        _latex_row(units),
    ]
    previous = None
    for name, *numbers, note in rows:
        if name != previous:
            lines.append(r"\hline")
        mark = _footnote_mark(notes.index(note) + 1) if note else ""
        lines.append(_latex_row([_latex_name(name) + mark, *map(_latex_number, numbers)]))
        previous = name
    lines.append(r"\hline")
    for number, note in enumerate(notes, 1):
        text = rf"{_footnote_mark(number)} {unicode_to_latex(note)}"
        lines.append(
            _latex_row([rf"\multicolumn{{{len(header)}}}{{p{{0.8\linewidth}}}}{{{text}}}"])
        )
    return "\n".join([*lines, r"\end{tabular}", r"\end{tabular}", ""])


def _type_size(rows: Sequence[Sequence[str]], notes: int) -> str:
    """Choose the largest type in which the table fits a page, taking a character as half an em."""
    columns = zip(*(row[:-1] for row in rows), strict=True)
    names, *numbers = (
        max(len(cell) + 3 * cell.count("e-") for cell in column) for column in columns
    )
    characters = (
        max(names + 2 * bool(notes), len("parameter")) + 2 + sum(max(each, 3) for each in numbers)
    )
    gaps = 2 * _PADDING * (len(numbers) + 1)
    for size, points in _SIZES.items():
        height = 1.2 * points * (len(rows) + 3 + 2 * notes)
        if 0.53 * points * characters + gaps <= _PAGE_WIDTH and height <= _PAGE_HEIGHT:
            return size
    return r"\tiny"


def _footnote_mark(number: int) -> str:
    return rf"\textsuperscript{{({number})}}"


def _latex_row(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _latex_name(name: str) -> str:
    """Typeset a symbol such as tau as mathematics, and an argument's name as words."""
    letter = re.fullmatch(r"([A-Za-z]+)(?:\d|_[A-Za-z0-9]+)?", name, re.ASCII)
    if letter and (len(letter[1]) == 1 or letter[1].lower() in greek_letters_set):
        return f"${sp.latex(sp.Symbol(name))}$"
    return str(unicode_to_latex(name.replace("_", " ")))


def _latex_number(text: str) -> str:
    """Typeset a number, with any exponent as a power of ten."""
    mantissa, _, exponent = text.partition("e")
    if exponent:
        return rf"${mantissa} \times 10^{{{int(exponent)}}}$"
    return f"${text}$" if text else ""
