"""`practice`, and the reading of a user's bank."""

import re
from pathlib import Path

import pytest

from powerinv_sym import InputError
from powerinv_sym.course import Question, exercise, practice
from powerinv_sym.course.problems.bank import read_bank

DOCS = (Path(__file__).parents[2] / "docs/banks.md").read_text("utf-8")
(ROSES,) = re.findall(r"```toml\n(.*?)```", DOCS, re.DOTALL)
# With c = 2, p = 8 and mu = 50: the ratio is 0.75, z is 0.6745, and Q is 55.396.
FIXED = re.sub(r"draw = .*", "draw = { c = 2, p = [8], mu = 50 }", ROSES)


@pytest.fixture
def problem_in(tmp_path):
    def drawn(text, encoding="utf-8"):
        (tmp_path / "bank.toml").write_bytes(text.encode(encoding))
        return practice(seed=0, bank=tmp_path / "bank.toml")

    return drawn


def outcomes(problem, answer):
    return exercise(problem, answer).text.splitlines()[1:]


@pytest.mark.parametrize(
    "answer",
    [
        {"ratio": 0.75, "Q": 55.4},
        ("75%", "55,4"),
        "Q = 55.4, ratio = 3/4",
        "0.75, 55.4",
        {"ratio": 0.75, "Q": "55.4 bunches"},
    ],
    ids=str,
)
def test_an_answer_may_come_by_name_or_in_order(problem_in, answer):
    assert exercise(problem_in(FIXED), answer).text.startswith("✓ Right. 3 of 3 points.")


def test_a_mistake_is_named_and_followed_through(problem_in):
    assert outcomes(problem_in(FIXED), (0.25, 44.6)) == [
        "ratio: ✗ Not yet. That is the probability of running out.",
        "Q: ✓ Right method. It follows from your ratio.",
    ]
    assert outcomes(problem_in(FIXED), (7, 44.6))[1].startswith("Q: ✗")  # 7 has no z.


@pytest.mark.parametrize(
    ("Q", "mark"), [(117, "✓"), (117.4, "✓"), (118, "✓"), (116.9, "✗"), (118.1, "✗")]
)
def test_a_value_from_a_printed_table_earns_its_point(problem_in, Q, mark):
    problem = problem_in(FIXED.replace("mu + 8 ", "mu + 100 "))
    assert outcomes(problem, (0.75, Q))[1].startswith(f"Q: {mark}")


def test_follow_through_reaches_a_part_that_is_rounded_to_an_integer(problem_in):
    nearest = FIXED.replace("decimals = 1", "decimals = 0")
    assert "follows from your ratio" in outcomes(problem_in(nearest), (0.9, 60))[1]
    rounded_up = problem_in(nearest.replace("mu + 8 Phi_inv(ratio)", "ceil(mu + 8 Phi_inv(ratio))"))
    assert [outcomes(rounded_up, (0.75, Q))[1][3] for Q in (56, 55.6)] == ["✓", "✗"]


def test_a_mistake_that_is_right_for_the_draw_is_not_named(problem_in):
    problem = problem_in(FIXED.replace("p = [8]", "p = 4.001").replace("p > 2c", "p > c"))
    assert outcomes(problem, (0.5, ...))[0] == "ratio: ✓ Right."
    assert "running out" not in exercise(problem, (0.4994, ...)).text


def test_the_working_has_the_students_numbers_and_comes_only_after_an_attempt(problem_in):
    problem = problem_in(FIXED)
    assert r"\frac{8 - 2}{8}" in exercise(problem, (0.1, ...)).markdown
    for blank in (..., {"ratio": ..., "Q": ...}, (..., ...)):
        assert exercise(problem, blank).markdown.startswith("When you are ready")
        assert "working" not in exercise(problem, blank).markdown


@pytest.mark.parametrize("answer", [{"z": 1}, (1, 2, 3), None, print, "la la", b"1"], ids=str)
def test_an_answer_that_cannot_be_read_raises_nothing(problem_in, answer):
    assert "This could not be marked" in exercise(problem_in(FIXED), answer).text


def test_a_seed_gives_one_problem_and_with_no_topic_none_is_named():
    assert repr(practice(seed=4)) == repr(practice(seed=4)) != repr(practice(seed=5))
    shown = [practice(seed=seed)._repr_markdown_() for seed in range(12)]
    assert len({text[:20] for text in shown}) > 6
    assert not re.search(r"newsvendor|safety-stock", "".join(shown))
    assert repr(practice(seed=(first := practice()).seed)) == repr(first)


@pytest.mark.parametrize("arguments", [{"topic": "eoqq"}, {"seed": -1}, {"seed": "x"}, {"bank": 3}])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError):
        practice(**arguments)


def test_a_banks_text_stays_text_but_for_its_maths(problem_in):
    text = r"text = '<b>Café</b> [a](b) pays ${c} or ${p}. Is $\frac{ c }{y} < 1$? {other}'"
    shown = problem_in(re.sub("text = .*", lambda _: text, FIXED))._repr_markdown_()
    assert "<b>" not in shown and "[a]" not in shown
    assert re.findall(r"\$.*?\$", shown) == [r"$\frac{ c }{y} \lt  1$"]
    assert "other" in shown and "</span>2 or" in shown


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_bank_saved_on_windows_reads_the_same(problem_in, encoding):
    text = FIXED.replace("A florist", "Le café à côté")
    assert repr(problem_in(text.replace("\n", "\r\n"), encoding)) == repr(problem_in(text))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("(p - c)/p", "(p - cost)/p", "problem roses, part ratio: unknown name 'cost'"),
        ("(p - c)/p", "Q/p", "problem roses, part ratio: it uses Q, but may use only"),
        ("p > 2c", "p > 20c", "problem roses: none of 99 draws meets 'p > 20c'"),
        (
            "Phi_inv(ratio)",
            "Phi_inv(4 ratio - 2)",
            "problem roses, part Q: .* has no value for c = ",
        ),
        ("(p - c)/p", "p/2c", "can be read in two ways"),
        ("(p - c)/p", "__import__('os')", "part ratio"),
        ("(p - c)/p", "10^10^10", "part ratio"),
        ("(p - c)/p", "Phi", "takes one value"),
        ("(p - c)/p", "diff(p^2, p)", "no calculus"),
        ('"c/p"', '"c/q"', "the mistake .* unknown name 'q'"),
        ("p > 2c", "p", "where: a comparison"),
        ('name = "Q"', 'name = "c"', "two names are called 'c'"),
        ('name = "Q"', 'name = "lambda"', "cannot be a name"),
        ('name = "Q"', 'name = "loss"', "has a meaning"),
        ("decimals = 3", "", "part ratio: decimals is missing"),
        ("decimals = 3", "decimal = 3", "'decimal' is none of the keys"),
        ("(p - c)/p", "c% * p", "% may only follow a number"),
        ("{mu}", "{mean}", "an answer needs {mu}"),
        ("from = 40, to = 90, step = 5", "from = 0.1, to = 0.5", "default step is 1"),
        ("step = 5", "step = 0", "the draw of mu"),
        ("[2, 3, 4]", '["two"]', "'two' is no number"),
        ("format = 1", "format = 2", "format = 1"),
        ("the critical ratio", r"$\frac{1}{2}$", "control character"),
        ("the critical ratio", r"$\sigma$", "single quotes"),
        ("[[problem.part]]", "[[part]]", "'part' is none of the keys"),
    ],
)
def test_a_faulty_bank_is_refused_with_the_place_and_the_cause(problem_in, old, new, message):
    assert old in ROSES
    with pytest.raises(InputError, match=message):
        problem_in(ROSES.replace(old, new))


def test_the_manual_lists_every_problem_of_the_course():
    assert [table["id"] for table in read_bank(None) if f"`{table['id']}`" not in DOCS] == []


def test_a_question_can_hide_its_solution():
    for answer in (..., 3, 154):
        assert "154" in exercise(Question(154, hints="Think."), answer).markdown
        assert "154" not in exercise(Question(154, hints="Think.", solution=False), answer).markdown
    assert "Think." in exercise(Question(154, hints="Think.", solution=False)).markdown


def points_for(id, seed, **answer):
    return int(re.search(r"(\d+) of", exercise(practice(id, seed=seed), answer).text)[1])


def test_zeros_earn_nothing_by_follow_through():
    assert points_for("match-day-shirts", 7, z=99, runs_out=0, lost=0, profit=7150) == 0
    assert points_for("calendars", 7, ratio=0, Q=250, left_over=0, profit=2000) == 0
    assert points_for("bottling", 7, Q=0, days=0, peak=0, cost=0) == 0


def test_follow_through_allows_a_calculators_digits_and_a_blank_between():
    assert points_for("bottling", 7, Q=224, days=0.45, peak=134, cost=33675) == 3
    assert points_for("cakes", 7, ratio=0.333, Q=136.6) == 1


@pytest.mark.parametrize(
    ("id", "seed", "answer"),
    [
        ("toner", 0, {"cost": 37.8}),
        ("bottling", 1, {"cost": 4244}),
        ("filters", 0, {"short": 1.16}),
        ("filters", 6, {"short": 0.64}),
        ("cakes", 1, {"profit": 1509.8}),
        ("printer-paper", 1, {"cost": 1752}),
    ],
)
def test_a_textbooks_other_formula_earns_its_point(id, seed, answer):
    assert points_for(id, seed, **answer) == 1


def test_a_percentage_and_a_count_that_is_one_out_are_marked(problem_in):
    percent = FIXED.replace('ratio"\nanswer = "', 'ratio, in percent"\nanswer = "100*')
    percent = percent.replace("Phi_inv(ratio)", "Phi_inv(ratio/100)")
    assert outcomes(problem_in(percent), ("75%", ...))[0] == "ratio: ✓ Right."
    count = FIXED.replace("mu + 8 Phi_inv(ratio)", "max(1, ceil(mu/p))").replace("s = 1", "s = 0")
    problem = problem_in(count + 'mistakes = { "Round up." = "floor(mu/p)" }')
    assert [outcomes(problem, (..., Q))[1][3] for Q in (7, 6.5)] == ["✓", "✗"]
    assert "Round up." in outcomes(problem, (..., 6))[1]


@pytest.mark.parametrize(
    ("text", "maths"),
    [
        ("Buy at 2$, sell at 7$.", []),
        ("Holding is $2/unit ($/year).", []),
        (r"It costs $5, and demand ($\mu$) is $$2^{mu}$$.", [r"$\mu$", "$2^{50}$"]),
    ],
)
def test_money_is_not_taken_for_maths(problem_in, text, maths):
    shown = problem_in(re.sub("text = .*", lambda _: f"text = '{text}'", FIXED))._repr_markdown_()
    assert re.findall(r"\$.*?\$", shown) == maths
