"""Drawing problems that can be worked by hand, for practice and for marks."""

import random
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import product

from powerinv_sym import Parameters, continuous_optimum, solve
from powerinv_sym.course.problems.templates import shuffled
from powerinv_sym.numeric.algorithm import run_steps
from powerinv_sym.numeric.certificate import has_tie
from powerinv_sym.numeric.policy import total_cost_formula

INTERIOR, CONDITION_FAILS, MISLEADING = "an interior optimum", "(22) fails", "rounding misleads"
KINDS = (INTERIOR, CONDITION_FAILS, MISLEADING)

_CHOICES = {
    "D": (10, 20, 30, 40, 60, 80, 120, 200, 400, 600, 1200),
    "tau": (1, 2),
    "n": (Fraction(1, 4), Fraction(1, 3), Fraction(1, 2), 2, 3, 4),
    "h": (1, 2, 3, 4, 6),
    "w": (1, 2, 3, 4, 6),
    "A": (20, 30, 50, 80, 100, 150, 200, 300, 400, 600),
}
# The policy depends on D, tau and A only through A / (D tau). So a problem's shape is drawn with
# that ratio, and its size afterwards, which therefore says nothing of its kind.
_INDICES = ("1/4", "1/3", "1/2", "2", "3", "4")
_RATIOS = "0.1 0.2 0.25 0.5 0.75 1 1.5 2 3 4 5 6 8 10 12 15 20 25 30 40"
_SIZES = [*product((20, 40, 60, 80, 100, 120, 160, 200), (1, 2))]
# The kinds in a set, each with the number of values of m that the algorithm tries.
_PLANS = [tuple(zip(KINDS, rows, strict=True)) for rows in ((3, 2, 4), (4, 2, 3))]

Answer = tuple[int, int]


def kind_of(p: Parameters) -> str | None:
    """Classify a problem as one of `KINDS`, or return None if it is long or has no clear answer."""
    best, point = solve(p), continuous_optimum(p)
    if has_tie(best.certificate) or best.k > 8 or best.m > 3:
        return None
    if point is None:
        return CONDITION_FAILS if best.k > 1 else None
    # Not near a half, where a student's rounding would depend on the digits kept.
    if not point.feasible or any(abs(value % 1 - 0.5) < 0.02 for value in (point.k, point.m)):
        return None
    if total_cost_formula()(p, round(point.k), round(point.m)) > best.exact_cost:
        return MISLEADING
    return INTERIOR if 1 < best.m < best.k else None


def draw_practice_sets(seed: int) -> Iterator[list[Parameters]]:
    """Yield sets of three problems, one of each kind in a shuffled order. None comes twice."""
    generator = random.Random(seed)
    waiting: dict[str, list[Parameters]] = {kind: [] for kind in KINDS}
    for values in shuffled(product(*_CHOICES.values()), generator):
        p = Parameters(**dict(zip(_CHOICES, values, strict=True)))
        if kind := kind_of(p):
            waiting[kind].append(p)
        if all(waiting.values()):
            yield shuffled([problems.pop() for problems in waiting.values()], generator)


@cache
def _unit_problems() -> dict[tuple[str | None, int], dict[Answer, list[Parameters]]]:
    """Index problems with D = tau = 1 by their kind and the last m tried, and then by answer."""
    found: dict[tuple[str | None, int], dict[Answer, list[Parameters]]] = {}
    for n, h, w, ratio in product(_INDICES, (1, 2, 3, 6, 12, 20), (1, 2, 3, 5), _RATIOS.split()):
        if kind := kind_of(p := Parameters(D=1, tau=1, n=n, h=h, w=w, A=ratio)):
            trace = run_steps(p)
            rows = int(trace.steps[-1].values["m"])
            answers = found.setdefault((kind, rows), {})
            answers.setdefault((trace.policy.k, trace.policy.m), []).append(p)
    return found


def draw_fair_sets(generator: random.Random) -> Iterator[list[Parameters]]:
    """Yield graded sets of three problems, one of each kind, that all take equally many steps.

    Each problem has the least used answer that it can, so that no answer is a good guess.
    """
    used, seen = Counter[Answer](), set[Parameters]()

    def draw(plan: tuple[str, int]) -> Parameters:
        """Draw a problem that no set has yet, with the answer that has been used least."""
        answers = _unit_problems()[plan]
        for answer in sorted(shuffled(answers, generator), key=lambda answer: used[answer]):
            for shape in shuffled(answers[answer], generator):
                for D, tau in shuffled(_SIZES, generator):
                    if (p := shape.replace(D=D, tau=tau, A=shape.A * D * tau)) not in seen:
                        seen.add(p)
                        used[answer] += 1
                        return p
        raise AssertionError("there are more problems of each kind than a class may have sets")

    while True:
        plan = shuffled(_PLANS, generator)[0]
        yield [draw(problem) for problem in shuffled(plan, generator)]
