"""The base class of every model's derivation."""

from abc import ABC, abstractmethod
from typing import Any

import sympy as sp


class Equations(ABC):
    """The equations of some model. In a notebook it shows its cost, such as (12)."""

    _cost_equation: int | str = 12

    @abstractmethod
    def equation(self, number: Any, /) -> sp.Rel | sp.Tuple:
        """Return the equation of this number or name, with the result on `.rhs`."""

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {sp.latex(self.equation(self._cost_equation))}$"
