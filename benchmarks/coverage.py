"""How often each 95% interval covers: ``python -m benchmarks.coverage [TOPIC ...]``."""

import argparse
import importlib
import pkgutil
from typing import Any

from benchmarks import cases
from benchmarks.cases import Case
from simcore._types import BoolArray
from simcore.output import proportion_ci, replicate

TOPICS = [module.name for module in pkgutil.iter_modules(cases.__path__)]


def load(topic: str) -> list[Case]:
    """Return the cases of one module."""
    return list(importlib.import_module(f"benchmarks.cases.{topic}").CASES)


def measure(case: Case, runs: int, workers: int = 1) -> str:
    """Repeat a case, and write its row of the table."""

    def outcome(rng: Any) -> tuple[bool, bool]:
        estimate = case.experiment(rng)
        return estimate.unchecked.covers(case.truth), estimate.withheld

    covered, withheld = replicate(outcome, runs, rng=1, workers=workers).T > 0
    misses = f"{100 * (~covered & ~withheld).mean():.1f}"
    cells = [f"`{case.method}`", case.problem + " ★" * case.tuned, f"{runs:,}"]
    cells += [misses if float(misses) <= 7 else f"**{misses}**"]
    cells += [percent(covered[~withheld]), f"{100 * withheld.mean():.1f}"]
    return f"| {' | '.join(cells)} |"


def percent(outcomes: BoolArray) -> str:
    """Write a share with its margin, or a dash if there are under 20 outcomes."""
    if len(outcomes) < 20:
        return "–"
    share = proportion_ci(outcomes.sum(), len(outcomes))
    return f"{100 * share.value:.1f} ± {100 * share.half_width:.1f}"


def main() -> None:
    """Print the study as a Markdown table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topics", nargs="*", help=f"any of {', '.join(TOPICS)}")
    parser.add_argument("--workers", type=int, default=-1)
    args = parser.parse_args()
    if unknown := set(args.topics) - set(TOPICS):
        parser.error(f"no topic {min(unknown)!r}; choose from {', '.join(TOPICS)}")
    shares = ["Shown and misses", "Covers when shown", "Withheld"]
    print(f"| Method | Problem | Runs | {', % | '.join(shares)}, % |")
    print("|---|---|--:|--:|--:|--:|")
    for topic in args.topics or TOPICS:
        for case in load(topic):
            print(measure(case, case.runs, args.workers), flush=True)


if __name__ == "__main__":
    main()
