"""Choosing the best of several designs, by Kim and Nelson's sequential procedure."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from simcore._arguments import arrays, functions, numbers
from simcore._display import watched, with_warnings
from simcore._doubts import is_too_skewed
from simcore._moments import Moments
from simcore._streams import refuse_unused_rng, replication_streams, splittable, twin
from simcore._types import FloatArray, RngLike
from simcore.output._replicate import run_once

__all__ = ["Selection", "select_best"]

Model: TypeAlias = Callable[[Any], Any]


def select_best(
    designs: Mapping[Any, Model] | Sequence[Model],
    *,
    indifference: float,
    level: float = 0.95,
    maximize: bool = False,
    pilot: int = 20,
    max_n: int = 10_000,
    rng: RngLike = None,
) -> Selection:
    """Find the design with the least mean output, dropping each once it falls behind.

    If outputs are jointly normal and the best design leads all others by at least
    `indifference`, it is chosen with probability at least `level`. The designs share
    random numbers: run i of each gets the stream that `replicate` gives its run i.
    The winner's own runs flatter it, so estimate its mean from fresh ones.

    Parameters
    ----------
    designs : dict or list
        Two or more functions ``model(rng)``, each returning one number. If one run's
        output is far from normal, return the mean of several.
    indifference : float
        The smallest difference of means that matters, in the output's units.
    level : float
        The promised probability of choosing the best. It must beat a blind guess.
    maximize : bool
        Look for the greatest mean instead.
    pilot : int
        The runs of every design, from which the variances are estimated. It is doubled
        until every design has differed from the leader in 10 runs, or in all of them.
    max_n : int
        The most runs of one design. There the leader is returned, with a warning.
    rng : None, int or generator
        The source of uniforms, as for `compare`.

    Notes
    -----
    It runs in one process.

    Examples
    --------
    >>> designs = {"old": lambda rng: rng.normal(10), "new": lambda rng: rng.gamma(8)}
    >>> select_best(designs, indifference=0.5, rng=1).best
    'new'
    """
    models = arrays.named("designs", designs, or_list=True)
    names = list(models)
    if (k := len(names)) < 2:
        raise ValueError(f"designs needs at least 2 models, but has {k}.")
    for name, model in models.items():
        functions.require_callable(f"designs[{name!r}]", model, "model(rng)")
    delta = numbers.positive("indifference", indifference)
    level = numbers.fraction("level", level)
    pilot = numbers.integer("pilot", pilot, least=2)
    max_n = min(numbers.limit("max_n", max_n, least=pilot), 2**50)
    if level <= 1 / k:
        raise ValueError(f"level must be above 1/{k}, a blind guess; not {level:g}.")
    streams = enumerate(replication_streams(splittable(rng), max_n))
    alive = np.arange(k)
    idle: set[Any] = set()  # the designs that have left a stream unused

    def next_costs() -> FloatArray:
        job = next(streams)
        costs = [_cost(names[j], models[names[j]], job, idle) for j in alive]
        return -np.array(costs) if maximize else np.array(costs)

    first = np.array([next_costs() for _ in range(pilot)])
    while len(first) < max_n and _too_alike(first):
        more = min(len(first), max_n - len(first))
        first = np.vstack([first, [next_costs() for _ in range(more)]])
    pilot = len(first)
    for name, costs in zip(names, first.T, strict=True):
        if name in idle and np.ptp(costs):
            refuse_unused_rng(f"designs[{name!r}]")
    if pilot == max_n and not np.ptp(first):
        raise ValueError(
            f"Every design gave {abs(first[0, 0]):g} in all {max_n:,} runs, so they "
            "cannot be told apart. If the event that matters is rare, raise max_n."
        )
    # Design i is dropped once its total is above j's by a[i, j] - n * delta / 2.
    eta = ((2 * (1 - level) / (k - 1)) ** (-2 / (pilot - 1)) - 1) / 2
    variances = [(first - first[:, [i]]).var(axis=0, ddof=1) for i in range(k)]
    a = eta * (pilot - 1) * np.array(variances) / delta
    totals = first.sum(axis=0)
    runs = np.full(k, pilot)
    doubts = []
    for n in watched(itertools.count(pilot), None, "run"):
        runs[alive] = n
        allowed = np.maximum(0, a - n * delta / 2)
        keep = (totals[:, None] - totals <= allowed).all(axis=1)
        alive, totals, a = alive[keep], totals[keep], a[np.ix_(keep, keep)]
        if a.max() <= n * delta / 2:  # one is left, or those that are left are tied
            break
        if n == max_n:
            doubts.append(
                f"Stopped at max_n={max_n:,} with {len(alive)} designs left, so there "
                "is no guarantee. Raise max_n or indifference."
            )
            break
        totals += next_costs()
    best = alive[totals.argmin()]
    for j, name in enumerate(names):
        if j != best and is_too_skewed(Moments(first[:, j] - first[:, best])):
            doubts.append(
                f"In the pilot, the differences between {names[best]} and {name} were "
                "very skewed, and the guarantee is for normal ones. Raise "
                "pilot, or let each model return the mean of several runs."
            )
            break
    counts = dict(zip(names, runs.tolist(), strict=True))
    found = Selection(best=names[best], runs=counts, level=level, indifference=delta)
    return replace(found, warnings=tuple(doubts))


def _too_alike(costs: FloatArray) -> bool:
    """Tell whether some design has differed from the leader in only a few runs.

    The variance of a difference that is nearly always 0 is then unknown.
    """
    differing = np.count_nonzero(
        costs - costs[:, [costs.mean(axis=0).argmin()]], axis=0
    )
    return bool(np.sort(differing)[1] < min(10, len(costs)))


def _cost(name: Any, model: Model, job: Any, idle: set[Any]) -> Any:
    """Run one design on its own copy of a replication's stream."""
    i, (stream, code) = job
    try:
        run = run_once(model, i, twin(stream), code)
    except (RuntimeError, TypeError) as error:
        error.add_note(f"The model was designs[{name!r}].")
        raise
    cost = run.outputs.get(None, run.outputs)
    if run.shapes != {None: ()} or not np.isfinite(cost):
        raise ValueError(
            f"designs[{name!r}] must return one finite number, but in replication {i} "
            f"it returned {cost!s:.60}."
        )
    if run.idle:
        idle.add(name)
    return cost


@dataclass(frozen=True, kw_only=True, repr=False)
class Selection:
    """The design that `select_best` chose, and the work that it took.

    Attributes
    ----------
    best : object
        The chosen design's key, or its position if the designs were a list.
    runs : dict
        How many times each design was run.
    level, indifference : float
        The guarantee that was asked for.
    warnings : tuple of str
        Reasons to doubt the guarantee. It is empty when none was found.
    """

    best: Any
    runs: dict[Any, int]
    level: float
    indifference: float
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return with_warnings(
            f"Best of {len(self.runs)}: {self.best}  [{100 * self.level:.10g}%, "
            f"indifference {self.indifference:g}, {sum(self.runs.values()):,} runs]",
            self.warnings,
        )
