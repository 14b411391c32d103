"""Binomial and Poisson counts, by inversion at any size of parameter."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from simcore._arguments import arrays, numbers
from simcore._streams import ALMOST_ZERO, uniforms
from simcore._types import Array, FloatArray, IntArray, RngLike, Size
from simcore.sampling._discrete import spin

__all__ = ["binomial", "poisson"]

_MOST = 10**15  # floats hold every whole number up to nine times this
_WIDE = 1e8  # from this variance on, a table would be too long


def binomial(
    trials: int | ArrayLike, p: float, size: Size, *, rng: RngLike = None
) -> IntArray:
    """Draw the number of successes in independent trials, from one uniform each.

    Parameters
    ----------
    trials : int or array of ints
        From 0 to 10**15. An array gives each draw its own number of trials, and
        must broadcast to `size`.
    p : float
        The chance of success in each trial, from 0 to 1.
    size : int or tuple of ints
        The shape of the result.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> binomial(20, 0.1, 5, rng=1).tolist()
    [2, 4, 1, 4, 1]
    >>> binomial([0, 10, 1000], 0.5, 3, rng=1).tolist()
    [0, 8, 483]
    """
    p = numbers.probability("p", p)
    u = uniforms(size, rng=rng)
    if arrays.is_single(trials):
        n = numbers.integer("trials", trials, most=_MOST)
        if 0 < (variance := n * p * (1 - p)) < _WIDE:
            odds = p / (1 - p)
            return _by_table(u, n * p, variance, n, lambda k: (n - k + 1) / k * odds)
    counts = arrays.finite("trials", trials)
    arrays.require_whole("trials", counts, 0, _MOST)
    try:
        counts = np.broadcast_to(counts, u.shape)
    except ValueError:
        raise ValueError(
            f"trials has shape {counts.shape}, but size is {u.shape}. Give one number "
            "of trials, or one for each draw."
        ) from None
    if p in (0, 1):
        return (p * counts).astype(np.int64)
    return _by_search(u.ravel(), counts.ravel(), p).reshape(u.shape)


def poisson(mean: float, size: Size, *, rng: RngLike = None) -> IntArray:
    """Draw Poisson counts, from one uniform each.

    Parameters
    ----------
    mean : float
        From 0 to 1e15.
    size : int or tuple of ints
        The shape of the result.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> poisson(1000, 4, rng=1).tolist()
    [1001, 1052, 966, 1052]
    """
    mean = numbers.real("mean", mean, least=0, most=_MOST)
    u = uniforms(size, rng=rng)
    if mean < _WIDE:
        return _by_table(u, mean, mean, math.inf, lambda k: mean / k)
    return _nearly_normal(u, mean, 0).astype(np.int64)


def _by_table(u: Array, mean: float, variance: float, most: float, ratio: Any) -> Array:
    """Invert a distribution on 0, 1, ..., most, given ratio(k) = P(k) / P(k - 1)."""
    reach = 10 * math.sqrt(variance) + 30  # beyond it lies less than 1e-19 a side
    first = int(max(mean - reach, 0))
    last = int(min(mean + reach, most))
    with np.errstate(divide="ignore"):
        steps = np.log(ratio(np.arange(first + 1, last + 1)))
    logs = np.append(0, np.cumsum(steps))  # the logarithm of P(k) / P(first)
    return first + spin(np.exp(logs - logs.max()), u)


def _by_search(u: FloatArray, n: FloatArray, p: float) -> IntArray:
    """Invert a different binomial for each uniform, by checking a close guess."""
    k = np.clip(_nearly_normal(u, n * p, p), 0, n)
    # The quantile is the k with P(X > k) < 1 - u <= P(X > k - 1).
    low = (k < n) & (special.betainc(k + 1, n - k, p) >= 1 - u)
    high = (k > 0) & (special.betainc(k, n - k + 1, p) < 1 - u)
    todo = np.flatnonzero((low | high) & (n * p * (1 - p) < _WIDE))
    below = np.full(len(u), -1.0)  # where the guess is wrong, bisect from -1 to n
    k[todo] = n[todo]
    while len(todo := todo[k[todo] - below[todo] > 1]):
        middle = (below[todo] + k[todo]) // 2
        enough = special.betainc(middle + 1, n[todo] - middle, p) < 1 - u[todo]
        k[todo[enough]] = middle[enough]
        below[todo[~enough]] = middle[~enough]
    return k.astype(np.int64)


def _nearly_normal(u: FloatArray, mean: FloatArray | float, p: float) -> Array:
    """Correct the normal quantile for the skewness and the steps of a count.

    This is the Cornish-Fisher expansion of the binomial, or with p = 0 the Poisson.
    Before it is rounded down, its error is of the order of 1 / standard deviation.
    """
    z = special.ndtri(np.maximum(u, ALMOST_ZERO))
    correction = (2 + 2 * p + (1 - 2 * p) * z * z) / 6
    return np.asarray(np.floor(mean + (np.sqrt(mean * (1 - p)) * z + correction)))
