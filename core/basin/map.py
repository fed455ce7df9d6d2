"""The paper's Figure 1, computed: a flat map of subspaces round the truth, and a slice of starts on it."""

from dataclasses import dataclass

import numpy as np

from ..base import progress
from ..base.subspace import orthonormalise, row_weights
from .lesson import Lesson, Run

RINGS = 14
RIM = 0.99  # on the rim itself, the truth is no longer in any one direction


def turn(truth: np.ndarray, direction: np.ndarray, distance: float) -> np.ndarray:
    """The subspace at `distance` from the `truth`, on the shortest way to an orthogonal `direction`."""
    sine = distance / np.sqrt(2 * truth.shape[1])
    return np.sqrt(1 - sine**2) * truth + sine * direction


def direction_of(truth: np.ndarray, target: np.ndarray) -> np.ndarray:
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
        self._towards = direction_of(truth, target)
        true_variables = np.eye(len(truth))[:, row_weights(truth) > 0]
        self._eastward = orthonormalise(np.hstack([true_variables, self._towards]))
        self._aside = direction_of(self._eastward, other)

    def subspace(self, point: complex) -> np.ndarray:
        half = np.angle(point) / 2
        return turn(self.truth, np.cos(half) * self._towards + np.sin(half) * self._aside, abs(point))

    def flatten(self, bases: list[np.ndarray], south: bool = False) -> np.ndarray:
        """The points of these subspaces. Off the plane, north and south mean the same: choose one."""
        errors = np.array(bases) - self.truth @ (self.truth.T @ np.array(bases))
        whole = np.square(errors).sum(axis=(1, 2))
        along = np.square(self._eastward.T @ errors).sum(axis=(1, 2))
        angles = 2 * np.arctan2(np.sqrt(np.maximum(whole - along, 0)), np.sqrt(along))
        return np.sqrt(2 * whole) * np.exp(-1j * angles if south else 1j * angles)


@dataclass(frozen=True, eq=False)
class BasinMap:
    """starts: points of the `plane`. errors, succeeds: how SOAP ends from each.
    trap: the point of the trap that the plane is aimed at; None if no random start found one.
    """

    plane: Slice
    starts: np.ndarray
    errors: np.ndarray
    succeeds: np.ndarray
    trap: complex | None

    @property
    def telling_start(self) -> int:
        """The start farthest south that succeeds, whose path is long; if none does, the farthest south."""
        return int(np.lexsort((self.starts.imag, ~self.succeeds))[0])

    def follow(self, lesson: Lesson, start: int) -> tuple[Run, np.ndarray]:
        """SOAP's run from one of the starts, and its points."""
        point = self.starts[start]
        run = lesson.tighten(self.plane.subspace(point))
        return run, self.plane.flatten(run.bases, south=point.imag < 0)


def chart_basin(lesson: Lesson) -> BasinMap:
    """Run SOAP from every start of a slice that is aimed at a trap, or anywhere if there is none."""
    anywhere, other = lesson.rng(2).standard_normal((2, *lesson.truth.shape))
    trap = stickiest_trap(lesson)
    plane = Slice(lesson.truth, anywhere if trap is None else trap, other)
    starts = _rings() * RIM * lesson.farthest
    runs = (lesson.tighten(plane.subspace(point)) for point in progress.track(starts, "Mapping the basin"))
    errors, succeeds = map(np.array, zip(*((run.error, run.succeeds) for run in runs), strict=True))
    return BasinMap(plane, starts, errors, succeeds, None if trap is None else plane.flatten([trap])[0])


def stickiest_trap(lesson: Lesson) -> np.ndarray | None:
    """The trap whose lightest variable is heaviest, so that the truth finds it hardest to displace one."""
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
