"""Intervals that allow for the data, and intervals that hold together."""

import math
from functools import partial
from typing import Any

from benchmarks.cases import Case
from simcore.output import Estimate, compare, input_uncertainty_ci, mean_ci, replicate
from simcore.queues import lindley


def _wait(load: float, services: Any, rng: Any) -> float:
    """Return the mean wait of 1,900 customers, after a warm-up of 100."""
    gaps = rng.exponential(1 / load, 2000)
    return float(lindley(gaps, rng.choice(services, 2000))[100:].mean())


def _from_data(load: float, spread: float, rng: Any) -> Estimate:
    services = rng.exponential(size=100)
    if spread:
        services = rng.lognormal(-(spread**2) / 2, spread, 100)
    return input_uncertainty_ci(partial(_wait, load), services, runs=2, rng=rng)


def _runs_alone(rng: Any) -> Estimate:
    model = partial(_wait, 0.7, rng.exponential(size=100))
    return mean_ci(replicate(model, 600, rng=rng))


def _worst_of_ten(rng: Any) -> Estimate:
    """Return the interval that is least near to covering, so all cover if it does."""
    found = compare(lambda k, rng: rng.normal(size=4)[k], range(4), 20, rng=rng)
    every: list[Estimate] = [*found.means.values(), *found.differences.values()]
    return max(
        every,
        key=lambda estimate: (
            abs(estimate.value)
            / abs(
                estimate.value - (estimate.low if estimate.value > 0 else estimate.high)
            )
        ),
    )


CASES = [
    Case(
        "mean_ci",
        "Wait at load 0.7, from 100 exponential services",
        _runs_alone,
        7 / 3,
        200,
    ),
    *(
        Case(
            "input_uncertainty_ci",
            f"Wait at load {load}, from 100 {name}",
            partial(_from_data, load, spread),
            load * (math.exp(spread**2) if spread else 2) / (2 * (1 - load)),
            300,
            tuned=True,
        )
        for load, spread, name in [
            (0.6, 0.5, "lognormal services, σ = 0.5"),
            (0.7, 0, "exponential services"),
            (0.5, 1, "lognormal services, σ = 1"),
        ]
    ),
    Case("compare", "4 normal designs, 20 runs: all 10 intervals", _worst_of_ten, 0),
]
