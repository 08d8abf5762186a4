"""What a fit gives: the estimates, and the policy that follows from them."""

from dataclasses import dataclass, field

import numpy as np

from powerinv_sym.errors import InputError
from powerinv_sym.models.random_demand.model import LEAD_TIME
from powerinv_sym.numeric.exact import optimal_policy
from powerinv_sym.numeric.exact_numbers import Number
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.numeric.policy import Policy
from powerinv_sym.printing.tables import Table, Tabular, format_value
from powerinv_sym.sales.estimate import EVERY_N
from powerinv_sym.sales.reading.rows.kinds import RowCount, unknown_kinds
from powerinv_sym.sales.reading.times.hours import read_hours
from powerinv_sym.sales.replaying import Replayer, order_level
from powerinv_sym.sales.rule import FittedRule, fit_rule

_FEW_DAYS = 10
_WARNING_SHARE = (
    0.05  # The report warns if the cost is off by this share, or the hours leave it out.
)
_REASONS = {
    "continued": "go on from the order above, and name no goods",
    "refunds": "refunds, voids and failed payments",
    "not selected": "not selected by where",
}
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass(frozen=True)
class FittedPolicy(Tabular):
    """The paper's policy for a fit, those at the ends of its interval for n, and the (s, S) rule.

    Each cycle's cost is linear in the mean time of a sale, so a cycle that is best at both ends is
    best all the way between them. D is held at its estimate.

    Attributes
    ----------
    parameters : Parameters
        The fitted D and n, with tau = 1 trading day and the given costs.
    policy : Policy
        The optimal policy for them.
    at_low_n, at_high_n : Policy
        The optimal policies at the ends of the confidence interval for n.
    changes : bool
        Whether k or m differs among those three policies.
    replayed : float or None
        What `policy` would have cost per trading day on the log's own days, if each order raised
        the position to `order_level`. It is the mean over every day on which a cycle could start,
        and None if the log is shorter than one cycle and a lead time.
    order_level : float
        The position to which `policy` orders: its S, and the mean demand of the lead time.
    rule : FittedRule or None
        The best (s, S) rule for the log's own daily totals, replayed beside `policy`. None if the
        costs are too extreme for it.
    """

    parameters: Parameters
    policy: Policy
    at_low_n: Policy
    at_high_n: Policy
    changes: bool
    replayed: float | None = field(default=None, compare=False)
    order_level: float = field(default=0, compare=False)
    rule: FittedRule | None = field(default=None, compare=False)

    def __str__(self) -> str:
        return "\n\n".join(map(repr, self._tables()))

    def _repr_html_(self) -> str:
        return "".join(table._repr_html_() for table in self._tables())

    def _tables(self) -> list[Table]:
        if self.rule is None:
            return [self._table(), Table("No (s, S) rule: the costs are too extreme", (), [])]
        return [self._table(), self.rule._table()]

    def _table(self) -> Table:
        table = self.policy._table()
        low, high = self.at_low_n, self.at_high_n
        detail = "the same k and m across the interval for n"
        if self.changes:
            detail = (
                f"k = {low.k}, m = {low.m} at the low end of the interval for n; "
                f"k = {high.k}, m = {high.m} at the high end"
            )
        rule = "order up to S each time: a fixed Q lets the stock drift when sales vary"
        rows = [*table.rows, ("changes", self.changes, detail), ("rule", "up to S", rule)]
        if self.order_level != self.policy.S:
            note = "the position to order up to, a lead time ahead: S and that time's mean demand"
            rows.append(("order_level", self.order_level, note))
        rows.append(("promised", self.policy.cost, "a day, if every day were the average day"))
        if self.replayed is None:
            rows.append(("replayed", "none", "the log is shorter than one cycle and any lead time"))
        else:
            excess = self.replayed / self.policy.cost - 1
            differs = f"{abs(excess):.0%} {'more' if excess >= 0 else 'less'}"
            note = f"a day on the log's own days, which is {differs}"
            rows.append(("replayed", self.replayed, note))
            if abs(excess) > _WARNING_SHARE:
                cause = "sales vary from day to day, and the model assumes they do not"
                rows.append(("warning", differs, f"than promised: {cause}"))
        return Table("Policy, with time in trading days", table.header, rows)


@dataclass(frozen=True)
class Fit(Tabular):
    """The power pattern fitted to a sales log, with one trading day as the basic period.

    Attributes
    ----------
    item : str or None
        The item as the log spells it, or None for all items.
    opens, closes : str
        The trading hours.
    units, outside : float
        The items sold within those hours, and outside them.
    periods : int
        The days with a sale of any item within the hours.
    D : float
        Demand, in items per trading day: `units / periods`.
    mean_time : float
        The mean time of a sale, as a fraction of the trading day.
    n : float
        The index of the power pattern that has this mean time.
    n_interval : tuple of float
        The 95% confidence interval for n. With sales on one day only, it is 1e-15 to 1e15.
    columns : dict
        The heading that was used for each role, such as "time" or "quantity".
    date_order : str or None
        How dates such as 01/02/24 were read, or None if there are none.
    rows : int
        The rows below the header.
    left_out : dict
        How many rows went unused, by reason.
    curve : tuple
        Two tuples: fractions of the trading day, and the share of the units sold by each.
    daily_sales : tuple of ndarray
        For each trading day, a row (fraction of the day, quantity) for each sale, in order of time.
    hourly : bool
        Whether the log gives only each sale's hour, whose middle is then taken.
    kinds : dict
        For each other column that has a few values, and for each value, its "rows" and how many of
        them were "counted" as sales of some item.
    daily_sd : float or None
        The standard deviation of the units sold in a trading day. None if there is only one day.
    daily_range : tuple of float
        The fewest and the most units that were sold in a trading day.
    """

    item: str | None
    opens: str
    closes: str
    units: float
    outside: float
    periods: int
    D: float
    mean_time: float
    n: float
    n_interval: tuple[float, float]
    columns: dict[str, str] = field(compare=False)
    date_order: str | None = field(compare=False)
    rows: int = field(compare=False)
    left_out: dict[str, int] = field(compare=False)
    curve: tuple[tuple[float, ...], tuple[float, ...]] = field(compare=False, repr=False)
    daily_sales: tuple[np.ndarray, ...] = field(compare=False, repr=False)
    hourly: bool = field(default=False, compare=False)
    kinds: dict[str, dict[str, RowCount]] = field(default_factory=dict, compare=False)
    daily_sd: float | None = field(default=None, compare=False)
    daily_range: tuple[float, float] = field(default=(0, 0), compare=False)

    def policy(self, *, h: Number, w: Number, A: Number, lead_time: Number = 0) -> FittedPolicy:
        """Find the paper's policy for the fitted demand, and the (s, S) rule for the log's days.

        Parameters
        ----------
        h : number or str
            Holding cost, in money per item per trading day.
        w : number or str
            Backlogging cost, in money per waiting item per trading day.
        A : number or str
            Cost of placing one order, in money.
        lead_time : int, default 0
            The trading days from an order to its delivery.

        Returns
        -------
        FittedPolicy
            The policy and the rule, and what each would have cost on the log's own days. It also
            says whether the policy changes across the confidence interval for n.

        Raises
        ------
        InputError
            If a cost is outside the range of `Parameters`, or the lead time is not whole.

        Examples
        --------
        >>> from powerinv_sym import course, fit_sales
        >>> fit = fit_sales(course.simulated_log(), "Bread", opens="08:00", closes="18:00")
        >>> fitted = fit.policy(h=0.2, w=0.4, A=20)
        >>> fitted.policy.k, fitted.rule.s, fitted.rule.S
        (4, -15, 56)
        """
        p = Parameters(D=self.D, tau=1, n=self.n, h=h, w=w, A=A)
        lead = LEAD_TIME.checked(lead_time)
        low, high = (optimal_policy(p.replace(n=n)) for n in self.n_interval)
        best = optimal_policy(p)
        changes = len({(each.k, each.m) for each in (low, best, high)}) > 1
        replayed = Replayer(p, self.daily_sales, lead).cost_of_policy(best)
        try:
            rule = fit_rule(p, self.daily_sales, lead)
        except InputError:
            # On the grid, a cost has left its range. The paper's policy still holds.
            rule = None
        return FittedPolicy(p, best, low, high, changes, replayed, order_level(p, best, lead), rule)

    def _doubt_about_hours(self) -> str:
        times = np.concatenate([day[:, 0] for day in self.daily_sales])
        doubt = read_hours(self.opens, self.closes).doubt(times)
        return doubt and f"{doubt}, and n depends on the hours: check opens and closes"

    def _table(self) -> Table:
        used = self.rows - sum(self.left_out.values())
        rows: list[tuple[str, object, str]] = []
        if doubt := self._doubt_about_hours():
            rows.append(("warning", "hours", doubt))
        rows.append(("units", self.units, "sold within the hours"))
        for heading, tallies in self.kinds.items():
            leaves_one_out = any(tally["counted"] == 0 for tally in tallies.values())
            is_chosen = leaves_one_out and "not selected" in self.left_out
            if not is_chosen and (unknown := unknown_kinds(heading, tallies)):
                advice = "values that we do not know, and all count as sales: choose with where"
                rows.append(("warning", heading, f"has {len(unknown)} {advice}"))
        rows.append(("outside", self.outside, "sold outside them"))
        if (share := self.outside / (self.units + self.outside)) > _WARNING_SHARE:
            advice = "of the units are left out: check opens and closes"
            rows.append(("warning", f"{share:.0%}", advice))
        rows.append(("periods", self.periods, "trading days"))
        rows.append(("D", self.D, "units in a trading day"))
        if self.daily_sd is not None:
            low, high = map(format_value, self.daily_range)
            meaning = f"standard deviation of a day's sales, which run from {low} to {high}"
            rows.append(("daily_sd", self.daily_sd, meaning))
        rows += [
            ("mean_time", self.mean_time, "of a sale, as a fraction of the trading day"),
            ("n", self.n, self._describe_interval()),
            ("rows", self.rows, f"in the log, {used} of them used"),
        ]
        for reason, count in self.left_out.items():
            rows.append(("left out", count, _REASONS.get(reason, reason)))
        for role, heading in self.columns.items():
            rows.append((f"{role} column", heading, self._describe_reading(role)))
        if "quantity" not in self.columns:
            rows.append(("quantity column", "none", "each row is one unit"))
        for heading, tallies in self.kinds.items():
            rows += [
                (heading, value or "(blank)", _describe_tally(t)) for value, t in tallies.items()
            ]
        item = "all items" if self.item is None else self.item
        return Table(f"Sales of {item}, {self.opens} to {self.closes}", (), rows)

    def _describe_interval(self) -> str:
        if self.n_interval == EVERY_N:
            return "no interval: the sales fall on too few days"
        low, high = map(format_value, self.n_interval)
        few = sum(len(day) > 0 for day in self.daily_sales) < _FEW_DAYS
        warning = " (from few days, so likely too narrow)" if few else ""
        return f"95% interval {low} to {high}{warning}"

    def _describe_reading(self, role: str) -> str:
        """Say how the date or time column was read, for the report."""
        if role == "time" and self.hourly:
            return "whole hours: each sale is put in the middle of its hour"
        return f"read {_ORDERS[self.date_order]}" if role == "date" and self.date_order else ""


def _describe_tally(tally: RowCount) -> str:
    """Word a count of rows for the report, as in "5 rows, 3 counted"."""
    rows = "1 row" if tally["rows"] == 1 else f"{tally['rows']} rows"
    if tally["counted"] == tally["rows"]:
        return f"{rows}, counted"
    return f"{rows}, {tally['counted']} counted" if tally["counted"] else f"{rows}, not counted"
