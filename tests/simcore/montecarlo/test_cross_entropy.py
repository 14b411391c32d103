from functools import partial

import numpy as np
import pytest
from scipy import stats

from simcore.montecarlo import cross_entropy, importance_sampling
from simcore.rng import LCG
from support import ALPHA, Cycle

Z = stats.norm()
strict = partial(cross_entropy, n=10_000, level=1 - ALPHA, rng=1)


def total(x):
    return x.sum(axis=1)


@pytest.mark.parametrize(
    ("target", "threshold", "sum_law"),
    [
        ([stats.expon()] * 10, 40, stats.gamma(10)),
        ([stats.gamma(2), stats.gamma(0.5)], 30, stats.gamma(2.5)),
        ([stats.norm(1, 3), stats.norm(0, 4)], 36, stats.norm(1, 5)),
        ([stats.poisson(1), stats.poisson(3)], 25, stats.poisson(4)),
        ([stats.bernoulli(0.01)] * 8, 4, stats.binom(8, 0.01)),
        ([stats.binom(9, 0.1), stats.bernoulli(0.1)], 7, stats.binom(10, 0.1)),
        ([stats.bernoulli(0), stats.bernoulli(1), Z], 6, stats.norm(1)),
        ([Z], -1, Z),
    ],
)
def test_sums_have_their_known_tails(target, threshold, sum_law):
    found = strict(total, target, threshold)
    assert found.covers(sum_law.sf(threshold))
    assert found.half_width < 0.3 * found.value
    assert not found.warnings
    assert found.thresholds[-1] == threshold
    assert found.means.shape == (len(found.thresholds) + 1, len(target))
    assert found.means[0] == pytest.approx([part.mean() for part in target])


def test_inputs_that_are_usually_1_are_hedged_too():
    found = strict(lambda x: -total(x), [stats.bernoulli(0.99)] * 8, -4)
    assert found.covers(stats.binom(8, 0.01).sf(4))


@pytest.mark.parametrize("ways", [2, 3])
def test_losing_a_way_to_the_event_withholds_the_interval(ways):
    inputs = [stats.norm(50, 0.01)] * ways
    found = strict(lambda x: x.max(axis=1), inputs, 50.05)
    assert found.withheld
    assert found.unchecked.high < ways * Z.sf(5)
    assert "gave it up" in found.warnings[-1]


def test_an_input_that_never_mattered_does_not_warn():
    found = strict(lambda x: x[:, 0], [Z, stats.norm(0, 1000), stats.expon()], 5)
    assert found.covers(Z.sf(5))
    assert not found.warnings


def test_it_reaches_far_out():
    assert strict(lambda z: z, Z, 30).covers(Z.sf(30))


def test_a_round_moves_towards_the_conditional_mean():
    found = strict(lambda z: z, Z, 3, pilot=100_000)
    for before, after, bar in zip(
        found.means[:-1, 0], found.means[1:, 0], found.thresholds, strict=True
    ):
        aim = Z.pdf(bar) / Z.sf(bar)
        assert after == pytest.approx(0.3 * before + 0.7 * aim, abs=0.02)


def test_the_estimate_uses_only_fresh_draws():
    u = np.random.default_rng(1).random(50_000)
    found = strict(lambda z: z, Z, 5, rng=Cycle(*u))
    rest = Cycle(*u[2000 * len(found.thresholds) :])
    again = importance_sampling(lambda z: z > 5, Z, found.proposal, n=10_000, rng=rest)
    assert (again.value, again.n) == (found.value, found.n)


def test_a_toy_generator_drives_it():
    found = strict(lambda z: z, Z, 4, n=16, rng=LCG(5, 3, 16, seed=9))
    assert 0 < found.value < 1e-3


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"score": lambda z: z > 9, "threshold": 0.5}, "21 rounds.*too flat"),
        ({"threshold": 1e6}, "After 100 rounds"),
        ({"target": stats.bernoulli(0.5), "threshold": 1}, "may be impossible"),
        ({"score": lambda z: z * np.nan}, r"score\(.*\) is nan"),
        ({"score": None}, "score must be a function"),
        ({"target": [Z, stats.pareto(3)]}, r"target\[1\] is a pareto"),
        ({"target": stats.multivariate_normal([0, 0])}, "frozen SciPy"),
        ({"threshold": np.inf}, "threshold must be a finite"),
        ({"pilot": 50}, "under 10 draws"),
        ({"elite": 10}, "elite=0.1"),
    ],
)
def test_bad_input(change, message):
    given = {"score": lambda z: z, "target": Z, "threshold": 4, "pilot": 200} | change
    with pytest.raises((TypeError, ValueError), match=message):
        strict(**given)
