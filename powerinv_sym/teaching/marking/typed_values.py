"""The value of a piece of a student's code, where it can be known without running it."""

import ast
import re
from collections.abc import Container
from dataclasses import dataclass
from typing import Any, TypeGuard

_LONGEST_VARIABLE = 200
_ARITHMETIC = (ast.BinOp, ast.UnaryOp, ast.operator, ast.unaryop, ast.Load, ast.Constant)

# The text of the arithmetic that each variable was last set to.
Variables = dict[str, str]


@dataclass(frozen=True)
class Computed:
    """An answer that has a value only when the notebook is run."""

    source: str


def value_of(node: ast.expr, text: str, variables: Variables) -> Any:
    """Return a constant as typed, arithmetic as text, and anything else as `Computed`."""
    if isinstance(node, ast.Constant):
        return _constant_as_meant(node.value, text)
    if _is_arithmetic(node, {*variables, "k"}):
        return _substitute_variables(" ".join(text.split()), variables)
    return Computed(text)


def _constant_as_meant(value: Any, text: str) -> Any:
    """Return a constant's value: `...` if blank, or its text if Python may have misread it."""
    if value in (None, "", "..."):
        return ...
    if isinstance(value, str) and not value.isprintable() and "\\" in text:
        return text.strip("\"'")  # Python took the \f of \frac for a form feed.
    if re.fullmatch(r"\d{1,3}\.\d{3}", text):
        return text  # The point may mark the thousands.
    return value


def _is_arithmetic(node: ast.expr, names: Container[str]) -> bool:
    """Tell whether code is made of numbers, these names, operators and square roots alone."""
    roots = [call.func for call in ast.walk(node) if isinstance(call, ast.Call)]
    if not all(re.fullmatch(r"(\w+\.)?sqrt", ast.unparse(root)) for root in roots):
        return False
    in_roots = {id(part) for root in roots for part in ast.walk(root)}
    return all(
        isinstance(part, (*_ARITHMETIC, ast.Call)) or getattr(part, "id", "") in names
        for part in ast.walk(node)
        if id(part) not in in_roots
    )


def is_simple_assignment(statement: ast.stmt) -> TypeGuard[ast.Assign]:
    """Tell whether a statement assigns to one plain name, and binds no other."""
    if not isinstance(statement, ast.Assign) or len(statement.targets) > 1:
        return False
    return isinstance(statement.targets[0], ast.Name) and len(names_bound_in(statement)) == 1


def names_bound_in(statement: ast.stmt) -> list[str]:
    names = []
    for node in ast.walk(statement):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            names.append(node.id)
        elif isinstance(node, ast.alias):
            names.append(node.asname or node.name)
    return names


def record_variable(assignment: ast.Assign, source: str, variables: Variables) -> None:
    """Record a variable that is set to arithmetic on typed numbers, and forget any other."""
    (name,) = names_bound_in(assignment)
    node = assignment.value
    text = " ".join((ast.get_source_segment(source, node) or "").split())
    if _is_arithmetic(node, variables):
        text = _substitute_variables(text, variables)
        if len(text) <= _LONGEST_VARIABLE and not re.search(r"[\"'#]", text):
            variables[name] = text
            return
    variables.pop(name, None)


def _substitute_variables(text: str, variables: Variables) -> str:
    def value(name: re.Match[str]) -> str:
        return f"({variables[name[0]]})" if name[0] in variables else name[0]

    return re.sub(r"(?<![\w.])[^\W\d]\w*", value, text)
