"""Waits with impatience and shifts, against a clock that ticks and against Erlang A."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore.queues import offered_waits
from support import assert_mean

customers = st.lists(
    st.tuples(st.integers(0, 3), st.integers(1, 9), st.integers(0, 6)), min_size=1
)
rosters = st.lists(st.integers(0, 3), max_size=4).map(lambda shifts: [*shifts, 1])


def waits_by_ticks(gaps, services, patience, roster, period):
    """Return the waits of those who are served, looking at the line once a tick."""
    arrivals, line, ends, waits = np.cumsum(gaps), [], [], {}
    for now in range(arrivals[-1] + max(patience) + 1):
        line += np.flatnonzero(arrivals == now).tolist()
        line = [i for i in line if now <= arrivals[i] + patience[i]]
        on_duty = roster[min(now // period, len(roster) - 1)]
        while line and sum(end > now for end in ends) < on_duty:
            i = line.pop(0)
            waits[i] = now - arrivals[i]
            ends.append(now + services[i])
    return waits


@given(customers, rosters, st.sampled_from([1, 0.1, 1 / 3]))
def test_those_served_and_their_waits_are_right_in_any_unit(rows, roster, unit):
    gaps, services, patience = np.array(rows).T
    waits = offered_waits(*(unit * np.array(rows).T), roster, 5 * unit)
    served = {i: waits[i] / unit for i in np.flatnonzero(waits <= unit * patience)}
    expected = waits_by_ticks(gaps, services, patience, roster, 5)
    assert served == pytest.approx(expected, rel=1e-9, abs=0)


def test_the_share_lost_is_erlang_a():
    gaps, services, patience = np.random.default_rng(1).exponential(size=(3, 200_000))
    lost = offered_waits(gaps / 2, 4 * services, 3 * patience, [8], 1) > 3 * patience
    assert_mean(lost.reshape(40, -1).mean(axis=1), 0.14934)


@pytest.mark.parametrize(
    ("roster", "message"), [([2, 0], "its last shift"), ([1.5], "a whole number")]
)
def test_an_impossible_roster_is_refused(roster, message):
    with pytest.raises(ValueError, match=message):
        offered_waits([1], [1], [1], roster, 1)
