"""Writes the table of a sensitivity analysis as LaTeX."""

import re
from collections.abc import Sequence

import sympy as sp
from pylatexenc.latexencode import unicode_to_latex
from sympy.printing.latex import greek_letters_set


def as_latex(results: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Write a `tabular`. Each row has a name, numbers as text, and a note, which goes below.

    `results` are the names of the decisions and the cost, which head the columns.
    """
    notes = [*dict.fromkeys(row[-1] for row in rows if row[-1])]
    optima = [_latex_name(name) for name in results]
    header = ["parameter", r"change (\%)", "value", *optima, *(rf"{each} (\%)" for each in optima)]
    lines = [rf"\begin{{tabular}}{{l{'r' * (len(header) - 1)}}}", r"\hline", _latex_row(header)]
    previous = None
    for name, *numbers, note in rows:
        if name != previous:
            lines.append(r"\hline")
        mark = _footnote_mark(notes.index(note) + 1) if note else ""
        lines.append(_latex_row([_latex_name(name) + mark, *map(_latex_number, numbers)]))
        previous = name
    lines.append(r"\hline")
    for number, note in enumerate(notes, 1):
        text = rf"\footnotesize {_footnote_mark(number)} {unicode_to_latex(note)}"
        lines.append(
            _latex_row([rf"\multicolumn{{{len(header)}}}{{p{{0.8\linewidth}}}}{{{text}}}"])
        )
    return "\n".join([*lines, r"\end{tabular}", ""])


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
