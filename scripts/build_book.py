"""Build the book into build/book, with warnings as errors, and check its internal links.

python scripts/build_book.py [--pdf] [--require-live]
"""

import argparse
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


def build(site: Path, has_pdf: bool) -> str:
    """Build the site afresh. Returns the reason why it has no Python, or "" if it has."""
    from book import frames, glossary, links, pages, python_bundle, rehearsal, sources

    shutil.rmtree(site, ignore_errors=True)
    with TemporaryDirectory() as folder:
        source = Path(folder, "source")
        sources.gather(source)
        strict = ["-q", "-W", "--keep-going", "-c", ROOT / "book", "-d", Path(folder, "doctrees")]
        if status := subprocess.call([sys.executable, "-m", "sphinx", *strict, source, site]):
            sys.exit(status)
    why_still, figures = python_bundle.add_python(site), frames.draw_frames(site)
    sources.copy_notebooks(site)
    sources.add_wheel(site)
    cells = {} if why_still else rehearsal.rehearse(sorted(ROOT.glob("notebooks/*.ipynb")))
    targets, terms = links.Targets.of_the_course(), glossary.Glossary.of_the_course()
    book = pages.Book(site, figures, targets, terms, cells, has_pdf)
    for path in site.rglob("*.html"):
        if "_static" not in path.parts:
            pages.finish(path, book)
    if has_pdf:
        from book.pdf import write_pdf

        write_pdf(site, site / pages.PDF_NAME)
    return why_still


def faults(site: Path) -> Iterator[str]:
    """Yield each link to a missing file or anchor, and each thing loaded from another site.

    Sphinx checks only the links that it makes, and LinkChecker will not run as root.
    """
    paths = (path for path in site.rglob("*.html") if "_static" not in path.parts)
    pages = {path.resolve(): BeautifulSoup(path.read_bytes(), "html.parser") for path in paths}
    anchors = {path: {tag["id"] for tag in page.select("[id]")} for path, page in pages.items()}
    for path, page in pages.items():
        for tag in page.select("[href], [src], [srcset]"):
            url = urlsplit(str(tag.get("href") or tag.get("src") or tag.get("srcset") or ""))
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            if url.netloc:
                sound = tag.name == "a"
            elif url.fragment:
                sound = unquote(url.fragment) in anchors.get(target, ())
            else:
                sound = target.exists()
            if not sound:
                yield f"{path.name}: {url.geturl()}"


def main() -> None:
    """Build the book, and check its links."""
    parser = argparse.ArgumentParser(description="Build the book into build/book.")
    parser.add_argument("--pdf", action="store_true", help="also make build/powerinv-sym.pdf")
    parser.add_argument("--require-live", action="store_true", help="fail if it cannot have Python")
    options = parser.parse_args()
    if why_still := build(SITE, options.pdf):
        print(f"This is the still book, which cannot run, mark or solve, because {why_still}.")
    if found := sorted(set(faults(SITE))):
        sys.exit("\n".join(["These links are broken, or load from another site:", *found]))
    print("The book is in build/book. To read it: python -m http.server -b 127.0.0.1 -d build/book")
    if options.pdf:
        shutil.copy(SITE / "powerinv-sym.pdf", SITE.parent)
        print("The PDF is build/powerinv-sym.pdf.")
    sys.exit(int(options.require_live and bool(why_still)))


if __name__ == "__main__":
    sys.path.insert(0, str(ROOT))
    main()
