"""Reading quantities, with one decimal mark for the whole log."""

import re
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real

import numpy as np

from powerinv_sym.errors import InputError, option
from powerinv_sym.sales.reading.sheet import Sheet, cell_text, factorize

_LARGEST = 1e15
_TO_ASCII = str.maketrans("−–－．，０１２３４５６７８９", "---.,0123456789")
_NOTHING = ("", "-", "–", "—")  # Spreadsheets show a zero as a dash.
UNIT = re.compile(r"(?<=[0-9])\s?[^\W\d]+\.?$")


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{thousands}'’\s][0-9]{{3}})+"
    digits = rf"(?:{whole})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+"
    return re.compile(rf"[-+]?(?:{digits})(?:[eE][-+]?[0-9]+)?")


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def _read_number(cell: object, decimal: str) -> float | None:
    """Return the number in a cell with this decimal mark, or None. (2) and 2- are negative."""
    if isinstance(cell, Real | Decimal):
        value = float(cell)
    else:
        written = cell_text(cell).lstrip("'").translate(_TO_ASCII)
        written = re.sub(r"^\((.+)\)$|^(.+)-$", r"-\1\2", written)
        if not _NUMBER[decimal].fullmatch(written):
            return None
        value = float(re.sub(rf"[^-+eE0-9{decimal}]", "", written).replace(",", "."))
    return value if abs(value) <= _LARGEST else None


def _read_with_point_or_comma(cell: str) -> float | None:
    with_point = _read_number(cell, ".")
    return _read_number(cell, ",") if with_point is None else with_point


def numbers_in(cells: list[str]) -> list[float] | None:
    """Return the numbers in a sample of a column, or None if most cells are not numbers."""
    filled = [cell for cell in cells if cell not in _NOTHING]
    read = {cell: _read_with_point_or_comma(cell) for cell in set(filled)}
    values = [value for cell in filled if (value := read[cell]) is not None]
    return values if 2 * len(values) >= len(filled) else None


def read_quantities(
    sheet: Sheet, column: int, decimal: str | None, blank: float = np.nan
) -> np.ndarray:
    """Read a column as floats: `blank` for an empty cell, and NaN for one that is no number."""
    cells = sheet.column(column)
    if cells.dtype.kind in "iuf":
        values = cells.to_numpy(float, na_value=blank)
        return np.where(np.abs(values) <= _LARGEST, values, np.nan)
    codes, written = factorize(cells)
    units = {"".join(UNIT.findall(c)).strip() for c in map(cell_text, written) if c not in _NOTHING}
    if len(units) == 1 and "" not in units:  # A mix, such as 500 g and 1.5 kg, stays unreadable.
        written = [UNIT.sub("", cell_text(cell)) for cell in written]
    mark = decimal or _find_decimal_mark(sheet, column, codes, written)
    read = [blank if cell_text(cell) in _NOTHING else _read_number(cell, mark) for cell in written]
    return np.array(read, dtype=float)[codes]


def _proven_decimal_marks(cells: Iterable[object]) -> list[str]:
    """List the decimal marks that cells prove, commonest first. 1,5 proves one and 1,500 none."""
    votes = Counter[str]()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            fitting = [mark for mark in _NUMBER if _read_number(cell, mark) is not None]
            if len(fitting) == 1:
                votes[fitting[0]] += 1
    return [mark for mark, _ in votes.most_common()]


def _find_decimal_mark(sheet: Sheet, column: int, codes: np.ndarray, written: list[object]) -> str:
    """Return the column's decimal mark, or else the log's. Refuse if "1,250" stays in doubt."""
    marks = _proven_decimal_marks(written)
    if len(marks) == 1:
        return marks[0]
    for code, cell in enumerate(written):
        point, comma = _read_number(cell, "."), _read_number(cell, ",")
        if point is None or comma is None or point == comma:
            continue
        # In a workbook the sample shows true numbers with a point, which proves nothing.
        if not marks and sheet.separator:
            elsewhere = _proven_decimal_marks(cell for sample in sheet.samples for cell in sample)
            if len(elsewhere) == 1:
                return elsewhere[0]
            if not elsewhere and sheet.separator == "," and "." in str(cell):
                continue
        raise InputError(
            f"the quantity in {sheet.cite((codes == code).argmax(), column)} could be {point:g} or "
            f"{comma:g}: give the decimal mark, '.' or ',', with {option('decimal')}"
        )
    return marks[0] if marks else "."
