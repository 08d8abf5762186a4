r"""Formulas that are laid out in rows, such as cases and determinants, as calls on one line.

This comes before a text is cut into lines, since their \\, & and < must not be taken for its own.
"""

import re

from powerinv_sym.algebra.brackets import end_of_bracket, split_outside_brackets
from powerinv_sym.errors import InputError

# Inside a case's condition, each relation has a sign of its own.
COMPARISONS = {"⪯": "<=", "⪰": ">=", "≺": "<", "≻": ">", "≐": "=="}
_IN_CONDITIONS = [
    (r"\\leq?(?:slant)?(?![a-z])|[≤⩽]|<=", "⪯"),
    (r"\\geq?(?:slant)?(?![a-z])|[≥⩾]|>=", "⪰"),
    (r"<|\\lt(?![a-z])", "≺"),
    (r">|\\gt(?![a-z])", "≻"),
    (r"==?", "≐"),
    (r"\band\b|&|\\(?:wedge|land)", "∧"),
    (r"\bor\b|(?<=\)) ?\| ?(?=\()|\\(?:vee|lor)", "∨"),
    (r"(?i)\b(?:true|otherwise|else(?:where)?)\b", "⊤"),
]
_CASES = re.compile(
    r"(?s)\\begin\{(d?cases)\}(.*?)\\end\{\1\}"
    r"|\\left\\\{\s*\\begin\{(array|matrix)\}(?:\{[lcr ]*\})?(.*?)\\end\{\3\}\s*\\right\."
)
_PIECEWISE = re.compile(r"(?:\b(?:sp|sympy)\.|(?<![a-z_]))[Pp]iecewise\s*(?=\()")
_HEAVISIDE = re.compile(r"(?:\b(?:sp|sympy)\.|(?<![a-z_]))[Hh]eaviside\s*(?=\()")
_ROWS = r"\\begin\{(?P<kind>[pbv]?matrix|array)\}(?:\{[lcr ]*\})?(?P<rows>.*?)\\end\{(?P=kind)\}"
_MATRIX = re.compile(
    rf"(?s)(?P<det>\\det\s*)?(?P<bracket>\\left[(\[|])?\s*{_ROWS}(?(bracket)\s*\\right[)\]|])"
)
_LISTS = re.compile(r"\\?det\s*\(\s*(?:Matrix\s*\()?\s*(?=\[\s*\[)")
_NAME = r"([A-Z])(?:\([\w\\, ^*]*\))?"
_DETERMINANT_OF = re.compile(
    rf"\\?det\s*(?:\(\s*{_NAME}\s*\)|{_NAME})|(?:\\left)?\|\s*{_NAME}\s*(?:\\right)?\|"
)
_NAMED_MATRIX = re.compile(
    rf"{_NAME}(\s*&?=\s*)(?=(?:\\left[(\[]\s*)?\\begin\{{(?:[pb]?matrix|arr))"
)
# A sign stands in for a layout that cannot be read, so that only its own line is refused.
_BAD_CASES, _BAD_MATRIX = "⊡", "⊠"
_CAUSES = {
    _BAD_CASES: "each case must be a formula and then its condition",
    _BAD_MATRIX: "a matrix can be read only in a determinant, and only if it is 2 by 2",
}


def require_readable_layout(text: str) -> None:
    """Raise `InputError` if the text has held a list of cases or a matrix that cannot be read."""
    for sign, cause in _CAUSES.items():
        if sign in text:
            raise InputError(cause)


def with_cases_as_calls(text: str) -> str:
    r"""Rewrite each list of cases as \Cases(formula, condition, ...).

    >>> print(with_cases_as_calls(r"\begin{cases} y & y > 0 \\ 0 & \text{otherwise} \end{cases}"))
    \Cases(y, y ≻ 0, 0, ⊤)
    """
    text = _CASES.sub(lambda found: _cases_as_call(_tex_cases(found[2] or found[4] or "")), text)
    while found := _HEAVISIDE.search(text):
        end = end_of_bracket(text, found.end())
        step = _cases_as_call([["0", f"{text[found.end() : end]} < 0"], ["1", "true"]])
        text = text[: found.start()] + step + text[end:]
    while found := _PIECEWISE.search(text):
        end = end_of_bracket(text, found.end())
        pairs, _ = split_outside_brackets(",", text[found.end() + 1 : end - 1])
        cases = [split_outside_brackets(",", pair[1:-1])[0] for pair in pairs if pair]
        text = text[: found.start()] + _cases_as_call(cases) + text[end:]
    return text


def _tex_cases(body: str) -> list[list[str]]:
    """Return the formula and the condition of each row, without the words between them."""
    body = re.sub(r"\\(?:text|textrm|mathrm|mbox)\{([^{}]*)\}", r" \1 ", body)
    rows = [row for row in re.split(r"\\\\(?:\[[^\]]*\])?", body) if row.strip()]
    parts = (re.split(r"&|\\q?quad|\b(?:if|for|when)\b:?|\\[ ,;](?=\s*$)", row) for row in rows)
    return [[part.strip(" \n,.;$") for part in row if part.strip(" \n,.;$")] for row in parts]


def _cases_as_call(cases: list[list[str]]) -> str:
    """Return the cases on one line, with a sign of its own for each relation in a condition."""
    if not cases or any(len(case) != 2 for case in cases):
        return _BAD_CASES
    arguments = []
    for formula, condition in cases:
        for pattern, sign in _IN_CONDITIONS:
            condition = re.sub(pattern, sign, condition)
        arguments += [formula, condition]
    return rf"\Cases({', '.join(arguments)})".replace("\n", " ")


def with_determinants(texts: list[str]) -> list[str]:
    r"""Multiply each determinant out. A matrix H is kept as its determinant, H_det.

    >>> with_determinants([r"H = \begin{pmatrix} a & b \\ c & d \end{pmatrix}", "|H| > 0"])
    ['H_det = ((a)*(d) - (b)*(c))', 'H_det  > 0']
    """
    if not any("matrix}" in text or "det" in text or r"\left|\begin" in text for text in texts):
        return texts
    names = {found[1] for text in texts for found in _NAMED_MATRIX.finditer(text)}
    for text in texts:
        lefts = (each for each in _DETERMINANT_OF.finditer(text) if _is_defined(each))
        names.update(found[found.lastindex or 0] for found in lefts)

    def renamed(found: re.Match[str]) -> str:
        name = found[found.lastindex or 0]
        return f"{name}_det " if name in names else found[0]

    texts = [_NAMED_MATRIX.sub(r"\1_det\2\\det", text) for text in texts]
    return [_multiplied_out(_DETERMINANT_OF.sub(renamed, text)) for text in texts]


def _is_defined(determinant: re.Match[str]) -> bool:
    rest = determinant.string[determinant.end() :]
    return bool(re.match(r"\s*&?=\s*(?:\\?det|\\begin\{vmatrix|\\left\|\s*\\begin)", rest))


def _multiplied_out(text: str) -> str:
    while found := _LISTS.search(text):
        end = end_of_bracket(text, text.index("(", found.start()))
        rows, _ = split_outside_brackets(
            ",", text[found.end() + 1 : end_of_bracket(text, found.end()) - 1]
        )
        entries = [split_outside_brackets(",", row[1:-1])[0] for row in rows]
        text = text[: found.start()] + _determinant(entries) + text[end:]
    return _MATRIX.sub(_determinant_of_environment, text)


def _determinant_of_environment(found: re.Match[str]) -> str:
    """Return the determinant that a matrix stands for. An array with no brackets is only layout."""
    if found["det"] or found["kind"] == "vmatrix" or found["bracket"] == r"\left|":
        rows = re.split(r"\\\\(?:\[[^\]]*\])?", found["rows"])
        return _determinant([row.split("&") for row in rows if row.strip()])
    if found["bracket"] or found["kind"] in ("pmatrix", "bmatrix"):
        return _BAD_MATRIX
    return found[0]


def _determinant(rows: list[list[str]]) -> str:
    if [len(row) for row in rows] != [2, 2]:
        return _BAD_MATRIX
    a, b, c, d = (" ".join(entry.split()) for row in rows for entry in row)
    return f"(({a})*({d}) - ({b})*({c}))"
