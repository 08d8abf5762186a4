import sys
from pathlib import Path

import pytest
from mpmath import iv, mp

from powerinv_sym import check_steps
from powerinv_sym.algebra.effort import run_with_call_limit
from powerinv_sym.algebra.evaluating.intervals import precision


def swallowing(then):
    def work():
        try:
            while True:
                sorted([2, 1], key=lambda number: number)
        except BaseException:
            return then()

    return work


def test_work_that_swallows_the_interruption_has_still_run_out():
    assert (
        run_with_call_limit(100, swallowing(lambda: "half done"), otherwise="gave up") == "gave up"
    )
    assert run_with_call_limit(100, swallowing(lambda: 1 < "a"), otherwise="gave up") == "gave up"


def test_an_error_in_limited_work_is_passed_on():
    with pytest.raises(ZeroDivisionError):
        run_with_call_limit(100, lambda: 1 / 0, otherwise=None)


def endless():
    while True:
        sorted([2, 1], key=lambda number: number)


def test_an_inner_bound_leaves_the_outer_one_counting():
    def outer():
        assert run_with_call_limit(100, endless, otherwise="inner gave up") == "inner gave up"
        endless()

    assert run_with_call_limit(10_000, outer, otherwise="outer gave up") == "outer gave up"


def test_work_that_the_outer_bound_cut_short_is_not_remembered_as_failed():
    remembered = []
    run_with_call_limit(
        100, lambda: remembered.append(run_with_call_limit(10_000, endless, None)), otherwise=None
    )
    assert remembered == []


def test_a_debugger_or_a_coverage_tool_still_sees_the_checker():
    files = set()

    def tracer(frame, event, argument):
        files.add(Path(frame.f_code.co_filename).parent.name)

    earlier = sys.gettrace()
    sys.settrace(tracer)
    try:
        stopped = run_with_call_limit(1000, endless, otherwise="gave up")
        working = check_steps(["integrate(7 y^6, (y, 0, z))", "z^7"])
        assert sys.gettrace() is tracer
    finally:
        sys.settrace(earlier)
    assert stopped == "gave up"
    assert working
    assert {"calculus", "proving", "evaluating"} <= files


def test_work_that_is_stopped_at_any_call_leaves_the_precision_as_it_was():
    before = mp.prec, iv.prec

    def work():
        with mp.workdps(40), precision(40):
            pass

    for calls in range(60):
        run_with_call_limit(calls, work, otherwise=None)
        assert (mp.prec, iv.prec) == before
