"""What `check_steps` returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import sympy as sp

from powerinv_sym.algebra.reading.statements import Statement
from powerinv_sym.checking.working.words import Lead
from powerinv_sym.printing.markup import escape_markdown
from powerinv_sym.printing.typesetting import typeset

_MARKS = {"holds": "✓", "wrong": "✗", "undecided": "?", "given": "", "remark": ""}


@dataclass(frozen=True)
class LineCheck:
    """What became of one line of working.

    Attributes
    ----------
    line : int
        Its number, counting from 1. Blank lines are not counted.
    verdict : str
        "holds", "wrong" or "undecided" for a line that was checked, or cannot be read. "given"
        for a premise with nothing to check. "remark" for words alone.
    reason : str
        Why, or a note on the line. It may be empty.
    counterexample : dict or None
        For a wrong line, exact values by name at which it certainly fails.
    remark : str
        Any words on the line, or its text if it cannot be read.
    kind : str
        What the line is for: "given", "definition", "condition", "claim", "step", "remark" or
        "unread". No proof bears on this.
    follows : tuple of int
        The numbers of the lines that it was held against.
    """

    line: int
    verdict: str
    reason: str
    counterexample: dict[str, sp.Expr] | None
    remark: str = ""
    kind: str = "remark"
    follows: tuple[int, ...] = ()
    _statement: Statement | None = field(default=None, repr=False, compare=False)
    _lead: Lead = field(default=Lead.NONE, repr=False)
    _mistake: Callable[[], str] = field(default=str, repr=False, compare=False)
    _is_premise: bool = field(default=False, repr=False)  # Even if its other links were checked.
    _has_condition: bool = field(default=False, repr=False)
    _has_unread_maths: bool = field(default=False, repr=False)

    @cached_property
    def slip(self) -> str:
        """The mistake in a wrong line, if it can be named."""
        return self._mistake()

    @property
    def _order(self) -> str:
        """The word "let" or "assume", if the line opens with one."""
        return self._lead.name.lower() if self._lead in (Lead.LET, Lead.ASSUME) else ""

    @property
    def _role(self) -> str:
        """The kind with the lines that it follows, as in "step from 1 and 2"."""
        return f"{self.kind} from {_listed(self.follows)}" if self.follows else self.kind

    @property
    def read_as(self) -> str:
        """How the line's formula was read. It is empty for a remark."""
        return "" if self._statement is None else f"{self._order} {self._statement}".strip()

    @property
    def latex(self) -> str:
        """The same in LaTeX, in the order in which it was typed."""
        if self._statement is None:
            return ""
        order = rf"\text{{{self._order} }}" if self._order else ""
        return order + typeset(self._statement)


@dataclass(frozen=True, repr=False)
class Working:
    """The answer of `check_steps`. It is true-valued only if every step was proved.

    Attributes
    ----------
    steps : tuple of LineCheck
        What became of each line.
    meanings : dict
        The paper's meaning of each name that a verdict rests on, such as {"T": "k*tau"}.
    assumptions : tuple of str
        Each condition that a verdict rests on, such as "k >= m".
    """

    steps: tuple[LineCheck, ...]
    meanings: dict[str, str] = field(default_factory=dict, hash=False)
    assumptions: tuple[str, ...] = ()
    _added: tuple[str, ...] = ()  # Those that neither the reader nor the paper stated.

    @property
    def first_wrong(self) -> int | None:
        """The number of the first line that was refuted, counting from 1."""
        return next((step.line for step in self.steps if step.verdict == "wrong"), None)

    @property
    def reason(self) -> str:
        """The verdict as a sentence or two."""
        for verdict, lead in (("wrong", "The first mistake is in"), ("undecided", "Undecided:")):
            for step in self.steps:
                if step.verdict == verdict:
                    sentences = [f"{lead} line {step.line}.", step.slip, step.reason]
                    return " ".join(sentence for sentence in sentences if sentence)
        notes = [f"Line {step.line}: {step.reason}" for step in self.steps if step.reason]
        if self._added:
            notes.append(f"This holds only where {_listed(self._added)}.")
        return " ".join([self._headline(), *notes])

    def _headline(self) -> str:
        """Return the first sentence for a true working. It opens with all that was not checked."""
        first = next(step for step in self.steps if step.verdict != "remark")
        given = [step.line for step in self.steps if step._is_premise and step is not first]
        unread = [step.line for step in self.steps if step._has_unread_maths]
        with_conditions = [e.line for e in self.steps if e._has_condition and e is not first]
        clauses = []
        if given:
            clauses.append(f"takes {_lines(given)} as given")
        if with_conditions:
            clauses.append(f"takes the condition in {_lines(with_conditions)} as given")
        if unread:
            clauses.append(f"does not check the maths in the words of {_lines(unread)}")
        if not clauses:
            return "Every step is proved."
        return f"This {', and '.join(clauses)}. The rest is proved."

    @property
    def basis(self) -> list[str]:
        """The meanings and the assumptions, as a sentence each."""
        sentences = []
        if self.meanings:
            listed = "; ".join(f"{name} is {meaning}" for name, meaning in self.meanings.items())
            sentences.append(f"As in the paper: {listed}.")
        if self.assumptions:
            sentences.append(f"Assumed: {'; '.join(self.assumptions)}.")
        return sentences

    def __bool__(self) -> bool:
        return not any(step.verdict in ("wrong", "undecided") for step in self.steps)

    def __repr__(self) -> str:
        width, rows = max(len(step._role) for step in self.steps), []
        for step in self.steps:
            text = step.read_as or step.remark
            if step.read_as and step.remark:
                text += f"  ({step.remark})"
            verdict = "" if step.verdict in ("given", "remark") else step.verdict
            rows.append(f"{step.line:>2}  {step._role:<{width}}  {verdict:<9}  {text}")
        return "\n".join([*rows, self.reason, *self.basis])

    def _repr_markdown_(self) -> str:
        rows = []
        for step in self.steps:
            parts = [f"**{step.line}** {_MARKS[step.verdict]}".strip(), f"*{step._role}*"]
            if step.latex:
                parts.append(rf"$\displaystyle {step.latex}$")
            if step.remark:
                parts.append(escape_markdown(step.remark))
            rows.append(" &emsp;".join(parts))
        return "\n\n".join([*rows, *map(escape_markdown, (self.reason, *self.basis))])


def _listed(items: Sequence[object]) -> str:
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last


def _lines(numbers: Sequence[int]) -> str:
    different = sorted(set(numbers))
    return f"line{'s' if len(different) > 1 else ''} {_listed(different)}"
