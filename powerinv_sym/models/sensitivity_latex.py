"""A table of sensitivity as LaTeX."""

import re
from collections.abc import Sequence

import sympy as sp
from pylatexenc.latexencode import unicode_to_latex
from sympy.printing.latex import greek_letters_set


def as_latex(results: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Each of the `rows` has a name, numbers as text, and a note. `results` head the columns."""
    notes = [*dict.fromkeys(row[-1] for row in rows if row[-1])]
    optima = [_name(name) for name in results]
    header = ["parameter", r"change (\%)", "value", *optima, *(rf"{each} (\%)" for each in optima)]
    lines = [rf"\begin{{tabular}}{{l{'r' * (len(header) - 1)}}}", r"\hline", _row(header)]
    previous = None
    for name, *numbers, note in rows:
        if name != previous:
            lines.append(r"\hline")
        mark = _mark(notes.index(note) + 1) if note else ""
        lines.append(_row([_name(name) + mark, *map(_number, numbers)]))
        previous = name
    lines.append(r"\hline")
    for number, note in enumerate(notes, 1):
        text = rf"\footnotesize {_mark(number)} {unicode_to_latex(note)}"
        lines.append(_row([rf"\multicolumn{{{len(header)}}}{{p{{0.8\linewidth}}}}{{{text}}}"]))
    return "\n".join([*lines, r"\end{tabular}", ""])


def _mark(number: int) -> str:
    return rf"\textsuperscript{{({number})}}"


def _row(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _name(name: str) -> str:
    """A letter as mathematics, and the name of an argument in words."""
    letter = re.fullmatch(r"([A-Za-z]+)(?:\d|_[A-Za-z0-9]+)?", name, re.ASCII)
    if letter and (len(letter[1]) == 1 or letter[1].lower() in greek_letters_set):
        return f"${sp.latex(sp.Symbol(name))}$"
    return str(unicode_to_latex(name.replace("_", " ")))


def _number(text: str) -> str:
    mantissa, _, exponent = text.partition("e")
    if exponent:
        return rf"${mantissa} \times 10^{{{int(exponent)}}}$"
    return f"${text}$" if text else ""
