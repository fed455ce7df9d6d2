"""Whether a stock's jump was shared by stocks like it, which tells news from a split or a bad tick."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

# Another stock joins in a jump if it moves the same way by this much and by this share of the jump, and
# departs from the market by this many of its usual moves.
MIN_MOVE, MIN_SHARE, MIN_UNUSUAL = 0.09, 0.1, 4
# Where the median stock moves this far, and half miss its move by this much, all have news.
COLLAPSE, SCATTER = 0.15, 0.05
# A move this close to the jump, as a share of it, is the same split of another class of shares.
SAME_MOVE = 0.05
# Splits cluster on the first of a month, so a move within so many usual moves of a ratio counts for half.
COMMON_SPLITS, NEAR_A_SPLIT = np.log([2 / 3, 1 / 2, 1 / 3, 1 / 4]), 2.5
MIN_CORRELATION, MIN_STANDARD_ERRORS = 0.2, 3
FEW_STOCKS = 20
BY_THE_MARKET = 0.3  # the correlation that the market alone gives two stocks
CLIP = 3  # usual moves: correlations are those of ordinary days
FEW_RELATIVES = 10  # among more, one often has bad news of its own
# A stock falls by z usual moves on about TAIL / z³ of its days. A single relative is evidence if one as
# closely related would fall as far on no more than this share of days.
TAIL, COINCIDENCE = 0.3, 0.005
RARE_DAYS = 0.01


@dataclass(frozen=True)
class Relatives:
    """moves: dates × stocks, log returns. own: the same, net of the market.
    usual: each stock's robust standard deviation. turbulence: each date's multiple of it.
    groups: a code for each stock's sector, or −1 where that is unknown.
    """

    moves: np.ndarray
    own: np.ndarray
    usual: np.ndarray
    turbulence: np.ndarray
    groups: np.ndarray

    def joined_in(self, row: int, column: int) -> bool:
        """Whether related stocks, by sector or by correlation, moved sharply the same way on that date."""
        direction = np.sign(self.moves[row, column])
        market = self.moves[row, column] - self.own[row, column]
        if direction * market > COLLAPSE and np.nanmedian(np.abs(self.own[row])) > SCATTER:
            return True
        if (votes := self._votes(row, column)).sum() < 1:
            return False
        has_sector, correlations = self.groups[column] >= 0, self._net[:, column] @ self._net
        closeness = self._closeness(column, correlations)
        related = closeness > max(MIN_CORRELATION, MIN_STANDARD_ERRORS / np.sqrt(len(self.own)))
        needed = 1 if related.sum() - 1 <= FEW_RELATIVES else 2
        if votes[related].sum() >= needed or self._one_suffices(row, votes == 1, closeness):
            return True
        # Without sectors, a rare day on which several stocks crash counts too, unless they are a group apart.
        if has_sector or votes.sum() <= 1 or not self._is_rare(row, direction):
            return False
        return not self._stand_apart(np.flatnonzero(votes), correlations)

    def _votes(self, row: int, column: int) -> np.ndarray:
        """For each stock, 1 if it joined in the jump, ½ if it may have split instead, and otherwise 0."""
        moves, jump = self.moves[row], self.moves[row, column]
        joined = self._sharp[row] & (moves / jump > MIN_SHARE) & (np.abs(moves / jump - 1) > SAME_MOVE)
        misses = np.abs(self.own[row, joined, None] - COMMON_SPLITS).min(axis=1)
        votes = np.zeros(len(moves))
        votes[joined] = np.where(misses < NEAR_A_SPLIT * self.usual[joined], 0.5, 1)
        return votes

    def _closeness(self, column: int, correlations: np.ndarray) -> np.ndarray:
        """Each stock's correlation with this one net of the market, or 1 if it is in the same sector."""
        if self.groups[column] >= 0:
            return np.where(self.groups == self.groups[column], 1, correlations)
        if len(correlations) > FEW_STOCKS:
            return correlations
        # Among a few stocks the banks are much of the market, and taking it out hides that they are alike.
        return np.maximum(correlations, self._gross[:, column] @ self._gross - BY_THE_MARKET)

    def _one_suffices(self, row: int, joined: np.ndarray, closeness: np.ndarray) -> bool:
        """Whether a stock joined in that is so close, and by so much, that news of its own is unlikely.

        The closest of all counts even if their correlation is weak, as it often is over a few months.
        """
        others = np.flatnonzero(joined & (closeness > 0))
        as_close = (closeness >= closeness[others, None]).sum(axis=1) - 1
        is_related = (closeness[others] > MIN_CORRELATION) | (as_close == 1)
        chances = as_close * TAIL / np.abs(self._scores[row, others]) ** 3
        return bool((is_related & (chances < COINCIDENCE)).any())

    def _is_rare(self, row: int, direction: float) -> bool:
        """Whether hardly any other date has as many sharp moves in that direction."""
        counts = (self._sharp & (direction * self.moves > 0)).sum(axis=1)
        return bool((counts >= counts[row]).sum() - 1 <= RARE_DAYS * len(counts))

    def _stand_apart(self, others: np.ndarray, correlations: np.ndarray) -> bool:
        """Whether these stocks move with each other, and much less with the one that has `correlations`."""
        mutual = (self._net[:, others].T @ self._net[:, others])[np.triu_indices(len(others), 1)]
        by_chance = MIN_STANDARD_ERRORS / np.sqrt(len(self.own) * len(mutual))
        return bool(mutual.mean() > max(by_chance, 3 * correlations[others].mean(), MIN_CORRELATION / 2))

    @cached_property
    def _scores(self) -> np.ndarray:
        """Each move net of the market, in the usual moves of that stock on such a date."""
        return self.own / np.outer(self.turbulence, self.usual)

    @cached_property
    def _sharp(self) -> np.ndarray:
        return (np.abs(self.moves) > MIN_MOVE) & (np.abs(self._scores) > MIN_UNUSUAL)

    @cached_property
    def _net(self) -> np.ndarray:
        return self._unit_columns(self._scores)

    @cached_property
    def _gross(self) -> np.ndarray:
        return self._unit_columns(self.moves / np.outer(self.turbulence, self.usual))

    def _unit_columns(self, scores: np.ndarray) -> np.ndarray:
        """Columns of length 1, whose products are correlations. Sharp moves take no part."""
        scores = np.where(self._sharp, 0, np.nan_to_num(scores).clip(-CLIP, CLIP))
        lengths = np.linalg.norm(scores, axis=0)
        return scores / np.where(lengths > 0, lengths, 1)
