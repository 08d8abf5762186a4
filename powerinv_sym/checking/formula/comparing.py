"""Holding one reading of a formula against the derived equation of the same number."""

import re
from dataclasses import replace
from functools import cache

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.proving.verdict import Verdict
from powerinv_sym.algebra.reading.formulas import Reading
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.checking.formula.one_formula import against_condition, against_formula
from powerinv_sym.errors import InputError
from powerinv_sym.symbolic.derivation import derive, left_sides
from powerinv_sym.symbolic.domains import ANYWHERE, domain_of
from powerinv_sym.symbolic.vocabulary import NAMES, RESULTS, written_out
from powerinv_sym.symbols import A

_LEVEL = r"I(_[1i])?(\(t\))?"  # The paper writes the level in all these ways.
# The left side of (5) or (7): one area under the level. It names the result, and is not worked out.
_AREA = r"-?(?:[∑∫](?:(?!d[a-z][-+]).)*I(?:(?!d[a-z][-+]).)*d[a-z][)\]]?|Sum\(.*I_i.*\)\))"
_SUMS = {5: r"i=1|i,1,m|∫⟦0", 7: r"i=m\+1|i,m\+1,k|∫⟦\(?(m|t_0)"}


@cache
def names_for(number: int) -> Vocabulary:
    """What a formula for equation `number` may use, and what its left side may be called."""
    own = next(iter(left_sides(number)), sp.S.Zero)
    quantity = own.expr if isinstance(own, sp.Derivative) else own
    functions = sorted(NAMES.functions, key=lambda call: call != quantity)  # Which C is "C".
    results = [NAMES.result, _AREA]
    if number <= 4:
        results.append(rf"\(?\\difft{_LEVEL}\)?|I'\(t\)" if number == 1 else _LEVEL)
    elif isinstance(own, sp.Symbol | AppliedUndef) and number != 26:
        letter, _, index = own.name.partition("_")
        results.append(rf"{letter}|{letter}_?{index}(\(.*\))?" if index else letter)
        results += {11: [r"C\(k\)"], 18: [r"m\(k\)"], 28: ["k_m"], 29: ["k_m"]}.get(number, [])
    # The name of a result is not a formula for it.
    known = NAMES.without(own) if own in RESULTS else NAMES
    return replace(known, functions=tuple(functions), result="|".join(results))


def without_own_name(number: int, reading: Reading) -> Reading:
    """`reading`, less any side that is just the left side of equation `number`."""
    if re.fullmatch(_AREA, reading.label) and not (
        number in _SUMS and re.search(_SUMS[number], reading.label)
    ):
        raise InputError(f"the sum or integral on the left is not that of equation ({number})")
    own = [left for left in left_sides(number) if number > 4 and not left.is_Atom]
    sides = tuple(side for side in reading.sides if side.expr not in own)
    if not sides:
        raise InputError(f"{own[0]} names the result, and is no formula for it")
    return replace(reading, sides=sides)


def compare(number: int, reading: Reading) -> list[Verdict]:
    """A verdict on each side of `reading`, against the derived equation `number`."""
    derived, domain, sides = derive().equation(number), domain_of(number), reading.expressions
    if reading.relation != "=":
        if number != 22:
            raise InputError(f"equation ({number}) is no inequality; only (22) is")
        return [against_condition(reading, reading.relation, derived, domain)]
    if number in (16, 17) and len(sides) > 1:
        if len(sides) == 2 and (0 in sides or not sides[0].is_Derivative):
            return [against_condition(reading, "==", derived, domain)]
        sides = [side for side in sides if side != 0] or sides
    if number == 26:
        return _as_b_or_c(reading)
    return [against_formula(reading, side, written_out(derived.rhs), domain) for side in sides]


def _as_b_or_c(reading: Reading) -> list[Verdict]:
    """Against the formula of (26) that the label names or, with no label, the one that fits."""
    as_b, as_c = (
        [against_formula(reading, side, equation.rhs, ANYWHERE) for side in reading.expressions]
        for equation in derive().equation(26)
    )
    if reading.label.startswith(("b", "c")):
        return as_b if reading.label.startswith("b") else as_c
    if all(as_b) or all(as_c):
        return as_b if all(as_b) else as_c
    return as_c if written_out(reading.expressions[-1]).has(A) else as_b  # Only c depends on A.
