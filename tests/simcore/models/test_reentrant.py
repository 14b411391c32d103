from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore.models import reentrant_line
from simcore.output import replicate
from simcore.rng import LCG
from simcore.sampling import exponential
from support import assert_mean


def lu_kumar(order, times, rng):
    services = [partial(exponential, 1 / mean) for mean in [0.1, 0.6, 0.1, 0.6]]
    gap = partial(exponential, 1)
    return reentrant_line(
        gap, services, times, route=[0, 1, 1, 0], order=order, rng=rng
    )


def test_an_interrupted_service_resumes_where_it_stopped():
    # The first job's second step runs over 2-4 and 5-8, around the second's first.
    times = [1.5, 3, 4.5, 7.9, 8.1, 13.1]
    counts = reentrant_line([1, 3, 99], [1, 5], times, route=[0, 0], order=[0, 1])
    assert counts.tolist() == [[1, 0], [0, 1], [1, 1], [0, 2], [0, 1], [0, 0]]


@given(
    gap=st.integers(1, 6),
    steps=st.lists(st.tuples(st.integers(0, 2), st.integers(1, 3)), min_size=4),
    order=st.permutations(range(4)),
)
def test_whole_times_with_ties_match_a_clock_that_ticks(gap, steps, order):
    route, work = zip(*steps[:4], strict=True)
    jobs, done, expected = [0] * 5, [0] * 4, []
    for tick in range(40):
        jobs[0] += tick > 0 and tick % gap == 0
        expected.append(jobs[:4])
        for step in {route[k]: k for k in reversed(order) if jobs[k]}.values():
            done[step] += 1
            if done[step] == work[step]:
                done[step] = 0
                jobs[step] -= 1
                jobs[step + 1] += 1
    times = np.arange(40)[::-1] + 0.5
    counts = reentrant_line(gap, work, times, route=route, order=order)
    assert counts[::-1].tolist() == expected


def test_favouring_the_long_steps_explodes_though_each_load_is_07():
    counts = lu_kumar([1, 3, 0, 2], np.arange(5001), 1)
    assert not (counts[:, 1] * counts[:, 3]).any()  # they never have work at once
    assert counts[-1].sum() > 5000 / 6 - 4 * np.sqrt(2 * 5000)


def test_favouring_the_early_steps_is_stable_with_mm1_queues_in_front():
    model = partial(lu_kumar, [0, 1, 2, 3], np.arange(50, 500, 2))
    runs = replicate(lambda rng: model(rng).mean(axis=0), 30, rng=1)
    assert_mean(runs[:, 0], 0.1 / 0.9)
    assert_mean(runs[:, 1], 0.6 / 0.4)  # an M/M/1 queue's departures are Poisson
    assert runs.sum(axis=1).mean() < 20  # the bad order averages at least 275 / 6


def test_a_toy_generator_that_gives_zero():
    counts = lu_kumar([1, 3, 0, 2], range(50), LCG(5, 3, 16, seed=9))
    assert counts.min() == 0 < counts.max()


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ({"order": [1, 2]}, "each of the steps 0 to 1 once"),
        ({"route": [0, 0.5]}, "route must be a whole number"),
        ({"services": [1]}, "list of 2, one for each step"),
        ({"services": 1}, "services must be a list"),
        ({"services": [1, -1]}, r"services\[1\] gave -1"),
        ({"times": [-1]}, "times has -1"),
    ],
)
def test_bad_input_is_named(bad, message):
    good = {"services": [1, 1], "times": [9], "route": [0, 0], "order": [0, 1]}
    with pytest.raises((TypeError, ValueError), match=message):
        reentrant_line(3, **{**good, **bad})
