"""Brownian motion, and the paths of stochastic differential equations."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy import special

from simcore._arguments import arrays, functions, labels, numbers
from simcore._types import Array, FloatArray, RngLike
from simcore.sampling import box_muller

__all__ = [
    "brownian_bridge",
    "brownian_motion",
    "crossing_probability",
    "euler_maruyama",
    "milstein",
    "ornstein_uhlenbeck",
]

_MOST_GROWTH = 10  # of an error, over a whole path of unstable steps
Coefficient: TypeAlias = Callable[[float, Any], ArrayLike] | float


def brownian_motion(
    horizon: float, steps: int, paths: int, *, rng: RngLike = None
) -> FloatArray:
    """Draw standard Brownian paths from 0, exactly, at equally spaced times.

    Parameters
    ----------
    horizon : float
        The last time.
    steps, paths : int
        The result has a row for each path, and ``steps + 1`` columns.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> round(float(brownian_motion(4, 10, 10_000, rng=1)[:, -1].std()), 1)
    2.0
    """
    w = _increments(horizon, steps, paths, rng)
    return np.cumsum(w, axis=0, out=w).T


def _increments(horizon: float, steps: int, paths: int, rng: RngLike) -> FloatArray:
    """Return a row of zeros, and then a row for each step, since schemes go by time."""
    steps = numbers.integer("steps", steps, least=1)
    paths = numbers.integer("paths", paths, least=1)
    spread = math.sqrt(numbers.positive("horizon", horizon) / steps)
    numbers.limit_values("steps * paths", steps * paths)
    w = np.zeros((steps + 1, paths))
    np.multiply(spread, box_muller((steps, paths), rng=rng), out=w[1:])
    return w


def brownian_bridge(
    start: ArrayLike,
    end: ArrayLike,
    horizon: float,
    steps: int,
    paths: int,
    *,
    rng: RngLike = None,
) -> FloatArray:
    """Draw standard Brownian paths that are given their values at both ends.

    Parameters
    ----------
    start, end : float or array_like
        The values at 0 and at the horizon: one for all paths, or one for each.
    horizon, steps, paths, rng
        As for `brownian_motion`.

    Examples
    --------
    >>> brownian_bridge(1, 3, 2, 8, 2, rng=1)[:, [0, -1]].tolist()
    [[1.0, 3.0], [1.0, 3.0]]
    """
    w = brownian_motion(horizon, steps, paths, rng=rng)
    first = arrays.one_or_each("start", start, len(w), "path")
    last = arrays.one_or_each("end", labels.matched("end", end, start), len(w), "path")
    share = np.linspace(0, 1, w.shape[1])
    line = np.outer(first, 1 - share) + np.outer(last, share)
    return np.asarray(w - np.outer(w[:, -1], share) + line)


def ornstein_uhlenbeck(
    start: ArrayLike,
    horizon: float,
    steps: int,
    paths: int,
    *,
    mean: float = 0.0,
    rate: float = 1.0,
    diffusion: float = 1.0,
    rng: RngLike = None,
) -> FloatArray:
    """Draw paths of dX = rate (mean - X) dt + diffusion dW, exactly at any step.

    Parameters
    ----------
    start : float or array_like
        The value at time 0: one for all paths, or one for each.
    horizon, steps, paths, rng
        As for `brownian_motion`.
    mean, rate, diffusion : float
        Where the paths are pulled to, how hard, and the size of the noise.

    Examples
    --------
    >>> ornstein_uhlenbeck(8, 2, 2, 1, rate=math.log(2), diffusion=0).round(9).tolist()
    [[8.0, 4.0, 2.0]]
    """
    mean = numbers.real("mean", mean)
    rate = numbers.positive("rate", rate)
    diffusion = numbers.real("diffusion", diffusion)
    kicks = _increments(horizon, steps, paths, rng)
    pull = rate * float(horizon) / (len(kicks) - 1)
    kicks *= diffusion * math.sqrt(special.exprel(-2 * pull))
    first = arrays.one_or_each("start", start, kicks.shape[1], "path")
    kicks[0] = first - mean
    # Each distance from the mean is the one before it, shrunk, plus a kick.
    x: FloatArray = scipy.signal.lfilter([1], [1, -math.exp(-pull)], kicks, axis=0)
    x += mean
    x[0] = first
    return x.T


def crossing_probability(
    values: ArrayLike, barrier: float, horizon: float, *, diffusion: float = 1.0
) -> FloatArray:
    """Return each path's chance of touching a barrier, given its values on a grid.

    Between those values a path is taken to be a Brownian bridge. That is exact if the
    drift and the diffusion are constant, and otherwise needs a fine grid.

    Parameters
    ----------
    values : array_like
        A row for each path, at equally spaced times, as `brownian_motion` returns.
    barrier : float
        It may be above a path's start, or below.
    horizon : float
        The time from the first column to the last.
    diffusion : float
        The standard deviation of the noise over one unit of time.

    Examples
    --------
    >>> crossing_probability([[0, 0], [0, 2]], 1, 2).round(4).tolist()
    [0.3679, 1.0]
    """
    away = arrays.table("values", values, least=2) - numbers.real("barrier", barrier)
    h = numbers.positive("horizon", horizon) / (away.shape[1] - 1)
    away /= numbers.positive("diffusion", diffusion) * math.sqrt(h)
    touches = np.exp(-2 * np.maximum(away[:, :-1] * away[:, 1:], 0))
    with np.errstate(divide="ignore"):  # logarithms keep the digits of a tiny chance
        return np.asarray(abs(np.expm1(np.log1p(-touches).sum(axis=1))))


def euler_maruyama(
    drift: Coefficient,
    diffusion: Coefficient,
    start: ArrayLike,
    horizon: float,
    steps: int,
    paths: int,
    *,
    brownian: ArrayLike | None = None,
    rng: RngLike = None,
) -> FloatArray:
    """Approximate paths of dX = drift(t, X) dt + diffusion(t, X) dW, all at once.

    With a step h, a path's error shrinks as the root of h, and a mean's bias as h.

    Parameters
    ----------
    drift, diffusion : callable or float
        A function takes a time and an array of the paths' values, and returns a number
        for each path. One that does not depend on x may return just one.
    start : float or array_like
        The value at time 0: one for all paths, or one for each.
    horizon, steps, paths, rng
        As for `brownian_motion`, which gives the W behind these paths from the same
        seed. The result has the same shape.
    brownian : array_like, optional
        The paths of W from 0, if they are not to be drawn. Every k-th column of one
        table drives a coarser path by the same noise.

    Raises
    ------
    ValueError
        If the steps are so long that they are unstable, if a path blows up, or if it
        reaches a point where a function is not defined.

    Examples
    --------
    >>> euler_maruyama(lambda t, x: -x, lambda t, x: 0, 8, 1, 2, 1).tolist()
    [[8.0, 4.0, 2.0]]
    """
    a = _Coefficient("drift", drift)
    b = _Coefficient("diffusion", diffusion)
    w = _noise(horizon, steps, paths, brownian, rng)
    return _solve(start, float(horizon), w, drift=a, diffusion=b)


def milstein(
    drift: Coefficient,
    diffusion: Coefficient,
    start: ArrayLike,
    horizon: float,
    steps: int,
    paths: int,
    *,
    slope: Coefficient | None = None,
    brownian: ArrayLike | None = None,
    rng: RngLike = None,
) -> FloatArray:
    """Do as `euler_maruyama` does, with a term that makes a path's error shrink as h.

    Parameters
    ----------
    drift, diffusion, start, horizon, steps, paths, brownian, rng
        As for `euler_maruyama`.
    slope : callable, optional
        The derivative of ``diffusion(t, x)`` in x. Without it a difference is used,
        in the direction of the drift.

    Examples
    --------
    >>> path = milstein(lambda t, x: 0, lambda t, x: x, 1, 1, 1, 1, brownian=[[0, 2]])
    >>> path.round(4).tolist()
    [[1.0, 4.5]]
    """
    a = _Coefficient("drift", drift)
    b = _Coefficient("diffusion", diffusion)
    w = _noise(horizon, steps, paths, brownian, rng)

    def difference(t: float, x: FloatArray) -> Any:
        here = b(t, x)
        scale = np.maximum(abs(x), abs(here) * math.sqrt(float(horizon)))
        # At the edge of the range, the drift points to where b is still defined.
        nudge = np.copysign(1e-7 * scale + 1e-300, a(t, x))
        return (b(t, x + nudge) - here) / nudge

    b_slope = difference if slope is None else _Coefficient("slope", slope)
    return _solve(start, float(horizon), w, drift=a, diffusion=b, slope=b_slope)


def _noise(horizon: float, steps: int, paths: int, given: Any, rng: RngLike) -> Array:
    if given is None:
        return brownian_motion(horizon, steps, paths, rng=rng)
    numbers.positive("horizon", horizon)
    columns = numbers.integer("steps", steps, least=1) + 1
    shape = numbers.integer("paths", paths, least=1), columns
    w = arrays.table("brownian", given)
    if w.shape != shape:
        raise ValueError(
            f"brownian must have shape (paths, steps + 1), {shape}; not {w.shape}."
        )
    fix = "A path of W starts at 0. To make paths from increments, use numpy.cumsum."
    arrays.refuse_where("brownian", w[:, :1], w[:, :1] != 0, fix)
    return w


def _solve(start: ArrayLike, horizon: float, w: Array, **terms: Any) -> FloatArray:
    """Take Euler's steps, or Milstein's if the diffusion's slope is among the terms."""
    h = horizon / (w.shape[1] - 1)
    # Times are worked out in decimals, so that step 3 of 0.3 is at 0.9 and not below.
    top, bottom = Fraction(f"{horizon:.15g}").as_integer_ratio()
    times = [k * top / (bottom * (w.shape[1] - 1)) for k in range(w.shape[1])]
    x = np.empty(w.T.shape)
    x[0] = arrays.one_or_each("start", start, len(w), "path")
    for k, dw in enumerate(np.diff(w.T, axis=0)):
        with np.errstate(all="ignore"):
            found = {name: term(times[k], x[k]) for name, term in terms.items()}
            x[k + 1] = x[k] + found["drift"] * h + found["diffusion"] * dw
            if "slope" in found:
                x[k + 1] += found["diffusion"] * found["slope"] * (dw**2 - h) / 2
        if not np.isfinite(x[k + 1]).all():
            i = np.isfinite(x[k + 1]).argmin()
            there = ", ".join(f"{name} is {y[i]:.3g}" for name, y in found.items())
            raise ValueError(
                f"Path {i} blew up, or left the functions' range, at time {k * h:g}: "
                f"at x = {x[k, i]:.6g}, {there}. Take more steps. If a path can step "
                "outside the range, define them there, as in np.sqrt(np.maximum(x, 0))."
            )
    _require_stable(terms["drift"], times, x)
    return x.T


def _require_stable(drift: Any, times: list[float], x: FloatArray) -> None:
    """Refuse steps so long that they overshoot, and multiply an error again and again.

    A step multiplies a small error by 1 + h * (the drift's slope). Below -1, a pull
    towards a point throws the paths ever further past it.
    """
    h = times[1]
    factors = []
    for k in np.unique(np.linspace(1, len(x) - 1, 6).astype(int)):
        some = x[k, :25]
        nudge = 1e-6 * (abs(some) + abs(some - x[k - 1, :25])) + 1e-300
        with np.errstate(all="ignore"), suppress(ValueError):
            slopes = (drift(times[k], some + nudge) - drift(times[k], some)) / nudge
            factors += (1 + h * slopes).tolist()
    factor = float(np.median(np.nan_to_num(factors or [0])))
    if factor < -1 and (len(x) - 1) * math.log(-factor) > math.log(_MOST_GROWTH):
        raise ValueError(
            f"A step of {h:g} is unstable for this drift: each one overshoots, and "
            f"multiplies any error by {factor:.3g}. Take more steps: at least "
            f"{math.ceil((len(x) - 1) * (1 - factor)):,}."
        )


class _Coefficient:
    """A user's number, or function of a time and a value, to be found for each path."""

    def __init__(self, name: str, given: Any) -> None:
        constant = None if callable(given) else numbers.real(name, given)
        self.function = given if constant is None else lambda t, x: constant
        self.of_x = functions.OfPoints(name, lambda x: self.function(self.t, x))

    def __call__(self, t: float, x: FloatArray) -> Array:
        self.t = t
        # One number serves for all paths only if the function has no use for x at all.
        with suppress(*functions.WRONG_FORM):
            value: Any = self.function(t, object())
            if numbers.is_number(value) and value == self.function(t, x.copy()):
                return np.full(len(x), float(value))
        return self.of_x(x)
