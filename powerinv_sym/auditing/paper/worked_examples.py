"""Section 5: every value of the three examples, recomputed."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from powerinv_sym.algebra.proving.verdict import ProofStep
from powerinv_sym.auditing.claims import Claim, Evidence, fact
from powerinv_sym.numeric.algorithm import follow_steps
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.numeric.trace import Step
from powerinv_sym.paper import examples


def _computed(p: Parameters) -> dict[str, float]:
    """Every number that a run of the algorithm meets, under the paper's name for it."""
    trace = follow_steps(p)
    best = trace.policy
    found: dict[str, float] = {"r": float(p.D / p.tau), "k*": best.k, "m*": best.m}
    found |= {"C*": best.cost, "T*": best.T, "Q*": best.Q}
    for step in trace.steps:
        found |= _named(step)
    if "C_0" in found:
        found["gamma"] = (best.cost - found["C_0"]) / found["C_0"]
    return found


def _named(step: Step) -> dict[str, float]:
    values, m = step.values, step.values.get("m")
    match step.number:
        case 1:
            return {"k_1": values["k_m"]}
        case 2 | 10:
            below, above = values["k_below"], values["k_above"]
            costs = {
                f"C({below}, {m})": values["cost_below"],
                f"C({above}, {m})": values["cost_above"],
            }
            return {f"k_{m}1": below, f"k_{m}2": above} | costs
        case 3:
            return {"first k*": values["best_k"]}
        case 4 | 8:
            return {f"k_{m}": values["k_m"], f"C(k_{m}, {m})": values["relaxed_cost"]}
        case 5:
            return {"(22) holds": values["holds"]}
        case 6:
            return values
    return {}


def _like(value: float | None, printed: str, more_digits: int = 0) -> str:
    """`value` with as many decimals as `printed` has."""
    if value is None:
        return "not met by the steps"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return str(value)
    decimals = -int(Decimal(printed).as_tuple().exponent)
    return f"{value:.{decimals + more_digits}f}"


class Recomputed(NamedTuple):
    """One value of an example."""

    name: str
    printed: str
    computed: str
    agrees: bool


def recomputed(number: int) -> list[Recomputed]:
    """Each value of an example, as printed and as computed."""
    found = _computed(examples.EXAMPLES[number])
    rows = []
    for name, printed in examples.PRINTED_VALUES[number].items():
        value = found.get(name)
        agrees = _like(value, printed) == printed
        rows.append(Recomputed(name, printed, _like(value, printed, more_digits=2), agrees))
    return rows


def example(number: int) -> Claim:
    """The verdict on one example."""
    rows = recomputed(number)
    statement = f"The {len(rows)} values of Example {number} are right to their last digit."
    evidence, corrections = [], []
    for row in rows:
        text, step = f"{row.name}: {row.printed}.", ProofStep(f"Computed: {row.computed}.")
        evidence.append(fact(text, row.agrees, step, verdict="reproduced"))
        if not row.agrees:
            corrections.append(Evidence(f"{row.name}: {row.computed}.", "reproduced"))
    fixed = partial(Claim, f"example-{number}-corrected", "The values are as computed.", corrections)
    return Claim(f"example-{number}", statement, evidence, _if_refuted=fixed)


CLAIMS: dict[str, Callable[[], Claim]] = {
    f"example-{number}": partial(example, number) for number in examples.EXAMPLES
}
