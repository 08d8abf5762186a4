"""Putting numbers into a model's formulas: its own constants, and then a shop's parameters."""

from collections.abc import Mapping
from fractions import Fraction

import sympy as sp

from powerinv_sym.algebra.reading.formulas import name_of, require_finite
from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.one_customer.formulas import FORMULAS_IN_V, ModelFormulas
from powerinv_sym.models.by_formula.one_customer.reading import substitute_safely
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.symbols import t, v


def with_constants(stated: ModelFormulas, constants: Mapping[str, Fraction]) -> ModelFormulas:
    """Put the value of each of the `constants` in place of its letter in the formulas."""
    named = (each for each in stated.symbols if name_of(each) in constants)
    values = {each: sp.Rational(constants[name_of(each)]) for each in named}
    return _with_numbers(stated, values) if values else stated


def with_parameters(stated: ModelFormulas, p: Parameters) -> ModelFormulas:
    """Put the shop's parameters into the formulas. Raise `InputError` if a letter is left."""
    values = p.substitutions()
    for name, formula in stated._asdict().items():
        if unknown := sorted(map(str, formula.free_symbols - {t, v, *values})):
            lacks_wait = name in FORMULAS_IN_V and not formula.has(v)
            advice = ". If it is the wait, write v" if lacks_wait else ""
            raise InputError(
                f"{name} has the symbol {unknown[0]}, which has no value. To solve or cost the "
                f'model, give it one, as in constants="{unknown[0]}=2"{advice}'
            )
    return _with_numbers(stated, values)


def _with_numbers(stated: ModelFormulas, values: dict[sp.Expr, sp.Expr]) -> ModelFormulas:
    """Substitute values into each formula. Raise `InputError` if one becomes infinite."""
    formulas = []
    for name, formula in stated._asdict().items():
        try:
            formulas.append(substitute_safely(formula, values))
            require_finite(formulas[-1])
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return ModelFormulas(*formulas)
