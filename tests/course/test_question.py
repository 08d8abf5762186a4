from fractions import Fraction

import numpy as np
import pytest
import sympy as sp

from powerinv_sym import InputError, derive
from powerinv_sym.course import Question, exercise
from powerinv_sym.course.exercises import record
from powerinv_sym.symbols import A, h, k, r, tau

LEAD = sp.Symbol("lead_time")


@pytest.mark.parametrize(
    ("answer", "right", "wrong"),
    [
        (150, [150, "600/4", "$150 a week", 150.0], [151, 150.4, -150]),
        (Fraction(770, 3), [256.67, "770/3", "256,67"], [256.7, 256.66]),
        (770 / 3, [256.67, 256.6667], [257]),
        ("770/3", [256.67], [256]),
        (256.7, [256.667, 256.7], [256.6]),
        (0.5, ["1/2", 0.5], [0.54, 0.501]),
        (0.0012345, [0.00123], [0, 0.0012]),
        (np.float64(2.5), [2.5], [2.4]),
        (sp.sqrt(2), ["sqrt(2)", 1.41], [1.4]),
        ((4, 1, 770 / 3), [(4, 1, 256.67), "4, 1, 256.67"], [(1, 4, 256.67), (4.001, 1, 256.67)]),
        ({"k": 4, "m": 1}, [(4, 1), "m = 1, k = 4", {"m": 1, "k": 4}], ["k = 1, m = 4"]),
        ({"S": 100, "s": 20}, ["s=20, S=100", {"s": 20, "S": 100}], ["s=100, S=20"]),
        ("k = 3, m = 1", [(3, 1), "m=1, k=3"], ["k=7, m=1"]),
        (A / (k * tau), ["A/T", A / k / tau, r"\frac{A}{k\tau}"], ["A/k", 150]),
        ("sqrt(2 A r/h)", [sp.sqrt(2 * A * r / h), "sqrt(2AD/(h tau))"], ["sqrt(A r/h)"]),
        ("sqrt(2 K y/h)", ["sqrt(2K) sqrt(y/h)"], ["2 K y/h"]),
        (r * LEAD, ["D lead_time/tau", LEAD * r], ["lead_time"]),
        ("300k + 2310/k", ["(300k^2 + 2310)/k"], ["300k + A"]),
        ("40 h + A", ["A + 40h"], ["40 h"]),
        (derive().equation(11), ["A/(k tau)"], ["A"]),
    ],
)
@pytest.mark.filterwarnings("ignore:In this question r means")
def test_a_question_is_marked_like_the_courses_exercises(answer, right, wrong):
    question = Question(answer)
    assert [exercise(question, given).text[0] for given in right] == ["✓"] * len(right)
    assert [exercise(question, given).text[0] for given in wrong] == ["✗"] * len(wrong)
    assert exercise(question, ...).text.startswith("When you are ready")


@pytest.mark.parametrize(
    ("answer", "mistake", "given"),
    [
        (150, 600, "600 dollars"),
        ((4, 1), (5, 1), "5 and 1"),
        ({"k": 4, "m": 1}, {"m": 1, "k": 5}, (5, 1)),
        ("A/(k tau)", A / k, "A k^-1"),
        ("A/(k tau)", "600/k", "600/k"),
        ("K/k", 0, "0"),
    ],
)
def test_a_named_mistake_earns_its_message(answer, mistake, given):
    question = Question(answer, mistakes={"Look again.": mistake})
    assert exercise(question, given).text.startswith("✗ Not yet. Look again.")


def test_other_mistakes_are_diagnosed_too():
    assert "sign flipped" in exercise(Question(150), -150).text
    assert "Check the order" in exercise(Question((4, 1)), (1, 4)).text
    assert "money per time" in exercise(Question("A/(k tau)"), "A/k").text


def test_hints_fold_and_an_instructors_text_stays_text():
    hints = ["Is $m < k$?", "<script>x</script>"]
    question = Question(1, {"<b>No</b>": 2}, hints, "<i>Mine</i>")
    shown = exercise(question, 2).markdown
    assert "Hint 2" in shown and "$m < k$" in shown and "Mine" in shown
    assert not any(tag in shown for tag in ("<script>", "<b>", "<i>"))


@pytest.mark.keeps_progress
def test_a_question_leaves_the_record_of_progress_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(record, "running_shell", lambda: None)
    exercise(Question(1), 1)
    assert [*tmp_path.iterdir()] == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((150, {"Same.": "600/4"}), "'Same.' equals the answer"),
        ((770 / 3, {"Rounded.": 256.67}), "equals the answer"),
        (("A/(k tau)", {"Same.": "A/T"}), "equals the answer"),
        ((150, {"One.": 600, "Two.": 600.0}), "'Two.' can never show"),
        (((4, 1), {"Short.": 4}), "has 1 numbers, and the answer has 2"),
        (({"k": 4, "m": 1}, {"Other.": {"k": 4, "j": 3}}), "must have the names k, m"),
        ((150, {"Formula.": "A/k"}), "must be made of real numbers"),
        (("A/k", {"Pair.": (1, 2)}), "must be one number or formula"),
        ((150, {600: "The wrong way round."}), "from each message"),
        ((150, [600]), "must be a dict"),
        (("A/(k",), "the answer cannot be read"),
        (("__import__('os')",), "the answer cannot be read"),
        (("Cu/(Cu + Co)",), "has C inside a word"),
        (("k > 1",), "not an inequality"),
        ((float("nan"),), "the answer"),
        ((None,), "must be one number or formula"),
        ((True,), "must be one number or formula"),
        ((lambda: 1,), "the answer cannot be read"),
        (((),), "1 to 8 numbers"),
        ((("A/k", 1),), "must be made of real numbers"),
        ((1, None, [3]), "hints must be"),
        ((1, None, (), 3), "title must be"),
    ],
)
def test_a_faulty_question_is_refused_with_its_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        Question(*arguments)


def marks(question, *answers):
    return "".join(exercise(question, answer).text[0] for answer in answers)


def test_own_letters_lose_the_courses_meanings():
    question = Question("sqrt(2 D S/H)", symbols="D S H")
    assert marks(question, "sqrt(2DS/H)", "sqrt(2S) sqrt(D/H)", "D sqrt(2m/H)") == "✓✓✗"
    feedback = exercise(question, "sqrt(D S/H)").text
    assert all(f"{name} = " in feedback for name in "DSH") and "m = " not in feedback


def test_own_letters_have_no_dimensions_of_the_course():
    assert "per time" not in exercise(Question("D S/h", symbols="D S h"), "D S").text


def test_an_abbreviation_beside_a_foreign_letter_gets_a_warning(recwarn):
    with pytest.warns(UserWarning, match=r'S means D\*m.*symbols="D H S"') as caught:
        Question("sqrt(2 D S/H)")
    assert caught[0].filename == __file__
    Question("sqrt(2 A r/h)"), Question("K D/h"), Question("D S/H", symbols="D S H")
    assert not recwarn


def test_a_condition_lets_a_root_be_split():
    question = Question("sqrt(2AD/(h(1 - D/P)))", assume=["P > D"])
    right = ["sqrt(2AD/h)/sqrt(1 - D/P)", "sqrt(2ADP/(h(P - D)))"]
    assert marks(question, *right, "sqrt(2AD/h) sqrt(1 - D/P)") == "✓✓✗"
    assert marks(Question("sqrt(z^2)", assume="z < 0"), "-z", "z") == "✓✗"


def test_a_question_proves_what_check_steps_proves():
    assert marks(Question("ln(P/(P - r))"), "-ln(1 - r/P)", "ln(1 - r/P)") == "✓✗"


def test_a_formula_with_no_real_value_is_never_right():
    assert marks(Question("A/k"), "exp(ln(-k)) (-A)/k^2") != "✓"


def test_names_may_have_subscripts_or_several_letters():
    assert marks(Question("c_u/(c_u + c_o)"), "1 - c_o/(c_o + c_u)", "c_o/(c_o + c_u)") == "✓✗"
    assert marks(Question("Cu/(Cu + Co)", symbols="Cu Co"), "1/(1 + Co/Cu)", "Co/Cu") == "✓✗"


@pytest.mark.parametrize(
    ("answer", "options", "right", "wrong"),
    [
        (14.6, {"unit": "days"}, [14.6, "14.6 days", "about 14.6 Days", "14.6d"], ["14.6 weeks"]),
        (150, {"unit": "dollars per week"}, ["$150/week", "150 USD a week"], ["150 a day", "€150"]),
        (3, {"unit": "pallets"}, ["3 pallets", "3 pallet"], ["3 units", "4 pallets"]),
        ((2, 3), {"unit": "days"}, ["2 days, 3 days", ["2 days", 3]], ["2 days, 3 weeks"]),
        (113.49, {"tolerance": 0.2}, [113.4, 113.69, 113.29], [113.7, 113]),
        (100, {"tolerance": 0.5}, [99.5, 100.4], [101]),
        (0.75, {}, ["75%", "75 %", "75 percent", r"75\%"], ["57%", 75]),
        (75, {}, ["75%"], [0.75]),
        (75, {"unit": "%"}, ["75%", "75 per cent"], ["7500%"]),
    ],
)
def test_a_number_with_a_unit_or_a_tolerance(answer, options, right, wrong):
    question = Question(answer, **options)
    assert marks(question, *right, *wrong) == "✓" * len(right) + "✗" * len(wrong)


def test_a_decimal_that_is_calculated_with_is_exact():
    assert marks(Question("10540 k"), "10000 * 1.05 k") == "✗"
    assert marks(Question("sqrt(15/2) k"), "2.739 k") == "✓"


@pytest.mark.parametrize(
    ("answer", "options", "cause"),
    [
        ("mu + sigma Phi^-1(b/(b+h))", {}, "function Phi"),
        (r"\mu + \sigma \Phi^{-1}(b/(b+h))", {"symbols": "mu sigma b h"}, "function Phi"),
        ("F^-1(b/(b + h))", {}, "function F"),
        ("sigma L(z)", {}, "function L"),
        ("sigma phi(z)", {}, "function phi"),
        ("A/k", {"unit": "days"}, "for a number"),
        (1, {"tolerance": -1}, "tolerance must be"),
        (1, {"tolerance": "1%"}, "tolerance must be"),
        (1, {"unit": 3}, "unit must be"),
        ("K/k", {"assume": ["K > 2", "K < 1"]}, "contradict"),
        ("K/k", {"assume": "K"}, "assume must"),
        ("K/k", {"symbols": 3}, "symbols must"),
    ],
)
def test_faulty_options_are_refused_with_their_cause(answer, options, cause):
    with pytest.raises(InputError, match=cause):
        Question(answer, **options)


@pytest.mark.parametrize(
    ("question", "right", "not_right"),
    [
        (
            Question("sqrt(2 K D/h)"),
            ["Q = sqrt(2KD/h)", "Q* = sqrt(2KD/h) = sqrt(2K) sqrt(D/h)", "EOQ = sqrt(2KD/h)"],
            ["Q^2 = sqrt(2KD/h)", "Q = 2KD/h = sqrt(2KD/h)", "2Q = sqrt(2KD/h)"],
        ),
        (Question(150), ["600/4 = 150", "A/4 = 150", "Q = 150"], ["100 = 150", "Q^2 = 150"]),
        (Question(770 / 3), ["770/3 = 256.67", "770/3 ≈ 256.67"], ["770/4 = 256.67"]),
        (Question(41250), [r"41\,250"], [r"41\,520"]),
    ],
)
def test_every_side_of_an_answer_counts(question, right, not_right):
    assert marks(question, *right) == "✓" * len(right)
    assert "✓" not in marks(question, *not_right)


def test_names_that_differ_only_in_case_are_told_apart():
    question = Question({"s": 72, "S": 173})
    assert marks(question, "(S, s) = (173, 72)", "(S, s) = (72, 173)", "S 173, s 72") == "✓✗✓"


def test_a_percentage_and_a_unit_count():
    assert marks(Question(0.75), "75%", "0.75%") == "✓✗"
    weekly = Question(150, unit="dollars per week")
    assert marks(weekly, "150 dollars", "150 per week", "150 weeks", "150 weeks/$") == "✓✓✗✗"
