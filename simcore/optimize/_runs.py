"""Running a user's model at a point: once, or at two points on common numbers."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from simcore._arguments import arrays, functions
from simcore._streams import position, refuse_unused_rng, split, splittable, twin
from simcore._types import Array, RngLike, UniformSource

Function: TypeAlias = Callable[[Any, Any], Any]


class Model:
    """A user's ``function(x, rng)``, which must return finite numbers of one shape."""

    def __init__(self, name: str, function: Any, shape: tuple[int, ...] = ()) -> None:
        functions.require_callable(name, function, f"{name}(x, rng)")
        self.name = name
        self.function = functions.on_floats(function)
        self.shape = shape
        self.watching = name == "model"  # a gradient may keep a state of its own

    def __call__(self, x: Array, rng: UniformSource) -> Any:
        """Run it at a point, which it gets as a number or as an array of its own."""
        before = position(rng) if self.watching else None
        try:
            result = self.function(x.copy() if x.ndim else x.item(), rng)
        except Exception as error:
            error.add_note(f"This came from {self.name}(x, rng) at x = {x.tolist()}.")
            raise
        what = f"The result of {self.name} at x = {x.tolist()}"
        values = arrays.finite(what, arrays.numeric(what, result).astype(np.float64))
        if values.shape != self.shape:
            wanted = f"{self.shape[0]} numbers, as x has" if self.shape else "a number"
            raise ValueError(f"{what} must be {wanted}, not {result!r:.60}.")
        if self.watching:  # if the first call leaves rng unused, a second should agree
            self.watching = False
            if position(rng) == before and self(x, rng) != values:
                refuse_unused_rng(self.name)
        return values

    def difference(self, a: Array, b: Array, rng: RngLike) -> float:
        """Return the output at a minus that at b, from two copies of a new stream."""
        (stream,) = split(splittable(rng), 1)
        return float(self(a, twin(stream)) - self(b, stream))
