"""LaTeX as plain notation. pylatexenc finds the tokens; what they mean in a formula is here."""

import re
from collections import deque
from collections.abc import Iterator

from pylatexenc.latexwalker import (
    LatexToken,
    LatexWalker,
    LatexWalkerEndOfStream,
    LatexWalkerParseError,
)
from pylatexenc.macrospec import LatexContextDb
from sympy.printing.latex import greek_letters_set

from powerinv_sym.algebra.brackets import bracket_depths
from powerinv_sym.errors import InputError

GAP = "\t"  # A wide space, such as stands before an equation's number.

CAPITAL_GREEK = ("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Phi", "Psi", "Omega")

# Each command's plain form. Every {n} is one of its arguments.
_FORMS = {
    r"\frac{{{0}}}{{{1}}}": "frac dfrac tfrac cfrac nicefrac",
    r"\sqrt{{{0}}}": "sqrt",
    " {0} ": "text textrm textit mbox hbox operatorname",
    "{0}": "mathrm mathit mathbf mathsf mathcal mathnormal boldsymbol bm boxed ensuremath mathop",
    "{{{0}bar}}": "bar overline",
    "{{{0}hat}}": "hat widehat tilde widetilde",
    "{1}": "textcolor",
    "{0:.0}": "label tag color phantom vphantom hphantom vspace intertext",
    "{0:.0}" + GAP: "hspace",
    "": "left right middle big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr rm it bf "
    "displaystyle textstyle scriptstyle limits nolimits nonumber notag !",
    " ": ", ; : > enspace thinspace",
    GAP: "quad qquad hfill eqno ( ) [ ]",
    "\n": "\\ newline cr",
    "*": "cdot times ast star",
    "/": "div",
    ">=": "ge geq geqslant",
    "<=": "le leq leqslant",
    ">": "gt",
    "<": "lt",
    "=": "equiv coloneqq",
    "!=": "ne neq",
    "≈": "approx simeq",
    "±": "pm",
    "∓": "mp",
    "→": "to rightarrow longrightarrow",
    " oo ": "infty",
    " or ": "lor vee",
    " and ": "land wedge",
    "d": "dd",
    "⇔": "iff implies Rightarrow Leftrightarrow Longrightarrow Longleftrightarrow therefore",
    "∂": "partial",
    "'": "prime",
    "|": "vert lvert rvert",
    "(": "{ lbrace",
    ")": "} rbrace",
    " exp ": "exp",
    " log ": "ln log",
    "min ": "min",
    "max ": "max",
    " atan ": "arctan",
}
COMMANDS = {name: form for form, names in _FORMS.items() for name in names.split()}
COMMANDS |= {" ": " ", "\n": " "}
for _letter in (*greek_letters_set, *CAPITAL_GREEK):  # Upright and variant forms are the letter.
    COMMANDS |= dict.fromkeys((_letter, f"up{_letter}", f"var{_letter}"), "{{" + _letter + "}}")
_WITH_COLUMNS = ("alignat", "alignat*", "alignedat", "array")
Tokens = deque[str]


def untex(text: str) -> str:
    r"""Rewrite LaTeX as plain text. A line break stays, and so does a command that is not known.

    >>> print(untex(r"\boxed{{a \over \rho}} \times \frac12 % half"))
    {\frac{a }{{rho}}} *\frac{1}{2}
    """
    return _read_group(deque(_tokens(text)), closed=False).rstrip()


def _tokens(text: str) -> Iterator[str]:
    """Single characters, and commands with their backslash."""
    walker, place = LatexWalker(text + " ", LatexContextDb(), tolerant_parsing=False), 0
    while True:
        try:
            token = walker.get_token(place)
        except LatexWalkerEndOfStream:
            return
        except LatexWalkerParseError:
            raise InputError(r"\begin and \end take a name in braces") from None
        place = token.pos + token.len
        yield from token.pre_space
        yield from _spell_token(token)


def _spell_token(token: LatexToken) -> list[str]:
    """One token of LaTeX as commands and single characters, without its layout."""
    if token.tok == "macro":
        command = "\\" + token.arg
        return [command, "\n"] if "\n" in token.post_space else [command]
    if token.tok == "comment":
        return ["\n"]
    if token.tok == "begin_environment" and token.arg in _WITH_COLUMNS:
        return [r"\label"]  # Which drops the argument that follows.
    if token.tok.endswith("environment") or token.tok.startswith("mathmode"):
        return [GAP]
    return list(token.arg)


def _read_group(tokens: Tokens, closed: bool = True) -> str:
    """Everything up to the brace that closes the present group."""
    parts: list[str] = []
    while tokens and not (closed and tokens[0] == "}"):
        if tokens[0] == r"\over":
            tokens.popleft()
            return rf"\frac{{{''.join(parts)}}}{{{_read_group(tokens, closed)}}}"
        is_script = "".join(parts[-3:]).rstrip().endswith(("^", "_"))
        parts.append(_read_item(tokens, is_script))
    if closed and not tokens:
        raise InputError("the brackets do not match: a { is never closed")
    if closed:
        tokens.popleft()
    return "".join(parts)


def _read_item(tokens: Tokens, is_script: bool = False) -> str:
    token = tokens.popleft()
    if token == "{":
        inside = _read_group(tokens)
        return inside if _is_idle(inside) and not is_script else f"{{{inside}}}"
    if len(token) == 1:
        return " " if token in "&~" else token
    if token[1:] not in COMMANDS:
        return token + " "
    return _read_command(token, tokens)


def _read_command(token: str, tokens: Tokens) -> str:
    form = COMMANDS[token[1:]]
    if "{0" in form and tokens and tokens[0] == "*":
        tokens.popleft()
    if token in (r"\left", r"\right") and tokens and tokens[0] in ".|":
        return _read_delimiter(token + tokens.popleft(), tokens)
    if token in (r"\sqrt", "\\\\") and tokens and tokens[0] == "[" and "]" in tokens:
        option = _read_group(deque(tokens.popleft() for _ in range(tokens.index("]") + 1)), False)
        form = form.replace(r"\sqrt", r"\root" + option.replace("{", "{{").replace("}", "}}"))
    if token in (r"\sqrt", r"\frac") and tokens and tokens[0] == "(":
        return token
    count = max((int(place) + 1 for place in re.findall(r"\{(\d)", form)), default=0)
    return form.format(*(_read_argument(tokens, token) for _ in range(count)))


def _read_delimiter(command: str, tokens: Tokens) -> str:
    r"""Read a delimiter. A bar with a subscript evaluates, and any other is an absolute value."""
    following = next((token for token in tokens if not token.isspace()), "")
    if command == r"\right|":
        return "|" if following == "_" else ")"
    return {r"\left|": " abs(", r"\left.": "⟪"}.get(command, "")


def _read_argument(tokens: Tokens, command: str) -> str:
    """Read a command's argument, which is a group or, as in TeX, one token."""
    while tokens and tokens[0].isspace():
        tokens.popleft()
    if not tokens or tokens[0] == "}":
        raise InputError(f"{command} lacks an argument")
    if tokens[0] != "{":
        return _read_item(tokens)
    tokens.popleft()
    return _read_group(tokens).strip(" ")


def _is_idle(inside: str) -> bool:
    """Whether braces group nothing: around a name, a sign, a bracket or half of one."""
    inside = inside.strip()
    if re.fullmatch(r"[A-Za-z](_\w|_\{\s*\w+\s*\})?|[-+=*/<>]*", inside):
        return True
    *within, at_end = bracket_depths(inside)
    is_one_bracket = inside.startswith("(") and all(depth != 0 for depth in within)
    return at_end != 0 or is_one_bracket
