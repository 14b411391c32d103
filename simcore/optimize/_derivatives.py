"""Estimating how a model's mean output changes with a parameter."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from simcore._arguments import arrays, labels, numbers
from simcore._estimate import Estimate, withhold
from simcore._streams import as_source
from simcore._types import FloatArray, IntArray, RngLike
from simcore.optimize._runs import Function, Model
from simcore.output import mean_ci, regenerative_ci

__all__ = ["finite_difference", "likelihood_ratio"]


def finite_difference(
    model: Function,
    x: float,
    *,
    h: float,
    n: int = 100,
    common: bool = True,
    level: float = 0.95,
    rng: RngLike = None,
) -> Estimate:
    """Estimate the derivative of a model's mean at x, from runs at x + h and x - h.

    The interval is for the slope between those two points. For a smooth mean, that
    differs from the derivative by a bias of order ``h**2``, which it leaves out.

    Parameters
    ----------
    model : callable
        ``model(x, rng)`` takes all its randomness from `rng`, and returns a number.
    x : float
        The value of the parameter.
    h : float
        How far to move it each way. If the output jumps, as a count does, a small h
        makes most differences 0 and the estimate noisy.
    n : int
        The number of pairs of runs.
    common : bool
        Whether the two runs of a pair share their random numbers.
    level : float
        The confidence level.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> def squared_miss(x, rng):  # its mean is x**2 + 1
    ...     return (x - rng.normal()) ** 2
    >>> round(finite_difference(squared_miss, 3, h=0.01, n=400, rng=1).value)
    6
    """
    run = Model("model", model)
    x = numbers.real("x", x)
    h = numbers.positive("h", h)
    n = numbers.integer("n", n, least=2)
    level = numbers.fraction("level", level)
    if h < 1e-12 * abs(x):
        raise ValueError(f"h={h:g} is lost in rounding beside x={x:g}. Raise it.")
    up, down = np.array(x + h), np.array(x - h)
    rng = as_source(rng)
    if common:
        rises = [run.difference(up, down, rng) for _ in range(n)]
    else:
        rises = [run(up, rng) - run(down, rng) for _ in range(n)]
    estimate = mean_ci(np.array(rises) / (up - down), level=level)
    kind = "common" if common else "independent"
    return replace(estimate, method=f"{kind} differences")


def likelihood_ratio(
    outputs: ArrayLike,
    scores: ArrayLike,
    *,
    starts: ArrayLike | None = None,
    level: float = 0.95,
) -> Estimate:
    """Estimate the derivative of a mean from outputs and their scores.

    A score is the derivative, in the parameter, of the log density of the inputs
    drawn. The output may jump. But the parameter must act only through that density,
    and must not move the ends of its range. The interval is withheld if the scores'
    mean is plainly not 0, which is a sign of that, or of a wrong score.

    Parameters
    ----------
    outputs : array_like
        One for each independent run. With `starts`, the outputs of one long run.
    scores : array_like
        For each output, the total score of the inputs drawn for it. For a customer
        with an exponential service time, in its rate, it is ``1 / rate - time``.
    starts : array_like of bool, optional
        Which outputs start a cycle, as for `simcore.output.regenerative_ci`. A
        cycle's scores must be those of just the inputs that decide its outputs and
        its end. The result is then for the long-run mean, its `n` counts complete
        cycles, and its bias is of order 1 / n.
    level : float
        The confidence level.

    Examples
    --------
    >>> times = np.random.default_rng(1).exponential(1 / 2, 100_000)
    >>> round(likelihood_ratio(times, 1 / 2 - times).value, 2)  # of 1 / rate, at 2
    -0.25
    """
    fix = "Each output needs one score: add up the scores of its inputs."
    starts = labels.matched("starts", starts, outputs)
    outputs, scores = arrays.paired(fix, outputs=outputs, scores=scores)
    n = len(arrays.column("outputs", outputs, least=3))
    if starts is None:  # each run is a cycle, and the factor makes the mean unbiased
        terms = _terms(outputs, scores, np.arange(n)) * n / (n - 1)
        estimate = _check_scores(mean_ci(terms, level=level), scores)
        return replace(estimate, method="likelihood ratio")
    marks = arrays.column("starts", starts)
    regenerative_ci(outputs, marks, level=level)  # refuses what has no cycles
    first, last = np.flatnonzero(marks)[[0, -1]]
    whole = slice(first, last)
    terms = np.zeros(n)
    cycle = np.cumsum(marks[whole], dtype=int) - 1
    terms[whole] = _terms(outputs[whole], scores[whole], cycle)
    totals = np.bincount(cycle, weights=scores[whole]).astype(float)
    estimate = _check_scores(regenerative_ci(terms, marks, level=level), totals)
    return replace(estimate, method="likelihood ratio by cycles")


def _terms(outputs: FloatArray, scores: FloatArray, cycle: IntArray) -> FloatArray:
    """Multiply each centred output by the centred score of its whole cycle."""
    totals = np.bincount(cycle, weights=scores)[cycle]  # cycle[i] is output i's cycle
    return np.asarray((outputs - outputs.mean()) * (totals - totals.mean()))


def _check_scores(estimate: Estimate, totals: FloatArray) -> Estimate:
    """Withhold the interval if the scores' mean is four standard errors from 0."""
    if abs(totals.sum()) <= 4 * np.linalg.norm(totals):
        return estimate
    warning = (
        f"A run's or cycle's score averages {totals.mean():.3g}, but a true score has "
        "mean 0. Check its formula, and that the parameter does not move the range "
        "of the inputs."
    )
    return withhold(estimate, warning)
