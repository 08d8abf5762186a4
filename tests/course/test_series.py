"""What each figure plots, against values worked out from the model's definition, without sympy."""

from fractions import Fraction
from types import SimpleNamespace

import cycle_oracle
import model_oracles
import numpy as np
import oracles
import pytest
from matplotlib.contour import ContourSet
from pytest import approx
from scipy.optimize import minimize, minimize_scalar

from powerinv_sym import ContinuousCycle, InputError, Losses, Parameters
from powerinv_sym.course import bakery_hours, figure, simulated_log
from powerinv_sym.course.figures.any_model import policy_scene
from powerinv_sym.course.figures.canvas import Canvas
from powerinv_sym.course.figures.catalogue import FIGURES, scenes

OWN = {"D": 12, "tau": 7, "n": Fraction(5, 2), "h": Fraction(1, 10), "w": Fraction(1, 5), "A": 90}
both_shops = pytest.mark.parametrize("values", [oracles.EXAMPLE_1, OWN], ids=["bicycles", "own"])


def shop(values, **changes):
    return SimpleNamespace(**{name: Fraction(v) for name, v in (values | changes).items()})


def drawn(name, values=None, **controls):
    scene = FIGURES[name].scene(Parameters(**values)) if values else scenes()[name]
    canvas = Canvas(scene)
    canvas.draw(**scene.start() | controls)
    return canvas.axes


def series(axes):
    return [np.array(line.get_data(), dtype=float) for line in axes.lines]


def cost(p, k, m):
    """Two arithmetic series, continued to fractional k and m."""
    D, tau, n, h, w, A = (float(getattr(p, name)) for name in oracles.NAMES)
    late, j = n / (n + 1), k - m
    return (h * D * m * ((m + 1) / 2 - late) + w * D * j * ((j - 1) / 2 + late) + A / tau) / k


def row_minimum(p, m):
    return minimize_scalar(lambda k: cost(p, k, m), bounds=(0.01, 99), options={"xatol": 1e-9})


def bottom(p):
    return minimize(lambda at: cost(p, *at), [4, 2], method="Nelder-Mead", tol=1e-10).x


def level(p, m, times):
    return float(p.D) * (m - times // 1 - (times % 1) ** float(1 / p.n))


def assert_stock_curve(axes, p, k, m):
    times, levels = series(axes)[1]
    within = abs(times - times.round()) > 1e-9
    assert within.sum() > 30 * k
    assert levels[within] == approx(level(p, m, times[within] % k))
    assert (levels.max(), levels.min()) == approx((m * p.D, (m - k) * p.D))
    for fill, extreme in zip(axes.collections, (m * p.D, (m - k) * p.D), strict=True):
        assert max(fill.get_paths()[0].vertices[:, 1], key=abs) == approx(extreme)


def assert_bars(axes, p, k, m):
    parts = oracles.exact_parts(p, k, m)
    assert [bar.get_width() for bar in axes.patches] == approx([*parts, sum(parts)])


def contour_costs(axes, p):
    contours = [c for c in axes.collections if isinstance(c, ContourSet) and not c.filled]
    for height, path in zip(contours[0].levels, contours[0].get_paths(), strict=True):
        if len(points := path.vertices[path.vertices[:, 0] > 1]):
            yield height, cost(p, *points.T)


def test_the_sawtooth_figure_plots_the_expected_values():
    left, right = drawn("sawtooth", lot=120)
    times, levels = series(left)[1]
    assert (times[:4], levels[:4]) == (approx([0, 3, 3, 6]), approx([120, 0, 120, 0]))
    assert [bar.get_width() for bar in right.patches] == approx([240, 200, 440])


def test_the_balance_figure_plots_the_expected_values():
    (lots, holding), (_, ordering), (_, total), (good, _), (best, _) = series(
        drawn("balance", A=150)[0]
    )
    assert (holding, ordering) == (approx(2 * lots), approx(6000 / lots))
    assert total == approx(holding + ordering)
    assert best == approx([3000**0.5] * 2, abs=0.2)
    assert good[[0, -1]] == approx(np.sort(np.roots([1, -2.1, 1])) * 3000**0.5, abs=0.3)


def test_the_problem_figure_plots_the_expected_values():
    assert_stock_curve(drawn("problem")[0], shop(oracles.EXAMPLE_1), 5, 2)


@both_shops
def test_the_model_figure_plots_the_expected_values(values):
    p, (left, right) = shop(values, h=2 * values["h"]), drawn("model", values, h=2 * values["h"])
    assert_stock_curve(left, p, *oracles.exhaustive(p)[:2])
    assert_bars(right, p, *oracles.exhaustive(p)[:2])


@both_shops
def test_the_demand_figure_plots_the_expected_values(values):
    D, (left, right) = values["D"], map(series, drawn("demand", values, n=3))
    for n, (t, sold), (u, rate) in zip((1, 3), left, right, strict=False):
        assert sold == approx(D * t ** (1 / n))
        assert rate == approx(D / n * u ** (1 / n - 1))
    assert left[2].ravel() == approx([0.5, D * 0.5 ** (1 / 3)])


def test_the_restart_figure_plots_the_expected_values():
    (axes,) = drawn("restart")
    assert_stock_curve(axes, shop(oracles.EXAMPLE_1), 5, 2)
    times, wrong = series(axes)[2]
    assert wrong == approx(80 - 40 * times**2)


@both_shops
def test_the_level_and_areas_figures_plot_the_expected_values(values):
    p, (axes,) = shop(values, n=3), drawn("level", values, k=5, m=2, n=3)
    assert_stock_curve(axes, p, 5, 2)
    assert series(axes)[2] == approx(np.array([range(6), values["D"] * (2 - np.arange(6))]))
    left, right = drawn("areas", values, k=5, m=2, n=3)
    assert_stock_curve(left, p, 5, 2)
    assert_bars(right, p, 5, 2)
    holding, backlogging, _ = oracles.exact_parts(p, 5, 2)
    areas = [float(text.get_text().split()[-1]) for text in left.texts]
    assert areas == approx([holding / p.h * 5 * p.tau, backlogging / p.w * 5 * p.tau], rel=1e-3)


@both_shops
def test_the_bowl_figure_plots_the_expected_values(values):
    p, (axes,) = shop(values), drawn("bowl", values)
    found = dict(contour_costs(axes, p))
    assert len(found) >= 5
    assert all(costs == approx(height, rel=0.01) for height, costs in found.items())
    assert {float(text.get_text()) for text in axes.texts} == set(found)
    shade = axes.collections[0]
    assert cost(p, *shade.get_paths()[0].vertices.T) == approx(shade.levels[1], rel=0.01)
    assert series(axes)[0].ravel() == approx(bottom(p), abs=1e-4)


@both_shops
def test_the_contours_figure_plots_the_expected_values(values):
    p, (axes,) = shop(values), drawn("contours", values)
    k, m, least = oracles.exhaustive(p)
    found = dict(contour_costs(axes, p))
    assert 1 in found
    assert all(costs == approx(ratio * least, rel=0.01) for ratio, costs in found.items())
    dots, best, star = series(axes)
    assert (dots[0] >= dots[1]).all() and dots[1].min() == 1
    assert best.ravel() == approx([k, m])
    assert star.ravel() == approx(bottom(p), abs=1e-4)


@pytest.mark.parametrize("D", [10, 40, 400])
def test_no_label_covers_the_contour_through_the_best_policy(D):
    (axes,) = drawn("contours", D=D)
    (contours,) = (each for each in axes.collections if isinstance(each, ContourSet))
    green = contours.get_paths()[list(contours.levels).index(1)].vertices
    for text in axes.texts:
        assert text.get_window_extent().count_contains(axes.transData.transform(green)) == 0


@both_shops
def test_the_row_figure_plots_the_expected_values(values):
    p = shop(values)
    *others, curve, dots, bound, diamond = series(drawn("row", values, m=2)[0])
    for m, (k, costs) in [(1, others[0]), (2, curve), (2, dots)]:
        assert costs == approx(cost(p, k, m))
    assert dots[0][0] == 2
    lowest = row_minimum(p, 2)
    assert (*diamond.ravel(), bound[1][0]) == approx((lowest.x, lowest.fun, lowest.fun))


@pytest.mark.parametrize("A", [600, 3.75])
def test_the_profile_and_quadratic_figures_plot_the_expected_values(A):
    p = shop(oracles.EXAMPLE_2, A=A)
    ((_, chord), (m, bounds), dot), (_, (_, bend)) = map(series, drawn("profile", A=A))
    least = np.array([row_minimum(p, row).fun for row in m])
    assert bounds == approx(least)
    assert chord == approx(np.linspace(least[0], least[-1], m.size))
    assert bend == approx(least - chord, abs=1e-6)
    assert len(drawn("profile", A=A)[1].get_yticks()) >= 3
    assert dot.ravel() == approx([m[least.argmin()], least.min()], abs=0.03)
    left, right = map(series, drawn("quadratic", A=A))
    slopes = [(row_minimum(p, row + 1e-4).fun - row_minimum(p, row - 1e-4).fun) / 2e-4 for row in m]
    assert left[1][1] == approx(slopes, abs=1e-3)
    # b and c of the paper's (26), worked by hand for this shop.
    assert right[1][1] == approx(m**2 - m / 2 + 3 / 32 - A / 240)


def test_the_hyperbola_figure_plots_the_expected_values():
    for A, (m, k) in zip((60, 7.5, 0), series(drawn("hyperbola")[0]), strict=True):
        p = shop(oracles.EXAMPLE_2, A=A)
        assert k[50::100] == approx([row_minimum(p, row).x for row in m[50::100]], abs=1e-5)


def test_the_steps_figure_plots_the_expected_values():
    p, (axes,) = shop(oracles.EXAMPLE_2), drawn("steps", move=12)
    _, (lowest, rows), *points = series(axes)
    assert lowest == approx([row_minimum(p, m).x for m in rows])
    marks = {tuple(point.ravel().round(3)) for point in points}
    diamonds = {(round(row_minimum(p, m).x, 3), m) for m in (1, 2, 3)}
    assert marks == diamonds | {(4, 1), (5, 1), (4, 2), (5, 2)}
    assert tuple(points[-1].ravel()) == oracles.exhaustive(p)[:2]
    for text in axes.texts:
        if text.get_text()[0].isdigit():
            assert float(text.get_text()) == approx(cost(p, *text.xy), abs=0.05)


@both_shops
def test_the_map_figure_plots_the_expected_values(values):
    (axes,) = drawn("map", values)
    (regions,) = axes.collections
    assert "log scale" in axes.get_xlabel() and "log scale" in axes.get_ylabel()
    darkness = {}
    assert len(axes.texts) > 10
    for text in axes.texts:
        across, up = text.xy
        p = shop(values, A=values["A"] * 2.0**across, w=values["w"] * 2.0**up)
        k, m, _ = oracles.exhaustive(p)
        assert text.get_text() == f"{k}, {m}"
        (place,) = np.flatnonzero([path.contains_point(text.xy) for path in regions.get_paths()])
        darkness[m] = 1 - regions.get_facecolors()[place, :3].mean()
    assert sorted(darkness, key=darkness.get) == sorted(darkness)
    assert max(darkness.values()) < 0.4
    outlines = [path.vertices.T for path in regions.get_paths()]
    assert sum(abs(np.trapezoid(up, across)) for across, up in outlines) == approx(6 * 4, rel=1e-3)


def test_the_piles_figure_plots_the_expected_values():
    p, (axes,) = shop(oracles.EXAMPLE_1), drawn("piles", level=300)
    stocked = [m * cost(p, m, m) - (m - 1) * cost(p, m - 1, m - 1) for m in range(2, 9)]
    backlogged = [k * cost(p, k, 1) - (k - 1) * cost(p, k - 1, 1) for k in range(2, 14)]
    added = sorted([cost(p, 1, 1) - 600, *stocked, *backlogged])[:12]
    assert [bar.get_height() for bar in axes.patches] == approx(added)
    assert [bar.get_fill() for bar in axes.patches] == [week < 300 for week in added]
    assert [line[1][0] for line in series(axes)] == approx([300, cost(p, 6, 2)])


def test_the_work_figure_plots_the_expected_values():
    (orders, rows), (_, rounds) = series(drawn("work")[0])
    for A, last in zip(orders[:4], rows, strict=False):
        p = shop(oracles.EXAMPLE_1, A=A)
        _, best_m, least = oracles.exhaustive(p)
        stops = (m for m in range(best_m + 1, 99) if row_minimum(p, m).fun >= least)
        assert last == next(stops)
    assert (rounds >= 2).all() and (rounds <= 4).all()


def test_the_restrictions_figure_plots_the_expected_values():
    (demands, free), (_, no_stock) = series(drawn("restrictions")[0])
    for place in (60, 150, 239):
        p = shop(oracles.EXAMPLE_1, D=demands[place])
        paper = float(oracles.exhaustive(p)[2])
        least = min(oracles.best_free_level(p, k)[1] for k in range(1, 7))
        assert free[place] == approx(100 * (1 - least / paper))
        assert no_stock[place] == approx(100 * (1 - oracles.exhaustive(p, 0)[2] / paper), abs=1e-9)


@both_shops
def test_the_uniform_figure_plots_the_expected_values(values):
    ((demands, loss),) = series(drawn("uniform", values, n=10)[0])
    for D, drawn_loss in zip(demands[99::100], loss[99::100], strict=True):
        k, m, _ = oracles.exhaustive(shop(values, D=D, n=1))
        p = shop(values, D=D, n=10)
        assert drawn_loss == approx(100 * (cost(p, k, m) / oracles.exhaustive(p)[2] - 1), abs=1e-9)
    assert loss.max() > 100


def test_the_bakery_figure_plots_the_expected_values():
    for axes, units in zip(drawn("bakery"), bakery_hours().values(), strict=True):
        (x, fitted), (_, observed) = series(axes)
        mean = sum((hour + 0.5) / 10 * count for hour, count in enumerate(units)) / sum(units)
        assert fitted == approx(x ** (mean / (1 - mean)))
        assert np.diff(observed) * sum(units) == approx(units)
        assert np.isin(fitted, axes.collections[0].get_paths()[0].vertices[:, 1]).all()


def test_the_replay_figure_plots_the_expected_values():
    _, (times, levels), (days, promised) = series(drawn("replay")[0])
    rows = simulated_log().read().decode().splitlines()[2:]
    first_day = [int(row[11:13]) + int(row[14:16]) / 60 for row in rows if "03-01," in row]
    stocked = promised[0]
    assert levels[times < 1][-1] == approx(stocked - len(first_day))
    assert times[(times > 0) & (times < 1)] == approx((np.array(first_day) - 8) / 10, abs=2e-3)
    assert np.interp(1, days, promised) == approx(stocked - len(rows) / 60)


def assert_regret(axes, p, models):
    followed, least, (at, regret) = series(axes)[:3]
    assert regret == approx([np.interp(at[0], *curve) for curve in (followed, least)])
    paper = oracles.exhaustive(p)[:2]
    for place, dear, cheap in list(zip(*followed, least[1], strict=True))[::3]:
        costs = model_oracles.losses_costs(p, models(place), 22)
        assert dear == approx(costs[paper][0])
        assert cheap == approx(min(found[0] for (_, m), found in costs.items() if m))


def test_the_decay_figure_plots_the_expected_values():
    p = shop({"D": 21.55, "tau": 1, "n": 1.3, "h": 0.2, "w": 0.4, "A": 20})
    left, right = drawn("decay", decay=0.1, waste_cost=0.5)
    times, levels = series(left)[1]
    openings = [state[0] for state in model_oracles.stocked_periods(p, 0.1, 2)]
    assert np.interp([1e-12, 1, 2, 3 - 1e-9], times, levels) == approx(
        [*openings[::-1], -p.D], abs=1e-3
    )
    assert_regret(right, p, lambda decay: Losses(decay, 0.5, 8))


def test_the_waiting_figure_plots_the_expected_values():
    p, (left, right) = (
        shop(oracles.EXAMPLE_1),
        drawn("waiting", lost_sale_cost=10, waiting_share=0.8),
    )
    times, levels = series(left)[1]
    within = abs(times - times.round()) > 1e-9
    paper = level(p, 2, times[within] % 6)
    assert levels[within] == approx(np.where(paper > 0, paper, 0.8 * paper))
    assert_regret(right, p, lambda share: Losses(waiting_share=share, lost_sale_cost=10))
    assert series(right)[-1][1] == approx([400, 400])


def test_the_making_figure_plots_the_expected_values():
    (axes,) = drawn("making", n=3)
    times, levels = series(axes)[1]
    within, p = abs(times - times.round()) > 1e-9, shop(oracles.EXAMPLE_1, n=3)
    assert levels[within] == approx(model_oracles.production_level(p, 100, 6, 4, times[within] % 6))
    assert series(axes)[2][0] == approx([0, 2.4])


def test_the_window_figure_plots_the_expected_values():
    p = shop(oracles.EXAMPLE_1, h=1, w=1, A=40)
    dots, bound, least, best = series(drawn("window", A=40)[0])[:4]
    rows = [
        [model_oracles.production_cost(p, 50, k, m + 1) for m in range(k)] for k in range(1, 15)
    ]
    assert dots[1] == approx([*map(min, rows)])
    assert [*best.ravel(), *least[1]] == approx([dots[1].argmin() + 1, *[dots[1].min()] * 3])
    assert bound[1] == approx(20 / bound[0] + 2 * bound[0])


def test_the_customers_figure_plots_the_expected_values():
    (x, share), (arrivals, _), (_, shares), *_ = series(drawn("customers")[0])
    assert share == approx(x**2)
    assert 40 * arrivals**2 == approx(np.arange(1, 41)) == 40 * shares


def test_the_paperwork_figure_plots_the_expected_values():
    p, (left, right) = shop(oracles.EXAMPLE_1), drawn("paperwork", fixed_cost=5)
    sale, stockout, average = series(left)
    assert np.array([sale, stockout]) == approx(np.array([[[0, 2], [0, 8]], [[2, 4], [9, 5]]]))
    followed, least = series(right)[:2]
    for fixed, papers, best in zip(*followed, least[1], strict=True):
        costs = {
            (k, m): float(oracles.exact_cost(p, k, m)) + fixed * 40 * (k - m) / k
            for k in range(1, 12)
            for m in range(1, k + 1)
        }
        assert (papers, best) == approx((costs[4, 1], min(costs.values())))
    assert average[1][0] == approx(1130 / 3 / 40)


@pytest.mark.parametrize(("n", "w", "t1"), [(Fraction(1, 2), 2, 2), (Fraction(3), 8, 4)])
def test_the_running_out_figure_plots_the_expected_values(n, w, t1):
    left, right = drawn("running-out", n=n, w=w)
    (times, phi), (_, psi), (marked, _) = series(left)
    assert (phi, psi, marked) == (approx(4 * times), approx(w * (6 - times)), approx([t1, t1]))
    times, levels = series(right)[1]
    assert levels == approx(240 * ((t1 / 6) ** float(1 / n) - (times / 6) ** float(1 / n)))


@pytest.mark.parametrize("n", [Fraction(1, 2), Fraction(3)])
def test_the_level_under_production_is_a_triangle_plus_a_ripple(n):
    left, right = drawn("triangle", n=n)
    (times, levels), (_, triangle) = series(left)[1:]
    sold = 40 * (np.floor(times) + (times % 1) ** float(1 / n))
    made = np.minimum(100 * times, 280)
    assert levels == approx(-120 + made - sold, abs=1e-3)
    shift = 40 * (1 / 2 - float(n / (n + 1)))
    assert triangle == approx(-120 + made - 40 * times + shift, abs=1e-3)
    x, ripple = series(right)[1]
    assert ripple == approx(40 * (x - x ** float(1 / n)) - shift)


def policy_drawn(model):
    canvas = Canvas(policy_scene(Parameters(**oracles.EXAMPLE_1), model))
    canvas.draw()
    curve, bars = canvas.axes
    return max(series(curve), key=np.size), [bar.get_width() for bar in bars.patches]


def test_the_policy_of_the_papers_model():
    (times, levels), costs = policy_drawn(None)
    assert (times[0], times[-1]) == (0, 4)
    assert levels == approx(40 * (1 - times // 1 - (times % 1) ** 2), abs=1e-9)
    assert costs == approx([80 / 3, 80, 150, 770 / 3])


def test_the_policy_of_a_cycle_of_any_length():
    twin = cycle_oracle.Cycle(shop(oracles.EXAMPLE_1), theta=lambda t: t / 10, c=20)
    (times, levels), costs = policy_drawn(ContinuousCycle(4, decay="t/10", waste_cost=20))
    t1 = times[np.abs(levels).argmin()]
    assert (t1, times[-1]) == approx((1.09670, 4), abs=1e-5)
    assert levels[::20] == approx([twin.level(4, t1, time) for time in times[::20]], abs=1e-7)
    names = ("holding", "backlogging", "ordering", "spoilage", "cost")
    assert costs == approx([*map(twin.policy(4, t1).get, names)])


def test_a_model_with_no_best_policy_or_for_another_figure_is_refused():
    with pytest.raises(InputError, match="no policy to draw"):
        figure("policy", model=ContinuousCycle(backlog_cost=5))
    with pytest.raises(InputError, match="takes no model; only policy does"):
        figure("level", model=ContinuousCycle())
