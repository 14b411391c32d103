"""Effective sample size and batch means."""

import numpy as np
import pytest
from scipy import stats

from series import queue, stationary
from simcore.output import batch_means_ci, effective_sample_size, mean_ci_rows
from support import assert_mean, assert_share, skewed_ends


@pytest.mark.parametrize("phi", [-0.5, 0, 0.9])
def test_effective_sample_size_of_an_autoregression(phi):
    rng, n = np.random.default_rng(1), 100_000
    times = [n / effective_sample_size(stationary(phi).draw(rng, n)) for _ in range(8)]
    assert_mean(times, (1 + phi) / (1 - phi))


def test_effective_sample_size_is_capped_and_needs_variation():
    assert effective_sample_size([0, 1] * 50) == pytest.approx(1000)
    with pytest.raises(ValueError, match="every value is 3"):
        effective_sample_size([3, 3, 3])


def test_the_naive_interval_covers_about_nine_percent():
    rng = np.random.default_rng(1)
    low, high = mean_ci_rows([queue(0.9).draw(rng, 5000) for _ in range(1000)])
    assert_share(np.sum((low <= 9) & (high >= 9)), 1000, 0.09)


@pytest.mark.parametrize("batches", [2, 20, 120])
def test_equal_batches_give_the_t_interval_of_their_means(batches):
    series = np.random.default_rng(1).exponential(size=120)
    means = series.reshape(batches, -1).mean(axis=1)
    expected = stats.t.interval(0.9, batches - 1, means.mean(), stats.sem(means))
    found = batch_means_ci(series, batches=batches, level=0.9, method="t")
    assert (found.low, found.high) == pytest.approx(expected)


def test_unequal_batches_use_every_value_and_are_exact_for_normal_data():
    samples = np.random.default_rng(1).normal(size=(3000, 7))
    found = [batch_means_ci(x, batches=5, level=0.8, method="t") for x in samples]
    assert [e.value for e in found] == pytest.approx(samples.mean(axis=1))
    assert_share(sum(e.covers(0) for e in found), 3000, 0.8)


@pytest.mark.parametrize(
    ("series", "message"),
    [
        (np.arange(1000), "too short"),
        ([2] * 100, "values are equal"),
        ([0.1, 0.7] * 100, "batch means are all equal"),
    ],
)
def test_batch_means_are_withheld(series, message):
    assert batch_means_ci(series).withheld
    assert message in batch_means_ci(series).warnings[0]


def test_more_batches_than_values_are_refused():
    with pytest.raises(ValueError, match="batches must be at most 10"):
        batch_means_ci(range(10))


def test_the_default_allows_for_skew_in_the_means_of_the_batches():
    series = np.random.default_rng(1).lognormal(size=200)
    found = batch_means_ci(series)
    means = series.reshape(20, -1).mean(axis=1)
    assert (found.low, found.high) == pytest.approx(skewed_ends(means, 0.95))
