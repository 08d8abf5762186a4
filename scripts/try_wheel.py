"""Build the wheel from the sdist, install it in a clean venv outside the checkout, and use it.

python scripts/try_wheel.py
"""

import json
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).parents[1]
EXAMPLE_1 = ["--D=40", "--tau=1", "--n=1/2", "--h=4", "--w=2", "--A=600"]


def expect(what: str, found: object, wanted: object) -> None:
    """Stop unless the installed copy gave what it should."""
    if found != wanted:
        sys.exit(f"{what}: expected {wanted}, found {found}")
    print(f"{what}: ok", flush=True)


def try_wheel(folder: Path) -> None:
    """Install into `folder`, and work there as a student would."""
    scripts = Path(sysconfig.get_path("scripts", "venv", {"base": str(folder / "venv")}))

    def run(program: str, *words: str | Path) -> str:
        return subprocess.check_output([scripts / program, *words], cwd=folder, text=True)

    subprocess.check_output([sys.executable, "-m", "build", "--outdir", folder / "dist", ROOT])
    venv.create(folder / "venv", with_pip=True)
    run("pip", "install", "--quiet", *(folder / "dist").glob("*.whl"))

    run("powerinv", "lab", "--copy-only")
    copied = sorted(path.name for path in (folder / "powerinv-course").iterdir())
    expect("chapters", copied, sorted(path.name for path in ROOT.glob("notebooks/*.ipynb")))
    run("jupyter", "execute", "--timeout=120", folder / "powerinv-course" / copied[3])

    expect(
        "solve", json.loads(run("powerinv", "solve", *EXAMPLE_1, "--json"))["exact_cost"], "770/3"
    )
    claims = json.loads(run("powerinv", "audit", "--json"))["claims"]
    refuted = [claim["id"] for claim in claims if claim["verdict"] == "refuted"]
    expect("audit", refuted, ["eq-21", "corollary-1a", "step-11"])


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        try_wheel(Path(name))
