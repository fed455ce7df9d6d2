"""The polish stage, which is not in the paper: restarts and swaps that leave a local optimum."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from ..base import progress
from ..base.memo import Memo, replayed
from ..base.ranking import SINGLE_ROUNDING, descending, largest
from ..covariance.candidates import shortlist
from ..covariance.operators import Covariance
from ..covariance.screening import Screening
from .enumeration import optimum
from .exchange import exchanges
from .iterate import Iterate, Stop
from .leaders import search_from_leaders
from .restarts import search
from .selection import Selection, climb, select, variable_scores

SHORTLIST = 800  # variables that the restarts choose among
MAX_SHORTLIST = 2400  # a list that would need more gets no restarts
ROUND_WORK = 4e6  # starts × ŝ × shortlist

Searches = Memo[list[Any]]  # the rounds of a restart search, or the moves of a climb


@dataclass(frozen=True)
class Effort:
    """How long polish searches. Work is counted, not timed, so that results repeat.

    starts, rounds: of restarts. finalists: how many of their best lists are improved by swaps.
    exchange: whether to try trading whole components at the end.
    from_leaders: for one component, make one round, from the variables that could lead the best list.
    max_lag: a finalist that is behind the best by more than this share is given up.
    """

    starts: int
    rounds: int
    finalists: int
    exchange: bool = False
    from_leaders: bool = False
    max_lag: float = 1.0


THOROUGH = Effort(starts=32, rounds=6, finalists=2, exchange=True)
QUICK = Effort(starts=12, rounds=2, finalists=1)
ONE_COMPONENT = Effort(starts=64, rounds=1, finalists=2, from_leaders=True, max_lag=0.015)


def polish(
    covariance: Covariance,
    screening: Screening,
    start: Iterate,
    searches: Searches | None = None,
    effort: Effort = THOROUGH,
) -> Iterator[Iterate]:
    """Yield each selection that explains more than all before it, then the best once more with the stop.

    Most of the search is the same from any start. `searches` keeps that for the next call on this covariance.
    """
    sparsity, k = start.loadings.shape
    best = select(covariance, start.support, k)
    exact = optimum(covariance, k, sparsity)

    def as_iterate(selection: Selection) -> Iterate:
        explained = selection.variance / covariance.trace
        return Iterate("polish", covariance.size, selection.support, selection.loadings, explained)

    for candidate in [exact] if exact else _improvements(covariance, screening, best, effort, searches):
        if candidate.beats(best):
            yield as_iterate(best := candidate)
    yield replace(as_iterate(best), stop=Stop.ENUMERATED if exact else Stop.SEARCHED)


def quick_selection(
    covariance: Covariance,
    screening: Screening,
    k: int,
    sparsity: int,
    start: Selection | None = None,
    effort: Effort = QUICK,
) -> Selection:
    """A light polish alone, for curves and resamples that need many fits. Never worse than `start`."""
    start = start or strongest(covariance, screening, k, sparsity)
    return _best_first([start, *_improvements(covariance, screening, start, effort)])[0]


def strongest(covariance: Covariance, screening: Screening, k: int, sparsity: int) -> Selection:
    """The variables that move most with their closest neighbours: a first guess."""
    return select(covariance, largest(screening.strength(sparsity // k), sparsity, SINGLE_ROUNDING), k)


def _improvements(
    covariance: Covariance,
    screening: Screening,
    start: Selection,
    effort: Effort,
    searches: Searches | None = None,
) -> Iterator[Selection]:
    """Where only candidates were screened, search those; then check all variables for any that would gain."""
    if screening.candidates is None:
        yield from _searched(covariance, screening, start, effort, searches or Memo(0))
        return
    candidates, best = screening.searched(start.support, len(start.support)), start
    start = replace(start, support=np.searchsorted(candidates, start.support))
    for found in _searched(covariance.take(candidates), screening.take(candidates), start, effort, Memo(0)):
        if found.beats(best):
            yield (best := replace(found, support=candidates[found.support]))
    yield from climb(covariance, best)


def _searched(
    covariance: Covariance, screening: Screening, start: Selection, effort: Effort, searches: Searches
) -> Iterator[Selection]:
    """Restart within a shortlist of promising variables, then climb from the best finds among them all."""
    sparsity, k = start.loadings.shape
    finalists = [start]
    size = min(covariance.size, max(SHORTLIST, 2 * sparsity))
    if size <= MAX_SHORTLIST:
        listed = np.arange(size)
        if size < covariance.size:
            strength = screening.strength(sparsity // k)
            listed = shortlist(size, strength, screening.strength(3), variable_scores(covariance, start)[0])
        restarts = partial(_restarts, covariance, screening, listed, k, sparsity, effort)
        for supports in replayed(searches, (k, sparsity, effort, listed.tobytes()), restarts):
            yield (leader := select(covariance, listed[supports[0]], k))
        finalists += [
            leader,
            *(select(covariance, listed[other], k) for other in supports[1 : effort.finalists]),
        ]

    def climbed(found: Selection) -> Iterator[Selection]:
        return replayed(searches, (k, found.support.tobytes()), partial(climb, covariance, found))

    best, *others = _best_first(finalists)[: effort.finalists]
    yield best  # the restarts rank by a lower bound, so it need not be their leader
    for found in climbed(best):
        yield (best := found)
    for other in others:
        is_close = other.variance >= (1 - effort.max_lag) * best.variance
        if is_close and (found := [other, *climbed(other)][-1]).beats(best):
            yield (best := found)
    if effort.exchange:
        yield from exchanges(covariance, screening, best)


def _best_first(selections: list[Selection]) -> list[Selection]:
    return [selections[place] for place in descending(np.array([found.variance for found in selections]))]


def _restarts(
    covariance: Covariance, screening: Screening, listed: np.ndarray, k: int, sparsity: int, effort: Effort
) -> Iterator[np.ndarray]:
    """After each round, the best few supports as positions in `listed`."""
    size = len(listed)
    matrix = covariance.block(listed) if size < covariance.size else covariance.to_matrix()
    if covariance.shift:
        matrix = matrix + covariance.shift * np.eye(size)
    starts = int(np.clip(ROUND_WORK / (sparsity * size), 6, effort.starts))
    if effort.from_leaders:
        row_sums = screening.absolute_row_sums(sparsity - 1)[listed] + covariance.shift
        return iter([search_from_leaders(matrix, row_sums, sparsity, starts)])
    strength = screening.strength(sparsity // k)[listed]
    rounds = islice(search(matrix, strength, k, sparsity, starts), effort.rounds)
    return progress.track(rounds, "Polishing", effort.rounds)
