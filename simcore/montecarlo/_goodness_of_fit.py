"""Testing whether counts fit given probabilities, by simulation and by enumeration."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, rel_entr

from simcore._arguments import arrays, labels, numbers
from simcore._estimate import Estimate
from simcore._types import Array, FloatArray, IntArray, RngLike
from simcore.output import monte_carlo_test
from simcore.sampling import multinomial

__all__ = ["exact_fit_tail", "fit_statistic", "fit_test"]

_MOST_COUNTS = 2 * 10**8  # in all the vectors together
_MOST_CELLS = 100


def fit_statistic(counts: ArrayLike, weights: ArrayLike) -> FloatArray | float:
    """Return the log-likelihood ratio, the sum of N ln(N / nq) over the cells.

    An empty cell adds 0. Twice the result is often called G.

    Parameters
    ----------
    counts : array_like
        The count N in each cell, with total n. A table gives one value a row.
    weights : array_like
        The chance q of each cell, or numbers in proportion to the chances.

    Examples
    --------
    >>> print(f"{fit_statistic([315, 108, 101, 32], [9, 3, 3, 1]):.4f}")
    0.2377
    """
    cells, q = _as_cells(counts, weights, arrays.rows)
    statistic: FloatArray | float = _divergence(cells, q)
    return statistic


def _divergence(counts: Array, q: FloatArray) -> Any:
    """Add up N ln(N / nq) over the cells, along the last axis."""
    expected = counts.sum(axis=-1, keepdims=True) * q
    # rel_entr(x, y) is x ln(x / y), and 0 when x is 0.
    return rel_entr(counts, expected).sum(axis=-1, dtype=np.float64)


def _as_cells(counts: Any, weights: Any, convert: Any) -> tuple[Array, Array]:
    names = getattr(counts, "columns", counts)
    if labels.of(weights) is None:
        labels.require_numbering("counts", names)
    weights = labels.matched("weights", weights, names)
    q = arrays.probabilities("weights", weights, names)
    cells = convert("counts", counts, least=2)
    fix = "Give a count for every cell, with 0 for an empty one."
    arrays.same_length(fix, counts=cells.T, weights=q)
    arrays.require_whole("counts", cells, 0, 10**15)
    impossible = "That cell has weight 0, so the hypothesis is false without a test."
    arrays.refuse_where("counts", cells, (cells > 0) & (q == 0), impossible)
    if not cells.any(axis=-1).all():
        raise ValueError("counts has only zeros. At least one must be above 0.")
    return cells, q


def fit_test(
    counts: ArrayLike,
    weights: ArrayLike,
    *,
    n: int | None = None,
    rel_tol: float | None = None,
    level: float = 0.95,
    max_n: int = 1_000_000,
    rng: RngLike = None,
) -> Estimate:
    """Estimate the p-value of `fit_statistic`, by simulating multinomial counts.

    Parameters
    ----------
    counts, weights : array_like
        As for `fit_statistic`. The weights must not have been fitted to the counts.
    n, rel_tol, level, max_n, rng
        As for `simcore.output.monte_carlo_test`.

    Examples
    --------
    >>> fit_test([5, 0], [1, 1], rng=1).covers(2 / 2**5)
    True
    """
    cells, q = _as_cells(counts, weights, arrays.column)
    trials = numbers.integer("The total of counts", int(cells.sum()), most=10**9)

    def null(size: int, *, rng: RngLike) -> FloatArray:
        # Larger blocks than usual, since multinomial takes a step for each cell.
        sizes = arrays.block_sizes(size, 1 + len(q) // 32)
        blocks = (multinomial(trials, q, rows, rng=rng) for rows in sizes)
        return np.concatenate([_divergence(block, q) for block in blocks])

    observed = _divergence(cells, q)
    options: Any = {"n": n, "rel_tol": rel_tol, "level": level, "max_n": max_n}
    p = monte_carlo_test(observed, null, rng=rng, **options)
    return replace(p, method="Monte Carlo")


def exact_fit_tail(trials: int, weights: ArrayLike, observed: float) -> float:
    """Return the chance that `fit_statistic` is at least `observed`, by enumeration.

    Values within 1e-9 of `observed` count as equal to it. There may be at most 100
    cells, a million trials and 200 million counts in all the possible vectors
    together. With four cells that allows 667 trials.

    Parameters
    ----------
    trials : int
        The total of the counts.
    weights : array_like
        The chance of each cell, or numbers in proportion to the chances.
    observed : float
        A value of the statistic.

    Examples
    --------
    >>> round(exact_fit_tail(100, [9, 3, 3, 1], 2.4), 5)
    0.19483
    """
    trials = numbers.integer("trials", trials, least=1)
    q = arrays.probabilities("weights", weights)
    least = numbers.real("observed", observed) - 1e-9
    q = q[q > 0, None]
    small = len(q) <= _MOST_CELLS and trials <= 10**6
    if not small or math.comb(trials + len(q) - 1, trials) * len(q) > _MOST_COUNTS:
        raise ValueError(
            f"{trials:,} trials in {len(q):,} cells are too many to enumerate. "
            "Use fit_test."
        )
    # The statistic and the log of the multinomial chance are both sums over cells.
    k = np.arange(trials + 1)
    terms = rel_entr(k, trials * q)
    logs = k * np.log(q) - gammaln(k + 1)

    def tail(cell: int, left: IntArray, t: FloatArray, log_p: FloatArray) -> float:
        """Finish some partly filled vectors of counts in every possible way."""
        if cell == len(q) - 1:
            hit = t + terms[cell, left] >= least
            return float(np.exp(log_p + logs[cell, left]) @ hit)
        total = 0.0
        options = np.arange(left.max() + 1)
        rows = max(2**16 // len(options), 1)  # at once
        for start in range(0, len(left), rows):
            row, count = np.nonzero(options <= left[start : start + rows, None])
            row += start
            sums = t[row] + terms[cell, count], log_p[row] + logs[cell, count]
            total += tail(cell + 1, left[row] - count, *sums)
        return total

    return min(1.0, tail(0, k[-1:], np.zeros(1), gammaln(k[-1:] + 1)))
