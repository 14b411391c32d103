"""A power grid whose generators and lines fail independently."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from simcore._arguments import arrays, numbers
from simcore._types import FloatArray

__all__ = ["PowerGrid", "example_grid"]

_MAX_BUSES = 14
_MAX_ENUMERATION = 30  # the most buses and parts together; the work doubles with each
_CELLS = 2**18  # states times regions at once, which keeps memory flat


class PowerGrid:
    """Buses joined by lines, with generators and loads at the buses.

    Power may take any route, within each line's capacity in either direction. This
    transport model leaves out losses and the voltage laws, so it is optimistic.

    The *parts* are the generators and then the lines. A *state* has a 1 for each part
    that has failed and a 0 for each that works.

    Parameters
    ----------
    loads : dict
        Each bus's name, with the power that it needs, which may be 0. Up to 14 buses.
    generators : list of (bus, capacity, chance of having failed)
        A bus may have several.
    lines : list of (bus, bus, capacity, chance of having failed)
        Two buses may be joined by several.

    Attributes
    ----------
    loads, generators, lines
        Copies of the arguments. To change the grid, make a new one from them.
    chances : ndarray
        Each part's chance of having failed.

    Notes
    -----
    Enumeration takes 30 buses and parts together.

    Examples
    --------
    >>> grid = PowerGrid(
    ...     loads={"Dam": 0, "Town": 30},
    ...     generators=[("Dam", 50, 0.1)],
    ...     lines=[("Dam", "Town", 40, 0.5), ("Dam", "Town", 20, 0.5)],
    ... )
    >>> grid.shortfall([[0, 0, 0], [0, 1, 0]]).tolist()
    [-20.0, 10.0]
    >>> round(grid.failure_probability(), 3)
    0.55
    """

    def __init__(
        self,
        *,
        loads: Mapping[Any, float],
        generators: Iterable[tuple[Hashable, float, float]],
        lines: Iterable[tuple[Hashable, Hashable, float, float]],
    ) -> None:
        loads = arrays.named("loads", loads)
        self.loads = {b: numbers.nonnegative(f"loads[{b!r}]", loads[b]) for b in loads}
        if len(loads) > _MAX_BUSES or not any(self.loads.values()):
            raise ValueError(
                f"loads must have at most {_MAX_BUSES} buses and some load above 0, "
                f"but has {len(loads)} and a total of {sum(self.loads.values()):g}."
            )
        self.generators = self._as_parts("generators", generators, buses=1)
        self.lines = self._as_parts("lines", lines, buses=2)
        if not self.generators:
            raise ValueError("generators is empty, but a grid needs at least one.")
        self.chances = np.array([part[-1] for part in self.generators + self.lines])

        # A region is a set of buses with some load. A part can feed it if it is a
        # generator inside, or a line with just one end inside.
        members = _all_states(0, 2 ** len(loads), len(loads))
        needs = members @ np.array(list(self.loads.values()))
        inside = dict(zip(self.loads, members[needs > 0].T, strict=True))
        feeds = [size * inside[bus] for bus, size, _ in self.generators]
        feeds += [size * (inside[a] != inside[b]) for a, b, size, _ in self.lines]
        self._needs = needs[needs > 0]
        self._feeds = np.array(feeds)

    def __repr__(self) -> str:
        parts = f"{len(self.generators)} generators, {len(self.lines)} lines"
        return f"PowerGrid({len(self.loads)} buses, {parts})"

    def _as_parts(self, name: str, rows: Any, buses: int) -> list[tuple[Any, ...]]:
        parts = []
        for i, row in enumerate(rows):
            where = f"{name}[{i}]"
            if not isinstance(row, tuple | list) or len(row) != buses + 2:
                form = f"({'bus, ' * buses}capacity, chance)"
                raise ValueError(f"{where} must be {form}, not {row!r:.60}.")
            *ends, capacity, chance = row
            if len(set(ends) & set(self.loads)) != buses:
                raise ValueError(
                    f"{where} is at {ends}, but needs {buses} of the buses in loads: "
                    f"{list(self.loads)}. Give a bus with no load a load of 0."
                )
            capacity = numbers.nonnegative(f"The capacity of {where}", capacity)
            chance = numbers.probability(f"The chance of {where}", chance)
            parts.append((*ends, capacity, chance))
        return parts

    def shortfall(self, states: ArrayLike) -> FloatArray:
        """Return the most by which any region's load exceeds what can feed it.

        When positive, it is the load that cannot be served. Otherwise it is minus the
        smallest reserve of any region, which says how near the grid is to failing.

        Parameters
        ----------
        states : array_like
            A table with one state a row.
        """
        failed = arrays.table("states", states)
        arrays.listed("A row of states", failed.T, len(self.chances), "part")
        arrays.require_whole("states", failed, 0, 1)
        worst = np.empty(len(failed))
        rows = _CELLS // len(self._needs)
        for i in range(0, len(failed), rows):
            supplies = (1 - failed[i : i + rows]) @ self._feeds
            worst[i : i + rows] = (self._needs - supplies).max(axis=1)
        # A supply of 0.3 meets loads of 0.1 and 0.2, whatever rounding says.
        return np.where(np.abs(worst) < 1e-12 * self._needs.max(), 0.0, worst)

    def failure_probability(self) -> float:
        """Return the exact chance that some load is not served, by trying every state.

        The buses and parts together may number at most 30.
        """
        parts = len(self.chances)
        if parts + len(self.loads) > _MAX_ENUMERATION:
            raise ValueError(
                f"{parts} parts and {len(self.loads)} buses are too many to enumerate: "
                f"the cap is {_MAX_ENUMERATION} together. Use cross_entropy instead."
            )
        total = 0.0
        for start in range(0, 2**parts, 2**14):
            states = _all_states(start, min(start + 2**14, 2**parts), parts)
            bad = states[self.shortfall(states) > 0]
            total += np.where(bad, self.chances, 1 - self.chances).prod(axis=1).sum()
        return min(float(total), 1.0)


def _all_states(start: int, stop: int, digits: int) -> FloatArray:
    """Write the numbers from start up to stop in binary, one a row."""
    return (np.arange(start, stop)[:, None] >> np.arange(digits) & 1).astype(np.float64)


def example_grid() -> PowerGrid:
    """Return an invented grid of six buses that survives the loss of any two parts.

    Examples
    --------
    >>> example_grid()
    PowerGrid(6 buses, 5 generators, 10 lines)
    """
    sizes = [("A", 120), ("A", 120), ("B", 120), ("C", 100), ("C", 100)]
    routes = {"AB": 100, "BC": 100, "AD": 120, "BD": 100, "BE": 100}
    routes |= {"CF": 120, "DE": 80, "EF": 80, "AE": 100, "BF": 100}
    return PowerGrid(
        loads={"A": 0, "B": 40, "C": 0, "D": 70, "E": 110, "F": 70},
        generators=[(bus, size, 0.002) for bus, size in sizes],
        lines=[(ends[0], ends[1], size, 0.001) for ends, size in routes.items()],
    )
