"""Declares an argument once: its meaning, unit, range and symbol.

Validation, the command's flags, the book's form and the tables all read that declaration.
"""

import sys
from dataclasses import MISSING, asdict, dataclass, field, fields
from fractions import Fraction
from numbers import Rational
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, Self

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.numeric.exact_numbers import Number, exact_number, number_to_source
from powerinv_sym.printing.tables import Table, Tabular

if TYPE_CHECKING:
    import sympy as sp

SMALLEST, LARGEST = Fraction(1, 10**15), Fraction(10**15)


class Allowed(Protocol):
    """The set of values that an argument accepts, with the way to read and write one."""

    @property
    def description(self) -> str:
        """The accepted values in words, for an error message."""

    def accepts_type(self, value: object) -> bool:
        """Tell whether `value` has an accepted type, though it may be outside the range."""
        return True

    def read(self, value: object) -> Any:
        """Convert a user's value to its stored form. A bad one gives None or an `InputError`."""

    def to_source(self, value: Any) -> str:
        """Return Python source for a stored value."""


@dataclass(frozen=True)
class Range:
    """The numbers that an argument can take, and the `description` that tells a user so."""

    description: str
    highest: Fraction = LARGEST
    lowest: Fraction = SMALLEST
    with_zero: bool = False
    integers_only: bool = False

    def accepts_type(self, value: object) -> bool:
        """Tell whether `value` is a number, in the range or not."""
        return exact_number(value) is not None

    def to_source(self, value: Fraction | int) -> str:
        """Return Python source for the number."""
        return number_to_source(value)

    def read(self, value: object) -> Fraction | int | None:
        """Convert `value` to an exact number. Return None if it is not a number in the range."""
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
    """The values of a boolean argument: True or False, or text such as "on" from a form."""

    description: str = "True or False"

    def accepts_type(self, value: object) -> bool:
        """Tell whether `value` can be read as True or False."""
        return self.read(value) is not None

    def to_source(self, value: bool) -> str:
        """Return Python source for the boolean."""
        return repr(value)

    def read(self, value: object) -> bool | None:
        """Convert `value` to True or False. Return None if it means neither."""
        if isinstance(value, str):
            return _BOOLEAN_WORDS.get(value.strip().lower())
        return bool(value) if _is_boolean(value) else None


_BOOLEAN_WORDS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}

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
        """Whether the argument has no default."""
        return self.default is MISSING

    @property
    def flag(self) -> str:
        """The argument's name on the command line, such as "--waste-cost"."""
        return self.own_flag or "--" + self.name.replace("_", "-")

    @property
    def description(self) -> str:
        """The argument's meaning and unit, for a help text or a form."""
        return f"{self.meaning} ({self.unit})" if self.unit else self.meaning

    def is_default(self, held: object) -> bool:
        """Tell whether a value that `checked` has returned equals the argument's default."""
        return not self.is_required and held == self.checked(self.default)

    def checked(self, value: object) -> Any:
        """Convert a user's value to its stored form, or raise `InputError` with the reason."""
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
        """Return the error for a value that is not allowed. `position` is its index in an array."""
        return InputError(
            f"{self.name}{position} ({self.meaning}) must be {self.allowed.description}, "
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


def declared_arguments(kind: type["Arguments"]) -> dict[str, Argument]:
    """Return the declarations of a class's arguments, by name and in order."""
    return {each.name: Argument(each.name, each.default, **each.metadata) for each in fields(kind)}


@dataclass(frozen=True, repr=False)
class Arguments(Tabular):
    """A frozen set of declared arguments, each checked and held exactly."""

    def __post_init__(self) -> None:
        for name, declaration in declared_arguments(type(self)).items():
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
        names = declared_arguments(type(self))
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
            for name, declaration in declared_arguments(type(self)).items()
            if declaration.symbol
        }

    def _variable_numbers(self) -> dict[str, Fraction]:
        """Return the values that `sensitivity` varies: numbers, but no count, 0 or default."""
        numbers = {}
        for name, declaration in declared_arguments(type(self)).items():
            value = getattr(self, name)
            is_number = isinstance(value, Rational) and not isinstance(value, int)
            if is_number and value != 0 and not declaration.is_default(value):
                numbers[name] = Fraction(int(value.numerator), int(value.denominator))
        return numbers

    def __repr__(self) -> str:
        given = [
            f"{name}={declaration.allowed.to_source(getattr(self, name))}"
            for name, declaration in declared_arguments(type(self)).items()
            if not declaration.is_default(getattr(self, name))
        ]
        return f"{type(self).__name__}({', '.join(given)})"

    def _table(self) -> Table:
        rows = [
            (
                name,
                repr(x) if isinstance(x := getattr(self, name), Arguments) else x,
                each.description,
            )
            for name, each in declared_arguments(type(self)).items()
        ]
        return Table(type(self).__name__, (), rows)


def require_boolean(name: str, value: object) -> bool:
    """Return `value` as a bool. Refuse a value such as "no", which Python would take for true."""
    if not _is_boolean(value):
        raise InputError(f"{name} must be True or False, not {quoted(value)}")
    return bool(value)


def _is_boolean(value: object) -> bool:
    """Tell whether `value` is True, False, 1 or 0, as Python's or numpy's."""
    numpy = sys.modules.get("numpy")
    scalar = isinstance(value, int) or (numpy and isinstance(value, numpy.bool_ | numpy.integer))
    return bool(scalar) and value in (True, False)
