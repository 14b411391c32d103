"""Two games of chance: a streak of heads, and darts thrown at a circle."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from simcore._arguments import arrays, numbers
from simcore._display import Rows
from simcore._streams import as_source, uniforms
from simcore._types import Array, BoolArray, FloatArray, IntArray, RngLike
from simcore.sampling import bernoulli

__all__ = [
    "Darts",
    "longest_streak",
    "streak_game",
    "streak_probability",
    "throw_darts",
]


def longest_streak(tosses: ArrayLike) -> IntArray:
    """Find the longest streak of heads in a game, or in each row of games.

    Parameters
    ----------
    tosses : array_like
        1 for a head and 0 for a tail: one game, or a table with one game a row.

    Examples
    --------
    >>> longest_streak([[1, 1, 0, 1], [0, 1, 1, 1]]).tolist()
    [2, 3]
    """
    tosses = arrays.rows("tosses", tosses)
    arrays.require_whole("tosses", tosses, 0, 1)
    return _longest(tosses == 1).astype(np.int64)


def _longest(heads: BoolArray) -> Array:
    streak = longest = np.zeros(heads.shape[:-1], dtype=np.int32)
    for head in heads.T:  # the first toss of every game, then the second, ...
        streak = (streak + 1) * head
        longest = np.maximum(longest, streak)
    return longest


def streak_game(
    size: int, *, tosses: int = 10, streak: int = 3, p: float = 0.5, rng: RngLike = None
) -> BoolArray:
    """Play `size` games, and say which had `streak` heads in a row.

    Parameters
    ----------
    size : int
        The number of games.
    tosses : int
        The tosses in each game.
    streak : int
        The heads in a row that win. A longer streak wins too.
    p : float
        The chance of a head.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> streak_game(4, streak=1, p=1.0, rng=1).tolist()
    [True, True, True, True]
    """
    size = numbers.integer("size", size, most=numbers.MAX_VALUES)
    tosses = numbers.integer("tosses", tosses, least=1)
    streak = numbers.integer("streak", streak, least=1)
    p = numbers.probability("p", p)
    rng = as_source(rng)
    wins = [np.empty(0, dtype=bool)]
    for games in arrays.block_sizes(size, min(tosses, 100)):
        wins.append(_longest(bernoulli(p, (games, tosses), rng=rng) == 1) >= streak)
    return np.concatenate(wins)


def streak_probability(*, tosses: int = 10, streak: int = 3, p: float = 0.5) -> float:
    """Compute the exact chance of winning `streak_game`, which has these arguments.

    Examples
    --------
    >>> streak_probability() == 65 / 128
    True
    """
    p = numbers.probability("p", p)
    tosses = numbers.integer("tosses", tosses, least=1)
    streak = numbers.integer("streak", streak, least=1)
    if streak > tosses:
        return 0.0
    # on_streak[j] is the chance of not having won yet, and of ending in j heads.
    on_streak = [1.0] + [0.0] * (streak - 1)
    won = 0.0
    for _ in range(tosses):
        won += p * on_streak[-1]
        on_streak = [(1 - p) * sum(on_streak)] + [p * x for x in on_streak[:-1]]
    return won


def throw_darts(size: int, *, rng: RngLike = None) -> Darts:
    """Throw darts uniformly at the square from (-1, -1) to (1, 1).

    Parameters
    ----------
    size : int
        The number of darts. From the same seed, more darts extend the same throw.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> throw_darts(5, rng=1)
    4 of 5 darts inside the circle
    """
    x, y = (2 * uniforms((size, 2), rng=rng) - 1).T
    return Darts(x=x, y=y, inside=x**2 + y**2 <= 1)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Darts(Rows):
    """Where the darts of `throw_darts` landed.

    Attributes
    ----------
    x, y : ndarray
        Their coordinates, from -1 to 1.
    inside : ndarray of bool
        Which of them are in the circle of radius 1.
    """

    x: FloatArray
    y: FloatArray
    inside: BoolArray

    def __repr__(self) -> str:
        return f"{self.inside.sum():,} of {len(self.inside):,} darts inside the circle"
