"""`check`: is a reader's formula the right side of equation N?"""

from dataclasses import dataclass

import sympy as sp

from powerinv_sym.algebra.proving.verdict import Status, Verdict
from powerinv_sym.algebra.reading.formulas import Formula, Reading
from powerinv_sym.algebra.size_limits import require_short
from powerinv_sym.checking.formula.cycle_target import CycleTarget
from powerinv_sym.checking.formula.numbered_target import NumberedTarget
from powerinv_sym.checking.formula.paper_target import PaperTarget
from powerinv_sym.checking.formula.pricing_target import PricingTarget
from powerinv_sym.checking.formula.target import Target
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.models.by_formula.cycle.derivation import CycleDerivation, equation_name
from powerinv_sym.models.derivation import ModelDerivation
from powerinv_sym.models.interface import Model
from powerinv_sym.models.pricing import derivation as pricing
from powerinv_sym.models.solving import derive
from powerinv_sym.printing.typesetting import typeset
from powerinv_sym.symbolic.derivation import Derivation, equation_number

_VERDICTS = {Status.PROVED: "equal", Status.UNDECIDED: "undecided", Status.REFUTED: "different"}
_MARKS = {"equal": "✓", "undecided": "?", "different": "✗"}


@dataclass(frozen=True, repr=False)
class Check:
    """The answer of `check`. It is true-valued only if the formula was proved equal.

    Attributes
    ----------
    equation : int or str
        The number or the name of the equation that the formula was compared with.
    """

    equation: int | str
    _readings: tuple[Reading, ...]
    _verdict: Verdict
    _undefined: str = ""
    _case: str = ""  # Where the equation has several, the words for the one that was compared.

    @property
    def verdict(self) -> str:
        """One of "equal", "different" and "undecided" (neither proof nor counterexample)."""
        return _VERDICTS[self._verdict.status]

    @property
    def read_as(self) -> str:
        """How the formula was read."""
        return ", ".join(map(str, self._readings))

    @property
    def counterexample(self) -> dict[str, sp.Rational] | None:
        """Exact values, by name, at which the formula differs from the derived one."""
        found = self._verdict.counterexample
        return {symbol.name: value for symbol, value in found.point.items()} if found else None

    @property
    def reason(self) -> str:
        """The verdict as a sentence, with both values if they differ."""
        target = f"the derived equation ({self.equation}){self._case}"
        if self.equation == 22 and self._readings[0].relation == "=":
            target = f"the right side of {target}"
        if self and self._undefined:
            return f"Equal to {target} wherever it has a value, but {self._undefined}."
        if self:
            return f"Equal to {target}: proved for all admissible values."
        if found := self._verdict.counterexample:
            ours = "yours is {} and the derived one is {}".format(*found.written_values())
            if self._verdict.statement.has(sp.Integral):
                ours += ", by numerical integration"
            where = f"at {found.describe_point()}, " if found.point else ""
            return f"Different from {target}: {where}{ours}."
        advice = " A simpler form of it may be provable." if self._verdict.sampled else ""
        return f"Undecided against {target}. {self._verdict.why_undecided}{advice}"

    def __bool__(self) -> bool:
        return bool(self._verdict)

    def _notes(self) -> list[str]:
        """List the first note on how the text was read, if there is one."""
        return [f"Note: {reading.note}" for reading in self._readings if reading.note][:1]

    def __repr__(self) -> str:
        return "\n".join([f"Read as: {self.read_as}", *self._notes(), self.reason])

    def _repr_markdown_(self) -> str:
        formulas = [f"$${typeset(reading)}$$" for reading in self._readings]
        reason = self.reason.replace("*", r"\*")
        mark = _MARKS[self.verdict]
        return "\n\n".join(["Read as", *formulas, *self._notes(), f"**{mark}** {reason}"])


def check(
    number: int | str,
    formula: Formula | tuple[Formula, Formula],
    model: Model | type[Model] | None = None,
) -> Check:
    r"""Compare your formula with the derived right side of an equation.

    Any equivalent form is accepted. Text that can be read in two ways is right if either reading
    is, and that one is shown.

    Parameters
    ----------
    number : int or str
        The paper's number for the equation, from 1 to 29. The equations of `ContinuousCycle` have
        names, such as "cost", "level" or "condition_t1". `CycleDerivation.equation` lists them.
        `Pricing` has "profit", "roi" and "condition_price".
    formula : str or sympy.Expr
        Plain text, Unicode, LaTeX or a sympy expression, with or without a left side. It may use
        the paper's abbreviations, such as r, S, T and k_m. For (16), (17) and (22) a whole equation
        or inequality will do, and for (26) b, c or the pair.
    model : Losses, CustomModel, ContinuousCycle or Pricing, optional
        A model whose equation of that number is meant: (1), or (4) to (13). The formula may use
        the model's symbols, and for `Losses` M too. Where (1) or (4) differs with stock and
        without, give either case, or the pair. Against an integral that has no closed form, a
        wrong formula is refuted and a right one may be undecided.

    Returns
    -------
    Check
        The verdict, with a counterexample if the formula is different.

    Raises
    ------
    InputError
        If there is no such equation, or the formula cannot be read.

    Examples
    --------
    >>> bool(check(11, r"C_3 = \frac{A}{T}"))
    True
    >>> check(11, "A/k").counterexample
    {'tau': 2, 'A': 12, 'k': 3}
    >>> from powerinv_sym import CustomModel
    >>> check(9, "alpha m D/T", model=CustomModel(holding_cost="alpha")).verdict
    'equal'
    """
    if isinstance(formula, str):
        require_short(formula)
    target = _target(number, model)
    comparisons = [target.compare(part, cases) for part, cases in target.split_by_case(formula)]
    readings = tuple(each.reading for each in comparisons)
    _, case, verdict = max(comparisons, key=lambda each: each.verdict.status)  # The worst.
    if not verdict:
        return Check(target.name, readings, verdict, _case=case.description)
    only_case = case.description if len(comparisons) == 1 else ""
    return Check(target.name, readings, verdict, target.where_undefined(comparisons), only_case)


def _target(number: int | str, model: Model | type[Model] | None) -> Target:
    """Find the model's equation of this number or name. With no model, it is the paper's."""
    derivation = derive(model=model)
    if isinstance(derivation, CycleDerivation):
        return CycleTarget(equation_name(number), derivation)
    if isinstance(derivation, pricing.PricingDerivation):
        return PricingTarget(pricing.equation_name(number), derivation)
    if isinstance(number, str) and number[:1].isalpha():
        raise InputError(
            f"the equation number must be 1 to 29, not {quoted(number)}. Equations have names "
            "only with a model such as model=ContinuousCycle(), or --continuous"
        )
    number = equation_number(number)
    if isinstance(derivation, ModelDerivation):
        return NumberedTarget(number, derivation)
    if isinstance(derivation, Derivation):
        return PaperTarget(number)
    raise InputError(f"check cannot compare with this model's equations; {derivation!r} has them")
