"""Exact laws against formulas, and the checks on a chain's matrix."""

import math

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from simcore.processes import ctmc, ctmc_law, dtmc, stationary_law
from support import Cycle

MACHINE = np.array([[0.9, 0.1, 0], [0, 0.8, 0.2], [0.5, 0, 0.5]])
LIFTS = np.array([[-0.2, 0.2, 0], [0.5, -0.6, 0.1], [0, 0.5, -0.5]])


def with_diagonal(rates):
    return rates - np.diag(np.sum(rates, axis=1))


@pytest.mark.parametrize(
    ("matrix", "weights"),
    [
        (MACHINE, [10, 5, 2]),
        (LIFTS, [25, 10, 2]),
        (LIFTS * 1e-30, [25, 10, 2]),
        (LIFTS * 1e30, [25, 10, 2]),
        ([[0, 1], [1, 0]], [1, 1]),
        ([[-1, 1], [0, 0]], [0, 1]),
        ([[0.5, 0, 0.5], [0.2, 0.3, 0.5], [1, 0, 0]], [2, 0, 1]),
        ([[1]], [1]),
        ([[0]], [1]),
    ],
)
def test_stationary_laws_found_by_hand(matrix, weights):
    assert_allclose(stationary_law(matrix), np.divide(weights, sum(weights)))


def test_a_dense_chain_agrees_with_a_high_power_of_its_matrix():
    steps = np.random.default_rng(1).dirichlet(np.ones(30), 30)
    assert_allclose(stationary_law(steps), np.linalg.matrix_power(steps, 200)[0])


@pytest.mark.parametrize("load", [0.5, 900])
def test_rare_states_keep_their_digits(load):
    """With a server for everyone, the number present is Poisson, cut at the top."""
    k = np.arange(301)
    rates = np.diag(np.full(300, load), 1) + np.diag(k[1:], -1)
    logs = stats.poisson.logpmf(k, load)
    exact = np.exp(logs - np.logaddexp.reduce(logs))
    assert_allclose(stationary_law(with_diagonal(rates)), exact, 1e-9, 1e-300)


def test_a_weak_link_still_decides_the_law():
    rates = np.diag([1, 1e-20, 1], 1) + np.diag([1, 3e-20, 1], -1)
    assert_allclose(stationary_law(with_diagonal(rates)), np.array([3, 3, 1, 1]) / 8)


@pytest.mark.parametrize(
    ("matrix", "other"),
    [
        (np.eye(2), 1),
        (np.zeros((2, 2)), 1),
        ([[1, 0, 0], [0.5, 0, 0.5], [0, 0, 1]], 2),
        (np.kron(np.eye(2), LIFTS), 3),
    ],
)
def test_several_stationary_laws_are_refused(matrix, other):
    with pytest.raises(ValueError, match=f"no unique.*state 0 and state {other}"):
        stationary_law(matrix)


@pytest.mark.parametrize("time", [0, 1e-9, 0.3, 5, 1e8])
def test_the_law_of_two_states_has_a_formula(time):
    moved = -math.expm1(-5 * time)
    rates = [[-2, 2], [3, -3]]
    assert_allclose(ctmc_law(rates, 0, time), [1 - 0.4 * moved, 0.4 * moved])
    assert_allclose(ctmc_law(rates, 1, time), [0.6 * moved, 1 - 0.6 * moved])


def test_a_chain_that_only_counts_is_poisson_until_it_is_absorbed():
    law = ctmc_law(with_diagonal(np.diag(np.full(10, 2.0), 1)), 0, 3)
    assert_allclose(law, [*stats.poisson.pmf(range(10), 6), stats.poisson.sf(9, 6)])
    assert ctmc_law([[-1, 1], [0, 0]], 0, 1)[1] == pytest.approx(0.63212, abs=5e-6)


def test_a_bad_time_is_refused():
    with pytest.raises(ValueError, match="time must be at least 0"):
        ctmc_law(LIFTS, 0, -1)
    with pytest.raises(ValueError, match="use stationary_law"):
        ctmc_law(LIFTS, 0, 1e300)


USES = {
    "dtmc": (MACHINE, lambda m: dtmc(m, 0, 50, rng=1)),
    "law of steps": (MACHINE, stationary_law),
    "ctmc": (LIFTS, lambda m: ctmc(m, 0, 50, rng=1).times),
    "ctmc_law": (LIFTS, lambda m: ctmc_law(m, 0, 2)),
    "law of rates": (LIFTS, stationary_law),
}
every_use = pytest.mark.parametrize(("matrix", "use"), USES.values(), ids=USES)


@every_use
def test_rounding_is_forgiven_and_the_matrix_is_left_alone(matrix, use):
    dusty = np.where(matrix == 0, 1 - 0.9 - 0.1, matrix)
    dusty.flags.writeable = False
    assert dusty[0, 2] < 0
    labelled = pd.DataFrame(matrix, index=list("abc"), columns=list("abc"))
    for given in [matrix.astype(np.float32), dusty, matrix.tolist(), labelled]:
        assert_allclose(use(given), use(matrix), rtol=1e-6)


def test_a_forgiven_negative_entry_is_never_chosen():
    steps = [[1 - 0.9 - 0.1, 0.9, 0.1], [1, 0, 0], [1, 0, 0]]
    assert dtmc(steps, 0, 2, rng=Cycle(0.0)).tolist() == [0, 1, 0]
    assert_allclose(stationary_law(steps), [0.5, 0.45, 0.05])


@every_use
def test_a_wrong_matrix_is_refused_with_its_cause(matrix, use):
    def changed(value):
        copy = matrix.copy()
        copy[2, 1] = value
        return copy

    for given, message in [
        (changed(matrix[2, 1] + 0.001), "row 2 sums to [01].001"),
        (changed(-0.1), r"-0.1 at position \(2, 1\).*cannot be negative"),
        (changed(np.nan), r"nan at position \(2, 1\)"),
        (matrix.T, "Transpose it"),
        (matrix[:2], r"must be square.*\(2, 3\)"),
        (matrix[0], "must be a table"),
        ([[1, 0], [1]], "all have one length"),
        ([[]], "is empty"),
    ]:
        with pytest.raises(ValueError, match=message):
            use(given)


def test_one_kind_of_matrix_is_not_taken_for_the_other():
    with pytest.raises(ValueError, match="may be a generator, for ctmc"):
        dtmc(LIFTS, 0, 1)
    with pytest.raises(ValueError, match="use dtmc"):
        ctmc(MACHINE, 0, 1)
    with pytest.raises(ValueError, match="minus the sum of the others"):
        ctmc([[0, 2], [3, 0]], 0, 1)
    with pytest.raises(ValueError, match="row 1 sums to 1e-06"):
        ctmc([[-1e6, 1e6], [2e-6, -1e-6]], 0, 1)


@pytest.mark.parametrize("time", [1, 2, 3, 10])
def test_a_chain_of_stages_whose_rates_differ_only_by_rounding(time):
    rates = [[-0.3, 0.3, 0, 0], [0, -0.3, 0.1, 0.2], [0, 0, -5, 5], [0, 0, 0, 0]]
    exact = 0.3 * time * np.exp(-0.3 * time)
    assert ctmc_law(rates, 0, time)[1] == pytest.approx(exact, rel=1e-10)


def test_rates_without_their_diagonal_are_not_sent_to_the_jump_chain():
    with pytest.raises(ValueError, match="If these are rates"):
        stationary_law([[0, 0.2, 0], [0.5, 0, 0.1], [0, 0.5, 0]])
