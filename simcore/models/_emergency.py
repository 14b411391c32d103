"""An emergency department: its description, events and report. Times are hours."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from heapq import heappop, heappush
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from simcore._arguments import arrays, functions, labels, numbers
from simcore._display import Rows
from simcore._streams import split, uniforms
from simcore._types import FloatArray, IntArray, RngLike, SamplerLike
from simcore.des import EventCounter, Scheduler, TimeCounter, one_at_a_time
from simcore.processes import thinning
from simcore.sampling import discrete

__all__ = ["EmergencyRun", "PatientRecords", "Stage", "simulate_emergency"]

_DAYS_TO_LEAVE = 7
_HIGHEST_RATE = 1000
_DAY = 24
_SHIFT, _FINISH, _ARRIVAL = range(3)  # their order at one instant


def simulate_emergency(
    arrival_rates: ArrayLike,
    stages: Mapping[str, Stage],
    *,
    classes: ArrayLike = (1,),
    days: int = 7,
    warmup_days: int = 0,
    records: bool = False,
    rng: RngLike = None,
) -> EmergencyRun:
    """Simulate patients who pass through stages whose staff changes with the hour.

    The department starts empty at midnight. No service is interrupted: when the staff
    falls, none begins until fewer are busy than are on duty. At one instant a change
    of staff comes first, then the end of a service, then an arrival. After the counted
    days, arrivals and shifts go on until every counted patient has left.

    Parameters
    ----------
    arrival_rates : number or sequence of numbers
        Poisson arrivals an hour, from 0 to 1,000. A sequence cuts the day into equal
        parts from midnight. Every day is alike.
    stages : dict
        Each stage's name, with its `Stage`, in the order in which they are visited.
    classes : sequence of numbers
        Weights for the priority classes 0, 1, ..., of which 0 is the most urgent.
    days : int
        How many days are counted.
    warmup_days : int
        How many days are run before those.
    records : bool
        Whether to keep every counted patient. Memory then grows with the run.
    rng : None, int or generator
        Split into a stream for each random input. All of a patient's needs are drawn
        on arrival, so with one seed every staffing plan meets the same patients.

    Raises
    ------
    ValueError
        If a counted patient is still inside 7 days after the counted days. A milder
        overload is not detected, and gives waits that grow with `days`.


    Examples
    --------
    >>> doctors = Stage(service=0.5, staff=[2, 4, 3])
    >>> run = simulate_emergency([2, 6, 4], {"doctor": doctors}, rng=1)
    >>> round(run.mean_busy["doctor"])
    2
    """
    days = numbers.integer("days", days, least=1)
    warmup = numbers.integer("warmup_days", warmup_days)
    labels.require_order("arrival_rates", arrival_rates)
    single = arrays.is_single(arrival_rates)
    rates = arrays.column("arrival_rates", [arrival_rates] if single else arrival_rates)
    fix = f"A rate is per hour, and at most {_HIGHEST_RATE:,}. It cannot be negative."
    impossible = (rates < 0) | (rates > _HIGHEST_RATE)
    arrays.refuse_where("arrival_rates", rates, impossible, fix)
    shares = arrays.probabilities("classes", classes)
    stages = arrays.named("stages", stages)
    clock = Scheduler()
    for_arrivals, for_classes, *for_stages = split(rng, 2 + len(stages))
    next_class = one_at_a_time(partial(discrete, shares), rng=for_classes)
    each = zip(stages, for_stages, strict=True)
    teams = [_Team(clock, key, stages[key], len(shares), rng) for key, rng in each]
    present = TimeCounter(clock)
    stays = EventCounter()
    order = itertools.count()
    counted = 0
    kept: list[_Patient] = []

    @functions.for_arrays
    def rate(times: FloatArray) -> FloatArray:
        starts = _DAY * np.arange(len(rates)) / len(rates)
        return rates[np.searchsorted(starts, times, side="right") - 1]

    def midnight() -> None:
        for time in thinning(rate, rates.max(), _DAY, rng=for_arrivals).tolist():
            clock.schedule(time, arrive, priority=_ARRIVAL)
        for k, team in enumerate(teams):
            for j, staff in enumerate(team.roster):
                start = _DAY * j / len(team.roster)
                clock.schedule(start, shift, k, staff, priority=_SHIFT)
        clock.schedule(_DAY, midnight, priority=_SHIFT)

    def arrive() -> None:
        nonlocal counted
        priority = next_class()
        counts = warmup <= clock.now / _DAY < warmup + days
        needs = [team.need(priority) for team in teams]  # all drawn now
        waits = [0.0] * len(teams)
        patient = _Patient(next(order), priority, needs, waits, clock.now, counts)
        counted += counts
        if records and counts:
            kept.append(patient)
        present.set(present.value + 1)
        move_on(patient, 0)

    def move_on(patient: _Patient, first: int) -> None:
        for k, team in enumerate(teams[first:], first):
            if patient.needs[k] is not None:
                rank = patient.priority if team.by_priority else 0
                heappush(team.line, (rank, clock.now, patient.number, patient))
                serve(k, team.busy.value)
                return
        patient.departure = clock.now
        if patient.counted:
            stays.add(patient.departure - patient.arrival)
        present.set(present.value - 1)

    def serve(k: int, busy: float) -> None:
        team = teams[k]
        while team.line and busy < team.on_duty:
            _, joined, _, patient = heappop(team.line)
            busy += 1
            patient.waits[k] = clock.now - joined
            if patient.counted:
                team.waits[patient.priority].add(patient.waits[k])
            clock.schedule(patient.needs[k], finish, k, patient, priority=_FINISH)
        if busy != team.busy.value:
            team.busy.set(busy)

    def finish(k: int, patient: _Patient) -> None:
        serve(k, teams[k].busy.value - 1)
        move_on(patient, k + 1)

    def shift(k: int, staff: int) -> None:
        teams[k].on_duty = staff  # nobody in service is interrupted
        serve(k, teams[k].busy.value)

    clock.schedule(0, midnight, priority=_SHIFT)
    clock.run(until=_DAY * warmup)
    for counter in [present, *(team.busy for team in teams)]:
        counter.reset()
    clock.run(until=_DAY * (warmup + days))
    mean_present = present.mean
    mean_busy = {team.name: team.busy.mean for team in teams}
    clock.run(until=clock.now + _DAY * _DAYS_TO_LEAVE, stop=lambda: stays.n == counted)
    if stays.n < counted:
        worst = max(teams, key=lambda team: len(team.line) + team.busy.value).name
        raise ValueError(
            f"{counted - stays.n:,} patients had not left {_DAYS_TO_LEAVE} days after "
            f"the counted days, and stage {worst!r} is the most crowded. Add staff, or "
            "check that the service times are in hours."
        )
    return EmergencyRun(
        patients=counted,
        mean_response=stays.mean,
        mean_wait={t.name: np.array([wait.mean for wait in t.waits]) for t in teams},
        mean_in_system=mean_present,
        mean_busy=mean_busy,
        records=_records(kept, [*stages]) if records else None,
    )


@dataclass(frozen=True, kw_only=True)
class Stage:
    """One stage of care in `simulate_emergency`, with its own staff and line.

    Attributes
    ----------
    service : distribution, or dict of distributions
        The service time in hours: one for everybody, or one for each priority class.
    staff : int or sequence of int
        How many are on duty. A sequence cuts the day into equal parts from midnight,
        so 3 values are eight-hour shifts and 24 are hours. Some may be 0, or infinite.
    share : float
        The probability that a patient needs this stage, whatever their class.
    by_priority : bool
        Whether the lowest class is served first. Otherwise, and within a class,
        patients are served in the order in which they joined this stage's line.
    """

    service: SamplerLike | Mapping[int, SamplerLike]
    staff: ArrayLike
    share: float = 1.0
    by_priority: bool = True


@dataclass(frozen=True, kw_only=True, eq=False)
class EmergencyRun:
    """One run of `simulate_emergency`. A mean over no patients is NaN.

    Attributes
    ----------
    patients : int
        How many arrived on the counted days. Each is followed until they leave.
    mean_response : float
        Their mean time in the department, in hours.
    mean_wait : dict of arrays
        By the stage's name, the mean wait of those who needed it, for each class.
    mean_in_system : float
        The time average of the number present, over the counted days.
    mean_busy : dict of float
        By the stage's name, the time average of the number of staff at work.
    records : PatientRecords or None
        Every counted patient, if asked for.
    """

    patients: int
    mean_response: float
    mean_wait: dict[str, FloatArray] = field(repr=False)
    mean_in_system: float
    mean_busy: dict[str, float] = field(repr=False)
    records: PatientRecords | None = field(repr=False)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PatientRecords(Rows):
    """The counted patients of `simulate_emergency`, in order of arrival.

    Attributes
    ----------
    arrival, departure : array
        Hours from the start of the run, warm-up included.
    priority : array of int
        Each patient's class.
    wait, service : dict of arrays
        Hours in line and in service, by the stage's name. Both are 0 if it was skipped.
        In ``pandas.DataFrame(records)`` they are columns such as ``wait_doctor``.
    """

    arrival: FloatArray
    departure: FloatArray
    priority: IntArray
    wait: dict[str, FloatArray]
    service: dict[str, FloatArray]

    def __repr__(self) -> str:
        return f"PatientRecords({len(self.arrival):,} patients)"


@dataclass(slots=True)
class _Patient:
    number: int
    priority: int
    needs: list[Any]  # the service time at each stage, or None to skip it
    waits: list[float]
    arrival: float
    counted: bool
    departure: float = 0.0


class _Team:
    """One stage's staff, its line, and the counters that watch them."""

    def __init__(
        self, clock: Any, key: str, stage: Any, classes: int, rng: Any
    ) -> None:
        name = f"stages[{key!r}]"
        numbers.require_type(name, stage, Stage, "a Stage")
        labels.require_order(f"{name}.staff", stage.staff)
        staff = enumerate(arrays.one_or_more(f"{name}.staff", stage.staff))
        self.roster = [
            numbers.limit(f"{name}.staff[{j}]", n, least=0) for j, n in staff
        ]
        if not any(self.roster):
            raise ValueError(f"{name}.staff is 0 all day. Add staff, or remove it.")
        self.name = key
        self.share = numbers.probability(f"{name}.share", stage.share)
        self.by_priority = stage.by_priority
        self.on_duty = 0
        self.busy = TimeCounter(clock)
        self.line: list[tuple[int, float, int, _Patient]] = []  # a heap
        self.waits = [EventCounter() for _ in range(classes)]
        for_visits, *streams = split(rng, 1 + classes)
        self.next_uniform = one_at_a_time(uniforms, rng=for_visits)
        if not isinstance(stage.service, Mapping):
            shared = one_at_a_time(
                stage.service, name=f"{name}.service", rng=streams[0]
            )
            self.services = [shared] * classes
        elif set(stage.service) == set(range(classes)):
            self.services = [
                one_at_a_time(stage.service[k], name=f"{name}.service[{k}]", rng=stream)
                for k, stream in enumerate(streams)
            ]
        else:
            raise ValueError(
                f"{name}.service must have one key for each of the classes, "
                f"{[*range(classes)]}, but has {[*stage.service]}."
            )

    def need(self, priority: int) -> float | None:
        """Draw a patient's service time here, or None if they skip this stage."""
        time = self.services[priority]()  # drawn even if unused, to stay synchronised
        return time if self.next_uniform() < self.share else None


def _records(patients: list[_Patient], names: list[str]) -> PatientRecords:
    waits = np.array([p.waits for p in patients]).reshape(-1, len(names))
    needs = np.array([p.needs for p in patients], dtype=float).reshape(waits.shape)
    return PatientRecords(
        arrival=np.array([p.arrival for p in patients]),
        departure=np.array([p.departure for p in patients]),
        priority=np.array([p.priority for p in patients], dtype=np.int64),
        wait=dict(zip(names, waits.T, strict=True)),
        service=dict(zip(names, np.nan_to_num(needs).T, strict=True)),  # None is NaN
    )
