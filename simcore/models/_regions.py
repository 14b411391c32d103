"""Convex regions of the plane, and uniform points in them."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from simcore._arguments import arrays, numbers
from simcore._streams import uniforms
from simcore._types import BoolArray, FloatArray, RngLike, Size

__all__ = ["Disc", "Polygon", "Rectangle", "Region"]


class Region(ABC):
    """A convex region. `Disc`, `Polygon` and `Rectangle` are the three kinds.

    Attributes
    ----------
    area : float
        Its area.
    diameter : float
        The greatest distance between two of its points.
    outline : array
        Points round the boundary, one a row, that end where they began.
    """

    area: float
    diameter: float
    outline: FloatArray

    @abstractmethod
    def sample(self, size: Size, *, rng: RngLike = None) -> FloatArray:
        """Draw uniform points. The result has a last axis for x and y."""

    @abstractmethod
    def contains(self, points: ArrayLike) -> BoolArray:
        """Say which rows (x, y) are in the region, or outside it only by rounding."""


class Disc(Region):
    """The disc with this radius and its centre at the origin.

    Examples
    --------
    >>> Disc(1).contains([[0.6, 0.8], [0.8, 0.8]]).tolist()
    [True, False]
    """

    def __init__(self, radius: float) -> None:
        self.radius = numbers.positive("radius", radius)
        self.area = math.pi * self.radius**2
        self.diameter = 2 * self.radius
        self.outline = self.radius * _on_circle(np.linspace(0, 1, 181) % 1)

    def sample(self, size: Size, *, rng: RngLike = None) -> FloatArray:
        """Draw uniform points, by inverting P(distance <= r) = (r / radius) ** 2."""
        u = uniforms((*numbers.shape(size), 2), rng=rng)
        return self.radius * np.sqrt(u[..., :1]) * _on_circle(u[..., 1])

    def contains(self, points: ArrayLike) -> BoolArray:
        """Say which rows (x, y) are in the disc."""
        x, y = _as_points("points", points).T
        return np.asarray(np.hypot(x, y) <= self.radius * (1 + numbers.ROUNDING))

    def __repr__(self) -> str:
        return f"Disc({self.radius:g})"


class Polygon(Region):
    """The convex polygon with these corners, given in order in either direction.

    Examples
    --------
    >>> triangle = Polygon([[0, 0], [4, 0], [0, 3]])
    >>> triangle.area, triangle.diameter
    (6.0, 5.0)
    """

    def __init__(self, corners: ArrayLike) -> None:
        points = _as_points("corners", corners)
        self.outline = np.vstack([points, points[0]])
        self._spokes = points[1:] - points[0]  # they cut it into a fan of triangles
        areas = _cross(self._spokes[:-1], self._spokes[1:]) / 2
        self._turn = np.sign(areas.sum())
        self._areas = abs(areas)
        self.area = float(abs(areas.sum()))
        self.diameter = max(float(np.hypot(*(points - p).T).max()) for p in points)
        sides = np.diff(self.outline, axis=0)
        # A boundary that goes round twice passes the other tests.
        once = len(np.unique(points, axis=0)) == sides.any(axis=1).sum()
        if not (self.area > 0 and once and self.contains(points).all()):
            raise ValueError(
                "corners must go once round a convex polygon with an area above 0, "
                f"in order; not {points.tolist()!s:.80}."
            )

    def sample(self, size: Size, *, rng: RngLike = None) -> FloatArray:
        """Draw uniform points: a triangle by its area, and then a point in it."""
        u = uniforms((*numbers.shape(size), 3), rng=rng)
        totals = np.cumsum(self._areas)
        k = np.searchsorted(totals / totals[-1], u[..., 0], side="right")
        along = u[..., 1:2]
        far_side = (1 - along) * self._spokes[k] + along * self._spokes[k + 1]
        return np.asarray(self.outline[0] + np.sqrt(u[..., 2:]) * far_side)

    def contains(self, points: ArrayLike) -> BoolArray:
        """Say which rows (x, y) are in the polygon: on the inner side of every edge."""
        rows = _as_points("points", points)
        inside = np.ones(len(rows), dtype=bool)
        for a, b in zip(self.outline[:-1], self.outline[1:], strict=True):
            slack = numbers.ROUNDING * self.diameter * math.dist(a, b)
            inside &= self._turn * _cross(b - a, rows - a) >= -slack
        return inside

    def __repr__(self) -> str:
        return f"Polygon({self.outline[:-1].tolist()})"


class Rectangle(Polygon):
    """The rectangle from the origin to the point (width, height).

    Examples
    --------
    >>> Rectangle(100, 50).sample(2, rng=1).round(1).tolist()
    [[51.2, 47.5], [14.4, 47.4]]
    """

    def __init__(self, width: float, height: float) -> None:
        self.width = x = numbers.positive("width", width)
        self.height = y = numbers.positive("height", height)
        super().__init__([[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]])

    def sample(self, size: Size, *, rng: RngLike = None) -> FloatArray:
        """Draw uniform points, whose two coordinates are independent."""
        return uniforms((*numbers.shape(size), 2), rng=rng) * [self.width, self.height]

    def __repr__(self) -> str:
        return f"Rectangle({self.width:g}, {self.height:g})"


def _as_points(name: str, points: ArrayLike) -> FloatArray:
    rows = arrays.table(name, points)
    if rows.shape[1] != 2 or len(rows) == 0:
        raise ValueError(f"{name} must be rows of (x, y), but has shape {rows.shape}.")
    return rows


def _on_circle(turns: FloatArray) -> FloatArray:
    return np.stack([np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns)], axis=-1)


def _cross(a: FloatArray, b: FloatArray) -> FloatArray:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
