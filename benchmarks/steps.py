"""`check_steps`, on the workings that the tests hold."""

import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

_ROOT = Path(__file__).parents[1]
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


def _in_new_process(*arguments: str) -> list[float]:
    """Run this file with these arguments. In one process, a second try would come from a cache."""
    command = [sys.executable, "-P", __file__, *arguments]
    output = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(_ROOT)})
    return list(json.loads(output))


def measure() -> list[tuple[str, float, float]]:
    """Each step counts with the better of two runs."""
    from benchmarks.timing import best_times, command_runner

    runs = [_in_new_process("workings", "verdicts", "pages") for _ in range(2)]
    (imports,) = best_times(command_runner([sys.executable, "-c", "import sympy, numpy"]))
    median = statistics.median(_in_new_process("workings"))
    long, short = _in_new_process()
    return [
        ("the slowest step / importing sympy and numpy", max(map(min, *runs)) / imports, 4),
        ("the median step / importing sympy and numpy", median / imports, 0.25),
        ("100 lines / 10 lines", long / short, 15),
    ]


if __name__ == "__main__":
    files = sys.argv[1:]
    print(json.dumps(step_times(files) if files else long_and_short()))
