"""Other ways to take a whole working. A line is wrong only if it is wrong in all of them.

A reading of one line cannot settle whether pi is the constant: that must hold from the first line
to the last. So a working that fails is checked again in each such way that bears on it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.statements import Statement
from powerinv_sym.checking.argument.context import State
from powerinv_sym.checking.argument.run import Run
from powerinv_sym.checking.entries import ReadLine
from powerinv_sym.checking.finding import Finding
from powerinv_sym.checking.letters import PAPERS, SIGNED, letter
from powerinv_sym.checking.shapes import names_of
from powerinv_sym.errors import InputError

_MOST_OTHER_READINGS = 3
_UNKNOWNS = frozenset("xyz")
_FEWEST_LETTERS_OF_A_MODEL = 4
_CONSTANT = "pi is taken as the constant 3.14159..."
_AS_OWN_MODEL = (
    "It fails with the paper's meanings, or for letters that are not positive. "
    'For a model of your own, give paper=False and its conditions, as in assume="K > 0".'
)


class Interpretation(NamedTuple):
    """The `entries` and the first `state` of another run, and a `note` that says how it differs."""

    note: str
    entries: Sequence[ReadLine]
    state: State


def best_run(entries: Sequence[ReadLine], start: State, is_default: bool) -> Run:
    """The run that gets furthest. If it `is_default`, nothing was said of the letters."""
    run = Run.over(entries, start)
    if not run.failures:
        return run
    for note, other_entries, state in _interpretations(run, start):
        other = _attempt(other_entries, state)
        is_plainer = note == _CONSTANT and _names(run) & SIGNED.keys() <= {"pi", "r", "x", "h"}
        if other and (_reach(other) > _reach(run) or (is_plainer and _reach(other) == _reach(run))):
            place = min(run.failures)
            other.notes[place] = f"{other.notes.get(place, '')} {note}".strip()
            run, entries, start = other, other_entries, state
        if not run.failures:
            return run
    return _allowing_for_a_model(run, start) if is_default else run


def _names(run: Run) -> set[str]:
    return set().union(*(names_of(entry.readings[0]) for entry in run.entries if entry.readings))


def _attempt(entries: Sequence[ReadLine], state: State) -> Run | None:
    try:
        return Run.over(entries, state)
    except InputError:
        return None


def _reach(run: Run) -> tuple[int, int]:
    """The place of the first wrong line, and that of the first that is not proved."""
    end = len(run.entries)
    wrong = (index for index, each in run.failures.items() if each.status == Status.REFUTED)
    return min(wrong, default=end), min(run.failures, default=end)


def _interpretations(run: Run, start: State) -> Iterator[Interpretation]:
    """Those that bear on this working."""
    entries, letters = run.entries, start.letters
    statements = [entry.readings[0] for entry in entries if entry.readings]
    if "pi" in _names(run):
        constant = letters.defining(letter("pi"), sp.pi)
        yield Interpretation(_CONSTANT, entries, replace(start, letters=constant))
    if any(entry.with_common_logs for entry in entries):
        common = [replace(e, readings=e.with_common_logs or e.readings) for e in entries]
        yield Interpretation("log is taken to have the base 10.", common, start)
    if "f" in letters.arguments and "f" not in run.state.letters.functions:
        yield _with_a_density(entries, start, statements)
    if run.state.objective is not None and any("≈" in str(e.line.formula) for e in entries):
        exact = replace(start, keeps_exact=True)
        yield Interpretation("A name is taken to keep its exact value.", entries, exact)
    yield from islice(_with_premises_reread(run, start), _MOST_OTHER_READINGS)


def _with_a_density(
    entries: Sequence[ReadLine], start: State, statements: Sequence[Statement]
) -> Interpretation:
    """As the literature has it, f is a probability density and F its distribution function."""
    is_on_whole_line = any(side.has(-sp.oo) for each in statements for side in each.sides)
    low = -sp.oo if is_on_whole_line else sp.S.Zero
    x, z, f = letter("ξ"), letter("ζ"), sp.Function("f")
    total = Fact.that(sp.Integral(f(x), (x, low, sp.oo)) - 1, "==")
    letters = replace(start.letters, standing=(total,))
    letters = letters.defining(sp.Function("F")(z), sp.Integral(f(x), (x, low, z)))
    note = f"f is taken as a probability density from {low} to oo, and F as its integral."
    return Interpretation(note, entries, replace(start, letters=letters))


def _with_premises_reread(run: Run, start: State) -> Iterator[Interpretation]:
    """No check of its own tells how a premise is meant, so each of its readings has a run."""
    for index in sorted(place for place in run.premises if place < min(run.failures)):
        entry = run.entries[index]
        for reading in entry.readings[1:]:
            entries = [*run.entries]
            entries[index] = replace(entry, readings=(reading,))
            yield Interpretation(f"Line {entry.line.number} is read as {reading}.", entries, start)


def _allowing_for_a_model(run: Run, start: State) -> Run:
    """A page of another paper has positive letters, and its b is not our b. That is no mistake."""
    names = _names(run)
    place, _ = _reach(run)
    is_a_model = (
        len(names) >= _FEWEST_LETTERS_OF_A_MODEL and names - PAPERS - SIGNED.keys() - _UNKNOWNS
    )
    if place == len(run.entries) or not is_a_model:
        return run
    finding = run.failures[place]
    if not finding.basis.meanings and all(value > 0 for value in (finding.point or {}).values()):
        return run
    signs = {name: sp.Symbol(name, positive=True) for name in names - _UNKNOWNS}
    letters = replace(
        start.letters, plain=PAPERS | SIGNED.keys(), has_conditions=False, signs=signs
    )
    other = _attempt(run.entries, replace(start, letters=letters))
    if other is None:
        return run
    for index, each in run.failures.items():
        theirs = other.failures.get(index)
        if each.status == Status.REFUTED and (theirs is None or theirs.status != Status.REFUTED):
            run.findings[index] = Finding(Status.UNDECIDED, _AS_OWN_MODEL)
    return run
