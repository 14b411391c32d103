import math
import tracemalloc

import numpy as np
import pytest
from scipy import signal, stats

from simcore.processes import recurrence
from simcore.rng import LCG
from support import assert_fits


def add(x, z):
    return x + z


def test_a_linear_step_matches_scipys_filter_across_batches():
    z = np.random.default_rng(1).normal(size=10_000)
    path = recurrence(lambda x, z: 0.9 * x + z, 0, z, len(z))
    np.testing.assert_allclose(path[1:], signal.lfilter([1], [1, -0.9], z), atol=1e-12)


def test_an_autoregression_settles_to_its_normal_law():
    path = recurrence(
        lambda x, z: 0.6 * x + z, 9, stats.norm(), 90_000, every=30, rng=1
    )
    assert_fits(path[1:], stats.norm(0, 1.25))


def test_a_step_may_change_its_state_in_place():
    def step(x, z):
        x += z
        return x

    start = np.zeros(2)
    path = recurrence(step, start, lambda size, *, rng: np.ones((size, 2)), 2)
    assert path.tolist() == [[0, 0], [1, 1], [2, 2]]
    assert start.tolist() == [0, 0]


def test_whole_inputs_can_index_and_do_not_wrap_around():
    def ones(size, *, rng):
        return np.ones(size, dtype=np.uint8)

    assert recurrence(lambda x, z: x + [5, -z][z], 0, ones, 2).tolist() == [0, -1, -2]


def test_named_inputs_have_their_own_streams():
    def run(other):
        inputs = {"a": other, "b": stats.norm()}
        return recurrence(lambda x, a, b: (a, b), [0, 0], inputs, 5000, rng=1)[1:].T

    (a, b), (_, b_again) = run(stats.norm()), run(1)
    assert b.tolist() == b_again.tolist()
    assert abs(np.corrcoef(a, b)[0, 1]) < 4 / math.sqrt(5000)


def test_every_thins_the_same_path():
    full = recurrence(add, 0, stats.norm(), 12, rng=1)
    thin = recurrence(add, 0, stats.norm(), 12, every=4, rng=1)
    assert thin.tolist() == full[::4].tolist()
    assert recurrence(add, 3, 1, 0).tolist() == [3]


def test_a_toy_generator_that_returns_0_drives_it():
    path = recurrence(add, 0, stats.uniform(), 2, rng=LCG(5, 3, 16, seed=9))
    assert path.tolist() == pytest.approx([0, 0, 3 / 16])


def test_memory_is_flat_when_only_the_end_is_kept():
    def peak(steps):
        tracemalloc.start()
        recurrence(add, 0, 1, steps, every=steps)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(50_000) < 1.2 * peak(10_000)


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"step": 3}, TypeError, "step must be a function"),
        ({"step": lambda x, z: None}, TypeError, "after step 1 is None"),
        ({"step": lambda x, z: [x, z]}, ValueError, r"step 1 has shape \(2,\)"),
        ({"step": lambda x, z: math.nan}, ValueError, "after step 1 is nan"),
        ({"start": [0, 0], "step": lambda x, z: z}, ValueError, "step 1 has shape"),
        ({"start": "0"}, TypeError, "start is '0', which is text"),
        ({"start": math.nan}, ValueError, "start is nan"),
        ({"inputs": {}}, TypeError, "not empty"),
        ({"inputs": {"z": [1]}}, ValueError, r"inputs\['z'\] is a trace of 1"),
        ({"inputs": lambda n, *, rng: [1]}, ValueError, "must have 4 values"),
        ({"inputs": lambda n, *, rng: [math.nan] * n}, ValueError, "has nan"),
        ({"steps": -1}, ValueError, "steps must be at least 0"),
        ({"steps": 10**9}, ValueError, "at most 5,000,000"),
        ({"every": 3}, ValueError, "every=3 must divide steps=4"),
    ],
)
def test_bad_input_is_refused(change, error, message):
    with pytest.raises(error, match=message):
        recurrence(**{"step": add, "start": 0, "inputs": 1, "steps": 4, **change})
