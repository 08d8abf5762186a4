"""Small tables that read well in a terminal and in Jupyter."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from typing import Any

_CELL = "text-align:left; padding:0.3em 0.6em"  # A widget gives a table no padding of its own.


def format_value(value: object, digits: int = 6) -> str:
    """Write a value for a table: its significant `digits`, or its integer part if longer."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float | Fraction):
        number = float(value)
        return (
            f"{number:.0f}" if 10 ** (digits - 1) <= abs(number) < 1e15 else f"{number:.{digits}g}"
        )
    return "" if value is None else str(value)


def comparison_sign(left: Fraction, right: Fraction) -> str:
    """Return the sign that belongs between two numbers: <, = or >."""
    if left == right:
        return "="
    return "<" if left < right else ">"


def _cell_as_html(value: object) -> str:
    # A dollar alone in its element cannot pair with another, so it never opens a formula.
    return escape(format_value(value)).replace("$", "<span>$</span>")


@dataclass(frozen=True, repr=False)
class Table:
    """Rows of plain text or numbers under a title. Nothing in it is read as HTML or LaTeX.

    Attributes
    ----------
    title : str
        The line above the table.
    header : sequence of str
        The heading of each column. It may be empty.
    rows : sequence of sequences
        The cells, row by row.

    Examples
    --------
    >>> Table("Two cycles", ["k", "cost"], [(4, 770 / 3), (5, 252.0)])
    Two cycles
      k  cost
      4  256.667
      5  252
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]

    def __repr__(self) -> str:
        lines = [
            [format_value(cell) for cell in row] for row in (self.header, *self.rows) if len(row)
        ]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        body = ["  " + "  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
        return "\n".join([self.title, *body])

    def _repr_html_(self) -> str:
        def line(tag: str, cells: Sequence[object]) -> str:
            inner = "".join(f'<{tag} style="{_CELL}">{_cell_as_html(c)}</{tag}>' for c in cells)
            return f"<tr>{inner}</tr>"

        head = f"<thead>{line('th', self.header)}</thead>" if self.header else ""
        body = "".join(line("td", row) for row in self.rows)
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{_cell_as_html(self.title)}</b></p>'
            f'<table style="margin-left:0">{head}<tbody>{body}</tbody></table></div>'
        )


class Tabular:
    """A result that shows itself as a table: as text under `print`, as HTML in Jupyter."""

    def _table(self) -> Table:
        """Build the table that shows this result. Each subclass defines it."""
        raise NotImplementedError

    def __str__(self) -> str:
        return repr(self._table())

    def _repr_mimebundle_(self, **options: Any) -> dict[str, str]:
        """Give a notebook rounded text to store, as a float's last digits vary by machine."""
        return {"text/plain": str(self)}

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()
