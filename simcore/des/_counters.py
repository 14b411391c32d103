"""Running averages: one kind over events, and one over time."""

from __future__ import annotations

from math import isfinite, nan, sqrt
from typing import Any

import numpy as np

from simcore._arguments import numbers
from simcore._types import FloatArray

__all__ = ["EventCounter", "TimeCounter"]


_WHOLE = (int, np.bool_)


class EventCounter:
    """The mean and spread of values that come one at a time, in constant memory.

    Attributes
    ----------
    n : int
        How many values have been added.

    Examples
    --------
    >>> waits = EventCounter()
    >>> for wait in [0, 2, 4]:
    ...     waits.add(wait)
    >>> waits.n, waits.mean, waits.std
    (3, 2.0, 2.0)
    """

    def __init__(self) -> None:
        self.reset()

    def __repr__(self) -> str:
        return f"EventCounter(n={self.n}, mean={self.mean:.6g})"

    def reset(self) -> None:
        """Forget every value, as at the end of a warm-up."""
        self.n = 0
        self._mean = self._squares = 0.0

    def add(self, value: float) -> None:
        """Take in one value."""
        if type(value) is not float or not isfinite(value):
            value = _as_float(value)
        self.n += 1
        gap = value - self._mean
        self._mean += gap / self.n
        self._squares += gap * (value - self._mean)

    @property
    def mean(self) -> float:
        """The mean of the values, or NaN if there are none."""
        return self._mean if self.n else nan

    @property
    def std(self) -> float:
        """Their standard deviation, with divisor n - 1, or NaN for fewer than two.

        Successive values in a run are seldom independent, so this over the square
        root of n is not the standard error of `mean`.
        """
        return sqrt(self._squares / (self.n - 1)) if self.n > 1 else nan


class TimeCounter:
    """A quantity that changes at events, with its mean and spread over time.

    The averages reach up to the clock's present time whenever they are read.

    Parameters
    ----------
    clock : Scheduler, SimPy Environment, or any object with ``now``
        Whose time to use. Averaging starts at its present time.
    value : float
        The value at the start.
    path : bool
        Whether to keep every change. Memory then grows with the run.

    Examples
    --------
    >>> from simcore.des import Scheduler
    >>> clock = Scheduler()
    >>> busy = TimeCounter(clock)
    >>> _ = clock.schedule(2, busy.set, 1)
    >>> clock.run(until=10)
    >>> busy.mean
    0.8
    """

    def __init__(self, clock: Any, value: float = 0, *, path: bool = False) -> None:
        if not numbers.is_number(getattr(clock, "now", None)):
            raise TypeError(
                "clock must be a Scheduler, a SimPy Environment, or anything else "
                f"whose attribute now is a number; not {clock!r:.60}."
            )
        self._clock = clock
        self._value = _as_float(value)
        self._path: list[tuple[float, float]] | None = [] if path else None
        self.reset()

    def __repr__(self) -> str:
        return f"TimeCounter(value={self.value:.6g}, mean={self.mean:.6g})"

    def reset(self) -> None:
        """Keep the value, and forget its past, as at the end of a warm-up."""
        self._start = self._last = self._clock.now
        self._mean = self._squares = 0.0
        if self._path is not None:
            self._path.clear()
        self.set(self.value)

    def set(self, value: float) -> None:
        """Credit the old value with the time that it lasted, then change it."""
        if type(value) is not float or not isfinite(value):
            value = _as_float(value)
        self._catch_up()
        self._value = value
        if self._path is not None:
            self._path.append((self._last, value))

    def _catch_up(self) -> Any:
        """Credit the present value up to now, and return the time covered."""
        now = self._clock.now
        if (lasted := now - self._last) > 0.0:
            gap = self._value - self._mean
            self._mean += gap * (lasted / (now - self._start))
            self._squares += gap * (self._value - self._mean) * lasted
            self._last = now
        return now - self._start

    @property
    def value(self) -> float:
        """The present value, as a float. To assign to it is to call `set`."""
        return self._value

    @value.setter
    def value(self, value: float) -> None:
        self.set(value)

    @property
    def mean(self) -> float:
        """The average over time, or NaN if no time has passed."""
        return self._mean if self._catch_up() else nan

    @property
    def std(self) -> float:
        """The standard deviation over time, or NaN if no time has passed."""
        duration = self._catch_up()
        return sqrt(max(self._squares, 0.0) / duration) if duration else nan

    def path(self) -> tuple[FloatArray, FloatArray]:
        """Return the times of the changes, and the value from each time on.

        The first point is the start and the last is now, so matplotlib's
        ``step(times, values, where="post")`` draws the whole of it.
        """
        if self._path is None:
            raise ValueError("No path was kept. Make the counter with path=True.")
        points = [*self._path, (self._clock.now, self.value)]
        times, values = np.array(points, dtype=np.float64).T
        return times, values

    def slices(self, count: int) -> FloatArray:
        """Return the averages over `count` equal slices of time, for `steady_state`.

        It needs ``path=True``.
        """
        times, values = self.path()
        count = numbers.integer("count", count, least=1)
        if times[0] == times[-1]:
            raise ValueError("No time has passed, so there is nothing to slice.")
        areas = np.append(0, np.cumsum(values[:-1] * np.diff(times)))
        edges = np.linspace(times[0], times[-1], count + 1)
        return np.asarray(np.diff(np.interp(edges, times, areas)) / np.diff(edges))


def _as_float(value: float) -> float:
    """Take True or False as well as a number, and an int quickly."""
    if isinstance(value, _WHOLE):
        return float(value)
    return numbers.real("value", value)
