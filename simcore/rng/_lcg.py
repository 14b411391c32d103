"""Linear congruential generators."""

from __future__ import annotations

import math
import warnings

import numpy as np

from simcore._arguments import numbers
from simcore._streams import BaseGenerator
from simcore._types import Array, FloatArray, IntArray
from simcore.rng import _modular

__all__ = ["LCG", "hull_dobell_failures", "is_primitive_root"]

# No prime divides m more than 64 times, so by then a generator is on its cycle.
_LONGEST_LEAD_IN = 64


class LCG(BaseGenerator):
    """The linear congruential generator x -> (a * x + c) mod m.

    Parameters
    ----------
    a, c, m : int
        Multiplier, increment and modulus. The arithmetic is exact for any modulus
        from 2 to 2**64, whatever integer type the arguments have.
    seed : int
        The state x0, taken modulo m. It is not itself an output. When c is 0, a
        seed of 0 is refused; any other that leads to period 1 gives a warning.

    Attributes
    ----------
    state : int
        The latest output, or the seed before the first draw.

    Notes
    -----
    Above 2**32 it runs in a Python loop, unless the modulus is a power of 2.

    Examples
    --------
    >>> LCG(5, 3, 16, seed=7).raw(5).tolist()
    [6, 1, 8, 11, 10]
    """

    def __init__(self, a: int, c: int, m: int, *, seed: int) -> None:
        self.a, self.c, self.m = _as_parameters(a, c, m)
        self.state = numbers.integer("seed", seed) % self.m
        if self.state == 0 and self.c % self.m == 0:
            raise ValueError(
                f"seed={seed} is dead: with c={c} and m={m} every output would be 0. "
                f"Choose a seed from 1 to {self.m - 1}."
            )
        settled = self._after(_LONGEST_LEAD_IN, self.state)
        if self._after(1, settled) == settled:
            message = (
                f"seed={seed} is dead: {self!r} reaches the state {settled}, and stays."
            )
            warnings.warn(message, RuntimeWarning, stacklevel=2)

    def __repr__(self) -> str:
        return f"LCG({self.a}, {self.c}, {self.m}, seed={self.state})"

    def step(self) -> int:
        """Move to the next state and return it."""
        self.state = (self.a * self.state + self.c) % self.m
        return self.state

    def raw(self, n: int) -> IntArray:
        """Return the next n states, as int64 (uint64 when m is above 2**63)."""
        n = numbers.integer("n", n)
        kind = _modular.integer_type(self.m)
        # 64-bit products are exact for a small modulus, and for a power of two the
        # bits that overflow are ones that the modulus would remove.
        fits = self.m <= 2**32 or self.m.bit_count() == 1
        if n < _modular.FEW or not fits:
            return np.array([self.step() for _ in range(n)], dtype=kind)
        return self._by_blocks(n).view(kind)

    def _by_blocks(self, n: int) -> Array:
        """Make each block of states by one leap from the block before it."""
        x = np.empty(n, dtype=np.uint64)
        x[0] = self.step()
        a, c = self.a % self.m, self.c % self.m  # x -> a * x + c takes `leap` steps
        done = leap = 1
        while done < n:
            block = x[done : done + leap]
            np.multiply(x[done - leap :][: len(block)], np.uint64(a), out=block)
            block += np.uint64(c)
            _modular.reduce_in_place(block, self.m)
            done += len(block)
            if leap < _modular.BLOCK:
                a, c = a * a % self.m, (a * c + c) % self.m
                leap *= 2
        self.state = int(x[-1])
        return x

    def _uniforms(self, n: int) -> FloatArray:
        return _modular.as_uniforms(self.raw(n), self.m)

    def _after(self, k: int, x: int) -> int:
        """Return the state k steps after x. A step is a matrix times (x, 1)."""
        return _modular.advance(((self.a, self.c), (0, 1)), (x, 1), k, self.m)[0]

    def jump(self, k: int) -> None:
        """Skip k outputs, in a time that grows only as log k.

        Examples
        --------
        >>> generator = LCG(16807, 0, 2**31 - 1, seed=1)
        >>> generator.jump(9999)
        >>> generator.step()
        1043618065
        """
        self.state = self._after(numbers.integer("k", k), self.state)

    def period(self) -> int:
        """Return the length of the cycle that the generator is on, or will fall into.

        It is found by number theory, so it is quick for any modulus. The state
        does not move.

        Examples
        --------
        >>> LCG(2, 0, 5, seed=1).period()
        4
        """
        x = self._after(_LONGEST_LEAD_IN, self.state)
        # On the cycle, a step is an invertible affine map modulo a divisor of m. The
        # order of such a map divides m * phi(m), which divides this product.
        factors = [self.m, self.m, *(p - 1 for p in _modular.prime_factors(self.m))]
        return _modular.shortest_return(lambda k: self._after(k, x) == x, factors)


def _as_parameters(a: int, c: int, m: int) -> tuple[int, int, int]:
    m = numbers.integer("m", m, least=2, most=_modular.MAX_MODULUS)
    return numbers.integer("a", a), numbers.integer("c", c), m


def hull_dobell_failures(a: int, c: int, m: int) -> tuple[str, ...]:
    """Name the conditions for period m that an LCG breaks; none means full period.

    Parameters
    ----------
    a, c, m : int
        Multiplier, increment and modulus.

    Examples
    --------
    >>> hull_dobell_failures(5, 3, 16)
    ()
    >>> hull_dobell_failures(7, 3, 16)
    ('4 divides m but not a − 1 = 6',)
    """
    a, c, m = _as_parameters(a, c, m)
    failures = []
    if math.gcd(c, m) > 1:
        failures.append(f"c and m share the factor {math.gcd(c, m)}")
    for prime in _modular.prime_factors(m):
        if (a - 1) % prime != 0:
            failures.append(f"the prime {prime} divides m but not a − 1 = {a - 1}")
    if m % 4 == 0 and (a - 1) % 4 != 0:
        failures.append(f"4 divides m but not a − 1 = {a - 1}")
    return tuple(failures)


def is_primitive_root(a: int, m: int) -> bool:
    """Tell whether the powers of a reach all of 1, ..., m - 1 modulo the prime m.

    Parameters
    ----------
    a : int
        The multiplier of a generator with c = 0.
    m : int
        A prime.

    Examples
    --------
    >>> is_primitive_root(16807, 2**31 - 1), is_primitive_root(4, 5)
    (True, False)
    """
    a, _, m = _as_parameters(a, 0, m)
    if not _modular.is_prime(m):
        raise ValueError(f"m must be prime, and {m} is not. Use LCG.period instead.")
    primes = _modular.prime_factors(m - 1)
    return a % m != 0 and all(pow(a, (m - 1) // q, m) != 1 for q in primes)
