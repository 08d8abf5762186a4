"""Taking the numbers off the rows of a numbered working."""

import re
from itertools import pairwise

_ALWAYS = re.compile(r"\s*(?:(?i:step|line) ?\d+ ?[.:)]?|\d+[.:)]|[a-z]\)|[•▪])\s+(?=\S)")
# These are factors too, as in (2) (y + 1), so they are labels only if they count upward.
_IF_IN_ORDER = re.compile(r"\s*[(\[](\d+|[a-z]|[ivx]+)[)\]][.:]?\s+(?=\S)")
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"]


def without_labels(rows: list[str]) -> list[str]:
    """The rows, less any "1.", "(2)" or "Step 3:" at their start.

    >>> without_labels(["(1) y + 3 = 5", "(2) y = 2"]), without_labels(["(2) (y + 1)", "2y + 2"])
    (['y + 3 = 5', 'y = 2'], ['(2) (y + 1)', '2y + 2'])
    """
    labels = [found[1] for found in map(_IF_IN_ORDER.match, rows) if found]
    patterns = [_ALWAYS, _IF_IN_ORDER] if _count_upward(labels) else [_ALWAYS]
    for pattern in patterns:
        rows = [row[found.end() :] if (found := pattern.match(row)) else row for row in rows]
    return rows


def _count_upward(labels: list[str]) -> bool:
    if len(labels) < 2:
        return False
    if all(label.isdigit() for label in labels):
        return all(int(first) + 1 == int(second) for first, second in pairwise(labels))
    return labels in (_ROMAN[: len(labels)], [chr(ord("a") + n) for n in range(len(labels))])
