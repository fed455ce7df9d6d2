"""Where noise begins: does a theme beat the best lists in the data with every sign flipped at random?

Flipping signs breaks every correlation, and keeps fat tails, shared volatility and one-day shocks.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from ..base import progress
from ..base.threads import single_threaded
from ..covariance.operators import MAX_MATRIX_SIZE, Covariance, DenseCovariance, MatrixCovariance
from ..covariance.screening import quick_screen, screen
from ..stages.polish import ONE_COMPONENT, quick_selection
from ..themes import Theme
from .residuals import NO_VARIANCE, Residuals, net_of_outsiders

TASK = "Comparing with noise"
MIN_TABLES, MAX_TABLES = 3, 20
# Chances that noise does as well: so small that no more tables are needed; enough to pass; a near miss;
# and so large that no more tables are needed.
CLEAR_PASS, PASS, NEAR_MISS, CLEAR_FAIL = 1e-3, 0.01, 0.2, 0.5
TIE = 1e-4  # of an eigenvalue in single precision
MUCH_OF_MARKET = 0.15  # of the variables that no earlier theme has taken
EFFORT = replace(ONE_COMPONENT, starts=32, finalists=1)  # more would add far less than the tables differ
SAME_LEVEL = 0.95  # of the variances, and of the degrees of freedom, that some noise was drawn with
MAX_KEPT_BYTES = 5_000_000  # of one table of noise


@dataclass(frozen=True, eq=False)
class NoiseTest:
    """Shares of the total variance, net of the market and of the earlier themes.

    observed: what the theme's members explain. noise: what the best list as long did in each flipped table.
    sketched: the samples were too many, and were added up in groups. That hides faint themes.
    """

    observed: float
    noise: np.ndarray
    sketched: bool = False

    @cached_property
    def p(self) -> float:
        """The chance that one more table would do as well, by Student's prediction interval."""
        from scipy.special import stdtr

        count, mean = len(self.noise), self.noise.mean()
        spread = max(self.noise.std(ddof=1), TIE * mean, 1e-30) * np.sqrt(1 + 1 / count)
        return float(stdtr(count - 1, (mean - self.observed) / spread))

    @cached_property
    def stands_out(self) -> bool:
        return bool(self.p <= PASS and self.observed > self.noise.max() * (1 + TIE))

    @property
    def is_near_miss(self) -> bool:
        return not self.stands_out and self.p <= NEAR_MISS


def against_noise(
    rows: Covariance, themes: Sequence[Theme], market: bool, thorough: bool = False
) -> list[NoiseTest]:
    """Test each theme, net of those before it. `rows` is a covariance that is held as data.

    thorough: the search for the themes compared every pair of very many variables, so that in noise must.
    """
    table, noise, tests = Residuals(rows, market), _Noise(thorough), []
    for number, theme in enumerate(progress.track(themes, TASK)):
        sizes, done = [len(later.members) for later in themes[number:]], number / len(themes)
        if market and sizes[0] >= MUCH_OF_MARKET * table.count:
            # The mean is then largely this theme and those before it, and would take the theme out with it.
            apart, observed = net_of_outsiders(rows, theme, themes[:number])
            tests.append(_Noise(thorough).test(apart, observed, sizes[:1], done))
        else:
            tests.append(noise.test(table, table.variance_of(theme.members), sizes, done))
        table.take_out(theme)
    return tests


class _Noise:
    """The best lists in flipped tables, which are drawn as needed and serve one theme after another."""

    def __init__(self, thorough: bool) -> None:
        self._thorough, self._rng = thorough, np.random.default_rng(0)
        self._drawn: list[Callable[[int], float]] = []
        self._level, self._freedom = 0.0, 0

    def test(self, table: Residuals, observed: float, sizes: list[int], done: float) -> NoiseTest:
        """`sizes`: of this theme, and then of the later ones. `done` is the share to report as progress."""
        size, drawn = sizes[0], self._drawn

        def outcome() -> NoiseTest:
            shares = np.array([best(size) for best in drawn]) / table.total
            return NoiseTest(observed / table.total, shares, table.sketched)

        # Earlier tables of noise still serve, unless the themes since then have made noise stronger by
        # using up samples, or weaker by using up variance, and the theme does not clear them anyway.
        stronger = table.standardised and table.freedom < SAME_LEVEL * self._freedom
        weaker = table.level(size) < SAME_LEVEL * self._level
        if not drawn or stronger or (weaker and outcome().p > CLEAR_PASS):
            drawn.clear()
            self._level, self._freedom = table.level(size), table.freedom
        while len(drawn) < MIN_TABLES or (len(drawn) < MAX_TABLES and CLEAR_PASS < outcome().p < CLEAR_FAIL):
            progress.report(TASK, done)
            drawn.append(_best_lists(table.flipped(self._rng), set(sizes), self._thorough))
        return outcome()


def _best_lists(noise: np.ndarray, sizes: set[int], thorough: bool) -> Callable[[int], float]:
    """From each of the `sizes` to the variance of the best list, by the kind of search that the themes had.

    Half of the sizes are never asked for, so a table that is small enough to keep is searched on demand.
    """
    covariance: Covariance = DenseCovariance(noise)
    if covariance.diagonal.max() < NO_VARIANCE**2:
        return lambda _: NO_VARIANCE
    kept_bytes = noise.nbytes
    if covariance.size <= MAX_MATRIX_SIZE:
        matrix = covariance.to_matrix().astype(float)
        covariance, kept_bytes = MatrixCovariance(matrix, covariance.n_samples), matrix.nbytes
    with progress.listening(None):
        screening = (screen if thorough else quick_screen)(covariance, max(sizes))

    def best(size: int) -> float:
        with progress.listening(None), single_threaded():
            return quick_selection(covariance, screening, 1, size, None, EFFORT).variance

    return cache(best) if kept_bytes <= MAX_KEPT_BYTES else {size: best(size) for size in sizes}.__getitem__
