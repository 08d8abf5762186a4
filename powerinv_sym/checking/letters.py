"""What the letters in a reader's working stand for: the paper's meanings, or the reader's own."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym import symbols
from powerinv_sym.algebra.binding import Evaluated, operation, operations, substituted
from powerinv_sym.algebra.calculus.antiderivatives import derivative
from powerinv_sym.algebra.calculus.working_out import NotWorkedOut
from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.reading.formulas import name_of
from powerinv_sym.algebra.reading.vocabulary import LETTERS, PLUS_OR_MINUS, Vocabulary
from powerinv_sym.algebra.reading.words import is_long_word
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.symbolic import vocabulary as paper
from powerinv_sym.symbolic.derivation import derive

# The paper's letters and ours, each with its sign.
SIGNED = {
    symbol.name: symbol
    for symbol in (*paper.NAMES.symbols, *paper.NEW_SYMBOLS, symbols.u, symbols.x, symbols.q)
} | {"b": symbols.b, "c": symbols.c}
# What the name of one of the paper's functions means by itself.
_USUAL_CALLS = {call.name: call for call in paper.NAMES.functions if call.args != (symbols.m,)}
_FUNCTION_LETTERS = "fgFG"
_GREEK = "|".join(name for name in LETTERS if len(name) > 1)
_SUBSCRIPTED = re.compile(rf"({_GREEK}|[A-Za-z])\}}?_(\d+|[a-z]{{3,}}|[A-Za-z])")
_LABEL = re.compile(r"([A-Za-z]\w*)(?:\(([\w{}, ]*)\))? ?=")


def letter(name: str) -> sp.Symbol:
    """The symbol of this name while a line is read: real, with no sign and no meaning yet."""
    return sp.Symbol(name, real=True)


def _as_letters(expr: sp.Expr) -> sp.Expr:
    return expr.xreplace({symbol: letter(symbol.name) for symbol in expr.free_symbols})


def own_names(given: object) -> list[str]:
    """The names in the argument `symbols`."""
    if given is None:
        return []
    if isinstance(given, str):
        given = given.replace(",", " ").split()
    elif isinstance(given, sp.Symbol):
        given = [given]
    if not isinstance(given, Iterable) or not all(isinstance(x, str | sp.Symbol) for x in given):
        raise InputError(f'symbols must be names, such as "T K p", not {quoted(given)}')
    names = [name_of(sp.Symbol(str(each))) for each in given]
    for name in names:
        if not re.fullmatch(r"[A-Za-z]+(?:_[A-Za-z0-9]+)?", name):
            raise InputError(f"symbols has {quoted(name)}, which is not a name such as K or c_1")
    return names


def vocabulary_for(formulas: Sequence[Any], own: Sequence[str]) -> Vocabulary:
    """Every letter, the paper's names, and the names that these formulas make up."""
    names = [*LETTERS, *SIGNED, *_USUAL_CALLS, "t_0", *own]
    calls = {(call.name, len(call.args)) for call in paper.NAMES.functions}
    calls |= {(name, 1) for name in _FUNCTION_LETTERS}
    calls = {(name, count) for name, count in calls if name not in own}
    for formula in formulas:
        if isinstance(formula, sp.Basic):
            names += map(name_of, formula.atoms(sp.Symbol))
        elif isinstance(formula, str):
            names += ("_".join(found) for found in _subscripted(formula))
            if (label := _LABEL.match(formula)) and is_label(label[1], has_call=bool(label[2])):
                names.append(label[1])
                if label[2]:
                    calls.add((label[1], label[2].count(",") + 1))
    usual = [_as_letters(call) for call in paper.NAMES.functions if call.name not in own]
    listed = {(call.name, len(call.args)) for call in usual}
    others = (
        sp.Function(name)(*sp.symbols(f"z:{count}", real=True))
        for name, count in sorted(calls - listed)
    )
    return Vocabulary(tuple(map(letter, dict.fromkeys(names))), (*usual, *others), has_labels=False)


def _subscripted(text: str) -> list[tuple[str, str]]:
    """In c_hD only the h is a subscript, and in k_max all three letters are."""
    found = _SUBSCRIPTED.findall(text)
    return [(base, index[0] if re.search(_GREEK, index[1:]) else index) for base, index in found]


def is_label(name: str, has_call: bool = False) -> bool:
    """Whether a name on the left of = is one that the reader has made up, such as TC or area."""
    if name in SIGNED or name in ("log", "exp", "abs"):
        return False
    is_function = has_call and (name in _FUNCTION_LETTERS or name in _USUAL_CALLS)
    return is_function or is_long_word(name) or bool(re.fullmatch(r"[A-Z]+C", name))


@cache
def _paper_meaning(name: str) -> sp.Expr | None:
    if name == "t_0":
        return letter("m") * letter("tau")
    meaning = paper.meaning_of(SIGNED[name]) if name in SIGNED else None
    return None if meaning is None else _as_letters(meaning)


@cache
def _paper_function(name: str, count: int) -> tuple[sp.Lambda, int] | None:
    """The function, and the number of its equation."""
    for call, number in paper.RESULTS.items():
        if isinstance(call, AppliedUndef) and (call.name, len(call.args)) == (name, count):
            number = 4 if name == "I_i" else number
            formula = _as_letters(derive().equation(number).rhs)
            return sp.Lambda(_as_letters(call).args, formula), number
    return None


def prepare_meanings(expressions: Iterable[sp.Expr]) -> None:
    """Derive what these need of the paper now, so that no step is charged with the effort."""
    for expr in expressions:
        for symbol in expr.free_symbols:
            _paper_meaning(symbol.name)
        bare = (_USUAL_CALLS[s.name] for s in expr.free_symbols if s.name in _USUAL_CALLS)
        for call in (*expr.atoms(AppliedUndef), *bare):
            _paper_function(call.name, len(call.args))


@dataclass(frozen=True)
class Letters:
    """What is known of the letters at one point of a working.

    The `own` ones have neither the paper's sign nor its meaning, and the `plain` ones have only
    its sign. `variables` are those that the working integrates by. Everything here is written in
    the symbols of `letter`.
    """

    own: frozenset[str] = frozenset()
    plain: frozenset[str] = frozenset()
    variables: frozenset[sp.Symbol] = frozenset()
    values: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    functions: Mapping[str, sp.Lambda] = field(default_factory=dict)
    assumptions: tuple[Fact, ...] = ()
    signs: Mapping[str, sp.Symbol] = field(default_factory=dict)
    constants: frozenset[sp.Symbol] = frozenset()  # Of integration. They are among the values.
    has_conditions: bool = True  # Whether the paper's 1 <= m <= k still holds.

    def without_constants(self) -> "Letters":
        """With C free to mean the cost again."""
        values = {name: value for name, value in self.values.items() if name not in self.constants}
        return replace(self, values=values, constants=frozenset())

    def signed(self, symbol: sp.Symbol) -> sp.Symbol:
        """The symbol with the sign that it has, by the reader's assumptions or in the paper."""
        if symbol.name in self.signs:
            return self.signs[symbol.name]
        return symbol if symbol.name in self.own else SIGNED.get(symbol.name, symbol)

    def meaning(self, symbol: sp.Symbol) -> sp.Expr | None:
        """The paper's meaning of a letter, unless it or one of its parts is the reader's own."""
        if symbol.name in self.own | self.plain or symbol in self.values:
            return None
        meaning = _paper_meaning(symbol.name)
        if meaning is None or any(part.name in self.own for part in meaning.free_symbols):
            return None
        return meaning

    def is_named_result(self, expr: sp.Expr) -> bool:
        """Whether it is a quantity that has a value already, such as k_0 or C(k, m)."""
        if isinstance(expr, AppliedUndef):
            return expr.name in self.functions or self._is_papers(expr.name)
        if not expr.is_Symbol or expr.name in self.own:
            return expr in self.values
        is_result = SIGNED.get(expr.name) in paper.RESULTS and expr.name not in self.plain
        return (
            is_result
            or expr in self.values
            or expr.name in self.functions
            or self._is_papers(expr.name)
        )

    def _is_papers(self, name: str) -> bool:
        return name in _USUAL_CALLS and name not in self.own

    def defining(self, name: sp.Expr, value: sp.Expr) -> "Letters":
        """With a letter, or a function of letters, standing for `value` from now on."""
        if isinstance(name, AppliedUndef):
            body = self.with_functions(value, {})
            return replace(
                self, functions={**self.functions, name.name: sp.Lambda(name.args, body)}
            )
        others = {symbol: each for symbol, each in self.values.items() if symbol != name}
        value = substituted(self.with_functions(value, {}), others)
        if name in value.free_symbols:
            raise InputError(
                f"{name} cannot be defined by itself: give the new value another letter"
            )
        # After "let k = m + j", j can no longer stand for k - m.
        circular = {
            s.name for s in value.free_symbols if name in (self.meaning(s) or s).free_symbols
        }
        values = {symbol: substituted(each, {name: value}) for symbol, each in others.items()}
        return replace(self, values=values | {name: value}, plain=self.plain | circular)

    def with_functions(self, expr: sp.Expr, used: dict[str, str]) -> sp.Expr:
        """`expr` with each call written out. The paper's that were `used` are noted there."""
        if not expr.args:
            call = self._call_for(expr)
            return expr if call is None else self.with_functions(call, used)
        found = operation(expr)
        if found is not None:
            paper.require_one_period(type(expr), found)
            body = self.with_functions(found.body, used)
            if isinstance(expr, sp.Derivative) and self._is_papers_function(expr.expr):
                return derivative(body, found.variable)  # A partial one, whatever is let later.
            return found.rebuild(
                body, found.variable, *(self.with_functions(e, used) for e in found.ends)
            )
        parts = [self.with_functions(part, used) for part in expr.args]
        if isinstance(expr, AppliedUndef):
            return self._called(expr.name, parts, used)
        return expr if parts == list(expr.args) else expr.func(*parts)

    def _call_for(self, name: sp.Expr) -> sp.Expr | None:
        """What a function's name alone stands for."""
        if not name.is_Symbol or name in self.values:
            return None
        if name.name in self.functions:
            return sp.Function(name.name)(*self.functions[name.name].variables)
        return _as_letters(_USUAL_CALLS[name.name]) if self._is_papers(name.name) else None

    def _is_papers_function(self, expr: sp.Expr) -> bool:
        name = getattr(expr, "name", "")
        return (
            self._is_papers(name) and name not in self.functions and letter(name) not in self.values
        )

    def _called(self, name: str, arguments: list[sp.Expr], used: dict[str, str]) -> sp.Expr:
        function = self.functions.get(name)
        if function is None and letter(name) in self.values and all(a.is_Symbol for a in arguments):
            return letter(name)
        if (
            function is None
            and self._is_papers(name)
            and (found := _paper_function(name, len(arguments)))
        ):
            function, number = found
            used[f"{name}({', '.join(map(str, function.variables))})"] = f"equation ({number})"
            if (
                name == "I"
                and (periods := sp.cancel(arguments[0] / letter("tau"))).free_symbols <= _COUNTS
            ):
                return substituted(
                    function(letter("tau") * (letter("i") - 1)), {letter("i"): periods + 1}
                )
        if function is None or len(function.variables) != len(arguments):
            raise InputError(
                f"{name}(...) is a function with no definition. Write let {name}(x) = ..., or "
                f"{name}*(...) for a product"
            )
        return substituted(function.expr, dict(zip(function.variables, arguments, strict=True)))

    def with_values(self, expr: sp.Expr) -> sp.Expr:
        """`expr` with each letter that was let written out, inside integrals too."""
        for kind, found in operations(expr):
            old = self.values.get(found.variable, sp.S.Zero).free_symbols & self.variables
            if kind is sp.Integral and (left := old & found.body.free_symbols):
                raise NotWorkedOut(
                    f"write the integrand in {found.variable} alone, with no {left.pop()}"
                )
        return substituted(expr, self.values).replace(Evaluated, self._changed_variable)

    def _changed_variable(self, inner: sp.Expr, variable: sp.Symbol, *ends: sp.Expr) -> sp.Expr:
        """After "let v = g(y)", the integral of f dv is that of f g' dy."""
        found = operation(inner)
        if len(ends) > 1 or not isinstance(inner, sp.Integral) or found is None or found.ends:
            return Evaluated(inner, variable, *ends)
        (value,) = ends
        old = value.free_symbols & self.variables or value.free_symbols
        if len(old) != 1:
            raise NotWorkedOut(f"it is not clear which letter {variable} varies with")
        (by,) = old
        return sp.Integral(
            substituted(found.body, {variable: value}) * sp.Derivative(value, by), by
        )


_COUNTS = set(map(letter, "ikm"))


def is_own_letter(symbol: sp.Symbol, letters: Letters) -> bool:
    """Whether a symbol is the reader's to define: the paper has no use for it."""
    is_papers = symbol.name in SIGNED or symbol.name in _USUAL_CALLS or symbol.name == "t_0"
    return symbol != PLUS_OR_MINUS and (symbol.name in letters.own or not is_papers)
