"""The search for a roster, on levels whose best roster is known."""

import numpy as np
import pytest

from simcore.optimize import find_roster


@pytest.mark.parametrize("start", [[1, 1, 1], [30, 2, 9]])
def test_shifts_apart_get_their_least_and_never_none(start):
    found = find_roster(lambda roster: roster - [7, 12, -5], start, 0)
    assert found.tolist() == [7, 12, 1]


def test_where_one_shift_spills_into_the_next_no_server_can_be_spared():
    def levels(roster):
        return np.cumsum(roster) / [4, 11, 13]

    found = find_roster(levels, [9, 1, 9], 1)
    assert (levels(found) >= 1).all()
    for trial in found - np.eye(3):
        assert trial.min() == 0 or levels(trial).min() < 1


@pytest.mark.parametrize(
    ("levels", "message"),
    [
        (lambda roster: [1, 0.5], "Shift 1 is still below target=0.8"),
        (lambda roster: [1, np.nan], r"for the roster \[2, 2\]"),
        (lambda roster: [1], "one for each shift"),
    ],
)
def test_levels_that_cannot_be_used_are_refused(levels, message):
    with pytest.raises(ValueError, match=message):
        find_roster(levels, [2, 2], 0.8)
