"""The policy that `solve` returns for `Production`."""

from dataclasses import dataclass

from powerinv_sym.models.policy import ModelPolicy
from powerinv_sym.printing.tables import Table

# These replace the descriptions in the table of the paper's policy.
_MEANINGS: dict[object, str] = {
    "m": "periods until stock runs out",
    "T": "time between runs",
    "Q": "units in a run",
    "S": "highest level",
    "s": "level as a run starts",
}


@dataclass(frozen=True, kw_only=True)
class ProductionPolicy(ModelPolicy):
    """The best policy when the lot is made at a finite rate. It has no `certificate`.

    Attributes
    ----------
    window : tuple of int
        The first and the last k that were searched.
    bound : float
        No k outside the window costs less than this, in money per unit time.
    """

    window: tuple[int, int]
    bound: float

    def _table(self) -> Table:
        rows = [
            (name, value, _MEANINGS.get(name, meaning))
            for name, value, meaning in super()._table().rows
        ]
        first, last = self.window
        rows.append(("window", f"{first} to {last}", "the values of k that were searched"))
        rows.append(("bound", self.bound, "no other k can cost less"))
        return Table("Policy", (), rows)
