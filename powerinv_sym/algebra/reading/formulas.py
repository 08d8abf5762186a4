"""A reader's formula, given as text or as sympy, in the known symbols: each way to read it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import chain, islice, product
from numbers import Rational, Real
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.logic.boolalg import BooleanTrue

from powerinv_sym.algebra import size_limits
from powerinv_sym.algebra.binding import OPERATORS, outermost_operation, substitute
from powerinv_sym.algebra.brackets import split_outside_brackets
from powerinv_sym.algebra.facts import ValueRequirement, value_requirements
from powerinv_sym.algebra.reading.notation import EQUATION_NUMBER, SUBSCRIPT_END, plain
from powerinv_sym.algebra.reading.parser import Parsed, Record, Slash, parse
from powerinv_sym.algebra.reading.rounding import MACHINE_DIGITS
from powerinv_sym.algebra.reading.vocabulary import PLUS_OR_MINUS, Vocabulary
from powerinv_sym.algebra.real_roots import RealRoot
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.printing.formulas import latex, plain_formula

# A left side that can only be a name: a word, or its derivative.
_WORD = r"[A-Za-z]+\d?'?(?:_\w+)?(?:\^?['*])?(?:_\w+)?(?:\([\w,]*\))?"
_NAME = re.compile(rf"|{_WORD}|\(?(?:\\diff\w+?)+{_WORD}\)?")
_ALLOWED = (
    *(sp.Symbol, sp.Number, sp.NumberSymbol, sp.UnevaluatedExpr, AppliedUndef),
    *(sp.Add, sp.Mul, sp.Pow, sp.Abs, sp.exp, sp.log, sp.atan, RealRoot, sp.Tuple, *OPERATORS),
    *(sp.Max, sp.Min, sp.Piecewise, ExprCondPair, sp.Rel, sp.And, sp.Or, BooleanTrue),
)
_TEX = {"=": "=", ">": ">", "<": "<", ">=": r"\ge", "<=": r"\le"}
_NARROW_SLASH = "a/bc is read as (a/b)c; write a/(bc) to divide by both."
_WIDE_SLASH = "a/bc is read as a/(bc) where that makes it right."
_RUN = r"(-?(?:\d+(?:\.\d+)?|[A-Za-z]|\{\w+\})(?:[A-Za-z]|\{\w+\})+)(?![\w(])"
# What else a text may have been meant for: a pattern, its replacement, and a note that says so.
_GUESSES = [
    (EQUATION_NUMBER.format(gap=" "), "", "the last bracket is read as the equation's number."),
    (r"(?<=[A-Za-z)\]}])(?<!log|qrt)([23])(?![\d.])", r"^\1 ", "a 2 or 3 is read as a power."),
    (r"\^\((\w+)\)\\sqrt", r" \\root(\1)", "the raised part is read as the root's degree."),
    (r"(?<![\w.^])(\d+) ?(\\frac\{\d+\}\{\d+\}| \d+/\d+)", r"(\1 + \2)", "a mixed number is read."),
    (r"(?<=\d)\{,\}(?=\d{3}(?!\d))", "", "{,} is read as a mark for thousands."),
    (r"(?<=\d)\{,\}(?=\d)", ".", "{,} is read as a decimal point."),
    (r"(?<=\d) x (?=\d)", " * ", "x is read as the sign for times."),
    (r"(?<=\d)e(?=[-+]\d)", " e ", "e is read as Euler's number."),
    (
        rf"(?<![a-z])(e\^|log )(?!log|exp|abs){_RUN}",
        r"\1(\2)",
        "brackets are added after e^ or ln.",
    ),
]
Formula = str | sp.Basic | float


@dataclass(frozen=True)
class Reading:
    """How a formula was read: one side, or several joined by the same `relation`.

    `label` is a left side that was set aside. The formula has a real value only where its `needs`
    hold. `noise` bounds what the rounding of its decimals can have done to its sides.
    """

    sides: tuple[Parsed, ...]
    relation: str = "="
    label: str = ""
    needs: tuple[ValueRequirement, ...] = field(default=(), compare=False)
    noise: sp.Expr = sp.S.Zero
    note: str = ""

    @property
    def expressions(self) -> list[sp.Expr]:
        """The sides, as sympy."""
        return [side.expr for side in self.sides]

    def __str__(self) -> str:
        return f" {self.relation} ".join(map(plain_formula, self.expressions))

    def _latex(self, printer: Any = None) -> str:
        return f" {_TEX[self.relation]} ".join(side.tex for side in self.sides)


def read(formula: Any, known: Vocabulary) -> Reading:
    """Return the plainest reading of `formula`. Raises `InputError` if it has none.

    >>> str(read("y0 = √(2ab) − ½", Vocabulary(sp.symbols("a b", positive=True))))
    'sqrt(2*a*b) - 1/2'
    """
    reading = next(readings(formula, known, lenient=False))
    if isinstance(reading, InputError):
        raise reading
    return reading


def readings(formula: Any, known: Vocabulary, lenient: bool) -> Iterator[Reading | InputError]:
    """Yield each way to read a formula, the plainest first, or the reason why that way fails."""
    for draft in drafts(formula, known, digits=2 if lenient else MACHINE_DIGITS, lenient=lenient):
        if isinstance(draft, InputError):
            yield draft
        else:
            yield from _readings_of_decimals(*draft)


def drafts(
    formula: Any, known: Vocabulary, digits: int, lenient: bool = False, is_tex: bool = False
) -> Iterator[tuple[Reading, Record] | InputError]:
    """Yield each reading, the plainest first, with a name for each decimal of so many `digits`."""
    if not isinstance(formula, str):
        record = Record(digits)
        yield _sides_from_sympy(formula, known, record), record
        return
    size_limits.require_short(formula)
    typed = re.sub(known.aside, "", plain(formula))
    for text, note in _candidate_texts(typed, lenient, is_tex or "\\" in formula).items():
        record = Record(digits)
        try:
            plainest = _sides_from_text(text, known, record)
        except InputError as error:
            yield error
            continue
        yield replace(plainest, note=note or _warning(text, record)), record
        for reaches in _wider_slashes(record.slashes, lenient, len(text)):
            with suppress(InputError):
                wider = Record(digits, iter(reaches))
                yield replace(_sides_from_text(text, known, wider), note=note or _WIDE_SLASH), wider


def _warning(text: str, record: Record) -> str:
    if "+-" in text:
        return "+- is read as a minus, since one formula is wanted."
    return _NARROW_SLASH if record.slashes else ""


def _wider_slashes(slashes: list[Slash], lenient: bool, length: int) -> list[tuple[int, ...]]:
    """Other ways to read a/bc. Each says how many further factors each slash divides by."""
    as_in_word = tuple(slash.unspaced for slash in slashes)  # Everything up to the next space.
    choices = [sorted({0, s.unspaced, s.beside if lenient else 0}) for s in slashes]
    most = 4 * size_limits.MOST_CHARACTERS // (length + 1)
    ways = dict.fromkeys(islice(chain([as_in_word], product(*choices)), most))
    return [reaches for reaches in ways if any(reaches)]


def _candidate_texts(text: str, lenient: bool, is_tex: bool) -> dict[str, str]:
    """Return the text, then what it may have been meant for, each with a note that says so."""
    guesses = list(_GUESSES)
    if is_tex:
        guesses.append((r"\^(\d)(?=\d)", r"^{\1} ", "as in LaTeX, a power takes only one digit."))
    if lenient:
        guesses.append((r"(?<=\d)\{?,\}?(?=\d)", ".", "a comma is read as a decimal point."))
    texts = {text: ""}
    for pattern, replacement, note in guesses:
        for earlier in list(texts):
            texts.setdefault(re.sub(pattern, replacement, earlier), note)
    return texts


def _readings_of_decimals(reading: Reading, record: Record) -> Iterator[Reading | InputError]:
    """Read each decimal as the simple number that it rounds, and as it was written."""
    simplest = {name: decimal.simplest() for name, decimal in record.rounded.items()}
    written = {
        name: simplest[name] if decimal.digits >= MACHINE_DIGITS else decimal.value
        for name, decimal in record.rounded.items()
    }
    choices = [written] if written == simplest else [written, simplest]
    for values in choices:
        try:
            yield _with_decimal_values(replace(reading, needs=tuple(record.needs)), record, values)
        except InputError as error:
            yield error


def _with_decimal_values(
    reading: Reading, record: Record, values: Mapping[sp.Symbol, sp.Expr]
) -> Reading:
    """Put in values for the decimals, with a bound on what their rounding can have done."""

    def put(expr: sp.Expr) -> sp.Expr:
        return substitute(expr, values)

    sides = tuple(replace(side, expr=put(side.expr)) for side in reading.sides)
    for side in sides:
        require_finite(side.expr)
        if side.expr.has(PLUS_OR_MINUS):
            raise InputError("± gives two formulas, and one is wanted")
    noise, notes = sp.S.Zero, []
    for name, decimal in record.rounded.items():
        if values[name] != decimal.value:
            notes.append(f"{decimal.written} is read as {values[name]}.")
        elif decimal.digits > 2 and len(record.rounded) <= 12:  # 0.25 means just that.
            if any(_is_calculated_with(name, side.expr, record) for side in reading.sides):
                continue
            slopes = (put(side.expr.diff(name)) for side in reading.sides)
            noise += decimal.error * sum(sp.Abs(slope, evaluate=False) for slope in slopes if slope)
    needs = tuple(need.rewritten(put) for need in reading.needs)
    note = " ".join(notes) or reading.note
    return replace(reading, sides=sides, needs=needs, noise=noise, note=note)


def _is_calculated_with(decimal: sp.Symbol, expr: sp.Expr, record: Record) -> bool:
    """Whether a decimal is an operand, as 1.05 is in 1.05^k, and so is no rounded result."""
    exponents = (power.exp for power in expr.atoms(sp.Pow) if power.base == decimal)
    is_raised = any(not exponent.is_Rational or abs(exponent) > 1 for exponent in exponents)
    products = (each.args for each in expr.atoms(sp.Mul) if decimal in each.args)
    factors = (factor for each in products for factor in each if factor not in (decimal, -1))
    return is_raised or any(factor.free_symbols <= record.rounded.keys() for factor in factors)


def require_finite(expr: sp.Expr) -> None:
    """Refuse infinity, except as the limit of an operator."""
    if expr in (sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise InputError("the formula has no finite value")
    found = outermost_operation(expr)
    for part in [found.body] if found else expr.args:
        require_finite(part)


def _sides_from_text(text: str, known: Vocabulary, record: Record) -> Reading:
    """Return the sides of an equation or an inequality, less any label on the left."""
    parts, relations = split_outside_brackets(r"[<>]=?|(?<!!)=", text)
    if set(relations) - {"="}:
        if len(parts) > 2:
            raise InputError("an inequality must have exactly two sides")
        return Reading(tuple(parse(part, known, record) for part in parts), relations[0])
    labels = []
    while known.has_labels and len(parts) > 1 and _is_label(parts[0], known):
        labels.append(_squeezed(parts.pop(0)))
    sides = tuple(parse(part, known, record) for part in parts)
    return Reading(sides, label=labels[0] if labels else "")


def _squeezed(text: str) -> str:
    return re.sub(f"[ {{}}{SUBSCRIPT_END}]", "", text)


def _is_label(text: str, known: Vocabulary) -> bool:
    """Whether a left side names the result, or is a name of the reader's own."""
    if re.fullmatch(known.result, _squeezed(text)):
        return True
    try:
        parse(text, known, Record(MACHINE_DIGITS))
    except InputError:
        return bool(_NAME.fullmatch(_squeezed(text)))
    return False


def _sides_from_sympy(formula: Any, known: Vocabulary, record: Record) -> Reading:
    """Return the sides of a number or a sympy object, less any label on the left."""
    sides: Sequence[Any] = [formula]
    relation = "="
    if isinstance(formula, sp.Rel) and formula.rel_op != "!=":
        sides, relation = formula.args, formula.rel_op.replace("==", "=")
    named = sp.Symbol | AppliedUndef | sp.Derivative | sp.Sum
    if relation == "=" and len(sides) == 2 and isinstance(sides[0], named):
        name = plain(str(sides[0]))
        if _is_label(name, known):
            return Reading((in_known_symbols(sides[1], known, record),), label=_squeezed(name))
        return Reading((parse(name, known, record), in_known_symbols(sides[1], known, record)))
    return Reading(tuple(in_known_symbols(side, known, record) for side in sides), relation)


def in_known_symbols(given: Any, known: Vocabulary, record: Record) -> Parsed:
    """Convert a number or a sympy expression to the known symbols, matching them by name."""
    if isinstance(given, Rational) and not isinstance(given, bool):
        given = sp.Rational(int(given.numerator), int(given.denominator))
    elif isinstance(given, Real | Decimal) and not isinstance(given, bool | sp.Basic):
        given = sp.Float(str(given), "") if Decimal(str(given)).is_finite() else sp.nan
    if not isinstance(given, sp.Expr) or given.is_Matrix or isinstance(given, sp.Lambda):
        raise InputError(f"a formula must be text or a sympy expression, not {quoted(given)}")
    size_limits.require_modest(given)
    require_algebraic(given)
    ours = {f: sp.sign(f) * record.number(_float_as_text(abs(f))) for f in given.atoms(sp.Float)}
    for symbol in sorted(given.atoms(sp.Symbol), key=str):
        name = name_of(symbol)
        if name in known.names:
            ours[symbol] = known.names[name]
        elif symbol in given.free_symbols:
            raise known.unknown(symbol.name)
    expr = given.xreplace(ours)
    expr = expr.replace(lambda e: isinstance(e, AppliedUndef), lambda e: known.call(e.name, e.args))
    needs = tuple(
        need for need in value_requirements(expr) if need.free_symbols <= expr.free_symbols
    )
    record.needs += needs
    shown = expr.xreplace({name: sp.Symbol(d.written) for name, d in record.rounded.items()})
    plain_expr = expr.replace(sp.UnevaluatedExpr, lambda inside: inside)
    return Parsed(plain_expr, latex(shown), needs=needs, parts=tuple(expr.atoms(sp.Number)))


def name_of(symbol: sp.Symbol) -> str:
    r"""Return a symbol's name as the vocabulary spells it: k0 is k_0, and \tau is tau."""
    return re.sub(r"(?<=[A-Za-z])(?=\d$)", "_", _squeezed(plain(symbol.name)))


def _float_as_text(number: sp.Float) -> str:
    """Return a float with the digits that Python would print, or those of its own precision."""
    return repr(float(number)) if number._prec == 53 else str(number)


def require_algebraic(expr: sp.Expr) -> None:
    """Refuse what sympy might take any time over, or could not evaluate exactly."""
    for part in sp.preorder_traversal(expr):
        if not isinstance(part, _ALLOWED):
            raise InputError(f"a formula cannot contain {type(part).__name__}")
        if part.is_Float and not part.is_zero and not 1e-300 < abs(part) < 1e300:
            raise InputError("a number in the formula has too many digits")
