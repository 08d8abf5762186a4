"""Sharing a list of jobs with a second process.

This process works from the front of the list and the other from the back, until they meet. So the
load is even, and neighbouring jobs, which reuse each other's cached results, stay together.

Only a command may use this. Where a process starts afresh, as on Windows and macOS, it imports the
main script again, and a caller's script might not expect that.
"""

import multiprocessing
import os
import signal
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from typing import Any, TypeVar

Result = TypeVar("Result")


def usable_cores() -> int:
    """How many cores this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def map_on_two_cores(
    work: Callable[[str], Result], jobs: Sequence[str], progress: Callable[[int, int, str], object]
) -> dict[str, Result]:
    """The result of `work` for each job. Both `work` and its results must be picklable.

    Whatever the second process fails to do is done here, so an exception is raised here too.
    `progress(started, total, job)` is called before each job of this process.
    """
    results: dict[str, Result] = {}
    with closing(_SecondProcess(work, jobs)) as other:
        for index, job in enumerate(jobs):
            if other.taken[index]:
                results |= other.results()
                break
            progress(sum(other.taken), len(jobs), job)
            other.taken[index] = True
            results[job] = work(job)
    return results | {job: work(job) for job in jobs if job not in results}


class _SecondProcess:
    """It starts at once, unless there is one core or the system refuses. Then it takes no job."""

    def __init__(self, work: Callable[[str], Any], jobs: Sequence[str]) -> None:
        # A flag for each job. There is no lock: at worst, both processes do the same one.
        self.taken: Any = [False] * len(jobs)
        self._process: multiprocessing.Process | None = None
        if usable_cores() > 1:
            with suppress(OSError):
                self._start(work, jobs)

    def _start(self, work: Callable[[str], Any], jobs: Sequence[str]) -> None:
        self.taken = multiprocessing.RawArray("b", len(jobs))
        self._reader, writer = multiprocessing.Pipe(duplex=False)
        arguments = (work, jobs, self.taken, self._reader, writer)
        process = multiprocessing.Process(target=_work_backward, args=arguments)
        with writer:  # Once our copy is closed, reading ends if the other process does.
            process.start()
        self._process = process

    def results(self) -> Any:
        """Wait for its results, by job. There are none if it has failed."""
        try:
            return self._reader.recv()
        except (EOFError, OSError):
            return {}

    def close(self) -> None:
        """End it, whether or not it is done."""
        if self._process:
            self._process.kill()
            self._process.join()
            self._reader.close()


def _work_backward(
    work: Callable[[str], Any], jobs: Sequence[str], taken: Any, reader: Any, writer: Any
) -> None:
    """The second process. It prints nothing: the first reports an error, and answers Ctrl+C."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    reader.close()  # So that sending fails, and does not wait, if the first process has gone.
    results = {}
    with suppress(Exception):
        for index, job in reversed(list(enumerate(jobs))):
            if taken[index]:
                break
            taken[index] = True
            results[job] = work(job)
        writer.send(results)
