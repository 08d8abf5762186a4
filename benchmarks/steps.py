"""`check_steps`, on the workings that the tests hold."""

import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

_ROOT = Path(__file__).parents[1]
_LAST_RELEASE = "d81f559"
_WARM_UP = [
    ["dC/dm = 0", "m = kw/(h + w) - (1 - n)/(2(n + 1))"],
    ["integrate(exp(y), (y, 0, 1))", "e - 1"],
    ["b + c", "c + b"],
]


def _seconds(lines: list[str], **options: Any) -> float:
    from powerinv_sym import InputError, check_steps

    start = time.process_time()
    try:
        repr(check_steps(lines, **options))
    except InputError:  # A remark and one formula are no step yet.
        return 0
    return time.process_time() - start


def _rows(lines: str | list[str]) -> list[str]:
    if isinstance(lines, list):
        return lines
    return [row for row in lines.splitlines() if not row.startswith((r"\begin{align", r"\end{"))]


def step_times(names: list[str]) -> list[float]:
    """The seconds that each line adds to a working of these files that has not been seen before."""
    for lines in _WARM_UP:
        _seconds(lines)
    times = []
    for name in names:
        for text in (_ROOT / "tests" / "checking" / f"{name}.jsonl").read_bytes().splitlines():
            case = json.loads(text)
            rows = _rows(case["lines"])
            options = {key: case[key] for key in ("assume", "paper") if key in case}
            for end in range(2, len(rows) + 1):
                above = _seconds(rows[: end - 1], **options)  # Those lines are in the caches now.
                times.append(_seconds(rows[:end], **options) - above)
    return times


def long_and_short() -> list[float]:
    """The seconds for 100 different lines, and for 10 others."""
    _seconds(_WARM_UP[0])
    lines = [f"(y + {count})^2 - {count}(2y + {count})" for count in range(1, 111)]
    return [_seconds(lines[10:]), _seconds(lines[:10])]


def _in_new_process(package: Path, *arguments: str) -> list[float]:
    """A second try in one process would find its answer in a cache."""
    command = [sys.executable, "-P", __file__, *arguments]
    output = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(package)})
    return list(json.loads(output))


def _median_of_last_release() -> float:
    with TemporaryDirectory() as folder:
        command = ["git", "archive", _LAST_RELEASE, "powerinv_sym"]
        archive = subprocess.check_output(command, cwd=_ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        return statistics.median(_in_new_process(Path(folder), "workings"))


def measure() -> list[tuple[str, float, float]]:
    """Each step counts with the better of two runs."""
    from benchmarks.timing import best_times, command_runner

    runs = [_in_new_process(_ROOT, "workings", "verdicts", "pages") for _ in range(2)]
    (imports,) = best_times(command_runner([sys.executable, "-c", "import sympy, numpy"]))
    median = statistics.median(_in_new_process(_ROOT, "workings"))
    long, short = _in_new_process(_ROOT)
    return [
        ("the slowest step / importing sympy and numpy", max(map(min, *runs)) / imports, 4),
        ("the median step / that of release 0.2", median / _median_of_last_release(), 2),
        ("100 lines / 10 lines", long / short, 15),
    ]


if __name__ == "__main__":
    files = sys.argv[1:]
    print(json.dumps(step_times(files) if files else long_and_short()))
