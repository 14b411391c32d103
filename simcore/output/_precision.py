"""Reaching a stated precision: by planning the runs, or by sampling until it is met."""

from __future__ import annotations

import itertools
import math

import numpy as np
from numpy.typing import ArrayLike

from simcore import _estimate
from simcore._arguments import arrays, numbers
from simcore._arguments.distributions import Distribution
from simcore._display import watched
from simcore._doubts import dependence_doubts
from simcore._estimate import Estimate
from simcore._intervals import mean_interval, t_critical, t_interval, z_critical
from simcore._moments import Moments
from simcore._streams import as_source
from simcore._types import RngLike, SamplerLike

__all__ = ["mean_sample_size", "proportion_sample_size", "sample_until"]

_FIRST_BATCH = 100
_LARGEST_BATCH = 2**16  # keeps memory flat in the length of the run


def mean_sample_size(
    pilot: ArrayLike,
    *,
    abs_tol: float | None = None,
    rel_tol: float | None = None,
    level: float = 0.95,
    method: str = "stein",
) -> int:
    """Plan how many fresh runs will estimate a mean to a given precision.

    Parameters
    ----------
    pilot : array_like
        A few trial runs, for their mean and variance. Do not reuse them, except under
        Stein's rule.
    abs_tol, rel_tol : float
        The half-width wanted, in the data's units or as a fraction of the mean.
        Give at least one. With both, the easier counts.
    level : float
        The confidence level.
    method : {"stein", "normal"}
        Stein's rule allows for the error in the pilot's variance, so that for normal
        outputs the mean is within `abs_tol` with chance at least `level`. Its answer is
        never below the pilot's size. With `rel_tol` it is approximate, since the
        pilot's mean is uncertain too. "normal" takes the pilot's variance for the true
        one, so after a small pilot it plans too few runs.

    Examples
    --------
    >>> mean_sample_size([7, 11, 4, 9, 7, 2], abs_tol=0.5, level=0.9)
    174
    >>> mean_sample_size([7, 11, 4, 9, 7, 2], abs_tol=0.5, level=0.9, method="normal")
    116
    """
    goal = Goal(abs_tol, rel_tol)
    level = numbers.fraction("level", level)
    moments = Moments(arrays.column("pilot", pilot, least=2))
    stein = numbers.choice("method", method, ("normal", "stein")) == "stein"
    if moments.std == 0:
        raise ValueError(
            f"All {moments.n:,} values of pilot are equal, so they say nothing of the "
            "spread. Run a longer pilot."
        )
    # A mean this far below the spread is 0 but for rounding.
    if abs_tol is None and abs(moments.mean) < 1e-12 * moments.std:
        raise ValueError("pilot has mean 0, so rel_tol cannot be met. Give abs_tol.")
    critical = t_critical(level, moments.n - 1 if stein else math.inf)
    needed = _runs_needed(moments.std, goal.half_width(moments.mean), critical)
    return max(moments.n if stein else 2, needed)


def proportion_sample_size(
    *,
    abs_tol: float | None = None,
    rel_tol: float | None = None,
    guess: float | None = None,
    level: float = 0.95,
) -> int:
    """Plan how many trials will estimate a probability to a given precision.

    Parameters
    ----------
    abs_tol, rel_tol : float
        The half-width wanted, as a probability or as a fraction of it. Give at
        least one. With both, the easier counts.
    guess : float, optional
        Roughly what the probability is. Without it the plan is for the worst case,
        1/2. `rel_tol` has no worst case, so it needs a guess.
    level : float
        The confidence level.

    Examples
    --------
    >>> proportion_sample_size(abs_tol=0.01, level=0.99)
    16588
    """
    goal = Goal(abs_tol, rel_tol)
    level = numbers.fraction("level", level)
    if abs_tol is not None:
        numbers.fraction("abs_tol", abs_tol)
    if guess is None and rel_tol is not None:
        raise ValueError(
            "rel_tol needs a guess of the probability: the rarer the event, the more "
            "trials it takes, without limit."
        )
    p = 0.5 if guess is None else numbers.fraction("guess", guess)
    z = z_critical(level)
    return _runs_needed(math.sqrt(p * (1 - p)), goal.half_width(p), z)


def _runs_needed(std: float, half_width: float, critical: float) -> int:
    """Return the least n with critical * std / sqrt(n) <= half_width."""
    if half_width < 1e-100 * std:
        raise ValueError(f"A half-width of {half_width:g} is out of reach.")
    return math.ceil((critical * std / half_width) ** 2)


def sample_until(
    sampler: SamplerLike,
    *,
    abs_tol: float | None = None,
    rel_tol: float | None = None,
    level: float = 0.95,
    max_n: int = 10_000_000,
    rng: RngLike = None,
) -> Estimate:
    """Estimate a mean, sampling until its interval is as narrow as asked.

    It takes at least 100 runs, and does not stop while all values are equal, or
    before it has 100 times their squared skewness: a rule that may stop on a lucky
    small variance covers far less often than it claims. So for skewed outputs a
    loose tolerance gives a narrower interval than was asked for. No rule can allow
    for a rare, large value that has not yet turned up. The interval is withheld if
    neighbouring outputs are correlated.

    Parameters
    ----------
    sampler : callable or frozen SciPy distribution
        ``sampler(size, rng=rng)`` returns `size` independent outputs.
    abs_tol, rel_tol : float
        The half-width wanted, in the output's units or as a fraction of the mean.
        Give at least one. With both, it stops at whichever is met first.
    level : float
        The confidence level.
    max_n : int
        The most runs to make. If they are not enough, the result says so, and has the
        interval of `mean_ci`.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> from simcore.models import streak_game
    >>> sample_until(streak_game, abs_tol=0.01, rng=1).half_width <= 0.01
    True
    """
    outputs = Distribution("sampler", sampler)
    goal = Goal(abs_tol, rel_tol)
    level = numbers.fraction("level", level)
    max_n = numbers.limit("max_n", max_n, least=2)
    rng = as_source(rng)
    moments = Moments()
    first = np.empty(0)  # the first values, which are kept to test for dependence
    size = _FIRST_BATCH
    for _ in watched(itertools.count(), None, "look"):
        values = outputs.draw(min(size, max_n - moments.n), rng)
        moments.add(values)
        if len(first) < _LARGEST_BATCH:
            first = np.concatenate([first, values])
        found = t_interval(moments, level, "sequential t")
        narrow = found.half_width <= goal.half_width(found.value)
        # The mean's own skewness is the outputs' divided by sqrt(n).
        bell_shaped = abs(moments.skewness) / math.sqrt(moments.n) <= 0.1
        if narrow and moments.n >= _FIRST_BATCH and bell_shaped:
            break
        if moments.n == max_n:
            found = mean_interval(moments, level)
            stopped = f"Stopped at max_n={max_n:,} {goal.why_unmet(found)}"
            found = _estimate.advise(found, stopped)
            break
        size = min(moments.n // 10, _LARGEST_BATCH)  # look again after a tenth more
    dependence = dependence_doubts(first, "steady_state_until")
    return _estimate.withhold(found, *dependence)


class Goal:
    """A half-width to reach. When both tolerances are given, either will do."""

    def __init__(self, abs_tol: float | None, rel_tol: float | None) -> None:
        if abs_tol is None and rel_tol is None:
            raise ValueError(
                "Give the precision that you need: abs_tol=0.5 for ±0.5, or "
                "rel_tol=0.1 for ±10%."
            )
        self.absolute = 0.0 if abs_tol is None else numbers.positive("abs_tol", abs_tol)
        self.relative = 0.0 if rel_tol is None else numbers.fraction("rel_tol", rel_tol)

    def half_width(self, mean: float) -> float:
        """Return the half-width that meets the goal, for this mean."""
        return max(self.absolute, self.relative * abs(mean))

    def why_unmet(self, estimate: Estimate) -> str:
        """Say how an estimate that has reached the cap falls short, and the fix."""
        estimate = estimate.unchecked
        wanted = self.half_width(estimate.value)
        if estimate.half_width <= wanted:
            return "with too few runs to trust the spread of these outputs."
        fix = "Raise max_n or ask for less."
        if self.absolute == 0 and estimate.covers(0):
            fix = "The mean may be 0, which has no relative precision: give abs_tol."
        return f"with half-width {estimate.half_width:.2g}, not {wanted:.2g}. {fix}"
