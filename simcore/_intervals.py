"""The intervals for a mean, on which the other estimators are built."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import special

from simcore._doubts import (
    dependence_doubts,
    is_too_skewed,
    power_tail_doubts,
    spread_doubts,
    tail_doubts,
)
from simcore._estimate import Estimate, around, between, withhold
from simcore._moments import Moments
from simcore._types import FloatArray


def z_critical(level: float) -> float:
    """Return z such that a standard normal lies within ±z with chance `level`."""
    return -float(special.ndtri((1 - level) / 2))


def t_critical(level: float, degrees: float) -> float:
    """Return the same for Student's t with that many degrees of freedom."""
    return -float(special.stdtrit(degrees, (1 - level) / 2))


def mean_interval(moments: Moments, level: float) -> Estimate:
    """Return the default interval for a mean, which is exact for zeros and ones."""
    n = moments.n
    if moments.std > 0 and moments._zeros_and_ones:
        k = round(n * moments.mean)
        return between(k / n, *binomial_ends(k, n, level), level, n, "exact")
    return skewed_interval(moments, level, "skewed t")


def t_interval(moments: Moments, level: float, method: str = "t") -> Estimate:
    """Return Student's interval for the mean, and withhold it for constant data."""
    half_width = t_critical(level, moments.n - 1) * moments.std / math.sqrt(moments.n)
    found = around(moments.mean, half_width, level, moments.n, method)
    return withhold(found, *spread_doubts(moments))


def skewed_interval(
    moments: Moments, level: float, method: str, times: int = 3
) -> Estimate:
    """Return Student's interval, lengthened on the side of the data's long tail."""
    below, above = skewed_reach(moments.skewness, moments.n, level, times)
    error = moments.std / math.sqrt(moments.n)
    low, high = moments.mean - below * error, moments.mean + above * error
    found = between(moments.mean, low, high, level, moments.n, method)
    return withhold(found, *spread_doubts(moments), *tail_doubts(moments))


def skewed_reach(
    skewness: Any, n: int, level: float, times: int = 3
) -> tuple[Any, Any]:
    """Return how many standard errors a mean's interval reaches below it, and above.

    Skewness g moves the quantiles of the t statistic by g (2 t**2 + 1) / (6 sqrt(n)),
    to first order. A sample that misses the long tail, which is when the t interval
    fails, also shows too little skewness. So the long side gets that term several
    `times`, and the short side stays as it is.
    """
    t = t_critical(level, n - 1)
    extra = times * skewness * (2 * t**2 + 1) / (6 * math.sqrt(n))
    return t + np.maximum(-extra, 0), t + np.maximum(extra, 0)


def binomial_ends(k: Any, n: int, level: float) -> tuple[Any, Any]:
    """Return the least and greatest p for which k successes is in neither tail."""
    low = special.betaincinv(k, n - k + 1, (1 - level) / 2)
    high = special.betainccinv(k + 1, n - k, (1 - level) / 2)
    return np.where(k > 0, low, 0.0), np.where(k < n, high, 1.0)


def summarise(blocks: Iterable[FloatArray]) -> tuple[Moments, tuple[str, ...]]:
    """Return the moments of values that are not kept, and doubts from the first few."""
    moments = Moments()
    for block in blocks:
        is_first = moments.n == 0
        moments.add(block)
        if is_first:
            dependence = dependence_doubts(block)
            power = power_tail_doubts(block, moments)
    return moments, dependence + (power if is_too_skewed(moments) else ())
