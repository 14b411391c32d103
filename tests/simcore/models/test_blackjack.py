"""Blackjack: each rule on scripted cards, and the whole game against exact values."""

import math
import tracemalloc

import numpy as np
import pytest
from models.blackjack_exact import exact_profit

from simcore.models import (
    BlackjackRules,
    _blackjack,
    basic_strategy,
    blackjack_profit,
    play_blackjack,
)
from simcore.rng import LCG
from support import BELOW_ONE, SIGMAS, Cycle, assert_mean, skewed_ends


def prefer(*wishes):
    """The first legal move among the wishes, and otherwise stand."""
    return lambda hand: next((m for m in wishes if m in hand.moves), "stand")


def like_the_dealer(hand):
    return "hit" if hand.total < 17 else "stand"


def never_bust(hand):
    return "hit" if hand.total < (18 if hand.soft else 12) else "stand"


def plain(hand):
    """Basic strategy, with no doubling or splitting."""
    return basic_strategy(
        type(hand)(cards=hand.cards, upcard=hand.upcard, moves=("stand", "hit"))
    )


STAND, HIT, BASIC = prefer(), prefer("hit"), basic_strategy
DOUBLE, SPLIT = prefer("double"), prefer("split")
GREEDY, QUIT = prefer("split", "double"), prefer("surrender")

# Cards come in the order: player, upcard, player, hole card, and then as drawn.
SCRIPTS = {
    "higher total wins": ([10, 10, 10, 9], STAND, {}, 1),
    "lower total loses": ([10, 10, 8, 9], STAND, {}, -1),
    "equal totals tie": ([10, 10, 9, 9], STAND, {}, 0),
    "dealer draws to 16": ([10, 10, 8, 6, 3], STAND, {}, -1),
    "dealer busts": ([2, 10, 3, 6, 6], STAND, {}, 1),
    "a bust loses before the dealer draws": ([10, 10, 6, 6, 6], HIT, {}, -1),
    "21 stands": ([10, 10, 5, 10, 6], HIT, {}, 1),
    "an ace falls to 1": ([1, 10, 5, 9, 10, 4], like_the_dealer, {}, 1),
    "dealer's ace falls to 1": ([10, 1, 8, 5, 10, 3], STAND, {}, -1),
    "natural": ([1, 10, 10, 6], HIT, {}, 1.5),
    "natural at 6 to 5": ([10, 5, 1, 6], HIT, {"natural_pays": 1.2}, 1.2),
    "2 and 5 are no natural": ([2, 5, 5, 2, 10], STAND, {}, -1),
    "two naturals tie": ([1, 10, 10, 1], HIT, {}, 0),
    "peek under an ace": ([5, 1, 6, 10], DOUBLE, {}, -1),
    "peek under a ten": ([8, 10, 8, 1], SPLIT, {}, -1),
    "no peek, doubled 21": ([5, 1, 6, 10, 10], DOUBLE, {"peeks": False}, -2),
    "no peek, split": ([8, 10, 8, 1, 3, 10, 10, 2], GREEDY, {"peeks": False}, -4),
    "stands on soft 17": ([10, 6, 8, 1], STAND, {}, 1),
    "hits soft 17": ([10, 6, 8, 1, 2], STAND, {"hits_soft_17": True}, -1),
    "never hits hard 17": ([10, 6, 8, 10, 1], STAND, {"hits_soft_17": True}, 1),
    "double takes one card": ([5, 10, 6, 7, 2], DOUBLE, {}, -2),
    "double draws an ace": ([4, 10, 6, 10, 1], DOUBLE, {}, 2),
    "soft double": ([1, 10, 6, 9, 3], DOUBLE, {}, 2),
    "double busts": ([10, 6, 6, 10, 10], DOUBLE, {}, -2),
    "no double on three cards": ([2, 6, 3, 10, 6, 9, 10], BASIC, {}, 1),
    "double from 9": ([4, 10, 5, 8, 10], DOUBLE, {"double_from": 9}, 2),
    "no double on 8": ([3, 10, 5, 8], DOUBLE, {"double_from": 9}, -1),
    "split hands are settled apart": ([9, 10, 9, 8, 10, 2], SPLIT, {}, 0),
    "king and queen split": ([13, 10, 12, 8, 9, 9], SPLIT, {}, 2),
    "one split hand busts": ([8, 7, 8, 9, 5, 10, 10, 10], BASIC, {}, 0),
    "both split hands bust": ([8, 7, 8, 9, 5, 10, 6, 10], BASIC, {}, -2),
    "double after split": ([8, 10, 8, 7, 3, 9, 2, 10], GREEDY, {}, 4),
    "none after split": (
        [8, 10, 8, 7, 3, 2],
        GREEDY,
        {"double_after_split": False},
        -2,
    ),
    "four hands at most": ([9, 10, 9, 7, 9, 9, 9, 9, 9, 9], SPLIT, {}, 4),
    "three hands at most": ([9, 10, 9, 7, 9, 9, 9, 9], SPLIT, {"max_hands": 3}, 3),
    "no splitting": ([9, 10, 9, 7], SPLIT, {"max_hands": 1}, 1),
    "split 21 is no natural": ([1, 10, 1, 6, 10, 10, 5], SPLIT, {}, 0),
    "split aces take one card": ([1, 10, 1, 7, 2, 1], BASIC, {}, -2),
    "resplit aces": ([1, 10, 1, 7, 1, 9, 9, 9], BASIC, {"resplit_aces": True}, 3),
    "hit split aces": ([1, 10, 1, 7, 2, 7, 9], BASIC, {"hit_split_aces": True}, 2),
    "surrender": ([10, 10, 6, 9], QUIT, {"surrender": True}, -0.5),
    "surrender is off": ([10, 10, 6, 9], QUIT, {}, -1),
    "late surrender": ([10, 10, 6, 1], QUIT, {"surrender": True, "peeks": False}, -1),
    "no surrender after a split": (
        [8, 10, 8, 9, 7, 7],
        prefer("split", "surrender"),
        {"surrender": True},
        -2,
    ),
}


@pytest.mark.parametrize(
    ("cards", "strategy", "rules", "profit"), SCRIPTS.values(), ids=SCRIPTS
)
def test_a_scripted_round(cards, strategy, rules, profit):
    # The natural that follows is dealt only if the round used just its own cards.
    rng = Cycle(*(np.array([*cards, 1, 7, 10, 7]) - 0.5) / 13)
    rules = BlackjackRules(**rules)
    profits = play_blackjack(4, strategy=strategy, rules=rules, rng=rng)
    assert profits.tolist() == [profit, rules.natural_pays] * 2


def test_basic_strategy_is_the_best_and_loses_the_published_amount():
    rules = BlackjackRules()
    best = exact_profit(rules)
    assert round(100 * best, 6) == -0.511734
    assert exact_profit(rules, BASIC) == pytest.approx(best, abs=1e-13)
    rules = BlackjackRules(surrender=True)
    assert exact_profit(rules, BASIC) == pytest.approx(exact_profit(rules), abs=1e-13)


@pytest.mark.parametrize(
    ("strategy", "rules", "percent"),
    [
        (BASIC, {}, -0.512),
        (like_the_dealer, {}, -5.675),
        (never_bust, {}, -6.079),
        (plain, {}, -2.421),
        (BASIC, {"natural_pays": 1.2}, -1.865),
    ],
)
def test_the_engine_meets_the_exact_values_in_the_book(strategy, rules, percent):
    rules = BlackjackRules(**rules)
    exact = exact_profit(rules, strategy)
    assert round(100 * exact, 3) == percent
    assert_mean(play_blackjack(100_000, strategy=strategy, rules=rules, rng=1), exact)


class Loaded:
    """An infinite deck of a few ranks, in which one rule often decides a round."""

    def __init__(self, deck):
        self.deck, self.rng = deck, np.random.default_rng(1)

    def random(self, size):
        cards = self.rng.choice(list(self.deck), size, p=list(self.deck.values()))
        return (cards - 0.5) / 13


@pytest.mark.parametrize(
    ("change", "deck"),
    [
        ({"hits_soft_17": True}, {1: 0.35, 3: 0.1, 6: 0.3, 10: 0.25}),
        ({"peeks": False}, {1: 0.3, 8: 0.4, 10: 0.3}),
        ({"double_from": 21}, {5: 0.3, 6: 0.3, 10: 0.4}),
        ({"max_hands": 2}, {6: 0.2, 8: 0.6, 10: 0.2}),
        ({"resplit_aces": True, "hit_split_aces": True}, {1: 0.5, 6: 0.3, 10: 0.2}),
    ],
    ids=str,
)
def test_a_rule_has_its_exact_effect_where_it_matters_much(change, deck):
    rules = BlackjackRules(**change)
    profits = play_blackjack(40_000, rules=rules, rng=Loaded(deck))
    assert_mean(profits, exact_profit(rules, BASIC, deck))
    with pytest.raises(AssertionError):  # the run is long enough to notice the rule
        assert_mean(profits, exact_profit(BlackjackRules(), BASIC, deck))


def test_the_estimate_is_the_interval_of_the_same_rounds():
    profits = play_blackjack(40_000, rng=1)
    estimate = blackjack_profit(40_000, level=0.9, rng=1)
    ends = skewed_ends(profits, 0.9)
    assert (estimate.low, estimate.high) == pytest.approx(ends)
    assert estimate.n == 40_000
    assert not estimate.warnings


def cards_of_each_shoe(monkeypatch, rules, strategy, rounds):
    """Play, and list the cards that each round of each shoe took."""
    shoes, play, play_shoe = [], _blackjack._Table.play, _blackjack._play_shoe

    def watched_round(table, draw):
        shoes[-1].append(taken := [])
        return play(table, lambda: taken.append(draw()) or taken[-1])

    monkeypatch.setattr(_blackjack._Table, "play", watched_round)
    monkeypatch.setattr(
        _blackjack, "_play_shoe", lambda *args: shoes.append([]) or play_shoe(*args)
    )
    play_blackjack(rounds, strategy=strategy, rules=rules, rng=1)
    return shoes


@pytest.mark.parametrize(("decks", "penetration"), [(1, 0), (2, 0.5), (1, 1)])
def test_a_shoe_is_dealt_to_its_mark_and_no_card_twice(monkeypatch, decks, penetration):
    rules = BlackjackRules(decks=decks, penetration=penetration, max_hands=8)
    shoes = cards_of_each_shoe(monkeypatch, rules, prefer("split", "hit"), 2000)
    stock = decks * np.array([0, *[4] * 9, 16])
    for rounds in shoes:
        cards = np.concatenate(rounds)
        assert len(cards) - len(rounds[-1]) < max(52 * decks * penetration, 1)
        assert len(cards) >= 52 * decks * penetration
        assert (np.bincount(cards[: 52 * decks], minlength=11) <= stock).all()
        # What is drawn from the discards cannot be on the table already.
        assert (np.bincount(rounds[-1], minlength=11) <= stock).all()
    assert any(sum(map(len, s)) > 52 * decks for s in shoes) == (penetration == 1)


def test_naturals_are_as_common_as_in_one_real_deck():
    rules = BlackjackRules(decks=1, penetration=0, natural_pays=7)
    profits = play_blackjack(30_000, strategy=STAND, rules=rules, rng=1)
    chance = 2 * 4 * 16 / (52 * 51) * (1 - 2 * 3 * 15 / (50 * 49))
    assert_mean(profits == 7, chance)


@pytest.mark.parametrize("shoes", [200, 20_000])
def test_the_interval_allows_for_dependence_within_a_shoe(monkeypatch, shoes):
    """If a shoe's 25 rounds all agree, the error is 5 times that of lone rounds."""
    signs = np.random.default_rng(1).choice([-1.0, 1.0], shoes)
    rigged = ([sign] * 25 for sign in signs)
    monkeypatch.setattr(_blackjack, "_from_shoes", lambda *args: rigged)
    estimate = blackjack_profit(25 * shoes - 3, rules=BlackjackRules(decks=6))
    assert estimate.n == 25 * shoes
    assert estimate.value == pytest.approx(signs.mean())
    spread = SIGMAS / math.sqrt(2 * 4096)  # of a standard deviation from 4,096 groups
    assert estimate.half_width == pytest.approx(1.96 / math.sqrt(shoes), rel=spread)


def test_a_short_run_still_plays_thirty_shoes():
    assert (
        blackjack_profit(2, rules=BlackjackRules(decks=1, penetration=0), rng=1).n == 30
    )


@pytest.mark.parametrize("decks", [None, 1])
def test_any_generator_can_deal(decks):
    rules = BlackjackRules(decks=decks, penetration=1)
    for rng in [LCG(5, 3, 16, seed=9), Cycle(0.0), Cycle(BELOW_ONE)]:
        profits = play_blackjack((10, 20), rules=rules, rng=rng)
        assert profits.shape == (10, 20)
        assert (np.abs(profits) <= 8).all()
    assert play_blackjack(0, rules=rules).shape == (0,)


@pytest.mark.parametrize("decks", [None, 2])
def test_memory_is_flat(monkeypatch, decks):
    for name in ["_CARDS_AT_ONCE", "_ROUNDS_AT_ONCE"]:
        monkeypatch.setattr(_blackjack, name, 2000)
    monkeypatch.setattr(_blackjack, "_GROUPS", 100)
    peaks = []
    for rounds in [4000, 24_000]:
        tracemalloc.start()
        blackjack_profit(
            rounds, strategy=STAND, rules=BlackjackRules(decks=decks), rng=1
        )
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < 4 * 20_000  # under half a float a round


@pytest.mark.parametrize("move", ["split", "Hit", None, np.array([1, 2])])
def test_an_illegal_move_is_refused_with_its_hand(move):
    rng = Cycle(*(np.array([10, 7, 6, 9]) - 0.5) / 13)
    message = r"cards \(6, 10\) against upcard 7.*\('stand', 'hit', 'double'\)"
    with pytest.raises(ValueError, match=message):
        play_blackjack(1, strategy=lambda hand: move, rng=rng)


def test_a_random_strategy_is_refused():
    rng = np.random.default_rng(1)
    with pytest.raises(ValueError, match="must depend on the hand alone"):
        play_blackjack(100, strategy=lambda hand: rng.choice(hand.moves), rng=1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: BlackjackRules(decks=0), "decks must be at least 1"),
        (lambda: BlackjackRules(decks=1.5), "decks must be a whole number"),
        (lambda: BlackjackRules(penetration=75), r"write penetration=0\.75"),
        (lambda: BlackjackRules(natural_pays="3:2"), "natural_pays must be a number"),
        (lambda: BlackjackRules(max_hands=9), "max_hands must be at most 8"),
        (lambda: BlackjackRules(peeks="no"), "peeks must be True or False"),
        (lambda: play_blackjack(5, rules={"decks": 6}), "must be a BlackjackRules"),
        (lambda: play_blackjack(5, strategy="hit"), "strategy must be a function"),
        (lambda: blackjack_profit(1), "rounds must be at least 2"),
        (lambda: blackjack_profit(10, level=95), r"write level=0\.95"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
