"""What simcore is timed against: other packages, and plain Python loops."""

import random
from collections.abc import Generator, Iterable
from typing import Any

import ciw
import numpy as np
import simpy
from scipy.optimize import elementwise


def simpy_wait(rate: float, servers: int, customers: int) -> float:
    """Return the mean wait of an M/M/c queue with service rate 1, by SimPy."""
    env, rng, waits = simpy.Environment(), random.Random(1), []
    counter = simpy.Resource(env, servers)

    def customer() -> Generator[Any, Any, None]:
        arrived = env.now
        with counter.request() as turn:
            yield turn
            waits.append(env.now - arrived)
            yield env.timeout(rng.expovariate(1))

    def source() -> Generator[Any, Any, None]:
        for _ in range(customers):
            yield env.timeout(rng.expovariate(rate))
            env.process(customer())

    env.process(source())
    env.run()
    return sum(waits) / len(waits)


def ciw_wait(rate: float, customers: int) -> float:
    """Return the mean wait of an M/M/1 queue with service rate 1, by Ciw."""
    ciw.seed(1)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(rate)],
        service_distributions=[ciw.dists.Exponential(1)],
        number_of_servers=[1],
    )
    run = ciw.Simulation(network)
    run.simulate_until_max_time(customers / rate)
    waits = [float(record.waiting_time) for record in run.get_all_records()]
    return sum(waits) / len(waits)


def lcg_loop(n: int) -> list[float]:
    """Return the first n uniforms of 16807 from seed 1."""
    m, x, values = 2**31 - 1, 1, []
    for _ in range(n):
        x = 16807 * x % m
        values.append(x / m)
    return values


def mrg_loop(n: int) -> list[float]:
    """Return the first n uniforms of MRG32k3a from its default seed."""
    m1, m2, values = 2**32 - 209, 2**32 - 22853, []
    x0 = x1 = x2 = y0 = y1 = y2 = 12345
    unit = 1 / (m1 + 1)
    for _ in range(n):
        x0, x1, x2 = x1, x2, (1403580 * x1 - 810728 * x0) % m1
        y0, y1, y2 = y1, y2, (527612 * y2 - 1370589 * y0) % m2
        values.append(((x2 - y2) % m1 or m1) * unit)
    return values


def simpy_ticks(delays: Iterable[Any]) -> None:
    """Wait for each delay in turn, by SimPy."""
    env = simpy.Environment()
    env.process(env.timeout(delay) for delay in delays)
    env.run()


def chain_loop(transitions: Any, steps: int) -> Any:
    """Return the path of a Markov chain from state 0."""
    wheels, states = transitions.cumsum(axis=1), [0]
    for u in np.random.default_rng(1).random(steps):
        states.append(wheels[states[-1]].searchsorted(u))
    return np.array(states)


def coupling_loop(size: int) -> list[int]:
    """Return draws of a walk on 0, ..., 10, by coupling from the past."""
    rng, draws = random.Random(1), []
    for _ in range(size):
        moves: list[int] = []
        low, high = 0, 10
        while low != high:
            moves += [1 if rng.random() < 0.45 else -1 for _ in range(len(moves) or 1)]
            low, high = 0, 10
            for move in reversed(moves):
                low, high = min(max(low + move, 0), 10), min(max(high + move, 0), 10)
        draws.append(low)
    return draws


def welford(values: Iterable[float]) -> tuple[float, float]:
    """Return the mean, and the sum of the squared deviations from it."""
    mean = squares = 0.0
    for n, x in enumerate(values, 1):
        gap = x - mean
        mean += gap / n
        squares += gap * (x - mean)
    return mean, squares


def solve(f: Any, targets: Any, low: float, high: float) -> Any:
    """Return where an increasing function reaches each target, by SciPy."""
    find_root: Any = elementwise.find_root
    return find_root(lambda x, t: f(x) - t, (low, high), args=(targets,)).x
