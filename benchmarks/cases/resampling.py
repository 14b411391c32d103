"""Coverage of the bootstrap's intervals, and of those for simulated p-values."""

import math
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from benchmarks.cases import Case
from simcore.montecarlo import fit_test
from simcore.output import (
    Estimate,
    bootstrap_ci,
    monte_carlo_test,
    permutation_test,
)
from simcore.rng import uniforms


def _mean(method: str, rng: Any) -> Estimate:
    data = rng.exponential(size=100)
    return bootstrap_ci(data, np.mean, method=method, resamples=1999, rng=rng)


def _small(method: str, rng: Any) -> Estimate:
    data = rng.lognormal(size=15)
    return bootstrap_ci(data, np.mean, method=method, resamples=1999, rng=rng)


def _other(law: Any, n: int, statistic: Any, rng: Any) -> Estimate:
    return bootstrap_ci(
        law.rvs(n, random_state=rng), statistic, resamples=1999, rng=rng
    )


def _variance(x: Any, axis: int = -1) -> Any:
    return x.var(ddof=1, axis=axis)


def _gap(x: Any, y: Any, axis: int = -1) -> Any:
    return x.mean(axis=axis) - y.mean(axis=axis)


CASES = [
    *(
        Case(f"bootstrap_ci, {m}", "Mean of 100 exponentials", partial(_mean, m), 1)
        for m in ("widened", "bca", "percentile", "basic", "studentized")
    ),
    *(
        Case(
            f"bootstrap_ci, {m}",
            "Mean of 15 lognormals",
            partial(_small, m),
            math.exp(0.5),
            2000,
            tuned=m == "widened",
        )
        for m in ("widened", "bca", "studentized")
    ),
    *(
        Case(
            "bootstrap_ci", name, partial(_other, law, n, statistic), truth, tuned=tuned
        )
        for name, law, n, statistic, truth, tuned in [
            ("Variance of 10 normals", stats.norm(), 10, _variance, 1, True),
            ("Variance of 30 exponentials", stats.expon(), 30, _variance, 1, True),
            (
                "Standard deviation of 20 gammas, shape 4",
                stats.gamma(4),
                20,
                partial(np.std, ddof=1),
                2,
                False,
            ),
            ("Median of 25 lognormals", stats.lognorm(1), 25, np.median, 1, False),
            ("Maximum of 50 uniforms", stats.uniform(), 50, np.max, 1, False),
        ]
    ),
    Case(
        "monte_carlo_test",
        "p = 0.01, from 999 runs",
        lambda rng: monte_carlo_test(0.99, uniforms, n=999, rng=rng),
        0.01,
    ),
    Case(
        "monte_carlo_test, rel_tol",
        "p = 0.2, to ±20%",
        lambda rng: monte_carlo_test(0.8, uniforms, rel_tol=0.2, rng=rng),
        0.2,
    ),
    Case(
        "permutation_test",
        "Two separated samples of 3, two-sided",
        lambda rng: permutation_test(
            [4, 5, 6], [1, 2, 3], _gap, alternative="two-sided", n=999, rng=rng
        ),
        2 / math.comb(6, 3),
    ),
    Case(
        "fit_test",
        "Five heads in five tosses",
        lambda rng: fit_test([5, 0], [1, 1], n=999, rng=rng),
        2 / 2**5,
    ),
]
