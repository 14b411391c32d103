"""A small battery of statistical tests for a source of uniforms."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from simcore._arguments import numbers
from simcore._streams import uniforms
from simcore._types import FloatArray, IntArray, RngLike

__all__ = ["BatteryResult", "battery"]

# How near to 0 or 1 a p-value must be for each verdict.
_SUSPECT = 1e-3
_FAIL = 1e-10
# Below this range the tests' approximate distributions are poor. Above it, the
# birthday test would ask for more digits than a 32-bit generator gives.
_FEWEST = 1000
_MOST = 10**7
_Outcome = tuple[float, float]  # a statistic and its p-value


def battery(rng: RngLike, n: int = 100_000) -> BatteryResult:
    """Test whether a generator's next n outputs pass for independent uniforms.

    The six tests are chi-square on 100 bins, Kolmogorov–Smirnov, serial on
    triples, runs up and down, gaps between values below 0.1, and birthday spacings
    on pairs. All see the same numbers, so their p-values are not independent.
    Runs and birthday spacings count whole numbers, and use the last uniform to
    break ties, so that their p-values are uniform too.

    Parameters
    ----------
    rng : None, int or object with ``random(size)``
        The generator to test. It moves on by n draws.
    n : int
        From 1,000 to 10,000,000. More numbers reveal smaller faults.

    Notes
    -----
    Near 1,000 draws the p-values are only nearly uniform.

    Examples
    --------
    >>> from simcore.rng import LCG
    >>> battery(LCG(16807, 0, 2**31 - 1, seed=1)).verdicts
    ('pass', 'pass', 'pass', 'pass', 'pass', 'FAIL')
    >>> battery(np.random.default_rng(1)).rejected
    False
    """
    n = numbers.integer("n", n, least=_FEWEST, most=_MOST)
    u = uniforms(n, rng=rng)
    outcomes = {
        "Chi-square": _pearson(np.bincount(_cells(u, 100, 1), minlength=100), n / 100),
        "Kolmogorov–Smirnov": _kolmogorov_smirnov(u),
        "Serial": _serial(u),
        "Runs": _runs(u),
        "Gap": _gap(u),
        "Birthday spacings": _birthday_spacings(u),
    }
    statistics, p_values = map(tuple, np.transpose([*outcomes.values()]).tolist())
    tests = tuple(outcomes)
    return BatteryResult(n=n, tests=tests, statistics=statistics, p_values=p_values)


@dataclass(frozen=True, kw_only=True, repr=False)
class BatteryResult:
    """What `battery` found. It prints as a table.

    Attributes
    ----------
    n : int
        The number of uniforms tested.
    tests : tuple of str
        The names of the tests.
    statistics, p_values : tuple of float
        For each test, its statistic and the chance that independent uniforms would
        give a larger one.
    """

    n: int
    tests: tuple[str, ...]
    statistics: tuple[float, ...]
    p_values: tuple[float, ...]

    @property
    def verdicts(self) -> tuple[str, ...]:
        """For each test, "FAIL", "suspect" or "pass".

        A p-value within 1e-10 of 0 or 1 fails, and one within 0.001 is suspect.
        """
        ends = (min(p, 1 - p) for p in self.p_values)
        return tuple(
            "FAIL" if p < _FAIL else "suspect" if p < _SUSPECT else "pass" for p in ends
        )

    @property
    def rejected(self) -> bool:
        """Whether any test failed."""
        return "FAIL" in self.verdicts

    @property
    def rows(self) -> list[dict[str, str]]:
        """The table as text, one dict a test, for ``Table`` or a ``DataFrame``."""
        columns = self.tests, self.statistics, self.p_values, self.verdicts
        return [
            {
                "Test": test,
                "Statistic": f"{value:,.0f}" if value >= 1000 else f"{value:.4g}",
                "p-value": _as_text(p),
                "Verdict": verdict,
            }
            for test, value, p, verdict in zip(*columns, strict=True)
        ]

    def __repr__(self) -> str:
        lines = [list(self.rows[0]), *(list(row.values()) for row in self.rows)]
        return "\n".join("{:<18} {:>11} {:>11} {:>8}".format(*line) for line in lines)


def _as_text(p: float) -> str:
    end = min(p, 1 - p)
    if end >= _SUSPECT:
        return f"{p:.3f}"
    if end < _FAIL:
        return f"< {_FAIL}" if p < 0.5 else f"> 1 − {_FAIL}"
    return f"{end:.0e}" if p < 0.5 else f"1 − {end:.0e}"


def _pearson(counts: IntArray, expected: FloatArray | float) -> _Outcome:
    statistic = np.sum((counts - expected) ** 2 / expected)
    return statistic, special.chdtrc(len(counts) - 1, statistic)  # chi-square tail


def _cells(u: FloatArray, d: int, dim: int) -> IntArray:
    """Return the number of each point's cell, in a grid with d cells to a side."""
    points = u[: len(u) // dim * dim].reshape(-1, dim)
    return (d * points).astype(np.int64) @ d ** np.arange(dim - 1, -1, -1)


def _kolmogorov_smirnov(u: FloatArray) -> _Outcome:
    n = len(u)
    below = np.arange(1, n + 1) / n - np.sort(u)
    distance = max(below.max(), 1 / n - below.min())
    # The second term corrects Kolmogorov's limit for a finite n.
    return distance, special.kolmogorov(n**0.5 * distance + 1 / (6 * n**0.5))


def _serial(u: FloatArray) -> _Outcome:
    triples = len(u) // 3
    d = int((triples / 5) ** (1 / 3))  # so that a cell expects 5 or more
    return _pearson(np.bincount(_cells(u, d, 3), minlength=d**3), triples / d**3)


def _runs(u: FloatArray) -> _Outcome:
    n = len(u) - 1  # the last uniform breaks ties
    rises = np.diff(u[:n]) > 0
    runs = 1 + np.sum(rises[1:] != rises[:-1])
    excess = runs + 0.5 - u[-1] - (2 * n - 1) / 3
    return runs, special.ndtr(-excess / math.sqrt((16 * n - 29) / 90))  # normal tail


def _gap(u: FloatArray) -> _Outcome:
    gaps = np.diff(np.flatnonzero(u < 0.1)) - 1
    if len(gaps) == 0:
        return math.inf, 0.0
    top = int(math.log(500 / len(u), 0.9))  # so that a length expects 5 or more
    chances = np.append(0.1 * 0.9 ** np.arange(top), 0.9**top)
    counts = np.bincount(np.minimum(gaps, top), minlength=top + 1)
    return _pearson(counts, len(gaps) * chances)


def _birthday_spacings(u: FloatArray) -> _Outcome:
    people = (len(u) - 1) // 2  # the last uniform breaks ties
    d = int(people ** (4 / 3) / 2)  # so that few spacings should repeat
    spacings = np.diff(np.sort(_cells(u[:-1], d, 2)))
    repeats = np.sum(np.diff(np.sort(spacings)) == 0)
    mean = people**3 / (4 * d**2)
    mean *= 1 - (3 + 8 * mean / 9) / people  # a correction for small samples
    more = special.pdtrc(repeats, mean)  # Poisson tail
    as_many = special.pdtrc(repeats - 1, mean) if repeats else 1.0
    return repeats, more + u[-1] * (as_many - more)
