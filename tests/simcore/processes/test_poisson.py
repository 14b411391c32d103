"""Every way of making a Poisson process, against the definition."""

import math

import numpy as np
import pytest
from scipy import stats

from simcore.processes import (
    arrivals_by_count,
    arrivals_by_density,
    arrivals_by_gaps,
    arrivals_by_inversion,
    thinning,
)
from simcore.rng import LCG, MRG32k3a
from support import ALPHA, BELOW_ONE, Cycle, assert_fits, assert_mean

CONSTANT = [arrivals_by_gaps, arrivals_by_count]
VARYING = ["thinning", "density", "inversion"]
constant = pytest.mark.parametrize("method", CONSTANT)
varying = pytest.mark.parametrize("method", VARYING)
bounded = pytest.mark.parametrize(
    "run", [thinning, lambda *args, rng: arrivals_by_density(*args, mean=5, rng=rng)]
)


def vary(method, rate, cumulative, bound, horizon, rng):
    if method == "thinning":
        return thinning(rate, bound, horizon, rng=rng)
    if method == "density":
        mean = cumulative(horizon)
        return arrivals_by_density(rate, bound, horizon, mean=mean, rng=rng)
    return arrivals_by_inversion(cumulative, horizon, rng=rng)


def window(opens):
    """Rate 10 for one unit of time and otherwise 0, with its integral and bound."""
    return (
        lambda t: np.where((opens <= t) & (t < opens + 1), 10, 0),
        lambda t: 10 * np.clip(t - opens, 0, 1),
        10,
    )


def assert_poisson(counts, mean):
    cuts = np.unique(stats.poisson.ppf([0.05, 0.2, 0.4, 0.6, 0.8, 0.95], mean))
    seen = np.bincount(np.searchsorted(cuts, counts), minlength=len(cuts) + 1)
    shares = np.diff([0, *stats.poisson.cdf(cuts, mean), 1])
    assert stats.chisquare(seen, len(counts) * shares).pvalue > ALPHA


def assert_independent_poisson_counts(runs, edges, means):
    counts = np.array([np.histogram(times, edges)[0] for times in runs])
    assert_poisson(counts.sum(axis=1), sum(means))
    for i, mean in enumerate(means):
        assert_poisson(counts[:, i], mean)
        for j in range(i):
            assert_mean((counts[:, i] - mean) * (counts[:, j] - means[j]), 0)


def assert_unit_rate(times, mean):
    """One long run has a fitting count, and independent exponential gaps."""
    gaps = np.diff(times, prepend=0)
    assert ALPHA < stats.poisson.cdf(len(times), mean) < 1 - ALPHA
    assert gaps.min() >= 0
    assert times[-1] < mean
    assert_fits(gaps, stats.expon())
    assert stats.spearmanr(gaps[:-1], gaps[1:]).pvalue > ALPHA


@constant
@pytest.mark.parametrize("rate", [0.2, 4])
def test_increments_at_a_constant_rate(method, rate):
    rng = np.random.default_rng(1)
    runs = [method(rate, 3, rng=rng) for _ in range(3000)]
    assert_independent_poisson_counts(runs, [0, 1, 3], [rate, 2 * rate])


@varying
def test_increments_at_a_varying_rate(method):
    rng = np.random.default_rng(1)
    runs = [vary(method, lambda t: 2 * t, np.square, 7, 3, rng) for _ in range(1000)]
    assert_independent_poisson_counts(runs, [0, 1, 2, 3], [1, 3, 5])


@constant
@pytest.mark.parametrize("rate", [1e-12, 3, 1e12])
def test_gaps_at_a_constant_rate(method, rate):
    assert_unit_rate(rate * method(rate, 100_000 / rate, rng=1), 100_000)


@varying
@pytest.mark.parametrize("make", [lambda: 1, MRG32k3a], ids=["seed", "MRG32k3a"])
def test_the_cumulative_rate_turns_a_varying_process_into_a_steady_one(method, make):
    def cumulative(t):
        return 3 * (t + np.sin(t))

    times = vary(method, lambda t: 3 + 3 * np.cos(t), cumulative, 6, 10_000, make())
    assert_unit_rate(cumulative(times), cumulative(10_000))


def test_gaps_carry_on_from_one_batch_to_the_next():
    times = arrivals_by_gaps(1, 1, rng=Cycle(-math.expm1(-0.003)))
    assert times == pytest.approx(0.003 * np.arange(1, 334))


def test_the_mean_scales_the_shape_of_a_rate():
    times = arrivals_by_density(lambda t: t, 2, 2, mean=40_000, rng=1)
    assert_unit_rate(10_000 * times**2, 40_000)


@varying
@pytest.mark.parametrize("opens", [0, 1])
def test_nobody_arrives_while_the_rate_is_zero(method, opens):
    rng = np.random.default_rng(1)
    runs = [vary(method, *window(opens), 2, rng) for _ in range(300)]
    assert_mean([len(times) for times in runs], 10)
    assert (np.floor(np.concatenate(runs)) == opens).all()


def test_a_rate_of_zero_throughout_gives_no_arrivals():
    runs = [method(0, 5) for method in CONSTANT]
    for bound in [0, 3]:
        runs += [vary(m, np.zeros_like, lambda t: 0 * t, bound, 5, 1) for m in VARYING]
    runs += [method(1e-300, 1, rng=1) for method in CONSTANT]
    for times in runs:
        assert (times.shape, times.dtype) == ((0,), np.float64)


TOYS = [lambda: LCG(5, 3, 16, seed=9), lambda: Cycle(0, 0, *[0.9, 0.6] * 5, BELOW_ONE)]


@varying
@pytest.mark.parametrize("make", TOYS)
def test_extreme_uniforms_put_no_arrival_where_the_rate_is_zero(method, make):
    rng = make()
    times = np.concatenate([vary(method, *window(1), 2, rng) for _ in range(20)])
    assert len(times) > 0
    assert (np.floor(times) == 1).all()


@constant
@pytest.mark.parametrize("make", TOYS)
def test_extreme_uniforms_stay_inside_the_run(method, make):
    rng = make()
    runs = [method(20, 3, rng=rng) for _ in range(5)]
    assert sum(map(len, runs)) > 0
    for times in runs:
        assert (np.diff(times, prepend=0) >= 0).all()
        assert (times < 3).all()


def test_a_generator_stuck_at_zero_is_an_error_and_not_a_hang():
    with pytest.raises(ValueError, match="stuck at or near 0"):
        arrivals_by_gaps(1, 10, rng=Cycle(0.0))
    for method in ["thinning", "inversion"]:
        with pytest.raises(ValueError, match="stuck at or near 0"):
            vary(method, *window(0), 2, Cycle(0.0))


@bounded
@pytest.mark.parametrize(
    ("value", "bound"), [(11, 10), (11, 1e-9), (11, 0), (-3, 10), (np.nan, 10)]
)
def test_a_bad_rate_is_refused_with_its_time_and_value(run, value, bound):
    with pytest.raises(ValueError, match=rf"rate.*({value}.* 7\.\d|7\.\d.* {value})"):
        run(lambda t: np.where(np.floor(t) == 7, value, 0), bound, 10, rng=1)


def test_a_spike_that_only_a_candidate_meets_is_refused():
    with pytest.raises(ValueError, match="2000"):
        thinning(lambda t: np.where(t < 0.1, 2000, 1), 1000, 100, rng=1)


def test_a_rate_may_be_a_constant_or_a_table_with_no_entry_for_the_horizon():
    steady = arrivals_by_gaps(4, 5, rng=1).tolist()
    assert thinning(lambda t: 4, 4, 5, rng=1).tolist() == steady
    assert thinning(lambda t: np.full(5, 4)[t.astype(int)], 4, 5, rng=1).size == len(
        steady
    )


@pytest.mark.parametrize(
    ("cumulative", "message"),
    [
        (lambda t: 2 + t, "must be 0 at time 0, not 2"),
        (lambda t: -t, "never decrease"),
        (lambda t: 1e-6 * np.sin(t), "never decrease"),
        (lambda t: np.where(t > 1, np.nan, t), "nan"),
        (lambda t: np.where(t > 1, np.inf, t), "is inf"),
        (lambda t: np.where(abs(t - 1.5) < 0.1, np.inf, t), "is inf"),
    ],
)
def test_a_function_that_is_no_cumulative_rate_is_refused(cumulative, message):
    with pytest.raises(ValueError, match=f"cumulative.*{message}"):
        arrivals_by_inversion(cumulative, 3, rng=1)


def test_an_absurd_run_is_refused_before_it_starts():
    for call in [
        lambda: arrivals_by_gaps(1e6, 1e6),
        lambda: arrivals_by_count(1e300, 1e300),
        lambda: thinning(np.ones_like, 1e12, 1),
        lambda: arrivals_by_density(np.ones_like, 1, 1, mean=1e12),
        lambda: arrivals_by_inversion(np.expm1, 100),
    ]:
        with pytest.raises(ValueError, match="at most 5,000,000 events"):
            call()


@pytest.mark.parametrize("bad", [-1, np.nan, np.inf, "3", None])
def test_a_bad_argument_is_named(bad):
    for name, call in [
        ("rate", lambda: arrivals_by_gaps(bad, 1)),
        ("rate", lambda: arrivals_by_count(bad, 1)),
        ("rate", lambda: thinning(bad, 1, 1)),
        ("bound", lambda: thinning(np.ones_like, bad, 1)),
        ("mean", lambda: arrivals_by_density(np.ones_like, 1, 1, mean=bad)),
        ("cumulative", lambda: arrivals_by_inversion(bad, 1)),
        ("horizon", lambda: arrivals_by_gaps(1, bad)),
        ("horizon", lambda: thinning(np.ones_like, 1, bad)),
        ("horizon", lambda: arrivals_by_inversion(np.square, bad)),
    ]:
        with pytest.raises((TypeError, ValueError), match=f"^{name} must be"):
            call()
