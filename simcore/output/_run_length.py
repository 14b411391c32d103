"""Choosing how long to run, for a long-run mean of a given precision."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from simcore._arguments import numbers
from simcore._arguments.distributions import Distribution
from simcore._display import progress
from simcore._estimate import Estimate
from simcore._streams import as_source
from simcore._types import RngLike, SamplerLike
from simcore.output._precision import Goal
from simcore.output._steady_state import long_run_mean, steady_state
from simcore.output._warm_up import warm_up_length

__all__ = ["steady_state_until"]

_FIRST_PILOT = 1024


def steady_state_until(
    run: SamplerLike,
    *,
    abs_tol: float | None = None,
    rel_tol: float | None = None,
    level: float = 0.95,
    max_n: int = 50_000_000,
    rng: RngLike = None,
) -> Estimate:
    """Estimate a long-run mean, running until its interval is as narrow as asked.

    Pilot runs double in length, from 1,024, until `steady_state` has no doubt of one.
    That one was chosen for being calm, so its values are thrown away. A fresh run of
    twice its length follows, and then more, each as long as the precision still seems
    to need. Their warm-ups are dropped and the rest is joined, until `steady_state`
    finds it narrow enough and has no doubt. So a loose tolerance gives a narrower
    interval than was asked for. It shares the limits of `steady_state`, and keeps all
    the joined values in memory. Work that lasts over 3 seconds shows its progress.

    Parameters
    ----------
    run : callable
        ``run(size, rng=rng)`` returns the first `size` outputs of a new run, which
        takes all its randomness from `rng`.
    abs_tol, rel_tol : float
        The half-width wanted, in the output's units or as a fraction of the mean.
        Give at least one. With both, it stops at whichever is met first.
    level : float
        The confidence level.
    max_n : int
        The most outputs to ask for, in all runs together. If they are not enough, the
        result says so. If no run could be trusted by then, as for a system that never
        settles, the interval is withheld.
    rng : None, int or generator
        The source of uniforms.

    Returns
    -------
    Estimate
        Its `n` counts the values that were averaged, and its `method` all that were
        simulated.

    Examples
    --------
    >>> from simcore.queues import lindley
    >>> from simcore.sampling import exponential
    >>> def waits(size, *, rng):
    ...     return lindley(exponential(1, size, rng=rng), exponential(2, size, rng=rng))
    >>> wait = steady_state_until(waits, rel_tol=0.05, rng=1)
    >>> round(wait.value, 1), wait.half_width <= 0.05 * wait.value, wait.warnings
    (0.5, True, ())
    """
    runs = Distribution("run", run)
    goal = Goal(abs_tol, rel_tol)
    level = numbers.fraction("level", level)
    max_n = numbers.limit("max_n", max_n, least=2)
    rng = as_source(rng)
    size = min(_FIRST_PILOT, max_n)
    used = pilot = 0  # pilot is the length of the first run that raised no doubt
    kept = np.empty(0)
    met = False
    with progress(unit=" values", unit_scale=True) as bar:
        while True:
            series = runs.draw(size, rng)
            used += size
            if not pilot:
                found = steady_state(series, level=level)
                pilot = 0 if found.withheld else size
                warm_up = size - found.n
                least, size = size + 1, 2 * size
            else:
                kept = np.append(kept, series[max(warm_up, warm_up_length(series)) :])
                found = long_run_mean(kept, 0, level)
                wanted = goal.half_width(found.value)
                met = found.half_width <= wanted
                # The width falls as the root of the count, but is only roughly known.
                ratio = min(found.unchecked.half_width / wanted, 2) if wanted else 2
                more = max(ratio**2 - 1, 1 if found.withheld else 0.25)
                least, size = pilot, max(pilot, int(more * len(kept)))
            if met or max_n - used < least:
                break
            size = min(size, max_n - used)
            bar.set_postfix_str(f"half-width {found.half_width:.2g}", refresh=False)
            bar.update(len(series))
    if not met:
        why = "with no run that can be trusted."
        why = why if found.withheld else goal.why_unmet(found)
        stopped = f"Stopped at max_n={max_n:,} {why}"
        found = replace(found, warnings=(stopped, *found.warnings))
    return replace(found, method=f"sequential steady state, {used:,} simulated")
