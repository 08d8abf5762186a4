"""Working out the integrals, sums, limits and derivatives in a formula.

An integral or a sum with no closed form stays unevaluated. Whatever the result rests on, such as a
sum's limits being in order, is kept, so that no counterexample can lie outside it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra import size_limits
from powerinv_sym.algebra.binding import (
    OPERATORS,
    Evaluated,
    Operation,
    outermost_operation,
    split_integrals_and_sums,
    substitute,
)
from powerinv_sym.algebra.calculus.antiderivatives import (
    antiderivative,
    derivative,
    is_elementary,
    partial_sum,
)
from powerinv_sym.algebra.effort import try_sympy
from powerinv_sym.algebra.facts import Fact, ValueRequirement, value_requirements
from powerinv_sym.algebra.pieces import (
    Switch,
    branch_for_sign,
    corner_gaps,
    rewrite_cases_as_switches,
)
from powerinv_sym.algebra.proving.domain import Domain
from powerinv_sym.algebra.proving.prover import follows, is_empty
from powerinv_sym.algebra.proving.signs import possible_signs
from powerinv_sym.errors import InputError

_MOST_TERMS = 200
INFINITE = (sp.oo, -sp.oo)
_NO_LIMIT = "a limit could not be found. It may depend on the sign of a letter"
_NO_VALUE = "it has no value somewhere between its limits"


class NotWorkedOut(InputError):
    """An integral, sum or limit has no value that could be found. The message gives advice."""


@dataclass
class Calculus:
    """Works out calculus, given some `known` facts, and records what else the results assume.

    The results hold where the `assumed` facts do, and where the `integers` are integers.

    >>> i, m = sp.symbols("i m", positive=True)
    >>> calculus = Calculus()
    >>> sp.factor(calculus.work_out(sp.Sum(m - i, (i, 1, m)))), calculus.integers
    (m*(m - 1)/2, [m])
    """

    known: Sequence[Fact] = ()
    assumed: list[Fact] = field(default_factory=list)
    integers: list[sp.Expr] = field(default_factory=list)

    def work_out(self, expr: sp.Expr) -> sp.Expr:
        """Work out the derivatives, limits, sums and definite integrals that have a closed form."""
        if expr.is_Pow and expr.base == 0 and follows(Fact.that(expr.exp, ">"), self._domain()):
            return sp.S.Zero
        if not expr.has(*OPERATORS) or _is_derivative_of_unknown(expr):
            return expr
        found = outermost_operation(expr)
        if found is None:
            arguments = [self.work_out(part) for part in expr.args]
            return size_limits.rebuild_within_limits(expr, arguments)
        if not found.ends:
            body = self.work_out(found.body)
            if isinstance(expr, sp.Derivative):
                slope = derivative(body, found.variable)
                return slope if slope == expr else self.work_out(slope)
            return sp.Integral(body, found.variable)
        found = found._replace(ends=tuple(map(self.work_out, found.ends)))
        if isinstance(expr, sp.Limit):
            return self._work_out_limit(found, side=str(expr.args[-1]))
        if isinstance(expr, sp.Integral):
            return self._work_out_integral(found)
        if isinstance(expr, sp.Sum):
            return self._work_out_sum(found)
        return self._work_out_evaluated(found)

    def _domain(self, *facts: Fact) -> Domain:
        """Build the domain of all that is known or assumed so far, and of these further facts."""
        return Domain().assuming(*self.known, *self.assumed, *facts)

    def _assume(self, fact: Fact, otherwise: str = _NO_VALUE) -> None:
        """Record a condition that the result needs. Raises `NotWorkedOut` if it cannot hold."""
        if follows(fact, self._domain()):
            return
        if is_empty(self._domain(fact)):
            raise NotWorkedOut(otherwise)
        self.assumed.append(fact)

    def _work_out_body(self, found: Operation, name: sp.Symbol, within: list[Fact]) -> sp.Expr:
        """Work out an operator's body in the variable `name`, given also the facts `within`."""
        inner = Calculus([*self.known, *self.assumed, *within])
        body = inner.work_out(substitute(found.body, {found.variable: name}))
        if any(not each.ends for each in map(outermost_operation, body.atoms(sp.Integral)) if each):
            raise NotWorkedOut("an integral inside another operator needs its two limits")
        for fact in inner.assumed:
            if fact.gap.has(name):
                raise NotWorkedOut(
                    f"it is not clear that the inner part has a value for every {name.name}"
                )
            self.assumed.append(fact)
        for integer in inner.integers:
            if integer.has(name) and not name.is_integer:
                raise NotWorkedOut(f"a sum's limit must be an integer, and {name.name} need not be")
            self.integers += [integer.subs(name, 0), integer.subs(name, 1)]
        return body

    def _work_out_integral(self, found: Operation) -> sp.Expr:
        low, high = found.ends
        are_positive = all(end == sp.oo or -1 not in possible_signs(end) for end in found.ends)
        signs = {"positive": True} if are_positive else {"real": True}
        name = _bound_variable(found, **signs)
        body = self._work_out_body(found, name, [])
        return self._integrate_between(body, name, low, high)

    def _integrate_between(
        self, body: sp.Expr, name: sp.Symbol, low: sp.Expr, high: sp.Expr
    ) -> sp.Expr:
        """Integrate piece by piece, by the fundamental theorem.

        With no antiderivative, the integral stays unevaluated.
        """
        if low == high:
            return sp.S.Zero
        if body.has(sp.nan, sp.zoo):
            raise NotWorkedOut(_NO_VALUE)
        for gap in corner_gaps(body):
            if sign := self._sign_of_slope(gap, name):
                corner = self._clamp(sp.cancel(name - gap / gap.diff(name)), low, high)
                before, after = branch_for_sign(body, gap, -sign), branch_for_sign(body, gap, sign)
                first_part = self._integrate_between(before, name, low, corner)
                return first_part + self._integrate_between(after, name, corner, high)
        for need in value_requirements(body):
            self._require_throughout(need, name, low, high)
        primitive = antiderivative(body, name)
        if primitive is None:
            return split_integrals_and_sums(sp.Integral(body, (name, low, high)))
        for need in value_requirements(primitive):
            self._require_throughout(need, name, low, high)
        return self._difference_at_ends(primitive, name, low, high)

    def _sign_of_slope(self, gap: sp.Expr, name: sp.Symbol) -> int:
        """Return 1 or -1 if `gap` is linear and is proved to rise or to fall, and otherwise 0."""
        slope = gap.diff(name)
        for sign, relation in ((1, ">"), (-1, "<")):
            if not slope.has(name) and follows(Fact.that(slope, relation), self._domain()):
                return sign
        return 0

    def _clamp(self, place: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        """Return the point of the range from `low` up to `high` that is nearest to `place`."""

        def is_in_order(first: sp.Expr, second: sp.Expr) -> bool:
            if first in INFINITE or second in INFINITE:
                return first == -sp.oo or second == sp.oo
            return follows(Fact.that(second - first, ">="), self._domain())

        if not is_in_order(low, high):
            advice = "write the lower limit of the integral first"
            if low in INFINITE or high in INFINITE:
                raise NotWorkedOut(advice)
            self._assume(Fact.that(high - low, ">="), advice)
        if is_in_order(place, low):
            return low
        if is_in_order(high, place):
            return high
        if not is_in_order(low, place):
            place = sp.Max(place, low)
        return rewrite_cases_as_switches(place if is_in_order(place, high) else sp.Min(place, high))

    def _require_throughout(
        self, need: ValueRequirement, name: sp.Symbol, low: sp.Expr, high: sp.Expr
    ) -> None:
        """Make sure that a root, logarithm or division has a value between the limits.

        What is needed for that is assumed if the base is linear, and must otherwise be proved.
        """
        base = need.base.args[0] if isinstance(need.base, sp.Abs) else need.base
        if not base.has(name):
            return
        is_division = bool(need.exponent and need.exponent.is_integer)
        either_sign = is_division or isinstance(need.base, sp.Abs)
        if not base.diff(name).has(name) and low not in INFINITE and high not in INFINITE:
            at_low, at_high = (sp.factor(base.subs(name, end)) for end in (low, high))
            for gap in [at_low * at_high] if either_sign else [at_low, at_high]:
                self._assume(Fact.that(gap, ">="))
            return
        if either_sign:
            failure = Fact.that(base, "==")
        else:
            failure = Fact.that(base, "<" if need.exponent and need.exponent.is_positive else "<=")
        for start, stop in ((low, high), (high, low)):
            if start == sp.oo or stop == -sp.oo:
                continue
            between = [
                Fact.that(gap, ">") for gap in (name - start, stop - name) if not gap.has(*INFINITE)
            ]
            if not is_empty(self._domain(*between, failure)):
                raise NotWorkedOut("the integrand may have no value somewhere between the limits")

    def _difference_at_ends(
        self, expr: sp.Expr, name: sp.Symbol, low: sp.Expr, high: sp.Expr
    ) -> sp.Expr:
        """Work out F(high) - F(low). Where F has no value, take its limit from within the range."""
        values = []
        for end, other in ((high, low), (low, high)):
            value = sp.nan if end in INFINITE else self._substitute(expr, name, end)
            if value.has(sp.nan, sp.zoo, *INFINITE):
                is_top = other == -sp.oo or (other != sp.oo and possible_signs(end - other) == {1})
                value = _sympy_limit(expr, name, end, "-" if is_top else "+")
            if value in INFINITE:
                raise NotWorkedOut("it has no finite value at one of its limits")
            values.append(value)
        return values[0] - values[1]

    def _substitute(self, expr: sp.Expr, name: sp.Symbol, place: sp.Expr) -> sp.Expr:
        """Put `place` in for `name`. Where that gives 0^a, assume that a > 0, so that it is 0."""
        if expr == name:
            return place
        if not expr.has(name) or isinstance(expr, sp.Integral | sp.Sum):
            return substitute(expr, {name: place})
        parts = [self._substitute(part, name, place) for part in expr.args]
        if expr.is_Pow and not expr.exp.is_Integer:
            parts[0] = sp.factor(parts[0])
            if parts[0] == 0 and not parts[1].is_number:
                self._assume(Fact.that(parts[1], ">"))
                return sp.S.Zero
        return size_limits.rebuild_within_limits(expr, parts)

    def _work_out_evaluated(self, found: Operation) -> sp.Expr:
        """Work out [F] at one point, or between two.

        Where F has no value at an end, take its limit.
        """
        name = _bound_variable(found, real=True)
        inner = self.work_out(found.body)
        if len(found.ends) == 1:
            at = {found.variable: found.ends[0]}
            value = inner.subs(at) if inner.has(sp.Derivative) else substitute(inner, at)
            if value.has(sp.nan, sp.zoo, Evaluated):
                raise NotWorkedOut(f"it has no value at {found.variable} = {found.ends[0]}")
            return value
        body = self._work_out_body(found, name, [])
        high, low = found.ends
        return self._difference_at_ends(body, name, low, high)

    def _work_out_sum(self, found: Operation) -> sp.Expr:
        """Add a short sum term by term. Give a longer one its closed form, if one is found."""
        first, last = found.ends
        if first in INFINITE or last in INFINITE:
            raise NotWorkedOut("only finite sums can be checked")
        if any(end.is_number and not end.is_Integer for end in found.ends):
            raise NotWorkedOut("the limits of a sum must be integers")
        self._assume(Fact.that(last - first + 1, ">="), "the sum ends before it starts")
        self.integers += [end for end in found.ends if not end.is_number]
        signs = {"positive": True} if possible_signs(first) == {1} else {}
        index = _bound_variable(found, integer=True, **signs)
        within = [Fact.that(index - first, ">="), Fact.that(last - index, ">=")]
        term = self._work_out_body(found, index, within)
        if (last - first).is_Integer and last - first < _MOST_TERMS:
            terms = [substitute(term, {index: first + step}) for step in range(last - first + 1)]
            if any(each.has(sp.nan, sp.zoo) for each in terms):
                raise NotWorkedOut("a term of the sum has no value")
            return sp.Add(*terms)
        needed = (
            fact
            for need in value_requirements(term)
            if need.base.has(index)
            for fact in need.facts()
        )
        if not all(follows(fact, self._domain(*within)) for fact in needed):
            raise NotWorkedOut("a term of the sum may have no value")
        total = partial_sum(term, index, first)
        if total is None:
            return split_integrals_and_sums(sp.Sum(term, (index, first, last)))
        return substitute(total, {index: last})

    def _work_out_limit(self, found: Operation, side: str) -> sp.Expr:
        """Take the limit from each `side` on which the formula has values. The two must agree."""
        (point,) = found.ends
        signs = {"positive": True} if point == sp.oo else {"real": True}
        name = _bound_variable(found, **signs)
        body = self._work_out_body(found, name, [])
        if point in INFINITE:
            return self._generic_limit(body, name, point, "+")
        needed = [fact for need in value_requirements(body) for fact in need.facts()]
        beside = {"+": Fact.that(name - point, ">"), "-": Fact.that(name - point, "<")}
        sides = [each for each in side if not is_empty(self._domain(*needed, beside[each]))]
        values = [self._generic_limit(body, name, point, each) for each in sides]
        if values:
            first, last = values[0], values[-1]
            if first == last or follows(Fact.that(first - last, "=="), Domain()):
                return first
        raise NotWorkedOut("the limits from the two sides may differ, so name one, as in 0+")

    def _generic_limit(self, body: sp.Expr, name: sp.Symbol, point: sp.Expr, side: str) -> sp.Expr:
        """Take sympy's limit, and record its assumption that no leading term of a base is 0.

        The limit of (z - y)/(z + y) as y tends to 0 is 1, but not where z = 0.
        """
        value = _sympy_limit(body, name, point, side)
        small = sp.Dummy(positive=True)
        near = sp.sign(point) / small if point in INFINITE else point + int(f"{side}1") * small
        for need in value_requirements(body):
            if need.base.has(name) and need.base.is_Add and len(need.base.free_symbols) > 1:
                base = need.base.subs(name, near)
                leading = try_sympy(partial(base.leadterm, small))
                if leading is None:
                    raise NotWorkedOut(_NO_LIMIT)
                self._assume(Fact.that(leading[0], "!="), _NO_LIMIT)
        return value


def _is_derivative_of_unknown(expr: sp.Expr) -> bool:
    """Whether `expr` is like f'(y) or f'(0), which cannot be worked out any further."""
    is_plain = isinstance(expr, sp.Derivative) and isinstance(expr.expr, AppliedUndef)
    if is_plain and all(expr.expr.args.count(variable) == 1 for variable in expr.variables):
        return all(argument.is_Atom for argument in expr.expr.args)
    return isinstance(expr, sp.Subs)


def _bound_variable(found: Operation, **assumptions: bool) -> sp.Symbol:
    """Make a variable for an operator that clashes with no symbol. Equal operators get the same."""
    depth = len(found.body.atoms(*OPERATORS))
    return sp.Dummy(found.variable.name, dummy_index=depth, **assumptions)


def _sympy_limit(expr: sp.Expr, name: sp.Symbol, point: sp.Expr, side: str) -> sp.Expr:
    """Take a limit by sympy. Raises `NotWorkedOut` unless it is elementary or infinite."""
    if expr.has(AppliedUndef, Switch):
        raise NotWorkedOut("no limit can be taken of an unknown function, or of one in cases")
    value = try_sympy(lambda: sp.limit(expr, name, point, side))
    if value is None or not (value in INFINITE or is_elementary(value)) or value.has(name):
        raise NotWorkedOut(_NO_LIMIT)
    return value
