"""The paper's equations (1)-(29) as targets for a typed formula."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.proving.definedness import describe_where_undefined
from powerinv_sym.algebra.proving.verdict import Verdict
from powerinv_sym.algebra.reading.formulas import Reading
from powerinv_sym.algebra.reading.notation import plain
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.checking.formula.one_formula import compare_with_condition, compare_with_formula
from powerinv_sym.checking.formula.target import CaseVerdict, Target, TargetCase
from powerinv_sym.errors import InputError
from powerinv_sym.symbolic.derivation import derive, left_sides
from powerinv_sym.symbolic.domains import ANYWHERE, domain_of
from powerinv_sym.symbolic.vocabulary import NAMES, RESULTS, expand_and_work_out, requirements_of
from powerinv_sym.symbols import A

_LEVEL = r"I(_[1i])?(\(t\))?"  # The paper writes the level in all these ways.
# The left side of (5) or (7): one area under the level. It names the result, and is not worked out.
_AREA = r"-?(?:[∑∫](?:(?!d[a-z][-+]).)*I(?:(?!d[a-z][-+]).)*d[a-z][)\]]?|Sum\(.*I_i.*\)\))"
_LIMITS_OF_AREA = {5: r"i=1|i,1,m|∫⟦0", 7: r"i=m\+1|i,m\+1,k|∫⟦\(?(m|t_0)"}


_OTHER_LEFT_SIDES = {11: r"C\(k\)", 18: r"m\(k\)", 28: "k_m", 29: "k_m"}


@dataclass(frozen=True)
class PaperTarget(Target):
    """One of the paper's equations, as sympy derives it."""

    name: int

    @property
    def vocabulary(self) -> Vocabulary:
        return vocabulary_of(self.name)

    def split_by_case(self, formula: Any) -> list[tuple[Any, list[TargetCase]]]:
        if isinstance(formula, str) and self.name in range(24, 28):
            formula = re.sub(r"\bkm\b", "k_m", formula)  # There it is the name, and no product.
        parts = _split_b_and_c(formula) if self.name == 26 else [formula]
        case = TargetCase(derive().equation(self.name), domain_of(self.name))
        return [(part, [case]) for part in parts]

    def sides_to_compare(self, reading: Reading) -> Reading:
        return without_left_side(self.name, reading)

    def judge(self, reading: Reading, case: TargetCase) -> Verdict:
        return max(compare_with_equation(self.name, reading), key=lambda verdict: verdict.status)

    def where_undefined(self, comparisons: Sequence[CaseVerdict]) -> str:
        needs = requirements_of(*(each.reading for each in comparisons))
        return describe_where_undefined(needs, domain_of(self.name))


@cache
def vocabulary_of(number: int) -> Vocabulary:
    """The names that a formula for equation `number` may use, and may have on its left."""
    own = next(iter(left_sides(number)), sp.S.Zero)
    quantity = own.expr if isinstance(own, sp.Derivative) else own
    functions = sorted(NAMES.functions, key=lambda call: call != quantity)  # Which C is "C".
    results = [NAMES.result, _AREA]
    if number <= 4:
        results.append(rf"\(?\\difft{_LEVEL}\)?|I'\(t\)" if number == 1 else _LEVEL)
    elif isinstance(own, sp.Symbol | AppliedUndef) and number != 26:
        letter, _, index = own.name.partition("_")
        results.append(rf"{letter}|{letter}_?{index}(\(.*\))?" if index else letter)
        if number in _OTHER_LEFT_SIDES:
            results.append(_OTHER_LEFT_SIDES[number])
    # The name of a result is not a formula for it.
    known = NAMES.without(own) if own in RESULTS else NAMES
    return replace(known, functions=tuple(functions), result="|".join(results))


def without_left_side(number: int, reading: Reading) -> Reading:
    """Drop from `reading` any side that is just the left side of equation `number`."""
    has_its_limits = number in _LIMITS_OF_AREA and re.search(_LIMITS_OF_AREA[number], reading.label)
    if re.fullmatch(_AREA, reading.label) and not has_its_limits:
        raise InputError(f"the sum or integral on the left is not that of equation ({number})")
    own = [left for left in left_sides(number) if number > 4 and not left.is_Atom]
    sides = tuple(side for side in reading.sides if side.expr not in own)
    if not sides:
        raise InputError(f"{own[0]} names the result, and is no formula for it")
    return replace(reading, sides=sides)


def compare_with_equation(number: int, reading: Reading) -> list[Verdict]:
    """Prove or refute that each side of `reading` agrees with the derived equation `number`."""
    derived, domain, sides = derive().equation(number), domain_of(number), reading.expressions
    if reading.relation != "=":
        if number != 22:
            raise InputError(f"equation ({number}) is no inequality; only (22) is")
        return [compare_with_condition(reading, reading.relation, derived, domain)]
    if number in (16, 17) and len(sides) > 1:
        if len(sides) == 2 and (0 in sides or not sides[0].is_Derivative):
            return [compare_with_condition(reading, "==", derived, domain)]
        sides = [side for side in sides if side != 0] or sides
    if number == 26:
        return _compare_with_b_or_c(reading)
    return [
        compare_with_formula(reading, side, expand_and_work_out(derived.rhs), domain)
        for side in sides
    ]


def _compare_with_b_or_c(reading: Reading) -> list[Verdict]:
    """Compare with the formula of (26) that the label names or, with no label, that fits."""
    as_b, as_c = (
        [
            compare_with_formula(reading, side, equation.rhs, ANYWHERE)
            for side in reading.expressions
        ]
        for equation in derive().equation(26)
    )
    if reading.label.startswith(("b", "c")):
        return as_b if reading.label.startswith("b") else as_c
    if all(as_b) or all(as_c):
        return as_b if all(as_b) else as_c
    return (
        as_c if expand_and_work_out(reading.expressions[-1]).has(A) else as_b
    )  # Only c depends on A.


def _split_b_and_c(formula: Any) -> list[Any]:
    """Split an answer for (26) into its one or two formulas. A pair gets the labels b and c."""
    if isinstance(formula, str):
        text = re.sub(r"^\( ?(b ?=.*)\)$", r"\1", plain(formula))  # As sympy prints the pair.
        return re.split(r"(?:[,;]? and|[,; ]) ?(?=[bc] ?=)", text, maxsplit=1)
    if not isinstance(formula, tuple | list | sp.Tuple) or len(formula) != 2:
        return [formula]
    labelled = []
    for name, part in zip(sp.symbols("b c"), formula, strict=True):
        if isinstance(part, str):
            part = f"{name} = {part}"
        elif isinstance(part, sp.Expr):
            part = sp.Eq(name, part, evaluate=False)
        labelled.append(part)
    return labelled
