"""The problems on the paper's algorithm: what each asks, and how each answer is computed."""

import math
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from functools import cache, partial
from typing import Any

import sympy as sp

from powerinv_sym import Parameters, continuous_optimum, derive, solve
from powerinv_sym.course.problems.parts import Part, Problem, Range
from powerinv_sym.numeric.compiling import Formula, compile_rational
from powerinv_sym.numeric.continuous import condition_sides
from powerinv_sym.numeric.exact_numbers import exact_number
from powerinv_sym.numeric.policy import policy_at, total_cost_formula
from powerinv_sym.symbolic import profile
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import k, k_m, m
from powerinv_sym.teaching.sets.worked_answers import worked_problem

Trade = tuple[str, str, str]  # A shop, what it sells, and one of those.
TRADES = [
    ("A hardware shop", "ladders", "ladder"),
    ("A music shop", "guitars", "guitar"),
    ("A garden centre", "benches", "bench"),
    ("An office supplier", "desks", "desk"),
    ("A camping shop", "tents", "tent"),
    ("A lighting shop", "lamps", "lamp"),
]

Mistakes = Mapping[str, Callable[[Parameters], Any]]
_MISREADINGS: dict[str, Callable[[Parameters], Parameters]] = {
    "h and w have changed places.": lambda p: p.replace(h=p.w, w=p.h),
    "That is the value for 1/n in place of n.": lambda p: p.replace(n=1 / p.n),
    "tau has been left out.": lambda p: p.replace(tau=1),
    "That is the value under steady demand, n = 1.": lambda p: p.replace(n=1),
}


@dataclass(frozen=True)
class GradedQuestion:
    """A field of an answer cell, wanted to so many `decimals`, or None for a formula.

    `follows` gives each value that rightly follows from the answers that the question `rests_on`.
    """

    asks: str
    decimals: int | None
    value: Callable[[Parameters], Any]
    own_mistakes: Mistakes = field(default_factory=dict)
    rests_on: tuple[str, ...] = ()
    follows: Callable[..., list[Any]] = lambda p: []
    points: int = 1

    def mistakes(self, p: Parameters) -> dict[str, Callable[[], Any]]:
        """Map the description of each likely mistake to a function that gives its wrong answer.

        An integer could match a misread parameter by chance, so it gets only its own mistakes.
        """
        misread = _MISREADINGS.items() if self.decimals != 0 else ()
        mistakes = {words: partial(mistake, p) for words, mistake in self.own_mistakes.items()}
        return mistakes | {words: partial(self.value, change(p)) for words, change in misread}


@cache
def _km_squared() -> Formula:
    """Compile the square of k_m, the best real k for a given m."""
    return compile_rational(profile.km_squared(POWER), m)


@cache
def _relaxed_cost() -> Formula:
    """Compile the cost C(m) at the best real k, as a function of m and k_m."""
    return compile_rational(profile.relaxed_cost_in_km(POWER), m, k_m)


def _condition_margin(p: Parameters) -> float:
    """Return the left side of condition (22) minus its right side."""
    left, right = condition_sides(p)
    return float(left - right)


def _best_real_k(p: Parameters, row: int) -> float:
    """Return k_m, the best real k for m = `row`."""
    return math.sqrt(_km_squared()(p, row))


def _best_integer_k(p: Parameters, k_1: float) -> int:
    """Return the cheaper integer neighbour of k_1, for m = 1."""
    neighbours = (max(1, rounded(k_1)) for rounded in (math.floor, math.ceil))
    return min(neighbours, key=lambda periods: total_cost_formula()(p, periods, 1))


def _costs_at_k2(p: Parameters, k_2: float) -> list[Any]:
    """Return C(2) by (24) and by the short form of chapter 5. They agree only at the true k_2."""
    exact = exact_number(k_2)
    return [total_cost_formula()(p, exact, 2), _relaxed_cost()(p, 2, exact)]


def _cost_in_k(p: Parameters, row: int = 1) -> sp.Expr:
    """Return the cost (12) as a formula in k alone, for m = `row`."""
    return sp.expand(derive().equation(12).rhs.xreplace({**p.substitutions(), m: sp.S(row)}))


def _real_k_question(row: int) -> GradedQuestion:
    """Build the question that asks for the best real k for m = `row`."""
    mistakes = {"That is the square. Take its root.": lambda p: _best_real_k(p, row) ** 2}
    return GradedQuestion(
        f"$k_{row}$, the best real $k$ for $m = {row}$", 3, lambda p: _best_real_k(p, row), mistakes
    )


def _decision_question(name: str, asks: str) -> GradedQuestion:
    """Build the question that asks for the optimal k or m."""
    mistake = "That is the continuous optimum, rounded, which is not the best here."
    mistakes = {mistake: lambda p: round(getattr(continuous_optimum(p) or solve(p), name))}
    return GradedQuestion(asks, 0, lambda p: getattr(solve(p), name), mistakes)


def _policy_question(name: str, asks: str, decimals: int, mistakes: Mistakes) -> GradedQuestion:
    """Build a question on a value of the optimal policy, which follows from k and m."""

    def follows(p: Parameters, periods: float, stocked: float) -> list[Any]:
        return [getattr(policy_at(p, round(periods), round(stocked)), name)]

    return GradedQuestion(
        asks, decimals, lambda p: getattr(solve(p), name), mistakes, ("k", "m"), follows
    )


NUMBERS = {
    "margin": GradedQuestion(
        "the left side of (22) minus its right",
        1,
        _condition_margin,
        {"That is the left side alone.": lambda p: condition_sides(p)[0]},
    ),
    "k_1": _real_k_question(1),
    "first_k": GradedQuestion(
        "the best integer $k$ for $m = 1$",
        0,
        lambda p: _best_integer_k(p, _best_real_k(p, 1)),
        {
            "The nearer neighbour of k_1 need not be the cheaper.": lambda p: round(
                _best_real_k(p, 1)
            )
        },
        ("k_1",),
        lambda p, k_1: [_best_integer_k(p, k_1)],
    ),
    "k_2": _real_k_question(2),
    "bound_2": GradedQuestion(
        "$C(2)$, the cost at $k_2$ and $m = 2$",
        1,
        lambda p: float(_costs_at_k2(p, _best_real_k(p, 2))[0]),
        {
            "That is the cost at an integer k.": lambda p: total_cost_formula()(
                p, round(_best_real_k(p, 2)), 2
            )
        },
        ("k_2",),
        _costs_at_k2,
    ),
    "k": _decision_question("k", "the optimal $k$"),
    "m": _decision_question("m", "the optimal $m$"),
    "cost": _policy_question(
        "cost",
        "its cost a week",
        2,
        {
            "That is the cost of a cycle, not of a week.": lambda p: solve(p).cost * solve(p).T,
            "The ordering cost is missing.": lambda p: solve(p).cost - solve(p).ordering,
        },
    ),
    "Q": _policy_question(
        "Q", "its lot size", 0, {"That is the order level S.": lambda p: solve(p).S}
    ),
    "s": _policy_question("s", "its reorder point", 0, {}),
}
FORMULA = {
    "row_1": GradedQuestion(
        '$C(k, 1)$ as a formula in $k$ alone, in quotes, such as `"3k + 5/k - 1/2"`',
        None,
        _cost_in_k,
        {"That is the cost of a cycle, not of a week.": lambda p: _cost_in_k(p) * k * p.tau},
        points=3,
    )
}
QUESTIONS = NUMBERS | FORMULA


def correct_answers(p: Parameters, with_formula: bool) -> dict[str, Any]:
    """Return each field's correct answer by its name, rounded as the key stores it."""
    answers: dict[str, Any] = {}
    for name, question in (QUESTIONS if with_formula else NUMBERS).items():
        value = question.value(p)
        if question.decimals is None:
            answers[name] = str(value)
        else:
            answers[name] = round(value, 6) if question.decimals else round(value)
    return answers


def algorithm_problem(
    p: Parameters, answers: Mapping[str, Any], trade: Trade = TRADES[0]
) -> Problem:
    """Build the problem for a shop, with a part for each of the `answers`."""

    def follows(question: GradedQuestion, own: Mapping[str, float]) -> list[Range]:
        earlier = [own[name] for name in question.rests_on]
        is_possible = all(0 < value < 1e6 for value in earlier)
        return [(value, value) for value in question.follows(p, *earlier)] if is_possible else []

    parts = {}
    for name, wanted in answers.items():
        question = QUESTIONS[name]
        if not isinstance(wanted, int):  # An instructor may have typed it into the key.
            wanted = str(wanted) if question.decimals is None else float(wanted)
        parts[name] = Part(
            question.asks,
            wanted,
            question.decimals,
            question.points,
            mistakes=question.mistakes(p),
            rests_on=question.rests_on,
            follows=partial(follows, question),
        )
    goods = " ".join(f"{goods} {unit}" for _, goods, unit in TRADES)
    values = {name: int(x) if x.denominator == 1 else str(x) for name, x in asdict(p).items()}
    working = partial(worked_problem, p)
    return Problem(
        problem_story(p, trade), parts, goods, working, {"parameters": values}, can_be_guessed=True
    )


def problem_story(p: Parameters, trade: Trade) -> str:
    """State a problem in words, as a shop that sells these goods."""
    shop, goods, unit = trade
    period = "week" if p.tau == 1 else "fortnight"
    return (
        f"{shop} sells $D = {p.D}$ {goods} in each {period} ($\\tau = {p.tau}$, in weeks), most of "
        f"them {'early' if p.n > 1 else 'late'} in it: the pattern index is $n = {p.n}$. A "
        f"{unit} in stock costs $h = {p.h}$ dollars a week, and a customer kept waiting costs "
        f"$w = {p.w}$ dollars a week. Each order costs $A = {p.A}$ dollars."
    )
