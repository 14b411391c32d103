import numpy as np
import pytest

from simcore.rng import MersenneTwister


def test_published_output():
    assert MersenneTwister().raw(10_000)[-1] == 4123659995


@pytest.mark.parametrize("seed", [0, 1, 5489, 2**32 - 1])
def test_uniforms_match_numpy(seed):
    expected = np.random.RandomState(seed).random(2000)
    np.testing.assert_array_equal(MersenneTwister(seed).random(2000), expected)


@pytest.mark.parametrize("seed", [-1, 2**32])
def test_a_seed_out_of_range_is_refused(seed):
    with pytest.raises(ValueError, match="seed must be at"):
        MersenneTwister(seed)
