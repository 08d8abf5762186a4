"""The operators of calculus, which bind a variable, and substitution that respects them."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra import size_limits


class Evaluated(sp.Expr):
    """A formula evaluated between two values of its variable, [F]_a^b, or at one value.

    Its arguments are the formula, the variable, the upper value, and the lower if there is one.
    """

    is_commutative = True

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        """The symbols of the formula and its ends, without the bound variable."""
        body, variable, *ends = self.args
        return (body.free_symbols - {variable}).union(*(end.free_symbols for end in ends))

    def _eval_derivative(self, by: sp.Symbol) -> sp.Expr:
        """Differentiate by the chain rule, since `by` may occur in the formula and in the ends."""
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


RANGES = (sp.Integral, sp.Sum)  # The operators whose variable runs over a range.
OPERATORS = (*RANGES, sp.Limit, sp.Derivative, Evaluated)


class Operation(NamedTuple):
    """The parts of an integral, sum, limit or derivative: its `body`, `variable` and `ends`.

    With no ends, as in a derivative or an indefinite integral, the result still has the variable.
    """

    body: sp.Expr
    variable: sp.Symbol
    ends: tuple[sp.Expr, ...]
    rebuild: Callable[..., sp.Expr]  # From a body, a variable and the ends.


def outermost_operation(expr: sp.Basic) -> Operation | None:
    """Take `expr` apart if it is an integral, sum, limit, derivative or `Evaluated`.

    sympy merges nested operators into one, and this takes off only the outermost.
    """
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


def all_operations(expr: sp.Basic) -> list[tuple[type, Operation]]:
    """List every operator of calculus in `expr` with its class, the outermost first."""
    found = outermost_operation(expr)
    if found is None:
        return [each for argument in expr.args for each in all_operations(argument)]
    inside = [each for part in (found.body, *found.ends) for each in all_operations(part)]
    return [(type(expr), found), *inside]


def substitute(expr: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """Put values in for the free symbols of `expr`. Raises `InputError` at an enormous power.

    A value that has an operator's variable in it varies with that variable, as a person means it.

    >>> k, T = sp.symbols("k T")
    >>> substitute(sp.Derivative(1 / T, k), {T: 2 * k})
    Derivative(1/(2*k), k)
    >>> substitute(sp.Derivative(k**2, k), {k: sp.S(3)})
    [Derivative(k**2, k)]_(k=3)
    """
    if expr in values:
        return values[expr]
    if not values or not expr.has(*values):
        return expr
    found = outermost_operation(expr)
    if found is None:
        arguments = [substitute(part, values) for part in expr.args]
        return size_limits.rebuild_within_limits(expr, arguments)
    variable, value = found.variable, values.get(found.variable)
    if not found.ends and value is not None and str(value) == variable.name:
        # The value is the same letter with a declared sign, so it stays the variable.
        return found.rebuild(substitute(found.body, values), value)
    inside = {symbol: each for symbol, each in values.items() if symbol != variable}
    ends = (substitute(end, values) for end in found.ends)
    result = found.rebuild(substitute(found.body, inside), variable, *ends)
    return result if found.ends or value is None else Evaluated(result, variable, value)


def differentiate(expr: sp.Expr, *variables: sp.Symbol) -> sp.Expr:
    """Differentiate `expr`, which may hold an integral with an infinite limit.

    sympy's Leibniz rule makes nan of such a limit, so a symbol stands in for it meanwhile.
    """
    ends = {sp.oo: sp.Dummy(positive=True), -sp.oo: sp.Dummy(negative=True)}
    if not (expr.has(*ends) and expr.has(sp.Integral)):
        return expr.diff(*variables)
    return expr.xreplace(ends).diff(*variables).xreplace({name: end for end, name in ends.items()})


def unevaluated_parts(expr: sp.Basic, kinds: tuple[type, ...] = RANGES) -> list[sp.Expr]:
    """List the outermost integrals and sums in `expr`, or the operators of other `kinds`."""
    if isinstance(expr, kinds):
        return [expr]
    inside = (part for argument in expr.args for part in unevaluated_parts(argument, kinds))
    return list(dict.fromkeys(inside))


def split_integrals_and_sums(expr: sp.Expr, depth: int = 0) -> sp.Expr:
    """Split each integral and sum into terms, so that two ways to write one look alike.

    Constant factors go outside, and each variable is named by its depth.

    >>> a, u = sp.symbols("a u")
    >>> split_integrals_and_sums(sp.Integral(a * u**u + sp.exp(u**2), (u, 0, 1)))
    a*Integral(_z**_z, (_z, 0, 1)) + Integral(exp(_z**2), (_z, 0, 1))
    """
    if not expr.has(*RANGES):
        return expr
    found = outermost_operation(expr)
    if found is None or not isinstance(expr, RANGES) or not found.ends:
        return expr.func(*(split_integrals_and_sums(part, depth) for part in expr.args))
    variable = sp.Dummy("z", dummy_index=depth, real=True)
    body = split_integrals_and_sums(substitute(found.body, {found.variable: variable}), depth + 1)
    total = sp.S.Zero
    for term in sp.Add.make_args(sp.expand_mul(body, deep=False)):
        constant, rest = term.as_independent(variable, as_Add=False)
        if isinstance(expr, sp.Integral) and _is_moment_of_unknown_function(rest, variable):
            for sign, end in zip((-1, 1), found.ends, strict=True):
                if end != 0:
                    total += sign * constant * found.rebuild(rest, variable, 0, end)
        else:
            total += constant * found.rebuild(rest, variable, *found.ends)
    return total


def _is_moment_of_unknown_function(integrand: sp.Expr, variable: sp.Symbol) -> bool:
    """Whether the integrand is a polynomial times unknown functions, such as z f(z).

    Such an integrand has a value everywhere, so all its integrals can be made to start at 0.
    """
    calls = integrand.atoms(AppliedUndef)
    weight = integrand.xreplace(dict.fromkeys(calls, sp.S.One))
    return bool(calls and weight.is_polynomial(variable))
