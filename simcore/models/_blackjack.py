"""Playing blackjack, from an infinite deck or from a shoe."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from operator import length_hint
from typing import Any, TypeAlias

import numpy as np

from simcore._arguments import arrays, functions, numbers
from simcore._estimate import Estimate, withhold
from simcore._intervals import mean_interval, summarise
from simcore._streams import as_source, uniforms
from simcore._types import FloatArray, RngLike, Size, UniformSource
from simcore.models._blackjack_rules import (
    BlackjackHand,
    BlackjackRules,
    basic_strategy,
    legal_moves,
)
from simcore.output import ratio_ci
from simcore.sampling import deal

__all__ = ["blackjack_profit", "play_blackjack"]

Strategy: TypeAlias = Callable[[BlackjackHand], str]
_Draw: TypeAlias = Callable[[], int]
_DEFAULT_RULES = BlackjackRules()
_VALUES = np.minimum(np.arange(1, 14), 10)  # of the ace, 2, ..., 10, jack, queen, king
_CARDS_AT_ONCE = 2**18
_ROUNDS_AT_ONCE = 2**15
_FEWEST_SHOES = 30
_GROUPS = 4096  # shoes are pooled into this many independent groups, for flat memory
_DRAWING = 22  # a dealer's state from here up must draw; one below is a final total


def play_blackjack(
    size: Size,
    *,
    strategy: Strategy = basic_strategy,
    rules: BlackjackRules = _DEFAULT_RULES,
    rng: RngLike = None,
) -> FloatArray:
    """Play successive rounds of blackjack for a bet of 1, and return their profits.

    With a finite shoe, which each call shuffles afresh, the profits are not
    independent. `blackjack_profit` allows for that.

    Parameters
    ----------
    size : int or tuple of ints
        The shape of the result.
    strategy : function
        Takes a `BlackjackHand`, and returns one of its ``moves``. The answer is
        remembered, so it must depend on the hand alone: it cannot count cards. A
        total of 21 stands without asking.
    rules : BlackjackRules
        The table's rules.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> play_blackjack(5, strategy=lambda hand: "stand", rng=1).shape
    (5,)
    """
    shape = numbers.shape(size)
    table = _Table(strategy, rules)
    rng = as_source(rng)
    rounds = math.prod(shape)
    if rules.decks is None:
        profits = _from_deck(table, rounds, rng)
    else:
        shoes = _from_shoes(table, rules.decks, rounds, rng)
        profits = itertools.chain.from_iterable(shoes)
    return np.fromiter(profits, np.float64, rounds).reshape(shape)


def blackjack_profit(
    rounds: int,
    *,
    strategy: Strategy = basic_strategy,
    rules: BlackjackRules = _DEFAULT_RULES,
    level: float = 0.95,
    rng: RngLike = None,
) -> Estimate:
    """Estimate the long-run profit a round, for a bet of 1, in constant memory.

    Parameters
    ----------
    rounds : int
        How many to play. With a finite shoe the interval is made from whole shoes,
        which are independent: it finishes the last one, and plays at least 30.
    strategy, rules, rng
        As for `play_blackjack`.
    level : float
        The confidence level.

    Examples
    --------
    >>> blackjack_profit(10_000, strategy=lambda hand: "stand", rng=1).high < -0.1
    True
    """
    rounds = numbers.integer("rounds", rounds, least=2)
    level = numbers.fraction("level", level)
    table = _Table(strategy, rules)
    rng = as_source(rng)
    if rules.decks is None:
        profits = _from_deck(table, rounds, rng)
        sizes = arrays.block_sizes(rounds, 1, _ROUNDS_AT_ONCE)
        blocks = (np.fromiter(profits, np.float64, size) for size in sizes)
        moments, dependence = summarise(blocks)
        return withhold(mean_interval(moments, level), *dependence)
    # Divide the profit by the rounds, and judge the error from whole shoes.
    totals, lengths = np.zeros((2, _GROUPS))
    played = 0
    for count, shoe in enumerate(_from_shoes(table, rules.decks, rounds, rng)):
        totals[count % _GROUPS] += sum(shoe)
        lengths[count % _GROUPS] += len(shoe)
        played += len(shoe)
        if played >= rounds and count + 1 >= _FEWEST_SHOES:
            break
    estimate = ratio_ci(totals[: count + 1], lengths[: count + 1], level=level)
    return replace(estimate, n=played, method="whole shoes")


def _from_deck(table: _Table, rounds: int, rng: UniformSource) -> Iterator[float]:
    """Give the profit of each round from an infinite deck."""
    size = min(6 * rounds, _CARDS_AT_ONCE)
    ranks = ((13 * uniforms(size, rng=rng)).astype(int) for _ in itertools.count())
    blocks = (_VALUES[block].tolist() for block in ranks)
    draw = itertools.chain.from_iterable(blocks).__next__
    return map(table.play, itertools.repeat(draw, rounds))


def _from_shoes(table: _Table, decks: int, rounds: int, rng: Any) -> Iterator[Any]:
    """Give each shoe's profits, without end. About `rounds` rounds will be wanted."""
    cards = 52 * decks
    dealt = max(table.rules.penetration * cards, 1)
    at_once = min(math.ceil(6 * rounds / dealt), rounds, _CARDS_AT_ONCE // cards)
    while True:
        for shoe in _VALUES[deal(cards, cards, at_once, rng=rng) % 13]:
            yield _play_shoe(table, shoe.tolist(), cards - dealt, rng)


def _play_shoe(table: _Table, shoe: list[int], reserve: float, rng: Any) -> list[float]:
    """Play rounds until no more than `reserve` cards are left."""

    def discards() -> Iterator[int]:
        count = len(shoe) - left  # all but the cards of the round in play
        order = uniforms(count, rng=rng).argsort(kind="stable")
        yield from (shoe[i] for i in order.tolist())

    unseen = iter(shoe)
    profits = []
    draw = itertools.chain(unseen, discards()).__next__
    while (left := length_hint(unseen)) > reserve:
        profits.append(table.play(draw))
    return profits


class _Table:
    """Plays rounds, and remembers the strategy's move in each hand that it has met."""

    def __init__(self, strategy: Strategy, rules: BlackjackRules) -> None:
        functions.require_callable("strategy", strategy, "strategy(hand)")
        wanted = "a BlackjackRules, such as BlackjackRules(decks=6)"
        numbers.require_type("rules", rules, BlackjackRules, wanted)
        self.strategy = strategy
        self.rules = rules
        self.steps = _dealer_steps(rules.hits_soft_17)
        self.openings: dict[tuple[int, int, int], _Spot] = {}
        self.spots: dict[tuple[tuple[int, ...], int, int, bool], _Spot] = {}

    def play(self, draw: _Draw) -> float:
        """Play one round for a bet of 1, and return the player's profit."""
        first, up, second, hole = draw(), draw(), draw(), draw()
        natural = up * hole == 10 and up + hole == 11  # an ace and a ten
        if first * second == 10 and first + second == 11:
            return 0.0 if natural else self.rules.natural_pays
        if natural and self.rules.peeks:
            return -1.0
        spot = self.openings.get((first, second, up))
        if spot is None:
            spot = self.openings[first, second, up] = self._spot((first, second), up)
        if spot.move == "split":
            return self._split(first, up, hole, draw)
        if spot.move == "surrender":
            return -1.0 if natural else -0.5
        total, bet = self._finish(spot, up, draw)
        if total > 21 or natural:
            return -bet
        dealer = self._dealer(up, hole, draw)
        return bet if total > dealer else -bet if total < dealer else 0.0

    def _finish(self, spot: _Spot, up: int, draw: _Draw) -> tuple[int, float]:
        """Play out one hand, and return its total and its bet."""
        if spot.move == "double":
            card = draw()
            points = sum(spot.cards) + card
            return points + 10 * (points <= 11 and (card == 1 or 1 in spot.cards)), 2.0
        while spot.move == "hit":
            card = draw()
            if card not in spot.after:
                spot.after[card] = self._spot((*spot.cards, card), up)
            spot = spot.after[card]
        return spot.total, 1.0

    def _dealer(self, up: int, hole: int, draw: _Draw) -> int:
        steps = self.steps
        state = steps[steps[_DRAWING][up]][hole]
        while state >= _DRAWING:
            state = steps[state][draw()]
        return state

    def _split(self, card: int, up: int, hole: int, draw: _Draw) -> float:
        """Play the hands of a split pair in turn. A 21 among them is no natural."""
        hands = 2
        done: list[tuple[int, float]] = []
        while len(done) < hands:
            spot = self._spot((card, draw()), up, hands, split_aces=card == 1)
            if spot.move == "split":
                hands += 1
            else:
                done.append(self._finish(spot, up, draw))
        if {up, hole} == {1, 10} or min(done)[0] > 21:
            return -sum(bet for _, bet in done)
        dealer = self._dealer(up, hole, draw)
        return sum(
            -bet if total > 21 or total < dealer else bet * (total > dealer)
            for total, bet in done
        )

    def _spot(
        self, cards: tuple[int, ...], up: int, hands: int = 1, split_aces: bool = False
    ) -> _Spot:
        cards = tuple(sorted(cards))
        if (key := (cards, up, hands, split_aces)) not in self.spots:
            moves = legal_moves(self.rules, cards, hands, split_aces)
            hand = BlackjackHand(cards=cards, upcard=up, moves=moves)
            choice = hand.total < 21 and len(moves) > 1
            move = self._ask(hand) if choice else "stand"
            self.spots[key] = _Spot(cards, hand.total, move, after={})
        return self.spots[key]

    def _ask(self, hand: BlackjackHand) -> str:
        move = self.strategy(hand)
        where = f"cards {hand.cards} against upcard {hand.upcard}"
        if not isinstance(move, str) or move not in hand.moves:
            raise ValueError(
                f"strategy returned {move!r:.60} for {where}, where the legal moves "
                f"are {hand.moves}. Return one of hand.moves."
            )
        if (again := self.strategy(hand)) != move:
            raise ValueError(
                f"strategy returned {move!r} and then {again!r:.60} for {where}. Its "
                "moves are remembered, so they must depend on the hand alone."
            )
        return move


@dataclass(slots=True)
class _Spot:
    """A hand with the strategy's move, and links to the hands that a card leads to."""

    cards: tuple[int, ...]
    total: int
    move: str
    after: dict[int, _Spot]


def _dealer_steps(hits_soft_17: bool) -> list[list[int]]:
    """Tabulate the dealer's next state for each state and card. A bust ends at 0."""

    def state(points: int, ace: bool) -> int:
        soft = ace and points <= 11
        total = points + 10 * soft
        if total < 17 or (total == 17 and soft and hits_soft_17):
            return _DRAWING + 2 * points + ace
        return total if total <= 21 else 0

    return [[]] * _DRAWING + [
        [state(points + card, ace or card == 1) for card in range(11)]
        for points in range(17)
        for ace in (False, True)
    ]
