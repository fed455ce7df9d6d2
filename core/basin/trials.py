"""The basin lesson's measurements: how far SOAP reaches, when to hand over, and what breaks the method."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base import progress
from ..base.subspace import distance, orthonormalise
from .lesson import Lesson, Run, Setting
from .map import geodesic_point, orthogonal_part

STARTS_PER_DISTANCE = 20
# Angles from the truth, in degrees. Little happens near it, and distances crowd together near 90°.
ANGLES = (10, 20, 30, 40, 45, 50, 55, 60, 65, 70, 75, 80, 83, 86, 88)
CONVERGED = 1e-10


@dataclass(frozen=True, eq=False)
class SuccessRates:
    """The share of starts that succeed from each of the `distances`, the first of which is R.

    anywhere: in random directions. towards_traps: straight at known traps; None if there are none.
    """

    distances: np.ndarray
    anywhere: np.ndarray
    towards_traps: np.ndarray | None

    @property
    def safe_distance(self) -> float | None:
        """The distance out to which every start succeeded; None if one failed at R already."""
        worst = self.anywhere if self.towards_traps is None else np.minimum(self.anywhere, self.towards_traps)
        unbroken = self.distances[np.cumprod(worst) == 1]
        return float(unbroken[-1]) if len(unbroken) else None


def success_rates(lesson: Lesson) -> SuccessRates:
    """Run tighten from ever farther away, along random directions and towards the known traps."""
    beyond = lesson.max_distance * np.sin(np.radians(ANGLES))
    distances = np.append(lesson.radius, beyond[beyond > lesson.radius])

    def shares(targets: Sequence[np.ndarray], task: str) -> np.ndarray:
        rays = [orthogonal_part(lesson.truth, target) for target in targets]
        outcomes = [
            [lesson.tighten(geodesic_point(lesson.truth, ray, far)).succeeds for far in distances]
            for ray in progress.track(rays, task)
        ]
        return np.mean(outcomes, axis=0)

    random = list(lesson.rng(3).standard_normal((STARTS_PER_DISTANCE, *lesson.truth.shape)))
    traps = lesson.traps[:STARTS_PER_DISTANCE]
    return SuccessRates(
        distances,
        shares(random, "Walking in random directions"),
        shares(traps, "Walking towards traps") if traps else None,
    )


def random_distances(d: int, k: int, rng: np.random.Generator, count: int = 200) -> np.ndarray:
    """How far random subspaces lie from any fixed one. The mean of D² is 2k(1 − k/d)."""
    starts = orthonormalise(rng.standard_normal((count, d, k)))
    return np.array([distance(np.eye(d, k), start) for start in starts])


@dataclass(frozen=True, eq=False)
class HandOvers:
    """What becomes of handing over from relax to tighten after each number of steps.

    alone: the relax stage, never stopped early.
    endings: tighten's final error when it starts after T = 1, 2, … relax steps.
    """

    alone: Run
    endings: np.ndarray


def try_hand_overs(lesson: Lesson) -> HandOvers:
    """Run tighten from every step of the relax stage."""
    alone = lesson.relax(tolerance=0)
    starts = progress.track(alone.bases, "Handing over at each step")
    return HandOvers(alone, np.array([lesson.tighten(start).error for start in starts]))


def decay(lesson: Lesson, start: np.ndarray) -> np.ndarray | None:
    """The distance of each plain SOAP step from the limit, while that is above rounding.

    None if SOAP has no limit within its steps.
    """
    *bases, limit = lesson.tighten(start, tolerance=CONVERGED).bases[1:]
    gaps = np.array([distance(limit, basis) for basis in bases])
    return gaps[gaps > 100 * CONVERGED] if gaps[-1] <= CONVERGED else None


def contraction_rate(gaps: np.ndarray) -> float:
    """The factor by which two or more `gaps` shrink per step, as a geometric mean."""
    return float((gaps[-1] / gaps[0]) ** (1 / (len(gaps) - 1)))


class Errors(NamedTuple):
    """Distances from the truth: at the hand-over, at the end, and at the end of a start at the truth."""

    relaxed: float
    tightened: float
    from_truth: float


def errors(setting: Setting) -> Errors:
    lesson = Lesson(setting)
    return Errors(lesson.relaxed.error, lesson.tightened.error, lesson.from_truth.error)


def vary(setting: Setting, name: str, values: Sequence[float]) -> dict[float, Errors]:
    """The errors as the field `name` takes each of the `values` that the other fields allow."""
    settings = [setting.changed(**{name: value}).feasible() for value in values]
    found = {}
    for changed in progress.track(list(dict.fromkeys(settings)), "Trying other values"):
        with progress.listening(None):
            found[getattr(changed, name)] = errors(changed)
    return found
