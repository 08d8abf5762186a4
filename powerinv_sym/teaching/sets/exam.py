"""An exam: each set as a page to print, and a key for the marker. The pages need no script."""

import re
from collections.abc import Sequence
from html import escape
from string import ascii_lowercase

from latex2mathml.converter import convert

from powerinv_sym.course.exercises.kinds.numbers import half_digit
from powerinv_sym.course.problems.parts import Part, Problem
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.teaching.sets.key import ProblemSet

_STYLE = """
body { font: 11pt/1.45 Georgia, serif; margin: 2em auto; max-width: 46em; padding: 0 1em }
h1 { font-size: 1.4em } h2 { font-size: 1.1em; break-after: avoid }
section, tr { break-inside: avoid }
.part { display: flex; justify-content: space-between; gap: 2em; white-space: normal }
.points { white-space: nowrap }
.room { height: 3.2cm; margin-bottom: 1em;
  display: flex; align-items: flex-end; justify-content: flex-end }
table { border-collapse: collapse; width: 100% }
td, th { border-bottom: 1px solid #bbb; padding: 0.2em 0.5em; text-align: left }
article + article { break-before: page }
@page { margin: 18mm }"""
_LINE = "_" * 24
_RULES = (
    "Show your working. An answer that follows correctly from an earlier mistake of your own still "
    "earns its points."
)
_FOR_THE_MARKER = (
    "Give the points for a value in the range, or for one that follows correctly from the "
    "student's own earlier answers. The range allows for rounding and for a printed normal table."
)


def _page(title: str, body: str) -> bytes:
    head = f'<meta charset="utf-8"><title>{escape(title)}</title><style>{_STYLE}</style>'
    return f'<!doctype html><html lang="en">{head}<body>{body}</body></html>\n'.encode()


def _as_html(markdown: str) -> str:
    """Convert a problem's Markdown, whose words are escaped already. Its maths becomes MathML."""

    def typeset(maths: re.Match[str]) -> str:
        try:
            return convert(maths[1])
        except Exception:  # The converter's errors have no class in common.
            raise InputError(f"the LaTeX {quoted(maths[0])} cannot be typeset") from None

    html = re.sub(r"\$([^$]+)\$", typeset, markdown)
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", html).replace("\n\n", "<br><br>")


def _points(count: int) -> str:
    return f"{count} point{'' if count == 1 else 's'}"


def exam_page(entry: ProblemSet, owner: str) -> bytes:
    """Write a student's exam, with the points of each part and room to work it."""
    blocks = [
        f"<h1>Exam {escape(entry.id)}</h1><p>Name: {escape(owner) or _LINE * 2}</p>",
        f"<p>{_points(entry.out_of)} in all. {_RULES}</p>",
    ]
    for number, problem in enumerate(entry.problems, 1):
        opening = f"<h2>Problem {number} ({_points(problem.points)})</h2>"
        opening += f"<p>{_as_html(problem.story)}</p>"
        for letter, part in zip(ascii_lowercase, problem.parts.values(), strict=False):
            asked = f"({letter}) Find {_as_html(part.asks)} ({part.precision})."
            blocks.append(
                f'<section>{opening}<div class="part"><span>{asked}</span><span class="points">'
                f'{_points(part.points)}</span></div><div class="room">Answer: {_LINE}</div>'
                "</section>"
            )
            opening = ""
    return _page(f"Exam {entry.id}", "".join(blocks))


def marker_key(sets: Sequence[ProblemSet], seed: int) -> bytes:
    """Write the answers to each student's exam, with the usual wrong answers and their causes."""
    pages = []
    for entry in sets:
        tables = (_key_table(number, problem) for number, problem in enumerate(entry.problems, 1))
        pages.append(f"<article><h1>Exam {escape(entry.id)}</h1>{''.join(tables)}</article>")
    opening = f"<p>The key for the exams of seed {seed}. Do not hand it out. {_FOR_THE_MARKER}</p>"
    return _page("Key", opening + "".join(pages))


def _key_table(number: int, problem: Problem) -> str:
    rows = ["<tr><th>Part<th>Points<th>Answer<th>Range<th>Usual mistakes"]
    for letter, part in zip(ascii_lowercase, problem.parts.values(), strict=False):
        mistakes = [
            f"{float(mistake()):z.{part.decimals}f}: {escape(words)}"
            for words, mistake in (part.mistakes.items() if part.decimals is not None else ())
            if f"{float(mistake()):z.{part.decimals}f}" != part.written
        ]
        cells = [f"({letter}) {_as_html(part.asks)}", part.points, f"<b>{escape(part.written)}</b>"]
        cells += [_accepted_range(part), "<br>".join(mistakes)]
        rows.append("<tr>" + "".join(f"<td>{cell}" for cell in cells))
    return f"<section><h2>Problem {number}</h2><table>{''.join(rows)}</table></section>"


def _accepted_range(part: Part) -> str:
    """Write the least and the greatest answer that is right, or nothing if they are the same."""
    if part.decimals is None:
        return ""
    low, high = part.right_range()
    # A written answer is itself rounded, which takes up half a digit of the tolerance.
    slack = max(0, (part.tolerance or 0) - half_digit(part.decimals))
    ends = [f"{end:z.{part.decimals}f}" for end in (low - slack, high + slack)]
    return "" if ends[0] == ends[1] else " to ".join(ends)
