"""The one way to stop sympy: a bound on its work, counted in Python calls.

A timer would need a thread or a signal, which the book's Python lacks, and would give another
verdict on a slower machine. Python has two hooks that see each call. Debuggers and coverage tools
use the trace hook, so if that one is taken we leave it alone, and count with the profile hook,
which is slower.
"""

import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import Any, TypeVar

from mpmath import iv, mp

Result = TypeVar("Result")

_CALLS_TO_FINISH_IMPORT = 1_000
_CALLS_FOR_SYMPY = 600_000


class _OutOfCalls(BaseException):
    """Stops work that has used up its calls. It is no `Exception`, which sympy might catch."""


class _CallCounter:
    """Counts down the calls that are `left`, and interrupts the work when there are none."""

    def __init__(self, calls: int) -> None:
        self.left = calls
        self.has_run_out = False

    def count(self, frame: FrameType, event: str, argument: Any) -> None:
        """Count one call, and raise if none is left. Python runs this hook as a function starts."""
        if event != "call":
            return
        self.left -= 1
        if self.left >= 0 or _is_unsafe_to_interrupt(frame):
            return
        if _is_importing(frame):  # Half an import would spoil the module for good.
            self.left = _CALLS_TO_FINISH_IMPORT
            return
        self.has_run_out = True
        raise _OutOfCalls


_running: ContextVar[_CallCounter | None] = ContextVar("meter", default=None)


def _is_unsafe_to_interrupt(frame: FrameType) -> bool:
    """Whether the frame is one in which Python may ignore an exception, or is this module's own."""
    code = frame.f_code
    is_ours = frame.f_globals.get("__name__") in (__name__, "contextlib")
    return bool(code.co_flags & inspect.CO_GENERATOR) or code.co_name == "__del__" or is_ours


def _is_importing(frame: FrameType | None) -> bool:
    while frame is not None:
        if frame.f_code.co_name == "_find_and_load":
            return True
        frame = frame.f_back
    return False


@contextmanager
def _counting_calls(meter: _CallCounter) -> Iterator[None]:
    """Install the counter as Python's hook for a block, and then restore the earlier hook."""
    tracer = sys.gettrace()
    is_free = tracer is None or isinstance(getattr(tracer, "__self__", None), _CallCounter)
    get: Callable[[], Any] = sys.gettrace if is_free else sys.getprofile
    put: Callable[[Any], None] = sys.settrace if is_free else sys.setprofile
    earlier, token = get(), _running.set(meter)
    put(meter.count)
    try:
        yield
    finally:
        if get() in (None, meter.count):  # Otherwise a debugger has started in the meantime.
            put(earlier)
        _running.reset(token)


def run_with_call_limit(calls: int, work: Callable[[], Result], otherwise: Result) -> Result:
    """Return the result of `work`, or `otherwise` if it takes more calls. Limits may be nested.

    >>> import sympy as sp
    >>> y = sp.Symbol("y")
    >>> run_with_call_limit(1000, lambda: sp.expand((y + 1) ** 200), otherwise="gave up")
    'gave up'
    """
    outer = _running.get()
    allowed = calls if outer is None else min(calls, outer.left)
    meter, precisions = _CallCounter(allowed), (mp.prec, iv.prec)
    try:
        with _counting_calls(meter):
            result = work()
    except (_OutOfCalls, RecursionError, MemoryError):
        result = otherwise
    except Exception:
        if not meter.has_run_out:  # A bare `except` in mpmath turns ours into another error.
            raise
    if meter.has_run_out:  # The work may have been stopped while restoring a precision.
        mp.prec, iv.prec = precisions
    if outer is not None:
        outer.left -= allowed - meter.left
        if meter.has_run_out and allowed < calls:
            # This work was not given its due, so no cache may remember that it failed.
            outer.has_run_out = True
            raise _OutOfCalls
    return otherwise if meter.has_run_out else result


def try_sympy(work: Callable[[], Result]) -> Result | None:
    """Run a sympy computation, and return None if it raises or takes too many calls."""

    def attempt() -> Result | None:
        try:
            return work()
        except Exception:  # sympy has no one class for giving up.
            return None

    return run_with_call_limit(_CALLS_FOR_SYMPY, attempt, otherwise=None)
