"""The spectral test: the widest gap between the planes that hold an LCG's points."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from fractions import Fraction

from simcore._arguments import numbers
from simcore.rng._modular import MAX_MODULUS

__all__ = ["SpectralResult", "spectral_test"]

_MAX_DIM = 12
_Vector = list[int]
_Matrix = list[list[Fraction]]


def spectral_test(a: int, m: int, dim: int) -> SpectralResult:
    """Find the widest gap between parallel planes that hold all an LCG's points.

    The points are `dim` successive uniforms, from each of the m states. The
    increment only shifts them, so it is not needed. A generator that visits only
    some of the states may leave wider gaps. All arithmetic is exact.

    Parameters
    ----------
    a, m : int
        The multiplier, and a modulus from 2 to 2**64.
    dim : int
        The dimension, from 2 to 12.

    Examples
    --------
    >>> spectral_test(65539, 2**31, 3)
    ν² = 118 at z = (9, -6, 1); gap 0.0921
    """
    a = numbers.integer("a", a)
    m = numbers.integer("m", m, least=2, most=MAX_MODULUS)
    dim = numbers.integer("dim", dim, least=2, most=_MAX_DIM)
    # Every solution z is a sum of whole multiples of these rows.
    basis = [[m] + [0] * (dim - 1)]
    for j in range(1, dim):
        basis.append([-pow(a, j, m)] + [int(i == j) for i in range(1, dim)])
    z = _shortest(basis, *_reduce(basis))
    sign = 1 if next(entry for entry in reversed(z) if entry) > 0 else -1
    return SpectralResult(vector=tuple(sign * entry for entry in z))


@dataclass(frozen=True, kw_only=True, repr=False)
class SpectralResult:
    """The most widely spaced family of planes, as found by `spectral_test`.

    Attributes
    ----------
    vector : tuple of int
        A shortest nonzero z with z[0] + z[1] * a + z[2] * a**2 + ... = 0 modulo m.
        It is at right angles to the planes. Its last nonzero entry is positive.
    """

    vector: tuple[int, ...]

    @property
    def nu_squared(self) -> int:
        """The squared length of `vector`, exactly."""
        return sum(entry**2 for entry in self.vector)

    @property
    def gap(self) -> float:
        """The distance between neighbouring planes, 1 / nu."""
        return 1 / math.sqrt(self.nu_squared)

    def __repr__(self) -> str:
        return f"ν² = {self.nu_squared} at z = {self.vector}; gap {self.gap:.3g}"


def _dot(first: _Vector, second: _Vector) -> int:
    return sum(x * y for x, y in zip(first, second, strict=True))


def _reduce(basis: list[_Vector]) -> tuple[_Matrix, list[Fraction]]:
    """Make the rows nearly orthogonal in place, by Lenstra, Lenstra and Lovász.

    Return their Gram–Schmidt form. Row i is mu[i][j] times each earlier direction j,
    plus a part at right angles to them all, whose squared length is heights[i].
    """
    # The first rows are triangular, so their Gram–Schmidt form can be written down.
    m = basis[0][0]
    mu = [
        [Fraction(row[j], m) * (j == 0) for j in range(i)]
        for i, row in enumerate(basis)
    ]
    heights = [Fraction(m * m)] + [Fraction(1)] * (len(basis) - 1)
    k = 1
    while k < len(basis):
        for j in reversed(range(k)):  # shorten row k by each of the rows before it
            if q := round(mu[k][j]):
                basis[k] = [x - q * y for x, y in zip(basis[k], basis[j], strict=True)]
                for i, coefficient in enumerate([*mu[j], Fraction(1)]):
                    mu[k][i] -= q * coefficient
        old = mu[k][k - 1]
        height = heights[k] + old**2 * heights[k - 1]  # of row k, if it moved up
        if 4 * height >= 3 * heights[k - 1]:
            k += 1
            continue
        # It is much lower than row k - 1, so swap the two.
        new = old * heights[k - 1] / height
        basis[k - 1], basis[k] = basis[k], basis[k - 1]
        heights[k - 1], heights[k] = height, heights[k - 1] * heights[k] / height
        mu[k - 1], mu[k] = mu[k][:-1], [*mu[k - 1], new]
        for row in mu[k + 1 :]:
            across = row[k - 1] - old * row[k]
            row[k - 1], row[k] = row[k] + new * across, across
        k = max(k - 1, 1)
    return mu, heights


def _shortest(basis: list[_Vector], mu: _Matrix, heights: list[Fraction]) -> _Vector:
    """Try every combination of the rows that could beat the best so far."""
    best = basis[0]

    def search(chosen: _Vector, length: Fraction) -> None:
        """Choose a multiple of the next row, given those of all the later rows."""
        nonlocal best
        i = len(basis) - len(chosen) - 1
        if i < 0:
            if any(chosen):
                best = [_dot(chosen, list(col)) for col in zip(*basis, strict=True)]
            return
        centre = -sum(x * row[i] for x, row in zip(chosen, mu[i + 1 :], strict=True))
        below = math.floor(centre)
        for outwards in itertools.count(below, -1), itertools.count(below + 1):
            for x in outwards:
                longer = length + (x - centre) ** 2 * heights[i]
                if longer >= _dot(best, best):
                    break
                search([x, *chosen], longer)

    search([], Fraction(0))
    return best
