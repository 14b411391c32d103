import math

import numpy as np
import pytest
from scipy import stats

from simcore.rng import LCG
from simcore.sampling import deal, deal_by_redrawing
from support import ALPHA, BELOW_ONE, Cycle, assert_mean

both = pytest.mark.parametrize("dealer", [deal, deal_by_redrawing])


@both
@pytest.mark.parametrize(("cards", "hand"), [(4, 4), (6, 3)])
def test_every_ordered_hand_is_equally_likely(dealer, cards, hand):
    hands = dealer(cards, hand, 50_000, rng=1)
    _, counts = np.unique(hands @ cards ** np.arange(hand), return_counts=True)
    assert len(counts) == math.perm(cards, hand)
    assert stats.chisquare(counts).pvalue > ALPHA


@both
@pytest.mark.parametrize("cards", [1, 52, 256, 257])
def test_a_whole_deck_is_a_permutation(dealer, cards):
    decks = dealer(cards, cards, (2, 3), rng=1)
    assert decks.shape == (2, 3, cards)
    assert (np.sort(decks) == np.arange(cards)).all()


@both
def test_extreme_uniforms_and_empty_deals(dealer):
    assert dealer(52, 2, 1, rng=Cycle(0.0, BELOW_ONE)).tolist() == [[0, 51]]
    assert dealer(52, 0, 3, rng=1).shape == (3, 0)
    assert dealer(52, 5, 0, rng=1).shape == (0, 5)
    with pytest.raises(ValueError, match="hand must be at most 52"):
        dealer(52, 53, 1)


def test_redrawing_costs_what_the_coupon_collector_pays():
    u, costs = np.random.default_rng(1).random((500, 200)), []
    for row in u:
        deal_by_redrawing(6, 6, 1, rng=(source := Cycle(*row)))
        costs.append(source.used)
    assert_mean(costs, 14.7)


def test_a_short_period_stops_redrawing_but_not_the_shuffle():
    with pytest.raises(ValueError, match="with 16 of 52 dealt"):
        deal_by_redrawing(52, 52, 1, rng=LCG(5, 3, 16, seed=9))
    assert len(set(deal(52, 52, 1, rng=LCG(5, 3, 16, seed=9))[0])) == 52


def test_a_vast_deck_is_dealt_from_but_not_shuffled_many_times():
    assert deal_by_redrawing(10**9, 3, 10, rng=1).shape == (10, 3)
    with pytest.raises(ValueError, match="one result may hold"):
        deal(10**9, 10**9, 10)
