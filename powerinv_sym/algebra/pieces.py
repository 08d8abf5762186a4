"""Piecewise formulas. max and min become absolute values, and cases become a `Switch`."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import sympy as sp

from powerinv_sym.errors import InputError

# The signs of a - b for which each relation between a and b holds.
SIGNS = {"==": {0}, "!=": {-1, 1}, ">": {1}, ">=": {0, 1}, "<": {-1}, "<=": {-1, 0}}


class Switch(sp.Function):
    """Switch(gap, below, at, above) is the one of three formulas that the sign of `gap` picks.

    Unlike sympy's `Piecewise`, all its arguments are formulas, so it can be treated as any other.
    """

    @classmethod
    def eval(cls, gap: sp.Expr, *branches: sp.Expr) -> sp.Expr | None:
        """Pick the branch if the sign of the gap is known.

        sympy calls this as a switch is built.
        """
        is_picked = (gap.is_negative, gap.is_zero, gap.is_positive)
        possible = {b for b, picked in zip(branches, is_picked, strict=True) if picked is not False}
        return possible.pop() if len(possible) == 1 else None

    def branch(self, sign: int) -> sp.Expr:
        """Return the formula that applies where the gap has this sign."""
        return self.args[2 + sign]

    def _eval_derivative(self, by: sp.Symbol) -> sp.Expr:
        """Differentiate each branch. The result divides by 0 where there may be a corner."""
        gap, *branches = self.args
        slopes = Switch(gap, *(branch.diff(by) for branch in branches))
        return slopes / Switch(gap, 1, 0, 1) if gap.has(by) else slopes

    @staticmethod
    def _imp_(gap: Any, below: Any, at: Any, above: Any) -> Any:
        """Evaluate the switch in floats, for `lambdify`."""
        if gap == 0:
            return at
        return above if gap.real > 0 else below

    def _eval_is_real(self) -> bool | None:
        return all(part.is_real for part in self.args) or None

    def _sympystr(self, printer: Any) -> str:
        gap, below, at, above = map(printer._print, self.args)
        return f"({below} if {gap} < 0, {at} if it is 0, and otherwise {above})"


def max_or_min(kind: str, parts: Sequence[sp.Expr]) -> sp.Expr:
    """Build sympy's Max if `kind` is "max", or else its Min."""
    try:
        return (sp.Max if kind == "max" else sp.Min)(*parts)
    except ValueError:
        raise InputError(f"{kind} compares real numbers only") from None


def case_condition(left: sp.Expr, relation: str, right: sp.Expr) -> sp.Basic:
    """Build the relation that is the condition of one case in a piecewise formula."""
    try:
        return sp.Rel(left, right, relation)
    except TypeError:
        raise InputError("the condition of a case compares real numbers only") from None


def rewrite_cases_as_switches(expr: sp.Expr) -> sp.Expr:
    """Rewrite max and min by absolute values, and `Piecewise` by `Switch`.

    Where none of its cases applies, the result divides by 0.

    >>> y = sp.Symbol("y", real=True)
    >>> cases = [sp.Max(y, 0), sp.Piecewise((1, y > 0))]
    >>> ramp, step = map(rewrite_cases_as_switches, cases)
    >>> ramp.subs(y, 3), step.subs(y, -3)
    (3, zoo)
    """
    if not expr.has(sp.Max, sp.Min, sp.Piecewise):
        return expr
    if isinstance(expr, sp.Piecewise):
        value = covered = sp.S.Zero
        for formula, condition in reversed(expr.args):
            value = _if_then_else(condition, rewrite_cases_as_switches(formula), value)
            covered = _if_then_else(condition, sp.S.One, covered)
        return value + (1 / covered - 1)  # As a factor, it could cancel against the value.
    parts = [rewrite_cases_as_switches(part) for part in expr.args]
    if isinstance(expr, sp.Max | sp.Min):
        sign = 1 if isinstance(expr, sp.Max) else -1
        return reduce(lambda a, b: (a + b + sign * sp.Abs(a - b, evaluate=False)) / 2, parts)
    return expr.func(*parts)


def _if_then_else(condition: sp.Basic, then: sp.Expr, otherwise: sp.Expr) -> sp.Expr:
    """Build "then if condition else otherwise" from a `Switch` for each comparison."""
    if isinstance(condition, sp.And):
        for each in condition.args:
            then = _if_then_else(each, then, otherwise)
        return then
    if isinstance(condition, sp.Or):
        for each in condition.args:
            otherwise = _if_then_else(each, then, otherwise)
        return otherwise
    if not condition.is_Relational:
        return then if condition else otherwise
    gap = rewrite_cases_as_switches(condition.lhs - condition.rhs)
    signs = SIGNS[condition.rel_op]
    return Switch(gap, *(then if sign in signs else otherwise for sign in (-1, 0, 1)))


def corner_gaps(expr: sp.Expr) -> list[sp.Expr]:
    """List the expressions whose signs pick a branch of an absolute value or a switch in `expr`.

    The simplest comes first, and none has a bound variable.
    """
    gaps = {part.args[0] for part in expr.atoms(sp.Abs, Switch)}
    return sorted((g for g in gaps if g.free_symbols <= expr.free_symbols), key=sp.default_sort_key)


def branch_for_sign(expr: sp.Expr, gap: sp.Expr, sign: int) -> sp.Expr:
    """Simplify the absolute values and switches on `gap`, given that it has this sign."""
    signs = {gap: sign, -gap: -sign}

    def chosen(part: sp.Expr) -> sp.Expr:
        own = signs[part.args[0]]
        return part.branch(own) if isinstance(part, Switch) else (own or 1) * part.args[0]

    return expr.replace(lambda e: isinstance(e, sp.Abs | Switch) and e.args[0] in signs, chosen)
