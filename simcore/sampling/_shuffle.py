"""Dealing cards: sampling without replacement."""

from __future__ import annotations

import math

import numpy as np

from simcore._arguments import numbers
from simcore._streams import as_source, uniforms
from simcore._types import IntArray, RngLike, Size

__all__ = ["deal", "deal_by_redrawing"]

_MOST_CARDS = 10**9  # in one deck, and in all the decks that are held at once
_LARGEST_REDRAWN = 10_000
_PATIENCE = 50  # a sound generator needs 50 times the mean tries with chance < e**-50


def deal(cards: int, hand: int, size: Size, *, rng: RngLike = None) -> IntArray:
    """Deal hands by the Fisher-Yates shuffle, each from a fresh deck.

    Parameters
    ----------
    cards : int
        The deck holds the cards 0 to cards - 1.
    hand : int
        The cards in each hand. With hand = cards, a hand is a random permutation.
    size : int or tuple of ints
        The number of hands. The result has one more axis, of length `hand`. All the
        decks together may hold at most 10**9 cards.
    rng : None, int or generator
        The source of uniforms.

    Examples
    --------
    >>> deal(52, 5, 1, rng=1).tolist()
    [[26, 49, 9, 1, 18]]
    """
    cards, hand, shape = _as_deal(cards, hand, size)
    count = math.prod(shape)
    if count * cards > _MOST_CARDS:
        raise ValueError(
            f"size={size} decks of {cards:,} cards are more than 10**9 cards. Deal "
            "fewer hands at a time, or use deal_by_redrawing, which stores no deck."
        )
    decks = np.tile(np.arange(cards, dtype=np.min_scalar_type(cards)), (count, 1))
    rows = np.arange(count)
    u = uniforms((count, hand), rng=rng)
    for i in range(hand):
        j = i + ((cards - i) * u[:, i]).astype(np.int64)  # one of i, ..., cards - 1
        decks[rows, i], decks[rows, j] = decks[rows, j], decks[rows, i]
    return decks[:, :hand].astype(np.int64).reshape(*shape, hand)


def _as_deal(cards: int, hand: int, size: Size) -> tuple[int, int, tuple[int, ...]]:
    cards = numbers.integer("cards", cards, least=1, most=_MOST_CARDS)
    return cards, numbers.integer("hand", hand, most=cards), numbers.shape(size)


def deal_by_redrawing(
    cards: int, hand: int, size: Size, *, rng: RngLike = None
) -> IntArray:
    """Deal hands by drawing any card, and drawing again if the hand has it already.

    It suits a small hand from a large deck. It gives up on a card after 50 times the
    tries that the card should need.

    Parameters
    ----------
    cards : int
        The deck holds the cards 0 to cards - 1. At most 10**9.
    hand : int
        The cards in each hand.
    size : int or tuple of ints
        The number of hands. The result has one more axis, of length `hand`.
    rng : None, int or generator
        The source of uniforms.

    Notes
    -----
    A hand may hold up to 10,000 cards.

    Examples
    --------
    >>> deal_by_redrawing(52, 5, 1, rng=1).tolist()
    [[26, 49, 7, 16, 22]]
    """
    cards, hand, shape = _as_deal(cards, hand, size)
    if hand > _LARGEST_REDRAWN:
        raise ValueError(
            f"hand={hand:,} is too large to redraw, since each card is compared with "
            f"all before it. The most is {_LARGEST_REDRAWN:,}; beyond that, use deal."
        )
    rng = as_source(rng)
    hands = np.empty((math.prod(shape), hand), dtype=np.int64)
    for i in range(hand):
        rows = np.arange(len(hands))  # the hands that still need card i
        for _ in range(cap := math.ceil(_PATIENCE * cards / (cards - i))):
            hands[rows, i] = np.floor(cards * uniforms(len(rows), rng=rng))
            rows = rows[(hands[rows, :i] == hands[rows, i, None]).any(axis=1)]
            if len(rows) == 0:
                break
        else:
            raise ValueError(
                f"rng gave no new card in {cap:,} tries, with {i} of {cards} dealt. "
                "Its period may be too short. Use a better generator, or deal."
            )
    return hands.reshape(*shape, hand)
