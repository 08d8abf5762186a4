"""What the targets of the models beyond the paper share: how a formula is compared with a case."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from powerinv_sym.algebra.binding import OPERATORS
from powerinv_sym.algebra.calculus.working_out import Calculus
from powerinv_sym.algebra.effort import run_with_call_limit
from powerinv_sym.algebra.facts import value_requirements
from powerinv_sym.algebra.goals import Equivalence
from powerinv_sym.algebra.judging import judge
from powerinv_sym.algebra.proving.definedness import describe_where_undefined
from powerinv_sym.algebra.proving.verdict import Status, Verdict
from powerinv_sym.algebra.reading.formulas import Reading
from powerinv_sym.checking.formula.one_formula import compare_with_formula
from powerinv_sym.checking.formula.target import CaseVerdict, Target, TargetCase
from powerinv_sym.errors import InputError
from powerinv_sym.symbolic.level import LEVEL
from powerinv_sym.symbols import q, t

_EFFORT = 3_000_000
LEVEL_NOW = sp.Symbol("I", real=True)  # In equation (1), the level is just another variable.


class ModelTarget(Target):
    """A result of a model beyond the paper. It may have several cases, and unevaluated integrals.

    A subclass gives its `name`, `vocabulary`, `split_by_case` and `expand_names`.
    """

    @abstractmethod
    def expand_names(self, expr: sp.Expr) -> sp.Expr:
        """Replace the abbreviations and named results in `expr` by the model's own formulas."""

    def compare(self, formula: Any, cases: Sequence[TargetCase]) -> CaseVerdict:
        if isinstance(formula, sp.Basic):
            formula = kummer_as_integrals(formula)
        return super().compare(formula, cases)

    def sides_to_compare(self, reading: Reading) -> Reading:
        if reading.relation != "=":
            subject = (
                f"the {self.name}" if isinstance(self.name, str) else f"equation ({self.name})"
            )
            raise InputError(f"{subject} is no inequality")
        return reading

    def judge(self, reading: Reading, case: TargetCase) -> Verdict:
        reading = solve_for_slope(reading)
        verdicts = (self._judge_side(reading, side, case) for side in reading.expressions)
        return max(verdicts, key=lambda verdict: verdict.status)

    def judge_same_solutions(
        self, reading: Reading, case: TargetCase, ours: sp.Expr, factors: Sequence[sp.Expr]
    ) -> Verdict:
        """Prove or refute that the typed equation holds exactly where `ours` is zero.

        Its multiples by the `factors` are tried first, since an identity is easier to prove.
        """
        first, *others = reading.sides
        gap = first.expr - sum(side.expr for side in others)
        as_difference = replace(reading, sides=(replace(first, expr=gap),))
        for factor in factors:
            for sign in (1, -1):
                multiple = case._replace(derived=sign * factor * ours)
                if verdict := ModelTarget.judge(self, as_difference, multiple):
                    return verdict
        typed = self.expand_names(gap)
        goal, as_read = (
            Equivalence.of(sp.Eq(each, 0, evaluate=False), sp.Eq(ours, 0, evaluate=False))
            for each in (try_calculus(typed), typed)
        )
        return judge(goal, case.domain, as_read)

    def where_undefined(self, comparisons: Sequence[CaseVerdict]) -> str:
        remarks = []
        for reading, case, _ in comparisons:
            needs = (need.rewritten(self.expand_names) for need in reading.needs)
            shared = set(value_requirements(case.derived))
            own = (
                need
                for need in needs
                if not need.as_expression().has(*OPERATORS) and need not in shared
            )
            remarks.append(describe_where_undefined(own, case.domain))
        return max(remarks)

    def _judge_side(self, reading: Reading, side: sp.Expr, case: TargetCase) -> Verdict:
        """Compare one side with the case: first with integrals unevaluated, and then evaluated."""

        def judge_after(rewrite: Callable[[sp.Expr], sp.Expr], derived: sp.Expr) -> Verdict:
            def rewritten(expr: sp.Expr) -> sp.Expr:
                return rewrite(self.expand_names(expr))

            return compare_with_formula(
                reading, side, derived, case.domain, self.expand_names, rewritten
            )

        if not side.has(sp.Derivative, sp.Limit) and case.derived.has(sp.Integral, sp.Sum):
            verdict = judge_after(_pull_out_constants, _pull_out_constants(case.derived))
            if verdict.status != Status.UNDECIDED:
                return verdict
        return judge_after(try_calculus, case.derived)


def solve_for_slope(reading: Reading) -> Reading:
    """Solve an equation such as dI/dt + theta I = -r for dI/dt. Other readings are unchanged."""
    slope, unknown = sp.Derivative(LEVEL(t), t), sp.Dummy(real=True)
    sides = [side.xreplace({slope: unknown}) for side in reading.expressions]
    if not sp.Tuple(*sides).has(unknown):
        return reading
    gap = sides[0] - sides[-1]
    factor = gap.diff(unknown)
    if len(sides) != 2 or factor == 0 or factor.has(unknown):
        raise InputError("give one equation that is linear in dI/dt, or just the formula for it")
    solved = replace(reading.sides[0], expr=-gap.xreplace({unknown: sp.S.Zero}) / factor)
    return replace(reading, sides=(solved,))


def _pull_out_constants(expr: sp.Expr) -> sp.Expr:
    """Move each integral's constant factors before it, such as exp(-t) from exp(u - t) du."""

    def split_one_integral(body: sp.Expr, *limits: sp.Tuple) -> sp.Expr:
        variables = [limit[0] for limit in limits]
        outside: list[sp.Expr] = []
        inside: list[sp.Expr] = []
        for factor in sp.Mul.make_args(body):
            if isinstance(factor, sp.exp):
                constant, rest = sp.expand_mul(factor.exp).as_independent(*variables, as_Add=True)
                outside.append(sp.exp(constant))
                factor = sp.exp(rest)
            (inside if factor.has(*variables) else outside).append(factor)
        return sp.Mul(*outside) * sp.Integral(sp.Mul(*inside), *limits)

    return expr.replace(sp.Integral, split_one_integral)


def kummer_as_integrals(expr: sp.Basic) -> sp.Basic:
    """Write each of Kummer's functions 1F1(a; a + 1; z), such as M, as an integral."""

    def as_integral(above: sp.Tuple, below: sp.Tuple, argument: sp.Expr) -> sp.Expr:
        if len(above) == len(below) == 1 and sp.cancel(below[0] - above[0]) == 1:
            return sp.Integral(sp.exp(argument * q ** (1 / above[0])), (q, 0, 1))
        return sp.hyper(above, below, argument)

    return expr.replace(sp.hyper, as_integral)


def try_calculus(expr: sp.Expr) -> sp.Expr:
    """Evaluate the integrals, sums and derivatives in `expr`, or return it as it is on failure."""
    if expr.has(*OPERATORS):
        with suppress(InputError):
            return run_with_call_limit(_EFFORT, lambda: Calculus().work_out(expr), otherwise=expr)
    return expr
