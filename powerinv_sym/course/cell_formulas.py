"""Showing a cell's formulas with our printer, and in lines that fit the page.

A reader's own settings win, whether they come from `sympy.init_printing` or from a formatter.
"""

from typing import Any

from powerinv_sym.course.rebinding import running_shell

# The base of every sympy class, so that a formatter for any other class is found before ours.
_PRINTABLE = ("sympy.printing.defaults", "Printable")


def _typeset_for_cell(formula: Any) -> str | None:
    """Typeset a sympy formula, unless the reader has changed how it prints."""
    from powerinv_sym.printing.typesetting import typeset

    if (
        formula._repr_latex_.__qualname__ != "Printable._repr_latex_"
    ):  # `init_printing` replaces it.
        return formula._repr_latex_()
    return rf"$\displaystyle {typeset(formula, can_scroll=True)}$"


def install_formatter() -> None:
    """Make the running notebook, if there is one, show formulas with our printer from now on."""
    if not running_shell():
        return
    formatter = running_shell().display_formatter.formatters["text/latex"]
    if ".".join(_PRINTABLE) not in formatter:
        formatter.for_type_by_name(*_PRINTABLE, _typeset_for_cell)
