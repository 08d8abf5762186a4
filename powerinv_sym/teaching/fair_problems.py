"""Drawing problems for marks: no answer is a good guess, and every set is as long as the next."""

import random
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import product

from powerinv_sym import Parameters
from powerinv_sym.numeric.algorithm import follow_steps
from powerinv_sym.teaching.problems import KINDS, kind_of, shuffled

# The policy depends on D, tau and A only through A / (D tau). So a problem's shape is drawn with
# that ratio, and its size afterwards, which therefore says nothing of its kind.
_INDICES = ("1/4", "1/3", "1/2", "2", "3", "4")
_RATIOS = "0.1 0.2 0.25 0.5 0.75 1 1.5 2 3 4 5 6 8 10 12 15 20 25 30 40"
_SIZES = [*product((20, 40, 60, 80, 100, 120, 160, 200), (1, 2))]
# The kinds in a set, each with the number of values of m that the algorithm tries.
_PLANS = [tuple(zip(KINDS, rows, strict=True)) for rows in ((3, 2, 4), (4, 2, 3))]

Answer = tuple[int, int]


@cache
def _shapes() -> dict[tuple[str | None, int], dict[Answer, list[Parameters]]]:
    """Problems with D = tau = 1, by their kind and the last row m, and then by their answer."""
    found: dict[tuple[str | None, int], dict[Answer, list[Parameters]]] = {}
    for n, h, w, ratio in product(_INDICES, (1, 2, 3, 6, 12, 20), (1, 2, 3, 5), _RATIOS.split()):
        if kind := kind_of(p := Parameters(D=1, tau=1, n=n, h=h, w=w, A=ratio)):
            trace = follow_steps(p)
            rows = int(trace.steps[-1].values["m"])
            answers = found.setdefault((kind, rows), {})
            answers.setdefault((trace.policy.k, trace.policy.m), []).append(p)
    return found


def draw_fair_sets(chance: random.Random) -> Iterator[list[Parameters]]:
    """Sets of three problems, one of each kind. Each has the least used answer that it can."""
    used, seen = Counter[Answer](), set[Parameters]()

    def draw(plan: tuple[str, int]) -> Parameters:
        """A problem that no set has yet, with the answer that has been used least."""
        answers = _shapes()[plan]
        for answer in sorted(shuffled(answers, chance), key=lambda answer: used[answer]):
            for shape in shuffled(answers[answer], chance):
                for D, tau in shuffled(_SIZES, chance):
                    if (p := shape.replace(D=D, tau=tau, A=shape.A * D * tau)) not in seen:
                        seen.add(p)
                        used[answer] += 1
                        return p
        raise AssertionError("there are more problems of each kind than a class may have sets")

    while True:
        plan = shuffled(_PLANS, chance)[0]
        yield [draw(problem) for problem in shuffled(plan, chance)]
