r"""Leibniz' ways to write a derivative, reduced to the operator \diff, once for each order."""

import re

from sympy.printing.latex import greek_letters_set

from powerinv_sym.algebra.brackets import end_of_bracket

_GREEK = "|".join(sorted(greek_letters_set, key=len, reverse=True))
_D = r"[∂d] ?"
_ORDER = r"(?:\^[({]?([2-4])[)}]?)? ?"
_LETTER = rf"(?:\{{\w+\}}|(?:{_GREEK}|[A-Za-z])(?:_[A-Za-z0-9]+?)?)"
_BRACKETED = r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)|\[[^\[\]]*\]"
_BODY = rf"{_BRACKETED}|(?:\{{\w+\}}|\w*)(?:\([\w{{}}, ]*\))?"
_BY_ONE = rf"{_D}(\w+(?:\^\*)?|\{{\w+\}}) ?{_ORDER}"
_BY_TWO = rf"{_D}({_LETTER}) ?{_D}({_LETTER})(?!\w) ?"
_ABOVE = rf"{_D}{_ORDER}(?P<body>{_BODY})"
# With the two above and below a slash. Only a second derivative may be by two letters.
_SLASHED = [
    re.compile(rf"(?<![\w\\])(?P<open>\()?(?P<above>{above})(?(open)\)) ?/ ?(?P<below>{below})")
    for above, below in (
        (rf"{_D}\^[({{]?2[)}}]? ?(?:{_BODY})", rf"\({_BY_TWO}\)|{_BY_TWO}"),
        (_ABOVE, rf"\({_BY_ONE}\)|{_BY_ONE}"),
    )
]
_OF_SYMPY = re.compile(r"Derivative\((\w+\([^()]*\)), ?(?:(\w+)|\((\w+), ?2\))\)")


def with_derivatives(text: str) -> str:
    r"""Rewrite each derivative in the text, whatever its notation, with \diff.

    >>> print(with_derivatives(r"\frac{∂^2 C}{∂Q ∂B} + d/dk k"))
    (\diff{Q}\diff{B} C) + \diff{k} k
    """
    text = _OF_SYMPY.sub(lambda f: _diff_commands([f[2]] if f[2] else [f[3]] * 2, f[1]), text)
    for found in reversed(list(re.finditer(r"\\frac(?=\{[{ ]*[∂d])", text))):
        middle = end_of_bracket(text, found.end())
        if text[middle:].startswith("{"):
            end = end_of_bracket(text, middle)
            above, below = text[found.end() + 1 : middle - 1], text[middle + 1 : end - 1]
            if derivative := _ratio_as_derivative(_unbraced(above), _unbraced(below)):
                text = text[: found.start()] + derivative + text[end:]
    for pattern in _SLASHED:
        text = pattern.sub(
            lambda f: _ratio_as_derivative(f["above"], f["below"].strip("()")) or f[0], text
        )
    return re.sub(r"\(((?:\\diff\{[\w{}]+\})+ )\)", r"\1", text)


def _unbraced(text: str) -> str:
    """Remove the braces that word processors put around signs, which would hide a derivative."""
    if not re.fullmatch(r"[\w{}^(),∂* ]*", text):
        return text
    return re.sub(r" ?\^ ?", "^", " ".join(re.sub("[{}]", " ", text).split()))


def _ratio_as_derivative(above: str, below: str) -> str:
    """Return the derivative that a ratio stands for, or "" if it is only a fraction."""
    top = re.fullmatch(rf"{_D}{_ORDER}(.*)", above.strip())
    below = re.sub(r"\((\d)$", r"(\1)", below.strip())
    if top is None:
        return ""
    order = int(top[1] or 1)
    if order == 2 and (both := re.fullmatch(_BY_TWO, below)):
        return _diff_commands([both[1], both[2]], top[2])
    one = re.fullmatch(_BY_ONE, below)
    return _diff_commands([one[1]] * order, top[2]) if one and int(one[2] or 1) == order else ""


def _diff_commands(variables: list[str], body: str) -> str:
    signs = "".join(rf"\diff{{{variable}}}" for variable in variables)
    return f"({signs} {body.strip()})" if body.strip() else f"{signs} "
