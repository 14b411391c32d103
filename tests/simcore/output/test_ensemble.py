import numpy as np
import pytest
from scipy import signal

from simcore.output import ensemble_mean
from support import assert_share, skewed_ends


def test_each_step_gets_the_interval_of_its_column():
    runs = np.random.default_rng(1).normal(size=(7, 4)).cumsum(axis=1)
    band = ensemble_mean(runs, level=0.9)
    low, high = np.transpose([skewed_ends(step, 0.9) for step in runs.T])
    np.testing.assert_allclose([band.low, band.high], [low, high])
    np.testing.assert_allclose(band.value, runs.mean(axis=0))
    assert repr(band) == "Band(steps=4, level=0.9, n=7)"


def test_dependence_within_a_run_does_not_harm_coverage():
    walks = np.random.default_rng(1).normal(1, 1, (1000, 5, 2)).cumsum(axis=2)
    bands = [ensemble_mean(runs) for runs in walks]
    assert_share(sum(b.low[1] <= 2 <= b.high[1] for b in bands), 1000, 0.95)


def test_a_fixed_start_keeps_its_interval_but_a_later_constant_does_not():
    runs = np.random.default_rng(1).normal(size=(50, 3))
    runs[:, 0] = 0
    assert ensemble_mean(runs).warnings == ()
    runs[:, 2] = 7
    band = ensemble_mean(runs)
    assert "step 2, counting from 0: All 50 values are equal" in repr(band)
    assert np.isinf(band.high).tolist() == [False, False, True]
    assert "are equal" in ensemble_mean([[True], [True]]).warnings[0]


@pytest.mark.parametrize("step", [1, 3, 98])
def test_no_later_interval_of_width_0_goes_without_a_warning(step):
    runs = np.random.default_rng(1).normal(size=(50, 100))
    runs[:, step] = 0
    assert f"step {step}, counting from 0: All 50" in repr(ensemble_mean(runs))


def test_pieces_of_one_run_are_not_taken_for_independent_runs():
    noise = np.random.default_rng(1).normal(size=2000)
    assert ensemble_mean(noise.reshape(200, 10)).warnings == ()
    pieces = signal.lfilter([1], [1, -0.98], noise).reshape(200, 10)
    assert "not independent" in ensemble_mean(pieces).warnings[0]


@pytest.mark.parametrize(
    ("runs", "level", "message"),
    [
        ([1, 2, 3], 0.95, "must be a table"),
        ([[1, 2, 3]], 0.95, "at least 2 rows"),
        ([[1, 2], [3]], 0.95, "one length"),
        ([[1, 2], [np.nan, 3]], 0.95, r"nan at position \(1, 0\)"),
        ([[1, 2], [3, 4]], 95, "level=0.95"),
    ],
)
def test_bad_input_is_named(runs, level, message):
    with pytest.raises(ValueError, match=message):
        ensemble_mean(runs, level=level)
