import math

import numpy as np
import pytest
from scipy import stats

from simcore.output import coverage, prediction_interval, quantile_ci
from support import assert_share


@pytest.mark.parametrize("level", [0.8, 0.95, 0.99])
@pytest.mark.parametrize(("n", "q"), [(17, 0.5), (100, 0.5), (100, 0.9), (999, 0.01)])
def test_quantile_interval_against_scipy(n, q, level):
    data = np.random.default_rng(1).permutation(n) + 1.0
    expected = stats.quantile_test(data, p=q).confidence_interval(level)
    estimate = quantile_ci(data, q, level=level)
    assert (estimate.low, estimate.high) == tuple(expected)
    assert estimate.value == pytest.approx(1 + q * (n - 1))


@pytest.mark.parametrize(("q", "needed"), [(0.5, 6), (0.9, 36), (0.01, 368)])
def test_too_few_values_leave_an_end_open_and_say_how_many_it_takes(q, needed):
    data = np.random.default_rng(1).random(needed)
    assert math.isfinite(quantile_ci(data, q).half_width)
    short = quantile_ci(data[1:], q)
    assert math.isinf(short.half_width)
    assert f"That takes {needed}." in short.warnings[0]


@pytest.mark.parametrize(("level", "n"), [(0.95, 39), (0.9, 19), (0.8, 9)])
def test_the_range_of_just_enough_values_predicts_the_next(level, n):
    data = np.random.default_rng(1).random(n)
    estimate = prediction_interval(data, level=level)
    assert (estimate.low, estimate.high) == (data.min(), data.max())
    assert f"That takes {n}." in prediction_interval(data[1:], level=level).warnings[0]


@pytest.mark.parametrize(
    ("method", "distribution", "n"),
    [("order", stats.lognorm(2), 39), ("t", stats.norm(), 4)],
)
def test_prediction_intervals_catch_the_next_value_at_their_level(
    method, distribution, n
):
    samples = distribution.rvs((4000, n + 1), random_state=1)
    hits = sum(
        prediction_interval(row[1:], level=0.9, method=method).covers(row[0])
        for row in samples
    )
    assert_share(hits, 4000, 0.9)


def test_the_t_prediction_interval_by_hand():
    # Mean 12, variance 6.5 and t = 2.7764, so it reaches 2.7764 * sqrt(6.5 * 1.2).
    estimate = prediction_interval([12, 15, 9, 14, 10], method="t")
    assert (estimate.low, estimate.high) == pytest.approx((4.246, 19.754), abs=0.001)


def test_the_value_lies_in_its_interval():
    estimate = quantile_ci(range(100), 0.001, level=0.5)
    assert estimate.covers(estimate.value)


def test_the_t_prediction_interval_warns_of_skew_however_many_values():
    data = np.random.default_rng(1).exponential(size=100_000)
    assert "only for normal data" in prediction_interval(data, method="t").warnings[0]


def test_coverage_measures_what_theory_gives():
    # Six values enclose the median unless all fall on one side of it.
    measured = coverage(
        lambda rng: quantile_ci(rng.random(6), 0.5), 0.5, runs=2000, rng=1
    )
    assert_share(round(measured.value * 2000), measured.n, 1 - 2 / 2**6)
    pairs = coverage(lambda rng: (rng.random(), 2), 0.3, runs=20_000, rng=1)
    assert_share(round(pairs.value * 20_000), pairs.n, 0.3)


@pytest.mark.parametrize("result", [None, 0.5, (1, 2, 3), (2, 1), (np.nan, 1), "ab"])
def test_coverage_refuses_what_is_no_interval(result):
    with pytest.raises((TypeError, ValueError), match="An interval"):
        coverage(lambda rng: result, 0.5)
