"""Reading one of a model's formulas, from text or from sympy. Text is parsed, never evaluated."""

import re
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym import symbols
from powerinv_sym.algebra import size_limits
from powerinv_sym.algebra.binding import OPERATORS
from powerinv_sym.algebra.calculus.working_out import Calculus
from powerinv_sym.algebra.effort import run_with_call_limit, try_sympy
from powerinv_sym.algebra.reading.formulas import drafts, name_of, require_algebraic, require_finite
from powerinv_sym.algebra.reading.notation import plain
from powerinv_sym.algebra.reading.rounding import MACHINE_DIGITS, Rounded
from powerinv_sym.algebra.reading.vocabulary import LETTERS, PLUS_OR_MINUS, Vocabulary
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.models.by_formula.one_customer.pieces import PIECEWISE_TYPES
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
    """Read a number, text or expression as a formula in the `variable`: "t", "v", "p" or ""."""
    if isinstance(given, sp.Expr) and not given.is_Matrix and not isinstance(given, sp.Lambda):
        expr = _read_sympy(given)
    elif (number := exact_number(given)) is not None:
        expr = sp.Rational(number)
    elif isinstance(given, str):
        expr = _read_text(given, variable)
    else:
        raise InputError(f"it must be a number, text or a sympy expression, not {quoted(given)}")
    require_finite(expr)
    if expr.has(*OPERATORS):
        expr = run_with_call_limit(_EFFORT, lambda: Calculus().work_out(expr), otherwise=expr)
    if expr.has(*OPERATORS, AppliedUndef, PLUS_OR_MINUS):
        raise InputError("it must come to arithmetic, powers, exp, log, abs, max, min and cases")
    expr = expr.replace(sp.Piecewise, _exhaustive_piecewise)
    _require_allowed_names({symbol.name for symbol in expr.free_symbols}, variable)
    return expr


def _exhaustive_piecewise(*cases: Any) -> sp.Expr:
    """Build a `Piecewise` that ends in the condition True. Refuse cases that leave a gap."""
    *earlier, (last, _) = cases
    anywhere = sp.Or(*(condition for _, condition in cases))
    if anywhere != sp.true:
        time = sp.Dummy(real=True)
        condition = anywhere.xreplace({symbols.t: time, symbols.v: time})
        covered = try_sympy(condition.as_set)
        is_complete = try_sympy(lambda: sp.Interval.open(0, sp.oo).is_subset(covered))
        if not is_complete and try_sympy(lambda: sp.simplify(condition)) != sp.true:
            raise InputError("its cases must cover every time. Give the last the condition True")
    return sp.Piecewise(*earlier, (last, True))


def _symbol_named(name: str, variable: str) -> sp.Symbol:
    """Return the course's symbol of this name if there is one, or else a new positive symbol.

    A user can import the course's symbols for `subs`. Its beta is a share of waiting customers, and
    may be 0. In a formula in t, such as Weibull's rate, beta is a letter like any other.
    """
    if name in _COURSE and (name, variable) != ("beta", "t"):
        return _COURSE[name]
    return sp.Symbol(name, positive=True)


@lru_cache(maxsize=256)
def _read_text(text: str, variable: str) -> sp.Expr:
    """Parse text as a formula, in its plainest reading. Any letter may stand for a constant."""
    size_limits.require_short(text)
    if "\\" not in text:  # LaTeX would take c_10 for c_1 times 0.
        text = re.sub(r"_(\d\d+)", r"_{\1}", text)
    subscripted = [
        f"{letter}_{index or digit}"
        for letter, index, digit in _WITH_SUBSCRIPT.findall(plain(text))
    ]
    names = tuple(_symbol_named(name, variable) for name in dict.fromkeys([*LETTERS, *subscripted]))
    draft = next(drafts(text, Vocabulary(names, result=r"\w+(\([tvp]\))?"), digits=1))
    if isinstance(draft, InputError):
        raise draft
    reading, record = draft
    if len(reading.sides) > 1:
        raise InputError("it must be one formula, not an equation or an inequality")
    decimals = {name: _exact_value(decimal) for name, decimal in record.rounded.items()}
    return substitute_safely(reading.expressions[0], decimals)


def _read_sympy(expr: sp.Expr) -> sp.Expr:
    """Give a user's expression exact numbers, and the course's symbols for parameters and times."""
    size_limits.require_shallow(expr)
    expr = expr.replace(sp.Heaviside, lambda x, *_: sp.Piecewise((0, x < 0), (1, True)))
    _require_algebraic_pieces(expr)
    values = {
        number: sp.sign(number) * _exact_value(Rounded(repr(abs(float(number)))))
        for number in expr.atoms(sp.Float)
    }
    values |= {
        each: _COURSE[name_of(each)] for each in expr.free_symbols if name_of(each) in _FIXED
    }
    return substitute_safely(expr, values)


def _require_algebraic_pieces(expr: sp.Basic) -> None:
    """Refuse any function but those that a typed formula can have."""
    parts = expr.args
    if isinstance(expr, sp.Expr) and not isinstance(expr, PIECEWISE_TYPES):
        parts = expr.atoms(*PIECEWISE_TYPES)
        require_algebraic(expr.xreplace({part: sp.Dummy() for part in parts}))
    for part in parts:
        _require_algebraic_pieces(part)


def _exact_value(decimal: Rounded) -> sp.Expr:
    """Return a decimal as a fraction. A computer's 0.3333333333333333 is taken for 1/3."""
    return decimal.simplest() if decimal.digits >= MACHINE_DIGITS else decimal.value


def substitute_safely(expr: sp.Expr, values: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """Substitute values into a formula, and refuse a power that sympy would take minutes over."""
    if expr in values or not expr.args:
        return values.get(expr, expr)
    parts = [substitute_safely(part, values) for part in expr.args]
    if expr.is_Pow:
        base, exponent = parts
        numbers = exponent.atoms(sp.Rational)
        if any(number.q > _FINEST_EXPONENT for number in numbers):
            raise InputError("an exponent may have at most four decimals")
        rounded = exponent.xreplace({number: sp.ceiling(abs(number)) for number in numbers})
        size_limits.require_modest_power(base, rounded)
    if isinstance(expr, sp.exp) and (parts[0].is_number or parts[0].has(sp.log)):
        size_limits.require_modest_exp(parts[0])
    try:
        return expr.func(*parts)
    except (TypeError, ValueError):  # sympy cannot compare a value that is not real.
        raise InputError("max, min and the conditions of cases need real values") from None


def _require_allowed_names(names: set[str], variable: str) -> None:
    """Refuse the other side's time, and the letters of the decisions."""
    advice = ". Write v for the wait T - t" if variable == "v" else ""
    for name, meaning in _TIMES.items():
        if name in names and name != variable:
            about = _TIMES.get(variable, "the price")
            wanted = f"a formula in {variable}, {about}" if variable else "a constant"
            raise InputError(f"it is {wanted}, so it cannot use {name}, {meaning}{advice}")
    for name in _OF_THE_POLICY:
        if name in names:
            raise InputError(
                f"it cannot use {name}, which belongs to the policy{advice}. For a constant of "
                "your own, choose another letter"
            )
