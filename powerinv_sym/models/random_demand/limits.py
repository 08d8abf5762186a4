"""The limit on size. The solver counts single units, and its work grows with their square."""

from powerinv_sym.errors import InputError

MAX_UNITS = 100_000


def require_within_limit(what: str, units: float) -> None:
    """Raise `InputError` if a quantity has more units than the solver can count."""
    if units > MAX_UNITS:
        raise limit_error(what)


def limit_error(what: str) -> InputError:
    """Return the error for a quantity past the limit, which advises counting in larger units."""
    return InputError(
        f"{what} can pass {MAX_UNITS:,} units, which is the limit for random demand. Count in "
        "larger units, such as boxes of 100: divide the demand by 100, and multiply h and w by 100"
    )
