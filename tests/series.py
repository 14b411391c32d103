"""Processes with known long-run means, on which `steady_state` is measured.

The rule's constants were chosen on `DESIGN`. `HELD_OUT` checks that they carry over,
so do not tune to it: if you change the rule, add new families to judge it by.
`BEYOND` holds processes on which the rule is known to miss its targets.
"""

import math
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.random import Generator
from scipy import signal

from simcore._types import FloatArray
from simcore.output import mean_ci, replicate, steady_state
from simcore.queues import lindley

Draw: TypeAlias = Callable[[Generator, int], FloatArray]


@dataclass(frozen=True)
class Family:
    """A process, its long-run mean, and a run length that is enough for it."""

    name: str
    draw: Draw
    mean: float
    enough: float
    variance: float = math.nan  # n times the variance of the mean of n values

    def run(self, size: int, *, rng: Generator) -> FloatArray:
        """Return the first `size` values of a new run."""
        return self.draw(rng, size)


def _mixed(rng: Generator, n: int) -> FloatArray:
    return rng.exponential(np.where(rng.random(n) < 0.1, 5.5, 0.5))


# Name: a sampler with mean 1, and its second, third and fourth moments.
NOISES: dict[str, tuple[Draw, tuple[float, float, float]]] = {
    "M": (lambda rng, n: rng.exponential(size=n), (2, 6, 24)),
    "D": (lambda rng, n: np.ones(n), (1, 1, 1)),
    "E4": (lambda rng, n: rng.gamma(4, 1 / 4, n), (1.25, 1.875, 3.28125)),
    "H2": (_mixed, (6.5, 100.5, 2197.5)),
    "LN": (lambda rng, n: rng.lognormal(-0.5, 1, n), (math.e, math.e**3, math.e**6)),
    "normal": (lambda rng, n: rng.normal(1, 1, n), (2, 4, 10)),
}
# "Enough" is 100,000 customers of M/M/1 at load 0.9, whose correlation time is 362.
# Other processes get as many of their own correlation times, and at least 1,000 values.
_TIMES = 100_000 / 362.6


def _enough(correlation_time: float) -> float:
    return max(1000, round(_TIMES * correlation_time, -2))


def queue(load: float, service: str = "M", start: float = 0) -> Family:
    """Return the waits at an M/G/1 queue whose first customer waits for `start`."""
    draw_service, (s2, s3, s4) = NOISES[service]

    def draw(rng: Generator, n: int) -> FloatArray:
        services = draw_service(rng, n + 1)
        gaps = rng.exponential(1 / load, n + 1)
        services[0], gaps[1] = start, 0
        return lindley(gaps, services)[1:]

    name = f"M/{service}/1 at {load}" + (f", from {start}" if start else "")
    if load >= 1:
        return Family(name, draw, math.inf, math.inf)
    # The wait's moments by Takács's recursion, and from them its correlation time.
    factor = load / (1 - load)
    w1 = factor * s2 / 2
    w2 = factor * (s2 * w1 + s3 / 3)
    w3 = factor * (3 * s2 * w2 / 2 + s3 * w1 + s4 / 4)
    time = (1 + load) / (1 - load) + factor * (w3 - w1 * w2) / (w2 - w1**2)
    enough = max(_enough(time), round(10 * start * factor))
    return Family(name, draw, w1, enough, time * (w2 - w1**2))


def tail(load: float, chance: float, start: float = 0) -> Family:
    """Return indicators of the M/M/1 waits that are exceeded with a given chance."""
    waits, x = queue(load, start=start), math.log(load / chance) / (1 - load)
    return Family(
        f"Tail {chance} of {waits.name}",
        lambda rng, n: (waits.draw(rng, n) > x).astype(float),
        chance,
        waits.enough * max(1, 0.1 / chance),
    )


def autoregression(phi: float, noise: str = "normal", start: float = 0) -> Family:
    """Return AR(1) with mean 0, from `start` standard deviations above it."""
    draw_noise, (square, _, _) = NOISES[noise]
    scale = math.sqrt((1 - phi**2) / (square - 1))

    def draw(rng: Generator, n: int) -> FloatArray:
        shocks = scale * (draw_noise(rng, n) - 1)
        shocks[0] += start
        return np.asarray(signal.lfilter([1], [1, -phi], shocks))

    name = f"AR(1) {phi}, {noise} noise" + (f", from {start}" if start else "")
    time = (1 + phi) / (1 - phi)
    return Family(name, draw, 0, _enough(time), time)


def switching(up: float, down: float) -> Family:
    """Return a chain on 0 and 1, with these chances of moving, that starts at 1."""

    def draw(rng: Generator, n: int) -> FloatArray:
        pairs = int(2 * n / (1 / up + 1 / down)) + 50
        stays = rng.geometric([down, up], (pairs, 2)).ravel()
        return np.tile([1.0, 0.0], pairs).repeat(stays)[:n]

    enough = _enough(1 / up + 1 / down)
    return Family(f"Chain, up {up}, down {down}", draw, up / (up + down), enough)


def under_noise(slow: Family, weight: float) -> Family:
    """Return standard normal noise plus a multiple of a slow process."""
    return Family(
        f"Noise + {weight} × ({slow.name})",
        lambda rng, n: rng.normal(size=n) + weight * slow.draw(rng, n),
        weight * slow.mean,
        slow.enough,
    )


def stationary(phi: float) -> Family:
    """Return normal AR(1) with a start drawn from its long-run distribution."""
    base = autoregression(phi)

    def draw(rng: Generator, n: int) -> FloatArray:
        return base.draw(rng, n) + rng.normal() * phi ** np.arange(1, n + 1)

    return Family(f"AR(1) {phi}", draw, 0, base.enough, base.variance)


def periodic(period: float, noise: float, shape: str = "Sine") -> Family:
    """Return a sine or a sawtooth with a random phase, plus normal noise."""
    wave = np.sin if shape == "Sine" else signal.sawtooth

    def draw(rng: Generator, n: int) -> FloatArray:
        angles = 2 * np.pi * (np.arange(n) / period + rng.random())
        return np.asarray(wave(angles) + noise * rng.normal(size=n))

    return Family(
        f"{shape}, period {period:.4g}, noise {noise}", draw, 0, _enough(period)
    )


def fading(height: float, time: float) -> Family:
    """Return normal noise around a mean that decays to 0."""
    return Family(
        f"Noise + {height} exp(−i/{time})",
        lambda rng, n: rng.normal(size=n) + height * np.exp(-np.arange(n) / time),
        0,
        100 * time,
    )


def _lingering(rng: Generator, n: int) -> FloatArray:
    return rng.normal(size=n) + 3 / np.sqrt(np.arange(1, n + 1))


def _ringing(rng: Generator, n: int) -> FloatArray:
    steps = np.arange(n)
    return rng.normal(20 * np.exp(-steps / 300) * np.cos(steps / 30), size=n)


def independent(name: str, draw: Draw, mean: float, enough: float = 1000) -> Family:
    """Return independent values."""
    return Family(f"Independent {name}", draw, mean, enough)


def _oscillating(rng: Generator, n: int) -> FloatArray:
    return np.asarray(signal.lfilter([1], [1, -1.8, 0.9], rng.normal(size=n)))


def _moving_sum(rng: Generator, n: int) -> FloatArray:
    sums = np.cumsum(rng.exponential(size=n + 50))
    return sums[50:] - sums[:-50]


def _infinite_servers(rng: Generator, n: int) -> FloatArray:
    """Count those present at each step, from empty, with stays of mean 20.5 steps."""
    arrivals = np.arange(n).repeat(rng.poisson(0.5, n))
    ends = arrivals + rng.integers(1, 41, len(arrivals))
    change = np.bincount(arrivals, minlength=n) - np.bincount(ends, minlength=n)[:n]
    return np.cumsum(change, dtype=float)


_SLOW = stationary(0.95)

DESIGN = [
    queue(0.5),
    queue(0.8),
    queue(0.9),
    queue(0.95),
    queue(0.5, start=100),
    queue(0.9, start=50),
    queue(0.9, start=300),
    queue(0.8, "LN"),
    tail(0.8, 0.1),
    tail(0.8, 0.01),
    tail(0.5, 0.001),
    autoregression(0.5),
    autoregression(0.9, start=10),
    autoregression(0.99),
    autoregression(-0.8),
    autoregression(0.9, "LN"),
    switching(0.01, 0.01),
    switching(0.001, 0.02),
    under_noise(stationary(0.99), 0.3),
    under_noise(stationary(0.999), 0.1),
    fading(2, 200),
    periodic(24, 0.5),
    periodic(500, 1),
    independent("normal", NOISES["normal"][0], 1),
    independent("exponential", NOISES["M"][0], 1),
    independent("lognormal", NOISES["LN"][0], 1),
]

HELD_OUT = [
    queue(0.3),
    queue(0.85, "D"),
    queue(0.7, "H2"),
    queue(0.9, "E4", start=150),
    queue(0.98),
    tail(0.9, 0.05, start=100),
    tail(0.7, 0.003),
    autoregression(0.97, "M", start=-5),
    autoregression(-0.5, "H2"),
    switching(0.002, 0.005),
    under_noise(switching(0.005, 0.005), 1),
    # With a rational period, a run's own long-run mean would depend on its phase.
    periodic(14 * math.sqrt(7), 0.1, "Sawtooth"),
    Family("AR(2), oscillating", _oscillating, 0, _enough(20)),
    Family("Moving sum of 50", _moving_sum, 50, _enough(50)),
    Family("Infinite servers", _infinite_servers, 10.25, _enough(27)),
    Family(
        "Squared AR(1) 0.95", lambda rng, n: _SLOW.draw(rng, n) ** 2, 1, _enough(20)
    ),
    independent("Pareto, index 3", lambda rng, n: rng.pareto(3, n), 0.5),
    independent(
        "1 in 100", lambda rng, n: (rng.random(n) < 0.01).astype(float), 0.01, 10_000
    ),
]

BEYOND = [
    fading(0.5, 1000),
    Family("Noise + 3/√i", _lingering, 0, math.inf),
    Family("Noise + 20 exp(−i/300) cos(i/30)", _ringing, 0, 30_000),
    Family("Pareto, index 1.5", lambda rng, n: rng.pareto(1.5, n), 2, math.inf),
]


def measure(
    family: Family, lengths: Sequence[int], runs: int, seed: int, workers: int = 1
) -> FloatArray:
    """Return the shares that miss and that are withheld, a row for each length."""

    def outcomes(rng: Any) -> list[tuple[bool, bool]]:
        series = family.draw(rng, max(lengths))
        found = [steady_state(series[:n]) for n in lengths]
        return [(not e.low <= family.mean <= e.high, e.withheld) for e in found]

    rng = np.random.default_rng([seed, zlib.crc32(family.name.encode())])
    return np.asarray(replicate(outcomes, runs, rng=rng, workers=workers).mean(axis=0))


def width_ratio(family: Family, n: int, runs: int, seed: int) -> float:
    """Return the mean width of the interval, over that of the plain t interval."""

    def widths(rng: Any) -> tuple[float, float]:
        series = family.draw(rng, n)
        return steady_state(series).unchecked.half_width, mean_ci(
            series, method="t"
        ).unchecked.half_width

    ours, plain = replicate(widths, runs, rng=seed).mean(axis=0)
    return float(ours / plain)
