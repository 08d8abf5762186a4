"""The base class of every model's derivation."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import sympy as sp

from powerinv_sym.errors import InputError, one_or_several
from powerinv_sym.symbols import D, r, tau

NUMBERS = range(1, 30)


class Equations(ABC):
    """The equations of some model. In a notebook it shows its cost, such as (12)."""

    _cost_equation: int | str = 12
    _possible_names: Iterable[int | str] = NUMBERS  # A model need not have them all.

    @abstractmethod
    def equation(self, number: Any, /) -> sp.Rel | sp.Tuple:
        """Return the equation of this number or name, with the result on `.rhs`."""

    def to_latex(self, names: int | str | Iterable[int | str] | None = None) -> str:
        r"""Write equations for a manuscript. They need amsmath, and fit the `article` class's line.

        D/tau is written as r. In a long equation, a part that recurs or is too wide gets a name,
        and a "where" defines it.

        Parameters
        ----------
        names : int, str or a sequence of them, optional
            The equations, each as `equation` takes it. The default is all that the model has.

        Returns
        -------
        str
            An `equation` environment for each, under a comment with its number or name.

        Raises
        ------
        InputError
            If the model has no such equation.

        Examples
        --------
        >>> from powerinv_sym import ContinuousCycle, derive
        >>> print(derive(model=ContinuousCycle()).to_latex("lot"), end="")
        % lot
        \begin{equation}
        Q = r T,
        \end{equation}
        where $r = D/\tau$.
        """
        from powerinv_sym.printing.manuscript import write_equations

        if names is None:
            chosen = [*self._all_equations().items()]
        else:
            chosen = [(name, self.equation(name)) for name in one_or_several("names", names)]
        labelled = [
            (" ".join(str(name).split()), relation)
            for name, equation in chosen
            for relation in (equation if isinstance(equation, sp.Tuple) else [equation])
        ]
        if any(each.name == r.name for _, one in labelled for each in one.atoms(sp.Symbol)):
            return write_equations(labelled, {})  # The user's own formula has taken the letter.
        return write_equations([(name, _with_r(each)) for name, each in labelled], {r: D / tau})

    def _all_equations(self) -> dict[int | str, sp.Rel | sp.Tuple]:
        """Return each equation that the model has, but (13) not again as it repeats (12)."""
        found: dict[int | str, sp.Rel | sp.Tuple] = {}
        for name in self._possible_names:
            with suppress(InputError):
                if (equation := self.equation(name)) not in found.values():
                    found[name] = equation
        return found

    def _repr_latex_(self) -> str:
        from powerinv_sym.printing.typesetting import typeset

        return rf"$\displaystyle {typeset(self.equation(self._cost_equation), can_scroll=True)}$"


def _with_r(relation: sp.Rel) -> sp.Rel:
    """Write r for D/tau in each product that has one of the two over the other."""

    def exponents(base: sp.Symbol, product: sp.Expr) -> list[sp.Expr]:
        powers = (factor.as_base_exp() for factor in product.args if product.is_Mul)
        return [exponent for each, exponent in powers if each == base]

    def has_rate(product: sp.Expr) -> bool:
        ratios = (a / b for a in exponents(D, product) for b in exponents(tau, product))
        return any(ratio.is_Number and ratio < 0 for ratio in ratios)

    def rewrite(product: sp.Expr) -> sp.Expr:
        changes = {D**a: r**a * tau**a for a in exponents(D, product)}
        return sp.Mul(*(changes.get(factor, factor) for factor in product.args))

    return relation.func(
        *(side.replace(has_rate, rewrite) for side in relation.args), evaluate=False
    )
