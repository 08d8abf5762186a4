"""Section 5: every value of the three examples, recomputed."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from powerinv_sym.algebra.proving.verdict import ProofStep
from powerinv_sym.auditing.claims import Claim, Evidence, record_computation
from powerinv_sym.numeric.algorithm import run_steps
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.numeric.trace import Step
from powerinv_sym.paper import examples


def _compute_values(p: Parameters) -> dict[str, float]:
    """Run the algorithm, and collect every number that it meets under the paper's name for it."""
    trace = run_steps(p)
    best = trace.policy
    found: dict[str, float] = {"r": float(p.D / p.tau), "k*": best.k, "m*": best.m}
    found |= {"C*": best.cost, "T*": best.T, "Q*": best.Q}
    for step in trace.steps:
        found |= _values_of_step(step)
    if "C_0" in found:
        found["gamma"] = (best.cost - found["C_0"]) / found["C_0"]
    return found


def _values_of_step(step: Step) -> dict[str, float]:
    """Give the numbers of one step of the algorithm the names that the paper's examples use."""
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


def _format_like_printed(value: float | None, printed: str, more_digits: int = 0) -> str:
    """Write `value` with as many decimals as `printed` has, or `more_digits` beyond that."""
    if value is None:
        return "not met by the steps"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return str(value)
    decimals = -int(Decimal(printed).as_tuple().exponent)
    return f"{value:.{decimals + more_digits}f}"


class Recomputed(NamedTuple):
    """One value of an example, as printed and as computed."""

    name: str
    printed: str
    computed: str
    agrees: bool


def recompute_example(number: int) -> list[Recomputed]:
    """List each value of an example, as printed and as computed."""
    found = _compute_values(examples.EXAMPLES[number])
    rows = []
    for name, printed in examples.PRINTED_VALUES[number].items():
        value = found.get(name)
        agrees = _format_like_printed(value, printed) == printed
        computed = _format_like_printed(value, printed, more_digits=2)
        rows.append(Recomputed(name, printed, computed, agrees))
    return rows


def example_is_right(number: int) -> Claim:
    """Decide the claim that every value printed in an example is right to its last digit."""
    rows = recompute_example(number)
    statement = f"The {len(rows)} values of Example {number} are right to their last digit."
    evidence, mended = [], []
    for row in rows:
        text, step = f"{row.name}: {row.printed}.", ProofStep(f"Computed: {row.computed}.")
        evidence.append(record_computation(text, row.agrees, step, verdict="reproduced"))
        if not row.agrees:
            mended.append(Evidence(f"{row.name}: {row.computed}.", "reproduced"))
    fixed = partial(Claim, f"example-{number}-corrected", "The values are as computed.", mended)
    return Claim(f"example-{number}", statement, evidence, _if_refuted=fixed)


CLAIMS: dict[str, Callable[[], Claim]] = {
    f"example-{number}": partial(example_is_right, number) for number in examples.EXAMPLES
}
