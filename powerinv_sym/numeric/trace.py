"""The record of a run of the paper's algorithm."""

from dataclasses import dataclass, field
from typing import Any

from powerinv_sym.numeric.policy import Policy
from powerinv_sym.tables import Table, Tabular, show

_MOST_ROWS_IN_JUPYTER = 60
_IN_WORDS = {
    "relaxed_cost": "bound C(m)",
    "holds": "(22) holds",
    "k_below": "k below",
    "k_above": "k above",
    "cost_below": "its cost",
    "cost_above": "its cost",
    "best_k": "best k",
    "best_m": "best m",
    "best_cost": "best cost",
}


@dataclass(frozen=True, slots=True)
class Step:
    """One step of section 4.1.1: its `number`, its `action` in words, and its `values` by name."""

    number: int
    action: str
    values: dict[str, float] = field(hash=False)

    def row(self) -> tuple[int, str, str]:
        """The step as a line of a table."""
        named = ((_IN_WORDS.get(name, name), value) for name, value in self.values.items())
        return self.number, self.action, ", ".join(f"{name} = {show(v)}" for name, v in named)


@dataclass(frozen=True, repr=False)
class Trace(Tabular):
    """The `policy` that the algorithm ends on, and the `steps` that led there."""

    policy: Policy
    steps: tuple[Step, ...]

    def __repr__(self) -> str:
        return f"<Trace of {len(self.steps)} steps to k={self.policy.k}, m={self.policy.m}>"

    def _table(self, most: int | None = None) -> Table:
        rows: list[tuple[object, str, str]]
        if most is None or len(self.steps) <= most:
            rows = [step.row() for step in self.steps]
        else:
            gap = ("...", f"{len(self.steps) - most:,} more in .steps", "")
            head, tail = self.steps[: most // 2], self.steps[-most // 2 :]
            rows = [*map(Step.row, head), gap, *map(Step.row, tail)]
        return Table("The paper's algorithm", ("step", "action", "values"), rows)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self._table(_MOST_ROWS_IN_JUPYTER)))

    def _repr_html_(self) -> str:
        return self._table(_MOST_ROWS_IN_JUPYTER)._repr_html_()
