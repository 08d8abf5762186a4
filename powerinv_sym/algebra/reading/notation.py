"""The many spellings of a formula, reduced to the one that the grammar knows."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal

from powerinv_sym.algebra.reading.calculus_notation import with_marked_limits
from powerinv_sym.algebra.reading.derivative_notation import with_derivatives
from powerinv_sym.algebra.reading.environments import require_readable_layout, with_cases_as_calls
from powerinv_sym.algebra.reading.tex import COMMANDS, GAP, untex
from powerinv_sym.errors import InputError, quoted

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "0123456789+-n")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉ₘᵢ", "0123456789mi")
_ESCAPES = dict(zip("\a\b\f\v\t\r\n", "abfvtrn", strict=True))
# An equation's number, where no operator or function waits for a bracket.
EQUATION_NUMBER = (
    r"(?<![-+*/^=<>(\s])(?<!sqrt)(?<!log)(?<!exp)(?<!abs){gap}"
    r"\( ?(?:[Ee]qn?\.? ?)?(?:[A-Z]\.)?\d+(?:[.-]\d+)*[ab']? ?\)[\s.,;]*$"
)
# It ends a subscript of several characters: c_{hd} is one name, where c_hd is c_h times d.
SUBSCRIPT_END = "⌟"
_FRACTIONS = "[¼-¾⅐-⅞]"
_RAISED = "[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ]+"

_OF_PROBABILITY = re.compile(
    r"(?<![A-Za-z\\_])(?:E\}?(?:\\left)?\[|(?:Var|Cov|Pr|Prob)\}? ?(?:\\left)?[(\[])"
    r"|\\Pr\b|\\mathbb\{[EP]\}"
)

# Functions of other programs, whose letters would otherwise be multiplied.
_OTHER_CALL = re.compile(
    r"\b(?:pow|sqr|log1p|LambertW|[cp]df|ppf|avg|lcm|std|var|sup|tg|Re|Im)(?=[(\[])"
)

# Each list is applied in order: the first before the LaTeX is read, and the second after.
_PROGRAMS: list[tuple[str, str]] = [
    (r"\r\n?", "\n"),
    (r"[\u200b-\u200d\u2061-\u2063\ufeff]", ""),
    (r"(?<=\s)#(?!\().*|\.\.\.(?=\n)", ""),  # Python's comment, and MATLAB's continuation.
    (r"\.\.\.|\\[lc]?dots[bcm]?(?![a-z])", "⋯"),
    (r"[#\t]|  +", GAP),
    (r"->|⟶", "→"),
    (r"∞|\b(?:[Ii]nfinity|infty|[Ii]nf)\b(?<!\\infty)", " oo "),
    (r"[〖]", "{"),
    (r"[〗]", "}"),
    (r"(\w) ?[\u0304\u0305]", r"\\bar{\1}"),
    (r"(\w) ?[\u0302\u0303]", r"\\hat{\1}"),
]
_SPELLINGS: list[tuple[str, str]] = [
    (r"\b(?:sp|sympy|np|numpy|math)\.", ""),
    (r"√|(?<!\\)[Ss]qrt|\bSQRT(?=\()", r"\\sqrt"),
    (r"\b(?:cbrt|CubeRoot)(?=[(\[])", r"\\root(3)"),
    (r"\bLN(?=\()", "log"),
    (r"\blg(?=\()", "log_10"),
    (r"\bAbs\b|\bABS(?=\()", "abs"),
    (r"Log|ln", "log"),
    (r"log(10|2)(?=\()", r"log_\1"),
    (r"log *_ *(\{\{?\w+\}?\}|\(\w+\)|\d+|[A-Za-z])", r"\\based{\1}"),
    (r"\bExp\b|\bEXP(?=\()", "exp"),
    (r"\|([^|\n]*)\|", r" abs(\1)"),
    (r"\.(?=[*/^])", ""),
    (r"\*\*", "^"),
    (r"[×·⋅∙∗]", "*"),
    (r"[÷⁄∕]", "/"),
    (r"[−–—‐‑]", "-"),
    (r"[≥⩾]", ">="),
    (r"[≤⩽]", "<="),
    (r"[⇒⟹⟺]|<?=>", "⇔"),
    (r"==|:=", "="),
    (r"[≃]", "≈"),
    (r"[′’]", "'"),
    (r"\blam\b", "{lambda}"),
    (r"\b(?:arctan|ArcTan)", "atan"),
    (r"\b(?:Max|MAX|maximum)(?= ?[(\[])", "max"),
    (r"\b(?:Min|MIN|minimum)(?= ?[(\[])", "min"),
    (r" *_ *(?:\{ *(\{\w+\}) *\})?", r"_\1"),
    (r"_[{(] *(\d+|[A-Za-z]) *[})](?=\w)", r"_\1 "),
    (r"_[{(] *(\d+|[A-Za-z]) *[})]", r"_\1"),
    (r"_[{(] *(\w+) *[})]", rf"_\1{SUBSCRIPT_END}"),
    (r"_([A-Za-z])(?=\d)(?!\w*⌟)", r"_\1 "),
    (r"\{(\w+)\}_(\w+⌟|\d+|[a-z]{3,}|[A-Za-z])", r"{\1_\2}"),
    (r"(?m)" + EQUATION_NUMBER.format(gap=r"(?: *[\t\n,;]|\.\s)[\s.,;]*"), ""),
    (r"[^\S\n]+", " "),
    # An operator that ends a line is often written again on the next.
    (r"([-+*=]) ?\n\s*\1", r"\n\1"),
    (r"(?m)^ | ?[.,;]? ?$", ""),
]


def lines(text: str) -> list[str]:
    """Return the lines of `text` that hold anything, with one spelling for each sign."""
    require_backslashes(text)
    if found := _OF_PROBABILITY.search(text):
        raise InputError(
            f"{quoted(found[0].strip('([ '))}, an expectation or a probability, cannot be read. "
            "Write it as an integral or a sum, or give it a letter"
        )
    if found := _OTHER_CALL.search(text):
        raise InputError(
            f"the function {found[0]} cannot be read. Write it out, or give it a letter"
        )
    text = with_cases_as_calls(text)
    require_readable_layout(text)
    text = text.replace("∛", " ³√").replace("∜", " ⁴√").replace("≠", "!=").replace("~=", "≈")
    # A raised number with no base before it is the degree of a root.
    degree = rf"(?<![^\s(=+\-−*/·×])({_RAISED})√"
    text = re.sub(degree, lambda s: rf"\root({s[1].translate(_SUPERSCRIPTS)})", text)
    text = re.sub(_RAISED, lambda s: f"^({s[0].translate(_SUPERSCRIPTS)})", text)
    text = re.sub("[₀-₉ₘᵢ]+", lambda s: "_" + s[0].translate(_SUBSCRIPTS), text)
    # A word processor's italic letters become plain ones here, and ½ becomes (1/2).
    text = re.sub(rf"(?<![\w.^_])(\d+) ?({_FRACTIONS})", r"(\1 + \2)", text)
    text = unicodedata.normalize("NFKD", re.sub(_FRACTIONS, r"(\g<0>)", text))
    text = re.sub(
        r"(?<![\w.^_])(\d+\.?\d*)(?:%|(?: |\\,)?\\%| %\s*$)", _percentage_as_decimal, text
    )
    text = re.sub("[α-ωΓΔΘΛΞΠΦΨΩ]", lambda letter: _spelled_greek(letter[0]), text)
    text = re.sub(r"\\\[([A-Z][a-z]+)\]", lambda name: _greek(name[1]), text)  # Mathematica's.
    text = untex(_respelled(_without_eq(text), _PROGRAMS))
    text = with_derivatives(_respelled(with_marked_limits(text), _SPELLINGS))
    return [line for line in unicodedata.normalize("NFC", text).split("\n") if line]


def plain(text: str) -> str:
    r"""Put `text` on one line, with its layout removed and one spelling for each sign.

    >>> plain(r"$\left(n − 1\right)² \cdot k_{0}$ (3.1).")
    '(n - 1)^(2) *k_0'
    """
    return " ".join(lines(text))


def _respelled(text: str, spellings: Sequence[tuple[str, str]]) -> str:
    for pattern, replacement in spellings:
        text = re.sub(pattern, replacement, text)
    return text


def _percentage_as_decimal(percentage: re.Match[str]) -> str:
    """Write 33.3% as 0.333, which keeps its digits."""
    return f"{Decimal(percentage[1]).scaleb(-2):f}"


def _spelled_greek(letter: str) -> str:
    spelled = _greek(unicodedata.name(letter).split()[-1])
    return spelled.title() if letter.isupper() else spelled


def _greek(name: str) -> str:
    return "{" + name.lower().replace("lamda", "lambda") + "}"


def require_backslashes(text: str) -> None:
    r"""Refuse LaTeX that lost a backslash: without r, "\tau" is a tab and two letters."""
    for found in re.finditer(f"([{''.join(_ESCAPES)}])([A-Za-z]*)", text):
        command = _ESCAPES[found[1]] + found[2]
        is_command = command in COMMANDS and not _may_be_a_new_line(found)
        if found[1] in "\a\b\f\v" or is_command:
            raise InputError(
                f"Python has turned the start of \\{command} into a control character. "
                f'Put an r before the opening quote, as in r"\\{command}"'
            )


def _may_be_a_new_line(found: re.Match[str]) -> bool:
    r"""Whether a line break is meant as one. In "1/\nu" and "y \ne 0" it was meant as LaTeX."""
    if found[1] not in "\r\n" or len(found[2]) > 1:
        return False
    before, after = found.string[: found.start()], found.string[found.end() :]
    is_in_a_formula = found[2] == "u" and before.rstrip(" ").endswith(("{", "/", "^"))
    return not (is_in_a_formula or (found[2] == "e" and re.match(r" \w+\s*$", after)))


def _without_eq(text: str) -> str:
    """Rewrite Eq(a, b), as sympy prints an equation, as a = b."""
    pieces = []
    opened_by_eq: list[bool] = []  # For each bracket that is open.
    for piece in re.split(r"((?:\w+\.)?\bEq\(|[(),])", text):
        in_eq = bool(opened_by_eq) and opened_by_eq[-1]
        if piece.endswith("("):
            opened_by_eq.append(piece != "(")
        elif piece == ")" and opened_by_eq:
            opened_by_eq.pop()
        if piece.endswith("Eq(") or (piece == ")" and in_eq):
            continue
        pieces.append(" =" if piece == "," and in_eq else piece)
    return "".join(pieces)
