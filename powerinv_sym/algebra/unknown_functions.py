"""Functions that are not given by a formula, such as the z of dz/dy.

At one point, a function's value and its derivatives can be any numbers: a polynomial will take
them all. So once the calculus is done, each of them is just another real symbol.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import Evaluated
from powerinv_sym.algebra.evaluating.estimates import substitute_ends, take_derivatives
from powerinv_sym.algebra.evaluating.values import Values, value_at

Examples = dict[tuple[str, int], sp.Lambda]  # By name, and number of arguments.

_KINDS = (sp.Subs, sp.Derivative, AppliedUndef)


def replace_calls_by_symbols(expr: sp.Expr) -> sp.Expr:
    """Replace each value of an unknown function, or of its derivative, by a real symbol.

    >>> y = sp.Symbol("y")
    >>> z = sp.Function("z")
    >>> sorted(map(str, replace_calls_by_symbols((z(y) ** 2).diff(y)).free_symbols))
    ["z'(y)", 'z(y)']
    """
    if not expr.has(AppliedUndef) or isinstance(expr, sp.Integral | sp.Sum | sp.Limit):
        return expr
    if isinstance(expr, _KINDS):
        return sp.Symbol(_name_of_call(expr), real=True)
    return expr.func(*map(replace_calls_by_symbols, expr.args))


def _name_of_call(part: sp.Expr) -> str:
    """Write a call of an unknown function as a person would: z(y), z'(y) or z''(0)."""
    places: dict[sp.Expr, sp.Expr] = {}
    if isinstance(part, sp.Subs):
        part, places = part.expr, dict(zip(part.variables, part.point, strict=True))
    call, variables = (part.expr, part.variables) if part.is_Derivative else (part, ())
    if not isinstance(call, AppliedUndef):
        return f"({part.subs(places)})"
    arguments = ", ".join(str(sp.expand(each.xreplace(places))) for each in call.args)
    marks = "'" * len(variables)
    if len(call.args) > 1 and variables:
        marks = "_" + "".join(sorted(str(call.args.index(each) + 1) for each in variables))
    return f"{call.name}{marks}({arguments})"


def stands_for_call(symbol: sp.Symbol) -> bool:
    """Whether the symbol stands for a value of an unknown function, such as z(y)."""
    return symbol.name.endswith(")")


def as_evaluable(expr: sp.Expr) -> sp.Expr:
    """Take the derivatives of unknown functions in `expr`, and replace each value by a symbol."""
    if not expr.has(AppliedUndef):
        return expr
    return replace_calls_by_symbols(take_derivatives(expr).replace(Evaluated, substitute_ends))


def calls_have_distinct_arguments(calls: Iterable[sp.Expr], point: Values) -> bool:
    """Whether no two calls of the same function have equal arguments at the point."""
    for first, second in combinations(calls, 2):
        if first.name == second.name and len(first.args) == len(second.args):
            gaps = (
                replace_calls_by_symbols(a - b)
                for a, b in zip(first.args, second.args, strict=True)
            )
            if all(value_at(gap, point) == 0 for gap in gaps):
                return False
    return True


def example_functions(expressions: Sequence[sp.Expr]) -> Examples:
    """Choose a formula for each unknown function, if any of them is integrated or summed.

    Each is a probability density, on the whole line if an integral starts at minus infinity.
    """
    ranges = [part for expr in expressions for part in expr.atoms(sp.Integral, sp.Sum)]
    if not any(part.has(AppliedUndef) for part in ranges):
        return {}
    calls = sorted({(c.name, len(c.args)) for e in expressions for c in e.atoms(AppliedUndef)})
    examples = {}
    for rate, (name, count) in enumerate(reversed(calls), 1):
        variables = sp.symbols(f"z:{count}" if count > 1 else "z,", real=True)
        decay = sp.exp(-rate * sum(place * z for place, z in enumerate(variables, 1)))
        on_whole_line = any(part.has(-sp.oo) for part in ranges)
        density = rate * decay / (1 + decay) ** 2 if on_whole_line else rate * decay
        examples[name, count] = sp.Lambda(variables, density)
    return examples


def substitute_example_functions(expr: sp.Expr, examples: Examples) -> sp.Expr:
    """Replace each unknown function in `expr` by its formula in `examples`."""
    return expr.replace(
        lambda part: isinstance(part, AppliedUndef) and (part.name, len(part.args)) in examples,
        lambda call: examples[call.name, len(call.args)](*call.args),
    )
