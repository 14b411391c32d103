"""Sources of uniforms, and splitting one source into several independent streams."""

from __future__ import annotations

import copy
import itertools
import math
import pickle
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, NoReturn, Self, overload

import numpy as np

from simcore._arguments import arrays, functions, numbers
from simcore._types import Array, FloatArray, IntArray, RngLike, Size, UniformSource

# Stands in for a uniform of 0, where a quantile function gives minus infinity or a
# value just outside the support. It is half of PCG64's smallest positive uniform.
ALMOST_ZERO = 2.0**-54
_IN_CACHE = 2**14
_AT_ONCE = 2**18  # a generator's working arrays stay this short, which is faster


def as_source(rng: RngLike) -> UniformSource:
    """Turn an ``rng`` argument into a generator.

    Parameters
    ----------
    rng : None, seed or object with ``random(size)``
        None or a seed makes a new NumPy PCG64 generator. A seed may also be a list of
        ints, or NumPy's ``SeedSequence``. A generator carries on from where it was. It
        may also be a NumPy bit generator, or Python's ``random.Random``.

    Examples
    --------
    >>> bool(as_source(1).random() == np.random.default_rng(1).random())
    True
    """
    if isinstance(rng, _TRUSTED):
        return rng
    if rng is None or isinstance(rng, np.random.SeedSequence | np.random.BitGenerator):
        return np.random.default_rng(rng)
    if isinstance(rng, int | np.integer):
        return np.random.default_rng(numbers.integer("rng", rng))
    if isinstance(rng, list | tuple) and {*map(type, rng)} == {int}:
        return np.random.default_rng(rng)
    given: Any = rng
    method = None if isinstance(given, type) else getattr(given, "random", None)
    if given is random or isinstance(given, random.Random):
        return _OneByOne(given)
    if functions.can_call(method, 1):
        return given  # type: ignore[no-any-return]
    if functions.can_call(method):
        return _OneByOne(given)
    raise TypeError(
        "rng must be None, an int seed, or a generator with a method "
        f"random(size), such as numpy.random.default_rng(1); not {rng!r:.60}."
    )


def uniforms(size: Size, *, rng: RngLike = None) -> FloatArray:
    """Draw uniforms in [0, 1). Every sampler gets its randomness here.

    Parameters
    ----------
    size : int or tuple of ints
        The shape of the result, which is filled row by row.
    rng : None, int or object with ``random(size)``
        The source. The output of a generator of your own is checked.

    Examples
    --------
    >>> from simcore.rng import LCG
    >>> uniforms(3, rng=LCG(5, 3, 16, seed=7)).tolist()
    [0.375, 0.0625, 0.5]
    """
    shape = numbers.shape(size)
    source = as_source(rng)
    n = math.prod(shape)
    u: FloatArray = source.random(n)
    if not isinstance(source, _TRUSTED):
        u = _checked(f"rng.random({n})", u, n)
    return u.reshape(shape)


def of_uniforms(
    transform: Callable[[FloatArray], Any], size: Size, rng: RngLike
) -> Array:
    """Turn each uniform, or each pair of them, into as many draws.

    A long run is made a block at a time, which stays in the processor's cache.
    """
    shape = numbers.shape(size)
    n = math.prod(shape)
    if n <= _IN_CACHE:
        return np.asarray(transform(uniforms(n, rng=rng)).reshape(shape))
    source = as_source(rng)
    first = transform(uniforms(_IN_CACHE, rng=source))
    draws = np.empty(n, dtype=first.dtype)
    draws[:_IN_CACHE] = first
    for start in range(_IN_CACHE, n, _IN_CACHE):
        block = draws[start : start + _IN_CACHE]
        block[:] = transform(uniforms(len(block), rng=source))
    return draws.reshape(shape)


def order_of(u: FloatArray) -> IntArray:
    """Return the positions that sort each row of uniforms, with ties left in order.

    This is a stable argsort, made several times faster: each uniform's last bits are
    replaced by its position, which a plain sort then carries along.
    """
    mask = 2 ** u.shape[-1].bit_length() - 1
    keys = np.ascontiguousarray(u).view(np.int64) & ~mask | np.arange(u.shape[-1])
    keys.sort()
    return np.asarray(keys & mask)


def open_uniforms(size: Size, rng: RngLike) -> FloatArray:
    """Draw uniforms that are never 0, for a quantile function."""
    return np.maximum(uniforms(size, rng=rng), ALMOST_ZERO)


class BaseGenerator(ABC):
    """The ``random`` method of our generators, which matches NumPy's."""

    _calls = 0  # shows that it was used, even if a short period brings its state back

    def __copy__(self) -> Self:
        return copy.deepcopy(self)  # a shallow copy could share its state with this one

    @abstractmethod
    def _uniforms(self, n: int) -> FloatArray:
        """Return the next n uniforms."""

    @overload
    def random(self, size: None = None) -> float: ...

    @overload
    def random(self, size: Size) -> FloatArray: ...

    def random(self, size: Size | None = None) -> float | FloatArray:
        """Return the next uniform in [0, 1), or an array of shape `size` of them.

        The sequence is the same however the draws are split into calls.
        """
        self._calls += 1
        if size is None:
            return float(self._uniforms(1)[0])
        u = np.empty(numbers.shape(size))
        for start in range(0, u.size, _AT_ONCE):
            part = u.reshape(-1)[start : start + _AT_ONCE]
            part[:] = self._uniforms(len(part))
        return u


_TRUSTED = (np.random.Generator, BaseGenerator)  # whose uniforms need no checking


class _OneByOne(BaseGenerator):
    """A generator whose ``random()`` takes no size, as Python's own does."""

    def __init__(self, given: Any) -> None:
        self.given = given

    def __repr__(self) -> str:
        return repr(self.given)

    def _uniforms(self, n: int) -> FloatArray:
        return _checked("rng.random()", [self.given.random() for _ in range(n)], n)


def _checked(call: str, values: Any, n: int) -> FloatArray:
    name = f"The result of {call}"
    u = arrays.column(name, values, least=0)
    if len(u) != n:
        raise ValueError(f"{name} must have {n} values, not {len(u)}.")
    arrays.refuse_where(name, u, (u < 0) | (u >= 1), "A uniform must lie in [0, 1).")
    return u


def split(rng: RngLike, n: int) -> list[UniformSource]:
    """Make n independent generators, one for each source of randomness in a model.

    The i-th is the same whatever n is. Splitting moves `rng` on, as a draw does, so
    a second split gives new generators. Each of them can be split again.

    Parameters
    ----------
    rng : None, int or generator
        A seed, or a NumPy or Python generator, gives PCG64 generators, and an
        `MRG32k3a` gives others of its kind, all at starting points scattered over the
        period. Any other cannot be split: it is returned n times, to be shared.
    n : int
        How many to make.

    Examples
    --------
    >>> arrivals, services = split(1, 2)
    >>> arrivals.random() == split(1, 5)[0].random() != services.random()
    True
    """
    n = numbers.integer("n", n)
    return [stream for stream, _ in _new_streams(as_source(rng), n)]


def can_split(source: UniformSource) -> bool:
    """Tell whether `split` gives separate generators, and not one to be shared."""
    source = source.given if isinstance(source, _OneByOne) else source
    is_mrg32k3a = hasattr(source, "_from_entropy")
    return is_mrg32k3a or isinstance(source, np.random.Generator | random.Random)


def splittable(rng: RngLike) -> UniformSource:
    """Return the source or, if it cannot be split, a PCG64 generator that it seeds.

    Common random numbers need a separate stream for each run, which can be copied.
    """
    source = as_source(rng)
    return source if can_split(source) else _pcg(key(source))[0]


def _new_streams(source: UniformSource, n: int) -> Iterator[tuple[UniformSource, str]]:
    """Give n generators, each with the code that makes it again.

    Each is seeded by hashing its number with a key drawn from the source. NumPy's own
    ``spawn`` ignores a generator's state, so one that was jumped or restored would
    not split reproducibly.
    """
    if not can_split(source):
        return itertools.repeat((source, ""), n)
    entropy = key(source)
    make = getattr(source, "_from_entropy", _pcg)
    return (make([*entropy, i]) for i in range(n))


def key(source: RngLike) -> list[int]:
    """Draw four integers, with which to seed another generator."""
    return [int(u * 2**32) for u in uniforms(4, rng=source).tolist()]


def _pcg(entropy: list[int]) -> tuple[UniformSource, str]:
    bits = np.random.PCG64(np.array(entropy, np.uint32))  # the same, twice as quickly
    return np.random.Generator(bits), f"numpy.random.default_rng({entropy})"


def replication_streams(source: Any, n: int) -> Iterator[tuple[UniformSource, str]]:
    """Give each of n replications a generator, and the code that makes it again."""
    if getattr(source, "_has_substreams", False):
        return itertools.islice(source._take_substreams(n), n)
    return _new_streams(source, n)


def twin(stream: UniformSource) -> UniformSource:
    """Return a copy that gives the same uniforms, or the stream if it is shared."""
    return pickle.loads(pickle.dumps(stream)) if can_split(stream) else stream


def position(source: UniformSource) -> object:
    """Return a mark that stays equal only for as long as the source goes unused."""
    if isinstance(source, np.random.Generator):
        bits = source.bit_generator
        spawned = getattr(bits.seed_seq, "n_children_spawned", 0)
        state = bits.state  # PCG64's is plain integers, and others' hold arrays
        return spawned, state if type(bits) is np.random.PCG64 else pickle.dumps(state)
    if isinstance(source, _OneByOne):
        return source._calls
    # Of a generator that is not ours, nothing can be told.
    return pickle.dumps(vars(source)) if isinstance(source, BaseGenerator) else object()


def refuse_unused_rng(name: str) -> NoReturn:
    """Refuse a user's function that gave varying results without using its stream."""
    raise ValueError(
        f"{name} did not take its randomness from the rng that it was given. So its "
        "draws may repeat between calls or workers, which makes an interval wrong, and "
        "the seed does not decide them. Pass rng on to every draw, as in "
        "exponential(1, size, rng=rng) or distribution.rvs(random_state=rng)."
    )
