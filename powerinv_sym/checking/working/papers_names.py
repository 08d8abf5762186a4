"""Which of the paper's meanings and signs a working starts with."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from powerinv_sym.checking.working.lines import Line
from powerinv_sym.checking.working.names import Names
from powerinv_sym.checking.working.outline import Meaning, Outline
from powerinv_sym.checking.working.proofs.assumptions import with_declared_signs
from powerinv_sym.checking.working.scope import (
    PAPERS,
    SIGNED,
    USUAL_CALLS,
    Scope,
    letter,
    paper_meaning,
    varied_with,
)
from powerinv_sym.checking.working.shapes import names_in
from powerinv_sym.symbolic.vocabulary import PARAMETERS, RESULTS

_ABBREVIATIONS = ("r", "T", "Q", "S", "s", "j", "ubar", "t_0")
_OF_THE_COURSE = {"u", "x", "q"}  # They stand in the paper's formulas, as the course writes them.


def first_outline(names: Names, user_symbols: Sequence[str], has_paper: bool) -> Outline:
    """The outline of an empty working: the letters that each of the paper's names varies with."""
    if not has_paper:
        return Outline(names.arguments)
    results = {}
    for result in RESULTS:
        parameters = names_in(*USUAL_CALLS.get(result.name, result).args)
        others = {"k_m": "m", "I": "mi", "I_i": "mi"}.get(result.name, "")
        letters = {*names_in(*PARAMETERS), *parameters, *others}
        results[result.name] = Meaning(frozenset(letters), frozenset(parameters))
    abbreviations = {
        name: Meaning(frozenset(names_in(paper_meaning(name)))) for name in _ABBREVIATIONS
    }
    abbreviations |= dict.fromkeys("bc", Meaning(frozenset()))
    outline = Outline(
        names.arguments,
        results | abbreviations,
        frozenset(results),
        frozenset(abbreviations),
        PAPERS | _OF_THE_COURSE,
    )
    taken = (name for name, each in abbreviations.items() if each.letters & set(user_symbols))
    return outline.without_meanings([*user_symbols, *taken])


def first_scope(
    lines: Sequence[Line], names: Names, user_symbols: Sequence[str], has_paper: bool
) -> Scope:
    """Return the scope in which the first line is checked."""
    integrated = frozenset(each for line in lines for each in line.variables_of(sp.Integral))
    scope = Scope(
        user_symbols=frozenset(user_symbols), variables=integrated, arguments=names.arguments
    )
    scope = with_declared_signs(scope, lines)
    if not has_paper:
        return replace(
            scope, user_symbols=scope.user_symbols | PAPERS | SIGNED.keys(), has_conditions=False
        )
    used = names_in(*(side for line in lines if line.readings for side in line.statement.sides))
    if not {"n", "q"} & used:  # The paper's x is a share of a period, and comes with these.
        scope = replace(scope, user_symbols=scope.user_symbols | {"x"})
    return replace(scope, without_meaning=_free_variables(lines, used))


def _free_variables(lines: Sequence[Line], used: set[str]) -> frozenset[str]:
    """Find the abbreviations that are just letters here, as T is in d/dT (A/T) with no k near."""
    varied = {each.name for line in lines for each in line.variables_of(sp.Derivative, sp.Integral)}
    free = set()
    for name in varied:
        base = varied_with(name)
        others = (paper_meaning(other) or letter(other) for other in used - varied)
        is_tied = any(other.has(base) for other in others if base and base.name != "D")
        if base is not None and not is_tied and not used & USUAL_CALLS.keys():
            free.add(name)
    return frozenset(free)
