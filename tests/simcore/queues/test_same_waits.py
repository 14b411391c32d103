"""The event-driven queue, every recurrence and SimPy, on the same inputs."""

import math

import numpy as np
import pytest
import simpy
from hypothesis import given
from hypothesis import strategies as st

from simcore.processes import recurrence
from simcore.queues import (
    fifo_waits,
    fifo_waits_loop,
    lindley,
    lindley_loop,
    queue_path,
    queue_step,
    simulate_queue,
)
from simcore.sampling import exponential
from support import assert_mean

# Small whole times make ties of every kind, gaps and services of 0 included.
whole_times = st.lists(st.tuples(st.integers(0, 4), st.integers(0, 9)), min_size=1)


def simpy_waits(gaps, services, servers):
    env = simpy.Environment()
    counter, waits = simpy.Resource(env, servers), [None] * len(gaps)

    def customer(i):
        arrived = env.now
        with counter.request() as turn:
            yield turn
            waits[i] = env.now - arrived
            yield env.timeout(services[i])

    def door():
        for i, gap in enumerate(gaps):
            yield env.timeout(gap)
            env.process(customer(i))

    env.process(door())
    env.run()
    return waits


def generic_waits(gaps, services):
    inputs = {"service": services, "gap": [*gaps[1:], 0]}
    path = recurrence(
        lambda w, service, gap: max(0, w + service - gap), 0, inputs, len(gaps)
    )
    return path[:-1]


def by_recurrences(gaps, services, servers):
    waits = {
        "fifo_waits": fifo_waits(gaps, services, servers),
        "fifo_waits_loop": fifo_waits_loop(gaps, services, servers),
    }
    if servers == 1:
        waits["lindley"] = lindley(gaps, services)
        waits["lindley_loop"] = lindley_loop(gaps, services)
        waits["queue_path"] = queue_path(gaps, services).waits
        waits["recurrence"] = generic_waits(gaps, services)
    return waits


def by_every_method(gaps, services, servers):
    run = simulate_queue(gaps, services, servers=servers, records=True)
    waits = by_recurrences(gaps, services, servers)
    return {"simulate_queue": run.records.wait, **waits}


@pytest.mark.parametrize("servers", [1, 2, 3])
@given(customers=whole_times)
def test_whole_times_with_ties_agree_exactly(servers, customers):
    gaps, services = zip(*customers, strict=True)
    expected = simpy_waits(gaps, services, servers)
    for name, waits in by_every_method(gaps, services, servers).items():
        assert waits.tolist() == expected, name


@pytest.mark.parametrize(("servers", "load"), [(1, 0.98), (3, 0.9), (8, 1.2)])
def test_a_run_longer_than_a_block_agrees(servers, load):
    rng = np.random.default_rng(1)
    gaps = rng.exponential(1 / (servers * load), 9000)
    services = rng.gamma(0.5, 2, 9000)
    expected = np.array(simpy_waits(gaps, services, servers))
    for name, waits in by_every_method(gaps, services, servers).items():
        np.testing.assert_allclose(waits, expected, rtol=0, atol=1e-8, err_msg=name)


@pytest.mark.parametrize("servers", [1, 2])
@pytest.mark.parametrize("pause", [1e9, 1e18])
def test_a_long_pause_does_not_cost_later_waits_their_digits(servers, pause):
    gaps, services = [0, pause, 0.001, 0.001], [1, 0.003, 0.003, 1]
    expected = {1: [0, 0, 0.002, 0.004], 2: [0, 0, 0, 0.001]}[servers]
    for name, waits in by_recurrences(gaps, services, servers).items():
        np.testing.assert_allclose(waits, expected, rtol=1e-9, err_msg=name)


@pytest.mark.parametrize("form", [fifo_waits, fifo_waits_loop])
def test_nobody_waits_when_there_is_a_server_each(form):
    assert form([0, 0, 0], [5, 5, 5], 10**12).tolist() == [0, 0, 0]


@pytest.mark.parametrize("form", [fifo_waits, fifo_waits_loop])
@pytest.mark.parametrize(
    ("gaps", "servers", "message"),
    [
        ([1, 1], 0, "servers must be at least 1"),
        ([1, 1], 1.5, "servers must be a whole number"),
        ([1, -1], 2, "interarrivals has -1.0 at position 1"),
        ([1, math.nan], 2, "interarrivals has nan at position 1"),
        ([1, 1, 1], 2, "has 3 values, but services has 2"),
    ],
)
def test_bad_input_is_refused(form, gaps, servers, message):
    with pytest.raises(ValueError, match=message):
        form(gaps, [1, 1], servers)


@given(customers=whole_times, first_wait=st.integers(0, 30))
def test_a_first_wait_acts_as_one_more_customer_ahead(customers, first_wait):
    gaps, services = zip(*customers, strict=True)
    expected = simpy_waits([0, 0, *gaps[1:]], [first_wait, *services], 1)[1:]
    assert lindley(gaps, services, first_wait=first_wait).tolist() == expected


@pytest.mark.parametrize("first_wait", [-1, math.nan, math.inf])
def test_an_impossible_first_wait_is_refused(first_wait):
    with pytest.raises(ValueError, match="first_wait"):
        lindley([1], [1], first_wait=first_wait)


@given(customers=whole_times)
def test_the_path_conserves_customers_and_obeys_littles_law(customers):
    gaps, services = zip(*customers, strict=True)
    path = queue_path(gaps, services)
    arrives = np.diff(path.length) == 1
    assert path.time[1:][arrives].tolist() == np.cumsum(gaps).tolist()
    assert (path.length.min(), path.length[-1]) == (0, 0)
    assert path.area[-1] == sum(simpy_waits(gaps, services, 1)) + sum(services)


def test_a_departure_goes_before_an_arrival_at_the_same_instant():
    assert queue_path([1] * 3, [1] * 3).length.tolist() == [0, 1, 0, 1, 0, 1, 0]


@pytest.mark.parametrize(("gap", "service"), [(-1, 1), (1, -1), (math.nan, 1)])
def test_the_step_refuses_time_going_wrong(gap, service):
    with pytest.raises(ValueError, match=r"at least 0|finite"):
        queue_step((0, 0, 0, 1, math.inf), gap, service)


@pytest.mark.parametrize(
    ("length", "to_arrival", "to_departure", "message"),
    [
        (0, 0, 0, "must be math.inf if nobody"),
        (3, 1, math.inf, "finite otherwise"),
        (-1, 1, math.inf, "length must be"),
        (1.5, 1, 1, "length must be"),
        (0, math.inf, math.inf, "one must be finite"),
        (1, -1, 1, "at least 0"),
        (1, 1, -1, "at least 0"),
        (1, math.nan, 1, "at least 0"),
    ],
)
def test_an_impossible_state_is_refused(length, to_arrival, to_departure, message):
    with pytest.raises(ValueError, match=message):
        queue_step((0, length, 0, to_arrival, to_departure), 1, 1)


def test_the_step_with_fresh_inputs_has_the_mm1_mean_length():
    inputs = {
        "gap": lambda size, *, rng: exponential(1, size, rng=rng),
        "service": lambda size, *, rng: exponential(2, size, rng=rng),
    }
    start = (0, 0, 0, 1, math.inf)
    time, _, area, _, _ = recurrence(
        queue_step, start, inputs, 60_000, every=1500, rng=1
    ).T
    assert_mean(np.diff(area) / np.diff(time), 1)  # rho / (1 - rho)


def test_three_servers_have_erlangs_mean_wait():
    rng = np.random.default_rng(1)
    runs = np.array(
        [
            fifo_waits(rng.exponential(0.5, 10_500), rng.exponential(1, 10_500), 3)
            for _ in range(40)
        ]
    )[:, 500:]
    assert_mean(runs.mean(axis=1), 4 / 9)  # by hand, for an offered load of 2
    assert_mean((runs > 0).mean(axis=1), 4 / 9)


@pytest.mark.parametrize(("shape", "expected"), [(4, 0.9375), (1, 1.5), (0.25, 3.75)])
def test_the_mean_wait_is_pollaczek_and_khinchines(shape, expected):
    rng, size = np.random.default_rng(1), (40, 21_000)
    gaps, services = rng.exponential(1 / 0.6, size), rng.gamma(shape, 1 / shape, size)
    runs = np.array(list(map(lindley, gaps, services)))[:, 1000:]
    assert_mean(runs.mean(axis=1), expected)
    assert_mean((runs > 0).mean(axis=1), 0.6)
