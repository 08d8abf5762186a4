"""What becomes of one step of working."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import sympy as sp

from powerinv_sym.algebra.proving.domain import Point
from powerinv_sym.algebra.proving.proof import Doubt
from powerinv_sym.checking.setting import Used

NO_PROOF = "No proof was found, and no counterexample. Try a smaller step."
ROUNDED = "It is right to the digits shown."
WITHIN_ROUNDING = "It differs by no more than rounding could explain. Keep the exact numbers."


@dataclass(frozen=True)
class Finding:
    """What became of a step. A wrong one has a `point`, and a way to name its `mistake`."""

    doubt: Doubt
    reason: str = ""
    used: Used = field(default_factory=Used)
    point: Point | None = None
    mistake: Callable[[], str] = str

    def __bool__(self) -> bool:
        return self.doubt == Doubt.PROVED


def worst(findings: Sequence[Finding]) -> Finding:
    """The first that is most in doubt. If all are proved, it has the notes and uses of all."""
    found = max(findings, key=lambda each: each.doubt, default=Finding(Doubt.PROVED))
    if not found:
        return found
    notes = dict.fromkeys(each.reason for each in findings if each.reason)
    used = Used()
    for each in findings:
        used |= each.used
    return Finding(Doubt.PROVED, " ".join(notes), used)


def at(point: Point) -> str:
    """The opening of a sentence about a counterexample."""
    where = ", ".join(f"{symbol} = {_in_brief(value)}" for symbol, value in point.items())
    return f"At {where}, it" if point else "It"


def _in_brief(value: sp.Expr) -> str:
    is_long = value.has(sp.CRootOf) or len(str(value)) > 40
    return f"about {sp.N(value, 8)}" if is_long else str(value)
