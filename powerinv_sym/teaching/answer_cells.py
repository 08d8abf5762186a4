"""Finding a student's answers in a notebook. Its code is parsed, and never run."""

import ast
import json
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from powerinv_sym.errors import InputError

_LONGEST_CELL = 200_000
_START = r"(?m)^[ \t]*problem_?(\d{1,2})\s*=\s*(?:dict\s*\(|\{)"
_FIELD = r"""(?:^|[,\n])\s*["']?(\w+)["']?\s*[=:](?!=)"""
_ARITHMETIC = (ast.BinOp, ast.UnaryOp, ast.operator, ast.unaryop, ast.Load, ast.Constant)


@dataclass(frozen=True)
class Computed:
    """An answer that has a value only when the notebook is run."""

    source: str


def sources(content: bytes) -> list[str]:
    """The text of each cell. Raises `InputError` if `content` is no notebook."""
    kinds = {b"%PDF": "a PDF", b"PK\x03\x04": "a zip or an office file"}
    if kind := kinds.get(content[:4]):
        raise InputError(f"The file is {kind}, not a notebook.")
    try:
        try:
            notebook = json.loads(content)
        except UnicodeDecodeError:  # Saved again in some code page. The answers are ASCII.
            notebook = json.loads(content.decode("cp1252", errors="replace"))
        cells = [cell for cell in notebook["cells"] if isinstance(cell, dict)]
        return ["".join(cell.get("source") or "").replace("\r\n", "\n") for cell in cells]
    except (ValueError, LookupError, TypeError, RecursionError):
        raise InputError("The file is damaged, or is not a notebook.") from None


def _parsed(source: str) -> ast.Module | None:
    with warnings.catch_warnings(), suppress(SyntaxError, ValueError, RecursionError, MemoryError):
        warnings.simplefilter("ignore")
        return ast.parse(source)
    return None


def answers_in(source: str) -> Iterator[tuple[int, str, Any]]:
    """Each (problem, field, answer) in a cell. The field is "" if the whole problem is computed."""
    if "problem" not in source or len(source) > _LONGEST_CELL:
        return
    if tree := _parsed(source):
        for node in sorted(
            (n for n in ast.walk(tree) if isinstance(n, ast.stmt)), key=lambda n: n.lineno
        ):
            yield from _in_statement(node, source)
        return
    # A slip of syntax spoils only the field that it is in.
    starts = [*re.finditer(_START, source)][:20]
    for start, following in zip(starts, [*starts[1:], None], strict=False):
        body = re.sub(r"#.*", "", source[start.end() : following.start() if following else None])
        pieces = re.split(_FIELD, _to_closing_bracket(body))
        for name, text in zip(pieces[1::2], pieces[2::2], strict=True):
            text = text.strip(", \t\n")
            tree = _parsed(f"({text})" if "," not in text else text)
            value = getattr(tree.body[0], "value", None) if tree and text else None
            if value and not isinstance(value, ast.Tuple):
                yield int(start[1]), name, _value(value, text)
            elif text:  # Such as 17,5 or 3k.
                yield int(start[1]), name, text


def _to_closing_bracket(text: str) -> str:
    depth = 0
    for bracket in re.finditer(r"[(){}]|\n\s*\n(?=\S)", text):
        depth += 1 if bracket[0] in "({" else -1
        if depth < 0:
            return text[: bracket.start()]
    return text


def _in_statement(node: ast.stmt, source: str) -> Iterator[tuple[int, str, Any]]:
    def text(part: ast.AST) -> str:
        return ast.get_source_segment(source, part) or ""

    if not isinstance(node, ast.Assign | ast.AnnAssign | ast.Expr) or node.value is None:
        return
    value, target = node.value, getattr(node, "targets", [getattr(node, "target", None)])[0]
    if isinstance(value, ast.Call) and target is None:
        target = value.func
    named = re.fullmatch(
        r"""problem_?(\d{1,2})(?:\[["'](\w+)["']\]|\.update)?""", text(target) if target else ""
    )
    if not named:
        return
    fields: list[tuple[Any, ast.expr]] = [(named[2], value)]
    if not named[2] and isinstance(value, ast.Dict):
        fields = [
            (getattr(k, "value", None), v) for k, v in zip(value.keys, value.values, strict=True)
        ]
    elif isinstance(value, ast.Call) and text(value.func) in ("dict", named[0]) and not value.args:
        fields = [(keyword.arg, keyword.value) for keyword in value.keywords]
    for name, given in fields[:50]:
        is_field = isinstance(name, str)
        yield (
            int(named[1]),
            name if is_field else "",
            _value(given, text(given)) if is_field else Computed(text(given)),
        )


def _value(node: ast.expr, text: str) -> Any:
    """A constant as it is, and arithmetic as text for the course's reader."""
    if isinstance(node, ast.Constant):
        return ... if node.value in (None, "", "...") else node.value
    roots = [call.func for call in ast.walk(node) if isinstance(call, ast.Call)]
    if not all(re.fullmatch(r"(\w+\.)?sqrt", ast.unparse(root)) for root in roots):
        return Computed(text)
    in_roots = {id(part) for root in roots for part in ast.walk(root)}
    rest = (part for part in ast.walk(node) if id(part) not in in_roots)
    plain = all(
        isinstance(p, (*_ARITHMETIC, ast.Call)) or getattr(p, "id", "") == "k" for p in rest
    )
    return " ".join(text.split()) if plain else Computed(text)
