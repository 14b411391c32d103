"""A model given by its step: the next state from this one and a fresh input."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from simcore._arguments import arrays, functions, labels, numbers
from simcore._arguments.distributions import Distribution
from simcore._streams import split
from simcore._types import Array, RngLike, SamplerLike

__all__ = ["recurrence"]

_BATCH = 4096


def recurrence(
    step: Callable[..., Any],
    start: ArrayLike,
    inputs: SamplerLike | Mapping[str, SamplerLike],
    steps: int,
    *,
    every: int = 1,
    rng: RngLike = None,
) -> Array:
    """Run the recurrence ``x = step(x, z)``. Return the start and the later states.

    Parameters
    ----------
    step : function
        Takes a state and an input, and returns the next state. That must have the
        shape of `start`. It may hold infinities, but not NaN.
    start : number, or array_like of numbers
        The first state. A number keeps its type, so arithmetic on an int is exact. A
        list comes as an array of floats, unless `step` needs its integers as indices.
    inputs : distribution, or dict of distributions
        The source of the inputs: a sampler, a frozen SciPy distribution, a constant
        or a trace. A sampler may give a row of numbers for each step. With a dict,
        each entry has its own stream and is passed to `step` by name.
    steps : int
        How many steps to take.
    every : int
        Keep the states after 0, `every`, 2 * `every`, ... steps, and at most
        5,000,000 numbers. It must divide `steps`. Memory grows only with what is kept.
    rng : None, int or generator
        The source of uniforms.

    Notes
    -----
    If every state that is kept is an integer, so is the result.

    Examples
    --------
    >>> recurrence(lambda x, z: x / 2 + z, 8, [1, 0, 1], 3).tolist()
    [8.0, 5.0, 2.5, 2.25]
    >>> def wait(w, service, gap):
    ...     return max(0, w + service - gap)
    >>> recurrence(wait, 0, {"service": 3, "gap": [1, 1, 9]}, 3).tolist()
    [0, 2, 4, 0]
    """
    functions.require_callable("step", step, "step(state, input)")
    first = _as_state("start", start)
    steps = numbers.integer("steps", steps)
    every = numbers.integer("every", every, least=1)
    if steps % every:
        raise ValueError(f"every={every} must divide steps={steps}.")
    numbers.limit_events("The state's size * steps / every", first.size * steps / every)
    named = isinstance(inputs, Mapping)
    sources = arrays.named("inputs", inputs) if named else {"": inputs}
    sources = labels.all_matched(sources)
    columns = [
        _draws(f"inputs[{key!r}]" if named else "inputs", sources[key], steps, stream)
        for key, stream in zip(sources, split(rng, len(sources)), strict=True)
    ]
    x = first.copy() if first.ndim else first.item()
    step = functions.on_floats(step) if first.ndim else step
    path = [first.tolist()]
    plain_types = () if first.ndim else (float, int)  # which need no converting
    if named:
        by_name, rows = step, zip(*columns, strict=True)
        columns = [(dict(zip(sources, row, strict=True)) for row in rows)]

        def step(x: Any, z: Any) -> Any:
            return by_name(x, **z)

    for n, z in enumerate(columns[0], 1):
        state = x = step(x, z)
        if type(x) not in plain_types or x != x:
            state = _plain_state(n, x, first.shape)
        if every == 1 or n % every == 0:
            path.append(state)
    return arrays.numeric("The path", path)


def _plain_state(n: int, state: Any, shape: tuple[int, ...]) -> Any:
    if isinstance(state, float) and state == state and not shape:  # NumPy's float
        return state
    return _as_state(f"The state after step {n}", state, shape).tolist()


def _as_state(name: str, state: Any, shape: tuple[int, ...] | None = None) -> Array:
    values = arrays.numeric(name, state)
    if shape not in (None, values.shape):
        raise ValueError(f"{name} has shape {values.shape}, but start has {shape}.")
    if np.isnan(values).any():
        raise ValueError(f"{name} is {state!r:.60}, but a state cannot hold NaN.")
    return values


def _draws(name: str, source: SamplerLike, steps: int, rng: RngLike) -> Iterator[Any]:
    """Yield one input a step, drawing them in batches."""
    distribution = Distribution(name, source)
    for size in arrays.block_sizes(steps, 1, _BATCH):
        batch = distribution.points(size, rng)
        if batch.dtype == bool:  # or True + True would be True
            batch = batch.astype(np.int64)
        yield from batch.tolist() if batch.ndim == 1 else batch
