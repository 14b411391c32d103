"""Brownian paths, and the measured orders of the two schemes."""

import math

import numpy as np
import pytest
from scipy import stats

from simcore.processes import (
    brownian_bridge,
    brownian_motion,
    crossing_probability,
    euler_maruyama,
    milstein,
    ornstein_uhlenbeck,
)
from support import Cycle, assert_fits, assert_mean

GROWTH = (lambda t, x: 0.5 * x, lambda t, x: 0.8 * x)


def test_brownian_motion_has_the_covariance_of_the_earlier_time():
    w = brownian_motion(3, 6, 5000, rng=1)
    assert w.shape == (5000, 7)
    assert not w[:, 0].any()
    assert_fits(w[:, 4], stats.norm(0, math.sqrt(2)))
    assert_mean(w[:, 2] * w[:, 6], 1)
    assert np.isfinite(brownian_motion(1, 2, 2, rng=Cycle(0))).all()


def test_a_bridge_is_pinned_and_has_its_law_between():
    ends = np.linspace(-9, 9, 5000)
    b = brownian_bridge(1, ends, 4, 4, 5000, rng=1)
    assert np.array_equal(b[:, [0, -1]].T, [np.ones(5000), ends])
    assert_fits(b[:, 1] - (0.75 + ends / 4), stats.norm(0, math.sqrt(0.75)))


@pytest.mark.parametrize(("scheme", "order"), [(euler_maruyama, 0.5), (milstein, 1)])
def test_the_strong_order(scheme, order):
    w, counts = brownian_motion(1, 256, 2000, rng=1), [32, 64, 128, 256]
    exact = np.exp(0.5 - 0.32 + 0.8 * w[:, -1])
    ends = [scheme(*GROWTH, 1, 1, k, 2000, brownian=w[:, :: 256 // k]) for k in counts]
    errors = [np.abs(x[:, -1] - exact).mean() for x in ends]
    slope = np.polyfit(np.log(counts), np.log(errors), 1)[0]
    assert -slope == pytest.approx(order, abs=0.08)


@pytest.mark.parametrize("scheme", [euler_maruyama, milstein])
def test_the_weak_order_is_one(scheme):
    """Every path of steps ±√h is equally likely, and gives the scheme's exact mean."""

    def bias(k):
        signs = 1 - 2 * (np.arange(2**k)[:, None] >> np.arange(k) & 1)
        w = np.pad(signs.cumsum(axis=1), [(0, 0), (1, 0)]) / math.sqrt(k)
        return scheme(*GROWTH, 1, 1, k, 2**k, brownian=w)[:, -1].mean() - math.exp(0.5)

    assert math.log2(bias(6) / bias(12)) == pytest.approx(1, abs=0.05)


def test_a_seed_gives_the_noise_of_brownian_motion_and_time_is_the_steps_start():
    x = euler_maruyama(lambda t, x: t, lambda t, x: 1, [0, 5], 2, 4, 2, rng=1)
    drift = [0, 0, 0.25, 0.75, 1.5]
    assert x == pytest.approx(brownian_motion(2, 4, 2, rng=1) + drift + [[0], [5]])


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_milsteins_difference_matches_the_derivative_in_any_unit(unit):
    model = (lambda t, x: 0, lambda t, x: np.hypot(unit, x), 0, 1, 8, 50)
    exact = milstein(*model, slope=lambda t, x: x / np.hypot(unit, x), rng=1)
    assert milstein(*model, rng=1) / unit == pytest.approx(exact / unit, abs=1e-4)


def test_coefficients_may_be_written_for_one_number():
    one = (lambda t, x: 1 if x < 0 else -1, lambda t, x: math.cos(x))
    many = (lambda t, x: np.where(x < 0, 1, -1), lambda t, x: np.cos(x))
    found = [euler_maruyama(*f, 0, 1, 9, 5, rng=1) for f in (one, many)]
    assert found[0] == pytest.approx(found[1])


@pytest.mark.parametrize("scheme", [euler_maruyama, milstein])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"drift": lambda t, x: -(x**3), "start": 9}, r"Path \d+ blew up.*more steps"),
        ({"diffusion": lambda t, x: 3 * np.sqrt(x)}, "x = -.*diffusion is nan"),
        ({"drift": "x"}, "drift must be a number"),
        ({"start": [1, 2]}, "start must be a list of 50, one for each path; not 2"),
        ({"brownian": np.zeros((50, 10))}, r"\(50, 11\); not \(50, 10\)"),
    ],
)
def test_bad_input_is_named(scheme, change, message):
    good = {"drift": GROWTH[0], "diffusion": GROWTH[1], "start": 1, "horizon": 1}
    with pytest.raises((TypeError, ValueError), match=message):
        scheme(**good | change, steps=10, paths=50, rng=1)


@pytest.mark.parametrize("steps", [1, 7])
def test_ornstein_uhlenbeck_has_its_law_whatever_the_step(steps):
    x = ornstein_uhlenbeck(9, 2, steps, 20_000, mean=5, rate=0.5, diffusion=3, rng=1)
    assert (x[:, 0] == 9).all()
    assert_fits(x[:, -1], stats.norm(5 + 4 / math.e, 3 * math.sqrt(1 - math.e**-2)))


def test_ornstein_uhlenbeck_with_next_to_no_pull_is_brownian_motion():
    x = ornstein_uhlenbeck(0, 2, 5, 3, rate=1e-18, rng=1)
    assert x == pytest.approx(brownian_motion(2, 5, 3, rng=1))


@pytest.mark.parametrize("steps", [1, 12])
@pytest.mark.parametrize("barrier", [1.5, -4])
def test_crossing_probability_obeys_the_reflection_principle(steps, barrier):
    x = 2 * brownian_motion(3, steps, 20_000, rng=1)
    exact = 2 * stats.norm(0, 2 * math.sqrt(3)).sf(abs(barrier))
    assert_mean(crossing_probability(x, barrier, 3, diffusion=2), exact)


def test_crossing_probability_at_its_extremes():
    found = crossing_probability([[0, 0, 0], [5, 0, 0], [0, 6, 0]], 5, 2)
    assert found == pytest.approx([2 * math.exp(-50), 1, 1], rel=1e-9, abs=0)
    with pytest.raises(ValueError, match="at least 2 values"):
        crossing_probability([[0], [1]], 5, 2)
