"""Type aliases that the whole package shares."""

from __future__ import annotations

import random
from collections.abc import Callable
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
FloatArray: TypeAlias = NDArray[np.float64]
IntArray: TypeAlias = NDArray[np.integer[Any]]
BoolArray: TypeAlias = NDArray[np.bool_]
Size: TypeAlias = int | tuple[int, ...]
PointFunction: TypeAlias = Callable[[Any], ArrayLike]


class UniformSource(Protocol):
    """Any object whose ``random(size)`` gives that many uniforms in [0, 1)."""

    def random(self, size: int, /) -> Any:
        """Return the next `size` uniforms."""


class Sampler(Protocol):
    """A function ``sampler(size, *, rng)`` that returns `size` random values."""

    def __call__(self, size: Any, /, *, rng: Any) -> Any:
        """Draw `size` values, taking all randomness from `rng`."""


_Seed: TypeAlias = int | np.random.SeedSequence | np.random.BitGenerator
RngLike: TypeAlias = UniformSource | random.Random | _Seed | None
# SciPy's distributions have no public base class, so any object may be one.
SamplerLike: TypeAlias = Sampler | ArrayLike | object
