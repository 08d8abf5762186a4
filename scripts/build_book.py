"""Build the book into build/book, with warnings as errors, and check its internal links.

python scripts/build_book.py
"""

import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup

ROOT = Path(__file__).resolve().parents[1]
SITE = ROOT / "build" / "book"


def gather(source: Path) -> None:
    """Lay the pages out as in the repository, so that the same links work in both."""
    for folder in ("notebooks", "docs"):
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns(".*"))
    shutil.copy(ROOT / "book" / "api.rst", source)
    parts = (ROOT / "README.md", ROOT / "book" / "contents.md")
    (source / "index.md").write_bytes(b"\n".join(part.read_bytes() for part in parts))


def build() -> None:
    """Replace the site by a new one."""
    shutil.rmtree(SITE, ignore_errors=True)
    with TemporaryDirectory() as folder:
        source = Path(folder, "source")
        gather(source)
        strict = ["-q", "-W", "--keep-going", "-c", ROOT / "book", "-d", Path(folder, "doctrees")]
        if status := subprocess.call([sys.executable, "-m", "sphinx", *strict, source, SITE]):
            sys.exit(status)


def faults(site: Path) -> Iterator[str]:
    """Each link to a missing file or anchor, and each thing that a page loads from elsewhere.

    Sphinx checks only the links that it makes, and LinkChecker will not run as root.
    """
    paths = (path for path in site.rglob("*.html") if "_static" not in path.parts)
    pages = {path.resolve(): BeautifulSoup(path.read_bytes(), "html.parser") for path in paths}
    anchors = {path: {tag["id"] for tag in page.select("[id]")} for path, page in pages.items()}
    for path, page in pages.items():
        for tag in page.select("[href], [src]"):
            url = urlsplit(str(tag.get("href") or tag.get("src") or ""))
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            if url.netloc:
                sound = tag.name == "a"
            elif url.fragment:
                sound = unquote(url.fragment) in anchors.get(target, ())
            else:
                sound = target.exists()
            if not sound:
                yield f"{path.name}: {url.geturl()}"


if __name__ == "__main__":
    build()
    if found := sorted(set(faults(SITE))):
        sys.exit("\n".join(["These links are broken, or load from another site:", *found]))
    print("The book is at build/book/index.html.")
