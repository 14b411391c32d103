"""Handing a model its random inputs one at a time."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from simcore._arguments.distributions import Distribution
from simcore._types import RngLike, SamplerLike

__all__ = ["one_at_a_time"]


def one_at_a_time(
    distribution: SamplerLike,
    *,
    name: str = "distribution",
    signed: bool = False,
    rng: RngLike = None,
) -> Callable[[], Any]:
    """Turn a distribution into a function that returns its next value.

    Values are drawn ahead in blocks of up to 2,048, since a call to a sampler costs
    far more than one value does. Give each input its own stream, from
    `simcore.rng.split`. A distribution of integers gives Python ints, which can be used
    as indices, and any other gives floats.

    Parameters
    ----------
    distribution : sampler, frozen SciPy distribution, number or array
        An array is a trace, replayed once. To ask for more is an error.
    name : str
        What an error should call it.
    signed : bool
        Whether values may be negative. A length of time may not.
    rng : None, int or generator
        The source of uniforms.

    Notes
    -----
    Pass a trace as an array, and not wrapped by `simcore.rng.as_sampler`.

    Examples
    --------
    >>> service = one_at_a_time([3, 1, 4])
    >>> service(), service()
    (3, 1)
    """
    return Distribution(name, distribution).one_at_a_time(rng, signed=signed)
