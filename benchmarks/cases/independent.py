"""The intervals of chapter 2, for independent runs."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from scipy import stats

from benchmarks.cases import Case
from simcore.output import (
    Estimate,
    coverage,
    mean_ci,
    mean_sample_size,
    prediction_interval,
    proportion_ci,
    quantile_ci,
    sample_until,
)
from simcore.sampling import bernoulli, exponential, lognormal, normal


def _proportion(method: str, rng: Any) -> Estimate:
    return proportion_ci(int(bernoulli(0.05, 50, rng=rng).sum()), 50, method=method)


def _prediction(method: str, rng: Any) -> Estimate:
    """Measure the data from the next value, so that the interval should hold 0."""
    *data, following = normal(0, 1, 40, rng=rng)
    return prediction_interval(data - following, method=method)


def _planned(method: str, rng: Any) -> Estimate:
    """Take the tolerance on trust: the interval is the fresh runs' mean ± 0.2."""
    n = mean_sample_size(normal(0, 1, 5, rng=rng), abs_tol=0.2, method=method)
    found = mean_ci(normal(0, 1, n, rng=rng))
    return replace(found.unchecked, low=found.value - 0.2, high=found.value + 0.2)


def _mean(law: Any, n: int, rng: Any) -> Estimate:
    return mean_ci(law.rvs(n, random_state=rng))


_MEANS: list[tuple[str, Any, int, bool]] = [
    ("normals", stats.norm(), 30, True),
    ("exponentials", stats.expon(), 30, True),
    ("lognormals", stats.lognorm(1), 15, True),
    ("lognormals, σ = 2", stats.lognorm(2), 200, True),
    ("trials, p = 0.01", stats.bernoulli(0.01), 100, False),
    ("uniforms", stats.uniform(), 30, False),
    ("gammas, shape 0.3", stats.gamma(0.3), 20, False),
    ("Weibulls, shape 0.6", stats.weibull_min(0.6), 50, False),
    ("Paretos, index 3", stats.pareto(3), 100, False),
    ("Poissons, mean 0.2", stats.poisson(0.2), 25, False),
    ("left-skewed betas", stats.beta(8, 0.8), 12, False),
]
CASES = [
    Case(
        "mean_ci, normal",
        "10 normals",
        lambda rng: mean_ci(normal(0, 1, 10, rng=rng), method="normal"),
        0,
        4000,
    ),
    *(
        Case(
            f"mean_sample_size, {m}",
            "A normal mean to ±0.2, from a pilot of 5",
            partial(_planned, m),
            0,
            4000,
        )
        for m in ("stein", "normal")
    ),
    Case("mean_ci", "10 normals", lambda r: mean_ci(normal(0, 1, 10, rng=r)), 0, 4000),
    *(
        Case(
            "mean_ci", f"{n:,} {name}", partial(_mean, law, n), law.mean(), 4000, tuned
        )
        for name, law, n, tuned in _MEANS
    ),
    Case(
        "mean_ci, t",
        "15 lognormals",
        lambda rng: mean_ci(lognormal(0, 1, 15, rng=rng), method="t"),
        math.exp(0.5),
        4000,
    ),
    *(
        Case(
            f"proportion_ci, {m}",
            "p = 0.05, 50 trials",
            partial(_proportion, m),
            0.05,
            4000,
        )
        for m in ("exact", "wilson", "normal")
    ),
    Case(
        "quantile_ci",
        "0.9 quantile of 200 exponentials",
        lambda rng: quantile_ci(exponential(1, 200, rng=rng), 0.9),
        math.log(10),
        4000,
    ),
    *(
        Case(
            f"prediction_interval, {m}",
            "the 40th normal",
            partial(_prediction, m),
            0,
            4000,
        )
        for m in ("order", "t")
    ),
    Case(
        "sample_until",
        "Bernoulli(0.9) to ±0.02",
        lambda rng: sample_until(partial(bernoulli, 0.9), abs_tol=0.02, rng=rng),
        0.9,
        2000,
    ),
    Case(
        "coverage",
        "100 intervals that cover 90%",
        lambda rng: coverage(lambda r: (r.random() - 0.9, 1), 0, runs=100, rng=rng),
        0.9,
    ),
]
