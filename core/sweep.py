"""The best selection found at each of many sizes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from .base import progress
from .base.ranking import largest
from .base.subspace import embed
from .base.threads import single_threaded
from .covariance.cache import CovarianceCache
from .covariance.operators import Covariance
from .stages.coverage import screening_for
from .stages.enumeration import optimum
from .stages.polish import QUICK, Effort, quick_selection
from .stages.selection import Selection, local_optimum, resized, select
from .stages.soap import soap

EVERY_SIZE_UP_TO = 40
MAX_SIZE = 500
RESTART_EVERY = 4


@dataclass(frozen=True)
class Search:
    """How hard each size is tried.

    climb: improves a selection that was grown or cut from its neighbour.
    restarts: their effort, at every few sizes up to `longest_restarted`; None to go by `climb` alone.
    """

    climb: Callable[[Covariance, Selection], Selection]
    restarts: Effort | None
    longest_restarted: float = inf


def _tightened(covariance: Covariance, start: Selection) -> Selection:
    size, k = start.loadings.shape
    *_, final = soap(covariance, embed(start.loadings, start.support, covariance.size), size)
    return max(start, select(covariance, final.support, k), key=lambda found: found.variance)


POLISHED = Search(local_optimum, QUICK)
UNPOLISHED = Search(_tightened, None)
HASTY = Search(lambda _, start: start, Effort(starts=8, rounds=2, finalists=1), longest_restarted=100)


def usual_sizes(k: int, d: int) -> list[int]:
    """Every size at first, then steps of about a fifth."""
    spaced = np.geomspace(EVERY_SIZE_UP_TO, MAX_SIZE, 15).round().astype(int).tolist()
    return sorted({min(size, d) for size in [*range(k, EVERY_SIZE_UP_TO), *spaced] if size >= k})


def sweep(cache: CovarianceCache, k: int, sizes: Sequence[int], search: Search = POLISHED) -> list[Selection]:
    """A selection of each of the ascending `sizes`, each starting from its neighbour's."""
    covariance, screening = cache.covariance, screening_for(cache, k, sizes[len(sizes) // 2])
    current = select(covariance, largest(covariance.diagonal, k), k)
    found = []
    with single_threaded():
        for number, size in enumerate(progress.track(sizes, "Trying each size")):
            with progress.listening(None):
                current = resized(covariance, current, size)
                due = number % RESTART_EVERY == 1 and size <= search.longest_restarted
                if search.restarts and (exact := optimum(covariance, k, size)):
                    current = exact
                elif search.restarts and due:
                    current = quick_selection(covariance, screening, k, size, current, search.restarts)
                else:
                    current = search.climb(covariance, current)
            found.append(current)
        # What a restart found at one size often helps the sizes just below it.
        downwards = range(len(found) - 2, -1, -1) if search.restarts else ()
        for number in progress.track(downwards, "Trying each again"):
            with progress.listening(None):
                pruned = resized(covariance, found[number + 1], sizes[number])
                if pruned.beats(found[number]):
                    found[number] = search.climb(covariance, pruned)
    return found


def through(covariance: Covariance, curve: Sequence[Selection], anchor: Selection) -> list[Selection]:
    """`curve` made to pass through `anchor` without ever decreasing.

    A subset explains no more than its set, so offenders give way to subsets below it and supersets above.
    """
    size = len(anchor.support)
    joined = [anchor]
    for found in reversed([found for found in curve if len(found.support) < size]):
        fits = found.variance <= joined[0].variance
        joined.insert(0, found if fits else resized(covariance, joined[0], len(found.support)))
    for found in [found for found in curve if len(found.support) > size]:
        fits = found.variance >= joined[-1].variance
        joined.append(found if fits else resized(covariance, joined[-1], len(found.support)))
    return joined
