import numpy as np
import pytest
import simpy
from hypothesis import given
from hypothesis import strategies as st

from simcore.queues import lindley, lindley_loop, mm1
from simcore.sampling import exponential
from support import assert_mean

both_forms = pytest.mark.parametrize("form", [lindley, lindley_loop])


def simpy_waits(gaps, services):
    env = simpy.Environment()
    server, waits = simpy.Resource(env), []

    def customer(service):
        arrived = env.now
        with server.request() as turn:
            yield turn
            waits.append(env.now - arrived)
            yield env.timeout(service)

    def door():
        for gap, service in zip(gaps, services, strict=True):
            yield env.timeout(gap)
            env.process(customer(service))

    env.process(door())
    env.run()
    return waits


@both_forms
@given(customers=st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=1))
def test_whole_times_with_ties_match_simpy_exactly(form, customers):
    gaps, services = zip(*customers, strict=True)
    assert form(gaps, services).tolist() == simpy_waits(gaps, services)


@both_forms
@pytest.mark.parametrize("load", [0.5, 0.98, 1.2])
def test_a_run_of_several_blocks_matches_simpy(form, load):
    rng = np.random.default_rng(1)
    gaps, services = rng.exponential(1 / load, 20_000), rng.exponential(1, 20_000)
    waits, expected = form(gaps, services), np.array(simpy_waits(gaps, services))
    np.testing.assert_allclose(waits, expected, rtol=0, atol=1e-8)
    np.testing.assert_array_equal(waits == 0, expected == 0)


@both_forms
def test_unsigned_inputs_do_not_wrap_around(form):
    gaps, services = np.uint8([1, 9, 1]), np.uint8([200, 200, 1])
    assert form(gaps, services).tolist() == [0, 191, 390]


@both_forms
@pytest.mark.parametrize("pause", [1e9, 1e18])
def test_a_long_pause_does_not_cost_later_waits_their_digits(form, pause):
    waits = form([0, pause, 0.001, 0.001], [1, 0.003, 0.003, 1])
    np.testing.assert_allclose(waits, [0, 0, 0.002, 0.004], rtol=1e-9)


def test_a_long_pause_in_a_later_block_keeps_the_backlog_before_it():
    gaps = np.ones(10_000)
    gaps[9000] = 1e18
    expected = np.concatenate([np.arange(9000), np.arange(1000)])
    np.testing.assert_array_equal(lindley(gaps, np.full(10_000, 2)), expected)


@both_forms
@pytest.mark.parametrize(
    ("gaps", "services", "message"),
    [
        ([1, -1], [1, 1], "interarrivals has -1.0 at position 1"),
        ([1, 1], [-2, 1], "services has -2.0 at position 0"),
        ([1, 1, 1], [1, 1], "has 3 values, but services has 2"),
    ],
)
def test_impossible_times_are_refused(form, gaps, services, message):
    with pytest.raises(ValueError, match=message):
        form(gaps, services)


def test_mm1_by_hand():
    queue = mm1(arrival_rate=1, service_rate=2)
    assert (queue.utilization, queue.mean_wait) == (0.5, 0.5)
    assert queue.wait_exceeds(20) == pytest.approx(1.0306e-9, rel=1e-4)
    assert queue.wait_exceeds([-1, 0]).tolist() == [1, 0.5]
    assert mm1(0.96, 1).mean_wait == pytest.approx(24)


def test_simulation_agrees_with_mm1():
    rng, queue = np.random.default_rng(1), mm1(2.1, 3)
    runs = np.array(
        [
            lindley(exponential(2.1, 21_000, rng=rng), exponential(3, 21_000, rng=rng))
            for _ in range(100)
        ]
    )[:, 1000:]
    assert_mean(runs.mean(axis=1), queue.mean_wait)
    for x in [0, 2]:
        assert_mean((runs > x).mean(axis=1), queue.wait_exceeds(x))


@pytest.mark.parametrize("arrival_rate", [1, 1.01])
def test_the_formula_refuses_an_unstable_queue(arrival_rate):
    with pytest.raises(ValueError, match="unstable"):
        mm1(arrival_rate, 1)
