"""A statement as SMT-LIB, for a prover that shares nothing with ours.

Nothing here factors, cancels or finds a sign. Each root, and each power with a symbolic exponent,
gets a variable of its own, and the rest is written down as it stands. The format is SMT-LIB 2
(Barrett, Fontaine and Tinelli), in the logic of nonlinear real arithmetic.
"""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy as sp

from powerinv_sym.algebra.proving.verdict import Verdict

_OPERATORS = {
    **{sp.Add: "+", sp.Mul: "*", sp.And: "and", sp.Or: "or", sp.Not: "not", sp.Implies: "=>"},
    **{sp.Equivalent: "=", sp.Eq: "=", sp.Ne: "distinct"},
    **{sp.Lt: "<", sp.Le: "<=", sp.Gt: ">", sp.Ge: ">="},
}


@dataclass(frozen=True)
class Query:
    """A statement for an SMT solver: the `hypotheses` imply the `goal`.

    The symbols range over all real values that have their declared signs.
    Each hypothesis stands under the words that say what it means.
    """

    text: str
    hypotheses: Mapping[str, sp.Basic]
    goal: sp.Basic


def real_symbols(names: str) -> tuple[sp.Symbol, ...]:
    return sp.symbols(names, real=True)


def integers_apart(first: sp.Expr, second: sp.Expr) -> sp.Basic:
    """State all that a query uses of two integers: they are equal, or at least 1 apart."""
    return sp.Or(first <= second - 1, sp.Eq(first, second), first >= second + 1)


def query_from_verdict(text: str, verdict: Verdict) -> Query:
    """Build the query for a decided statement.

    A refuted one is asked only at its counterexample.
    """
    conditions = [bound.inequality for bound in verdict.domain.bounds]
    hypotheses = {f"Assume {condition}.": condition for condition in conditions}
    if found := verdict.counterexample:
        at = (sp.Eq(*pair, evaluate=False) for pair in found.point.items())
        hypotheses["The counterexample."] = sp.And(*at)
    return Query(text, hypotheses, verdict.statement)


@dataclass(frozen=True)
class SmtFile:
    """A query in SMT-LIB: its `premises` and the `denial` of its goal, which should have no model.

    A file that is not `exact` holds a power about which the solver is told only a little. The
    answer "unsat" is then still a proof, but "sat" does not show that the goal is false.
    """

    premises: str
    denial: str
    exact: bool

    def __str__(self) -> str:
        return f"{self.premises}\n{self.denial}\n(check-sat)\n"


def to_smt_file(query: Query) -> SmtFile:
    """Write the query in SMT-LIB 2, with comments."""
    terms = _TermWriter()
    assumed = [
        f"{_smt_comment(name)}\n(assert {terms.write(hypothesis)})"
        for name, hypothesis in query.hypotheses.items()
    ]
    terms.needs.clear()
    goal = terms.write(query.goal)
    opening = f"{query.text} This file denies it, so a solver should answer unsat."
    lines = [_smt_comment(opening), "(set-logic QF_NRA)", *terms.declarations, *assumed]
    denial = "Suppose that it fails"
    if terms.needs:
        denial += ", or that a part of it has no real value"
        goal = "\n  ".join(["(and", *terms.needs, goal]) + ")"
    return SmtFile("\n".join(lines), f"; {denial}.\n(assert (not {goal}))", terms.exact)


def has_identical_sides(query: Query) -> bool:
    """Whether the query's goal says only that a term equals itself, which confirms nothing.

    sympy simplifies as it builds, so two formulas of different origins can come out the same.
    """
    terms, goal = _TermWriter(), query.goal
    try:
        if goal.is_Relational:
            return terms.write(goal.lhs) == terms.write(goal.rhs)
        return goal == sp.true
    except NotImplementedError:
        return False


def _smt_comment(text: str) -> str:
    return textwrap.fill(text, 56, initial_indent="; ", subsequent_indent="; ")


@dataclass
class _TermWriter:
    """Writes SMT-LIB terms, and collects their `declarations` and what they need to be real."""

    names: dict[sp.Basic | tuple[sp.Expr, sp.Expr], str] = field(default_factory=dict)
    declarations: list[str] = field(default_factory=list)
    needs: dict[str, None] = field(default_factory=dict)
    exact: bool = True

    def write(self, expr: sp.Basic) -> str:
        """Write an expression as a term. Raises `NotImplementedError` outside real arithmetic."""
        if expr.is_Symbol:
            return self._write_symbol(expr)
        if expr.is_Rational:
            size = str(abs(expr.p)) if expr.q == 1 else f"(/ {abs(expr.p)} {expr.q})"
            return f"(- {size})" if expr < 0 else size
        if expr in (sp.true, sp.false):
            return str(expr).lower()
        if expr.is_Pow or isinstance(expr, sp.exp):
            return self._write_power(*expr.as_base_exp())
        if isinstance(expr, sp.Abs):
            return self._write_power(expr.args[0] ** 2, sp.S.Half)
        if type(expr) not in _OPERATORS:
            raise NotImplementedError(f"{type(expr).__name__} is outside real arithmetic")
        return _apply_operator(_OPERATORS[type(expr)], [*map(self.write, expr.args)])

    def _write_symbol(self, symbol: sp.Symbol) -> str:
        """Return a symbol's name in SMT-LIB, and declare it with its sign when it is first met."""
        if symbol not in self.names:
            # lambda is reserved in some solvers, and two symbols may share a name.
            name = symbol.name.replace("lambda", "lam")
            while name in self.names.values():
                name += "_"
            self.names[symbol] = name
            self.declarations.append(f"(declare-const {name} Real){_sign_assertion(symbol, name)}")
        return self.names[symbol]

    def _write_power(self, base: sp.Expr, exponent: sp.Expr) -> str:
        """Write a power as a product, over the exponent's terms and the base's factors."""
        if exponent.is_Integer:
            return self._integer_power(self.write(base), exponent)
        factors = []
        if not exponent.is_Rational and base.is_Mul:
            for factor in (f for f in base.args if f.is_positive and f.as_base_exp()[0].is_Atom):
                part, power = factor.as_base_exp()
                factors.append(self._write_power(part, power * exponent))
                base /= factor
        if base == 1:
            return _apply_operator("*", factors)
        for term in sp.Add.make_args(sp.expand(exponent)):
            number, rest = term.as_coeff_Mul()
            unit = (
                self.write(base)
                if term.is_Integer
                else self._variable_for_power(base, rest / number.q)
            )
            factors.append(self._integer_power(unit, number.p))
        return _apply_operator("*", factors)

    def _integer_power(self, term: str, times: int) -> str:
        """Write an integer power of a term as a repeated product, or as 1 over that."""
        product = _apply_operator("*", [term] * abs(times))
        if times > 0:
            return product
        self.needs[f"(distinct {term} 0)"] = None
        return f"(/ 1 {product})"

    def _variable_for_power(self, base: sp.Expr, exponent: sp.Expr) -> str:
        """Return the variable that stands for a power, and declare it with what is known of it."""
        key = sp.expand(base), exponent
        below = "3" if base is sp.E else self.write(base)  # All that matters of e is that e > 1.
        self.needs[f"(>= {below} 0)"] = None
        if key not in self.names:
            above = self.write(exponent)
            name = self.names[key] = f"power{len(self.names) + 1}"
            if exponent.is_Rational and base is not sp.E:
                known = f"(and (>= {name} 0) (= {self._integer_power(name, exponent.q)} {below}))"
            else:
                self.exact, side = False, f"(* (- {below} 1) {above})"
                known = f"(and (> {name} 0) (= (> {name} 1) (> {side} 0)))"
            sign = ">=" if exponent.is_Rational else ">"
            self.declarations += [
                _smt_comment(f"{name} is ({base}) to the power {exponent}."),
                f"(declare-const {name} Real)\n(assert (=> ({sign} {below} 0) {known}))",
            ]
        return self.names[key]


def _sign_assertion(symbol: sp.Symbol, name: str) -> str:
    """Write the assertion of a symbol's sign, or "" if it has none."""
    if symbol.is_positive and symbol.is_integer:
        return f" (assert (>= {name} 1))"
    if symbol.is_positive:
        return f" (assert (> {name} 0))"
    return f" (assert (>= {name} 0))" if symbol.is_nonnegative else ""


def _apply_operator(operator: str, terms: list[str]) -> str:
    """Write "(operator a b ...)". A sum, product or the like of one term is just that term."""
    if len(terms) == 1 and operator != "not":
        return terms[0]
    return f"({operator} {' '.join(terms)})"
