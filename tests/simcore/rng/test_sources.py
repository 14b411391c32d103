"""What every generator promises, and what `rng` and distribution arguments accept."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from simcore.rng import LCG, MRG, MersenneTwister, MRG32k3a, as_sampler, uniforms
from simcore.sampling import exponential
from support import BELOW_ONE, Cycle, assert_fits

GENERATORS = {
    "16807": lambda: LCG(16807, 0, 2**31 - 1, seed=1),
    "2**64": lambda: LCG(6364136223846793005, 1, 2**64, seed=1),
    "2**61-1": lambda: LCG(2**30 - 2**19, 0, 2**61 - 1, seed=1),
    "MRG": lambda: MRG([107374182, 0, 0, 0, 104480], 2**31 - 1, seed=[1, 2, 3, 4, 5]),
    "MRG32k3a": MRG32k3a,
    "MT": MersenneTwister,
}
every_generator = pytest.mark.parametrize("make", GENERATORS.values(), ids=GENERATORS)


@every_generator
@settings(max_examples=25)
@given(sizes=st.lists(st.none() | st.integers(0, 1500), min_size=1, max_size=6))
def test_the_sequence_does_not_depend_on_how_draws_are_split(make, sizes):
    generator = make()
    pieces = np.hstack([generator.random(size) for size in [*sizes, 3]])
    np.testing.assert_array_equal(pieces, make().random(len(pieces)))


@every_generator
def test_shapes_and_uniformity(make):
    assert type(make().random()) is float
    np.testing.assert_array_equal(make().random((2, 3)), make().random(6).reshape(2, 3))
    assert_fits(make().random(50_000), stats.uniform())


def test_a_seed_means_numpy_and_a_generator_carries_on():
    expected = np.random.default_rng(7).random(4)
    np.testing.assert_array_equal(uniforms(4, rng=np.int8(7)), expected)
    rng = np.random.default_rng(7)
    uniforms(2, rng=rng)
    np.testing.assert_array_equal(uniforms(2, rng=rng), expected[2:])


def test_no_seed_means_fresh_numbers():
    assert uniforms(1) != uniforms(1)


def test_any_object_with_random_will_do():
    assert uniforms((2, 2), rng=Cycle(0.1, 0.2, 0.3)).tolist() == [
        [0.1, 0.2],
        [0.3, 0.1],
    ]
    expected = np.random.RandomState(1).random(3)
    np.testing.assert_array_equal(uniforms(3, rng=np.random.RandomState(1)), expected)


@pytest.mark.parametrize("rng", [1.5, "1", True, [1.5], MRG32k3a])
def test_what_is_no_generator_is_refused(rng):
    with pytest.raises(TypeError, match="rng must be"):
        uniforms(3, rng=rng)


@pytest.mark.parametrize("bad", [1.0, -0.1, np.nan])
def test_a_generator_that_leaves_the_unit_interval_is_caught(bad):
    with pytest.raises(ValueError, match=f"{bad} at position 1"):
        uniforms(3, rng=Cycle(0.5, bad))


def test_a_generator_that_miscounts_is_caught():
    class Short:
        def random(self, size):
            return [0.5]

    with pytest.raises(ValueError, match="must have 3 values, not 1"):
        uniforms(3, rng=Short())


@pytest.mark.parametrize("size", [-1, 2.5, (2, -1), None, "3"])
def test_a_bad_size_is_named(size):
    with pytest.raises((TypeError, ValueError), match="size must be"):
        uniforms(size)


def test_each_form_of_distribution():
    rng = Cycle(0.5)
    for form in [stats.expon(scale=0.5), partial(exponential, 2), np.log(2) / 2]:
        np.testing.assert_allclose(as_sampler(form)(3, rng=rng), [np.log(2) / 2] * 3)


@pytest.mark.parametrize(
    "distribution", [stats.norm(), stats.poisson(3), stats.randint(1, 7), stats.t(2)]
)
def test_extreme_uniforms_give_possible_values(distribution):
    values = as_sampler(distribution)(2, rng=Cycle(0.0, BELOW_ONE))
    chance = getattr(distribution, "pmf", None) or distribution.pdf
    assert np.isfinite(values).all()
    assert (chance(values) > 0).all()


def test_a_trace_is_replayed_once_in_order():
    replay = as_sampler(pd.Series([3, 1, 4], index=[2, 1, 0]), name="service")
    assert replay(2, rng=None).tolist() == [3, 1]
    with pytest.raises(ValueError, match="service is a trace of 3 values, but 4"):
        replay(2, rng=None)
    assert replay(1, rng=None).tolist() == [4]


@pytest.mark.parametrize(
    ("form", "message"),
    [
        (exponential, r"callable as sampler\(size, rng=rng\)"),
        (lambda size: 1, r"callable as sampler\(size, rng=rng\)"),
        (stats.gamma, "missing or invalid parameters"),
        (stats.expon(scale=-1), "missing or invalid parameters"),
        ("normal", "must be a function"),
        (None, "must be a function"),
        (np.nan, "finite"),
    ],
)
def test_what_is_no_distribution_is_refused(form, message):
    with pytest.raises((TypeError, ValueError), match=message):
        as_sampler(form)
