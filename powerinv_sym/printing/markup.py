"""Headings, prose, formulas and tables in plain text, Markdown and LaTeX."""

import re
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp
from pylatexenc.latexencode import unicode_to_latex
from tabulate import tabulate

from powerinv_sym.printing.typesetting import typeset

Rows = Sequence[Sequence[str]]


def _by_part(text: str, words: Callable[[str], str], maths: Callable[[str], str]) -> str:
    return "".join(maths(p) if i % 2 else words(p) for i, p in enumerate(text.split("$")))


def literal(text: str) -> str:
    """Markdown that shows `text` as it is: no HTML, no emphasis, no link and no formula."""
    escaped = re.sub(r"[\\`*_{}\[\]<>&#|~!@]|:(?=//)", lambda sign: f"&#{ord(sign[0])};", text)
    # A dollar alone in its element cannot pair with another, so it never opens a formula.
    return " ".join(escaped.replace("$", "<span>&#36;</span>").split())


def plain_prose(text: str) -> str:
    """Prose with its LaTeX spelled out in ASCII.

    pylatexenc's `latex_to_text` answers in Unicode, which a console need not have, and takes the
    rest of a sentence after a per cent sign for a comment.
    """
    spellings = {r"\ge": ">=", r"\le": "<=", r"\bar{u}": "ubar", "^*": "*"}
    spellings |= {r"\theta\tau": "(theta tau)"}
    spellings |= {rf"{letter}\tau": f"{letter} tau" for letter in "iPDk"}
    for latex, spelled in spellings.items():
        text = text.replace(latex, spelled)
    return re.sub(r"[$\\{}]", "", text)


def plain_formula(formula: Any) -> str:
    """A formula on one line, as `check` would read it."""
    if isinstance(formula, sp.Equality):
        return f"{formula.lhs} = {formula.rhs}"
    if isinstance(formula, sp.Tuple):
        return ", ".join(map(plain_formula, formula))
    if isinstance(formula, sp.Equivalent):
        return " if and only if ".join(map(plain_formula, formula.args))
    return str(formula)


class Text:
    """For a terminal."""

    def heading(self, text: str, level: int) -> str:
        if level >= 3:
            return f"[{text}]"
        underline = "=" if level == 1 else "-"
        return f"{text}\n{underline * len(text)}"

    def prose(self, text: str, lead: str = "", indent: int = 0) -> str:
        line, margin = plain_prose(f"{lead} {text}".strip()), " " * indent
        return textwrap.fill(line, 88, initial_indent=margin, subsequent_indent=margin)

    def step(self, text: str, formula: Any) -> str:
        shown = "" if formula is None else f":\n      {plain_formula(formula)}"
        return self.prose(text, indent=4) + shown

    def table(self, header: Sequence[str], rows: Rows) -> str:
        cells = [[*map(plain_prose, row)] for row in rows]
        widths = [max(map(len, column)) + 2 for column in zip(*cells, strict=True)][:-1]
        last = 100 - sum(widths)
        return tabulate(cells, tablefmt="plain", maxcolwidths=[*[None] * len(widths), last])

    def join(self, blocks: Sequence[str]) -> str:
        return "\n\n".join(blocks).replace("\n\n    ", "\n    ")


class Markdown(Text):
    """For a notebook or a web page."""

    def heading(self, text: str, level: int) -> str:
        return f"{'#' * level} {text}" if level < 3 else f"**{text}**"

    def prose(self, text: str, lead: str = "", indent: int = 0) -> str:
        escaped = _by_part(text, lambda p: re.sub(r"([*_])", r"\\\1", p), "${}$".format)
        return f"*{lead}* {escaped}" if lead else escaped

    def step(self, text: str, formula: Any) -> str:
        shown = "" if formula is None else f":\n>\n> $${typeset(formula)}$$"
        return f"> {self.prose(text)}{shown}"

    def table(self, header: Sequence[str], rows: Rows) -> str:
        return tabulate([map(self.prose, row) for row in rows], header, tablefmt="pipe")

    def join(self, blocks: Sequence[str]) -> str:
        return re.sub(r"(?m)^(>.*)\n\n(?=>)", r"\1\n>\n", "\n\n".join(blocks))


class Latex(Text):
    """For a manuscript. `document` needs only the packages that every distribution has."""

    def heading(self, text: str, level: int) -> str:
        return rf"\{'sub' * (level - 1)}section*{{{self.prose(text)}}}"

    def prose(self, text: str, lead: str = "", indent: int = 0) -> str:
        escaped = _by_part(text, unicode_to_latex, "${}$".format)
        return rf"\textbf{{{lead}}} {escaped}" if lead else escaped

    def step(self, text: str, formula: Any) -> str:
        shown = "" if formula is None else rf": \formula{{{typeset(formula, shrink=False)}}}"
        return rf"{{\small\leftskip=2em {self.prose(text)}{shown}\par}}"

    def table(self, header: Sequence[str], rows: Rows) -> str:
        # By hand, because tabulate has no column that wraps, and a statement overflows the page.
        lines = "".join(" & ".join(map(self.prose, row)) + " \\\\\n" for row in (header, *rows))
        columns = "l" * (len(header) - 1) + r"p{0.54\linewidth}"
        body = lines.replace("\n", " \\hline\n", 1)
        return f"\\begin{{longtable}}{{{columns}}}\n{body}\\end{{longtable}}"

    def join(self, blocks: Sequence[str]) -> str:
        return "\n\n".join(blocks)

    def document(self, body: str) -> str:
        """`body` as a file that compiles. A formula wider than the page is scaled to fit."""
        preamble = r"""
            \documentclass{article}
            \usepackage{amsmath,graphicx,longtable}
            \usepackage[margin=2.2cm]{geometry}
            \setlength{\parindent}{0pt}
            \setlength{\parskip}{0.5em}
            \newcommand{\formula}[1]{\sbox0{$\displaystyle #1$}%
              \[\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi\]}
            \begin{document}
        """
        return f"{textwrap.dedent(preamble).lstrip()}{body}\n\\end{{document}}"


TEXT, MARKDOWN, LATEX = Text(), Markdown(), Latex()
