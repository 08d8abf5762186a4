"""The cells of a notebook that was handed in, or what the file is instead."""

import json
import re
from pathlib import PurePosixPath

from powerinv_sym.errors import InputError
from powerinv_sym.file_reading import binary_format

_BY_FORMAT = {"pdf": "a PDF", "zip": "a zip or an office file", "picture": "a picture"}
_BY_SUFFIX = {
    ".py": "a Python script (as 'Export to Executable Script' makes)",
    ".html": "a web page (as 'Export to HTML' makes)",
    ".htm": "a web page (as 'Export to HTML' makes)",
    ".md": "Markdown text (as 'Export to Markdown' makes)",
}
# The signs that a keyboard for Chinese or Japanese types in place of ASCII's.
_FULL_WIDTH = {0xFEE0 + code: code for code in range(0x21, 0x7F)} | {0x3000: 0x20}


def read_cells(content: bytes, path: str) -> list[str]:
    """Return the text of each cell. Raise `InputError` if `content` is not a notebook."""
    # The answers are ASCII, so a byte in another encoding must not cost a student their marks.
    text = content.decode(json.detect_encoding(content), errors="replace")
    try:
        cells = [cell for cell in json.loads(text)["cells"] if isinstance(cell, dict)]
        texts = ["".join(cell.get("source") or "") for cell in cells]
    except (ValueError, LookupError, TypeError, RecursionError):
        raise InputError(_describe_other_file(content, path)) from None
    return [text.replace("\r\n", "\n").translate(_FULL_WIDTH) for text in texts]


def is_online_text(path: str) -> bool:
    """Tell whether a file is what Moodle or Canvas makes of its box for typing an answer."""
    return bool(re.search(r"onlinetext\.html$|_\d+_text\.html$", path))


def _describe_other_file(content: bytes, path: str) -> str:
    """Say in a sentence what a file is instead of a notebook, from its first bytes or its name."""
    if is_online_text(path):
        return "The file is text that was typed into the platform, not a notebook."
    is_html = re.match(rb"\W*(?:!doctype html|html)", content[:100], re.IGNORECASE)
    suffix = ".html" if is_html else PurePosixPath(path).suffix.lower()
    if kind := _BY_FORMAT.get(binary_format(content)) or _BY_SUFFIX.get(suffix):
        return f"The file is {kind}, not a notebook."
    return "The file is damaged, or is not a notebook."
