"""Holding a notebook's results against the paper."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

import sympy as sp

from powerinv_sym.algebra.proving.domain import Domain
from powerinv_sym.algebra.proving.smt import to_smt_file
from powerinv_sym.algebra.reading.formulas import Formula, Reading, read
from powerinv_sym.auditing import reports
from powerinv_sym.auditing.audit import audit_claim
from powerinv_sym.auditing.paper.worked_examples import recompute_example
from powerinv_sym.auditing.second_opinion import queries_in_claim
from powerinv_sym.checking.formula.one_formula import compare_with_condition, compare_with_formula
from powerinv_sym.course import rebinding
from powerinv_sym.course.exercises.kinds.answers import unwrap_single
from powerinv_sym.course.notes import Note
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.paper import printed
from powerinv_sym.paper.examples import EXAMPLES
from powerinv_sym.printing.formulas import latex
from powerinv_sym.printing.markup import MARKDOWN
from powerinv_sym.printing.tables import Table
from powerinv_sym.printing.typesetting import typeset_wrapping
from powerinv_sym.symbolic.derivation import equation_number, left_sides
from powerinv_sym.symbolic.domains import ANYWHERE, domain_of
from powerinv_sym.symbolic.vocabulary import NAMES, expand_and_work_out


def _require_equal(result: Any, theirs: Reading, domain: Domain, name: str) -> None:
    """Raise `AssertionError` unless `result` is proved equal to the paper's formula, `theirs`."""
    ours = read(unwrap_single(result), NAMES)
    right = [expand_and_work_out(side) for side in theirs.expressions]
    if "=" in (ours.relation, theirs.relation):
        decision = compare_with_formula(ours, ours.expressions[-1], right[-1], domain)
    else:
        decision = compare_with_condition(
            ours, ours.relation, sp.Rel(*right, theirs.relation), domain
        )
    if found := decision.counterexample:
        values = "yours is {} and the paper's is {}.".format(*found.written_values())
        raise AssertionError(f"This is not the paper's {name}. {found.sentence(values)}")
    if not decision:
        raise AssertionError(f"This could not be proved equal to the paper's {name}.")


def confirm(number: int | str, *results: Formula, corrected: bool = False) -> Note:
    """Prove your results equal to an equation as the paper prints it.

    Parameters
    ----------
    number : int or str
        The equation's number, or the name of an unnumbered formula, such as "demand".
    *results : sympy.Expr or str
        Your result. Equation (26) takes two.
    corrected : bool, default False
        Whether to compare with the audit's correction of the equation.

    Returns
    -------
    Note
        A line that says so, with the paper's equation.

    Raises
    ------
    AssertionError
        If a result differs, or cannot be proved equal.
    InputError
        If there is no such equation, or a result cannot be read.

    Examples
    --------
    >>> from powerinv_sym.symbols import A, k, tau
    >>> confirm(11, A / (k * tau))
    Proved equal to the paper's (11).
    """
    texts: tuple[str, ...]
    if isinstance(number, str) and number in printed.IN_TEXT:
        texts, name, domain = (printed.IN_TEXT[number],), "formula", ANYWHERE
    else:
        number = equation_number(number)
        texts, name, domain = printed.EQUATIONS[number], f"({number})", domain_of(number)
        if corrected:
            texts, name = printed.CORRECTIONS.get(number, texts), f"{name}, corrected"
    if len(results) != len(texts):
        raise InputError(
            f"the paper's {name} takes {len(texts)} of your results, not {len(results)}"
        )
    as_printed = [read(text, NAMES) for text in texts]
    try:
        for result, theirs in zip(results, as_printed, strict=True):
            _require_equal(result, theirs, domain, name)
    except (AssertionError, InputError):
        if names := rebinding.rebound_names():
            reason = f"{rebinding.describe(names)}. {rebinding.how_to_undo(names)}"
            raise AssertionError(f"This cannot be checked, because {reason}") from None
        raise
    text = f"Proved equal to the paper's {name}"
    lefts = [f"{latex(left)} = " for left in left_sides(number)]
    pairs = zip_longest(lefts, map(latex, as_printed), fillvalue="")
    shown = "\n\n".join(typeset_wrapping(left + right) for left, right in pairs)
    return Note(f"{text}.", f"**✓** {text}:\n\n{shown}")


def verdict(id: str) -> Note:
    """Give the audit's verdict on one claim or remark, in brief. It is decided when you call this.

    Parameters
    ----------
    id : str
        The claim's name, such as "theorem-1".

    Returns
    -------
    Note
        The verdict, with any counterexample and correction.

    Raises
    ------
    InputError
        If there is no such claim. The message lists those that there are.

    Examples
    --------
    >>> verdict("eq-11")
    eq-11: proved
    """
    claim = audit_claim(id)
    return Note(f"{claim.id}: {claim.verdict}", reports.write_finding(claim, MARKDOWN))


def example(number: int) -> Parameters:
    """Give the parameters of one of the paper's examples. Example 1 is the course's bicycle shop.

    Parameters
    ----------
    number : int
        1, 2 or 3.

    Returns
    -------
    Parameters
        The shop, in bicycles, weeks and dollars.

    Raises
    ------
    InputError
        If there is no such example.

    Examples
    --------
    >>> example(2)
    Parameters(D=40, tau=1, n=3, h=4, w=2, A=600)
    """
    if number not in tuple(EXAMPLES):
        raise InputError(f"the example must be 1, 2 or 3, not {quoted(number)}")
    return EXAMPLES[number]


def compare_example(number: int) -> Table:
    """Compute every value in one of the paper's examples, and compare it with the printed one.

    Parameters
    ----------
    number : int
        1, 2 or 3.

    Returns
    -------
    Table
        A row for each value: its name, as printed, as computed, and whether they agree.

    Raises
    ------
    AssertionError
        If a value does not agree to its last printed digit.
    InputError
        If there is no such example.

    Examples
    --------
    >>> all(agrees for *_, agrees in compare_example(3).rows)
    True
    """
    example(number)
    rows = recompute_example(number)
    if wrong := [row.name for row in rows if not row.agrees]:
        raise AssertionError(f"Example {number} is not reproduced: {', '.join(wrong)}.")
    return Table(f"Example {number}", ("value", "printed", "computed", "agrees"), rows)


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> Table:
    """Lay out rows of numbers or text as a table.

    Parameters
    ----------
    title : str
        The line above the table.
    header : sequence of str
        The heading of each column.
    rows : iterable of sequences
        The cells, row by row. A float is shown to six significant digits.

    Returns
    -------
    Table
        It shows as HTML in a notebook, and as plain text anywhere else.

    Examples
    --------
    >>> table("One cycle", ["k", "cost"], [(4, 770 / 3)])
    One cycle
      k  cost
      4  256.667
    """
    return Table(title, tuple(header), [tuple(row) for row in rows])


def smt_lib(id: str, part: str) -> str:
    """Write a statement of the audit in SMT-LIB, the language of provers such as z3.

    Parameters
    ----------
    id : str
        The claim's name, such as "theorem-1".
    part : str
        Which of its statements, such as "check 1".

    Returns
    -------
    str
        A file that denies the statement. If the statement is true, a prover answers "unsat".

    Raises
    ------
    InputError
        If there is no such claim or part.

    Examples
    --------
    >>> smt_lib("theorem-1", "check 1").splitlines()[-1]
    '(check-sat)'
    """
    parts = {name: query for name, query, _ in queries_in_claim(audit_claim(id))}
    if part not in tuple(parts):
        raise InputError(f"{id} has no part {quoted(part)}; it has {', '.join(parts) or 'none'}")
    return str(to_smt_file(parts[part]))
