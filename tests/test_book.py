from runpy import run_path

import pytest
from bs4 import BeautifulSoup

from book.glossary import Glossary
from book.links import Targets, add_links
from book.punctuation import keep_punctuation_with_formulas
from book.sources import ROOT

faults = run_path(str(ROOT / "scripts" / "build_book.py"))["faults"]


def test_the_link_check_finds_missing_files_missing_anchors_and_outside_scripts(tmp_path):
    sound = '<a href="b.html#here"></a><a href="#"></a><a href="https://example.org"></a>'
    broken = '<img src="c.png"><a href="b.html#gone"></a><script src="//example.org/x.js"></script>'
    (tmp_path / "a.html").write_text(sound + broken)
    (tmp_path / "b.html").write_text('<p id="here"></p>')
    assert [*faults(tmp_path)] == [
        "a.html: c.png",
        "a.html: b.html#gone",
        "a.html: //example.org/x.js",
    ]


TARGETS = Targets(
    chapters={3: "notebooks/03_cost", 9: "notebooks/09_exact", 15: "notebooks/15_own"},
    equations={1: "notebooks/03_cost", 4: "notebooks/03_cost", 12: "notebooks/03_cost"},
    claims=frozenset({"eq-21", "lower-bound", "hessian"}),
)
EQUATION_12 = "../notebooks/03_cost.html#equation-12"
NINE, FIFTEEN = "../notebooks/09_exact.html", "../notebooks/15_own.html"


def linked(markup, page="notebooks/09_exact"):
    """Each link that is added, by its words. No word may change."""
    article = BeautifulSoup(markup, "html.parser")
    words = article.get_text()
    add_links(article, page, TARGETS)
    assert article.get_text() == words
    return [(link.get_text(), link["href"]) for link in article.select("a.mention")]


@pytest.mark.parametrize(
    ("markup", "links"),
    [
        ("<p>If a &lt;b&gt; c, use (12).</p>", [("(12)", EQUATION_12)]),
        ("<p>Chapter 9's, or chapter\n15.</p>", [("Chapter 9", NINE), ("chapter\n15", FIFTEEN)]),
        ("<p>See chapters 9 to 15.</p>", [("9", NINE), ("15", FIFTEEN)]),
        ("<p>Chapters 9, 15 and 99.</p>", [("9", NINE), ("15", FIFTEEN)]),
        ("<p>See <code>lower-bound</code>.</p>", [("lower-bound", "../evidence.html#lower-bound")]),
        ("<p>The claim <code>hessian</code>.</p>", [("hessian", "../evidence.html#hessian")]),
        ("<p>As in eq-21.</p>", [("eq-21", "../evidence.html#eq-21")]),
        ("<td><code>eq-21</code></td>", [("eq-21", "../evidence.html#eq-21")]),
        ("<td>eq-21</td>", [("eq-21", "../evidence.html#eq-21")]),
    ],
)
def test_a_mention_of_an_equation_chapter_or_claim_becomes_a_link(markup, links):
    assert linked(markup) == links


@pytest.mark.parametrize(
    "markup",
    [
        "<p>The policy (4, 1), or (4,1), costs C(12) in O(1) steps (1963).</p>",
        "<p>There is no (30), chapter 99 or eq-99.</p>",
        "<pre>confirm (12) # chapter 9</pre><code>equation (12)</code>",
        r'<span class="math">\(2 (12)\)</span><span class="number">(12)</span>',
        '<a href="x.html">chapter 9</a><h2>Equation (12)</h2>',
        "<p>The matrix <code>hessian</code> gives a lower-bound estimate.</p>",
        '<section id="bibliography"><p>Inventory Systems, chapter 3. 52 (4).</p></section>',
    ],
)
def test_text_that_only_looks_like_a_mention_does_not_become_a_link(markup):
    assert linked(markup) == []


def test_a_single_word_is_a_claim_on_a_page_about_the_audit():
    assert linked("<code>hessian</code>", "docs/audit") == [("hessian", "../evidence.html#hessian")]


def test_beside_another_model_only_the_papers_equations_are_links():
    text = "<p>This model's (4) is not the paper’s equation (12), nor (1).</p>"
    assert len(linked(text)) == 3
    assert linked(f"<pre>derive(model=bread)</pre>{text}") == [("(12)", EQUATION_12)]
    claims = '<section id="losses-cost">(4)</section><section id="paper-model">(12)</section>'
    assert linked(f'<section id="all">{claims}</section>', "docs/audit") == [("(12)", EQUATION_12)]


def test_a_term_is_linked_where_it_is_first_used_in_prose():
    text = """<h2>Lead time</h2><p>A row of <code>lead time</code>. The lead\ntimes, a lead time,
        backorders, a local minimum and the <strong>margin</strong> are non-convex.</p>"""
    article = BeautifulSoup(text, "html.parser")
    Glossary.of_the_course().add_links(article, "notebooks/09_exact")
    assert [(link.get_text(), link["href"].partition("#")[2]) for link in article("a")] == [
        ("lead\ntimes", "term-lead-time"),
        ("backorders", "term-backlog-backorders"),
        ("local minimum", "term-global-and-local-minimum"),
        ("margin", "term-margin"),
    ]


def test_each_equation_belongs_to_the_chapter_that_derives_it():
    chapters = {n: int(page[10:12]) for n, page in Targets.of_the_course().equations.items()}
    sections = {2: range(1, 5), 3: range(5, 14), 4: range(14, 23), 5: range(23, 28), 6: (28, 29)}
    assert chapters == {n: chapter for chapter, numbers in sections.items() for n in numbers}


def test_punctuation_stays_on_the_line_of_its_formula():
    text = "<p>Is it (<m>a</m>, <m>b</m>)? Or <m>c</m> then.</p>"
    markup = text.replace("<m>", '<span class="math">').replace("</m>", "</span>")
    article = BeautifulSoup(markup, "html.parser")
    keep_punctuation_with_formulas(article)
    assert article.get_text() == "Is it (a, b)? Or c then."
    assert [part.get_text() for part in article.select(".unbroken")] == ["(a,", "b)?"]


def test_every_page_of_the_manual_is_in_the_contents():
    listed = (ROOT / "book/index.md").read_text("utf-8").splitlines()
    assert [page.stem for page in ROOT.glob("docs/*.md") if f"docs/{page.stem}" not in listed] == []
