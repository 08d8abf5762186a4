"""Answers in a student's own words, and replies that name what went wrong."""

import operator
from fractions import Fraction

import pytest
import sympy as sp

from powerinv_sym import check_steps, cost
from powerinv_sym.course.exercises import marking
from powerinv_sym.course.exercises.kinds import Formula
from powerinv_sym.symbols import A, D, h, k, k_m, tau, w


def reply(id, answer):
    mark = marking.mark_answer(marking.find_exercise(id), answer)
    return mark.right, " ".join(mark.remarks)


def short(case):
    """A function prints with its address, which differs between the workers."""
    return "function" if callable(case) and not isinstance(case, sp.Basic) else str(case)[:30]


def cases(table):
    rows = [(id, answer) for id, answers in table.items() for answer in answers]
    return pytest.mark.parametrize(("id", "answer"), rows, ids=short)


@cases(
    {
        "lot-by-hand": [
            "208 bicycles, 32 lost",
            "32 sales lost and 208 bikes",
            "208 bicycles per delivery, 32 lost sales per cycle",
            "lost: 32; the lot is 208",
            "Q ≈ 208, lost ≈ 32",
            ("32 lost", "208 bicycles"),
        ],
        "baking-by-hand": [
            "23.9 spoil, 83.9 loaves",
            "bake about 83.9 loaves and 23.9 of them spoil.",
            "83,9 loaves (23,9 spoiled)",
        ],
        "piles-by-hand": ["5 stockout weeks and 3 stocked weeks", "m = 3 weeks, j = 5 weeks"],
        "cost-by-hand": ["ordering $200, holding cost $35.56, backlog $44.44 per week"],
        "growing-holding": ["(k, m, C) = (3, 2, 466.67)", "(3, 2), total cost 466.67"],
        "index-by-hand": ["n ≈ 2.125", "n ~ 2.125", "17/8 ≈ 2.125", "n is about 2.125"],
        "free-level-by-hand": ["S* ≈ 44.44 bicycles", r"S \approx 44.44"],
        "making-by-hand": ["the level is -20", "level -20 bicycles", "I(1.5) = -20"],
        "weekly-orders": ["It is 150 dollars per week.", "150 dollars/week", "150 a week"],
        "critical-demand": ["D >= 7200", "D ≥ 7,200", "7200 or more", "7200 <= D", D >= 7200],
        "worth-opening": ["pi > 11.67", "π ≥ 35/3", "at least $11.67"],
        "area-slip": ["line 4", "Line #4.", "the first mistake is in line 4", "4th", "fourth line"],
        "stocked-share": ["m/k -> w/(h+w)", "m/k → w/(h+w) as k → ∞", r"m/k \to \frac{w}{h+w}"],
        "tie-point": ["k_m ≈ sqrt(k^2 + k)"],
    }
)
def test_harmless_words_and_signs_may_stand_around_an_answer(id, answer):
    assert reply(id, answer) == (True, "")


@cases(
    {
        "lot-by-hand": ["208 lost, 32 bicycles", "208 lost, 32 lost", "208 bicycles, 32 not lost"],
        "piles-by-hand": ["m = 3, k = 5", "5 stocked weeks and 3 stockout weeks"],
        "weekly-orders": ["not 150", "150 thousand", "150 per cycle", "150 a day", "at least 150"],
        "making-by-hand": ["minus -20", "-20 backlog", "20 bicycles"],
        "critical-demand": ["D <= 7200", "7200 or less", D < 7200, "7200 >= D"],
        "worth-opening": ["11.67 pi", "pi - 11.67"],
        "area-slip": ["not line 4", "no mistake in line 4", "after line 4", "lines 3 and 4"],
    }
)
def test_words_that_change_the_meaning_are_not_dropped(id, answer):
    assert not reply(id, answer)[0]


@cases({"steady-slip": [(3, 4), "3,4", "3 or 4", 3.5, 0, 6]})
def test_a_choice_of_line_is_one_line(id, answer):
    right, remark = reply(id, answer)
    assert right is None
    assert "one line number from 1 to 5" in remark


@cases(
    {
        "weekly-orders": ["A/(4 tau)", A / (k * tau)],
        "critical-demand": ["D >= 8A(n+1)^2/((h+w) tau (1-n)^2)"],
        "lot-by-hand": [("mD + beta j D", "(1 - beta)(k - m)D")],
        "tie-point": ["k_m^2 = k(k + 1)", sp.Eq(k_m**2, k**2 + k)],
        "half-time": ["t/tau = 2^-n"],
        "no-backlog-cycle": ["k² = 2A/(hD tau)"],
        "production-lot": ["Q^2 = 2AD (h + w)/(tau h w (1 - rho))"],
    }
)
def test_an_unfinished_answer_is_right_so_far(id, answer):
    right, remark = reply(id, answer)
    assert right is False
    assert remark.startswith("That is right so far. Now")


@cases({"weekly-orders": ["A/3"], "tie-point": ["k_m^2 = k(k - 1)", "2k_m = k_m + k_m"]})
def test_a_wrong_unfinished_answer_is_not_right_so_far(id, answer):
    right, remark = reply(id, answer)
    assert not right
    assert "so far" not in remark


@pytest.mark.parametrize(
    ("id", "answer", "said"),
    [
        ("stocked-share", "w/h+w", "mean w/(h+w)."),
        ("stocked-share", w / h + w, "mean w/(h + w)."),
        ("mid-period", "(m - i + 1)D - D/2^1/n", "D/2^(1/n)."),
        ("two-speed-week", "1 + 2q/3 - 2q", "(1 + 2q)/(3 - 2q)."),
        ("pattern-saving", "(h + w)D(1 - n)^2/(4(n + 1)^2)", "factor of D*h*w/(h + w) is missing"),
        ("pattern-saving", "3hwD^2(1 - n)^2/(4(n + 1)^2)", "factor of 3 too many"),
        ("production-lot", "sqrt(AD(h + w)/(tau h w (1 - rho)))", "2 is missing under the root"),
        ("no-backlog-cycle", "sqrt(2A/(hD))", "tau too many under the root"),
        ("margin-slip", 1, "given start"),
        ("gap-example-2", "100 * 0.604/252", "Divide it by C0"),
        ("making-by-hand", -38.3, "1/n, not n"),
        ("making-by-hand", 30, "subtract what has been sold"),
        ("shelf-life-by-hand", (2, 973.33), "Divide it by k"),
        ("shelf-life-by-hand", (3, 466.67), "ignores the shelf life"),
        ("baking-by-hand", (83.9, 17.9), "60 loaves, not 66"),
        ("lot-by-hand", (208, 8), "one week"),
        ("lot-by-hand", (80, 32), "order level S"),
        ("worth-opening", 12.17, "uses (2, 2)"),
        ("free-level-by-hand", 40, "integer m"),
        ("steady-moment", "1 + theta tau/2 + (theta tau)^2/6", "first 3 terms"),
        ("fit-index", lambda x, share: x ^ share, "written with **"),
        ("best-in-row", lambda p, m: min(cost(p, k, m) for k in range(m, 99)), "That is the cost"),
    ],
    ids=short,
)
def test_the_reply_names_the_mistake(id, answer, said):
    right, remark = reply(id, answer)
    assert not right
    assert said in remark


def test_agreement_at_zero_is_no_agreement():
    assert "right for n = 1" not in reply("pattern-saving", "hwD^2 (1 - n)^2/n")[1]


def test_a_share_is_below_one():
    assert reply("two-speed-week", "(2q + 1)/(3 - 2q)") == (True, "")


def test_two_plain_numbers_differ_at_no_point():
    unused = {"id": "", "title": "", "hints": (), "reasoning": "", "worked": None, "mistakes": {}}
    entry = Formula(reference=lambda: sp.S(7), **unused)
    assert entry.mark("3").remarks[-1] == "Yours is 3 and the answer is 7."


@pytest.mark.parametrize("note", ["| *k/D", "|| · k/D", "| :D", "| -w", "| times k", "(*k/D)"])
def test_a_note_on_what_is_done_to_both_sides_is_a_remark(note):
    assert check_steps([f"mD/k = wD   {note}", "m = kw"])
    assert check_steps([f"mD/k = wD   {note}", "m = 2kw"]).first_wrong == 2


def test_the_bar_of_an_absolute_value_starts_no_remark():
    assert check_steps(["2|k|", "| k | * 3"]).first_wrong == 2
    assert check_steps(["3|k|", "| k | * 3"])


def edges(p, k, m):
    """The marginal costs at the edge of a cycle, exactly: the last two in, the first two out."""
    D, h, w = map(Fraction, (p.D, p.h, p.w))
    ubar = 1 / (Fraction(p.n) + 1)
    stocked = h * D * (m - 1 + ubar) if m > 1 else 0
    stockout = w * D * (k - m - ubar) if k > m else 0
    return stocked, stockout, h * D * (m + ubar), w * D * (k - m + 1 - ubar)


@pytest.mark.parametrize("strict", range(4))
def test_a_certificate_that_mishandles_any_one_tie_is_refused(strict):
    def is_optimal(p, k, m):
        tests = [operator.le, operator.le, operator.ge, operator.ge]
        tests[strict] = operator.lt if strict < 2 else operator.gt
        return all(test(e, cost(p, k, m)) for test, e in zip(tests, edges(p, k, m), strict=True))

    right, remark = reply("certificate-function", is_optimal)
    assert right is False
    assert "equals the average cost" in remark


def test_no_case_of_the_certificate_rests_on_rounding():
    for (p, periods, stocked), _ in marking.find_exercise("certificate-function")._trials:
        average = cost(p, periods, stocked)
        for edge in edges(p, periods, stocked):
            assert edge == average or abs(edge - average) > 1e-9 * average


@cases(
    {
        "row-by-hand": [(8.19, 321.5), (8.19, 321.49)],
        "stocked-share": ["m/k = w/(h + w)", "m/k -> w/(h + w)"],
        "squared-costs": ["t_1/T = sqrt(w)/(sqrt(h) + sqrt(w))"],
        "one-more-stocked": ["C(k, m + 1) - C(k, m) = (h + w) D (m + 1/(n + 1))/k - wD"],
        "mid-period": ["I((i - 1/2)tau) = (m - i + 1) D - D / 2^(1/n)"],
        "eventual-slope": ["lim_{m -> oo} dC/dm = D sqrt(w (h + w)) - wD"],
        "km-slope": ["d(k_m^2)/dm = (h + w)(2m + (1 - n)/(n + 1))/w"],
    }
)
def test_an_answer_may_open_with_what_was_asked_or_be_rounded_on_the_way(id, answer):
    assert reply(id, answer)[0]


def test_a_boundary_condition_may_fix_the_constant_in_one_chain():
    start, general, _, result = marking.EXERCISES["equation-working"].worked
    chain = "I((i-1)tau) = C = (m-i+1)D"
    assert reply("equation-working", [start, general, chain, result])[0]


def test_only_a_line_that_says_so_adds_a_premise_to_an_exercise():
    start, *others = marking.EXERCISES["area-working"].worked
    assert reply("area-working", [start, "let z = m + 1", *others])[0]
    right, remark = reply("area-working", [start, "z = m + 1", *(f"= {line}" for line in others)])
    assert not right
    assert "line 2 is taken as given" in remark


def test_a_cost_that_is_given_in_weeks_is_not_right():
    assert reply("weekly-orders", "150 dollars a week")[0]
    assert reply("weekly-orders", "150 weeks") == (
        False,
        "The answer is wanted in dollars per week, and not in weeks.",
    )
