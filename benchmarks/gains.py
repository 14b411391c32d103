"""Each method's gain over crude simulation: ``python -m benchmarks.gains``.

A gain is crude simulation's variance times processor time, divided by the method's.
Variances come from repeating the whole estimate, so they do not rely on its interval.
"""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from simcore._types import FloatArray
from simcore.models import asian_payoff, geometric_asian_price, simulate_inventory
from simcore.montecarlo import (
    antithetic,
    control_variates,
    integrate,
    latin_hypercube,
    quasi_monte_carlo,
    stratified,
)
from simcore.output import Estimate, replicate
from simcore.rng import split

POINTS, REPEATS = 2**14, 200
Study = Callable[[Any], float]


def study(method: Callable[..., Estimate], f: Any, d: int, **options: Any) -> Study:
    """Make one whole estimate over the unit cube a function of its generator."""
    return lambda rng: method(f, [0] * d, [1] * d, n=POINTS, rng=rng, **options).value


def _hit(u: FloatArray) -> Any:
    return (u**2).sum(axis=1) < 1


def _wave(u: FloatArray) -> Any:
    return np.cos(2 * np.pi * u.sum(axis=1))


def _difference(rng: Any, *, common: bool) -> float:
    seeds = [int(stream.random(1)[0] * 2**53) for stream in split(rng, 2)]
    small = simulate_inventory(20, 40, rng=seeds[0])
    return small.cost - simulate_inventory(20, 60, rng=seeds[0 if common else 1]).cost


def _methods(f: Any, control: tuple[Any, float]) -> dict[str, Study]:
    return {
        "Crude": study(integrate, f, 12),
        "Antithetic": study(antithetic, f, 12),
        "Control variate": study(control_variates, f, 12, controls=[control]),
        "Stratified": study(stratified, f, 12, strata=POINTS // 16),
        "Latin hypercube": study(latin_hypercube, f, 12),
        "Sobol": study(quasi_monte_carlo, f, 12),
    }


PROBLEMS: dict[str, dict[str, Study]] = {
    "Asian call": _methods(
        asian_payoff,
        (partial(asian_payoff, average="geometric"), geometric_asian_price(12)),
    ),
    "Wave in 12 dimensions": _methods(_wave, (lambda u: u.sum(axis=1), 6)),
    "Quarter circle": {
        "Crude": study(integrate, _hit, 2),
        "Conditioning": study(integrate, lambda u: np.sqrt(1 - u[:, 0] ** 2), 1),
    },
    "Two inventory policies": {
        "Crude": partial(_difference, common=False),
        "Common numbers": partial(_difference, common=True),
    },
}


def measure(estimate: Study, seed: int) -> tuple[float, float]:
    """Return an estimate's variance, and the seconds that it takes."""
    start = time.process_time()
    values = replicate(estimate, REPEATS, rng=seed)
    return float(values.var(ddof=1)), (time.process_time() - start) / REPEATS


def main() -> None:
    """Print the gains as a Markdown table."""
    slack = stats.f.isf(0.025, REPEATS - 1, REPEATS - 1)
    print("| Problem | Method | Variance falls by | Time rises by | Gain (95%) |")
    print("|---|---|--:|--:|--:|")
    for problem, methods in PROBLEMS.items():
        crude_variance, crude_time = measure(methods["Crude"], seed=1)
        for name in list(methods)[1:]:
            variance, seconds = measure(methods[name], seed=2)
            fall, rise = crude_variance / variance, seconds / crude_time
            gain = fall / rise
            print(
                f"| {problem} | {name} | {fall:.4g} | {rise:.2f} | {gain:.3g} "
                f"({gain / slack:.3g} to {gain * slack:.3g}) |",
                flush=True,
            )


if __name__ == "__main__":
    main()
