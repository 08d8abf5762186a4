"""The grammar of a typed formula. Text is parsed, never evaluated."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any

import sympy as sp
from lark import Lark, Token, Transformer, UnexpectedInput, v_args

from powerinv_sym.algebra import size_limits
from powerinv_sym.algebra.vocabulary import Vocabulary
from powerinv_sym.errors import InputError, quoted

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_GRAMMAR = rf"""
?sum: product | sum "+" product -> add | sum "-" product -> subtract
?product: signed | product "*" signed -> times | product "/" signed -> over
        | product power -> beside
?signed: power | "-" signed -> minus | "+" signed
?power: atom | atom "^" signed -> raised
?atom: NUMBER -> number | NAME -> name
     | "(" sum ")" -> bracket | "[" sum "]" -> bracket | "{{" sum "}}" -> brace
     | "\\frac" atom atom -> fraction | "\\root" atom atom -> root
     | "sqrt" atom -> sqrt | "abs" atom -> absolute | FUNCTION atom -> call
NUMBER: /{_NUMBER}/
NAME: /@[A-Za-z_0-9]+/
FUNCTION: /![A-Za-z_0-9]+/
%ignore " "
"""
_KEYWORDS = ("sqrt", "abs", "\\frac", "\\root")
# These would otherwise pass for products: s i n, m i n.
_NOT_PRODUCTS = {"sin", "sinh", "min", "Min", "sum", "Sum", "int", "sinc", "this", "that"}


@dataclass(frozen=True)
class Parsed:
    """An expression, and LaTeX for it in the order in which it was typed."""

    expr: sp.Expr
    tex: str
    inner_tex: str = ""  # Without its outer brackets, if it has them.
    ends_in_division: bool = False
    ambiguous: bool = False  # Somewhere it has the form a/bc.

    @property
    def bare(self) -> str:
        """The LaTeX for a place that needs no brackets, such as a numerator."""
        return self.inner_tex or self.tex


def _node(expr: sp.Expr, tex: str, *parts: Parsed, **more: Any) -> Parsed:
    ambiguous = more.pop("ambiguous", False) or any(part.ambiguous for part in parts)
    return Parsed(expr, tex, ambiguous=ambiguous, **more)


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    size_limits.require_modest_power(base, exponent)
    power = base**exponent
    size_limits.require_modest(power)
    return power


@v_args(inline=True)
class _Build(Transformer[Token, Parsed]):
    def __init__(self, known: Vocabulary) -> None:
        self.meanings = {meaning.name: meaning for meaning in (*known.symbols, *known.functions)}

    def number(self, digits: Token) -> Parsed:
        mantissa, _, exponent = digits.lower().partition("e")
        if len(digits) > 100 or abs(int(exponent or 0)) > 300:
            raise InputError(f"the number {quoted(str(digits))} has too many digits")
        tex = rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa
        return Parsed(sp.Rational(str(digits)), tex)

    def name(self, token: Token) -> Parsed:
        return Parsed(self.meanings[token[1:]], sp.latex(self.meanings[token[1:]]))

    def add(self, a: Parsed, b: Parsed) -> Parsed:
        return _node(a.expr + b.expr, f"{a.tex} + {b.tex}", a, b)

    def subtract(self, a: Parsed, b: Parsed) -> Parsed:
        return _node(a.expr - b.expr, f"{a.tex} - {b.tex}", a, b)

    def minus(self, a: Parsed) -> Parsed:
        return _node(-a.expr, f"-{a.tex}", a)

    def times(self, a: Parsed, b: Parsed, ambiguous: bool = False) -> Parsed:
        dot = r" \cdot " if b.tex[0] in "0123456789.-" or b.tex.startswith(r"\frac") else " "
        return _node(a.expr * b.expr, a.tex + dot + b.tex, a, b, ambiguous=ambiguous)

    def beside(self, a: Parsed, b: Parsed) -> Parsed:
        return self.times(a, b, ambiguous=a.ends_in_division)

    def fraction(self, a: Parsed, b: Parsed, slash: bool = False) -> Parsed:
        if b.expr == 0:
            raise InputError("the formula divides by zero")
        tex = rf"\frac{{{a.bare}}}{{{b.bare}}}"
        return _node(a.expr / b.expr, tex, a, b, ends_in_division=slash)

    def over(self, a: Parsed, b: Parsed) -> Parsed:
        return self.fraction(a, b, slash=True)

    def raised(self, a: Parsed, b: Parsed) -> Parsed:
        base = rf"\left({a.tex}\right)" if a.tex.startswith(r"\frac") else a.tex
        return _node(_power(a.expr, b.expr), f"{{{base}}}^{{{b.bare}}}", a, b)

    def sqrt(self, a: Parsed) -> Parsed:
        return _node(_power(a.expr, sp.S.Half), rf"\sqrt{{{a.bare}}}", a)

    def root(self, degree: Parsed, a: Parsed) -> Parsed:
        exponent = self.fraction(Parsed(sp.S.One, "1"), degree).expr
        return _node(_power(a.expr, exponent), rf"\sqrt[{degree.bare}]{{{a.bare}}}", a, degree)

    def absolute(self, a: Parsed) -> Parsed:
        size_limits.require_shallow(a.expr)
        return _node(sp.Abs(a.expr, evaluate=False), rf"\left|{a.bare}\right|", a)

    def call(self, name: Token, a: Parsed) -> Parsed:
        size_limits.require_shallow(a.expr)
        return _node(self.meanings[name[1:]](a.expr), rf"{name[1:]}\left({a.bare}\right)", a)

    def bracket(self, a: Parsed) -> Parsed:
        return _node(a.expr, rf"\left({a.tex}\right)", a, inner_tex=a.bare)

    def brace(self, a: Parsed) -> Parsed:
        return a if a.inner_tex or a.expr.is_Symbol else self.bracket(a)


@cache
def _parser(known: Vocabulary) -> Lark:
    return Lark(_GRAMMAR, start="sum", parser="lalr", transformer=_Build(known))


def _split_word(word: str, known: Vocabulary) -> str:
    """A run of letters as the names in it, longest first: abrho is a, b and rho."""
    spellings = {name: f"@{name}" for name in known.names} | {key: key for key in _KEYWORDS}
    spellings |= {name.replace("_", ""): f"@{name}" for name in known.names if name.endswith("_0")}
    spellings |= {function.name: f"!{function.name}" for function in known.functions}
    pattern = "|".join(map(re.escape, sorted(spellings, key=len, reverse=True)))
    pieces = re.findall(f"{pattern}|.", word)
    if word in _NOT_PRODUCTS or not all(piece in spellings for piece in pieces):
        raise unknown_name(word, known)
    return " " + " ".join(spellings[piece] for piece in pieces) + " "


def unknown_name(name: str, known: Vocabulary) -> InputError:
    """The error for a name that a formula may not use."""
    return InputError(
        f"unknown name {quoted(name)}; the known names are {', '.join(known.names)}, "
        "and the functions sqrt and abs"
    )


def parse(text: str, known: Vocabulary) -> Parsed:
    """One expression in plain notation, which may use the `known` names.

    >>> parse("2ab^2 / rho", Vocabulary(sp.symbols("a b rho"))).expr
    2*a*b**2/rho
    """
    if stray := re.search(r"[^A-Za-z0-9_\\.+\-*/^()\[\]{} ]", text):
        hint = " (write decimals with a point)" if stray[0] == "," else ""
        raise InputError(f"a formula cannot contain {quoted(stray[0])}{hint}")
    if pair := re.search(r"(?<![\w^])[0-9.]+ [0-9.]+|[0-9]*\.[0-9]*\.[0-9]*", text):
        raise InputError(f"cannot read {quoted(pair[0])}: put an operator between two numbers")
    words = rf"({_NUMBER})|\\[A-Za-z]*|[A-Za-z_][A-Za-z_0-9]*"
    marked = re.sub(words, lambda word: word[1] or _split_word(word[0], known), text)
    try:
        parsed: Any = _parser(known).parse(marked)
    except UnexpectedInput as error:
        raise _unreadable(marked, error) from None
    size_limits.require_modest(parsed.expr)
    return parsed


def _unreadable(marked: str, error: UnexpectedInput) -> InputError:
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
    rest = " ".join(marked[error.pos_in_stream :].replace("@", "").replace("!", "").split())
    return InputError(f"cannot read the formula from {quoted(rest, 30)} on")
