"""The libraries that the book's Python lacks.

A chapter's first cell imports them beside sympy. So such an import succeeds, and only a cell that
uses its name fails.
"""

import ast
from copy import copy
from typing import Any, NoReturn

_LIBRARIES = ("matplotlib", "numpy", "pandas", "scipy", "ipywidgets", "anywidget", "PIL")
_FORGIVING = """
try:
    {statement}
except ModuleNotFoundError as _error:
    {name} = _stand_in(_error)
"""


def lacking(error: BaseException) -> str:
    """What to tell the reader, if the error is that one of these libraries is not here."""
    if not isinstance(error, ModuleNotFoundError):
        return ""
    library = (error.name or "").partition(".")[0]
    if library not in _LIBRARIES:
        return ""
    return f"This needs {library}, which the page does not have. It runs in Jupyter."


class _Absent:
    """Takes the place of a name that could not be imported."""

    def __init__(self, error: ModuleNotFoundError) -> None:
        self._error = error

    def __call__(self, *arguments: Any, **options: Any) -> NoReturn:
        raise self._error

    def __getattr__(self, name: str) -> NoReturn:
        # IPython and `inspect` ask every object for names with an underscore.
        raise AttributeError(name) if name.startswith("_") else self._error

    def __repr__(self) -> str:
        return lacking(self._error)


def _stand_in(error: ModuleNotFoundError) -> _Absent:
    if not lacking(error):
        raise error
    return _Absent(error)


FOR_IMPORTS = {"_stand_in": _stand_in}


class ForgivingImports(ast.NodeTransformer):
    """Imports each name by itself. The cell's variables must include `FOR_IMPORTS`."""

    def visit_Module(self, cell: ast.Module) -> ast.Module:
        cell.body = [part for statement in cell.body for part in _forgiving(statement)]
        return cell


def _forgiving(statement: ast.stmt) -> list[ast.stmt]:
    """The statements that take this one's place."""
    if not isinstance(statement, ast.Import | ast.ImportFrom) or statement.names[0].name == "*":
        return [statement]
    if isinstance(statement, ast.ImportFrom) and statement.module == "__future__":
        return [statement]
    parts = []
    for alias in statement.names:
        single = copy(statement)
        single.names = [alias]
        name = alias.asname or alias.name.partition(".")[0]
        (part,) = ast.parse(_FORGIVING.format(statement=ast.unparse(single), name=name)).body
        for node in ast.walk(part):
            ast.copy_location(node, statement)
        parts.append(part)
    return parts
