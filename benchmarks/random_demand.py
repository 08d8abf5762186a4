"""Benchmarks of the (s, S) search: against stockpyl's, and as the demand grows."""

import sys
from dataclasses import asdict
from functools import partial

from stockpyl.ss import s_s_discrete_exact  # type: ignore[import-untyped]

from benchmarks.timing import MB, peak_resident_bytes, time_ratio
from powerinv_sym import Parameters, RandomDemand, solve

# stockpyl charges for the level at a period's end, which is the limit of a large n.
_SMALL = Parameters(D=40, tau=1, n=1e15, h=1, w=9, A=600)
_LARGE = _SMALL.replace(D=400, A=6000)


def _our_rule(p: Parameters) -> tuple[int, int]:
    best = solve(p, model=RandomDemand())
    return best.s, best.S


def _stockpyl_rule(p: Parameters) -> tuple[int, int]:
    s, S, _ = s_s_discrete_exact(float(p.h), float(p.w), float(p.A), True, float(p.D))
    return int(s), int(S)


def measure() -> list[tuple[str, float, float]]:
    """Run each benchmark. A row has what was compared, the measured ratio, and its limit."""
    small, large, theirs = (
        partial(_our_rule, _SMALL),
        partial(_our_rule, _LARGE),
        partial(_stockpyl_rule, _SMALL),
    )
    if small() != (rule := theirs()):
        raise AssertionError(f"solve gives {small()}, and stockpyl gives {rule}")
    flags = [f"--{name}={value}" for name, value in asdict(_LARGE).items()]
    memory = peak_resident_bytes(
        [sys.executable, "-m", "powerinv_sym", "solve", "--random", *flags]
    )
    return [
        ("solve against stockpyl, mean 40", time_ratio(small, theirs, rounds=1), 1 / 100),
        ("mean 400 and A = 6000, against mean 40", time_ratio(large, small), 100),
        ("peak memory of powerinv solve for it, in MB", memory / MB, 200),
    ]
