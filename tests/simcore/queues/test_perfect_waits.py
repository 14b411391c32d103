import math
import tracemalloc
from functools import partial

import numpy as np
import pytest
from scipy import optimize, stats

from simcore.queues import _random_walk, perfect_waits, wait_ensemble
from simcore.rng import LCG, MRG32k3a
from support import ALPHA, BELOW_ONE, Cycle, assert_mean, assert_share

GAP, SERVICE = stats.expon(), stats.expon(scale=0.5)


def exponential_service_tail(gap_transform, mu):
    """G/M/1: P(W > x) = s exp(-mu (1 - s) x), where s = E exp(-mu (1 - s) A)."""
    s = optimize.brentq(lambda s: gap_transform(mu * (1 - s)) - s, 0, 1 - 1e-9)
    return lambda x: s * np.exp(-mu * (1 - s) * x)


def erlang_service_tail(x):
    """M/E2/1 with rates 1 and 4. The weights give P(W > 0) = 1/2 and E[W] = 3/8."""
    roots = np.roots([1, -7, 8])
    weights = np.linalg.solve([[1, 1], 1 / roots], [1 / 2, 3 / 8])
    return np.exp(-np.multiply.outer(x, roots)) @ weights


QUEUES = {
    "M/M/1": (GAP, SERVICE, lambda x: 0.5 * np.exp(-x)),
    "M/M/1, busy": (GAP, stats.expon(scale=0.9), lambda x: 0.9 * np.exp(-x / 9)),
    "M/M/1, light": (GAP, stats.expon(scale=0.02), lambda x: 0.02 * np.exp(-49 * x)),
    "E2/M/1": (
        stats.erlang(2, scale=0.5),
        SERVICE,
        exponential_service_tail(lambda t: (1 + t / 2) ** -2, 2),
    ),
    "bursty gaps": (
        stats.gamma(0.25, scale=4),
        SERVICE,
        exponential_service_tail(lambda t: (1 + 4 * t) ** -0.25, 2),
    ),
    "shifted gaps": (
        stats.expon(0.5, 0.5),
        SERVICE,
        exponential_service_tail(lambda t: math.exp(-t / 2) / (1 + t / 2), 2),
    ),
    "M/E2/1": (GAP, stats.gamma(2, scale=0.25), erlang_service_tail),
}


def p_value(waits, tail):
    """Chi-square, with a cell for exactly 0 and twenty equally likely ones above."""
    levels = np.minimum(1 - tail(waits[waits > 0]) / tail(0), BELOW_ONE)
    counts = [np.sum(waits == 0), *np.bincount((20 * levels).astype(int), minlength=20)]
    chances = np.array([1 - tail(0), *[tail(0) / 20] * 20])
    return stats.chisquare(counts, len(waits) * chances).pvalue


@pytest.mark.parametrize("name", QUEUES)
def test_draws_fit_the_stationary_law_with_its_atom(name):
    gap, service, tail = QUEUES[name]
    waits = perfect_waits(gap, service, 50_000, rng=1)
    assert waits.min() == 0
    assert p_value(waits, tail) > ALPHA
    assert_share(np.sum(waits > 0), len(waits), float(tail(0)))


def test_the_same_test_rejects_a_warm_up_that_costs_as_much():
    rng, waits = np.random.default_rng(1), np.zeros(50_000)
    for _ in range(100):
        waits += rng.exponential(0.9, 50_000) - rng.exponential(1, 50_000)
        waits = np.maximum(waits, 0)
    assert p_value(waits, QUEUES["M/M/1, busy"][2]) < 1e-20


@pytest.mark.parametrize(
    "service",
    [stats.gamma(0.3, scale=2), stats.expon(0.5, 0.2), stats.gamma(50, 0, 0.016)],
)
def test_poisson_arrivals_agree_with_pollaczek_and_khinchine(service):
    waits, rho = perfect_waits(GAP, service, 30_000, rng=1), service.mean()
    assert_mean(waits, service.moment(2) / (2 * (1 - rho)))
    assert_share(np.sum(waits > 0), len(waits), rho)


def test_a_step_of_lindleys_recursion_keeps_a_law_that_has_no_simple_formula():
    gap, service = stats.gamma(2.5, scale=0.4), stats.gamma(0.7, loc=0.1, scale=0.8)
    before, other = perfect_waits(gap, service, (2, 50_000), rng=1)
    rng = np.random.default_rng(2)
    for _ in range(10):
        other = np.maximum(other + service.rvs(50_000, rng) - gap.rvs(50_000, rng), 0)
    assert stats.ks_2samp(before, other).pvalue > ALPHA


def test_draws_are_independent_within_and_between_groups():
    waits = perfect_waits(GAP, SERVICE, 30_000, rng=1)
    for lag in [1, _random_walk._GROUP]:
        assert stats.spearmanr(waits[:-lag], waits[lag:]).pvalue > ALPHA


def test_small_groups_whose_blocks_run_far_past_the_ceiling_fit_too():
    rng = np.random.default_rng(1)
    waits = np.concatenate(
        [perfect_waits(GAP, SERVICE, 50, rng=rng) for _ in range(600)]
    )
    assert p_value(waits, QUEUES["M/M/1"][2]) > ALPHA


def test_a_perfect_start_leaves_no_transient():
    start = partial(perfect_waits, GAP, SERVICE)
    runs = wait_ensemble(GAP, SERVICE, 5, 2000, first_wait=start, rng=1)
    for column in runs.T:
        assert_mean(column, 0.5)


@pytest.mark.parametrize("size", [0, 1, (2, 3), (0, 4)])
def test_shapes_and_seeds(size):
    waits = perfect_waits(GAP, SERVICE, size, rng=3)
    assert waits.shape == np.empty(size).shape
    assert np.array_equal(waits, perfect_waits(GAP, SERVICE, size, rng=3))


@pytest.mark.parametrize("rng", [LCG(16807, 0, 2**31 - 1, seed=1), MRG32k3a()])
def test_our_generators_drive_it(rng):
    assert (
        p_value(perfect_waits(GAP, SERVICE, 5000, rng=rng), QUEUES["M/M/1"][2]) > ALPHA
    )


def test_a_toy_generator_that_returns_zero_gives_possible_waits():
    waits = perfect_waits(GAP, SERVICE, 50, rng=LCG(5, 3, 16, seed=9))
    assert np.isfinite(waits).all()
    assert waits.min() == 0


def test_a_stuck_generator_reaches_the_cap():
    with pytest.raises(ValueError, match="20,000,000 steps, which is the cap"):
        perfect_waits(GAP, SERVICE, 3, rng=Cycle(0.0))


def test_memory_beyond_the_result_is_flat():
    peaks = []
    for n in [20_000, 200_000]:
        tracemalloc.start()
        perfect_waits(GAP, SERVICE, n, rng=1)
        peaks.append(tracemalloc.get_traced_memory()[1] - 8 * n)
        tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]


@pytest.mark.parametrize(
    ("gap", "service", "size", "error", "message"),
    [
        (GAP, GAP, 5, ValueError, "unstable"),
        (SERVICE, GAP, 5, ValueError, "utilization is 2"),
        (GAP, stats.expon(scale=0.9999), 5, ValueError, "close to instability"),
        (GAP, stats.lognorm(1, scale=0.1), 5, ValueError, "heavy-tailed"),
        (stats.uniform(1, 2), SERVICE, 5, ValueError, "interarrival.*cannot be tilted"),
        (GAP, 0.5, 5, TypeError, "service must be a frozen SciPy"),
        (GAP, SERVICE, -1, ValueError, "size must be at least 0"),
        (GAP, SERVICE, 2.5, ValueError, "size must be a whole number"),
    ],
)
def test_bad_input(gap, service, size, error, message):
    with pytest.raises(error, match=message):
        perfect_waits(gap, service, size)
