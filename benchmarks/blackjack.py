"""Blackjack's edge, from a long run: ``python -m benchmarks.blackjack``."""

import argparse
import math
import time
from functools import partial
from typing import Any

from simcore.models import BlackjackRules, blackjack_profit
from simcore.output import mean_ci, replicate

EXACT = (
    -0.00511734
)  # for the default rules; tests/simcore/models/blackjack_exact.py derives it
RUNS = 40


def one_run(rounds: int, rng: Any) -> tuple[float, float]:
    """Return the mean profit of one run, and the processor time that it took."""
    start = time.process_time()
    return blackjack_profit(rounds, rng=rng).value, time.process_time() - start


def main() -> None:
    """Print the estimates, and fail unless the run finds the exact edge."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=30_000_000)
    parser.add_argument("--workers", type=int, default=-1)
    args = parser.parse_args()
    each = math.ceil(args.rounds / RUNS)
    runs = replicate(partial(one_run, each), RUNS, rng=1, workers=args.workers)
    means, seconds = runs.T
    infinite, error = mean_ci(means), means.std(ddof=1) / math.sqrt(RUNS)
    start = time.process_time()
    shoe = blackjack_profit(args.rounds // 4, rules=BlackjackRules(decks=6), rng=2)
    print("| Cards | Rounds | Profit a round, % | Exact, % | Rounds a second a core |")
    print("|---|--:|--:|--:|--:|")
    for name, rounds, estimate, exact, spent in [
        ("Infinite deck", RUNS * each, infinite, f"{100 * EXACT:.3f}", seconds.sum()),
        ("Six decks", shoe.n, shoe, "", time.process_time() - start),
    ]:
        profit = f"{100 * estimate.value:.3f} ± {100 * estimate.half_width:.3f}"
        speed = round(rounds / spent, -4)
        print(f"| {name} | {rounds:,} | {profit} | {exact} | {speed:,.0f} |")
    from_zero, from_exact = -infinite.value / error, abs(infinite.value - EXACT) / error
    print(
        f"\nThe infinite deck's estimate is {from_zero:.1f} standard errors below 0, "
        f"and {from_exact:.1f} from the exact value."
    )
    if from_zero < 4 or from_exact > 4:
        raise SystemExit("The run is too short, or disagrees with the exact value.")


if __name__ == "__main__":
    main()
