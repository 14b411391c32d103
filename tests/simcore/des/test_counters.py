import math

import numpy as np
import pytest

from simcore.des import EventCounter, Scheduler, TimeCounter

# Built as NIST's NumAcc4 is: the mean is 10000000.2 and the standard deviation 0.1.
CLOSE_TOGETHER = [10000000.2] + [10000000.1, 10000000.3] * 500


def held(values, lengths, **options):
    clock = Scheduler()
    counter = TimeCounter(clock, **options)
    for value, length in zip(values, lengths, strict=True):
        counter.set(value)
        clock.run(until=clock.now + length)
    return counter


def test_both_counters_match_numpy():
    values, lengths = np.random.default_rng(1).exponential(size=(2, 200))
    events, time = EventCounter(), held(values, lengths)
    for value in values:
        events.add(value)
    assert events.n == 200
    assert (events.mean, events.std) == pytest.approx(
        (values.mean(), values.std(ddof=1))
    )
    mean = np.average(values, weights=lengths)
    variance = np.average((values - mean) ** 2, weights=lengths)
    assert (time.mean, time.std) == pytest.approx((mean, math.sqrt(variance)))


def test_a_tiny_spread_survives_a_large_mean():
    events, time = EventCounter(), held(CLOSE_TOGETHER, [0.3] * 1001)
    for value in CLOSE_TOGETHER:
        events.add(value)
    assert (events.mean, time.mean) == pytest.approx([10000000.2] * 2, rel=1e-14)
    assert events.std == pytest.approx(0.1, rel=1e-7)
    assert time.std == pytest.approx(0.1 * math.sqrt(1000 / 1001), rel=1e-7)


def test_the_last_interval_counts_and_reading_leaves_the_path_alone():
    busy = held([0, 1], [2, 8], path=True)
    assert (busy.mean, busy.std) == pytest.approx((0.8, 0.4))
    times, values = busy.path()
    assert (times.tolist(), values.tolist()) == ([0, 0, 2, 10], [0, 0, 1, 1])
    with pytest.raises(ValueError, match="path=True"):
        held([1], [1]).path()


def test_a_reset_forgets_the_past_and_keeps_the_value():
    clock, events = Scheduler(), EventCounter()
    level = TimeCounter(clock, 100)
    events.add(100)
    clock.schedule(1, level.set, 4)
    clock.schedule(3, level.set, 1)
    clock.run(until=2)
    level.reset()
    events.reset()
    assert np.isnan([level.mean, level.std, events.mean, events.std]).all()
    clock.run(until=5)
    assert level.mean == pytest.approx(2)


@pytest.mark.parametrize("bad", [math.nan, -math.inf, "3", None, [1, 2]])
def test_a_bad_value_is_refused_and_changes_nothing(bad):
    events, time = EventCounter(), held([2], [1])
    events.add(True)
    for take in [events.add, time.set]:
        with pytest.raises((ValueError, TypeError), match="value must be"):
            take(bad)
    assert (events.n, events.mean, time.value, time.mean) == (1, 1, 2, 2)
    with pytest.raises(TypeError, match="clock must be a Scheduler"):
        TimeCounter(bad)


def test_assigning_to_the_value_is_counted_as_a_change():
    clock = Scheduler()
    busy = TimeCounter(clock)
    clock.run(until=2)
    busy.value += 1
    clock.run(until=10)
    assert busy.mean == pytest.approx(0.8)
