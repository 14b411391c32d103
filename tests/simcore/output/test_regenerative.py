"""Ratio intervals and regenerative cycles."""

import numpy as np
import pytest
from scipy import stats

from series import queue
from simcore.output import ratio_ci, regenerative_ci
from support import assert_share


def test_the_ratio_interval_is_the_delta_methods():
    rng = np.random.default_rng(1)
    lengths = rng.exponential(3, 50)
    totals = lengths**2 + rng.normal(size=50)
    gradient = np.array([1, -totals.mean() / lengths.mean()]) / lengths.mean()
    error = np.sqrt(gradient @ np.cov(totals, lengths) @ gradient / 50)
    expected = stats.t.interval(0.9, 49, totals.sum() / lengths.sum(), error)
    found = ratio_ci(totals, lengths, level=0.9, method="t")
    assert (found.low, found.high) == pytest.approx(expected)


def test_only_complete_cycles_count():
    waits = np.array([50, 0, 0, 2, 0, 3, 6, 0, 70])
    found = regenerative_ci(waits, waits == 0)
    assert (found.value, found.n) == (pytest.approx(11 / 6), 3)


def test_cycles_cover_a_queues_mean_wait():
    rng = np.random.default_rng(1)
    runs = (queue(0.3).draw(rng, 10_000) for _ in range(600))
    hits = sum(regenerative_ci(w, w == 0, level=0.8).covers(3 / 7) for w in runs)
    assert_share(hits, 600, 0.8)


def test_warnings():
    lengths = np.random.default_rng(1).uniform(1, 2, 100)
    assert ratio_ci(np.ones(100), lengths).warnings == ()
    assert "only 29" in ratio_ci(np.ones(29), lengths[:29]).warnings[-1]
    assert "spread is unknown" in ratio_ci(0.3 * lengths, lengths).warnings[0]
    assert (
        "correlation" in ratio_ci(np.ones(99), lengths[1:] + lengths[:-1]).warnings[0]
    )
    never_empties = np.array([0, 1, 0, 2, 3] * 40 + list(range(100)))
    found = regenerative_ci(never_empties, never_empties == 0)
    assert "last 100 values" in found.warnings[-1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ratio_ci([1, 2, 3], [1, 2]), "in pairs"),
        (lambda: ratio_ci([1, 2], [1, -2]), "position 1"),
        (lambda: ratio_ci([1, 2], [0, 0]), "all 0"),
        (lambda: regenerative_ci([0, 1, 0, 0], [0, 2, 3]), "True or False"),
        (lambda: regenerative_ci([0, 1, 0], [0, 2, 3]), "position 1"),
        (lambda: regenerative_ci([0, 1, 0], [True, False, True]), "marks 2"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
