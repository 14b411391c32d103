"""The three derivative estimators, against the M/M/1 formulas and by hand."""

import math

import numpy as np
import pytest

from service_rate import mean_wait, queue
from simcore.optimize import finite_difference, likelihood_ratio
from simcore.queues import lindley, lindley_loop, pathwise_derivative, wait_derivatives
from simcore.rng import LCG, MRG32k3a
from simcore.sampling import exponential
from support import ALPHA, assert_mean, assert_share

SURE = 1 - ALPHA


def test_all_three_agree_with_the_formula():
    waits, services = queue(2, 2_000_000, 1)
    for estimate in [
        finite_difference(mean_wait, 2, h=0.01, n=600, level=SURE, rng=1),
        pathwise_derivative(waits, -services / 2, level=SURE),
        likelihood_ratio(waits, 1 / 2 - services, starts=waits == 0, level=SURE),
    ]:
        assert estimate.covers(-0.75), estimate
        assert estimate.half_width < 0.06
        assert not estimate.warnings


def test_the_likelihood_ratio_differentiates_a_tail():
    waits, services = queue(2, 500_000, 2)
    found = likelihood_ratio(waits > 2, 0.5 - services, starts=waits == 0, level=SURE)
    assert found.covers(-1.25 * math.exp(-2))
    assert found.half_width < 0.03


def test_the_likelihood_ratio_of_independent_runs_is_unbiased_from_three():
    z = np.random.default_rng(1).normal(size=(1500, 3))  # the score of a normal mean
    assert_mean([likelihood_ratio(100 + row, row).value for row in z], 1)


def test_the_interval_by_cycles_allows_for_the_estimated_mean():
    """A cycle has 1 or 9 outputs: 0 if short and 1 if long, which has chance p."""
    rng, p, hits = np.random.default_rng(1), 0.3, 0
    for _ in range(400):
        long = rng.random(500) < p
        lengths = np.where(long, 9, 1)
        starts = np.isin(np.arange(lengths.sum()), np.cumsum(lengths) - lengths)
        scores = np.zeros(len(starts))
        scores[starts] = np.where(long, 1 / p, -1 / (1 - p))
        found = likelihood_ratio(long.repeat(lengths), scores, starts=starts, level=0.8)
        hits += found.covers(9 / (1 + 8 * p) ** 2)  # the mean is 9p / (1 + 8p)
    assert_share(hits, 400, 0.8)


def test_a_score_whose_mean_is_not_zero_is_doubted():
    z = 1 + exponential(1, 2000, rng=1)
    # z is x (1 + an exponential) at x = 1, so x moves its range. The true slope is 2.
    moved = likelihood_ratio(z, z - 1)
    waits, services = queue(2, 20_000, 1)
    mistyped = likelihood_ratio(waits, 2 - services, starts=waits == 0)
    for estimate, truth in [(moved, 2), (mistyped, -0.75)]:
        assert estimate.withheld
        assert not estimate.unchecked.covers(truth)
        assert "a true score has mean 0" in estimate.warnings[-1]


def test_incomplete_cycles_are_left_out():
    waits, services = queue(2, 300, 1)
    starts = waits == 0
    whole = likelihood_ratio(waits, 0.5 - services, starts=starts)
    padded = likelihood_ratio(
        np.r_[99, waits, 99], np.r_[9, 0.5 - services, 9], starts=np.r_[0, starts, 0]
    )
    assert (padded.value, padded.n) == (whole.value, whole.n)


def test_wait_derivatives_match_a_tiny_change_of_both_inputs():
    gaps, services, a, b = np.random.default_rng(1).uniform(0.1, 1, (4, 500))
    waits = lindley_loop(gaps, services)
    moved = lindley_loop(gaps + 1e-8 * a, services + 1e-8 * b)
    found = wait_derivatives(waits, b, gap_slopes=a)
    assert found == pytest.approx((moved - waits) / 1e-8, abs=1e-4)


def test_the_first_wait_is_fixed():
    waits = lindley([1, 1, 1], [2, 2, 2], first_wait=5)
    assert wait_derivatives(waits, [1, 2, 4]).tolist() == [0, 1, 3]


@pytest.mark.parametrize("rng", [1, MRG32k3a()])
def test_common_numbers_cancel_noise_and_the_bias_is_that_of_the_chord(rng):
    found = finite_difference(lambda x, rng: x**3 + rng.random(), 2, h=0.5, rng=rng)
    assert (found.low, found.high) == pytest.approx((12.25, 12.25))


def test_independent_differences_have_the_predicted_spread():
    found = finite_difference(
        lambda x, rng: x + rng.normal(), 0, h=0.1, n=2000, common=False, rng=1
    )
    expected = 1.96 / math.sqrt(2 * 2000 * 0.1**2)
    assert found.half_width == pytest.approx(expected, rel=4 / math.sqrt(2 * 2000))


def test_a_generator_that_cannot_be_split_still_gives_common_numbers():
    def time(rate, rng):
        return exponential(rate, 1, rng=rng)[0]

    found = finite_difference(time, 2, h=0.5, rng=LCG(5, 3, 16, seed=9))
    assert found.method == "common differences"
    assert found.high < 0
    # On one uniform the slope is -E / 3.75, where E is exponential with variance 1.
    assert found.half_width < 2 * 1.98 / 3.75 / math.sqrt(100)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: finite_difference(mean_wait, 2, h=0), "h must be above 0"),
        (lambda: finite_difference(mean_wait, 2, h=1e-17), "lost in rounding"),
        (lambda: finite_difference(mean_wait, 2, h=0.1, level=95), "level=0.95"),
        (lambda: finite_difference(mean_wait, 2, h=3), r"at x = -1"),
        (lambda: finite_difference(mean_wait, [2, 3], h=1), "x must be a number"),
        (lambda: finite_difference(lambda x, rng: np.nan, 2, h=1), "x = 3.0.*finite"),
        (lambda: finite_difference(3, 2, h=1), "model must be a function"),
        (lambda: likelihood_ratio([1, 2, 3], [1, 2]), "scores has 2"),
        (lambda: likelihood_ratio([1, 2, 3], [1, np.nan, 2]), "position 1"),
        (lambda: likelihood_ratio([1, 2, 3], [1, 2, 3], starts=[1, 0, 0]), "longer"),
        (lambda: wait_derivatives([0, -1], [1, 1]), "negative"),
        (
            lambda: wait_derivatives([0, 1], [1]),
            "waits has 2 values, but service_slopes has 1",
        ),
        (lambda: pathwise_derivative([0, 1, 2, 3], [1] * 4), "stable"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
