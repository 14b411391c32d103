"""The battery: right on good generators, and decisive on bad ones."""

import dataclasses
import itertools
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from simcore.rng import LCG, MRG, BatteryResult, MersenneTwister, MRG32k3a, battery
from support import BELOW_ONE, Cycle, assert_fits, assert_share


def failures(result):
    verdicts = zip(result.tests, result.verdicts, strict=True)
    return {test for test, verdict in verdicts if verdict == "FAIL"}


@pytest.mark.parametrize("seed", [1, 12345, 987654321])
def test_randu_and_16807_are_rejected(seed):
    randu = battery(LCG(65539, 0, 2**31, seed=seed))
    assert randu.rejected
    assert failures(randu) == {"Serial", "Birthday spacings"}
    assert failures(battery(LCG(16807, 0, 2**31 - 1, seed=seed))) == {
        "Birthday spacings"
    }


@pytest.mark.parametrize("make", [MRG32k3a, MersenneTwister, lambda: 1])
def test_good_generators_pass(make):
    result = battery(make())
    assert result.verdicts == ("pass",) * 6
    assert not result.rejected


@pytest.mark.parametrize(("n", "seeds"), [(1000, 8000), (10_000, 1000), (100_000, 200)])
def test_p_values_are_uniform_on_pcg64(n, seeds):
    table = np.array([battery(seed, n).p_values for seed in range(seeds)])
    for p in table.T:
        assert_fits(p, stats.uniform())
        assert_share(np.sum(p < 0.01), seeds, 0.01)
        assert_share(np.sum(p > 0.99), seeds, 0.01)


def test_statistics_agree_with_scipy_and_plain_counting():
    u = np.random.default_rng(1).random(3000)
    result = battery(1, 3000)
    cubes = np.histogramdd(u.reshape(-1, 3), 5, [(0, 1)] * 3)[0]
    visits = [i for i, x in enumerate(u) if x < 0.1]
    gaps = Counter(min(j - i, 18) for i, j in itertools.pairwise(visits))
    chances = [*stats.geom.pmf(range(1, 18), 0.1), stats.geom.sf(17, 0.1)]
    references = {
        0: stats.chisquare(np.histogram(u, 100, (0, 1))[0]),
        1: stats.kstest(u, "uniform", method="exact"),
        2: stats.chisquare(cubes.ravel()),
        4: stats.chisquare(
            [gaps[k] for k in range(1, 19)], gaps.total() * np.array(chances)
        ),
    }
    for i, reference in references.items():
        assert result.statistics[i] == pytest.approx(reference.statistic)
        assert result.p_values[i] == pytest.approx(reference.pvalue, abs=1 / len(u))
    rises = (y > x for x, y in itertools.pairwise(u[:-1]))
    assert result.statistics[3] == len(list(itertools.groupby(rises)))


def test_each_test_sees_the_fault_that_it_is_for():
    u = np.random.default_rng(1).random(100_000)
    assert {"Chi-square", "Kolmogorov–Smirnov"} <= failures(battery(Cycle(*u**1.1)))
    in_order = np.sort(u.reshape(-1, 4)).ravel()
    found = failures(battery(Cycle(*in_order)))
    assert {"Serial", "Runs", "Gap"} <= found
    assert not {"Chi-square", "Kolmogorov–Smirnov"} & found


def test_too_even_is_a_failure():
    result = battery(LCG(1, 1, 1000, seed=0), 1000)
    assert (result.p_values[1], result.verdicts[1]) == (1, "FAIL")


@pytest.mark.parametrize("n", [1000, 1001, 100_000])
def test_hopeless_generators_get_a_verdict(n):
    constants = [Cycle(0.0), Cycle(0.5), Cycle(BELOW_ONE), Cycle(0.0, BELOW_ONE)]
    toys = [LCG(5, 3, 16, seed=9), LCG(5, 1, 256, seed=1), MRG([1, 4], 7, seed=[0, 1])]
    for rng in [*constants, *toys, Cycle(0.0, *[0.5] * n)]:
        result = battery(rng, n)
        assert result.rejected
        assert all(0 <= p <= 1 for p in result.p_values)
        assert "nan" not in repr(result)


def test_it_draws_exactly_n_and_the_result_is_frozen():
    rng = Cycle(0.1, 0.7)
    result = battery(rng, 1234)
    assert rng.used == result.n == 1234
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.n = 1


def test_the_table_keeps_extreme_p_values_apart():
    p_values = (0.0, 2e-5, 0.25, 1 - 3e-6, 1.0)
    result = BatteryResult(
        n=1000, tests=tuple("abcde"), statistics=(12345.6,) * 5, p_values=p_values
    )
    assert [" ".join(line.split()) for line in repr(result).splitlines()] == [
        "Test Statistic p-value Verdict",
        "a 12,346 < 1e-10 FAIL",
        "b 12,346 2e-05 suspect",
        "c 12,346 0.250 pass",
        "d 12,346 1 − 3e-06 suspect",
        "e 12,346 > 1 − 1e-10 FAIL",
    ]


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="n must be at least 1000"):
        battery(1, 999)
    with pytest.raises(ValueError, match="n must be at most"):
        battery(1, 10**9)
    with pytest.raises(ValueError, match=r"1\.0 at position 1"):
        battery(Cycle(0.5, 1.0))
    with pytest.raises(TypeError, match=r"random\(size\)"):
        battery([0.1, 0.2])
