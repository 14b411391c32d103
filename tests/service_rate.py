"""The M/M/1 queue with arrival rate 1, as a model of its service rate."""

from typing import Any

from simcore._types import FloatArray
from simcore.queues import lindley, wait_derivatives
from simcore.rng import split
from simcore.sampling import exponential

WARM_UP, KEPT, BOUNDS = 100, 1000, (1.2, 4)


def queue(rate: float, customers: int, rng: Any) -> tuple[FloatArray, FloatArray]:
    """Return the waits and service times of a run that starts empty."""
    for_gaps, for_services = split(rng, 2)
    services = exponential(rate, customers, rng=for_services)
    return lindley(exponential(1, customers, rng=for_gaps), services), services


def mean_wait(rate: float, rng: Any) -> float:
    """Return one run's mean wait, after the warm-up."""
    return float(queue(rate, WARM_UP + KEPT, rng)[0][WARM_UP:].mean())


def cost(rate: float, rng: Any) -> float:
    """Return the rate plus one run's mean wait."""
    return rate + mean_wait(rate, rng)


def cost_slope(rate: float, rng: Any) -> float:
    """Return the pathwise derivative of `cost`."""
    waits, services = queue(rate, WARM_UP + KEPT, rng)
    return 1 + float(wait_derivatives(waits, -services / rate)[WARM_UP:].mean())


def late_share(rate: float, rng: Any) -> float:
    """Return the share of one run's customers who wait longer than 2."""
    return float((queue(rate, WARM_UP + KEPT, rng)[0][WARM_UP:] > 2).mean())
