"""A day's work for a computer that many subscribers share."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from simcore._arguments import numbers
from simcore._streams import split
from simcore._types import FloatArray, RngLike, Size, UniformSource
from simcore.sampling import binomial, gamma, geometric

__all__ = ["SharedComputer"]

_MOST_TASKS = 10**6  # expected in a day on which every subscriber is active
_TASKS_AT_ONCE = 2**17


@dataclass(frozen=True, kw_only=True)
class SharedComputer:
    """The load of one day, in minutes: a random sum of random sums.

    Parameters
    ----------
    subscribers : int
        How many people may send tasks. They act independently.
    active : float
        The chance that a subscriber is active on a given day.
    p : float
        An active subscriber sends 1, 2, 3, ... tasks, and each is the last with
        this chance. It is at least 0.001, and at least subscribers / 10**6.
    shape, rate : float
        Of the gamma distribution of a task's minutes, whose mean is shape / rate.

    Examples
    --------
    >>> computer = SharedComputer()
    >>> round(computer.mean, 1), round(computer.cdf(24 * 60), 4)
    (1666.7, 0.174)
    """

    subscribers: int = 250
    active: float = 0.3
    p: float = 0.15
    shape: float = 10.0
    rate: float = 3.0

    def __post_init__(self) -> None:
        vars(self).update(
            subscribers=numbers.integer(
                "subscribers", self.subscribers, most=_MOST_TASKS
            ),
            active=numbers.probability("active", self.active),
            p=numbers.probability("p", self.p),
            shape=numbers.positive("shape", self.shape),
            rate=numbers.positive("rate", self.rate),
        )
        if self.p < (least := max(0.001, self.subscribers / _MOST_TASKS)):
            raise ValueError(
                f"p must be at least {least:g} for {self.subscribers:,} subscribers, "
                f"not {self.p:g}, or one day has too many tasks to hold."
            )

    def _loads(self, days: int, streams: list[UniformSource]) -> FloatArray:
        """Draw the active subscribers, then their tasks, then each task's minutes."""
        people = binomial(self.subscribers, self.active, days, rng=streams[0])
        tasks = geometric(self.p, int(people.sum()), start=1, rng=streams[1])
        minutes = gamma(self.shape, int(tasks.sum()), rate=self.rate, rng=streams[2])
        day_of_task = np.arange(days).repeat(people).repeat(tasks)
        return np.bincount(day_of_task, weights=minutes, minlength=days).astype(float)

    def sample(self, size: Size, *, rng: RngLike = None) -> FloatArray:
        """Draw the loads of independent days, task by task."""
        shape = numbers.shape(size)
        streams = split(rng, 3)
        loads = np.empty(math.prod(shape))
        days = math.ceil(_TASKS_AT_ONCE / (1 + self._mean_tasks))
        for first in range(0, len(loads), days):
            block = loads[first : first + days]
            block[:] = self._loads(len(block), streams)
        return loads.reshape(shape)

    @property
    def _mean_tasks(self) -> float:
        return self.subscribers * self.active / self.p

    @property
    def mean(self) -> float:
        """The exact mean load."""
        return self._mean_tasks * self.shape / self.rate

    def cdf(self, minutes: float) -> float:
        """Return the chance that a day's load is at most `minutes`, to nine places."""
        if (minutes := numbers.real("minutes", minutes)) < 0:
            return 0.0
        # The day's number of tasks N has a simple generating function E[z**N]. On the
        # unit circle, that is the Fourier transform of its probabilities.
        mean = self._mean_tasks
        p = self.p
        length = math.ceil(mean + 15 * math.sqrt(mean / p) + 50 / p)  # N is below this
        z = np.exp(-2j * np.pi * np.fft.rfftfreq(length))
        one_subscriber = 1 - self.active + self.active * p * z / (1 - (1 - p) * z)
        chances = np.fft.irfft(one_subscriber**self.subscribers, length)
        fits = special.gammainc(self.shape * np.arange(1, length), self.rate * minutes)
        return float(np.clip(chances[0] + chances[1:] @ fits, 0, 1))
