"""The limit on size. The solver counts single units, and its work grows with their square."""

from powerinv_sym.errors import InputError

MOST_UNITS = 100_000


def require_countable(what: str, units: float) -> None:
    """Refuse a quantity that is past the limit."""
    if units > MOST_UNITS:
        raise too_many(what)


def too_many(what: str) -> InputError:
    """The refusal of a quantity that is past the limit."""
    return InputError(
        f"{what} can pass {MOST_UNITS:,} units, which is the limit for random demand. Count in "
        "larger units, such as boxes of 100: divide the demand by 100, and multiply h and w by 100"
    )
