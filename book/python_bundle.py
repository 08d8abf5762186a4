"""The Python that the book's pages load: Pyodide from npm, and our packages as one zip."""

import base64
import hashlib
import shutil
import subprocess
import tarfile
import zipfile
from importlib.metadata import distribution
from pathlib import Path
from tempfile import TemporaryDirectory

from book.sources import ROOT

PYODIDE = "pyodide@314.0.8"
_SHA512 = "74Wq1kXOC+CCEzAfxuRAO701nAcCMLjf8NrwvWpu8S41dVMXwXmLQ05dYB+F4e46AdnGo0oq7YHSVUpHsoarLQ=="
_FILES = (
    *("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip"),
    *("pyodide-lock.json", "package.json"),
)
_PACKAGES = (
    *("sympy", "mpmath", "lark", "pylatexenc", "tabulate", "lazy_loader"),
    *("ipython", "traitlets", "pygments", "ipython_pygments_lexers", "typing_extensions"),
    *("stack_data", "executing", "asttokens", "pure_eval", "jupyter_core", "platformdirs"),
    *("markdown_it_py", "mdit_py_plugins", "mdurl"),
)
_LEFT_OUT = {"..", "tests", "benchmarks", "__pycache__"}


def add_python(site: Path) -> str:
    """Put it into the site. If that cannot be done, say why."""
    if not (npm := shutil.which("npm")):
        return "npm is not on the PATH"
    folder = site / "_python"
    with TemporaryDirectory() as scratch:
        fetched = subprocess.run(
            [npm, "pack", "--silent", PYODIDE], cwd=scratch, capture_output=True
        )
        if fetched.returncode:
            return f"npm could not fetch {PYODIDE}"
        (archive,) = Path(scratch).glob("*.tgz")
        if base64.b64encode(hashlib.sha512(archive.read_bytes()).digest()).decode() != _SHA512:
            return f"what npm fetched is not the pinned {PYODIDE}"
        folder.mkdir()
        with tarfile.open(archive) as tar:
            for name in _FILES:
                member = tar.extractfile(f"package/{name}")
                assert member
                # A browser runs a module only if the server knows its type. Many do not know .mjs.
                (folder / name.replace(".mjs", ".js")).write_bytes(member.read())
    zip_packages(folder / "packages.zip")
    return ""


def zip_packages(path: Path) -> None:
    """As they are installed here, with their licences. They are all pure Python."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as bundle:
        for file in (file for name in _PACKAGES for file in distribution(name).files or ()):
            if not _LEFT_OUT & {*file.parts} and file.name not in ("RECORD", "direct_url.json"):
                bundle.write(file.locate(), str(file))
        for source in (*ROOT.glob("powerinv_sym/**/*.py*"), *ROOT.glob("powerinv_sym/**/*.toml")):
            if not _LEFT_OUT & {*source.relative_to(ROOT).parts}:
                bundle.write(source, source.relative_to(ROOT))
