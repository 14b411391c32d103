"""Multiple recursive generators, and L'Ecuyer's combination of two of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from simcore._arguments import arrays, numbers
from simcore._streams import BaseGenerator
from simcore._types import Array, FloatArray, IntArray
from simcore.rng import _modular

__all__ = ["MRG", "MRG32k3a"]

_M1 = 2**32 - 209
_M2 = 2**32 - 22853
_STREAM = 2**127  # the steps from one stream of MRG32k3a to the next
_SUBSTREAM = 2**76


class MRG(BaseGenerator):
    """The generator x[n] = (a[0] * x[n-1] + ... + a[k-1] * x[n-k]) mod m.

    Parameters
    ----------
    a : sequence of int
        The k multipliers, the one for the newest value first. They may be
        negative, and the last may not be 0 modulo m.
    m : int
        A prime below 2**64.
    seed : sequence of int
        The k starting values, oldest first, each below m and not all 0.

    Attributes
    ----------
    state : tuple of int
        The latest k values, oldest first.

    Notes
    -----
    With a modulus above 2**32 it runs in a Python loop. Finding its period means
    factoring m**k - 1, which `prime_factors` may refuse.

    Examples
    --------
    >>> MRG([1, 1], 7, seed=[0, 1]).raw(6).tolist()  # Fibonacci numbers modulo 7
    [1, 2, 3, 5, 1, 6]
    """

    def __init__(self, a: Iterable[int], m: int, *, seed: Iterable[int]) -> None:
        self.m = numbers.integer("m", m, least=2, most=_modular.MAX_MODULUS)
        if not _modular.is_prime(self.m):
            raise ValueError(f"m must be prime, and {m} is not.")
        self.a = _as_ints("a", a, -_modular.MAX_MODULUS, _modular.MAX_MODULUS)
        if not self.a or self.a[-1] % self.m == 0:
            raise ValueError(f"a={self.a} must not end in a multiple of m={m}.")
        self.state = _as_ints("seed", seed, 0, self.m - 1)
        arrays.same_length("Give one for each multiplier.", seed=self.state, a=self.a)
        if not any(self.state):
            raise ValueError(
                f"seed={self.state} is dead: every output would be 0. "
                "Make at least one of those values positive."
            )
        # The matrix of one step moves the state along, and adds the newest value.
        shift = np.eye(len(self.a), dtype=int)[1:].tolist()
        self._matrix = (*map(tuple, shift), self.a[::-1])

    def __repr__(self) -> str:
        return f"MRG({self.a}, {self.m}, seed={self.state})"

    def step(self) -> int:
        """Move to the next state and return its newest value."""
        terms = zip(self.a, reversed(self.state), strict=True)
        newest = sum(a * x for a, x in terms) % self.m
        self.state = (*self.state[1:], newest)
        return newest

    def raw(self, n: int) -> IntArray:
        """Return the next n values, as int64 (uint64 when m is above 2**63)."""
        n = numbers.integer("n", n)
        if n < _modular.FEW * len(self.a) or self.m > 2**32:
            kind = _modular.integer_type(self.m)
            return np.array([self.step() for _ in range(n)], dtype=kind)
        return self._by_blocks(n).view(np.int64)

    def _by_blocks(self, n: int) -> Array:
        """Make each block of values by one leap from the states before it."""
        k = len(self.a)
        x = np.zeros(k + n, dtype=np.uint64)
        x[:k] = self.state
        done, leap = k, 1
        while done < len(x):
            block = x[done : done + leap]
            matrix = _modular.squared(self._matrix, leap.bit_length() - 1, self.m)
            for i, multiplier in enumerate(matrix[-1]):
                earlier = x[done - leap - k + 1 + i :][: len(block)]
                block += earlier * np.uint64(multiplier)  # below m * m <= 2**64
                _modular.reduce_in_place(block, self.m)
            done += len(block)
            leap = min(2 * leap, _modular.BLOCK)
        self.state = tuple(x[-k:].tolist())
        return x[k:]

    def _uniforms(self, n: int) -> FloatArray:
        return _modular.as_uniforms(self.raw(n), self.m)

    def _after(self, steps: int) -> tuple[int, ...]:
        return _modular.advance(self._matrix, self.state, steps, self.m)

    def jump(self, k: int) -> None:
        """Skip k outputs, in a time that grows only as log k."""
        self.state = self._after(numbers.integer("k", k))

    def period(self) -> int:
        """Return the length of the cycle, at most m**k - 1. The state does not move.

        This factors numbers as large as m**k, so it has the limits of
        `prime_factors`.

        Examples
        --------
        >>> MRG([1, 1], 7, seed=[0, 1]).period()
        16
        """
        m, k = self.m, len(self.a)
        factors = [m - 1, (m**k - 1) // (m - 1)]
        if self._after(m**k - 1) != self.state:
            # The characteristic polynomial is reducible. A factor of degree d has an
            # order that divides m**d - 1, and a repeated one adds a power of m.
            factors += [m] * k + [m**d - 1 for d in range(1, k)]
        return _modular.shortest_return(lambda n: self._after(n) == self.state, factors)


class MRG32k3a(BaseGenerator):
    """L'Ecuyer's combined generator: period near 2**191, cut into streams.

    Parameters
    ----------
    seed : sequence of six ints
        Three values below 2**32 - 209, not all 0, then three below 2**32 - 22853,
        not all 0. To get generators that do not overlap, keep the default and
        call `stream`.

    Attributes
    ----------
    seed, state : tuple of six ints
        Where the generator started, and where it is now.

    Notes
    -----
    There are 2**63 streams of 2**51 substreams, counted from the seed, so
    ``stream(1).stream(1)`` is ``stream(2)``.

    Examples
    --------
    >>> MRG32k3a().random(2).tolist()
    [0.12701112204657714, 0.3185275653967945]
    """

    def __init__(self, seed: Iterable[int] = (12345,) * 6) -> None:
        wanted = "six integers (for a numbered generator, use MRG32k3a().stream(i))"
        numbers.require_type("seed", seed, Iterable, wanted)
        self.seed = _as_ints("seed", seed, 0, _M1 - 1)
        if len(self.seed) != 6:
            raise ValueError(f"seed must be six integers, but has {len(self.seed)}.")
        for i in (3, 4, 5):
            numbers.integer(f"seed[{i}]", self.seed[i], most=_M2 - 1)
        self._x = MRG((0, 1403580, -810728), _M1, seed=self.seed[:3])
        self._y = MRG((527612, 0, -1370589), _M2, seed=self.seed[3:])
        self._has_substreams = True  # those of a substream would be its neighbours

    def __repr__(self) -> str:
        return f"<MRG32k3a at state {self.state}>"

    @property
    def state(self) -> tuple[int, ...]:
        """The latest three values of each component. It can be used as a seed."""
        return self._x.state + self._y.state

    def _uniforms(self, n: int) -> FloatArray:
        """Combine the two recurrences into uniforms that are never 0 or 1."""
        z = self._x.raw(n)
        z -= self._y.raw(n)
        z += _M1 * (z <= 0)  # the difference modulo m1, with m1 in place of 0
        return np.multiply(z, 1 / (_M1 + 1), dtype=np.float64)

    def jump(self, k: int) -> None:
        """Skip k outputs, in a time that grows only as log k."""
        self._x.jump(k)
        self._y.jump(k)

    def _from_seed(self, steps: int) -> MRG32k3a:
        self._calls += 1  # taking a stream from it is a way of using it
        moved = MRG32k3a(self.seed)
        moved.jump(steps)
        moved.seed = moved.state
        return moved

    def stream(self, i: int) -> MRG32k3a:
        """Return a new generator that starts i * 2**127 steps past this one's seed.

        Draws already made do not affect it, and stream 0 repeats this generator.
        Take all streams from one generator: ``stream(1).stream(1)`` is ``stream(2)``.
        There are just under 2**64 of them; i must be below 2**63.

        Examples
        --------
        >>> MRG32k3a().stream(1).seed[:3]
        (3692455944, 1366884236, 2968912127)
        """
        return self._from_seed(numbers.integer("i", i, most=2**63 - 1) * _STREAM)

    def substream(self, j: int) -> MRG32k3a:
        """Return a new generator that starts j * 2**76 steps past this one's seed.

        j must be below 2**51, where the next stream begins. A substream, such as one
        that `replicate` hands out, has none of its own.
        """
        if not self._has_substreams and j != 0:
            raise ValueError(
                "This generator is itself a substream, so its own would be those of "
                "its neighbours. For several streams within one run, use split(rng, "
                "n)."
            )
        stream = self._from_seed(numbers.integer("j", j, most=2**51 - 1) * _SUBSTREAM)
        stream._has_substreams = False
        return stream

    def _take_substreams(self, n: int) -> Iterator[tuple[MRG32k3a, str]]:
        """Move past the next n substreams, and hand them out, each with its code."""
        first = MRG32k3a(self.state)
        self.jump(n * _SUBSTREAM)
        code = f"MRG32k3a({first.seed}).substream"
        return ((first.substream(i), f"{code}({i})") for i in range(n))

    @staticmethod
    def _from_entropy(entropy: list[int]) -> tuple[MRG32k3a, str]:
        """Hash some numbers into a new generator, for `split`."""
        words = np.random.SeedSequence(entropy).generate_state(6)
        seed = tuple(int(w) // 2 + 1 for w in words)  # never 0, and below the moduli
        return MRG32k3a(seed), f"MRG32k3a({seed})"


def _as_ints(name: str, values: Any, least: int, most: int) -> tuple[int, ...]:
    return tuple(
        numbers.integer(f"{name}[{i}]", value, least=least, most=most)
        for i, value in enumerate(arrays.listed(name, values))
    )
