"""The ensemble mean's interval at one step, against the exact transient mean."""

import math
from functools import partial
from typing import Any

from benchmarks.cases import Case
from simcore.output import Estimate, ensemble_mean
from simcore.queues import mm1_transient, wait_ensemble
from simcore.sampling import exponential


def _wait_of_the_25th(runs: int, rng: Any) -> Estimate:
    gap, service = partial(exponential, 0.9), partial(exponential, 1)
    band = ensemble_mean(wait_ensemble(gap, service, 25, runs, rng=rng)[:, -1:])
    return Estimate(
        value=band.value[0],
        low=band.low[0],
        high=band.high[0],
        level=band.level,
        n=band.n,
        method="skewed t",
        unchecked_ends=(-math.inf, math.inf) if band.warnings else None,
    )


CASES = [
    Case(
        "ensemble_mean",
        f"25th wait of M/M/1 at load 0.9 from empty, {runs} runs",
        partial(_wait_of_the_25th, runs),
        mm1_transient(0.9, 1, 25)[-1],
    )
    for runs in (30, 200)
]
