"""Searching a grid of parameters near the paper's examples, where a reader can check a case."""

from collections.abc import Callable
from dataclasses import asdict
from itertools import product

from powerinv_sym.algebra.proving.verdict import ProofStep
from powerinv_sym.auditing.claims import Evidence
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.paper.examples import EXAMPLES

# Examples 1 and 2, with lower h and A, a higher w, and ten times the demand.
GRID = [
    EXAMPLES[example].replace(h=h, w=w, A=A, D=D)
    for w, h, A, example, D in product((2, 4, 40), (4, 1), (600, 300), (1, 2), (40, 400))
]


def _first_cases_on_grid(
    describe: Callable[[Parameters], str | None], most: int
) -> tuple[ProofStep, ...]:
    """Write a step for each of the first `most` parameters for which `describe` returns text."""
    steps: list[ProofStep] = []
    for p in GRID:
        if found := describe(p):
            values = ", ".join(f"{name} = {value}" for name, value in asdict(p).items())
            steps.append(ProofStep(f"At {values}: {found}."))
        if len(steps) == most:
            break
    return tuple(steps)


def search_for_counterexample(text: str, failure: Callable[[Parameters], str | None]) -> Evidence:
    """Refute `text` by the first parameters on the grid for which `failure` returns a description.

    If there are none, `text` counts as tested, and not as proved.
    """
    if steps := _first_cases_on_grid(failure, 3):
        return Evidence(text, "refuted", steps)
    method = f"It held, in exact arithmetic, for {len(GRID)} variations of the paper's examples."
    return Evidence(text, "tested", (ProofStep(method),))


def search_for_example(text: str, instance: Callable[[Parameters], str | None]) -> Evidence:
    """Prove that `text` can happen, by the first parameters for which `instance` describes it."""
    steps = _first_cases_on_grid(instance, 1)
    return Evidence(text, "proved" if steps else "undecided", steps)
