"""From the bytes of a file to its text."""

import codecs
import re
from collections.abc import Sequence

from charset_normalizer import from_bytes

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.sales.reading.names import key
from powerinv_sym.sales.reading.options import option

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WINDOWS = [f"cp{n}" for n in (1252, 1250, 1251, *range(1253, 1259), 874, 932, 949, 950)] + ["gbk"]
_CODE_PAGES = [*_WINDOWS, "cp850", "mac_roman"]
_SAMPLE_BYTES = 1 << 20


def decode(data: bytes, encoding: str | None, expected: Sequence[str]) -> str:
    """The text of `data`. The names `expected` in it help to tell one code page from another."""
    if known := encoding or _marked(data):
        return _decode_as(data, known, was_given=bool(encoding))
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        sample = data[:4096] + data[max(error.start - 100, 0) :][:_SAMPLE_BYTES]
    text = data.decode("utf-8", errors="replace")
    # Real UTF-8 hardly ever occurs by chance, and a code page would split its names in two.
    foreign = len(text) - len(text.encode("ascii", errors="ignore"))
    if foreign > 2 * text.count("\ufffd"):
        return _decode_as(data, "utf-8")
    # Dates and numbers are ASCII in every code page, so a wrong guess can only garble names.
    return data.decode(_code_page(sample, expected), errors="replace")


def _marked(data: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by the zero bytes of unmarked UTF-16."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_as(data: bytes, encoding: str, was_given: bool = False) -> str:
    """The text in this encoding, or an error that names the first line that is not in it."""
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        message = f"line {line} of the log is not {encoding} text: save the whole log as UTF-8"
        if not was_given:
            message += f", or name its encoding with {option('encoding')}"
        raise InputError(message) from None
    except (LookupError, ValueError):
        raise InputError(
            f"encoding must be a name such as utf-8 or cp1252, not {quoted(encoding)}"
        ) from None


def _code_page(sample: bytes, expected: Sequence[str]) -> str:
    """The code page in which the `expected` names appear, or else the likeliest one."""
    # Timestamps would drown the few words that carry the evidence.
    cells = dict.fromkeys(re.split(rb"[,;\t\r\n]", sample))
    evidence = b"\n".join(cell for cell in cells if not cell.isascii())
    if foreign := [key(name) for name in expected if not name.isascii()]:
        for page in _CODE_PAGES:
            text = key(evidence.decode(page, errors="replace"))
            if all(name in text for name in foreign):
                return page
    matches = from_bytes(evidence, cp_isolation=_WINDOWS)
    # A few accented letters fit many pages about equally well, and this one is the commonest.
    if any("cp1252" in match.could_be_from_charset for match in matches):
        return "cp1252"
    best = matches.best()
    return best.encoding if best else "cp1252"
