"""`powerinv mark`, on simulated classes."""

import json
import random
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.timing import best_times, command_runner

_POWERINV = [sys.executable, "-m", "powerinv_sym"]


def _marking(folder: Path, count: int) -> Callable[[], object]:
    """Set up a call that marks `count` notebooks, in which one answer in five is wrong."""
    command_runner(
        [*_POWERINV, "problems", str(folder), "--graded", f"--count={count}", "--seed=1"]
    )()
    key, generator = folder / "answer_key.json", random.Random(0)
    for entry in json.loads(key.read_bytes())["sets"]:
        path = folder / "students" / f"{entry['id']}.ipynb"
        text = path.read_text(encoding="utf-8")
        for name, answer in (pair for p in entry["problems"] for pair in p["answers"].items()):
            wrong = f"{answer} + k" if isinstance(answer, str) else answer + 1
            text = text.replace(
                f" {name}=...", f" {name}={wrong if generator.random() < 0.2 else answer!r}", 1
            )
        path.write_text(text, encoding="utf-8")
    mark = command_runner(
        [*_POWERINV, "mark", str(folder / "students"), f"--key={key}", f"--out={folder / 'out'}"]
    )
    return lambda: (mark(), shutil.rmtree(folder / "out"))


def measure() -> list[tuple[str, float, float]]:
    """Return each comparison, its ratio of wall times (best of 2) and the most allowed."""
    with TemporaryDirectory() as folder:
        calls = [_marking(Path(folder, str(count)), count) for count in (30, 300)]
        imports = command_runner([sys.executable, "-c", "import sympy, numpy"])
        small, large, baseline = best_times(*calls, imports, rounds=2)
    return [
        ("300 submissions / 30", large / small, 12),
        ("30 / importing sympy and numpy", small / baseline, 15),
    ]
