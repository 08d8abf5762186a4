"""Separating the words in a row of working from its formulas, and seeing what they say."""

import re
from collections.abc import Collection, Iterator
from enum import Enum, auto
from typing import NamedTuple

from powerinv_sym.algebra.brackets import depths, split_outside
from powerinv_sym.algebra.reading.words import is_long_word


class Role(Enum):
    """What a piece of a row is for."""

    STEP = auto()
    PREMISE = auto()
    LET = auto()
    ASSUME = auto()
    PROVIDED = auto()  # A condition on the formula in its own row.
    ASIDE = auto()  # An equation inside a sentence, as in "since T = k tau".
    DIFFERENTIAL = auto()  # As "dv = 2y dy", after "let v = y^2".
    REMARK = auto()


class Piece(NamedTuple):
    """A formula and its role. One that `is_guess` is only a remark if it cannot be read."""

    role: Role
    text: str
    is_guess: bool = False


class Row(NamedTuple):
    """The `pieces` of a row, its words, and whether those state something that was not read."""

    pieces: list[Piece]
    remark: str
    has_unread_maths: bool = False


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SHORT_WORDS = _words(
    "so the but if is we of to for now use add get put let set are not all out its"
)
_SHORT_WORDS |= _words("our one two has can via top see how why yes qed QED no do up also that")
# These are products too, as in u + at, so they are words only where no operator touches them.
_AMBIGUOUS_WORDS = _words(
    "at an as by be in it on am us sum int lim diff limit integrate summation"
)
_ORDERS = {
    **dict.fromkeys(_words("let put set define substitute take where with"), Role.LET),
    **dict.fromkeys(_words("putting setting substituting taking letting"), Role.LET),
    **dict.fromkeys(_words("assume assuming suppose if for when"), Role.ASSUME),
    **dict.fromkeys(_words("given solve"), Role.PREMISE),
}
_FILLERS = _words("now first next then so we and also us that")
_CONDITIONS = _words("if for when at provided assuming with")
_REASONS = _words("since because as but by using use of from in into to on is are that note recall")
_REASONS |= _words("need unless where put set let substitute substituting and or than")
_FINDINGS = _words("follows see find conclude shows means implies so")  # Before "that".
_YIELDS = _words("so hence thus therefore then get gives giving have obtain yields equals becomes")
_LEADS_TO = re.compile(
    r"\b(?:(?:simplif|reduc|lead|amount|com|expand|rearrang|cancel|evaluat|work|equ|factor)\w* "
    r"(?:out )?(?:to|as|into)|(?:written|same) as|left with|arrive at|leaves|leaving|makes"
    r"|(?:this|which|that|it) is(?: just| simply)?)$"
)
_RELATION = re.compile(r"[=<>≤≥≈≠⩽⩾]|\\(?:[lg]eq?|approx|neq?|[lg]t)(?![A-Za-z])")
_SIGN_STATEMENT = re.compile(r"\\?\w+ *(?:>=?|≥|\\geq?|!=|≠|\\neq?) *0")
_BOUND = re.compile(rf"\W*\w+ *(?:(?:{_RELATION.pattern})=? *\\?\w+ *)+\W*")
_SET_OFF = re.compile(
    r"\s*[,;.–—-]|\s\s|\t|\s*(?:by|since|because|using|after|from|where|for|if|when|which|as)\b"
)
_OPERATORS = "+*/^=<>_≤≥≈·×±\\"
# What is to be done to both sides, noted at the end of a row: "| *k/D", or "(÷ 2)".
_AFTER_A_BAR = re.compile(
    r"\s\|\|?\s*((?:[-−+*/:·×÷√^(]|\\(?:cdot|times|div|sqrt)|[A-Za-z]{2})(?:[^|_=]|(?<=\w)_)*)$"
)
_IN_BRACKETS = re.compile(r"\s[(\[]\s*([*/:·×÷](?:[^()\[\]]|\([^()]*\))*)[)\]]\s*$")
_PUNCTUATION = " \t,.;:!?–—"


def parted(row: str, names: Collection[str] = ()) -> Row:
    """The formulas in a row, and its remark. The reader's own `names` are never taken for words.

    >>> row = parted("since k > 0, k = 3  (take the root)")
    >>> [piece.text for piece in row.pieces], row.remark
    (['k = 3'], 'since k > 0 … take the root')
    """
    row, asides = _without_asides(row, names)
    stretches = list(_stretches(row, names))
    pieces: list[Piece] = []
    words, has_unread = [""], any(_RELATION.search(aside) for aside in asides)
    for place, (before, maths) in enumerate(stretches):
        after = stretches[place + 1][0] if place + 1 < len(stretches) else ""
        words[-1] += before
        follows_step = any(piece.role is not Role.ASIDE for piece in pieces)
        for piece in _pieces(before, maths, after, place == 0, follows_step):
            if piece.role is Role.REMARK and _is_checkable(piece.text):
                words[-1] += piece.text
                pieces.append(Piece(Role.ASIDE, piece.text.strip(_PUNCTUATION), is_guess=True))
            elif piece.role is Role.REMARK:
                words[-1] += piece.text
                has_unread = has_unread or _states_something(before, piece.text)
            else:
                pieces.append(piece)
                words.append("")
    if not any(piece.role in (Role.STEP, Role.PREMISE) for piece in pieces):
        pieces = [piece for piece in pieces if piece.role is not Role.PROVIDED]
        words = words if pieces else [row]
    said = (" ".join(text.split()).strip(_PUNCTUATION) for text in (*words, *asides))
    return Row(
        pieces, " … ".join(text for text in said if text.lower() not in ("", *_ORDERS)), has_unread
    )


def _is_checkable(maths: str) -> bool:
    """An equation is, and so is a comparison of numbers. "y > 0" may be the reader's to know."""
    is_equation = re.search(r"[^\s<>!] ?= ?[^\s>]", maths)
    return bool(is_equation or (_RELATION.search(maths) and not re.search(r"[^\W\d]", maths)))


def _states_something(before: str, maths: str) -> bool:
    is_value = bool(re.search(r"\b(?:is|are|equals)\W*$", before) and re.search(r"\d", maths))
    return is_value or bool(_RELATION.search(maths))


def _without_asides(row: str, names: Collection[str]) -> tuple[str, list[str]]:
    """The row, less any comment and any bracket that holds words."""
    row, _, comment = re.sub(r"(?:^|(?<=\s))#(?!\()", "\0", row).partition("\0")
    row, operation = _without_operation(row)
    asides, levels = [operation, comment], depths(row)
    for word in reversed(list(_word_spans(row, names))):
        outside = [place for place in range(len(row)) if levels[place] == 0]
        start = max((place for place in outside if place < word.start()), default=-1) + 1
        end = min((place for place in outside if place > word.start()), default=len(row))
        if word.start() < len(row) and levels[word.start()] > 0 and row[start] in "([":
            inside = row[start + 1 : end]
            if not re.match(r"\s*(?:if|for|when|where)\b", inside):
                asides.insert(0, inside)
                inside = ""
            row = row[:start] + " " + inside.ljust(end - start - 1) + " " + row[end + 1 :]
            levels = depths(row)
    return row, asides


def _without_operation(row: str) -> tuple[str, str]:
    """The row, and any note at its end on what is done to both sides."""
    note = _AFTER_A_BAR.search(row) or _IN_BRACKETS.search(row)
    if note is None or row[: note.start()].count("|") % 2:  # That bar closes an absolute value.
        return row, ""
    return row[: note.start()], note[1]


def _word_spans(row: str, names: Collection[str]) -> Iterator[re.Match[str]]:
    for run in re.finditer(
        r"\b[ie]\.[eg]\.|(?<![\\\w])(?<!_\{)[^\W\d_]+(?:['’][a-z]+)?(?!\w)", row
    ):
        before, after = row[: run.start()].rstrip(), row[run.end() :]
        if run[0] not in names and _is_word(run[0], before, after):
            yield run


def _is_word(letters: str, before: str, after: str) -> bool:
    """Whether these letters are a word, as "at" is in "at y = 0" and is not in "u + at"."""
    word = letters[0].lower() + letters[1:]
    if word in _SHORT_WORDS or re.search(r"[.'’]\w", word):
        return not after.startswith(tuple("^_*/"))
    follows_operator = before.endswith(tuple(_OPERATORS)) or re.search(r"\w[-−]$", before)
    if (follows_operator and not before[-2:].isalpha()) and before[-1] not in "-−":
        return False
    if after.lstrip().startswith(tuple(_OPERATORS.replace("\\", ""))) or after.startswith(
        tuple("([")
    ):
        return False
    if word in _AMBIGUOUS_WORDS:
        is_maths = re.match(r"\s*(?:[-−]\s|\(.*,|\(?\s*\S+\s*(?:->|→))", after)
        in_words = bool(after.strip()) or not before or re.search(r"[a-z]{2}$", before)
        return bool(in_words) and not is_maths and not before.endswith(tuple("-−"))
    is_foreign = bool(re.search(r"[À-ɏЀ-\u07ff\u3040-\ud7af]", word.replace("ū", "")))
    return is_foreign or is_long_word(word) or word in _ORDERS


def _stretches(row: str, names: Collection[str]) -> Iterator[tuple[str, str]]:
    """The row as pairs: some words, and the maths that follows them. Either may be empty."""
    marks = [False] * len(row)
    for word in _word_spans(row, names):
        marks[word.start() : word.end()] = [True] * len(word[0])
    # What joins words, or stands at their edge, belongs to them.
    masked = "".join("\0" if is_word else sign for sign, is_word in zip(row, marks, strict=True))
    glue = rf"(?:[{_PUNCTUATION}\"“”]|\b(?:and|or)\b)*"
    start, before = 0, ""
    for words in re.finditer(rf"{glue}\0(?:{glue}-?\0)*{glue}", masked):
        if words.start() > 0:
            yield before, row[start : words.start()]
        start, before = words.end(), row[words.start() : words.end()]
    yield before, row[start:]


def _pieces(
    before: str, maths: str, after: str, opens_row: bool, follows_step: bool
) -> list[Piece]:
    """Some maths, with the role that the words `before` and `after` it give it."""
    if not maths.strip():
        return []
    if not before:
        return [Piece(_role_of_opening(maths, after), maths.strip())]
    words = re.findall(r"[^\W\d_]+", before.lower())
    if _RELATION.search(maths):
        role = _role(words, maths, opens_row, follows_step, not after, is_led=":" in before)
    else:
        role = _role_of_formula(words, maths, after, is_led=":" in before)
    if role in (Role.STEP, Role.REMARK, Role.PROVIDED):
        # In "by (12), C = ..." and "since k > 0, k = 3", what counts comes after the comma.
        (head, *rest), separators = split_outside(r"[,:;.]\s", maths)
        is_lead = role is not Role.STEP or not _RELATION.search(head)
        tail = maths[maths.index(separators[0], len(head)) + 1 :] if rest else ""
        is_step = _RELATION.search(tail) and not _SIGN_STATEMENT.fullmatch(tail.strip())
        if is_lead and not follows_step and (is_step or separators[:1] == [":"]):
            lead = role if role is Role.PROVIDED else Role.REMARK
            return [Piece(lead, head, is_guess=True), Piece(Role.STEP, tail.strip())]
    if role is Role.REMARK:
        return [Piece(role, maths)]
    is_guess = role not in (Role.STEP, Role.PREMISE) and not {"let", "assume"} & set(words)
    return [Piece(role, maths.strip(), is_guess)]


def _role_of_opening(maths: str, after: str) -> Role:
    """That of maths with no word before it. In "y > 0, so ..." it is only a reason."""
    if _RELATION.search(maths):
        is_reason = _SIGN_STATEMENT.fullmatch(maths.strip()) and _YIELDS & set(
            re.findall(r"\w+", after)
        )
        return Role.REMARK if is_reason else Role.STEP
    # "A is the order cost" is a sentence, and "k^2 - m^2, by expanding" is a step.
    is_reference = re.fullmatch(r"\s*(?:\(\d+\)|\d+[.)]?|[A-Za-z])\s*", maths)
    return Role.STEP if not after or (_SET_OFF.match(after) and not is_reference) else Role.REMARK


def _role(
    words: list[str], maths: str, opens_row: bool, follows_step: bool, is_last: bool, is_led: bool
) -> Role:
    """The role of an equation or an inequality, by the words before it."""
    telling = [word for word in words if word not in _FILLERS]
    order = telling[0] if len(telling) == 1 else ""
    is_more_than_a_condition = order in _CONDITIONS and (
        follows_step or not is_last or _has_comma(maths)
    )
    if is_more_than_a_condition and order != "with":
        return Role.PROVIDED
    if order in _ORDERS and (opens_row or order in ("where", "with", "let", "assume")):
        return _ORDERS[order]
    if words[-1] == "need" and is_last and not follows_step and not _BOUND.fullmatch(maths):
        return Role.STEP  # "We need k >= m" is only a reason, but a longer condition is a problem.
    is_finding = words[-1] == "that" and len(words) > 1 and words[-2] in _FINDINGS
    is_finding = is_finding or bool(_LEADS_TO.search(" ".join(words)))
    is_reason = words[-1] in _REASONS | _CONDITIONS and not (is_finding or is_led)
    return Role.REMARK if is_reason and not _names_the_answer(words) else Role.STEP


def _role_of_formula(words: list[str], maths: str, after: str, is_led: bool) -> Role:
    """That of maths with no relation. It is a line in "this simplifies to 2y, as required"."""
    is_calculation = re.search(r"[-+*/^(]|\d", maths)
    if after and not (_SET_OFF.match(after) and is_calculation):
        return Role.REMARK
    if words == ["given"]:
        return Role.PREMISE if is_calculation else Role.REMARK
    is_result = is_led or words[-1] in _YIELDS or _LEADS_TO.search(" ".join(words))
    is_reference = re.fullmatch(r"\W*\((?:\d+[a-z]?|…)\)\W*", maths)  # As in "which is (6)".
    return Role.STEP if is_result and not is_reference else Role.REMARK


def _has_comma(maths: str) -> bool:
    return len(split_outside(r"[,:]\s", maths.strip(_PUNCTUATION))[0]) > 1


def _names_the_answer(words: list[str]) -> bool:
    """As in "the solutions are x = 2 or x = 3"."""
    return words[-1] in ("is", "are")
