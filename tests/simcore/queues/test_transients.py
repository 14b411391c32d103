from functools import partial

import numpy as np
import pytest
from scipy import stats

from simcore.queues import mm1_transient, wait_ensemble
from simcore.rng import LCG
from simcore.sampling import exponential
from support import assert_mean


def by_spitzer(arrival, service, customers):
    """From empty, E[W(n+1)] - E[W(n)] is the mean positive part of n steps, over n.

    That part is the services still to end at the n-th arrival, and the number that
    have ended by then is negative binomial.
    """
    p = arrival / (arrival + service)
    rises = [
        (n - np.arange(n)) @ stats.nbinom.pmf(np.arange(n), n, p) / service / n
        for n in range(1, customers)
    ]
    return np.cumsum([0, *rises])


def test_the_first_25_waits_at_load_09():
    assert mm1_transient(1, 10 / 9, 25).mean() == pytest.approx(2.1245, abs=5e-5)


@pytest.mark.parametrize("load", [0.01, 0.5, 0.96, 1, 1.01, 50])
def test_an_empty_start_matches_spitzers_identity(load):
    expected = by_spitzer(3 * load, 3, 300)
    np.testing.assert_allclose(mm1_transient(3 * load, 3, 300), expected, rtol=1e-9)


def test_a_crowd_drains_by_the_drift_and_is_then_forgotten():
    waits = mm1_transient(1, 2, 1500, ahead=300)
    np.testing.assert_allclose(waits[:20], 150 - 0.5 * np.arange(20))
    assert waits[-1] == pytest.approx(0.5)


@pytest.mark.parametrize(("ahead", "start"), [(0, 0), (6, stats.gamma(6, scale=0.5))])
def test_the_ensemble_matches_the_exact_means(ahead, start):
    gap, service = partial(exponential, 1.6), partial(exponential, 2)
    runs = wait_ensemble(gap, service, 30, 3000, first_wait=start, rng=1)
    exact = mm1_transient(1.6, 2, 30, ahead=ahead)
    for i in [0, 1, 5, 29]:
        assert_mean(runs[:, i], exact[i])


def test_a_stationary_start_stays_stationary():
    def start(size, *, rng):
        return exponential(0.5, size, rng=rng) * (rng.random(size) < 0.5)

    runs = wait_ensemble(
        stats.expon(scale=2), stats.expon(), 20, 3000, first_wait=start, rng=1
    )
    for i in [1, 19]:
        assert_mean(runs[:, i] > 2, 0.5 * np.exp(-1))


def test_two_starts_share_their_inputs_and_so_merge():
    run = partial(wait_ensemble, stats.expon(scale=2), stats.expon(), 300, 5, rng=1)
    empty, crowded = run(), run(first_wait=stats.uniform(20, 5))
    assert (crowded[:, 0] >= 20).all()
    assert (crowded >= empty - 1e-9).all()
    np.testing.assert_allclose(crowded[:, -50:], empty[:, -50:], atol=1e-9)


def test_traces_fill_one_run_after_another():
    runs = wait_ensemble([9, 1, 1, 9, 4, 0], [3, 2, 1, 1, 1, 1], 3, 2, first_wait=2)
    assert runs.tolist() == [[2, 4, 5], [2, 0, 1]]
    assert wait_ensemble(1, 1, 1, 1, first_wait=7).tolist() == [[7]]


def test_a_toy_generator_that_gives_zero():
    toy = LCG(5, 3, 16, seed=9)
    assert np.isfinite(wait_ensemble(stats.expon(), stats.expon(), 9, 4, rng=toy)).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mm1_transient(0, 1, 5), "arrival_rate must be above 0"),
        (lambda: mm1_transient(1, 2, 10**6), "customers must be at most"),
        (lambda: mm1_transient(1, 2, 5, ahead=-1), "ahead must be at least 0"),
        (lambda: wait_ensemble(1, 1, 10**5, 10**5), "at most 20,000,000"),
        (lambda: wait_ensemble(1, 1, 5, 0), "runs must be at least 1"),
        (lambda: wait_ensemble(1, 1, 5, 2, first_wait=-1), "first_wait gave -1"),
        (lambda: wait_ensemble(1, stats.norm(), 50, 2, rng=1), "service gave -"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
