"""Calling a user's statistic on many samples, and telling which of its values tie."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from simcore._arguments import arrays, functions
from simcore._types import Array, FloatArray


class Statistic(functions.OfPoints):
    """A user's function that turns a sample, in one or more parts, into a number.

    It is a function of points whose points are whole samples. So it gets many at once
    only if it has an argument named ``axis``, and ``axis=-1`` gives the same values as
    one sample at a time does.

    Attributes
    ----------
    observed : float
        Its value for the data themselves. This first call decides whether it gets
        arrays, or else pandas objects like those that were `given`.
    """

    def __init__(self, function: Any, data: list[Array], given: list[Any]) -> None:
        functions.require_callable("statistic", function, "of a sample, like np.mean")
        axis = functions.parameters_of(function).get("axis")
        needs_axis = axis is not None and axis.default is axis.empty
        function = partial(function, axis=-1) if needs_axis else function
        super().__init__("statistic", function)
        self._like: Sequence[Any] = [None] * len(data)
        try:
            self.observed = self._one(data)
        except functions.WRONG_FORM as error:
            if not any(hasattr(x, "iloc") for x in given):
                shapes = " and ".join(str(x.shape) for x in data)
                error.add_note(f"statistic was given one sample, as arrays: {shapes}.")
                raise
            self._like, axis = given, None
            self.observed = self._one(data)
        if axis is None or data[0].ndim > 1:
            self.vectorised = False

    def _one(self, sample: Sequence[Array]) -> float:
        result = self.function(*map(_copy_like, sample, self._like))
        value = arrays.numeric("The result of statistic", result)
        if value.ndim != 0:
            raise TypeError(
                f"statistic must return one real number for a sample, not "
                f"{result!r:.60}. Pick out the number that you mean."
            )
        if not np.isfinite(value):
            shown = ", ".join(np.array2string(part, threshold=8) for part in sample)
            raise ValueError(
                f"statistic is {value} for the sample {shown}. It must be finite for "
                "every sample that can be drawn, even one whose values are all equal."
            )
        return float(value)

    def one_at_a_time(self, columns: Sequence[Array]) -> Array:
        """Call the statistic on each sample."""
        return np.array([self._one(sample) for sample in zip(*columns, strict=True)])

    def together(self, columns: Sequence[Array]) -> Any:
        """Call the statistic once, on a table with one sample a row."""
        result = self.function(*(column.copy() for column in columns), axis=-1)
        return arrays.finite("The result of statistic", result)


def _copy_like(sample: FloatArray, like: Any) -> Any:
    if hasattr(like, "columns"):
        return type(like)(sample, columns=like.columns, copy=True)
    return type(like)(sample, copy=True) if hasattr(like, "iloc") else sample.copy()


def tie_width(value: float, others: FloatArray) -> float:
    """Return how near to `value` a statistic must be to differ only by rounding.

    A difference of large numbers has an error that its own size does not show, so
    the spread of the other values counts too. But rounding leaves a clear space
    between the ties and the rest. Where that space is crowded, the statistic spans
    many decades, as a likelihood does, and only its own size counts.
    """
    gaps = np.abs(others - value)
    width = 1e-7 * float(np.quantile(gaps, 0.9, method="lower"))
    if np.count_nonzero((gaps > width) & (gaps < 1e4 * width)) > 2 + len(gaps) / 100:
        width = min(width, 1e-7 * abs(value))
    return 1e-14 * abs(value) + width
