"""Welch's moving average and MSER, against their definitions."""

import numpy as np
import pytest

from simcore.output import mser, welch_average


@pytest.mark.parametrize("half_window", [0, 1, 4, 10])
def test_welch_averages_a_centred_window(half_window):
    runs = np.random.default_rng(1).exponential(size=(3, 21))
    expected = [
        runs[:, i - min(i, half_window) : i + min(i, half_window) + 1].mean()
        for i in range(21 - half_window)
    ]
    assert welch_average(runs, half_window) == pytest.approx(expected)


def test_welch_leaves_a_line_alone():
    assert welch_average(range(10), 3) == pytest.approx(np.arange(7))


def test_mser_searches_only_the_first_half():
    assert mser([9, 1, 2, 1, 2, 1, 2, 2], batch_size=1) == 1
    assert mser(np.arange(100), batch_size=1) == 50


@pytest.mark.parametrize("size", [1, 5, 7])
@pytest.mark.parametrize("offset", [0, 1e9])
def test_mser_minimises_its_score(size, offset):
    rng = np.random.default_rng(1)
    for _ in range(20):
        series = rng.normal(size=103) + 5 * 0.9 ** np.arange(103)
        means = series[: 103 // size * size].reshape(-1, size).mean(axis=1)
        k = len(means)
        scores = [means[d:].var() / (k - d) for d in range(k // 2 + 1)]
        assert mser(series + offset, batch_size=size) == size * np.argmin(scores)


def test_mser_drops_no_more_than_it_must_from_flat_data():
    assert mser([0.1] * 40) == 0
    assert mser([7] * 10 + [0.1] * 40) == 10


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mser(range(19)), "at least 20 values"),
        (lambda: mser(range(50), batch_size=0), "batch_size must be at least 1"),
        (lambda: welch_average([[1, 2, 3, 4]], 2), "half_window must be at most 1"),
        (lambda: welch_average([[1, 2], [3, np.nan]], 0), r"position \(1, 1\)"),
        (lambda: welch_average(np.empty((0, 5)), 0), "at least 1 row"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
