"""The usual mistakes of calculus, each made on purpose, to see whether it gives a reader's line."""

from collections.abc import Iterator

import sympy as sp

from powerinv_sym.algebra.binding import OPERATORS, Evaluated, Operation, outermost_operation
from powerinv_sym.algebra.calculus.antiderivatives import antiderivative, derivative

Mistakes = Iterator[tuple[str, sp.Expr]]

_SWAPPED = "The limits are swapped: take the value at the upper limit, less that at the lower."
_NO_LOWER_LIMIT = "The lower limit is forgotten: subtract the value there."


def calculus_mistakes(expr: sp.Expr) -> Mistakes:
    """Yield `expr` with one mistake made in one of its operators, and the mistake's name."""
    if not expr.has(*OPERATORS):
        return
    found = outermost_operation(expr)
    if found is None:
        for place, part in enumerate(expr.args):
            for remark, mistaken in calculus_mistakes(part):
                yield remark, expr.func(*expr.args[:place], mistaken, *expr.args[place + 1 :])
        return
    if type(expr) in _BY_OPERATOR:
        yield from _BY_OPERATOR[type(expr)](found)
    for remark, mistaken in calculus_mistakes(found.body):
        yield remark, found.rebuild(mistaken, found.variable, *found.ends)


def _inner_functions(found: Operation) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Find what stands inside a power, an exponential or a logarithm, with its slope if not 1."""
    if found.body.has(*OPERATORS):
        return
    outer = found.body.atoms(sp.Pow, sp.exp, sp.log)
    for inner in dict.fromkeys(part for each in sp.ordered(outer) for part in each.args):
        slope = derivative(inner, found.variable)
        if slope not in (0, 1):
            yield inner, slope


def _mistaken_derivatives(found: Operation) -> Mistakes:
    """Return the derivative without the chain rule's factor, for each inner function."""
    for inner, slope in _inner_functions(found):
        name = sp.Dummy(real=True)
        outer = found.body.xreplace({inner: name})
        mistaken = derivative(outer, found.variable) + derivative(outer, name)
        remark = (
            f"The chain rule's factor is missing: multiply by {slope}, the derivative of {inner}."
        )
        yield remark, mistaken.xreplace({name: inner})


def _mistaken_integrals(found: Operation) -> Mistakes:
    """The integral with its limits swapped, with one forgotten, or without the chain rule."""
    if found.ends:
        low, high = found.ends
        yield _SWAPPED, found.rebuild(found.body, found.variable, high, low)
        primitive = (
            None if found.body.has(*OPERATORS) else antiderivative(found.body, found.variable)
        )
        if primitive is not None:
            yield _NO_LOWER_LIMIT, Evaluated(primitive, found.variable, high)
    for inner, slope in _inner_functions(found):
        terms = sp.Add.make_args(found.body)
        body = sp.Add(*(term * slope if term.has(inner) else term for term in terms))
        remark = (
            f"The chain rule's factor is missing: divide by {slope}, the derivative of {inner}."
        )
        yield remark, found.rebuild(body, found.variable, *found.ends)


def _mistaken_evaluations(found: Operation) -> Mistakes:
    if len(found.ends) == 2:
        high, low = found.ends
        yield _SWAPPED, Evaluated(found.body, found.variable, low, high)
        yield _NO_LOWER_LIMIT, Evaluated(found.body, found.variable, high)


def _mistaken_sums(found: Operation) -> Mistakes:
    first, last = found.ends
    for low, high in ((first - 1, last), (first + 1, last), (first, last - 1), (first, last + 1)):
        remark = (
            f"The sum is off by one term: that is the sum from {found.variable} = {low} to {high}, "
            f"not from {first} to {last}."
        )
        yield remark, found.rebuild(found.body, found.variable, low, high)


_BY_OPERATOR = {
    sp.Derivative: _mistaken_derivatives,
    sp.Integral: _mistaken_integrals,
    Evaluated: _mistaken_evaluations,
    sp.Sum: _mistaken_sums,
}
