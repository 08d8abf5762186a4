"""The pages that Sphinx is given."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from powerinv_sym import audit
from powerinv_sym.printing.markup import MARKDOWN

ROOT = Path(__file__).resolve().parents[1]


def gather(source: Path) -> None:
    """Copy the pages into `source`, laid out as in the repository so that the same links work."""
    for folder in ("notebooks", "docs"):
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns(".*"))
    for name in ("api.rst", "tools.md"):
        shutil.copy(ROOT / "book" / name, source)
    readme, home = (
        path.read_text("utf-8") for path in (ROOT / "README.md", ROOT / "book/index.md")
    )
    chapters = re.findall(r"(?s)## Chapters\n\n(.*?)\n\n## ", readme)[0]
    (source / "index.md").write_text(home.replace("CHAPTERS", chapters), "utf-8")
    (source / "evidence.md").write_text(_evidence(), "utf-8")


def copy_notebooks(site: Path) -> None:
    """Put each notebook beside its page, for a reader to download."""
    for path in ROOT.glob("notebooks/*.ipynb"):
        shutil.copy(path, site / "notebooks")


def add_wheel(site: Path) -> None:
    """Build the course's wheel into the top of the site, for a reader to install."""
    command = ["pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", str(site), str(ROOT)]
    subprocess.check_call([sys.executable, "-m", *command])


def _evidence() -> str:
    """Write the page of every claim and remark with its evidence, as chapter 8's menu shows it."""
    report = audit()
    parts = (f"## {c.id}\n\n{c.written(MARKDOWN)}" for c in report.claims + report.remarks)
    lead = "Each claim and remark of [the audit](notebooks/08_audit.ipynb), with all its steps."
    return "\n\n".join(["# The evidence", lead, *parts])
