"""Intervals for a long-run mean. benchmarks/steady_state.py goes much further."""

from functools import partial
from typing import Any

from benchmarks.cases import Case
from simcore._types import FloatArray
from simcore.output import (
    Estimate,
    batch_means_ci,
    mean_ci,
    mser,
    quantile_ci,
    ratio_ci,
    regenerative_ci,
    steady_state,
    steady_state_quantile,
    steady_state_until,
)
from simcore.queues import lindley
from tests.series import queue


def _batches(n: int, rng: Any) -> Estimate:
    waits = queue(0.9).draw(rng, n)
    return batch_means_ci(waits[mser(waits) :])


def _cycles(load: float, rng: Any) -> Estimate:
    waits = queue(load).draw(rng, 20_000)
    return regenerative_ci(waits, waits == 0)


def _availability(rng: Any) -> Estimate:
    running, repair = rng.exponential(10, 200), rng.exponential(4, 200)
    return ratio_ci(running, running + repair)


def _steady(n: int, start: float, rng: Any) -> Estimate:
    return steady_state(queue(0.9, start=start).draw(rng, n))


def _erlang_waits(rng: Any) -> FloatArray:
    return lindley(rng.exponential(1 / 0.9, 100_000), rng.gamma(2, 1 / 2, 100_000))


def _until(rng: Any) -> Estimate:
    return steady_state_until(queue(0.8).run, rel_tol=0.15, rng=rng)


_PERCENTILE = "0.95 quantile of M/E₂/1 at load 0.9, 100,000 waits"
CASES = [
    Case(
        "quantile_ci",
        _PERCENTILE,
        lambda r: quantile_ci(_erlang_waits(r), 0.95),
        21.516,
        400,
    ),
    Case(
        "steady_state_quantile",
        _PERCENTILE,
        lambda rng: steady_state_quantile(_erlang_waits(rng), 0.95),
        21.516,
        400,
    ),
    Case(
        "mean_ci",
        "M/M/1 at load 0.8, 1,000 waits",
        lambda rng: mean_ci(queue(0.8).draw(rng, 1000)),
        4,
    ),
    Case("steady_state_until", "M/M/1 at load 0.8, to ±15%", _until, 4),
    *(
        Case(
            "batch_means_ci after mser",
            f"M/M/1 at load 0.9, {n:,} waits",
            partial(_batches, n),
            9,
        )
        for n in (5000, 20_000, 100_000)
    ),
    *(
        Case(
            "regenerative_ci",
            f"M/M/1 at load {load}, 20,000 waits",
            partial(_cycles, load),
            load / (1 - load),
        )
        for load in (0.5, 0.9)
    ),
    Case("ratio_ci", "A machine's availability, 200 cycles", _availability, 10 / 14),
    *(
        Case(
            "steady_state",
            f"M/M/1 at load 0.9, {n:,} waits, the first of {start}",
            partial(_steady, n, start),
            9,
        )
        for n, start in [(20_000, 0), (100_000, 0), (100_000, 300)]
    ),
]
