"""A distribution for an input: the data's own, or a family that is fitted to them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, stats

from simcore._arguments import arrays, numbers
from simcore._display import as_columns, progress, with_warnings
from simcore._doubts import sample_warnings
from simcore._streams import as_source, open_uniforms, uniforms
from simcore._types import BoolArray, FloatArray, RngLike, Sampler, Size

__all__ = ["Fit", "Ranking", "empirical", "fit", "rank_fits"]

_SCIPY_NAMES = {
    "exponential": "expon",
    "gamma": "gamma",
    "lognormal": "lognorm",
    "weibull": "weibull_min",
    "loglogistic": "fisk",
    "normal": "norm",
    "triangular": "triang",
}
# SciPy's search finds the best fit in these families too, as the tests show. In others
# it can stop at a wrong answer.
_OTHERS = ["gumbel_r", "invgamma", "invgauss", "laplace", "logistic", "lomax"]
_OTHERS += ["rayleigh", "t", "uniform"]


def empirical(data: ArrayLike) -> Sampler:
    """Return a sampler that draws from the observed values, each equally likely.

    It is increasing in the uniform. It never gives a value that was not observed, and
    its draws are independent even if the observations were not.

    Parameters
    ----------
    data : array_like
        One or more numbers.

    Examples
    --------
    >>> service = empirical([51, 38, 32, 38])
    >>> service(4, rng=1).tolist()
    [38.0, 51.0, 32.0, 51.0]
    """
    return partial(_pick, np.sort(arrays.column("data", data)))


def _pick(ordered: FloatArray, size: Size, *, rng: RngLike = None) -> FloatArray:
    return np.take(ordered, (len(ordered) * uniforms(size, rng=rng)).astype(int))


def fit(
    data: ArrayLike,
    family: Any,
    *,
    censored: ArrayLike | None = None,
    resolution: float | None = None,
) -> Fit:
    """Fit a family of continuous distributions, by maximum likelihood.

    The result warns of dependent data, of a value too large for the fit, and of a
    fit that is plainly bad. For a stricter test, use `rank_fits`.

    Parameters
    ----------
    data : array_like
        Independent observations, in the order in which they were made.
    family : str or SciPy family
        "exponential", "gamma", "lognormal", "weibull", "loglogistic", "normal" or
        "triangular"; or SciPy's ``gumbel_r``, ``invgamma``, ``invgauss``, ``laplace``,
        ``logistic``, ``lomax``, ``rayleigh``, ``t`` or ``uniform``, or its name. A
        family on the positive numbers is not shifted, so a duration's lower end stays
        at 0.
    censored : array_like of bool, optional
        True where the value is only a lower bound, as for a part that has not failed.
    resolution : float, optional
        The step to which the values were rounded. Each then stands for all that round
        to it, so a duration may be 0. Its probability, over the step, takes the place
        of its density.

    Examples
    --------
    >>> hours = [2, 3, 7, 12] * 4
    >>> fit(hours, "exponential", censored=[hour == 12 for hour in hours])
    exponential(scale=8)  [AIC 75.91, n = 16, of which 12 are failures]
    """
    return _Sample.read(data, censored, resolution).fitted(*_as_family(family))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Fit:
    """A fitted family, as `fit` returns it.

    Attributes
    ----------
    family : str
        Its name.
    distribution : frozen SciPy distribution
        Every function that takes a random input takes this.
    parameters : dict
        Those that were fitted, under SciPy's names.
    log_likelihood, aic : float
        The AIC is twice the count of parameters, less twice the log-likelihood.
    n : int
        The number of observations.
    qq : (fitted, observed)
        The points of a QQ plot. With censoring, they follow the Kaplan-Meier estimate.
    warnings : tuple of str
        Reasons to doubt the fit. It is empty when none was found.
    """

    family: str
    distribution: Any
    parameters: dict[str, float]
    log_likelihood: float
    aic: float
    n: int
    qq: tuple[FloatArray, FloatArray]
    warnings: tuple[str, ...]

    @property
    def failures(self) -> int:
        """How many of the observations were not censored."""
        return len(self.qq[1])

    def __repr__(self) -> str:
        given = ", ".join(f"{name}={x:.5g}" for name, x in self.parameters.items())
        count = f"n = {self.n:,}"
        if self.failures < self.n:
            count += f", of which {self.failures:,} are failures"
        headline = f"{self.family}({given})  [AIC {self.aic:.2f}, {count}]"
        return with_warnings(headline, self.warnings)


def rank_fits(
    data: ArrayLike,
    families: Iterable[Any] = ("exponential", "gamma", "lognormal", "weibull"),
    *,
    censored: ArrayLike | None = None,
    resolution: float | None = None,
    resamples: int = 199,
    rng: RngLike = None,
) -> Ranking:
    """Fit several families, rank them by AIC, and test each of them.

    The test is Kolmogorov and Smirnov's or, for censored data, the same test on the
    counts of failures, seen and expected. Its p-value comes from the parametric
    bootstrap: samples are drawn from the fit, rounded and censored as the data were,
    and fitted afresh. Data with ties are taken to be rounded to the largest step that
    divides them all. The result warns if every family is rejected at the 5% level.

    Parameters
    ----------
    data, censored, resolution
        As for `fit`. With either option, each refit is a search, which is slow.
    families : list
        What `fit` takes as a family.
    resamples : int
        The samples drawn for each p-value, whose least value is 1 / (resamples + 1).
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> stays = np.random.default_rng(1).lognormal(1, 1, 300)
    >>> ranking = rank_fits(stays, rng=1)
    >>> ranking.best.family, ranking.p_values["exponential"] < 0.05
    ('lognormal', True)
    """
    sample = _Sample.read(data, censored, resolution)
    rng = as_source(rng)
    resamples = numbers.integer("resamples", resamples, least=19)
    named = dict(map(_as_family, arrays.one_or_more("families", families)))
    if not named:
        raise ValueError("families is empty. Name at least one.")
    fits = sorted((sample.fitted(*item) for item in named.items()), key=lambda f: f.aic)
    p = {f.family: sample.p_value(f.distribution, resamples, rng) for f in fits}
    warnings = fits[0].warnings
    if max(p.values()) <= 0.05:
        warnings = (
            *(doubt for doubt in warnings if "fits badly" not in doubt),
            "No family fits: each is rejected at the 5% level. Look at the QQ plots "
            "for where they fail. Split data that are of several kinds, or use "
            "empirical.",
        )
    return Ranking(fits={f.family: f for f in fits}, p_values=p, warnings=warnings)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Ranking:
    """The result of `rank_fits`. It prints as a table, and ``DataFrame`` takes it.

    Attributes
    ----------
    fits, p_values : dict
        Each family's `Fit` and p-value, from the least AIC to the greatest.
    warnings : tuple of str
        Reasons to doubt even the best. It is empty when none was found.
    """

    fits: dict[str, Fit]
    p_values: dict[str, float]
    warnings: tuple[str, ...]

    @property
    def best(self) -> Fit:
        """The fit with the least AIC."""
        return next(iter(self.fits.values()))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for name, found in self.fits.items():
            yield {"family": name, "aic": found.aic, "p_value": self.p_values[name]}

    def __repr__(self) -> str:
        rows = [["Family", "AIC", "Above best", "p-value"]]
        for name, found in self.fits.items():
            aics = f"{found.aic:.2f}", f"{found.aic - self.best.aic:.2f}"
            rows.append([name, *aics, f"{self.p_values[name]:.3f}"])
        return with_warnings(as_columns(rows), self.warnings)


def _as_family(family: Any) -> tuple[str, Any]:
    """Return a family's name, and SciPy's object for it."""
    found = family
    if isinstance(family, str):
        name = family.lower().replace("-", "")
        found = getattr(stats, _SCIPY_NAMES.get(name, name), None)
    tested = [*_SCIPY_NAMES.values(), *_OTHERS]
    if not isinstance(found, stats.rv_continuous) or found.name not in tested:
        raise ValueError(
            f"family must be one of {', '.join(map(repr, [*_SCIPY_NAMES, *_OTHERS]))}, "
            f"or SciPy's family of that name, not frozen; not {family!r:.60}. For "
            "counts, use empirical."
        )
    ours = {theirs: name for name, theirs in _SCIPY_NAMES.items()}
    return ours.get(found.name, found.name), found


def _is_duration(family: Any) -> bool:
    return bool(family.a >= 0 and family.b == math.inf)


@dataclass(frozen=True)
class _Sample:
    """Observed values, of which some may be lower bounds and all may be rounded."""

    x: FloatArray
    censored: BoolArray
    resolution: float  # 0 if the likelihood takes the values as exact
    step: float  # the rounding that the test allows for

    @classmethod
    def read(cls, data: Any, censored: Any, resolution: float | None) -> _Sample:
        if censored is None:
            x = arrays.column("data", data, least=2)
            marks = np.zeros_like(x)
        else:
            fix = "Give True or False for each value."
            x, marks = arrays.paired(fix, 2, data=data, censored=censored)
        arrays.require_whole("censored", marks, 0, 1)
        if marks.all():
            raise ValueError(
                "Every value is censored, so there is nothing to fit. censored must "
                "be True only where the value is a lower bound."
            )
        if np.ptp(x) == 0:
            raise ValueError(f"data are all {x[0]:g}. Use that constant as the input.")
        given = 0 if resolution is None else numbers.positive("resolution", resolution)
        return cls(x, marks == 1, given, given or _step_of(x[marks == 0]))

    def fitted(self, name: str, family: Any) -> Fit:
        """Fit a family, and look for reasons to doubt the result."""
        x = self.x
        exact = ~self.censored
        if _is_duration(family):
            fix = f"No {name} value is negative. Look for an end before its start."
            arrays.refuse_where("data", x, x < 0, fix)
            fix = (
                f"No {name} value is 0. If the times were rounded, give the step, as "
                "in resolution=1. If some are truly 0, fit the others, or use "
                "empirical."
            )
            possible = self.resolution > 0 or name == "exponential"
            arrays.refuse_where("data", x, (x == 0) & exact & (not possible), fix)
        if np.ptp(x[exact]) == 0 and x.max() == x[exact][0] and name != "exponential":
            raise ValueError(
                f"Every failure is at {x.max():g}, and nothing lasts longer, so no "
                f"{name} fits best. Is censored the wrong way round? It must be True "
                "for those that had not failed."
            )
        names = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
        parameters = dict(zip(names, self.estimate(family), strict=True))
        if _is_duration(family):
            del parameters["loc"]
        found = family(**parameters)
        zeros = np.count_nonzero((x == 0) & exact) if _is_duration(family) else 0
        chance = found.cdf(self.resolution or x[x > 0].min()) if zeros else 1
        if stats.binom.sf(zeros - 1, len(x), chance) < 1e-4:
            raise ValueError(
                f"{zeros:,} of the {len(x):,} values are 0, far more than rounding "
                f"could give in the {name} family. Fit the others, and join the two "
                "parts with simcore.sampling.mixture([zeros, others], [0, "
                "distribution], size)."
            )
        with np.errstate(all="ignore"):
            logs = found.logpdf(x)
            if half := self.resolution / 2:  # from the nearer tail, to keep the digits
                lower = found.cdf(x + half) - found.cdf(x - half)
                upper = found.sf(x - half) - found.sf(x + half)
                logs = np.log(np.where(x < found.median(), lower, upper) / (2 * half))
            total = float(np.where(exact, logs, found.logsf(x)).sum())
        if not math.isfinite(total):
            raise ValueError(
                f"The search for the best {name} failed, at {parameters}. Look for a "
                f"stray value, as the data run from {x.min():g} to {x.max():g}, or try "
                "another family."
            )
        ordered = np.sort(x[exact])
        positions = self._shares(ordered) * len(x) / (len(x) + 1)
        return Fit(
            family=name,
            distribution=found,
            parameters=parameters,
            log_likelihood=total,
            aic=2 * len(parameters) - 2 * total,
            n=len(x),
            qq=(found.ppf(positions), ordered),
            warnings=self._doubts(name, found),
        )

    def estimate(self, family: Any, close: float = 1e-7) -> list[float]:
        """Return the most likely shapes, location and scale, to about `close`."""
        search = partial(optimize.fmin, xtol=close, ftol=close, maxfun=2000)
        fixed = {"floc": 0} if _is_duration(family) else {}
        centre = 0 if fixed else float(np.median(self.x))
        unit = float(np.abs(self.x - centre).mean())  # SciPy searches best near 1
        x = (self.x - centre) / unit
        half = self.resolution / 2 / unit
        rough = np.where(x > 0, x, half / 2 or x[x > 0].min()) if fixed else x
        with np.errstate(all="ignore"):
            if family.name == "expon":
                values = [0, x.sum() / (~self.censored).sum()]
            elif family.name == "weibull_min":  # its logarithm needs no search
                log_scale, spread = stats.gumbel_l.fit(np.log(rough))
                values = [1 / spread, 0, math.exp(log_scale)]
            elif family.name == "uniform":  # a little wider, for rounding
                values = [x.min() - 1e-9, np.ptp(x) + 2e-9]
            elif family.name == "triang":
                values = _fit_triangle(np.sort(x), search)
            else:
                values = family.fit(rough, **fixed, optimizer=search)
            if half or (self.censored.any() and family.name != "expon"):
                low = np.where(self.censored, x, x - half)
                high = np.where(self.censored, np.inf, x + half)
                ranges = stats.CensoredData.interval_censored(low, high)
                start = {"scale": values[-1], **(fixed or {"loc": values[-2]})}
                values = family.fit(ranges, *values[:-2], **start, optimizer=search)
        *shapes, loc, scale = map(float, values)
        return [*shapes, centre + unit * loc, unit * scale]

    def _shares(self, ordered: FloatArray) -> FloatArray:
        """Return the Kaplan-Meier CDF just after each sorted value that is exact."""
        tied_before = np.arange(len(ordered)) - np.searchsorted(ordered, ordered)
        at_risk = len(self.x) - np.searchsorted(np.sort(self.x), ordered) - tied_before
        return 1 - np.cumprod(1 - 1 / at_risk)

    def distance(self, distribution: Any) -> float:
        """Return how far the data are from the distribution, in a standard unit.

        It is the largest gap between the two CDFs, times the root of the count. With
        censoring, the data's CDF is mostly noise in its tail. So the gap is taken
        between the failures seen up to each time and those expected, which are the
        cumulative hazards that the observations have been exposed to.
        """
        x = np.sort(self.x[~self.censored])
        count = np.arange(1, len(x) + 1)
        expected = []
        for t in (x + self.step / 2, x - self.step / 2):
            if self.censored.any():
                hazards = np.sort(-distribution.logsf(self.x))
                ended = np.searchsorted(np.sort(self.x), t)
                so_far = np.append(0, np.cumsum(hazards))[ended]
                expected.append(so_far - (len(hazards) - ended) * distribution.logsf(t))
            else:
                expected.append(len(x) * distribution.cdf(t))
        gaps = np.maximum(count - expected[0], expected[1] - (count - 1))
        return float(np.nanmax(gaps)) / math.sqrt(len(x))

    def _doubts(self, name: str, found: Any) -> tuple[str, ...]:
        n = len(self.x)
        # Censored values may depend on each other only through the censoring.
        doubts = [] if self.censored.any() else [*sample_warnings("data", self.x)]
        largest = self.x.max()
        has_tail = found.support()[1] == math.inf
        if has_tail and n * found.sf(largest - self.step / 2) < 0.001:
            doubts.append(
                f"The largest value, {largest:g}, at position {self.x.argmax()}, is "
                f"far beyond this {name}. Check it. If it is real, the tail is too "
                "light."
            )
        # The usual test, at 1%. After fitting, it rejects far less often than that.
        if self.distance(found) > 1.63:
            doubts.append(f"This {name} fits badly. Compare families with rank_fits.")
        if (exact := n - self.censored.sum()) < 10:
            doubts.append(f"A fit to only {exact} exact values is very uncertain.")
        return tuple(doubts)

    def p_value(self, found: Any, resamples: int, rng: RngLike) -> float:
        """Return how often the fit's own samples lie as far from their fits."""
        n = len(self.x)
        family = found.dist
        distances: list[float] = []
        # When watching ends is seen only for the censored: Kaplan-Meier in reverse.
        ends = np.sort(self.x[self.censored])
        shares = _Sample(self.x, ~self.censored, 0, 0)._shares(ends)
        no_zeros = _is_duration(family) and not self.resolution and self.x.min() > 0
        for _ in progress(range(20 * resamples), total=resamples, desc=family.name):
            x = found.ppf(open_uniforms(n, rng))
            if self.step:
                x = np.round(x / self.step) * self.step
                x = np.maximum(x, self.step) if no_zeros else x
            end = np.append(ends, np.inf)[np.searchsorted(shares, uniforms(n, rng=rng))]
            again = _Sample(np.minimum(x, end), x > end, self.resolution, self.step)
            if np.ptp(again.x) > 0 and not again.censored.all():  # as with the data
                distances.append(again.distance(family(*again.estimate(family, 0.002))))
            if len(distances) == resamples:
                break
        as_far = np.sum(np.array(distances) >= self.distance(found) * (1 - 1e-9))
        return float(as_far + 1) / (len(distances) + 1)


def _fit_triangle(x: FloatArray, search: Any) -> list[float]:
    """Return the most likely shape, location and scale, for sorted values.

    The likelihood has a kink at each value, where a general search sticks. But the
    mode is always one of the values, so all of them are tried for each pair of ends.
    """

    def by_mode(log_margins: FloatArray) -> tuple[FloatArray, float, float]:
        low, high = x[[0, -1]] + (np.exp(log_margins) + 1e-9) * [-1, 1]
        rising, falling = np.log(x - low), np.log(high - x)[::-1]
        count = np.arange(1, len(x) + 1)
        below = np.cumsum(rising) - count * rising
        above = np.cumsum(falling) - count * falling
        return below + above[::-1] - len(x) * np.log(high - low), low, high

    best = search(lambda margins: -by_mode(margins)[0].max(), [-2, -2], disp=False)
    logs, low, high = by_mode(best)
    return [(x[logs.argmax()] - low) / (high - low), low, high - low]


def _step_of(x: FloatArray) -> float:
    """Return the largest step that divides all the values if any tie, and else 0."""
    values = np.unique(np.abs(x))
    if len(np.unique(x)) == len(x):
        return 0.0
    gaps = np.diff(values, prepend=0)
    least = gaps[gaps > 1e-9 * values[-1]].min(initial=values[-1])
    for step in least / np.arange(1, 61):
        if step and np.abs(values / step - np.round(values / step)).max() < 0.01:
            return float(step)
    return 0.0
