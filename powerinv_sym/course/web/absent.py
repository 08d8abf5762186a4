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


def missing_library_message(error: BaseException) -> str:
    """Explain an error that comes from a library which the page lacks. Otherwise return ""."""
    if not isinstance(error, ModuleNotFoundError):
        return ""
    library = (error.name or "").partition(".")[0]
    if library not in _LIBRARIES:
        return ""
    return f"This needs {library}, which the page does not have. It runs in Jupyter."


class _MissingImport:
    """A placeholder for a name that could not be imported. Using it raises the import's error."""

    def __init__(self, error: ModuleNotFoundError) -> None:
        self._error = error

    def __call__(self, *arguments: Any, **options: Any) -> NoReturn:
        raise self._error

    def __getattr__(self, name: str) -> NoReturn:
        # IPython and `inspect` ask every object for names with an underscore.
        raise AttributeError(name) if name.startswith("_") else self._error

    def __repr__(self) -> str:
        return missing_library_message(self._error)


def _placeholder_or_raise(error: ModuleNotFoundError) -> _MissingImport:
    if not missing_library_message(error):
        raise error
    return _MissingImport(error)


FOR_IMPORTS = {"_stand_in": _placeholder_or_raise}


class ForgivingImports(ast.NodeTransformer):
    """Rewrites a cell so that importing a missing library fails only when its name is used.

    The cell's variables must include `FOR_IMPORTS`.
    """

    def visit_Module(self, cell: ast.Module) -> ast.Module:
        cell.body = [part for statement in cell.body for part in _guard_imports(statement)]
        return cell


def _guard_imports(statement: ast.stmt) -> list[ast.stmt]:
    """Split an import into one `try` block for each name. Other statements are unchanged."""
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
