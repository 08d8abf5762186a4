"""Finding the header among the first rows, below any title."""

from collections import Counter
from collections.abc import Sequence

from powerinv_sym.errors import InputError
from powerinv_sym.file_reading import Rows
from powerinv_sym.sales.reading.cells.date_layouts import cell_layout
from powerinv_sym.sales.reading.names import ITEM, QUANTITY, WHEN, HeadingWords

_DATES_IN_A_TITLE = 3
_FAMILIAR = HeadingWords(f"{WHEN.terms} {ITEM.terms} {QUANTITY.terms}")


def dated_rows(rows: Rows) -> list[int]:
    """Return the indices of the rows that have a date or a time in a cell of its own."""
    return [place for place, row in enumerate(rows) if any(map(cell_layout, row))]


def _filled_columns(row: Sequence[str]) -> set[int]:
    return {place for place, cell in enumerate(row) if cell.strip()}


def _count_familiar_headings(row: Sequence[str]) -> int:
    return sum(map(_FAMILIAR.occurs_in, row))


def find_header(rows: Rows) -> int | None:
    """Return the index of the row that best heads the dated rows, or None if no row does."""
    dated = dated_rows(rows)
    if not dated:  # The header then serves to say what the log lacks.
        filled = [place for place, row in enumerate(rows) if _filled_columns(row)]
        return max(
            filled,
            key=lambda p: (len(_filled_columns(rows[p])), _count_familiar_headings(rows[p])),
            default=None,
        )
    counts = Counter(column for place in dated for column in _filled_columns(rows[place]))
    body = {column for column, count in counts.items() if 2 * count >= len(dated)}

    def score_as_header(place: int) -> tuple[bool, int, int, int]:
        known, covered = (
            _count_familiar_headings(rows[place]),
            len(_filled_columns(rows[place]) & body),
        )
        return known > 0 and covered > 1, covered, known, place

    candidates = [
        place
        for place, row in enumerate(rows[: dated[len(dated) // 2]])
        if place not in dated
        and (place < dated[0] or _count_familiar_headings(row))
        and 2 * len(_filled_columns(row) & body) >= max(len(body), 1)
    ]
    # A title may hold a date too, so the sales begin with the first row dated as most are.
    places = [tuple(c for c, cell in enumerate(rows[row]) if cell_layout(cell)) for row in dated]
    start = dated[places.index(Counter(places).most_common(1)[0][0])]
    best = max((place for place in candidates if place < start), key=score_as_header, default=None)
    later = max(candidates, key=lambda place: (score_as_header(place)[:-1], -place), default=None)
    # Further down, only a plainly better row will do: a copy of the header just starts a page.
    if later is not None and (
        best is None or score_as_header(later)[:2] > score_as_header(best)[:2]
    ):
        return later if sum(row < later for row in dated) <= _DATES_IN_A_TITLE else best
    return best


def find_headings(rows: Rows) -> tuple[Sequence[str], int]:
    """Return the header's cells, and the index of the first row below them."""
    header = find_header(rows)
    if header is not None:
        return rows[header], header + 1
    dated = dated_rows(rows)
    if not dated:
        raise InputError("the log has no rows")
    first = rows[dated[0]]
    # Only bare dates and times explain themselves. Any number could be a quantity or a price.
    if not all(cell_layout(cell) for cell in first if cell.strip()):
        raise InputError(
            f"the log has no header above row {dated[0] + 1}: add a row that names the columns, "
            "such as time, item, quantity"
        )
    return [""] * len(first), dated[0]
