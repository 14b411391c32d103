import math
from functools import partial

import numpy as np
import pytest
from scipy import linalg, optimize, stats

from simcore.queues import _random_walk, wait_tail
from simcore.rng import LCG, split
from support import ALPHA, Cycle, assert_fits, assert_mean

GAP, SERVICE = stats.expon(scale=1), stats.expon(scale=0.5)
strict = partial(wait_tail, n=5000, level=1 - ALPHA, rng=1)


def test_one_in_a_billion_to_three_percent():
    found = wait_tail(GAP, SERVICE, 20, n=5000, rng=1)
    assert found.value == pytest.approx(1.0306e-9, rel=0.03)
    # A weight is exp(-20) times a uniform, whose relative variance is 1/3.
    expected = 1.96 * math.sqrt(1 / 3 / 5000)
    assert found.half_width / found.value == pytest.approx(expected, rel=0.05)
    assert not found.warnings


@pytest.mark.parametrize(("rho", "x"), [(0.5, 0), (0.9, 10), (0.05, 3), (0.5, 460)])
def test_exponential_gaps_and_services(rho, x):
    found = strict(GAP, stats.expon(0, rho), x, n=2000)
    assert found.covers(rho * math.exp(-(1 / rho - 1) * x))
    assert 0.7 * found.value < found.low < found.value < found.high < math.inf


@pytest.mark.parametrize(("shape", "loc", "scale"), [(3, 0, 0.3), (0.5, 0.2, 1.6)])
def test_gamma_gaps(shape, loc, scale):
    def fixed_point(s):  # the GI/M/1 equation, with service rate 2
        z = 2 * (1 - s)
        return math.exp(-z * loc) * (1 + z * scale) ** -shape - s

    sigma = optimize.brentq(fixed_point, 0, 0.99)
    found = strict(stats.gamma(shape, loc, scale), SERVICE, 15)
    assert found.covers(sigma * math.exp(-2 * (1 - sigma) * 15))


@pytest.mark.parametrize("x", [0.3, 15])
def test_erlang_services(x):
    phases = 5 * (np.eye(3, k=1) - np.eye(3))  # the wait in M/E3/1 is phase-type
    start = np.full(3, 0.6 / 3)
    exact = start @ linalg.expm((phases + np.outer([0, 0, 5], start)) * x)
    assert strict(GAP, stats.erlang(a=3, scale=0.2), x).covers(exact.sum())


def test_poisson_arrivals_wait_with_chance_rho_whatever_the_service():
    assert strict(GAP, stats.gamma(0.5, loc=0.3, scale=0.8), 0, n=60_000).covers(0.7)


def test_ladder_heights_are_exponential_in_mm1():
    walk = _random_walk._TiltedWalk(GAP, SERVICE)
    assert_fits(walk.climb(np.zeros(12_000), split(1, 2))[0], GAP)


def test_very_light_traffic_warns():
    assert strict(GAP, stats.expon(scale=1e-3), 0.01).warnings


def test_a_toy_generator_drives_it():
    found = strict(GAP, SERVICE, 5, n=100, rng=LCG(5, 3, 16, seed=9))
    assert 0 < found.value < math.exp(-5)


def test_a_stuck_generator_meets_the_cap(monkeypatch):
    monkeypatch.setattr(_random_walk, "_MAX_STEPS", 100_000)
    with pytest.raises(ValueError, match="short cycle"):
        strict(GAP, SERVICE, 5, rng=Cycle(0.0))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"service": GAP}, "utilization is 1,.*unstable"),
        ({"service": stats.expon(2)}, "must be given as scale="),
        ({"service": stats.expon(scale=0.9999)}, "close to instability"),
        ({"service": stats.expon(scale=0.99), "x": 5e4}, "cap is 1,000,000"),
        ({"service": stats.lognorm(1, scale=0.1)}, "service is a lognorm.*heavy"),
        ({"interarrival": stats.uniform(0, 2)}, "interarrival is a uniform"),
        ({"interarrival": stats.expon(loc=1000)}, "cannot be tilted"),
        ({"service": 0.5}, "needs the distribution's formula"),
        ({"service": stats.gamma}, "missing or invalid"),
        ({"service": stats.expon(scale=-1)}, "missing or invalid"),
        ({"service": stats.expon(-0.1, 0.5)}, "cannot be negative"),
        ({"x": -1}, "x must be at least 0"),
        ({"x": 800}, "below 1e-300"),
        ({"n": 1}, "n must be at least 2"),
        ({"level": 95}, "level=0.95"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises((TypeError, ValueError), match=message):
        strict(**{"interarrival": GAP, "service": SERVICE, "x": 5} | change)


def test_tilted_steps_weight_back_to_the_real_ones():
    walk = _random_walk._TiltedWalk(stats.gamma(2, 0.2, 0.3), stats.gamma(3, 0.1, 0.2))
    steps = walk.service.sample(200_000, 2) - walk.gap.sample(200_000, 1)
    weights = np.exp(-walk.root * steps)
    assert_mean(weights, 1)
    assert_mean(weights * steps, 0.7 - 0.8)
    assert_mean(steps, walk.service.mean - walk.gap.mean)


def test_tilting_mm1_swaps_the_rates():
    walk = _random_walk._TiltedWalk(GAP, stats.expon(scale=1 / 3))
    assert (walk.root, walk.gap.rate, walk.service.rate) == pytest.approx((2, 3, 1))
