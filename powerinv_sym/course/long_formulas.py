"""Breaking the long formulas that a cell shows, which JupyterLab before 4.7 cuts off.

A reader's own settings win, whether they come from `sympy.init_printing` or from a formatter.
"""

from typing import Any

from powerinv_sym.course.rebinding import running_shell

# The base of every sympy class, so that a formatter for any other class is found before ours.
_PRINTABLE = ("sympy.printing.defaults", "Printable")


def _latex_with_line_breaks(formula: Any) -> str | None:
    """Typeset a sympy formula in several lines, unless the reader has changed how it prints."""
    import sympy as sp

    from powerinv_sym.printing.typesetting import typeset

    own: str | None = formula._repr_latex_()  # `init_printing` replaces this method.
    is_formula = isinstance(formula, sp.Expr | sp.Rel)
    if is_formula and own == rf"$\displaystyle {sp.latex(formula)}$":
        return rf"$\displaystyle {typeset(formula, can_scroll=True)}$"
    return own


def install_formatter() -> None:
    """Make the running notebook, if there is one, break long formulas from now on."""
    if not running_shell():
        return
    formatter = running_shell().display_formatter.formatters["text/latex"]
    if ".".join(_PRINTABLE) not in formatter:
        formatter.for_type_by_name(*_PRINTABLE, _latex_with_line_breaks)
