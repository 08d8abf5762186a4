"""One of a model's formulas, from text or from sympy. Text is parsed, never evaluated."""

import re
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym import symbols
from powerinv_sym.algebra import size_limits
from powerinv_sym.algebra.binding import OPERATORS
from powerinv_sym.algebra.calculus.working_out import Calculus
from powerinv_sym.algebra.effort import within
from powerinv_sym.algebra.reading.formulas import drafts, name_of, require_algebraic, require_finite
from powerinv_sym.algebra.reading.notation import plain
from powerinv_sym.algebra.reading.rounding import MACHINE_DIGITS, Rounded
from powerinv_sym.algebra.reading.vocabulary import LETTERS, PLUS_OR_MINUS, Vocabulary
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.numeric.exact_numbers import exact_number

_EFFORT = 2_000_000
_FINEST_EXPONENT = 10_000  # sympy can take minutes over a number to a finer power.
_COURSE = {each.name: each for each in vars(symbols).values() if isinstance(each, sp.Symbol)}
_FIXED = ("D", "tau", "n", "h", "w", "A", "t", "v")
_OF_THE_POLICY = ("k", "m", "i", "j", "T", "Q", "S", "s", "I")
_TIMES = {"t": "the time since the delivery", "v": "the wait until the next delivery"}
_LETTER = "|".join(sorted(LETTERS, key=len, reverse=True))
_WITH_SUBSCRIPT = re.compile(rf"(?<![A-Za-z\d.])({_LETTER})(?:_(\w+)|(\d)\b)")


def read_formula(given: Any, variable: str) -> sp.Expr:
    """`given` in sympy. It may depend on the `variable`, which is "t", "v" or neither."""
    if isinstance(given, sp.Expr) and not given.is_Matrix and not isinstance(given, sp.Lambda):
        expr = _from_sympy(given)
    elif (number := exact_number(given)) is not None:
        expr = sp.Rational(number)
    elif isinstance(given, str):
        expr = _from_text(given)
    else:
        raise InputError(f"it must be a number, text or a sympy expression, not {quoted(given)}")
    require_finite(expr)
    if expr.has(*OPERATORS):
        expr = within(_EFFORT, lambda: Calculus().worked_out(expr), otherwise=expr)
    if expr.has(*OPERATORS, AppliedUndef, PLUS_OR_MINUS):
        raise InputError("it must come to arithmetic, powers, exp, log and abs")
    _require_allowed_names({symbol.name for symbol in expr.free_symbols}, variable)
    return expr


def _symbol(name: str) -> sp.Symbol:
    """The course's own symbol, if it has one, so that a reader can import it for `subs`."""
    if name in _COURSE:
        return _COURSE[name]
    return sp.Symbol(name, positive=True)


@lru_cache(maxsize=256)
def _from_text(text: str) -> sp.Expr:
    size_limits.require_short(text)
    subscripted = [
        f"{letter}_{index or digit}"
        for letter, index, digit in _WITH_SUBSCRIPT.findall(plain(text))
    ]
    names = tuple(map(_symbol, dict.fromkeys([*LETTERS, *subscripted])))
    draft = next(drafts(text, Vocabulary(names, result=r"\w+(\([tv]\))?"), digits=1))
    if isinstance(draft, InputError):
        raise draft
    reading, record = draft
    if len(reading.sides) > 1:
        raise InputError("it must be one formula, not an equation or an inequality")
    decimals = {name: _meant_by(decimal) for name, decimal in record.rounded.items()}
    return with_values(reading.expressions[0], decimals)


def _from_sympy(expr: sp.Expr) -> sp.Expr:
    size_limits.require_shallow(expr)
    require_algebraic(expr)
    values = {
        number: sp.sign(number) * _meant_by(Rounded(repr(abs(float(number)))))
        for number in expr.atoms(sp.Float)
    }
    values |= {
        each: _COURSE[name_of(each)] for each in expr.free_symbols if name_of(each) in _FIXED
    }
    return with_values(expr, values)


def _meant_by(decimal: Rounded) -> sp.Expr:
    """What was written, unless it has come out of a computer: 0.3333333333333333 is 1/3."""
    return decimal.simplest() if decimal.digits >= MACHINE_DIGITS else decimal.value


def with_values(expr: sp.Expr, values: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """As `xreplace`, but refused before sympy starts on an enormous power."""
    if expr in values or not expr.args:
        return values.get(expr, expr)
    parts = [with_values(part, values) for part in expr.args]
    if expr.is_Pow:
        base, exponent = parts
        numbers = exponent.atoms(sp.Rational)
        if any(number.q > _FINEST_EXPONENT for number in numbers):
            raise InputError("an exponent may have at most four decimals")
        rounded = exponent.xreplace({number: sp.ceiling(abs(number)) for number in numbers})
        size_limits.require_modest_power(base, rounded)
    if isinstance(expr, sp.exp) and (parts[0].is_number or parts[0].has(sp.log)):
        size_limits.require_modest_exp(parts[0])
    return expr.func(*parts)


def _require_allowed_names(names: set[str], variable: str) -> None:
    for name, meaning in _TIMES.items():
        if name in names and name != variable:
            wanted = f"a formula in {variable}, {_TIMES[variable]}" if variable else "a constant"
            raise InputError(f"it is {wanted}, so it cannot use {name}, {meaning}")
    for name in _OF_THE_POLICY:
        if name in names:
            advice = " Write v for the wait T - t." if variable == "v" else ""
            raise InputError(
                f"it cannot use {name}, which belongs to the policy.{advice} For a constant of "
                "your own, choose another letter"
            )
