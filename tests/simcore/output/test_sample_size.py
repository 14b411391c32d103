import tracemalloc
from functools import partial

import numpy as np
import pytest
from scipy import stats

from simcore.output import (
    coverage,
    mean_sample_size,
    proportion_sample_size,
    sample_until,
)
from simcore.queues import lindley
from simcore.rng import MRG32k3a
from simcore.sampling import bernoulli, exponential
from support import ALPHA, assert_mean

COSTS = [7, 11, 4, 9, 7, 2]


def test_plans_for_a_mean_round_up():
    plan = partial(mean_sample_size, level=0.9, method="normal")
    assert plan(COSTS, abs_tol=0.5) == 116
    assert plan(COSTS, rel_tol=0.1) == 65
    assert plan([-x for x in COSTS], rel_tol=0.1) == 65
    assert plan(COSTS, abs_tol=0.5, rel_tol=0.1) == 65


def test_plans_for_a_probability():
    assert proportion_sample_size(abs_tol=0.01, level=0.99) == 16_588
    assert proportion_sample_size(abs_tol=0.02, guess=0.9) == 865  # 3.8415 * 225
    assert proportion_sample_size(rel_tol=0.1, guess=0.01) == 38_031  # 384.15 * 99


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mean_sample_size(COSTS), "Give the precision"),
        (lambda: mean_sample_size(COSTS, rel_tol=10), r"write rel_tol=0\.1\."),
        (lambda: mean_sample_size(COSTS, abs_tol=0), "abs_tol must be above 0"),
        (lambda: mean_sample_size([3, 3], abs_tol=1), "Run a longer pilot"),
        (lambda: mean_sample_size([0.1, 0.2, -0.3], rel_tol=0.1), "has mean 0"),
        (lambda: proportion_sample_size(rel_tol=0.1), "needs a guess"),
        (lambda: proportion_sample_size(abs_tol=0.1, guess=0), "guess must be above"),
        (lambda: proportion_sample_size(abs_tol=5), r"write abs_tol=0\.05\."),
        (lambda: proportion_sample_size(abs_tol=1e-200), "out of reach"),
        (lambda: sample_until(stats.norm()), "Give the precision"),
        (lambda: sample_until(lambda n, rng: [1], abs_tol=1), "must have 100 values"),
        (
            lambda: sample_until(lambda n, rng: [np.nan] * n, abs_tol=1),
            "nan at position",
        ),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("sampler", "truth", "goal"),
    [
        (partial(bernoulli, 0.9), 0.9, {"abs_tol": 0.02}),
        (partial(bernoulli, 0.02), 0.02, {"abs_tol": 0.02}),
        (partial(exponential, 1), 1, {"rel_tol": 0.2}),
    ],
)
def test_stopping_keeps_within_a_point_of_its_level(sampler, truth, goal):
    def study(rng):
        return sample_until(sampler, rng=rng, **goal)

    measured = coverage(study, truth, runs=1000, level=1 - ALPHA, rng=1)
    assert measured.low <= 0.95
    assert measured.high >= 0.94


@pytest.mark.parametrize("goal", [{"abs_tol": 0.02}, {"rel_tol": 0.004}])
def test_it_stops_soon_after_the_planned_number(goal):
    estimate = sample_until(stats.norm(-5, 2), rng=MRG32k3a(), **goal)
    assert estimate.half_width <= goal.get("abs_tol", 0.004 * abs(estimate.value))
    # The plan is (1.96 * 2 / 0.02)**2 runs. Batches overshoot it by up to a tenth.
    assert 0.97 < estimate.n / 38_416 < 1.13
    assert estimate.warnings == ()


@pytest.mark.parametrize(
    ("sampler", "goal", "max_n", "message"),
    [
        (stats.norm(), {"rel_tol": 0.1}, 5000, "The mean may be 0"),
        (stats.norm(), {"abs_tol": 0.001}, 5000, "Raise max_n"),
        (stats.norm(), {"abs_tol": 10}, 5, "too few runs"),
        (stats.expon(), {"abs_tol": 10}, 150, "too few runs"),
        (3.0, {"abs_tol": 0.1}, 5000, "values are equal"),
    ],
)
def test_a_goal_that_cannot_be_met_stops_at_the_cap(sampler, goal, max_n, message):
    estimate = sample_until(sampler, max_n=max_n, rng=1, **goal)
    assert estimate.n == max_n
    assert message in " ".join(estimate.warnings)


def test_outputs_that_depend_on_each_other_warn():
    def waits(size, *, rng):
        return lindley(exponential(0.8, size, rng=rng), exponential(1, size, rng=rng))

    assert "not independent" in sample_until(waits, abs_tol=0.1, rng=1).warnings[0]


def test_memory_is_flat_in_the_length_of_the_run():
    def peak(max_n):
        tracemalloc.start()
        sample_until(partial(exponential, 1), abs_tol=1e-9, max_n=max_n, rng=1)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    assert peak(10_000_000) < 1.1 * peak(1_000_000)


def test_steins_rule_keeps_the_promise_that_a_small_pilot_breaks():
    pilots = np.random.default_rng(1).normal(size=(2000, 5))

    def chances(method):
        n = [mean_sample_size(x, abs_tol=0.05, method=method) for x in pilots]
        return 2 * stats.norm.cdf(0.05 * np.sqrt(n)) - 1

    assert_mean(chances("stein"), 0.95)
    assert_mean(chances("normal"), 2 * stats.t(4).cdf(1.96) - 1)


def test_steins_rule_is_the_default_and_asks_for_the_pilot_at_least():
    assert mean_sample_size([1, 2, 3, 4], abs_tol=100, method="Stein") == 4
    # t is 2.015 with 5 degrees of freedom, the variance is 32/3 and the mean is 20/3.
    assert mean_sample_size(COSTS, abs_tol=0.5, level=0.9) == 174
    assert mean_sample_size(COSTS, rel_tol=0.1, level=0.9) == 98
