"""`where`: the rows that the user says are sales."""

import re
import shlex
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.sales.reading.columns import Columns, Values
from powerinv_sym.sales.reading.names import key, suggestion

ANY, NOT_NEGATIVE = "*", ">=0"
_NOT_ZERO = r"[0.,]*[1-9][\d.,'’\s]*"
# -$2.50, 2.50- or ($2.50). A bracket round only a part, as in (010) 555-0103, is no minus sign.
NEGATIVE = re.compile(
    rf"\D{{0,4}}(?:[-−–]\D{{0,4}}{_NOT_ZERO}.*"
    rf"|{_NOT_ZERO}-\D{{0,4}}"
    rf"|\(\D{{0,4}}{_NOT_ZERO}\D{{0,4}}\)\D*)"
)


class Selection(NamedTuple):
    """The wanted `rows` by each column that has its values named, and the columns that take any."""

    rows: dict[int, np.ndarray]
    any_value: set[int]


def selected(columns: Columns, where: Mapping[str, Sequence[str]]) -> Selection:
    """What the user's conditions select."""
    found = Selection({}, set())
    for heading, wanted in where.items():
        column = columns.sheet.find(heading)
        values = columns[column]
        for value in wanted:
            if value == ANY and ANY not in values.texts:
                found.any_value.add(column)
            else:
                rows = _with_value(values, value, columns.sheet.names[column])
                found.rows[column] = found.rows.get(column, rows) | rows
    for column in found.any_value:
        found.rows.pop(column, None)
    return found


def _with_value(values: Values, wanted: str, heading: str) -> np.ndarray:
    """The rows that have this value. If there are none, the error suggests others."""
    rows = values.rows(lambda cell: key(cell) == key(wanted))
    if rows.any():
        return rows
    if wanted == NOT_NEGATIVE:
        return ~values.rows(NEGATIVE.fullmatch)
    raise InputError(
        f"no row has {quoted(wanted)} under {quoted(heading)}; {suggestion(wanted, values.texts)}"
    )


def as_typed(heading: str, value: str) -> str:
    """The option for one value, ready to paste into a terminal."""
    return f"--where {shlex.quote(f'{heading}={value}')}"
