"""How often the searches find the known answers, and what each derivative costs.

Run it as ``python -m benchmarks.optimisers``. Its seeds are not those of the tests.
"""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from simcore.models import exact_inventory_cost, simulate_inventory
from simcore.optimize import (
    Solution,
    anneal,
    find_root,
    finite_difference,
    likelihood_ratio,
    minimize,
)
from simcore.output import Estimate
from simcore.queues import pathwise_derivative
from tests.service_rate import (
    BOUNDS,
    cost,
    cost_slope,
    late_share,
    mean_wait,
    queue,
)

FIRST_SEED = 100


def _by_pathwise(seed: int) -> Solution:
    return minimize(cost, 3.5, BOUNDS, gradient=cost_slope, step_size=1, rng=seed)


def _by_differences(seed: int) -> Solution:
    return minimize(cost, 3.5, BOUNDS, step_size=1, rng=seed)


def _root(seed: int) -> Solution:
    return find_root(
        late_share, 3.5, BOUNDS, target=0.05, increasing=False, step_size=8, rng=seed
    )


def _nearby(policy: Any, rng: Any) -> Any:
    s, S = policy + rng.integers(-5, 6, size=2)
    return (s, S) if s <= S else policy


def _policy(seed: int) -> Solution:
    return anneal(
        lambda policy, rng: simulate_inventory(*policy, rng=rng).cost,
        (45, 45),
        [(10, 50), (40, 80)],
        neighbour=_nearby,
        temperature=3,
        cooling=0.98,
        steps=250,
        fresh_runs=2,
        rng=seed,
    )


def measure(
    name: str,
    search: Callable[[int], Solution],
    error: Callable[[Any], Any],
    seeds: int,
) -> str:
    """Repeat a search, and write its row of the table."""
    found = [search(FIRST_SEED + i) for i in range(seeds)]
    errors = 100 * np.abs([error(solution.x) for solution in found])
    warned = sum(bool(solution.warnings) for solution in found)
    return (
        f"| {name} | {(errors <= 2).sum()} of {seeds} | {np.median(errors):.2f} | "
        f"{errors.max():.2f} | {warned} |"
    )


def _derivatives() -> dict[str, Callable[[], Estimate]]:
    def pathwise() -> Estimate:
        waits, services = queue(2, 2_000_000, 1)
        return pathwise_derivative(waits, -services / 2)

    def ratio() -> Estimate:
        waits, services = queue(2, 2_000_000, 1)
        return likelihood_ratio(waits, 1 / 2 - services, starts=waits == 0)

    return {
        "Independent differences, h = 0.1": lambda: finite_difference(
            mean_wait, 2, h=0.1, n=1000, common=False, rng=1
        ),
        "Common differences, h = 0.01": lambda: finite_difference(
            mean_wait, 2, h=0.01, n=1000, rng=1
        ),
        "Pathwise": pathwise,
        "Likelihood ratio": ratio,
    }


def main() -> None:
    """Print both studies as Markdown tables."""
    least = np.min(exact_inventory_cost(*np.mgrid[20:35, 55:70]))
    print("| Search | Within 2% | Median error, % | Worst, % | Warned |")
    print("|---|--:|--:|--:|--:|")
    print(measure("Best rate, pathwise", _by_pathwise, lambda x: x / 1.8832 - 1, 100))
    print(
        measure("Best rate, differences", _by_differences, lambda x: x / 1.8832 - 1, 50)
    )
    print(measure("Cheapest rate for the tail", _root, lambda x: x / 2.1217 - 1, 100))
    name = "Cost of the annealed (s, S)"
    print(measure(name, _policy, lambda x: exact_inventory_cost(*x) / least - 1, 20))
    print("\n| Derivative of the mean wait (-0.75) | Estimate | Gain per second |")
    print("|---|--:|--:|")
    work = []
    for name, method in _derivatives().items():
        began = time.process_time()
        ci = method()
        t_half_width = min(ci.value - ci.low, ci.high - ci.value)  # with no skew in it
        work.append(t_half_width**2 * (time.process_time() - began))
        gain = work[0] / work[-1]
        print(f"| {name} | {ci.value:.3f} ± {t_half_width:.3f} | {gain:.1f} |")


if __name__ == "__main__":
    main()
