"""What every exercise has, whatever kind of answer it takes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple


class Mark(NamedTuple):
    """Whether an answer is `right` (None if that is not known), and sentences that say why."""

    right: bool | None
    remarks: Sequence[str] = ()
    read_as: str = ""  # LaTeX.


@dataclass(frozen=True, kw_only=True)
class Exercise:
    """`hints` and `reasoning` are Markdown. `worked` is the answer as a student gives it.

    `slips` maps a diagnosis to a function that makes that mistake, in the way of its kind.
    """

    id: str
    title: str
    hints: Sequence[str]
    reasoning: str
    worked: Any
    slips: Mapping[str, Callable[..., Any]]

    def mark(self, answer: Any) -> Mark:
        """Judge an answer. Raises `InputError` if it is not of the kind that was asked for."""
        raise NotImplementedError

    def worked_code(self) -> str:
        """The solution as it would stand in the answer cell."""
        return f"answer = {self.worked!r}".replace("'", '"')
