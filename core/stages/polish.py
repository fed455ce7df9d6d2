"""The polish stage, which is not in the paper: restarts and swaps that leave a local optimum."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from ..base import progress
from ..base.memo import Memo, replayed
from ..base.subspace import largest
from ..covariance.forms import Covariance
from ..covariance.pool import shortlist
from ..covariance.survey import Survey
from .iterate import Iterate, Stop
from .restarts import search
from .selection import Selection, climb, merits, optimum, select

SHORTLIST = 800
LONGEST_SHORTLIST = 2400
ROUND_WORK = 4e6  # starts × ŝ × shortlist

Searches = Memo[list[Any]]  # the rounds of a restart search, or the moves of a climb


@dataclass(frozen=True)
class Effort:
    """Work is counted, not timed, so that results repeat."""

    starts: int
    rounds: int
    finalists: int


THOROUGH = Effort(starts=32, rounds=6, finalists=2)
QUICK = Effort(starts=12, rounds=2, finalists=1)


def polish(
    covariance: Covariance, survey: Survey, start: Iterate, searches: Searches | None = None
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

    for candidate in [exact] if exact else _candidates(covariance, survey, best, THOROUGH, searches):
        if candidate.beats(best):
            yield as_iterate(best := candidate)
    yield replace(as_iterate(best), stop=Stop.ENUMERATED if exact else Stop.SEARCHED)


def quick_selection(
    covariance: Covariance,
    survey: Survey,
    k: int,
    sparsity: int,
    start: Selection | None = None,
    effort: Effort = QUICK,
) -> Selection:
    """A light polish alone, for curves and resamples that need many fits. Never worse than `start`."""
    start = start or strongest(covariance, survey, k, sparsity)
    return max([start, *_candidates(covariance, survey, start, effort)], key=lambda found: found.variance)


def strongest(covariance: Covariance, survey: Survey, k: int, sparsity: int) -> Selection:
    """The variables that move most with their closest neighbours: a first guess."""
    return select(covariance, largest(survey.strength(sparsity // k), sparsity), k)


def _candidates(
    covariance: Covariance, survey: Survey, start: Selection, effort: Effort, searches: Searches | None = None
) -> Iterator[Selection]:
    """Where the survey covered only a pool, search that; then check all variables for any that would gain."""
    if survey.pool is None:
        yield from _searched(covariance, survey, start, effort, searches or Memo(0))
        return
    pool, best = survey.searched(start.support, len(start.support)), start
    start = replace(start, support=np.searchsorted(pool, start.support))
    for found in _searched(covariance.take(pool), survey.take(pool), start, effort, Memo(0)):
        if found.beats(best):
            yield (best := replace(found, support=pool[found.support]))
    yield from climb(covariance, best)


def _searched(
    covariance: Covariance, survey: Survey, start: Selection, effort: Effort, searches: Searches
) -> Iterator[Selection]:
    """Restart within a shortlist of promising variables, then climb from the best finds among them all."""
    sparsity, k = start.loadings.shape
    finalists = [start]
    size = min(covariance.size, max(SHORTLIST, 2 * sparsity))
    if size <= LONGEST_SHORTLIST:
        strength = survey.strength(sparsity // k)
        listed = np.arange(size)
        if size < covariance.size:
            listed = shortlist(size, strength, survey.strength(3), merits(covariance, start)[0])
        restarts = partial(_restarts, covariance, listed, strength[listed], k, sparsity, effort)
        for supports in replayed(searches, (k, sparsity, listed.tobytes()), restarts):
            yield (leader := select(covariance, listed[supports[0]], k))
        finalists += [
            leader,
            *(select(covariance, listed[other], k) for other in supports[1 : effort.finalists]),
        ]

    def climbed(found: Selection) -> Iterator[Selection]:
        return replayed(searches, (k, found.support.tobytes()), partial(climb, covariance, found))

    best, *others = sorted(finalists, key=lambda found: -found.variance)[: effort.finalists]
    yield from climbed(best)
    for other in others:
        yield [other, *climbed(other)][-1]


def _restarts(
    covariance: Covariance, listed: np.ndarray, strength: np.ndarray, k: int, sparsity: int, effort: Effort
) -> Iterator[np.ndarray]:
    """After each round, the best few supports as positions in `listed`."""
    size = len(listed)
    matrix = covariance.block(listed) if size < covariance.size else covariance.to_matrix()
    if covariance.shift:
        matrix = matrix + covariance.shift * np.eye(size)
    starts = int(np.clip(ROUND_WORK / (sparsity * size), 6, effort.starts))
    rounds = islice(search(matrix, strength, k, sparsity, starts), effort.rounds)
    return progress.track(rounds, "Polishing", effort.rounds)
