"""`answer_key.json`: the sets that were handed out, and their answers."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from powerinv_sym import InputError, Parameters
from powerinv_sym.course.problems.bank import read_template
from powerinv_sym.course.problems.parts import Problem
from powerinv_sym.course.problems.templates import Template
from powerinv_sym.teaching.sets.questions import algorithm_problem

# Format 2 adds the platform, and its id for each student. Format 3 has problems from a bank.
_FORMATS = (1, 2, 3)
_PLATFORM_KEYS = ("platform", "platform_id")


@dataclass(frozen=True)
class ProblemSet:
    """One student's problems.

    The `id` ends in a code that no other set has. `student` is empty if there was no roster.
    """

    id: str
    student: str
    problems: list[Problem]
    platform: str = ""
    platform_id: str = ""

    @property
    def out_of(self) -> int:
        """The most points that the set can earn."""
        return sum(problem.points for problem in self.problems)

    @property
    def code(self) -> str:
        """The letters that end the id, and identify the set even if the name is respelled."""
        return self.id.rpartition("-")[2]


def key_json(sets: Sequence[ProblemSet], templates: Sequence[Template]) -> bytes:
    """Write the answer key as JSON, with the bank's `templates` if the problems come from one."""
    listed = []
    for entry in sets:
        about = {name: getattr(entry, name) for name in ("id", "student", *_PLATFORM_KEYS)}
        problems = [
            {**problem.stored, "answers": {name: x.wanted for name, x in problem.parts.items()}}
            for problem in entry.problems
        ]
        listed.append(
            {name: value for name, value in about.items() if value} | {"problems": problems}
        )
    # A key has the earliest format that holds it, so that earlier releases can read it.
    opening: dict[str, Any] = {"format": 2 if any(entry.platform for entry in sets) else 1}
    if templates:
        opening = {"format": 3, "bank": [template.source for template in templates]}
    return (json.dumps(opening | {"sets": listed}, indent=1) + "\n").encode()


def read_key(path: Path) -> list[ProblemSet]:
    """Read the problem sets in an answer key. Raise `InputError` if the file is not one."""
    try:
        key = json.loads(path.read_bytes())
        if (found := key["format"]) not in _FORMATS:
            raise InputError(f"its format is {found!r}, and this version reads 1 to 3")
        templates = {table["id"]: read_template(table) for table in key.get("bank", ())}
        sets = [_set_from_json(entry, templates) for entry in key["sets"]]
        if not sets or len({s.code for s in sets}) < len(sets):
            raise InputError("it needs one set or more, each with an id of its own")
        return sets
    except OSError as error:
        raise InputError(f"cannot read the key {path}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"cannot use the key {path}: {error}") from None
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError):
        raise InputError(
            f"{path} is not an answer_key.json of powerinv problems --graded"
        ) from None


def _set_from_json(entry: dict[str, Any], templates: Mapping[str, Template]) -> ProblemSet:
    problems = [_problem_from_json(each, templates) for each in entry["problems"]]
    platform = {name: str(entry.get(name, "")) for name in _PLATFORM_KEYS}
    return ProblemSet(str(entry["id"]), str(entry.get("student", "")), problems, **platform)


def _problem_from_json(entry: dict[str, Any], templates: Mapping[str, Template]) -> Problem:
    """Build a problem again. The key's own answers stand, so an instructor can correct one."""
    if "parameters" in entry:
        return algorithm_problem(Parameters(**entry["parameters"]), entry["answers"])
    problem = templates[entry["id"]].problem(entry["values"])
    parts = dict(problem.parts)
    for name, answer in entry["answers"].items():
        if abs(float(answer) - parts[name].wanted) > 1e-6 * abs(parts[name].wanted):
            parts[name] = replace(parts[name], wanted=float(answer), also_right=list, rests_on=())
    return replace(problem, parts=parts)
