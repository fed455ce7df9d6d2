"""Telling jumps apart: changes of unit, bad ticks, splits and real moves. All sizes are log returns."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from statistics import NormalDist

import numpy as np

from .related import Relatives

# A move is a jump if it is LARGE, or else both SIZEABLE and UNUSUAL times the stock's usual move.
LARGE = 0.35
SIZEABLE = 0.15
UNUSUAL = 6
# A split misses its exact ratio by the day's ordinary move: by at most this many usual moves, and at most
# this share of the jump.
LEEWAY = 3
MAX_LEEWAY = 0.12
MIN_USUAL_MOVE = 0.002
MIN_IN_A_MARKET = 5
MAX_TURBULENCE = 4  # beyond this, the stocks have news of their own
# A split or a bad tick stands alone: within this many dates, no other move has this share of its size.
CALM_DATES, CALM_SHARE = 5, 1 / 3
# News leaves a stock volatile: of the next CALM_DATES moves, at least two are this many times those of the
# RECENT_DATES before.
AFTERSHOCK, RECENT_DATES = 4, 40
# Jumps near a ratio are splits if there are this many times more of them than chance would put there.
ODDS = 4
SIMILAR = 1.5  # the factor within which two moves are of a similar size
# Once this many jumps fit a ratio, the data plainly has such splits, and looser fits count too.
MIN_FITS_FOR_LOOSE = 5

UNITS = np.log([100, 1000, 1 / 100, 1 / 1000])
MULTIPLES = (2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50)
SPLITS = {
    f"{new}:{old}": float(np.log(old / new))
    for new, old in [(5, 4), (4, 3), (3, 2), *((n, 1) for n in MULTIPLES), *((1, n) for n in MULTIPLES)]
}
SPLIT_SIZES = np.array(list(SPLITS.values()))


class Cause(Enum):
    UNIT = auto()
    TICK = auto()
    SPLIT = auto()
    REAL = auto()


@dataclass(frozen=True)
class Jump:
    """One stock's move on one date.

    false_part: what mending takes off the move.
    ratio: the split that it is near, if any, as "3:2". miss: how near, and no less than a usual move.
    fits: the miss is an ordinary day's move, among calm days.
    news: related stocks joined in, or the next days were volatile, so it is real whatever its ratio.
    reverses: a bad tick is two jumps, out and back. For the second, the row of the first.
    """

    row: int
    column: int
    size: float
    cause: Cause = Cause.REAL
    false_part: float = 0.0
    ratio: str = ""
    miss: float = 0.0
    fits: bool = False
    news: bool = False
    reverses: int | None = None


def find_jumps(moves: np.ndarray, groups: np.ndarray, adjusted: bool = False) -> list[Jump]:
    """The jumps among dates × stocks log returns, by stock and date.

    groups: a code for each stock's sector, or −1. adjusted: the prices are known to hold no splits.
    """
    sizeable = np.abs(moves) > SIZEABLE
    if not len(columns := np.flatnonzero(sizeable.any(axis=0)).tolist()):
        return []
    own = moves - _market(moves)[:, None]
    usual = np.array([_usual_move(history[np.isfinite(history)]) for history in own.T])
    turbulence = _turbulence(own / usual)
    relatives = Relatives(moves, own, usual, turbulence, groups)
    jumps = [
        jump
        for column in columns
        for jump in _of_stock(moves[:, column], own[:, column], usual[column], turbulence, column, relatives)
    ]
    splits = set() if adjusted else set(_splits_among(jumps, moves[sizeable]))
    return [replace(jump, cause=Cause.SPLIT) if jump in splits else jump for jump in jumps]


def _market(moves: np.ndarray) -> np.ndarray:
    """The median move of each date. It is 0 where most stocks jump, which is a fault in the data."""
    middle = _medians(moves)
    return np.where(np.abs(middle) < LARGE, middle, 0)


def _turbulence(scores: np.ndarray) -> np.ndarray:
    """For each date, how many times further than usual the stocks stray from the market, as in a crash."""
    return (_medians(np.abs(scores)) / NormalDist().inv_cdf(0.75)).clip(1, MAX_TURBULENCE)


def _medians(values: np.ndarray) -> np.ndarray:
    """Of each row, over some of the columns and passing over gaps. It is 0 where too few have a value."""
    ordered = np.sort(values[:, :: max(1, values.shape[1] // 200)], axis=1)
    rows, counts = np.arange(len(ordered)), (~np.isnan(ordered)).sum(axis=1)
    middle = (ordered[rows, (counts - 1) // 2] + ordered[rows, counts // 2]) / 2
    return np.where(counts >= MIN_IN_A_MARKET, middle, 0)


def _usual_move(moves: np.ndarray) -> float:
    """A standard deviation, from a quantile that neither jumps nor a thinly traded stock's zeros reach."""
    if not len(moves):
        return MIN_USUAL_MOVE
    rank = int(0.8 * (len(moves) - 1))
    return max(float(np.partition(np.abs(moves), rank)[rank]) / NormalDist().inv_cdf(0.9), MIN_USUAL_MOVE)


def _of_stock(
    moves: np.ndarray,
    own: np.ndarray,
    usual: float,
    turbulence: np.ndarray,
    column: int,
    relatives: Relatives,
) -> Iterator[Jump]:
    """`own` are the stock's `moves` net of the market's. A split is still called real here."""
    rows = np.flatnonzero(np.isfinite(moves))
    moves, own, turbulence = moves[rows], own[rows], turbulence[rows]
    stands_out = np.minimum(np.abs(own), np.abs(moves)) > max(SIZEABLE, UNUSUAL * usual)
    back = -1
    for at in np.flatnonzero(stands_out | (np.abs(moves) > LARGE)).tolist():
        if at == back:
            continue
        jump = Jump(int(rows[at]), column, float(moves[at]), false_part=float(moves[at]))
        unit = UNITS[np.abs(UNITS - jump.size).argmin()]
        if abs(jump.size - unit) < SIZEABLE:
            yield replace(jump, cause=Cause.UNIT, false_part=unit)
        elif not stands_out[at]:
            yield jump
        elif _comes_back(own, at, usual) and not relatives.joined_in(jump.row, column):
            back = at + 1
            half = (moves[at] - moves[back]) / 2
            yield replace(jump, cause=Cause.TICK, false_part=half)
            yield Jump(int(rows[back]), column, float(moves[back]), Cause.TICK, -half, reverses=jump.row)
        elif (jump := _near_a_split(jump, own, at, usual * turbulence[at])).ratio:
            news = _has_aftershocks(own / turbulence, at, usual) or relatives.joined_in(jump.row, column)
            yield replace(jump, news=news, fits=jump.fits and not news)
        else:
            yield jump


def _has_aftershocks(own: np.ndarray, at: int, usual: float) -> bool:
    before = max(usual, _usual_move(own[max(at - RECENT_DATES, 0) : at]))
    return bool((np.abs(own[at + 1 : at + 1 + CALM_DATES]) > AFTERSHOCK * before).sum() >= 2)


def _is_calm(own: np.ndarray, first: int, last: int) -> bool:
    """Whether the moves from `first` to `last` have only much smaller ones around them."""
    around = np.r_[own[max(first - CALM_DATES, 0) : first], own[last + 1 : last + 1 + CALM_DATES]]
    return bool((np.abs(around) < CALM_SHARE * abs(own[first])).all())


def _comes_back(own: np.ndarray, at: int, usual: float) -> bool:
    """Whether the next move undoes this one, among calm days."""
    leeway = min(LEEWAY * usual * np.sqrt(2), 2 * MAX_LEEWAY * abs(own[at]))
    return at + 1 < len(own) and abs(own[at] + own[at + 1]) < leeway and _is_calm(own, at, at + 1)


def _near_a_split(jump: Jump, own: np.ndarray, at: int, usual: float) -> Jump:
    """`jump` with the nearest split's ratio, if it is within reach of one."""
    misses = np.abs(SPLIT_SIZES - own[at])
    ratio, miss = list(SPLITS)[misses.argmin()], misses.min()
    if miss > MAX_LEEWAY * abs(own[at]):
        return jump
    fits = miss < LEEWAY * usual and _is_calm(own, at, at)
    return replace(jump, false_part=SPLITS[ratio], ratio=ratio, miss=max(miss, usual), fits=fits)


def _splits_among(jumps: list[Jump], sizeable: np.ndarray) -> Iterator[Jump]:
    """The jumps near a ratio that are too many for chance, given how dense the other `sizeable` moves are."""
    # A very large move that fits some ratio is probably a split too, so it is not counted as a real one.
    false = [j.size for j in jumps if j.cause is not Cause.REAL or (j.fits and abs(j.size) > SIMILAR * LARGE)]
    rivals = sizeable[~np.isin(sizeable, false)]
    for ratio, exact in SPLITS.items():
        near = sorted(
            (jump for jump in jumps if jump.ratio == ratio and not jump.news), key=lambda jump: jump.miss
        )
        if sum(jump.fits for jump in near) < MIN_FITS_FOR_LOOSE:
            near = [jump for jump in near if jump.fits]
        similar = rivals[(rivals / exact > 1 / SIMILAR) & (rivals / exact < SIMILAR)]
        others = np.isin(similar, [jump.size for jump in near], invert=True).sum()
        for count in range(len(near), 0, -1):
            # Returns have a cubic tail, so their density here is about the number of a similar size,
            # divided by that size.
            density = (others + len(near) - count) / abs(exact)
            if count >= ODDS * density * 2 * near[count - 1].miss:
                yield from near[:count]
                break
