"""P-values by simulation: Monte Carlo tests, and permutation tests."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from simcore._arguments import arrays, numbers
from simcore._arguments.distributions import Distribution
from simcore._display import watched
from simcore._doubts import dependence_doubts
from simcore._estimate import Estimate, advise, between, withhold
from simcore._streams import as_source, order_of, uniforms
from simcore._types import BoolArray, FloatArray, IntArray, RngLike, SamplerLike
from simcore.output._proportions import proportion_ci
from simcore.output._statistic import Statistic, tie_width

__all__ = ["exact_permutation_test", "monte_carlo_test", "permutation_test"]

_FIRST_BATCH = 100
_LARGEST_BATCH = 2**15  # keeps memory flat in the number of runs
_MOST_ARRANGEMENTS = 10**6
_MOST_VALUES = 10**8  # in all the arrangements together


def monte_carlo_test(
    observed: ArrayLike,
    null: SamplerLike,
    *,
    statistic: Callable[..., Any] | None = None,
    alternative: str = "greater",
    n: int | None = None,
    rel_tol: float | None = None,
    level: float = 0.95,
    max_n: int = 1_000_000,
    rng: RngLike = None,
) -> Estimate:
    """Estimate a p-value by simulating the statistic under the null hypothesis.

    If k of n runs are at least as extreme as what was observed, the value is
    (k + 1) / (n + 1), which is never 0. The interval is for the p-value that
    endless runs would give. Values count as tied when they differ by under 1e-7 of
    the statistic's spread or, if it spans many decades, of the observed value.

    Parameters
    ----------
    observed : float or array_like
        The observed value of the statistic or, with `statistic`, the data.
    null : callable or frozen SciPy distribution
        ``null(size, rng=rng)`` draws `size` values of the statistic or, with
        `statistic`, `size` samples shaped like the data. If it draws single values
        and there is a `statistic`, they are taken as independent observations.
    statistic : callable, optional
        A function of one sample, as for `bootstrap_ci`.
    alternative : {"greater", "less", "two-sided"}
        Which values are extreme. "two-sided" doubles the smaller tail.
    n : int, optional
        The number of runs. It is 9,999 if neither this nor `rel_tol` is given.
    rel_tol : float, optional
        Run until the half-width is at most this fraction of the p-value.
    level : float
        The confidence level.
    max_n : int
        The most runs to make for `rel_tol`. If they are too few, the result warns.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> from scipy import stats
    >>> p = monte_carlo_test([0.2, 0.9, 0.4], stats.uniform(), statistic=np.max, rng=1)
    >>> p.covers(1 - 0.9**3)
    True
    """
    source = Distribution("null", null, by_inversion=False)
    rng = as_source(rng)
    if statistic is None:
        if not arrays.is_single(observed):
            raise TypeError(
                "observed is a sample, so give statistic, a function of it."
            )
        tails = _Tails(numbers.real("observed", observed), alternative, "Monte Carlo")
        draw = partial(source.draw, rng=rng)
        return tails.simulate(draw, 1, n, rel_tol, level, max_n)
    data = arrays.rows("observed", observed)
    function = Statistic(statistic, [data], [observed])

    def statistics(rows: int) -> FloatArray:
        shape = (rows, *data.shape)
        samples = source.points(rows, rng)
        if samples.ndim == 1:  # it draws single values, so many more are needed
            rest = source.draw(rows * (data.size - 1), rng)
            samples = np.append(samples, rest).reshape(shape)
        if samples.shape != shape:
            raise ValueError(
                f"null({rows}) must give {rows} samples like the observed one, in "
                f"shape {shape}, but gave shape {samples.shape}."
            )
        return function(samples.astype(np.float64, copy=False))

    tails = _Tails(function.observed, alternative, "Monte Carlo")
    return tails.simulate(statistics, data.size, n, rel_tol, level, max_n)


class _Tails:
    """Counts the values that are at least as extreme as an observed one."""

    def __init__(self, observed: float, alternative: str, name: str) -> None:
        choices = ("greater", "less", "two-sided")
        self.alternative = numbers.choice("alternative", alternative, choices)
        self.sides = 2 if self.alternative == "two-sided" else 1
        self.method = f"{name}, {self.alternative}"
        self.observed = observed
        self.runs = self._above = self._below = 0

    def add(self, values: FloatArray) -> None:
        """Count more values. One that ties, but for rounding, is in both tails."""
        if self.runs == 0:
            self._tie = tie_width(self.observed, values)
        self._above += int(np.sum(values >= self.observed - self._tie))
        self._below += int(np.sum(values <= self.observed + self._tie))
        self.runs += len(values)

    @property
    def hits(self) -> int:
        """The count in the tail that was asked for, or else in the smaller."""
        counts = {"greater": self._above, "less": self._below}
        return counts.get(self.alternative, min(self._above, self._below))

    def simulate(
        self, draw: Any, width: int, n: Any, rel_tol: Any, level: float, max_n: int
    ) -> Estimate:
        """Draw values of the statistic, n of them or until the p-value is precise.

        ``draw(k)`` gives k values, each made from a sample of `width` numbers.
        """
        level = numbers.fraction("level", level)
        most = numbers.limit("max_n", max_n)
        if rel_tol is None:
            most = 9999 if n is None else numbers.integer("n", n, least=1)
        elif n is None:
            rel_tol = numbers.fraction("rel_tol", rel_tol)
        else:
            raise ValueError(
                f"Give n={n} or rel_tol={rel_tol}, not both. Cap it by max_n."
            )
        for _ in watched(itertools.count(), None, "batch"):
            if self.runs >= most:
                break
            wanted = most if rel_tol is None else max(_FIRST_BATCH, self.runs // 10)
            size = min(wanted, most - self.runs, _LARGEST_BATCH)
            self.add(np.concatenate([draw(k) for k in arrays.block_sizes(size, width)]))
            # The observed value counts as one more run.
            share = proportion_ci(self.hits, self.runs, level=level)
            one_sided = (self.hits + 1) / (self.runs + 1), share.low, share.high
            value, low, high = (min(self.sides * x, 1) for x in one_sided)
            p = between(value, low, max(high, value), level, self.runs, self.method)
            if rel_tol is not None and p.half_width <= rel_tol * p.value:
                return p
        doubts = []
        if rel_tol is not None:
            doubts.append(
                f"Stopped at max_n={most:,}, short of rel_tol={rel_tol:g}. Raise "
                "max_n, unless the interval already settles the question."
            )
        if self.hits == 0:
            doubts.append(
                "No run was as extreme as the observed value, so the exact p-value may "
                "be far smaller than this."
            )
        return advise(p, *doubts)


def permutation_test(
    x: ArrayLike,
    y: ArrayLike,
    statistic: Callable[..., Any],
    *,
    paired: bool = False,
    alternative: str = "greater",
    n: int | None = None,
    rel_tol: float | None = None,
    level: float = 0.95,
    max_n: int = 1_000_000,
    rng: RngLike = None,
) -> Estimate:
    """Estimate the p-value for two samples having one distribution, by shuffling.

    Parameters
    ----------
    x, y : array_like
        The two samples, each of independent observations.
    statistic : callable
        ``statistic(x, y)`` returns one number, and may take ``axis`` as for
        `bootstrap_ci`. It must not depend on the order of the observations.
    paired : bool
        Whether ``x[i]`` and ``y[i]`` belong together. They then change places only
        with each other.
    alternative, n, rel_tol, level, max_n, rng
        As for `monte_carlo_test`. By default only large values are extreme.

    Examples
    --------
    >>> def gap(x, y):
    ...     return x.mean() - y.mean()
    >>> permutation_test([4, 5, 6], [1, 2, 3], gap, n=999, rng=1).covers(1 / 20)
    True
    """
    pool = _Pool(x, y, statistic, paired)
    rng = as_source(rng)

    def shuffled(rows: int) -> FloatArray:
        if paired:  # each pair changes places on the toss of a coin
            return pool.swapped(uniforms((rows, pool.m), rng=rng) < 0.5)
        return pool.ordered(order_of(uniforms((rows, pool.total), rng=rng)))

    tails = _Tails(pool.statistic.observed, alternative, "permutation")
    p = tails.simulate(shuffled, pool.total, n, rel_tol, level, max_n)
    first, second = np.split(pool.values, [pool.m])
    columns = [first - second] if paired else [first, second]
    instead = "steady_state on each sample, or test the means that replicate gives"
    return withhold(p, *max(dependence_doubts(x, instead) for x in columns))


def exact_permutation_test(
    x: ArrayLike,
    y: ArrayLike,
    statistic: Callable[..., Any],
    *,
    paired: bool = False,
    alternative: str = "greater",
) -> float:
    """Return the p-value of `permutation_test`, by trying every arrangement.

    There may be at most a million arrangements, with 10**8 values among them. That
    allows two samples of 11, or 19 pairs.

    Parameters
    ----------
    x, y, statistic, paired, alternative
        As for `permutation_test`.

    Examples
    --------
    >>> exact_permutation_test([4, 5, 6], [1, 2, 3], lambda x, y: x.mean() - y.mean())
    0.05
    """
    pool = _Pool(x, y, statistic, paired)
    tails = _Tails(pool.statistic.observed, alternative, "exact")
    # With 30 in the smaller sample the cap is long passed, and the count slow to find.
    smaller = min(pool.m, pool.total - pool.m, 30)
    count = 2**smaller if paired else math.comb(pool.total, smaller)
    if count > min(_MOST_ARRANGEMENTS, _MOST_VALUES // pool.total):
        raise ValueError(
            f"Samples of {pool.m:,} and {pool.total - pool.m:,} values have too many "
            "arrangements to try them all. Use permutation_test."
        )
    choices: Any = itertools.combinations(range(pool.total), pool.m)
    if paired:
        choices = itertools.product((False, True), repeat=pool.m)
    values = []
    for size in arrays.block_sizes(count, pool.total):
        chosen = np.array(list(itertools.islice(choices, size)))
        values.append(pool.swapped(chosen) if paired else pool.chosen(chosen))
    tails.add(np.concatenate(values))
    return min(1.0, tails.sides * tails.hits / count)


class _Pool:
    """Two samples laid end to end. Each method takes many rearrangements, one a row."""

    def __init__(self, x: Any, y: Any, statistic: Any, paired: bool) -> None:
        if paired:
            samples = arrays.paired("Paired samples need one length.", x=x, y=y)
        else:
            samples = [arrays.column("x", x), arrays.column("y", y)]
        self.statistic = Statistic(statistic, samples, [x, y])
        self.values = np.concatenate(samples)
        self.m = len(samples[0])
        self.total = len(self.values)

    def ordered(self, orders: IntArray) -> FloatArray:
        """Return the statistic, with the first m values of each order as x."""
        return self.statistic(*np.hsplit(self.values.take(orders), [self.m]))

    def chosen(self, positions: IntArray) -> FloatArray:
        """Return the statistic, with the values at these positions as x."""
        in_y = np.ones((len(positions), self.total), dtype=bool)
        np.put_along_axis(in_y, positions, False, axis=1)
        return self.ordered(in_y.argsort(kind="stable"))

    def swapped(self, swaps: BoolArray) -> FloatArray:
        """Return the statistic, with the marked pairs swapped."""
        x, y = np.split(self.values, 2)
        return self.statistic(np.where(swaps, y, x), np.where(swaps, x, y))
