"""Reading max, min and cases from text. The parser reads the smooth formulas inside them."""

import re
from collections.abc import Callable
from itertools import pairwise

import sympy as sp

from powerinv_sym.algebra.brackets import depths, group_end, split_outside
from powerinv_sym.errors import InputError, quoted

Reader = Callable[[str], sp.Expr]

_CALL = re.compile(
    r"(?:\b(?:sp|sympy|np|numpy)\.|\\|(?<![a-z_]))(max|min|piecewise|heaviside)(?:imum)?\s*(?=[({[])",
    re.IGNORECASE,
)
_POSITIVE_PART = re.compile(r"\)\s*(?:\^\s*\{\s*\+\s*\}|\^\+(?![\w(.])|⁺(?![⁰¹²³⁴⁵⁶⁷⁸⁹]))")
_LATEX_CASES = re.compile(r"\\begin\{d?cases\}(.*?)\\end\{d?cases\}", re.DOTALL)
_SPELLINGS = {
    r"\\(?:operatorname|mathrm|text)\{(max|min)\}": r" \1",
    r"\\left(?![a-z])|\\right(?![a-z])": "",
    r"\\\{": "(",
    r"\\\}": ")",
    r"\\leq?(?:slant)?(?![a-z])|[≤⩽]": "<=",
    r"\\geq?(?:slant)?(?![a-z])|[≥⩾]": ">=",
}
_ALWAYS = re.compile(r"true|otherwise|else", re.IGNORECASE)
_EXAMPLE = "Piecewise((0, t < 1), (t - 1, True))"


def with_names_for_pieces(text: str, read: Reader) -> tuple[str, dict[str, sp.Expr]]:
    """The text with a name in place of each max, min or list of cases, and what each name means.

    >>> with_names_for_pieces("2 max(3, 4)", sp.Integer)
    ('2 (Z_{9000})', {'Z_9000': 4})
    """
    respelled = text
    for pattern, replacement in _SPELLINGS.items():
        respelled = re.sub(pattern, replacement, respelled)
    respelled = _with_max(_LATEX_CASES.sub(_as_call, respelled))
    meanings: dict[str, sp.Expr] = {}
    while call := _CALL.search(respelled):
        end, number = group_end(respelled, call.end()), 9000 + len(meanings)
        arguments, _ = split_outside(",", respelled[call.end() + 1 : end - 1])
        meanings[f"Z_{number}"] = _built(call[1].lower(), arguments, read)
        respelled = f"{respelled[: call.start()]}(Z_{{{number}}}){respelled[end:]}"
    return (respelled if meanings else text), meanings


def _as_call(cases: re.Match[str]) -> str:
    """LaTeX's list of cases, as sympy writes one."""
    body = re.sub(r"\\(?:text|mathrm|mbox)\{([^{}]*)\}", r" \1 ", cases[1])
    body = re.sub(r"\b(?:if|for|when)\b:?|\\[ ,;:](?<!\\\\.)", " ", body)
    rows = [row.partition("&") for row in body.split("\\\\") if row.strip()]
    pairs = (f"({value.strip(' ,')}, {where.strip().strip(',.')})" for value, _, where in rows)
    return f" Piecewise({', '.join(pairs)})"


def _with_max(text: str) -> str:
    """With max(x, 0) for each positive part, (x)^+."""
    while found := _POSITIVE_PART.search(text):
        levels = [0, *depths(text[: found.start()])]
        start = max((at for at, level in enumerate(levels) if level < levels[-1]), default=0)
        text = f"{text[:start]} max{text[start : found.start()]}, 0){text[found.end() :]}"
    return text


def _built(function: str, arguments: list[str], read: Reader) -> sp.Expr:
    if function == "piecewise":
        return sp.Piecewise(*(_case(each, read) for each in arguments if each))
    if function == "heaviside":
        return sp.Piecewise((0, read(arguments[0]) < 0), (1, True))
    if len(arguments) < 2:
        raise InputError(f"{function} needs two formulas or more, as in {function}(t - 1, 0)")
    return (sp.Max if function == "max" else sp.Min)(*map(read, arguments))


def _case(text: str, read: Reader) -> tuple[sp.Expr, sp.Basic]:
    parts, _ = split_outside(",", _unbracketed(text))
    if len(parts) != 2:
        raise InputError(f"each case must be a formula and its condition, as in {_EXAMPLE}")
    return read(parts[0]), _condition(parts[1], read)


def _condition(text: str, read: Reader) -> sp.Basic:
    """Comparisons, perhaps in a chain such as 1 < t <= 2, or joined by "and" and "or"."""
    text = _unbracketed(text)
    if _ALWAYS.fullmatch(text):
        return sp.true
    for pattern, join in ((r"\||\bor\b", sp.Or), (r"&|\band\b|\\wedge", sp.And)):
        parts, _ = split_outside(pattern, text)
        if len(parts) > 1 and all(re.search("[<>]", part) for part in parts):
            return join(*(_condition(part, read) for part in parts))
    sides, signs = split_outside("[<>]=?", text)
    if not signs:
        raise InputError(f"a condition must have <, <=, > or >=, or be True, not {quoted(text)}")
    pairs = zip(pairwise(map(read, sides)), signs, strict=True)
    return sp.And(*(sp.Rel(left, right, sign) for (left, right), sign in pairs))


def _unbracketed(text: str) -> str:
    is_bracketed = text.startswith(("(", "[")) and group_end(text, 0) == len(text)
    return _unbracketed(text[1:-1].strip()) if is_bracketed else text
