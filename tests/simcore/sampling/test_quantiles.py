"""Every inversion sampler turns a uniform into SciPy's quantile of that uniform."""

from functools import partial

import numpy as np
import pytest
from scipy import stats

from simcore import sampling as s
from simcore.rng import LCG
from support import BELOW_ONE, Cycle


def binomial_by_rows(trials, p, size, *, rng):
    return s.binomial(np.full(size, trials), p, size, rng=rng)


CASES = {
    "uniform": (partial(s.uniform, -2, 3), stats.uniform(-2, 5)),
    "weibull": (partial(s.weibull, 0.7, scale=3), stats.weibull_min(0.7, scale=3)),
    "triangular": (partial(s.triangular, 1, 2, 5), stats.triang(0.25, 1, 4)),
    "geometric": (partial(s.geometric, 0.25), stats.geom(0.25, loc=-1)),
    "discrete": (
        partial(s.discrete, [0, 3, 0, 7, 0]),
        stats.rv_discrete(values=([1, 3], [0.3, 0.7])),
    ),
    "invert_cdf": (partial(s.invert_cdf, stats.cauchy.cdf), stats.cauchy()),
    "invert_cdf, jumps": (
        partial(s.invert_cdf, stats.poisson(3).cdf),
        stats.poisson(3),
    ),
    **{
        f"truncated {a} {b}": (
            partial(s.truncated, stats.norm(), low=a, high=b),
            stats.truncnorm(a, b),
        )
        for a, b in [(-1, 2), (10, np.inf), (-np.inf, -10), (50, 50.01), (-300, -299)]
    },
    **{
        f"poisson {mean}": (partial(s.poisson, mean), stats.poisson(mean))
        for mean in [1e-300, 0.01, 3, 1000, 9.9e7, 1e8]
    },
    **{
        f"{sampler.__name__} {n} {p}": (partial(sampler, n, p), stats.binom(n, p))
        for sampler in [s.binomial, binomial_by_rows]
        for n, p in [
            (1, 0.3),
            (20, 0.1),
            (20, 0.999),
            (5000, 0.5),
            (10**8, 0.4),
            (10**10, 0.02),
            (10**10, 0.9),
            (10**15, 2e-15),
        ]
    },
}
every_sampler = pytest.mark.parametrize(("sampler", "exact"), CASES.values(), ids=CASES)


@every_sampler
def test_a_draw_is_the_quantile_of_its_uniform(sampler, exact):
    u = np.append(np.random.default_rng(1).random(500), [1e-5, 1 - 1e-5])
    x = sampler(len(u), rng=Cycle(*u))
    if hasattr(exact, "pmf"):
        assert (exact.cdf(x - 1) <= u).all()
        assert (u < exact.cdf(x)).all()
    else:
        assert exact.cdf(x) == pytest.approx(u, abs=1e-9)


@every_sampler
def test_draws_are_possible_and_increasing_from_0_to_just_below_1(sampler, exact):
    x = sampler(101, rng=Cycle(*np.linspace(0, BELOW_ONE, 101)))
    assert np.isfinite(x).all()
    assert (np.diff(x) >= 0).all()
    low, high = exact.support()
    assert low <= x[0] <= x[-1] <= high
    if hasattr(exact, "pmf"):
        assert (exact.pmf(x) > 0).all()


@every_sampler
def test_any_shape_is_filled_with_one_uniform_a_draw(sampler, exact):
    toy = LCG(5, 3, 16, seed=9)
    table = sampler((2, 3), rng=toy)
    assert table.shape == (2, 3)
    assert toy.state == LCG(5, 3, 16, seed=9).raw(6)[-1]
    assert table.ravel() == pytest.approx(sampler(6, rng=LCG(5, 3, 16, seed=9)))
    assert sampler(0, rng=1).shape == (0,)
