"""What the user may say about a log where the log itself leaves doubt."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

from powerinv_sym.errors import InputError, option, quoted
from powerinv_sym.numeric.arguments import require_boolean
from powerinv_sym.sales.reading.sheet import cell_text

DATE_ORDERS = ("dmy", "mdy", "ymd")
ANY, NOT_NEGATIVE = "*", ">=0"  # Values with a meaning of their own in `where`.
_FLAGS = ("count_rows", "skip_unreadable")
Where = Mapping[str, object] | Sequence[str] | None


def where_option(heading: str, value: str) -> str:
    """Write the --where option for one value, ready to paste into a terminal."""
    return f"--where {shlex.quote(f'{heading}={value}')}"


def read_where(where: object) -> dict[str, list[str]]:
    """Return the wanted values of each column, from a dict or texts such as "Status=Paid"."""
    conditions = list(where.items()) if isinstance(where, Mapping) else []
    if where is not None and not isinstance(where, Mapping):
        for condition in where if isinstance(where, list | tuple) else [where]:
            if not isinstance(condition, str) or "=" not in condition:
                raise InputError(f"where takes COLUMN=VALUE, not {quoted(condition)}")
            heading, _, value = condition.partition("=")
            conditions.append((heading, value))
    found: dict[str, list[str]] = {}
    for heading, wanted in conditions:
        if not isinstance(heading, str) or not heading.strip():
            raise InputError(f"where needs the heading of a column, not {quoted(heading)}")
        values = list(wanted) if isinstance(wanted, list | tuple | set) else [wanted]
        if not values:
            raise InputError(f"where names no value for {quoted(heading)}")
        found.setdefault(heading, []).extend(map(cell_text, values))
    return found


@dataclass(frozen=True)
class Options:
    """The reading options of `fit_sales`, checked. None means: find it in the log."""

    item: str | None
    time_column: str | None
    date_column: str | None
    item_column: str | None
    quantity_column: str | None
    count_rows: bool
    date_order: str | None
    decimal: str | None
    encoding: str | None
    sheet: str | None
    where: Mapping[str, Sequence[str]]
    skip_unreadable: bool

    def __post_init__(self) -> None:
        """Refuse a value of the wrong kind, and two options that contradict each other."""
        for name in _FLAGS:
            require_boolean(name, getattr(self, name))
        for name in (field.name for field in fields(self) if field.name not in (*_FLAGS, "where")):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, str) and value.strip()):
                raise InputError(f"{name} must be text that is not blank, not {quoted(value)}")
        if self.date_order not in (None, *DATE_ORDERS):
            raise InputError(f"date_order must be dmy, mdy or ymd, not {quoted(self.date_order)}")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {quoted(self.decimal)}")
        if self.count_rows and self.quantity_column:
            raise InputError(f"{option('count_rows')} cannot go with a quantity column")

    @property
    def expected_names(self) -> list[str]:
        """The item and the headings that the user named, and so expects to find in the log."""
        columns = (self.time_column, self.date_column, self.item_column, self.quantity_column)
        return [name for name in (self.item, *columns, *self.where) if name]
