"""The names that a typed formula may use."""

from dataclasses import dataclass, replace

import sympy as sp


@dataclass(frozen=True)
class Vocabulary:
    """Symbols, and functions of one argument.

    The `given` symbols are data, so a formula cannot be one for them. Text that matches `aside`,
    a regular expression, is a remark beside a formula and no part of it.
    """

    symbols: tuple[sp.Symbol, ...] = ()
    functions: tuple[sp.FunctionClass, ...] = ()
    given: tuple[sp.Symbol, ...] = ()
    aside: str = ""

    @property
    def names(self) -> dict[str, sp.Symbol]:
        """The symbols by name."""
        return {symbol.name: symbol for symbol in self.symbols}

    def without(self, *symbols: sp.Basic) -> "Vocabulary":
        """The same, less some symbols."""
        return replace(self, symbols=tuple(s for s in self.symbols if s not in symbols))
