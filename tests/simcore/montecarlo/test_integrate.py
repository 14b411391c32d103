"""Integrals and expectations, against calculus and SciPy."""

import math
import tracemalloc
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from simcore.montecarlo import expectation, integrate, midpoint_rule
from simcore.rng import LCG
from simcore.sampling import discrete, multivariate_normal
from support import ALPHA, Cycle, skewed_ends

SURE = 1 - ALPHA


def total(x):
    return x.sum(axis=1)


@pytest.mark.parametrize("n", [10, 100, 1000, 2000, 200_000])
@pytest.mark.parametrize(("high", "exact"), [(np.pi, 2), (2 * np.pi, 0)])
def test_the_sine_integrals(high, exact, n):
    estimate = integrate(np.sin, 0, high, n=n, level=SURE, rng=1)
    values = high * np.sin(high * np.random.default_rng(1).random(n))
    ends = skewed_ends(values, SURE)
    assert (estimate.low, estimate.high) == pytest.approx(ends)
    assert estimate.covers(exact)
    assert (estimate.n, estimate.warnings) == (n, ())


def test_a_box_with_unequal_sides():
    def f(x):
        return x[:, 0] * x[:, 1] ** 2 * np.exp(x[:, 2])

    low, high = pd.Series([1, -1, 0], index=[5, 3, 1]), (3, 2, 0.5)
    exact = 4 * 3 * math.expm1(0.5)
    assert integrate(f, low, high, n=100_000, level=SURE, rng=1).covers(exact)
    assert midpoint_rule(f, low, high, per_side=50) == pytest.approx(exact, rel=1e-3)


def test_vector_and_integer_draws():
    pairs = partial(multivariate_normal, [0, 0], [[1, 0.5], [0.5, 1]])
    both = expectation(lambda x: (x > 0).all(axis=1), pairs, n=1e5, level=SURE, rng=1)
    assert both.covers(1 / 3)
    prizes, wheel = np.array([0, 10, 50]), partial(discrete, [7, 2, 1])
    assert expectation(lambda i: prizes[i], wheel, n=50_000, level=SURE, rng=1).covers(
        7
    )


@pytest.mark.parametrize(
    ("kind", "f", "exact"),
    [
        (np.int64, lambda k: k**20, 30.0**20),
        (np.int64, lambda k: 10**k / 4, 1e30 / 4),
        (np.uint8, lambda k: k - 31, -1),
        (np.int64, lambda k: k & 3, 2),
    ],
)
def test_integer_draws_do_not_wrap_round(kind, f, exact):
    estimate = expectation(f, lambda size, rng: np.full(size, 30, kind), n=10)
    assert estimate.value == pytest.approx(exact)


@pytest.mark.parametrize(
    ("f", "area"),
    [
        (lambda x: np.all(x < -0.9), 0.01),
        (lambda x: np.any(x > -0.9), 3.99),
        (lambda x: 1.0 * (np.linalg.norm(x) < 0.1), math.pi / 100),
    ],
)
def test_a_missing_axis_is_not_taken_for_a_constant(f, area):
    grid = midpoint_rule(f, [-1, -1], [1, 1], per_side=100)
    assert grid == pytest.approx(area, rel=0.02)


def test_a_masked_value_is_refused_with_its_point():
    with pytest.raises(ValueError, match=r"f\(-0.5\) is nan"):
        midpoint_rule(np.ma.log, -1, 1, per_side=2)
    with pytest.raises(ValueError, match=r"f\(-0.*is nan"):
        integrate(np.ma.log, -1, 1, n=100, rng=1)


def test_a_tolerance_is_met_in_the_integrals_own_units():
    estimate = integrate(np.sin, 0, np.pi, abs_tol=0.01, level=SURE, rng=1)
    assert estimate.covers(2)
    assert 0.009 < estimate.half_width <= 0.01
    estimate = expectation(np.exp, stats.uniform(), rel_tol=0.01, level=SURE, rng=1)
    assert estimate.covers(math.e - 1)
    assert 0.009 < estimate.half_width / estimate.value <= 0.01


def test_a_relative_tolerance_on_zero_stops_at_the_cap():
    estimate = integrate(np.sin, 0, 2 * np.pi, rel_tol=0.01, max_n=5000, rng=1)
    assert estimate.n == 5000
    assert "Stopped at max_n" in estimate.warnings[0]


def test_an_event_has_the_exact_interval_times_the_volume():
    never = expectation(lambda x: x > 2, stats.uniform(), n=10, rng=1)
    assert (never.low, never.high) == pytest.approx((0, 1 - 0.025**0.1))
    part = integrate(lambda x: x < 1, 0, 3, n=70_000, rng=1)
    hits = int((3 * np.random.default_rng(1).random(70_000) < 1).sum())
    ends = stats.binomtest(hits, 70_000).proportion_ci(method="exact")
    assert (part.low, part.high) == pytest.approx(3 * np.array(ends))


def test_doubtful_outputs_get_no_interval():
    assert "equal" in integrate(lambda x: 2.0, 0, 3, n=100).warnings[0]
    assert "tail falls off" in repr(integrate(lambda x: x**-0.9, 0, 1, n=1000, rng=1))
    wave = np.sin(np.arange(1000) / 50)
    for f in [np.abs, lambda x: x > 0]:
        assert "not independent" in expectation(f, wave, n=1000).warnings[0]


def test_a_large_offset_costs_no_digits():
    plain = integrate(np.sin, 0, 1, n=100_000, rng=1)
    shifted = integrate(lambda x: 1e7 + np.sin(x), 0, 1, n=100_000, rng=1)
    assert shifted.half_width == pytest.approx(plain.half_width, rel=1e-5)


def test_a_uniform_of_zero_stays_off_a_singular_end():
    assert math.isfinite(integrate(np.log, 0, 1, n=32, rng=LCG(5, 3, 16, seed=9)).value)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_a_value_that_is_not_finite_is_refused_with_its_point(bad):
    def f(x):
        return np.where(x[:, 0] > 1, bad, 1.0)

    def pairs(size, *, rng):
        return np.tile([1.5, 0.5], (size, 1))

    for call in [
        lambda: integrate(f, 0, [2, 2], n=10, rng=Cycle(0.75, 0.25)),
        lambda: integrate(f, 0, [2, 2], abs_tol=1, rng=Cycle(0.75, 0.25)),
        lambda: expectation(f, pairs, n=10),
        lambda: midpoint_rule(f, 0, [2, 2], per_side=2),
    ]:
        with pytest.raises(ValueError, match=rf"f\(1\.5, 0\.5\) is {bad}"):
            call()


@pytest.mark.parametrize(
    ("run", "small"),
    [
        (lambda n: integrate(np.sin, 0, 1, n=n), 200_000),
        (lambda n: integrate(total, 0, np.ones(1000), n=n), 2500),
        (lambda n: integrate(total, 0, np.ones(300), abs_tol=1e-9, max_n=n), 40_000),
        (lambda n: midpoint_rule(np.sin, 0, 1, per_side=n), 200_000),
    ],
)
def test_memory_is_flat(run, small):
    peaks = []
    for n in [small, 3 * small]:
        tracemalloc.start()
        run(n)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]


@pytest.mark.parametrize(("d", "k"), [(1, 1), (1, 7), (3, 41), (8, 3)])
def test_the_midpoint_rule_has_its_known_error(d, k):
    value = midpoint_rule(lambda x: total(x**2), 0, np.ones(d), per_side=k)
    assert value == pytest.approx(d * (1 / 3 - 1 / (12 * k**2)), rel=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: integrate(np.sin, 0, 1), "Give either a number of points"),
        (lambda: integrate(np.sin, 0, 1, n=9, abs_tol=1), "Give either"),
        (lambda: integrate(np.sin, 0, 1, n=1), "n must be at least 2"),
        (lambda: integrate(np.sin, 0, 1, n=9, level=95), r"write level=0\.95"),
        (lambda: integrate(np.sin, 1, 0, n=9), "low must be below high"),
        (lambda: integrate(np.sin, 0, np.inf, n=9), "high must be a finite"),
        (lambda: integrate(total, [0, 0], [1, 1, 1], n=9), "low has 2 values"),
        (lambda: integrate(total, 0, [10] * 400, n=9), "volume of inf"),
        (lambda: integrate(total, 0, [0.1] * 400, n=9), "volume of 0"),
        (lambda: integrate(lambda x: x, 0, [1, 1], n=9), "one value a point"),
        (lambda: integrate(2.0, 0, 1, n=9), "f must be a function"),
        (lambda: expectation(stats.norm(), np.sin, n=9), "sampler must be|f must be"),
        (lambda: expectation(abs, lambda size, rng: [1], n=9), "one draw a row"),
        (
            lambda: expectation(abs, lambda size, rng: None, n=9),
            "is None, which is missing",
        ),
        (
            lambda: expectation(lambda x: x > 0, lambda size, rng: [1, np.nan], n=2),
            "nan at position 1",
        ),
        (lambda: midpoint_rule(total, 0, [1] * 30, per_side=10), r"10\*\*30 points"),
        (lambda: midpoint_rule(np.sin, 0, 1, per_side=0), "per_side must be at least"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
