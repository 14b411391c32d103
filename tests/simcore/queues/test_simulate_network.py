from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simcore.output import replicate
from simcore.queues import jackson, lindley, simulate_network
from simcore.sampling import exponential
from support import Cycle, assert_mean

IN_A_ROW = [[0, 1], [0, 0]]


def test_a_network_with_feedback_agrees_with_jackson():
    routing, servers = [[0, 0.6, 0.2], [0.3, 0, 0.3], [0, 0, 0.2]], [1, 2, 1]
    gaps = [partial(exponential, 1), None, partial(exponential, 0.5)]
    services = [partial(exponential, rate) for rate in (2.5, 1, 3)]

    def means(result):
        each = [(s.mean_in_system, s.mean_response) for s in result.stations]
        return [result.mean_response, result.mean_in_system, *np.ravel(each)]

    def model(rng):
        options = {"servers": servers, "warmup": 30, "until": 800, "rng": rng}
        return means(simulate_network(gaps, services, routing, **options))

    exact = means(jackson([1, 0, 0.5], [2.5, 1, 3], routing, servers=servers))
    for column, value in zip(replicate(model, 40, rng=1).T, exact, strict=True):
        assert_mean(column, value)


def test_stations_in_a_row_are_lindley_twice():
    gaps, first, second = np.random.default_rng(1).exponential(size=(3, 500))
    run = simulate_network([gaps, None], [first, second], IN_A_ROW, records=True)
    passed_on = np.cumsum(gaps) + lindley(gaps, first) + first
    waits = lindley(np.diff(passed_on, prepend=0), second)
    np.testing.assert_allclose(run.stations[1].records.wait, waits, atol=1e-9)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from([0, 0.2, 0.45]), min_size=4, max_size=4),
    st.sampled_from([None, 1, 3]),
    st.sampled_from([None, 7.5]),
    st.integers(0, 100),
)
def test_customers_are_conserved_and_littles_law_holds(moves, capacity, until, seed):
    laws = [partial(exponential, 1)] * 2
    options = {"capacity": capacity, "until": until, "customers": 20, "path": True}
    run = simulate_network(laws, laws, np.reshape(moves, (2, 2)), **options, rng=seed)
    assert run.in_system == sum(station.path[1][-1] for station in run.stations)
    assert run.lost == sum(station.lost for station in run.stations)
    if until is None:
        assert (run.arrived, run.in_system) == (20, 0)
    if until is None and capacity is None:
        area = run.mean_in_system * run.stations[0].duration
        assert area == pytest.approx(20 * run.mean_response)


def test_a_departure_goes_before_a_routed_arrival_at_the_same_instant():
    run = simulate_network([2, None], [2, 2], IN_A_ROW, capacity=1, customers=30)
    assert (run.served, run.lost) == (30, 0)
    # The first station's departure at 4 was scheduled before the second's.
    run = simulate_network([[0], [3]], [4, 1], IN_A_ROW, capacity=1)
    assert (run.served, run.lost) == (2, 0)


def test_a_class_is_kept_and_a_warmup_counts_whole_journeys():
    inputs = [1, None], [0.5, 10], IN_A_ROW
    run = simulate_network(*inputs, priority=[1, 1, 0], customers=3, warmup=1.2)
    assert run.stations[1].wait_by_priority == {0: 8, 1: 9.5}
    assert (run.arrived, run.served, run.mean_response) == (2, 2, 24)


def test_a_network_with_no_way_out_needs_until(monkeypatch):
    monkeypatch.setattr("simcore.queues._station._SPARE_EVENTS", 1000)
    assert simulate_network([1], [1], [[1]], until=10).in_system == 9
    with pytest.raises(ValueError, match="no way out"):
        simulate_network([1], [1], [[1]], customers=5)
    with pytest.raises(RuntimeError, match="clock has stood at 1"):
        simulate_network([1], [0], [[1]], until=10)
    with pytest.raises(RuntimeError, match="has not ended"):  # a toy never leaves
        simulate_network([1], [1], [[0.5]], customers=1, rng=Cycle(0))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"routing": [[0.6, 0.6], [0, 0]]}, "row sum has 1.2"),
        ({"routing": [[0, -1], [0, 0]]}, "cannot be negative"),
        ({"routing": [[0, 1]]}, "must be square"),
        ({"services": 1}, "services must be a list"),
        ({"servers": [1, 1, 1]}, "list of 2, one for each station"),
        ({"interarrivals": [None, None]}, "nobody would ever arrive"),
        ({"services": [1, -1]}, r"services\[1\] gave -1"),
        ({"until": None}, "no way to end"),
    ],
)
def test_bad_input_is_named(change, message):
    good = {"interarrivals": [1, None], "services": [1, 1], "routing": IN_A_ROW}
    with pytest.raises((TypeError, ValueError), match=message):
        simulate_network(**{**good, "until": 10, **change})


def test_services_by_class_need_classes():
    with pytest.raises(ValueError, match=r"services\[1\] .* without priority"):
        simulate_network([1, None], [0.5, {0: 0.5, 1: 2}], IN_A_ROW, until=10)
