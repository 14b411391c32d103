import math

import numpy as np
import pytest

from simcore.models import simulate_inventory
from simcore.output import replicate
from simcore.rng import LCG
from support import SIGMAS, assert_mean


def test_a_run_worked_by_hand():
    # The stock is 5, then 1 from 0.5, -2 from 1.25, and 5 once 7 arrive at 1.75.
    inputs = {"demand_gap": [0.5, 0.75], "demand_size": [4, 3], "lag": 0.75}
    run = simulate_inventory(2, 8, months=3, start=5, path=True, **inputs)
    assert run.orders == 1
    expected = np.array([32 + 3 * 7, 2.5 + 0.75 + 6.25, 5 * 2 * 0.5]) / 3
    assert (run.ordering, run.holding, run.backlog) == pytest.approx(expected)
    assert run.cost == pytest.approx(expected.sum())
    assert np.array(run.path).tolist() == [[0, 0.5, 1.25, 1.75, 3], [5, 1, -2, 5, 5]]


def test_an_order_needs_a_level_below_s_counting_what_is_on_its_way():
    assert simulate_inventory(5, 9, start=5, demand_size=0).cost == 5
    run = simulate_inventory(5, 9, start=-1, demand_size=0, lag=3.5, months=7)
    assert (run.orders, run.backlog) == (1, pytest.approx(2.5))


@pytest.mark.parametrize(("top", "published"), [(40, 125.3), (60, 119.0)])
def test_laws_example_costs_what_a_separate_program_found(top, published):
    costs = replicate(lambda rng: simulate_inventory(20, top, rng=rng).cost, 150, rng=1)
    error = math.hypot(costs.std(ddof=1) / math.sqrt(150), 0.3 / 1.96)
    assert abs(costs.mean() - published) < SIGMAS * error


def test_without_orders_the_backlog_grows_by_25_a_month():
    def backlog(rng):
        return simulate_inventory(-1e9, 0, start=0, months=10, rng=rng).backlog

    assert_mean(replicate(backlog, 200, rng=1), 5 * 25 * 10 / 2)


def test_every_policy_meets_the_same_demands():
    def demands(s, top):
        times, levels = simulate_inventory(s, top, path=True, rng=1).path
        falls = np.diff(levels) < 0
        return times[1:][falls], np.diff(levels)[falls]

    np.testing.assert_array_equal(demands(20, 40), demands(5, 90))


def test_a_toy_generator_can_drive_it():
    assert 0 < simulate_inventory(20, 40, rng=LCG(5, 3, 16, seed=9)).cost < math.inf


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"s": 50}, "s must be at most S"),
        ({"S": math.nan}, "S must be a finite"),
        ({"months": 0}, "months must be at least 1"),
        ({"holding_cost": -1}, "holding_cost must be at least 0"),
        ({"lag": -1}, "lag gave -1"),
        ({"demand_size": [1]}, "demand_size is a trace"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        simulate_inventory(**{"s": 20, "S": 40, **change}, rng=1)
