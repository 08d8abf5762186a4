"""The cheapest method: bring the difference of the sides to a form whose sign can be read.

1. Each bound of the domain becomes a substitution with a slack, as m >= 1 becomes m = 1 + sigma.
2. Each root, symbolic power and unevaluated integral gets a name, which leaves a rational function.
3. That is 0 if its numerator reduces to 0. It has a sign if each of its factors is a polynomial
   whose coefficients share a sign, which is the simplest case of Pólya's theorem (1928).
"""

from functools import lru_cache
from math import prod

import sympy as sp

from powerinv_sym.algebra.binding import split_integrals_and_sums, unevaluated_parts
from powerinv_sym.algebra.goals import Goal, Relation
from powerinv_sym.algebra.pieces import SIGNS
from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.proving.domain import Domain
from powerinv_sym.algebra.proving.verdict import Proof, ProofStep
from powerinv_sym.algebra.radicals import RootNames, is_real, polynomial_sign
from powerinv_sym.algebra.rearranging import collect_long_polynomials, linear_root, together
from powerinv_sym.algebra.size_limits import expanded_terms

_MOST_TERMS = 2_000_000  # Past this, multiplying out would take sympy too long to wait for.

Substitutions = list[tuple[sp.Symbol, sp.Expr]]


def prove_by_normal_form(goal: Goal, domain: Domain) -> Proof:
    """Prove a comparison, or give no steps. An identity is proved wherever it has a value."""
    if not isinstance(goal, Relation):
        return ()
    difference = split_integrals_and_sums(goal.left - goal.right)
    difference = difference.xreplace(
        {part: sp.Dummy("J", real=True) for part in unevaluated_parts(difference)}
    )
    if _is_too_long(difference):
        return ()
    is_identity = goal.relation == "=="
    # An identity seldom needs the conditions, and is quicker and plainer without them.
    slacks = _slack_substitutions(domain)
    for substitutions in [[], slacks] if is_identity and slacks else [slacks]:
        steps = [_substitution_step(symbol, value) for symbol, value in substitutions]
        roots = RootNames()
        rational = roots.as_rational_function(difference.subs(substitutions))
        if is_identity:
            last = _identity_step(rational, roots)
        else:
            last = _sign_step(rational, goal.relation)
        if last:
            return (*steps, *_naming_steps(roots), last)
    return ()


def _is_too_long(difference: sp.Expr) -> bool:
    """Whether the numerator would take too long to multiply out."""
    # `together` is slow, and a generous bound on its result settles nearly every case.
    denominators = (power for power in difference.atoms(sp.Pow) if power.exp.is_negative)
    if expanded_terms(difference) * prod(map(expanded_terms, denominators)) <= _MOST_TERMS:
        return False
    return expanded_terms(sp.numer(together(difference))) > _MOST_TERMS


@lru_cache(maxsize=64)
def _slack_substitutions(domain: Domain) -> Substitutions:
    """Turn each bound into a substitution, such as m = 1 + sigma. They are to be made in order."""
    steps: Substitutions = []
    for number, bound in enumerate(domain.bounds, 1):
        sign = "nonnegative" if 0 in bound.fact.signs else "positive"
        slack = sp.Symbol(f"sigma_{number}", **{sign: True})
        gap = bound.fact.gap.subs(steps)
        slope = factored(sp.numer(sp.together(gap - slack)).diff(bound.symbol))
        # Where the slope vanished, the substitution would leave out points of the domain.
        if slope.is_nonzero:
            steps.append((bound.symbol, sp.factor_terms(linear_root(gap - slack, bound.symbol))))
    return steps


def _substitution_step(symbol: sp.Symbol, value: sp.Expr) -> ProofStep:
    """Write the step of a proof that introduces a slack variable."""
    slack = max((s for s in value.free_symbols if s.name.startswith("sigma_")), key=str)
    sign = "positive" if slack.is_positive else "non-negative"
    return ProofStep(f"With a {sign} slack, write", sp.Eq(symbol, value, evaluate=False))


def _naming_steps(roots: RootNames) -> list[ProofStep]:
    """Write the steps of a proof that name the roots: short ones together, the others singly."""
    names = [
        sp.Eq(
            name, sp.Pow(collect_long_polynomials(base), exponent, evaluate=False), evaluate=False
        )
        for (base, exponent), name in roots.names.items()
    ]
    short = [name for name in names if sp.count_ops(name) < 8]
    named = short[0] if len(short) == 1 else sp.Tuple(*short)
    steps = [ProofStep("Name the roots and powers", named)] if short else []
    return steps + [ProofStep("Name", name) for name in names if name not in short]


def _identity_step(difference: sp.Expr, roots: RootNames) -> ProofStep | None:
    """Write the last step of a proof that the difference is 0, or return None if it is not."""
    if not roots.vanishes(difference):
        return None
    using = ", using the definitions of the roots," if roots.names else ""
    return ProofStep(f"Over one denominator, the difference of the sides expands{using} to 0.")


def _sign_step(difference: sp.Expr, relation: str) -> ProofStep | None:
    """Write the last step of a proof, if the signs of the factors settle the relation to 0."""
    if any(abs(power.exp) > 400 for power in difference.atoms(sp.Pow) if power.exp.is_number):
        return None
    product = factored(difference)
    signs = {1} if product != 0 else {0}
    for factor, power in (f.as_base_exp() for f in sp.Mul.make_args(product) if f != 0):
        sign = polynomial_sign(factor)
        possible = SIGNS[sign] if sign else {-1, 0, 1}
        if not (power.is_Integer and is_real(factor)) or (power < 0 and 0 in possible):
            return None
        signs = {old * new ** abs(int(power)) for old in signs for new in possible}
    if not signs <= SIGNS[relation]:
        return None
    text = "Left side less right side is now a product of factors whose signs are plain"
    return ProofStep(text, collect_long_polynomials(product))
