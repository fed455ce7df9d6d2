"""One person's data and settings, with bounded memories of what was computed from them."""

from tighten.base.memo import Memo
from tighten.covariance.estimators import estimate
from tighten.datasets.annotations.enrichment import GeneSets
from tighten.datasets.dataset import DataError, Dataset
from tighten.datasets.preparation.steps import apply
from tighten.datasets.sources.bundled import load, truth
from tighten.solver import Solver

from .analysis import Problem
from .opening import opening_settings
from .saved import Saved
from .settings import OWN_DATA, Settings

MOST_PROBLEMS = 6
LARGE_DATA = 20_000_000  # stored values; a prepared copy and its covariance take some 16 bytes for each


class Workspace:
    def __init__(self, settings: Settings | None = None, own_data: Dataset | None = None) -> None:
        self.settings = settings or opening_settings()
        self._set_aside: dict[str, Settings] = {}
        self._bundled: Memo[Dataset] = Memo(8)
        self.own_data = own_data
        self.gene_sets: GeneSets | None = None
        self.gene_sets_name = ""

    @property
    def own_data(self) -> Dataset | None:
        return self._own_data

    @own_data.setter
    def own_data(self, data: Dataset | None) -> None:
        """What was computed from the data before goes with it."""
        self._own_data = data
        size = 2 if data is not None and data.values.size > LARGE_DATA else MOST_PROBLEMS
        self._prepared: Memo[Dataset] = Memo(size)
        self._solvers: Memo[Solver] = Memo(size)
        self._problems: Memo[Problem] = Memo(size)

    def adopt(self, settings: Settings) -> None:
        self._set_aside[self.settings.data] = self.settings
        self.settings = settings

    def switch_to(self, data: str) -> None:
        """Each data set finds its settings as they were left."""
        if data != self.settings.data:
            self.adopt(self._set_aside.get(data) or opening_settings(data, self.own_data))

    def reopen(self, saved: Saved) -> str | None:
        """Adopt saved settings, if they work on their data. Returns a warning where that data has changed."""
        if saved.settings.data == OWN_DATA and self.own_data is None:
            raise DataError(
                f"These settings are for “{saved.name}”. Load it on the Data page, then open them again."
            )
        before = self.settings
        self.adopt(saved.settings)
        try:
            self.prepared()
        except DataError:
            self.settings = before
            raise
        if self.source().digest == saved.digest:
            return None
        return (
            f"These settings were saved for “{saved.name}”, and the data now loaded has other values or ids. "
            "The result may differ."
        )

    def source(self) -> Dataset:
        """The chosen data as loaded."""
        if (name := self.settings.data) != OWN_DATA:
            return self._bundled.get(name, lambda: load(name))
        if self.own_data is None:
            raise DataError("These settings are for your own data. Load it on the Data page.")
        return self.own_data

    def prepared(self) -> Dataset:
        source, steps = self.source(), self.settings.preparation
        return self._prepared.get((source, steps), lambda: apply(source, steps))

    def problem(self) -> Problem:
        settings, data = self.settings, self.prepared()
        recipe = (settings.center, settings.scale, settings.estimator)

        def build() -> Problem:
            solver = self._solvers.get((data.digest, recipe), lambda: Solver(estimate(data.values, *recipe)))
            # Rescaling, ranking or dropping variables leaves a model that the planted subspace is not of.
            as_planted = data.digest == self.source().digest and recipe[1:] == (False, "sample")
            return Problem(self.source(), data, solver, truth(settings.data) if as_planted else None)

        return self._problems.get((data, recipe), build)
