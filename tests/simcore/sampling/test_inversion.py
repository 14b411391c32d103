import numpy as np
import pytest
from scipy import stats

from simcore.rng import LCG
from simcore.sampling import (
    bernoulli,
    exponential,
    geometric,
    triangular,
    uniform,
    weibull,
)
from support import BELOW_ONE, Cycle, assert_fits, assert_mean, assert_share


@pytest.mark.parametrize("rate", [1e-12, 0.3, 4, 1e12])
def test_exponential_fits(rate):
    assert_fits(exponential(rate, 100_000, rng=1), stats.expon(scale=1 / rate))


@pytest.mark.parametrize("p", [0.001, 0.3, 0.999])
def test_bernoulli_fits(p):
    assert_share(bernoulli(p, 100_000, rng=1).sum(), 100_000, p)


def test_both_increase_with_the_uniform():
    u = np.linspace(0, BELOW_ONE, 50)
    assert (np.diff(exponential(2, 50, rng=Cycle(*u))) > 0).all()
    assert bernoulli(0.3, 50, rng=Cycle(*u)).tolist() == [0] * 35 + [1] * 15


def test_extreme_uniforms_give_possible_values():
    assert exponential(1, 1, rng=LCG(5, 3, 16, seed=9)).tolist() == [0.0]
    assert exponential(1, 1, rng=Cycle(BELOW_ONE))[0] == pytest.approx(53 * np.log(2))
    assert bernoulli(0, 2, rng=Cycle(0.0, BELOW_ONE)).tolist() == [0, 0]
    assert bernoulli(1, 2, rng=Cycle(0.0, BELOW_ONE)).tolist() == [1, 1]


@pytest.mark.parametrize(
    "rate", [0, -1, 1e-320, 10**400, np.nan, np.inf, "2", None, [1, 2]]
)
def test_a_bad_rate_is_named(rate):
    with pytest.raises((TypeError, ValueError), match="rate must be"):
        exponential(rate, 3)


def test_a_percentage_for_p_suggests_the_fraction():
    with pytest.raises(ValueError, match=r"write p=0\.3\."):
        bernoulli(30, 3)


@pytest.mark.parametrize(("low", "high"), [(-3, 5), (1e9, 1e9 + 1), (0, 1e-200)])
def test_uniform_fits(low, high):
    assert_fits(uniform(low, high, 100_000, rng=1), stats.uniform(low, high - low))


def test_uniform_never_rounds_up_to_high():
    assert uniform(1, 2, 2, rng=Cycle(0.0, BELOW_ONE)).tolist() == [1, 2 - 2.0**-52]


@pytest.mark.parametrize(("shape", "scale"), [(0.02, 1), (0.5, 1e-9), (2, 7), (500, 1)])
def test_weibull_fits(shape, scale):
    x = weibull(shape, 100_000, scale=scale, rng=1)
    assert_fits(x, stats.weibull_min(shape, scale=scale))


@pytest.mark.parametrize(
    ("low", "mode", "high"), [(0, 1, 2), (-1, -1, 4), (-1, 4, 4), (0, 1e199, 1e200)]
)
def test_triangular_fits(low, mode, high):
    exact = stats.triang((mode - low) / (high - low), low, high - low)
    assert_fits(triangular(low, mode, high, 100_000, rng=1), exact)


def test_the_two_geometric_conventions():
    assert_mean(geometric(0.25, 100_000, rng=1), 3)
    assert_mean(geometric(0.25, 100_000, start=1, rng=1), 4)


def test_geometric_at_the_ends_of_p():
    assert_fits(geometric(1e-17, 100_000, rng=1), stats.expon(scale=1e17))
    assert geometric(1e-17, 1, rng=Cycle(BELOW_ONE))[0] > 3e18
    assert geometric(1, 2, rng=Cycle(0.0, BELOW_ONE)).tolist() == [0, 0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: uniform(2, 1, 3), "low must be below high"),
        (lambda: uniform(-1e308, 1e308, 3), "up to 1e300"),
        (lambda: triangular(0, 3, 2, 3), "mode must be from"),
        (lambda: weibull(0, 3), "shape must be above 0"),
        (lambda: weibull(0.001, 1000, rng=1), "too large for a float"),
        (lambda: geometric(0, 3), "p must be at least"),
        (lambda: geometric(0.5, 3, start=2), "start must be at most 1"),
    ],
)
def test_bad_parameters_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
