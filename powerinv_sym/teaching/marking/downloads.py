"""The files that a class handed in, from a folder or a zip. A zip is read, and never unpacked."""

import os
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from io import BytesIO
from itertools import islice
from pathlib import Path
from time import localtime
from typing import IO, NamedTuple

from powerinv_sym.errors import InputError
from powerinv_sym.system_text import readable

MOST_FILES, MOST_BYTES_EACH, MOST_BYTES = 2_000, 20_000_000, 1_000_000_000
MOST_IN_OWN_ZIP = 100
_UTF8_FLAG = 0x800
_TOO_MUCH = f"the files come to more than {MOST_BYTES // 10**9} GB, which is the limit"
_IGNORED_PATH = re.compile(r"(^|/)(\.[^./]|__MACOSX/|Thumbs\.db$|desktop\.ini$|answer_key\.\w+$)")


@dataclass(frozen=True)
class SubmittedFile:
    """A file's `content`, or the `trouble` with it.

    `handed_in` is the path of what the student sent: this file, or their own zip that holds it.
    `time` is the one that the download gives to what they sent, if it gives one.
    """

    path: str
    handed_in: str
    time: datetime | None
    content: bytes = b""
    trouble: str = ""


class Entry(NamedTuple):
    """A file that has not been read yet."""

    path: str
    size: int
    time: datetime | None
    open: Callable[[], IO[bytes]]


def read_download(source: Path) -> Iterator[SubmittedFile]:
    """Yield each file of a folder or zip in the order of its path, or yield one notebook."""
    try:
        if source.is_dir():
            yield from _read_entries(_folder_entries(source))
        elif source.suffix.lower() == ".ipynb":
            yield from _read_entries(iter([_disk_entry(source, source.name)]))
        else:
            with zipfile.ZipFile(source) as archive:
                yield from _read_entries(_zip_entries(archive))
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror}") from None
    except (zipfile.BadZipFile, NotImplementedError):
        raise InputError(f"{source} is neither a folder nor a zip file that can be read") from None


def _open_regular_file(path: Path) -> IO[bytes]:
    if path.is_symlink() or not path.is_file():
        raise OSError("it is a link or a device, which is not followed")
    return path.open("rb")


def _folder_entries(folder: Path) -> Iterator[Entry]:
    """Yield an entry for each file in a folder and below it, except in hidden folders."""
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        for path in (Path(parent, name) for name in names):
            yield _disk_entry(path, path.relative_to(folder).as_posix())


def _disk_entry(path: Path, name: str) -> Entry:
    status = path.lstat()
    time = _real_time(localtime(max(status.st_mtime, 0))[:6])
    return Entry(readable(name), status.st_size, time, partial(_open_regular_file, path))


def _real_time(year_to_second: tuple[int, int, int, int, int, int]) -> datetime | None:
    """Convert a file's time, or return None if it is invalid or the placeholder 1970 or 1980."""
    try:
        time = datetime(*year_to_second)
    except ValueError:
        return None
    return time if time.year > 1980 else None


def _zip_entries(archive: zipfile.ZipFile) -> Iterator[Entry]:
    for info in archive.infolist():
        name = info.filename
        # Without this flag, macOS writes UTF-8 and Windows a DOS code page. `metadata_encoding`
        # takes only one of the two, and with UTF-8 it would refuse the whole of a Windows zip.
        if not info.flag_bits & _UTF8_FLAG:
            with suppress(UnicodeError):
                name = name.encode("cp437").decode()
        if not info.is_dir():
            path, time = name.replace("\\", "/"), _real_time(info.date_time)
            yield Entry(path, info.file_size, time, partial(archive.open, info))


def _read_entries(entries: Iterator[Entry]) -> Iterator[SubmittedFile]:
    """Yield the files in the order of their paths, within the limits on their number and size."""
    wanted = (entry for entry in entries if not _IGNORED_PATH.search(entry.path))
    files = list(islice(wanted, MOST_FILES + 1))
    if not files:
        raise InputError("there is no file to mark")
    if len(files) > MOST_FILES:
        raise InputError(f"there are more than {MOST_FILES:,} files, which is the limit")
    if sum(entry.size for entry in files if entry.size <= MOST_BYTES_EACH) > MOST_BYTES:
        raise InputError(_TOO_MUCH)
    unpacked = 0
    for entry in sorted(files, key=lambda entry: entry.path):
        for found in _open_if_zip(_read_entry(entry, entry.path)):
            unpacked += len(found.content)
            if unpacked > MOST_BYTES:
                raise InputError(_TOO_MUCH)
            yield found


def _read_entry(entry: Entry, handed_in: str) -> SubmittedFile:
    """Read a file's content, or record why it cannot be read."""
    if entry.size > MOST_BYTES_EACH:
        trouble = f"The file is larger than the limit of {MOST_BYTES_EACH // 10**6} MB."
        return SubmittedFile(entry.path, handed_in, entry.time, trouble=trouble)
    try:
        with entry.open() as file:
            return SubmittedFile(entry.path, handed_in, entry.time, file.read(MOST_BYTES_EACH))
    except Exception as error:  # Each kind of compression has an error of its own.
        trouble = f"The file cannot be read: {error}."
        return SubmittedFile(entry.path, handed_in, entry.time, trouble=trouble)


def _open_if_zip(found: SubmittedFile) -> list[SubmittedFile]:
    """Return the files in a student's own zip, or else the file. A zip inside stays closed."""
    if found.trouble or not found.path.lower().endswith(".zip"):
        return [found]
    try:
        with zipfile.ZipFile(BytesIO(found.content)) as archive:
            inside = [
                entry for entry in _zip_entries(archive) if not _IGNORED_PATH.search(entry.path)
            ]
            if not inside:
                trouble = "The file is an empty zip."
            elif len(inside) > MOST_IN_OWN_ZIP or sum(e.size for e in inside) > MOST_BYTES_EACH:
                limits = f"{MOST_IN_OWN_ZIP} files or {MOST_BYTES_EACH // 10**6} MB"
                trouble = f"The file is a zip that holds more than the limit of {limits}."
            else:
                named = [e._replace(path=f"{found.path}/{e.path}", time=found.time) for e in inside]
                return [_read_entry(entry, found.path) for entry in named]
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        trouble = "The file is a zip that cannot be opened."
    return [SubmittedFile(found.path, found.path, found.time, trouble=trouble)]
