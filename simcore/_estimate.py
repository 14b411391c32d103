"""An estimate with its interval, the moments behind it, and the reasons to doubt it."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from simcore._arguments import arrays, numbers
from simcore._display import justified, with_warnings
from simcore._types import Array, FloatArray


@dataclass(frozen=True, kw_only=True, repr=False)
class Estimate:
    """A value with its interval. It prints the digits that its width justifies.

    Adding, subtracting, multiplying or dividing it with a plain number moves the
    interval too, and a format such as ``.2f`` applies to the value and both ends.

    Attributes
    ----------
    value : float
        The point estimate.
    low, high : float
        The ends of the interval. An end that the data cannot fix is infinite.
    level : float
        The confidence level, such as 0.95.
    n : int
        The number of observations behind it.
    method : str
        How the interval was made.
    warnings : tuple of str
        Reasons to doubt the interval. It is empty when none was found.

    Examples
    --------
    >>> Estimate(value=3.14159, low=3.1, high=3.18318, level=0.95, n=6000, method="t")
    3.142, 95% interval (3.100, 3.183)  [t, n = 6,000]
    >>> hours = Estimate(value=0.5, low=0.4, high=0.6, level=0.95, n=30, method="t")
    >>> f"{60 * hours:.0f}"
    '30, 95% interval (24, 36)'
    """

    value: float
    low: float
    high: float
    level: float
    n: int
    method: str
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in ("value", "low", "high"):  # plain floats, whatever NumPy gave
            object.__setattr__(self, name, float(getattr(self, name)))

    @property
    def half_width(self) -> float:
        """Half the interval's length. The value need not be at its centre."""
        return (self.high - self.low) / 2

    def covers(self, truth: float) -> bool:
        """Tell whether the interval, ends included, contains a number."""
        return self.low <= numbers.real("truth", truth) <= self.high

    def __repr__(self) -> str:
        headline = f"{self._written(*rounded(self))}  [{self.method}, n = {self.n:,}]"
        return with_warnings(headline, self.warnings)

    def __format__(self, spec: str) -> str:
        if not spec:
            return repr(self)
        texts = (format(x, spec) for x in (self.value, self.low, self.high))
        return with_warnings(self._written(*texts), self.warnings)

    def _written(self, value: str, low: str, high: str) -> str:
        return f"{value}, {100 * self.level:.10g}% interval ({low}, {high})"

    def __float__(self) -> float:
        return self.value

    def _moved(self, operation: Callable[[float, float], float], other: Any) -> Self:
        """Apply an operation that is monotone in the estimate to it and to its ends."""
        if isinstance(other, Estimate):
            raise TypeError(
                "Two estimates cannot be combined, since the error depends on how they "
                "are related. Give their data to paired_ci, ratio_ci or bootstrap_ci."
            )
        number = numbers.real("What is combined with an Estimate", other)
        value, *ends = (operation(x, number) for x in (self.value, self.low, self.high))
        return replace(self, value=value, low=min(ends), high=max(ends))

    def __add__(self, other: float) -> Self:
        return self._moved(operator.add, other)

    def __sub__(self, other: float) -> Self:
        return self._moved(operator.sub, other)

    def __rsub__(self, other: float) -> Self:
        return -self + other

    def __mul__(self, other: float) -> Self:
        # An infinite end times 0 is 0 here, and not NaN.
        return self._moved(lambda x, factor: x * factor if factor else 0.0, other)

    def __truediv__(self, other: float) -> Self:
        return self._moved(operator.truediv, other)

    def __rtruediv__(self, other: float) -> Self:
        if self.covers(0):
            raise ValueError(f"Cannot divide by an interval that contains 0: {self}")
        return self._moved(lambda x, number: number / x, other)

    def __neg__(self) -> Self:
        return self * -1

    __radd__ = __add__
    __rmul__ = __mul__


def rounded(estimate: Estimate) -> list[str]:
    """Write the value and the two ends to the digits that the width justifies."""
    error = estimate.half_width
    if math.isinf(error):  # judge by the finite side, if there is one
        sides = estimate.value - estimate.low, estimate.high - estimate.value
        error = min(sides) or error
    return [justified(x, error) for x in (estimate.value, estimate.low, estimate.high)]


def interval_ends(interval: Any) -> tuple[float, float]:
    """Return the ends of an `Estimate`, or of a pair (low, high)."""
    if isinstance(interval, Estimate):
        return interval.low, interval.high
    ends = [] if arrays.is_single(interval) else arrays.listed("An interval", interval)
    if len(ends) != 2 or not all(map(numbers.is_number, ends)):
        raise TypeError(
            "An interval must be an Estimate or a pair of numbers (low, high), not "
            f"{interval!r:.60}."
        )
    low, high = map(float, ends)
    if not low <= high:
        raise ValueError(f"An interval needs low <= high, but it is ({low}, {high}).")
    return low, high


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
        self.add(data)

    def __repr__(self) -> str:
        spread = f", mean={self.mean:.12g}, std={self.std:.6g}" if self.n > 1 else ""
        return f"Moments(n={self.n}{spread})"

    def add(self, data: ArrayLike) -> None:
        """Take in one number or a column of them. Bad data changes nothing."""
        column = [data] if arrays.is_single(data) else data
        values = arrays.column("data", column, least=0)
        if len(values) == 0:
            return
        if self.n == 0:
            self._origin = float(values[0])
        deviations = values - self._origin
        self._change_unit(max(deviations.max(), -deviations.min(), 1e-300))
        deviations /= self._unit
        mean = float(deviations.mean())
        deviations -= mean
        squared = deviations * deviations
        squares = float(squared.sum())
        # Merge the batch with what came before: Chan, Golub and LeVeque's update,
        # carried on to the third power.
        old, new = self.n, len(values)
        self.n = n = old + new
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


def z_critical(level: float) -> float:
    """Return z such that a standard normal lies within ±z with chance `level`."""
    return -float(special.ndtri((1 - level) / 2))


def t_critical(level: float, degrees: float) -> float:
    """Return the same for Student's t with that many degrees of freedom."""
    return -float(special.stdtrit(degrees, (1 - level) / 2))


def between(value: Any, low: Any, high: Any, level: float, n: int, by: str) -> Estimate:
    """Return an estimate with these ends, which the method `by` has found."""
    return Estimate(value=value, low=low, high=high, level=level, n=n, method=by)


def around(value: float, half_width: float, level: float, n: int, by: str) -> Estimate:
    """Return an estimate that is at the centre of its interval."""
    return between(value, value - half_width, value + half_width, level, n, by)


def t_interval(moments: Moments, level: float, method: str = "t") -> Estimate:
    """Return Student's interval for the mean, with any doubt about the data's shape."""
    half_width = t_critical(level, moments.n - 1) * moments.std / math.sqrt(moments.n)
    found = around(moments.mean, half_width, level, moments.n, method)
    return doubted(found, *shape_warnings(moments))


def summarise(blocks: Iterable[FloatArray]) -> tuple[Moments, tuple[str, ...]]:
    """Return the moments of values that are not kept, and any sign of dependence."""
    moments = Moments()
    for block in blocks:
        if moments.n == 0:
            dependence = dependence_warnings(block)
        moments.add(block)
    return moments, dependence


def mean_of_blocks(blocks: Iterable[FloatArray], level: float, method: str) -> Estimate:
    """Return Student's interval for values that come a block at a time."""
    moments, dependence = summarise(blocks)
    return doubted(t_interval(moments, level, method), *dependence)


def doubted(estimate: Estimate, *warnings: str) -> Estimate:
    """Return the estimate with these further reasons to doubt it."""
    if not warnings:
        return estimate
    return replace(estimate, warnings=estimate.warnings + warnings)


def shape_warnings(moments: Moments) -> tuple[str, ...]:
    """Give the reasons, if any, to think that the mean is not yet close to normal."""
    n, skewness = moments.n, moments.skewness
    if moments.std == 0:
        return (
            f"All {n:,} values are equal, so the spread is unknown. Unless the output "
            "is truly constant, a rarer value has not turned up yet.",
        )
    # Cochran's rule, applied when the skewness is over three of its standard errors.
    if n < 25 * skewness**2 and abs(skewness) > 3 * math.sqrt(6 / n):
        return (
            f"The data are too skewed (skewness {skewness:.1f}) for {n:,} values, so "
            "the interval may cover less often than it claims. Collect more data.",
        )
    return ()


def dependence_warnings(data: Array, instead: str = "steady_state") -> tuple[str, ...]:
    """Warn when neighbouring values are clearly alike, as one run's waits are."""
    terms = _neighbour_terms(data)
    correlation = terms.sum()
    # Four standard errors rules out chance; below 0.1 the harm is slight.
    if correlation <= max(0.1, 4 / math.sqrt(len(data))):
        return ()
    if correlation - terms.max() <= 0.1:  # two rare values happened to meet
        return ()
    return (
        f"Neighbouring values have correlation {correlation:.2f}. Unless they were "
        "sorted, they are not independent and the interval cannot be trusted. "
        f"For the output of one run, use {instead}.",
    )


def sample_warnings(name: str, data: FloatArray) -> tuple[str, ...]:
    """Warn when neighbours among observed inputs are clearly alike, or unlike."""
    ranks = stats.rankdata(data.reshape(len(data), -1), axis=0).T
    correlation = max(map(neighbour_correlation, ranks), key=abs)
    # Three standard errors, and more if several columns each get a chance.
    chance = math.sqrt((9 + 2 * math.log(len(ranks))) / len(data))
    if abs(correlation) <= max(0.1, chance):
        return ()
    fix = "Replay them as a trace or, for gaps between arrivals, use fit_rate."
    return (
        f"Neighbours in {name} have rank correlation {correlation:.2f}. Unless they "
        "were sorted, they are not independent, and independent draws will not behave "
        f"as they do. {fix if len(ranks) == 1 else 'Join rows into longer ones.'}",
    )


def neighbour_correlation(data: FloatArray) -> float:
    """Return the autocorrelation at lag 1, or 0 for constant data.

    Every interval asks for this, so it skips the checks and the Fourier transform.
    """
    return float(_neighbour_terms(data).sum())


def _neighbour_terms(data: FloatArray) -> FloatArray:
    """Return what each pair of neighbours adds to the autocorrelation at lag 1."""
    d = scaled_deviations(data)
    return d[1:] * d[:-1] / (float((d * d).sum()) or 1.0)


def scaled_deviations(data: FloatArray) -> FloatArray:
    """Return the deviations from the mean, in a unit that keeps them below 1."""
    shifted = data - data[0]  # a large mean would be rounded coarsely
    return np.asarray((shifted - shifted.mean()) / (np.ptp(shifted) or 1))
