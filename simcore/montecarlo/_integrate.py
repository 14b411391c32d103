"""Integrals and expectations as averages over random points, and the grid rule."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from simcore._arguments import arrays, functions, numbers
from simcore._arguments.distributions import Distribution
from simcore._estimate import Estimate, withhold
from simcore._intervals import mean_interval, summarise
from simcore._streams import as_source, open_uniforms
from simcore._types import FloatArray, PointFunction, RngLike, SamplerLike
from simcore.output import proportion_ci, sample_until

__all__ = ["expectation", "integrate", "midpoint_rule"]

_BLOCK = 65_521  # points at once; a prime, so that no LCG's period is a multiple of it
_COORDINATES = 2**20  # the most held at once, which shortens a block of long vectors
_FIRST_DRAW = 100  # points drawn before their length is known
_LARGEST_GRID = 10**9


def expectation(
    f: PointFunction,
    sampler: SamplerLike,
    *,
    n: int | None = None,
    abs_tol: float | None = None,
    rel_tol: float | None = None,
    level: float = 0.95,
    max_n: int = 10_000_000,
    rng: RngLike = None,
) -> Estimate:
    """Estimate E[f(X)] by averaging f over independent draws of X.

    Memory does not grow with the number of draws. The interval needs f(X) to have
    a finite variance, and cannot allow for a rare, large value that no draw has met.

    Parameters
    ----------
    f : function
        Takes an array with one draw a row, and returns one number for each. NaN or
        infinity raises an error that gives the draw. If it returns True or False,
        the result is a probability, which for a given `n` has the exact interval.
        A function of one draw works too, more slowly.
        Integer draws come as floats, which cannot wrap round, unless it refuses them.
    sampler : callable or frozen SciPy distribution
        ``sampler(size, rng=rng)`` returns `size` draws of X: numbers, or vectors as
        the rows of a table.
    n : int
        The number of draws. Give either this or a tolerance.
    abs_tol, rel_tol : float
        The half-width wanted, as for `simcore.output.sample_until`.
    level : float
        The confidence level.
    max_n : int
        The most draws to make for a tolerance. If they are too few, the result says so.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> from scipy import stats
    >>> expectation(np.square, stats.norm(), n=10_000, rng=1).covers(1)
    True
    >>> expectation(lambda x: x > 2, stats.expon(), n=10_000, rng=1).method
    'exact'
    """
    tolerances = {"abs_tol": abs_tol, "rel_tol": rel_tol}
    return _Outputs(f, sampler, 1.0).estimate(n, tolerances, level, max_n, rng)


def integrate(
    f: PointFunction,
    low: ArrayLike,
    high: ArrayLike,
    *,
    n: int | None = None,
    abs_tol: float | None = None,
    rel_tol: float | None = None,
    level: float = 0.95,
    max_n: int = 10_000_000,
    rng: RngLike = None,
) -> Estimate:
    """Estimate the integral of f over a box: its volume times the mean of f.

    Parameters
    ----------
    f : function
        Takes an array with one point a row, and returns one number for each. NaN or
        infinity raises an error that gives the point. If it returns True or False,
        the result is the volume of the region where it is True.
    low, high : float or vector
        The box's ends, or its corners. With numbers, `f` gets an array of shape
        (n,). With vectors of length d, it gets one of shape (n, d). They must be
        finite: for an unbounded region, use `expectation`.
    n, abs_tol, rel_tol, level, max_n, rng
        As for `expectation`. From one seed, a larger `n` extends the same points.

    Notes
    -----
    The box must be finite, and so must the integrand's variance.

    Examples
    --------
    >>> integrate(np.sin, 0, np.pi, n=2000, rng=1).covers(2)
    True
    >>> integrate(lambda x: x.prod(axis=1), [0, 0], [1, 2], abs_tol=0.1, rng=1).n > 99
    True
    """
    corner, sides, volume = as_box(low, high)

    def points(size: int, *, rng: RngLike) -> FloatArray:
        return corner + sides * open_uniforms((size, *corner.shape), rng)

    tolerances = {"abs_tol": abs_tol, "rel_tol": rel_tol}
    return _Outputs(f, points, volume).estimate(n, tolerances, level, max_n, rng)


class _Outputs:
    """A sampler of scale * f(X), which never holds many draws of X at once."""

    def __init__(self, f: PointFunction, sampler: Any, scale: float) -> None:
        self.f = functions.OfPoints("f", functions.on_floats(f))
        self.source = Distribution("sampler", sampler)
        self.scale = scale
        self.rows = _FIRST_DRAW
        self.is_event = True  # for as long as f has returned only True and False

    def __call__(self, size: int, *, rng: RngLike) -> FloatArray:
        parts = []
        while size > 0:
            points = self.source.points(min(size, self.rows), rng)
            values = self.f(points)
            bad = ~np.isfinite(values)
            functions.refuse_at("f", points, values, bad, functions.NOT_FINITE)
            self.is_event &= values.dtype == bool
            parts.append(values)
            size -= len(points)
            self.rows = max(_COORDINATES // points[0].size, 1)
            del points  # or they would be held while the next are drawn
        return self.scale * np.concatenate(parts, dtype=np.float64)

    def estimate(
        self, n: Any, tolerances: Any, level: float, max_n: int, rng: RngLike
    ) -> Estimate:
        """Average n outputs, or as many as one of the tolerances needs."""
        if (n is None) == all(x is None for x in tolerances.values()):
            raise ValueError(
                "Give either a number of points, as in n=10_000, or a tolerance, as in "
                f"abs_tol=0.01; not n={n} with {tolerances}."
            )
        max_n = numbers.limit("max_n", max_n, least=2)
        if n is None:
            return sample_until(self, **tolerances, level=level, max_n=max_n, rng=rng)
        n = numbers.integer("n", n, least=2)
        level = numbers.fraction("level", level)
        rng = as_source(rng)
        blocks = (self(size, rng=rng) for size in arrays.block_sizes(n, 1, _BLOCK))
        moments, dependence = summarise(blocks)
        if self.is_event:
            hits = round(moments.mean / self.scale * n)
            found = self.scale * proportion_ci(hits, n, level=level)
        else:
            found = mean_interval(moments, level)
        return withhold(found, *dependence)


def as_box(low: ArrayLike, high: ArrayLike) -> tuple[FloatArray, FloatArray, float]:
    """Return a box's lowest corner, the lengths of its sides, and its volume."""
    corner, end = arrays.corners(low, high)
    volume = math.prod(np.ravel(end - corner).tolist())
    if not 1e-300 < volume < 1e300:
        raise ValueError(
            f"The box from low to high has a volume of {volume:g}, which is out of "
            "range. Change the unit, so that its sides are nearer to 1."
        )
    return corner, end - corner, volume


def midpoint_rule(
    f: PointFunction, low: ArrayLike, high: ArrayLike, *, per_side: int
) -> float:
    """Cut a box into equal cells, and add up f at their centres times their volume.

    Nothing is random, so there is no interval.

    Parameters
    ----------
    f, low, high
        As for `integrate`.
    per_side : int
        The number of cells along each side. In d dimensions f is evaluated at
        ``per_side**d`` points, which may be at most 10**9.


    Examples
    --------
    >>> round(midpoint_rule(np.sin, 0, np.pi, per_side=100), 5)
    2.00008
    """
    corner, sides, volume = as_box(low, high)
    k = numbers.integer("per_side", per_side, least=1)
    d = corner.size
    if (cells := k**d) > _LARGEST_GRID:
        raise ValueError(
            f"per_side={k} in {d} dimensions makes {k}**{d} points, and the most is "
            "10**9. Use fewer, or use integrate."
        )
    function = functions.OfPoints("f", f)
    mean = 0.0
    for first in range(0, cells, _BLOCK):
        cell = np.arange(first, min(first + _BLOCK, cells))
        digits = cell[:, None] // k ** np.arange(d) % k  # its number, in base k
        points = corner + sides * (digits.reshape(-1, *corner.shape) + 0.5) / k
        mean += (function.finite(points) / cells).sum()
    return float(volume * mean)
