"""Sample autocorrelations, against their definition and known series."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal

from simcore.output import autocorrelation
from support import SIGMAS


@pytest.mark.parametrize("n", [2, 3, 64, 101])
def test_every_lag_matches_the_definition(n):
    x = np.random.default_rng(1).exponential(size=n)
    d = x - x.mean()
    direct = [d[: n - h] @ d[h:] / (d @ d) for h in range(n)]
    for last in [0, 1, n // 2, n - 1]:
        assert autocorrelation(x, last) == pytest.approx(direct[: last + 1], abs=1e-12)
    assert autocorrelation(x, 1)[0] == 1


def test_an_autoregression_decays_geometrically():
    n, phi = 200_000, 0.6
    x = signal.lfilter([1], [1, -phi], np.random.default_rng(1).normal(size=n))
    error = np.sqrt((1 + phi**2) / (1 - phi**2) / n)  # Bartlett's, at its largest
    expected = phi ** np.arange(8)
    assert autocorrelation(x, 7) == pytest.approx(expected, abs=SIGMAS * error)


@pytest.mark.parametrize(
    ("centre", "step"), [(1e7 + 0.2, 0.1), (2.0**52, 1), (0, 1e200), (0, 1e-200)]
)
def test_neither_offset_nor_scale_costs_digits(centre, step):
    x = [centre] + [centre - step, centre + step] * 500
    assert autocorrelation(x, 1)[1] == pytest.approx(-0.999, abs=1e-9)


def test_containers_agree_and_data_is_left_alone():
    floats = np.array([1.0, 0.0, 1.0])
    floats.flags.writeable = False
    for data in [floats, [True, False, True], pd.Series([1, 0, 1], index=[7, 0, 7])]:
        assert autocorrelation(data, 2) == pytest.approx([1, -2 / 3, 1 / 6])


@pytest.mark.parametrize(
    ("data", "max_lag", "message"),
    [
        ([0.1] * 7, 1, "every value is 0.1"),
        ([1], 0, "at least 2 values"),
        ([1, np.nan, 2], 1, "nan at position 1"),
        (np.eye(3), 1, "one column"),
        ([1, 2, 3], 3, "max_lag must be at most 2"),
        ([1, 2, 3], -1, "max_lag must be at least 0"),
    ],
)
def test_bad_input_is_named(data, max_lag, message):
    with pytest.raises(ValueError, match=message):
        autocorrelation(data, max_lag)
