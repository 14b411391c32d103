import itertools
import tracemalloc

import numpy as np
import pytest
from scipy import stats

from simcore.processes import couple_forward, couple_from_past, stationary_law
from simcore.rng import LCG
from support import ALPHA, BELOW_ONE, Cycle, assert_mean, assert_share

both = pytest.mark.parametrize("couple", [couple_from_past, couple_forward])


def queue(load, room):
    return lambda x, u: np.clip(x + np.where(u < load / (1 + load), 1, -1), 0, room)


def two_servers(x, u):
    """M/M/2/5 with an arrival rate of 3 and service rates of 2."""
    return np.where(u < 3 / 7, np.minimum(x + 1, 5), x - (x > (u >= 5 / 7)))


def line(room):
    """Stations in series, all at one rate. A job moves on only if there is room."""

    def update(x, u):
        i, k = np.arange(len(x)), (u * (x.shape[1] + 1)).astype(int)
        y = np.column_stack([np.ones_like(i), x, np.zeros_like(i)])
        moves = (y[i, k] > 0) & (y[i, k + 1] < room)
        y[i, k] -= moves
        y[i, k + 1] += moves
        return y[:, 1:-1]

    return update


def p_value(samples, weights):
    counts = np.bincount(samples, minlength=len(weights))
    expected = len(samples) * np.divide(weights, np.sum(weights))
    return stats.chisquare(counts, expected).pvalue


@pytest.mark.parametrize("monotone", [False, True])
@pytest.mark.parametrize(
    ("update", "weights"),
    [
        (queue(0.8, 10), 0.8 ** np.arange(11)),
        (queue(2, 3), [1, 2, 4, 8]),
        (two_servers, [1, *(1.5 * 0.75 ** np.arange(5))]),
    ],
)
def test_the_past_passes_the_test_that_forward_fails(update, weights, monotone):
    arguments = (update, range(len(weights)), 20_000)
    past = couple_from_past(*arguments, monotone=monotone, rng=1)
    forward = couple_forward(*arguments, monotone=monotone, rng=1)
    assert p_value(past.samples, weights) > ALPHA
    assert p_value(forward.samples, weights) < 1e-100
    assert stats.spearmanr(past.samples[1:], past.samples[:-1]).pvalue > ALPHA


def test_forward_has_the_law_and_the_duration_found_by_hand():
    found = couple_forward(queue(0.5, 2), range(3), 20_000, rng=1)
    assert_share(np.sum(found.samples == 2), 20_000, 5 / 21)
    # A symmetric walk needs K(K + 1)/2 steps on average to span a range of K.
    assert_mean(couple_forward(queue(1, 6), range(7), 5000, rng=1).steps, 21)


def test_a_chain_with_no_order_and_gaps_between_its_states():
    names = np.array([-4, 0, 7])
    moves = np.array([[0.1, 0.2, 0.7], [0.6, 0.1, 0.3], [0.3, 0.6, 0.1]])

    def update(x, u):
        wheels = moves.cumsum(axis=1)[names.searchsorted(x), :-1]
        return names[(u[:, None] >= wheels).sum(axis=1)]

    samples = couple_from_past(update, [7, -4, 0, 7], 20_000, rng=1).samples
    assert p_value(names.searchsorted(samples), stationary_law(moves)) > ALPHA


@pytest.mark.parametrize("monotone", [False, True])
def test_rows_as_states_fit_the_law_from_the_matrix(monotone):
    states, update = np.array(list(itertools.product(range(3), repeat=2))), line(2)
    moves = np.zeros((9, 9))
    for u in [1 / 6, 1 / 2, 5 / 6]:
        moves[range(9), update(states, np.full(9, u)) @ [3, 1]] += 1 / 3
    given = states[[0, -1]] if monotone else states
    found = couple_from_past(update, given, 10_000, monotone=monotone, rng=1)
    assert p_value(found.samples @ [3, 1], stationary_law(moves)) > ALPHA


def test_a_line_too_large_to_list_is_half_full_by_symmetry():
    ends = [[0] * 10, [3] * 10]
    found = couple_from_past(line(3), ends, 200, monotone=True, rng=1)
    assert_mean(found.samples.sum(axis=1), 15)


def test_uniforms_are_reused_at_their_own_times():
    source = Cycle(0.31, 0.77, 0.12, 0.25, 0.93, 0.58, 0.64, 0.05)
    found = couple_from_past(queue(2 / 3, 3), range(4), 1, paths=True, rng=source)
    assert (found.samples.tolist(), found.steps.tolist(), source.used) == ([2], [8], 8)
    assert [len(path) for path in found.paths] == [2, 3, 5, 9]
    assert found.paths[2][:, 0].tolist() == [0, 1, 2, 1, 2]
    assert found.paths[3][:, 3].tolist() == [3, 3, 2, 1, 0, 1, 2, 1, 2]
    assert repr(found) == "Coupling(draws=1, longest=8)"


@both
def test_the_short_cut_and_the_paths_change_no_draw(couple):
    for seed in range(10):
        full = couple(two_servers, range(6), 1, paths=True, rng=seed)
        short = couple(two_servers, range(6), 1, monotone=True, paths=True, rng=seed)
        plain = couple(two_servers, range(6), 1, rng=seed)
        assert np.array_equal(full.paths[-1][:, [0, -1]], short.paths[-1])
        assert set(full.paths[-1][-1]) == {plain.samples[0], short.samples[0]}
        assert (len(full.paths[-1]) - 1, plain.paths) == (plain.steps[0], ())


@both
def test_the_cap_raises_and_a_higher_one_gives_the_same_draws(couple):
    arguments = (queue(1, 6), range(7), 300)
    found = couple(*arguments, rng=1)
    longest = int(found.steps.max())
    with pytest.raises(ValueError, match="raise max_steps and keep the seed"):
        couple(*arguments, max_steps=longest - 1, rng=1)
    for cap in [longest, 10**9]:
        again = couple(*arguments, max_steps=cap, rng=1)
        assert np.array_equal(again.samples, found.samples)


@both
def test_copies_that_never_meet_reach_the_cap(couple):
    with pytest.raises(ValueError, match="did not meet within max_steps=100"):
        couple(lambda x, u: x ^ (u < 0.5), [0, 1], 10**6, max_steps=100, rng=1)


def test_the_default_cap_falls_when_there_are_many_states():
    with pytest.raises(ValueError, match="max_steps=512"):
        couple_from_past(lambda x, u: x, range(2**16), 5, rng=1)


@both
def test_a_broken_order_is_refused(couple):
    with pytest.raises(ValueError, match=r"not monotone.*lower state 0 to 3"):
        couple(lambda x, u: 3 - x, [0, 3], 5, monotone=True, rng=1)

    def swap_inside(x, u):  # the bottom and top paths need never cross
        return np.where(u < 0.1, np.array([0, 2, 1, 3])[x], queue(1, 3)(x, u))

    with pytest.raises(ValueError, match="lower state 1 to 2, and the higher 2 to 1"):
        couple(swap_inside, range(4), 1, monotone=True, rng=1)


@pytest.mark.parametrize("column", range(3))
def test_a_broken_order_is_found_in_any_column(column):
    def swap_inside(x, u):
        y = queue(1, 3)(x, u[:, None])
        y[u < 0.02, column] = np.array([0, 2, 1, 3])[x[u < 0.02, column]]
        return y

    states = list(itertools.product(range(4), repeat=3))
    with pytest.raises(ValueError, match="not monotone"):
        couple_from_past(swap_inside, states, 1, monotone=True, rng=1)


@both
def test_an_update_with_randomness_of_its_own_is_refused(couple):
    move, other = queue(0.5, 2), np.random.default_rng(1)

    def update(x, u):
        return np.where(other.random(len(x)) < 0.02, x, move(x, u))

    with pytest.raises(ValueError, match="two different results"):
        couple(update, range(3), 100, rng=1)


@both
def test_an_update_that_mixes_its_rows_gets_one_at_a_time(couple):
    move = queue(0.5, 2)
    expected = couple(move, range(3), 100, rng=1).samples
    for update in [lambda x, u: move(x, u[0]), lambda x, u: move(x, u.mean())]:
        assert np.array_equal(couple(update, range(3), 100, rng=1).samples, expected)


@both
def test_an_update_may_write_to_its_arguments_and_return_floats(couple):
    def rude(x, u):
        answer = two_servers(x, u).astype(float)
        x[:], u[:] = 0, 0
        return answer

    found, usual = (couple(f, range(6), 50, rng=1) for f in (rude, two_servers))
    assert found.samples.tolist() == usual.samples.tolist()


@both
def test_extreme_uniforms_and_sizes(couple):
    update = queue(1, 3)
    assert couple(update, range(4), 2, rng=Cycle(0.0)).samples.tolist() == [3, 3]
    assert couple(update, range(4), 2, rng=Cycle(BELOW_ONE)).samples.tolist() == [0, 0]
    toy = couple(update, range(4), 1, rng=LCG(5, 3, 16, seed=9))
    assert toy.samples[0] in range(4)
    assert couple(line(1), [[0, 0], [1, 1]], 0, monotone=True).samples.shape == (0, 2)
    assert couple(lambda x, u: x, [4], 2).samples.tolist() == [4, 4]


def test_memory_beyond_the_result_is_flat():
    peaks = []
    for n in [20_000, 200_000]:
        tracemalloc.start()
        couple_from_past(queue(1, 2), [0, 2], n, monotone=True, rng=1)
        peaks.append(tracemalloc.get_traced_memory()[1] - 16 * n)
        tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]


@both
@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"update": 3}, TypeError, "update must be a function"),
        ({"update": lambda x, u: [0, 0]}, ValueError, "one value a point"),
        ({"update": lambda x, u: x.astype(str)}, TypeError, "which is text"),
        ({"update": lambda x, u: x + 1}, ValueError, "took 3 to 4"),
        ({"update": lambda x, u: x / 2}, ValueError, "took 1 to 0.5"),
        ({"update": lambda x, u: x * np.nan}, ValueError, "took 0 to nan"),
        ({"states": [0, 3]}, ValueError, "not among the states"),
        ({"states": [0, 2], "monotone": True}, ValueError, "took 2 to 3"),
        ({"states": [[0, 1], [1, 0]], "monotone": True}, ValueError, "a bottom and a"),
        ({"states": [0, 0.5]}, ValueError, "0.5 at position 1. Use whole numbers"),
        ({"states": []}, ValueError, "empty"),
        ({"states": np.empty((0, 2))}, ValueError, "empty"),
        ({"states": 4}, TypeError, "states must be a list"),
        ({"size": -1}, ValueError, "size must be at least 0"),
        ({"max_steps": 0}, ValueError, "max_steps must be at least 1"),
        ({"paths": True}, ValueError, "needs size=1"),
    ],
)
def test_bad_input(couple, change, error, message):
    given = {"update": queue(1, 3), "states": range(4), "size": 20, "rng": 1}
    with pytest.raises(error, match=message):
        couple(**given | change)
