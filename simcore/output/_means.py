"""Intervals for a mean: of one sample, of pairs, and at each step of many runs."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from simcore._arguments import arrays, numbers
from simcore._display import Rows, with_warnings
from simcore._estimate import Estimate, doubted, mean_of_blocks, t_critical, z_critical
from simcore._types import FloatArray

__all__ = [
    "Band",
    "ensemble_mean",
    "mean_ci",
    "mean_ci_rows",
    "paired_ci",
    "running_mean",
]

_STEPS_CHECKED = 20


def mean_ci(data: ArrayLike, *, level: float = 0.95, method: str = "t") -> Estimate:
    """Estimate a mean from independent observations.

    The result warns of constant, strongly skewed or correlated data.

    Parameters
    ----------
    data : array_like
        Two or more numbers, in the order in which they were observed.
    level : float
        The confidence level.
    method : {"t", "normal"}
        Student's t, or the normal interval, which is too narrow for small samples.

    Examples
    --------
    >>> mean_ci([7, 11, 4, 9, 7, 2], level=0.9)
    6.7, 90% interval (4.0, 9.4)  [t, n = 6]
    """
    level = numbers.fraction("level", level)
    method = numbers.choice("method", method, ("t", "normal"))
    data = arrays.column("data", data, least=2)
    found = mean_of_blocks([data], level, method)
    if method == "t":
        return found
    half_width = found.half_width * z_critical(level) / t_critical(level, found.n - 1)
    found = replace(found, low=found.value - half_width, high=found.value + half_width)
    doubt = f"With only {found.n} values the normal interval is too narrow."
    return doubted(found, f'{doubt} Use method="t".') if found.n < 30 else found


def mean_ci_rows(
    samples: ArrayLike, *, level: float = 0.95, method: str = "t"
) -> tuple[FloatArray, FloatArray]:
    """Compute the ends of `mean_ci` for many samples at once, without warnings.

    Parameters
    ----------
    samples : array_like
        A table with one sample in each row.
    level, method
        As for `mean_ci`.

    Returns
    -------
    low, high : ndarray
        One pair of ends for each row.

    Examples
    --------
    >>> low, high = mean_ci_rows([[7, 11, 4, 9, 7, 2], [1, 2, 3, 4, 5, 6]], level=0.9)
    >>> low.round(2).tolist(), high.round(2).tolist()
    ([3.98, 1.96], [9.35, 5.04])
    """
    samples = arrays.table("samples", samples, least=2)
    level = numbers.fraction("level", level)
    n = samples.shape[1]
    normal = numbers.choice("method", method, ("t", "normal")) == "normal"
    critical = z_critical(level) if normal else t_critical(level, n - 1)
    means = samples.mean(axis=1)
    half_widths = critical * samples.std(axis=1, ddof=1) / math.sqrt(n)
    return means - half_widths, means + half_widths


def running_mean(data: ArrayLike) -> FloatArray:
    """Return the mean of the first value, of the first two, and so on.

    Parameters
    ----------
    data : array_like
        One or more numbers.

    Examples
    --------
    >>> running_mean([1, 0, 0.5, 0.5]).tolist()
    [1.0, 0.5, 0.5, 0.5]
    """
    data = arrays.column("data", data)
    origin = float(data[0])  # summing differences keeps the digits that vary
    return origin + np.cumsum(data - origin) / np.arange(1, len(data) + 1)


def paired_ci(first: ArrayLike, second: ArrayLike, *, level: float = 0.95) -> Estimate:
    """Estimate the mean of `first` minus the mean of `second`, from pairs of runs.

    The two runs of a pair may depend on each other in any way, as they do under
    common random numbers. Different pairs must be independent.

    Parameters
    ----------
    first, second : array_like
        The outputs of two designs, paired by position. Two Series are paired by
        label, and are refused if their labels differ.
    level : float
        The confidence level.

    Examples
    --------
    >>> paired_ci([12, 25, 31, 48], [10, 22, 30, 46])
    2.0, 95% interval (0.7, 3.3)  [paired t, n = 4]
    """
    fix = "Run both designs equally often."
    first, second = arrays.paired(fix, 2, first=first, second=second)
    return replace(mean_ci(first - second, level=level), method="paired t")


def ensemble_mean(runs: ArrayLike, *, level: float = 0.95) -> Band:
    """Average independent runs step by step, with a t interval at each step.

    The result warns of a step at which all runs are equal, unless it is the first of
    several, since a fixed start is so by design. At 20 evenly spaced steps, it also
    looks for strong skew, and for likeness between neighbouring runs.

    Parameters
    ----------
    runs : array_like
        A table with one run in each row, as `replicate` gives, and two or more rows.
        The values within a row may depend on each other in any way.
    level : float
        The confidence level at each step.

    Examples
    --------
    >>> band = ensemble_mean([[0, 1, 5], [0, 2, 7], [0, 3, 9]])
    >>> band.value.tolist(), band.high.round(2).tolist()
    ([0.0, 2.0, 7.0], [0.0, 4.48, 11.97])
    """
    level = numbers.fraction("level", level)
    steps = arrays.table("runs", runs).T
    if (n := steps.shape[1]) < 2:
        raise ValueError(f"runs needs at least 2 rows, one for each run, but has {n}.")
    low, high = mean_ci_rows(steps, level=level)
    band = Band(value=steps.mean(axis=1), low=low, high=high, level=level, n=n)
    constant = np.ptp(steps, axis=1) == 0
    first = 1 if constant[0] and len(steps) > 1 else 0
    spaced = np.linspace(first, len(steps) - 1, _STEPS_CHECKED).astype(int)
    for step in np.union1d(spaced, first + np.flatnonzero(constant[first:])):
        if doubts := mean_ci(steps[step]).warnings:
            doubt = f"At step {step}, counting from 0: {doubts[0]}"
            return replace(band, warnings=(doubt,))
    return band


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Band(Rows):
    """An estimated curve, with an interval at each step.

    Attributes
    ----------
    value, low, high : array
        The estimate and the ends of its interval, at each step.
    level : float
        The confidence level of each interval by itself. The chance that they all
        cover at once is lower.
    n : int
        The number of runs behind it.
    warnings : tuple of str
        Reasons to doubt the intervals. It is empty when none was found.
    """

    value: FloatArray
    low: FloatArray
    high: FloatArray
    level: float
    n: int
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        summary = f"Band(steps={len(self.value)}, level={self.level:g}, n={self.n})"
        return with_warnings(summary, self.warnings)
