"""The course speaks the field's language, and the reference explains all of it."""

import re
from pathlib import Path

import pytest
import sympy as sp
from stored import CHAPTER_NAMES, NOTEBOOKS, REFERENCE

from powerinv_sym import InputError, derive, symbols
from powerinv_sym.course import equations
from powerinv_sym.course.figures.catalogue import scenes
from powerinv_sym.course.reference import _formulas_to_list

ROOT = Path(__file__).parents[2]
# Between hyphens, quotes or backticks, or after a dot, a word is an id or a public name.
PRIVATE_WORDS = re.compile(
    r"(?<![-.`\w])(whole (polic|optim|point)\w*|bowl|level point|piles?|water line|short periods?"
    r"|dear(er|est)?|slips?|till)(?![-\"`\w])",
    re.IGNORECASE,
)


def what_is_read(name):
    texts = []
    for cell in NOTEBOOKS[name].cells:
        texts.append(cell.source)
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            texts += [output.get("text", ""), data.get("text/markdown", data.get("text/plain", ""))]
    return re.sub(r"\s+", " ", " ".join(texts))


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_no_notebook_uses_a_word_of_our_own(name):
    assert PRIVATE_WORDS.findall(what_is_read(name)) == []


def test_neither_the_manual_nor_a_figure_uses_a_word_of_our_own():
    texts = [path.read_text("utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))]
    for scene in scenes().values():
        labels = [control.label for control in scene.controls.values()]
        texts.append(" ".join([scene.title, scene.alt, *labels]))
    assert PRIVATE_WORDS.findall(" ".join(texts)) == []


@pytest.mark.parametrize(
    "term",
    [
        "EOQ",
        "EPQ",
        "stockout",
        "lead time",
        "replenishment",
        "integer",
        "feasible",
        "relaxation",
        "stationary point",
        "marginal cost",
        "deterioration",
        "partial backlogging",
    ],
)
def test_a_standard_term_is_taught_and_in_the_glossary(term):
    assert any(term.lower() in what_is_read(name).lower() for name in CHAPTER_NAMES)
    assert f"| {term.lower()}" in what_is_read(REFERENCE).lower()


def test_the_reference_lists_every_symbol_and_equation():
    text = what_is_read(REFERENCE)
    names = [name for name in dir(symbols) if not name.startswith("_")]
    assert [name for name in names if f"`{name}`" not in text] == []
    assert re.findall(r"\*\*\((\d+)\)\*\*", text) == [str(number) for number in range(1, 30)]


@pytest.mark.parametrize("number", [24, 25, 27])
def test_an_equation_that_is_listed_with_k_m_is_still_the_derived_one(number):
    (listed,) = _formulas_to_list(number)
    assert not listed.rhs.find(lambda part: part.is_Pow and not part.exp.is_Integer)
    difference = listed.rhs.subs(symbols.k_m, derive().equation(23).rhs)
    difference -= derive().equation(number).rhs
    point = {symbol: sp.prime(place + 1) for place, symbol in enumerate(difference.free_symbols)}
    assert abs(difference.subs(point).evalf(30)) < 1e-20


@pytest.mark.parametrize(("first", "last"), [(0, 3), (5, 30), (7, 6), ("1", 2)])
def test_equations_that_do_not_exist_are_refused(first, last):
    with pytest.raises(InputError):
        equations(first, last)
