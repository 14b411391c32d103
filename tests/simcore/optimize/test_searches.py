"""Stochastic approximation and annealing, on problems whose answers are known."""

import math
from functools import partial

import numpy as np
import pytest
from scipy import optimize

from service_rate import BOUNDS, cost, cost_slope, late_share
from simcore.models import exact_inventory_cost, simulate_inventory
from simcore.optimize import anneal, find_root, minimize
from simcore.rng import LCG, uniforms
from support import ALPHA, assert_share

SURE = 1 - ALPHA


def exact_cost(rate):
    return rate + 1 / (rate * (rate - 1))


def exact_late(rate):
    return math.exp(-2 * (rate - 1)) / rate


def bowl(x, rng):
    return float(np.sum((x - 1 + uniforms(1, rng=rng)[0] - 0.5) ** 2))


def hop(x, rng):
    return x + (1 if uniforms(1, rng=rng)[0] < 0.5 else -1)


SEARCHES = {
    "minimize": partial(minimize, step_size=0.5, steps=40),
    "find_root": partial(find_root, target=1, increasing=True, step_size=0.5, steps=40),
    "anneal": partial(anneal, neighbour=hop, temperature=1, cooling=0.8, steps=40),
}
every_search = pytest.mark.parametrize("search", SEARCHES.values(), ids=SEARCHES)


def test_the_published_answers():
    best = optimize.minimize_scalar(exact_cost, bounds=BOUNDS, method="bounded")
    assert (best.x, best.fun) == pytest.approx((1.8832, 2.4844), abs=5e-5)
    assert exact_late(2.1217) == pytest.approx(0.05, abs=1e-5)


@pytest.mark.parametrize("gradient", [cost_slope, None])
def test_the_best_rate_is_found_on_nine_seeds_in_ten(gradient):
    search = partial(minimize, cost, 3.5, BOUNDS, gradient=gradient, step_size=1)
    found = [search(level=SURE, rng=seed) for seed in range(10)]
    assert sum(abs(f.x / 1.8832 - 1) <= 0.02 for f in found) >= 9
    assert all(f.estimate.covers(exact_cost(f.x)) and not f.warnings for f in found)


def test_the_cheapest_rate_is_found_on_nine_seeds_in_ten():
    search = partial(find_root, late_share, 3.5, BOUNDS, target=0.05, increasing=False)
    found = [search(step_size=8, level=SURE, rng=seed) for seed in range(10)]
    assert sum(abs(f.x / 2.1217 - 1) <= 0.02 for f in found) >= 9
    assert all(f.estimate.covers(exact_late(f.x)) and not f.warnings for f in found)


def test_steps_projection_and_averaging_by_hand():
    found = minimize(
        bowl, 4, (-1, 5), gradient=lambda x, rng: x, step_size=1.5, decay=1, steps=3
    )
    assert found.path.tolist() == [4, -1, -0.25, -0.125]
    assert found.x == -0.1875


def test_several_parameters_on_their_own_scales_with_one_at_its_bound():
    def model(x, rng):
        return (x[0] - 1) ** 2 + (x[1] / 100 - 3) ** 2 + (x[2] + 1) ** 2 + rng.random()

    box = [(-5, 5), (0, 1000), (0, 1)]
    found = minimize(model, [4, 0, 1], box, step_size=[0.5, 5e3, 0.5], steps=60, rng=1)
    assert found.x == pytest.approx([1, 300, 0], abs=1e-3)
    assert found.path.shape == (61, 3)
    assert "touches a bound" in found.warnings[0]


def test_a_root_from_true_and_false_is_a_quantile():
    found = find_root(
        lambda x, rng: rng.random() < x,
        0.9,
        (0, 1),
        target=0.3,
        increasing=True,
        step_size=1,
        steps=4000,
        rng=1,
    )
    assert abs(found.x - 0.3) < 4 * math.sqrt(0.21 / 2000)


@every_search
@pytest.mark.parametrize("sign", [1, -1])
def test_no_run_is_made_outside_the_bounds(search, sign):
    seen = []

    def model(x, rng):
        seen.append(x)
        return 100 * sign * (x + 1)

    found = search(model, 1.1, (0.1, 2.1), rng=1)
    assert min(seen) >= 0.1
    assert max(seen) <= 2.1
    assert found.x == pytest.approx(0.1 if sign > 0 else 2.1)


@every_search
def test_the_answer_is_judged_on_numbers_that_the_search_never_saw(search):
    seen = []

    def model(x, rng):
        seen.append((x, rng.random()))
        return seen[-1][1]

    found = search(model, 2, (0, 5), fresh_runs=30, rng=1)
    points, outputs = zip(*seen[-30:], strict=True)
    assert set(points) == {found.x}
    assert found.estimate.value == pytest.approx(np.mean(outputs))
    assert not set(outputs) & {output for _, output in seen[:-30]}


@every_search
def test_a_seed_repeats_and_a_toy_generator_serves(search):
    first, again = (search(bowl, 3, (0, 5), rng=1) for _ in range(2))
    assert first.path.tolist() == again.path.tolist()
    assert (first.path[0], len(first.path)) == (3, 41)
    assert "after 40 steps" in repr(first)
    assert 0 <= search(bowl, 3, (0, 5), rng=LCG(5, 3, 16, seed=9)).x <= 5


def test_a_model_that_writes_to_its_point_spoils_nothing():
    def careless(x, rng):
        x -= 1
        return float(x @ x)

    start = np.array([3.0, 3.0])
    found = minimize(careless, start, [(0, 5)] * 2, step_size=0.4, steps=100)
    assert found.x == pytest.approx([1, 1], abs=1e-3)
    assert start.tolist() == [3, 3]
    assert not found.warnings


def test_a_doubtful_search_says_why():
    for search, message in [
        (minimize(bowl, 4, (0, 5), step_size=0.001, rng=1), "drifting"),
        (minimize(bowl, 4, (0, 5), step_size=0.5, steps=1, rng=1), "20 steps"),
        (minimize(lambda x, rng: x // 2, 3, (0, 5), step_size=1, rng=1), "never moved"),
        (SEARCHES["find_root"](bowl, 2, (1, 5), target=-1, rng=1), "touches a bound"),
        (SEARCHES["anneal"](bowl, 0.5, (0, 1), rng=1), "never moved"),
        (anneal(bowl, 4, (-9, 9), neighbour=hop, temperature=1e4, rng=1), "still hot"),
    ]:
        assert message in search.warnings[0]
        assert "Warning" in repr(search)


@pytest.mark.parametrize("step_size", [0.5, 1e-5])
def test_a_steep_start_does_not_hide_a_drift(step_size):
    """The least of x + 1/x is at 1, and the first step is thrown far beyond it."""
    found = minimize(
        lambda x, rng: x + 1 / x,
        0.001,
        (0.001, 100),
        gradient=lambda x, rng: 1 - 1 / x**2 + 0.1 * rng.normal(),
        step_size=step_size,
        rng=1,
    )
    assert found.x > 5
    assert "drifting" in found.warnings[0]


@pytest.mark.parametrize("step_size", [0.25, 0.45, 0.5, 1, 2])
def test_a_search_with_no_noise_settles_without_a_warning(step_size):
    found = minimize(lambda x, rng: (x - 1.1) ** 2 + 7, 4, (-9, 9), step_size=step_size)
    assert found.x == pytest.approx(1.1, abs=1e-3)
    assert not found.warnings


def test_the_point_is_printed_with_the_digits_that_were_searched():
    found = minimize(lambda x, rng: (x - 1000.02) ** 2, 1000, (999, 1001), step_size=1)
    assert repr(found).startswith("x = 1000.02 after")


def test_a_fixed_temperature_gives_the_boltzmann_law():
    heights = np.array([0, 1.5, 0.5])
    path = anneal(
        lambda x, rng: heights[int(x)] + 10 * rng.random(),
        0,
        (0, 2),
        neighbour=lambda x, rng: rng.integers(-1, 4),
        temperature=2,
        cooling=1,
        steps=12_000,
        rng=1,
    ).path[20::20]  # far enough apart to be as good as independent
    weights = np.exp(-heights / 2)
    for state, weight in enumerate(weights):
        assert_share((path == state).sum(), len(path), weight / weights.sum())


def test_heat_crosses_a_hill_that_stops_a_cold_search():
    heights = [3, 4, 5, 2, 0, 2]
    search = partial(anneal, lambda x, rng: heights[int(x)], 0, (0, 5), neighbour=hop)
    assert search(temperature=0, rng=1).x == 0
    assert search(temperature=3, steps=800, cooling=0.995, rng=1).x == 4


def test_annealing_on_a_continuous_set_with_several_runs():
    def nudge(x, rng):
        return x + rng.uniform(-0.5, 0.5, 2)

    box = [(-5, 5)] * 2
    found = anneal(bowl, [4, -4], box, neighbour=nudge, temperature=1, runs=4, rng=1)
    assert found.x == pytest.approx([1, 1], abs=0.5)


def test_annealing_finds_a_cheap_inventory_policy():
    def nearby(policy, rng):
        s, S = policy + rng.integers(-5, 6, size=2)
        return (s, S) if s <= S else policy

    found = anneal(
        lambda policy, rng: simulate_inventory(*policy, rng=rng).cost,
        (45, 45),
        [(10, 50), (40, 80)],
        neighbour=nearby,
        temperature=3,
        cooling=0.98,
        steps=250,
        level=SURE,
        rng=1,
    )
    exact = exact_inventory_cost(*found.x)
    assert exact < 1.02 * np.min(exact_inventory_cost(*np.mgrid[20:35, 55:70]))
    assert found.estimate.covers(exact)


@every_search
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"start": 9}, "within bounds"),
        ({"start": np.nan}, "start must be a finite"),
        ({"start": [1, 2]}, "list of 2 pairs|start must be a number"),
        ({"bounds": (5, 0)}, "low below its high"),
        ({"bounds": (0, np.inf)}, "bounds has inf"),
        ({"steps": 0}, "steps must be at least 1"),
        ({"fresh_runs": 1}, "fresh_runs must be at least 2"),
        ({"level": 95}, "level=0.95"),
        ({"model": 3}, "model must be a function"),
        ({"model": lambda x, rng: np.nan}, "model at x = .* finite"),
        ({"model": lambda x, rng: [1, 2]}, "model at x = .* a number"),
    ],
)
def test_bad_input_is_refused(search, change, message):
    with pytest.raises((TypeError, ValueError), match=message):
        search(**{"model": bowl, "start": 2, "bounds": (0, 5), **change})


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("minimize", {"step_size": -1}, "step_size must be above 0"),
        ("minimize", {"decay": 2}, "decay must be from 0 to 1"),
        ("minimize", {"h": 1e-20}, "lost in rounding"),
        ("minimize", {"h": 0.1, "gradient": bowl}, "not both"),
        ("minimize", {"gradient": lambda x, rng: None}, "gradient at x = 2"),
        ("find_root", {"increasing": "no"}, "True or False"),
        ("anneal", {"temperature": -1}, "temperature must be at least 0"),
        ("anneal", {"cooling": 99}, "cooling=0.99"),
        ("anneal", {"runs": 0}, "runs must be at least 1"),
        ("anneal", {"neighbour": lambda x, rng: (1, 2)}, "neighbour at x = 2"),
    ],
)
def test_bad_settings_are_refused(name, change, message):
    with pytest.raises((TypeError, ValueError), match=message):
        SEARCHES[name](bowl, 2, (0, 5), **change)
