"""Linking a chapter's terms to the glossary, where each is first used."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import NamedTuple, Self

import nbformat
from bs4 import BeautifulSoup, NavigableString, Tag

from book.links import NOT_PROSE
from book.sources import ROOT

_PAGE = "notebooks/reference"


class Term(NamedTuple):
    """A row of the glossary. A word that we use in a sense of our own `is_everyday`, as "row"."""

    name: str
    is_everyday: bool

    @property
    def anchor(self) -> str:
        """The HTML id of the term's row in the glossary."""
        return "term-" + re.sub(r"\W+", "-", self.name.lower()).strip("-")

    @property
    def pattern(self) -> re.Pattern[str]:
        """A pattern for any of the term's names, as in "Backlog, backorders", or their plurals."""
        names = re.sub(r"^(\w+) and (\w+) (\w+)$", r"\1 \3, \2 \3", self.name).split(", ")
        spellings = (re.escape(name).replace(r"\ ", r"\s+").replace("'", "['’]") for name in names)
        return re.compile(rf"(?i)(?<![\w-])(?:{'|'.join(spellings)})s?(?![\w-])")


@dataclass(frozen=True)
class Glossary:
    """The terms, the longest first, so that "trial average cost" is not taken for a shorter one."""

    terms: Sequence[Term]

    @classmethod
    def of_the_course(cls) -> Self:
        """Read the glossary from the table in the reference notebook."""
        cells = nbformat.read(ROOT / f"{_PAGE}.ipynb", 4).cells
        table = next(cell.source for cell in cells if cell.source.startswith("## Glossary"))
        rows = re.findall(r"(?m)^\| (.*?) \| (.*?) \|", table)[2:]
        terms = [Term(name, meaning.startswith("Our name")) for name, meaning in rows]
        return cls(sorted(terms, key=lambda term: -len(term.name)))

    def add_links(self, article: Tag, page: str) -> None:
        """Give the glossary its anchors, or a chapter its links."""
        if page == _PAGE:
            for cell in article.select("#glossary td:first-child"):
                cell["id"] = Term(cell.get_text().strip().replace("’", "'"), False).anchor
        elif page.startswith("notebooks/"):
            for term in self.terms:
                _link_first_use(article, term)


def _link_first_use(article: Tag, term: Term) -> None:
    """Link the first use of a term in prose. An everyday word counts only where it is in bold."""
    for text in article.find_all(string=term.pattern):
        parent = text.parent
        assert parent
        if parent.css.closest(f"{NOT_PROSE}, noscript, .cell, .box, .aside, details, table"):
            continue
        if type(text) is not NavigableString or (term.is_everyday and parent.name != "strong"):
            continue
        use = term.pattern.search(text)
        assert use
        address = f'href="reference.html#{term.anchor}" title="In the glossary"'
        link = f'<a class="term" {address}>{escape(use[0])}</a>'
        markup = escape(text[: use.start()]) + link + escape(text[use.end() :])
        text.replace_with(BeautifulSoup(markup, "html.parser"))
        return
