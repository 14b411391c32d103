"""Intervals for a probability, such as the chance that an interval method covers."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from simcore._arguments import functions, numbers
from simcore._estimate import Estimate, doubted, interval_ends, z_critical
from simcore._streams import as_source, position, warn_of_unused_rng
from simcore._types import RngLike

__all__ = ["coverage", "proportion_ci"]


def proportion_ci(
    successes: int, trials: int, *, level: float = 0.95, method: str = "wilson"
) -> Estimate:
    """Estimate a probability from a count of independent trials.

    Parameters
    ----------
    successes, trials : int
        How often the event happened, and how often it could have.
    level : float
        The confidence level.
    method : {"wilson", "exact", "normal"}
        Wilson's interval covers close to `level`. The exact one (Clopper and
        Pearson's) never covers less, and is wider. The normal one is cut to [0, 1],
        and warns when there are fewer than 10 successes or failures.

    Examples
    --------
    >>> proportion_ci(81, 263)
    0.308, 95% interval (0.255, 0.366)  [wilson, n = 263]
    """
    n = numbers.integer("trials", trials, least=1, most=2**53)
    k = numbers.integer("successes", successes)
    if k > n:
        raise ValueError(
            f"successes={k} is more than trials={n}. Are the two the wrong way round?"
        )
    level = numbers.fraction("level", level)
    method = numbers.choice("method", method, ("wilson", "exact", "normal"))
    z = z_critical(level)
    if method == "exact":  # each p under which k successes is in neither binomial tail
        low = float(special.betaincinv(k, n - k + 1, (1 - level) / 2))
        high = float(special.betainccinv(k + 1, n - k, (1 - level) / 2))
    elif method == "wilson":  # each p within z of its own standard errors of k / n
        reach = z * math.sqrt(k * (n - k) / n + z**2 / 4)
        low, high = (k + z**2 / 2 + np.array([-reach, reach])) / (n + z**2)
    else:
        reach = z * math.sqrt(k / n * (1 - k / n) / n)
        low, high = k / n - reach, k / n + reach
    low = max(low, 0.0) if k > 0 else 0.0  # exactly, whatever the rounding
    high = min(high, 1.0) if k < n else 1.0
    found = Estimate(value=k / n, low=low, high=high, level=level, n=n, method=method)
    if method == "normal" and min(k, n - k) < 10:
        return doubted(
            found,
            "The normal interval needs at least 10 successes and 10 failures, and "
            f'there are {k:,} and {n - k:,}. Use method="wilson" or "exact".',
        )
    return found


def coverage(
    experiment: Callable[[Any], Estimate | tuple[float, float]],
    truth: float,
    *,
    runs: int = 1000,
    level: float = 0.95,
    rng: RngLike = None,
) -> Estimate:
    """Measure how often an experiment's interval contains the true value.

    Parameters
    ----------
    experiment : callable
        ``experiment(rng)`` draws fresh data from `rng` and returns an `Estimate` or
        a pair (low, high).
    truth : float
        The value that the intervals are meant to contain.
    runs : int
        How often to repeat the experiment.
    level : float
        The level of the interval for the coverage itself. The experiment chooses
        its own.
    rng : None, int or generator
        The source of uniforms, which the runs use one after another.

    Examples
    --------
    >>> from simcore.output import mean_ci
    >>> coverage(lambda rng: mean_ci(rng.random(50)), 0.5, rng=1).value > 0.9
    True
    """
    functions.require_callable("experiment", experiment, "experiment(rng)")
    truth = numbers.real("truth", truth)
    runs = numbers.integer("runs", runs, least=1)
    level = numbers.fraction("level", level)
    rng = as_source(rng)
    before = position(rng)
    intervals = (interval_ends(experiment(rng)) for _ in range(runs))
    hits = sum(low <= truth <= high for low, high in intervals)
    if position(rng) == before:
        warn_of_unused_rng("experiment")
    return proportion_ci(hits, runs, level=level)
