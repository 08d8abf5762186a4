"""Noticing a power that is written with ^ in Python, where that sign means "exclusive or"."""

import ast
import re
from collections.abc import Iterable

ADVICE = "In Python, a power is written with **, as in D**2. The sign ^ is a power only in quotes."
# What Python, numpy and sympy say about it.
_COMPLAINTS = r"for \^|bitwise_xor|expecting bool or Boolean"


def is_caret_error(error: BaseException | None) -> bool:
    """Whether the error is one that ^ raises between numbers or formulas."""
    return isinstance(error, TypeError) and bool(re.search(_COMPLAINTS, str(error)))


def has_caret(code: Iterable[ast.AST]) -> bool:
    """Whether the code uses ^ outside quotes."""
    return any(isinstance(node, ast.BitXor) for part in code for node in ast.walk(part))
