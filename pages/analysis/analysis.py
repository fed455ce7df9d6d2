"""A fit, joined to the data and the settings that it came from."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from tighten.base.memo import Memo
from tighten.base.subspace import fix_signs, varimax
from tighten.datasets.dataset import Dataset, as_text
from tighten.diagnostics import Course, course
from tighten.result import Fit, Options
from tighten.solver import Solver, Watcher
from tighten.stages.iterate import Iterate, Stage
from tighten.theory.synthetic import Model

from .settings import Settings

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Problem:
    """What stays the same while the sliders move: the data as loaded and as prepared, and its covariance."""

    source: Dataset
    data: Dataset
    solver: Solver
    truth: Model | None = None
    memo: Memo[Any] = field(default_factory=lambda: Memo(96))

    def feasible(self, settings: Settings) -> Settings:
        """With k and ŝ brought within what the data allow."""
        k = min(settings.k, self.solver.rank())
        return settings.changed(k=k, sparsity=min(max(settings.sparsity, k), self.data.shape[1]))

    def options(self, settings: Settings) -> Options:
        solver, k = self.solver, settings.k
        rho = solver.eigenvalue_rho(k) if settings.rho_rule == "eigenvalue" else solver.default_rho
        options = Options(
            k,
            settings.sparsity,
            rho * settings.rho_factor,
            polish=settings.polish,
            relax_threshold=settings.relax_threshold,
            tighten_threshold=settings.tighten_threshold,
        )
        return replace(options, beta=solver.default_beta(options) * settings.beta_factor)

    def analyse(self, settings: Settings, watch: Watcher | None = None) -> Analysis:
        settings = self.feasible(settings)
        return Analysis(self, settings, self.solver.fit(self.options(settings), watch))


@dataclass(frozen=True, eq=False)
class Analysis:
    problem: Problem
    settings: Settings
    fit: Fit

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

    @property
    def stages(self) -> list[Stage]:
        return list(dict.fromkeys(iterate.stage for iterate in self.fit.history))

    @cached_property
    def course(self) -> Course:
        return course(self.solver, self.fit.history, self.problem.truth)

    @cached_property
    def loadings(self) -> pd.DataFrame:
        """The selected variables × the components, rotated if the settings say so, strongest first."""
        support = self.fit.support
        loadings = self.fit.basis[support]
        if self.settings.rotate:
            rotated = varimax(loadings)
            loadings = fix_signs(rotated[:, np.argsort(-self._shares(rotated), kind="stable")])
        names = [f"Component {number + 1}" for number in range(self.settings.k)]
        return pd.DataFrame(loadings, self.data.features.index[support], names)

    @cached_property
    def shares(self) -> pd.Series:
        """Each component's share of the total variance."""
        return pd.Series(self._shares(self.loadings.to_numpy()), self.loadings.columns)

    def _shares(self, loadings: np.ndarray) -> np.ndarray:
        return self.fit.explained_variance_ratio @ (self.fit.basis[self.fit.support].T @ loadings) ** 2

    @cached_property
    def weights(self) -> pd.Series:
        """Each selected variable's share of the subspace. They sum to 1, and no rotation changes them."""
        return (self.loadings**2).mean(axis=1)

    @cached_property
    def home_components(self) -> pd.Series:
        """For each selected variable, the component on which it loads most."""
        return self.loadings.abs().idxmax(axis=1)

    def swapped(self, before: Iterate, after: Iterate) -> tuple[list[str], list[str]]:
        """The labels of the variables that joined, and of those that left."""
        labels, old, new = self.labels.to_numpy(), set(before.support.tolist()), set(after.support.tolist())
        return labels[sorted(new - old)].tolist(), labels[sorted(old - new)].tolist()

    def values_of(self, columns: np.ndarray) -> pd.DataFrame:
        """These columns of the prepared data, dense."""
        values = self.data.values[:, columns]
        dense = values if isinstance(values, np.ndarray) else values.toarray()
        return pd.DataFrame(dense, self.data.samples.index, self.data.features.index[columns], dtype=float)

    @cached_property
    def scores(self) -> pd.DataFrame:
        """Samples × components, from the values as the covariance saw them: centred, scaled or ranked."""
        values, settings = self.values_of(self.fit.support), self.settings
        ranked = settings.estimator == "kendall"
        if ranked:
            values = values.rank()
        if settings.center or ranked:
            values = values - values.mean()
        if settings.scale or ranked:
            values = values / np.sqrt((values**2).mean()).replace(0, 1)
        return values @ self.loadings

    @cached_property
    def labels(self) -> pd.Series:
        """What every variable is called on a page: its symbol where it has one, otherwise its id."""
        features = self.data.features
        ids = pd.Series(features.index, features.index, dtype=object)
        if "symbol" not in features:
            return ids
        symbols = as_text(features["symbol"])
        symbols = symbols.mask(symbols == "", ids)
        return symbols.mask(symbols.duplicated(keep=False), symbols + " (" + ids + ")")
