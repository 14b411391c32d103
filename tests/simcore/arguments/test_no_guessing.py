"""Calls that could be read in more than one way. Each is read rightly, or refused."""

import io
import math
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from simcore import inputs, models, montecarlo, optimize, output, processes, queues
from simcore.des import one_at_a_time
from simcore.notebook import Table
from simcore.rng import LCG, MersenneTwister
from simcore.sampling import (
    Alias,
    discrete,
    exponential,
    multinomial,
    normal,
    rejection,
    triangular,
    uniform,
)
from support import SIGMAS, assert_mean

pytestmark = pytest.mark.filterwarnings("error")


def assert_near(estimate, truth):
    assert abs(estimate.value - truth) < SIGMAS * estimate.half_width / 1.96


# Functions of points


@pytest.mark.parametrize(
    ("f", "truth"),
    [
        (lambda x: x @ [0.5, 0.5] - np.min(x), 1 / 6),
        (lambda x: x[:, 0] - np.min(x), 1 / 6),
        (lambda x: x[0] * x[1], 1 / 4),
        (lambda x: x @ [1, 1] / len(x), 1 / 2),
        (lambda x: x[..., 0] / np.sum(x), 1 / 2),
        (lambda x: np.all(x > 0.9), 1 / 100),
        (lambda x: 0.0 if np.any(x < 0.5) else x[..., 0], 3 / 16),
        (lambda x: math.hypot(*x) < 1, math.pi / 4),
    ],
)
def test_a_function_has_the_value_that_it_gives_for_one_point(f, truth):
    assert_near(montecarlo.integrate(f, [0, 0], [1, 1], n=4000, rng=1), truth)


def test_a_function_of_many_points_gets_them_together():
    sizes = []

    def f(x):
        sizes.append(np.size(x))
        return np.sin(x)

    montecarlo.integrate(f, 0, 1, n=100_000, rng=1)
    assert len(sizes) < 10


def test_a_function_that_fails_shows_its_error_for_both_forms():
    with pytest.raises(IndexError) as caught:
        montecarlo.integrate(lambda x: x[:, 5], [0, 0], [1, 1], n=9)
    assert "index 5 is out of bounds" in caught.value.__notes__[0]


@pytest.mark.parametrize("chains", [1, 8, 20])
def test_a_log_density_that_sums_does_not_mix_the_chains(chains):
    y = np.linspace(1, 5, 20)
    run = montecarlo.metropolis(
        lambda m: -np.sum((y - m) ** 2) / 2 - m**2 / 2, 0, 1000, chains=chains, rng=1
    )
    assert_near(run.mean(), 60 / 21)
    assert_near(run.mean(lambda m: (m - 60 / 21) ** 2), 1 / 21)


def test_a_coefficient_that_merges_its_paths_gets_one_at_a_time():
    def paths(diffusion):
        return processes.euler_maruyama(0, diffusion, [-2, 0, 2], 1, 5, 3, rng=1)

    merged = paths(lambda t, x: 1.0 if np.all(abs(x) < 1) else 0.0)
    assert np.array_equal(merged, paths(lambda t, x: 1.0 * (abs(x) < 1)))
    assert np.ptp(merged[1]) > 0


def test_integer_draws_neither_wrap_round_nor_fail_as_indices():
    die = stats.randint(1, 7)
    mean = partial(montecarlo.expectation, sampler=die, n=4000, rng=1)
    assert_near(mean(lambda k: k**30), np.mean(np.arange(1.0, 7) ** 30))
    assert_near(mean(lambda k: np.arange(7)[k]), 3.5)
    drawn = rejection(lambda k: k**-1, die, 6, 4000, rng=1).samples
    assert_mean(drawn, 6 / 2.45)


# Other results of a user's function


def normal_pair(x):
    return -(x**2).sum(axis=1) / 2


def test_one_hastings_term_for_all_the_chains_is_refused():
    def proposal(x, rng):
        y = 2 * rng.normal(size=x.shape)
        return y, np.sum(y**2 - x**2) / 8

    with pytest.raises(ValueError, match="for each of 4 chains"):
        montecarlo.metropolis(normal_pair, [0, 0], 100, proposal=proposal, rng=1)


def test_a_hastings_term_of_minus_infinity_rejects_the_move():
    def proposal(x, rng):
        y = x + normal(0, 1, x.shape, rng=rng)
        return y, np.where(y[:, 0] < 0, -np.inf, 0)

    run = montecarlo.metropolis(normal_pair, [1, 0], 2000, proposal=proposal, rng=1)
    assert_near(run.mean(lambda x: x[:, 0]), math.sqrt(2 / math.pi))


def test_chains_never_share_a_random_number():
    updates = [lambda x, rng, j=j: 0.5 * x[:, j] + rng.normal() for j in (1, 0)]
    by_gibbs = montecarlo.gibbs(updates, [0, 0], 1000, warmup=10, rng=1)

    def proposal(x, rng):
        return rng.normal(size=2) + 0 * x, np.zeros(len(x))

    by_metropolis = montecarlo.metropolis(
        lambda x: 0 * x[:, 0], [0, 0], 1000, proposal=proposal, warmup=10, rng=1
    )
    for run in (by_gibbs, by_metropolis):
        correlation = np.corrcoef(run.draws[0, :, 0], run.draws[1, :, 0])[0, 1]
        assert abs(correlation) < SIGMAS * math.sqrt(17 / 15 / 1000)


# pandas labels


def test_a_matrix_from_a_file_is_read_by_its_labels():
    table = pd.read_csv(io.StringIO("from,2,1\n1,.1,.9\n2,.7,.3"), index_col=0)
    assert processes.stationary_law(table) == pytest.approx([0.75, 0.25])
    headings_only = pd.read_csv(io.StringIO("sun,rain\n.9,.1\n.3,.7"))
    assert processes.stationary_law(headings_only) == pytest.approx([0.75, 0.25])


@pytest.mark.parametrize("states", [[0, 1, 1, 2], ["a", "b", "b", "c"]])
def test_a_crosstab_whose_rows_and_columns_differ_is_refused(states):
    now, later = pd.Series(states[:-1]), pd.Series(states[1:])
    with pytest.raises(ValueError, match="other labels than its own rows"):
        processes.stationary_law(pd.crosstab(now, later, normalize="index"))


@pytest.mark.parametrize("hours", [[9, 10, 11], ["9:00", "10:00", "11:00"]])
def test_slots_out_of_order_are_refused(hours):
    counts = pd.Series([2, 9, 5], hours)
    edges = [9, 10, 11, 12]
    assert inputs.rate_from_counts(counts, edges).rates.tolist() == [2, 9, 5]
    by_size = counts.sort_values(ascending=False)
    for given in (by_size, pd.DataFrame([by_size, by_size])):
        with pytest.raises(ValueError, match="counts is read by position"):
            inputs.rate_from_counts(given, edges)


@pytest.mark.parametrize(
    "call",
    [
        lambda x: discrete(x, 3),
        Alias,
        lambda x: multinomial(5, x, 3),
        lambda x: montecarlo.fit_test(x, [1, 1, 1]),
        lambda x: queues.offered_waits([1], [1], 1, x, 5),
        lambda x: optimize.find_roster(lambda roster: roster, x, 1),
        lambda x: models.simulate_emergency(x, {"a": models.Stage(service=1, staff=9)}),
        lambda x: models.simulate_emergency(1, {"a": models.Stage(service=1, staff=x)}),
        lambda x: processes.dtmc(pd.DataFrame(np.eye(3), x.index, x.index), 0, 3),
    ],
)
def test_value_counts_are_refused_wherever_position_has_a_meaning(call):
    with pytest.raises(ValueError, match=r"read by position.*sort_index"):
        call(pd.Series([0, 1, 1, 1, 2, 2]).value_counts())


def test_an_outcome_that_was_never_counted_is_not_skipped():
    with pytest.raises(ValueError, match="label 3 comes straight after 1"):
        discrete(pd.Series([0, 1, 3]).value_counts().sort_index(), 3)


def test_pairs_with_different_rows_missing_are_refused():
    new, old = pd.Series([2, None, 6, 9, 4]), pd.Series([1, 3, 5, None, 3])
    with pytest.raises(ValueError, match="second has other labels"):
        output.paired_ci(new.dropna(), old.dropna())


def test_a_table_shows_the_labels_of_counts():
    table = Table(pd.Series([5, 5, 7, 12, 12, 12]).value_counts())
    assert repr(table).split() == ["count", "12", "3", "5", "2", "7", "1"]


# Choices, seeds and generators


@pytest.mark.parametrize("method", ["bootstrap t", "t interval", " t", "t_"])
def test_a_choice_is_one_of_the_listed_words(method):
    with pytest.raises(ValueError, match="method must be one of"):
        output.mean_ci([1, 2, 4], method=method)


def test_a_sampler_with_its_own_seed_is_refused():
    with pytest.raises(TypeError, match="interarrival has its own rng=1"):
        queues.simulate_queue(partial(exponential, 1, rng=1), 0.5, customers=100)


@pytest.mark.parametrize(
    "make", [partial(MersenneTwister, 1), partial(LCG, 16807, 0, 2**31 - 1, seed=1)]
)
def test_any_generator_gives_common_random_numbers(make):
    def model(design, rng):
        return design + 100 * rng.random()

    difference = output.compare(model, [0, 1], 20, rng=make()).differences[1, 0]
    assert difference.value == pytest.approx(1)
    assert difference.unchecked.half_width < 1e-12
    slope = optimize.finite_difference(model, 0, h=0.5, n=20, rng=make())
    assert slope.value == pytest.approx(1)
    assert slope.unchecked.half_width < 1e-12
    designs = [partial(model, 1), partial(model, 0)]
    chosen = output.select_best(designs, indifference=0.5, rng=make())
    assert (chosen.best, chosen.runs) == (1, {0: 20, 1: 20})


def test_a_sampler_is_the_same_in_a_partial_and_in_a_lambda():
    test = partial(output.monte_carlo_test, [1, 4, 2], statistic=np.mean, n=500, rng=1)
    p = test(partial(exponential, 1))
    assert p == test(lambda size, rng: exponential(1, size, rng=rng))
    assert_near(p, stats.gamma(3).sf(7))


# Integers


def test_a_recurrence_on_integers_is_exact():
    path = processes.recurrence(lambda x, z: (1103515245 * x + 12345) % 2**31, 1, 0, 3)
    assert path[-1] == 662824084
    assert processes.recurrence(lambda x, z: x / 2, 1, 0, 1).tolist() == [1, 0.5]


def test_a_fraction_stored_in_a_state_of_whole_numbers_is_not_cut_off():
    def step(x, z):
        x[0] += z
        return x

    assert processes.recurrence(step, [0, 0], 0.5, 2)[-1].tolist() == [1, 0]


@pytest.mark.parametrize(
    "law", [partial(discrete, [0, 1]), Alias([0, 1]), stats.randint(1, 2), [1], 1]
)
def test_a_draw_of_an_integer_is_an_index(law):
    assert ["north", "south"][one_at_a_time(law, rng=1)()] == "south"


def test_annealing_searches_among_permutations():
    places = np.array([3.0, 0.0, 4.0, 1.0, 2.0])

    def length(order, rng):
        return np.abs(np.diff(places[order])).sum()

    def swap(order, rng):
        i, j = rng.choice(5, 2, replace=False)
        order[[i, j]] = order[[j, i]]
        return order

    found = optimize.anneal(
        length, range(5), [(0, 4)] * 5, neighbour=swap, temperature=2, rng=1
    )
    assert length(found.x, None) == 4


def test_a_search_that_starts_at_whole_numbers_may_leave_them():
    def nudge(x, rng):
        x[0] += rng.normal()
        return x

    def cost(x, rng):
        return abs(x[0] - 0.5)

    found = optimize.anneal(cost, [0], [(-3, 3)], neighbour=nudge, temperature=0, rng=1)
    assert found.x[0] == pytest.approx(0.5, abs=0.05)


# Ordinary values


def test_a_number_stands_for_every_customers_time():
    gaps = [1, 1, 1]
    assert queues.lindley(gaps, 2).tolist() == [0, 1, 2]
    assert queues.fifo_waits(1, [5, 5, 5], 2).tolist() == [0, 0, 3]
    for patience in (math.inf, [math.inf] * 3, [9, math.inf, 9]):
        assert queues.offered_waits(gaps, 2, patience, [1], 9).tolist() == [0, 1, 2]


def test_a_day_with_no_arrivals_has_no_waits():
    for waits in (
        queues.lindley([], []),
        queues.lindley_loop([], []),
        queues.fifo_waits([], [], 2),
        queues.offered_waits([], [], 1, [1], 9),
        queues.queue_path([], []).waits,
    ):
        assert waits.shape == (0,)
    assert queues.simulate_queue([], [], until=9).utilization == 0


def test_a_range_of_one_value_gives_that_value():
    assert triangular(5, 5, 5, 2).tolist() == uniform(5, 5, 2).tolist() == [5, 5]


def test_a_constant_is_a_drift_or_a_diffusion():
    w = processes.brownian_motion(2, 4, 3, rng=1)
    for scheme in (processes.euler_maruyama, processes.milstein):
        x = scheme(1, 0.5, 0, 2, 4, 3, rng=1)
        assert x == pytest.approx(np.linspace(0, 2, 5) + 0.5 * w)


def test_a_models_own_result_can_be_replicated():
    def model(rng):
        return models.simulate_inventory(20, 40, months=12, rng=rng)

    runs = output.replicate(model, 3, rng=1)
    assert list(runs) == ["cost", "ordering", "holding", "backlog", "orders"]
    costs = output.replicate(lambda rng: model(rng).cost, 3, rng=1)
    assert np.array_equal(runs["cost"], costs)


@pytest.mark.parametrize("mode", [0.05, 0.3, 1])
def test_a_triangular_fit_is_at_least_as_likely_as_the_truth(mode):
    truth = stats.triang(mode, 2, 10)
    data = truth.rvs(400, random_state=1)
    found = inputs.fit(data, "triangular")
    # Twice the gain is about chi-square, with a degree of freedom for each parameter.
    gain = found.log_likelihood - truth.logpdf(data).sum()
    assert 0 <= 2 * gain < stats.chi2.isf(1e-4, 3)


# Messages


@pytest.mark.parametrize(
    ("column", "words"),
    [
        (["1.5", "2.5", "?", "5"], r"'\?' at position 2"),
        (["2", "1,5"], "'1,5' at position 1.*decimal=\",\""),
        (["2026-03-01", "2026-03-02"], "to_datetime"),
        (["1/3/2026 09:30", "2/3/2026 09:45"], "to_datetime"),
        (["0:05:10", "0:07:00"], "to_timedelta"),
        (["5 min", "7 min"], "to_timedelta"),
        ([1, pd.NA], "position 1, which is missing"),
        (["1.5", "2.5"], "to_numeric"),
    ],
)
def test_an_error_names_the_entry_that_cannot_be_read_and_the_fix(column, words):
    with pytest.raises(TypeError, match=words):
        output.mean_ci(pd.Series(column, dtype=object))
