"""The paper's Figure 1, computed: a flat map of subspaces round the truth, and a slice of starts on it."""

from dataclasses import dataclass

import numpy as np

from ..base import progress
from ..base.subspace import orthonormalise, row_weights
from .lesson import Lesson, Run

RINGS = 14
OUTER_RING = 0.99  # of the largest distance, at which no shortest path to the truth is unique


def geodesic_point(truth: np.ndarray, direction: np.ndarray, distance: float) -> np.ndarray:
    """The subspace at `distance` from the `truth`, on the shortest way to an orthogonal `direction`."""
    sine = distance / np.sqrt(2 * truth.shape[1])
    return np.sqrt(1 - sine**2) * truth + sine * direction


def orthogonal_part(truth: np.ndarray, target: np.ndarray) -> np.ndarray:
    """An orthonormal basis for the part of the `target` that is orthogonal to the `truth`."""
    return orthonormalise(np.hstack([truth, target]))[:, truth.shape[1] :]


class Slice:
    """A plane of subspaces through the truth, on whose map a point is the complex number D·e^(iθ).

    D is the distance from the truth. cos²(θ/2) is the share of the error that points at the `target` or
    stays among the true variables: all of it due east, none due west. Any subspace has such a point,
    in the plane or not. The plane's second direction is what is left of `other` beside those.
    """

    def __init__(self, truth: np.ndarray, target: np.ndarray, other: np.ndarray) -> None:
        self.truth = truth
        self._towards = orthogonal_part(truth, target)
        true_variables = np.eye(len(truth))[:, row_weights(truth) > 0]
        self._eastward = orthonormalise(np.hstack([true_variables, self._towards]))
        self._aside = orthogonal_part(self._eastward, other)

    def subspace(self, point: complex) -> np.ndarray:
        half = np.angle(point) / 2
        return geodesic_point(
            self.truth, np.cos(half) * self._towards + np.sin(half) * self._aside, abs(point)
        )

    def project(self, bases: list[np.ndarray], south: bool = False) -> np.ndarray:
        """These subspaces' points on the map. θ has no sign outside the plane, so `south` chooses it."""
        errors = np.array(bases) - self.truth @ (self.truth.T @ np.array(bases))
        whole = np.square(errors).sum(axis=(1, 2))
        along = np.square(self._eastward.T @ errors).sum(axis=(1, 2))
        angles = 2 * np.arctan2(np.sqrt(np.maximum(whole - along, 0)), np.sqrt(along))
        return np.sqrt(2 * whole) * np.exp(-1j * angles if south else 1j * angles)


@dataclass(frozen=True, eq=False)
class BasinMap:
    """A grid of starts round the truth, and how the tighten stage ends from each.

    starts: points of the `plane`.
    errors, succeeds: the final distance from the truth, and whether it counts as a success.
    trap: the point of the trap that the plane is aimed at; None if no random start found one.
    """

    plane: Slice
    starts: np.ndarray
    errors: np.ndarray
    succeeds: np.ndarray
    trap: complex | None

    @property
    def default_start(self) -> int:
        """The start farthest south that succeeds, whose path is long; if none does, the farthest south."""
        return int(np.lexsort((self.starts.imag, ~self.succeeds))[0])

    def follow(self, lesson: Lesson, start: int) -> tuple[Run, np.ndarray]:
        """SOAP's run from one of the starts, and its points."""
        point = self.starts[start]
        run = lesson.tighten(self.plane.subspace(point))
        return run, self.plane.project(run.bases, south=point.imag < 0)


def map_basin(lesson: Lesson) -> BasinMap:
    """Run SOAP from every start of a slice that is aimed at a trap, or anywhere if there is none."""
    anywhere, other = lesson.rng(2).standard_normal((2, *lesson.truth.shape))
    trap = most_stable_trap(lesson)
    plane = Slice(lesson.truth, anywhere if trap is None else trap, other)
    starts = _rings() * OUTER_RING * lesson.max_distance
    runs = (lesson.tighten(plane.subspace(point)) for point in progress.track(starts, "Mapping the basin"))
    errors, succeeds = map(np.array, zip(*((run.error, run.succeeds) for run in runs), strict=True))
    return BasinMap(plane, starts, errors, succeeds, None if trap is None else plane.project([trap])[0])


def most_stable_trap(lesson: Lesson) -> np.ndarray | None:
    """The trap whose smallest row weight is largest, so that a true variable can least easily enter."""
    sparsity = lesson.setting.sparsity
    return max(lesson.traps, key=lambda trap: np.sort(row_weights(trap))[-sparsity], default=None)


def _rings() -> np.ndarray:
    """Evenly spaced points of the unit disc, ring by ring from the inside. None lies due east or west."""
    return np.concatenate(
        [
            ring / RINGS * np.exp(2j * np.pi * (np.arange(6 * ring) + 0.5) / (6 * ring))
            for ring in range(1, RINGS + 1)
        ]
    )
