"""Each method's points, its variance against theory, and its interval."""

import tracemalloc
from functools import partial

import numpy as np
import pytest
from scipy import stats

from simcore.montecarlo import (
    antithetic,
    control_variates,
    latin_hypercube,
    quasi_monte_carlo,
    stratified,
)
from simcore.rng import LCG
from support import ALPHA, BELOW_ONE, SIGMAS, Cycle, assert_fits, assert_share

E = np.e
EXP_VARIANCE = (E**2 - 1) / 2 - (E - 1) ** 2


def first(x):
    return x.reshape(len(x), -1)[:, 0]


def controlled(f, low, high, **options):
    volume = np.prod(np.subtract(high, low))
    integral = volume * (np.ravel(low)[0] + np.ravel(high)[0]) / 2
    return control_variates(f, low, high, controls=[(first, integral)], **options)


METHODS = {
    "antithetic": antithetic,
    "controls": controlled,
    "stratified": partial(stratified, strata=8),
    "latin": latin_hypercube,
    "sobol": quasi_monte_carlo,
}
every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


def points_of(method, d, **options):
    seen = []
    method(lambda x: seen.append(x) or x[:, 0], [0] * d, [1] * d, rng=1, **options)
    return seen[0]  # all of them; the later calls are the comparison with single rows


def assert_variance(estimate, groups, expected):
    """The interval implies this variance for a group whose kurtosis is at most 4."""
    variance = groups * (estimate.half_width / stats.t.isf(0.025, groups - 1)) ** 2
    assert variance == pytest.approx(expected, rel=SIGMAS * np.sqrt(3 / groups))


@every_method
def test_intervals_cover_at_their_level_on_a_box(method):
    def f(x):
        return x[:, 0] * np.exp(x[:, 1])

    rng, truth = np.random.default_rng(1), 4 * (E - 1 / E)
    options = {"n": 256, "level": 0.8, "rng": rng}
    hits = sum(method(f, [1, -1], [3, 1], **options).covers(truth) for _ in range(500))
    assert_share(hits, 500, 0.8)


def test_antithetic_pairs_have_the_variance_of_theory():
    pair = (EXP_VARIANCE + E - (E - 1) ** 2) / 2
    assert_variance(antithetic(np.exp, 0, 1, n=40_000, rng=1), 20_000, pair)
    symmetric = antithetic(np.sin, 0, np.pi, n=40_000, rng=1)
    assert_variance(symmetric, 20_000, np.pi**2 / 2 - 4)  # that of a single point


def test_a_control_leaves_the_unexplained_variance():
    left = EXP_VARIANCE - 12 * ((3 - E) / 2) ** 2
    assert_variance(controlled(np.exp, 0, 1, n=21_000, rng=1), 20_000, left)


@pytest.mark.parametrize("method", ["stratified", "latin", "sobol"])
def test_eight_slices_of_a_line_have_variance_one_over_twelve_m_cubed(method):
    options = {} if method == "stratified" else {"groups": 10_000}
    estimate = METHODS[method](first, 0, 1, n=80_000, rng=1, **options)
    assert_variance(estimate, 10_000, 1 / (12 * 8**3))


def test_every_cell_gets_one_point_a_group():
    for group in points_of(stratified, 3, strata=[4, 1, 6], n=72).reshape(3, 24, 3):
        assert len({tuple(cell) for cell in (group * [4, 1, 6]).astype(int)}) == 24


@pytest.mark.parametrize("method", [latin_hypercube, quasi_monte_carlo])
def test_every_slice_gets_one_point_and_every_point_is_uniform(method):
    groups = points_of(method, 3, n=8 * 4000, groups=4000).reshape(4000, 8, 3)
    slices = np.sort((8 * groups).astype(int), axis=1)
    assert (slices == np.arange(8)[:, None]).all()
    for point in groups[:, 0], groups[:, 5]:
        assert_fits(point[:, 2], stats.uniform())
        counts = np.histogramdd(point, bins=4, range=[(0, 1)] * 3)[0]
        assert stats.chisquare(counts.ravel()).pvalue > ALPHA


def test_scrambled_sobol_points_fill_every_binary_box():
    for group in points_of(quasi_monte_carlo, 2, n=128, groups=2).reshape(2, 64, 2):
        for k in range(7):
            boxes = (group * [2**k, 2 ** (6 - k)]).astype(int)
            assert len({tuple(box) for box in boxes}) == 64


def test_whole_groups_are_used_within_the_budget():
    used = {name: m(np.exp, 0, 1, n=1001, rng=1).n for name, m in METHODS.items()}
    assert list(used.values()) == [1000, 1001, 1000, 16 * 62, 31 * 32]


def test_controls_may_be_repeated_constant_or_in_any_units():
    controls = [
        (lambda x: 1e-20 * x, 0.5e-20),
        (lambda x: 1e20 * x**2, 1e20 / 3),
        (lambda x: x**2, 1 / 3),
        (lambda x: 0.1, 0.1),
    ]
    estimate = control_variates(
        lambda x: 1 + 2 * x + 3 * x**2, 0, 1, controls=controls, n=200, rng=1
    )
    assert estimate.unchecked_ends == pytest.approx((3, 3), abs=1e-12)


def test_a_wrong_integral_is_noticed():
    def warnings(integral):
        controls = [(first, integral)]
        return control_variates(np.exp, 0, 1, controls=controls, n=9000, rng=1).warnings

    assert warnings(0.5) == ()
    assert "controls[0]" in warnings(0.55)[0]


@every_method
@pytest.mark.parametrize(
    "source", [lambda: LCG(5, 3, 16, seed=9), lambda: Cycle(0.0, BELOW_ONE, 0.0)]
)
def test_toy_generators_never_reach_the_edge_of_the_cube(method, source):
    assert np.isfinite(method(stats.norm.ppf, 0, 1, n=128, rng=source()).value)


@every_method
def test_an_event_that_never_happens_warns(method):
    assert "equal" in method(lambda x: x > 2, 0, 1, n=128, rng=1).warnings[0]


@pytest.mark.parametrize("method", [antithetic, controlled])
@pytest.mark.parametrize("offset", [-0.15, 0.1, 1e6])
def test_a_spread_that_is_only_rounding_warns(method, offset):
    def line_and_spike(x):
        return offset + 0.3 * x + 1e9 * (x > 1 - 1e-9)

    assert "equal" in method(line_and_spike, 0, 1, n=1000, rng=1).warnings[-1]
    assert not method(lambda x: offset + np.exp(x), 0, 1, n=1000, rng=1).warnings


@every_method
def test_memory_is_flat(method, monkeypatch):
    monkeypatch.setattr("simcore.montecarlo._variance_reduction._LARGEST_GROUP", 2**10)
    monkeypatch.setattr("simcore.montecarlo._variance_reduction._BLOCK", 2**12)

    def peak(n):
        tracemalloc.start()
        method(np.exp, 0, 1, n=n, rng=1)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(200_000) < 1.5 * peak(20_000)


@every_method
@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"f": 3}, TypeError, "f must be a function"),
        ({"f": lambda x: np.where(x < 0.5, np.nan, x)}, ValueError, r"f\(0.*is nan"),
        ({"high": 0}, ValueError, "high"),
        ({"n": 1}, ValueError, "n must be at least"),
        ({"n": 100.5}, ValueError, "whole number"),
        ({"level": 95}, ValueError, "0.95"),
    ],
)
def test_bad_input(method, change, error, message):
    with pytest.raises(error, match=message):
        method(**{"f": np.exp, "low": 0, "high": 1, "n": 128, "rng": 1} | change)


@pytest.mark.parametrize(
    ("method", "options", "error", "message"),
    [
        (stratified, {"strata": 0}, ValueError, "strata"),
        (stratified, {"strata": [2]}, ValueError, "list of 2, one for each side"),
        (stratified, {"strata": [8, 8]}, ValueError, "64 cells"),
        (stratified, {"strata": [2**40] * 2, "n": 2**90}, ValueError, "1,048,576"),
        (latin_hypercube, {"groups": 1}, ValueError, "groups"),
        (quasi_monte_carlo, {"groups": 101}, ValueError, "too few"),
        (control_variates, {"controls": []}, TypeError, "pairs"),
        (control_variates, {"controls": (first, 0.5)}, TypeError, "pairs"),
        (control_variates, {"controls": [(0.5, first)]}, TypeError, "function"),
        (control_variates, {"controls": [(first, np.nan)]}, ValueError, "finite"),
    ],
)
def test_bad_options(method, options, error, message):
    with pytest.raises(error, match=message):
        method(first, [0, 0], [1, 1], **{"n": 100} | options)
