"""Monte Carlo tests and permutation tests."""

import math
import tracemalloc

import numpy as np
import pytest
from scipy import stats

from simcore.output import exact_permutation_test, monte_carlo_test, permutation_test
from simcore.rng import LCG, uniforms
from support import ALPHA, BELOW_ONE, Cycle, assert_share

SIDES = ["greater", "less", "two-sided"]
X = np.array([12.1, 9.4, 15.8, 11.0, 21.3, 10.2, 13.5, 17.6])
Y = np.array([8.9, 11.7, 7.6, 10.4, 14.2, 9.1, 12.3, 16.0])
SURE = {"level": 1 - ALPHA, "rng": 1}


def gap(x, y, axis=-1):
    return x.mean(axis=axis) - y.mean(axis=axis)


@pytest.mark.parametrize(
    ("side", "expected"), [("greater", 0.4), ("less", 0.8), ("two-sided", 0.8)]
)
def test_the_observed_value_counts_as_a_run(side, expected):
    p = monte_carlo_test(7, range(1, 10), n=9, alternative=side)
    assert (p.value, p.n) == (pytest.approx(expected), 9)


@pytest.mark.parametrize(
    ("side", "expected"), [("greater", 0.1), ("less", 0.9), ("two-sided", 0.2)]
)
def test_the_interval_covers_a_known_p_value(side, expected):
    p = monte_carlo_test(0.9, uniforms, alternative=side, n=70_000, **SURE)
    assert p.covers(expected)
    assert p.half_width < 0.01


@pytest.mark.parametrize("level", [0.2, 0.95])
def test_no_hits_is_not_a_p_value_of_zero(level):
    p = monte_carlo_test(2, uniforms, n=99, level=level, rng=1)
    assert p.value == 0.01
    assert p.high == pytest.approx(max(0.01, 1 - ((1 - level) / 2) ** (1 / 99)))
    assert "No run" in p.warnings[0]


def test_a_true_hypothesis_is_rejected_at_the_stated_rate():
    rng = np.random.default_rng(1)
    found = [monte_carlo_test(u, uniforms, n=4, rng=rng) for u in rng.random(600)]
    assert_share(sum(p.value <= 0.2 for p in found), 600, 0.2)


@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
def test_rounding_ties_count_and_real_gaps_do_not(scale):
    values = scale * np.array([0.3, 0.29999, 0.1])
    assert monte_carlo_test(scale * (0.1 + 0.2), values, n=3).value == 2 / 4
    assert monte_carlo_test(0.1 + 0.2, 0.3, n=3).value == 1


@pytest.mark.parametrize("size", [5, 100, 400])
@pytest.mark.parametrize("runs", [{"n": 3000}, {"rel_tol": 0.5}])
def test_a_likelihood_that_spans_many_decades_has_no_false_ties(size, runs):
    total = stats.gamma(size)  # of exponentials, whose likelihood is exp(-total)

    def likelihoods(count, *, rng):
        return np.exp(-total.ppf(uniforms(count, rng=rng)))

    observed = math.exp(-total.isf(0.02))
    p = monte_carlo_test(observed, likelihoods, alternative="less", **runs, **SURE)
    assert p.covers(0.02)


def test_it_stops_near_the_runs_that_the_accuracy_needs():
    p = monte_carlo_test(0.8, uniforms, rel_tol=0.05, rng=1)
    assert p.half_width <= 0.05 * p.value
    assert 0.9 < p.n / (1.96**2 / 0.05**2 * (1 - p.value) / p.value) < 1.2
    assert p.warnings == ()


def test_an_accuracy_out_of_reach_stops_at_the_cap():
    p = monte_carlo_test(2, uniforms, rel_tol=0.1, max_n=5000, rng=1)
    assert (p.n, p.value) == (5000, 1 / 5001)
    assert "max_n=5,000" in p.warnings[0]


@pytest.mark.parametrize(
    "null", [stats.uniform(), lambda size, *, rng: uniforms((size, 3), rng=rng)]
)
@pytest.mark.parametrize("largest", [np.max, max])
def test_a_statistic_of_simulated_samples(null, largest):
    p = monte_carlo_test([0.2, 0.9, 0.4], null, statistic=largest, n=4000, **SURE)
    assert p.covers(1 - 0.9**3)


def test_memory_is_flat_in_the_runs():
    tracemalloc.start()
    monte_carlo_test(0.5, uniforms, n=2_000_000, rng=1)
    permutation_test(np.ones(500), np.ones(500), gap, n=2000, rng=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4e6  # either would take 16e6 bytes at once


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"observed": math.nan}, "finite"),
        ({"observed": [1, 2]}, "give statistic"),
        (
            {
                "observed": [1, 2],
                "statistic": np.mean,
                "null": lambda n, rng: rng.random((n, 3)),
            },
            r"shape \(\d+, 2\)",
        ),
        ({"null": lambda size, rng: np.full(size, np.nan)}, "nan at position 0"),
        ({"null": lambda size, rng: [1.0]}, "must have"),
        ({"alternative": "both"}, "two-sided"),
        ({"n": 0}, "at least 1"),
        ({"n": 10, "rel_tol": 0.1}, "not both"),
        ({"rel_tol": 5}, "0.05"),
        ({"level": 95}, "0.95"),
    ],
)
def test_bad_input_is_refused(changes, words):
    with pytest.raises((TypeError, ValueError), match=words):
        monte_carlo_test(**{"observed": 0.5, "null": uniforms} | changes)


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(("y", "paired"), [(Y[:5], False), (Y, True)])
def test_permutation_tests_agree_with_scipy(y, paired, side):
    kind = "samples" if paired else "independent"
    expected = stats.permutation_test(
        (X, y), gap, permutation_type=kind, alternative=side, n_resamples=np.inf
    ).pvalue
    options = {"paired": paired, "alternative": side}
    assert exact_permutation_test(X, y, gap, **options) == pytest.approx(expected)
    assert permutation_test(X, y, gap, n=40_000, **options, **SURE).covers(expected)


@pytest.mark.parametrize("shift", [0, 1e7])
@pytest.mark.parametrize("y", [[3, 2, 2, 1], [3, 5, 4, 4]])  # the second has a gap of 0
def test_decimal_data_tie_as_whole_numbers_do(y, shift):
    x, y = np.array([1, 7, 2, 6]), np.array(y)
    expected = stats.permutation_test((x, y), gap, alternative="greater").pvalue
    found = exact_permutation_test(shift + x / 10, shift + y / 10, gap)
    assert found == pytest.approx(expected)


def test_the_smallest_samples():
    assert exact_permutation_test([2], [1], gap) == 0.5
    assert exact_permutation_test(range(1, 50), [0], lambda x, y: -y[0]) == 1 / 50
    assert permutation_test([1], [1], gap, alternative="two-sided", rng=1).value == 1


@pytest.mark.parametrize("paired", [False, True])
def test_toy_generators_drive_a_permutation_test(paired):
    for rng in (LCG(5, 3, 16, seed=9), Cycle(0, BELOW_ONE)):
        assert 0 < permutation_test(X, Y, gap, paired=paired, n=50, rng=rng).value <= 1


def test_a_permutation_test_warns_of_dependence():
    walk = np.random.default_rng(1).normal(size=200).cumsum()
    assert "correlation" in permutation_test(X, walk, gap, n=99, rng=1).warnings[-1]


@pytest.mark.parametrize(
    ("x", "y", "paired", "words"),
    [
        (range(12), range(12), False, "too many"),
        (range(20), range(20), True, "too many"),
        (np.ones(10**6), np.ones(10**6), False, "too many"),
        (np.ones(10**5), [1], False, "too many"),
        ([1, 2], [1], True, "one length"),
        ([], [1], False, "empty"),
        ([1], [2, math.nan], False, "y has nan at position 1"),
    ],
)
def test_bad_samples_are_refused(x, y, paired, words):
    with pytest.raises(ValueError, match=words):
        exact_permutation_test(x, y, gap, paired=paired)
