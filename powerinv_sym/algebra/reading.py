"""A reader's formula, given as text or as sympy, in the known symbols and without its left side."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Rational, Real
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra import size_limits
from powerinv_sym.algebra.notation import plain
from powerinv_sym.algebra.parser import Parsed, parse, unknown_name
from powerinv_sym.algebra.vocabulary import Vocabulary
from powerinv_sym.errors import InputError, quoted

# What may stand on the left: a name with perhaps its arguments, a derivative, a sum or an integral.
_NAME = (
    r"(?:[A-Za-z]|\\?[A-Z][A-Za-z]+|gamma|cost|ubar|lambda|km)(?:_?[0-9]|_[a-z])?"
    r"(?:\^?\{?['*]\}?)?(?:\{?\([\w,]*\)\}?)?"
)
_LABEL = re.compile(
    rf"(?:Min|min)?(?:{_NAME}|\\frac\{{[∂d][^{{}}]*(?:\{{2\}})?[^{{}}]*\}}\{{[∂d].*\}}"
    r"|[∂d][^/]*/[∂d][a-z](?:\^\(?2\)?)?|(?:\\sum|\\int|[Σ∑∫]).*d[a-z])"
)
_ALLOWED = (
    *(sp.Symbol, sp.Number, sp.NumberSymbol, sp.UnevaluatedExpr, AppliedUndef),
    *(sp.Add, sp.Mul, sp.Pow, sp.Abs, sp.exp, sp.log),
)
_TEX = {"=": "=", ">": ">", "<": "<", ">=": r"\ge", "<=": r"\le"}


@dataclass(frozen=True)
class Reading:
    """How a formula was read: one side, or several joined by the same `relation`."""

    sides: tuple[Parsed, ...]
    relation: str = "="
    label: str = ""
    given: Collection[str] = ()

    @property
    def expressions(self) -> list[sp.Expr]:
        """The sides, as sympy."""
        return [side.expr for side in self.sides]

    @property
    def note(self) -> str:
        """A warning, if the text could have meant something else."""
        if any(side.ambiguous for side in self.sides):
            return "a/bc is read as (a/b)c; write a/(bc) to divide by both."
        if self.label in self.given:
            return f"the left side, {self.label}, is not compared."
        return ""

    def __str__(self) -> str:
        return f" {self.relation} ".join(map(str, self.expressions))

    def _latex(self, printer: Any = None) -> str:
        return f" {_TEX[self.relation]} ".join(side.tex for side in self.sides)


def read(formula: Any, known: Vocabulary, whole: bool = False) -> Reading:
    """`formula`, which may use the `known` names. Raises `InputError` if it cannot be read.

    A left side that only names the result is set aside. In a `whole` equation, it stays if it is
    itself a formula.

    >>> str(read("y0 = √(2ab) − ½", Vocabulary(sp.symbols("a b", positive=True))))
    'sqrt(2)*sqrt(a)*sqrt(b) - 1/2'
    """
    reading = (_from_text if isinstance(formula, str) else _from_sympy)(formula, known, whole)
    if any(expr.has(sp.nan, sp.zoo, sp.oo, -sp.oo) for expr in reading.expressions):
        raise InputError("the formula has no finite value")
    return replace(reading, given=[symbol.name for symbol in known.given])


def _from_text(text: str, known: Vocabulary, whole: bool) -> Reading:
    size_limits.require_short(text)
    # An equals sign inside braces is a limit of a sum.
    pieces = re.split(r"([<>]=?|=(?![^{}]*\}))", re.sub(known.aside, "", plain(text)))
    parts, relations = [piece.strip() for piece in pieces[::2]], set(pieces[1::2])
    if relations - {"="}:
        if len(parts) > 2:
            raise InputError("an inequality must have exactly two sides")
        return Reading(tuple(parse(part, known) for part in parts), pieces[1])
    labels = []
    while len(parts) > 1 and (not parts[0] or _LABEL.fullmatch(parts[0].replace(" ", ""))):
        if whole and _is_formula(parts[0], known):
            break
        labels.append(parts.pop(0))
    return Reading(tuple(parse(part, known) for part in parts), label="".join(labels[:1]))


def _is_formula(text: str, known: Vocabulary) -> bool:
    with suppress(InputError):
        return bool(parse(text, known))
    return False


def _from_sympy(formula: Any, known: Vocabulary, whole: bool) -> Reading:
    if isinstance(formula, sp.Equality):
        names_it = isinstance(formula.lhs, AppliedUndef | sp.Derivative | sp.Sum)
        if names_it or (formula.lhs.is_Symbol and not whole):
            return Reading((_in_known_symbols(formula.rhs, known),), label=str(formula.lhs))
        return Reading(tuple(_in_known_symbols(side, known) for side in formula.args))
    if isinstance(formula, sp.Rel) and formula.rel_op in _TEX:
        return Reading(
            tuple(_in_known_symbols(side, known) for side in formula.args), formula.rel_op
        )
    return Reading((_in_known_symbols(formula, known),))


def _in_known_symbols(given: Any, known: Vocabulary) -> Parsed:
    if isinstance(given, Rational) and not isinstance(given, bool):
        given = sp.Rational(int(given.numerator), int(given.denominator))
    elif isinstance(given, Real | Decimal) and not isinstance(given, bool | sp.Basic):
        given = sp.Rational(str(given)) if Decimal(str(given)).is_finite() else sp.nan
    if not isinstance(given, sp.Expr) or given.is_Matrix or isinstance(given, sp.Lambda):
        raise InputError(f"a formula must be text or a sympy expression, not {quoted(given)}")
    size_limits.require_modest(given)
    _require_algebraic(given)
    ours = {number: sp.Rational(str(number)) for number in given.atoms(sp.Float)}
    for symbol in sorted(given.free_symbols, key=str):
        name = re.sub(r"(?<=[A-Za-z])0$", "_0", plain(symbol.name))
        if name not in known.names:
            raise unknown_name(symbol.name, known)
        ours[symbol] = known.names[name]
    for call in given.atoms(AppliedUndef):
        if call.func not in known.functions:
            raise unknown_name(call.name, known)
    expr = given.xreplace(ours)
    size_limits.require_modest(expr)
    return Parsed(expr.doit(), sp.latex(expr))


def _require_algebraic(expr: sp.Expr) -> None:
    """Refuse what sympy might take any time over, or could not evaluate exactly."""
    for part in sp.preorder_traversal(expr):
        if isinstance(part, sp.Sum | sp.Integral | sp.Derivative | sp.Limit):
            raise InputError(f"work out the {type(part).__name__} first, with .doit()")
        if not isinstance(part, _ALLOWED):
            raise InputError(f"a formula cannot contain {type(part).__name__}")
        if part.is_Float and part != 0 and not 1e-300 < abs(part) < 1e300:
            raise InputError("a number in the formula has too many digits")
