"""Keeping a formula on one line with the signs around it."""

import re

from bs4 import NavigableString, Tag

_LONGEST_UNBROKEN = 40  # In characters of LaTeX.


def keep_punctuation_with_formulas(article: Tag) -> None:
    """Wrap each short formula with the signs beside it, so that no line starts with a comma."""
    for formula in article.select("p span.math"):
        before, after = formula.previous_sibling, formula.next_sibling
        opening = re.search(r"\($", before) if isinstance(before, NavigableString) else None
        closing = re.match(r"[.,;:?!)]+", after) if isinstance(after, NavigableString) else None
        # On a phone, a long formula has no room for more beside it.
        if not (opening or closing) or len(formula.get_text()) > _LONGEST_UNBROKEN:
            continue
        unbroken = formula.wrap(Tag(name="span", attrs={"class": "unbroken"}))
        if before and opening:
            unbroken.insert(0, opening[0])
            before.replace_with(opening.string[: opening.start()])
        if after and closing:
            unbroken.append(closing[0])
            after.replace_with(closing.string[closing.end() :])
