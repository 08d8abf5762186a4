"""Which of the paper's meanings a working keeps, and which names are the reader's own."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.reading.remarks import Role
from powerinv_sym.checking.entries import ReadLine, variables_in
from powerinv_sym.checking.letters import (
    PAPERS,
    SIGNED,
    USUAL_CALLS,
    Letters,
    letter,
    paper_meaning,
    varied_with,
)
from powerinv_sym.checking.shapes import differentiated_names, indefinite_variable, names_of

_OF_THE_COURSE = {
    "u",
    "x",
    "q",
    "ubar",
}  # They stand in the paper's own formulas, as we write them.
_OWN_MODEL = "It states its own {}, so the paper's meanings are dropped, as with paper=False."


def first_letters(
    entries: Sequence[ReadLine], given: Letters, has_paper: bool
) -> tuple[Letters, dict[int, str]]:
    """The letters as the working starts, and a note for any line that makes it the reader's own."""
    integrated = frozenset(each for entry in entries for each in variables_in(entry, sp.Integral))
    letters = replace(given, variables=integrated)
    if not has_paper:
        return replace(letters, own=letters.own | PAPERS | set(SIGNED), has_conditions=False), {}
    used = set().union(*(names_of(entry.readings[0]) for entry in entries if entry.readings))
    if not {"n", "q"} & used:  # The paper's x is a share of a period, and comes with these.
        letters = replace(letters, own=letters.own | {"x"})
    for index, name in _first_stated(entries):
        if name not in letters.own and _has_foreign_letters(entries, index):
            letters = replace(letters, plain=PAPERS | set(SIGNED), has_conditions=False)
            return letters, {index: _OWN_MODEL.format(name)}
        if name in USUAL_CALLS and _is_solved_for(name, entries, index):
            constants = {"C", "c"} - set(letters.arguments)
            letters = replace(letters, own=letters.own | {name} | constants)
    return replace(letters, plain=_free_variables(entries, used)), {}


def _first_stated(entries: Sequence[ReadLine]) -> list[tuple[int, str]]:
    """Each of the paper's quantities whose first mention is an equation for it, with the place."""
    stated = []
    seen: set[str] = set()
    for index, entry in enumerate(entries):
        if not entry.readings or entry.line.role is Role.ASSUME:
            continue
        statement = entry.readings[0]
        if statement.clauses and statement.clauses[0].is_equation:
            left = statement.clauses[0].sides[0]
            names = {getattr(left, "name", ""), *differentiated_names(left)} - seen
            stated += [
                (index, n) for n in names if n in USUAL_CALLS or paper_meaning(n) is not None
            ]
        seen |= names_of(statement)
    return stated


def _has_foreign_letters(entries: Sequence[ReadLine], index: int) -> bool:
    """As in Q = D (e^(theta T) - 1)/theta, or in C(S, T) = ..., with more to follow."""
    statement = entries[index].readings[0]
    if not any(entry.is_step for entry in entries[index + 1 :]) or not entries[index].is_step:
        return False
    if any(map(indefinite_variable, statement.sides)):
        return False  # Its new letter may be a constant of integration.
    above = (e.readings[0].as_written().clauses for e in entries[:index] if e.readings)
    defined = {str(c.sides[0]) for each in above for c in each if c.sides[-1].free_symbols}
    left = statement.sides[0]
    is_call = isinstance(left, AppliedUndef) and all(each.is_Symbol for each in left.args)
    if is_call and not set(map(str, left.args)) <= {"k", "m", "t", *defined} and left.name != "I":
        return not all("_" in each.name for each in left.args)
    return bool(names_of(statement) - PAPERS - _OF_THE_COURSE - defined)


def _is_solved_for(name: str, entries: Sequence[ReadLine], index: int) -> bool:
    """Whether the line is a differential equation for the level, which later lines go on with."""
    left = entries[index].readings[0].sides[0]
    if not name.startswith("I") or name not in differentiated_names(left):
        return False
    later = (entry.readings[0] for entry in entries[index + 1 :] if entry.is_step)
    return any(name in names_of(each) and not each.is_formula for each in later)


def _free_variables(entries: Sequence[ReadLine], used: set[str]) -> frozenset[str]:
    """In d/dT (A/T), T is just a letter. Beside a k, or a C that has one, it is still k tau."""
    kinds = (sp.Derivative, sp.Integral)
    varied = {each.name for entry in entries for each in variables_in(entry, *kinds)}
    free = set()
    for name in varied:
        base = varied_with(name)
        others = (paper_meaning(other) or letter(other) for other in used - varied)
        is_tied = any(other.has(base) for other in others if base and base.name != "D")
        if base is not None and not is_tied and not used & USUAL_CALLS.keys():
            free.add(name)
    return frozenset(free)
