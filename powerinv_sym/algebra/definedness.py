"""Where a formula has no value: a zero denominator, or a root or logarithm of a negative number."""

from collections.abc import Iterable

import sympy as sp

from powerinv_sym.algebra.domain import Domain
from powerinv_sym.algebra.proof import decide


def undefined_where(needs: Iterable[sp.Rel], domain: Domain) -> str:
    """A clause that says where in `domain` one of the `needs` fails, or "" if none can.

    >>> a = sp.Symbol("a", positive=True)
    >>> undefined_where([sp.Ne(a**2 - 4, 0)], Domain())
    'it is undefined where a**2 = 4, as at a = 2'
    """
    clauses: dict[bool, list[str]] = {True: [], False: []}
    for need in dict.fromkeys(needs):
        factors = sp.Mul.make_args(need.lhs - need.rhs) if need.rel_op == "!=" else [need.lhs]
        for part in factors:
            part = part.base if need.rel_op == "!=" and part.is_Pow else part
            if not (decision := decide(part, need.rel_op, 0, domain)):
                found = decision.counterexample
                fails = {"!=": "=", ">=": "<", ">": "<="}[need.rel_op]
                plus, minus = _signed_terms(part)
                turned = f"{minus} {fails.replace('<', '>')} {plus}"
                place = turned if plus.is_number else f"{plus} {fails} {minus}"
                at = f", as at {found.where()}" if found and found.point else ""
                clauses[bool(found)].append(place + at * (f", as at {place}" != at))
    if places := list(dict.fromkeys(clauses[True]))[:3]:
        return "it is undefined where " + ", and where ".join(places)
    return f"it is undefined if ever {clauses[False][0]}" if clauses[False] else ""


def _signed_terms(expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """(p, q) such that `expr` is p - q, so that k - m = 0 reads k = m."""
    minus = -sp.Add(*(term for term in sp.Add.make_args(expr) if term.could_extract_minus_sign()))
    return expr + minus, minus
