import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from simcore.output import proportion_ci


@pytest.mark.parametrize(
    ("k", "n", "method", "ends", "digits"),
    [
        (81, 263, "wilson", (0.2553, 0.3662), 4),
        (81, 263, "exact", (0.2527, 0.3676), 4),
        (50, 100, "normal", (0.402, 0.598), 3),
        (0, 10, "wilson", (0, 0.27753), 5),
        (0, 10, "exact", (0, 0.30850), 5),
        (10, 10, "exact", (0.69150, 1), 5),
    ],
)
def test_known_intervals(k, n, method, ends, digits):
    estimate = proportion_ci(k, n, method=method)
    assert (round(estimate.low, digits), round(estimate.high, digits)) == ends
    assert (estimate.value, estimate.warnings) == (k / n, ())


@given(
    st.integers(0, 300),
    st.integers(1, 300),
    st.sampled_from([0.6, 0.95, 0.999]),
    st.sampled_from(["wilson", "exact"]),
)
def test_against_scipy(k, n, level, method):
    k = min(k, n)
    estimate = proportion_ci(k, n, level=level, method=method)
    expected = stats.binomtest(k, n).proportion_ci(level, method)
    assert (estimate.low, estimate.high) == pytest.approx(expected, abs=1e-9)
    assert 0 <= estimate.low <= estimate.value <= estimate.high <= 1


def test_the_exact_interval_never_covers_less_than_its_level():
    intervals = [proportion_ci(k, 40, method="exact") for k in range(41)]
    for p in np.linspace(0.001, 0.999, 200):
        covering = [k for k in range(41) if intervals[k].covers(p)]
        assert stats.binom.pmf(covering, 40, p).sum() >= 0.95


@pytest.mark.parametrize("k", [0, 1, 10])
def test_the_normal_interval_warns_with_few_successes_or_failures(k):
    estimate = proportion_ci(k, 10, method="normal")
    assert "at least 10 successes" in estimate.warnings[0]
    assert 0 <= estimate.unchecked.low <= estimate.unchecked.high <= 1
    assert estimate.withheld == (k != 1)


def test_small_integer_types_do_not_overflow():
    assert proportion_ci(np.uint8(81), np.int16(263)) == proportion_ci(81, 263)


@pytest.mark.parametrize(
    ("k", "n", "method", "message"),
    [
        (263, 81, "wilson", "wrong way round"),
        (0, 0, "wilson", "trials must be at least 1"),
        (0.3, 10, "wilson", "successes must be a whole number"),
        (1, 10, "wald", "method must be one of 'exact', 'wilson', 'normal'"),
    ],
)
def test_bad_arguments(k, n, method, message):
    with pytest.raises(ValueError, match=message):
        proportion_ci(k, n, method=method)
