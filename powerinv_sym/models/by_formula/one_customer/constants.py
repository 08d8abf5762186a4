"""The values that a reader gives to the letters of a model's own formulas."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.numeric.arguments import NOT_NEGATIVE
from powerinv_sym.numeric.exact_numbers import number_to_source


@dataclass(frozen=True, eq=False, repr=False)
class Constants(Mapping[str, Fraction]):
    """An immutable mapping from a letter's name to its value, so that a model is hashable."""

    pairs: tuple[tuple[str, Fraction], ...]

    def __getitem__(self, name: str) -> Fraction:
        return dict(self.pairs)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(dict(self.pairs))

    def __len__(self) -> int:
        return len(self.pairs)

    def __hash__(self) -> int:
        return hash(frozenset(self.pairs))

    def __repr__(self) -> str:
        return (
            "{"
            + ", ".join(f"{name!r}: {number_to_source(value)}" for name, value in self.pairs)
            + "}"
        )


@dataclass(frozen=True)
class NamedNumbers:
    """The allowed values of `constants`: a mapping, or text such as "alpha=5, beta=2"."""

    description: str = 'numbers by name, as in {"alpha": 5} or "alpha=5, beta=2"'

    def accepts_type(self, value: object) -> bool:
        """Return True, because no other model takes `constants` of another kind."""
        return True

    def read(self, value: object) -> Constants | None:
        """Read a mapping or text as exact constants. Return None if it is neither."""
        pairs = _parse_pairs(value) if isinstance(value, str) else None
        if isinstance(value, Mapping):
            pairs = list(value.items())
        if pairs is None:
            return None
        held: dict[str, Fraction] = {}
        for letter, given in pairs:
            name, number = constant_name(letter), NOT_NEGATIVE.read(given)
            if number is None:
                raise InputError(f"{name} must be {NOT_NEGATIVE.description}, not {quoted(given)}")
            if name in held:
                raise InputError(f"{name} is given twice")
            held[name] = Fraction(number)
        return Constants(tuple(held.items()))

    def to_source(self, value: Constants) -> str:
        """Return Python source for the constants, as the model's `repr` shows them."""
        return repr(value)


def constant_name(letter: object) -> str:
    r"""A letter or a sympy symbol, as the formulas spell it: α and \alpha are alpha, c1 is c_1."""
    import sympy as sp

    from powerinv_sym.algebra.reading.formulas import name_of

    name = name_of(sp.Symbol(str(letter)[:100])) if isinstance(letter, str | sp.Symbol) else ""
    if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
        raise InputError(f"{quoted(letter)} is no name of a letter, such as alpha or c_1")
    return name


def _parse_pairs(text: str) -> list[tuple[str, str]] | None:
    """Split text such as "a=5, b=2" or "{'a': 5}" into names and numbers, or return None."""
    bare = re.sub(r"[\"']", "", text.strip()).removeprefix("{").removesuffix("}")
    entries = re.split(r"[,;\s]+", re.sub(r"\s*([=:/])\s*", r"\1", bare))
    pairs = [re.split("[=:]", entry) for entry in entries if entry]
    if any(len(pair) != 2 for pair in pairs):
        return None
    return [(name, number) for name, number in pairs]
