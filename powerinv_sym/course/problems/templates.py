"""A problem of a bank, from which problems with numbers are drawn."""

import random
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import islice, product
from math import prod
from typing import Any, TypeVar

from powerinv_sym.course.exercises.kinds.numbers import half_digit
from powerinv_sym.course.problems.formulas import (
    EXACT,
    BankFormula,
    Functions,
    as_from_tables,
    name_as_latex,
)
from powerinv_sym.course.problems.parts import Part, Problem, Range, WorkedSolution
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.printing.markup import escape_around_maths
from powerinv_sym.printing.typesetting import typeset_wrapping

Item = TypeVar("Item")
Draw = Mapping[str, str]  # Each drawn number, as the problem's text shows it.
_MOST_TRIES = 20_000


def shuffled(items: Iterable[Item], generator: random.Random) -> list[Item]:
    """Shuffle by `random()` alone, the one method whose stream Python promises to keep."""
    return sorted(items, key=lambda item: generator.random())


@dataclass(frozen=True)
class PartTemplate:
    """A part as the bank states it. Its formulas use the drawn names, and the parts above."""

    asks: str
    answer: BankFormula
    decimals: int
    points: int
    tolerance: float
    is_relative: bool  # Whether the tolerance is a share of the answer.
    mistakes: Mapping[str, BankFormula]

    def allowed_error(self, value: float) -> float | None:
        """Return how far an answer may be from `value`, or None if a count must be exact."""
        if self.answer.is_rounded and value == round(value) and not self.decimals + self.tolerance:
            return None
        tolerance = self.tolerance * abs(value) if self.is_relative else self.tolerance
        return max(half_digit(self.decimals), tolerance)


@dataclass(frozen=True)
class Template:
    """A problem as the bank states it. `source` is its table in the bank's file."""

    id: str
    topic: str
    text: str
    choices: Mapping[str, Sequence[str]]
    conditions: Sequence[BankFormula]
    parts: Mapping[str, PartTemplate]
    source: Mapping[str, Any]

    def draws(self, generator: random.Random) -> Iterator[tuple[Draw, dict[str, float]]]:
        """Yield the draws that meet the conditions in a random order, with all their values."""
        if prod(map(len, self.choices.values())) <= _MOST_TRIES:
            tries: Iterable[Any] = shuffled(product(*self.choices.values()), generator)
        else:
            tries = (
                tuple(each[int(generator.random() * len(each))] for each in self.choices.values())
                for _ in range(_MOST_TRIES)
            )
        seen, is_met = set(), False
        for numbers in tries:
            draw = dict(zip(self.choices, numbers, strict=True))
            if numbers not in seen and (values := self._values_if_allowed(draw)) is not None:
                is_met = True
                yield draw, values
            seen.add(numbers)
        if not is_met:
            where = " and ".join(quoted(each.text) for each in self.conditions)
            raise InputError(f"problem {self.id}: none of {len(seen):,} draws meets {where}")

    def _values_if_allowed(self, draw: Draw) -> dict[str, float] | None:
        """Work out each part in turn, or return None as soon as a condition fails."""
        values, waiting = _in_floats(draw), list(self.conditions)
        for name in [*self.parts, None]:
            for condition in [each for each in waiting if each.names <= values.keys()]:
                waiting.remove(condition)
                if not self._value_or_error("where", condition, draw, values):
                    return None
            if name is not None:
                values[name] = self._value_or_error(
                    f"part {name}", self.parts[name].answer, draw, values
                )
        return values

    def _value_or_error(
        self, place: str, formula: BankFormula, draw: Draw, values: Mapping[str, float]
    ) -> float:
        try:
            return formula.value(values)
        except ArithmeticError:
            numbers = ", ".join(f"{name} = {number}" for name, number in draw.items())
            cause = f"{quoted(formula.text)} has no value for {numbers}. A where can rule that out"
            raise InputError(f"problem {self.id}, {place}: {cause}") from None

    def draw_for_class(self, count: int, generator: random.Random) -> list[Problem]:
        """Draw a problem for each student. Each has the answers that have been used least."""
        pool = [
            (
                draw,
                [(name, round(values[name], part.decimals)) for name, part in self.parts.items()],
            )
            for draw, values in islice(self.draws(generator), 4 * count + 100)
        ]
        used, drawn = Counter[Any](), []
        for _ in range(count):
            draw, answers = min(
                pool, key=lambda each: (used[tuple(each[1])], sum(used[a] for a in each[1]))
            )
            used.update([tuple(answers), *answers])
            drawn.append(self.problem(draw))
        return drawn

    def problem(self, draw: Draw) -> Problem:
        """Build the problem with these numbers."""
        values = self._values(draw, EXACT, rounds_as_it_goes=False)
        parts = {name: self._part(name, draw, values) for name in self.parts}
        prose = " ".join([self.text, *(part.asks for part in self.parts.values())])
        nouns = dict.fromkeys(re.findall(r"(?<![\\{])\b[^\W\d_]{3,}\b", prose))
        return Problem(
            story=escape_around_maths(_with_numbers(self.text, draw)),
            parts=parts,
            # A unit is any word of the story, or its plural, as in "55 bunches".
            words=" ".join(f"{word} {word}es" for word in nouns),
            working=partial(self._working, draw, values),
            stored={"id": self.id, "values": draw},
        )

    def _values(
        self, draw: Draw, functions: Functions, rounds_as_it_goes: bool
    ) -> dict[str, float]:
        """Work out every part, from those above it either exact or rounded as they are asked."""
        values, used = _in_floats(draw), _in_floats(draw)
        for name, part in self.parts.items():
            values[name] = part.answer.value(used, functions)
            used[name] = round(values[name], part.decimals) if rounds_as_it_goes else values[name]
        return values

    def _part(self, name: str, draw: Draw, values: Mapping[str, float]) -> Part:
        part = self.parts[name]
        allowed_error = part.allowed_error(values[name])

        def also_right() -> list[float]:
            found = []
            for functions, rounds in product([EXACT, *as_from_tables()], (False, True)):
                with suppress(ArithmeticError):
                    found.append(self._values(draw, functions, rounds)[name])
            return found

        mistakes = {}
        for words, formula in part.mistakes.items():
            with suppress(ArithmeticError):
                if abs((wrong := formula.value(values)) - values[name]) > (allowed_error or 0):
                    mistakes[_with_numbers(words, draw)] = partial(float, wrong)
        return Part(
            asks=escape_around_maths(" ".join(_with_numbers(part.asks, draw).split())),
            wanted=round(values[name], part.decimals + 6),
            decimals=part.decimals,
            points=part.points,
            tolerance=allowed_error,
            mistakes=mistakes,
            also_right=also_right,
            rests_on=self._parts_behind(name),
            follows=partial(self._follow_through, name, values),
            in_percent=bool(re.search(r"per ?cent|in %|\(%\)", part.asks)),
        )

    def _parts_behind(self, name: str) -> tuple[str, ...]:
        """List the parts that this part uses, directly or through another."""
        used = set(self.parts[name].answer.names)
        for other in reversed([*self.parts]):
            if other in used:
                used |= self.parts[other].answer.names
        return tuple(each for each in self.parts if each in used)

    def _follow_through(
        self, name: str, values: Mapping[str, float], own: Mapping[str, float]
    ) -> list[Range]:
        """Find the range that follows from a student's `own` answers to earlier parts.

        An answer stands for any value that rounds to it, since a calculator keeps more digits. A
        part that was left blank is worked out. Nothing follows from a wrong 0, or leads to one,
        because that takes no calculation.
        """

        def result(typed: Mapping[str, float], functions: Functions = EXACT) -> float:
            known = {**values, **typed}
            for each in (*self._parts_behind(name), name):
                if each not in typed:
                    known[each] = self.parts[each].answer.value(known, functions)
            return known[name]

        middle = result(own)
        for each, value in {**own, name: middle}.items():
            if abs(value) < half_digit(self.parts[each].decimals) <= abs(values[each]):
                return []
        from_tables = [middle, *(result(own, functions) for functions in as_from_tables())]
        low = high = middle
        for each, value in own.items():
            if self.parts[each].allowed_error(values[each]) is not None:
                half = half_digit(self.parts[each].decimals)
                with suppress(ArithmeticError):
                    changes = [result({**own, each: value + d}) - middle for d in (-half, 0, half)]
                    low, high = low + min(changes), high + max(changes)
        return [(middle, middle), (min(from_tables), max(from_tables)), (low, high)]

    def _working(self, draw: Draw, values: Mapping[str, float]) -> WorkedSolution:
        """Write each part's formula, the same with the numbers in it, and its value."""
        numbers, lines = dict(draw), []
        for name, part in self.parts.items():
            result = f"{values[name]:z.{part.decimals}f}"
            is_exact = abs(float(result) - values[name]) < 1e-9
            steps = [name_as_latex(name), part.answer.latex(), part.answer.latex(numbers)]
            sign = "=" if is_exact else r"\approx"
            lines.append(typeset_wrapping(f"{' = '.join(steps)} {sign} {result}"))
            numbers[name] = f"{round(values[name], part.decimals + 2):z.12g}"
        return WorkedSolution(self.id, "\n\n".join(lines))


def _in_floats(draw: Draw) -> dict[str, float]:
    return {name: float(Fraction(number)) for name, number in draw.items()}


def _with_numbers(text: str, draw: Draw) -> str:
    r"""Put each drawn number in place of its name in braces. LaTeX's own, as in 2^{c}, stay."""

    def filled(braces: re.Match[str]) -> str:
        is_argument = re.search(r"(?:\\[A-Za-z]+|[\^_}])$", text[: braces.start()])
        if braces[1] not in draw:
            return braces[0]
        return f"{{{draw[braces[1]]}}}" if is_argument else draw[braces[1]]

    return re.sub(r"\{(\w+)\}", filled, text)
