"""`check`: is a reader's formula the right side of equation N?"""

import re
from dataclasses import dataclass
from typing import Any

import sympy as sp

from powerinv_sym.algebra.judging import Judged, best_reading
from powerinv_sym.algebra.proving.definedness import undefined_where
from powerinv_sym.algebra.proving.verdict import Status, Verdict
from powerinv_sym.algebra.reading.formulas import Formula, Reading
from powerinv_sym.algebra.reading.notation import plain
from powerinv_sym.algebra.size_limits import require_short
from powerinv_sym.checking.formula.comparing import compare, names_for, without_own_name
from powerinv_sym.checking.formula.cycle_check import CycleEquation
from powerinv_sym.checking.formula.model_check import EquationInCases, ModelEquation
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.models.by_formula.cycle.derivation import CycleDerivation, equation_name
from powerinv_sym.models.derivation import ModelDerivation
from powerinv_sym.models.interface import Model
from powerinv_sym.models.solving import derive
from powerinv_sym.printing.typesetting import typeset
from powerinv_sym.symbolic.derivation import Derivation, equation_number
from powerinv_sym.symbolic.domains import domain_of
from powerinv_sym.symbolic.vocabulary import needs_of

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
            ours = "yours is {} and the derived one is {}".format(*found.values())
            if self._verdict.statement.has(sp.Integral):
                ours += ", by numerical integration"
            where = f"at {found.where()}, " if found.point else ""
            return f"Different from {target}: {where}{ours}."
        advice = " A simpler form of it may be provable." if self._verdict.sampled else ""
        return f"Undecided against {target}. {self._verdict.why_undecided}{advice}"

    def __bool__(self) -> bool:
        return bool(self._verdict)

    def _notes(self) -> list[str]:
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
    formula : str or sympy.Expr
        Plain text, Unicode, LaTeX or a sympy expression, with or without a left side. It may use
        the paper's abbreviations, such as r, S, T and k_m. For (16), (17) and (22) a whole equation
        or inequality will do, and for (26) b, c or the pair.
    model : Losses, CustomModel or ContinuousCycle, optional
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
    if isinstance(derivation := derive(model=model), CycleDerivation):
        name = equation_name(number)
        return _in_model(name, CycleEquation(derivation, name), formula)
    if isinstance(number, str) and number[:1].isalpha():
        raise InputError(
            f"the equation number must be 1 to 29, not {quoted(number)}. Equations have names "
            "only with a model such as model=ContinuousCycle(), or --continuous"
        )
    number = equation_number(number)
    if isinstance(derivation, ModelDerivation):
        return _in_model(number, ModelEquation(derivation, number), formula)
    if not isinstance(derivation, Derivation):  # Or it would be held against the paper's equation.
        raise InputError(
            f"check cannot compare with this model's equations; {derivation!r} has them"
        )
    if isinstance(formula, str) and number in range(24, 28):
        formula = re.sub(r"\bkm\b", "k_m", formula)  # There, it is surely the name and no product.

    def judged_by(reading: Reading) -> Judged[Verdict]:
        reading = without_own_name(number, reading)
        verdict = max(compare(number, reading), key=lambda verdict: verdict.status)
        return Judged(verdict.status, reading, verdict)

    parts = _pair(formula) if number == 26 else [formula]
    judged = [best_reading(part, names_for(number), judged_by) for part in parts]
    readings = tuple(part.reading for part in judged)
    verdict = max(judged, key=lambda part: part.status).outcome
    undefined = undefined_where(needs_of(*readings), domain_of(number)) if verdict else ""
    return Check(number, readings, verdict, undefined)


def _in_model(number: int | str, equation: EquationInCases, formula: Any) -> Check:
    """The check against an equation of a model beyond the paper."""
    judged = equation.judged(formula)
    readings = tuple(each.reading for each in judged)
    part, verdict = max(judged, key=lambda each: each.status).outcome
    if not verdict:
        return Check(number, readings, verdict, _case=part.words)
    undefined = (equation.undefined_in(each.reading, each.outcome.part) for each in judged)
    case = part.words if len(judged) == 1 else ""
    return Check(number, readings, verdict, max(undefined), case)


def _pair(formula: Any) -> list[Any]:
    """The one or two formulas that a reader gives for (26)."""
    if isinstance(formula, tuple | list | sp.Tuple) and len(formula) == 2:
        names = sp.symbols("b c")
        return [
            f"{name} = {part}" if isinstance(part, str) else _named(name, part)
            for name, part in zip(names, formula, strict=True)
        ]
    if isinstance(formula, str):
        text = re.sub(r"^\( ?(b ?=.*)\)$", r"\1", plain(formula))  # As sympy prints the pair.
        return re.split(r"(?:[,;]? and|[,; ]) ?(?=[bc] ?=)", text, maxsplit=1)
    return [formula]


def _named(name: sp.Symbol, part: Any) -> Any:
    return sp.Eq(name, part, evaluate=False) if isinstance(part, sp.Expr) else part
