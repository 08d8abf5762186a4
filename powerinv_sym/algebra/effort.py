"""A bound on how long sympy may work, counted in Python calls.

A timer would need a thread or a signal, which the book's Python lacks, and would give another
verdict on a slower machine.
"""

import inspect
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

Result = TypeVar("Result")

_GRACE = 1_000
_ONE_QUESTION = 600_000


class _Exhausted(BaseException):
    """Not an `Exception`, so that no handler inside sympy takes it for its own."""


class _Meter:
    """A trace function, which Python calls as each function starts."""

    def __init__(self, calls: int) -> None:
        self.left = calls
        self.has_run_out = False

    def count(self, frame: FrameType, event: str, argument: Any) -> None:
        self.left -= 1
        if self.left >= 0 or _would_be_lost(frame):
            return
        if _is_importing(frame):  # Half an import would spoil the module for good.
            self.left = _GRACE
            return
        self.has_run_out = True
        raise _Exhausted


def _would_be_lost(frame: FrameType) -> bool:
    """Python ignores an exception that is raised while it tidies an object away."""
    return bool(frame.f_code.co_flags & inspect.CO_GENERATOR) or frame.f_code.co_name == "__del__"


def _is_importing(frame: FrameType | None) -> bool:
    while frame is not None:
        if frame.f_code.co_name == "_find_and_load":
            return True
        frame = frame.f_back
    return False


def within(calls: int, work: Callable[[], Result], otherwise: Result) -> Result:
    """The result of `work`, or `otherwise` if it takes more calls. These bounds may be nested.

    >>> def endless():
    ...     while True:
    ...         sorted([2, 1], key=lambda number: number)
    >>> within(1000, endless, otherwise="gave up")
    'gave up'
    """
    earlier = sys.gettrace()
    outer = getattr(earlier, "__self__", None)
    if isinstance(outer, _Meter):
        calls = min(calls, outer.left)
    meter = _Meter(calls)
    try:
        sys.settrace(meter.count)
        result = work()
        return otherwise if meter.has_run_out else result
    except (_Exhausted, RecursionError):
        return otherwise
    except Exception:
        if meter.has_run_out:  # A bare `except` in mpmath has turned ours into another error.
            return otherwise
        raise
    finally:
        sys.settrace(earlier)
        if isinstance(outer, _Meter):
            outer.left -= calls - meter.left


def asked_of_sympy(work: Callable[[], Result]) -> Result | None:
    """sympy's answer, or None if it gives up or takes too long, which it may do for minutes."""

    def attempt() -> Result | None:
        try:
            return work()
        except Exception:  # sympy has no one class for giving up.
            return None

    return within(_ONE_QUESTION, attempt, otherwise=None)
