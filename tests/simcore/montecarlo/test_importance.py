import math
import tracemalloc
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from simcore.montecarlo import importance_sampling, tilted
from simcore.rng import LCG, uniforms
from simcore.sampling import multivariate_normal
from support import ALPHA, BELOW_ONE, Cycle, assert_share

Z = stats.norm()
strict = partial(importance_sampling, level=1 - ALPHA, rng=1)


@pytest.mark.parametrize("b", [2, 5, 30, 35])
def test_a_normal_tail_keeps_its_interval_far_out(b):
    found = strict(lambda z: z > b, Z, stats.norm(b), n=50_000)
    assert found.covers(Z.sf(b))
    assert not found.warnings
    # The second moment of a term is exp(b**2) P(Z > 2b).
    variance = math.expm1(b * b + Z.logsf(2 * b) - 2 * Z.logsf(b))
    expected = Z.isf(ALPHA / 2) * math.sqrt(variance / 50_000)
    assert found.half_width / found.value == pytest.approx(expected, rel=0.06)


def test_batches_merge_to_the_plain_formulas():
    n, proposal = 50_000, stats.norm(0.5, 0.8)
    x = proposal.ppf(uniforms(n, rng=1))
    terms = np.where(abs(x) > 1, x**3, 0) * Z.pdf(x) / proposal.pdf(x)
    found = importance_sampling(
        lambda x: np.where(abs(x) > 1, x**3, 0), Z, proposal, n=n, rng=1
    )
    ends = stats.t.interval(0.95, n - 1, terms.mean(), stats.sem(terms))
    assert (found.low, found.high) == pytest.approx(ends)
    sizes = abs(terms)
    assert found.hits == np.count_nonzero(terms)
    assert found.effective_size == pytest.approx(sizes.sum() ** 2 / (sizes**2).sum())
    assert found.largest_share == pytest.approx(sizes.max() / sizes.sum())


def test_a_late_first_hit_counts():
    rng = Cycle(*[0.1] * 45_000, 0.9)
    found = importance_sampling(lambda z: z > 0, Z, Z, n=50_000, rng=rng)
    assert found.value == pytest.approx(1 / 50_000)


def test_a_tiny_spread_beside_a_large_mean_is_kept():
    found = importance_sampling(lambda z: 1e7 + z / 10, Z, Z, n=30_000, rng=1)
    plain = importance_sampling(lambda z: z / 10, Z, Z, n=30_000, rng=1)
    assert found.half_width == pytest.approx(plain.half_width, rel=1e-5)


def test_intervals_cover_at_their_level():
    rng, proposal = np.random.default_rng(1), stats.norm(5)
    found = [
        importance_sampling(lambda z: z > 5, Z, proposal, n=1000, level=0.8, rng=rng)
        for _ in range(400)
    ]
    assert_share(sum(e.covers(Z.sf(5)) for e in found), 400, 0.8)


def test_discrete_and_continuous_coordinates_mix():
    target, proposal = [stats.poisson(2), Z], [stats.poisson(15), stats.norm(4)]
    found = strict(lambda x: (x > [14, 4]).all(axis=1), target, proposal, n=5000)
    assert found.covers(stats.poisson(2).sf(14) * Z.sf(4))


def test_a_proposal_of_your_own():
    cov = [[1, 0.5], [0.5, 1]]
    proposal = SimpleNamespace(
        sample=partial(multivariate_normal, [5, 5], cov),
        logpdf=stats.multivariate_normal([5, 5], cov).logpdf,
    )
    target = stats.multivariate_normal([0, 0], cov)
    found = strict(lambda x: x.sum(axis=1) > 10, target, proposal, n=20_000)
    assert found.covers(Z.sf(10 / math.sqrt(3)))


def test_the_function_is_not_called_where_the_target_is_impossible():
    found = strict(np.sqrt, stats.uniform(), stats.norm(0.5), n=10_000)
    assert found.covers(2 / 3)


def test_the_ideal_proposal_is_exact():
    found = strict(lambda x: x > 400, stats.expon(), stats.expon(400), n=100)
    assert found.unchecked.covers(math.exp(-400))
    assert found.unchecked.half_width < 1e-10 * found.value
    assert "All 100 terms are equal" in found.warnings[0]


def test_no_hit_says_nothing():
    found = strict(lambda z: z > 8, Z, Z, n=1000)
    assert (found.value, found.high, found.hits) == (0, math.inf, 0)
    assert "None of the 1,000 draws hit" in repr(found)


@pytest.mark.parametrize("t", [2, 9, 12])
def test_too_little_or_too_much_tilt_warns(t):
    found = strict(lambda z: z > 5, Z, stats.norm(t), n=10_000)
    assert "A few weights carry the sum" in found.warnings[0]


def test_one_term_that_carries_the_variance_warns():
    rng = Cycle(*np.linspace(0.01, 0.5, 999), 0.99)
    found = strict(lambda z: 1 + 40 * (z > 2), Z, Z, n=1000, rng=rng)
    assert found.effective_size > 300
    assert "63% of the sum of squares" in found.warnings[0]


def test_toy_generators_and_extreme_uniforms():
    for rng in [LCG(5, 3, 16, seed=9), Cycle(0, BELOW_ONE, 0.6)]:
        found = strict(lambda z: z > 3, Z, stats.norm(3), n=64, rng=rng)
        assert 0 < found.value < found.unchecked.high < 1


def test_memory_is_flat():
    peaks = []
    for n in [50_000, 500_000]:
        tracemalloc.start()
        strict(lambda z: z > 1, Z, Z, n=n)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


def own(sample=uniforms, logpdf=np.zeros_like):
    return SimpleNamespace(sample=sample, logpdf=logpdf)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"f": 3}, "f must be a function"),
        ({"f": lambda z: z * np.nan}, r"f\(.*\) is nan"),
        ({"target": Z.pdf}, "target must be a frozen SciPy"),
        ({"target": []}, "target must be a frozen SciPy"),
        ({"target": [Z, 2]}, r"target\[1\] must be a frozen"),
        ({"target": [Z, Z]}, "2 coordinates, but the proposal has 1"),
        ({"target": stats.poisson(3)}, "both discrete or both continuous"),
        ({"target": own(logpdf=lambda x: x * np.nan)}, "target.logpdf.* is nan"),
        ({"proposal": stats.norm(0, -1)}, "invalid parameters"),
        ({"proposal": stats.norm(60)}, "largest term is about 1e-7"),
        (
            {"proposal": SimpleNamespace(logpdf=Z.logpdf)},
            "proposal must be a function sampler",
        ),
        ({"proposal": own(sample=lambda size, rng: [0.5])}, "100 values, not 1"),
        ({"proposal": own(logpdf=lambda x: x - np.inf)}, "disagree"),
        ({"n": 1}, "n must be at least 2"),
        ({"level": 95}, "level=0.95"),
    ],
)
def test_bad_input(change, message):
    given = {"f": lambda z: z > 0, "target": Z, "proposal": Z, "n": 100} | change
    with pytest.raises((TypeError, ValueError), match=message):
        strict(**given)


@pytest.mark.parametrize("t", [-1.5, 0, 0.4])
@pytest.mark.parametrize(
    ("distribution", "points"),
    [
        (stats.norm(1, 2), [-1, 0, 3]),
        (stats.expon(1, 2), [1.5, 2, 7]),
        (stats.gamma(0.7, loc=-1, scale=0.5), [0, 1, 4]),
        (stats.erlang(3), [1, 2, 4]),
        (stats.poisson(3, loc=2), [2, 3, 9]),
        (stats.bernoulli(1e-9), [0, 1]),
        (stats.binom(10, 0.3), [0, 4, 10]),
    ],
)
def test_tilting_multiplies_the_density_by_an_exponential(distribution, points, t):
    new = tilted(distribution, t)
    name = "logpdf" if hasattr(new, "logpdf") else "logpmf"
    logs = getattr(new, name)(points) - getattr(distribution, name)(points)
    assert np.diff(logs) == pytest.approx(t * np.diff(points), abs=1e-9)
    same = tilted(distribution, mean=new.mean())
    assert same.stats("mv") == pytest.approx(new.stats("mv"))


def test_a_constant_cannot_move():
    assert tilted(stats.bernoulli(0), 3).mean() == 0
    with pytest.raises(ValueError, match="No tilt has mean"):
        tilted(stats.bernoulli(0), mean=0.5)


@pytest.mark.parametrize(
    ("distribution", "given", "message"),
    [
        (stats.expon(scale=0.5), {"t": 2}, "below the distribution's rate, 2"),
        (stats.expon(), {"mean": -1}, "No tilt has mean -1"),
        (stats.lognorm(1), {"t": 1}, "a lognorm distribution"),
        (Z, {}, "either t or mean"),
        (Z, {"t": 1, "mean": 1}, "either t or mean"),
        (Z, {"t": math.nan}, "t must be a finite"),
        (3, {"t": 1}, "frozen SciPy"),
    ],
)
def test_bad_tilts(distribution, given, message):
    with pytest.raises((TypeError, ValueError), match=message):
        tilted(distribution, **given)
