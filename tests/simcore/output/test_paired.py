"""Paired intervals, and common random numbers through `replicate`."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from simcore.models import simulate_inventory
from simcore.output import paired_ci, replicate


def test_it_agrees_with_scipys_paired_test():
    first, second = [12, 25, 31, 48, 7], [10, 22, 30, 49, 3]
    estimate = paired_ci(first, second, level=0.9, method="t")
    expected = stats.ttest_rel(first, second).confidence_interval(0.9)
    assert (estimate.low, estimate.high) == pytest.approx(expected)
    assert (estimate.value, estimate.n) == (pytest.approx(1.8), 5)


def test_pairs_go_by_position_and_unsigned_values_do_not_wrap():
    first = pd.Series([1, 5, 9], index=[7, 8, 9], dtype="uint8")
    second = pd.Series([2, 7, 12], dtype="uint8").to_numpy()
    assert paired_ci(first, second) == paired_ci([-1, -2, -3], [0, 0, 0])


def test_equal_differences_warn():
    assert "equal" in paired_ci([1, 2, 3], [0, 1, 2]).warnings[0]


@pytest.mark.parametrize(
    ("first", "second", "options", "message"),
    [
        ([1, 2, 3], [1, 2], {}, "first has 3 values, but second has 2"),
        ([1, 2], [1, np.nan], {}, "second has nan at position 1"),
        ([1], [1], {}, "at least 2"),
        ([[1, 2]], [1, 2], {}, "one column"),
        ([1, 2], [2, 4], {"level": 95}, "0.95"),
    ],
)
def test_bad_input(first, second, options, message):
    with pytest.raises(ValueError, match=message):
        paired_ci(first, second, **options)


def test_common_numbers_narrow_the_comparison_of_two_policies():
    def costs(S, seed):
        return replicate(
            lambda rng: simulate_inventory(20, S, rng=rng).cost, 40, rng=seed
        )

    small = costs(40, 1)
    common = paired_ci(small, costs(60, 1), level=0.9999)
    apart = paired_ci(small, costs(60, 2), level=0.9999)
    assert common.covers(125.3 - 119.0)  # from a separate program's 1,000 runs
    assert common.half_width < apart.half_width / 2
