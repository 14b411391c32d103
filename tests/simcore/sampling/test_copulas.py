"""Copulas: uniform margins, Kendall's tau, joint tails and new margins."""

import itertools
import math
from functools import partial

import numpy as np
import pytest
from scipy import integrate, stats

from simcore.sampling import (
    clayton_copula,
    exponential,
    gaussian_copula,
    t_copula,
    with_margins,
)
from support import BELOW_ONE, assert_fits, assert_mean, assert_share

N = 60_000
RHO = math.sqrt(0.5)  # Kendall's tau is 1/2
TAUS = [
    *[
        (partial(gaussian_copula, rho), 2 / math.pi * math.asin(rho))
        for rho in [-1, -0.5, 0, RHO, 0.999, 1]
    ],
    *[(partial(t_copula, RHO, df), 0.5) for df in [0.1, 1, 4, 1e12]],
    (partial(t_copula, -RHO, 4), -0.5),
    *[
        (partial(clayton_copula, theta), theta / (theta + 2))
        for theta in [1e-300, 1e-9, 0.5, 2, 200]
    ],
]


def assert_tau(x, y, tau):
    """Disjoint pairs of points give independent signs of concordance."""
    assert_mean(np.sign(x[::2] - x[1::2]) * np.sign(y[::2] - y[1::2]), tau)


@pytest.mark.parametrize(
    ("copula", "tau"), TAUS, ids=[f"{c.func.__name__}{c.args}" for c, _ in TAUS]
)
def test_margins_are_uniform_and_tau_is_right(copula, tau):
    u = copula(N, rng=1)
    for column in u.T:
        assert_fits(column, stats.uniform())
        assert_share((column < 0.001).sum(), N, 0.001)
        assert_share((column > 0.999).sum(), N, 0.001)
    assert_tau(*u.T, tau)


@pytest.mark.parametrize("theta", [1e6, 1e300])
def test_an_enormous_theta_makes_equal_uniforms(theta):
    u = clayton_copula(theta, N, rng=1)
    assert_fits(u[:, 0], stats.uniform())
    assert np.abs(u[:, 0] - u[:, 1]).max() < 1e-4


def elliptical_corner(rho, df, q):
    """C(q, q), by integrating the chance of the second value given the first."""
    margin = stats.t(df)
    edge = margin.ppf(q)

    def density(x):
        spread = math.sqrt((1 - rho**2) * (df + x**2) / (df + 1))
        return margin.pdf(x) * stats.t.cdf((edge - rho * x) / spread, df + 1)

    return integrate.quad(density, -np.inf, edge)[0]


@pytest.mark.parametrize(("rho", "df"), [(RHO, None), (RHO, 4), (0, 2)])
def test_both_corners_of_the_gaussian_and_t_copulas(rho, df):
    n = 4 * N
    u = t_copula(rho, df, n, rng=1) if df else gaussian_copula(rho, n, rng=1)
    for q in [0.01, 0.2]:
        exact = elliptical_corner(rho, df or 1e8, q)
        assert_share((u < q).all(axis=1).sum(), n, exact)
        assert_share((u > 1 - q).all(axis=1).sum(), n, exact)


@pytest.mark.parametrize("dim", [2, 4])
def test_claytons_cdf_and_its_quiet_upper_corner(dim):
    n = 4 * N
    u = clayton_copula(2, n, dim=dim, rng=1)
    for point in [[0.01] * dim, [0.5] * dim, np.linspace(0.2, 0.9, dim)]:
        exact = (np.sum(np.power(point, -2.0)) - dim + 1) ** -0.5
        assert_share((u <= point).all(axis=1).sum(), n, exact)
    upper = 1 - 2 * 0.99 + (2 * 0.99**-2 - 1) ** -0.5
    assert_share((u[:, :2] > 0.99).all(axis=1).sum(), n, upper)


@pytest.mark.parametrize("copula", [gaussian_copula, partial(t_copula, df=3)])
def test_a_matrix_sets_every_pair(copula):
    corr = np.array([[1, 0.8, -0.3], [0.8, 1, 0.1], [-0.3, 0.1, 1]])
    u = copula(corr, size=N, rng=1)
    for i, j in itertools.combinations(range(3), 2):
        assert_tau(u[:, i], u[:, j], 2 / math.pi * math.asin(corr[i, j]))


@pytest.mark.parametrize(
    ("copula", "message"),
    [
        (partial(gaussian_copula, 1.5), "corr must be from -1 to 1"),
        (partial(gaussian_copula, np.nan), "corr must be a finite"),
        (partial(gaussian_copula, [[5, 5], [5, 10]]), "1s on its diagonal"),
        (partial(t_copula, 1.9 * np.eye(3) - 0.9, 4), "not positive semidefinite"),
        (partial(t_copula, 0.5, 0), "df must be at least 0.1"),
        (partial(clayton_copula, 0), "theta must be above 0"),
        (partial(clayton_copula, 1, dim=0), "dim must be at least 1"),
    ],
)
def test_bad_parameters_are_named(copula, message):
    with pytest.raises(ValueError, match=message):
        copula(1)


def test_new_margins_keep_the_dependence():
    margins = [stats.gamma(4, scale=10), stats.lognorm(0.5)]
    x = with_margins(clayton_copula(2, N, rng=1), [margins[0], margins[1].ppf])
    for column, margin in zip(x.T, margins, strict=True):
        assert_fits(column, margin)
    assert_tau(*x.T, 0.5)


def test_margins_stay_finite_and_in_their_support_at_the_ends():
    u = np.array([[0, 0], [BELOW_ONE, BELOW_ONE], [1, 1]])
    x = with_margins(u, [stats.norm(), stats.poisson(3)])
    assert np.isfinite(x).all()
    assert x[0, 1] == 0
    assert u[0, 0] == 0


@pytest.mark.parametrize("shape", [(2,), (0, 2), (3, 4, 2)])
def test_margins_go_along_the_last_axis(shape):
    x = with_margins(np.full(shape, 0.25), [stats.uniform(0, 8), np.sqrt])
    assert np.array_equal(x, np.broadcast_to([2, 0.5], shape))


@pytest.mark.parametrize(
    ("u", "margins", "message"),
    [
        ([[0.5, 1.5]], [np.sqrt] * 2, r"1.5 at position \(0, 1\)"),
        ([[0.5, 0.5]], [np.sqrt], "a list of 2, one for each column"),
        ([[0.5]], stats.norm(), "margins must be a list"),
        ([[0.5]], [partial(exponential, 1)], "cannot be a sampler"),
        ([[0.5]], [3], r"margins\[0\] must be a frozen"),
        ([[0.5]], [stats.gamma], r"margins\[0\] has missing or invalid"),
        ([[0.5]], [lambda u: u * np.nan], r"margins\[0\]\(0.5\) is nan"),
        ([[0.5]], [lambda u: [1, 2]], "must return one value a point"),
    ],
)
def test_bad_margins_are_refused(u, margins, message):
    with pytest.raises((TypeError, ValueError), match=message):
        with_margins(u, margins)
