"""The names that a typed formula may use."""

from dataclasses import dataclass, replace
from string import ascii_letters

import sympy as sp
from sympy.printing.latex import greek_letters_set

from powerinv_sym.algebra.reading.tex import CAPITAL_GREEK
from powerinv_sym.errors import InputError, quoted

# Not e, which is Euler's number.
LETTERS = (*ascii_letters.replace("e", ""), *sorted(greek_letters_set), *CAPITAL_GREEK)
# The sign ± multiplies by this, which is later given each of its two values.
PLUS_OR_MINUS = sp.Symbol("±1", real=True)


def remainder(letters: set[sp.Symbol], number: int) -> sp.Symbol:
    """Make the symbol for a factor that stays bounded. O(y^2) is read as y^2 times that symbol."""
    return sp.Symbol(f"O[{' '.join(sorted(map(str, letters)))}]{number}", real=True)


def is_remainder(symbol: sp.Symbol) -> bool:
    """Whether the symbol is the bounded factor of an O(...)."""
    return symbol.name.startswith("O[")


def letters_in_remainder(symbol: sp.Symbol) -> list[str]:
    """Return the names of the letters inside its O(...)."""
    return symbol.name[2:].partition("]")[0].split()


@dataclass(frozen=True)
class Vocabulary:
    """Symbols, and functions applied to their usual arguments, such as C(k, m).

    A function's name alone means the symbol of that name, or else its first entry. Two fields are
    regular expressions: an `aside` is a remark beside a formula, and a left side that matches
    `result`, without its spaces and braces, names what the formula is for. Such a label is set
    aside, if the vocabulary `has_labels`. The `variables` are the likeliest in [F]_a^b.
    """

    symbols: tuple[sp.Symbol, ...] = ()
    functions: tuple[sp.Expr, ...] = ()
    aside: str = ""
    result: str = ""
    has_labels: bool = True
    variables: tuple[sp.Symbol, ...] = ()

    @property
    def names(self) -> dict[str, sp.Expr]:
        """The symbols and the functions, by name."""
        functions = {call.name: call for call in reversed(self.functions)}
        return functions | {symbol.name: symbol for symbol in self.symbols}

    def with_any_letter(self) -> "Vocabulary":
        """Add a real symbol for each Latin or Greek letter that the vocabulary lacks."""
        added = (sp.Symbol(name, real=True) for name in LETTERS if name not in self.names)
        return replace(self, symbols=(*self.symbols, *added))

    def without(self, *symbols: sp.Basic) -> "Vocabulary":
        """Return this vocabulary less some symbols."""
        return replace(self, symbols=tuple(s for s in self.symbols if s not in symbols))

    def call(self, name: str, arguments: tuple[sp.Expr, ...]) -> sp.Expr:
        """Return the function of this name, at these arguments."""
        for usual in self.functions:
            if usual.name == name and len(usual.args) == len(arguments):
                return usual.func(*arguments)
        usual = next((call for call in self.functions if call.name == name), None)
        if usual is None:
            raise self.unknown(name)
        if all(argument.is_Symbol for argument in arguments):  # Just a way to write its name.
            return usual
        raise InputError(f"{name} takes its arguments as in {usual}")

    def unknown(self, name: str) -> InputError:
        """Return the error for a name that a formula may not use."""
        if name.endswith("_") and name[0] != "_":
            return InputError("a subscript must be made of letters and digits, as in c_1 or c_{ls}")
        if set(LETTERS) <= self.names.keys():
            return InputError(
                f"unknown name {quoted(name)}. Put spaces between the letters of a product. The "
                "functions are sqrt, abs, exp, log, atan, max and min, and those that you define"
            )
        return InputError(
            f"unknown name {quoted(name)}; the known names are "
            f"{', '.join(map(str, self.symbols))}, and the functions sqrt, abs, exp and log"
        )
