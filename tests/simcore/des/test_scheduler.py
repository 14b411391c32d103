import math
import tracemalloc
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simcore.des import Event, Scheduler


def nothing(*args):
    pass


def ticking(delay, **options):
    clock = Scheduler(**options)

    def tick():
        clock.schedule(delay, tick)

    clock.schedule(delay, tick)
    return clock


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 4), st.integers(-1, 1), st.booleans())))
def test_events_go_by_time_then_priority_then_insertion(plan):
    clock, seen = Scheduler(), []
    tickets = [
        # Neither lambdas nor dicts can be ordered.
        clock.schedule(
            t, lambda d: seen.append((clock.now, d["i"])), {"i": i}, priority=p
        )
        for i, (t, p, _) in enumerate(plan)
    ]
    for ticket, (_, _, keep) in zip(tickets, plan, strict=True):
        assert keep or clock.cancel(ticket)
    kept = sorted((t, p, i) for i, (t, p, keep) in enumerate(plan) if keep)
    assert [e.args[0]["i"] for e in clock.pending()] == [i for _, _, i in kept]
    clock.run()
    assert seen == [(t, i) for t, _, i in kept]
    assert clock.now == (kept[-1][0] if kept else 0)


def test_until_leaves_the_events_at_that_time_and_a_run_can_go_on():
    clock = ticking(1, log=True)
    clock.run(until=3)
    assert clock.log == [Event(1, "tick", ()), Event(2, "tick", ())]
    assert (clock.now, clock.pending()) == (3, [Event(3, "tick", ())])
    clock.run(until=3.5)
    assert (len(clock.log), clock.now) == (3, 3.5)
    with pytest.raises(ValueError, match="not a duration"):
        clock.run(until=2)


def test_a_stop_condition_leaves_the_clock_at_the_last_event():
    clock = ticking(2)
    clock.run(until=100, stop=lambda: clock.now > 5)
    assert clock.now == 6
    assert clock.log is None
    with pytest.raises(TypeError, match="stop must be a function"):
        clock.run(stop=clock.now > 5)


def test_step_skips_what_is_cancelled_and_a_spent_ticket_is_ignored():
    clock = Scheduler(log=True)
    first, second, _ = (clock.schedule(t, partial(nothing), t) for t in (1, 2, 3))
    assert [clock.cancel(first), clock.cancel(first)] == [True, False]
    assert clock.step()
    assert clock.log == [Event(2, "nothing", (2,))]
    assert not clock.cancel(second)
    assert [clock.step(), clock.step(), clock.now] == [True, False, 3]
    with pytest.raises(TypeError, match="what schedule returned"):
        clock.cancel(None)


def test_cancelled_events_do_not_pile_up():
    clock = Scheduler()
    tracemalloc.start()
    for _ in range(5000):
        clock.cancel(clock.schedule(1e9, nothing))
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 50_000  # all of them would take 700,000 bytes


@pytest.mark.parametrize("delay", [-1, -1e-300, math.nan, math.inf, 10**400, "1", None])
def test_a_bad_delay_is_refused_and_changes_nothing(delay):
    clock = Scheduler()
    with pytest.raises((ValueError, TypeError), match="delay must be"):
        clock.schedule(delay, nothing)
    assert clock.pending() == []


def test_a_bad_action_or_priority_is_refused():
    with pytest.raises(TypeError, match="without calling it"):
        Scheduler().schedule(1, nothing())
    for priority in [math.nan, "high"]:
        with pytest.raises((ValueError, TypeError), match="priority must be"):
            Scheduler().schedule(1, nothing, priority=priority)


def test_a_float32_delay_does_not_coarsen_the_clock():
    clock = Scheduler()
    clock.run(until=1e9)
    clock.schedule(np.float32(0.5), nothing)
    clock.run()
    assert float(clock.now) - 1e9 == 0.5


def test_a_run_that_cannot_end_is_stopped_and_can_be_resumed():
    clock = ticking(1)
    with pytest.raises(RuntimeError, match="not ended after 100 events"):
        clock.run(max_events=100)
    clock.run(until=1000, max_events=100)  # the clock moves, so this is no fault
    assert clock.now == 1000


@pytest.mark.parametrize("delay", [0, 1e-20])
def test_a_loop_that_never_moves_the_clock_is_stopped(delay):
    clock = Scheduler()

    def spin():
        clock.schedule(delay, spin)

    clock.schedule(5, spin)
    with pytest.raises(RuntimeError, match=r"stood at 5 .* next is spin"):
        clock.run(until=10, max_events=100)
