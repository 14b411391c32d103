"""Finding where an increasing function first reaches each of many targets."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from simcore._types import Array, FloatArray

_GRID = 1025  # the points at which a function is checked to be increasing


def least_reaching(
    name: str, f: Callable[[FloatArray], Any], targets: Array, low: float, high: float
) -> FloatArray:
    """Return, for each target, the least x in [low, high] with f(x) >= target.

    The function takes a column of floats and never decreases; it may have jumps and
    flats. Either end may be infinite. A target above f(high) gives a finite `high`.
    `name` is what an error calls the function.
    """
    t = targets.ravel()
    start = min(max(0.0, low), high)
    if low == -math.inf:
        low = _far_enough(name, f, start, -1, t.min(initial=math.inf))
    if high == math.inf:
        high = _far_enough(name, f, start, 1, t.max(initial=-math.inf))
    grid = np.sort(np.append(np.linspace(low, high, _GRID), start))
    cell = np.searchsorted(_increasing(name, grid, f(grid)), t)
    below = grid[np.maximum(cell - 1, 0)]
    above = grid[np.minimum(cell, _GRID)]
    todo = np.arange(len(t))
    # About 50 halvings leave no float between the ends. Close to 0 it takes more.
    while len(todo):
        middle = (below[todo] + above[todo]) / 2
        room = (below[todo] < middle) & (middle < above[todo])
        reached = f(middle) >= t[todo]
        above[todo[room & reached]] = middle[room & reached]
        below[todo[room & ~reached]] = middle[room & ~reached]
        todo = todo[room]
    return above.reshape(targets.shape)


def _far_enough(name: str, f: Any, start: float, sign: int, target: float) -> float:
    """Go right (sign 1) or left (-1) in doubling steps until f passes the target."""
    step = 1.0
    while math.isfinite(x := start + sign * step):
        if (f(np.array([x]))[0] >= target) == (sign > 0):
            return x
        step *= 2
    way = "rises to" if sign > 0 else "falls below"
    raise ValueError(
        f"{name} never {way} {target:.6g}. It must be an increasing function that "
        "covers its whole range: a CDF, say, and not a density."
    )


def _increasing(name: str, x: FloatArray, y: FloatArray) -> FloatArray:
    """Return y without the dips that rounding makes, and refuse any larger dip."""
    level = np.maximum.accumulate(y)
    falls = y < level - 1e-9 * np.abs(y[np.isfinite(y)]).max(initial=0)
    if falls.any():
        i = falls.argmax()
        raise ValueError(
            f"{name} must never decrease, but falls from {level[i]:.6g} to "
            f"{y[i]:.6g} at x={x[i]:.6g}."
        )
    return level
