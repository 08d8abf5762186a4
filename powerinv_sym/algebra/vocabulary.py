"""The names that a typed formula may use."""

from dataclasses import dataclass, replace

import sympy as sp

from powerinv_sym.errors import InputError, quoted


@dataclass(frozen=True)
class Vocabulary:
    """Symbols, and functions applied to their usual arguments, such as C(k, m).

    A function's name alone means the first entry of that name. The last two fields are regular
    expressions: an `aside` is a remark beside a formula, and a left side that matches `result`,
    without its spaces and braces, names what the formula is for.
    """

    symbols: tuple[sp.Symbol, ...] = ()
    functions: tuple[sp.Expr, ...] = ()
    aside: str = ""
    result: str = ""

    @property
    def names(self) -> dict[str, sp.Expr]:
        """The symbols and the functions, by name."""
        functions = {call.name: call for call in reversed(self.functions)}
        return {symbol.name: symbol for symbol in self.symbols} | functions

    def without(self, *symbols: sp.Basic) -> "Vocabulary":
        """The same, less some symbols."""
        return replace(self, symbols=tuple(s for s in self.symbols if s not in symbols))

    def call(self, name: str, arguments: tuple[sp.Expr, ...]) -> sp.Expr:
        """The function of this name, at these arguments."""
        for usual in self.functions:
            if usual.name == name and len(usual.args) == len(arguments):
                return usual.func(*arguments)
        if name not in self.names or self.names[name].is_Symbol:
            raise self.unknown(name)
        if all(argument.is_Symbol for argument in arguments):  # Just a way to write its name.
            return self.names[name]
        raise InputError(f"{name} takes its arguments as in {self.names[name]}")

    def unknown(self, name: str) -> InputError:
        """The error for a name that a formula may not use."""
        return InputError(
            f"unknown name {quoted(name)}; the known names are "
            f"{', '.join(map(str, self.symbols))}, and the functions sqrt, abs, exp and log"
        )
