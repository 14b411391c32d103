"""Calls whose obvious answer would be wrong get the right one, or a refusal."""

import copy
import importlib
import math
import os
from functools import partial

import numpy as np
import pandas as pd
import pytest
import simpy
from scipy import stats

from simcore import inputs, montecarlo, optimize, processes, queues, sampling
from simcore.des import Scheduler
from simcore.notebook import legend, new_axes
from simcore.output import replicate
from simcore.rng import MRG32k3a
from support import assert_mean


def at_rate(rate):
    return partial(sampling.exponential, rate)


def test_workers_run_a_module_as_it_is_after_a_reload(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "edited_model.py").write_text(
        "import edited_part\ndef run(rng): return edited_part.mean() + 0 * rng.random()"
    )
    for mean in (1, 10):
        (tmp_path / "edited_part.py").write_text(f"def mean(): return {mean}")
        importlib.invalidate_caches()
        importlib.reload(importlib.import_module("edited_part"))
        model = importlib.import_module("edited_model").run
        assert replicate(model, 4, rng=1, workers=2).tolist() == [mean] * 4


def test_a_worker_that_dies_or_cannot_be_sent_the_model_is_explained():
    with pytest.raises(RuntimeError, match="A worker process died"):
        replicate(lambda rng: os._exit(1), 4, workers=2)
    env = simpy.Environment()
    env.process(env.timeout(1) for _ in range(2))
    with pytest.raises(TypeError, match="Make that inside the model"):
        replicate(lambda rng: env.now + rng.random(), 4, workers=2)


def test_substreams_of_replications_cannot_overlap():
    with pytest.raises(RuntimeError, match=r"use split\(rng, n\)"):
        replicate(lambda rng: rng.substream(1).random(), 3, rng=MRG32k3a())


def test_a_copy_of_a_generator_has_its_own_state():
    original = MRG32k3a()
    assert copy.copy(original).random(3).tolist() == original.random(3).tolist()


def test_customers_who_have_not_finished_count_in_the_means():
    def response(rng):
        run = queues.simulate_queue(
            at_rate(2), at_rate(0.1), servers=math.inf, until=30, rng=rng
        )
        return run.mean_response

    assert_mean(replicate(response, 200, rng=1), 10)


def test_a_run_ends_with_its_last_customer():
    def utilization(rng):
        limits = {"customers": 1000, "until": 100_000}
        return queues.simulate_queue(1, 0.8, **limits, rng=rng).utilization

    assert utilization(1) == pytest.approx(0.8, abs=0.001)


def test_a_stationary_law_survives_a_barrier_that_no_float_can_cross():
    up = np.where(np.arange(201) < 100, 1e-4, 1) / 1.0001
    up[100] = 0.5
    matrix = np.diag(up[:-1], 1) + np.diag(up[::-1][1:], -1)
    matrix += np.diag(1 - matrix.sum(axis=1)).clip(0)
    assert processes.stationary_law(matrix)[101:].sum() == pytest.approx(0.5)


def test_coarse_levels_that_see_nothing_do_not_end_the_search():
    def drift(t, x):
        return 1 + np.cos(2 * np.pi * t)

    found = montecarlo.multilevel(
        lambda x: x[:, -1], drift, 1, 0, 48, abs_tol=0.5, rng=1
    )
    assert found.value == pytest.approx(48, abs=1)

    share = (lambda t, x: 0.05 * x, lambda t, x: 0.2 * x, 100, 1)
    rare = montecarlo.multilevel(lambda x: x[:, -1] > 170, *share, abs_tol=6e-4, rng=1)
    assert rare.value == pytest.approx(
        stats.norm.sf((math.log(1.7) - 0.03) / 0.2), abs=12e-4
    )


def test_an_unstable_step_is_refused_with_a_count_that_will_do():
    pulled = partial(processes.euler_maruyama, lambda t, x: 3 * (20 - x), 0.5, 18, 24)
    with pytest.raises(ValueError, match=r"unstable.*at least 7[23]"):
        pulled(24, 2000, rng=1)
    assert_mean(pulled(73, 2000, rng=1)[:, -1], 20)


def test_milstein_starts_at_the_edge_of_the_range():
    terms = (lambda t, x: 0.5 - x, lambda t, x: 0.2 * np.sqrt(x * (1 - x)))
    ends = processes.milstein(*terms, 1, 1, 100, 2000, rng=1)[:, -1]
    assert_mean(ends, 0.5 + 0.5 * 0.99**100)


def test_increments_are_not_taken_for_a_brownian_path():
    increments = np.random.default_rng(1).normal(size=(3, 5))
    with pytest.raises(ValueError, match=r"starts at 0.*cumsum"):
        processes.euler_maruyama(0, 1, 0, 1, 4, 3, brownian=increments)


def test_times_typed_as_decimals_fall_where_they_were_meant_to():
    path = processes.euler_maruyama(
        lambda t, x: 1.0 * (0.9 <= t < 1.2), 0, 0, 1.5, 5, 1
    )
    assert path[0, -1] == pytest.approx(0.3)
    rate = inputs.fit_rate(np.arange(600) / 60, np.arange(101) * 0.1)
    assert set(rate.counts.ravel()) == {6}


@pytest.mark.parametrize("start", [0.2, 5, 50])
def test_a_search_arrives_or_withholds_its_interval(start):
    def cost(x, rng):
        return x + 1 / x + 0.1 * rng.normal()

    found = optimize.minimize(cost, start, (0.1, 100), step_size=1, rng=1)
    assert found.estimate.withheld != (found.x == pytest.approx(1, abs=0.05))


def test_a_root_that_is_still_far_off_is_seldom_given_an_interval():
    def search(rng):
        options = {"target": 0.01, "increasing": False, "step_size": 1, "rng": rng}
        found = optimize.find_root(
            lambda x, r: r.exponential() > x, 1, (0, 10), **options
        )
        return found.estimate.withheld

    assert replicate(search, 40, rng=1).mean() > 0.8


def test_chains_that_are_not_tuned_or_are_transposed_give_no_answer():
    def log_density(x):
        return -((x / [1e-6, 1e6]) ** 2).sum(axis=1) / 2

    chains = montecarlo.metropolis(log_density, [0, 0], 1000, rng=1)
    assert chains.mean(lambda x: (x[:, 1] / 1e6) ** 2).withheld
    with pytest.raises(ValueError, match="transpose"):
        montecarlo.r_hat(np.random.default_rng(1).normal(size=(1000, 4)))


def test_an_event_cannot_run_its_own_clock():
    clock = Scheduler()
    clock.schedule(1, lambda: clock.run(until=5))
    with pytest.raises(RuntimeError, match="run"):
        clock.run(until=2)


def test_arrivals_and_a_roster_need_one_clock():
    with pytest.raises(ValueError, match="after the roster has ended"):
        queues.offered_waits([540, 1, 1], [1, 1, 1], math.inf, [2, 3, 2], period=60)


@pytest.mark.parametrize(
    "call",
    [
        lambda: sampling.gamma(2, 10**12, rate=1),
        lambda: sampling.exponential(1, (10**6, 10**6)),
        lambda: montecarlo.metropolis(lambda x: -(x**2), 0, 10**10),
        lambda: processes.brownian_motion(1, 10**6, 10**6),
        lambda: replicate(lambda rng: 0, 10**12),
    ],
)
def test_an_absurd_size_is_refused_at_once(call):
    with pytest.raises(ValueError, match=r"\b1,?000,?000,?000\b"):
        call()


def test_an_overloaded_queue_stops_at_a_stated_length():
    with pytest.raises(ValueError, match="over 500,000 customers"):
        queues.simulate_queue(1, 1e9, until=1e12)


def test_dollars_in_a_label_are_maths_only_where_markdown_would_say_so():
    ax = new_axes(xlabel="Fare from $5 to $10", ylabel="$x_1$")
    ax.plot([0], label="$5 or $10")
    legend(ax)
    texts = [ax.xaxis.label, ax.yaxis.label, *ax.get_legend().get_texts()]
    assert [text.get_parse_math() for text in texts] == [False, True, False]


def test_days_with_no_event_are_asked_for():
    counts = np.random.default_rng(1).poisson(0.5, 200)
    dates = pd.date_range("2026-01-01", periods=200).repeat(counts)
    hours = np.full(len(dates), 12)
    with pytest.raises(ValueError, match="Give observed_days"):
        inputs.fit_rate(hours, [0, 24], days=dates)
    rate = inputs.fit_rate(hours, [0, 24], days=dates, observed_days=200)
    assert rate.cumulative(24) == pytest.approx(counts.mean())


def test_a_row_of_totals_is_not_a_day():
    days = np.array([[4, 9], [6, 7], [5, 12]])
    with pytest.raises(ValueError, match="Row 3 of counts is the total"):
        inputs.rate_from_counts([*days, days.sum(axis=0)], [0, 1, 2])
