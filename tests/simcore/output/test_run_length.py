"""`steady_state_until` and `steady_state_quantile`, on queues with known answers."""

import math
import re
from functools import partial

import numpy as np
import pytest
from scipy import stats
from tqdm import tqdm

from series import autoregression, queue
from simcore import output
from simcore.output import steady_state_quantile, steady_state_until
from support import ALPHA


def assert_at_most(misses, runs, share):
    assert stats.binomtest(misses, runs, share, alternative="greater").pvalue > ALPHA


class Counted:
    def __init__(self, family):
        self.family, self.sizes = family, []

    def __call__(self, size, *, rng):
        self.sizes.append(size)
        return self.family.draw(rng, size)


@pytest.mark.parametrize(
    ("family", "goal"),
    [
        (queue(0.5), {"rel_tol": 0.9}),
        (queue(0.5, start=300), {"rel_tol": 0.15}),
        (autoregression(0.9, start=20), {"abs_tol": 0.15}),
    ],
)
def test_the_goal_is_met_and_the_truth_is_covered(family, goal):
    found = [steady_state_until(family.run, **goal, rng=seed) for seed in range(150)]
    for e in found:
        assert e.half_width <= goal.get("abs_tol", goal.get("rel_tol", 0) * e.value)
        assert e.warnings == ()
    assert_at_most(sum(not e.covers(family.mean) for e in found), 150, 0.05)


def test_it_uses_under_four_times_the_least_and_says_how_many():
    run = Counted(queue(0.5))
    for seed in range(20):
        before = sum(run.sizes)
        found = steady_state_until(run, rel_tol=0.05, rng=seed)
        assert f"{sum(run.sizes) - before:,} simulated" in found.method
    assert sum(run.sizes) / 20 < 4 * 29 * (1.96 / 0.05) ** 2  # Daley's variance is 29


def test_the_pilot_is_left_out_of_the_answer():
    def run(size, *, rng):
        return np.linspace(-1, 1, size)[rng.permutation(size)] + (size == 1024)

    assert steady_state_until(run, abs_tol=0.5, rng=1).covers(0)


@pytest.mark.parametrize("max_n", [2, 500, 3000, 200_000])
def test_a_system_that_never_settles_stops_within_the_cap(max_n):
    run = Counted(queue(1.05))
    found = steady_state_until(run, rel_tol=0.5, max_n=max_n, rng=1)
    assert f"Stopped at max_n={max_n:,} with no run" in found.warnings[0]
    assert max_n / 2 <= sum(run.sizes) <= max_n


def test_a_goal_out_of_reach_says_why():
    def doubt(family, rel_tol):
        return steady_state_until(family.run, rel_tol=rel_tol, max_n=10**5, rng=1)

    assert "Raise max_n" in doubt(queue(0.3), 0.001).warnings[0]
    assert "give abs_tol" in doubt(autoregression(0), 0.1).warnings[0]


def test_long_work_shows_its_progress(monkeypatch, capsys):
    monkeypatch.setattr("simcore._display._QUIET_SECONDS", 0)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    shown = partial(tqdm, disable=False, mininterval=0)  # the tests' settings hide it
    monkeypatch.setattr("simcore._display.tqdm", shown)
    steady_state_until(queue(0.5).run, rel_tol=0.2, rng=1)
    assert re.search(r"1\.02k values.*half-width", capsys.readouterr().err)


def test_a_run_of_the_wrong_length_or_no_goal_is_refused():
    with pytest.raises(ValueError, match="must have 1024 values, not 9"):
        steady_state_until(lambda size, rng: rng.random(9), rel_tol=0.1)
    with pytest.raises(ValueError, match="Give the precision"):
        steady_state_until(queue(0.5).run)


@pytest.mark.parametrize("n", [1000, 10_000])
@pytest.mark.parametrize("q", [0.05, 0.3, 0.32, 0.5, 0.95])
def test_a_quantile_is_seldom_missed_in_silence(q, n):
    truth = max(0, round(math.log(0.7 / (1 - q)) / 0.3, 12))
    waits, rng = queue(0.7, start=30), np.random.default_rng(1)
    found = [steady_state_quantile(waits.draw(rng, n), q) for _ in range(100)]
    assert_at_most(sum(not (e.warnings or e.covers(truth)) for e in found), 100, 0.05)
    if n == 10_000:
        assert_at_most(sum(bool(e.warnings) for e in found), 100, 0.3)


def test_on_independent_values_it_is_a_little_wider_than_order_statistics():
    samples = np.random.default_rng(1).exponential(size=(40, 5000))
    ours, plain = (
        np.mean([interval(x, 0.9).unchecked.half_width for x in samples])
        for interval in (steady_state_quantile, output.quantile_ci)
    )
    assert 1 < ours / plain < 1.6


@pytest.mark.parametrize(("q", "atom"), [(0.02, 0), (0.5, 1), (0.98, 2)])
def test_a_quantile_well_inside_an_atom_is_known_exactly(q, atom):
    found = steady_state_quantile(np.random.default_rng(1).integers(3, size=9000), q)
    assert (found.low, found.value, found.high) == (atom, atom, atom)


def test_runs_that_cannot_give_a_quantile_warn():
    rng = np.random.default_rng(1)
    assert "are equal" in steady_state_quantile([2] * 500, 0.5).warnings[0]
    assert steady_state_quantile(rng.random(500), 0.9999).high == math.inf
    for q in (0.01, 0.5, 0.99):
        assert steady_state_quantile(queue(1.05).draw(rng, 20_000), q).warnings


@pytest.mark.parametrize(
    ("call", "instead"),
    [
        (output.mean_ci, "steady_state."),
        (lambda x: output.quantile_ci(x, 0.9), "steady_state_quantile"),
        (output.prediction_interval, "steady_state_quantile"),
        (lambda x: output.bootstrap_ci(x, np.mean, resamples=200), "steady_state or"),
        (lambda x: output.batch_means_ci(x, batches=100), "steady_state_until"),
        (lambda x: output.sample_until(x, abs_tol=9, max_n=999), "steady_state_until"),
    ],
)
def test_a_warning_of_dependence_names_the_function_to_use(call, instead):
    waits = queue(0.9).draw(np.random.default_rng(1), 2000)
    assert instead in " ".join(call(waits).warnings)


def test_a_mean_of_one_run_prints_the_function_to_use():
    found = output.mean_ci(np.sin(np.arange(100) / 9))
    assert str(found) == repr(found)
    assert repr(found).endswith("use steady_state.")
