import itertools

import numpy as np
import pytest
from scipy import sparse, stats

from simcore.models import PowerGrid, example_grid
from simcore.montecarlo import cross_entropy
from support import ALPHA

GRID = example_grid()


def unserved(grid, state):
    """The load that a maximum flow from the generators leaves unserved."""
    place = {bus: i + 2 for i, bus in enumerate(grid.loads)}
    capacity = np.zeros((len(place) + 2,) * 2, dtype=np.int32)
    for bus, load in grid.loads.items():
        capacity[place[bus], 1] = load
    for (*ends, size, _), failed in zip(
        grid.generators + grid.lines, state, strict=True
    ):
        a, b = [0, *(place[bus] for bus in ends)][-2:]
        capacity[[a, b], [b, a]] += int(size * (1 - failed))
    flow = sparse.csgraph.maximum_flow(sparse.csr_array(capacity), 0, 1)
    return sum(grid.loads.values()) - flow.flow_value


def test_the_shortfall_is_what_a_maximum_flow_leaves():
    states = np.random.default_rng(1).random((300, 15)) < 0.3
    expected = [unserved(GRID, state) for state in states]
    assert 50 < np.count_nonzero(expected) < 250
    assert np.maximum(GRID.shortfall(states), 0).tolist() == expected


def test_the_example_survives_any_two_failures():
    pairs = np.maximum(np.eye(15)[:, None], np.eye(15)).reshape(-1, 15)
    assert GRID.shortfall(pairs).max() <= 0


def test_enumeration_on_generators_in_parallel():
    grid = PowerGrid(loads={0: 12}, generators=[(0, 1, 0.01)] * 16, lines=[])
    assert grid.failure_probability() == pytest.approx(stats.binom(16, 0.01).sf(4))


def test_enumeration_on_a_bridge():
    lines = [(a, b, 1, 0.1) for a, b in ["sa", "sb", "ab", "at", "bt"]]
    loads = {"s": 0, "a": 0, "b": 0, "t": 1}
    grid = PowerGrid(loads=loads, generators=[("s", 1, 0)], lines=lines)
    assert grid.failure_probability() == pytest.approx(2e-2 + 2e-3 - 5e-4 + 2e-5)


def test_cross_entropy_agrees_with_enumeration():
    """The six triples of lines are 5% of the answer, which one tilt would miss."""
    parts = [stats.bernoulli(chance) for chance in GRID.chances]
    found = cross_entropy(GRID.shortfall, parts, 0, n=200_000, level=1 - ALPHA, rng=1)
    assert found.covers(GRID.failure_probability())
    assert found.half_width < 0.04 * found.value
    assert not found.warnings


def test_rounding_is_not_a_blackout():
    grid = PowerGrid(
        loads={"a": 0.1, "b": 0.2}, generators=[("a", 0.3, 0)], lines=[("a", "b", 1, 0)]
    )
    assert grid.failure_probability() == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"loads": [1, 2]}, "loads must be a dict"),
        ({"loads": {"a": -1}}, r"loads\['a'\] must be at least 0"),
        ({"loads": {"a": 0, "b": 0}}, "some load above 0"),
        ({"loads": dict.fromkeys(range(15), 1)}, "at most 14 buses"),
        ({"generators": []}, "at least one"),
        ({"generators": [("c", 1, 0.1)]}, r"generators\[0\] is at \['c'\]"),
        ({"generators": [("a", 1, 5)]}, "chance of generators"),
        ({"lines": [("a", "a", 1, 0.1)]}, "needs 2 of the buses"),
        ({"lines": [("a", "b", 1)]}, r"\(bus, bus, capacity, chance\)"),
        ({"lines": [("a", "b", np.nan, 0.1)]}, "capacity of lines"),
        ({"lines": [("a", "b", 1, 0.1)] * 30}, "too many to enumerate"),
    ],
)
def test_bad_grids(change, message):
    given = {"loads": {"a": 0, "b": 1}, "generators": [("a", 1, 0.1)], "lines": []}
    with pytest.raises((TypeError, ValueError), match=message):
        PowerGrid(**given | change).failure_probability()


@pytest.mark.parametrize(
    ("states", "message"),
    [
        ([[0, 1]], "15, one for each part"),
        ([[2] * 15], "must be 0 or 1"),
        ([0] * 15, "a table"),
    ],
)
def test_bad_states(states, message):
    with pytest.raises(ValueError, match=message):
        GRID.shortfall(states)


def test_the_sets_of_three_that_the_book_counts():
    triples = np.eye(15)[list(itertools.combinations(range(15), 3))].sum(axis=1)
    fatal = triples[[unserved(GRID, state) > 0 for state in triples]]
    assert (len(fatal), np.sum(~fatal[:, :5].any(axis=1))) == (25, 6)
    assert 6 * 0.001**3 / GRID.failure_probability() == pytest.approx(0.05, abs=0.005)
