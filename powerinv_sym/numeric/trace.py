"""The record of a run of the paper's algorithm."""

from dataclasses import dataclass, field
from typing import Any

from powerinv_sym.numeric.policy import Policy
from powerinv_sym.printing.tables import Table, Tabular, format_value

_MAX_ROWS_IN_JUPYTER = 60
_VALUE_LABELS = {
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
    """One step of section 4.1.1, as it was carried out.

    Attributes
    ----------
    number : int
        The paper's number for the step, from 1 to 11.
    action : str
        What it did, in words.
    values : dict
        The numbers that it computed, by name, such as "k_m" and "best_cost".
    """

    number: int
    action: str
    values: dict[str, float] = field(hash=False)

    def row(self) -> tuple[int, str, str]:
        """Give the step as a row of a table.

        Returns
        -------
        tuple
            Its number, its action, and its values as one text.

        Examples
        --------
        >>> Step(5, "test condition (22)", {"holds": True}).row()
        (5, 'test condition (22)', '(22) holds = yes')
        """
        named = ((_VALUE_LABELS.get(name, name), value) for name, value in self.values.items())
        return (
            self.number,
            self.action,
            ", ".join(f"{name} = {format_value(v)}" for name, v in named),
        )


@dataclass(frozen=True, repr=False)
class Trace(Tabular):
    """The record of one run of the paper's algorithm.

    Attributes
    ----------
    policy : Policy
        The optimal policy, on which the algorithm ends.
    steps : tuple of Step
        The steps that led there, in order.
    """

    policy: Policy
    steps: tuple[Step, ...]

    def __repr__(self) -> str:
        return f"<Trace of {len(self.steps)} steps to k={self.policy.k}, m={self.policy.m}>"

    def _table(self, max_rows: int | None = None) -> Table:
        """Tabulate the steps. If there are more than `max_rows`, leave out the middle ones."""
        rows: list[tuple[object, str, str]]
        if max_rows is None or len(self.steps) <= max_rows:
            rows = [step.row() for step in self.steps]
        else:
            gap = ("...", f"{len(self.steps) - max_rows:,} more in .steps", "")
            head, tail = self.steps[: max_rows // 2], self.steps[-max_rows // 2 :]
            rows = [*map(Step.row, head), gap, *map(Step.row, tail)]
        return Table("The paper's algorithm", ("step", "action", "values"), rows)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, str]:
        return {"text/plain": repr(self._table(_MAX_ROWS_IN_JUPYTER))}

    def _repr_html_(self) -> str:
        return self._table(_MAX_ROWS_IN_JUPYTER)._repr_html_()
