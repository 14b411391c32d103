"""simcore beside its peers, inputs drawn and all: ``python -m benchmarks.speed``."""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import stats
from scipy.stats.sampling import DiscreteAliasUrn

from benchmarks import peers
from simcore._types import FloatArray
from simcore.output import bootstrap_ci
from simcore.queues import fifo_waits, lindley, simulate_queue
from simcore.rng import LCG, MRG32k3a
from simcore.sampling import Alias, exponential

ROUNDS, SECONDS = 5, 8  # a race goes on until it has had both, to outlast any noise
WEIGHTS = np.random.default_rng(1).random(1000)
Job = Callable[[int], object]


def _inputs(n: int, rate: float = 0.9) -> tuple[FloatArray, FloatArray]:
    rng = np.random.default_rng(1)
    return exponential(rate, n, rng=rng), exponential(1, n, rng=rng)


def _lindley(n: int) -> object:
    return lindley(*_inputs(n)).mean()


def _event_queue(n: int) -> object:
    gaps, services = partial(exponential, 0.9), partial(exponential, 1)
    return simulate_queue(gaps, services, until=n / 0.9, rng=1)


def _scipy_bca(n: int) -> object:
    data = (exponential(1, n, rng=1),)
    return stats.bootstrap(data, np.mean, n_resamples=9999, method="BCa", rng=2)


@dataclass(frozen=True)
class Race:
    """Two ways to do a job of size n, and how many times faster ours should be."""

    name: str
    n: int
    ours: Job
    peer: str
    theirs: Job
    target: float | None = None
    their_n: int | None = None  # a slow peer gets less to do, and is timed per item


_simpy = partial(peers.simpy_wait, 0.9, 1)
RACES = [
    Race("`lindley`, M/M/1 at 0.9", 10**6, _lindley, "SimPy", _simpy, None, 10**5),
    Race(
        "`fifo_waits`, M/M/3 at 0.9",
        10**5,
        lambda n: fifo_waits(*_inputs(n, 2.7), 3).mean(),
        "SimPy",
        partial(peers.simpy_wait, 2.7, 3),
        20,
    ),
    Race("`simulate_queue`, M/M/1 at 0.9", 10**5, _event_queue, "SimPy", _simpy, 4),
    Race("`simulate_queue`", 10**5, _event_queue, "Ciw", partial(peers.ciw_wait, 0.9)),
    Race(
        "`LCG.random`, 16807",
        10**6,
        lambda n: LCG(16807, 0, 2**31 - 1, seed=1).random(n),
        "a Python loop",
        peers.lcg_loop,
        20,
    ),
    Race(
        "`MRG32k3a.random`",
        10**6,
        lambda n: MRG32k3a().random(n),
        "a Python loop",
        peers.mrg_loop,
        25,
    ),
    Race(
        "`Alias.sample`, 1,000 outcomes",
        10**6,
        lambda n: Alias(WEIGHTS).sample(n, rng=1),
        "SciPy's `DiscreteAliasUrn`",
        lambda n: DiscreteAliasUrn(WEIGHTS, random_state=np.random.default_rng(1)).rvs(
            n
        ),
        1.5,
    ),
    Race(
        "`bootstrap_ci`, BCa of a mean, 9,999 resamples",
        1000,
        lambda n: bootstrap_ci(
            exponential(1, n, rng=1), np.mean, method="bca", resamples=9999, rng=2
        ),
        "`scipy.stats.bootstrap`",
        _scipy_bca,
        1,
    ),
]


def _seconds(job: Job, n: int) -> float:
    start = time.process_time()
    job(n)
    return time.process_time() - start


def _peak_megabytes(job: Job, n: int) -> float:
    tracemalloc.start()
    job(n)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    """Print the races, then time and memory at ten times the size."""
    print("| Ours | n | Time, ms | Against | Times faster | Target |")
    print("|---|--:|--:|---|--:|--:|")
    for race in RACES:
        m = race.their_n or race.n
        rounds: list[tuple[float, float]] = []
        end = time.process_time() + SECONDS
        while len(rounds) < ROUNDS or time.process_time() < end:
            pair = _seconds(race.ours, race.n), _seconds(race.theirs, m) * race.n / m
            rounds.append(pair)
        ours, theirs = np.min(rounds, axis=0)
        print(
            f"| {race.name} | {race.n:,} | {1000 * ours:.3g} | {race.peer} | "
            f"{theirs / ours:.3g} | {race.target or ''} |",
            flush=True,
        )
    print("\n| Ours | Time at 10 n, ms | Peak at n, MB | Peak at 10 n, MB |")
    print("|---|--:|--:|--:|")
    for race in (race for race in RACES if race.peer != "Ciw"):  # each of ours once
        seconds = min(_seconds(race.ours, 10 * race.n) for _ in range(2))
        small, large = (_peak_megabytes(race.ours, k * race.n) for k in (1, 10))
        print(f"| {race.name} | {1000 * seconds:,.0f} | {small:.1f} | {large:.1f} |")


if __name__ == "__main__":
    main()
