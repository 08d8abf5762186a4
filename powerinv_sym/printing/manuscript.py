"""Equations for a manuscript: amsmath that fits the line of LaTeX's `article` class.

An equation that is too wide for one line is broken between its terms. A part that recurs in it, or
that makes a term too wide, gets a name, which a "where" then defines.
"""

from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import count

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.printing.arranging import WrittenFactor
from powerinv_sym.printing.formulas import latex, latex_in_line
from powerinv_sym.printing.typesetting import break_into_lines, stack_lines, width

_WIDEST = 52  # In letters. The line is 345 pt, and the equation's number needs room too.
_WIDEST_TERM = _WIDEST - 4  # A sign and an indent come before it.
_WORTH_A_NAME = 10  # The width in letters from which a recurring part is named.
_LETTERS = ("G", "J", "K", "Phi", "Psi")


def write_equations(
    equations: Sequence[tuple[str, sp.Rel]], abbreviations: Mapping[sp.Symbol, sp.Expr]
) -> str:
    """Write each equation under a comment with its label, and define each name at its first use.

    The equations may already use the `abbreviations`.
    """
    names = _PartNames([equation for _, equation in equations])
    undefined = dict(abbreviations)
    blocks = []
    for label, equation in equations:
        used = [symbol for symbol in undefined if equation.has(symbol)]
        in_line = [f"${latex(each)} = {latex_in_line(undefined.pop(each))}$" for each in used]
        blocks.append(f"% {label}\n{_write_with_where(names.shorten(equation), in_line)}")
    return "\n".join(blocks)


def _write_with_where(equations: list[sp.Rel], in_line: list[str]) -> str:
    """Write the first equation. The others, and the definitions `in_line`, follow a "where"."""
    main, *definitions = equations
    where = " and ".join(in_line)
    lines = [r"\begin{equation}", _display(main, "," if where or definitions else ".")]
    lines.append(r"\end{equation}")
    if definitions:
        *earlier, last = definitions
        shown = [*(_display(each, ",") + r" \\" for each in earlier), _display(last, ".")]
        lines += [f"where {where} and" if where else "where"]
        lines += [r"\begin{gather*}", *shown, r"\end{gather*}"]
    elif where:
        lines.append(f"where {where}.")
    return "\n".join([*lines, ""])


def _display(equation: sp.Rel, punctuation: str) -> str:
    *lines, last = break_into_lines(latex(equation), _WIDEST)
    return stack_lines([*lines, last + punctuation])


class _PartNames:
    """The names that parts of some equations have been given. A part keeps its name throughout."""

    def __init__(self, equations: Sequence[sp.Rel]) -> None:
        together = sp.Tuple(*equations)
        taken = {each.name for each in together.atoms(sp.Symbol, AppliedUndef)}
        stems = {name.partition("_")[0] for name in taken}
        letter = next((each for each in _LETTERS if each not in stems), _LETTERS[-1])
        self._unused = (name for n in count(1) if (name := f"{letter}_{n}") not in taken)
        # A part that has one of these variables in it must be named as a function of it.
        operators = together.atoms(sp.Integral, sp.Sum, sp.Derivative, sp.Subs)
        self._variables = {variable for each in operators for variable in each.variables}
        self._name_of: dict[sp.Expr, sp.Expr] = {}

    def shorten(self, equation: sp.Rel) -> list[sp.Rel]:
        """Return the equation with parts named until it fits, and then each new definition."""
        definitions = []
        while (part := _part_to_name(equation, self._name_of)) is not None:
            if part not in self._name_of:
                self._name_of[part] = self._new_name(part)
                definitions.append(sp.Eq(self._name_of[part], part, evaluate=False))
            sides = (_with_name(side, part, self._name_of[part]) for side in equation.args)
            equation = equation.func(*sides, evaluate=False)
        return [equation, *(each for new in definitions for each in self.shorten(new))]

    def _new_name(self, part: sp.Expr) -> sp.Expr:
        name, variables = next(self._unused), sorted(part.free_symbols & self._variables, key=str)
        sign = {"nonnegative": True} if part.is_nonnegative else {}  # So that roots still join.
        return sp.Function(name, **sign)(*variables) if variables else sp.Symbol(name, **sign)


def _with_name(formula: sp.Expr, part: sp.Expr, name: sp.Expr) -> sp.Expr:
    """Put a name in place of a part, and of 1 over it if it is a root."""
    inverse = {sp.Pow(part.base, -part.exp, evaluate=False): 1 / name} if part.is_Pow else {}
    return formula.xreplace({part: name, **inverse})


def _part_to_name(equation: sp.Rel, named: Container[sp.Expr]) -> sp.Expr | None:
    """Choose the widest part that recurs or is `named`, or else one in a term that is too wide.

    Return None if the equation fits on one line, or has no such part.
    """
    if _width(equation) <= _WIDEST:
        return None
    terms = [term for side in equation.args for term in sp.Add.make_args(side)]
    counts = Counter(part for term in terms for part in _nameable_parts(term))
    recurring = [part for part in counts if part in named or (counts[part] > 1 and _is_long(part))]
    if recurring := [part for part in recurring if part not in equation.args]:
        return max(recurring, key=_width)
    choices = (_part_of_wide_term(term) for term in terms if _width(term) > _WIDEST_TERM)
    return next((part for part in choices if part is not None), None)


def _part_of_wide_term(term: sp.Expr) -> sp.Expr | None:
    """Choose the narrowest part whose name makes the term fit, or else the widest part.

    An integral comes first, as a reader expects it to have a name.
    """
    parts = sorted((part for part in _nameable_parts(term) if part != term), key=_width)
    for part in sorted(filter(_is_long, parts), key=lambda each: not isinstance(each, sp.Integral)):
        name = sp.Function("G_1")(sp.Dummy("u"))
        if _width(_with_name(term, part, name)) <= _WIDEST_TERM:
            return part
    return parts[-1] if parts else None


def _nameable_parts(formula: sp.Basic) -> Iterator[sp.Expr]:
    """Yield the sums, roots, integrals and function values in a formula, but no product."""
    for part in sp.preorder_traversal(formula):
        if not isinstance(part, sp.Expr) or part.is_Atom or part.is_Mul:
            continue
        if part.is_Pow and not part.exp.is_Integer:
            is_below = WrittenFactor(*part.args).is_below
            yield sp.Pow(part.base, -part.exp, evaluate=False) if is_below else part
        elif not part.is_Pow and not isinstance(part, AppliedUndef):
            yield part


def _is_long(part: sp.Expr) -> bool:
    return _width(part) >= _WORTH_A_NAME


@lru_cache(maxsize=1024)
def _width(formula: sp.Basic) -> float:
    return width(latex(formula))
