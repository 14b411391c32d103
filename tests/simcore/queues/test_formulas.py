import itertools
import math
from fractions import Fraction
from math import factorial

import numpy as np
import pytest
from scipy import sparse, special, stats
from scipy.sparse.linalg import spsolve

from simcore.queues import (
    erlang_a,
    erlang_b,
    erlang_c,
    jackson,
    lindley,
    mm1,
    mmc,
    mmck,
    pollaczek_khinchine,
)
from support import assert_mean


def stationary(states, moves):
    """Solve the balance equations of the chain whose jumps `moves` yields."""
    index = {state: i for i, state in enumerate(states)}
    flow = sparse.dok_array((len(states), len(states)))
    for state, i in index.items():
        for target, rate in moves(state):
            if target in index:
                flow[index[target], i] += rate
                flow[i, i] -= rate
    flow = flow.tocsc()
    p = np.append(1, spsolve(flow[1:, 1:], -flow[1:, [0]].toarray()))
    return p / p.sum()


def by_linear_algebra(arrival, service, servers, capacity):
    n = np.arange(capacity + 1)
    p = stationary(
        range(capacity + 1),
        lambda k: [(k + 1, arrival), (k - 1, service * min(k, servers))],
    )
    busy = p @ np.minimum(n, servers)
    return {
        "arrival_rate": arrival,
        "utilization": busy / servers,
        "wait_probability": p[servers:-1].sum() / p[:-1].sum(),
        "loss_probability": p[-1],
        "mean_wait": p @ np.maximum(n - servers, 0) / (busy * service),
        "mean_response": p @ n / (busy * service),
        "mean_in_system": p @ n,
    }


@pytest.mark.parametrize(
    "queue", [(3, 2, 2, 5), (2, 2, 1, 7), (9, 2, 3, 12), (4, 1, 5, 5), (1, 3, 1, 1)]
)
def test_finite_room_matches_the_balance_equations(queue):
    assert vars(mmck(*queue)) == pytest.approx(by_linear_algebra(*queue))


@pytest.mark.parametrize("queue", [(3, 2, 2), (0.7, 1, 1), (8, 0.5, 20)])
def test_endless_room_matches_the_balance_equations(queue):
    assert vars(mmc(*queue)) == pytest.approx(by_linear_algebra(*queue, 200))


def test_known_values():
    queue = mmck(3, 2, servers=2, capacity=5)
    assert queue.loss_probability == pytest.approx(243 / 2855)  # 0.0851138, by hand
    assert queue.mean_in_system == pytest.approx(2.00595, abs=5e-6)
    assert erlang_c(160, 150) == pytest.approx(0.317442, abs=5e-7)
    assert (mm1(1, 2).mean_response, mm1(1, 2).mean_in_system) == (1, 1)
    assert (erlang_b(0, 3), erlang_b(3, 0), erlang_c(3, 0)) == (1, 0, 0)


@pytest.mark.parametrize(("servers", "load"), [(1, 1), (10, 25), (200, 3), (400, 390)])
def test_erlang_b_matches_exact_fractions(servers, load):
    terms = [Fraction(load**k, factorial(k)) for k in range(servers + 1)]
    expected = float(terms[-1] / sum(terms))
    assert erlang_b(servers, load) == pytest.approx(expected, rel=1e-12, abs=0)


def test_large_arguments_do_not_overflow():
    servers, load = 100_000, 99_700
    lost = stats.poisson.pmf(servers, load) / stats.poisson.cdf(servers, load)
    assert erlang_b(np.int32(servers), load) == pytest.approx(lost)
    assert mmck(load, 1, servers, servers).loss_probability == pytest.approx(lost)
    roomy = mmck(load, 1, servers, 2 * servers)
    assert roomy.wait_probability == pytest.approx(erlang_c(servers, load))
    # Overloaded twice over, the empty places are geometric with mean 1.
    assert mmck(2, 1, 1, 5000).mean_in_system == pytest.approx(4999)
    swamped = mmck(1e30, 1, 2, 5)
    assert (swamped.utilization, swamped.mean_in_system) == pytest.approx((1, 5))


def test_pollaczek_khinchine_with_exponential_and_uniform_services():
    queue = pollaczek_khinchine(3, service_mean=0.25, service_variance=0.0625)
    assert vars(queue) == pytest.approx(by_linear_algebra(3, 4, 1, 200))
    rng = np.random.default_rng(1)
    means = [
        lindley(rng.exponential(3, 10_000), rng.uniform(0, 4, 10_000))[500:].mean()
        for _ in range(100)
    ]
    exact = pollaczek_khinchine(1 / 3, service_mean=2, service_variance=4 / 3)
    assert_mean(means, exact.mean_wait)


def test_jackson_matches_the_balance_equations_of_the_whole_network():
    outside, rates, servers = [0.5, 0.2], [1.2, 2.5], [2, 1]
    routing = [[0.1, 0.6], [0.3, 0]]

    def moves(state):
        n, one = np.array(state), np.eye(2, dtype=int)
        for i in range(2):
            done = rates[i] * min(n[i], servers[i])
            yield tuple(n + one[i]), outside[i]
            yield tuple(n - one[i]), done * (1 - sum(routing[i]))
            yield tuple(n - one[i] + one[1 - i]), done * routing[i][1 - i]

    states = list(itertools.product(range(20), repeat=2))
    present = stationary(states, moves) @ np.array(states)
    network = jackson(outside, rates, routing, servers=servers)
    assert [s.mean_in_system for s in network.stations] == pytest.approx(present, 1e-5)
    assert network.mean_in_system == pytest.approx(present.sum(), 1e-5)
    assert network.mean_response == pytest.approx(present.sum() / 0.7, 1e-5)


def test_a_station_that_nobody_visits_is_idle():
    idle = jackson([1, 0], [2, 4], np.zeros((2, 2)), servers=3).stations[1]
    assert (idle.utilization, idle.mean_wait, idle.mean_response) == (0, 0, 0.25)


@pytest.mark.parametrize(
    "call",
    [
        lambda: erlang_c(3, 3),
        lambda: mmc(4.1, 2, 2),
        lambda: mmc(0.3, 0.1, 3),
        lambda: pollaczek_khinchine(2, service_mean=0.5, service_variance=0),
        lambda: jackson([1], [2], [[0.5]]),
        lambda: jackson([1, 0], [9, 9], np.float32([[0.1, 0.9], [0.3, 0.7]])),
    ],
)
def test_an_unstable_queue_is_refused(call):
    with pytest.raises(ValueError, match="unstable"):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: erlang_b(2.5, 1), "servers must be a whole number"),
        (lambda: erlang_b(10**9, 1), "servers must be at most"),
        (lambda: erlang_c(2, -1), "load must be at least 0"),
        (lambda: mmc(1, 2, 0), "servers must be at least 1"),
        (lambda: mmck(1, 2, 3, 2), "counts those in service"),
        (lambda: jackson([1, 0], [2], np.zeros((2, 2))), "service_rates has 1"),
        (lambda: jackson([0], [2], [[0]]), "all 0"),
        (lambda: jackson([-1], [2], [[0]]), "arrival_rates has -1.0"),
        (lambda: jackson([1], [0], [[0]]), "service_rates has 0.0"),
        (lambda: jackson([1], [2], [[1.2]]), "row sum has 1.2"),
        (lambda: jackson([1], [2], [[-0.2]]), "routing has -0.2"),
        (lambda: jackson([1], [2], [[0]], servers=1.5), "whole number"),
        (lambda: jackson([1, 0], [2, 1], [[0, 1], [0, 0]]), "At station 1"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_erlang_a_gives_the_published_losses():
    lost = [erlang_a(2, 0.25, 1 / 3, c).abandon_probability for c in (8, 9, 10)]
    assert np.round(lost, 5).tolist() == [0.14934, 0.09696, 0.05952]


@pytest.mark.parametrize("patience", [1e-3, 1, 1e4])
@pytest.mark.parametrize(("load", "c"), [(0.1, 1), (9, 3), (4900, 5000), (5100, 5000)])
def test_erlang_a_matches_its_birth_and_death_chain(load, c, patience):
    n = np.arange(1, 150_000)
    waiting = np.maximum(n - c, 0)
    logs = np.log(load / (np.minimum(n, c) + patience * waiting)).cumsum()
    law = special.softmax(np.append(0, logs))[1:]
    found = erlang_a(2 * load, 2, 2 * patience, c)
    assert found.wait_probability == pytest.approx(law[n >= c].sum())
    assert found.mean_wait == pytest.approx(law @ waiting / (2 * load))
    assert found.utilization == pytest.approx(law @ np.minimum(n, c) / c)


def test_erlang_a_at_its_limits():
    for patience in (0, 1e-14):
        assert round(erlang_a(150, 1, patience, 160).wait_probability, 6) == 0.317442
    assert erlang_a(200, 1, 1e-4, 160).abandon_probability == pytest.approx(0.2)
    with pytest.raises(ValueError, match="line can hold over 10,000,000"):
        erlang_a(200, 1, 1e-12, 160)
    assert erlang_a(1, 1, 1e12, 2).abandon_probability == pytest.approx(0.2)  # Erlang B
    assert erlang_a(1, 1, 1, math.inf).mean_wait == 0
    with pytest.raises(ValueError, match="nobody leaves, so the queue is unstable"):
        erlang_a(2, 1, 0, 2)
