"""Building an integral, a sum, a limit or a derivative from the arguments of its call."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.binding import Evaluated, outermost_operation
from powerinv_sym.algebra.facts import ValueRequirement, value_requirements
from powerinv_sym.errors import InputError

Arguments = tuple[sp.Expr, ...]

_USUAL_VARIABLES = "xutvyz"
_EXAMPLES = {
    r"\Int": "an integral is written as integrate(f, (u, a, b)) or integrate(f, u)",
    r"\Sum": "a sum is written as sum(f, (i, 1, m))",
    r"\Lim": "a limit is written as limit(f, k, oo)",
    r"\Diff": "a derivative is written as diff(f, k) or diff(f, k, 2)",
    r"\At": "a formula is evaluated as in [F]_a^b, or [F]_{u=a}^b",
}


class BuiltOperator(NamedTuple):
    """An operator, the variables that it binds, and the LaTeX before and after its body."""

    expr: sp.Expr
    bound: set[sp.Symbol]
    opening: str
    closing: str = ""


def build_operator(
    keyword: str, body: sp.Expr, groups: list[Arguments], likely: Sequence[sp.Symbol]
) -> BuiltOperator:
    """Build an operator from arguments in `groups` such as (u, 0, tau), or given one by one."""
    flat = tuple(value for group in groups for value in group)
    if keyword == r"\At" and flat[0] == 0:
        flat = (_variable_of(body, flat[1:], likely), *flat[1:])
    is_nested = keyword in (r"\Int", r"\Sum") and any(len(group) > 1 for group in groups)
    built = BuiltOperator(body, set(), "")
    for arguments in groups if is_nested else [flat]:
        outer = (
            _BUILDERS[keyword](built.expr, *arguments)
            if arguments and arguments[0].is_Symbol
            else None
        )
        if outer is None:
            raise InputError(_EXAMPLES[keyword])
        opening, closing = outer.opening + built.opening, built.closing + outer.closing
        built = BuiltOperator(outer.expr, built.bound | outer.bound, opening, closing)
    return built


def needs_outside(
    built: BuiltOperator, inside: Sequence[ValueRequirement]
) -> list[ValueRequirement]:
    """Return what an operator needs to have a value, given the needs that came up `inside` it.

    The calculus sees to those in its variable, as far as they still show. But sympy cancels
    sqrt(y)^2, and even a whole integral, so each of those becomes something to evaluate.
    """
    found = outermost_operation(built.expr)
    if found is None or not built.bound:
        return list(inside)
    needs = [need for need in inside if not need.free_symbols & built.bound]
    shown = set(value_requirements(found.body))
    for need in inside:
        is_lost = need.free_symbols & built.bound == {found.variable} and need not in shown
        if not is_lost or not need.facts():
            continue
        if isinstance(built.expr, sp.Sum):
            probe = need.as_expression()
        elif not need.is_division:  # It is bounded, and real just where the base is not negative.
            probe = sp.exp(-sp.sqrt(need.base)) / (1 + found.variable**2)
        else:
            continue
        needs.append(ValueRequirement(found.rebuild(probe, found.variable, *found.ends), sp.S.One))
    return [*needs, ValueRequirement(built.expr, sp.S.One)]


def _variable_of(body: sp.Expr, ends: Arguments, likely: Sequence[sp.Symbol]) -> sp.Symbol:
    """The variable of [F]_a^b where none is named: a `likely` one, a usual one, or the only one."""
    letters = {symbol for symbol in body.free_symbols if symbol.name.isidentifier()}
    unused = letters.difference(*(end.free_symbols for end in ends))
    usual = [symbol for name in _USUAL_VARIABLES for symbol in unused if symbol.name == name]
    for choices in ([symbol for symbol in likely if symbol in letters], usual):
        if choices:
            return choices[0]
    if len(letters) != 1:
        raise InputError("name the variable of [F]_a^b, as in [F]_{u=a}^b")
    return letters.pop()


def _build_integral(body: sp.Expr, variable: sp.Symbol, *ends: sp.Expr) -> BuiltOperator | None:
    closing = rf" \, d{sp.latex(variable)}"
    if not ends:
        return BuiltOperator(sp.Integral(body, variable), set(), r"\int ", closing)
    if len(ends) != 2:
        return None
    opening = rf"\int_{{{sp.latex(ends[0])}}}^{{{sp.latex(ends[1])}}} "
    return BuiltOperator(sp.Integral(body, (variable, *ends)), {variable}, opening, closing)


def _build_sum(body: sp.Expr, index: sp.Symbol, *ends: sp.Expr) -> BuiltOperator | None:
    if len(ends) != 2:
        return None
    opening = rf"\sum_{{{sp.latex(index)}={sp.latex(ends[0])}}}^{{{sp.latex(ends[1])}}} "
    return BuiltOperator(sp.Sum(body, (index, *ends)), {index}, opening)


def _build_limit(body: sp.Expr, variable: sp.Symbol, *rest: sp.Expr) -> BuiltOperator | None:
    """Return a limit, from its point and perhaps a side of 1 or -1."""
    if not rest:
        return None
    point, direction = rest[0], rest[1:]
    side = {(): "+-", (1,): "+", (-1,): "-"}.get(direction)
    if side is None or point.has(variable):
        return None
    mark = "" if side == "+-" else f"^{side}"
    opening = rf"\lim_{{{sp.latex(variable)} \to {sp.latex(point)}{mark}}} "
    return BuiltOperator(sp.Limit(body, variable, point, side), {variable}, opening)


def _build_derivative(body: sp.Expr, *rest: sp.Expr) -> BuiltOperator | None:
    """Return a derivative, from its variables. A number after one is its order."""
    variables: list[sp.Symbol] = []
    for item in rest:
        if item.is_Symbol:
            variables.append(item)
        elif item in (1, 2, 3, 4):
            variables += [variables[-1]] * (item - 1)
        else:
            return None
    signs = (rf"\frac{{\partial}}{{\partial {sp.latex(each)}}} " for each in reversed(variables))
    return BuiltOperator(sp.Derivative(body, *variables), set(), "".join(signs))


def _build_evaluation(body: sp.Expr, variable: sp.Symbol, *ends: sp.Expr) -> BuiltOperator:
    upper, *lower = map(sp.latex, ends)
    name = sp.latex(variable)
    limits = f"_{{{name}={lower[0]}}}^{{{upper}}}" if lower else f"_{{{name}={upper}}}"
    return BuiltOperator(
        Evaluated(body, variable, *ends), {variable}, r"\left[", rf"\right]{limits}"
    )


_BUILDERS: dict[str, Callable[..., BuiltOperator | None]] = {
    r"\Int": _build_integral,
    r"\Sum": _build_sum,
    r"\Lim": _build_limit,
    r"\Diff": _build_derivative,
    r"\At": _build_evaluation,
}
