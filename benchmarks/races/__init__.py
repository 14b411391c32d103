"""The races of the speed benchmark. Each module lists its own in ``RACES``."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

Job = Callable[[int], Any]
RNG = np.random.default_rng(1)  # shared, so that neither side pays for making one


@dataclass(frozen=True)
class Race:
    """Our way to do a job of size n, and the way that a user would take instead."""

    name: str  # starts with the public function's name
    ours: Job
    peer: str = "none"
    theirs: Job | None = None  # None if a user would have nothing else to pick
    sizes: tuple[int, int] = (1, 10**6)
    target: float | None = None  # the most that our time may be, over the peer's
    grows: int = 10  # the multiple of the large size that is ten times the work
