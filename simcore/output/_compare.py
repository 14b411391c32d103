"""Running several designs on common streams: comparisons and factorial experiments."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from simcore._arguments import arrays, functions, numbers
from simcore._display import as_columns, with_warnings
from simcore._estimate import Estimate, rounded
from simcore._streams import splittable, twin
from simcore._types import RngLike
from simcore.output._means import mean_ci, paired_ci
from simcore.output._replicate import replicate

__all__ = ["Comparison", "compare", "factorial_effects"]


def compare(
    model: Callable[[Any, Any], Any],
    designs: Mapping[Any, Any] | Iterable[Any],
    n: int,
    *,
    baseline: Any = None,
    level: float = 0.95,
    method: str = "skewed",
    rng: RngLike = None,
    workers: int = 1,
) -> Comparison:
    """Estimate each design's mean outputs, and the differences between designs.

    Run i of every design gets the stream that `replicate` gives its run i. By
    Bonferroni's inequality, all the intervals cover at once with chance at least
    `level`, if the means are near normal. So each is wider than it would be alone.

    Parameters
    ----------
    model : callable
        ``model(design, rng)`` returns a number, or a dict or named tuple of numbers.
        It should split `rng`, one stream for each source of randomness.
    designs : list or dict
        Two or more of whatever the model takes. A dict gives them names. In a list, a
        design is its own name or, if it cannot be a dict's key, its position is.
    n : int
        The runs of each design.
    baseline : optional
        The name of the design to subtract from each other. Without it, each design is
        subtracted from every later one.
    level : float
        The confidence level of all the intervals together.
    method : {"skewed", "t", "normal"}
        As for `mean_ci` and `paired_ci`, which also withhold these intervals.
    rng, workers
        As for `replicate`. A generator that cannot be split, such as an `LCG`, only
        seeds the streams, which are then NumPy's.

    Examples
    --------
    >>> def time_to_finish(servers, rng):
    ...     return rng.exponential(size=12).sum() / servers
    >>> compare(time_to_finish, [2, 3], 100, rng=1).differences[3, 2].covers(-2)
    True
    """
    functions.require_callable("model", model, "model(design, rng)")
    n = numbers.integer("n", n, least=2)
    level = numbers.fraction("level", level)
    method = numbers.choice("method", method, ("skewed", "t", "normal"))
    named = _named(designs)
    if baseline is None:
        pairs = [_Pair(b, a) for a, b in itertools.combinations(named, 2)]
    elif baseline in list(named):
        pairs = [_Pair(name, baseline) for name in named if name != baseline]
    else:
        raise ValueError(f"baseline must be one of {list(named)}, not {baseline!r}.")
    runs = _run_designs(model, named, n, rng, workers)
    count = len(runs) * (len(named) + len(pairs))
    each: Any = {"level": 1 - (1 - level) / count, "method": method}

    def joint(alone: Estimate) -> Estimate:
        return replace(alone, level=level, method=f"{alone.method}, {count} together")

    means: Any = {}
    differences: Any = {}
    for key, x in runs.items():
        means[key] = {name: joint(mean_ci(x[name], **each)) for name in named}
        paired = {p: paired_ci(x[p.first], x[p.second], **each) for p in pairs}
        differences[key] = {pair: joint(paired[pair]) for pair in pairs}
    if None in runs:  # the model gives one number, with no name
        means, differences, runs = means[None], differences[None], runs[None]
    return Comparison(means=means, differences=differences, runs=runs)


def _run_designs(model: Any, designs: Any, n: int, rng: RngLike, workers: int) -> Any:
    """Replicate each design on the same streams. Return ``runs[output][design]``."""
    source = splittable(rng)
    sources = [twin(source) for _ in range(len(designs) - 1)] + [source]
    runs: dict[Any, dict[Any, Any]] = {}
    for (name, design), stream in zip(designs.items(), sources, strict=True):
        try:
            found = replicate(partial(model, design), n, rng=stream, workers=workers)
        except (RuntimeError, TypeError, ValueError) as error:
            error.add_note(f"The design was {name!r}.")
            raise
        if not isinstance(found, dict):
            names = getattr(found, "names", ())
            found = {key: found[key] for key in names} if names else {None: found}
        if runs and set(found) != set(runs):
            raise ValueError(
                f"model gave other outputs for design {name!r}: {[*found]}."
            )
        for key, values in found.items():
            label = f"The result of model for design {name!r}"
            label += "" if key is None else f", output {key!r},"
            runs.setdefault(key, {})[name] = arrays.column(label, values)
    return runs


def factorial_effects(
    model: Callable[[dict[Any, Any], Any], float],
    factors: Mapping[Any, Any],
    n: int,
    *,
    level: float = 0.95,
    rng: RngLike = None,
    workers: int = 1,
) -> dict[Any, Estimate]:
    """Estimate the effects of some inputs, by a two-level factorial experiment.

    Every combination of low and high values is run `n` times, on common streams. The
    result has each main effect under its input's name, and each interaction of two
    under a key such as ``"a and b"``. Each interval holds alone, not with the others.

    Parameters
    ----------
    model : callable
        ``model(setting, rng)`` gets a dict of the inputs' values, and returns a number.
    factors : dict
        Each input's pair (low, high). There may be up to 12, which make 4,096 designs.
    n, level, rng, workers
        As for `compare`.

    Examples
    --------
    >>> def area(sides, rng):
    ...     return sides["a"] * sides["b"] + rng.random()
    >>> effects = factorial_effects(area, {"a": (1, 3), "b": (4, 6)}, 5, rng=1)
    >>> {name: round(effect.value, 9) for name, effect in effects.items()}
    {'a': 10.0, 'b': 4.0, 'a and b': 2.0}
    """
    functions.require_callable("model", model, "model(setting, rng)")
    n = numbers.integer("n", n, least=2)
    level = numbers.fraction("level", level)
    named = arrays.named("factors", factors)
    numbers.integer("The number of factors", len(named), most=12)
    each = "level, low and high"
    ends = [arrays.listed(f"factors[{key!r}]", named[key], 2, each) for key in named]
    designs = [dict(zip(named, x, strict=True)) for x in itertools.product(*ends)]
    runs = _run_designs(model, dict(enumerate(designs)), n, rng, workers)
    if None not in runs:
        raise TypeError(f"model must return one number. Choose one of {list(runs)}.")
    codes = np.array(list(itertools.product([-1, 1], repeat=len(named))))
    signs = dict(zip(named, codes.T, strict=True))
    for a, b in itertools.combinations(named, 2):
        signs[f"{a} and {b}"] = signs[a] * signs[b]
    y = np.array(list(runs[None].values()))
    return {
        name: paired_ci(y[sign > 0].mean(axis=0), y[sign < 0].mean(axis=0), level=level)
        for name, sign in signs.items()
    }


def _named(designs: Any) -> dict[Any, Any]:
    if hasattr(designs, "items") and not hasattr(designs, "iloc"):
        named = arrays.named("designs", designs)
    else:
        listed = arrays.listed("designs", designs)
        try:
            named = {design: design for design in listed}
        except TypeError:
            named = dict(enumerate(listed))
    if len(named) < 2:
        raise ValueError(f"designs needs at least 2 that differ, but has {len(named)}.")
    return named


class _Pair(NamedTuple):
    """The key of a difference: a plain pair, which prints as a subtraction."""

    first: Hashable
    second: Hashable

    def __str__(self) -> str:
        return f"{self.first} minus {self.second}"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Comparison:
    """The result of `compare`. It prints as a table, and ``DataFrame`` takes it.

    If the model names its outputs, each attribute has the output as an outer key, as
    in ``means["wait"][design]``. `simcore.notebook.estimate_table` and `plot_estimates`
    take `means` and `differences`.

    Attributes
    ----------
    means : dict
        Each design's `Estimate`.
    differences : dict
        ``differences[b, a]`` estimates the mean of design b minus that of design a.
    runs : dict
        Each design's outputs, run by run.
    """

    means: dict[Any, Any]
    differences: dict[Any, Any]
    runs: dict[Any, Any]

    def _estimates(self) -> Iterator[tuple[str, Any, Estimate]]:
        single = isinstance(next(iter(self.means.values())), Estimate)
        for key in [""] if single else self.means:
            for part in (self.means, self.differences):
                for name, estimate in (part if single else part[key]).items():
                    yield key, name, estimate

    @property
    def warnings(self) -> tuple[str, ...]:
        """The reasons for any interval that is withheld, and any advice."""
        return tuple(
            f"{key} {name}: {doubt}".lstrip()
            for key, name, estimate in self._estimates()
            for doubt in estimate.warnings
        )

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for key, name, e in self._estimates():
            ends = {"value": e.value, "low": e.low, "high": e.high}
            yield {"output": key, "design": str(name), **ends}

    def __repr__(self) -> str:
        rows = [["Design", "Estimate", "Low", "High"]]
        for key, name, e in self._estimates():
            rows.append([f"{key}: {name}".removeprefix(": "), *rounded(e)])
            if e.withheld:
                rows[-1][2:] = "no", "interval"
        note = f"The intervals hold together at {100 * e.level:.10g}%  [n = {e.n:,}]"
        return with_warnings(f"{as_columns(rows)}\n{note}", self.warnings)
