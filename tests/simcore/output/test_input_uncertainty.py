"""`input_uncertainty_ci`, on models whose two errors are known."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from simcore.output import input_uncertainty_ci
from support import ALPHA

DATA = np.random.default_rng(1).permutation(
    stats.norm.ppf((np.arange(100) + 0.5) / 100)
)


def noisy_mean(noise):
    return lambda x, rng: x.mean() + noise * rng.normal()


@pytest.mark.parametrize(("noise", "widest"), [(0, 1.3), (0.2, 1.4), (1, 2.6)])
def test_the_width_is_near_the_datas_own_error(noise, widest):
    found = input_uncertainty_ci(noisy_mean(noise), DATA, resamples=1000, rng=1)
    assert 0.85 < found.half_width / 0.196 < widest
    assert found.data_share + found.run_share == pytest.approx(1)
    assert (found.data_share == 1) == (noise == 0)


def test_when_the_runs_cause_most_of_the_width_it_says_so():
    found = input_uncertainty_ci(noisy_mean(50), DATA, rng=1)
    assert "Raise runs" in " ".join(found.warnings)
    assert found.half_width < 1.96 * 50 / 4**0.5 / 1.5


def test_it_covers_a_queues_mean_wait_from_100_services():
    def wait(services, rng):
        return 0.25 * (services**2).mean() / (1 - 0.5 * services.mean())

    rng, quick = np.random.default_rng(1), {"resamples": 79, "runs": 2}
    found = [
        input_uncertainty_ci(wait, rng.exponential(size=100), **quick, rng=rng)
        for _ in range(60)
    ]
    misses = sum(not estimate.covers(1) for estimate in found)
    assert stats.binomtest(misses, 60, 0.1, alternative="greater").pvalue > ALPHA


def test_rows_stay_whole_and_samples_are_resampled_apart_on_any_workers():
    def model(data, rng):
        assert (data["pairs"].x == data["pairs"].y).all()
        data["alone"].sort()
        return data["pairs"].x.mean() - data["alone"].mean()

    data = {"pairs": pd.DataFrame({"x": DATA, "y": DATA}), "alone": DATA.tolist()}
    one, two = (input_uncertainty_ci(model, data, rng=1, workers=w) for w in (1, 2))
    assert one == two
    assert (one.n, one.warnings) == (200, ())
    assert one.half_width > 0.2  # together, they would cancel


@pytest.mark.parametrize(
    ("model", "data", "words"),
    [
        (noisy_mean(0), DATA.cumsum(), "not independent"),
        (noisy_mean(0), DATA[:9], "Only 9 observations"),
        (lambda x, rng: 1, DATA, "the same value"),
    ],
)
def test_doubts(model, data, words):
    assert words in " ".join(input_uncertainty_ci(model, data, rng=1).warnings)


@pytest.mark.parametrize(
    ("model", "data", "message"),
    [
        (noisy_mean(0), {"gaps": [1, np.nan]}, r"data\['gaps'\] has nan"),
        (noisy_mean(0), [1], "at least 2 observations"),
        (lambda x, rng: np.inf, DATA, "The result of model has inf"),
        (lambda x, rng: x[:2], DATA, "one number"),
        (lambda x, rng: {"wait": 1}, DATA, "one number"),
    ],
)
def test_bad_input_is_named(model, data, message):
    with pytest.raises((ValueError, RuntimeError), match=message):
        input_uncertainty_ci(model, data, rng=1)


def test_a_wide_table_is_not_doubted_for_having_many_columns():
    table = np.random.default_rng(1).normal(size=(40, 2000))
    assert (
        input_uncertainty_ci(noisy_mean(0), table, resamples=39, rng=1).warnings == ()
    )
