import itertools
import math
import warnings
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from simcore.rng import LCG, hull_dobell_failures, is_primitive_root, prime_factors
from support import BELOW_ONE

M31 = 2**31 - 1


def by_definition(a, c, m, x, n):
    return [x := (a * x + c) % m for _ in range(n)]


def walked_period(a, c, m, x):
    seen = {}
    while x not in seen:
        seen[x] = len(seen)
        x = (a * x + c) % m
    return len(seen) - seen[x]


@st.composite
def parameters(draw):
    edges = [2**e + d for e in (31, 32, 53, 63, 64) for d in (-1, 0, 1)][:-1]
    m = draw(st.sampled_from(edges) | st.integers(2, 2**32) | st.integers(2, 2**64))
    value = st.integers(0, m - 1) | st.integers(max(0, m - 9), m - 1)
    a, c, seed = draw(value), draw(value), draw(value)
    assume(len(set(by_definition(a, c, m, seed, 66)[-2:])) == 2)
    return a, c, m, seed


def test_published_outputs():
    assert LCG(5, 3, 16, seed=7).raw(5).tolist() == [6, 1, 8, 11, 10]
    assert LCG(16807, 0, M31, seed=1).raw(10_000)[-1] == 1043618065


@pytest.mark.parametrize("kind", [int, np.int32, np.uint32, np.int64, np.uint64, float])
@pytest.mark.parametrize("n", [3, 1000])
def test_no_overflow_whatever_the_integer_type(kind, n):
    generator = LCG(kind(16807), kind(0), kind(M31), seed=kind(1))
    assert generator.raw(kind(n))[2] == 1622650073


@given(parameters())
def test_states_and_uniforms_are_exact_for_any_modulus(p):
    a, c, m, seed = p
    states = by_definition(*p, 300)
    assert LCG(a, c, m, seed=seed).raw(300).tolist() == states
    nearest = [min(float(Fraction(x, m)), BELOW_ONE) for x in states]
    assert LCG(a, c, m, seed=seed).random(300).tolist() == nearest


@pytest.mark.parametrize("m", [M31, 2**32 - 5, 2**32, 2**48, 2**64])
def test_a_run_of_many_blocks_is_exact(m):
    a, c = m - 1234567, m - 3
    assert LCG(a, c, m, seed=5).raw(70_000).tolist() == by_definition(
        a, c, m, 5, 70_000
    )


@pytest.mark.parametrize("m", [2**54, 2**64, 2**64 - 59])
def test_the_largest_state_does_not_round_up_to_one(m):
    assert LCG(1, 1, m, seed=m - 2).random() == BELOW_ONE


@given(parameters(), st.integers(0, 500))
def test_jumping_equals_stepping(p, k):
    generator = LCG(*p[:3], seed=p[3])
    generator.jump(k)
    assert generator.step() == by_definition(*p, k + 1)[-1]


def test_a_long_jump():
    generator = LCG(16807, 0, M31, seed=1)
    generator.jump(10**30)
    assert generator.state == pow(16807, 10**30, M31)


@pytest.mark.parametrize("m", range(2, 26))
def test_period_and_hull_dobell_against_walking(m):
    for a, c, seed in itertools.product(range(m + 2), range(m), {1, m - 1}):
        with warnings.catch_warnings(action="ignore"):  # dead seeds are among these
            generator = LCG(a, c, m, seed=seed)
        period = walked_period(a, c, m, seed)
        assert generator.period() == period
        assert generator.state == seed
        assert (not hull_dobell_failures(a, c, m)) == (period == m)


@pytest.mark.parametrize(
    ("a", "c", "m", "period"),
    [
        (2, 0, 5, 4),
        (16807, 0, M31, 2**31 - 2),
        (630360016, 0, M31, 2**31 - 2),
        (65539, 0, 2**31, 2**29),  # RANDU
        (6364136223846793005, 1442695040888963407, 2**64, 2**64),  # Knuth's MMIX
        (2, 0, 2**61 - 1, 61),
    ],
)
def test_known_periods(a, c, m, period):
    assert LCG(a, c, m, seed=1).period() == period


def test_each_broken_condition_is_named():
    assert hull_dobell_failures(5, 2, 256) == ("c and m share the factor 2",)
    assert hull_dobell_failures(5, 1, 200) == (
        "the prime 5 divides m but not a − 1 = 4",
    )
    assert hull_dobell_failures(11, 1, 256) == ("4 divides m but not a − 1 = 10",)


@pytest.mark.parametrize("m", [2, 3, 5, 31, 251])
def test_primitive_roots_against_their_powers(m):
    for a in range(m + 1):
        powers = {pow(a, k, m) for k in range(1, m)}
        assert is_primitive_root(a, m) == (powers == set(range(1, m)))


@pytest.mark.parametrize(
    "factors",
    [
        {},
        {2: 64},
        {2**64 - 59: 1},
        {2**32 - 17: 1, 2**32 - 5: 1},
        {2**32 - 5: 2},
        {43: 3, 47: 2},
        {151: 1, 751: 1, 28351: 1},  # fools Miller-Rabin for bases 2, 3, 5 and 7
    ],
)
def test_prime_factors(factors):
    assert prime_factors(math.prod(p**e for p, e in factors.items())) == factors


def test_factoring_gives_up_at_its_cap(monkeypatch):
    monkeypatch.setattr("simcore.rng._modular._MAX_STEPS", 1000)
    with pytest.raises(ValueError, match=r"No factor .* 1,000 steps"):
        prime_factors((2**61 - 1) * (2**89 - 1))


@pytest.mark.parametrize("seed", [0, M31, 2 * M31])
def test_a_zero_seed_is_refused_when_c_is_zero(seed):
    with pytest.raises(ValueError, match=f"seed={seed} is dead"):
        LCG(16807, 0, M31, seed=seed)


@pytest.mark.parametrize("p", [(5, 4, 16), (0, 7, 16), (2, 0, 2**64)])
def test_any_other_seed_that_leads_to_a_constant_warns(p):
    with pytest.warns(RuntimeWarning, match="seed=3 is dead"):
        generator = LCG(*p, seed=3)
    assert generator.period() == 1


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: LCG(5, 3, 1, seed=0), ValueError, "m must be at least 2"),
        (lambda: LCG(5, 3, 2**64 + 1, seed=0), ValueError, "m must be at most"),
        (lambda: LCG(5, 3, 2.0**64, seed=0), ValueError, "too large to be exact"),
        (lambda: LCG(5, 3, np.float32(M31), seed=0), ValueError, "too large to be"),
        (lambda: LCG(5.5, 3, 16, seed=0), ValueError, "a must be a whole number"),
        (lambda: LCG(5, 3, 16, seed=-1), ValueError, "seed must be at least 0"),
        (lambda: LCG(5, 3, 16, seed=None), TypeError, "seed must be a number"),
        (lambda: LCG(5, 3, 16, seed=0).jump(-1), ValueError, "k must be at least 0"),
        (lambda: is_primitive_root(3, 16), ValueError, "m must be prime"),
    ],
)
def test_bad_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call()
