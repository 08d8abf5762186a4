"""The operators of calculus, each with a variable of its own, and substitution past them."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra import size_limits


class Evaluated(sp.Expr):
    """A formula at an upper value of its variable, less any lower: [F]_a^b, or F at a point.

    Its arguments are the formula, the variable, the upper value, and the lower if there is one.
    """

    is_commutative = True

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        """Its variable is not among them."""
        body, variable, *ends = self.args
        return (body.free_symbols - {variable}).union(*(end.free_symbols for end in ends))

    def _eval_derivative(self, by: sp.Symbol) -> sp.Expr:
        """The chain rule: `by` may stand in the formula, and in the ends."""
        body, variable, *ends = self.args
        total = sp.S.Zero if by == variable else Evaluated(body.diff(by), variable, *ends)
        for sign, end in zip((1, -1), ends, strict=False):
            total += sign * end.diff(by) * Evaluated(body.diff(variable), variable, end)
        return total

    def _sympystr(self, printer: Any) -> str:
        body, variable, upper, *lower = map(printer._print, self.args)
        if lower:
            return f"[{body}]_({variable}={lower[0]})^({upper})"
        return f"[{body}]_({variable}={upper})"

    def _latex(self, printer: Any) -> str:
        body, variable, upper, *lower = map(printer._print, self.args)
        ends = f"_{{{variable}={lower[0]}}}^{{{upper}}}" if lower else f"_{{{variable}={upper}}}"
        return rf"\left[{body}\right]{ends}"


RANGES = (sp.Integral, sp.Sum)
OPERATORS = (*RANGES, sp.Limit, sp.Derivative, Evaluated)


class Operation(NamedTuple):
    """One operator: its `body`, its `variable`, and the `ends` that the variable runs to.

    With no ends, as in a derivative or an indefinite integral, the result still has the variable.
    """

    body: sp.Expr
    variable: sp.Symbol
    ends: tuple[sp.Expr, ...]
    rebuild: Callable[..., sp.Expr]  # From a body, a variable and the ends.


def operation(expr: sp.Basic) -> Operation | None:
    """The outermost operator of `expr`, if any. sympy merges nested ones, and this does not."""
    if isinstance(expr, sp.Integral | sp.Sum):
        *inner, (variable, *ends) = expr.limits
        body = expr.func(expr.function, *inner) if inner else expr.function
        return Operation(body, variable, tuple(ends), lambda f, *limits: expr.func(f, limits))
    if isinstance(expr, sp.Derivative):
        *inner, variable = expr.variables
        body = sp.Derivative(expr.expr, *inner) if inner else expr.expr
        return Operation(body, variable, (), sp.Derivative)
    if isinstance(expr, sp.Limit):
        body, variable, point, side = expr.args
        return Operation(body, variable, (point,), lambda *parts: sp.Limit(*parts, side))
    if isinstance(expr, Evaluated):
        body, variable, *ends = expr.args
        return Operation(body, variable, tuple(ends), Evaluated)
    return None


def operations(expr: sp.Basic) -> list[tuple[type, Operation]]:
    """Every operator in `expr`, with its kind, the outermost first."""
    found = operation(expr)
    if found is None:
        return [each for argument in expr.args for each in operations(argument)]
    inside = [each for part in (found.body, *found.ends) for each in operations(part)]
    return [(type(expr), found), *inside]


def substituted(expr: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """`expr` with values for its free symbols, refused before any power becomes enormous.

    A value that has an operator's variable in it varies with that variable, as a reader means it.

    >>> k, T = sp.symbols("k T")
    >>> substituted(sp.Derivative(1 / T, k), {T: 2 * k})
    Derivative(1/(2*k), k)
    >>> substituted(sp.Derivative(k**2, k), {k: sp.S(3)})
    [Derivative(k**2, k)]_(k=3)
    """
    if expr in values:
        return values[expr]
    if not values or not expr.has(*values):
        return expr
    found = operation(expr)
    if found is None:
        return size_limits.rebuilt(expr, [substituted(part, values) for part in expr.args])
    variable, value = found.variable, values.get(found.variable)
    if not found.ends and value is not None and str(value) == variable.name:
        # The value is the same letter with a declared sign, so it stays the variable.
        return found.rebuild(substituted(found.body, values), value)
    inside = {symbol: each for symbol, each in values.items() if symbol != variable}
    ends = (substituted(end, values) for end in found.ends)
    result = found.rebuild(substituted(found.body, inside), variable, *ends)
    return result if found.ends or value is None else Evaluated(result, variable, value)


def slope_of(expr: sp.Expr, *variables: sp.Symbol) -> sp.Expr:
    """sympy's derivative. Its Leibniz' rule makes nan of an infinite limit, so that gets a name."""
    ends = {sp.oo: sp.Dummy(positive=True), -sp.oo: sp.Dummy(negative=True)}
    if not (expr.has(*ends) and expr.has(sp.Integral)):
        return expr.diff(*variables)
    return expr.xreplace(ends).diff(*variables).xreplace({name: end for end, name in ends.items()})


def unevaluated_parts(expr: sp.Basic, kinds: tuple[type, ...] = RANGES) -> list[sp.Expr]:
    """The outermost integrals and sums in `expr`, or operators of other `kinds`."""
    if isinstance(expr, kinds):
        return [expr]
    inside = (part for argument in expr.args for part in unevaluated_parts(argument, kinds))
    return list(dict.fromkeys(inside))


def term_by_term(expr: sp.Expr, depth: int = 0) -> sp.Expr:
    """With each integral and sum split into terms, so that two ways to write one look alike.

    Constant factors go outside, and each variable is named by its depth.

    >>> a, u = sp.symbols("a u")
    >>> term_by_term(sp.Integral(a * u**u + sp.exp(u**2), (u, 0, 1)))
    a*Integral(_z**_z, (_z, 0, 1)) + Integral(exp(_z**2), (_z, 0, 1))
    """
    if not expr.has(*RANGES):
        return expr
    found = operation(expr)
    if found is None or not isinstance(expr, RANGES) or not found.ends:
        return expr.func(*(term_by_term(part, depth) for part in expr.args))
    variable = sp.Dummy("z", dummy_index=depth, real=True)
    body = term_by_term(substituted(found.body, {found.variable: variable}), depth + 1)
    total = sp.S.Zero
    for term in sp.Add.make_args(sp.expand_mul(body, deep=False)):
        constant, rest = term.as_independent(variable, as_Add=False)
        if isinstance(expr, sp.Integral) and _is_moment(rest, variable):
            for sign, end in zip((-1, 1), found.ends, strict=True):
                if end != 0:
                    total += sign * constant * found.rebuild(rest, variable, 0, end)
        else:
            total += constant * found.rebuild(rest, variable, *found.ends)
    return total


def _is_moment(integrand: sp.Expr, variable: sp.Symbol) -> bool:
    """As z f(z). It has a value everywhere, so that all its integrals can be made to start at 0."""
    calls = integrand.atoms(AppliedUndef)
    weight = integrand.xreplace(dict.fromkeys(calls, sp.S.One))
    return bool(calls and weight.is_polynomial(variable))
