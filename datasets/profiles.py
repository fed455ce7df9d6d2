"""What the values of columns show, whatever their headings say.

The samples of one study are the same sort of numbers, and agree on which genes are high; a length, a p-value
or a mean does not. The prices of one stock stay within a day's move of each other; two stocks do not.
A method that gives text gives its evidence as a phrase, or "" if it finds none.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import permutations, product

import numpy as np
import pandas as pd

MIN_VALUES = 10
MIN_RANKED = 30  # among fewer rows, samples may be unrelated by chance
MAX_COMPARED = 60
ALIKE = 0.5  # the rank correlation over genes that any two samples reach
OUTLYING = 0.8  # a column's correlation with the typical one, as a share of the usual correlation
PAIRED = 0.7  # the correlation of two measures of the same samples, with each gene's level taken out
NEARLY_ALL, FEW = 0.9, 0.2  # shares of a column's values
OTHER_SCALE = 100  # no two samples differ so much in their typical value
EXPLAINED = 0.1  # what a mix of columns leaves unexplained, relative to the nearest single column
ROUNDING = 0.002
HUGE = 1e100  # squares of larger values would overflow
OUTWEIGHED = 4  # no one library is deeper than this many others together
WITHIN_A_DAY = 2.5  # the distance between two prices of one stock, in typical daily moves
PROPORTIONAL = 0.25  # the moves of the ratio of a price to its adjusted form, in the same unit
OUT_OF_ORDER = 0.02  # the share of days on which a vendor may have a high below the close
SUGGESTIVE, SIGNIFICANT = 1.5, 2.5  # standard errors
ROUGH = 0.1  # a typical move of a volume, in logs, which few prices reach


class Profile:
    """Facts about each column of `numbers`, which has NaN for gaps. Zeros count only where that is said."""

    def __init__(self, numbers: np.ndarray) -> None:
        self.numbers = np.where(np.abs(numbers) < HUGE, numbers, np.nan)
        self.rows = len(numbers)
        self._present = np.abs(self.numbers) > 0
        self.count = self._present.sum(axis=0)

    def _share(self, marks: np.ndarray) -> np.ndarray:
        return (marks & self._present).sum(axis=0) / np.maximum(self.count, 1)

    @cached_property
    def whole(self) -> np.ndarray:
        """The share of whole numbers."""
        return self._share(self.numbers == np.round(self.numbers))

    @cached_property
    def distinct(self) -> np.ndarray:
        """The number of different values, zero among them."""
        return pd.DataFrame(self.numbers).nunique().to_numpy()

    @cached_property
    def repeated(self) -> np.ndarray:
        """The share of rows whose value another row has too."""
        return pd.DataFrame(self.numbers).apply(lambda it: it.dropna().duplicated(False).mean()).to_numpy()

    @cached_property
    def negative(self) -> np.ndarray:
        return self._share(self.numbers < 0)

    @cached_property
    def is_bounded(self) -> np.ndarray:
        """Between 0 and 1, as p-values are."""
        return self._share((self.numbers > 0) & (self.numbers <= 1)) == 1

    @cached_property
    def size(self) -> np.ndarray:
        return _medians(np.where(self._present, np.abs(self.numbers), np.nan))

    @cached_property
    def move(self) -> np.ndarray:
        """The typical step from row to row, in logs."""
        return _medians(np.abs(np.diff(self._logs, axis=0)))

    @cached_property
    def is_smooth(self) -> np.ndarray:
        """Positive, and moving in small steps as a price does."""
        return (self.negative == 0) & (self.move > 0) & (self.move < ROUGH)

    @cached_property
    def is_tally(self) -> np.ndarray:
        """Whole numbers that jump about as volumes do, or hardly ever fall, as a calendar's do."""
        steps = np.diff(self.numbers, axis=0)
        counts_up = (steps < 0).sum(axis=0) <= FEW * (np.abs(steps) > 0).sum(axis=0)
        return (self.count >= MIN_RANKED) & (self.whole == 1) & (counts_up | (self.move > 2 * ROUGH))

    @cached_property
    def _logs(self) -> np.ndarray:
        return np.log(np.where(self._present, np.abs(self.numbers), np.nan))

    def difference(self, column: int, peers: Collection[int], least: float = ALIKE) -> str:
        """How `column` differs from every one of `peers` as no sample does. `least` is as for `follows`."""
        found = self.difference_in_sort(column, peers)
        is_open = not found and self.rows >= MIN_RANKED and self.agree(peers)
        return "it correlates with no sample" if is_open and not self.follows(column, peers, least) else found

    def difference_in_sort(self, column: int, peers: Collection[int]) -> str:
        """How `column` holds another sort of numbers than every one of `peers`."""
        others, own = _some(peers), self.numbers[:, column]
        if not self.count[column]:
            return "it is empty"
        if self.is_bounded[column] and not self.is_bounded[others].any():
            return "it lies between 0 and 1, as p-values do"
        if self.negative[column] > FEW and not self.negative[others].any():
            return "it has negative values, unlike the samples"
        if found := self.difference_in_type(column, others):
            return found
        if not self.is_within(column, others, OTHER_SCALE):
            return "its values are far larger or smaller than the samples'"
        if self.rows < MIN_RANKED:
            return ""
        if not self.negative[column] and self.negative[others].min() > FEW:
            return "it is never negative, unlike the samples"
        have_zeros = (self.numbers[:, others] == 0).mean(axis=0).min() > FEW
        return "it is never zero, unlike the samples" if have_zeros and np.all(np.abs(own) > 0) else ""

    def difference_in_type(self, column: int, peers: list[int]) -> str:
        whole = self.whole[peers].min()  # Salmon's counts are only mostly whole
        if whole >= NEARLY_ALL and self.whole[column] < (NEARLY_ALL if whole == 1 else FEW):
            return "it has decimals, while the others are counts"
        have_decimals = self.whole[peers].max() <= FEW
        return "it has only whole numbers" if self.whole[column] == 1 and have_decimals else ""

    def outliers(self, columns: list[int]) -> list[int]:
        """Where most of `columns` agree on which rows are high, those that agree far less."""
        ranks = _unit_ranks(self.numbers[:, columns])
        likeness = _unit_ranks(np.median(ranks, axis=1, keepdims=True))[:, 0] @ ranks
        usual = np.median(likeness)
        are_alike = self.rows >= MIN_RANKED and usual**2 > ALIKE  # the square is that of two columns
        return np.compress(likeness < OUTLYING * usual, columns).tolist() if are_alike else []

    def is_unlike(self, column: int, peers: Collection[int], least: float = ALIKE) -> bool:
        return bool(self.difference(column, peers, least) or self.derivation(column, peers))

    def is_within(self, column: int, peers: Collection[int], factor: float) -> bool:
        """Whether its typical value is within `factor` of the range of theirs."""
        sizes = self.size[list(peers)]
        return bool(sizes.min() / factor <= self.size[column] <= sizes.max() * factor)

    def follows(self, column: int, peers: Collection[int], least: float = ALIKE) -> bool:
        """Whether it agrees with one of `peers` on which rows are high."""
        ranks = _unit_ranks(self.numbers[:, [column, *_some(peers)]])
        likeness = ranks[:, 0] @ ranks[:, 1:]
        is_centred = self.negative[[column, *peers]].min() > FEW  # then two groups mirror each other
        return bool((abs(likeness) if is_centred else likeness).max() >= least)

    def agree(self, columns: Collection[int], least: float = ALIKE) -> bool:
        """Whether most pairs of these columns have a rank correlation above `least`, as samples do."""
        ranks = _unit_ranks(self.numbers[:, _some(columns)])
        pairs = (ranks.T @ ranks)[np.triu_indices(ranks.shape[1], 1)]
        return len(pairs) > 0 and bool(np.median(pairs) > least)

    def derivation(self, column: int, peers: Collection[int]) -> str:
        """How `column` was computed from all of `peers`, or from some where the rows are enough to tell."""
        known = self.numbers[~np.isnan(self.numbers[:, [column, *peers]]).any(axis=1)]
        own, others = known[:, column], known[:, list(peers)]
        if len(set(own)) < 3 or not len(peers):
            return ""
        for name, summary in _summaries(others) if len(peers) > 1 else ():
            if np.allclose(own, summary, rtol=ROUNDING) or _is_multiple(own, summary[:, None]):
                return f"it is the {name} of other columns"
        if len(own) < MIN_VALUES:
            return ""
        if _is_multiple(own, others[:, :MAX_COMPARED]):
            return "it is a multiple of another column"
        if 1 < len(peers) <= len(own) / 3 and _is_mix(own, others):
            return "it is a sum or a mean of other columns"
        exceeds = len(peers) >= OUTWEIGHED and others.min() >= 0 and np.all(own >= others.sum(axis=1))
        return "it exceeds the sum of the samples" if exceeds else ""

    def follows_mean(self, column: int, peers: Collection[int], factor: float) -> bool:
        """Whether its ranks are `factor` times nearer to the mean of `peers` than those to each other."""
        means = pd.DataFrame(self.numbers[:, _some(peers)]).mean(axis=1)
        likeness = _unit_ranks(np.column_stack([self.numbers[:, column], means])).prod(axis=1).sum()
        return len(peers) > 1 and likeness > ALIKE and not self.agree(peers, 1 - factor * (1 - likeness))

    def are_paired(self, first: list[int], second: list[int]) -> bool:
        """Whether the columns of `first` and `second` are, one by one, two measures of the same samples."""
        logs = self._logs[:, first + second]
        halves = np.hsplit(logs[~np.isnan(logs).any(axis=1)], 2)
        if len(halves[0]) < MIN_VALUES or len(first) < 2:
            return False
        a, b = (h - h.mean(axis=0) - h.mean(axis=1, keepdims=True) + h.mean() for h in halves)
        return bool((a * b).sum() > PAIRED * np.linalg.norm(a) * np.linalg.norm(b))

    def relation(self, column: int, price: int) -> str:
        """Why `column` is no other stock than the column `price` is. The rows are in order of time."""
        if self.count[column] < self.rows * FEW or self.move[column] < self.move[price] / OTHER_SCALE:
            return "it hardly ever changes"
        if (self.negative[column] > FEW) != (self.negative[price] > FEW):
            return "only one of them has negative values"
        if self.move[column] > max(ROUGH, OUTWEIGHED * self.move[price]):
            return "it jumps about as a volume does"
        if self.is_in_step(column, price):
            return "it moves in step with it"
        return "it stays within a day's move of it" if self.is_near(column, price) else ""

    def is_in_step(self, column: int, price: int, within: float = PROPORTIONAL) -> bool:
        """Whether their ratio hardly moves, as that of a price to its adjusted form."""
        ratio = self._logs[:, column] - self._logs[:, price]
        return bool(_distance(ratio[1:], ratio[:-1]) < within * self.move[price])

    def is_near(self, column: int, price: int) -> bool:
        is_level = self.move[price] < 2 * ROUGH and not self.negative[price]  # any two returns are close
        distance = _distance(self._logs[:, column], self._logs[:, price])
        return bool(is_level and distance < WITHIN_A_DAY * self.move[price])

    def candle(self, columns: Collection[int]) -> dict[str, int]:
        """The high, the low, the close and any open, if some columns are ordered so.

        The rows are in order of time. Where the close may as well be another column, that is its "rival".
        """
        prices = [column for column in columns if not self.negative[column] and self.move[column] > 0]
        ranges = defaultdict(list)  # the columns between each high and low
        for price in prices if self.rows >= MIN_VALUES else ():
            near = [column for column in prices if column != price and self.is_near(column, price)]
            highs = [c for c in near if self._is_above(c, price)]
            lows = [c for c in near if self._is_above(price, c)]
            for ends in product(highs, lows):
                ranges[ends].append(price)
        if not ranges:
            return {}
        (high, low), inside = max(ranges.items(), key=lambda item: len(item[1]))
        # Yahoo writes the adjusted close after the close. A day's mean price is nearly in step with it too.
        steps = {c: PROPORTIONAL / (4 if c in inside else 1) for c in prices if c > max(high, low) + 1}
        adjusted = {c - 1: c for c in steps if c - 1 in inside and self.is_in_step(c, c - 1, steps[c])}
        found = self._ends([column for column in inside if column not in adjusted.values()], high, low)
        if found["close"] in adjusted:
            found["adjusted close"] = adjusted[found["close"]]
        # Among many stocks, a few may lie so by chance.
        is_one_stock = sum(not self.relation(column, found["close"]) for column in columns) <= 1
        return {"high": high, "low": low} | found if is_one_stock else {}

    def _ends(self, inside: list[int], high: int, low: int) -> dict[str, int]:
        """Of the prices within a day's range, the open and the close: a day opens near the last close."""
        if len(inside) == 1:
            return {"close": inside[0]}
        logs = self._logs[~np.isnan(self._logs[:, inside]).any(axis=1)]
        gaps = {(a, b): np.abs(logs[1:, a] - logs[:-1, b]) for a, b in permutations(inside, 2)}
        first, last = min(gaps, key=lambda pair: gaps[pair].sum())
        if _z_score(gaps[last, first] - gaps[first, last]) > SIGNIFICANT:
            return {"open": first, "close": last}
        moves = {column: np.diff(logs[:, column]) ** 2 for column in inside}  # opens are the noisier
        is_usual_order = len(inside) == 2 and inside[0] < high < low < inside[1]
        if is_usual_order and _z_score(moves[inside[1]] - moves[inside[0]]) < SUGGESTIVE:
            return {"open": inside[0], "close": inside[1]}
        close, rival, *_ = sorted(inside, key=lambda column: moves[column].sum())
        return {"close": close, "rival": rival}

    def _is_above(self, upper: int, lower: int) -> bool:
        gaps = self.numbers[:, upper] - self.numbers[:, lower]
        return bool(np.mean(gaps < 0) < OUT_OF_ORDER and np.mean(gaps > 0) > FEW)


def _distance(first: np.ndarray, second: np.ndarray) -> float:
    gaps = np.abs(first - second)
    return float(np.median(gaps[~np.isnan(gaps)])) if not np.isnan(gaps).all() else np.inf


def _z_score(differences: np.ndarray) -> float:
    return float(differences.sum() / (np.linalg.norm(differences) or 1))


def _some(columns: Collection[int]) -> list[int]:
    return list(columns)[:: len(columns) // MAX_COMPARED + 1]


def _medians(values: np.ndarray) -> np.ndarray:
    """Of each column, passing over gaps; 0 for an empty one."""
    ordered, counts = np.sort(values, axis=0), (~np.isnan(values)).sum(axis=0)
    return np.nan_to_num(ordered[counts // 2, np.arange(values.shape[1])]) if len(values) else counts * 0.0


def _unit_ranks(values: np.ndarray) -> np.ndarray:
    """Centred and of length 1, so that products are rank correlations. A gap counts as the middle rank."""
    ranks = pd.DataFrame(values).rank().to_numpy()
    centred = np.nan_to_num(ranks - ((~np.isnan(ranks)).sum(axis=0) + 1) / 2)
    return centred / np.maximum(np.linalg.norm(centred, axis=0), 1e-12)


def _summaries(values: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
    yield from (("sum or mean", values.mean(axis=1)), ("sum or mean", values.sum(axis=1)))
    yield from (("median", np.median(values, axis=1)), ("standard deviation", values.std(axis=1, ddof=1)))
    yield from (("largest", values.max(axis=1)), ("smallest", values.min(axis=1)))
    yield "variance", values.var(axis=1, ddof=1)


def _is_multiple(values: np.ndarray, bases: np.ndarray) -> bool:
    """Whether `values` are one of the columns of `bases` times a factor, but for rounding."""
    if len(np.unique(values)) < MIN_VALUES:
        return False
    rounding = 0.51 if (values % 1 == 0).all() else ROUNDING * np.abs(values).mean() / MIN_VALUES
    multiples = bases * (values @ bases) / np.maximum((bases**2).sum(axis=0), 1e-300)
    return bool((np.abs(multiples.T - values) <= rounding + ROUNDING * np.abs(values)).all(axis=1).any())


def _is_mix(values: np.ndarray, others: np.ndarray) -> bool:
    sizes = np.abs(others).mean(axis=1)
    weights = 1 / (sizes + (np.median(sizes) or 1))  # or the few highest genes would decide alone
    target, basis = values * weights, others * weights[:, None]
    by_all = np.linalg.norm(target - basis @ np.linalg.lstsq(basis, target, rcond=None)[0]) ** 2
    by_nearest = target @ target - np.max((target @ basis) ** 2 / np.maximum((basis**2).sum(axis=0), 1e-300))
    return bool(by_all < EXPLAINED**2 * by_nearest)
