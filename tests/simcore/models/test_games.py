import itertools
import math

import numpy as np
import pytest

from simcore.models import longest_streak, streak_game, streak_probability, throw_darts
from support import Cycle, assert_share


def test_the_chance_of_three_heads_in_ten():
    assert streak_probability() == 65 / 128
    assert_share(streak_game(200_000, rng=1).sum(), 200_000, 65 / 128)


@pytest.mark.parametrize("p", [0, 0.3, 1])
@pytest.mark.parametrize(("tosses", "streak"), [(1, 1), (7, 2), (8, 8), (4, 5)])
def test_any_game_against_enumeration(tosses, streak, p):
    games = ["".join(game) for game in itertools.product("HT", repeat=tosses)]
    exact = sum(
        p ** game.count("H") * (1 - p) ** game.count("T")
        for game in games
        if "H" * streak in game
    )
    assert streak_probability(tosses=tosses, streak=streak, p=p) == pytest.approx(exact)
    wins = streak_game(20_000, tosses=tosses, streak=streak, p=p, rng=1)
    assert_share(wins.sum(), 20_000, min(exact, 1))


def test_longest_streak_against_string_splitting():
    games = list(itertools.product([0, 1], repeat=7))
    expected = [max(map(len, "".join(map(str, g)).split("0"))) for g in games]
    assert longest_streak(games).tolist() == expected
    assert longest_streak([True, True, False]) == 2


def test_a_toss_is_zero_or_one():
    with pytest.raises(ValueError, match=r"2.0 at position \(1, 0\)"):
        longest_streak([[0, 1], [2, 1]])
    with pytest.raises(ValueError, match="rows of tosses must all have one length"):
        longest_streak([[1, 1], [1]])


def test_darts_hit_the_circle_in_proportion_to_its_area():
    assert_share(throw_darts(200_000, rng=1).inside.sum(), 200_000, math.pi / 4)
    darts = throw_darts(2, rng=Cycle(0.5, 0.75, 0.0, 0.0))
    assert (darts.x.tolist(), darts.y.tolist()) == ([0, -1], [0.5, -1])
    assert darts.inside.tolist() == [True, False]


def test_more_runs_extend_the_same_sample():
    np.testing.assert_array_equal(throw_darts(50, rng=1).y[:9], throw_darts(9, rng=1).y)
    np.testing.assert_array_equal(streak_game(50, rng=1)[:9], streak_game(9, rng=1))
