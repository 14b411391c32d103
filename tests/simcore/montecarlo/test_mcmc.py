"""Metropolis-Hastings, Gibbs and R-hat, against known moments and ArviZ's values."""

import math

import numpy as np
import pytest
from scipy import stats

from simcore.montecarlo import gibbs, importance_sampling, metropolis, r_hat
from simcore.rng import LCG, MersenneTwister, MRG32k3a
from simcore.sampling import normal
from support import SIGMAS, assert_fits, assert_mean


def assert_near(estimate, truth):
    assert abs(estimate.value - truth) < SIGMAS * estimate.half_width / 1.96


def bell(x):
    return -(x**2).sum(axis=1) / 2


def half_line(x):
    return np.where(x > 0, np.log(x) - x, -np.inf)


@pytest.mark.parametrize(
    "cov",
    [[[1e-8]], [[1e10]], [[1, 0.999], [0.999, 1]], np.diag([1e-4, 1, 1e4, 1])],
)
def test_the_tuned_step_suits_any_scale_and_correlation(cov):
    target, d = stats.multivariate_normal(cov=cov), len(cov)
    run = metropolis(target.logpdf, np.zeros(d), 2000, rng=1)
    assert run.draws.shape == (4, 2000, d)
    assert_near(run.mean(lambda x: x[:, 0] * x[:, -1]), cov[0][-1])
    assert run.effective_size(lambda x: x[:, 0]) > 0.15 * 8000 / d


def test_a_given_step_is_kept_and_accepts_as_the_formula_says():
    run = metropolis(bell, 0, 50, step=3, chains=1000, warmup=50, rng=1)
    moved = (np.diff(run.draws[..., 0]) != 0).mean(axis=1)
    assert_mean(moved, 2 / math.pi * math.atan(2 / 3))
    assert run.acceptance_rate == pytest.approx(moved.mean(), abs=0.01)
    assert_fits(run.draws[:, -1, 0], stats.norm())


def test_the_step_is_not_tuned_after_the_warm_up():
    short, long = (metropolis(bell, [0, 0], n, warmup=200, rng=1) for n in (9, 900))
    assert np.array_equal(short.step, long.step)


@pytest.mark.parametrize(
    "rng", [LCG(16807, 0, 2**31 - 1, seed=1), MRG32k3a(), MersenneTwister()]
)
def test_any_generator_drives_it_and_it_stays_in_the_support(rng):
    run = metropolis(half_line, 1, 1500, rng=rng)
    assert run.draws.min() > 0
    assert_near(run.mean(), 2)


def test_a_density_may_be_written_for_one_number():
    def one(x):
        return math.log(x) - x if x > 0 else -math.inf

    runs = [metropolis(f, 1, 50, warmup=50, rng=1).draws for f in (one, half_line)]
    assert runs[0] == pytest.approx(runs[1])


def test_hastingss_term_corrects_a_lopsided_proposal():
    def scale(x, rng):
        z = rng.normal(size=len(x))
        return x[:, 0] * np.exp(z), z

    run = metropolis(half_line, 1, 4, proposal=scale, chains=2000, warmup=60, rng=1)
    assert_fits(run.draws[:, -1, 0], stats.gamma(2))


def test_chains_in_two_far_modes_disagree_even_about_a_symmetric_function():
    run = metropolis(lambda x: bell(abs(x) - 30), [[-30], [30]], 1000, chains=4, rng=1)
    assert run.draws[:, 0, 0].round(-1).tolist() == [-30, 30, -30, 30]
    for f in (None, np.abs):
        assert "The chains disagree" in run.mean(f).warnings[0]


def test_short_or_stuck_chains_and_rare_events_are_warned_of():
    assert "too short" in metropolis(bell, 0, 100, rng=1).mean().warnings[-1]
    assert "equal" in metropolis(bell, 0, 9, step=1e30, rng=1).mean().warnings[-1]
    run = metropolis(bell, 0, 3000, rng=1)
    assert run.mean().warnings == ()
    assert run.mean(lambda x: x == run.draws.max()).warnings


def test_gibbs_has_the_right_law_and_the_right_memory():
    def given(other):
        return lambda x, rng: normal(0, 0.6, len(x), rng=rng) + 0.8 * x[:, other]

    draws = gibbs([given(1), given(0)], [9, 9], 4, chains=3000, warmup=30, rng=1).draws
    assert_mean(draws[:, 0, 0] * draws[:, 0, 1], 0.8)
    assert_mean(draws[:, 0, 0] * draws[:, 1, 0], 0.64)


def test_an_update_may_draw_a_block():
    updates = [lambda x, r: r.random((len(x), 2)), lambda x, r: x[:, :2].sum(axis=1)]
    draws = gibbs(updates, [0, 0, 0], 4, warmup=0, rng=1).draws
    assert draws[..., 2] == pytest.approx(draws[..., :2].sum(axis=2))


@pytest.mark.parametrize(
    ("chains", "n", "k", "expected"),
    [  # from ArviZ 0.23.4
        (4, 100, 0.2, [1.093987, 1.072828, 1.073156]),
        (2, 51, 1, [1.372372, 1.146585, 1.351299]),
        (3, 1000, 0.05, [1.013024, 1.018373, 1.000097]),
    ],
)
def test_r_hat_agrees_with_arviz_on_shifts_scales_and_ties(chains, n, k, expected):
    x = np.sin(np.arange(chains * n) ** 2.0).reshape(chains, n)
    i = np.arange(chains)[:, None]
    found = [r_hat(x + k * i), r_hat(x * (1 + k * i)), r_hat(np.round(x + k * i))]
    assert found == pytest.approx(expected, abs=1e-5)


def test_r_hat_of_chains_that_never_move():
    assert r_hat([[1] * 9, [2] * 9]) == math.inf
    assert math.isnan(r_hat(np.ones((2, 9))))


def noise(x, rng):
    return rng.random(len(x))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: metropolis(half_line, [[1], [-2]], 9), r"\(-2\) is -inf.*start"),
        (lambda: metropolis(np.log, 1, 9, rng=1), r"log_density\(-.*\) is nan"),
        (lambda: metropolis(lambda x: 1 / x**2, 0, 9), r"\(0\) is inf"),
        (lambda: metropolis(lambda x: 0 * x, 0, 9, warmup=5000), "no finite area"),
        (lambda: metropolis(bell, [0, 0], 9, step=[1, 1, 1]), "step has 3 values"),
        (lambda: metropolis(bell, 0, 9, step=0), "above 0"),
        (lambda: metropolis(bell, [[0], [1]], 9, chains=1), "chains must be at least"),
        (lambda: metropolis(bell, 0, 9, proposal=noise), "must return a pair"),
        (lambda: metropolis(bell, 0, 9, proposal=noise, step=1), "not both"),
        (lambda: metropolis(bell, [0, 0], 9, warmup=0).mean(), "Give f"),
        (lambda: gibbs([noise], [0, 0], 9), "drew 1 coordinates, but start has 2"),
        (lambda: gibbs([noise, noise], 0, 9), "drew 2 coordinates, but start has 1"),
        (lambda: gibbs([], 0, 9), "drew 0 coordinates"),
        (lambda: gibbs([lambda x, rng: x + np.nan], 0, 9), r"updates\[0\] has nan"),
        (lambda: r_hat(np.ones((2, 9, 1))), r"shape \(2, 9, 1\)"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def weighted(f, target, proposal, n=20_000):
    return importance_sampling(f, target, proposal, n=n, self_normalized=True, rng=1)


@pytest.mark.parametrize("constant", [0, -5000, 5000])
def test_self_normalizing_needs_no_constant_and_has_a_ratios_error(constant):
    found = weighted(lambda x: x + 1e6, lambda x: constant - x**2 / 2, stats.norm(0, 2))
    assert_near(found, 1e6)
    # The mean squared weight is 4 / √7, and with x² it is 4 / 7 of that.
    square = 4 / math.sqrt(7)
    assert found.effective_size == pytest.approx(20_000 / square, rel=0.02)
    error = math.sqrt(square * 4 / 7 / 20_000)
    assert found.half_width == pytest.approx(1.96 * error, rel=0.02)
    assert found.warnings == ()


def test_self_normalizing_warns_of_poor_weights_and_of_lost_mass():
    z = stats.norm()
    assert "A few weights" in weighted(np.abs, z, stats.norm(6), 1000).warnings[0]
    assert "leaves out" in weighted(lambda x: x > 1, z, stats.expon()).warnings[0]
    assert weighted(lambda x: x > 9, z, z).warnings
    assert weighted(np.abs, z, z).warnings == ()
    with pytest.raises(ValueError, match="0 at every draw"):
        weighted(np.abs, stats.expon(99), z)
    with pytest.raises(TypeError, match="needs self_normalized=True"):
        importance_sampling(np.abs, z.logpdf, z, n=9)
