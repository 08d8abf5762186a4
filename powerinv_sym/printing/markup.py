"""Headings, prose, formulas and tables in plain text, Markdown and LaTeX."""

import html
import re
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

from pylatexenc.latexencode import unicode_to_latex
from tabulate import tabulate

from powerinv_sym.printing.formulas import plain_formula
from powerinv_sym.printing.typesetting import typeset

Rows = Sequence[Sequence[str]]
# Dollars that are money stand beside a digit, a space or punctuation, as in "$5, 7$ or ($)".
_USERS_MATHS = re.compile(r"(?<![\\\d])(\$[^\s$),.:;/](?:[^$]*[^\s$\\(])?\$)(?!\d)")


def _map_words_and_maths(
    text: str, words: Callable[[str], str], maths: Callable[[str], str]
) -> str:
    """Apply `maths` to each part of the text between dollars, and `words` to the other parts."""
    return "".join(maths(p) if i % 2 else words(p) for i, p in enumerate(text.split("$")))


def escape_markdown(text: str) -> str:
    """Escape `text`, so that Markdown shows no HTML, emphasis, link or formula in it."""
    escaped = re.sub(r"[\\`*_{}\[\]<>&#|~!@]|:(?=//)", lambda sign: f"&#{ord(sign[0])};", text)
    # A dollar alone in its element cannot pair with another, so it never opens a formula.
    return " ".join(escaped.replace("$", "<span>&#36;</span>").split())


def escape_around_maths(text: str) -> str:
    """Escape a user's paragraphs, but keep each formula between dollars. "$5 or $6" has none."""
    paragraphs = []
    for paragraph in re.split(r"\n\s*\n", text.strip()):
        pieces = _USERS_MATHS.split(" ".join(paragraph.replace("$$", "$").split()))
        signs = {ord("<"): r"\lt ", ord(">"): r"\gt ", ord("|"): r"\vert ", ord("`"): "'"}
        pieces[1::2] = [maths.translate(signs) for maths in pieces[1::2]]
        pieces[::2] = [
            re.sub(r"\S+", lambda word: escape_markdown(word[0]), words.replace("\\$", "$"))
            for words in pieces[::2]
        ]
        paragraphs.append("".join(pieces))
    return "\n\n".join(paragraphs)


def unescape_markdown(markdown: str) -> str:
    """Give back the plain text of what was escaped for Markdown."""
    return html.unescape(markdown.replace("<span>&#36;</span>", "$"))


def plain_prose(text: str) -> str:
    """Spell out the LaTeX in some prose as plain ASCII.

    pylatexenc's `latex_to_text` answers in Unicode, which a console need not have, and takes the
    rest of a sentence after a per cent sign for a comment.
    """
    spellings = {r"\ge": ">=", r"\le": "<=", r"\bar{u}": "ubar", "^*": "*"}
    spellings |= {r"\theta\tau": "(theta tau)"}
    spellings |= {rf"{letter}\tau": f"{letter} tau" for letter in "iPDk"}
    for latex, spelled in spellings.items():
        text = text.replace(latex, spelled)
    return re.sub(r"[$\\{}]", "", text)


class Text:
    """Writes the blocks of a report as plain text, for a terminal."""

    def heading(self, text: str, level: int) -> str:
        if level >= 3:
            return f"[{text}]"
        underline = "=" if level == 1 else "-"
        return f"{text}\n{underline * len(text)}"

    def prose(self, text: str, lead: str = "", indent: int = 0) -> str:
        """Write a paragraph, after any `lead` words. Its formulas are LaTeX between dollars."""
        line, margin = plain_prose(f"{lead} {text}".strip()), " " * indent
        return textwrap.fill(line, 88, initial_indent=margin, subsequent_indent=margin)

    def step(self, text: str, formula: Any) -> str:
        """Write one step of a proof: a sentence, and the formula that it leads to, if any."""
        shown = "" if formula is None else f":\n      {plain_formula(formula)}"
        return self.prose(text, indent=4) + shown

    def table(self, header: Sequence[str], rows: Rows) -> str:
        cells = [[*map(plain_prose, row)] for row in rows]
        widths = [max(map(len, column)) + 2 for column in zip(*cells, strict=True)][:-1]
        last = 100 - sum(widths)
        return tabulate(cells, tablefmt="plain", maxcolwidths=[*[None] * len(widths), last])

    def join(self, blocks: Sequence[str]) -> str:
        """Join headings, paragraphs, steps and tables into one text."""
        return "\n\n".join(blocks).replace("\n\n    ", "\n    ")


class Markdown(Text):
    """Writes the blocks of a report as Markdown, for a notebook or a web page."""

    def heading(self, text: str, level: int) -> str:
        return f"{'#' * level} {text}" if level < 3 else f"**{text}**"

    def prose(self, text: str, lead: str = "", indent: int = 0) -> str:
        escaped = _map_words_and_maths(text, lambda p: re.sub(r"([*_])", r"\\\1", p), "${}$".format)
        return f"*{lead}* {escaped}" if lead else escaped

    def step(self, text: str, formula: Any) -> str:
        shown = "" if formula is None else f":\n>\n> $${typeset(formula)}$$"
        return f"> {self.prose(text)}{shown}"

    def table(self, header: Sequence[str], rows: Rows) -> str:
        return tabulate([map(self.prose, row) for row in rows], header, tablefmt="pipe")

    def join(self, blocks: Sequence[str]) -> str:
        return re.sub(r"(?m)^(>.*)\n\n(?=>)", r"\1\n>\n", "\n\n".join(blocks))


class Latex(Text):
    """Writes the blocks of a report as LaTeX, with packages that every distribution has."""

    def heading(self, text: str, level: int) -> str:
        return rf"\{'sub' * (level - 1)}section*{{{self.prose(text)}}}"

    def prose(self, text: str, lead: str = "", indent: int = 0) -> str:
        escaped = _map_words_and_maths(text, unicode_to_latex, "${}$".format)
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
        """Wrap `body` in a file that compiles. A formula wider than the page is scaled to fit."""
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
