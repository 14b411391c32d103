"""Finding where an increasing function first reaches each of many targets."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from simcore._types import Array, FloatArray

_AT_ONCE = 2**13  # targets, so that the work stays in the processor's cache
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
    heights = _increasing(name, grid, f(grid)).astype(np.float64)
    found = np.empty(len(t))
    for start in range(0, len(t), _AT_ONCE):
        part = slice(start, start + _AT_ONCE)
        cell = np.searchsorted(heights, t[part])
        ends = np.array([np.maximum(cell - 1, 0), np.minimum(cell, _GRID)])
        found[part] = _bisect(
            f, t[part], *_close_in(f, t[part], grid[ends], heights[ends])
        )
    return found.reshape(targets.shape)


def _close_in(f: Any, targets: Array, x: FloatArray, y: FloatArray) -> FloatArray:
    """Narrow the brackets x, at whose ends f is y, by looking where a chord crosses.

    A look on each side of that point shrinks a bracket many thousandfold, if f is
    smooth there. If it is not, the bracket is still a bracket.
    """
    for reach in (1e-3, 1e-6, 1e-9):
        with np.errstate(all="ignore"):
            share = np.fmax(np.fmin((targets - y[0]) / (y[1] - y[0]), 1), 0)
        guess = x[0] + share * (x[1] - x[0])
        margin = np.maximum(reach * (x[1] - x[0]), 4e-16 * abs(guess))
        for point in (guess - margin, guess + margin):
            point = np.minimum(np.maximum(point, x[0]), x[1])
            height = f(point)
            reached = height >= targets
            moves = np.array([~reached, reached])
            np.copyto(x, point, where=moves)
            np.copyto(y, height, where=moves)
    return x


def _bisect(f: Any, targets: Array, below: FloatArray, above: FloatArray) -> FloatArray:
    """Halve each bracket until no float lies inside it, and return its upper end."""
    found = np.empty(len(targets))
    todo = np.arange(len(targets))
    while True:
        found[todo] = above
        middle = (below + above) / 2
        room = np.flatnonzero((below < middle) & (middle < above))
        if len(room) == 0:
            return found
        todo, middle = todo[room], middle[room]
        reached = f(middle) >= targets[todo]
        below = np.where(reached, below[room], middle)
        above = np.where(reached, middle, above[room])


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
