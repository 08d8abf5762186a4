"""What both models that are stated by formulas accept: pieces, letters and constants."""

import oracles
import pytest
import sympy as sp
from sweeps import sweep

from powerinv_sym import (
    ContinuousCycle,
    CustomModel,
    InputError,
    Losses,
    Parameters,
    check,
    cost,
    derive,
    solve,
)
from powerinv_sym.symbols import beta, i, k, m, t

SHOP = Parameters(**oracles.EXAMPLE_1)
QUARTERS = Parameters(D=100, tau=0.25, n=3, h=2, w=8, A=500)
WEIBULL = "alpha beta t^(beta-1)"
BOTH = pytest.mark.parametrize("kind", [CustomModel, ContinuousCycle])


@pytest.mark.parametrize(
    "decay",
    [
        "0.3*max(t - 0.6, 0)",
        "0.3*(t - min(t, 0.6))",
        "0.15*(t - 0.6 + abs(t - 0.6))",
        "Piecewise((0, t < 0.6), (0.3*(t - 0.6), True))",
        r"0.3\max(t - 0.6, 0)",
        0.3 * sp.Max(sp.Symbol("t") - 0.6, 0),
    ],
    ids=str,
)
def test_a_formula_in_pieces_is_solved_and_proved_however_it_is_written(decay):
    best = solve(QUARTERS, model=CustomModel(decay=decay, waste_cost=10))
    assert (best.k, best.m, round(best.cost, 6), best.optimality) == (5, 4, 807.224934, "proved")


@pytest.mark.parametrize(
    ("corner", "paying"),
    [
        ("1.99999999999999", 40),
        ("2.00000000000001", 40),
        ("1.29289321881346", 60),
        ("1.29289321881345", 60),
    ],
)
def test_a_jump_within_rounding_of_a_periods_end_or_median_is_costed_exactly(corner, paying):
    """In three stockout periods, so many customers wait for longer than the corner."""
    model = CustomModel(backlog_cost=f"Piecewise((0, v < {corner}), (10, True))")
    assert cost(SHOP, 3, 0, model) == pytest.approx((600 + 10 * paying) / 3, rel=1e-9)


IN_PIECES = {
    "with stock": {"holding_cost": "h t + 3 max(t - 1.3, 0)"},
    "in a stockout": {"backlog_cost": "Piecewise((0, v < 0.4), (10 v, v < 2.5), (40, True))"},
    "deterioration": {"decay": "Piecewise((0, t < 0.6), (0.2, True))", "waste_cost": 10},
    "lost sales": {"waiting_share": "Piecewise((1, v < 1.5), (0.5, True))", "lost_sale_cost": 9},
}


@pytest.mark.parametrize("name", sweep(IN_PIECES, quick=["in a stockout"]))
def test_the_derived_cost_of_a_piecewise_formula_equals_the_solvers(name):
    model = CustomModel(**IN_PIECES[name])
    formula = derive(model=model).equation(12).rhs
    assert formula.free_symbols <= {k, m, *SHOP.substitutions()}
    numbers = formula.subs(SHOP.substitutions() | {k: 5, m: 2}).doit(integrals=False, deep=False)
    numbers = numbers.replace(sp.Sum, lambda term, limits: sp.Sum(term, limits).doit(deep=False))
    assert float(numbers) == pytest.approx(cost(SHOP, 5, 2, model), rel=1e-9)


@pytest.mark.slow
def test_the_derived_level_of_pieces_meets_the_solvers_ends():
    model = CustomModel(**IN_PIECES["deterioration"], **IN_PIECES["lost sales"])
    shop = SHOP.replace(w=8)
    best, level = solve(shop, model=model), derive(model=model).equation(4).rhs
    assert 2 <= best.m < best.k
    level = level.subs(shop.substitutions() | {k: best.k, m: best.m})
    ends = [level.subs({i: 1, t: 0}), level.subs({i: best.k, t: best.k})]
    assert [float(end.doit()) for end in ends] == pytest.approx([best.S, best.s], rel=1e-9)


@BOTH
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"decay": "Piecewise((0, t < 1))"}, "decay .* must cover every time"),
        ({"decay": "min(t - 1, 2)"}, "decay must not be negative"),
        ({"holding_cost": "Piecewise((4*t, t < 1), (t, True))"}, "at t = 1 it drops by 3"),
        ({"waiting_share": "max(2 - v, 0)"}, "waiting_share must be a share from 0 to 1"),
    ],
)
def test_pieces_outside_their_range_are_refused(kind, arguments, message):
    with pytest.raises(InputError, match=message):
        kind(**arguments)


@pytest.mark.parametrize(
    ("kind", "name"),
    [pytest.param(CustomModel, 5, marks=pytest.mark.slow), (ContinuousCycle, "lot")],
)
@pytest.mark.parametrize("decay", [WEIBULL, sp.Symbol("alpha") * beta * t ** (beta - 1)], ids=str)
def test_weibulls_beta_is_positive(kind, name, decay):
    formula = derive(model=kind(decay=decay)).equation(name).rhs
    assert not any(power.base == 0 for power in formula.atoms(sp.Pow))
    assert "beta" in map(str, formula.free_symbols)


@pytest.mark.parametrize("kind", sweep([CustomModel, ContinuousCycle], quick=[CustomModel]))
@pytest.mark.parametrize(
    "constants",
    [{"alpha": 0.1, "beta": 2}, "alpha=0.1, beta=2", {"α": "1/10", sp.Symbol("beta"): 2}],
    ids=str,
)
def test_constants_stand_for_their_numbers(kind, constants):
    named = solve(SHOP, model=kind(decay=WEIBULL, waste_cost=20, constants=constants))
    assert named.cost == solve(SHOP, model=kind(decay="t/5", waste_cost=20)).cost


def test_a_constant_is_swept_by_its_name():
    model = CustomModel(backlog_cost="alpha + w v", constants={"alpha": 1})
    swept = [solve(SHOP, model=model.replace(alpha=each)).cost for each in (0, 5)]
    assert swept == pytest.approx([256.666667, 376.666667])
    assert model.replace(backlog_cost="w v") == CustomModel()


def test_derive_and_check_use_the_constants_and_keep_the_other_letters():
    model = ContinuousCycle(holding_cost="a t^b", shortages=False, constants={"b": 2})
    assert "b" not in map(str, derive(model=model).equation("holding").free_symbols)
    assert check("holding", "a r T^b/(2n + 1)", model)


@BOTH
@pytest.mark.parametrize(
    ("decay", "constants", "message"),
    [
        ("alpha", None, 'decay has the symbol alpha.* constants="alpha=2"'),
        ("alpha", {"gamma": 1}, r"constants has gamma, which is none .* \(alpha\)"),
        ("h/100", {"h": 1}, "h belongs to the shop's Parameters"),
        ("max(t - td, 0)", {"td": 1}, "write t_d"),
        ("alpha", {"alpha": -1}, "constants .* alpha must be 0 or a number"),
        ("alpha", {"alpha": 1, "α": 2}, "alpha is given twice"),
        ("alpha", "alpha", "constants .* must be numbers by name"),
        ("alpha", {"=1+1": 1}, "no name of a letter"),
        ("1/alpha", {"alpha": 0}, "decay"),
        ("t - alpha", {"alpha": 1}, "decay must not be negative"),
    ],
)
def test_bad_constants_are_refused(kind, decay, constants, message):
    with pytest.raises(InputError, match=message):
        solve(SHOP, model=kind(decay=decay, constants=constants))


def test_constant_decay_prints_no_longer_than_it_does_for_losses():
    ours = derive(model=CustomModel(decay="theta", waste_cost="c_s")).equation(12)
    theirs = derive(model=Losses(decay=0.1, waste_cost=20)).equation(12)
    assert len(sp.latex(ours)) <= min(401, len(sp.latex(theirs)))


def test_a_differential_equation_may_have_its_terms_on_either_side():
    selling = "D (t - (i-1)tau)^(1/n - 1)/(n tau^(1/n))"
    model = CustomModel(decay="theta")
    assert check(1, f"dI/dt + theta I = -{selling}", model)
    assert check(1, f"dI/dt + theta I = {selling}", model).verdict == "different"
    with pytest.raises(InputError, match="linear in dI/dt"):
        check(1, f"(dI/dt)^2 = {selling}", model)


@pytest.mark.slow
def test_a_cycle_of_very_many_periods_is_near_the_continuous_one():
    shop = SHOP.replace(D=0.004, tau=1e-4)
    formulas = {"decay": "1/(1+t)", "holding_cost": "sqrt(t)"}
    many = solve(shop, model=CustomModel(**formulas))
    steady = solve(shop.replace(n=1), model=ContinuousCycle(**formulas))
    assert (many.T, many.cost) == pytest.approx((steady.T, steady.cost), rel=1e-4)
