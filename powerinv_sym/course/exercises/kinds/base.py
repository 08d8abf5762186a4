"""What every exercise has, whatever kind of answer it takes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple


class Mark(NamedTuple):
    """The result of marking: whether the answer is `right` (None if not known), and why."""

    right: bool | None
    remarks: Sequence[str] = ()
    read_as: str = ""  # LaTeX.


@dataclass(frozen=True, kw_only=True)
class Exercise:
    """An exercise: its title, hints, worked solution and known mistakes, and how it is marked.

    `hints` and `reasoning` are Markdown. `worked` is the answer as a student gives it. `mistakes`
    maps a diagnosis to a function that makes that mistake, in the way of its kind. `sympy_lines`
    work the answer out, if the student is to do that in sympy. They need only `sp` and the course's
    symbols, and the last one sets `answer`.
    """

    id: str
    title: str
    hints: Sequence[str]
    reasoning: str
    worked: Any
    mistakes: Mapping[str, Callable[..., Any]]
    sympy_lines: Sequence[str] = ()
    shows_solution: bool = True

    @property
    def is_done_in_sympy(self) -> bool:
        """Whether the student writes lines of sympy that end in `answer = ...`."""
        return bool(self.sympy_lines)

    def mark(self, answer: Any) -> Mark:
        """Judge an answer. Raises `InputError` if it is not of the kind that was asked for."""
        raise NotImplementedError

    def stated_answer(self) -> str:
        """The answer in Markdown, or nothing if the worked code states it already."""
        return ""

    def worked_code(self) -> str:
        """The solution as it would stand in the answer cell."""
        if self.is_done_in_sympy:
            return "\n".join(self.sympy_lines)
        return f"answer = {self.worked!r}".replace("'", '"')
