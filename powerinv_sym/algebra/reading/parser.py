"""The grammar of a typed formula. Text is parsed, never evaluated."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import takewhile
from typing import Any, NamedTuple

import sympy as sp
from lark import Lark, Token, Tree, UnexpectedInput, v_args
from lark.exceptions import VisitError
from lark.visitors import Transformer_NonRecursive

from powerinv_sym.algebra import size_limits
from powerinv_sym.algebra.binding import Evaluated
from powerinv_sym.algebra.facts import ValueRequirement
from powerinv_sym.algebra.pieces import case_condition, max_or_min
from powerinv_sym.algebra.reading import calculus_notation
from powerinv_sym.algebra.reading.environments import COMPARISONS
from powerinv_sym.algebra.reading.notation import SUBSCRIPT_END
from powerinv_sym.algebra.reading.operators import build_operator, needs_outside
from powerinv_sym.algebra.reading.rounding import Rounded
from powerinv_sym.algebra.reading.vocabulary import (
    PLUS_OR_MINUS,
    Vocabulary,
    is_remainder,
    remainder,
)
from powerinv_sym.algebra.reading.words import is_no_product
from powerinv_sym.algebra.real_roots import real_power
from powerinv_sym.errors import InputError, quoted

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_GRAMMAR = rf"""
?sum: product (SIGN product)*
?product: signed (times | over | beside)* | signed (times | over | beside)* ("*"? derived)
    | derivative
derived: derivative
derivative: "\\diff" atom product
times: "*" signed
over: "/" signed
beside: power
?signed: power | SIGN signed -> sign
?power: atom | atom "^" signed -> raised | atom "⊕" -> positive_part
?atom: NUMBER -> number | NAME -> name | FUNCTION "(" sum ("," sum)* ")" -> call
     | FUNCTION PRIMES "(" sum ")" -> slope | "atan" atom -> atan | "\\Order" atom -> order
     | EXTREME "(" sum ("," sum)+ ")" -> extreme | EXTREME "[" sum ("," sum)+ "]" -> extreme
     | EXTREME "{{" sum ("," sum)+ "}}" -> extreme
     | CASES "(" sum "," either ("," sum "," either)* ")" -> cases
     | "(" sum ")" -> bracket | "[" sum "]" -> bracket | "{{" sum "}}" -> brace
     | "\\frac" atom atom -> fraction | "\\root" atom atom -> root | "\\sqrt" atom -> sqrt
     | "abs" atom -> absolute | "exp" atom -> exp | "log" atom -> log
     | "\\based" atom atom -> based | "log" "(" sum "," sum ")" -> log_to_base
     | OPERATOR "(" sum ("," argument)* ")" -> operator
     | OPERATOR "[" sum ("," argument)* "]" -> operator | "oo" -> infinity | "e" -> euler
?argument: sum | "(" sum ("," sum)+ ")" -> several | "{{" sum ("," sum)+ "}}" -> several
either: both ("∨" both)*
both: comparison ("∧" comparison)*
?comparison: sum (COMPARISON sum)+ | "⊤" -> otherwise | "(" either ")"
COMPARISON: /[{"".join(COMPARISONS)}]/
CASES: "\\Cases"
EXTREME: "max" | "min"
PRIMES: /'+/
OPERATOR: "\\Int" | "\\Sum" | "\\Lim" | "\\Diff" | "\\At"
SIGN: "+" | "-" | "±" | "∓"
NUMBER: /{_NUMBER}/
NAME: /@\w+;/
FUNCTION: /!\w+;/
%ignore " "
"""
_KEYWORDS = (
    *("abs", "exp", "log", "atan", "max", "min", "oo"),
    *(r"\sqrt", r"\frac", r"\root", r"\diff", r"\based", r"\Cases", r"\Order"),
    *calculus_notation.KEYWORDS,
)
# As in (y)^+. Inside the marks of a limit, 0^+ is a side.
_POSITIVE_PART = re.compile(r"\^ ?(?:[({] ?\+ ?[)}]|\+(?![\d.]))(?![^⟦]*⟧)")
_SIGNS = {"+": sp.S.One, "-": -sp.S.One, "±": PLUS_OR_MINUS, "∓": -PLUS_OR_MINUS}
_HINTS = {",": " (write decimals with a point)", "'": " (write a derivative as f'(y) or df/dy)"}
_TEX_SIGNS = {"±": r"\pm ", "∓": r"\mp "}


@dataclass(frozen=True)
class Parsed:
    """An expression, and LaTeX for it in the order in which it was typed.

    A whole side also has its `needs`, and the terms and factors that were its `parts`.
    """

    expr: sp.Expr
    tex: str
    inner_tex: str = ""  # Without its outer brackets, if it has them.
    operand: "Parsed | None" = None  # The x of ln x, where it has no brackets.
    needs: tuple[ValueRequirement, ...] = ()
    parts: tuple[sp.Expr, ...] = ()

    @property
    def bare(self) -> str:
        """The LaTeX for a place that needs no brackets, such as a numerator."""
        return self.inner_tex or self.tex


class Slash(NamedTuple):
    """A slash with factors written beside its denominator: how many, and how many unspaced."""

    beside: int
    unspaced: int


@dataclass
class Record:
    """What came up while a formula was built, and is no longer to be seen in the result.

    A decimal of `digits` digits or more stands in it as a key of `rounded`. The formula has a
    real value only where its `needs` hold. Each of the `slashes` takes the next of the `reaches`
    as the number of further factors that it divides by.
    """

    digits: int
    reaches: Iterator[int] = field(default_factory=lambda: iter(()))
    slashes: list[Slash] = field(default_factory=list)
    rounded: dict[sp.Symbol, Rounded] = field(default_factory=dict)
    needs: list[ValueRequirement] = field(default_factory=list)
    remainders: int = 0  # How many times O(...) has come up.

    def number(self, written: str) -> sp.Expr:
        """Return the exact value of a decimal, or a name for it if it may have been rounded."""
        decimal = Rounded(written)
        if decimal.digits < self.digits:
            return decimal.value
        name = sp.Symbol(f"decimal {written}", positive=True)
        self.rounded[name] = decimal
        return name

    def power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        """Raise `base` to `exponent`, and record what that needs to have a value."""
        size_limits.require_modest_power(base, exponent)
        self.needs.append(ValueRequirement.of_power(base, exponent))
        power = real_power(base, exponent)
        size_limits.require_modest(power)
        return power

    def log(self, argument: sp.Expr) -> sp.Expr:
        """Return the natural logarithm."""
        size_limits.require_shallow(argument)
        self.needs.append(ValueRequirement(argument, None))
        return sp.log(argument)


class _Factor(NamedTuple):
    joined: str  # By "*", "/", " " or nothing.
    parsed: Parsed


def _product(factors: Sequence[Parsed]) -> Parsed:
    if len(factors) == 1:
        return factors[0]
    tex = factors[0].tex
    for factor in factors[1:]:
        tex += (r" \cdot " if re.match(r"[-\d.]|\\frac", factor.tex) else " ") + factor.tex
    return Parsed(sp.Mul(*(f.expr for f in factors)), tex)


@v_args(inline=True)
class _FormulaBuilder(Transformer_NonRecursive[Token, Parsed]):
    """Builds a formula from its tree, leaves first. Each rule of the grammar has a method."""

    def __init__(self, marked: str, known: Vocabulary, record: Record) -> None:
        super().__init__(visit_tokens=True)
        self.marked, self.known, self.record = marked, known, record
        self.parts: list[sp.Expr] = []
        self._needs_before: list[int] = []  # How many there were as each open operator began.

    def OPERATOR(self, keyword: Token) -> Token:
        self._needs_before.append(len(self.record.needs))
        return keyword

    CASES = OPERATOR

    def number(self, digits: Token) -> Parsed:
        value = self.record.number(str(digits))
        self.parts.append(value)
        mantissa, _, exponent = digits.lower().partition("e")
        return Parsed(value, rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa)

    def name(self, token: Token) -> Parsed:
        meaning = self.known.names[token[1:-1]]
        plain, star, _ = token[1:-1].partition("_star")
        return Parsed(meaning, f"{sp.latex(sp.Symbol(plain))}^{{*}}" if star else sp.latex(meaning))

    def sum(self, first: Parsed, *rest: Any) -> Parsed:
        pairs = [*zip(rest[::2], rest[1::2], strict=True)]
        self.parts += [first.expr, *(term.expr for _, term in pairs)]
        terms = (_SIGNS[sign] * term.expr for sign, term in pairs)
        tex = "".join(f" {_TEX_SIGNS.get(sign, sign)} {term.tex}" for sign, term in pairs)
        return Parsed(sp.Add(first.expr, *terms), first.tex + tex)

    def sign(self, sign: Token, a: Parsed) -> Parsed:
        return (
            a if sign == "+" else Parsed(_SIGNS[sign] * a.expr, _TEX_SIGNS.get(sign, sign) + a.tex)
        )

    def times(self, a: Parsed) -> _Factor:
        return _Factor("*", a)

    derived = times

    def over(self, a: Parsed) -> _Factor:
        return _Factor("/", a)

    @v_args(meta=True, inline=True)
    def beside(self, meta: Any, a: Parsed) -> _Factor:
        is_spaced = self.marked[meta.start_pos - 1] == " "
        return _Factor(" " if is_spaced else "", a)

    def product(self, first: Parsed, *factors: _Factor) -> Parsed:
        """Factors from left to right. A slash may reach over those beside its denominator."""
        done, rest = [first], list(factors)
        self.parts += [first.expr, *(factor.parsed.expr for factor in factors)]
        while rest:
            joined, factor = rest.pop(0)
            if joined != "/":
                done.append(factor)
                continue
            below = [factor]
            beside = list(takewhile(lambda later: later.joined in ("", " "), rest))
            unspaced = list(takewhile(lambda later: later.joined == "", rest))
            slash = Slash(len(beside), len(unspaced))
            if slash.beside:
                self.record.slashes.append(slash)
                below += [rest.pop(0).parsed for _ in range(next(self.record.reaches, 0))]
            done = [self.fraction(_product(done), _product(below))]
        return _product(done)

    def fraction(self, a: Parsed, b: Parsed) -> Parsed:
        if b.expr == 0:
            raise InputError("the formula divides by zero")
        self.record.needs.append(ValueRequirement(b.expr, -sp.S.One))
        self.parts += [a.expr, b.expr, a.expr / b.expr]
        return Parsed(a.expr / b.expr, rf"\frac{{{a.bare}}}{{{b.bare}}}")

    def raised(self, a: Parsed, b: Parsed) -> Parsed:
        if a.tex == "e":
            return self.exp(b)
        if a.operand:  # ln x^2 is the logarithm of a square.
            return self.log(self.bracket(self.raised(a.operand, b)))
        base = rf"\left({a.tex}\right)" if a.tex.startswith(r"\frac") else a.tex
        return Parsed(self.record.power(a.expr, b.expr), f"{{{base}}}^{{{b.bare}}}")

    def sqrt(self, a: Parsed) -> Parsed:
        return Parsed(self.record.power(a.expr, sp.S.Half), rf"\sqrt{{{a.bare}}}")

    def root(self, degree: Parsed, a: Parsed) -> Parsed:
        exponent = self.fraction(Parsed(sp.S.One, "1"), degree).expr
        return Parsed(self.record.power(a.expr, exponent), rf"\sqrt[{degree.bare}]{{{a.bare}}}")

    def absolute(self, a: Parsed) -> Parsed:
        size_limits.require_shallow(a.expr)
        return Parsed(sp.Abs(a.expr, evaluate=False), rf"\left|{a.bare}\right|")

    def exp(self, a: Parsed) -> Parsed:
        size_limits.require_modest_exp(a.expr)
        return Parsed(sp.exp(a.expr), rf"\exp\left({a.bare}\right)")

    def log(self, a: Parsed) -> Parsed:
        operand = None if a.inner_tex else a
        return Parsed(self.record.log(a.expr), rf"\ln\left({a.bare}\right)", operand=operand)

    def based(self, base: Parsed, a: Parsed) -> Parsed:
        value = self.fraction(self.log(a), self.log(base)).expr
        return Parsed(value, rf"\log_{{{base.bare}}}\left({a.bare}\right)")

    def log_to_base(self, a: Parsed, base: Parsed) -> Parsed:
        return self.based(base, a)

    def atan(self, a: Parsed) -> Parsed:
        size_limits.require_shallow(a.expr)
        return Parsed(sp.atan(a.expr), rf"\arctan\left({a.bare}\right)")

    def order(self, a: Parsed) -> Parsed:
        self.record.remainders += 1
        factor = remainder(a.expr.free_symbols, self.record.remainders)
        return Parsed(factor * a.expr, rf"O\left({a.bare}\right)")

    def extreme(self, kind: Token, *parts: Parsed) -> Parsed:
        listed = ", ".join(part.bare for part in parts)
        value = max_or_min(str(kind), [part.expr for part in parts])
        return Parsed(value, rf"\{kind}\left({listed}\right)")

    def positive_part(self, a: Parsed) -> Parsed:
        return Parsed(max_or_min("max", [a.expr, sp.S.Zero]), f"{{{a.tex}}}^{{+}}")

    def cases(self, keyword: Token, *parts: Any) -> Parsed:
        """Formulas and conditions in turn. What a formula needs, it needs only in its own case."""
        del self.record.needs[self._needs_before.pop() :]
        value = sp.Piecewise(*zip((part.expr for part in parts[::2]), parts[1::2], strict=True))
        return Parsed(value, sp.latex(value))

    def either(self, *conditions: sp.Basic) -> sp.Basic:
        return sp.Or(*conditions)

    def both(self, *conditions: sp.Basic) -> sp.Basic:
        return sp.And(*conditions)

    def comparison(self, *parts: Any) -> sp.Basic:
        links = zip(parts[::2], parts[1::2], parts[2::2], strict=False)
        return sp.And(*(case_condition(a.expr, COMPARISONS[sign], b.expr) for a, sign, b in links))

    def otherwise(self) -> sp.Basic:
        return sp.true

    def infinity(self) -> Parsed:
        return Parsed(sp.oo, r"\infty")

    def euler(self) -> Parsed:
        return Parsed(sp.E, "e")

    def several(self, *parts: Parsed) -> tuple[Parsed, ...]:
        return parts

    def operator(self, keyword: Token, body: Parsed, *arguments: Any) -> Parsed:
        """Return an integral, a sum, a limit or a derivative, from the arguments of its call."""
        groups = [each if isinstance(each, tuple) else (each,) for each in arguments]
        values = [tuple(part.expr for part in group) for group in groups]
        built = build_operator(str(keyword), body.expr, values, self.known.variables)
        size_limits.require_modest(built.expr)
        start = self._needs_before.pop()
        self.record.needs[start:] = needs_outside(built, self.record.needs[start:])
        return Parsed(built.expr, built.opening + self.bracket_if_sum(body) + built.closing)

    def bracket_if_sum(self, a: Parsed) -> str:
        return self.bracket(a).tex if a.expr.is_Add and not a.inner_tex else a.tex

    def call(self, name: Token, *arguments: Parsed) -> Parsed:
        call = self.known.call(name[1:-1], tuple(argument.expr for argument in arguments))
        size_limits.require_modest(call)
        return Parsed(call, sp.latex(call))

    def slope(self, name: Token, primes: Token, argument: Parsed) -> Parsed:
        """f'(y) is the derivative of f(y). f'(2y) is that too, taken at 2y."""
        place = argument.expr
        variable = place if place in self.known.symbols else sp.Symbol("ξ", real=True)
        slope = sp.Derivative(self.known.call(name[1:-1], (variable,)), (variable, len(primes)))
        size_limits.require_modest(slope)
        tex = rf"{sp.latex(sp.Symbol(name[1:-1]))}{primes}\left({argument.bare}\right)"
        return Parsed(slope if variable == place else Evaluated(slope, variable, place), tex)

    def derivative(self, by: Parsed, a: Parsed) -> Parsed:
        if by.expr not in self.known.symbols:
            raise InputError("a derivative must be with respect to one symbol")
        derivative = sp.Derivative(a.expr, by.expr)
        size_limits.require_modest(derivative)
        return Parsed(derivative, rf"\frac{{\partial}}{{\partial {by.tex}}} {a.tex}")

    def bracket(self, a: Parsed) -> Parsed:
        return Parsed(a.expr, rf"\left({a.tex}\right)", a.bare)

    def brace(self, a: Parsed) -> Parsed:
        return a if a.inner_tex or a.expr.is_Symbol else self.bracket(a)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="sum", parser="lalr", propagate_positions=True)


def _split_word(word: str, following: str, known: Vocabulary) -> str:
    """Return a run of letters as the names in it, longest first: abrho is a, b and rho."""
    spellings = {name: f"@{name};" for name in known.names} | {key: key for key in _KEYWORDS}
    spellings.setdefault("e", "e")
    spellings |= {re.sub(r"_(?=\d)", "", name): f"@{name};" for name in known.names}
    pattern = "|".join(map(re.escape, sorted(spellings, key=len, reverse=True)))
    pieces = re.findall(rf"(?<=log|qrt)\d+|{pattern}|.", word)
    marks = [spellings.get(piece) for piece in pieces]
    for place, piece in enumerate(pieces[1:], 1):
        if piece.isdigit() and pieces[place - 1] in _KEYWORDS:
            marks[place] = piece
    if pieces[-1] == "E" and following == "^" and marks[-1] is None:
        marks[-1] = "e"
    is_idle = marks[-1] in ("max", "min") and following not in ("(", "[", "{")
    if None in marks or is_idle or (len(pieces) > 1 and is_no_product(word)):
        raise known.unknown(word)
    if following in ("(", "'") and marks[-1] in [f"@{call.name};" for call in known.functions]:
        marks[-1] = str(marks[-1]).replace("@", "!")
    return "".join(map(str, marks))


def parse(text: str, known: Vocabulary, record: Record) -> Parsed:
    """One expression in plain notation, which may use the `known` names.

    >>> parse("2ab^2 / rho", Vocabulary(sp.symbols("a b rho")), Record(digits=15)).expr
    2*a*b**2/rho
    """
    text = _POSITIVE_PART.sub("⊕", text.replace(SUBSCRIPT_END, " "))
    text = calculus_notation.operators_as_calls(text)
    if not any(keyword in text for keyword in calculus_notation.KEYWORDS):
        return _parse_calls(text, known, record)
    parsed = _parse_calls(
        text, known.with_any_letter(), record
    )  # For the operators' own variables.
    allowed = {*known.symbols, *record.rounded, PLUS_OR_MINUS}
    if strangers := [s for s in parsed.expr.free_symbols - allowed if not is_remainder(s)]:
        raise known.unknown(min(map(str, strangers)))
    return parsed


def _parse_calls(text: str, known: Vocabulary, record: Record) -> Parsed:
    """One expression whose operators are calls already. Its names are marked, and then parsed."""
    if "⋯" in text:
        raise InputError('the terms that "..." stands for cannot be guessed: write a sum')
    if stray := re.search(r"[^A-Za-z0-9_\\.,+\-±∓*/^()\[\]{} '⊕⊤∧∨⪯⪰≺≻≐]", text):
        raise InputError(f"a formula cannot contain {quoted(stray[0])}")
    if pair := re.search(r"(?<![\w^])[0-9.]+ [0-9.]+|[0-9]*\.[0-9]*\.[0-9]*", text):
        raise InputError(f"cannot read {quoted(pair[0])}: put an operator between two numbers")
    words = rf"({_NUMBER})|(?:\\(?:sqrt|[A-Za-z]*)|[A-Za-z_][A-Za-z_0-9]*)(?= ?(.?))"
    marked = re.sub(words, lambda word: word[1] or _split_word(word[0], word[2], known), text)
    builder, start = _FormulaBuilder(marked, known, record), len(record.needs)
    try:
        tree: Tree[Token] = _parser().parse(marked)
        parsed = builder.transform(tree)
    except UnexpectedInput as error:
        raise _explain_parse_error(marked, error) from None
    except VisitError as error:
        raise error.orig_exc from None
    size_limits.require_modest(parsed.expr)
    return replace(parsed, needs=tuple(record.needs[start:]), parts=tuple(builder.parts))


def _explain_parse_error(marked: str, error: UnexpectedInput) -> InputError:
    for opening, closing in ("()", "[]", "{}"):
        if marked.count(opening) != marked.count(closing):
            return InputError(
                f"the brackets do not match: {marked.count(opening)} of {opening} "
                f"and {marked.count(closing)} of {closing}"
            )
    if getattr(getattr(error, "token", None), "type", None) == "$END":
        return InputError(
            "the formula ends too early" if marked.strip() else "a formula is missing"
        )
    rest = " ".join(re.sub("[@!;]", "", marked[error.pos_in_stream :]).split())
    hint = _HINTS.get(rest[:1], "")
    return InputError(f"cannot read the formula from {quoted(rest, 30)} on{hint}")
