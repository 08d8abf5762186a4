"""`answer_key.json`: the sets that were handed out, and their answers."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from powerinv_sym import InputError, Parameters
from powerinv_sym.teaching.sets.questions import QUESTIONS

_FORMATS = (1, 2)  # Format 2 adds the platform, and its id for each student.
_PLATFORM_KEYS = ("platform", "platform_id")


@dataclass(frozen=True)
class Problem:
    """A problem's parameters, and its `answers` by the names of the fields in its answer cell."""

    parameters: Parameters
    answers: dict[str, Any]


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
        return sum(QUESTIONS[name].points for problem in self.problems for name in problem.answers)

    @property
    def code(self) -> str:
        """The letters that end the id, and identify the set even if the name is respelled."""
        return self.id.rpartition("-")[2]


def key_json(sets: list[ProblemSet]) -> bytes:
    """Write the answer key as JSON. A parameter that is no integer is text, such as "1/2"."""

    def problem(entry: Problem) -> dict[str, Any]:
        values = asdict(entry.parameters).items()
        parameters = {name: int(v) if v.denominator == 1 else str(v) for name, v in values}
        return {"parameters": parameters, "answers": entry.answers}

    listed = []
    for entry in sets:
        about = {name: getattr(entry, name) for name in ("id", "student", *_PLATFORM_KEYS)}
        given = {name: value for name, value in about.items() if value}
        listed.append(given | {"problems": [*map(problem, entry.problems)]})
    # A key with no ids stays readable by every release.
    version = 2 if any(entry.platform for entry in sets) else 1
    return (json.dumps({"format": version, "sets": listed}, indent=1) + "\n").encode()


def read_key(path: Path) -> list[ProblemSet]:
    """Read the problem sets in an answer key. Raise `InputError` if the file is not one."""
    try:
        key = json.loads(path.read_bytes())
        if (found := key["format"]) not in _FORMATS:
            raise InputError(f"its format is {found!r}, and this version reads 1 and 2")
        sets = [_set_from_json(entry) for entry in key["sets"]]
        if not sets or len({s.code for s in sets}) < len(sets):
            raise InputError("it needs one set or more, each with an id of its own")
        return sets
    except OSError as error:
        raise InputError(f"cannot read the key {path}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"cannot use the key {path}: {error}") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(
            f"{path} is not an answer_key.json of powerinv problems --graded"
        ) from None


def _set_from_json(entry: dict[str, Any]) -> ProblemSet:
    problems = [*map(_problem_from_json, entry["problems"])]
    platform = {name: str(entry.get(name, "")) for name in _PLATFORM_KEYS}
    return ProblemSet(str(entry["id"]), str(entry.get("student", "")), problems, **platform)


def _problem_from_json(entry: dict[str, Any]) -> Problem:
    kinds = {name: str if q.decimals is None else float for name, q in QUESTIONS.items()}
    answers = {name: kinds[name](value) for name, value in entry["answers"].items()}
    return Problem(Parameters(**entry["parameters"]), answers)
