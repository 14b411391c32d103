"""Bootstrap replicates and intervals."""

import itertools
import math
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from simcore.output import bootstrap_ci, bootstrap_replicates
from simcore.output._bootstrap import _Samples
from simcore.rng import LCG
from support import BELOW_ONE, SIGMAS, Cycle, assert_mean, assert_share

METHODS = ["bca", "percentile", "basic"]
SKEWED = np.random.default_rng(1).lognormal(size=40)
NORMAL = np.random.default_rng(2).normal(size=200)


def ratio(x, y, axis=-1):
    return x.sum(axis=axis) / y.sum(axis=axis)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("data", "statistic"),
    [((SKEWED,), np.mean), ((SKEWED,), np.std), ((SKEWED**2, SKEWED), ratio)],
)
def test_intervals_agree_with_scipy_within_resampling_error(data, statistic, method):
    options = {"method": method, "paired": True, "n_resamples": 1999}
    gaps = []
    for seed in range(12):
        ours = bootstrap_ci(data, statistic, method=method, resamples=1999, rng=seed)
        theirs = stats.bootstrap(data, statistic, rng=100 + seed, **options)
        gaps.append(np.subtract((ours.low, ours.high), theirs.confidence_interval))
    assert stats.ttest_1samp(gaps, 0).pvalue.min() > 1e-4


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("statistic", [np.mean, np.std, np.median])
def test_the_same_replicates_give_scipys_ends(statistic, method):
    options = {"rng": 1, "method": method}
    theirs = stats.bootstrap((SKEWED,), statistic, n_resamples=2, method="basic", rng=1)
    theirs.bootstrap_distribution = bootstrap_replicates(SKEWED, statistic, rng=1)
    expected = stats.bootstrap(
        (SKEWED,),
        statistic,
        n_resamples=0,
        bootstrap_result=theirs,
        confidence_level=0.9,
        **options,
    ).confidence_interval
    ours = bootstrap_ci(SKEWED, statistic, level=0.9, **options)
    assert (ours.low, ours.high) == pytest.approx(expected)
    assert (ours.value, ours.n, ours.level) == (statistic(SKEWED), 40, 0.9)


def test_replicates_follow_the_enumerated_distribution():
    sums = np.sum(list(itertools.product([1, 10, 100], repeat=3)), axis=1)
    replicates = bootstrap_replicates([1, 10, 100], np.sum, resamples=50_000, rng=1)
    for value in set(sums):
        assert_share(np.sum(replicates == value), 50_000, np.mean(sums == value))


def test_a_mean_has_the_plug_in_variance():
    means = bootstrap_replicates(SKEWED, np.mean, rng=1)
    assert_mean((means - SKEWED.mean()) ** 2, SKEWED.var() / 40)


def sorts_in_place(x, axis=-1):
    x.sort(axis=axis)
    x -= 1
    return x.mean(axis=axis) + 1


@pytest.mark.parametrize(
    "mean",
    [
        lambda x: sum(x) / len(x),  # on a square table it has the right shape
        lambda x: x.mean(axis=-1),
        lambda x, axis: x.mean(axis=axis),
        lambda x, axis=0: x.mean(),
        lambda x, axis=0: x.mean(axis=0),
        lambda x, axis=0: x.sum(axis=axis) / len(x),
        lambda x, axis=0: x.mean(axis=axis) - x.min() + x.min(axis=axis),
        lambda x, axis=0: math.fsum(x) / len(x),
        lambda x, **ignored: x.mean(),
        sorts_in_place,
    ],
)
@pytest.mark.parametrize("resamples", [40, 200])
def test_every_way_to_write_a_mean_gives_one_answer(mean, resamples):
    data = SKEWED.copy()
    found = bootstrap_ci(data, mean, resamples=resamples, rng=1)
    expected = bootstrap_ci(SKEWED, np.mean, resamples=resamples, rng=1)
    assert (found.low, found.high) == pytest.approx((expected.low, expected.high))
    assert np.array_equal(data, SKEWED)


def test_a_vectorised_statistic_is_called_on_blocks():
    calls = []

    def mean(x, axis=None):
        calls.append(x.ndim)
        return x.mean(axis=axis)

    bootstrap_ci(SKEWED, mean, rng=1)
    assert len(calls) < 60


def test_pairs_stay_together_in_columns_and_in_tables():
    x, y = SKEWED, NORMAL[:40] + 5
    assert set(bootstrap_replicates((2 * x, x), ratio, rng=1)) == {2}
    columns = bootstrap_ci((x, y), ratio, resamples=300, rng=1)
    frame = pd.DataFrame({"x": x, "y": y}, index=range(80, 40, -1))
    for table in (frame, frame.to_numpy(), frame.to_numpy().tolist()):
        rows = bootstrap_ci(table, lambda t: ratio(*t.T), resamples=300, rng=1)
        assert (rows.low, rows.high) == pytest.approx((columns.low, columns.high))


@pytest.mark.parametrize("kind", [list, tuple, pd.Series, np.int8, np.float32])
def test_any_column_of_numbers_is_data(kind):
    values = [100, 120, 90, 127, 3]
    expected = bootstrap_ci(np.array(values, float), np.sum, resamples=99, rng=1)
    assert bootstrap_ci(kind(values), np.sum, resamples=99, rng=1) == expected


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("constant", [1, 0, 0.1])
def test_constant_data_give_a_value_and_no_interval(constant, method):
    found = bootstrap_ci([constant] * 10, np.mean, method=method, rng=1)
    assert found.unchecked_ends == pytest.approx((constant, constant), rel=1e-15)
    assert "same value" in found.warnings[0]


@pytest.mark.parametrize(("shift", "scale"), [(1e7, 0.1), (0, 1e-120), (0, 1e70)])
def test_the_interval_follows_a_change_of_units(shift, scale):
    digits = np.arange(40) % 7 * (np.arange(40) % 3)
    plain = bootstrap_ci(digits, np.mean, rng=1)
    moved = bootstrap_ci(shift + scale * digits, np.mean, rng=1)
    ends = (np.array([moved.low, moved.high]) - shift) / scale
    assert ends == pytest.approx([plain.low, plain.high], abs=1e-6)


@pytest.mark.parametrize(
    ("data", "statistic", "options", "words"),
    [
        (NORMAL, np.max, {}, "one side"),
        (NORMAL, min, {"resamples": 200}, "one side"),
        (NORMAL, lambda x: len(set(x)), {"resamples": 200}, "one side"),
        (NORMAL.cumsum(), np.mean, {}, "correlation"),
        ((NORMAL + 9, NORMAL.cumsum() + 99), ratio, {}, "correlation"),
        (np.append(NORMAL, 1000), np.mean, {}, "dominate"),
        ([0, 1, 2, 1, 1, 1, 0, 2] * 2 + [0, 2], np.median, {"level": 0.5}, "no width"),
    ],
)
def test_doubtful_intervals_are_withheld(data, statistic, options, words):
    found = bootstrap_ci(data, statistic, rng=1, **options)
    assert words in " ".join(found.warnings)
    assert found.withheld
    assert -math.inf < found.unchecked.low <= found.unchecked.high < math.inf


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        (NORMAL[:10], {"method": "bca"}, "few observations"),
        (NORMAL, {"resamples": 50}, "Raise resamples"),
        (np.exp(3 * NORMAL), {"method": "percentile"}, "skewed"),
    ],
)
def test_advice_leaves_the_interval(data, options, words):
    found = bootstrap_ci(data, np.mean, rng=1, **options)
    assert words in " ".join(found.warnings)
    assert not found.withheld


def test_bca_for_the_spread_of_skewed_data_seldom_misses_without_advice():
    rng = np.random.default_rng(1)
    samples = rng.exponential(size=(300, 50))
    found = [
        bootstrap_ci(x, np.std, method="bca", resamples=999, rng=rng) for x in samples
    ]
    missed = [estimate for estimate in found if not estimate.covers(1)]
    assert len(missed) > 0.08 * len(found)  # as Chapter 10 says
    assert (
        sum("such skewed ones" in "".join(e.warnings) for e in missed) > len(missed) / 2
    )
    assert sum(not estimate.warnings for estimate in missed) < 0.05 * len(found)


def test_a_sound_interval_does_not_warn():
    assert bootstrap_ci(NORMAL, np.mean, rng=1).warnings == ()


@pytest.mark.parametrize("n", [1000, 12_000])
def test_the_acceleration_of_a_mean_is_a_sixth_of_its_skewness(n):
    data = np.random.default_rng(1).exponential(size=n)
    pulls = _Samples(data, np.mean, paired=True).pulls()
    found = np.sum(pulls**3) / (6 * np.sum(pulls**2) ** 1.5)
    # Grouping adds noise: that of the skewness of 4,999 sums, about sqrt(20 / 4999).
    noise = 1e-12 if n < 5000 else SIGMAS * math.sqrt(20) / (6 * 4999)
    assert found == pytest.approx(stats.skew(data) / (6 * math.sqrt(n)), abs=noise)


def test_memory_does_not_grow_with_resamples_times_sample_size():
    data = np.random.default_rng(1).random(3000)
    tracemalloc.start()
    bootstrap_ci(data, np.mean, resamples=3000, rng=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3000 * 3000 * 8 / 20


def test_toy_generators_drive_it():
    ends = bootstrap_replicates([1, 5, 9], np.sum, resamples=2, rng=Cycle(0, BELOW_ONE))
    assert ends.tolist() == [11, 19]
    found = bootstrap_ci(SKEWED, np.mean, resamples=99, rng=LCG(5, 3, 16, seed=9))
    found = found.unchecked
    assert SKEWED.min() <= found.low <= found.high <= SKEWED.max()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"data": [1, math.nan, 2]}, "nan at position 1"),
        ({"data": [1, "2"]}, "text"),
        ({"data": []}, "empty"),
        ({"data": ()}, "empty"),
        ({"data": [1]}, "at least 2"),
        ({"data": [[1, 2, 3]]}, "at least 2"),
        ({"data": ([1, 2], [1, math.inf])}, r"data\[1\] has inf at position 1"),
        ({"data": ([1, 2], [1, 2, 3])}, "one length"),
        ({"statistic": 1.5}, "must be a function"),
        ({"statistic": np.sort}, "one real number"),
        ({"statistic": lambda x: None}, "None, which is missing"),
        ({"statistic": lambda x: np.ptp(x) or math.nan}, "nan for the sample"),
        (
            {"statistic": lambda x, axis=0: np.where(x.var(axis) > 0, 1, np.inf)},
            "inf for the sample",
        ),
        ({"level": 95}, "0.95"),
        ({"method": "t"}, "'bca'"),
        ({"resamples": 1}, "at least 2"),
    ],
)
def test_bad_input_is_refused(changes, words):
    with pytest.raises((TypeError, ValueError), match=words):
        bootstrap_ci(**{"data": [1, 2, 4], "statistic": np.mean, "rng": 1} | changes)


@pytest.mark.parametrize("unit", [1, 1e-100])
def test_the_studentized_interval_of_a_mean_is_the_textbook_one(unit):
    x = np.random.default_rng(1).lognormal(size=15)
    again = x[(15 * np.random.default_rng(2).random((999, 15))).astype(int)]
    t = np.sort((again.mean(axis=1) - x.mean()) / stats.sem(again, axis=1))
    found = bootstrap_ci(x * unit, np.mean, method="studentized", resamples=999, rng=2)
    ends = x.mean() - t[[974, 24]] * stats.sem(x)
    assert (found.low / unit, found.high / unit) == pytest.approx(tuple(ends))


@pytest.mark.parametrize("n", [40, 200, 6000])
def test_on_sorted_normal_samples_it_is_close_to_welchs_interval(n):
    x, y = np.sort(stats.norm.ppf((np.arange(n) + 0.5) / n)), np.linspace(0, 9, 60)
    found = bootstrap_ci(
        (x, y),
        lambda x, y, axis: x.mean(axis) - y.mean(axis),
        method="studentized",
        paired=False,
        resamples=999 if n < 1000 else 299,
        rng=1,
    )
    low, high = stats.ttest_ind(x, y, equal_var=False).confidence_interval()
    # From 299 replicates, the half-width has a standard error of 5.5%.
    assert found.half_width == pytest.approx((high - low) / 2, rel=0.22)


@pytest.mark.parametrize(
    ("data", "statistic", "words"),
    [
        (np.arange(41) ** 2 % 43, np.median, "not smooth"),
        ([0] * 39 + [1], np.mean, "too many values are equal"),
        ([1] * 10, np.mean, "Every resample gave the same value"),
    ],
)
def test_studentizing_warns_when_there_is_no_standard_error(data, statistic, words):
    found = bootstrap_ci(data, statistic, method="studentized", resamples=200, rng=1)
    assert words in " ".join(found.warnings)
    assert found.low <= found.value <= found.high
