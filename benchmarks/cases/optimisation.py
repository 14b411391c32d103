"""Derivatives of a mean, and the fresh runs that judge a search."""

import math
from dataclasses import replace
from typing import Any

from benchmarks.cases import Case
from simcore.optimize import finite_difference, likelihood_ratio, minimize
from simcore.output import Estimate
from simcore.queues import pathwise_derivative
from simcore.sampling import exponential
from tests.service_rate import mean_wait, queue


def _pathwise(customers: int, runs: int) -> Case:
    def experiment(rng: Any) -> Estimate:
        waits, services = queue(2, customers, rng)
        return pathwise_derivative(waits, -services / 2)

    problem = f"M/M/1 mean wait in the service rate, {customers:,} customers"
    return Case("pathwise_derivative", problem, experiment, -0.75, runs=runs)


def _by_cycles(customers: int, runs: int) -> Case:
    def experiment(rng: Any) -> Estimate:
        waits, services = queue(2, customers, rng)
        return likelihood_ratio(waits, 1 / 2 - services, starts=waits == 0)

    problem = f"M/M/1 mean wait in the service rate, {customers:,} customers"
    return Case("likelihood_ratio", problem, experiment, -0.75, runs=runs)


def _tail(rng: Any) -> Estimate:
    times = exponential(2, 2000, rng=rng)
    return likelihood_ratio(times > 1, 1 / 2 - times)


def _judged(rng: Any) -> Estimate:
    """Shift the interval by the true mean at the chosen point, so that 0 is true."""
    found = minimize(
        lambda x, rng: x**2 + (1 + x) * rng.normal(),
        start=1,
        bounds=(-2, 2),
        step_size=0.5,
        steps=20,
        fresh_runs=20,
        rng=rng,
    )
    ci, truth = found.estimate, found.x**2
    return replace(ci, value=ci.value - truth, low=ci.low - truth, high=ci.high - truth)


CASES = [
    Case(
        "finite_difference",
        "M/M/1 mean wait in the service rate, h = 0.01, 50 pairs of runs",
        lambda rng: finite_difference(mean_wait, 2, h=0.01, n=50, rng=rng),
        -0.75,
        runs=300,
    ),
    _pathwise(10_000, 1000),
    _pathwise(100_000, 400),
    Case("likelihood_ratio", "P(exponential > 1), n = 2,000", _tail, -math.exp(-2)),
    _by_cycles(20_000, 1000),
    _by_cycles(400_000, 150),
    Case("minimize", "The mean at the chosen point, 20 fresh runs", _judged, 0),
]
