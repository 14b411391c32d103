"""Processes, queues and models, beside NumPy, SimPy and plain loops."""

from functools import cache, partial
from typing import Any

import numpy as np
from scipy import linalg, signal, stats

from benchmarks import peers
from benchmarks.races import RNG, Race
from simcore import models, queues
from simcore import processes as p
from simcore.des import Scheduler, one_at_a_time
from simcore.sampling import exponential, normal

GAP, SERVICE = partial(exponential, 0.9), partial(exponential, 1)
HOURS, EXPECTED = np.arange(25.0), np.append(0, RNG.dirichlet(np.ones(24)).cumsum())
STEPS, CUSTOMERS = (100, 10**5), (20, 20_000)


@cache
def _chain(states: int) -> Any:
    return RNG.dirichlet(np.ones(states), states)


def _rates(states: int) -> Any:
    return _chain(states) - np.eye(states)


def _solve_for_the_law(states: int) -> Any:
    balance = _chain(states).T - np.eye(states)
    balance[-1] = 1
    return np.linalg.solve(balance, np.eye(states)[-1])


def _inputs(n: int, rate: float = 0.9) -> tuple[Any, Any]:
    return RNG.exponential(1 / rate, n), RNG.exponential(1, n)


def _ticks(kind: Any, n: int) -> float:
    clock, delays = Scheduler(), iter(RNG.integers(1, 9, n + 1).astype(kind))

    def tick() -> None:
        if (delay := next(delays, None)) is not None:
            clock.schedule(delay, tick)

    tick()
    clock.run(max_events=10 * n)
    return clock.now


def _simpy_ticks(kind: Any, n: int) -> None:
    peers.simpy_ticks(RNG.integers(1, 9, n + 1).astype(kind))


def _wait(w: float, z: float) -> float:
    return max(0, w + z)


def _waits_in_a_loop(n: int) -> Any:
    path = [0.0]
    for z in RNG.normal(-0.1, 1, n).tolist():
        path.append(_wait(path[-1], z))
    return np.array(path)


def _ensemble(runs: int) -> Any:
    gaps, services = (
        RNG.exponential(1 / 0.9, (25, runs)),
        RNG.exponential(1, (25, runs)),
    )
    waits = np.zeros((25, runs))
    for i in range(1, 25):
        waits[i] = np.maximum(0, waits[i - 1] + services[i - 1] - gaps[i])
    return waits.T


def _euler(paths: int) -> Any:
    x = np.ones((101, paths))
    for k in range(100):
        x[k + 1] = x[k] * (1 + 0.05 * 0.01 + 0.2 * RNG.normal(0, 0.1, paths))
    return x.T


def _walks(paths: int) -> Any:
    return RNG.normal(0, 0.1, (paths, 100)).cumsum(axis=1)


def _arrivals(n: int) -> Any:
    return np.sort(RNG.random(RNG.poisson(n)))


def _thinned(n: int) -> Any:
    times = _arrivals(n)
    return times[RNG.random(len(times)) < times]


def _by_inversion(n: int) -> Any:
    return p.arrivals_by_inversion(
        lambda t: n * np.interp(t, HOURS, EXPECTED), 24, rng=RNG
    )


def _streaks(n: int) -> Any:
    heads = RNG.random((n, 10)) < 0.5
    return (heads[:, :-2] & heads[:, 1:-1] & heads[:, 2:]).any(axis=1)


def _one_by_one(n: int) -> Any:
    draw = one_at_a_time(SERVICE, rng=RNG)
    return [draw() for _ in range(n)]


def _update(x: Any, u: Any) -> Any:
    return np.clip(x + np.where(u < 0.45, 1, -1), 0, 10)


SHARE = (lambda t, x: 0.05 * x, lambda t, x: 0.2 * x, 1, 1, 100)
SIMPY = partial(peers.simpy_wait, 0.9, 1)
RACES = [
    *(
        Race(
            f"Scheduler, {kind.__name__} delays",
            partial(_ticks, kind),
            "SimPy",
            partial(_simpy_ticks, kind),
            STEPS,
            1,
        )
        for kind in (np.float64, np.int64, np.float32)
    ),
    Race(
        "one_at_a_time",
        _one_by_one,
        "NumPy",
        lambda n: [RNG.exponential() for _ in range(n)],
        STEPS,
    ),
    Race(
        "arrivals_by_gaps",
        lambda n: p.arrivals_by_gaps(n, 1, rng=RNG),
        "NumPy",
        _arrivals,
        STEPS,
    ),
    Race(
        "arrivals_by_count",
        lambda n: p.arrivals_by_count(n, 1, rng=RNG),
        "NumPy",
        _arrivals,
        STEPS,
    ),
    Race(
        "thinning",
        lambda n: p.thinning(lambda t: n * t, n, 1, rng=RNG),
        "NumPy",
        _thinned,
        STEPS,
    ),
    Race(
        "arrivals_by_density",
        lambda n: p.arrivals_by_density(lambda t: n * t, n, 1, mean=n / 2, rng=RNG),
        "NumPy",
        _thinned,
        STEPS,
    ),
    Race(
        "arrivals_by_inversion",
        _by_inversion,
        "`interp`",
        lambda n: np.interp(_arrivals(n), EXPECTED, HOURS),
        STEPS,
    ),
    Race(
        "alternating_renewal",
        lambda n: p.alternating_renewal(GAP, SERVICE, np.arange(n), rng=RNG),
        "NumPy",
        lambda n: (
            np.searchsorted(RNG.exponential(size=2 * n).cumsum(), np.arange(n)) % 2
        ),
        STEPS,
    ),
    Race(
        "dtmc, 10 states",
        lambda n: p.dtmc(_chain(10), 0, n, rng=RNG),
        "a loop",
        lambda n: peers.chain_loop(_chain(10), n),
        STEPS,
    ),
    Race(
        "dtmc, 1,000 steps on n states",
        lambda n: p.dtmc(_chain(n), 0, 1000, rng=RNG),
        "a loop",
        lambda n: peers.chain_loop(_chain(n), 1000),
        (10, 1000),
        grows=3,
    ),
    Race(
        "ctmc, 10 states",
        lambda n: p.ctmc(_rates(10), 0, n, rng=RNG),
        "a loop",
        lambda n: (peers.chain_loop(_chain(10), n), RNG.exponential(size=n).cumsum()),
        STEPS,
    ),
    Race(
        "ctmc_law",
        lambda n: p.ctmc_law(_rates(n), 0, 2),
        "`expm`",
        lambda n: linalg.expm(2 * _rates(n))[0],
        (5, 200),
        grows=2,
    ),
    Race(
        "stationary_law",
        lambda n: p.stationary_law(_chain(n)),
        "`solve`",
        _solve_for_the_law,
        (5, 500),
        10,
        2,
    ),
    Race(
        "recurrence",
        lambda n: p.recurrence(_wait, 0, partial(normal, -0.1, 1), n, rng=RNG),
        "a loop",
        _waits_in_a_loop,
        STEPS,
        4,
    ),
    Race(
        "couple_from_past",
        lambda n: p.couple_from_past(_update, [0, 10], n, monotone=True, rng=RNG),
        "a loop",
        peers.coupling_loop,
        (1, 1000),
    ),
    Race(
        "brownian_motion",
        lambda n: p.brownian_motion(1, 100, n, rng=RNG),
        "NumPy",
        _walks,
        (1, 10**4),
    ),
    Race(
        "brownian_bridge",
        lambda n: p.brownian_bridge(0, 0, 1, 100, n, rng=RNG),
        "NumPy",
        lambda n: (w := _walks(n)) - w[:, -1:] * np.linspace(0.01, 1, 100),
        (1, 10**4),
    ),
    Race(
        "ornstein_uhlenbeck, one path",
        lambda n: p.ornstein_uhlenbeck(0, n / 10, n, 1, rng=RNG),
        "`lfilter`",
        lambda n: signal.lfilter([0.3], [1, -0.9], RNG.standard_normal(n)),
        (100, 10**6),
        3,
    ),
    Race(
        "euler_maruyama",
        lambda n: p.euler_maruyama(*SHARE, n, rng=RNG),
        "a NumPy loop",
        _euler,
        (1, 10**4),
    ),
    Race(
        "milstein",
        lambda n: p.milstein(*SHARE, n, rng=RNG),
        "a NumPy loop of Euler's",
        _euler,
        (1, 10**4),
    ),
    Race("lindley", lambda n: queues.lindley(*_inputs(n)), "SimPy", SIMPY, CUSTOMERS),
    Race(
        "fifo_waits, 3 servers",
        lambda n: queues.fifo_waits(*_inputs(n, 2.7), 3),
        "SimPy",
        partial(peers.simpy_wait, 2.7, 3),
        CUSTOMERS,
    ),
    Race(
        "offered_waits, 3 servers",
        lambda n: queues.offered_waits(*_inputs(n, 2.7), np.inf, [3], 1),
        "SimPy",
        partial(peers.simpy_wait, 2.7, 3),
        CUSTOMERS,
    ),
    Race(
        "queue_path",
        lambda n: queues.queue_path(*_inputs(n)),
        "SimPy",
        SIMPY,
        CUSTOMERS,
    ),
    Race(
        "simulate_queue",
        lambda n: queues.simulate_queue(GAP, SERVICE, customers=n, rng=RNG),
        "SimPy",
        SIMPY,
        CUSTOMERS,
        0.5,
    ),
    Race(
        "simulate_network, one station",
        lambda n: queues.simulate_network(
            [GAP], [SERVICE], [[0]], customers=n, rng=RNG
        ),
        "Ciw",
        partial(peers.ciw_wait, 0.9),
        CUSTOMERS,
    ),
    Race(
        "wait_ensemble, 25 customers",
        lambda n: queues.wait_ensemble(GAP, SERVICE, 25, n, rng=RNG),
        "a NumPy loop",
        _ensemble,
        (10, 20_000),
        2,
    ),
    Race(
        "perfect_waits",
        partial(
            queues.perfect_waits, stats.expon(scale=1 / 0.9), stats.expon(), rng=RNG
        ),
        "a warm-up of 500",
        lambda n: (
            np.subtract(*_inputs(500 * n)).reshape(n, -1).cumsum(axis=1).min(axis=1)
        ),
        (1, 5000),
    ),
    Race("streak_game", partial(models.streak_game, rng=RNG), "NumPy", _streaks),
    Race(
        "throw_darts",
        partial(models.throw_darts, rng=RNG),
        "NumPy",
        lambda n: np.hypot(*RNG.uniform(-1, 1, (2, n))) <= 1,
    ),
    Race(
        "slotted_channel",
        partial(models.slotted_channel, 0.2, rng=RNG),
        "NumPy",
        lambda n: (RNG.random((5, n)) < 0.2).sum(axis=0) == 1,
        (100, 10**6),
    ),
    Race(
        "european_call",
        partial(models.european_call, rng=RNG),
        "NumPy",
        lambda n: 0.95 * np.maximum(100 * RNG.lognormal(0.03, 0.2, n) - 100, 0),
    ),
]
