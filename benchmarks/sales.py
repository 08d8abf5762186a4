"""How fast `fit_sales` reads a simulated log, and how its time and memory grow with the rows."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from powerinv_sym import fit_sales

_ITEMS = ["Bread", "Pastry", "Sandwich", "Coffee", "Tea", "Cake"]
_ROWS_A_DAY = 1000
_REPEATS = 5
# A process of its own, so that nothing cached by an earlier run hides an allocation.
_PEAK = """
import sys, tracemalloc
from powerinv_sym import derive, fit_sales
derive().mean_time
tracemalloc.start()
fit_sales(sys.argv[1], "Bread", "08:00", "18:00")
print(tracemalloc.get_traced_memory()[1])
"""


def simulate(path: Path, rows: int) -> Path:
    """Write a simulated log with ISO timestamps, the form that pandas reads fastest."""
    random = np.random.default_rng(0)
    days = random.integers(rows // _ROWS_A_DAY, size=rows)
    seconds = days * 86_400 + 8 * 3600 + (36_000 * random.random(rows) ** 2).astype(int)
    log = {
        "timestamp": np.datetime64("2020-01-01T00:00:00") + np.sort(seconds),
        "item": random.choice(_ITEMS, rows),
        "quantity": random.integers(1, 4, rows),
    }
    pd.DataFrame(log).to_csv(path, index=False)
    return path


def _run_fit_sales(path: Path) -> None:
    fit_sales(path, "Bread", "08:00", "18:00")


def _run_pandas(path: Path) -> None:
    pd.to_datetime(pd.read_csv(path)["timestamp"], format="%Y-%m-%d %H:%M:%S")


def _cpu_seconds(read: Callable[[Path], None], path: Path) -> float:
    start = time.process_time()
    read(path)
    return time.process_time() - start


def _peak_bytes(path: Path) -> int:
    return int(subprocess.check_output([sys.executable, "-c", _PEAK, str(path)]))


def measure() -> list[tuple[str, float, float]]:
    """Return for each target what was compared, the measured ratio and the most allowed."""
    with TemporaryDirectory() as folder:
        small = simulate(Path(folder, "small.csv"), 10**5)
        large = simulate(Path(folder, "large.csv"), 10**6)
        runs = [(_run_pandas, large), (_run_fit_sales, large), (_run_fit_sales, small)]
        # The best of several, taken in turn, so that a busy spell hits all three alike.
        baseline, slow, quick = np.min(
            [[_cpu_seconds(*r) for r in runs] for _ in range(_REPEATS)], 0
        )
        memory = _peak_bytes(large) / _peak_bytes(small)
    return [
        ("fit_sales against read_csv and to_datetime, 1e6 rows", float(slow / baseline), 3.0),
        ("fit_sales time, 1e6 rows against 1e5", float(slow / quick), 12.0),
        ("fit_sales peak memory, 1e6 rows against 1e5", memory, 12.0),
    ]
