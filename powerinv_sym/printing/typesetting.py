"""Breaking a long formula into lines, which neither sympy nor MathJax 3 does."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import sympy as sp

from powerinv_sym.printing import minus_signs

_WIDEST = 36  # In letters: about the width of a notebook's cell in a narrow window.
_SIZES = ((1, ""), (1.17, r"\small "), (1.42, r"\scriptsize "), (1.66, r"\Tiny "))
_LEGIBLE = 1.17  # The most that a formula can shrink, and still be read with ease.
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S")
_RELATIONS = {"=", "<", ">", r"\leq", r"\geq", r"\Leftrightarrow"}
_BREAKS = {"+", "-", r"\times", *_RELATIONS}
_DEPTH = {"{": 1, r"\left": 1, "}": -1, r"\right": -1}


def typeset(formula: Any, shrink: bool = True, can_scroll: bool = False) -> str:
    """Write a formula, or its LaTeX, in lines that fit: broken at relations, terms or factors.

    Where the page `can_scroll` sideways, a term that is still too wide shrinks only a little.
    """
    whole = formula if isinstance(formula, str) else minus_signs.latex(formula)
    if _width(whole) <= _WIDEST or r"\begin" in whole:
        return whole
    if isinstance(formula, sp.Mul) and _width(whole) > 1.5 * _WIDEST:
        whole = _latex_with_breakable_factors(formula)
    lines: list[str] = []
    for piece in _split_at_outer_signs(whole):
        new_side = _TOKEN.findall(piece)[0] in _RELATIONS and _width(piece) > 4
        if not lines or new_side or _width(lines[-1] + piece) > _WIDEST:
            lines.append("")
        lines[-1] += piece
    widest = max(map(_width, lines)) / _WIDEST  # A single term cannot be broken, only shrunk.
    if can_scroll:
        widest = min(widest, _LEGIBLE)
    fitting = next((size for most, size in _SIZES if widest <= most), r"\tiny ")
    size = fitting if shrink else ""
    if len(lines) == 1:
        return size + whole
    return size + r"\begin{aligned} & " + r" \\ & \quad ".join(lines) + r" \end{aligned}"


def typeset_wrapping(formula: Any) -> str:
    """Write a formula as Markdown that wraps like words if it does not fit on one line."""
    whole = formula if isinstance(formula, str) else minus_signs.latex(formula)
    terms = _split_at_outer_signs(whole)
    first, *others = (part.strip() for term in terms for part in _split_before_roots(term))
    # After an empty group, a sign is spaced as it would be in the middle of a formula.
    parts = [first, *("{}" + part for part in others)]
    return " ".join(rf"$\displaystyle {part}$" for part in parts)


def _split_before_roots(piece: str) -> list[str]:
    """Cut a term that is too wide for a line before each root that is one of its factors."""
    if _width(piece) <= _WIDEST:
        return [piece]
    cuts, depth = [0], 0
    for token in _TOKEN.finditer(piece):
        if depth == 0 and token[0] == r"\sqrt" and _width(piece[cuts[-1] : token.start()]) > 4:
            cuts.append(token.start())
        depth += _DEPTH.get(token[0], 0)
    return [piece[start:end] for start, end in pairwise([*cuts, len(piece)])]


def _latex_with_breakable_factors(product: sp.Mul) -> str:
    """Write a product with its short factors together, and a times sign before each long one."""
    long, short = sp.sift(product.args, lambda f: _width(sp.latex(f)) > _WIDEST / 2, binary=True)
    factors = [sp.Mul(*short), *long] if short else long
    return r" \times ".join(
        rf"\left({minus_signs.latex(f)}\right)" if f.is_Add else minus_signs.latex(f)
        for f in factors
    )


def _split_at_outer_signs(latex: str) -> Iterator[str]:
    """Cut LaTeX before each sign or relation that stands outside every bracket."""
    start, depth, before = 0, 0, "="
    for token in _TOKEN.finditer(latex):
        if depth == 0 and token[0] in _BREAKS and before not in _RELATIONS:
            yield latex[start : token.start()]
            start = token.start()
        depth, before = depth + _DEPTH.get(token[0], 0), token[0]
    yield latex[start:]


def _width(latex: str) -> int:
    """Estimate the width of some LaTeX when it is typeset, in letters."""
    tokens = iter(_TOKEN.findall(latex))

    def group() -> int:
        next(tokens, "{")
        return to_closing_brace()

    def to_closing_brace() -> int:
        total = 0
        while (token := next(tokens, "}")) != "}":
            if token == r"\frac":
                total += max(group(), group())  # The numerator, and the denominator.
            elif token == "{":
                total += to_closing_brace()
            elif token not in (r"\left", r"\right", "^", "_"):
                total += 2 if token in _BREAKS else 1
        return total

    return to_closing_brace()
