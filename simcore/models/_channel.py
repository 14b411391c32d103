"""Stations that share one channel, and send at random in slots of time."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from simcore._arguments import arrays, numbers
from simcore._streams import as_source
from simcore._types import BoolArray, RngLike
from simcore.sampling import bernoulli

__all__ = ["slotted_channel"]


def slotted_channel(
    p: float, slots: int, *, stations: int = 5, rng: RngLike | Sequence[RngLike] = None
) -> BoolArray:
    """Say which slots carry a message: those in which just one station sends.

    Parameters
    ----------
    p : float
        The chance that a station sends in a slot.
    slots, stations : int
        How many there are of each.
    rng : None, int, generator, or a list or tuple of those
        One source, from which each station in turn takes all its uniforms, or one
        source for each station. Nothing checks that these are unrelated.

    Examples
    --------
    >>> carried = slotted_channel(0.2, 100_000, rng=1)
    >>> print(f"{carried.mean():.2f} against {5 * 0.2 * 0.8**4:.4f}")
    0.41 against 0.4096
    """
    slots = numbers.integer("slots", slots)
    stations = numbers.integer("stations", stations, least=1)
    senders = np.zeros(slots, dtype=np.int64)
    if not isinstance(rng, Sequence) or isinstance(rng, str):
        rng = [as_source(rng)] * stations
    each = "station, or a single one for all"
    for source in arrays.listed("rng", rng, stations, each):
        senders += bernoulli(p, slots, rng=source)
    return np.equal(senders, 1)
