"""What the letters in a reader's working stand for: the paper's meanings, or the reader's own."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import product
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym import symbols
from powerinv_sym.algebra.binding import (
    Evaluated,
    Operation,
    all_operations,
    differentiate,
    outermost_operation,
    substitute,
)
from powerinv_sym.algebra.calculus.working_out import NotWorkedOut
from powerinv_sym.algebra.evaluating.estimates import take_derivatives
from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.pieces import rewrite_cases_as_switches
from powerinv_sym.algebra.reading.statements import Statement
from powerinv_sym.checking.working.shapes import names_in
from powerinv_sym.errors import InputError
from powerinv_sym.symbolic import vocabulary as paper
from powerinv_sym.symbolic.derivation import derive

# The paper's letters and ours, each with its sign.
SIGNED = {
    symbol.name: symbol
    for symbol in (*paper.NAMES.symbols, *paper.NEW_SYMBOLS, symbols.u, symbols.x, symbols.q)
} | {"b": symbols.b, "c": symbols.c}
# What the name of one of the paper's functions means by itself.
USUAL_CALLS = {call.name: call for call in paper.NAMES.functions if call.args != (symbols.m,)}
# The names that the paper itself uses.
PAPERS = frozenset({*paper.NAMES.names, "b", "c", "t_0"})
_COUNTS = {sp.Symbol(name, real=True) for name in "ikm"}


def letter(name: str) -> sp.Symbol:
    """The symbol of this name while a line is read: real, with no sign and no meaning yet."""
    return sp.Symbol(name, real=True)


def as_letters(expr: sp.Expr) -> sp.Expr:
    """Replace each symbol by the real, unsigned symbol of the same name."""
    return expr.xreplace({symbol: letter(symbol.name) for symbol in expr.free_symbols})


class KnownFunction(NamedTuple):
    """A formula in some `variables`. sympy's `Lambda` would rename the y of f(y) = y."""

    variables: tuple[sp.Symbol, ...]
    expr: sp.Expr

    def at(self, *arguments: sp.Expr) -> sp.Expr:
        """Return the function's value at these arguments."""
        return substitute(self.expr, dict(zip(self.variables, arguments, strict=True)))


@cache
def paper_meaning(name: str) -> sp.Expr | None:
    """Return the formula that the paper abbreviates by this name, or None."""
    if name == "t_0":
        return letter("m") * letter("tau")
    meaning = paper.meaning_of(SIGNED[name]) if name in SIGNED else None
    return None if meaning is None else as_letters(meaning)


@cache
def _paper_function(name: str, count: int) -> tuple[KnownFunction, int] | None:
    """Find the paper's function with this name and `count` arguments, and its equation's number."""
    for call, number in paper.RESULTS.items():
        if isinstance(call, AppliedUndef) and (call.name, len(call.args)) == (name, count):
            number = 4 if name == "I_i" else number
            formula = as_letters(derive().equation(number).rhs)
            return KnownFunction(as_letters(call).args, formula), number
    return None


@dataclass(frozen=True)
class Scope:
    """What is known of the letters at one point of a working, in the symbols of `letter`.

    The `user_symbols` have neither the paper's sign nor its meaning, and the names that are
    `without_meaning` have only its sign. `variables` are those that the working integrates by. A
    function that has usual `arguments` and is not among the `functions` is an unknown one.
    """

    user_symbols: frozenset[str] = frozenset()
    without_meaning: frozenset[str] = frozenset()
    variables: frozenset[sp.Symbol] = frozenset()
    arguments: Mapping[str, tuple[sp.Symbol, ...]] = field(default_factory=dict)
    values: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    functions: Mapping[str, KnownFunction] = field(default_factory=dict)
    ranges: frozenset[tuple[str, tuple[Fact, ...]]] = frozenset()  # Of functions given in pieces.
    assumptions: tuple[Fact, ...] = ()
    function_axioms: tuple[Fact, ...] = ()  # Such as that a density integrates to 1.
    derived_facts: tuple[Fact, ...] = ()  # What earlier lines have shown, if a step is to use it.
    signs: Mapping[str, sp.Symbol] = field(default_factory=dict)
    constants: frozenset[sp.Symbol] = frozenset()  # Of integration. They are among the values.
    has_conditions: bool = True  # Whether the paper's 1 <= m <= k still holds.

    def without_constants(self) -> "Scope":
        """Drop the constants of integration, so that C is free to mean the cost again."""
        values = {name: value for name, value in self.values.items() if name not in self.constants}
        return replace(self, values=values, constants=frozenset())

    def without_function(self, name: str) -> "Scope":
        """Return this scope with the named function unknown again."""
        return replace(self, functions={n: f for n, f in self.functions.items() if n != name})

    def prepare_meanings(self, expressions: Iterable[sp.Expr]) -> None:
        """Derive the paper's formulas for these names now, so that no step pays for that."""
        for expr in expressions:
            for symbol in expr.free_symbols:
                self.meaning(symbol)
            bare = (USUAL_CALLS[s.name] for s in expr.free_symbols if s.name in USUAL_CALLS)
            for call in (*expr.atoms(AppliedUndef), *bare):
                if self.is_papers(call.name):
                    _paper_function(call.name, len(call.args))

    def signed(self, symbol: sp.Symbol) -> sp.Symbol:
        """The symbol with the sign that it has, by the reader's assumptions or in the paper."""
        if symbol.name in self.signs:
            return self.signs[symbol.name]
        if symbol.name.endswith("_star"):  # Q* is one of the values of Q.
            plain = self.signed(letter(symbol.name.removesuffix("_star")))
            return sp.Symbol(symbol.name, **plain.assumptions0)
        return symbol if symbol.name in self.user_symbols else SIGNED.get(symbol.name, symbol)

    def meaning(self, symbol: sp.Symbol) -> sp.Expr | None:
        """The paper's meaning of a letter, unless it or one of its parts is the reader's own."""
        if symbol.name in self.user_symbols | self.without_meaning or symbol in self.values:
            return None
        meaning = paper_meaning(symbol.name)
        if meaning is None or any(part.name in self.user_symbols for part in meaning.free_symbols):
            return None
        return meaning

    def is_papers(self, name: str) -> bool:
        """Whether the paper's use of this name still stands."""
        is_defined = name in self.functions or letter(name) in self.values
        return (
            name in PAPERS
            and name not in self.user_symbols | self.without_meaning
            and not is_defined
        )

    def is_named_result(self, expr: sp.Expr) -> bool:
        """Whether `expr` names a quantity that has a value already, such as k_0 or C(k, m)."""
        if not isinstance(expr, AppliedUndef | sp.Symbol):
            return False
        if expr.name in self.functions or letter(expr.name) in self.values:
            return True
        if self._partial_derivative(expr) is not None:
            return True
        is_result = expr.name in USUAL_CALLS or SIGNED.get(expr.name) in paper.RESULTS
        return is_result and self.is_papers(expr.name)

    def with_definition(
        self, name: sp.Expr, value: sp.Expr, where: tuple[Fact, ...] = ()
    ) -> "Scope":
        """Let a letter or a function stand for `value`. A function may have it only `where`."""
        is_function = name.name in self.arguments and name not in self.variables
        if name.is_Symbol and is_function and not value.is_number:
            name = sp.Function(name.name)(*self.arguments[name.name])
        value = self.expand_calls(value, {})
        if isinstance(name, AppliedUndef):
            return self._with_function_definition(name, value, where)
        others = {symbol: each for symbol, each in self.values.items() if symbol != name}
        value = substitute(value, others)
        if name in value.free_symbols:
            raise InputError(
                f"{name} cannot be defined by itself: give the new value another letter"
            )
        # After "let k = m + j", j can no longer stand for k - m.
        circular = {
            s.name for s in value.free_symbols if name in (self.meaning(s) or s).free_symbols
        }
        values = {symbol: substitute(each, {name: value}) for symbol, each in others.items()}
        return replace(
            self, values=values | {name: value}, without_meaning=self.without_meaning | circular
        )

    def _with_function_definition(
        self, call: sp.Expr, body: sp.Expr, where: tuple[Fact, ...]
    ) -> "Scope":
        """Define a function, and write out whatever in its body varies with its arguments."""
        varying = {s: value for s, value in self.values.items() if value.has(*call.args)}
        meanings = {s: self.meaning(s) for s in body.free_symbols - set(call.args)}
        varying |= {s: value for s, value in meanings.items() if value and value.has(*call.args)}
        body = substitute(body, {s: value for s, value in varying.items() if s not in call.args})
        if any(each.name == call.name for each in body.atoms(AppliedUndef)):
            raise InputError(f"{call.name} cannot be defined by itself")
        if where and call.name in self.functions and call.name in dict(self.ranges):
            inside = sp.And(*(sp.Rel(fact.gap, 0, fact.relation) for fact in where))
            elsewhere = self._value_of_call(call.name, list(call.args), {})
            body = rewrite_cases_as_switches(sp.Piecewise((body, inside), (elsewhere, True)))
        functions = {**self.functions, call.name: KnownFunction(call.args, body)}
        ranges = self.ranges | {(call.name, where)} if where else self.ranges
        return replace(self, functions=functions, ranges=ranges)

    def expand_calls(self, expr: sp.Expr, used: dict[str, str]) -> sp.Expr:
        """Write out each call in `expr`, and note in `used` the paper's functions among them."""
        expr = rewrite_cases_as_switches(expr)
        if not expr.args:
            call = self._call_for(expr) or self._partial_derivative(expr)
            return expr if call is None else self.expand_calls(call, used)
        found = outermost_operation(expr)
        if found is not None:
            return self._expand_calls_in_operator(expr, found, used)
        parts = [self.expand_calls(part, used) for part in expr.args]
        if isinstance(expr, AppliedUndef):
            return self._value_of_call(expr.name, parts, used)
        return expr if parts == list(expr.args) else expr.func(*parts)

    def _expand_calls_in_operator(
        self, expr: sp.Expr, found: Operation, used: dict[str, str]
    ) -> sp.Expr:
        """Write out the calls in an operator. A derivative by an argument is a partial one."""
        if self.is_papers("I") or self.is_papers("I_i"):
            paper.require_one_period(
                type(expr), found._replace(body=self._sum_of_papers_calls(found.body))
            )
        body = self.expand_calls(found.body, used)
        call = (self._call_for(expr.expr) or expr.expr) if expr.is_Derivative else None
        if (
            isinstance(call, AppliedUndef)
            and self.is_named_result(call)
            and found.variable in call.args
        ):
            return differentiate(take_derivatives(body), found.variable)
        ends = (self.expand_calls(end, used) for end in found.ends)
        return found.rebuild(body, found.variable, *ends)

    def _sum_of_papers_calls(self, expr: sp.Expr) -> sp.Expr:
        return sp.Add(*(call for call in expr.atoms(AppliedUndef) if self.is_papers(call.name)))

    def _call_for(self, name: sp.Expr) -> sp.Expr | None:
        """Return the call that a function's name alone stands for, or None."""
        if not name.is_Symbol or name in self.values:
            return None
        if name.name in self.functions:
            return sp.Function(name.name)(*self.functions[name.name].variables)
        if name.name in USUAL_CALLS and self.is_papers(name.name):
            return as_letters(USUAL_CALLS[name.name])
        if name.name in self.arguments and self.meaning(name) is None:
            return sp.Function(name.name)(*self.arguments[name.name])
        return None

    def _partial_derivative(self, name: sp.Expr) -> sp.Expr | None:
        """Return the derivative that C_QB stands for, given C(Q, B). C_S may be a cost."""
        head, _, subscript = getattr(name, "name", "").partition("_")
        if head not in self.functions or name in self.values:
            return None
        variables = self.functions[head].variables
        pairs = (
            pair for pair in product(variables, repeat=2) if "".join(map(str, pair)) == subscript
        )
        return next((sp.Derivative(sp.Function(head)(*variables), *pair) for pair in pairs), None)

    def _value_of_call(self, name: str, arguments: list[sp.Expr], used: dict[str, str]) -> sp.Expr:
        """Return the value of a call, which for an unknown function is the call itself."""
        function = self.functions.get(name)
        has_value = letter(name) in self.values or self.meaning(letter(name)) is not None
        if function is None and has_value and all(each.is_Symbol for each in arguments):
            return letter(name)
        if self.is_papers(name) and (found := _paper_function(name, len(arguments))):
            function, number = found
            used[f"{name}({', '.join(map(str, function.variables))})"] = f"equation ({number})"
            periods = sp.cancel(arguments[0] / letter("tau"))
            if name == "I" and periods.free_symbols <= _COUNTS:  # As a period opens.
                opening = function.at(letter("tau") * (letter("i") - 1))
                return substitute(opening, {letter("i"): periods + 1})
        if function is None:
            return sp.Function(name)(*arguments)
        if len(function.variables) != len(arguments):
            raise InputError(f"{name} was defined as {sp.Function(name)(*function.variables)}")
        return function.at(*arguments)

    def expand_names(self, expr: sp.Expr) -> sp.Expr:
        """Write out the functions and the defined letters in `expr`, if that can be done."""
        try:
            return self.with_values(self.expand_calls(expr, {}))
        except NotWorkedOut:
            return expr

    def letters_in(self, statement: Statement) -> set[str]:
        """Return a statement's letters, with those of its functions, as dC/dk has k and m."""
        return names_in(*statement.sides, *map(self.expand_names, statement.sides))

    def with_values(self, expr: sp.Expr) -> sp.Expr:
        """Replace each defined letter in `expr` by its value, inside integrals too."""
        for kind, found in all_operations(expr):
            value = self.values.get(found.variable) or self.meaning(found.variable) or sp.S.Zero
            old = value.free_symbols & (
                self.variables if found.variable in self.values else _COUNTS
            )
            if kind is sp.Integral and (left := old & found.body.free_symbols):
                raise NotWorkedOut(
                    f"write the integrand in {found.variable} alone, with no {left.pop()}"
                )
        if expr.has(sp.Derivative):
            expr = expr.replace(lambda part: part.is_Derivative, self._by_chain_rule)
        return substitute(expr, self.values).replace(Evaluated, self._change_variable)

    def _by_chain_rule(self, derivative: sp.Derivative) -> sp.Expr:
        """Rewrite a derivative by a defined letter: after "let v = 2y", d/dv of y^2 is not 0."""
        found = outermost_operation(derivative)
        assert found is not None
        by, body = found.variable, derivative.expr
        if len(derivative.variables) > 1:
            body = self._by_chain_rule(found.body)
        value = self.values.get(by) or self.meaning(by)
        if value is None or value.is_number:
            return sp.Derivative(body, by)
        inside = substitute(body, {s: v for s, v in self.values.items() if s != by}).free_symbols
        old = value.free_symbols & inside if by in self.values else {varied_with(by.name)} - {None}
        if not old:
            return sp.Derivative(body, by)
        if len(old) > 1 or (by in self.values and by in inside):
            raise NotWorkedOut(f"it is not clear whether {min(map(str, old))} varies with {by}")
        (base,) = old
        return sp.Derivative(substitute(body, {by: value}), base) / sp.Derivative(value, base)

    def _change_variable(self, inner: sp.Expr, variable: sp.Symbol, *ends: sp.Expr) -> sp.Expr:
        """Substitute in an integral: after "let v = g(y)", that of f dv is that of f g' dy."""
        found = outermost_operation(inner)
        if len(ends) > 1 or not isinstance(inner, sp.Integral) or found is None or found.ends:
            return Evaluated(inner, variable, *ends)
        (value,) = ends
        old = value.free_symbols & self.variables or value.free_symbols
        if len(old) != 1:
            raise NotWorkedOut(f"it is not clear which letter {variable} varies with")
        (by,) = old
        return sp.Integral(substitute(found.body, {variable: value}) * sp.Derivative(value, by), by)


def varied_with(abbreviation: str) -> sp.Symbol | None:
    """The letter that changes when one of the paper's abbreviations does: k for T, and m for S."""
    meaning = paper_meaning(abbreviation)
    if meaning is None:
        return None
    for name in ("k", "m", "D"):
        if letter(name) in meaning.free_symbols:
            return letter(name)
    return None
