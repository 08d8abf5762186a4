"""Making links of "(12)", "chapter 9" and a claim's id."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from html import escape
from typing import Self

import nbformat
from bs4 import BeautifulSoup, NavigableString, Tag

from book.sources import ROOT
from powerinv_sym.auditing.audit import audit_ids
from powerinv_sym.course.exercises.marking import EXERCISES
from powerinv_sym.models.catalogue import MODELS
from powerinv_sym.models.pricing.model import Pricing

_CHAPTER_OF_EQUATION_1 = 2  # It is given, and no cell confirms it.
_MENTION = re.compile(
    r"""(?<![\w)\]])\((?P<equation>\d{1,2})\)
    | \b[Cc]hapter\s+(?P<chapter>\d+)\b
    | (?P<chapters>\b[Cc]hapters\s+\d+(?:(?:,?\s+(?:and|or|to)\s+|,\s+|[-–])\d+)*\b)
    | (?<![\w-])(?P<claim>[a-z]+-\d+[ab]?)(?![\w-])""",
    re.VERBOSE,
)
# A bibliography's numbers and chapters are those of other books.
NOT_PROSE = (
    "a, code, pre, .math, .number, h1, h2, h3, h4, summary, dt, script, style, #bibliography"
)
# Only here is a word such as `hessian` surely a claim, and not a name in the code.
_ABOUT_THE_AUDIT = ("notebooks/08_audit", "docs/audit", "docs/errata", "evidence")
# Another model numbers its own equations as the paper does.
_OWN_EQUATIONS = re.compile(r"(derive|check)\(.*model=|ModelDerivation")
_MODEL_CLAIMS = tuple(f"{model.__module__.split('.')[-2]}-" for model in (*MODELS, Pricing))
_CALLED_THE_PAPERS = re.compile(r"paper['’]s(?:\s+[a-z]+){0,3}\s*$")


def derived_in(chapter: int, source: str) -> set[int]:
    """The equations that a cell of this chapter derives."""
    numbers = {int(number) for number in re.findall(r"\bconfirm\(\s*(\d+)\b", source)} - {1}
    if chapter == _CHAPTER_OF_EQUATION_1 and "derive().equation(1)" in source:
        numbers.add(1)
    if 12 in numbers:
        numbers.add(13)  # The problem of minimising (12) has no formula of its own.
    return numbers


@dataclass(frozen=True)
class Targets:
    """The page of each chapter and each equation, such as "notebooks/03_cost", and the claims."""

    chapters: Mapping[int, str]
    equations: Mapping[int, str]
    claims: frozenset[str]

    @classmethod
    def of_the_course(cls) -> Self:
        """Find the link targets. An equation belongs to the first chapter that derives it."""
        chapters, equations = {}, dict[int, str]()
        for path in sorted(ROOT.glob("notebooks/[0-9]*.ipynb")):
            chapter = int(path.stem[:2])
            chapters[chapter] = f"notebooks/{path.stem}"
            cells = nbformat.read(path, 4).cells
            code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
            for number in derived_in(chapter, code):
                equations.setdefault(number, chapters[chapter])
        return cls(chapters, equations, frozenset(audit_ids()))


def add_links(article: Tag, page: str, targets: Targets) -> None:
    """Give the `article` of this page its links, and the anchors at which links arrive."""
    _add_anchors(article, page, targets)
    linker = _Linker("../" * page.count("/"), targets)
    not_prose = {id(tag) for tag in article.select(NOT_PROSE)}

    def is_in_prose(part: Tag | NavigableString) -> bool:
        return not any(id(parent) in not_prose for parent in part.parents)

    for name in article.select("code, td"):
        if is_in_prose(name) and _is_a_claim(name, page, targets):
            name.replace_with(linker.link_to_claim(name))
    # The links that were just made are no longer prose.
    not_prose = {id(tag) for tag in article.select(NOT_PROSE)}
    of_other_models = {id(part) for part in _with_other_equations(article, page)}
    for text in article.find_all(string=_MENTION):
        if type(text) is NavigableString and is_in_prose(text):
            is_ambiguous = any(id(parent) in of_other_models for parent in text.parents)
            text.replace_with(_parse_html("".join(linker.linked_html(text, is_ambiguous))))


def _with_other_equations(article: Tag, page: str) -> list[Tag]:
    """Find the parts of a page, or the whole, in which "(4)" may be another model's equation."""
    if page.startswith("notebooks/"):
        return [article] if _OWN_EQUATIONS.search(article.get_text()) else []
    return [
        section
        for section in article.select("section section, section[id^=module]")
        if _OWN_EQUATIONS.search(section.get_text())
        or str(section["id"]).startswith(_MODEL_CLAIMS)
        or re.search(r"(?<!paper-)model", str(section["id"]))
    ]


def _parse_html(markup: str) -> BeautifulSoup:
    return BeautifulSoup(markup, "html.parser")


def _add_anchors(article: Tag, page: str, targets: Targets) -> None:
    """Mark the first cell that derives each of this page's equations."""
    wanted = {number for number, place in targets.equations.items() if place == page}
    if not wanted:
        return
    chapter = next(number for number, place in targets.chapters.items() if place == page)
    for source in article.select(".cell_input"):
        for number in sorted(wanted & derived_in(chapter, source.get_text())):
            source.insert_before(_parse_html(f'<div class="anchor" id="equation-{number}"></div>'))
            wanted.remove(number)


def _is_a_claim(name: Tag, page: str, targets: Targets) -> bool:
    """Whether a tag names a claim: "eq-21" anywhere, but "hessian" only in text about claims."""
    word = name.get_text().strip()
    if word not in targets.claims or name.select("code, a"):
        return False
    if page in _ABOUT_THE_AUDIT:
        return True
    before = name.previous_sibling.get_text() if name.previous_sibling else ""
    is_called_one = re.search(r"\b([Cc]laims?|[Rr]emarks?)\s*$", before) is not None
    return is_called_one or ("-" in word and word not in EXERCISES)


@dataclass(frozen=True)
class _Linker:
    """Writes the links of one page, from which the path `up` leads to the top of the site."""

    up: str
    targets: Targets

    def link_to_claim(self, name: Tag) -> BeautifulSoup:
        address = f"evidence.html#{name.get_text().strip()}"
        if name.name == "td":
            return _parse_html(f"<td>{self._link(address, name.decode_contents())}</td>")
        return _parse_html(self._link(address, str(name)))

    def linked_html(self, text: str, is_ambiguous: bool) -> Iterator[str]:
        """Yield a text as HTML with links. If ambiguous, "(4)" links only after "the paper's"."""
        end = 0
        for mention in _MENTION.finditer(text):
            yield escape(text[end : mention.start()])
            is_certain = not is_ambiguous or _CALLED_THE_PAPERS.search(text[: mention.start()])
            yield self._linked(mention) if is_certain or not mention["equation"] else mention[0]
            end = mention.end()
        yield escape(text[end:])

    def _linked(self, mention: re.Match[str]) -> str:
        """Turn a mention of a chapter, claim or equation into a link, if it has a target."""
        words = mention[0]
        if mention["chapters"]:
            return re.sub(r"\d+", lambda number: self._chapter_link(number[0], number[0]), words)
        if mention["chapter"]:
            return self._chapter_link(mention["chapter"], words)
        if mention["claim"] in self.targets.claims:
            return self._link(f"evidence.html#{words}", words)
        if mention["equation"] and (number := int(mention["equation"])) in self.targets.equations:
            return self._link(f"{self.targets.equations[number]}.html#equation-{number}", words)
        return words

    def _chapter_link(self, number: str, words: str) -> str:
        page = self.targets.chapters.get(int(number))
        return self._link(f"{page}.html", words) if page else words

    def _link(self, address: str, markup: str) -> str:
        return f'<a class="mention" href="{self.up}{address}">{markup}</a>'
