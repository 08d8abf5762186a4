"""The ways to take a whole working, such as pi as a constant, or a/bc as a/(bc).

One text has one reading throughout. So a working that fails is checked again under each convention
that bears on it, and a line is wrong only if it is wrong under all of them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import sympy as sp

from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.checking.working.checker import check_lines
from powerinv_sym.checking.working.conclusion import conclude
from powerinv_sym.checking.working.kinds import ClassifiedLine
from powerinv_sym.checking.working.outline import Form
from powerinv_sym.checking.working.proofs.finding import Finding
from powerinv_sym.checking.working.scope import PAPERS, SIGNED, letter
from powerinv_sym.checking.working.shapes import names_in
from powerinv_sym.checking.working.state import LineResult, State

_MOST_OTHER_READINGS = 4
_UNKNOWNS = frozenset("xyz")
_FEWEST_LETTERS_OF_A_MODEL = 4
_PI = "pi is taken as the constant 3.14159..."
_AMBIGUOUS = "It is wrong as it is read here, but not in every reading. Add brackets, or a *."
_AS_OWN_MODEL = (
    "It fails with the paper's meanings, or for letters that are not positive. "
    'For a model of your own, give paper=False and its conditions, as in assume="K > 0".'
)


@dataclass(frozen=True)
class Run:
    """The `results` of checking some `lines`, in their first readings, from the state `start`."""

    lines: Sequence[ClassifiedLine]
    start: State
    results: list[LineResult]

    @classmethod
    def over(cls, lines: Sequence[ClassifiedLine], start: State, known: Vocabulary) -> "Run":
        """Check the lines, and then the working as a whole."""
        results = check_lines(lines, start)
        conclude(lines, results, known)
        return cls(lines, start, results)

    def places(self, *statuses: Status) -> list[int]:
        """Return the places of the lines whose findings have one of these statuses."""
        findings = enumerate(result.finding for result in self.results)
        return [place for place, each in findings if each is not None and each.status in statuses]

    @property
    def failures(self) -> list[int]:
        """The places of the lines that were read, and are wrong or undecided."""
        failed = self.places(Status.REFUTED, Status.UNDECIDED)
        return [place for place in failed if self.lines[place].readings]

    @property
    def reach(self) -> tuple[int, int]:
        """The place of the first line that is not proved, and that of the first wrong one."""
        end = len(self.lines)
        return min(self.failures, default=end), min(self.places(Status.REFUTED), default=end)

    @property
    def names(self) -> set[str]:
        """The letters and functions of the working."""
        read = (each.statement for each in self.lines if each.readings)
        return names_in(*(side for statement in read for side in statement.sides))


def best_run(
    lines: Sequence[ClassifiedLine], start: State, known: Vocabulary, is_default: bool
) -> Run:
    """The run that gets furthest. If it `is_default`, the reader said nothing of the letters."""
    best = Run.over(lines, start, known)
    runs, notes = [best], []
    for convention in (
        _pi_as_constant,
        _logs_to_base_10,
        _f_as_density,
        _exact_names,
        _other_readings,
    ):
        for note, other_lines, other_start in convention(best) if best.failures else ():
            runs.append(other := Run.over(other_lines, other_start, known))
            is_plainer = note == _PI and best.names & SIGNED.keys() <= {"pi", "r", "x", "h"}
            if other.reach > best.reach or (is_plainer and other.reach == best.reach):
                notes.append((min(best.failures), note))
                best = other
            if not best.failures:
                break
    for place, note in notes:
        best.results[place].note = f"{best.results[place].note} {note}".strip()
    _take_back_unless_wrong_in(runs, best, _AMBIGUOUS)
    if is_default and (as_model := _as_own_model(best)):
        _take_back_unless_wrong_in([Run.over(best.lines, as_model, known)], best, _AS_OWN_MODEL)
    return best


def _take_back_unless_wrong_in(others: Sequence[Run], run: Run, reason: str) -> None:
    for place in run.places(Status.REFUTED):
        if not all(place in other.places(Status.REFUTED) for other in others):
            run.results[place].finding = Finding(Status.UNDECIDED, reason)


Conventions = Iterator[tuple[str, Sequence[ClassifiedLine], State]]


def _pi_as_constant(run: Run) -> Conventions:
    if "pi" in run.names:
        scope = run.start.scope.with_definition(letter("pi"), sp.pi)
        yield _PI, run.lines, replace(run.start, scope=scope)


def _logs_to_base_10(run: Run) -> Conventions:
    if any(each.in_base_10 for each in run.lines):
        lines = [replace(each, readings=each.in_base_10 or each.readings) for each in run.lines]
        yield "log is taken to have the base 10.", lines, run.start


def _f_as_density(run: Run) -> Conventions:
    """Try f as a probability density and F as its distribution function, as is usual."""
    read = [each for each in run.lines if each.readings]
    is_defined = any(s.form is Form.NAMING and "f" in names_in(s.statement.sides[0]) for s in read)
    sides = [side for each in read for side in each.statement.sides]
    if "f" not in run.start.scope.arguments or is_defined:
        return
    low = -sp.oo if any(side.has(-sp.oo) for side in sides) else sp.S.Zero
    x, z, f = letter("ξ"), letter("ζ"), sp.Function("f")
    total = Fact.that(sp.Integral(f(x), (x, low, sp.oo)) - 1, "==")
    scope = replace(run.start.scope, function_axioms=(total,))
    scope = scope.with_definition(sp.Function("F")(z), sp.Integral(f(x), (x, low, z)))
    note = f"f is taken as a probability density from {low} to oo, and F as its integral."
    yield note, run.lines, replace(run.start, scope=scope)


def _exact_names(run: Run) -> Conventions:
    """Try the reading in which TC, after "TC = ..." and "≈ ...", still means the exact formula."""
    has_name = any(each.form is Form.NAMING for each in run.lines)
    if has_name and any("≈" in str(each.formula) for each in run.lines):
        exact = replace(run.start, keeps_exact=True)
        yield "A name is taken to keep its exact value.", run.lines, exact


def _other_readings(run: Run) -> Conventions:
    """Each other way to read the lines up to the first failure, taken wherever it applies."""

    def ways(line: ClassifiedLine) -> dict[tuple[str, int], ClassifiedLine]:
        notes = [reading.shown.note for reading in line.readings]
        return {
            (note, notes[1:place].count(note)): replace(line, readings=(line.readings[place],))
            for place, note in enumerate(notes)
            if place > 0
        }

    above = run.lines[: min(run.failures) + 1]
    wanted = dict.fromkeys(way for each in reversed(above) for way in ways(each))
    for note, variant in islice(wanted, _MOST_OTHER_READINGS):
        lines = [ways(each).get((note, variant), each) for each in run.lines]
        yield f"Note: {note}", lines, run.start


def _as_own_model(run: Run) -> State | None:
    """Try the letters as positive and the reader's own, as on a page of another paper."""
    wrong, names = run.places(Status.REFUTED), run.names
    has_other_letters = names - PAPERS - SIGNED.keys() - _UNKNOWNS
    if not wrong or len(names) < _FEWEST_LETTERS_OF_A_MODEL or not has_other_letters:
        return None
    finding = run.results[wrong[0]].finding
    assert finding is not None
    if not finding.basis.meanings and all(value > 0 for value in (finding.point or {}).values()):
        return None
    signs = {name: sp.Symbol(name, positive=True) for name in names - _UNKNOWNS}
    scope = replace(
        run.start.scope, without_meaning=PAPERS | SIGNED.keys(), has_conditions=False, signs=signs
    )
    return replace(run.start, scope=scope)
