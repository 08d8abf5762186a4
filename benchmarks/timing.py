"""Measures time and memory in a way that holds up on a busy machine, on any system."""

import os
import subprocess
import time
import tracemalloc
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from math import inf
from tempfile import TemporaryDirectory

MB = 10**6


def processor_time() -> float:
    """Return the processor seconds of this process and its children. Windows gives wall time."""
    if os.name == "nt":
        return time.perf_counter()
    used = os.times()
    return time.process_time() + used.children_user + used.children_system


def best_times(
    *calls: Callable[[], object],
    rounds: int = 5,
    number: int = 1,
    clock: Callable[[], float] = time.perf_counter,
) -> list[float]:
    """Return the least seconds that each call takes, over `rounds` timings of `number` calls.

    The calls take turns, so a change in the machine's load falls on all alike. Each runs once
    beforehand, untimed, to fill caches. Noise only adds time, hence the least and not the mean.
    """
    for call in calls:
        call()
    best = [inf] * len(calls)
    for _ in range(rounds):
        for index, call in enumerate(calls):
            start = clock()
            for _ in range(number):
                call()
            best[index] = min(best[index], (clock() - start) / number)
    return best


def time_ratio(
    work: Callable[[], object], baseline: Callable[[], object], rounds: int = 5, number: int = 1
) -> float:
    """Return the best time of `work` divided by the best time of `baseline`."""
    ours, theirs = best_times(work, baseline, rounds=rounds, number=number)
    return ours / theirs


@cache
def _bytecode_folder() -> TemporaryDirectory[str]:
    return TemporaryDirectory()


def _environment() -> dict[str, str]:
    """Return the environment for a timed process, with bytecode cached as in an installation.

    Without a cache each start compiles sympy anew, and a slow baseline flatters every ratio.
    """
    return os.environ | {
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPYCACHEPREFIX": _bytecode_folder().name,
    }


def command_runner(command: Sequence[str]) -> Callable[[], object]:
    """Return a function that runs `command` in a new process, and raises if it fails."""
    return lambda: subprocess.run(command, check=True, capture_output=True, env=_environment())


def peak_resident_bytes(command: Sequence[str]) -> int:
    """Run `command`, and return its peak resident memory with its children's, sampled each ms."""
    import psutil  # type: ignore[import-untyped]

    peak = 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL, env=_environment()) as child:
        while child.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = (child, *child.children(recursive=True))
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.001)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, command)
    return peak


def peak_allocated_bytes(call: Callable[[], object]) -> int:
    """Return the peak memory that Python and numpy allocate during `call`."""
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
