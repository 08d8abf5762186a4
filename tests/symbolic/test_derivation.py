import subprocess
import sys

import pytest
import sympy as sp

from powerinv_sym import InputError, derive
from powerinv_sym.symbolic import optimum
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import A, D, h, i, k, m, n, t, tau, w


def test_the_level_solves_equation_1():
    d = derive()
    elapsed = sp.Symbol("elapsed", positive=True)
    residual = (d.equation(4).rhs.diff(t) - d.equation(1).rhs).subs(t, (i - 1) * tau + elapsed)
    assert sp.simplify(residual) == 0


def test_the_radicand_and_the_hessian_give_the_same_condition():
    from_root, from_hessian = (
        optimum.condition(POWER),
        optimum.positive_when(derive().hessian.det()),
    )
    assert from_root == from_hessian == derive().equation(22)


def test_uniform_demand_gives_the_eoq_with_backorders():
    lot = derive().equation(19).rhs.subs(n, 1) * D
    assert sp.cancel(lot**2 - 2 * A * D / tau * (h + w) / (h * w)) == 0


@pytest.mark.parametrize("number", range(1, 30))
def test_every_equation_is_a_relation_in_the_basic_symbols(number):
    equation = derive().equation(number)
    for relation in equation if number == 26 else [equation]:
        assert relation.rhs.free_symbols <= {D, tau, n, h, w, A, k, m, t, i}
        assert not relation.rhs.has(sp.Float, sp.Piecewise, sp.Integral, sp.Sum)


@pytest.mark.parametrize("number", [0, 30, True, 1.0, "5", None])
def test_a_number_that_is_no_equation_is_refused(number):
    with pytest.raises(InputError, match="1 to 29"):
        derive().equation(number)


def test_solve_loads_no_heavy_library_and_does_not_derive_the_hessian():
    program = """
import sys, powerinv_sym as ps
ps.solve(ps.Parameters(D=40, tau=1, n=3, h=4, w=2, A=600))
assert not {"pandas", "matplotlib", "ipywidgets", "powerinv_sym.paper"} & set(sys.modules)
from powerinv_sym.symbolic import optimum
assert optimum.hessian.cache_info().currsize == 0
"""
    subprocess.run([sys.executable, "-c", program], check=True)
