"""A search over whole numbers, for the fewest servers that meet a target."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from simcore._arguments import arrays, functions, labels, numbers
from simcore._types import BoolArray, IntArray

__all__ = ["find_roster"]


def find_roster(
    levels: Callable[[IntArray], ArrayLike],
    start: ArrayLike,
    target: float,
    *,
    max_servers: int = 1000,
) -> IntArray:
    """Find a roster that reaches a target in every shift, and can spare no server.

    Each shift that falls short gains a server, until none does. Then each in turn gives
    one up while it can, down to 1. The result is a local best, and favours the runs
    that it was found on, so judge it on new ones.

    Parameters
    ----------
    levels : callable
        ``levels(roster)`` returns each shift's service level, where higher is better.
        Give it the same random numbers at every call.
    start : array_like
        A first guess at the servers in each shift.
    target : float
        The least level that will do.
    max_servers : int
        The most in one shift. A target that needs more is an error.

    Examples
    --------
    >>> find_roster(lambda roster: roster / [10, 20], [12, 12], 0.8).tolist()
    [8, 16]
    """
    functions.require_callable("levels", levels, "levels(roster)")
    target = numbers.real("target", target)
    most = numbers.integer("max_servers", max_servers, least=1)
    labels.require_order("start", start)
    guess = arrays.column("start", start)
    arrays.require_whole("start", guess, 1, most)

    def short(roster: IntArray) -> BoolArray:
        name = f"The result of levels for the roster {roster.tolist()}"
        result = levels(roster.copy())
        labels.require_order(name, result)
        found = arrays.column(name, result)
        arrays.listed(name, found, len(roster), "shift")
        return found < target

    roster = guess.astype(np.int64)
    while (failing := short(roster)).any():
        roster += failing
        if roster.max() > most:
            raise ValueError(
                f"Shift {roster.argmax()} is still below target={target:g} with "
                f"max_servers={most}. Lower the one, or raise the other."
            )
    spared = True
    while spared:
        spared = False
        for shift in range(len(roster)):
            trial = roster.copy()
            trial[shift] -= 1
            if trial[shift] >= 1 and not short(trial).any():
                roster, spared = trial, True
    return roster
