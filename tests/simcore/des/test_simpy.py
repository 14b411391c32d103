"""Our counters, streams and intervals, around a SimPy model."""

import datetime
from functools import partial

import pytest
import simpy

from simcore.des import TimeCounter, one_at_a_time
from simcore.output import replicate, steady_state
from simcore.rng import split
from simcore.sampling import exponential
from support import SIGMAS, assert_mean


@pytest.fixture
def busy_lines():
    """A local function, which workers can be sent as they can a notebook's."""

    def run(rng, until):
        """M/M/∞ at load 3."""
        env, (for_gaps, for_calls) = simpy.Environment(), split(rng, 2)
        gap = one_at_a_time(partial(exponential, 3), rng=for_gaps)
        length = one_at_a_time(partial(exponential, 1), rng=for_calls)
        busy = TimeCounter(env, path=True)

        def call():
            busy.value += 1
            yield env.timeout(length())
            busy.value -= 1

        def arrivals():
            while True:
                yield env.timeout(gap())
                env.process(call())

        env.process(arrivals())
        env.run(until=until)
        return busy

    return run


def test_replications_of_a_simpy_model_run_on_workers(busy_lines):
    means = replicate(lambda rng: busy_lines(rng, 20).mean, 100, rng=1, workers=2)
    assert_mean(means, 3 * (1 - 1 / 20))


def test_its_time_average_goes_to_steady_state(busy_lines):
    found = steady_state(busy_lines(1, 3000).slices(1000))
    assert abs(found.value - 3) < SIGMAS * (2 * 3 / 3000) ** 0.5


def test_slices_share_out_the_area_from_the_clocks_start():
    env = simpy.Environment(initial_time=10)
    level = TimeCounter(env, 4, path=True)
    with pytest.raises(ValueError, match="No time has passed"):
        level.slices(2)
    env.run(until=13)
    level.set(0)
    env.run(until=16)
    assert (level.slices(3).tolist(), level.mean) == ([4, 2, 0], 2)


@pytest.mark.parametrize("clock", [0, simpy.Environment, datetime.datetime.min])
def test_a_clock_needs_a_numeric_now(clock):
    with pytest.raises(TypeError, match="clock must be"):
        TimeCounter(clock)
