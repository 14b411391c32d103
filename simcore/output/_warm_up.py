"""Choosing how much of the start of a run to drop: Welch's plot, and the MSER rule."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from simcore._arguments import arrays, numbers
from simcore._moments import Moments
from simcore._types import FloatArray
from simcore.output._batches import batch_error, cut_into_batches

__all__ = ["mser", "welch_average"]

FINEST = 256  # the most batches used, and so the fewest values that can be checked


def welch_average(runs: ArrayLike, half_window: int) -> FloatArray:
    """Average some runs step by step, and smooth the result, for Welch's plot.

    Entry i is the mean over all runs of the values from i - `half_window` to
    i + `half_window`. Near the start the window shrinks, so that it stays centred.
    The result stops `half_window` values before the runs do.

    Parameters
    ----------
    runs : array_like
        A table with one run in each row, as `replicate` returns, or a single run.
    half_window : int
        How far the window reaches to each side. With 0 there is no smoothing.

    Examples
    --------
    >>> welch_average([[0, 2, 4, 9, 5], [0, 4, 2, 9, 1]], 1).tolist()
    [0.0, 2.0, 5.0, 5.0]
    """
    table = np.atleast_2d(arrays.rows("runs", runs))
    if len(table) == 0:
        raise ValueError("runs needs at least 1 row, but has none.")
    means = table.mean(axis=0)
    widest = (len(means) - 1) // 2
    half_window = numbers.integer("half_window", half_window, most=widest)
    sums = np.append(0, np.cumsum(means - means[0]))
    i = np.arange(len(means) - half_window)
    reach = np.minimum(i, half_window)
    in_window = sums[i + reach + 1] - sums[i - reach]
    return np.asarray(means[0] + in_window / (2 * reach + 1))


def mser(series: ArrayLike, *, batch_size: int = 5) -> int:
    """Choose how many values to drop from the start of a run, by the MSER rule.

    The rule minimises the sum of squared deviations of what is kept, divided by the
    square of its count. Only the first half is searched, and an answer near half the
    length means that the run is too short or never settles. MSER also cuts real
    excursions, which biases a queue's mean low; `steady_state` guards against that.

    Parameters
    ----------
    series : array_like
        The output of one run, in order. It must fill at least four batches.
    batch_size : int
        The rule is applied to the means of batches of this many values. Values left
        over at the end are ignored.

    Examples
    --------
    >>> mser([9, 1, 2, 1, 2, 1, 2, 2], batch_size=1)
    1
    """
    size = numbers.integer("batch_size", batch_size, least=1)
    series = arrays.column("series", series, least=4 * size)
    whole = len(series) // size * size
    series = series - series[0]  # a large mean would be rounded coarsely
    return size * _best_cut(series[:whole].reshape(-1, size).mean(axis=1))


def _best_cut(values: FloatArray) -> int:
    """Return the cut, in the first half, that minimises MSER's score."""
    backwards = values[::-1] - values[-1]  # shifted, to avoid cancellation
    kept = np.arange(1, len(values) + 1)
    squares = np.cumsum(backwards**2) - np.cumsum(backwards) ** 2 / kept
    scores = (squares / kept**2)[::-1]  # scores[d] is for dropping d values
    return int(scores[: len(values) // 2 + 1].argmin())


def warm_up_length(series: FloatArray) -> int:
    """Return how many values to drop: none, unless the start is clearly atypical."""
    if len(series) < 16:
        return 0
    centred = series - Moments(series).mean
    means, sizes = cut_into_batches(centred, min(FINEST, len(series)))
    cut = _best_cut(means)
    offsets = means - means[cut:].mean()
    # MSER likes to run on into a lull, so go no further than the first crossing.
    cut = min(cut, int(np.argmax(np.sign(offsets) != np.sign(offsets[0]))))
    if cut == 0:
        return 0
    offset_error = batch_error(means[cut:], 8) * math.sqrt(len(means) / cut)
    if abs(offsets[:cut].mean()) <= 3 * offset_error:
        return 0
    return min(int(sizes[: 2 * cut].sum()), len(series) // 2)
