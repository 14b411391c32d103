"""Arithmetic modulo m for the congruential generators: on arrays, and for periods."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore._arguments import numbers
from simcore._types import FloatArray, IntArray

__all__ = ["prime_factors"]

MAX_MODULUS = 2**64
FEW = 128  # below this many draws, a plain loop beats setting up arrays
BLOCK = 2**14  # values worked on at once: few enough to stay in the CPU's cache
# With these bases the Miller-Rabin test is exact below 3.3e24.
_SMALL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41)
# Pollard's method needs about sqrt(p) steps to find a factor p: some 2**16 for any
# number up to 2**64.
_MAX_STEPS = 2**21


def integer_type(m: int) -> type[np.integer[Any]]:
    """Choose a signed type where it fits, so that differences do not wrap around."""
    return np.int64 if m <= 2**63 else np.uint64


def reduce_in_place(x: NDArray[np.uint64], m: int) -> None:
    """Replace x by x mod m."""
    if m.bit_count() == 1:
        x &= np.uint64(m - 1)
    else:
        x -= x // np.uint64(m) * np.uint64(m)  # NumPy vectorises // but not %


def as_uniforms(x: IntArray, m: int) -> FloatArray:
    """Return x / m, correctly rounded, except that it never rounds up to 1."""
    if m <= 2**53:
        return np.divide(x, m, dtype=np.float64)
    if m.bit_count() == 1:
        u = np.divide(x, float(m), dtype=np.float64)
    else:  # converting x and m to floats first would round three times
        u = np.array([value / m for value in x.tolist()], dtype=np.float64)
    return np.minimum(u, 1 - 2.0**-53, out=u)


def advance(matrix: Any, state: Any, steps: int, m: int) -> tuple[int, ...]:
    """Multiply a state `steps` times by a matrix modulo m, by repeated squaring.

    The matrix is a tuple of rows. The arithmetic is on Python's ints, and so is exact.
    """
    x = np.array(state, dtype=object)
    for bit in range(steps.bit_length()):
        is_set = steps >> bit & 1
        if is_set or bit % 128 == 127:  # so that `squared` never recurses deeply
            power = squared(matrix, bit, m)
            x = power @ x % m if is_set else x
    return tuple(x)


@lru_cache(maxsize=1024)
def squared(matrix: Any, times: int, m: int) -> Any:
    """Return the matrix that takes 2**times steps at once."""
    if times == 0:
        return np.array(matrix, dtype=object) % m
    half = squared(matrix, times - 1, m)
    return half @ half % m


@lru_cache
def is_prime(n: int) -> bool:
    """Test n by Miller and Rabin's method."""
    if n < 2 or any(n % p == 0 for p in _SMALL_PRIMES):
        return n in _SMALL_PRIMES
    odd, twos = n - 1, 0  # n - 1 is odd * 2**twos
    while odd % 2 == 0:
        odd, twos = odd // 2, twos + 1
    return all(
        pow(base, odd, n) == 1
        or any(pow(base, odd << i, n) == n - 1 for i in range(twos))
        for base in _SMALL_PRIMES
    )


def prime_factors(n: int) -> dict[int, int]:
    """Factor n into primes.

    Parameters
    ----------
    n : int
        Any number from 1 to 2**64. A larger one is refused if it has two prime
        factors above about 10**12.

    Returns
    -------
    dict
        Each prime, in increasing order, with its exponent.

    Notes
    -----
    It gives up after 2**21 steps without a factor. Above 3.3e24, primality is probable
    and not proved.

    Examples
    --------
    >>> prime_factors(360)
    {2: 3, 3: 2, 5: 1}
    """
    pending = [numbers.integer("n", n, least=1)]
    primes = []
    while pending:
        n = pending.pop()
        if is_prime(n):
            primes.append(n)
        elif n > 1:
            divisor = _find_divisor(n)
            pending += [divisor, n // divisor]
    return dict(Counter(sorted(primes)))


def _find_divisor(n: int) -> int:
    """Find a proper divisor of a composite n, by Pollard's rho method."""
    for p in _SMALL_PRIMES:
        if n % p == 0:
            return p
    slow, fast, shift = 2, 2, 1
    for _ in range(_MAX_STEPS):
        slow = (slow * slow + shift) % n
        fast = ((fast * fast + shift) ** 2 + shift) % n
        divisor = math.gcd(slow - fast, n)
        if divisor == n:  # this walk closed on itself: try another
            slow, fast, shift = 2, 2, shift + 1
        elif divisor > 1:
            return divisor
    raise ValueError(
        f"No factor of {n} was found in {_MAX_STEPS:,} steps. "
        "Numbers up to 2**64 can be factored; larger ones only sometimes."
    )


def shortest_return(returns_after: Callable[[int], bool], factors: list[int]) -> int:
    """Find a period, given numbers whose product is a multiple of it."""
    period = math.prod(factors)
    for prime in {p for factor in factors for p in prime_factors(factor)}:
        while period % prime == 0 and returns_after(period // prime):
            period //= prime
    return period
