"""Choosing among outcomes: by a wheel, by an alias table, or in a mixture."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from simcore._arguments import arrays, labels, numbers
from simcore._arguments.distributions import Distribution
from simcore._streams import as_source, uniforms
from simcore._types import FloatArray, IntArray, RngLike, SamplerLike, Size

__all__ = ["Alias", "discrete", "mixture"]

_BLOCK = 2**14  # draws at once: few enough to stay in the processor's cache


def discrete(weights: ArrayLike, size: Size, *, rng: RngLike = None) -> IntArray:
    """Draw indices 0, 1, ... with probabilities in proportion to the weights.

    Parameters
    ----------
    weights : list, array or Series
        None negative and not all zero. They need not add up to 1. An index of
        weight 0 is never drawn. If a Series has whole numbers as its labels, they must
        count up in ones, since the result is a position.
    size : int or tuple of ints
        The shape of the result.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> discrete([10, 10, 1, 1], 5, rng=1).tolist()
    [1, 2, 0, 2, 0]
    """
    return spin(arrays.probabilities("weights", weights), uniforms(size, rng=rng))


def spin(weights: FloatArray, u: FloatArray) -> IntArray:
    """Return, for each uniform, the first index whose running total exceeds it."""
    totals = weights.cumsum()
    totals /= totals[-1]  # the last is now exactly 1, so every uniform is below it
    return totals.searchsorted(u, side="right")


class Alias:
    """A table that draws an index in the same short time, however many there are.

    Unlike `discrete`, it is not increasing in the uniform.

    Parameters
    ----------
    weights : list, array or Series
        None negative and not all zero. They need not add up to 1.

    Attributes
    ----------
    keep : array of floats
        The chance that a draw which lands in column i gives i.
    alias : array of ints
        What column i gives otherwise.

    Examples
    --------
    >>> table = Alias([1, 3])
    >>> table.keep.tolist(), table.alias.tolist()
    ([0.5, 1.0], [1, 1])
    >>> table.sample(5, rng=1).tolist()
    [1, 1, 0, 1, 1]
    """

    def __init__(self, weights: ArrayLike) -> None:
        probabilities = arrays.probabilities("weights", weights)
        n = len(probabilities)
        self._start = n * probabilities
        *_, (heights, alias) = self._levelling()
        self.alias: IntArray = np.array(alias)
        # A column that was never topped up is full, but for rounding.
        self.keep: FloatArray = np.where(self.alias == np.arange(n), 1.0, heights)
        self.keep.flags.writeable = self.alias.flags.writeable = False

    def _levelling(self) -> Iterator[tuple[list[float], list[int]]]:
        """Top up each short column from a tall one, in place, pausing after each."""
        heights = self._start.tolist()
        alias = list(range(len(heights)))
        short = [i for i, height in enumerate(heights) if height < 1]
        tall = [i for i, height in enumerate(heights) if height > 1]
        yield heights, alias
        while short and tall:
            taker, giver = short.pop(), tall.pop()
            alias[taker] = giver
            heights[giver] -= 1 - heights[taker]
            if heights[giver] < 1:
                short.append(giver)
            elif heights[giver] > 1:
                tall.append(giver)
            yield heights, alias

    def __repr__(self) -> str:
        return f"<Alias table of {len(self.keep):,} columns>"

    def sample(self, size: Size, *, rng: RngLike = None) -> IntArray:
        """Draw indices 0, 1, ..., from one uniform each."""
        outcomes = np.empty(numbers.shape(size), dtype=np.int64)
        rng = as_source(rng)
        for start in range(0, outcomes.size, _BLOCK):
            block = outcomes.reshape(-1)[start : start + _BLOCK]
            spot = len(self.keep) * uniforms(len(block), rng=rng)
            column = spot.astype(np.int64)  # the whole part; the fraction is the height
            use_alias = spot - column >= self.keep[column]
            block[:] = column + use_alias * (self.alias[column] - column)
        return outcomes

    def steps(self) -> Iterator[tuple[FloatArray, IntArray]]:
        """Yield (heights, alias) before the table is built, and after each step.

        Column i holds heights[i] of its own outcome. Once alias[i] differs from i,
        that outcome fills the rest of the column, up to 1.
        """
        for heights, alias in self._levelling():
            yield np.array(heights), np.array(alias)


def mixture(
    weights: ArrayLike,
    components: Sequence[SamplerLike],
    size: Size,
    *,
    rng: RngLike = None,
) -> FloatArray:
    """Draw each value from one of several distributions, chosen at random.

    Parameters
    ----------
    weights : array_like
        The chance of each component, or numbers in proportion to the chances.
    components : sequence
        For each weight, a sampler, a frozen SciPy distribution, a constant or a trace.
    size : int or tuple of ints
        The shape of the result.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    No rain on seven days in ten, and otherwise an exponential amount:

    >>> from scipy import stats
    >>> mixture([0.7, 0.3], [0, stats.expon(scale=5)], 4, rng=1).round(1).tolist()
    [0.0, 1.9, 0.0, 2.8]
    """
    in_order = labels.matched("components", components, weights)
    listed = arrays.listed("components", in_order)
    probabilities = arrays.probabilities("weights", weights, components)
    arrays.same_length("", weights=probabilities, components=listed)
    parts = [Distribution(f"components[{i}]", part) for i, part in enumerate(listed)]
    rng = as_source(rng)
    chosen = spin(probabilities, uniforms(size, rng=rng))
    values = np.empty(chosen.shape)
    for i in np.unique(chosen):  # each component fills the places that chose it
        places = chosen == i
        values[places] = parts[i].draw(int(places.sum()), rng)
    return values
