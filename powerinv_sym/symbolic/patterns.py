"""Reading a demand pattern of one's own, and refusing one that is not a cumulative share."""

from collections.abc import Iterator
from itertools import islice, pairwise, product

import sympy as sp

from powerinv_sym import symbols
from powerinv_sym.algebra.effort import run_with_call_limit
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.symbolic.costs import mean_time
from powerinv_sym.symbolic.demand import Pattern
from powerinv_sym.symbols import x

_EFFORT = 12_000_000  # About ten seconds. sympy's integrator may otherwise never return.
_RESERVED = {"D", "tau", "h", "w", "A", "k", "m", "t", "i", "u", "ubar"}
_TRIAL_VALUES = [sp.Rational(v) for v in ("1/2", "3/4", "1/10", "2", "1", "-1/2", "-1")]
_ADVICE = "Approximate it by a polynomial or by straight pieces."
# Unevenly spaced, so that no wave can have a crest at every point.
_GRID = [(step + (step**2 * 0.6180339887 + 0.5) % 1) / 300 for step in range(300)]
_DIGITS, _ROUNDING = 50, 1e-13
# sympy takes x**p and exp(p / q) for polynomials of degree p, and stores every coefficient.
_HIGHEST_DEGREE = 10_000

Values = dict[sp.Symbol, sp.Expr]
Samples = list[tuple[float, float]]


def read_pattern(given: object) -> Pattern:
    """Read a user's cumulative share as a pattern. Raises `InputError` unless it rises from 0 to 1.

    A fall is searched for, not proved absent. If there are parameters, it is enough that some
    values of them give a pattern, and the results hold for those values that do.
    """
    share = _as_share_in_x(given)
    try:
        pattern = run_with_call_limit(_EFFORT, lambda: _validate_pattern(share), otherwise=None)
    except InputError:
        raise
    except Exception as error:  # sympy has no one class for giving up.
        raise InputError(f"sympy cannot work with the pattern {share}. {_ADVICE}") from error
    if pattern is None:
        raise InputError(f"sympy cannot integrate the pattern {share} in good time. {_ADVICE}")
    return pattern


def _as_share_in_x(given: object) -> sp.Expr:
    """Rewrite a user's expression or Lambda in the variable x.

    Raises `InputError` if it cannot be.
    """
    if isinstance(given, sp.Lambda) and len(given.variables) == 1:
        variable, share = given.variables[0], given.expr
    elif isinstance(given, sp.Expr) and given.free_symbols:
        share, names = given, {symbol.name: symbol for symbol in given.free_symbols}
        candidates = [names[name] for name in ("x", "u", "t") if name in names]
        if not candidates and len(names) > 1:
            raise InputError(
                f"pattern has the symbols {', '.join(sorted(names))}: name the fraction of the "
                "period x, or pass sympy.Lambda(variable, expression)"
            )
        variable = candidates[0] if candidates else next(iter(names.values()))
    else:
        share = None
    if not isinstance(share, sp.Expr) or isinstance(share, sp.Lambda):
        raise InputError(
            "pattern must be a sympy expression in the fraction of the period, rising from 0 "
            f"to 1, such as x**2; not {quoted(given)}"
        )
    parameters = share.free_symbols - {variable}
    if taken := sorted((_RESERVED | {"x"}) & {symbol.name for symbol in parameters}):
        raise InputError(f"pattern has a parameter named {taken[0]}, which the model uses")
    ours = {symbol: symbols.n for symbol in parameters if symbol.name == "n"}
    # sympy integrates a step to a Meijer G-function, and the same step in cases to a number.
    share = share.rewrite(sp.Heaviside, sp.Piecewise)
    return share.xreplace({variable: x, **ours, **_simple_fractions_for_floats(share)})


def _simple_fractions_for_floats(share: sp.Expr) -> dict[sp.Float, sp.Rational]:
    """Map each float to a fraction if all are as simple as 0.37 or 1/3, and otherwise map none."""
    simple = {f: sp.Rational(f).limit_denominator(1000) for f in share.atoms(sp.Float)}
    return simple if all(abs(f - q) <= 1e-15 * abs(f) for f, q in simple.items()) else {}


def _validate_pattern(share: sp.Expr) -> Pattern:
    """Make the share a `Pattern`, once it is seen to rise from 0 to 1 and sympy integrates it."""
    _require_ends_at_0_and_1(share)
    values, samples = _find_rising_example(share)
    if _largest_exponent(share) > _HIGHEST_DEGREE:
        raise InputError(
            f"sympy cannot integrate the pattern {share}: an exponent holds a whole number above "
            f"{_HIGHEST_DEGREE:,}. Make that a parameter, and substitute it in the results."
        )
    pattern = Pattern(share)
    mean = mean_time(pattern)
    if mean in (0, 1):
        raise InputError(f"pattern must rise within the period, but {share} only jumps at one end")
    is_closed_form = not mean.has(sp.Integral, sp.nan, sp.zoo, sp.oo)
    if not (is_closed_form and _agrees_with_riemann_sums(1 - mean.subs(values), samples)):
        raise InputError(f"sympy cannot integrate the pattern {share} over [0, 1]. {_ADVICE}")
    return pattern


def _largest_exponent(share: sp.Expr) -> int:
    """Find the largest numerator of any fraction or integer in an exponent of the share."""
    exponents = (power.exp for power in share.atoms(sp.Pow, sp.exp))
    return max((abs(q.p) for e in exponents for q in e.atoms(sp.Rational)), default=0)


def _agrees_with_riemann_sums(area: sp.Expr, samples: Samples) -> bool:
    """Whether `area` lies between the lower and the upper sum. sympy's integrals can be wrong."""
    steps = [(end - start, low, high) for (start, low), (end, high) in pairwise(samples)]
    lower = sum(width * low for width, low, _ in steps)
    upper = sum(width * high for width, _, high in steps)
    value = _as_real_float(area)
    return value is not None and lower - _ROUNDING <= value <= upper + _ROUNDING


def _as_real_float(number: sp.Expr) -> float | None:
    """Convert a number to a float, or return None if it is not real and finite."""
    real, imaginary = sp.N(number, 20).as_real_imag()
    finite = all(part.is_Number and part.is_finite for part in (real, imaginary))
    return float(real) if finite and abs(imaginary) < _ROUNDING else None


def _require_ends_at_0_and_1(share: sp.Expr) -> None:
    for end in (0, 1):
        value = _end_value(share, end)
        # A joint at a parameter leaves cases, such as a > 1, that the reader does not mean.
        if not any(_is_zero(case - end, share.has(sp.Float)) for case in _pieces(value)):
            unsigned = any(parameter.is_positive is None for parameter in value.free_symbols)
            hint = " Declare its parameters positive if they are." if unsigned else ""
            raise InputError(
                f"pattern must rise from 0 to 1, but {share} is {value} at x = {end}.{hint}"
            )


def _is_zero(gap: sp.Expr, rounded: bool) -> bool:
    """Whether `gap` is zero, allowing for the error of floats if it is `rounded`."""
    if gap.is_number:
        value = _as_real_float(gap)
        return value is not None and abs(value) < (_ROUNDING if rounded else 1e-100)
    return bool(sp.simplify(gap) == 0)


def _end_value(share: sp.Expr, end: int) -> sp.Expr:
    """Evaluate the share at x = 0 or 1, by its limit if it has no value there."""
    value = share.subs(x, end)
    if value.has(sp.nan, sp.zoo):
        return sp.limit(share, x, end, "+" if end == 0 else "-")
    return value


def _find_rising_example(share: sp.Expr) -> tuple[Values, Samples]:
    """Find values of the parameters at which the pattern rises.

    Return them with points on the curve.
    """
    faults = []
    for values in _trial_parameter_values(share):
        try:
            return values, _sample_rising_curve(share.subs(values))
        except InputError as fault:
            faults.append(f"{fault} when {values}" if values else str(fault))
    fault_found = faults[0] if faults else "has parameters for which no trial value is allowed"
    raise InputError(f"pattern must rise from 0 to 1, but {share} {fault_found}")


def _trial_parameter_values(share: sp.Expr) -> Iterator[Values]:
    parameters = sorted(share.free_symbols - {x}, key=str)
    choices = (
        [value for value in _TRIAL_VALUES if sp.check_assumptions(value, parameter)]
        for parameter in parameters
    )
    # Distinct values first, as a formula may divide by b - a; then so that each gets to vary.
    combinations = list(islice(product(*choices), 10_000))
    combinations.sort(key=lambda c: (-len(set(c)), sum(map(_TRIAL_VALUES.index, c))))
    for values in combinations[:40]:
        yield dict(zip(parameters, values, strict=True))


def _sample_rising_curve(share: sp.Expr) -> Samples:
    """Sample a pattern that has no parameters.

    Raises `InputError` where it falls or is not real.
    """
    samples = [(0.0, 0.0)]
    places = _places_to_sample_closely(share)
    near = (c + side * 10.0**-e for c in places for side in (-1, 1) for e in range(2, 13))
    for point in sorted(p for p in {*_GRID, *near} if 0 < p < 1):
        value = _as_real_float(share.xreplace({x: sp.Float(point, _DIGITS)}))
        if value is None:
            raise InputError(f"is not a real number at x = {point:.6g}")
        if value < samples[-1][1] - _ROUNDING:
            raise InputError(f"falls after x = {samples[-1][0]:.6g}")
        samples.append((point, value))
    if samples[-1][1] > 1 + _ROUNDING:
        raise InputError(f"is above 1 at x = {samples[-1][0]:.6g}")
    if not _is_zero(_end_value(share, 1) - 1, rounded=True):
        raise InputError("does not end at 1")
    return [*samples, (1.0, 1.0)]


def _places_to_sample_closely(share: sp.Expr) -> set[float]:
    """Find where a narrow dip could hide: the ends, and the zeros and turns of polynomial parts.

    That takes in joints, poles, the centre of a bell and the turns of the pattern itself.
    """
    cases = _as_piecewise(share)
    joints = {relation.lhs - relation.rhs for relation in cases.atoms(sp.Rel)}
    pieces = {piece for whole in (cases, *joints) for piece in _pieces(whole)}
    inner = {part for part in sp.preorder_traversal(cases) if isinstance(part, sp.Add)}
    features = {0.0, 1.0}
    for part in pieces | inner:
        if part.has(x) and part.is_polynomial(x) and _largest_exponent(part) <= 50:
            numbers = sp.Poly(part, x).all_coeffs()
            polynomial = sp.Poly([sp.Rational(sp.re(c).n(_DIGITS)) for c in numbers], x)
            for p in (polynomial, polynomial.diff()):
                roots = p.intervals(inf=0, sup=1, eps=sp.Rational(1, 10**15))
                features.update(float(low) for (low, _), _ in roots)
    return features


def _pieces(expr: sp.Expr) -> list[sp.Expr]:
    """List the formulas that a piecewise `expr` is made of."""
    folded = sp.piecewise_fold(_as_piecewise(expr))
    return [piece.expr for piece in folded.args] if folded.is_Piecewise else [expr]


def _as_piecewise(expr: sp.Expr) -> sp.Expr:
    return expr.rewrite([sp.Min, sp.Max, sp.Abs], sp.Piecewise)
