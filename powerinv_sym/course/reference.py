"""The paper's equations as a list, for looking one up."""

import sympy as sp

from powerinv_sym.course.notes import Note
from powerinv_sym.errors import InputError
from powerinv_sym.paper.subjects import SUBJECTS
from powerinv_sym.printing.typesetting import typeset_wrapping
from powerinv_sym.symbolic.derivation import derive, equation_number
from powerinv_sym.symbols import k_m

_WRITTEN_WITH_K_M = (24, 25, 27)


def _formulas_to_list(number: int) -> list[sp.Basic]:
    """Give a derived equation's formulas for display, with k_m in place of the root (23)."""
    equation = derive().equation(number)
    if isinstance(equation, sp.Tuple):
        return list(equation)
    if number in _WRITTEN_WITH_K_M:
        numerator, denominator = sp.fraction(derive().equation(23).rhs ** 2)
        right = equation.rhs.subs(numerator, k_m**2 * denominator)
        return [sp.Eq(equation.lhs, right, evaluate=False)]
    return [equation]


def equations(first: int, last: int) -> Note:
    """List some of the paper's equations as sympy derives them, each with what it follows from.

    Parameters
    ----------
    first, last : int
        The numbers of the first and the last equation to list, from 1 to 29.

    Returns
    -------
    Note
        For each equation, a sentence and the formula.

    Raises
    ------
    InputError
        If the paper has no such equation, or `last` comes before `first`.

    Examples
    --------
    >>> equations(11, 11)
    (11) The ordering cost, as one order a cycle.
    """
    numbers = range(equation_number(first), equation_number(last) + 1)
    if not numbers:
        raise InputError(f"the last equation, {last}, comes before the first, {first}")
    sentences, paragraphs = [], []
    for number in numbers:
        gives, method = SUBJECTS[number]
        sentence = f"{gives[0].upper()}{gives[1:]}, {method}."
        sentences.append(f"({number}) {sentence}")
        paragraphs.append(f"**({number})** {sentence}")
        paragraphs.extend(typeset_wrapping(formula) for formula in _formulas_to_list(number))
    return Note("\n".join(sentences), "\n\n".join(paragraphs))
