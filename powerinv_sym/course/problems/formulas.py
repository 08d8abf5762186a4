"""A bank's formulas. They are read by the project's grammar, and their text is never run."""

import math
import operator
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import product
from statistics import NormalDist
from typing import Any, Self

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.latex import greek_letters_set

from powerinv_sym.algebra.binding import OPERATORS
from powerinv_sym.algebra.reading.formulas import read
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.errors import InputError, quoted

Functions = Mapping[str, Callable[..., float]]
_NORMAL = NormalDist()


def _loss(z: float) -> float:
    """Return the standard normal loss function: the expected excess over z."""
    return _NORMAL.pdf(z) - z * _NORMAL.cdf(-z)


# Rounding first, since 0.1 * 30 is a little more than 3 in floats.
EXACT: Functions = {
    "floor": lambda x: math.floor(round(x, 9)),
    "ceil": lambda x: math.ceil(round(x, 9)),
    "Phi": _NORMAL.cdf,
    "Phi_inv": _NORMAL.inv_cdf,
    "loss": _loss,
}
# What each kind of node in sympy's tree does, by its class's name.
_OPERATIONS: dict[str, Callable[..., Any]] = {
    "Add": lambda *terms: math.fsum(terms),
    "Mul": lambda *factors: math.prod(factors),
    "Pow": math.pow,
    "RealRoot": lambda base, exponent: math.copysign(abs(base) ** exponent, base),
    "And": lambda *truths: all(truths),
    "Or": lambda *truths: any(truths),
    "exp": math.exp,
    "log": math.log,
    "atan": math.atan,
    "Abs": abs,
    "Max": max,
    "Min": min,
}
_RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_RELATIONS |= {"==": operator.eq, "=": operator.eq}


def as_from_tables() -> Iterator[Functions]:
    """Yield the functions as a printed normal table gives them, read at either neighbouring z."""

    def printed(
        function: Callable[[float], float], digits: int, rounded: Callable[[float], float], z: float
    ) -> float:
        return round(function(rounded(z)), digits)

    down, up = (lambda z, to=to: EXACT[to](100 * z) / 100 for to in ("floor", "ceil"))
    for inverse, at, digits in product((down, up), (down, up), (3, 4)):
        yield {
            **EXACT,
            "Phi_inv": lambda share, rounded=inverse: rounded(_NORMAL.inv_cdf(share)),
            "Phi": partial(printed, _NORMAL.cdf, 4, at),
            "loss": partial(printed, _loss, digits, at),
        }


class _Name(sp.Symbol):
    """One of a problem's names. Its LaTeX is a marker, which a name or a number then replaces."""

    def _latex(self, printer: Any) -> str:
        return f"@{self.name};"


def vocabulary_of(names: Iterable[str]) -> Vocabulary:
    """Build the vocabulary of a problem, and refuse a name that the grammar reads otherwise."""
    functions = tuple(sp.Function(name)(sp.Dummy()) for name in EXACT)
    known = Vocabulary(tuple(_Name(name, real=True) for name in names), functions, has_labels=False)
    for symbol in known.symbols:
        try:
            is_free = symbol.name not in EXACT and read(symbol.name, known).expressions == [symbol]
        except InputError:
            is_free = False
        if not is_free:
            raise InputError(f"{quoted(symbol.name)} has a meaning in formulas, so it is no name")
    return known


@dataclass(frozen=True)
class BankFormula:
    """A formula or a condition: the `text` that was typed, its sympy `sides`, and its LaTeX."""

    text: str
    sides: tuple[sp.Expr, ...]
    relation: str
    marked_latex: str

    @classmethod
    def read(cls, given: object, known: Vocabulary, is_condition: bool = False) -> Self:
        """Read a number or a text. One that could be read in two ways is refused."""
        if isinstance(given, bool) or not isinstance(given, str | int | float):
            raise InputError(f"a formula in quotes is wanted, not {quoted(given)}")
        if re.search(r"(?<!\d)%", str(given)):
            raise InputError(f"in {quoted(given)}, % may only follow a number. Divide by 100")
        reading = read(str(given), known)
        if reading.note:
            raise InputError(f"{quoted(given)} can be read in two ways: {reading.note[:-1]}")
        if len(reading.sides) != 1 + is_condition:
            wanted = 'a comparison such as "p > 2c"' if is_condition else "one formula"
            raise InputError(f"{wanted} is wanted, not {quoted(given)}")
        if sp.Tuple(*reading.expressions).has(*OPERATORS):
            raise InputError("a formula may have arithmetic and functions, but no calculus")
        if sp.Tuple(*reading.expressions).has(sp.Dummy):
            raise InputError(f"each of {', '.join(EXACT)} takes one value, in brackets")
        return cls(str(given), tuple(reading.expressions), reading.relation, reading.sides[0].tex)

    @property
    def names(self) -> set[str]:
        """The problem's names that the formula uses."""
        return {symbol.name for side in self.sides for symbol in side.free_symbols}

    @property
    def is_rounded(self) -> bool:
        """Whether the formula rounds something up or down."""
        return any(each.name in ("floor", "ceil") for each in self.sides[0].atoms(AppliedUndef))

    def value(self, values: Mapping[str, float], functions: Functions = EXACT) -> float:
        """Work out the formula, or a condition as 1 or 0, or raise `ArithmeticError`."""
        try:
            sides = [_evaluate(side, values, functions) for side in self.sides]
        except (ValueError, TypeError) as error:
            raise ArithmeticError(error) from None
        if not all(map(math.isfinite, sides)):
            raise ArithmeticError("it is not finite")
        return float(_compare(self.relation, *sides)) if len(sides) == 2 else float(sides[0])

    def latex(self, numbers: Mapping[str, str] | None = None) -> str:
        """Write the formula as it was typed, with these `numbers` in place of its names."""
        text = self.marked_latex.replace(r"\Phi_{inv}", r"\Phi^{-1}")
        # Two numbers, or two words, side by side need a sign between them.
        crowded = r"(?<=[\d;})]) +(?=@)|(?<=;) +(?=\d|\\frac)"
        if numbers or any(len(name) > 2 for name in self.names - greek_letters_set):
            text = re.sub(crowded, r" \\cdot ", text)

        def written(marker: re.Match[str]) -> str:
            if numbers is None:
                return name_as_latex(marker[1])
            number = numbers[marker[1]]
            return f"({number})" if number.startswith("-") or "/" in number else number

        return re.sub(r"@(\w+);", written, text)


def name_as_latex(name: str) -> str:
    """Typeset a letter with any subscript as sympy does, and a word upright."""
    stem = re.sub(r"_.*|\d+$", "", name)
    if (len(stem) == 1 or stem in greek_letters_set) and name.count("_") < 2:
        return str(sp.latex(sp.Symbol(name)))
    return rf"\text{{{name.replace('_', ' ')}}}"


def _compare(relation: str, left: float, right: float) -> bool:
    """Compare two floats, which count as equal if only their rounding parts them."""
    is_tie = math.isclose(left, right, rel_tol=1e-12, abs_tol=1e-12)
    return bool(_RELATIONS[relation](left, left if is_tie else right))


def _evaluate(node: sp.Basic, values: Mapping[str, float], functions: Functions) -> Any:
    """Work out a node of a formula's tree in floats. Only the case that holds is evaluated."""
    evaluate = partial(_evaluate, values=values, functions=functions)
    if node.is_Symbol:
        return values[node.name]
    if node.is_Atom:
        return bool(node) if node.is_Boolean else float(node)
    if isinstance(node, sp.Piecewise):
        return next((evaluate(case) for case, where in node.args if evaluate(where)), math.nan)
    if node.is_Relational:
        return _compare(node.rel_op, *map(evaluate, node.args))
    name = type(node).__name__
    if (operation := functions.get(name) or _OPERATIONS.get(name)) is None:
        raise ValueError(f"{name} has no value in floats")
    return operation(*map(evaluate, node.args))
