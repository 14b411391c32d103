"""The Asian option's payoff, and the exact price of its geometric twin."""

import numpy as np
import pytest
from scipy import stats

from simcore.models import asian_payoff, geometric_asian_price
from support import BELOW_ONE, assert_mean

MARKET = {"spot": 50, "strike": 45, "rate": 0.1, "volatility": 0.4, "maturity": 2}


def test_a_path_worked_by_hand():
    # With rate = volatility**2 / 2 there is no drift: the prices are 100e and 100e^3.
    u = stats.norm.cdf([[1, 2]])
    market = {"rate": 0.5, "volatility": 1, "maturity": 2}
    e = np.e
    assert asian_payoff(u, **market) == pytest.approx((50 * (e + e**3) - 100) / e)
    geometric = asian_payoff(u, average="geometric", **market)
    assert geometric == pytest.approx((100 * e**2 - 100) / e)


def test_one_date_is_a_european_call():
    assert geometric_asian_price(1) == pytest.approx(10.4506, abs=5e-5)


@pytest.mark.parametrize("dates", [2, 12])
def test_the_exact_price_agrees_with_quadrature_and_simulation(dates):
    t = 2 * np.arange(1, dates + 1) / dates
    spread = 0.4 * np.sqrt(np.minimum.outer(t, t).mean())
    law = stats.lognorm(spread, scale=50 * np.exp((0.1 - 0.08) * t.mean()))
    expected = np.exp(-0.2) * law.expect(lambda g: g - 45, lb=45)
    assert geometric_asian_price(dates, **MARKET) == pytest.approx(expected)
    u = np.random.default_rng(1).random((100_000, dates))
    assert_mean(asian_payoff(u, average="geometric", **MARKET), expected)


def test_extreme_uniforms_give_finite_payoffs():
    low, high = asian_payoff([[0, 0], [BELOW_ONE, BELOW_ONE]])
    assert low == 0 < high < np.inf


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: asian_payoff([[0.5, -1.2]]), r"-1.2 at position \(0, 1\)"),
        (lambda: asian_payoff([0.5, 0.5]), "table"),
        (lambda: asian_payoff([[0.5]], average="mean"), "geometric"),
        (lambda: asian_payoff([[0.5]], strike=-1), "strike"),
        (lambda: geometric_asian_price(0), "dates"),
        (lambda: geometric_asian_price(12, volatility=20), "0.2"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
