"""What each stage yields at each step."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

import numpy as np

from ..base.subspace import embed

Stage = Literal["relax", "tighten", "polish"]


class Stop(StrEnum):
    """Why a stage ended."""

    SMALL_STEP = "its steps fell below the threshold"
    SETTLED = "its selection settled"
    CYCLE = "it kept returning to the same selections"
    STEP_LIMIT = "it reached its limit of steps"
    SEARCHED = "its restarts and swaps were used up"
    ENUMERATED = "it tried every possible selection"


@dataclass(frozen=True, eq=False)
class Iterate:
    """A k-dimensional subspace of d variables, on the way to the answer.

    support: the rows that may be non-zero, sorted. While relaxing, that is the whole working set.
    loadings: those rows of an orthonormal basis.
    explained: Tr(UᵀΣ̂U)/Tr(Σ̂).
    stop: why the stage ended, on its last iterate only.
    dual: ADMM's Θ on the support, on the last relax iterate only.
    elapsed: seconds of computing since the first stage began.
    """

    stage: Stage
    d: int
    support: np.ndarray
    loadings: np.ndarray
    explained: float
    stop: Stop | None = None
    dual: np.ndarray | None = None
    elapsed: float = 0.0

    @property
    def basis(self) -> np.ndarray:
        return embed(self.loadings, self.support, self.d)

    def lifted(self, positions: np.ndarray, d: int, share: float) -> "Iterate":
        """This iterate of a subproblem, among all d variables. The subproblem has those at `positions`, which
        hold this `share` of the variance.
        """
        support, explained = positions[self.support], self.explained * share
        return Iterate(self.stage, d, support, self.loadings, explained, self.stop, self.dual, self.elapsed)


def timed(iterates: Iterator[Iterate], elapsed: float = 0.0) -> Iterator[Iterate]:
    """Stamp each iterate with the time spent computing, leaving out the time its consumer takes."""
    resumed = time.perf_counter()
    for it in iterates:
        elapsed += time.perf_counter() - resumed
        # `replace` would take several times as long.
        yield Iterate(it.stage, it.d, it.support, it.loadings, it.explained, it.stop, it.dual, elapsed)
        resumed = time.perf_counter()
