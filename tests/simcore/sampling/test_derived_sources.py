"""What every normal-based sampler promises about sizes, seeds and generators."""

from functools import partial

import numpy as np
import pytest
from scipy import stats

from simcore import sampling
from simcore.rng import LCG
from support import BELOW_ONE, Cycle

# Each with its least value, its greatest, and the shape of one draw.
REAL, POSITIVE = (-1e308, 1e308, ()), (0, 1e308, ())
INSIDE = (1e-300, BELOW_ONE, (2,))
SAMPLERS = [
    (partial(sampling.box_muller), *REAL),
    (partial(sampling.polar), *REAL),
    (partial(sampling.normal, 1, 2), *REAL),
    (partial(sampling.mixture, [1, 2], [stats.norm(), sampling.polar]), *REAL),
    (partial(sampling.gamma, 0.3, rate=1), *POSITIVE),
    (partial(sampling.gamma, 1e300, scale=1), *POSITIVE),
    (partial(sampling.erlang, 1, rate=1), *POSITIVE),
    (partial(sampling.chi_square, 1), *POSITIVE),
    (partial(sampling.beta, 0.001, 0.001), 0, 1, ()),
    (partial(sampling.student_t, 1), *REAL),
    (partial(sampling.fisher_f, 1, 1), *POSITIVE),
    (partial(sampling.lognormal, 0, 1), *POSITIVE),
    (partial(sampling.multivariate_normal, [0] * 3, np.eye(3)), -9, 9, (3,)),
    (partial(sampling.multinomial, 9, [1, 2, 3]), 0, 9, (3,)),
    (partial(sampling.gaussian_copula, 0.5), *INSIDE),
    (partial(sampling.t_copula, 0.5, 0.1), *INSIDE),
    (partial(sampling.clayton_copula, 200), *INSIDE),
]
pytestmark = pytest.mark.parametrize(
    ("sampler", "low", "high", "each"),
    SAMPLERS,
    ids=[row[0].func.__name__ for row in SAMPLERS],
)


def test_any_size(sampler, low, high, each):
    for size, shape in [(0, (0,)), (1, (1,)), (1e1, (10,)), ((3, 5), (3, 5)), ((), ())]:
        assert sampler(size, rng=1).shape == (*shape, *each)
    with pytest.raises(ValueError, match="size must be at least 0"):
        sampler(-1)


def test_a_seed_acts_as_one_generator(sampler, low, high, each):
    x = sampler(101, rng=1)
    assert np.array_equal(x, sampler(101, rng=np.random.default_rng(1)))


def test_toy_generators_and_extreme_uniforms_stay_in_the_support(
    sampler, low, high, each
):
    for rng in [
        LCG(5, 3, 16, seed=9),
        LCG(5, 1, 256, seed=1),
        Cycle(0, 0, BELOW_ONE, BELOW_ONE, 0.5, 0, 0.5, 0.5, 0.3, BELOW_ONE, 0.4),
    ]:
        x = sampler(200, rng=rng)
        assert np.all((low <= x) & (x <= high))
