"""Finding a student's answers in a notebook. Its code is parsed, and never run."""

import ast
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from powerinv_sym.teaching.marking.typed_values import (
    Computed,
    Variables,
    is_simple_assignment,
    names_bound_in,
    record_variable,
    value_of,
)
from powerinv_sym.teaching.sets.questions import FORMULA

_LONGEST_CELL = 200_000
_START = r"(?m)^[ \t]*problem_?(\d{1,2})\s*=\s*(?:dict\s*\(|\{)"
_FIELD = r"""(?:^|[,\n])\s*["']?(\w+)["']?\s*[=:](?!=)"""
_ASSIGNED = r"(?m)^[ \t]*(\w+)[ \t]*[-+*/]?=(?!=)"
_TARGET = r"""problem_?(?P<number>\d{1,2})(?:\[["'](?P<field>\w+)["']\]|\.update)?"""


class Answer(NamedTuple):
    """One answer. Its `field` is "" if the whole problem is computed."""

    problem: int
    field: str
    value: Any


def _parse_or_none(source: str) -> ast.Module | None:
    with warnings.catch_warnings(), suppress(SyntaxError, ValueError, RecursionError, MemoryError):
        warnings.simplefilter("ignore")
        return ast.parse(source)
    return None


def answers_in(cells: list[str]) -> Iterator[Answer]:
    """Yield each answer in a notebook's cells, from the top down."""
    variables: Variables = {}
    for source in _rejoin_split_cells(cells):
        tree = _parse_or_none(source) if len(source) <= _LONGEST_CELL else ast.Module([], [])
        if tree is None:
            for name in re.findall(_ASSIGNED, source):  # With a %magic in it, it may still run.
                variables.pop(name, None)
            yield from _answers_in_broken_code(source)
            continue
        for outer in tree.body:
            if is_simple_assignment(outer):
                yield from _answers_in_statement(outer, source, variables)
                record_variable(outer, source, variables)
                continue
            # What a loop, a branch or a function assigns is known only when it runs.
            for name in names_bound_in(outer):
                variables.pop(name, None)
            statements = [node for node in ast.walk(outer) if isinstance(node, ast.stmt)]
            for statement in sorted(statements, key=lambda node: node.lineno):
                yield from _answers_in_statement(statement, source, variables)


def _rejoin_split_cells(cells: list[str]) -> list[str]:
    joined: list[str] = []
    for source in cells:
        goes_on = re.match(r"\s*(?:\w+\s*=|\))", source) and not re.search(_START, source)
        starts = list(re.finditer(_START, joined[-1])) if goes_on and joined else []
        fields = re.sub(r"#.*", "", joined[-1][starts[-1].end() :]).rstrip() if starts else ""
        if starts and _to_closing_bracket(fields) == fields:  # The bracket was left open.
            joined[-1] += "\n" + source
        else:
            joined.append(source)
    return joined


def _answers_in_broken_code(source: str) -> Iterator[Answer]:
    """Yield the answers in a cell that does not parse, so that a mistake spoils only its field."""
    starts = [*re.finditer(_START, source)][:20]
    for start, following in zip(starts, [*starts[1:], None], strict=False):
        end = following.start() if following else None
        body = re.sub(r"#.*", "", source[start.end() : end])
        _, *pieces = re.split(_FIELD, _to_closing_bracket(body))
        for name, typed in zip(pieces[::2], pieces[1::2], strict=True):
            if text := typed.strip(", \t\n"):
                yield Answer(int(start[1]), name, _read_field_text(text))


def _read_field_text(text: str) -> Any:
    """Read the text of one field as a value, or keep it as text if it is not Python."""
    if quoted := re.fullmatch(r"[“”„‘’«](.*)[“”‘’»]", text):
        return quoted[1]
    tree = _parse_or_none(text if "," in text else f"({text})")
    value = getattr(tree.body[0], "value", None) if tree else None
    if value is None or isinstance(value, ast.Tuple):  # Such as 3k or 17,5.
        return text
    return value_of(value, text, {})


def _to_closing_bracket(text: str) -> str:
    """Return the text up to its first unmatched closing bracket, or to a new paragraph."""
    depth = 0
    for bracket in re.finditer(r"[(){}]|\n\s*\n(?=\S)", text):
        depth += 1 if bracket[0] in "({" else -1
        if depth < 0:
            return text[: bracket.start()]
    return text


def _target_and_value(statement: ast.stmt) -> tuple[ast.expr, ast.expr] | None:
    """Return the two sides of an assignment, or a call's function and what it is given."""
    if isinstance(statement, ast.Assign):
        return statement.targets[0], statement.value
    if isinstance(statement, ast.AnnAssign | ast.AugAssign) and statement.value:
        return statement.target, statement.value
    if isinstance(statement, ast.Expr) and isinstance(call := statement.value, ast.Call):
        return call.func, call.args[0] if len(call.args) == 1 and not call.keywords else call
    return None


def _answers_in_statement(
    statement: ast.stmt, source: str, variables: Variables
) -> Iterator[Answer]:
    """Yield the answers in `problem1 = dict(k=4)`, or in a statement that sets one field."""

    def text(part: ast.AST) -> str:
        return ast.get_source_segment(source, part) or ""

    parts = _target_and_value(statement)
    if parts is None or "problem" not in source:
        return
    target, value = parts
    named = re.fullmatch(_TARGET, text(target))
    if not named:
        return
    if isinstance(statement, ast.AugAssign) and named["field"]:
        yield Answer(int(named["number"]), named["field"], Computed(text(statement)))
        return
    fields = (
        [(named["field"], value)] if named["field"] else _named_values(value, ("dict", named[0]))
    )
    for name, given in fields[:50]:
        if isinstance(name, str):
            known = {} if name in FORMULA else variables  # In a formula, k stays a letter.
            yield Answer(int(named["number"]), name, value_of(given, text(given), known))
        else:
            yield Answer(int(named["number"]), "", Computed(text(given)))


def _named_values(value: ast.expr, makers: tuple[str, ...]) -> list[tuple[Any, ast.expr]]:
    """List the names and values in a dict, or in a call of one of the `makers`.

    Any other expression is one value with the name None.
    """
    if isinstance(value, ast.Dict):
        keys = [getattr(key, "value", None) for key in value.keys]
        return list(zip(keys, value.values, strict=True))
    if isinstance(value, ast.Call) and not value.args and ast.unparse(value.func) in makers:
        return [(keyword.arg, keyword.value) for keyword in value.keywords]
    return [(None, value)]
