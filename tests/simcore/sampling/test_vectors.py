"""Normal vectors and the multinomial: their dependence as well as their margins."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

from simcore.sampling import box_muller, multinomial, multivariate_normal
from support import ALPHA, BELOW_ONE, Cycle, assert_fits, assert_mean

N = 50_000
COV = np.array([[4, -1, 1.5], [-1, 1, 0.3], [1.5, 0.3, 9]])
UNITS = [(1, 1, 1), (1e-100, 1e-100, 1e-100), (1e100, 1e100, 1e100), (1e-9, 1, 1e12)]
any_units = pytest.mark.parametrize("units", UNITS, ids=str)


def test_the_factor_of_the_worked_example():
    x = multivariate_normal([1, 2], [[5, 5], [5, 10]], 10, rng=1)
    factor = math.sqrt(5) * np.array([[1, 0], [1, 1]])
    assert x == pytest.approx([1, 2] + box_muller((10, 2), rng=1) @ factor.T)


@any_units
def test_a_normal_vector_has_its_margins_covariances_and_ellipsoids(units):
    mean = np.array([1, -2, 3])
    x = multivariate_normal(mean * units, COV * np.outer(units, units), N, rng=1)
    x = x / units - mean
    for i, j in itertools.combinations_with_replacement(range(3), 2):
        assert_mean(x[:, i] * x[:, j], COV[i, j])
    for i in range(3):
        assert_fits(x[:, i], stats.norm(0, math.sqrt(COV[i, i])))
    assert_fits((x @ np.linalg.inv(COV) * x).sum(axis=1), stats.chi2(3))


@pytest.mark.parametrize("sign", [1, -1])
def test_perfect_correlation_gives_equal_coordinates(sign):
    x = multivariate_normal([0, 0], [[1, sign], [sign, 1]], N, rng=1)
    assert np.abs(x[:, 0] - sign * x[:, 1]).max() < 1e-14
    assert_fits(x[:, 0], stats.norm())


@any_units
def test_a_total_stays_the_total(units):
    cov = np.array([[2, 0, 2], [0, 3, 3], [2, 3, 5]]) * np.outer(units, units)
    x = multivariate_normal([0, 0, 0], cov, N, rng=1) / units
    assert np.abs(x[:, 0] + x[:, 1] - x[:, 2]).max() < 1e-12
    assert_fits(x[:, 2], stats.norm(0, math.sqrt(5)))
    assert_mean(x[:, 0] * x[:, 1], 0)


def test_a_nearly_singular_matrix_keeps_its_small_spread():
    rho = 1 - 2.0**-40
    x = multivariate_normal([0, 0], [[1, rho], [rho, 1]], N, rng=1)
    assert_fits(x[:, 0] - x[:, 1], stats.norm(0, math.sqrt(2 * (1 - rho))))


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_covariance_from_fewer_rows_than_columns_is_accepted(dtype):
    data = np.random.default_rng(1).normal(size=(5, 40)) * np.geomspace(1e-6, 1e6, 40)
    cov = np.cov(data.T).astype(dtype)
    x = multivariate_normal(np.zeros(40), cov, 10_000, rng=1)
    assert_mean(x[:, 0] * x[:, -1], cov[0, -1])


def test_a_variance_of_zero_gives_a_constant():
    x = multivariate_normal([7, 0], [[0, 0], [0, 4]], N, rng=1)
    assert set(x[:, 0]) == {7}
    assert_fits(x[:, 1], stats.norm(0, 2))
    assert multivariate_normal([7], [[0]], 1).tolist() == [[7]]


@any_units
@pytest.mark.parametrize(
    ("cov", "message"),
    [
        ([[1, 2, 0], [2, 1, 0], [0, 0, 1]], r"\(0, 1\).*correlation outside"),
        ([[0, 1e-9, 0], [1e-9, 1, 0], [0, 0, 1]], "correlation outside"),
        ([[-1e-9, 0, 0], [0, 1, 0], [0, 0, 1]], r"\(0, 0\).*variance"),
        ([[1, 0.5, 0], [0, 1, 0], [0, 0, 1]], "must be symmetric"),
        (1.501 * np.eye(3) - 0.501, "not positive semidefinite.*-0.002"),
        ([[1, 0, 0], [0, np.nan, 0], [0, 0, 1]], r"nan at position \(1, 1\)"),
    ],
)
def test_an_impossible_covariance_is_refused(cov, message, units):
    with pytest.raises(ValueError, match=message):
        multivariate_normal([0, 0, 0], np.outer(units, units) * cov, 1)


@pytest.mark.parametrize(
    ("mean", "cov", "message"),
    [
        ([0], np.eye(2), r"mean has 1 values, but cov has 2"),
        ([0, 0], np.ones((2, 3)), "cov must be square"),
        ([0, 0], [1, 1], "cov must be a table"),
    ],
)
def test_shapes_must_match(mean, cov, message):
    with pytest.raises(ValueError, match=message):
        multivariate_normal(mean, cov, 1)


def test_the_multinomial_fits_in_every_cell():
    counts = multinomial(4, [5, 3, 2], N, rng=1)
    cells, found = np.unique(counts, axis=0, return_counts=True)
    expected = N * stats.multinomial(4, [0.5, 0.3, 0.2]).pmf(cells)
    assert len(cells) == 15
    assert stats.chisquare(found, expected).pvalue > ALPHA


@pytest.mark.parametrize("trials", [100, 10**9])
def test_multinomial_counts_add_up_and_compete(trials):
    p = np.array([9, 3, 3, 1]) / 16
    counts = multinomial(trials, p.astype(np.float32), 5000, rng=1)
    assert set(counts.sum(axis=1)) == {trials}
    x = counts - trials * p
    exact = trials * (np.diag(p) - np.outer(p, p))
    for i, j in itertools.combinations_with_replacement(range(4), 2):
        assert_mean(x[:, i] * x[:, j], exact[i, j])


@pytest.mark.parametrize("rng", [1, Cycle(0), Cycle(BELOW_ONE)])
def test_an_outcome_of_weight_zero_never_occurs(rng):
    counts = multinomial(10, [0, 0.1, 0, 0.7, 0.2, 0], 100, rng=rng)
    assert not counts[:, [0, 2, 5]].any()
    assert set(counts.sum(axis=1)) == {10}


def test_multinomial_edges():
    assert multinomial(0, [1, 1], 1).tolist() == [[0, 0]]
    assert multinomial(7, [3], 1).tolist() == [[7]]
    for trials, weights in [(-1, [1]), (2.5, [1]), (10**30, [1]), (1, [0]), (1, [])]:
        with pytest.raises(ValueError, match=r"trials|weights"):
            multinomial(trials, weights, 1)
