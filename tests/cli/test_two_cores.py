"""A second process shares the jobs, and whatever befalls it, every job is done."""

import multiprocessing
import os
import time
from functools import partial

import pytest

from powerinv_sym.cli import two_cores

JOBS = [*"abcdef"]
# The workers below reach the second process by a fork. A test of the audit covers a fresh start.
pytestmark = pytest.mark.skipif(multiprocessing.get_start_method() != "fork", reason="no fork")


def ignore(*progress):
    pass


def process_of(folder, job):
    """The first job and the last wait for each other, so each process takes one at least."""
    (folder / job).touch()
    deadline = time.monotonic() + 60
    other = {"a": "f", "f": "a"}.get(job)
    while other and not (folder / other).exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    return os.getpid()


@pytest.fixture(autouse=True)
def two_cores_and_no_process_left(monkeypatch):
    monkeypatch.setattr(two_cores, "usable_cores", lambda: 2)
    before = multiprocessing.active_children()
    yield
    assert multiprocessing.active_children() == before


def test_the_other_process_works_from_the_back(tmp_path):
    found = two_cores.map_on_two_cores(partial(process_of, tmp_path), JOBS, ignore)
    assert sorted(found) == JOBS
    assert found["a"] == os.getpid() != found["f"]


@pytest.mark.parametrize("fail", [lambda: os._exit(1), lambda: 1 / 0], ids=["ends", "raises"])
def test_what_it_fails_to_do_is_done_here(tmp_path, fail, capfd):
    here = os.getpid()

    def work(job):
        return here if process_of(tmp_path, job) == here else fail()

    assert two_cores.map_on_two_cores(work, JOBS, ignore) == dict.fromkeys(JOBS, here)
    assert capfd.readouterr().err == ""


def test_an_error_here_ends_it():
    def work(job):
        return 1 / 0 if job == "a" else time.sleep(600)

    with pytest.raises(ZeroDivisionError):
        two_cores.map_on_two_cores(work, JOBS, ignore)


def test_a_system_that_starts_no_process(monkeypatch):
    def refuse(process):
        raise OSError("no more processes")

    monkeypatch.setattr(multiprocessing.Process, "start", refuse)
    seen = []
    found = two_cores.map_on_two_cores(str.upper, ["a", "b"], lambda *each: seen.append(each))
    assert (found, seen) == ({"a": "A", "b": "B"}, [(0, 2, "a"), (1, 2, "b")])
