r"""The ways to write an integral, a sum or a limit, reduced to calls such as \Int(f, u, a, b).

It takes two passes. `with_marked_limits` runs while a subscript still shows where it ends, and
`operators_as_calls` runs on one side of a formula, once its spelling is plain.
"""

import re

from sympy.printing.latex import greek_letters_set

from powerinv_sym.algebra.brackets import bracket_depths, end_of_bracket
from powerinv_sym.errors import InputError

_GREEK = "|".join(sorted(greek_letters_set, key=len, reverse=True))
_LETTER = rf"\{{\w+\}}|{_GREEK}|[A-Za-z]"
_SIGNS = {"int": "∫", "sum": "∑", "lim": "⇝", "Σ": "∑", "|": "¦"}
_OPERATOR = re.compile(
    r"\\(int|sum|lim)\b|\b(int|sum|lim)(?= ?[_^])|([∫∑Σ])|(\|)(?= ?_)|(\])(?= ?(?:\^\S+? ?)?_)"
)
_ONE_TOKEN = re.compile(rf"-? ?(?:oo|\d+(?:\.\d+)?|{_LETTER})")
_UP_TO_A_SPACE = re.compile(r"(?:\w=)?-?[^\W_]+(?:\.\d+)?(?=[\s^_]|$)|\w=[^\s^]+(?=\^)")
_PLAIN_LIMIT = re.compile(
    rf"\blim(?:it)? ?(\()? ?({_LETTER}) ?→ *"
    rf"([-+]? ?(?:[\w.]+|\{{\w+\}})(?:\^?[({{]?[-+][)}}]?(?=[ )]))?)(?(1) ?\))"
)
_CALLS = {
    r"\Int": "integrate|Integrate|Integral|int",
    r"\Sum": "summation|sum|Sum",
    r"\Lim": "limit|Limit|lim",
    r"\Diff": "diff|Derivative",
}
# Not the d of a command, of lambda or of a subscript.
_DIFFERENTIAL = re.compile(
    rf"\*? ?(?<![\\_])(?<!lamb)d(?P<gap> ?)(?P<by>(?:{_LETTER})(?:_\w)?)(?=d[a-z]|[^A-Za-z]|$)"
)
_LIMITS = r"⟦([^⟦⟧]*)⟧⟦([^⟦⟧]*)⟧"
KEYWORDS = (*_CALLS, r"\At")


def with_marked_limits(text: str) -> str:
    r"""Write each operator as one sign, followed by its limits as ⟦lower⟧⟦upper⟧.

    >>> with_marked_limits(r"\sum _{i=1}^m i + [u^2]_0^1")
    '∑⟦i=1⟧⟦m⟧ i + [u^2]⟦0⟧⟦1⟧'
    """
    text = _PLAIN_LIMIT.sub(r"⇝⟦\2→\3⟧⟦⟧", text)
    place = 0
    while found := _OPERATOR.search(text, place):
        name = found[found.lastindex or 0]
        scripts, end = _read_scripts(text, found.end(), is_tex=found[0].startswith("\\"))
        before, sign = text[: found.start()], _SIGNS.get(name, name)
        if sign == "¦" and "⟪" in before:  # \left. marks where the formula starts.
            before, sign = "[".join(before.rsplit("⟪", 1)), "]"
        if not scripts and text[end:].startswith("⟦"):  # It has been marked already.
            place = end
            continue
        before += f"{sign}⟦{scripts.get('_', '')}⟧⟦{scripts.get('^', '')}⟧"
        text, place = before + text[end:], len(before)
    return text.replace("⟪", "")


def _read_scripts(text: str, place: int, is_tex: bool) -> tuple[dict[str, str], int]:
    """Return the subscript and the superscript that start here, and where they end."""
    scripts: dict[str, str] = {}
    while (mark := re.compile(r" *([_^]) *").match(text, place)) and mark[1] not in scripts:
        start = mark.end()
        word = None if is_tex else _UP_TO_A_SPACE.match(text, start)
        if re.match(r"[({]", text[start:]):
            place = end_of_bracket(text, start)
            scripts[mark[1]] = text[start + 1 : place - 1]
        elif token := word or _ONE_TOKEN.match(text, start):
            place = token.end()
            scripts[mark[1]] = token[0]
        else:
            raise InputError(f"a limit is missing after {mark[1]}")
    return scripts, place


def operators_as_calls(text: str) -> str:
    r"""Rewrite each marked operator, and each call by another name, as a call of one of `KEYWORDS`.

    >>> operators_as_calls("∑⟦i=1⟧⟦m⟧ ∫⟦0⟧⟦1⟧ i u du + 1")
    '\\Sum(\\Int(i u, u, 0, 1), i, 1, m) + 1'
    """
    for keyword, names in _CALLS.items():
        text = re.sub(rf"(?<![\\a-z])(?:{names}) ?(?=[(\[])", keyword.replace("\\", r"\\"), text)
    text = re.sub(r", ?(\w+) ?= ?([^,]+?) ?\.\. ?", r", \1, \2, ", text)  # Maple's i = 1..m.
    text = re.sub(
        r""", ?(?:dir ?= ?)?['"]([-+]+)['"]""", lambda side: _side_argument(side[1]), text
    )
    text = re.sub(r", ?(\w+) ?[=→]", r", \1,", text)
    while found := list(re.finditer(rf"([∫∑⇝\]¦]){_LIMITS}", text)):
        # A bar closes a formula, so the first is the innermost. Of the others, the last is.
        bars = [each for each in found if each[1] in "]¦"]
        text = (
            _evaluation_as_call(text, bars[0]) if bars else _OPENERS[found[-1][1]](text, found[-1])
        )
    return text


def _side_argument(side: str) -> str:
    """Return a limit's side, as a last argument of 1 or -1."""
    return f", {side}1" if len(side) == 1 else ""


def _integral_as_call(text: str, sign: re.Match[str]) -> str:
    """Return the text with the integral at this `sign` as a call. Its differential ends it."""
    rest, lower, upper = text[sign.end() :], _value_of(sign[2]), _value_of(sign[3])
    # In the integral of d t dt, the first d is a letter.
    differential = min(_DIFFERENTIAL.finditer(rest), key=_is_letter_d, default=None)
    if differential is None or min(bracket_depths(rest[: differential.end()])) < 0:
        raise InputError("an integral must end in its variable, as in du")
    if bool(lower) != bool(upper):
        raise InputError("an integral needs both its limits, or neither")
    body, after = rest[: differential.start()], rest[differential.end() :]
    is_closed = (
        body.strip() and bracket_depths(body)[-1] == 0 and not after.lstrip().startswith("/")
    )
    if not is_closed:  # As in du/u, where the differential is a factor like any other.
        rest = f"{body} (1){after}"
        end = _term_end(rest, 0)
        body, after = rest[:end], rest[end:]
    limits = f", {lower}, {upper}" if lower else ""
    return rf"{text[: sign.start()]}\Int({body.strip()}, {differential['by']}{limits}){after}"


def _is_letter_d(found: re.Match[str]) -> bool:
    """Whether what looks like a differential is a factor d, as in "d t dt" and "d f(d) dd"."""
    is_loose = found["gap"] or found.string[found.end() :].startswith("(")
    later = _DIFFERENTIAL.finditer(found.string, found.end())
    return bool(is_loose) and any(not each["gap"] for each in later)


def _sum_as_call(text: str, sign: re.Match[str]) -> str:
    index, equals, first = sign[2].partition("=")
    if not equals or not sign[3]:
        raise InputError("a sum needs its index and both its limits, as in Σ_{i=1}^m")
    body, after = _split_off_body(text[sign.end() :], index)
    return rf"{text[: sign.start()]}\Sum({body}, {index}, {first}, {_value_of(sign[3])}){after}"


def _limit_as_call(text: str, sign: re.Match[str]) -> str:
    found = re.fullmatch(r"(.+?)→(.+?)(?:\^?[({]?([-+])[)}]?)? *", sign[2])
    if found is None:
        raise InputError("a limit needs its variable and where it tends, as in lim k->oo")
    body, after = _split_off_body(text[sign.end() :], found[1])
    side = _side_argument(found[3] or "")
    return rf"{text[: sign.start()]}\Lim({body}, {found[1]}, {found[2]}{side}){after}"


def _evaluation_as_call(text: str, sign: re.Match[str]) -> str:
    r"""[F]_a^b becomes \At(F, variable, b, a). The variable is 0 where it is not named."""
    before, lower, upper = text[: sign.start()], sign[2], sign[3]
    levels = bracket_depths(before)
    opening = (place for place in reversed(range(len(before))) if levels[place] < levels[-1])
    start = next(opening, -1) + 1
    is_bracketed = bool(levels) and levels[-1] > 0
    if sign[1] == "]" and not is_bracketed:
        raise InputError("the brackets do not match: a ] is never opened")
    body = before[start + 1 :] if is_bracketed else before
    kept = before[:start] if sign[1] == "]" else before[: len(before) - len(body)]
    variable = next((end.partition("=")[0] for end in (lower, upper) if "=" in end), "0")
    ends = [_value_of(end) for end in (upper, lower) if end]
    return rf"{kept}\At({body}, {variable}, {', '.join(ends)}){text[sign.end() :]}"


_OPENERS = {"∫": _integral_as_call, "∑": _sum_as_call, "⇝": _limit_as_call}


def _value_of(limit: str) -> str:
    """Return the value in a limit such as u=0."""
    return limit.rpartition("=")[2].strip()


def _term_end(text: str, start: int) -> int:
    """Where the term that starts here ends: at a sign or a comma, or as its bracket closes."""
    for place, depth in enumerate(bracket_depths(text)):
        so_far = text[start:place].strip()
        is_sign = text[place] in "+-±∓" and so_far and so_far[-1] not in "+-±∓*/^"
        if place >= start and (depth < 0 or (depth == 0 and (is_sign or text[place] == ","))):
            return place
    return len(text)


def _split_off_body(text: str, variable: str) -> tuple[str, str]:
    """Split the text into what a sum or a limit applies to, and the rest.

    It is the next term, and any later ones that would otherwise be left with its variable.
    """
    if (differential := _DIFFERENTIAL.search(text)) and bracket_depths(text)[
        differential.start()
    ] == 0:
        body, after = _split_off_body(text[: differential.start()], variable)
        return body, after + text[differential.start() :]
    end = place = _term_end(text, 0)
    while place < len(text) and text[place] in "+-±∓":
        start, place = place, _term_end(text, place)
        term = text[start:place]
        names = re.findall(rf"\\[A-Za-z]+|log|exp|abs|{_GREEK}|[A-Za-z]", term)
        if variable.strip("{} ") in names and not re.search(r"\\(?:Sum|Lim)", term):
            end = place
    return text[:end].strip(), " " + text[end:].lstrip() if end < len(text) else ""
