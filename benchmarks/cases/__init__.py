"""The problems of the coverage study. Each module lists its own in ``CASES``."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from simcore.output import Estimate


@dataclass(frozen=True)
class Case:
    """One interval method on one problem whose answer is known."""

    method: str  # starts with the public function's name
    problem: str
    experiment: Callable[[Any], Estimate]  # draws fresh data from a generator
    truth: float
    runs: int = 1000
    tuned: bool = False  # whether the method's constants were chosen on this problem
