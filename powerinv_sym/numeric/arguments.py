"""Declaring an argument once: its meaning, unit, range and symbol.

Validation, the command's flags, the book's form and the tables all read that declaration.
"""

import sys
from dataclasses import MISSING, asdict, dataclass, field, fields
from fractions import Fraction
from numbers import Rational
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, Self

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.numeric.exact_numbers import Number, exact_number, written
from powerinv_sym.printing.tables import Table, Tabular

if TYPE_CHECKING:
    import sympy as sp

SMALLEST, LARGEST = Fraction(1, 10**15), Fraction(10**15)


class Allowed(Protocol):
    """The values that an argument can take."""

    @property
    def words(self) -> str:
        """What a user is told of them."""

    def is_its_kind(self, value: object) -> bool:
        """Whether `value` is the right kind of thing, though perhaps outside the range."""

    def read(self, value: object) -> Any:
        """`value` held exactly. If it cannot be, None, or an `InputError` that says why."""

    def written(self, value: Any) -> str:
        """Python that gives a value back."""


@dataclass(frozen=True)
class Range:
    """The numbers that an argument can take, and the `words` that tell a user so."""

    words: str
    highest: Fraction = LARGEST
    lowest: Fraction = SMALLEST
    with_zero: bool = False
    integers_only: bool = False

    def is_its_kind(self, value: object) -> bool:
        """Whether it is a number."""
        return exact_number(value) is not None

    def written(self, value: Fraction | int) -> str:
        """Python that gives it back."""
        return written(value)

    def read(self, value: object) -> Fraction | int | None:
        """`value` held exactly, or None if it is outside the range."""
        number = exact_number(value)
        if number is None:
            return None
        if not (self.lowest <= number <= self.highest or (self.with_zero and number == 0)):
            return None
        if self.integers_only:
            return int(number) if number.denominator == 1 else None
        return number


@dataclass(frozen=True)
class YesOrNo:
    """The values of an argument that turns something on or off. A form or a flag gives text."""

    words: str = "True or False"

    def is_its_kind(self, value: object) -> bool:
        """Whether it says yes or no."""
        return self.read(value) is not None

    def written(self, value: bool) -> str:
        """Python that gives it back."""
        return repr(value)

    def read(self, value: object) -> bool | None:
        """True or False, or None if it is neither."""
        if isinstance(value, str):
            return _ANSWERS.get(value.strip().lower())
        return bool(value) if _is_flag(value) else None


_ANSWERS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}

YES_OR_NO = YesOrNo()
POSITIVE = Range("a number from 1e-15 to 1e15")
NOT_NEGATIVE = Range("0 or a number from 1e-15 to 1e15", with_zero=True)
SHARE = Range("a share from 0 to 1, and if not 0 then at least 1e-15", Fraction(1), with_zero=True)
COUNT = Range("a whole number from 1 to 1e15", integers_only=True)


class Argument(NamedTuple):
    """One declared argument. `symbol` is a name in `powerinv_sym.symbols`, if it has one."""

    name: str
    default: Any
    meaning: str
    unit: str
    allowed: Allowed
    symbol: str
    own_flag: str

    @property
    def is_required(self) -> bool:
        """Whether it has no default."""
        return self.default is MISSING

    @property
    def flag(self) -> str:
        """Its name on the command line."""
        return self.own_flag or "--" + self.name.replace("_", "-")

    @property
    def description(self) -> str:
        """Its meaning and its unit, for a help text or a form."""
        return f"{self.meaning} ({self.unit})" if self.unit else self.meaning

    def is_default(self, held: object) -> bool:
        """Whether a value, held as `checked` gives it, is the one that it has if none is given."""
        return not self.is_required and held == self.checked(self.default)

    def checked(self, value: object) -> Any:
        """`value` held exactly. Raises `InputError` if this argument cannot take it."""
        if value is None and self.default is None:
            return None
        try:
            held = self.allowed.read(value)
        except InputError as error:
            raise InputError(f"{self.name} ({self.meaning}): {error}") from None
        if held is None:
            raise self.error(value)
        return held

    def error(self, value: object, position: str = "") -> InputError:
        """The error for a value that it cannot take, perhaps at a position in an array."""
        return InputError(
            f"{self.name}{position} ({self.meaning}) must be {self.allowed.words}, "
            f"not {quoted(value)}"
        )


def argument(
    meaning: str,
    *,
    unit: str,
    allowed: Allowed,
    symbol: str = "",
    default: Any = MISSING,
    flag: str = "",
) -> Any:
    """Declare a field of an `Arguments` class. A pure number has an empty `unit`."""
    about = {
        "meaning": meaning,
        "unit": unit,
        "allowed": allowed,
        "symbol": symbol,
        "own_flag": flag,
    }
    return field(default=default, metadata=about)


def declared(kind: type["Arguments"]) -> dict[str, Argument]:
    """The arguments of a class, by name and in order."""
    return {each.name: Argument(each.name, each.default, **each.metadata) for each in fields(kind)}


@dataclass(frozen=True, repr=False)
class Arguments(Tabular):
    """A frozen set of declared arguments, each checked and held exactly."""

    def __post_init__(self) -> None:
        for name, declaration in declared(type(self)).items():
            object.__setattr__(self, name, declaration.checked(getattr(self, name)))

    def replace(self, **changes: "Number | sp.Expr | None") -> Self:
        """Make a copy with some values changed.

        Parameters
        ----------
        **changes : number or str
            The new values, by name.

        Returns
        -------
        Self
            The copy. The original does not change.

        Raises
        ------
        InputError
            If a name is unknown, or a value is outside its range.

        Examples
        --------
        >>> from powerinv_sym import Parameters
        >>> Parameters(D=40, tau=1, n=0.5, h=4, w=2, A=600).replace(n=3)
        Parameters(D=40, tau=1, n=3, h=4, w=2, A=600)
        """
        names = declared(type(self))
        for name in changes:
            if name not in names:
                raise InputError(f"{name} is no parameter; they are {', '.join(names)}")
        return type(self)(**asdict(self) | changes)

    def substitutions(self) -> "dict[sp.Symbol, sp.Expr]":
        """Give the values by their sympy symbols, ready for `expr.subs`.

        Returns
        -------
        dict
            An exact sympy number for each argument that has a symbol.

        Examples
        --------
        >>> from powerinv_sym import Parameters
        >>> Parameters(D=40, tau=1, n=0.5, h=4, w=2, A=600).substitutions()
        {D: 40, tau: 1, n: 1/2, h: 4, w: 2, A: 600}
        """
        import sympy

        from powerinv_sym import symbols

        return {
            getattr(symbols, declaration.symbol): sympy.Rational(getattr(self, name))
            for name, declaration in declared(type(self)).items()
            if declaration.symbol
        }

    def _numbers(self) -> dict[str, Fraction]:
        """The values that were given, and can change by a share of themselves: no count, no 0."""
        numbers = {}
        for name, declaration in declared(type(self)).items():
            value = getattr(self, name)
            is_number = isinstance(value, Rational) and not isinstance(value, int)
            if is_number and value != 0 and not declaration.is_default(value):
                numbers[name] = Fraction(int(value.numerator), int(value.denominator))
        return numbers

    def __repr__(self) -> str:
        given = [
            f"{name}={declaration.allowed.written(getattr(self, name))}"
            for name, declaration in declared(type(self)).items()
            if not declaration.is_default(getattr(self, name))
        ]
        return f"{type(self).__name__}({', '.join(given)})"

    def _table(self) -> Table:
        rows = [
            (name, getattr(self, name), declaration.description)
            for name, declaration in declared(type(self)).items()
        ]
        return Table(type(self).__name__, (), rows)


def require_flag(name: str, value: object) -> bool:
    """Refuse a flag such as "no", which Python would take for true."""
    if not _is_flag(value):
        raise InputError(f"{name} must be True or False, not {quoted(value)}")
    return bool(value)


def _is_flag(value: object) -> bool:
    numpy = sys.modules.get("numpy")
    scalar = isinstance(value, int) or (numpy and isinstance(value, numpy.bool_ | numpy.integer))
    return bool(scalar) and value in (True, False)
