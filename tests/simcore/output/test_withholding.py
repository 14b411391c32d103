"""An interval is right by default, or it is withheld: none is shown that we doubt."""

import math
from functools import partial

import numpy as np
import pytest
from scipy import stats

from series import queue
from simcore import montecarlo, output
from simcore.notebook import estimate_table, plot_estimates, plot_intervals
from simcore.output import coverage, mean_ci
from support import ALPHA

WAITS = queue(0.8).draw(np.random.default_rng(1), 2000)


def assert_seldom_misses(experiment, truth, runs, shown_at_least=0.0):
    """At most 7% of runs may show an interval that misses."""
    rng = np.random.default_rng(1)
    found = [experiment(rng) for _ in range(runs)]
    misses = sum(not estimate.covers(truth) for estimate in found)
    assert stats.binomtest(misses, runs, 0.07, "greater").pvalue > ALPHA
    assert np.mean([not estimate.withheld for estimate in found]) >= shown_at_least


def test_a_withheld_estimate_keeps_its_value_and_is_safe_to_compare():
    found = mean_ci(WAITS, method="t")
    assert found.withheld
    assert found.value == pytest.approx(WAITS.mean())
    assert (found.low, found.high, found.half_width) == (-math.inf, math.inf, math.inf)
    assert found.covers(0)
    for text in (repr(found), f"{found:.1f}"):
        assert ", no interval" in text
        assert "steady_state" in text
        assert "95%" not in text


def test_unchecked_shows_the_ends_and_they_move_with_the_value():
    ends = np.array(stats.ttest_1samp(WAITS, 0).confidence_interval())
    found = 1 - 60 * mean_ci(WAITS, method="t")
    assert found.withheld
    assert not found.unchecked.withheld
    assert (found.unchecked.high, found.unchecked.low) == pytest.approx(1 - 60 * ends)
    assert found.unchecked.warnings == found.warnings


def test_tables_and_plots_say_that_there_is_no_interval():
    estimates = {"run": mean_ci(WAITS), "costs": mean_ci([7, 11, 4, 9])}
    row = repr(estimate_table(estimates, exact=4)).splitlines()[1]
    assert row.split()[2:] == ["no", "interval", "–", "–"]
    ticks = [tick.get_text() for tick in plot_estimates(estimates).get_xticklabels()]
    assert ticks == ["run\n(no interval)", "costs"]
    ax = plot_intervals([-math.inf, 1, 5], [math.inf, 5, 6], truth=4)
    labels = ax.get_legend_handles_labels()[1]
    assert {"Covers (1)", "Misses (1)", "Withheld (1)"} <= set(labels)


def test_coverage_counts_the_withheld_apart():
    samples = iter(20 * [[-1, 1], [9, 9], [9, 9], [9, 9.1]])
    found = coverage(lambda rng: mean_ci(next(samples)) + 0 * rng.random(), 0, runs=80)
    assert (found.value, found.n, found.withheld_runs) == (0.5, 40, 40)
    assert "40 withheld" in repr(found)
    assert coverage(lambda rng: mean_ci([rng.random()] * 2), 0, runs=5).withheld


@pytest.mark.parametrize(
    "call",
    [
        mean_ci,
        partial(output.quantile_ci, q=0.5),
        output.prediction_interval,
        partial(output.bootstrap_ci, statistic=np.mean, resamples=200, rng=1),
        partial(output.sample_until, abs_tol=9, max_n=1500),
        lambda waits: output.paired_ci(waits[:1000], waits[1000:]),
    ],
)
def test_the_waits_of_one_run_are_not_taken_as_independent(call):
    found = call(WAITS)
    assert found.withheld
    assert "steady_state" in repr(found)


def test_sorted_data_keep_their_interval():
    data = np.random.default_rng(1).normal(size=500)
    for ordered in (np.sort(data), np.sort(data)[::-1]):
        assert mean_ci(ordered).high == pytest.approx(mean_ci(data).high)


@pytest.mark.parametrize(
    ("n", "call"),
    [
        (1000, output.steady_state),
        (5000, output.batch_means_ci),
        (5000, lambda waits: output.regenerative_ci(waits, waits == 0)),
    ],
)
def test_too_short_a_run_says_how_much_longer_to_run(n, call):
    assert_seldom_misses(lambda rng: call(queue(0.9).draw(rng, n)), 9, 150)
    rng = np.random.default_rng(1)
    found = [call(queue(0.9).draw(rng, n)) for _ in range(20)]
    reasons = [" ".join(each.warnings) for each in found if each.withheld]
    assert len(reasons) > 15
    assert all("times as long" in why or "too short" in why for why in reasons)


@pytest.mark.parametrize("sign", [1, -1])
def test_skew_is_corrected(sign):
    def experiment(rng):
        return mean_ci(sign * rng.lognormal(size=15))

    assert_seldom_misses(experiment, sign * math.exp(0.5), 1500, shown_at_least=0.99)


@pytest.mark.parametrize(
    "method",
    [
        partial(montecarlo.stratified, strata=64),
        montecarlo.latin_hypercube,
        montecarlo.quasi_monte_carlo,
    ],
)
def test_so_is_the_skew_of_an_unbounded_integrand(method):
    def experiment(rng):
        return method(lambda x: x**-0.4, 0, 1, n=1024, rng=rng)

    assert_seldom_misses(experiment, 1 / 0.6, 400, shown_at_least=0.99)


def test_an_infinite_variance_is_withheld():
    def experiment(rng):
        return montecarlo.integrate(lambda x: x**-0.75, 0, 1, n=1000, rng=rng)

    assert_seldom_misses(experiment, 4, 400)


@pytest.mark.parametrize("law", [stats.norm(), stats.uniform(), stats.gamma(20)])
@pytest.mark.parametrize("n", [30, 300])
def test_easy_cases_keep_an_interval_that_is_nearly_the_textbooks(law, n):
    samples = law.rvs((300, n), random_state=1)
    found = [mean_ci(sample) for sample in samples]
    assert np.mean([estimate.withheld for estimate in found]) < 0.02
    textbook = stats.t.isf(0.025, n - 1) * stats.sem(samples, axis=1).mean()
    assert np.mean([each.unchecked.half_width for each in found]) < 1.15 * textbook


@pytest.mark.parametrize("k", [0, 1, 3, 100])
def test_trials_get_the_exact_interval(k):
    trials = np.random.default_rng(1).permutation(100) < k
    exact = stats.binomtest(k, 100).proportion_ci()
    for found in (mean_ci(trials), output.proportion_ci(k, 100)):
        assert (found.low, found.high) == pytest.approx(exact)
    as_numbers = mean_ci(1.0 * trials)  # all 0, or all 1, need not be trials at all
    assert as_numbers.withheld == (k in (0, 100))
    assert as_numbers.withheld or as_numbers.high == pytest.approx(exact.high)


def test_rare_failures_are_compared_without_impossible_ends():
    def fails(p, rng):
        return rng.random() < p

    found = output.compare(fails, [0.02, 0.021], 100, rng=1)
    assert all(0 <= each.low < each.high <= 1 for each in found.means.values())
    (difference,) = found.differences.values()
    assert difference.low < 0 < difference.high

    def pairs(rng):
        return output.paired_ci(rng.random(100) < 0.01, rng.random(100) < 0.03)

    assert_seldom_misses(pairs, -0.02, 500, shown_at_least=0.9)


def test_a_pilot_that_sees_no_failure_is_made_longer():
    designs = [lambda rng, p=p: rng.random() < p for p in (0.008, 0.001)]
    for seed in (1, 2, 3):
        assert output.select_best(designs, indifference=0.002, rng=seed).best == 1
    with pytest.raises(ValueError, match="cannot be told apart"):
        output.select_best([lambda rng: 0] * 2, indifference=1, max_n=100)


def test_the_default_bootstrap_suits_a_small_variance_and_withholds_a_maximum():
    def variance(rng):
        statistic = partial(np.var, ddof=1)
        return output.bootstrap_ci(
            rng.normal(size=10), statistic, resamples=999, rng=rng
        )

    assert_seldom_misses(variance, 1, 400, shown_at_least=0.99)
    uniforms = np.random.default_rng(1).random(50)
    assert output.bootstrap_ci(uniforms, np.max, rng=1).withheld


def test_a_proposal_that_finds_one_tail_of_two_is_withheld():
    def tail(event):
        return montecarlo.importance_sampling(
            event, stats.norm(), stats.norm(4), n=10_000, rng=1
        )

    assert tail(lambda z: abs(z) > 4).withheld
    assert not tail(lambda z: z > 4).withheld


def test_a_control_with_a_wrong_integral_is_withheld():
    def with_integral(integral):
        controls = [(np.asarray, integral)]
        return montecarlo.control_variates(
            np.exp, 0, 1, controls=controls, n=1000, rng=1
        )

    assert with_integral(0.51).withheld
    assert not with_integral(0.5).withheld


def test_advice_does_not_withhold():
    found = output.sample_until(stats.norm(), abs_tol=1e-6, max_n=500, rng=1)
    assert "max_n=500" in repr(found)
    assert not found.withheld
