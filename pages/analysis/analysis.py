"""The themes that were found, joined to the data and the settings that it came from."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import pandas as pd

from tighten.convergence import Convergence, convergence_of
from tighten.covariance.values import dense
from tighten.datasets.dataset import Dataset
from tighten.evidence.observations import MIN_TO_SPLIT
from tighten.result import Fit
from tighten.sequential.noise import NoiseTest
from tighten.sequential.regression import Regression, freedom_of
from tighten.sequential.result import FoundThemes
from tighten.solver import Solver
from tighten.stages.iterate import Iterate, Stage
from tighten.themes import Theme, themes_of

from .following import FOLLOWER as FOLLOWER
from .following import MEMBER as MEMBER
from .following import following_table
from .settings import Settings
from .themes import NamedTheme, names_of

if TYPE_CHECKING:
    from .problem import Problem

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Analysis:
    """fit: the joint subspace or the themes found one after another. Both have `support`, `basis`,
    `explained` and `caveat`; what belongs to one run of the three stages is in `run`.
    """

    problem: Problem
    settings: Settings
    fit: Fit | FoundThemes

    @property
    def data(self) -> Dataset:
        """As prepared."""
        return self.problem.data

    @property
    def solver(self) -> Solver:
        return self.problem.solver

    def remember(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """Keep a slow result with the Problem. The key must hold whatever else it depends on, such as k."""
        return self.problem.memo.get(key, compute)

    def recall(self, key: Hashable) -> Any:
        """What `remember` has under `key`, or None."""
        return self.problem.memo.peek(key)

    def run(self, theme: int = 0) -> Fit:
        """The run of the three stages that found this theme. The joint subspace has one for all."""
        return self.fit if isinstance(self.fit, Fit) else self.fit.steps[theme].fit

    @property
    def stages(self) -> list[Stage]:
        return list(dict.fromkeys(iterate.stage for iterate in self.run().history))

    def convergence_of(self, theme: int = 0) -> Convergence:
        """How `run` went."""
        if isinstance(self.fit, FoundThemes):
            return self.problem.sequence.convergence(self.fit.steps[theme])
        history, sparsity, truth = self.fit.history, self.settings.sparsity, self.problem.truth
        return self.remember(
            ("convergence", self.fit), lambda: convergence_of(self.solver, history, sparsity, truth)
        )

    @property
    def convergence(self) -> Convergence:
        return self.convergence_of()

    @cached_property
    def directions(self) -> tuple[Theme, ...]:
        """The themes without their names."""
        if isinstance(self.fit, FoundThemes) or self.settings.rotate:
            return self.fit.themes
        support, shares = self.fit.support, self.fit.explained_variance_ratio
        return themes_of(support, self.fit.basis[support], shares, self.data.shape[1], rotate=False)

    @cached_property
    def noise_tests(self) -> tuple[NoiseTest | None, ...]:
        """Each theme's test against noise, where that had been made when this was first asked for."""
        return self.problem.sequence.known_noise_tests(self.directions, self.has_market)

    @property
    def is_tested(self) -> bool:
        """Whether `tested` has nothing left to do. Few samples cannot be tested."""
        return self.data.shape[0] < MIN_TO_SPLIT or None not in self.noise_tests

    def tested(self) -> Analysis:
        """The same with every theme tested against noise, which may take its name away. Slow at first."""
        if self.is_tested:
            return self
        thorough = isinstance(self.fit, FoundThemes) and any(step.thorough for step in self.fit.steps)
        self.problem.sequence.test(
            self.problem.rows(self.settings), self.directions, self.has_market, thorough
        )
        return replace(self)

    @cached_property
    def stands_out(self) -> tuple[bool | None, ...]:
        """From noise, for each theme; None where it has not been tested."""
        return tuple(None if test is None else test.stands_out for test in self.noise_tests)

    @cached_property
    def themes(self) -> tuple[NamedTheme, ...]:
        """In the order found. Of the joint subspace largest first; with `rotate` off, its components."""
        faint = [number for number, passed in enumerate(self.stands_out) if passed is False]
        unsure = () if self.settings.joint else tuple(faint)
        key = ("themes", self.identity, unsure)
        return self.remember(key, lambda: self._named_themes(unsure))

    @cached_property
    def identity(self) -> Hashable:
        """Equal for equal themes, as a move of ρ or β mostly leaves them. For the keys of `remember`."""
        if self.settings.joint:
            return self.fit, self.settings.rotate
        return tuple(theme.members.tobytes() for theme in self.directions)

    def _named_themes(self, unsure: tuple[int, ...]) -> tuple[NamedTheme, ...]:
        labels, covariance, sets = self.labels.to_numpy(), self.solver.covariance, self.problem.naming_sets
        followers = [theme.followers for theme in self.directions]
        names = names_of(
            self.directions, self.data, labels, self._scores, sets, unsure=unsure, followers=followers
        )
        if not self.settings.shows_themes:
            names = [replace(name, text=f"Component {at}: {name.text}") for at, name in enumerate(names, 1)]
        pairs = enumerate(zip(self.directions, names, strict=True))
        return tuple(
            NamedTheme.of(number, theme, name, labels, covariance) for number, (theme, name) in pairs
        )

    @property
    def names(self) -> list[str]:
        """Of the themes; no two are alike."""
        return [theme.name for theme in self.themes]

    @property
    def has_market(self) -> bool:
        return self.problem.has_market(self.settings)

    @cached_property
    def regression(self) -> Regression:
        """Of every variable on the themes and, where there is one, the market."""
        if isinstance(self.fit, FoundThemes):
            return self.fit.regression
        basis = np.column_stack([theme.direction for theme in self.directions])
        return Regression(self.solver.covariance, basis, self.has_market, freedom_of(self.solver))

    @property
    def tracking(self) -> float:
        """The share of all variables' variance that a regression on the k scores explains."""
        return self.regression.tracking

    @cached_property
    def followers(self) -> list[np.ndarray]:
        """For each theme, the positions of the variables in no theme that follow it, closest first."""
        return self.regression.followers(self.fit.support)

    @cached_property
    def following(self) -> pd.DataFrame:
        """The `following_table`, from the correlations net of the market."""
        correlations = pd.DataFrame(self.regression.correlations, self.data.features.index, self.names)
        return following_table(correlations, [theme.members for theme in self.directions], self.followers)

    @cached_property
    def _loadings(self) -> np.ndarray:
        return np.column_stack([theme.direction[self.fit.support] for theme in self.directions])

    @cached_property
    def loadings(self) -> pd.DataFrame:
        """The selected variables × the themes."""
        return pd.DataFrame(self._loadings, self.data.features.index[self.fit.support], self.names)

    @cached_property
    def shares(self) -> pd.Series:
        """Each theme's share of the total variance."""
        return pd.Series([theme.explained for theme in self.themes], self.names)

    @cached_property
    def weights(self) -> pd.Series:
        """Each selected variable's share of the subspace. They sum to 1, and no rotation changes them."""
        return (self.loadings**2).mean(axis=1)

    @cached_property
    def home_themes(self) -> pd.Series:
        """For each selected variable, the name of its theme."""
        homes = {position: theme.name for theme in self.themes for position in theme.members}
        return pd.Series([homes[position] for position in self.fit.support], self.loadings.index)

    def swapped(self, before: Iterate, after: Iterate) -> tuple[list[str], list[str]]:
        """The labels of the variables that joined, and of those that left."""
        labels, old, new = self.labels.to_numpy(), set(before.support.tolist()), set(after.support.tolist())
        return labels[sorted(new - old)].tolist(), labels[sorted(old - new)].tolist()

    def values_of(self, columns: np.ndarray) -> pd.DataFrame:
        """These columns of the prepared data, dense."""
        values = dense(self.data.values[:, columns])
        return pd.DataFrame(values, self.data.samples.index, self.data.features.index[columns], dtype=float)

    @cached_property
    def _scores(self) -> np.ndarray:
        return self.problem.scaled(self.settings, self.fit.support) @ self._loadings

    @cached_property
    def scores(self) -> pd.DataFrame:
        """Samples × themes, from the values as the covariance saw them: centred, scaled or ranked."""
        return pd.DataFrame(self._scores, self.data.samples.index, self.names)

    @cached_property
    def market(self) -> pd.Series | None:
        """On each date, the mean of all the stocks as the covariance saw them; None without a market."""
        if not self.has_market:
            return None
        mean = self.remember("market", lambda: self.problem.scaled(self.settings).mean(axis=1))
        return pd.Series(mean, self.data.samples.index, name="Market")

    @cached_property
    def net_scores(self) -> pd.DataFrame:
        """The scores less their regression on the market."""
        if self.market is None or not (market := self.market.to_numpy()).any():
            return self.scores
        return self.scores - np.outer(market, market @ self._scores / (market @ market))

    @property
    def labels(self) -> pd.Series:
        return self.data.labels
