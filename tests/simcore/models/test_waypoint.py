import math

import numpy as np
import pytest
from scipy import stats

from simcore.models import Disc, Polygon, Rectangle, random_waypoint
from simcore.rng import LCG
from support import BELOW_ONE, Cycle, assert_fits, assert_mean, assert_share

SPEED = stats.uniform(0.1, 1.9)
TRAPEZIUM = [[0, 0], [3, 0], [1, 1], [0, 1]]
every_region = pytest.mark.parametrize(
    "region", [Disc(2), Rectangle(3, 1), Polygon(TRAPEZIUM)], ids=repr
)


def test_points_in_a_disc_are_uniform():
    x, y = Disc(2).sample(20_000, rng=1).T
    assert_fits(x**2 + y**2, stats.uniform(0, 4))
    assert_fits(np.arctan2(y, x), stats.uniform(-math.pi, 2 * math.pi))


@pytest.mark.parametrize("corners", [TRAPEZIUM, TRAPEZIUM[::-1], [*TRAPEZIUM, [0, 0]]])
def test_points_in_a_polygon_are_uniform(corners):
    polygon = Polygon(corners)
    assert (polygon.area, polygon.diameter) == pytest.approx((2, math.sqrt(10)))
    x, y = polygon.sample(20_000, rng=1).T
    assert_share((x < 1).sum(), len(x), 0.5)
    assert_fits(x / (3 - 2 * y), stats.uniform())
    assert_fits((3 * y - y**2) / 2, stats.uniform())


@pytest.mark.parametrize(
    ("region", "distance"),
    [
        (Disc(1), 128 / (45 * math.pi)),
        (Rectangle(1, 1), (2 + math.sqrt(2) + 5 * math.asinh(1)) / 15),
    ],
)
def test_the_mean_distance_between_two_points(region, distance):
    a, b = region.sample((2, 50_000), rng=1)
    assert_mean(np.linalg.norm(a - b, axis=1), distance)


@every_region
def test_extreme_uniforms_stay_inside(region):
    points = region.sample(30, rng=Cycle(0, 0, 0, BELOW_ONE, BELOW_ONE, BELOW_ONE, 0))
    assert region.contains(points).all()
    assert region.contains(region.outline).all()
    assert not region.contains([[3.01, 0], [-2.01, 0], [0, 2.01]]).any()


@pytest.mark.parametrize(
    "corners",
    [
        [[0, 0]],
        [[0, 0], [1, 1]],
        [[0, 0], [1, 1], [2, 2]],
        [[0, 0], [1, 1], [1, 0], [0, 1]],
        [[0, 0], [4, 0], [1, 1], [0, 4]],
        [[math.cos(0.8 * math.pi * k), math.sin(0.8 * math.pi * k)] for k in range(5)],
        TRAPEZIUM * 2,
        [[0, 0, 0], [1, 0, 0], [0, 1, 0]],
        [[0, 0], [1, 0], [0, math.nan]],
    ],
)
def test_corners_that_are_no_convex_polygon_are_refused(corners):
    with pytest.raises(ValueError, match="corners"):
        Polygon(corners)


@every_region
def test_mobiles_stay_inside_and_move_at_their_speeds(region):
    tracks = random_waypoint(region, SPEED, 50, mobiles=4, rng=1)
    times = np.linspace(0, 50, 20_001)
    positions = tracks.positions_at(times)
    assert region.contains(positions.reshape(-1, 2)).all()
    moved = np.linalg.norm(np.diff(positions, axis=1), axis=2)
    speeds = tracks.speeds_at(times)
    steady = speeds[:, 1:] == speeds[:, :-1]
    np.testing.assert_allclose(moved[steady] / 0.0025, speeds[:, 1:][steady], rtol=1e-8)
    np.testing.assert_allclose(moved.sum(axis=1) / 50, tracks.speed_over_time(), 5e-3)


@every_region
def test_the_two_mean_speeds(region):
    tracks = random_waypoint(region, SPEED, 10_000, mobiles=40, rng=1)
    assert 1.9 / math.log(20) == pytest.approx(0.6342, abs=5e-5)
    assert_mean(tracks.speed_over_waypoints(), 1.05)
    assert_mean(tracks.speed_over_time(), 1.9 / math.log(20))


def test_the_centre_is_crowded():
    # A leg's mean of |X|^2 is (|P|^2 + P.Q + |Q|^2) / 3. Weighted by length, and
    # integrated over the chords of the unit disc, that gives 11 / 35.
    tracks = random_waypoint(Disc(1), SPEED, 100, mobiles=4000, rng=1)
    assert_mean((tracks.positions_at([100])[:, 0] ** 2).sum(axis=1), 11 / 35)


def test_a_longer_run_extends_a_shorter_one():
    short, long = (
        random_waypoint(Disc(1), SPEED, horizon, mobiles=3, rng=1).positions_at([0, 5])
        for horizon in (5, 500)
    )
    assert short.tolist() == long.tolist()


def test_first_legs_by_hand():
    legs = [[0, 0, 3, 4, 1], [3, 4, 3, 0, 0.5]]
    tracks = random_waypoint(Rectangle(3, 4), 0, 10, mobiles=2, first_legs=legs, rng=1)
    expected = [[[1.5, 2], [3, 4]], [[3, 2.75], [3, 0]]]
    assert tracks.positions_at([2.5, 10]).tolist() == expected
    assert tracks.speeds_at([0, 5]).tolist() == [[1, 0], [0.5, 0.5]]
    assert tracks.speed_over_time().tolist() == [0.5, 0.4]
    assert tracks.speed_over_waypoints().tolist() == [0.5, 0.25]
    assert repr(tracks) == "Tracks(mobiles=2, legs=4, horizon=10)"


@every_region
def test_a_toy_generator_can_draw_a_speed_of_0(region):
    def speed(size, *, rng):
        return rng.random(size)

    tracks = random_waypoint(region, speed, 1e3, mobiles=3, rng=LCG(5, 3, 16, seed=9))
    assert region.contains(tracks.positions_at([0, 1, 1e3]).reshape(-1, 2)).all()
    assert np.isfinite(tracks.speed_over_time()).all()
    assert (tracks.speeds == 0).any()


def test_a_run_that_gets_nowhere_stops_at_the_cap(monkeypatch):
    monkeypatch.setattr("simcore._arguments.numbers.MAX_EVENTS", 1000)
    with pytest.raises(ValueError, match=r"After 1,000 legs.*time 0 of horizon=1"):
        random_waypoint(Disc(1), 1, 1, rng=Cycle(0.5))


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"region": (1, 1)}, TypeError, "region must be a Disc"),
        ({"speed": -1}, ValueError, "speed gave -1, but cannot be negative"),
        ({"horizon": math.inf}, ValueError, "horizon must be a finite"),
        ({"mobiles": 0}, ValueError, "mobiles must be at least 1"),
        ({"first_legs": [[0] * 5] * 2}, ValueError, "with mobiles=1"),
        ({"first_legs": [[0, 0, 1, 1, 1]]}, ValueError, "must lie in Disc"),
        ({"first_legs": [[0, 0, 0, 1, -1]]}, ValueError, "cannot be negative"),
    ],
)
def test_bad_input_is_refused(change, error, message):
    with pytest.raises(error, match=message):
        random_waypoint(**{"region": Disc(1), "speed": 1, "horizon": 1, **change})


@pytest.mark.parametrize("time", [-1, 1.5, math.nan])
def test_a_time_outside_the_run_is_refused(time):
    with pytest.raises(ValueError, match="at position 1"):
        random_waypoint(Disc(1), 1, 1, rng=1).positions_at([0, time])
