"""What every reader of a user's file needs: the file's format, its text, and its separator."""

import csv
import io
import json
import re
import unicodedata
from collections.abc import Callable, Sequence
from itertools import islice
from typing import Any

from charset_normalizer import from_bytes

from powerinv_sym.errors import InputError, option, quoted

Rows = Sequence[Sequence[str]]
HEAD_ROWS = 200
HEAD_CHARACTERS = 130_000  # Below the csv module's limit on the length of one cell.
_SAMPLE_BYTES = 1 << 20
_WINDOWS = [f"cp{n}" for n in (1252, 1250, 1251, *range(1253, 1259), 874, 932, 949, 950)] + ["gbk"]

_FORMAT_BY_FIRST_BYTES = {
    b"PK\x03\x04": "zip",
    b"\xd0\xcf\x11\xe0": "old office",
    b"\x1f\x8b": "gzip",
    b"%PDF": "pdf",
    b"\x89PNG": "picture",
    b"\xff\xd8\xff": "picture",
}


def binary_format(data: bytes) -> str:
    """Name the format that a file's first bytes show, such as "pdf", or return "" for text."""
    formats = _FORMAT_BY_FIRST_BYTES.items()
    return next((name for start, name in formats if data.startswith(start)), "")


def decode(data: bytes, encoding: str | None = None, expected: Sequence[str] = ()) -> str:
    """Return a file's text. The names that are `expected` in it help to find its code page.

    One call of a detector is not enough. A log is digits with a few accented letters, and chardet,
    cchardet and charset_normalizer each misread some small logs and rosters in cp1252. None of them
    refuses a file that mixes encodings, in which one item would have two names.
    """
    chosen = encoding or json.detect_encoding(data)  # UTF-8, UTF-16 or UTF-32, by the first bytes.
    try:
        return data.decode(chosen)
    except UnicodeDecodeError as error:
        bad_byte = len(data) - len(error.object) + error.start  # The error omits a byte-order mark.
    except (LookupError, ValueError):
        raise InputError(
            f"encoding must be a name such as utf-8 or cp1252, not {quoted(encoding)}"
        ) from None
    has_byte_order_mark = chosen in ("utf-8-sig", "utf-16", "utf-32")
    if not (encoding or has_byte_order_mark or _is_mostly_utf8(data)):
        sample = data[:4096] + data[max(bad_byte - 100, 0) :][:_SAMPLE_BYTES]
        # Dates and numbers are ASCII in every code page, so a wrong guess can only garble names.
        return data.decode(_guess_code_page(sample, expected), errors="replace")
    line, name = data.count(b"\n", 0, bad_byte) + 1, encoding or chosen.removesuffix("-sig")
    advice = "" if encoding else f", or name its encoding with {option('encoding')}"
    raise InputError(
        f"line {line} of the log is not {name} text: save the whole log as UTF-8{advice}"
    )


def _is_mostly_utf8(data: bytes) -> bool:
    """Tell whether most characters beyond ASCII are valid UTF-8, which is rare by chance."""
    text = data.decode("utf-8", errors="replace")
    return len(text) - len(text.encode("ascii", errors="ignore")) > 2 * text.count("\ufffd")


def _guess_code_page(sample: bytes, expected: Sequence[str]) -> str:
    """Return the code page in which the `expected` names appear, or else the likeliest one."""
    # Timestamps would drown the few words that carry the evidence.
    cells = dict.fromkeys(re.split(rb"[,;\t\r\n]", sample))
    evidence = b"\n".join(cell for cell in cells if not cell.isascii())
    names = unicodedata.normalize("NFKC", " ".join(expected)).casefold()
    if words := [word for word in re.findall(r"\w+", names) if not word.isascii()]:
        for page in (*_WINDOWS, "cp850", "mac_roman"):
            text = unicodedata.normalize("NFKC", evidence.decode(page, "replace")).casefold()
            if all(word in text for word in words):
                return page
    matches = from_bytes(evidence, cp_isolation=_WINDOWS)
    best = matches.best()
    # A few accented letters fit many pages about equally well, and cp1252 is the commonest.
    if best is None or any("cp1252" in match.could_be_from_charset for match in matches):
        return "cp1252"
    return best.encoding


def first_rows(text: str, separator: str) -> Rows:
    """Split the first rows of a delimited text into cells."""
    head = io.StringIO(text[:HEAD_CHARACTERS], newline="")
    return list(islice(csv.reader(head, delimiter=separator, skipinitialspace=True), HEAD_ROWS))


def find_separator(text: str, score: Callable[[Rows], Any]) -> str:
    """Return the comma, semicolon, tab or bar that gives the first rows the highest `score`."""
    return max(",;\t|", key=lambda separator: score(first_rows(text, separator)))
