"""Dimensions: what a formula is measured in, given what each of its names is measured in.

sympy's `DimensionSystem` cannot do this job. It accepts x**t for a time t, takes a name that it
does not know for a new dimension, and rejects a sound sum whose exponents are equal only once
simplified, such as 1/n - (1 - n)/n and 1.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef


class MixedDimensions(ValueError):
    """A formula adds unlike things, or has an exponent that is not a pure number."""


@dataclass(frozen=True)
class Dimension:
    """A dimension, as the power of each base dimension in it. A power may hold symbols."""

    powers: tuple[tuple[str, sp.Expr], ...] = ()

    def __str__(self) -> str:
        """Write the dimension in words, such as "money per item per time"."""
        above: list[str] = []
        below: list[str] = []
        for name, power in self.powers:
            negative = power.could_extract_minus_sign()
            size = -power if negative else power
            word = name.removesuffix("s") if negative else name
            raised = f"{word}^{size}" if size.is_Integer else f"{word}^({size})"
            side = below if negative else above
            side.append(word if size == 1 else raised)
        words = " per ".join([" times ".join(above) or "one", *below])
        return words if self.powers else "pure numbers"


@dataclass(frozen=True)
class Dimensions:
    """A system of `base` dimensions, with their `powers` in each named symbol or function."""

    base: tuple[str, ...]
    powers: Mapping[str, tuple[int, ...]]

    def of(self, expr: sp.Expr) -> Dimension:
        """Find the dimension of `expr`. Raises `MixedDimensions` if its terms disagree.

        >>> motion = Dimensions(("metres", "seconds"), {"v": (1, -1), "t": (0, 1)})
        >>> str(motion.of(sp.Symbol("v") / sp.Symbol("t")))
        'metres per second^2'
        """
        if isinstance(expr, sp.Symbol | AppliedUndef):
            return self._declared_dimension(expr.name)
        if expr.is_Mul:
            return self._of_product(*((factor, 1) for factor in expr.args))
        if expr.is_Pow:
            if (in_exponent := self.of(expr.exp)).powers:
                raise MixedDimensions(f"has an exponent in {in_exponent}")
            return self._of_product(expr.args)
        if isinstance(expr, sp.Derivative):
            return self._of_product((expr.expr, 1), *((by, -1) for by in expr.variables))
        if isinstance(expr, sp.Integral):
            return self._of_product((expr.function, 1), *((over, 1) for over in expr.variables))
        if isinstance(expr, sp.Sum):
            return self.of(expr.function)
        return self.common_dimension(*expr.args)

    def _declared_dimension(self, name: str) -> Dimension:
        if name not in self.powers:
            raise LookupError(f"no dimension is declared for {name}")
        return self._from_powers(dict(zip(self.base, self.powers[name], strict=True)))

    def common_dimension(self, *terms: sp.Basic) -> Dimension:
        """Find the dimension that all the terms have, or raise `MixedDimensions`. 0 fits any."""
        found = [self.of(term) for term in terms if isinstance(term, sp.Expr) and term != 0]
        for other in found:
            if other != found[0]:
                raise MixedDimensions(f"mixes {found[0]} with {other}")
        return found[0] if found else Dimension()

    def _of_product(self, *factors: tuple[sp.Expr, sp.Expr]) -> Dimension:
        """Find the dimension of a product, given as pairs of a base and its exponent."""
        totals = dict.fromkeys(self.base, sp.S.Zero)
        for factor, exponent in factors:
            for name, power in self.of(factor).powers:
                totals[name] += power * exponent
        powers = {name: p if p.is_number else sp.cancel(p) for name, p in totals.items()}
        return self._from_powers(powers)

    def _from_powers(self, powers: Mapping[str, sp.Expr]) -> Dimension:
        return Dimension(tuple((name, sp.S(p)) for name, p in powers.items() if p != 0))
