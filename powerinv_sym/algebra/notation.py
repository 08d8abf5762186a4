"""The many spellings of a formula, in Unicode and LaTeX, reduced to the one the grammar knows."""

import re
import unicodedata

from sympy.printing.latex import greek_letters_set

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "0123456789+-n")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉ₘᵢ", "0123456789mi")
_COMMAND_END = r"(?![A-Za-z])"

# Applied in order.
_SPELLINGS = [
    (r"(?<!\\)%.*(?=\n)", " "),
    (r"\\(?:begin|end|label|tag)\*?\{[^{}]*\}|\\(?:nonumber|notag)", " "),
    (r"\\\\(?:\[[^\]]*\])?|\\[\[\]()]|[$&~\u200b-\u200d\u2061-\u2063\ufeff]", " "),
    (r"\\[,;:! ]|\\(?:q?quad|displaystyle|textstyle|limits)" + _COMMAND_END, " "),
    (r"\\(?:text|textrm|mathrm|mathit|mbox|operatorname)\s*\{([^{}]*)\}", r" \1 "),
    (r"\\left\s*(?:\||\\l?vert)|\\lvert", " abs("),
    (r"\\right\s*(?:\||\\r?vert)|\\rvert", ")"),
    (r"\\(?:left|right|[Bb]igg?[lr]?)" + _COMMAND_END + r"\.?", ""),
    (r"\|([^|]*)\|", r" abs(\1)"),
    (r"\\\{", "("),
    (r"\\\}", ")"),
    (r"\\[dtc]frac", r"\\frac"),
    (r"\\frac(?:\s*(\d)|\s+([A-Za-z]))\s*(\w)", r"\\frac{\1\2}{\3}"),
    (r"\{([^{}]*)\\over" + _COMMAND_END + r"([^{}]*)\}", r"\\frac{\1}{\2}"),
    (r"\\sqrt\s*\[([^\]]*)\]", r"\\root{\1}"),
    (r"√|\\sqrt|\b(?:sp|sympy|np|math)\.sqrt|\bSqrt", " sqrt "),
    (r"\bAbs\b", "abs"),
    (r"\*\*", "^"),
    (r"[×·⋅∙∗]|\\(?:cdot|times|ast)" + _COMMAND_END, "*"),
    (r"[÷⁄∕]|\\div" + _COMMAND_END, "/"),
    (r"[−–—‐‑]", "-"),
    (r"[≥⩾]|\\geq?" + _COMMAND_END, ">="),
    (r"[≤⩽]|\\leq?" + _COMMAND_END, "<="),
    (r"\\gt" + _COMMAND_END, ">"),
    (r"\\lt" + _COMMAND_END, "<"),
    (r"==|:=", "="),
    (r"\blam\b", " lambda "),
    (rf"\\({'|'.join(greek_letters_set)})", r" \1 "),
    (r"\\(?:bar|overline)\s*(?:\{\s*(\w)\s*\}|(\w))|(\w)\u0304", r" \1\2\3bar "),
    (r"\\partial", "∂"),
    (r"\s*_\s*(?:\{\s*(\w+)\s*\}|(\w))", r"_\1\2 "),
    (r"\s+", " "),
    (r"^ | ?[.,;]? ?$", ""),
]


def _greek_name(letter: str) -> str:
    return unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")


def plain(text: str) -> str:
    r"""`text` with layout removed and one spelling for each sign.

    >>> plain(r"$\left(n − 1\right)² \cdot k_{0}$.")
    '(n - 1)^(2) * k_0'
    """
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ]+", lambda s: f"^({s[0].translate(_SUPERSCRIPTS)})", text)
    text = re.sub("[₀-₉ₘᵢ]+", lambda s: "_" + s[0].translate(_SUBSCRIPTS), text)
    # A word processor's italic letters become plain ones here, and ½ becomes (1/2).
    text = unicodedata.normalize("NFKD", re.sub("[¼-¾⅐-⅞]", r"(\g<0>)", text))
    text = re.sub("[α-ω]", lambda letter: f" {_greek_name(letter[0])} ", text)
    for pattern, replacement in _SPELLINGS:
        text = re.sub(pattern, replacement, text)
    return unicodedata.normalize("NFC", text)
