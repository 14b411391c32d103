import numpy as np
import pytest

from simcore.models import bistable_server
from simcore.output import replicate
from simcore.rng import LCG
from support import assert_mean, assert_share

FAST_MEAN = 1 - 11 / 2047  # of a geometric law with ratio 1/2, cut off at 10


def test_the_rates_by_hand():
    server = bistable_server(7, arrival_rate=1, fast_rate=5, slow_rate=3, capacity=1)
    rates = [[-8, 1, 7, 0], [5, -12, 0, 7], [7, 0, -8, 1], [0, 7, 3, -10]]
    assert server.generator.tolist() == rates
    assert server.present.tolist() == [0, 1, 0, 1]


@pytest.mark.parametrize("switch_rate", [0, 1e-9, 0.3])
def test_the_law_is_stationary_and_even_between_the_modes(switch_rate):
    server = bistable_server(switch_rate)
    np.testing.assert_allclose(server.law @ server.generator, 0, atol=1e-14)
    np.testing.assert_allclose(server.law.reshape(2, -1).sum(axis=1), 0.5)


def test_without_switching_runs_are_stationary_but_not_ergodic():
    server = bistable_server(0)
    runs = replicate(lambda rng: server.run(np.arange(300), rng=rng), 200, rng=1)
    assert_mean(runs[:, 0], 5)
    assert_mean(runs[:, -1], 5)
    averages = runs.mean(axis=1)
    assert (abs(averages - 5) > 2).all()
    assert_share((averages < 5).sum(), 200, 0.5)
    assert_mean(averages[averages < 5], FAST_MEAN)
    assert_mean(averages[averages > 5], 10 - FAST_MEAN)


def test_with_switching_every_long_run_finds_the_mean():
    server = bistable_server(0.1)
    runs = replicate(lambda rng: server.run(np.arange(3000), rng=rng), 20, rng=1)
    assert runs.mean(axis=1).std() < 1  # it is 4 without switching
    assert_mean(runs.mean(axis=1), server.law @ server.present)


def test_a_toy_generator_that_gives_zero_and_a_look_at_time_zero():
    assert bistable_server(1).run([0], rng=LCG(5, 3, 16, seed=9)).tolist() == [0]


@pytest.mark.parametrize(
    "bad", [{"switch_rate": -1}, {"slow_rate": 0}, {"capacity": 0}, {"capacity": 10**6}]
)
def test_bad_input_is_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        bistable_server(**{"switch_rate": 0, **bad})
