import numpy as np
import pytest
from scipy import stats

from simcore.rng import LCG, MersenneTwister, MRG32k3a, split
from support import ALPHA, SIGMAS, Cycle, assert_fits

SPLITTABLE = {
    "seed": lambda: 1,
    "PCG64": lambda: np.random.default_rng(1),
    "jumped": lambda: np.random.Generator(np.random.PCG64(1).jumped()),
    "Philox": lambda: np.random.Generator(np.random.Philox(key=1)),
    "MRG32k3a": MRG32k3a,
}
splittable = pytest.mark.parametrize("make", SPLITTABLE.values(), ids=SPLITTABLE)


def firsts(streams):
    return [stream.random() for stream in streams]


@splittable
def test_a_stream_is_the_same_however_many_are_made(make):
    assert firsts(split(make(), 3)) == firsts(split(make(), 10))[:3]


@splittable
def test_streams_are_uniform_and_uncorrelated(make):
    draws = np.array([stream.random(2000) for stream in split(make(), 1000)])
    assert_fits(draws[:, 0], stats.uniform())
    neighbours = np.corrcoef(draws[:-1, 0], draws[1:, 0])[0, 1]
    assert abs(neighbours) < SIGMAS / np.sqrt(999)
    assert stats.pearsonr(draws[0], draws[1]).pvalue > ALPHA


@pytest.mark.parametrize("rng", [np.random.default_rng(1), MRG32k3a()])
def test_no_way_of_splitting_repeats_a_stream(rng):
    first, second = split(rng, 3), split(rng, 3)
    nested = [inner for stream in first for inner in split(stream, 3)]
    draws = np.concatenate([s.random(20) for s in [rng, *first, *second, *nested]])
    assert len(set(draws)) == len(draws)
    assert {type(stream) for stream in nested} == {type(rng)}


def test_a_restored_generator_splits_as_it_did():
    rng = np.random.default_rng(1)
    saved = rng.bit_generator.state
    before = firsts(split(rng, 2))
    rng.bit_generator.state = saved
    assert firsts(split(rng, 2)) == before


@pytest.mark.parametrize("rng", [LCG(5, 3, 16, seed=7), MersenneTwister(), Cycle(0.5)])
def test_a_generator_that_cannot_be_split_is_shared(rng):
    assert [stream is rng for stream in split(rng, 2)] == [True, True]


def test_swapped_arguments_are_refused():
    with pytest.raises(TypeError, match="n must be a number"):
        split(2, np.random.default_rng(1))
