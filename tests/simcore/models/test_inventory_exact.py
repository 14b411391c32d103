"""The inventory's exact mean cost, against a pencil and the event-driven model."""

import numpy as np
import pytest

from simcore.models import exact_inventory_cost, simulate_inventory
from support import assert_mean


def test_one_month_by_hand():
    """Demand is 25 a month and almost never 60, and a lag averages 0.75."""
    assert exact_inventory_cost(0, 0, months=1) == pytest.approx(47.5, abs=1e-3)
    ordered = 32 + 3 * 20 + 47.5 + 20 / 4
    assert exact_inventory_cost(70, 80, months=1) == pytest.approx(ordered, abs=1e-3)


@pytest.mark.parametrize("policy", [(20, 40), (5, 80), (45, 45)])
def test_the_simulation_agrees(policy):
    costs = [simulate_inventory(*policy, months=24, rng=i).cost for i in range(400)]
    assert_mean(costs, exact_inventory_cost(*policy, months=24))


def test_arrays_give_what_single_policies_do():
    table = exact_inventory_cost([[10], [20]], [40, 60])
    singles = [[exact_inventory_cost(s, S) for S in (40, 60)] for s in (10, 20)]
    assert table == pytest.approx(np.array(singles))
    assert table[1] == pytest.approx([125.3, 119.0], abs=0.3)


@pytest.mark.parametrize(
    ("s", "S", "message"),
    [(50, 40, "at most S"), (2.5, 40, "whole"), (-1, 9, "from 0"), (0, np.nan, "nan")],
)
def test_bad_policies_are_refused(s, S, message):
    with pytest.raises(ValueError, match=message):
        exact_inventory_cost(s, S)
