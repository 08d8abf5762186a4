"""Separating the words in a row of working from its maths."""

import re
from collections.abc import Collection, Iterator
from enum import Enum, auto
from typing import NamedTuple

from powerinv_sym.algebra.brackets import bracket_depths, split_outside_brackets
from powerinv_sym.algebra.reading.words import is_long_word


class Lead(Enum):
    """What the words before a piece of maths say of it. Only the first three make a premise."""

    GIVEN = auto()
    LET = auto()  # Or "set".
    ASSUME = auto()
    CONDITION = auto()  # As in "= y if y > 0".
    WHERE = auto()  # As in "= u^2 where u = a + b", which is read before the formula.
    REASON = auto()  # As in "since T = k tau".
    NONE = auto()


class Piece(NamedTuple):
    """A formula, an equation or an inequality that is to be read as a line."""

    text: str
    lead: Lead = Lead.NONE


class Row(NamedTuple):
    """The `pieces` of a row, and its words. `mentions` are the bits of maths among those words."""

    pieces: list[Piece]
    remark: str
    mentions: list[str]


def _word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SHORT_WORDS = _word_set(
    "so the but if is we of to for now use add get put let set are not all out its "
    "our one two has can via top see how why yes qed QED no do up also that"
)
# These are products too, as in u + at, so they are words only where no operator touches them.
_AMBIGUOUS_WORDS = _word_set(
    "at an as by be in it on am us sum int lim diff limit integrate summation"
)
_PREMISE_WORDS = {"given": Lead.GIVEN, "let": Lead.LET, "set": Lead.LET, "assume": Lead.ASSUME}
_FILLERS = _word_set("now first next then so we and also us that")
_LEADS = {
    **dict.fromkeys(_word_set("if for when at provided assuming"), Lead.CONDITION),
    **dict.fromkeys(_word_set("where with"), Lead.WHERE),
    **dict.fromkeys(_word_set("since because as but by using use from into"), Lead.REASON),
    **dict.fromkeys(_word_set("recall note substitute substituting need"), Lead.REASON),
}
# After these, a formula with no relation is a line, and no mere mention.
_BEFORE_A_RESULT = re.compile(
    r"(?i)(?::|\b(?:so|hence|thus|therefore|then|get|gives|giving|have|obtain|yields|equals|becomes"
    r"|leaves|(?:simplif|reduc|expand|evaluat|factor)\w* to|(?:this|which|that|it) is))\W*$"
)
RELATION = re.compile(r"[=<>≤≥≈≠⩽⩾]|\\(?:[lg]eq?|approx|neq?|[lg]t)(?![A-Za-z])")
_EQUATION = re.compile(r"(?<![<>!])=(?!>)|≈|\\approx")
_SET_OFF = re.compile(
    r"\s*[,;.–—-]|\s\s|\t|\s*(?:by|since|because|using|after|from|where|for|if|when|which|as)\b"
)
_REFERENCE = re.compile(r"\W*\((?:\d+[a-z]?|…)\)\W*")  # As in "which is (6)".
_PHRASE = re.compile(r"(?<![\\\w])[A-Za-z]+(?: +[A-Za-z]+)+(?= *[=≈])")
_OPERATORS = "+*/^=<>_≤≥≈·×±\\"
# What is to be done to both sides, noted at the end of a row: "| *k/D", or "(÷ 2)".
_AFTER_A_BAR = re.compile(
    r"\s\|\|?\s*((?:[-−+*/:·×÷√^(]|\\(?:cdot|times|div|sqrt)|[A-Za-z]{2})(?:[^|_=]|(?<=\w)_)*)$"
)
_IN_BRACKETS = re.compile(r"\s[(\[]\s*([*/:·×÷](?:[^()\[\]]|\([^()]*\))*)[)\]]\s*$")
_PUNCTUATION = " \t,.;:!?–—"


def split_maths_from_words(row: str, names: Collection[str] = (), is_first: bool = False) -> Row:
    """Find the maths in a row. The reader's own `names` are never taken for words.

    In the row that `is_first` to have maths, a closing formula counts whatever words lead to it.

    >>> row = split_maths_from_words("since k > 0, k = 3  (take the root)")
    >>> [piece.text for piece in row.pieces], row.remark, row.mentions
    (['k = 3'], 'since k > 0 … take the root', ['k > 0'])
    """
    row, operation, comments = _take_out_comments(_PHRASE.sub(_as_one_name, row), names)
    stretches = list(_alternate_words_and_maths(row, names))
    parts: list[tuple[str, str, Lead | None]] = []
    for place, (before, maths) in enumerate(stretches):
        after = stretches[place + 1][0] if place + 1 < len(stretches) else ""
        preamble, maths = _split_off_preamble(before, maths)
        if preamble:
            parts.append((before, preamble, _lead_of(before, preamble, ",", is_first)))
            parts.append(("", maths, _lead_of(preamble[-1], maths, after, is_first)))
        else:
            parts.append((before, maths, _lead_of(before, maths, after, is_first)))
    has_a_line = any(lead not in (None, Lead.CONDITION) for _, _, lead in parts)
    pieces, phrases, mentions = [], [""], []
    for before, maths, lead in parts:
        phrases[-1] += before
        if lead is None or not has_a_line:
            phrases[-1] += maths
            mentions.append(maths)
        else:
            pieces.append(Piece(maths.strip(" \t,;:"), lead))
            phrases.append("")
    for comment in comments:
        mentions += (maths for _, maths in _alternate_words_and_maths(comment, names))
    said = (" ".join(each.split()).strip(_PUNCTUATION) for each in (*phrases, operation, *comments))
    remark = " … ".join(each for each in said if each.lower() not in ("", *_PREMISE_WORDS))
    return Row(pieces, remark, [each.strip(_PUNCTUATION) for each in mentions if _is_maths(each)])


def _as_one_name(phrase: re.Match[str]) -> str:
    """Join the words of a name, so that "Holding cost =" and "Total cost =" name two things."""
    words, name = phrase[0].split(), list[str]()
    while words and (is_long_word(words[-1]) or (name and words[-1] in ("per", "of", "lot"))):
        word = words[-1].lower()
        if word in {*_LEADS, *_FILLERS, *_PREMISE_WORDS} or _BEFORE_A_RESULT.search(word):
            break
        name.insert(0, words.pop().lower())
    return " ".join([*words, "_".join(name)]) if len(name) > 1 else phrase[0]


def _is_maths(text: str) -> bool:
    return bool(re.search(r"[^\W_]|[∞∅]", text))


def _take_out_comments(row: str, names: Collection[str]) -> tuple[str, str, list[str]]:
    """Return the bare row, any note of an operation, and its comment and bracketed words."""
    row, _, comment = re.sub(r"(?:^|(?<=\s))#(?!\()", "\0", row).partition("\0")
    operation = ""
    note = _AFTER_A_BAR.search(row) or _IN_BRACKETS.search(row)
    if note and row[: note.start()].count("|") % 2 == 0:  # An odd bar closes an absolute value.
        row, operation = row[: note.start()], note[1]
    comments, levels = [comment], bracket_depths(row)
    for word in reversed(list(_find_words(row, names))):
        outside = [place for place in range(len(row)) if levels[place] == 0]
        start = max((place for place in outside if place < word.start()), default=-1) + 1
        end = min((place for place in outside if place > word.start()), default=len(row))
        if word.start() < len(row) and levels[word.start()] > 0 and row[start] in "([":
            inside = row[start + 1 : end]
            if not re.match(r"\s*(?:if|for|when|where)\b", inside):
                comments.insert(0, inside)
                inside = ""
            row = row[:start] + " " + inside.ljust(end - start - 1) + " " + row[end + 1 :]
            levels = bracket_depths(row)
    return row, operation, comments


def _find_words(row: str, names: Collection[str]) -> Iterator[re.Match[str]]:
    runs = r"\b[ie]\.[eg]\.|\b(?:d\.p|s\.f)\b|(?<![\\\w])(?<!_\{)[^\W\d_]+(?:['’][a-z]+)?(?!\w)"
    for run in re.finditer(runs, row):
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
    if after.lstrip().startswith(tuple(_OPERATORS.replace("\\", ""))) or after[:1] in ("(", "["):
        return False
    if word in _AMBIGUOUS_WORDS:
        is_maths = re.match(r"\s*(?:[-−]\s|\(.*,|\(?\s*\S+\s*(?:->|→))", after)
        in_words = bool(after.strip()) or not before or re.search(r"[a-z]{2}$", before)
        return bool(in_words) and not is_maths and not before.endswith(tuple("-−"))
    is_foreign = bool(re.search(r"[À-ɏЀ-\u07ff\u3040-\ud7af]", word.replace("ū", "")))
    return is_foreign or is_long_word(word)


def _alternate_words_and_maths(row: str, names: Collection[str]) -> Iterator[tuple[str, str]]:
    """Yield the row as pairs: some words, and the maths that follows them. Either may be empty."""
    masked = row
    for word in _find_words(row, names):
        masked = masked[: word.start()] + "\0" * len(word[0]) + masked[word.end() :]
    # What joins words, or stands at their edge, belongs to them.
    glue = rf"(?:[{_PUNCTUATION}\"“”]|\b(?:and|or)\b)*"
    start, before = 0, ""
    for words in re.finditer(rf"{glue}\0(?:{glue}-?\0)*{glue}", masked):
        if words.start() > 0:
            yield before, row[start : words.start()]
        start, before = words.end(), row[words.start() : words.end()]
    yield before, row[start:]


def _split_off_preamble(before: str, maths: str) -> tuple[str, str]:
    """Cut "2, y = 3" after "dividing by", or "k > 0, k = 3" after "since", at its comma."""
    (head, *rest), separators = split_outside_brackets(r"[,:;.]\s", maths)
    if not before or not rest or _lead_of_words(before) in _PREMISE_WORDS.values():
        return "", maths
    cut = maths.index(separators[0], len(head)) + 1
    tail = maths[cut:]
    is_condition = _lead_of_words(before) is Lead.CONDITION and not _is_comparison(tail)
    is_a_list = _EQUATION.search(head) or (RELATION.search(head) and not _EQUATION.search(tail))
    if separators[0] in ":." or (RELATION.search(tail) and (is_condition or not is_a_list)):
        return maths[:cut], tail
    return "", maths


def _is_comparison(maths: str) -> bool:
    return bool(RELATION.search(maths)) and not _EQUATION.search(maths)


def _lead_of_words(words: str) -> Lead:
    """A premise's word must open its clause, and any other must come right before the maths."""
    clause = re.split(r"[,.;:]", words.lower().rstrip(" \t:"))[-1]
    match [word for word in clause.split() if word not in _FILLERS]:
        case [word] if word in _PREMISE_WORDS:
            return _PREMISE_WORDS[word]
    return _LEADS.get(words.lower().strip().rpartition(" ")[2], Lead.NONE)


def _lead_of(before: str, maths: str, after: str, is_first: bool) -> Lead | None:
    """Return the lead of some maths between these words, or None if the maths is only mentioned."""
    if not _is_maths(maths):
        return None if before or after else Lead.NONE
    lead = _lead_of_words(before)
    if _is_comparison(maths) and re.search(r"[^\W\d]", maths):
        # In "since y > 0" and "y > 0, so ...", the condition may be the reader's to know.
        opens_a_reason = re.fullmatch(r"\s*\\?\w+\W+0\s*", maths) and _BEFORE_A_RESULT.search(after)
        if lead is Lead.REASON or (opens_a_reason and lead is Lead.NONE):
            return None
        return Lead.CONDITION if lead is Lead.WHERE else lead
    if RELATION.search(maths):
        return lead
    # "A is the order cost" is a sentence, and "k^2 - m^2, by expanding" is a step.
    is_calculation = bool(re.search(r"[-+*/^(]|\d", maths)) and not _REFERENCE.fullmatch(maths)
    if after and not (is_calculation and _SET_OFF.match(after)):
        return None
    if not before:
        is_heading = after and re.fullmatch(r"\s*\d+[.)]?\s*", maths)
        return None if is_heading else Lead.NONE
    if lead is Lead.GIVEN:
        return lead if is_calculation else None
    starts_the_working = is_first and not after and re.search(r"\S\s*[-+*/^(]", maths)
    is_result = _BEFORE_A_RESULT.search(before) or starts_the_working
    return Lead.NONE if is_result and not _REFERENCE.fullmatch(maths) else None
