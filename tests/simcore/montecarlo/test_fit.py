"""The goodness-of-fit statistic and its p-value."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

from simcore.montecarlo import exact_fit_tail, fit_statistic, fit_test
from simcore.output import monte_carlo_test, proportion_sample_size
from simcore.rng import LCG
from simcore.sampling import multinomial
from support import ALPHA

RATIO = [9, 3, 3, 1]
MENDEL = [315, 108, 101, 32]


def test_the_worked_example():
    def null(size, *, rng):
        return fit_statistic(multinomial(100, RATIO, size, rng=rng), RATIO)

    assert exact_fit_tail(100, RATIO, 2.4) == pytest.approx(0.19483, abs=5e-6)
    assert stats.chi2(3).sf(4.8) == pytest.approx(0.18704, abs=5e-6)
    assert round(proportion_sample_size(rel_tol=0.05, guess=0.19483), -1) == 6350
    p = monte_carlo_test(2.4, null, n=200_000, level=1 - ALPHA, rng=1)
    assert p.covers(0.19483)
    assert not p.covers(0.18704)


def test_mendels_counts():
    g = stats.power_divergence(MENDEL, 556 * np.array(RATIO) / 16, lambda_=0)
    assert 2 * fit_statistic(MENDEL, RATIO) == pytest.approx(g.statistic)
    exact = exact_fit_tail(556, RATIO, g.statistic / 2)
    assert exact == pytest.approx(g.pvalue, abs=0.005)
    assert fit_test(MENDEL, RATIO, level=1 - ALPHA, rng=1).covers(exact)


def test_an_empty_cell_adds_nothing():
    found = fit_statistic([[4, 0, 0], [2, 2, 0]], [1, 1, 0])
    assert found == pytest.approx([4 * math.log(2), 0])


@pytest.mark.parametrize("weights", [[1, 1, 1], [9, 3, 3, 1], [2, 0, 1], [0, 1]])
def test_enumeration_matches_a_plain_sum_with_exact_ties(weights):
    def ratio(counts):  # whole numbers whose quotient rises with the statistic
        pairs = list(zip(counts, weights, strict=True))
        return math.prod(c**c for c, _ in pairs), math.prod(w**c for c, w in pairs)

    every = itertools.product(range(7), repeat=len(weights))
    possible = [c for c in every if sum(c) == 6 and ratio(c)[1]]
    chances = stats.multinomial(6, np.divide(weights, sum(weights))).pmf(possible)
    for counts in possible:
        top, bottom = ratio(counts)
        hit = [a * bottom >= top * b for a, b in map(ratio, possible)]
        found = exact_fit_tail(6, weights, fit_statistic(counts, weights))
        assert found == pytest.approx(chances @ hit)


def test_simulation_counts_ties_among_empty_cells():
    p = fit_test([2, 1, 0, 0, 0, 0], [1] * 6, level=1 - ALPHA, rng=1)
    assert p.covers(1 - 5 / 6 * 4 / 6)  # any repeat among three dice


def test_a_hopeless_fit_is_not_impossible():
    assert fit_test([0, 0, 0, 100], RATIO, n=999, rng=1).value == 0.001


def test_a_toy_generator_drives_it():
    assert 0 < fit_test(MENDEL, RATIO, n=64, rng=LCG(5, 3, 16, seed=9)).value <= 1


@pytest.mark.parametrize("function", [fit_statistic, fit_test])
@pytest.mark.parametrize(
    ("counts", "weights", "words"),
    [
        ([1, 2], [1, 1, 1], "every cell"),
        ([1, -2], [1, 1], "position 1"),
        ([0.4, 0.6], [1, 1], "whole number"),
        ([1, math.nan], [1, 1], "position 1"),
        ([0, 0], [1, 1], "only zeros"),
        ([1, 2], [1, 0], "weight 0"),
        ([1, 2], [1, -1], "negative"),
    ],
)
def test_bad_counts_are_refused(function, counts, weights, words):
    with pytest.raises(ValueError, match=words):
        function(counts, weights)


@pytest.mark.parametrize(("trials", "cells"), [(668, 4), (10**7, 2), (1, 101)])
def test_too_large_an_enumeration_is_refused(trials, cells):
    with pytest.raises(ValueError, match="fit_test"):
        exact_fit_tail(trials, [1] * cells, 1)
