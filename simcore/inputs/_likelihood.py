"""The parameters under which a family is most likely to give the data."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np
import scipy
from scipy import special

from simcore._types import BoolArray, FloatArray


def is_duration(family: Any) -> bool:
    """Tell whether a family lives on the positive numbers, and so is not shifted."""
    return bool(family.a >= 0 and family.b == math.inf)


def most_likely(
    family: Any, data: FloatArray, censored: BoolArray, resolution: float, close: float
) -> list[float]:
    """Return the most likely shapes, location and scale, to about `close`."""
    search = partial(scipy.optimize.fmin, xtol=close, ftol=close, maxfun=2000)
    fixed = {"floc": 0} if is_duration(family) else {}
    centre = 0 if fixed else float(np.median(data))
    unit = float(np.abs(data - centre).sum()) / len(data)  # SciPy searches best near 1
    x = (data - centre) / unit
    half = resolution / 2 / unit
    rough = x
    if fixed and x.min() == 0:  # whose logarithm would be infinite
        rough = np.where(x > 0, x, half / 2 or x[x > 0].min())
    with np.errstate(all="ignore"):
        if family.name == "expon":
            values = [0, x.sum() / (~censored).sum()]
        elif family.name == "weibull_min":
            at_risk = (x > 0) | ~censored
            values = _fit_weibull(np.log(rough[at_risk]), ~censored[at_risk])
        elif family.name == "lognorm":
            logs = np.log(rough)
            values = [logs.std(), 0, math.exp(logs.mean())]
        elif family.name == "gamma":
            values = _fit_gamma(rough)
        elif family.name == "uniform":  # a little wider, for rounding
            values = [x.min() - 1e-9, np.ptp(x) + 2e-9]
        elif family.name == "triang":
            values = _fit_triangle(np.sort(x), search)
        else:
            values = family.fit(rough, **fixed, optimizer=search)
        # Those two allow for censoring. Any other fit was only a start for a search.
        if half or (censored.any() and family.name not in ("expon", "weibull_min")):
            low = np.where(censored, x, x - half)
            high = np.where(censored, np.inf, x + half)
            ranges = scipy.stats.CensoredData.interval_censored(low, high)
            start = {"scale": values[-1], **(fixed or {"loc": values[-2]})}
            values = family.fit(ranges, *values[:-2], **start, optimizer=search)
    *shapes, loc, scale = map(float, values)
    return [*shapes, centre + unit * loc, unit * scale]


def _fit_weibull(logs: FloatArray, failed: BoolArray) -> list[float]:
    """Return the shape, location and scale, given the logarithms of the lives.

    For any shape the best scale has a formula, which leaves one equation to solve.
    """
    largest = logs.max()
    logs = logs - largest  # so that no power overflows
    mean_of_failures = logs[failed].mean()

    def slope(log_shape: float) -> float:
        powers = np.exp(math.exp(log_shape) * logs)
        mean = (powers * logs).sum() / powers.sum()
        return float(math.exp(-log_shape) + mean_of_failures - mean)

    # Where every failure comes last there is no root, and the fit is a spike.
    shape = math.exp(scipy.optimize.brentq(slope, -10, 40) if slope(40) < 0 else 40)
    log_scale = largest + math.log(np.exp(shape * logs).sum() / failed.sum()) / shape
    return [shape, 0, math.exp(log_scale)]


def _fit_gamma(x: FloatArray) -> list[float]:
    """Return the shape, location and scale, for values that are not censored.

    The shape a solves ln(a) - digamma(a) = gap. The left side is between 1 / (2 a) and
    1 / a, which brackets the root.
    """
    mean = float(x.mean())
    gap = max(math.log(mean) - float(np.log(x).mean()), 1e-300)

    def excess(a: float) -> float:
        return float(math.log(a) - special.digamma(a) - gap)

    nearly_normal = gap < 1e-7  # where rounding would hide the root
    shape = (
        0.5 / gap
        if nearly_normal
        else scipy.optimize.brentq(excess, 0.4 / gap, 1 / gap)
    )
    return [shape, 0, mean / shape]


def _fit_triangle(x: FloatArray, search: Any) -> list[float]:
    """Return the most likely shape, location and scale, for sorted values.

    The likelihood has a kink at each value, where a general search sticks. But the
    mode is always one of the values, so all of them are tried for each pair of ends.
    """

    def by_mode(log_margins: FloatArray) -> tuple[FloatArray, float, float]:
        low, high = x[[0, -1]] + (np.exp(log_margins) + 1e-9) * [-1, 1]
        rising, falling = np.log(x - low), np.log(high - x)[::-1]
        count = np.arange(1, len(x) + 1)
        below = np.cumsum(rising) - count * rising
        above = np.cumsum(falling) - count * falling
        return below + above[::-1] - len(x) * np.log(high - low), low, high

    best = search(lambda margins: -by_mode(margins)[0].max(), [-2, -2], disp=False)
    logs, low, high = by_mode(best)
    return [(x[logs.argmax()] - low) / (high - low), low, high - low]
