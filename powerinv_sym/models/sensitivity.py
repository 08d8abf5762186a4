"""Sensitivity analysis: how the optimum of any model moves when one number changes at a time."""

import csv
import io
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from powerinv_sym.errors import InputError, one_or_several, quoted
from powerinv_sym.models.interface import Model, NoBestCycle
from powerinv_sym.models.solving import checked_model, find_optimum
from powerinv_sym.numeric.exact_numbers import Number, exact_number
from powerinv_sym.numeric.parameters import Parameters, require_parameters
from powerinv_sym.numeric.policy import Solution
from powerinv_sym.printing.progress import with_progress
from powerinv_sym.printing.tables import Table, Tabular, format_value

DEFAULT_CHANGES = (-0.2, -0.1, 0.1, 0.2)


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
        The new decisions, lot size Q and cost or profit, by name. It is empty if there are none.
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
        >>> print(*sensitivity(shop).to_csv().splitlines()[:2], sep="\\n")
        parameter,change %,value,k,m,cost,k %,m %,cost %,note,Q,Q %
        base,,,5,2,252.0,,,,,200.0,
        """
        # Q comes last, so that a sheet which takes the other columns by position still works.
        text, names = io.StringIO(), [name for name in self.base.optimum if name != "Q"]
        # No cell can pass for a spreadsheet's formula: each name and note starts with a letter.
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow([*_header(names), "note", "Q", "Q %"])
        for row in (self.base, *self.rows):
            given = ["", ""] if row is self.base else [round(100 * row.change, 12), row.value]
            results = [*map(row.optimum.get, names), *map(row.percent.get, names)]
            writer.writerow(
                [row.name, *given, *results, row.note, row.optimum.get("Q"), row.percent.get("Q")]
            )
        return text.getvalue()

    def to_latex(self) -> str:
        r"""Write the table for a manuscript. It needs no package, and fits an `article`'s page.

        Returns
        -------
        str
            A `tabular` environment, in a smaller type if need be. Any notes stand below its rows.

        Examples
        --------
        >>> shop = Parameters(D=40, tau=1, n=3, h=4, w=2, A=600)
        >>> table = sensitivity(shop, changes=[0.5], parameters="D")
        >>> print(table.to_latex().splitlines()[-4])
        $D$ & $+50$ & $60$ & $4$ & $2$ & $240$ & $315$ & $-20.0$ & $0.0$ & $+20.0$ & $+25.0$ \\
        """
        from powerinv_sym.models.sensitivity_latex import as_latex

        return as_latex([*self.base.optimum], self._cells(digits=4, decimals=1))

    def _cells(self, digits: int, decimals: int) -> list[list[str]]:
        """Format each row, with its note last. Values get `digits`, and changes `decimals`."""
        names, lines = self.base.optimum, []
        for row in (self.base, *self.rows):
            given = [f"{100 * row.change:+g}", format_value(row.value, digits)]
            results = [format_value(row.optimum.get(name), digits) for name in names]
            changes = [_format_percent(row.percent.get(name), decimals) for name in names]
            lines.append(
                [row.name, *(["", ""] if row is self.base else given), *results, *changes, row.note]
            )
        return lines

    def _table(self) -> Table:
        header, rows = [*_header(self.base.optimum), "note"], self._cells(digits=6, decimals=2)
        if not any(row[-1] for row in rows):
            header, rows = header[:-1], [row[:-1] for row in rows]
        return Table("Sensitivity of the optimum", header, rows)

    def __repr__(self) -> str:
        return str(self)


def _header(results: Collection[str]) -> list[str]:
    return ["parameter", "change %", "value", *results, *(f"{name} %" for name in results)]


def _format_percent(percent: float | None, decimals: int) -> str:
    if percent is None:
        return ""
    return f"{percent:+.{decimals}f}" if round(percent, decimals) else f"{0:.{decimals}f}"


def sensitivity(
    p: Parameters,
    model: Model | None = None,
    changes: Iterable[Number] = DEFAULT_CHANGES,
    parameters: str | Iterable[str] | None = None,
) -> Sensitivity:
    """Solve a model again after each change of each number, with the others held fixed.

    The numbers are the six parameters, the model's `constants`, and those of its arguments that
    were given as numbers. A number that is 0, or must be an integer, is left out. So is tau,
    unless it is asked for, where the model depends on it only through D/tau, and D if the demand of
    `Pricing` does not use it.

    Parameters
    ----------
    p : Parameters
        The shop.
    model : Losses, Production, CustomModel, ContinuousCycle, RandomDemand or Pricing, optional
        A model beyond the paper. The default is the paper's own.
    changes : sequence of numbers, default (-0.2, -0.1, 0.1, 0.2)
        The changes, as shares: -0.2 is 20% less. Each must be -1 or more.
    parameters : str or sequence of str, optional
        The names of the numbers to change, in the order of their rows. The default is all.

    Returns
    -------
    Sensitivity
        The table. Where a changed value is refused, or no cycle is best, its row says so.

    Raises
    ------
    InputError
        If a change is no such share, a name is none of the numbers, or the model has no optimum
        before any change.

    Examples
    --------
    >>> from powerinv_sym import ContinuousCycle
    >>> shop = Parameters(D=40, tau=1, n=1, h=4, w=2, A=600)
    >>> row = sensitivity(shop, ContinuousCycle(shortages=False), changes=[0.21]).rows[-1]
    >>> row.name, row.value, round(row.percent["T"], 4)
    ('A', 726.0, 10.0)
    """
    require_parameters(p)
    return tabulate_sensitivity(
        p, checked_model(model), changes, allow_zero_stock=False, parameters=parameters
    )


def tabulate_sensitivity(
    p: Parameters,
    model: Model[Any],
    changes: Iterable[Number],
    allow_zero_stock: bool,
    parameters: object = None,
) -> Sensitivity:
    """Build the table of `sensitivity` for a checked model, with m = 0 feasible if asked."""
    shares, numbers = _read_changes(changes), _numbers_to_change(p, model, parameters)
    best = find_optimum(p, allow_zero_stock, model)
    if isinstance(best, NoBestCycle):
        raise InputError(f"there is no optimum whose changes could be shown. {best.reason[:-1]}")
    before = model._tabulated_results(best)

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
            return SensitivityRow(*given, {}, {}, found.in_brief)
        after = model._tabulated_results(found)
        percent = {each: _percent_change(before[each], after[each]) for each in before}
        return SensitivityRow(*given, after, percent, _optimality_note(found))

    cases = [(owner, name, share) for name, owner in numbers.items() for share in shares]
    rows = (solve_changed(*case) for case in with_progress(cases, "Solving"))
    return Sensitivity(
        SensitivityRow("base", 0.0, 0.0, before, {}, _optimality_note(best)), tuple(rows)
    )


def _numbers_to_change(
    p: Parameters, model: Model[Any], parameters: object
) -> dict[str, Parameters | Model[Any]]:
    """Return the name of each number that is to get rows, with the shop or model that holds it."""
    owners = {name: owner for owner in (p, model) for name in owner._variable_numbers()}
    if parameters is None:
        return {n: owner for n, owner in owners.items() if n not in model._redundant_parameters}
    names = [*map(str, one_or_several("parameters", parameters))]
    if wrong := [name for name in names if name not in owners]:
        raise InputError(
            f"parameters must be a list of names among {', '.join(owners)}, not {quoted(wrong[0])}"
        )
    return {name: owners[name] for name in names}


def _read_changes(changes: Any) -> list[Fraction]:
    """Check the user's relative changes, one or several, and return them as fractions."""
    shares = []
    for change in one_or_several("changes", changes):
        share = exact_number(change)
        if share is None or not -1 <= share <= 10**15:
            raise InputError(
                "each of the changes must be a share of -1 or more, such as -0.2 for 20% less, "
                f"not {quoted(change)}"
            )
        shares.append(share)
    return shares


def _percent_change(before: float, after: float) -> float | None:
    """Return the change in per cent of |before|, so that a rise is positive. None from 0."""
    if before == after:
        return 0.0
    return 100 * (after - before) / abs(before) if before else None


def _optimality_note(solution: Solution) -> str:
    """Return a warning if the solution's optimality was only tested, or else no text."""
    return "tested, not proved" if getattr(solution, "optimality", "") == "tested" else ""
