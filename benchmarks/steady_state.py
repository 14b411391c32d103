"""How far `steady_state` can be trusted: ``python -m benchmarks.steady_state``.

A miss is a 95% interval that is shown, and leaves out the true mean. The targets are
at most 7% misses at every length, the interval withheld from at most 10% of runs that
are long enough and from at least 95% of unstable ones, and a mean width on independent
data within 1.5 times the t interval's. A figure that misses its target is in bold.
"""

import argparse
from collections.abc import Sequence

import numpy as np

from tests.series import BEYOND, DESIGN, HELD_OUT, Family, measure, queue, width_ratio

LENGTHS = [30, 300, 1000, 3000, 10_000, 30_000, 100_000]
LONGEST = 450_000


def _percent(share: float, met: bool) -> str:
    return f"{100 * share:.1f}" if met else f"**{100 * share:.1f}**"


def _header(title: str, *columns: str) -> None:
    print(f"\n{title}\n\n| Process | {' | '.join(columns)} |")
    print("|---|" + "--:|" * len(columns))


def _row(family: Family, cells: Sequence[str]) -> None:
    print(f"| {family.name} | {' | '.join(cells)} |", flush=True)


def _study(family: Family, runs: int, seed: int, workers: int) -> list[str]:
    """Measure up to ten times the length that is enough, and at that length."""
    lengths = [n for n in LENGTHS if n <= 10 * family.enough]
    enough = [int(family.enough)] if family.enough <= LONGEST else []
    every = sorted({*lengths, *enough})
    shares = dict(zip(every, measure(family, every, runs, seed, workers), strict=True))

    def cell(n: int) -> str:
        missed, withheld = shares[n]
        is_rare = n < family.enough or withheld <= 0.1
        return f"{_percent(missed, missed <= 0.07)} / {_percent(withheld, is_rare)}"

    cells = [cell(n) if n in lengths else "" for n in LENGTHS]
    return [*cells, f"{family.enough:,.0f}", cell(enough[0]) if enough else ""]


def main() -> None:
    """Print the study as Markdown tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=-1)
    parser.add_argument("--runs", type=int, default=300, help="for each figure")
    parser.add_argument("--seed", type=int, default=14)
    args = parser.parse_args()
    runs, seed, workers = args.runs, args.seed, args.workers
    columns = [f"{n:,}" for n in LENGTHS]
    error = 100 * np.sqrt(0.07 * 0.93 / runs)
    print(f"{runs:,} runs a figure: a share of 7% has standard error {error:.1f}%.")
    groups = {"Design": DESIGN, "Held-out": HELD_OUT, "Known hard": BEYOND}
    for name, families in groups.items():
        title = f"{name} processes: % misses / % withheld, by run length."
        _header(title, *columns, "Enough", "At that length")
        for family in families:
            _row(family, _study(family, runs, seed, workers))
    _header("Unstable queues: % withheld, by run length.", *columns)
    for family in [queue(1.01), queue(1.01, start=300)]:
        withheld = measure(family, LENGTHS, runs, seed, workers)[:, 1]
        _row(family, [_percent(share, share >= 0.95) for share in withheld])
    _header("Mean width over the t interval's, by run length.", *columns[:5])
    for family in DESIGN + HELD_OUT:
        if family.name.startswith("Independent"):
            ratios = [width_ratio(family, n, runs, seed) for n in LENGTHS[:5]]
            _row(family, [f"{r:.2f}" if r <= 1.5 else f"**{r:.2f}**" for r in ratios])


if __name__ == "__main__":
    main()
