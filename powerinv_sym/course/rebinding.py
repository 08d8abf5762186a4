"""Noticing when a notebook's name for a symbol, such as D, has come to mean something else.

After `D = 40`, or `k = sympy.Symbol("k")`, later cells would work with the wrong thing in silence.
"""

import ast
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Number
from typing import Any

from powerinv_sym.algebra.reading import carets


@dataclass
class _Cell:
    """The cell that is running: its code, and what the symbols' names held before it."""

    source: str = ""
    before: dict[str, Any] = field(default_factory=dict)


# Released notebooks make a z of their own, from before the course had one.
_FREE_UNLESS_IMPORTED = ("z",)
_cell = _Cell()
_imported: set[str] = set()
_warned: set[str] = set()


def running_shell() -> Any:
    """Return the running IPython shell, or None outside IPython."""
    return sys.modules["IPython"].get_ipython() if sys.modules.get("IPython") else None


def _course_symbols_by_name() -> dict[str, Any]:
    module = sys.modules.get("powerinv_sym.symbols")  # Not imported here, as it would load sympy.
    names = vars(module) if module else {}
    return {name: value for name, value in names.items() if getattr(value, "is_Symbol", 0) is True}


def rebound_names() -> list[str]:
    """List the notebook's names that should hold a course symbol, but hold something else."""
    space = running_shell().user_ns if running_shell() else {}
    found = []
    for name, symbol in _course_symbols_by_name().items():
        if name not in space:
            continue
        is_symbol = type(space[name]) is type(symbol)
        if is_symbol and space[name] == symbol:
            _imported.add(name)
        elif name in _imported or (
            is_symbol and space[name].name == symbol.name and name not in _FREE_UNLESS_IMPORTED
        ):
            found.append(name)
    return found


def describe(names: list[str]) -> str:
    """Write the clause that tells the reader that these names no longer hold their symbols."""
    if len(names) == 1:
        return f"{names[0]} has been given a new value, and is not the course's symbol"
    return f"{', '.join(names)} have been given new values, and are not the course's symbols"


def how_to_undo(names: list[str]) -> str:
    """Write the sentence with the import that gives these names their symbols back."""
    return f"To undo that, run: from powerinv_sym.symbols import {', '.join(names)}"


def warn_once(names: list[str]) -> str:
    """Return the warning about these rebound names, and note that it need not be repeated."""
    _warned.update(names)
    return f"Careful: {describe(names)}. {how_to_undo(names)}"


def _running_cell_statements() -> list[ast.stmt]:
    try:
        return ast.parse(running_shell().transform_cell(_cell.source)).body
    except (SyntaxError, ValueError):
        return []


def _names_in(parts: Iterable[ast.AST], use: type[ast.expr_context]) -> set[str]:
    """Collect the variables that the syntax trees read (`ast.Load`) or assign (`ast.Store`)."""
    nodes = (node for part in parts for node in ast.walk(part))
    return {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, use)}


def is_read_by_running_cell(name: str) -> bool:
    """Whether the running cell's code uses the name."""
    return name in _names_in(_running_cell_statements(), ast.Load)


def cell_has_caret() -> bool:
    """Whether the running cell's code uses ^ outside quotes."""
    return bool(running_shell()) and carets.has_caret(_running_cell_statements())


def _was_set_to_number_by_running_cell(name: str) -> bool:
    value = running_shell().user_ns[name]
    if not isinstance(value, Number):
        return False
    if value is not _cell.before.get(name):
        return True
    # A second `n = 2` leaves the very same object, so only the code shows it.
    assignments = [each for each in _running_cell_statements() if isinstance(each, ast.Assign)]
    return any(name in _names_in(each.targets, ast.Store) for each in assignments)


def restore_numbers(names: list[str]) -> list[str]:
    """Give its symbol back to each name that the running cell set to a plain number.

    Any other value is the reader's own work, and stays. Returns the names that were changed.
    """
    restored = [name for name in names if _was_set_to_number_by_running_cell(name)]
    for name in restored:
        running_shell().user_ns[name] = _course_symbols_by_name()[name]
    return restored


def _remember_state_before_cell(info: Any) -> None:
    _cell.source = info.raw_cell or ""
    _cell.before = {name: running_shell().user_ns.get(name) for name in _course_symbols_by_name()}


def _warn_after_cell(result: Any) -> None:
    """Print advice if the cell failed on a ^, or has rebound one of the course's symbols."""
    _cell.before = {}  # Or a large array would outlive its name.
    error = getattr(result, "error_in_exec", None)
    if isinstance(error, TypeError) and cell_has_caret():
        print(carets.ADVICE, file=sys.stderr)
    names = rebound_names()
    if set(names) - _warned:
        print(warn_once(names), file=sys.stderr)
    _warned.intersection_update(names)


def watch_cells() -> None:
    """Warn after each cell that rebinds a symbol or fails on a ^, if this is a notebook."""
    ipython = running_shell()
    if ipython and _warn_after_cell not in ipython.events.callbacks["post_run_cell"]:
        ipython.events.register("pre_run_cell", _remember_state_before_cell)
        ipython.events.register("post_run_cell", _warn_after_cell)
