"""Intervals, tests, fits and Monte Carlo methods, beside SciPy's and plain NumPy."""

from functools import cache, partial
from typing import Any

import numpy as np
from scipy import signal, stats
from scipy.integrate import qmc_quad
from scipy.stats import qmc

from benchmarks import peers
from benchmarks.races import RNG, Race
from simcore import inputs, optimize
from simcore import montecarlo as mc
from simcore import output as o
from simcore.sampling import exponential, normal

VALUES, SAMPLE, POINTS = (30, 10**6), (20, 1000), (128, 2**18)
Z, FAR = stats.norm(), stats.norm(4)
CUBE = np.zeros(4), np.ones(4)
FAMILIES = {
    "exponential": stats.expon,
    "gamma": stats.gamma,
    "lognormal": stats.lognorm,
    "weibull": stats.weibull_min,
}


@cache
def _data(n: int, which: int = 0) -> Any:
    return RNG.gamma(2, size=n)


@cache
def _run(n: int) -> Any:
    return signal.lfilter([1], [1, -0.8], RNG.normal(size=n))


def _t(x: Any, axis: int = 0) -> Any:
    return stats.ttest_1samp(x, 0, axis=axis).confidence_interval()


def _batches(n: int) -> Any:
    return _t(_run(n).reshape(20, -1).mean(axis=1))


def _correlations(n: int) -> Any:
    deviations = _run(n) - _run(n).mean()
    return signal.correlate(deviations, deviations, method="fft")[n - 1 :]


def _gap(x: Any, y: Any, axis: int = -1) -> Any:
    return x.mean(axis=axis) - y.mean(axis=axis)


def _add_one_at_a_time(n: int) -> float:
    moments = o.Moments()
    for x in _data(n).tolist():
        moments.add(x)
    return moments.mean


def _censored(n: int) -> tuple[Any, Any]:
    return np.minimum(_data(n), 3), _data(n) > 3


def _scipy_tests(names: list[str], n: int) -> Any:
    options: Any = {"known_params": {"loc": 0}, "statistic": "ks", "n_mc_samples": 199}
    return [
        stats.goodness_of_fit(f, _data(n), **options, rng=RNG)
        for f in map(FAMILIES.__getitem__, names)
    ]


def _rank(names: list[str], n: int) -> Any:
    return inputs.rank_fits(_data(n), names, rng=RNG)


def _f(x: Any) -> Any:
    return np.exp(x).prod(axis=-1)


def _crude(n: int) -> Any:
    return _t(_f(RNG.random((n, 4))))


def _scipy_qmc(engine: Any, n: int) -> Any:
    options: Any = {"n_estimates": 16, "n_points": n // 16, "qrng": engine(4, rng=RNG)}
    return qmc_quad(lambda x: _f(x.T), *CUBE, **options)


def _tilted(n: int) -> Any:
    x = FAR.rvs(n, random_state=RNG)
    return _t((x > 4) * np.exp(Z.logpdf(x) - FAR.logpdf(x)))


def _bell(x: Any) -> Any:
    return -(x * x).sum(axis=1) / 2


def _metropolis_loop(d: int, n: int) -> Any:
    x, draws = np.zeros((4, d)), np.empty((n, 4, d))
    logs = _bell(x)
    for k in range(n):
        y = x + RNG.normal(0, 2 / d**0.5, (4, d))
        proposed = _bell(y)
        accept = np.log(RNG.random(4)) < proposed - logs
        x[accept], logs[accept] = y[accept], proposed[accept]
        draws[k] = x
    return draws


def _chains(d: int, n: int) -> Any:
    return mc.metropolis(_bell, np.zeros(d), n, step=2 / d**0.5, warmup=0, rng=RNG)


def _model(rng: Any) -> Any:
    return rng.exponential(size=100).mean()


def _runs(n: int) -> Any:
    return [_model(stream) for stream in RNG.spawn(n)]


def _cost(x: float, rng: Any) -> Any:
    return (x - 2) ** 2 + _model(rng)


def _slopes(n: int) -> Any:
    seeds = RNG.integers(2**32, size=n)
    return [
        _cost(1.1, np.random.default_rng(k)) - _cost(0.9, np.random.default_rng(k))
        for k in seeds
    ]


RACES = [
    Race(
        "mean_ci",
        lambda n: o.mean_ci(_data(n)),
        "`ttest_1samp`",
        lambda n: _t(_data(n)),
        VALUES,
    ),
    Race(
        "mean_ci_rows",
        lambda n: o.mean_ci_rows(_data(n).reshape(-1, 10)),
        "`ttest_1samp`",
        lambda n: _t(_data(n).reshape(-1, 10), 1),
        VALUES,
    ),
    Race(
        "ensemble_mean",
        lambda n: o.ensemble_mean(_data(n).reshape(10, -1)),
        "`ttest_1samp`",
        lambda n: _t(_data(n).reshape(10, -1)),
        VALUES,
    ),
    Race(
        "paired_ci",
        lambda n: o.paired_ci(_data(n), _data(n, 1)),
        "`ttest_rel`",
        lambda n: stats.ttest_rel(_data(n), _data(n, 1)).confidence_interval(),
        VALUES,
    ),
    Race(
        "ratio_ci",
        lambda n: o.ratio_ci(_data(n), _data(n, 1)),
        "NumPy",
        lambda n: _t(_data(n) - _data(n).sum() / _data(n, 1).sum() * _data(n, 1)),
        VALUES,
    ),
    Race(
        "proportion_ci",
        lambda n: o.proportion_ci(n // 3, n),
        "`binomtest`",
        lambda n: stats.binomtest(n // 3, n).proportion_ci(),
        VALUES,
    ),
    Race(
        "quantile_ci",
        lambda n: o.quantile_ci(_data(n), 0.5),
        "`quantile_test`",
        lambda n: stats.quantile_test(_data(n)).confidence_interval(),
        VALUES,
    ),
    Race(
        "prediction_interval",
        lambda n: o.prediction_interval(_data(n)),
        "`quantile`",
        lambda n: np.quantile(_data(n), [0.025, 0.975]),
        VALUES,
    ),
    Race(
        "running_mean",
        lambda n: o.running_mean(_data(n)),
        "NumPy",
        lambda n: _data(n).cumsum() / np.arange(1, n + 1),
        VALUES,
    ),
    Race(
        "Moments.add, one at a time",
        _add_one_at_a_time,
        "Welford's loop",
        lambda n: peers.welford(_data(n).tolist()),
        (100, 10**5),
        8,
    ),
    Race(
        "sample_until",
        lambda n: o.sample_until(
            partial(normal, 0, 1), abs_tol=2 / n**0.5, max_n=10**8, rng=RNG
        ),
        "NumPy, told n",
        lambda n: _t(RNG.normal(size=n)),
        (100, 10**6),
    ),
    Race(
        "autocorrelation",
        lambda n: o.autocorrelation(_run(n), 20),
        "`correlate`",
        _correlations,
        VALUES,
    ),
    Race(
        "effective_sample_size",
        lambda n: o.effective_sample_size(_run(n)),
        "`correlate`",
        _correlations,
        VALUES,
    ),
    Race(
        "batch_means_ci",
        lambda n: o.batch_means_ci(_run(n)),
        "batch means",
        _batches,
        (1000, 10**6),
    ),
    Race(
        "steady_state",
        lambda n: o.steady_state(_run(n)),
        "batch means",
        _batches,
        (1000, 10**6),
    ),
    Race(
        "steady_state_quantile",
        lambda n: o.steady_state_quantile(_run(n), 0.9),
        "`quantile`",
        lambda n: np.quantile(_run(n), 0.9),
        (1000, 10**6),
    ),
    Race(
        "bootstrap_ci",
        lambda n: o.bootstrap_ci(_data(n), np.mean, rng=RNG),
        "`bootstrap`",
        lambda n: stats.bootstrap([_data(n)], np.mean, rng=RNG),
        SAMPLE,
    ),
    Race(
        "permutation_test",
        lambda n: o.permutation_test(_data(n), _data(n, 1), _gap, rng=RNG),
        "SciPy's",
        lambda n: stats.permutation_test([_data(n), _data(n, 1)], _gap, rng=RNG),
        (20, 500),
        1,
    ),
    Race(
        "exact_permutation_test",
        lambda n: o.exact_permutation_test(_data(n), _data(n, 1), _gap),
        "SciPy's",
        lambda n: stats.permutation_test(
            [_data(n), _data(n, 1)], _gap, n_resamples=10**6
        ),
        (4, 9),
        grows=1,
    ),
    Race(
        "monte_carlo_test",
        lambda n: o.monte_carlo_test(_data(n), Z, statistic=np.mean, rng=RNG),
        "SciPy's",
        lambda n: stats.monte_carlo_test(
            _data(n), partial(Z.rvs, random_state=RNG), np.mean
        ),
        (20, 500),
        1.5,
    ),
    Race(
        "fit_test",
        lambda n: mc.fit_test([9, 20, 31, 40], [1, 2, 3, 4], n=n, rng=RNG),
        "NumPy",
        lambda n: stats.chisquare(
            RNG.multinomial(100, [0.1, 0.2, 0.3, 0.4], n), [10, 20, 30, 40], axis=1
        ),
        (999, 10**5),
    ),
    Race(
        "replicate", partial(o.replicate, _model, rng=RNG), "a loop", _runs, (10, 2000)
    ),
    Race(
        "compare",
        lambda n: o.compare(_cost, [0.9, 1.1], n, rng=RNG),
        "a loop",
        _slopes,
        (10, 1000),
    ),
    Race(
        "finite_difference",
        lambda n: optimize.finite_difference(_cost, 1, h=0.1, n=n, rng=RNG),
        "a loop",
        _slopes,
        (10, 1000),
    ),
    Race(
        "minimize",
        lambda n: optimize.minimize(
            _cost, 1, (0, 4), step_size=0.5, steps=n, fresh_runs=2, rng=RNG
        ),
        "a loop",
        _slopes,
        (20, 1000),
    ),
    Race(
        "empirical",
        lambda n: inputs.empirical(_data(500))(n, rng=RNG),
        "`choice`",
        lambda n: RNG.choice(_data(500), n),
    ),
    Race(
        "fit, gamma",
        lambda n: inputs.fit(_data(n), "gamma"),
        "SciPy's",
        lambda n: stats.gamma.fit(_data(n), floc=0),
        (30, 10**5),
    ),
    Race(
        "fit, Weibull",
        lambda n: inputs.fit(_data(n), "weibull"),
        "SciPy's",
        lambda n: stats.weibull_min.fit(_data(n), floc=0),
        (30, 10**5),
    ),
    Race(
        "fit, censored Weibull",
        lambda n: inputs.fit(_censored(n)[0], "weibull", censored=_censored(n)[1]),
        "SciPy's",
        lambda n: stats.weibull_min.fit(
            stats.CensoredData.right_censored(*_censored(n)), floc=0
        ),
        (70, 10**4),
    ),
    *(
        Race(
            f"rank_fits, {label}",
            partial(_rank, names),
            "`goodness_of_fit`",
            partial(_scipy_tests, names),
            (30, 2000),
            1,
        )
        for label, names in [
            ("four families", [*FAMILIES]),
            ("gamma", ["gamma"]),
            ("exponential", ["exponential"]),
        ]
    ),
    Race(
        "fit_rate",
        lambda n: inputs.fit_rate(RNG.random(n), np.linspace(0, 1, 25)),
        "`histogram`",
        lambda n: np.histogram(RNG.random(n), np.linspace(0, 1, 25)),
        VALUES,
    ),
    Race(
        "integrate",
        lambda n: mc.integrate(_f, *CUBE, n=n, rng=RNG),
        "NumPy",
        _crude,
        POINTS,
    ),
    Race(
        "expectation",
        lambda n: mc.expectation(np.sqrt, partial(exponential, 1), n=n, rng=RNG),
        "NumPy",
        lambda n: _t(np.sqrt(RNG.exponential(size=n))),
        POINTS,
    ),
    Race(
        "antithetic",
        lambda n: mc.antithetic(_f, *CUBE, n=n, rng=RNG),
        "crude NumPy",
        _crude,
        POINTS,
    ),
    Race(
        "control_variates",
        lambda n: mc.control_variates(
            _f, *CUBE, controls=[(lambda x: x.sum(axis=1), 2)], n=n, rng=RNG
        ),
        "crude NumPy",
        _crude,
        POINTS,
    ),
    Race(
        "stratified",
        lambda n: mc.stratified(_f, *CUBE, strata=8, n=n, rng=RNG),
        "crude NumPy",
        _crude,
        POINTS,
    ),
    Race(
        "latin_hypercube",
        lambda n: mc.latin_hypercube(_f, *CUBE, n=n, rng=RNG),
        "`qmc_quad`",
        partial(_scipy_qmc, qmc.LatinHypercube),
        POINTS,
    ),
    Race(
        "quasi_monte_carlo",
        lambda n: mc.quasi_monte_carlo(_f, *CUBE, n=n, rng=RNG),
        "`qmc_quad`",
        partial(_scipy_qmc, qmc.Sobol),
        POINTS,
        grows=8,
    ),
    Race(
        "importance_sampling",
        lambda n: mc.importance_sampling(lambda x: x > 4, Z, FAR, n=n, rng=RNG),
        "SciPy",
        _tilted,
        POINTS,
    ),
    Race(
        "metropolis, 2 dimensions",
        partial(_chains, 2),
        "a NumPy loop",
        partial(_metropolis_loop, 2),
        (100, 5000),
    ),
    Race(
        "metropolis, n dimensions",
        lambda d: _chains(d, 200),
        "a NumPy loop",
        lambda d: _metropolis_loop(d, 200),
        (10, 2000),
    ),
]
