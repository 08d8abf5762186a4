"""Reading a bank of problems from TOML. A faulty one is refused, with the place and the cause."""

import keyword
import random
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from importlib.resources import files
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.course.problems.formulas import BankFormula, vocabulary_of
from powerinv_sym.course.problems.templates import PartTemplate, Template
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.numeric.exact_numbers import exact_number

TomlTable = Mapping[str, Any]
_FORMAT = 1
_MOST_CHOICES, _MOST_PARTS, _CHECKED_DRAWS = 10_000, 20, 2_000
_KINDS = {str: "text in quotes", list: "a list", dict: "a table", int: "an integer"}


def read_bank(path: str | PathLike[str] | None) -> list[TomlTable]:
    """Read the problems of a user's bank and check them all, or with None those of the course's."""
    if path is None:
        return list(
            tomllib.loads(files(__package__).joinpath("bank.toml").read_text("utf-8"))["problem"]
        )
    if not isinstance(path, str | PathLike):
        raise InputError(f"bank must be the path of a TOML file, not {quoted(path)}")
    from powerinv_sym.file_reading import decode

    with _at(f"cannot use the bank {path}"):
        try:
            bank = tomllib.loads(decode(Path(path).expanduser().read_bytes()))
        except OSError as error:
            raise InputError(error.strerror) from None
        except InputError:
            raise InputError("save it as UTF-8") from None
        except tomllib.TOMLDecodeError as error:
            advice = ". Put a text with a backslash in single quotes" if "\\" in str(error) else ""
            raise InputError(f"it is not TOML: {error}{advice}") from None
        if bank.get("format") != _FORMAT:
            raise InputError(f"its first line must be format = {_FORMAT}, the one that we read")
        tables = _tables(bank, "problem", "[[problem]]")
        _require_known_keys(bank, "format problem")
        templates = [read_template(table, number) for number, table in enumerate(tables, 1)]
        _require_distinct([each.id for each in templates], "problems")
        for template in templates:
            _require_answers(template)
    return tables


def _require_answers(template: Template) -> None:
    """Refuse a problem whose text hides a number that varies, or that has no answer for a draw."""
    text = " ".join([template.text, *(part.asks for part in template.parts.values())])
    for name, choices in template.choices.items():
        is_needed = any(name in part.answer.names for part in template.parts.values())
        if is_needed and len(choices) > 1 and f"{{{name}}}" not in text:
            raise InputError(
                f"problem {template.id}: an answer needs {{{name}}}, and no text has it"
            )
    for _ in islice(template.draws(random.Random(0)), _CHECKED_DRAWS):
        pass  # Drawing raises on a fault.


def choose_problems(tables: Sequence[TomlTable], names: Sequence[object]) -> list[TomlTable]:
    """List the problems that have one of these topics or ids, in that order. With none, all."""
    chosen: dict[str, TomlTable] = {}
    for name in names:
        if not (matching := [each for each in tables if name in (each["topic"], each["id"])]):
            topics = ", ".join(dict.fromkeys(each["topic"] for each in tables))
            raise InputError(
                f"there is no topic or problem {quoted(name)}; the topics are {topics}"
            )
        chosen |= {each["id"]: each for each in matching}
    return list(chosen.values() or tables)


def read_template(table: TomlTable, number: int = 1) -> Template:
    """Read one problem's table. Its `number` in the file names it in an error, if it has no id."""
    with _at(f"problem {table.get('id', number)}"):
        _require_known_keys(table, "id topic text draw where part")
        id, topic, text = (_field(table, name, str) for name in ("id", "topic", "text"))
        choices = {n: _read_choices(n, x) for n, x in _field(table, "draw", dict, {}).items()}
        stated = _tables(table, "part", "[[problem.part]]")
        if len(stated) > _MOST_PARTS:
            raise InputError(f"it may have at most {_MOST_PARTS} parts")
        names = [*choices, *(_field(part, "name", str) for part in stated)]
        _require_distinct(names, "names")
        for name in names:
            if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name) or keyword.iskeyword(name):
                raise InputError(f"{quoted(name)} cannot be a name. Use one such as Q or lead_time")
        known = vocabulary_of(names)
        where = table.get("where", [])
        with _at("where"):
            listed = where if isinstance(where, list) else [where]
            conditions = [BankFormula.read(each, known, is_condition=True) for each in listed]
        parts: dict[str, PartTemplate] = {}
        for part in stated:
            with _at(f"part {part['name']}"):
                parts[part["name"]] = _read_part(part, known, usable={*choices, *parts})
    return Template(id, topic, text, choices, conditions, parts, table)


def _read_part(table: TomlTable, known: Vocabulary, usable: set[str]) -> PartTemplate:
    _require_known_keys(table, "name asks answer decimals points tolerance mistakes")
    answer = BankFormula.read(_field(table, "answer", object), known)
    mistakes = {}
    for words, formula in _field(table, "mistakes", dict, {}).items():
        with _at(f"the mistake {quoted(words)}"):
            mistakes[words] = BankFormula.read(formula, known)
    if later := sorted(answer.names.union(*(each.names for each in mistakes.values())) - usable):
        raise InputError(
            f"it uses {later[0]}, but may use only the drawn names and the parts above"
        )
    decimals, points = _field(table, "decimals", int), _field(table, "points", int, 1)
    if not 0 <= decimals <= 8 or not 1 <= points <= 1000:
        raise InputError("decimals must be from 0 to 8, and points from 1 to 1000")
    typed = str(table.get("tolerance", 0))
    tolerance, is_relative = exact_number(typed.removesuffix("%")), typed.endswith("%")
    if tolerance is None or tolerance < 0:
        raise InputError(f"tolerance must be a number, 0 or more, not {quoted(table['tolerance'])}")
    allowed = float(tolerance) / (100 if is_relative else 1)
    asks = _field(table, "asks", str)
    return PartTemplate(asks, answer, decimals, points, allowed, is_relative, mistakes)


def _read_choices(name: str, given: object) -> list[str]:
    """List the numbers that a name is drawn from, each as the problem's text will show it."""

    def number(value: object) -> Fraction:
        if (exact := exact_number(value)) is None or abs(exact) > 10**15:
            raise InputError(f"{quoted(value)} is no number")
        return exact

    def written(value: object) -> str:
        exact = number(value)
        return str(exact) if isinstance(value, str) and "/" in value else f"{float(exact):.15g}"

    with _at(f"the draw of {name}"):
        if isinstance(given, dict):
            _require_known_keys(given, "from to step")
            first, last = (number(_field(given, end, object)) for end in ("from", "to"))
            step = number(given.get("step", 1))
            if not 0 < step <= last - first:
                raise InputError("from must be below to, by a step or more. The default step is 1")
            count = (last - first) // step + 1
            given = [first + place * step for place in range(min(count, _MOST_CHOICES + 1))]
        listed = given if isinstance(given, list) else [given]
        if not 1 <= len(listed) <= _MOST_CHOICES:
            raise InputError(f"it must have from 1 to {_MOST_CHOICES:,} values")
        return [*dict.fromkeys(map(written, listed))]


@contextmanager
def _at(place: str) -> Iterator[None]:
    """Name a place in the bank at the start of any error that is raised within."""
    try:
        yield
    except InputError as error:
        separator = "," if str(error).startswith(("part ", "where:")) else ":"
        raise InputError(f"{place}{separator} {error}") from None


def _field(table: TomlTable, name: str, kind: type, default: Any = None) -> Any:
    """Return a table's value of this name and kind. Without a `default`, it must be there."""
    value = table.get(name, default)
    if value is None:
        raise InputError(f"{name} is missing")
    if not isinstance(value, kind) or (kind is int and isinstance(value, bool)):
        raise InputError(f"{name} must be {_KINDS[kind]}, not {quoted(value)}")
    if isinstance(value, str) and re.search(r"[\x00-\x08\x0b-\x0d]|\t[a-z]", value):
        raise InputError(f"{name} has a control character. Put LaTeX in single quotes")
    return value


def _tables(table: TomlTable, name: str, heading: str) -> list[TomlTable]:
    listed = table.get(name)
    if not listed or not isinstance(listed, list) or not all(isinstance(x, dict) for x in listed):
        raise InputError(f"it needs one {heading} or more")
    return listed


def _require_known_keys(table: TomlTable, known: str) -> None:
    if unknown := [key for key in table if key not in known.split()]:
        raise InputError(f"{quoted(unknown[0])} is none of the keys {', '.join(known.split())}")


def _require_distinct(names: list[str], what: str) -> None:
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two {what} are called {quoted(repeated[0])}")
