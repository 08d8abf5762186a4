"""Noticing when a notebook's name for a symbol, such as D, has come to mean something else.

After `D = 40`, or `k = sympy.Symbol("k")`, later cells would work with the wrong thing in silence.
"""

import sys
from typing import Any

_imported: set[str] = set()
_warned: set[str] = set()


def shell() -> Any:
    """The running IPython, or None."""
    return sys.modules["IPython"].get_ipython() if sys.modules.get("IPython") else None


def _symbols() -> dict[str, Any]:
    names = vars(sys.modules.get("powerinv_sym.symbols", sys)).items()
    return {name: value for name, value in names if getattr(value, "is_Symbol", False) is True}


def rebound() -> list[str]:
    """The names that held one of the course's symbols and no longer do, or hold a look-alike."""
    space, found = shell().user_ns if shell() else {}, []
    for name, symbol in _symbols().items():
        value = space.get(name, symbol)
        is_symbol = type(value) is type(symbol)
        if is_symbol and value == symbol:
            _imported.update({name} & space.keys())
        elif name in _imported or (is_symbol and value.name == symbol.name):
            found.append(name)
    return found


def cause(names: list[str]) -> str:
    """A clause that says what has happened to these names."""
    if len(names) == 1:
        return f"{names[0]} has been given a new value, and is not the course's symbol"
    return f"{', '.join(names)} have been given new values, and are not the course's symbols"


def cure(names: list[str]) -> str:
    """A sentence that says how to get them back."""
    return f"To undo that, run: from powerinv_sym.symbols import {', '.join(names)}"


def restore(names: list[str]) -> None:
    """Give these names their symbols back."""
    for name in names:
        shell().user_ns[name] = _symbols()[name]


def _warn(result: Any = None) -> None:
    names = rebound()
    if set(names) - _warned:
        print(f"Careful: {cause(names)}. {cure(names)}", file=sys.stderr)
    _warned.clear()
    _warned.update(names)


def watch() -> None:
    """Warn after each cell that rebinds a symbol, if this is a notebook."""
    if shell() and _warn not in shell().events.callbacks["post_run_cell"]:
        shell().events.register("post_run_cell", _warn)
