"""Breaking the long formulas that a cell shows, which JupyterLab before 4.7 cuts off."""

from typing import Any

from powerinv_sym.course.rebinding import shell


def _latex(formula: Any) -> str:
    from powerinv_sym.evidence.typesetting import typeset

    return rf"$\displaystyle {typeset(formula)}$"


def break_them() -> None:
    """From now on, if this is a notebook."""
    if shell():
        formatter = shell().display_formatter.formatters["text/latex"]
        formatter.for_type_by_name("sympy.core.expr", "Expr", _latex)
        formatter.for_type_by_name("sympy.core.relational", "Relational", _latex)
