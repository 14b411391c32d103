import math
from functools import partial

import numpy as np
import pytest
from scipy import integrate, special, stats

from simcore.models import Disc, Polygon, Rectangle, random_waypoint, stationary_legs
from simcore.rng import LCG
from simcore.sampling import uniform
from support import ALPHA, Cycle, assert_fits, assert_mean, assert_share

DISC, SPEED = Disc(1), stats.uniform(0.1, 1.9)
TRIANGLE = Polygon([[0, 0], [2, 0], [0.5, 1]])


@pytest.mark.parametrize(
    ("drawn", "seen"),
    [
        (SPEED, stats.loguniform(0.1, 2)),
        (stats.uniform(1e-20, 2), stats.loguniform(1e-20, 2)),
        (stats.gamma(3), stats.gamma(2)),
        (stats.gamma(1.04), stats.gamma(0.04)),
        (stats.lognorm(2), stats.lognorm(2, scale=math.exp(-4))),
        (stats.beta(2, 2), stats.beta(1, 2)),
        (stats.rayleigh(), stats.halfnorm()),
    ],
)
def test_speeds_have_the_density_divided_by_the_speed(drawn, seen):
    assert_fits(stationary_legs(DISC, drawn, 20_000, rng=1)[:, 4], seen)


def test_discrete_and_constant_speeds():
    walk_or_run = stats.rv_discrete(values=([0.5, 2], [0.3, 0.7]))
    speeds = stationary_legs(DISC, walk_or_run, 20_000, rng=1)[:, 4]
    assert_share(np.sum(speeds == 0.5), 20_000, 0.6 / 0.95)
    assert stationary_legs(DISC, 3, 2, rng=1)[:, 4].tolist() == [3, 3]


def test_a_very_rare_speed_that_takes_half_the_time_is_found():
    crawl_or_walk = stats.rv_discrete(values=([1e-20, 1], [1e-20, 1]))
    speeds = stationary_legs(DISC, crawl_or_walk, 5000, rng=1)[:, 4]
    assert_share(np.sum(speeds == 1), 5000, 1 / 2)


def test_positions_on_a_line_and_the_distance_left():
    legs = stationary_legs(Rectangle(1, 1e-9), SPEED, 20_000, rng=1)
    assert_fits(legs[:, 0], stats.beta(2, 2))
    assert_mean(abs(legs[:, 2] - legs[:, 0]), 1 / 4)


def test_the_crowding_of_a_disc():
    def ring(r):
        return r * (1 - r**2) * special.ellipe(r**2)

    legs = stationary_legs(DISC, SPEED, 50_000, rng=1)
    counts, edges = np.histogram(np.hypot(*legs[:, :2].T), np.linspace(0, 1, 11))
    weights = np.diff([integrate.quad(ring, 0, edge)[0] for edge in edges])
    assert stats.chisquare(counts, 50_000 * weights / weights.sum()).pvalue > ALPHA


@pytest.mark.parametrize("region", [DISC, TRIANGLE])
def test_a_run_does_not_show_its_age_even_if_the_seed_is_shared(region):
    n, times = 10_000, [0, 0.3, 1, 3, 10]
    legs = stationary_legs(region, SPEED, n, rng=1)
    tracks = random_waypoint(region, SPEED, 10, mobiles=n, first_legs=legs, rng=1)
    for speeds in tracks.speeds_at(times).T:
        assert_fits(speeds, stats.loguniform(0.1, 2))
    assert_mean(tracks.speed_over_time(), 1.9 / math.log(20))
    spread = (tracks.positions_at(times) ** 2).sum(axis=2)
    for later in spread.T[1:]:
        assert_mean(later - spread[:, 0], 0)


@pytest.mark.parametrize("region", [DISC, TRIANGLE])
def test_a_toy_generator_gives_possible_legs(region):
    legs = stationary_legs(region, SPEED, 40, rng=LCG(5, 3, 16, seed=9))
    assert region.contains(legs[:, :4].reshape(-1, 2)).all()
    assert ((legs[:, 4] >= 0.1) & (legs[:, 4] <= 2)).all()


def test_a_stuck_generator_reaches_the_cap():
    with pytest.raises(ValueError, match="which is the cap"):
        stationary_legs(DISC, 1, 3, rng=Cycle(0.0))


@pytest.mark.parametrize(
    "speed",
    [
        0,
        stats.uniform(0, 2),
        stats.expon(),
        stats.weibull_min(0.5),
        stats.truncnorm(-13, 13, loc=13),
        stats.poisson(30),
        stats.gamma(1.03),
    ],
)
def test_speeds_that_freeze_are_refused(speed):
    with pytest.raises(ValueError, match="no stationary regime"):
        stationary_legs(DISC, speed, 5)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (((1, 1), SPEED, 5), TypeError, "region must be a Disc"),
        ((DISC, stats.norm(1.3, 0.1), 5), ValueError, "cannot be negative"),
        ((DISC, partial(uniform, 1, 2), 5), TypeError, "Draws alone cannot"),
        ((DISC, [1, 2], 5), TypeError, "frozen SciPy distribution"),
        ((DISC, stats.gamma, 5), ValueError, "missing or invalid parameters"),
        ((DISC, math.nan, 5), ValueError, "speed must be a finite number"),
        ((DISC, SPEED, 0), ValueError, "mobiles must be at least 1"),
    ],
)
def test_bad_input(arguments, error, message):
    with pytest.raises(error, match=message):
        stationary_legs(*arguments)
