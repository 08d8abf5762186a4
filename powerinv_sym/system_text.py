"""Text that passes through the operating system, whose encoding may be plain ASCII.

Under `LC_ALL=C`, a name with an accent still has to reach the disk, and to come back from it or
from the command line. Its bytes are taken to be UTF-8, as they would be in any other locale.
"""

import os
from pathlib import Path


def system_path(path: Path) -> Path:
    """Return the path with its file's name in UTF-8, in a form that any locale can open."""
    return path.with_name(os.fsdecode(path.name.encode("utf-8", "surrogateescape")))


def readable(text: str) -> str:
    """Read as UTF-8 the bytes that the locale left undecoded in a file's name or an argument."""
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "surrogateescape")
