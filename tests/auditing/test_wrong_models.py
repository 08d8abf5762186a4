"""With a mistake planted in one of a model's functions, the audit refutes a claim and exits with 1.

A mistake is a dotted name under `powerinv_sym.models`, and a wrapper. The wrapper is called in
place of that function, method or property, with the sound one as its first argument. For a
constant, it is given the sound value and returns the wrong one.
"""

import sys
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from importlib import import_module
from pkgutil import resolve_name

import pytest
import sympy as sp

from powerinv_sym.symbols import D, T, X, beta, c_s, h, i, k, m, n, pi, t, t_1, tau, v, w, z

CUSTOM, CYCLE, CUSTOMER = "by_formula.custom", "by_formula.cycle", "by_formula.one_customer"


def with_result(change):
    """Return a wrapper that passes the function's result through `change`."""
    return lambda sound, *args, **kwargs: change(sound(*args, **kwargs))


def scaled_by(factor):
    """Return a wrapper that multiplies the function's result by a factor."""
    return with_result(lambda result: factor * result)


def substituting(values):
    """Return a wrapper that substitutes these values into the function's formula."""
    return with_result(lambda formula: formula.xreplace(values))


def with_each_piece(change):
    """Return a wrapper for `join_pieces`, which takes `change(piece)` as each piece's formula."""
    return lambda sound, pieces: sound([each._replace(formula=change(each)) for each in pieces])


def without_repeats(sound, visits, count):
    visits._repeats = 1
    sound(visits, count)


def without_weights(rule_cost):
    def unweighted(term, limits):
        weights = term.atoms(sp.Function("mu")) if term.is_Mul else ()
        return sp.Sum(term.xreplace(dict.fromkeys(weights, 1)), limits)

    return rule_cost.replace(sp.Sum, unweighted)


def with_lot_of_no_losses(sound, solver, certificate):
    policy = sound(solver, certificate)
    return replace(policy, Q=float(policy.k * solver.p.D))


def with_conditions_in_periods(equation):
    conditions = equation.rhs.atoms(sp.Rel)
    return equation.xreplace({each: each.xreplace({t: t * tau}) for each in conditions})


def with_share_squared(sound, formulas, *args, **kwargs):
    return sound(formulas._replace(waiting_share=formulas.waiting_share**2), *args, **kwargs)


def with_time_for_wait(sound, function, span, **ends):
    (branch, *_) = function.branches
    mirrored = branch._replace(stop=span.length, value=lambda wait: function(span.length - wait))
    return sound(type(function)([mirrored]), span, **ends)


# By the claim that refutes them, and then by what is wrong.
MISTAKES = {
    "pricing-model": {
        "losses cost no purchase and no margin": (
            "pricing.derivation.with_purchases_and_margin",
            lambda sound, model, unit_cost, margin: model,
        ),
        "the policy keeps the lost margin": (
            "pricing.solver.PricingSolver._with_own_costs",
            lambda sound, solver, best: best.optimum,
        ),
        "the condition doubled": (
            "pricing.derivation.PricingDerivation._slope_in_price",
            scaled_by(2),
        ),
    },
    "pricing-method": {
        "the search stops at the first price": ("pricing.search.MOST_SOLVES", lambda most: 0),
        "the bound is too low": ("pricing.search.PriceSearch.upper_bound", scaled_by(0.99)),
    },
    "production-model": {
        "area doubled": ("production.formulas.area", scaled_by(2)),
        "shortage area is the stock area": (
            "production.derivation._area_above_zero",
            lambda sound, level: sound(level if isinstance(level, sp.Min) else -level),
        ),
    },
    "losses-model": {
        "level a period too high": ("losses.formulas.stocked_level", substituting({m: m + 1})),
        "the solver's waste cost doubled": (
            "losses.solver.LossesSolver._stock",
            lambda sound, solver: sound(replace(solver, waste_cost=2 * solver.waste_cost)),
        ),
    },
    "custom-model": {
        "stock area without the items that spoil": (
            f"{CUSTOMER}.formulas.Sale.stock_area",
            lambda sound, sale: sound(sale) / sale.bought,
        ),
        "wait from the wrong end": (
            f"{CUSTOM}.customers.STOCKOUT",
            lambda side: side._replace(value=(2 * i - 1) * tau - side.value),
        ),
    },
    "random-demand-model": {
        "lead time ignored": (
            "random_demand.distribution.sum_of_periods",
            lambda sound, demand, periods, negligible: sound(demand, 0, negligible),
        ),
    },
    "cycle-optimum": {
        "length too long": (
            f"{CYCLE}.optimum.best_length",
            with_result(lambda best: best._replace(times=lambda factor: best.times(2 * factor))),
        ),
    },
}
SLOW_MISTAKES = {
    "random-demand-model": {
        "area doubled": ("random_demand.formulas.area", scaled_by(2)),
        "no position repeats": ("random_demand.rules.RenewalDensity._extend_to", without_repeats),
        "recursion off by one": (
            "random_demand.formulas.mean_stock_ratio",
            substituting({z: z + 1}),
        ),
        "all demand served": (
            "random_demand.formulas.served",
            with_result(lambda cases: cases._replace(runs_out=cases.lasts)),
        ),
        "derived backlog is the stock": (
            "random_demand.derivation.RandomDerivation.equation",
            lambda sound, derivation, number: sound(derivation, 6 if number == 8 else number),
        ),
        "sd a tenth too high": (
            "random_demand.distribution.rounded_normal",
            lambda sound, mean, sd, negligible: sound(mean, 1.1 * sd, negligible),
        ),
    },
    "random-demand-convex": {
        "h and w swapped": (
            "random_demand.formulas.period_cost",
            with_result(lambda cases: cases._make(each.xreplace({h: w, w: h}) for each in cases)),
        ),
        "condition from the net stock": (
            "random_demand.formulas.best_time_in_stock",
            with_result(lambda share: share / (1 - share)),
        ),
    },
    "random-demand-newsvendor": {
        "backlog is minus the net stock": (
            "random_demand.formulas.mean_backlog",
            with_result(lambda cases: cases._make([cases.no_stock] * 3)),
        ),
    },
    "random-demand-constant": {
        "level half a period too low": (
            "random_demand.formulas.mean_level",
            with_result(lambda level: level - X / 2),
        ),
    },
    "random-demand-method": {
        "S never rises": (
            "random_demand.search.optimal_cycle",
            lambda sound, costs: costs.cycle(sound(costs).s, costs.best_base_stock()),
        ),
        "s never falls": (
            "random_demand.search.optimal_cycle",
            lambda sound, costs: costs.cycle(costs.best_base_stock() - 1, sound(costs).S),
        ),
        "s never rises": (
            "random_demand.search._raise_reorder_point",
            lambda sound, costs, cycle: cycle,
        ),
        "no weights": ("random_demand.formulas.rule_cost", with_result(without_weights)),
    },
    "losses-cost": {
        "lost-sale cost doubled": ("losses.formulas.stockout_total", substituting({pi: 2 * pi})),
        "waste cost doubled": ("losses.formulas.stocked_total", substituting({c_s: 2 * c_s})),
        "beta squared": ("losses.formulas.stockout_slope", scaled_by(beta)),
        "derived lost sales doubled": (
            "losses.derivation.LossesDerivation._with_numbers",
            lambda sound, derivation, formula: sound(derivation, formula.xreplace({pi: 2 * pi})),
        ),
    },
    "losses-model": {
        "moment doubled": ("losses.formulas.moment", scaled_by(2)),
        "derived moment doubled": ("losses.derivation.LossesDerivation.moment", scaled_by(2)),
        "lot with no losses": (
            "losses.solver.LossesSolver.certified_policy",
            with_lot_of_no_losses,
        ),
        "cases part a period early": (
            "derivation.ModelDerivation.equation",
            substituting({i <= m: i < m}),
        ),
        "closing cost doubled": ("losses.formulas.closing_cost", scaled_by(2)),
    },
    "production-model": {
        "level never turns": ("production.areas.Areas._stationary_times", lambda sound, areas: []),
        "peaks above zero missed": (
            "production.areas.Areas._extreme_rises",
            lambda sound, areas: [min(rise, areas.rate - 1) for rise in sound(areas)],
        ),
        "dips missed": (
            "production.areas.Areas._extreme_rises",
            with_result(lambda rises: [max(rise, 0) for rise in rises]),
        ),
        "highest level is m D": (
            "production.areas.Areas.highest_level",
            lambda sound, areas, k, m: m,
        ),
        "production time in periods": (
            "derivation.ModelDerivation.equation",
            with_result(with_conditions_in_periods),
        ),
    },
    "production-method": {
        "ripple term dropped": (
            "production.formulas.lower_bound",
            with_result(lambda bound: bound + (h + w) * D / (4 * k)),
        ),
        "no ripple": ("production.formulas.MAX_RIPPLE_AREA", lambda share: 0 * share),
    },
    "custom-model": {
        "spoilage doubled": (f"{CUSTOMER}.formulas.Sale.spoiled", scaled_by(2)),
        "holding ignores decay": (
            f"{CUSTOMER}.formulas.Sale.holding",
            lambda sound, sale: sale.bought * sale.formulas.holding_cost,
        ),
        "share squared": (f"{CUSTOMER}.formulas.stockout_slope", with_share_squared),
        "wait a period too long": (
            f"{CUSTOM}.customers.STOCKOUT",
            lambda side: side._replace(value=side.value + tau),
        ),
        "geometric series too long": (
            f"{CUSTOM}.customers._sum_over_periods",
            lambda sound, factor, last: sound(factor, last + 1 if factor.has(sp.exp) else last),
        ),
        "whole period for a part": (
            f"{CUSTOM}.customers._integrate_over_shares",
            lambda sound, shape, start, stop: sound(shape, sp.S.Zero, stop),
        ),
        "the solver's periods run backward": (
            f"{CUSTOM}.period_means._mean_weights",
            with_result(lambda weights: weights[::-1]),
        ),
        "derived sale cost without spoilage": (
            f"{CUSTOMER}.equations.CustomerEquations.sale_cost",
            substituting({c_s: 0}),
        ),
        "shelf life one too long": (
            f"{CUSTOM}.model.CustomModel.solver",
            lambda sound, model, p: sound(
                model.replace(shelf_life=model.shelf_life and model.shelf_life + 1), p
            ),
        ),
    },
    "cycle-model": {
        "demand of one period": (f"{CYCLE}.formulas.demand_slope", scaled_by(tau / T)),
        "mean of a power ignores n": (
            f"{CUSTOMER}.pattern.mean_of_power",
            lambda sound, power: 1 / (n * (1 + power)),
        ),
        "earlier pieces forgotten": (
            f"{CYCLE}.formulas.join_pieces",
            with_each_piece(lambda piece: piece.formula - piece.formula.subs(t_1, piece.start)),
        ),
        "derived wait is the time": (
            f"{CYCLE}.formulas.rate_in_stockout",
            lambda sound, quantity: sound(quantity.subs(v, t)),
        ),
        "nothing spoils in the level": (
            f"{CYCLE}.formulas.level_with_stock",
            lambda sound, bought: bought * sound(bought),
        ),
        "lost sales are free": (
            f"{CYCLE}.derivation.CycleDerivation._right_sides",
            with_result(lambda sides: sides | {"lost_sales": lambda: sp.S.Zero}),
        ),
        "the solver's wait is the time": (f"{CYCLE}.solver.mean_over_stockout", with_time_for_wait),
        "the solver's demand is steady": (
            f"{CUSTOMER}.means.mean_over_sales",
            lambda sound, function, span, since=0: sound(function, span._replace(n=1), since),
        ),
        "the solver's lot has no spoilage": (
            f"{CYCLE}.solver.CycleSolver._policy_fields",
            with_result(lambda fields: fields | {"Q": fields["Q"] - fields["spoiled"]}),
        ),
        "integral over pieces too high": (
            f"{CUSTOMER}.formulas.join_pieces",
            with_each_piece(lambda piece: piece.formula + 1),
        ),
        "shelf life without tau": (
            f"{CYCLE}.solver.CycleSolver._max_age",
            lambda sound, solver: min(solver.timing.longest, sound(solver) / solver.p.tau),
        ),
    },
    "cycle-optimum": {
        "t1 from the wrong end": (
            f"{CYCLE}.optimum.best_stockout_time",
            with_result(lambda best: sp.factor(T - best)),
        ),
        "condition for t1 takes the time for the wait": (
            f"{CYCLE}.derivation.CycleDerivation._condition_t1",
            with_result(lambda sides: (sides[0], sides[1].subs(t_1, T - t_1))),
        ),
        "sign in the condition for T": (
            f"{CYCLE}.formulas.stockout_cost_slope_in_T",
            scaled_by(-1),
        ),
        "least cost too high": (
            f"{CYCLE}.optimum.best_length",
            with_result(lambda best: best._replace(cost=3 * best.cost / 2)),
        ),
    },
    "cycle-method": {
        "bound too high": (
            f"{CYCLE}.length.LengthSearch._lower_bound",
            lambda sound, search, a, b: sound(search, a, a or b),
        ),
        "minimum not refined": (
            f"{CYCLE}.length.LengthSearch._refine_minimum",
            lambda sound, search, low, inside, high: 1.01 * inside,
        ),
        "t1 too early": (
            f"{CYCLE}.stockout_time._StockoutSearch.excess",
            lambda sound, search, depth: (
                sound(search, depth) + search.stock.function(search.time(depth)) / 10
            ),
        ),
    },
}


def cases(mistakes, marks=()):
    return [
        pytest.param(claim, name, wrapper, id=f"{claim}: {description}", marks=marks)
        for claim, by_description in mistakes.items()
        for description, (name, wrapper) in by_description.items()
    ]


def remove_package():
    """Take the package's modules out of `sys.modules`, and return them by name."""
    names = [name for name in sys.modules if name.partition(".")[0] == "powerinv_sym"]
    return {name: sys.modules.pop(name) for name in names}


@contextmanager
def fresh_package():
    """Let imports make a new copy of the package, with empty caches, and discard it afterwards."""
    sound = remove_package()
    try:
        yield
    finally:
        remove_package()
        sys.modules.update(sound)


def plant(name, wrapper):
    """Put the wrapper around what has this name, before any other module has imported it."""
    owner_name, _, attribute = f"powerinv_sym.models.{name}".rpartition(".")
    try:
        owner = resolve_name(owner_name)
        sound = vars(owner)[attribute]
    except (ImportError, AttributeError, KeyError):
        pytest.fail(f"powerinv_sym.models has no {name}. If it was renamed, rename it here too.")

    def spoiled(*args, **kwargs):
        return wrapper(sound, *args, **kwargs)

    if isinstance(sound, property):
        setattr(owner, attribute, property(lambda self: wrapper(sound.fget, self)))
    elif isinstance(sound, cached_property):
        sound.func = lambda self, function=sound.func: wrapper(function, self)
    else:
        setattr(owner, attribute, spoiled if callable(sound) else wrapper(sound))


def audit_status(claim):
    return import_module("powerinv_sym.cli").main(["audit", "--claim", claim])


@pytest.mark.parametrize(
    ("claim", "name", "wrapper"), cases(MISTAKES) + cases(SLOW_MISTAKES, pytest.mark.slow)
)
def test_the_audit_refutes_a_model_with_a_mistake(claim, name, wrapper, capsys):
    with fresh_package():
        plant(name, wrapper)
        assert audit_status(claim) == 1
    out, err = capsys.readouterr()
    assert f"{claim} is refuted" in err
    assert "the code raised" not in out  # It must be the numbers that differ.


def test_a_wrapper_that_changes_nothing_passes_the_audit_and_leaves_no_module_behind():
    before = dict(sys.modules)
    with fresh_package():
        plant("losses.formulas.moment", scaled_by(1))
        assert audit_status("losses-model") == 0
    ours = [name for name in sys.modules if name.startswith("powerinv_sym")]
    assert all(sys.modules[name] is before.get(name) for name in ours)


def test_every_mistake_is_planted_in_something_that_exists():
    with fresh_package():
        for case in cases(MISTAKES) + cases(SLOW_MISTAKES):
            plant(*case.values[1:])


def test_a_name_that_does_not_exist_is_reported():
    with fresh_package(), pytest.raises(pytest.fail.Exception, match=r"has no losses\.model\.gone"):
        plant("losses.model.gone", scaled_by(2))
