"""The Mersenne Twister, MT19937."""

from __future__ import annotations

import numpy as np

from simcore._arguments import numbers
from simcore._streams import BaseGenerator
from simcore._types import FloatArray, IntArray

__all__ = ["MersenneTwister"]


class MersenneTwister(BaseGenerator):
    """Matsumoto and Nishimura's MT19937, of period 2**19937 - 1.

    Each uniform takes 53 bits from two outputs, so that ``random`` agrees with
    ``numpy.random.RandomState(seed).random``.

    Parameters
    ----------
    seed : int
        From 0 to 2**32 - 1.

    Notes
    -----
    It cannot jump ahead.

    Examples
    --------
    >>> int(MersenneTwister().raw(10_000)[-1])
    4123659995
    """

    def __init__(self, seed: int = 5489) -> None:
        self.seed = numbers.integer("seed", seed, most=2**32 - 1)
        words = [self.seed]
        for i in range(1, 624):
            words.append((1812433253 * (words[-1] ^ (words[-1] >> 30)) + i) % 2**32)
        self._words: IntArray = np.array(words, dtype=np.uint32)
        self._used = 624  # how many of the words have been handed out

    def __repr__(self) -> str:
        return f"<MersenneTwister from seed {self.seed}>"

    def raw(self, n: int) -> IntArray:
        """Return the next n 32-bit outputs, as int64."""
        words = np.empty(numbers.integer("n", n), dtype=np.uint32)
        done = 0
        while done < len(words):
            if self._used == 624:
                self._words, self._used = _twist(self._words), 0
            fresh = self._words[self._used :][: len(words) - done]
            words[done : done + len(fresh)] = fresh
            done += len(fresh)
            self._used += len(fresh)
        return _temper(words).astype(np.int64)

    def _uniforms(self, n: int) -> FloatArray:
        words = self.raw(2 * n)
        bits = (words[0::2] >> 5) * 2**26 + (words[1::2] >> 6)
        return np.asarray(bits / 2**53, dtype=np.float64)


def _twist(old: IntArray) -> IntArray:
    """Compute the next 624 words of the recurrence from the last 624."""
    x = np.concatenate([old, np.empty_like(old)])
    # Word n + 624 needs word n + 397, so 227 words can be made at a time.
    for start, end in [(0, 227), (227, 454), (454, 624)]:
        y = (x[start:end] & 0x80000000) | (x[start + 1 : end + 1] & 0x7FFFFFFF)
        twisted = (y >> 1) ^ ((y & 1) * 0x9908B0DF)
        x[start + 624 : end + 624] = x[start + 397 : end + 397] ^ twisted
    return x[624:]


def _temper(y: IntArray) -> IntArray:
    """Mix the bits within each word before it is handed out."""
    y = y ^ (y >> 11)
    y = y ^ ((y << 7) & 0x9D2C5680)
    y = y ^ ((y << 15) & 0xEFC60000)
    return y ^ (y >> 18)
