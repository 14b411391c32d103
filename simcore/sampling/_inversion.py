"""Samplers that use one uniform a value, and are increasing in it."""

from __future__ import annotations

import math

import numpy as np

from simcore._arguments import arrays, numbers
from simcore._streams import of_uniforms
from simcore._types import FloatArray, IntArray, RngLike, Size

__all__ = ["bernoulli", "exponential", "geometric", "triangular", "uniform", "weibull"]


def bernoulli(p: float, size: Size, *, rng: RngLike = None) -> IntArray:
    """Draw values that are 1 with probability p, and otherwise 0.

    Parameters
    ----------
    p : float
        From 0 to 1.
    size : int or tuple of ints
        The shape of the result.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> bernoulli(0.5, 6, rng=1).tolist()
    [1, 1, 0, 1, 0, 0]
    """
    p = numbers.probability("p", p)
    return of_uniforms(lambda u: (u >= 1 - p).astype(np.int64), size, rng)


def exponential(rate: float, size: Size, *, rng: RngLike = None) -> FloatArray:
    """Draw exponential variates by inverting F(x) = 1 - exp(-rate * x).

    Parameters
    ----------
    rate : float
        Events per unit of time. The mean is 1 / rate.
    size : int or tuple of ints
        The shape of the result.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> exponential(2.0, 3, rng=1).round(3).tolist()
    [0.359, 1.503, 0.078]
    """
    rate = numbers.positive("rate", rate)
    # log1p(-u) is ln(1 - u), which is finite even when u is 0.
    return of_uniforms(lambda u: np.log1p(-u) / -rate, size, rng)


def uniform(low: float, high: float, size: Size, *, rng: RngLike = None) -> FloatArray:
    """Draw values that are uniform on [low, high).

    Parameters
    ----------
    low, high : float
        The two ends. If they are equal, so is every draw.
    size : int or tuple of ints
        The shape of the result.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> uniform(10, 20, 3, rng=1).round(2).tolist()
    [15.12, 19.5, 11.44]
    """
    low, high = _as_interval(low, high)
    top = math.nextafter(high, low)  # the sum can round up to high
    return of_uniforms(lambda u: np.minimum(low + (high - low) * u, top), size, rng)


def weibull(
    shape: float, size: Size, *, scale: float = 1.0, rng: RngLike = None
) -> FloatArray:
    """Draw Weibull variates by inverting F(x) = 1 - exp(-(x / scale) ** shape).

    Parameters
    ----------
    shape : float
        Above 0, and not so small (about 0.005) that a draw could overflow.
    size : int or tuple of ints
        The shape of the result.
    scale : float
        The value that a draw exceeds with probability 1 / e. It is not the mean.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> weibull(2, 3, scale=100, rng=1).round(1).tolist()
    [84.7, 173.4, 39.5]
    """
    shape = numbers.positive("shape", shape)
    scale = numbers.positive("scale", scale)
    with np.errstate(over="ignore"):
        draws = scale * exponential(1, size, rng=rng) ** (1 / shape)
    return arrays.no_overflow(draws, shape=shape, scale=scale)


def triangular(
    low: float, mode: float, high: float, size: Size, *, rng: RngLike = None
) -> FloatArray:
    """Draw from the density that rises in a line to `mode`, and falls in a line.

    Parameters
    ----------
    low, mode, high : float
        The least, likeliest and greatest values. Any two of them may be equal.
    size : int or tuple of ints
        The shape of the result.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> triangular(0, 1, 2, 3, rng=1).round(3).tolist()
    [1.012, 1.685, 0.537]
    """
    low, high = _as_interval(low, high)
    mode = numbers.real("mode", mode, least=low, most=high)
    left = (mode - low) / (high - low or 1)  # the probability to the left of the mode

    def quantile(u: FloatArray) -> FloatArray:
        x = np.where(u < left, np.sqrt(u * left), 1 - np.sqrt((1 - u) * (1 - left)))
        return np.minimum(low + (high - low) * x, high)

    return of_uniforms(quantile, size, rng)


def geometric(p: float, size: Size, *, start: int = 0, rng: RngLike = None) -> IntArray:
    """Draw the number of failures before the first success, plus `start`.

    Parameters
    ----------
    p : float
        The chance of success in each trial, from 1e-17 to 1.
    size : int or tuple of ints
        The shape of the result.
    start : 0 or 1
        With 0 the draws count failures, and their mean is (1 - p) / p. With 1 they
        count trials, as NumPy's and SciPy's do, and their mean is 1 / p.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> geometric(0.25, 4, rng=1).tolist()
    [2, 10, 0, 10]
    """
    p = numbers.probability("p", p)
    start = numbers.integer("start", start, most=1)
    numbers.real("p", p, least=1e-17)  # or the counts would not fit an integer
    rate = -math.log1p(-p) if p < 1 else math.inf
    return start + np.floor(exponential(1, size, rng=rng) / rate).astype(np.int64)


def _as_interval(low: float, high: float) -> tuple[float, float]:
    low = numbers.real("low", low)
    high = numbers.real("high", high)
    if low > high:
        raise ValueError(f"low must be below high, or equal; not {low} and {high}.")
    return low, high
