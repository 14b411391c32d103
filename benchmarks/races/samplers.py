"""Generators and samplers, beside NumPy's and SciPy's."""

from functools import partial
from typing import Any

import numpy as np
from scipy import special, stats
from scipy.stats.sampling import DiscreteAliasUrn

from benchmarks import peers
from benchmarks.races import RNG, Job, Race
from simcore import rng
from simcore import sampling as s

WEIGHTS = RNG.dirichlet(np.ones(1000))
CORRELATION = 0.5 + 0.5 * np.eye(5)
ALIAS, URN = s.Alias(WEIGHTS), DiscreteAliasUrn(WEIGHTS, random_state=RNG)
LCG, MRG, TWISTER = (
    rng.LCG(16807, 0, 2**31 - 1, seed=1),
    rng.MRG32k3a(),
    rng.MersenneTwister(),
)
BITS, GAMMA = np.random.PCG64(1), stats.gamma(3)
FEWER = (1, 10**5)


def _numpy(name: str, given: tuple[Any, ...], theirs: Job, **options: Any) -> Race:
    """Race a sampler, whose arguments before the size are given, against NumPy's."""
    ours = partial(getattr(s, name.split(",")[0]), *given, rng=RNG)
    return Race(name, ours, "NumPy", theirs, **options)


def _parabola(x: Any) -> Any:
    return 6 * x * (1 - x)


def _under_the_parabola(n: int) -> Any:
    x, height = RNG.random((2, 2 * n + 30))
    return x[1.5 * height < _parabola(x)][:n]


def _normals(n: int) -> Any:
    return RNG.multivariate_normal(np.zeros(5), CORRELATION, n, method="cholesky")


def _t_copula(n: int) -> Any:
    return special.stdtr(4, _normals(n) / np.sqrt(RNG.chisquare(4, (n, 1)) / 4))


def _clayton(n: int) -> Any:
    return (1 + RNG.exponential(size=(n, 2)) / RNG.gamma(0.5, size=(n, 1))) ** -0.5


def _hands(n: int) -> Any:
    return [RNG.choice(10**5, 5, replace=False) for _ in range(n)]


def _mixture(n: int) -> Any:
    return np.where(RNG.random(n) < 0.3, RNG.exponential(1, n), RNG.normal(5, 1, n))


def _given(n: int) -> Any:
    x = RNG.exponential(size=4 * n + 30)
    return x[x > 1][:n]


RACES = [
    Race("uniforms", partial(rng.uniforms, rng=RNG), "NumPy", RNG.random),
    Race("LCG.random", LCG.random, "a loop", peers.lcg_loop),
    Race("MRG32k3a.random", MRG.random, "a loop", peers.mrg_loop),
    Race(
        "MersenneTwister.random",
        TWISTER.random,
        "NumPy",
        np.random.RandomState(1).random_sample,
    ),
    Race("MRG32k3a.stream, number n", MRG.stream, "`jumped`", BITS.jumped, target=15),
    Race("split", partial(rng.split, RNG), "`spawn`", RNG.spawn, (3, 1000)),
    Race(
        "as_sampler, a gamma",
        partial(rng.as_sampler(GAMMA), rng=RNG),
        "`rvs`",
        partial(GAMMA.rvs, random_state=RNG),
        FEWER,
    ),
    _numpy("uniform", (1, 3), partial(RNG.uniform, 1, 3)),
    _numpy("bernoulli", (0.3,), partial(RNG.binomial, 1, 0.3)),
    _numpy("exponential", (2,), partial(RNG.exponential, 0.5)),
    _numpy("weibull", (1.5,), partial(RNG.weibull, 1.5)),
    _numpy("triangular", (0, 1, 3), partial(RNG.triangular, 0, 1, 3)),
    _numpy("geometric", (0.1,), partial(RNG.geometric, 0.1)),
    _numpy(
        "discrete, 1,000 outcomes", (WEIGHTS,), partial(RNG.choice, 1000, p=WEIGHTS)
    ),
    _numpy("binomial", (40, 0.3), partial(RNG.binomial, 40, 0.3)),
    _numpy("poisson, mean 4", (4,), partial(RNG.poisson, 4)),
    _numpy("poisson, mean 10⁶", (10**6,), partial(RNG.poisson, 10**6), target=40),
    _numpy(
        "multinomial",
        (50, WEIGHTS[:5]),
        partial(RNG.multinomial, 50, WEIGHTS[:5] / WEIGHTS[:5].sum()),
        sizes=FEWER,
    ),
    _numpy("normal", (1, 2), partial(RNG.normal, 1, 2)),
    _numpy("box_muller", (), RNG.standard_normal),
    _numpy("polar", (), RNG.standard_normal),
    _numpy("normal_by_rejection", (), RNG.standard_normal),
    _numpy("lognormal", (0, 1), partial(RNG.lognormal, 0, 1)),
    Race(
        "gamma",
        partial(s.gamma, 2.5, rate=1, rng=RNG),
        "NumPy",
        partial(RNG.gamma, 2.5, 1),
    ),
    Race(
        "erlang",
        partial(s.erlang, 3, rate=1, rng=RNG),
        "NumPy",
        partial(RNG.gamma, 3, 1),
    ),
    _numpy("chi_square", (5,), partial(RNG.chisquare, 5)),
    _numpy("beta", (2, 3), partial(RNG.beta, 2, 3)),
    _numpy("student_t", (5,), partial(RNG.standard_t, 5)),
    _numpy("fisher_f", (5, 7), partial(RNG.f, 5, 7)),
    _numpy("multivariate_normal", (np.zeros(5), CORRELATION), _normals, sizes=FEWER),
    _numpy(
        "gaussian_copula",
        (CORRELATION,),
        lambda n: special.ndtr(_normals(n)),
        sizes=FEWER,
    ),
    _numpy("t_copula", (CORRELATION, 4), _t_copula, sizes=FEWER),
    _numpy("clayton_copula", (2,), _clayton, sizes=FEWER),
    _numpy(
        "mixture",
        ([3, 7], [partial(s.exponential, 1), partial(s.normal, 5, 1)]),
        _mixture,
    ),
    _numpy("deal, hands of 5 from 10⁵", (10**5, 5), _hands, sizes=(1, 1000)),
    _numpy("deal_by_redrawing", (10**5, 5), _hands, sizes=(1, 1000)),
    _numpy("rejection_box", (_parabola, 0, 1, 1.5), _under_the_parabola),
    _numpy("rejection", (_parabola, stats.uniform(), 1.5), _under_the_parabola),
    _numpy("rejection_given", (lambda x: x > 1, partial(s.exponential, 1)), _given),
    Race(
        "deal, one shuffle",
        lambda n: s.deal(n, n, 1, rng=RNG),
        "`permutation`",
        RNG.permutation,
        (52, 10**5),
        20,
    ),
    Race("Alias.sample", partial(ALIAS.sample, rng=RNG), "`DiscreteAliasUrn`", URN.rvs),
    Race(
        "truncated",
        partial(s.truncated, stats.norm(), low=1, high=3, rng=RNG),
        "`truncnorm`",
        partial(stats.truncnorm(1, 3).rvs, random_state=RNG),
        FEWER,
    ),
    Race(
        "invert_cdf",
        partial(s.invert_cdf, special.ndtr, rng=RNG),
        "`find_root`",
        lambda n: peers.solve(special.ndtr, RNG.random(n), -9, 9),
        FEWER,
    ),
    Race(
        "with_margins",
        lambda n: s.with_margins(RNG.random((n, 2)), [GAMMA, GAMMA]),
        "`ppf`",
        lambda n: GAMMA.ppf(RNG.random((n, 2))),
        FEWER,
    ),
]
