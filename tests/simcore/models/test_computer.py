"""The shared computer, against sums over its counts."""

import numpy as np
import pytest
from scipy import stats

from simcore.models import SharedComputer
from simcore.rng import LCG
from support import assert_mean, assert_share


def by_conditioning(model, minutes):
    """Sum over the active subscribers k and their extra tasks j."""
    k, j = np.arange(1, model.subscribers + 1)[:, None], np.arange(1200)
    people = stats.binom(model.subscribers, model.active)
    fits = stats.gamma.cdf(minutes, model.shape * (k + j), scale=1 / model.rate)
    return (
        people.pmf(0) + (people.pmf(k) * stats.nbinom.pmf(j, k, model.p) * fits).sum()
    )


def test_the_values_in_the_book():
    model = SharedComputer()
    assert round(model.mean, 1) == 1666.7
    assert round(model.cdf(1440), 4) == 0.1740
    assert model.cdf(1440) == pytest.approx(by_conditioning(model, 1440), abs=1e-10)
    loads = model.sample(10_000, rng=1)
    assert_mean(loads, 5000 / 3)
    assert_mean((loads - 5000 / 3) ** 2, 240.755**2)
    assert_share((loads <= 1440).sum(), 10_000, 0.1740)


@pytest.mark.parametrize(("active", "p"), [(0.2, 0.5), (1, 1), (0.6, 0.05)])
def test_small_models_with_idle_days(active, p):
    model = SharedComputer(subscribers=3, active=active, p=p, shape=0.5, rate=2)
    loads = model.sample((100, 200), rng=1)
    for minutes in [0, model.mean / 2, 3 * model.mean]:
        exact = by_conditioning(model, minutes)
        assert model.cdf(minutes) == pytest.approx(exact, abs=1e-10)
        assert_share((loads <= minutes).sum(), loads.size, exact)
    assert model.cdf(-1) == 0


def test_the_largest_model_keeps_nine_places():
    model = SharedComputer(subscribers=10**6, active=1, p=1, shape=1, rate=1)
    assert model.cdf(10**6) == pytest.approx(stats.gamma.cdf(1e6, 1e6), abs=1e-9)


@pytest.mark.parametrize("idle", [{"subscribers": 0}, {"active": 0}])
def test_nobody_sends_anything(idle):
    model = SharedComputer(**idle)
    assert model.sample(3, rng=1).tolist() == [0, 0, 0]
    assert (model.mean, model.cdf(0)) == pytest.approx((0, 1))


def test_a_toy_generator_can_drive_it():
    loads = SharedComputer().sample(20, rng=LCG(5, 3, 16, seed=9))
    assert np.isfinite(loads).all()
    assert (loads >= 0).all()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"active": 30}, r"write active=0\.3"),
        ({"p": 0}, "p must be at least 0.001"),
        ({"subscribers": 10**6}, "too many tasks"),
        ({"subscribers": 2.5}, "subscribers must be a whole number"),
        ({"rate": -3}, "rate must be above 0"),
    ],
)
def test_bad_input_is_refused(given, message):
    with pytest.raises(ValueError, match=message):
        SharedComputer(**given)
