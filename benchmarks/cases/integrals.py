"""Integrals, expectations and blackjack."""

from functools import partial

import numpy as np
from scipy import stats

from benchmarks.cases import Case
from simcore.models import (
    BlackjackHand,
    BlackjackRules,
    black_scholes,
    blackjack_profit,
    european_call,
)
from simcore.montecarlo import expectation, integrate


def stand(hand: BlackjackHand) -> str:
    """Never draw."""
    return "stand"


CASES = [
    Case(
        "integrate",
        "sin on [0, π], 100 points",
        lambda rng: integrate(np.sin, 0, np.pi, n=100, rng=rng),
        2,
        runs=4000,
    ),
    Case(
        "integrate, to ±5%",
        "Volume of the ball in 5 dimensions",
        lambda rng: integrate(
            lambda x: (x**2).sum(axis=1) <= 1, -1, np.ones(5), rel_tol=0.05, rng=rng
        ),
        8 * np.pi**2 / 15,
        runs=500,
    ),
    Case(
        "integrate",
        "x^−0.75 on [0, 1], infinite variance, 1,000 points",
        lambda rng: integrate(lambda x: x**-0.75, 0, 1, n=1000, rng=rng),
        4,
        tuned=True,
    ),
    Case(
        "expectation",
        "European call, 1,000 draws",
        lambda rng: expectation(np.asarray, european_call, n=1000, rng=rng),
        black_scholes(),
        runs=2000,
    ),
    Case(
        "expectation, of an event",
        "P(Z > 2.5), 1,000 draws",
        lambda rng: expectation(partial(np.less, 2.5), stats.norm(), n=1000, rng=rng),
        stats.norm.sf(2.5),
    ),
    Case(
        "blackjack_profit",
        "Infinite deck, basic strategy, 200 rounds",
        lambda rng: blackjack_profit(200, rng=rng),
        -0.00511734,
    ),
    # No exact value is known. The truth is from this call with 10,000,000 rounds and
    # rng=2, whose half-width of 0.0006 is under 1% of each interval's here.
    Case(
        "blackjack_profit, whole shoes",
        "Two decks, always standing, 500 rounds",
        lambda rng: blackjack_profit(
            500, strategy=stand, rules=BlackjackRules(decks=2), rng=rng
        ),
        -0.1592,
    ),
]
