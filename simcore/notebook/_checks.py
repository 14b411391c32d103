"""Checks of a student's answer: a number, a function, an estimator or a sampler.

A check never raises because of the answer: a missing, malformed or crashing answer
gets a verdict like any other, so "Run All" always reaches the end.
"""

from __future__ import annotations

import copy
import math
import textwrap
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from numbers import Integral, Real
from typing import Any, Literal, NoReturn

import numpy as np
from scipy import stats

from simcore._arguments import arrays, distributions, numbers
from simcore._arguments.distributions import Distribution
from simcore._doubts import neighbour_correlation
from simcore._estimate import Estimate, interval_ends
from simcore._streams import as_source
from simcore._types import FloatArray, SamplerLike
from simcore.output import coverage

__all__ = [
    "Check",
    "check_estimator",
    "check_function",
    "check_interval",
    "check_number",
    "check_sampler",
]

Status = Literal["correct", "wrong", "unanswered"]
_HEADINGS = {
    "correct": "✓ Correct.",
    "wrong": "✗ Not yet.",
    "unanswered": "No answer yet.",
}


@dataclass(frozen=True, repr=False)
class Check:
    """The verdict on an answer. It is true when the answer is correct.

    So ``first and second`` is the first of two checks that fails, or else the last.

    Attributes
    ----------
    status : {"correct", "wrong", "unanswered"}
        The verdict.
    message : str
        What was found, and what is off.
    """

    status: Status
    message: str

    def __bool__(self) -> bool:
        return self.status == "correct"

    def __repr__(self) -> str:
        return textwrap.fill(f"{_HEADINGS[self.status]} {self.message}", 72)


_UNANSWERED = Check("unanswered", "Write one above, then run this check again.")


class _VerdictError(Exception):
    """Carries a verdict out from the middle of a check."""

    def __init__(self, check: Check) -> None:
        self.check = check


def _wrong(message: str, hints: Sequence[str] = ()) -> NoReturn:
    """End a check with the verdict that the answer is wrong, and the first hint."""
    raise _VerdictError(Check("wrong", " ".join([message, *hints[:1]])))


def _verdict(answer: Any, examine: Callable[[], str], about: str = "") -> Check:
    """Run `examine`, which returns what it found or calls `_wrong`."""
    if answer is None or answer is Ellipsis:
        return _UNANSWERED
    try:
        check = Check("correct", examine())
    except _VerdictError as stop:
        check = stop.check
    if about and check is not _UNANSWERED:
        message = f"{about}: {check.message[0].lower()}{check.message[1:]}"
        return Check(check.status, message)
    return check


def _call(function: Any, *args: Any, **kwargs: Any) -> Any:
    """Run a student's function, turning any failure into a verdict."""
    if not callable(function):
        _wrong(f"The answer should be a function, not {function!r:.60}.")
    try:
        result = function(*args, **kwargs)
    except NotImplementedError:
        result = None
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)[1:]
        # An exercise may wrap the student's function, whose name starts with my_.
        theirs = [frame for frame in frames if frame.name.startswith("my_")]
        line = (theirs[-1] if theirs else frames[0]).line if frames else None
        where = f" at `{line}`" if line else ""
        _wrong(f"Your function raised {type(error).__name__}{where}: {error}")
    if result is None or result is Ellipsis:
        raise _VerdictError(_UNANSWERED)
    return result


def _read(convert: Callable[..., Any], *args: Any) -> Any:
    """Convert a student's value, turning a refusal into a verdict."""
    try:
        return convert(*args)
    except (TypeError, ValueError, OverflowError) as error:
        _wrong(str(error))


def check_number(
    answer: Any,
    expected: float,
    *,
    rel_tol: float | None = None,
    abs_tol: float | None = None,
    slips: Mapping[float, str] | None = None,
) -> Check:
    """Check a number, and say which way it is off without giving the answer away.

    Parameters
    ----------
    answer : number, Estimate or None
        The student's answer. Of an `Estimate`, the value is checked.
    expected : float
        The right answer.
    rel_tol, abs_tol : float, optional
        The error allowed; either will do. With neither, an int must be matched
        exactly and a float to 0.1%.
    slips : dict, optional
        Likely wrong answers, each with a sentence that names the mistake.

    Examples
    --------
    >>> check_number(0.508, 65 / 128)
    ✓ Correct. 0.508 is right.
    >>> check_number(115, 116, slips={115: "Round up."})
    ✗ Not yet. 115 is too low. Round up.
    """
    number = numbers.real("expected", expected)
    expected = expected if isinstance(expected, Integral) else number
    if rel_tol is None and abs_tol is None and isinstance(expected, float):
        rel_tol = 1e-3
    relative = 0 if rel_tol is None else numbers.fraction("rel_tol", rel_tol)
    absolute = 0 if abs_tol is None else numbers.positive("abs_tol", abs_tol)

    def close(value: float, target: float) -> bool:
        # Exactly, but for the rounding error in a product such as 0.05 * 600.
        share = relative or (1e-12 if isinstance(value, float) else 0)
        return abs(value - target) <= max(absolute, share * abs(target))

    def examine() -> str:
        given = answer.value if isinstance(answer, Estimate) else answer
        value = _read(numbers.real, "The answer", given)
        if isinstance(given, Integral):
            value = int(given)  # a float would lose the last digits of a large one
        shown = f"{value:,}" if isinstance(value, int) else f"{value:,.6g}"
        if close(value, expected):
            return f"{shown} is right."
        hints = [hint for slip, hint in (slips or {}).items() if close(value, slip)]
        if close(value, -expected):
            hints.append("Check the sign.")
        if close(value, 100 * expected) and 0 < expected < 1:
            hints.append("Give a fraction, not a percentage.")
        if abs(value - expected) <= 0.02 * abs(expected):
            hints.append("It is within 2%, so it may only need more precision.")
        side = "low" if value < expected else "high"
        _wrong(f"{shown} is too {side}.", hints)

    return _verdict(answer, examine)


def check_function(
    function: Any,
    reference: Callable[..., Any],
    cases: Iterable[tuple[Any, ...]],
    *,
    rel_tol: float = 1e-6,
    abs_tol: float = 1e-9,
    slips: Mapping[Callable[..., Any], str] | None = None,
    about: str = "",
) -> Check:
    """Check a function that uses no randomness, against one that is right.

    Parameters
    ----------
    function : callable or None
        The student's function. Its result is a number, or lists, arrays, tuples and
        dicts of numbers. Lists, arrays and tuples count as the same.
    reference : callable
        Gives the right result for the same arguments.
    cases : sequence of tuples
        The arguments to try. Put a small case first, which can be worked by hand.
    rel_tol, abs_tol : float
        The error allowed in each number; either will do. Two ints must be equal.
    slips : dict, optional
        Likely wrong functions, each with a sentence that names the mistake.
    about : str
        Words to put before the verdict, which say what was examined.

    Examples
    --------
    >>> check_function(np.mean, np.median, [([1, 2, 6],)], slips={np.mean: "Sort."})
    ✗ Not yet. Given ([1, 2, 6]), the result is 3, but should be 2. Sort.
    """
    rel_tol = numbers.fraction("rel_tol", rel_tol)
    abs_tol = numbers.positive("abs_tol", abs_tol)
    close = partial(math.isclose, rel_tol=rel_tol, abs_tol=abs_tol)
    cases = list(cases)
    if not cases or not all(isinstance(case, tuple) for case in cases):
        raise TypeError("cases must hold a tuple of arguments for each trial.")

    def fault(result: Any, right: Callable[..., Any], case: tuple[Any, ...]) -> str:
        expected = right(*copy.deepcopy(case))
        return next(_differences("the result", result, expected, close), "")

    def examine() -> str:
        for case in cases:
            result = _call(function, *copy.deepcopy(case))
            if found := fault(result, reference, case):
                likely = (slips or {}).items()
                hints = [hint for slip, hint in likely if not fault(result, slip, case)]
                given = ", ".join(map(_brief, case))
                _wrong(f"Given ({given}), {found}.", hints)
        return f"It is right in {len(cases)} of {len(cases)} cases."

    return _verdict(function, examine, about)


def _brief(value: Any) -> str:
    """Write a value in a few characters, without NumPy's wrappers."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        items = value if len(value) <= 12 else value[:3]
        more = "" if items is value else f", … {len(value):,} in all"
        return f"[{', '.join(map(_brief, items))}{more}]"
    if isinstance(value, float):
        return f"{value:.7g}"
    return getattr(value, "__name__", f"{value!r:.40}")


def _differences(name: str, given: Any, right: Any, close: Any) -> Iterator[str]:
    """Describe each place where a result differs from the right one."""
    given, right = (x.tolist() if hasattr(x, "tolist") else x for x in (given, right))
    if isinstance(right, Mapping):
        if not isinstance(given, Mapping) or not right.keys() <= given.keys():
            yield f"{name} should be a dict with the keys {list(right)}"
            return
        for key, value in right.items():
            yield from _differences(f"{name}[{key!r}]", given[key], value, close)
    elif isinstance(right, list | tuple):
        if not isinstance(given, list | tuple) or len(given) != len(right):
            yield f"{name} is {_brief(given)}, but should have length {len(right):,}"
            return
        for i, (mine, value) in enumerate(zip(given, right, strict=True)):
            yield from _differences(f"{name}[{i}]", mine, value, close)
    elif not _same_number(given, right, close):
        yield f"{name} is {_brief(given)}, but should be {_brief(right)}"


def _same_number(given: Any, right: Any, close: Any) -> Any:
    if isinstance(given, int) and isinstance(right, int):
        return given == right
    return isinstance(given, Real) and close(given, right)


# Each statistical test below fails a right answer about once in 30,000 tries.
_ALPHA = 3e-5
_SIGMAS = float(stats.norm.isf(_ALPHA / 2))


def check_estimator(
    estimator: Any,
    truth: float,
    *,
    sd: float,
    runs: int = 30,
    bias: float = 0,
    slips: Mapping[float, str] | None = None,
    too_noisy: str = "",
    about: str = "",
    seed: int = 0,
) -> Check:
    """Check an estimator or a model, by the mean and spread of independent runs.

    The mean may miss by `bias` and about 4.2 standard errors, ``sd / sqrt(runs)``.
    The answer's own spread is not used for that, so noise cannot hide an error.

    Parameters
    ----------
    estimator : callable or None
        The student's ``estimator(rng)``, giving a number or an `Estimate`. It is
        given a NumPy generator.
    truth : float
        What it should estimate.
    sd : float
        The largest standard deviation that one run of a right answer has.
    runs : int
        The number of runs. With 30, a spread over 1.55 times `sd` is refused.
    bias : float
        How far a right answer's own mean may be from the truth.
    slips : dict, optional
        The means of likely wrong answers, each with a sentence that names the mistake.
    too_noisy : str
        A sentence for an answer that has the right mean and too wide a spread.
    about : str
        Words to put before the verdict, which say what was examined.
    seed : int
        Fixed, so that the same answer always gets the same verdict.

    Examples
    --------
    >>> check_estimator(lambda rng: rng.random(100).mean(), 0.5, sd=0.029).status
    'correct'
    """
    truth = numbers.real("truth", truth)
    sd = numbers.positive("sd", sd)
    runs = numbers.integer("runs", runs, least=10)
    seed = numbers.integer("seed", seed)
    margin = abs(numbers.real("bias", bias))

    def run(i: int) -> float:
        result = _call(estimator, np.random.default_rng([seed, i]))
        value = result.value if isinstance(result, Estimate) else result
        return float(_read(numbers.real, "The result", value))

    def examine() -> str:
        values = np.array([run(i) for i in range(runs)])
        if run(0) != values[0]:
            _wrong("The seed does not decide the result. Take all randomness from rng.")
        mean, spread = values.mean(), values.std(ddof=1)

        def near(target: float, deviation: float) -> bool:
            return bool(abs(mean - target) <= margin + _SIGMAS * deviation / runs**0.5)

        found = f"The mean of {runs:,} runs is {mean:.4g}"
        widest = sd * math.sqrt(stats.chi2.isf(_ALPHA, runs - 1) / (runs - 1))
        if spread > widest and near(truth, spread):
            _wrong(
                f"The runs have a standard deviation of {spread:.2g}, where a right "
                f"answer has about {sd:.2g} or less. {too_noisy}".strip()
            )
        if not near(truth, sd):
            nearest = sorted((slips or {}).items(), key=lambda s: abs(s[0] - mean))
            hints = [hint for slip, hint in nearest if near(slip, max(sd, spread))]
            side = "low" if mean < truth else "high"
            _wrong(f"{found}, which is too {side}.", hints)
        if np.ptp(values) == 0:
            _wrong("Every seed gives the same result. Take all randomness from rng.")
        return f"{found}, which fits the true value, {truth:.4g}."

    return _verdict(estimator, examine, about)


def check_sampler(
    sampler: Any,
    distribution: Any,
    *,
    n: int = 100_000,
    seed: int = 0,
    slips: Mapping[Any, str] | None = None,
    about: str = "",
) -> Check:
    """Check that a sampler gives independent draws from a distribution.

    It looks at the count, the support, the mean, the whole distribution function,
    the dependence between neighbours, whether `rng` is what drives the draws, and
    what becomes of a uniform of exactly 0.

    Parameters
    ----------
    sampler : callable or None
        The student's ``sampler(size, *, rng)``. It is given a NumPy generator.
    distribution : frozen SciPy distribution
        What it should draw from, discrete or continuous.
    n : int
        The number of draws. The default detects an error of 0.01 in the
        distribution function.
    seed : int
        Fixed, so that the same answer always gets the same verdict.
    slips : dict, optional
        The frozen distributions of likely wrong answers, each with a sentence that
        names the mistake.
    about : str
        Words to put before the verdict, which say what was examined.

    Examples
    --------
    >>> check_sampler(lambda size, *, rng: rng.random(size), stats.uniform()).status
    'correct'
    """
    distribution = distributions.frozen("distribution", distribution, "stats")
    n = numbers.integer("n", n, least=1000)
    seed = numbers.integer("seed", seed)

    def draw(size: int, rng: Any) -> FloatArray:
        result = _call(sampler, size, rng=rng)
        values: FloatArray = _read(arrays.column, "The result", result)
        if len(values) != size:
            _wrong(f"Asked for {size:,} values, it returned {len(values):,}.")
        return values.copy()

    def at_extremes() -> str:
        with np.errstate(all="ignore"):
            values = draw(100, _ExtremeGenerator(np.random.PCG64(seed)))
        if fault := _impossible(values, distribution):
            _wrong(fault)
        return ""

    def examine() -> str:
        values = draw(n, as_source(seed))
        few, again, other = (draw(1000, as_source(seed + i)) for i in (0, 0, 1))
        ignores_seed = np.array_equal(few, other) and np.ptp(few) > 0
        if ignores_seed or not np.array_equal(few, again):
            _wrong("The seed does not decide the draws. Take all randomness from rng.")
        if fault := _misfit(values, distribution):
            likely = (slips or {}).items()
            laws = {distributions.frozen("A slip", law): hint for law, hint in likely}
            hints = [hint for law, hint in laws.items() if not _misfit(values, law)]
            _wrong(fault, hints)
        correlation = neighbour_correlation(stats.rankdata(values))
        if abs(correlation) > _SIGMAS / math.sqrt(n):
            _wrong(
                "The distribution is right, but neighbouring draws have rank "
                f"correlation {correlation:.2f}. Use fresh uniforms for each."
            )
        if not (extreme := _verdict(sampler, at_extremes)):
            fault = "It fails when a uniform is exactly 0 or just below 1."
            _wrong(fault, [extreme.message])
        return f"{n:,} draws fit the distribution, and neighbours look independent."

    return _verdict(sampler, examine, about)


class _ExtremeGenerator(np.random.Generator):
    """Hands out the smallest and largest uniforms that can occur, among its first."""

    _singles = _arrays = 0

    def random(self, *args: Any, **kwargs: Any) -> Any:
        u = super().random(*args, **kwargs)
        if np.size(u) > 2 and self._arrays < 10:  # or a loop that redraws never ends
            self._arrays += 1
            u.flat[:2] = 0, np.nextafter(u.dtype.type(1), u.dtype.type(0))
        elif np.ndim(u) == 0 and self._singles < 2:
            u, self._singles = self._singles * (1 - 2.0**-53), self._singles + 1
        return u


def _impossible(values: FloatArray, distribution: Any) -> str:
    low, high = distribution.support()
    impossible = (values < low) | (values > high)
    if hasattr(distribution, "pmf"):
        distinct, which = np.unique(values, return_inverse=True)
        impossible |= np.isneginf(distribution.logpmf(distinct))[which]
    if impossible.any():
        value = values[impossible][0]
        return f"The result has {value:.6g}, which this distribution never takes."
    return ""


def _misfit(values: FloatArray, distribution: Any) -> str:
    """Say how the values differ from draws of the distribution, if they do."""
    if fault := _impossible(values, distribution):
        return fault
    n = len(values)
    mean, variance, skewness = distribution.stats("mvs")
    nearly_normal = n > 1000 * skewness**2  # false if a moment is infinite
    if nearly_normal and abs(values.mean() - mean) > _SIGMAS * math.sqrt(variance / n):
        return f"The draws have mean {values.mean():.4g}, but it should be {mean:.4g}."
    # Kolmogorov's distance: compare the two CDFs at each draw, and just below it.
    points, counts = np.unique(values, return_counts=True)
    found, exact = np.cumsum(counts) / n, distribution.cdf(points)
    atoms = distribution.pmf(points) if hasattr(distribution, "pmf") else 0
    sides = [("at most", found, exact), ("below", found - counts / n, exact - atoms)]
    for words, share, target in sides:
        i = np.abs(share - target).argmax()
        if abs(share[i] - target[i]) > stats.kstwobign.isf(_ALPHA) / math.sqrt(n):
            return (
                f"The shape is off: {share[i]:.1%} of the draws are {words} "
                f"{points[i]:.4g}, but {target[i]:.1%} should be."
            )
    return ""


def check_interval(
    interval: Any,
    distribution: SamplerLike,
    truth: float,
    *,
    n: int,
    level: float = 0.95,
    conservative: bool = False,
    runs: int = 5000,
    seed: int = 0,
) -> Check:
    """Check that an interval method covers the truth as often as it claims.

    Parameters
    ----------
    interval : callable or None
        The student's ``interval(data)``, giving (low, high) or an `Estimate`.
    distribution : sampler or frozen SciPy distribution
        Where the data come from.
    truth : float
        The value that the interval should contain.
    n : int
        The size of each sample.
    level : float
        The coverage claimed.
    conservative : bool
        Accept more coverage than `level`, for a method that promises "at least".
    runs : int
        The number of samples. The default detects an error of 2 points at 95%.
    seed : int
        Fixed, so that the same answer always gets the same verdict.

    Examples
    --------
    >>> from simcore.output import mean_ci
    >>> t_interval = partial(mean_ci, method="t")
    >>> check_interval(t_interval, stats.norm(), 0, n=5, runs=1000).status
    'correct'
    """
    n = numbers.integer("n", n, least=1)
    runs = numbers.integer("runs", runs, least=100)
    level = numbers.fraction("level", level)
    truth = numbers.real("truth", truth)
    draw = partial(Distribution("distribution", distribution).points, n)
    seed = numbers.integer("seed", seed)
    seen: set[tuple[float, float]] = set()

    def experiment(rng: Any) -> tuple[float, float]:
        found = _call(interval, draw(rng=rng))
        ends: tuple[float, float] = _read(
            interval_ends, getattr(found, "unchecked", found)
        )
        seen.add(ends)
        return ends

    def examine() -> str:
        measured = coverage(experiment, truth, runs=runs, level=1 - _ALPHA, rng=seed)
        found = f"It covered the truth in {measured.value:.1%} of {runs:,} samples"
        if len(seen) == 1:
            _wrong("It gives the same interval whatever the data are.")
        if measured.high < level:
            _wrong(f"{found}, not {100 * level:g}%: it is too narrow or off centre.")
        if measured.low > level and not conservative:
            _wrong(f"{found}, not {100 * level:g}%: it is wider than it needs to be.")
        return f"{found}, which fits a claim of {100 * level:g}%."

    return _verdict(interval, examine)
