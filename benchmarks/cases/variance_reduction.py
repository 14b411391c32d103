"""Variance reduction on an Asian option and on darts, and paired differences."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from benchmarks.cases import Case
from simcore._types import FloatArray
from simcore.models import asian_payoff, geometric_asian_price
from simcore.montecarlo import (
    antithetic,
    control_variates,
    latin_hypercube,
    quasi_monte_carlo,
    stratified,
)
from simcore.output import Estimate, paired_ci

_Experiment = Callable[[Any], Estimate]
_geometric = partial(asian_payoff, average="geometric")


def _option(method: Callable[..., Estimate], **options: Any) -> _Experiment:
    return lambda rng: method(_geometric, [0] * 12, [1] * 12, rng=rng, **options)


def _darts(method: Callable[..., Estimate], **options: Any) -> _Experiment:
    def hit(u: FloatArray) -> Any:
        return (u**2).sum(axis=1) < 1

    return lambda rng: method(hit, [0, 0], [1, 1], n=1024, rng=rng, **options)


def _exponential(n: int) -> _Experiment:
    known: list[Any] = [(np.asarray, 1 / 2), (np.square, 1 / 3)]
    return lambda rng: control_variates(np.exp, 0, 1, controls=known, n=n, rng=rng)


def _paired(rng: Any) -> Estimate:
    shared = rng.exponential(10, 20)
    return paired_ci(shared + rng.gamma(5, size=20), shared + rng.gamma(4, size=20))


def _arithmetic_control() -> tuple[Callable[..., FloatArray], float]:
    """Use the discounted average price, which is the payoff at a strike near 0."""
    mean = 100 * np.exp(0.05 * (np.arange(1, 13) / 12 - 1)).mean()
    return partial(asian_payoff, strike=1e-12), float(mean)


_PRICE, _AREA = geometric_asian_price(12), np.pi / 4
_OPTION, _DARTS = "Geometric Asian call, n = 1,024", "Quarter circle, n = 1,024"

CASES = [
    Case("antithetic", _OPTION, _option(antithetic, n=1024), _PRICE),
    Case("antithetic", _DARTS, _darts(antithetic), _AREA),
    Case(
        "control_variates",
        _OPTION,
        _option(control_variates, n=1024, controls=[_arithmetic_control()]),
        _PRICE,
    ),
    Case("control_variates", "exp, two controls, n = 60", _exponential(60), np.e - 1),
    Case("stratified", _OPTION, _option(stratified, n=1024, strata=64), _PRICE),
    Case("stratified", _DARTS, _darts(stratified, strata=[8, 8]), _AREA),
    Case("latin_hypercube", _OPTION, _option(latin_hypercube, n=1024), _PRICE),
    Case("latin_hypercube", _DARTS, _darts(latin_hypercube), _AREA),
    Case("quasi_monte_carlo", _OPTION, _option(quasi_monte_carlo, n=1024), _PRICE),
    Case("quasi_monte_carlo", _DARTS, _darts(quasi_monte_carlo), _AREA),
    Case(
        "latin_hypercube",
        "x^−0.4, n = 1,024",
        lambda r: latin_hypercube(lambda x: x**-0.4, 0, 1, n=1024, rng=r),
        1 / 0.6,
        tuned=True,
    ),
    Case(
        "quasi_monte_carlo",
        "(ln x)², n = 1,024",
        lambda r: quasi_monte_carlo(lambda x: np.log(x) ** 2, 0, 1, n=1024, rng=r),
        2,
    ),
    Case(
        "paired_ci",
        "100 pairs of trials, p = 0.01 and 0.03",
        lambda r: paired_ci(r.random(100) < 0.01, r.random(100) < 0.03),
        -0.02,
        tuned=True,
    ),
    Case("paired_ci", "20 pairs with shared noise", _paired, 1.0, runs=4000),
]
