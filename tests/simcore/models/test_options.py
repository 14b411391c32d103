"""Price paths and the European call, against the lognormal distribution."""

import math

import numpy as np
import pytest
from scipy import stats

from simcore.models import black_scholes, european_call, price_paths
from simcore.rng import LCG
from support import assert_fits, assert_mean

MARKET = {"spot": 50, "rate": -0.02, "volatility": 0.4, "maturity": 2.5}


def price_at(t):
    return stats.lognorm(0.4 * math.sqrt(t), scale=50 * math.exp(-0.1 * t))


def test_the_price_in_the_book():
    assert round(black_scholes(), 4) == 10.4506
    assert_mean(european_call(400_000, rng=1), 10.4506)


@pytest.mark.parametrize("strike", [20, 50, 90])
def test_formula_and_sampler_agree_with_quadrature(strike):
    exact = math.exp(0.05) * price_at(2.5).expect(lambda s: s - strike, lb=strike)
    assert black_scholes(strike=strike, **MARKET) == pytest.approx(exact)
    assert_mean(european_call(100_000, strike=strike, rng=1, **MARKET), exact)


def test_a_path_has_the_right_law_at_each_date():
    normals = np.random.default_rng(1).normal(size=(20_000, 5))
    paths = price_paths(normals, **MARKET)
    for step in range(5):
        assert_fits(paths[:, step], price_at(0.5 * (step + 1)))
    assert_fits(50 * paths[:, 4] / paths[:, 1], price_at(1.5))
    assert price_paths(normals[0].tolist(), **MARKET) == pytest.approx(paths[0])


def test_no_volatility_leaves_only_interest():
    exact = 100 - 100 * math.exp(-0.05)
    assert black_scholes(volatility=0) == pytest.approx(exact)
    assert european_call((2, 3), volatility=0) == pytest.approx(np.full((2, 3), exact))
    assert black_scholes(volatility=0, strike=200) == 0


def test_a_toy_generator_and_an_empty_draw():
    assert np.isfinite(european_call(16, rng=LCG(5, 3, 16, seed=9))).all()
    assert european_call(0).shape == (0,)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: black_scholes(volatility=20), r"for 20%, write 0\.2"),
        (lambda: black_scholes(maturity=0), "maturity must be above 0"),
        (lambda: european_call(5, strike=-1), "strike must be above 0"),
        (lambda: european_call(5, volatility=-0.2), "volatility must be at least 0"),
        (lambda: price_paths([[0, -np.inf]]), r"-inf at position \(0, 1\)"),
        (lambda: price_paths([1e6]), "too large for a float"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
