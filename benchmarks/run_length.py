"""Long-run studies to a precision, and quantiles: ``python -m benchmarks.run_length``.

The constants of both methods were chosen on the rows marked with a star. The other
rows were held out: if you change a rule, add new ones to judge it by.
"""

import argparse
import math
from typing import Any

from scipy import stats

from benchmarks.coverage import percent
from simcore.output import replicate, steady_state_quantile, steady_state_until
from tests.series import Family, autoregression, queue, stationary

# The process, whether it was used to choose the constants, and the studies a figure.
MEANS = [
    (queue(0.5), True, 400),
    (queue(0.8), True, 300),
    (queue(0.9), False, 200),
    (queue(0.95), False, 100),
    (queue(0.9, "E4", start=150), False, 200),
    (queue(0.5, start=1000), False, 300),
    (queue(0.7, "H2"), False, 200),
    (stationary(0.99), False, 300),
    (autoregression(0.997, "M", start=10), False, 200),
]
TOLERANCES = [0.5, 0.15, 0.05]  # as shares of the mean or, if that is 0, of the spread
QUANTILES = [
    (queue(0.5), True, 0.25, 0),
    (queue(0.9), True, 0.12, 10 * math.log(0.9 / 0.88)),
    (queue(0.9), True, 0.95, 10 * math.log(18)),
    (queue(0.7), False, 0.3, 0),
    (queue(0.8, start=200), False, 0.5, 5 * math.log(1.6)),
    (queue(0.95), False, 0.9, 20 * math.log(9.5)),
    (queue(0.6), False, 0.999, 2.5 * math.log(600)),
    (autoregression(0.99, start=10), False, 0.1, stats.norm.ppf(0.1)),
]
LENGTHS = [1000, 10_000, 100_000]


def to_a_precision(family: Family, tolerance: float, runs: int, workers: int) -> str:
    """Write the coverage, and the observations used over the least that would do."""
    half_width = tolerance * (family.mean or 1)
    goal = {"rel_tol" if family.mean else "abs_tol": tolerance}

    def study(rng: Any) -> tuple[bool, int]:
        sizes = []

        def run(size: int, *, rng: Any) -> Any:
            sizes.append(size)
            return family.draw(rng, size)

        found = steady_state_until(run, **goal, rng=rng)  # type: ignore[arg-type]
        return found.covers(family.mean) and not found.withheld, sum(sizes)

    covered, used = replicate(study, runs, rng=14, workers=workers).T
    least = family.variance * (stats.norm.ppf(0.975) / half_width) ** 2
    return f"{percent(covered > 0)} | {used.mean():,.0f} / {least:,.0f}"


def quantile(family: Family, q: float, truth: float, workers: int) -> str:
    """Write, at each length, the misses, those withheld, and the rest's coverage."""

    def study(rng: Any) -> list[tuple[bool, bool]]:
        series = family.draw(rng, LENGTHS[-1])
        found = [steady_state_quantile(series[:n], q) for n in LENGTHS]
        return [(e.covers(truth), not e.withheld) for e in found]

    covered, shown = replicate(study, 400, rng=14, workers=workers).T > 0
    return " | ".join(
        f"{100 * (~c & s).mean():.1f} / {100 * (~s).mean():.0f} / {percent(c[s])}"
        for c, s in zip(covered, shown, strict=True)
    )


def main() -> None:
    """Print the study as Markdown tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=-1)
    workers = parser.parse_args().workers
    heads = [f"Covers at ±{t:.0%}, % | Used / least" for t in TOLERANCES]
    print(f"| Process | Studies | {' | '.join(heads)} |\n|---|{'--:|' * 7}")
    for family, starred, runs in MEANS:
        cells = " | ".join(to_a_precision(family, t, runs, workers) for t in TOLERANCES)
        print(f"| {family.name}{' ★' * starred} | {runs} | {cells} |", flush=True)
    heads = [f"{n:,} values" for n in LENGTHS]
    print(f"\n| Process | q | {' | '.join(heads)} |\n|---|{'--:|' * 4}")
    for family, starred, q, truth in QUANTILES:
        cells = quantile(family, q, truth, workers)
        print(f"| {family.name}{' ★' * starred} | {q} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
