"""Blackjack's exact mean profit with an infinite deck, by recursion over the cards.

It shares no code with the engine. Only the policy may be a simcore strategy.
"""

from functools import cache

from simcore.models import BlackjackHand

FAIR = {card: (4 if card == 10 else 1) / 13 for card in range(1, 11)}


def value(cards):
    return sum(cards) + 10 if 1 in cards and sum(cards) < 12 else sum(cards)


def exact_profit(rules, strategy=None, deck=FAIR):
    """With no strategy, take the best move everywhere. `deck` holds the chances."""
    return sum(p * _against(up, rules, strategy, deck) for up, p in deck.items())


def _against(up, rules, strategy, deck):
    @cache
    def dealer(points, ace):
        """The chance of each final total, with 22 for a bust."""
        total = points + 10 if ace and points < 12 else points
        if total > 17 or (total == 17 and not (rules.hits_soft_17 and points == 7)):
            return [float(min(total, 22) == end) for end in range(23)]
        after = {c: dealer(points + c, ace or c == 1) for c in deck}
        return [sum(p * after[c][end] for c, p in deck.items()) for end in range(23)]

    holes = {c: p for c, p in deck.items() if {up, c} != {1, 10}}
    natural = 1 - sum(holes.values())
    lurking = 0 if rules.peeks else natural  # the chance of one, as the player acts

    @cache
    def stand(total):
        if total > 21:
            return -1
        mean = sum(
            p * q * (1 if end == 22 or end < total else -(end > total))
            for hole, p in holes.items()
            for end, q in enumerate(dealer(up + hole, 1 in (up, hole)))
        )
        return (1 - lurking) * mean / (1 - natural) - lurking

    @cache
    def worth(cards, move):
        if move == "stand":
            return stand(value(cards))
        if move == "surrender":
            return -0.5 - 0.5 * lurking
        if move == "double":
            return 2 * sum(p * stand(value((*cards, c))) for c, p in deck.items())
        if move == "split":
            return split(cards[0], 2, 2)
        return sum(p * go_on((*cards, c), ("stand", "hit")) for c, p in deck.items())

    def go_on(cards, moves):
        cards = tuple(sorted(cards))
        if strategy is None and len(cards) > 2:  # then only the total matters
            cards = (1, 0, sum(cards) - 1) if 1 in cards else (0, 0, sum(cards))
        if value(cards) >= 21 or len(moves) == 1:
            return worth(cards, "stand")
        if strategy is None:
            return max(worth(cards, move) for move in moves)
        return worth(cards, choose(cards, moves))

    def choose(cards, moves):
        return strategy(BlackjackHand(cards=cards, upcard=up, moves=moves))

    def two_card_moves(cards, may_double):
        double = may_double and sum(cards) >= rules.double_from
        return ("stand", "hit", "double") if double else ("stand", "hit")

    @cache
    def split(card, waiting, hands):
        """The worth of the split hands that still wait for a second card."""
        if waiting == 0:
            return 0
        mean = 0
        for c, p in deck.items():
            moves = two_card_moves((card, c), rules.double_after_split)
            if card == 1 and not rules.hit_split_aces:
                moves = ("stand",)
            result = go_on((card, c), moves) + split(card, waiting - 1, hands)
            if c == card and hands < rules.max_hands and (c > 1 or rules.resplit_aces):
                again = split(card, waiting + 1, hands + 1)
                if strategy is None:
                    result = max(result, again)
                elif choose((c, c), (*moves, "split")) == "split":
                    result = again
            mean += p * result
        return mean

    def opening(a, b):
        if {a, b} == {1, 10}:
            return (1 - natural) * rules.natural_pays
        moves = two_card_moves((a, b), True)
        moves += ("split",) * (a == b and rules.max_hands > 1)
        moves += ("surrender",) * rules.surrender
        played = go_on((a, b), moves)
        return (1 - natural) * played - natural if rules.peeks else played

    return sum(p * q * opening(a, b) for a, p in deck.items() for b, q in deck.items())
