"""Sensitivity analysis: how the optimum of any model moves when one number changes at a time."""

import csv
import io
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.models.interface import Model, NoBestCycle
from powerinv_sym.models.solving import checked_model, find_optimum
from powerinv_sym.numeric.exact_numbers import Number, exact_number
from powerinv_sym.numeric.parameters import Parameters, require_parameters
from powerinv_sym.numeric.policy import Solution
from powerinv_sym.printing.tables import Table, Tabular, format_value

DEFAULT_CHANGES = (-0.2, -0.1, 0.1, 0.2)
_MOST_CHANGES = 100


class SensitivityRow(NamedTuple):
    """The optimum after one number has changed.

    Attributes
    ----------
    name : str
        The parameter, argument or constant that changed.
    change : float
        Its change, as a share: -0.2 is 20% less.
    value : float
        Its new value.
    optimum : dict
        The new decisions and the new cost, by name. It is empty if there is no optimum.
    percent : dict
        The change in each of those, in per cent. It is None if one has changed from 0.
    note : str
        Why there is no optimum, or that it was tested and not proved. It is usually empty.
    """

    name: str
    change: float
    value: float
    optimum: dict[str, float]
    percent: dict[str, float | None]
    note: str


@dataclass(frozen=True, repr=False)
class Sensitivity(Tabular):
    """How the optimum changes with each number. It shows itself as a table.

    Attributes
    ----------
    base : SensitivityRow
        The optimum before any change. Its name is "base", and its value is 0.
    rows : tuple of SensitivityRow
        A row for each number and each change.
    """

    base: SensitivityRow
    rows: tuple[SensitivityRow, ...]

    def to_csv(self) -> str:
        """Write the table for a spreadsheet, with every digit.

        Returns
        -------
        str
            The text of a CSV file. The changes are in per cent.

        Examples
        --------
        >>> shop = Parameters(D=40, tau=1, n=3, h=4, w=2, A=600)
        >>> sensitivity(shop).to_csv().splitlines()[:2]
        ['parameter,change %,value,k,m,cost,k %,m %,cost %,note', 'base,,,5,2,252.0,,,,']
        """
        text, names = io.StringIO(), [*self.base.optimum]
        # No cell can pass for a spreadsheet's formula: each name and note starts with a letter.
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow([*self._header(), "note"])
        for row in (self.base, *self.rows):
            given = ["", ""] if row is self.base else [round(100 * row.change, 12), row.value]
            results = [*map(row.optimum.get, names), *map(row.percent.get, names)]
            writer.writerow([row.name, *given, *results, row.note])
        return text.getvalue()

    def to_latex(self) -> str:
        r"""Write the table for a manuscript. It needs no package.

        Returns
        -------
        str
            A `tabular` environment. Any notes stand under its last row.

        Examples
        --------
        >>> shop = Parameters(D=40, tau=1, n=3, h=4, w=2, A=600)
        >>> print(sensitivity(shop, changes=[0.5]).to_latex().splitlines()[6])
        $D$ & $+50$ & $60$ & $4$ & $2$ & $315$ & $-20.00$ & $0.00$ & $+25.00$ \\
        """
        from powerinv_sym.models.sensitivity_latex import as_latex

        return as_latex([*self.base.optimum], [*map(self._cells, (self.base, *self.rows))])

    def _header(self) -> list[str]:
        names = self.base.optimum
        return ["parameter", "change %", "value", *names, *(f"{name} %" for name in names)]

    def _cells(self, row: SensitivityRow) -> list[str]:
        """Format a row as the cells of the displayed table, with its note last."""
        names = self.base.optimum
        given = (
            ["", ""] if row is self.base else [f"{100 * row.change:+g}", format_value(row.value)]
        )
        results = [format_value(row.optimum.get(name)) for name in names]
        changes = [_format_percent(row.percent.get(name)) for name in names]
        return [row.name, *given, *results, *changes, row.note]

    def _table(self) -> Table:
        header, rows = [*self._header(), "note"], [*map(self._cells, (self.base, *self.rows))]
        if not any(row[-1] for row in rows):
            header, rows = header[:-1], [row[:-1] for row in rows]
        return Table("Sensitivity of the optimum", header, rows)

    def __repr__(self) -> str:
        return str(self)


def _format_percent(percent: float | None) -> str:
    if percent is None:
        return ""
    return f"{percent:+.2f}" if round(percent, 2) else "0.00"


def sensitivity(
    p: Parameters, model: Model | None = None, changes: Iterable[Number] = DEFAULT_CHANGES
) -> Sensitivity:
    """Solve a model again after each change of each number, with the others held fixed.

    The numbers are the six parameters, the model's `constants`, and those of its arguments that
    were given as numbers. A number that is 0, or must be an integer, is left out.

    Parameters
    ----------
    p : Parameters
        The shop.
    model : Losses, Production, CustomModel, ContinuousCycle or RandomDemand, optional
        A model beyond the paper. The default is the paper's own.
    changes : sequence of numbers, default (-0.2, -0.1, 0.1, 0.2)
        The changes, as shares: -0.2 is 20% less. Each must be -1 or more.

    Returns
    -------
    Sensitivity
        The table. Where a changed value is refused, or no cycle is best, its row says so.

    Raises
    ------
    InputError
        If a change is no such share, or the model has no optimum before any change.

    Examples
    --------
    >>> from powerinv_sym import ContinuousCycle
    >>> shop = Parameters(D=40, tau=1, n=1, h=4, w=2, A=600)
    >>> row = sensitivity(shop, ContinuousCycle(shortages=False), changes=[0.21]).rows[-1]
    >>> row.name, row.value, round(row.percent["T"], 4)
    ('A', 726.0, 10.0)
    """
    require_parameters(p)
    return tabulate_sensitivity(p, checked_model(model), changes, allow_zero_stock=False)


def tabulate_sensitivity(
    p: Parameters, model: Model[Any], changes: Iterable[Number], allow_zero_stock: bool
) -> Sensitivity:
    """Build the table of `sensitivity` for a checked model, with m = 0 feasible if asked."""
    shares = _read_changes(changes)
    best = find_optimum(p, allow_zero_stock, model)
    if isinstance(best, NoBestCycle):
        raise InputError(f"there is no optimum whose changes could be shown. {best.reason[:-1]}")
    before = _decisions_and_cost(model, best)

    def solve_changed(owner: Parameters | Model[Any], name: str, share: Fraction) -> SensitivityRow:
        """Solve again with one number of the shop or the model changed by `share` of itself."""
        value = owner._variable_numbers()[name] * (1 + share)
        given = (name, float(share), float(value))
        try:
            changed = owner.replace(**{name: value})
            if isinstance(changed, Parameters):
                found = find_optimum(changed, allow_zero_stock, model)
            else:
                found = find_optimum(p, allow_zero_stock, changed)
        except InputError as error:
            return SensitivityRow(*given, {}, {}, f"refused: {error}")
        if isinstance(found, NoBestCycle):
            return SensitivityRow(*given, {}, {}, "no cycle is best")
        after = _decisions_and_cost(model, found)
        percent = {each: _percent_change(before[each], after[each]) for each in before}
        return SensitivityRow(*given, after, percent, _optimality_note(found))

    numbers = [(owner, name) for owner in (p, model) for name in owner._variable_numbers()]
    rows = (solve_changed(owner, name, share) for owner, name in numbers for share in shares)
    return Sensitivity(
        SensitivityRow("base", 0.0, 0.0, before, {}, _optimality_note(best)), tuple(rows)
    )


def _read_changes(changes: Any) -> list[Fraction]:
    """Check the user's relative changes, one or several, and return them as fractions."""
    is_one = isinstance(changes, str) or not isinstance(changes, Iterable)
    shares = []
    for change in [changes] if is_one else changes:
        share = exact_number(change)
        if share is None or not -1 <= share <= 10**15:
            raise InputError(
                "each of the changes must be a share of -1 or more, such as -0.2 for 20% less, "
                f"not {quoted(change)}"
            )
        shares.append(share)
        if len(shares) > _MOST_CHANGES:
            break
    if not 1 <= len(shares) <= _MOST_CHANGES:
        raise InputError(f"changes must have from 1 to {_MOST_CHANGES} shares")
    return shares


def _decisions_and_cost(model: Model[Any], solution: Solution) -> dict[str, float]:
    return {**model.decisions.values_in(solution), "cost": solution.cost}


def _percent_change(before: float, after: float) -> float | None:
    """Return the change in per cent of |before|, so that a rise is positive. None from 0."""
    if before == after:
        return 0.0
    return 100 * (after - before) / abs(before) if before else None


def _optimality_note(solution: Solution) -> str:
    """Return a warning if the solution's optimality was only tested, or else no text."""
    return "tested, not proved" if getattr(solution, "optimality", "") == "tested" else ""
