"""The spectral test, against published values and brute force."""

import math

import numpy as np
import pytest

from simcore.rng import LCG, spectral_test

# Knuth, The Art of Computer Programming, volume 2, section 3.3.4, table 1. It lists
# RANDU with the modulus 2**29, which is its period.
KNUTH = {
    (16807, 2**31 - 1): [282475250, 408197, 21682, 4439, 895],
    (48271, 2**31 - 1): [1990735345, 1433881, 47418, 4404, 1402],
    (65539, 2**29): [536936458, 118, 116, 116, 116],
}
# Hermite's constants, each to the power of its dimension.
HERMITE = {2: 4 / 3, 3: 2, 4: 4, 5: 8, 6: 64 / 3}


def brute_force(a, m, dim):
    """Try all later entries within Hermite's bound; each fixes the best first one."""
    reach = int((HERMITE[dim] * m * m) ** (1 / (2 * dim))) + 1
    rest = np.indices([2 * reach + 1] * (dim - 1)).reshape(dim - 1, -1).T - reach
    first = rest @ [pow(a, j, m) for j in range(1, dim)] % m
    lengths = np.minimum(first, m - first) ** 2 + (rest**2).sum(axis=1)
    return min(m * m, lengths[lengths > 0].min())


@pytest.mark.parametrize(("a", "m"), KNUTH)
def test_knuths_values(a, m):
    assert [spectral_test(a, m, dim).nu_squared for dim in range(2, 7)] == KNUTH[a, m]


def test_a_64_bit_value_is_exact():
    result = spectral_test(np.uint64(6364136223846793005), 2**64, np.int8(2))
    assert result.nu_squared == 8810664174654508192
    assert type(result.nu_squared) is int


@pytest.mark.parametrize("dim", range(2, 7))
def test_brute_force_agrees(dim):
    cases = [(a, m) for m in (2, 3, 16, 31) for a in range(m + 2)]
    cases += [(a, m) for m in (1009, 4096) for a in range(5, m, m // 15)]
    for a, m in cases:
        assert spectral_test(a, m, dim).nu_squared == brute_force(a, m, dim), (a, m)


@pytest.mark.parametrize("m", [2**64, 2**64 - 59])
def test_large_moduli_give_solutions_with_the_known_symmetry(m):
    """The inverse multiplier makes the same points, with coordinates reversed."""
    for a in [3, m - 1, 2**32 + 1, 6364136223846793005, 0xD1342543DE82EF95]:
        shortest = math.inf
        for dim in [2, 3, 4, 5, 6, 8, 12]:
            result = spectral_test(a, m, dim)
            assert sum(z * a**j for j, z in enumerate(result.vector)) % m == 0
            assert 0 < result.nu_squared <= shortest
            shortest = result.nu_squared
            assert shortest == spectral_test(pow(a, -1, m), m, dim).nu_squared


def test_randu_lies_on_fifteen_planes():
    result = spectral_test(65539, 2**31, 3)
    assert (result.vector, result.nu_squared) == ((9, -6, 1), 118)
    assert result.gap == pytest.approx(118**-0.5)
    triples = LCG(65539, 0, 2**31, seed=1).random((10_000, 3))
    assert set(triples @ result.vector) == set(range(-5, 10))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((5, 16, 1), "dim must be at least 2"),
        ((5, 16, 13), "dim must be at most 12"),
        ((5, 1, 2), "m must be at least 2"),
        ((5, 2**64 + 1, 2), "m must be at most"),
        ((5, 2.0**64, 2), "too large to be exact"),
        ((2.5, 16, 2), "a must be a whole number"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        spectral_test(*arguments)
