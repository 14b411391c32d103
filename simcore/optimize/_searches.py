"""Searches for a model's best setting: stochastic approximation, and annealing."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from simcore._arguments import arrays, labels, numbers
from simcore._display import watched, with_warnings
from simcore._estimate import Estimate, withhold
from simcore._streams import split, uniforms
from simcore._types import FloatArray, RngLike, UniformSource
from simcore.optimize._runs import Function, Model
from simcore.output import mean_ci

__all__ = ["Solution", "anneal", "find_root", "minimize"]


def minimize(
    model: Function,
    start: ArrayLike,
    bounds: ArrayLike,
    *,
    step_size: ArrayLike,
    gradient: Function | None = None,
    h: ArrayLike | None = None,
    steps: int = 400,
    decay: float = 0.6,
    fresh_runs: int = 100,
    level: float = 0.95,
    rng: RngLike = None,
) -> Solution:
    """Find a local minimum of a model's mean, by projected stochastic gradient steps.

    The answer is the average of the second half of the path. If the path is still
    drifting, the result says so, and the interval of its `estimate` is withheld. It
    also says if that half touches a bound. No run is made outside the bounds.

    Parameters
    ----------
    model : callable
        ``model(x, rng)`` returns one run's cost. It gets a float if `start` is a
        number, and otherwise an array.
    start : float or array_like
        The first point.
    bounds : array_like
        A finite pair (low, high), or a list with one for each parameter.
    step_size : float or array_like
        Step k is the gradient times ``step_size / k**decay``. Give one for all
        parameters or one for each: about 1 over the cost's second derivative.
    gradient : callable, optional
        ``gradient(x, rng)`` estimates the mean's derivative in each parameter from
        one run. The default is finite differences on common random numbers, which
        take two runs a parameter.
    h : float or array_like, optional
        How far those differences reach each way: by default 1% of each range, and less
        near a bound. It leaves a bias of order ``h**2``.
    steps : int
        How many steps to take.
    decay : float
        From 0 to 1. The theory of averaging wants it above 0.5 and below 1.
    fresh_runs : int
        How many new runs estimate the mean at the answer.
    level : float
        The confidence level of that estimate.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> def cost(x, rng):
    ...     return ((x - rng.normal([1, 2], 0.2)) ** 2).sum()
    >>> found = minimize(cost, [0, 0], [(-5, 5), (-5, 5)], step_size=0.5, rng=1)
    >>> found.x.round(1).tolist()
    [1.0, 2.0]
    """
    search = _Search(model, start, bounds, steps, fresh_runs, level, rng)
    if gradient is not None:
        if h is not None:
            raise ValueError(
                "Give gradient or h, not both: h is for finite differences."
            )
        slope = Model("gradient", gradient, search.start.shape)
        return search.descend(slope, step_size, decay)
    reach = search.sizes("h", (search.high - search.low) / 100 if h is None else h)
    least = reach / 20 if h is None else reach
    if (least < 1e-12 * np.maximum(abs(search.low), abs(search.high))).any():
        raise ValueError(f"h={reach.tolist()} is lost in rounding. Raise it.")

    def differences(x: FloatArray, rng: UniformSource) -> FloatArray:
        """Estimate the gradient from two runs a parameter, all within the bounds."""
        # Near a bound, a model often bends on the scale of the distance to it.
        room = np.minimum(x - search.low, search.high - x)
        step = np.clip(room / 10, least, reach)
        slopes = np.empty(x.shape)
        for i in np.ndindex(x.shape):
            up, down = np.array(x), np.array(x)
            up[i] = min(x[i] + step[i], search.high[i])
            down[i] = max(x[i] - step[i], search.low[i])
            slopes[i] = search.model.difference(up, down, rng) / (up[i] - down[i])
        return slopes

    return search.descend(differences, step_size, decay)


def find_root(
    model: Function,
    start: float,
    bounds: ArrayLike,
    *,
    target: float,
    increasing: bool,
    step_size: float,
    steps: int = 400,
    decay: float = 0.6,
    fresh_runs: int = 100,
    level: float = 0.95,
    rng: RngLike = None,
) -> Solution:
    """Find where a model's mean equals a target, by Robbins and Monro's steps.

    The answer is averaged, judged and doubted as in `minimize`. It falls on either
    side of the root, so to meet a constraint aim a little inside it, and read the
    result's `estimate`.

    Parameters
    ----------
    model : callable
        ``model(x, rng)`` returns one run's output, which may be True or False.
    start : float
        The first point.
    bounds : pair of floats
        No run is made outside them.
    target : float
        The mean that is wanted.
    increasing : bool
        Whether the mean rises with x, or falls. It must do one or the other.
    step_size : float
        Step k is the output's distance from the target, times
        ``step_size / k**decay``. Try 1 over the size of the mean's slope.
    steps, decay, fresh_runs, level, rng
        As for `minimize`.

    Examples
    --------
    >>> def cube(x, rng):
    ...     return x**3 + rng.normal()
    >>> root = find_root(
    ...     cube, 1, (0, 5), target=8, increasing=True, step_size=0.1, rng=1
    ... )
    >>> round(root.x, 1)
    2.0
    """
    start = numbers.real("start", start)
    target = numbers.real("target", target)
    numbers.require_type("increasing", increasing, bool | np.bool_, "True or False")
    search = _Search(model, start, bounds, steps, fresh_runs, level, rng)

    def excess(x: FloatArray, rng: UniformSource) -> Any:
        return (search.model(x, rng) - target) * (1 if increasing else -1)

    return search.descend(excess, step_size, decay)


def anneal(
    model: Function,
    start: ArrayLike,
    bounds: ArrayLike,
    *,
    neighbour: Function,
    temperature: float,
    cooling: float = 0.99,
    steps: int = 500,
    runs: int = 1,
    fresh_runs: int = 100,
    level: float = 0.95,
    rng: RngLike = None,
) -> Solution:
    """Search for the lowest mean of a model, by simulated annealing.

    Each step compares the present point with a neighbour, on new runs of both that
    share their random numbers. The answer is the last point. If the search never moved,
    or ended while still hot, the result says so and withholds its interval.

    It cannot tell whether a deeper valley was missed, so compare several searches.

    Parameters
    ----------
    model : callable
        ``model(x, rng)`` returns one run's cost. It gets a number if `start` is one,
        and otherwise an array. In a search on whole numbers, that number is an int, and
        the array is of floats unless the function needs integers, as for indices.
    start : float or array_like
        The first point.
    bounds : array_like
        A finite pair (low, high), or a list with one for each parameter. A neighbour
        outside them is refused without a run.
    neighbour : callable
        ``neighbour(x, rng)`` proposes a point, and so decides whether the set searched
        is discrete or continuous. A move should be as likely as its reverse. To refuse
        a move that breaks some other constraint, return x.
    temperature : float
        The first temperature, in the units of the cost: about the height of the hills
        to be crossed. With 0, only moves that look no worse are made.
    cooling : float
        The factor, from 0 to 1, that multiplies the temperature after each step.
    steps : int
        How many neighbours to propose.
    runs : int
        The pairs of runs in a comparison. Their noise acts as a temperature that
        never falls. If it is skewed, it favours the point that usually wins over the
        one with the lower mean. More runs reduce both effects.
    fresh_runs, level, rng
        As for `minimize`.

    Examples
    --------
    >>> def cost(x, rng):
    ...     return abs(x - 7) + rng.normal()
    >>> def hop(x, rng):
    ...     return x + rng.choice([-1, 1])
    >>> anneal(cost, 0, (0, 20), neighbour=hop, temperature=2, rng=1).x
    7
    """
    start = arrays.numeric("start", start) if labels.of(start) is None else start
    search = _Search(model, start, bounds, steps, fresh_runs, level, rng)
    propose = Model("neighbour", neighbour, search.start.shape)
    temperature = numbers.nonnegative("temperature", temperature)
    cooling = numbers.probability("cooling", cooling)
    runs = numbers.integer("runs", runs, least=1)
    whole = np.asarray(start).dtype.kind in "iu"
    x = search.start.astype(np.int64) if whole else search.start
    points = [x]
    uphill = []
    for _ in watched(range(search.steps), search.steps, "step"):
        y = propose(x, search.rng)
        y = y.astype(np.int64) if whole and not (y % 1).any() else y
        rise = math.inf
        if search.contains(y) and (y != x).any():
            rises = [search.model.difference(y, x, search.rng) for _ in range(runs)]
            rise = sum(rises) / runs
        # A rise above 0 is accepted with probability exp(-rise / temperature).
        accepted = rise <= -temperature * math.log1p(-uniforms(1, rng=search.rng)[0])
        x = y if accepted else x
        temperature *= cooling
        points.append(x)
        uphill.append(accepted and rise > 0)
    path = np.array(points)
    doubt = ""
    if (path == path[0]).all():
        doubt = "The search never moved. Check neighbour, or raise temperature."
    elif np.mean(uphill[-math.ceil(len(uphill) / 5) :]) > 0.1:
        doubt = (
            "The search ended while still hot: it went uphill in over a tenth of its "
            "last steps. Cool faster, or take more steps."
        )
    return search.judge(path[-1], path, doubt)


class _Search:
    """A search's checked arguments, with one stream to search and one to judge."""

    def __init__(
        self,
        model: Any,
        start: Any,
        bounds: Any,
        steps: int,
        fresh_runs: int,
        level: float,
        rng: RngLike,
    ) -> None:
        self.model = Model("model", model)
        self.labels = labels.of(start)
        convert: Any = arrays.finite if arrays.is_single(start) else arrays.column
        self.start = convert("start", start)
        ends = arrays.rows("bounds", labels.matched("bounds", bounds, start))
        if ends.shape != (*self.start.shape, 2):
            wanted = (
                f"a list of {len(self.start)} pairs" if self.start.ndim else "a pair"
            )
            raise ValueError(
                f"bounds must be {wanted} (low, high), to match start; not "
                f"{ends.tolist()}."
            )
        self.low, self.high = ends[..., 0], ends[..., 1]
        if (self.low >= self.high).any():
            raise ValueError(f"bounds needs each low below its high: {ends.tolist()}.")
        if not self.contains(self.start):
            raise ValueError(
                f"start={self.start.tolist()} must lie within bounds={ends.tolist()}."
            )
        self.steps = numbers.integer("steps", steps, least=1)
        self.fresh_runs = numbers.integer("fresh_runs", fresh_runs, least=2)
        self.level = numbers.fraction("level", level)
        self.rng, self.fresh = split(rng, 2)

    def contains(self, x: FloatArray) -> bool:
        """Tell whether a point is within the bounds."""
        return bool(((self.low <= x) & (x <= self.high)).all())

    def sizes(self, name: str, value: ArrayLike) -> FloatArray:
        """Return a positive number for each parameter, given one for each or all."""
        value = labels.matched(name, value, self.labels)
        each = arrays.one_or_each(name, value, self.start.size, "parameter")
        return np.reshape([numbers.positive(name, x) for x in each], self.start.shape)

    def descend(self, slope: Any, step_size: ArrayLike, decay: float) -> Solution:
        """Step against a noisy slope, within bounds, and average the later points."""
        sizes = self.sizes("step_size", step_size)
        decay = numbers.real("decay", decay, least=0, most=1)
        path = [self.start]
        slopes = []
        for k in watched(range(1, self.steps + 1), self.steps, "step"):
            slopes.append(slope(path[-1], self.rng))
            step = sizes / k**decay * slopes[-1]
            path.append(np.clip(path[-1] - step, self.low, self.high))
        later = np.array(path[len(path) // 2 :])
        average = np.clip(later.mean(axis=0), self.low, self.high)  # for rounding
        doubt = _doubt(self, np.array(path), np.array(slopes))
        found = self.judge(average, np.array(path), doubt)
        if not found.warnings and ((later == self.low) | (later == self.high)).any():
            advice = (
                "The second half of the path touches a bound. The answer may lie at or "
                "beyond it, or the steps may be too large or go the wrong way."
            )
            return replace(found, warnings=(advice,))
        return found

    def judge(self, x: FloatArray, path: FloatArray, doubt: str) -> Solution:
        """Estimate the mean at the chosen point from runs that the search never saw."""
        outputs = [self.model(x, self.fresh) for _ in range(self.fresh_runs)]
        point = x.copy() if x.ndim else x.item()
        estimate = mean_ci(outputs, level=self.level)
        if not doubt:
            return Solution(x=point, estimate=estimate, path=path)
        estimate = withhold(estimate, "The search has not arrived at an answer.")
        return Solution(x=point, estimate=estimate, path=path, warnings=(doubt,))


def _doubt(search: _Search, path: FloatArray, slopes: FloatArray) -> str:
    """Give a reason to think that the averaged points are not around the answer."""
    if len(slopes) < 20:
        return "It takes at least 20 steps to tell whether the path has settled."
    if not np.any(slopes, axis=0).all():
        return "A slope was exactly 0 at every step, so that parameter never moved."
    later = path[len(path) // 2 :]
    if ((later == search.low).any(axis=0) & (later == search.high).any(axis=0)).any():
        return "The path jumps from one bound to the other. Lower step_size."
    # A path that has arrived is pulled back after each step, and so travels less than
    # a random walk with the same steps would.
    # Most of the path shows a faint drift best, and its second half that it goes on.
    most, half = _travel(path[len(path) // 8 :]), _travel(later)
    drifting = (abs(most) > 1.5) & (half * np.sign(most) > 0.6)
    # With no noise it creeps on for ever, but barely, and its slope has faded.
    scale = np.maximum(abs(later[-1]), np.ptp(path, axis=0) / 10)
    moving = abs(later[-1] - later[0]) > 1e-3 * scale
    early_slope = np.median(abs(slopes[:10]), axis=0)
    moving |= abs(slopes[len(slopes) // 2 :].mean(axis=0)) > early_slope / 2
    if (drifting & moving).any():
        return "The path is still drifting one way. Raise step_size or steps."
    return ""


def _travel(path: FloatArray) -> FloatArray:
    """Return how far a path has gone, as a multiple of a random walk's usual reach."""
    steps = np.diff(path, axis=0)
    by_chance = steps.std(axis=0) * math.sqrt(len(steps))
    return np.asarray(steps.sum(axis=0) / (by_chance + 1e-300))


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Solution:
    """The point that a search chose, how good it is, and the way there.

    Attributes
    ----------
    x : float or ndarray
        The chosen point, in the shape of the start.
    estimate : Estimate
        The model's mean at `x`, from runs that played no part in choosing it. It
        does not say how far `x` is from the best point.
    path : ndarray
        The start, and the point after each step, one a row.
    warnings : tuple of str
        Reasons to doubt the search. Those about the interval are in `estimate`.
    """

    x: Any
    estimate: Estimate
    path: FloatArray
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        spans = np.ravel(np.ptp(self.path, axis=0))
        point = ", ".join(map(_shown, np.ravel(self.x), spans))
        point = f"({point})" if np.ndim(self.x) else point
        headline = f"x = {point} after {len(self.path) - 1:,} steps"
        return f"{with_warnings(headline, self.warnings)}\nMean there: {self.estimate}"


def _shown(value: float, span: float) -> str:
    """Write four digits, and more if the whole path shared the leading ones."""
    shared = math.log10(max(abs(value) / span, 1)) if span else math.inf
    return f"{value:.{4 + int(min(shared, 11))}g}"
