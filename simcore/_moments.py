"""The mean, variance and skewness of a stream of numbers, in constant memory."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from simcore._arguments import arrays
from simcore._types import FloatArray

_MOST_WAITING = 1024
_IN_CACHE = 2**16


class Moments:
    """A summary of a stream of numbers, in constant memory.

    It sums powers of deviations from the mean, never of the values, so it stays
    accurate when the spread is tiny beside the mean. It measures them in a unit near
    the largest, so that no power is too large or too small for a float.

    Parameters
    ----------
    data : array_like, optional
        The first values.

    Attributes
    ----------
    n : int
        How many values have been added.

    Examples
    --------
    >>> moments = Moments([7, 11, 4])
    >>> moments.add([9, 7, 2])
    >>> moments.n, round(moments.mean, 3), round(moments.variance, 3)
    (6, 6.667, 10.667)
    """

    def __init__(self, data: ArrayLike = ()) -> None:
        self.n = 0
        self._origin = 0.0  # the first value; the others are measured from it
        self._unit = self._mean = self._squares = self._cubes = 0.0
        self._zeros_and_ones = True
        self._waiting: list[float] = []
        self.add(data)

    def __repr__(self) -> str:
        spread = f", mean={self.mean:.12g}, std={self.std:.6g}" if self.n > 1 else ""
        return f"Moments(n={self.n}{spread})"

    def add(self, data: ArrayLike) -> None:
        """Take in one number or a column of them. Bad data changes nothing."""
        if isinstance(data, (float, int)) and -1e300 < data < 1e300:
            self._waiting.append(data)
            self.n += 1
            if len(self._waiting) == _MOST_WAITING:
                self._catch_up()
            return
        column = [data] if arrays.is_single(data) else data
        values = arrays.column("data", column, least=0)
        self._catch_up()
        for start in range(0, len(values), _IN_CACHE):
            block = values[start : start + _IN_CACHE]
            self.n += len(block)
            self._merge(block)

    def _catch_up(self) -> None:
        """Merge the single values, which wait because a batch is so much faster."""
        if self._waiting:
            self._merge(np.array(self._waiting, dtype=np.float64))
            self._waiting.clear()

    def _merge(self, values: FloatArray) -> None:
        """Take in the latest values, which `n` already counts."""
        n, new = self.n, len(values)
        old = n - new
        if old == 0:
            self._origin = float(values[0])
        if self._zeros_and_ones:
            self._zeros_and_ones = all_zeros_and_ones(values)
        deviations = values - self._origin
        self._change_unit(max(deviations.max(), -deviations.min(), 1e-300))
        deviations /= self._unit
        mean = float(deviations.sum()) / new
        deviations -= mean
        squared = deviations * deviations
        squares = float(squared.sum())
        # This is Chan, Golub and LeVeque's update, carried on to the third power.
        gap = mean - self._mean
        self._cubes += float((squared * deviations).sum())
        self._cubes += gap**3 * old * new * (old - new) / n**2
        self._cubes += 3 * gap * (old * squares - new * self._squares) / n
        self._squares += squares + gap**2 * old * new / n
        self._mean += gap * new / n

    def _change_unit(self, largest: float) -> None:
        """Raise the unit above `largest`. It is a power of 2, so division is exact."""
        unit = max(self._unit, 2.0 ** math.frexp(largest)[1])
        self._mean *= self._unit / unit
        self._squares *= (self._unit / unit) ** 2
        self._cubes *= (self._unit / unit) ** 3
        self._unit = unit

    def _require(self, least: int, what: str) -> None:
        self._catch_up()
        if self.n < least:
            raise ValueError(f"The {what} needs {least} or more values, not {self.n}.")

    @property
    def mean(self) -> float:
        """The sample mean."""
        self._require(1, "mean")
        return self._origin + self._mean * self._unit

    @property
    def variance(self) -> float:
        """The sample variance, with divisor n - 1."""
        self._require(2, "variance")
        return self._squares / (self.n - 1) * self._unit * self._unit

    @property
    def std(self) -> float:
        """The square root of the sample variance."""
        self._require(2, "variance")
        return math.sqrt(self._squares / (self.n - 1)) * self._unit

    @property
    def skewness(self) -> float:
        """The mean cubed deviation, in standard units. It is 0 for constant data."""
        self._require(2, "skewness")
        if self._squares == 0:
            return 0.0
        return self._cubes / self._squares / math.sqrt(self._squares / self.n)


def all_zeros_and_ones(values: FloatArray) -> bool:
    """Tell whether these could be the outcomes of trials, with 1 for a success."""
    return values[0] in (0, 1) and bool(((values == 0) | (values == 1)).all())
