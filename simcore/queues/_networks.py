"""Open networks of queues: Jackson's exact solution, and the routing matrix."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from simcore._arguments import arrays, labels, numbers
from simcore._types import FloatArray
from simcore.queues._formulas import ExactQueue, solve_mmc

__all__ = ["ExactNetwork", "jackson"]

_FORGIVEN = 1e-6  # how far a row of probabilities may be from 1, and count as 1


def jackson(
    arrival_rates: ArrayLike,
    service_rates: ArrayLike,
    routing: ArrayLike,
    *,
    servers: ArrayLike = 1,
) -> ExactNetwork:
    """Solve an open network with Poisson arrivals and exponential service times.

    Parameters
    ----------
    arrival_rates : array_like
        The rate of arrivals from outside, at each station. Some may be 0.
    service_rates : array_like
        The rate of one busy server, at each station.
    routing : array_like
        ``routing[i][j]`` is the probability of going from station i to station j.
        What a row lacks of 1 is the probability of leaving the network.
    servers : int or array_like, default 1
        The number of servers, at every station or at each.

    Examples
    --------
    >>> jackson([1, 0], [2, 3], [[0, 1], [0, 0]]).mean_response
    1.5
    """
    moves, exits = as_routing(routing)
    n = len(moves)
    service_rates = labels.matched("service_rates", service_rates, arrival_rates)
    outside = _rates("arrival_rates", arrival_rates, routing, n)
    rates = _rates("service_rates", service_rates, routing, n)
    counts = each_station("servers", servers, routing, n, shared=True)
    arrays.refuse_where("service_rates", rates, rates <= 0, "It must be above 0.")
    if not outside.any():
        raise ValueError("arrival_rates are all 0. At least one must be above 0.")
    require_a_way_out(moves, exits)
    # What flows into a station comes from outside, or from another station.
    flows = np.linalg.solve(np.eye(len(moves)) - moves.T, outside).clip(min=0)
    stations = []
    for i, flow in enumerate(flows.tolist()):
        count = numbers.limit("servers", counts[i])
        stations.append(solve_mmc(flow, float(rates[i]), count, f"At station {i}, "))
    present = sum(station.mean_in_system for station in stations)
    response = present / float(outside.sum())
    return ExactNetwork(
        stations=tuple(stations), mean_response=response, mean_in_system=present
    )


def _rates(name: str, given: Any, routing: Any, n: int) -> FloatArray:
    rates = arrays.column(name, labels.matched(name, given, routing))
    arrays.same_length("Give one for each station.", routing=range(n), **{name: rates})
    arrays.refuse_negative(name, rates, "A rate")
    return rates


@dataclass(frozen=True, kw_only=True)
class ExactNetwork:
    """The long-run means of an open network, as `jackson` returns them.

    Attributes
    ----------
    stations : tuple of ExactQueue
        Each station's means, with times counted per visit. Its `arrival_rate`
        includes the customers routed to it.
    mean_response : float
        The mean time from entering the network to leaving it.
    mean_in_system : float
        The time average of the number in the whole network.
    """

    stations: tuple[ExactQueue, ...]
    mean_response: float
    mean_in_system: float


def as_routing(routing: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Return the checked matrix, and the chance of leaving from each station."""
    labels.require_numbering("routing", routing)
    moves = arrays.square("routing", routing)
    arrays.refuse_negative("routing", moves, "A probability")
    stay = moves.sum(axis=1)
    arrays.refuse_where(
        "routing's row sum", stay, stay > 1 + _FORGIVEN, "That is over 1."
    )
    return moves, np.where(stay < 1 - _FORGIVEN, 1 - stay, 0)


def require_a_way_out(moves: FloatArray, exits: FloatArray) -> None:
    """Refuse a network that some customer could never leave."""
    can_leave = exits > 0
    while (more := ~can_leave & (moves @ can_leave > 0)).any():
        can_leave |= more
    if not can_leave.all():
        raise ValueError(
            f"routing has no way out of the network from station {can_leave.argmin()},"
            " so it is unstable or closed. Let some row on that route sum to below 1."
        )


def each_station(
    name: str, values: Any, routing: Any, n: int, *, shared: bool = False
) -> list[Any]:
    """Return a value for each station. With `shared`, one may stand for them all."""
    if shared and arrays.is_single(values):
        return [values] * n
    if labels.of(routing) is None:
        labels.require_numbering(name, values)
    values = labels.matched(name, values, routing)
    return arrays.listed(name, values, n, "station of routing")
