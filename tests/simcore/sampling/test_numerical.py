import math

import numpy as np
import pytest
from scipy import special, stats

from simcore._bisection import least_reaching
from simcore.sampling import invert_cdf, truncated
from support import BELOW_ONE, Cycle, assert_fits, assert_mean, assert_share


@pytest.mark.parametrize(
    "exact",
    [
        stats.norm(-1e9, 3),
        stats.norm(0, 1e-200),
        stats.norm(0, 1e200),
        stats.pareto(0.1),
    ],
)
def test_any_scale_and_place_is_found(exact):
    assert_fits(invert_cdf(exact.cdf, 10_000, rng=1), exact)


def test_jumps_are_hit_exactly_and_flats_are_never_entered():
    def cdf(x):  # 0.25 at 0, 0.25 at 0.1, and the rest uniform on [2, 3]
        return 0.25 * (x >= 0) + 0.25 * (x >= 0.1) + 0.5 * np.clip(x - 2, 0, 1)

    u = Cycle(0, 0.2, 0.25, 0.4, 0.5, 0.75, BELOW_ONE)
    for ends in [{}, {"low": 0, "high": 3}, {"low": -1e300, "high": 1e300}]:
        x = invert_cdf(cdf, 7, rng=u, **ends)
        assert x[:4].tolist() == [0, 0, 0.1, 0.1]
        assert x[4:] == pytest.approx([2, 2.5, 3])


def test_the_root_is_the_least_float_for_any_increasing_function():
    targets = np.array([[-1e30, -8], [2, 1e-30]])
    x = least_reaching("f", lambda x: x * x * x, targets, -math.inf, math.inf)
    before = np.nextafter(x, -np.inf)
    assert (x * x * x >= targets).all()
    assert (before * before * before < targets).all()
    ends = least_reaching("f", lambda x: x, np.array([-5.0, 5]), 1, 2)
    assert ends.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("cdf", "ends", "message"),
    [
        (stats.norm.pdf, {}, "never rises to"),
        (stats.norm.sf, {}, "never falls below"),
        (lambda x: x + 0.3 * np.sin(2 * np.pi * x), {"low": 0, "high": 1}, "decrease"),
        (lambda x: 1 - np.exp(-x), {}, r"cdf\(-1\) is -1.718.*outside \[0, 1\]"),
        (np.sqrt, {}, r"cdf\(-1\) is nan[^\n]*$"),
        (special.ndtr, {"high": 1}, "use truncated"),
        (special.ndtr, {"low": 1, "high": 1}, "low must be below high"),
        (special.ndtr, {"low": np.nan}, "low must be a finite"),
        (lambda x: 0.5, {}, "never falls below"),
        (stats.norm(), {}, "cdf must be a function"),
    ],
)
def test_what_is_no_cdf_is_refused(cdf, ends, message):
    with pytest.raises((TypeError, ValueError), match=message):
        invert_cdf(cdf, 100, rng=1, **ends)


def test_a_normal_beyond_10_on_either_side():
    assert_mean(truncated(stats.norm(), 100_000, low=10, rng=1), 10.0981)
    assert_mean(truncated(stats.norm(), 100_000, high=-10, rng=1), -10.0981)


def test_a_discrete_distribution_with_no_least_value():
    exact = stats.skellam(5, 3)
    x = truncated(exact, 5000, high=-2, rng=1)
    assert_share((x == -2).sum(), 5000, exact.pmf(-2) / exact.cdf(-2))


def test_an_exponential_forgets_a_tail_that_underflows():
    x = truncated(stats.expon(scale=2), 10_000, low=5000, rng=1)
    assert_fits(x, stats.expon(5000, 2))


@pytest.mark.parametrize(
    ("exact", "low", "high", "values"),
    [
        (stats.poisson(2), 1, 3, [1, 2, 3]),
        (stats.poisson(2), 59.5, 61.5, [60, 61]),
        (stats.poisson(2, loc=-7), -np.inf, -6, [-7, -6]),
        (stats.dlaplace(1), -2, 0, [-2, -1, 0]),
        (stats.hypergeom(52, 13, 5), 4, np.inf, [4, 5]),
    ],
)
def test_a_discrete_distribution_keeps_both_ends(exact, low, high, values):
    x = truncated(exact, 20_000, low=low, high=high, rng=1)
    assert np.unique(x).tolist() == values
    for value in values:
        share = exact.pmf(value) / exact.pmf(values).sum()
        assert_share((x == value).sum(), len(x), share)
    ends = truncated(exact, 2, low=low, high=high, rng=Cycle(0.0, BELOW_ONE))
    assert ends.tolist() == [values[0], values[-1]]


@pytest.mark.parametrize(
    ("exact", "low", "high", "message"),
    [
        (stats.expon(), -2, -1, "no probability"),
        (stats.uniform(), 2, 3, "no probability"),
        (stats.poisson(2), 1.2, 1.8, "no probability"),
        (stats.poisson(2, loc=0.5), 1, 3, "only whole numbers"),
        (stats.gamma(2), 720, np.inf, "too little for SciPy"),
        (stats.gamma, 0, 1, "missing or invalid"),
        (special.ndtr, 0, 1, "frozen SciPy"),
    ],
)
def test_an_impossible_truncation_is_refused(exact, low, high, message):
    with pytest.raises((TypeError, ValueError), match=message):
        truncated(exact, 100, low=low, high=high, rng=1)
