"""Paths of chains: their margins, their dependence, and their edge cases."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import expm

from simcore.processes import ChainPath, ctmc, dtmc
from simcore.rng import LCG, MRG32k3a
from support import ALPHA, BELOW_ONE, Cycle, assert_fits, assert_mean, assert_share

STEPS = np.array([[0.2, 0.5, 0.3], [0.6, 0.1, 0.3], [0.25, 0.7, 0.05]])
RATES = np.array([[-3.0, 1, 2], [0.3, -0.4, 0.1], [4, 6, -10]])
LIFTS = np.array([[-0.2, 0.2, 0], [0.5, -0.6, 0.1], [0, 0.5, -0.5]])


def assert_law(states, law):
    counts, possible = np.bincount(states, minlength=len(law)), law > 0
    assert not counts[~possible].any()
    assert stats.chisquare(counts[possible], len(states) * law[possible]).pvalue > ALPHA


@pytest.mark.parametrize("rng", [1, MRG32k3a()], ids=["PCG64", "MRG32k3a"])
def test_a_step_follows_its_row_whatever_came_before(rng):
    x = dtmc(STEPS, 2, 100_000, rng=rng)
    assert (len(x), x[0]) == (100_001, 2)
    for before, now in np.ndindex(3, 3):
        assert_law(x[2:][(x[:-2] == before) & (x[1:-1] == now)], STEPS[now])


def test_the_law_after_some_steps_is_a_power_of_the_matrix():
    rng = np.random.default_rng(1)
    paths = np.array([dtmc(STEPS, 0, 3, rng=rng) for _ in range(3000)])
    for n in [1, 2, 3]:
        assert_law(paths[:, n], np.linalg.matrix_power(STEPS, n)[0])


def test_chains_that_leave_nothing_to_chance():
    assert dtmc([[0, 1], [1, 0]], 1, 3).tolist() == [1, 0, 1, 0]
    assert dtmc([[0, 1], [0, 1]], 0, 3).tolist() == [0, 1, 1, 1]
    assert dtmc([[1]], 0, 0).tolist() == [0]


@pytest.mark.parametrize("scale", [1, 1e-12, 1e12])
def test_stays_are_exponential_and_independent_of_the_jumps_around_them(scale):
    path = ctmc(RATES * scale, 0, 40_000 / scale, rng=1)
    stays, x = np.diff(path.times) * scale, path.states
    jumps = (RATES - np.diag(RATES.diagonal())) / -RATES.diagonal()[:, None]
    for i, j in zip(*np.nonzero(jumps), strict=True):
        holding = stats.expon(scale=-1 / RATES[i, i])
        assert_fits(stays[(x[:-1] == i) & (x[1:] == j)], holding)
        assert_fits(stays[1:][(x[:-2] == j) & (x[1:-1] == i)], holding)
        assert_law(x[2:][(x[:-2] == i) & (x[1:-1] == j)], jumps[j])
    standard = stays * -RATES.diagonal()[x[:-1]]
    assert stats.spearmanr(standard[:-1], standard[1:]).pvalue > ALPHA


def test_the_joint_law_at_two_times_follows_the_matrix_exponential():
    rng = np.random.default_rng(1)
    paths = [ctmc(RATES, 2, 0.7, rng=rng) for _ in range(4000)]
    first, second = np.transpose([path.states_at([0.2, 0.7]) for path in paths])
    joint = expm(0.2 * RATES)[2][:, None] * expm(0.5 * RATES)
    assert_law(3 * first + second, joint.ravel())


def test_occupancy_tends_to_the_stationary_law():
    rng = np.random.default_rng(1)
    shares = np.array([ctmc(LIFTS, 0, 10_000, rng=rng).occupancy() for _ in range(60)])
    for state, weight in enumerate([25, 10, 2]):
        assert_mean(shares[:, state], weight / 37)


def test_a_path_counts_its_last_stay_and_its_unvisited_states():
    times, states = np.array([0.0, 2.0]), np.array([0, 1])
    path = ChainPath(times=times, states=states, horizon=10, n_states=3)
    assert path.occupancy().tolist() == [0.2, 0.8, 0]
    assert path.states_at([0, 1.9, 2, 10]).tolist() == [0, 0, 1, 1]
    assert repr(path) == "ChainPath(jumps=1, start=0, end=1, horizon=10)"
    for time in [-1, 11]:
        with pytest.raises(ValueError, match=r"position 1\. The run covers 0 to 10"):
            path.states_at([5, time])


def test_a_longer_run_extends_a_shorter_one():
    short, long = ctmc(RATES, 0, 100, rng=1), ctmc(RATES, 0, 1000, rng=1)
    assert short.times.tolist() == long.times[long.times < 100].tolist()
    assert short.states.tolist() == long.states[long.times < 100].tolist()


def test_an_absorbing_state_is_held_to_the_horizon():
    rng = np.random.default_rng(1)
    paths = [ctmc([[-1, 1], [0, 0]], 0, 1, rng=rng) for _ in range(4000)]
    assert_share(sum(path.states[-1] for path in paths), 4000, 0.63212)
    assert_mean([path.occupancy()[1] for path in paths], math.exp(-1))
    assert ctmc([[-1e9, 1e9], [0, 0]], 0, 1e300, rng=1).states.tolist() == [0, 1]
    assert ctmc([[-1, 1], [0, 0]], 1, 5).occupancy().tolist() == [0, 1]
    assert ctmc([[0]], 0, 5).times.tolist() == [0]


@pytest.mark.parametrize(
    "make",
    [
        lambda: LCG(5, 3, 16, seed=9),
        lambda: Cycle(0, 0, BELOW_ONE, BELOW_ONE),
        lambda: Cycle(BELOW_ONE),
        lambda: Cycle(0.5, 0),
    ],
)
def test_extreme_uniforms_never_make_an_impossible_move(make):
    steps = np.zeros((13, 13))
    steps[:, 1:12] = 0.1  # ten of these add up to just under 1
    np.fill_diagonal(steps, 0)
    steps[[0, 12], 11] = 0
    path = ctmc(steps - np.eye(13), 0, 200, rng=make())
    for x in [dtmc(steps, 0, 50, rng=make()), path.states]:
        assert len(x) > 3
        assert (steps[x[:-1], x[1:]] > 0).all()
    assert (np.diff(path.times, append=200) >= 0).all()
    assert path.occupancy().sum() == pytest.approx(1)


def test_an_absurd_run_is_refused_before_it_starts():
    with pytest.raises(ValueError, match="steps must be at most 5000000"):
        dtmc(STEPS, 0, 10**12)
    for horizon in [1e12, 1e300]:
        with pytest.raises(ValueError, match="at most 5,000,000 events"):
            ctmc(10 * RATES, 0, horizon)


def test_a_run_that_turns_out_absurd_stops_at_the_cap(monkeypatch):
    monkeypatch.setattr("simcore._arguments.numbers.MAX_EVENTS", 1000)
    fast = [[-1e9, 1e9, 0], [1e9, -1e9, 0], [0, 0, 0]]
    for rates, rng in [(fast, 1), (RATES, Cycle(0.0))]:
        with pytest.raises(ValueError, match=r"made 1,000 jumps.*horizon=1"):
            ctmc(rates, 0, 1, rng=rng)
    flip = [[-1, 1], [1, -1]]  # with uniforms of a half, each stay lasts ln 2
    assert len(ctmc(flip, 0, 1000.5 * math.log(2), rng=Cycle(0.5)).times) == 1001


@pytest.mark.parametrize(("run", "matrix"), [(dtmc, STEPS), (ctmc, RATES)])
def test_a_bad_start_or_length_is_refused(run, matrix):
    for start in [-1, 3, 0.5, "good"]:
        with pytest.raises((TypeError, ValueError), match="start must be"):
            run(matrix, start, 10)
    for length in [-1, np.nan, np.inf, None]:
        with pytest.raises((TypeError, ValueError), match=r"(steps|horizon) must be"):
            run(matrix, 0, length)


def test_a_uniform_of_zero_does_not_skip_the_start():
    path = ctmc([[-1, 1], [0, 0]], 0, 1, rng=LCG(5, 3, 16, seed=9))
    assert path.states_at([0]).tolist() == [0]
