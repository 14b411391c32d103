"""Perfect samples against runs with a warm-up: ``python -m benchmarks.perfect``.

Each method estimates the mean wait of an M/M/1 queue from independent values. Its
gain is the variance times cost of replications with a warm-up, over its own. A warm-up
lasts three relaxation times. The bias is exact, and the gain does not charge for it.
Each gain is good to about 10%, apart from the noise in the machine's timing.
"""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from simcore._types import FloatArray
from simcore.queues import lindley, mm1_transient, perfect_waits
from simcore.sampling import exponential

RUNS = 3000


def run_means(
    rho: float, starts: FloatArray, warm_up: int, kept: int, rng: Any
) -> FloatArray:
    """Return one run's mean for each first wait, taking the faster way round."""
    length, n = warm_up + kept, len(starts)
    if length > n:
        means = np.empty(n)
        for i, start in enumerate(starts):
            gaps, services = (exponential(r, length, rng=rng) for r in (rho, 1))
            means[i] = lindley(gaps, services, first_wait=start)[warm_up:].mean()
        return means
    waits, total = starts, np.zeros(n)
    for customer in range(length):
        if customer >= warm_up:
            total += waits
        steps = exponential(1, n, rng=rng) - exponential(rho, n, rng=rng)
        waits = np.maximum(waits + steps, 0)
    return total / kept


def compare(rho: float) -> None:
    """Print the rows for one utilization."""
    warm_up = round(3 * (1 + rho**2) / (1 - rho) ** 2)
    kept, truth = 10 * warm_up, rho / (1 - rho)
    errors = mm1_transient(rho, 1, warm_up + kept)[warm_up:] / truth - 1
    rng, empty = np.random.default_rng(1), np.zeros(RUNS)
    perfect = partial(perfect_waits, stats.expon(scale=1 / rho), stats.expon(), rng=rng)
    methods: dict[str, tuple[Callable[[], FloatArray], float]] = {
        f"Warm-up of {warm_up:,}, then {kept:,} waits": (
            lambda: run_means(rho, empty, warm_up, kept, rng),
            float(errors.mean()),
        ),
        f"Warm-up of {warm_up:,}, then one wait": (
            lambda: run_means(rho, np.zeros(10 * RUNS), warm_up, 1, rng),
            float(errors[0]),
        ),
        "Perfect samples": (lambda: perfect(30 * RUNS), 0),
        f"Perfect start, then {kept:,} waits": (
            lambda: run_means(rho, perfect(RUNS), 0, kept, rng),
            0,
        ),
    }
    products = []
    for name, (method, bias) in methods.items():
        start = time.process_time()
        values = method()
        cost = (time.process_time() - start) / len(values)
        products.append(values.var(ddof=1) * cost)
        print(
            f"| {rho} | {name} | {bias:.2%} | {values.var(ddof=1):.3g} "
            f"| {1e6 * cost:,.1f} | {products[0] / products[-1]:.2g} |",
            flush=True,
        )


def main() -> None:
    """Print the gains as a Markdown table."""
    print("| Utilization | One value | Bias | Variance | Cost (µs) | Gain |")
    print("|---|---|---|---|---|---|")
    for rho in [0.5, 0.9, 0.94]:
        compare(rho)


if __name__ == "__main__":
    main()
