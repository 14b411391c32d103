"""The emergency department's rules, its common random numbers, and bad input."""

import tracemalloc
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy import stats

from simcore.models import Stage, simulate_emergency
from simcore.queues import fifo_waits
from simcore.rng import LCG, MRG32k3a
from simcore.sampling import exponential
from support import Cycle, assert_share

RATES, CLASSES = [2, 7, 6], [1, 4, 5]
STAGES = {
    "triage": Stage(service=partial(exponential, 10), staff=1, by_priority=False),
    "doctor": Stage(
        service={0: 0.75, 1: stats.expon(scale=0.5), 2: partial(exponential, 3)},
        staff=[1, 4, 3],
    ),
    "nurse": Stage(service=partial(exponential, 2), staff=[0, 2, 2], share=0.4),
}


def department(stages=STAGES, **options):
    options = {"classes": CLASSES, "records": True, "rng": 1} | options
    return simulate_emergency(RATES, stages, **options)


def visits(records, name):
    """When each visitor joined a stage's line, began and ended, and their class."""
    earlier = list(STAGES)[: list(STAGES).index(name)]
    joined = records.arrival + sum(
        records.wait[k] + records.service[k] for k in earlier
    )
    began = joined + records.wait[name]
    columns = joined, began, began + records.service[name], records.priority
    return [column[records.service[name] > 0] for column in columns]


@pytest.mark.parametrize("name", STAGES)
def test_the_line_is_served_in_order_by_the_staff_on_duty(name):
    joined, began, ended, priority = visits(department().records, name)
    roster, tiny = np.atleast_1d(STAGES[name].staff), 1e-9
    rank = priority * STAGES[name].by_priority
    overtime = False
    for t in np.concatenate([joined, ended, np.arange(0, 168, 8)]) + tiny:
        if t < 168:  # later on, uncounted patients take staff too
            on_duty = roster[int(t % 24 / 24 * len(roster))]
            busy = np.sum((began < t) & (t < ended))
            waiting = (joined < t) & (t < began)
            assert busy >= on_duty or not waiting.any()
            overtime |= busy > on_duty
            for i in np.flatnonzero(abs(began - t) < 2 * tiny):
                assert busy <= on_duty
                ahead = (rank < rank[i]) | (rank == rank[i]) & (joined < joined[i])
                assert not (waiting & ahead).any()
    assert overtime == (len(roster) > 1)


def test_one_stage_gives_the_waits_of_the_recurrence():
    stage = Stage(service=partial(exponential, 2), staff=3, by_priority=False)
    records = department({"only": stage}).records
    gaps = np.diff(records.arrival, prepend=0)
    waits = fifo_waits(gaps, records.service["only"], 3)
    assert waits.max() > 0.5
    assert records.wait["only"] == pytest.approx(waits, abs=1e-9)


def test_a_service_that_ends_with_the_shift_lets_no_other_begin():
    stage = Stage(service=4, staff=[0, 1, 0])
    records = simulate_emergency(
        [1, 0, 0], {"only": stage}, days=1, records=True, rng=1
    ).records
    began = records.arrival + records.wait["only"]
    assert began[:4] == pytest.approx([8, 12, 32, 36])


def test_the_counters_agree_with_the_records():
    run = department()
    records = run.records
    stays = sum(records.wait[k] + records.service[k] for k in STAGES)
    assert records.departure - records.arrival == pytest.approx(stays)
    assert (run.patients, run.mean_response) == (
        len(stays),
        pytest.approx(stays.mean()),
    )
    assert records.departure.max() > 168
    inside = np.minimum(records.departure, 168) - records.arrival
    assert run.mean_in_system == pytest.approx(inside.sum() / 168)
    for name in STAGES:
        joined, began, ended, priority = visits(records, name)
        work = np.minimum(ended, 168) - np.minimum(began, 168)
        assert run.mean_busy[name] == pytest.approx(work.sum() / 168)
        means = [(began - joined)[priority == k].mean() for k in range(3)]
        assert run.mean_wait[name] == pytest.approx(means)


def test_a_patients_stay_does_not_depend_on_which_days_are_counted():
    whole, part = department(days=6).records, department(days=2, warmup_days=2)
    chosen = (whole.arrival >= 48) & (whole.arrival < 96)
    assert np.array_equal(part.records.departure, whole.departure[chosen])
    inside = np.clip(whole.departure, 48, 96) - np.clip(whole.arrival, 48, 96)
    assert part.mean_in_system == pytest.approx(inside.sum() / 48)
    _, began, ended, _ = visits(whole, "doctor")
    work = np.clip(ended, 48, 96) - np.clip(began, 48, 96)
    assert part.mean_busy["doctor"] == pytest.approx(work.sum() / 48)


@pytest.mark.parametrize(
    "make", [lambda: 1, MRG32k3a, lambda: LCG(16807, 0, 2**31 - 1, seed=1)]
)
def test_plans_meet_the_same_patients(make):
    other = {k: replace(s, staff=5, by_priority=False) for k, s in STAGES.items()}
    one, two = (department(plan, rng=make()).records for plan in (STAGES, other))
    assert np.array_equal(one.arrival, two.arrival)
    assert np.array_equal(one.priority, two.priority)
    assert all(np.array_equal(one.service[k], two.service[k]) for k in STAGES)
    assert one.wait["doctor"].sum() > 2 * two.wait["doctor"].sum()


def test_a_larger_share_only_adds_visits():
    more = STAGES | {"nurse": replace(STAGES["nurse"], share=0.6)}
    few, many = (department(plan).records.service["nurse"] for plan in (STAGES, more))
    assert np.array_equal(few[few > 0], many[few > 0])
    assert_share(np.sum(few > 0), len(few), 0.4)
    assert_share(np.sum(many > 0), len(many), 0.6)


def test_each_class_has_its_share_and_its_service():
    records = department().records
    for k, share in enumerate([0.1, 0.4, 0.5]):
        assert_share(np.sum(records.priority == k), len(records.priority), share)
    assert np.array_equal(records.service["doctor"] == 0.75, records.priority == 0)


def test_a_rate_of_zero_brings_nobody():
    run = simulate_emergency([3, 0], STAGES, classes=CLASSES, records=True, rng=1)
    assert 11 < (run.records.arrival % 24).max() < 12
    run = simulate_emergency(0, STAGES, classes=CLASSES, records=True, rng=1)
    assert (run.patients, run.mean_in_system, len(run.records.wait["nurse"])) == (
        0,
        0,
        0,
    )
    assert np.isnan([run.mean_response, *run.mean_wait["doctor"]]).all()


def test_a_toy_generator_that_returns_zero_can_drive_it():
    stages = {"only": Stage(service=partial(exponential, 2), staff=4)}
    stages["never"] = Stage(service=1, staff=1, share=0)
    run = department(stages, classes=[0, 1], rng=LCG(5, 3, 16, seed=9))
    assert set(run.records.priority) == {1}
    assert run.mean_busy["never"] == 0 < run.mean_response < np.inf
    with pytest.raises(ValueError, match="stuck"):
        department(rng=Cycle(0.0))


def test_memory_is_flat_without_records():
    def peak(days):
        tracemalloc.start()
        simulate_emergency(5, {"only": Stage(service=0.1, staff=1)}, days=days, rng=1)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(100) < 1.3 * peak(35)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"staff": 0}, r"stages\['nurse'\].staff is 0 all day"),
        ({"staff": [1, 1.5]}, r"staff\[1\] must be a whole number, not 1.5"),
        ({"staff": [1, -1]}, r"staff\[1\] must be at least 0"),
        ({"staff": []}, "staff is 0 all day"),
        ({"staff": "two"}, "staff.0. must be a number"),
        ({"share": 40}, r"share=0\.4"),
        ({"service": -1}, r"stages\['nurse'\].service gave -1"),
        ({"service": {0: 1, 1: 1}}, r"classes, \[0, 1, 2\], but has \[0, 1\]"),
        ({"service": [0.7, 0.5, 0.3]}, "is a trace of 3 values"),
        ({"service": 25}, "'nurse' is the most crowded.*in hours"),
        ({"service": 1e200}, "had not left 7 days after"),
    ],
)
def test_a_bad_stage_is_named(change, message):
    with pytest.raises((TypeError, ValueError), match=message):
        department(STAGES | {"nurse": replace(STAGES["nurse"], **change)}, days=1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"arrival_rates": -1}, "arrival_rates has -1.0.*cannot be negative"),
        ({"arrival_rates": [1, np.nan]}, "arrival_rates has nan at position 1"),
        ({"arrival_rates": [1, 1e6]}, "per hour, and at most 1,000"),
        ({"stages": {}}, "stages must be a dict that is not empty"),
        ({"stages": [STAGES["nurse"]]}, "stages must be a dict"),
        ({"stages": {"a": 3}}, r"stages\['a'\] must be a Stage"),
        ({"classes": [0, 0, 0]}, "classes"),
        ({"days": 0}, "days must be at least 1"),
        ({"warmup_days": 0.5}, "warmup_days must be a whole number"),
    ],
)
def test_bad_input_is_named(change, message):
    good = {"arrival_rates": RATES, "stages": STAGES, "classes": CLASSES}
    with pytest.raises((TypeError, ValueError), match=message):
        simulate_emergency(**good | change)
