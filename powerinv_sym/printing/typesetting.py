"""Breaking a long formula into lines, which neither sympy nor MathJax 3 does.

Widths are estimated from the LaTeX, and are counted in letters.
"""

import re
from collections.abc import Iterator
from itertools import pairwise, zip_longest
from string import ascii_uppercase
from typing import Any

import sympy as sp

from powerinv_sym.printing.arranging import WrittenFactor, WrittenProduct, arrange_product
from powerinv_sym.printing.formulas import latex

_WIDEST = 36  # About the width of a notebook's cell in a narrow window.
_SIZES = ((1, ""), (1.17, r"\small "), (1.42, r"\scriptsize "), (1.66, r"\Tiny "))
_LEGIBLE = 1.17  # The most that a formula can shrink, and still be read with ease.
_TOKEN = re.compile(r"\\(?:begin|end)\{\w+\}|\\[A-Za-z]+|\\.|\S")
_RELATIONS = {"=", "<", ">", r"\leq", r"\geq", r"\Leftrightarrow"}
_BREAKS = {"+", "-", r"\times", *_RELATIONS}
_DEPTH = {"{": 1, r"\left": 1, r"\begin": 1, "}": -1, r"\right": -1, r"\end": -1}
_SCRIPT_SIZE = 0.7
_TOKEN_WIDTHS = (
    dict.fromkeys([r"\left", r"\right", r"\text", r"\operatorname", r"\displaystyle"], 0.0)
    | dict.fromkeys([r"\,", "/", ",", "'"], 0.6)
    | dict.fromkeys([*ascii_uppercase, "m", "w"], 1.3)
    | dict.fromkeys([*_BREAKS, r"\sqrt", r"\int", r"\sum"], 2)
    | dict.fromkeys([r"\log", r"\max", r"\min", r"\lim"], 3)
)


def typeset(formula: Any, shrink: bool = True, can_scroll: bool = False) -> str:
    """Write a formula, or its LaTeX, in lines that fit: broken at relations, terms or factors.

    Where the page `can_scroll` sideways, a term that is still too wide shrinks only a little.
    """
    whole = formula if isinstance(formula, str) else latex(formula)
    if width(whole) <= _WIDEST or r"\begin" in whole:
        return whole
    if isinstance(formula, sp.Mul) and width(whole) > 1.5 * _WIDEST:
        whole = _latex_with_breakable_factors(formula)
    if shrink:
        whole = "".join(map(_with_breakable_bracket, _split_at_outer_signs(whole)))
    lines = break_into_lines(whole, _WIDEST)
    widest = max(map(width, lines)) / _WIDEST  # A single term cannot be broken, only shrunk.
    if can_scroll:
        widest = min(widest, _LEGIBLE)
    fitting = next((size for most, size in _SIZES if widest <= most), r"\tiny ")
    return (fitting if shrink else "") + stack_lines(lines)


def break_into_lines(whole: str, widest: float) -> list[str]:
    """Break LaTeX at its outer signs, into lines no wider than `widest` if its terms allow."""
    if width(whole) <= widest:
        return [whole]
    lines: list[str] = []
    for piece in _split_at_outer_signs(whole):
        opens_side = _TOKEN.findall(piece)[0] in _RELATIONS and width(piece) > 4
        follows_long_side = len(lines) > 1 or width("".join(lines)) > widest / 3
        if not lines or (opens_side and follows_long_side) or width(lines[-1] + piece) > widest:
            lines.append("")
        lines[-1] += piece
    return lines


def stack_lines(lines: list[str]) -> str:
    """Join the lines of one formula, with all but the first indented."""
    if len(lines) == 1:
        return lines[0]
    return r"\begin{aligned} & " + r" \\ & \quad ".join(lines) + r" \end{aligned}"


def typeset_wrapping(formula: Any) -> str:
    """Write a formula as Markdown that wraps like words if it does not fit on one line."""
    whole = formula if isinstance(formula, str) else latex(formula)
    terms = _split_at_outer_signs(whole)
    first, *others = (part.strip() for term in terms for part in _split_before_roots(term))
    # After an empty group, a sign is spaced as it would be in the middle of a formula.
    parts = [first, *("{}" + part for part in others)]
    return " ".join(rf"$\displaystyle {part}$" for part in parts)


def _outer_tokens(whole: str) -> Iterator[re.Match[str]]:
    """Yield the tokens of some LaTeX that stand outside every bracket and environment."""
    depth = 0
    for token in _TOKEN.finditer(whole):
        if depth == 0:
            yield token
        depth += _DEPTH.get(re.sub(r"\{\w+\}", "", token[0]), 0)


def _with_breakable_bracket(term: str) -> str:
    """Give a fixed size to the bracket that makes a term too wide, so that it can span lines."""
    for opening, closing in pairwise(_outer_tokens(term)):
        inside = term[opening.end() + 1 : closing.start()].removesuffix(r"\right")
        is_bracket = (opening[0], closing[0]) == (r"\left", ")")
        if is_bracket and width(term) > _WIDEST and width(inside) > 0.8 * _WIDEST:
            return rf"{term[: opening.start()]}\bigg({inside}\bigg){term[closing.end() :]}"
    return term


def _split_before_roots(piece: str) -> list[str]:
    """Cut a term that is too wide for a line before each root that is one of its factors."""
    if width(piece) <= _WIDEST:
        return [piece]
    cuts = [0]
    for token in _outer_tokens(piece):
        if token[0] == r"\sqrt" and width(piece[cuts[-1] : token.start()]) > 4:
            cuts.append(token.start())
    return [piece[start:end] for start, end in pairwise([*cuts, len(piece)])]


def _latex_with_breakable_factors(formula: sp.Mul) -> str:
    """Write a product with its short factors together, and a times sign before each long one."""

    def alone(factor: WrittenFactor) -> str:
        return latex(WrittenProduct(False, (factor,)))

    is_negative, factors = arrange_product(formula)
    long, short = sp.sift(factors, lambda each: width(alone(each)) > _WIDEST / 2, binary=True)
    opening = [latex(WrittenProduct(is_negative, tuple(short)))] if short or is_negative else []
    return r" \times ".join([*opening, *map(alone, long)])


def _split_at_outer_signs(whole: str) -> list[str]:
    """Cut LaTeX before each sign or relation that stands outside every bracket."""
    tokens = pairwise(_outer_tokens(whole))
    cuts = [
        sign.start() for last, sign in tokens if sign[0] in _BREAKS and last[0] not in _RELATIONS
    ]
    return [whole[start:end] for start, end in pairwise([0, *cuts, len(whole)])]


def width(whole: str) -> float:
    """Estimate the width of some LaTeX when it is typeset, in letters."""
    tokens = iter(_TOKEN.findall(whole))

    def argument() -> float:
        return group() if next(tokens, "") == "{" else 1

    def group() -> float:
        """Measure up to the end of a group or environment, whose rows stand one over another."""
        rows, script = [[0.0]], 0.0
        while (token := next(tokens, "}")) != "}" and not token.startswith(r"\end{"):
            if token == "\\\\":
                rows.append([0.0])
            elif token == "&":
                rows[-1].append(2.0)
            elif token == r"\frac":
                rows[-1][-1] += max(argument(), argument()) + 1  # And taller brackets round it.
            elif token in "^_":  # A superscript stands over the subscript before it.
                earlier, script = script, _SCRIPT_SIZE * argument()
                rows[-1][-1] += max(script - earlier, 0)
                continue
            elif token == "{" or token.startswith(r"\begin{"):
                rows[-1][-1] += group()
            else:
                rows[-1][-1] += _TOKEN_WIDTHS.get(token, 1)
            script = 0.0
        return sum(map(max, zip_longest(*rows, fillvalue=0.0)))

    return group()
