"""What `solve` gives for `CustomModel`."""

from dataclasses import dataclass

from powerinv_sym.models.policy import LossesPolicy
from powerinv_sym.printing.tables import Table


@dataclass(frozen=True, kw_only=True)
class CustomPolicy(LossesPolicy):
    """The best policy of a model that is stated by formulas.

    Attributes
    ----------
    optimality : str
        "proved" if the shape of the marginal costs was proved, so that no policy costs less. The
        policy then has a `certificate`. Otherwise "tested": it is the best of those searched.
    searched : tuple of int or None
        If it was tested, the first and the last k for which every policy was tried.
    """

    optimality: str
    searched: tuple[int, int] | None

    def _table(self) -> Table:
        scope = "no policy costs less"
        if self.searched:
            scope = "the best with k from {:,} to {:,}".format(*self.searched)
        return Table("Policy", (), [*super()._table().rows, ("optimality", self.optimality, scope)])
