"""A system that is up and down by turns, and starts afresh with each cycle."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from simcore._arguments import arrays, labels, numbers
from simcore._arguments.distributions import Distribution
from simcore._streams import split
from simcore._types import BoolArray, RngLike, SamplerLike

__all__ = ["alternating_renewal"]


def alternating_renewal(
    up: SamplerLike, down: SamplerLike, times: ArrayLike, *, rng: RngLike = None
) -> BoolArray:
    """Run a system that is up and down by turns, and tell at which times it is up.

    An up period begins at time 0. At a change, the new state counts.

    Parameters
    ----------
    up, down : sampler, frozen SciPy distribution, number or array
        The lengths of the periods. Their means may be infinite. They are drawn in
        batches, so an array needs up to twice the values used, and at least 256.
    times : array_like
        When to look, in any order.
    rng : None, int or generator
        The source of uniforms.

    Raises
    ------
    ValueError
        If 5,000,000 cycles do not reach the last time.

    Examples
    --------
    >>> alternating_renewal(2, 1, times=[0, 1.5, 2, 3, 5.5]).tolist()
    [True, True, False, True, False]
    """
    times = arrays.durations("times", times)
    ups = Distribution("up", up)
    downs = Distribution("down", labels.matched("down", down, up))
    for_ups, for_downs = split(rng, 2)
    changes = np.zeros(len(times), dtype=np.int64)  # how many there are up to each time
    clock = 0.0
    cycles = 0
    while clock <= times.max() * (1 + numbers.ROUNDING):
        batch = min(max(256, cycles), 2**16, numbers.MAX_EVENTS - cycles)
        if batch == 0:
            raise ValueError(
                f"{cycles:,} cycles, the most that a run may have, reached only "
                f"time {clock:g} of {times.max():g}. Check the units of up and down."
            )
        periods = [ups.durations(batch, for_ups), downs.durations(batch, for_downs)]
        ends = clock + np.cumsum(np.column_stack(periods))  # up, down, up, down, ...
        clock = float(ends[-1])
        cycles += batch
        slack = cycles * 2.0**-52  # the most that rounding can have added to an end
        changes += np.searchsorted(ends, times * (1 + slack), side="right")
    return np.equal(changes % 2, 0)
