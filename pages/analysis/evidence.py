"""The evidence on an analysis, remembered and as tables, for pages and exports alike."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from tighten.datasets.annotations.enrichment import GeneSets, Terms, enriched, terms_of_groups, terms_of_sets
from tighten.datasets.annotations.traits import associations
from tighten.datasets.dataset import Domain
from tighten.datasets.sources.bundled import gene_ontology
from tighten.evidence.held_out import HeldOutCurve
from tighten.evidence.observations import Observations
from tighten.evidence.refits import Baseline, noise_baseline, resampled, rolling, windows
from tighten.evidence.suggestion import Suggestion, suggest_for

from .analysis import Analysis

Result = TypeVar("Result")

NEAR_MISS = 0.2
WHOLE_LIST = "Whole list"


def observations(analysis: Analysis) -> Observations:
    data, settings = analysis.data, analysis.settings
    return Observations(data.values, settings.center, settings.scale, settings.estimator, data.is_time_series)


def suggestion(analysis: Analysis, k: int | None = None) -> Suggestion:
    """With `k`, of ŝ alone."""
    noun = analysis.data.noun
    return analysis.remember(("suggestion", k), lambda: suggest_for(observations(analysis), k, noun))


def suggestion_made(analysis: Analysis, k: int | None = None) -> Suggestion | None:
    return analysis.recall(("suggestion", k))


def latest_suggestion(analysis: Analysis) -> Suggestion | None:
    """The one for the current k, or else the one of both k and ŝ."""
    return suggestion_made(analysis, analysis.settings.k) or suggestion_made(analysis)


def held_out_table(curve: HeldOutCurve) -> pd.DataFrame:
    columns = {"Held-out variance explained": curve.mean, "Standard error against the best": curve.error}
    return pd.DataFrame(columns, pd.Index(curve.sizes, name="Kept"))


def _key(analysis: Analysis, check: Callable[..., Any]) -> tuple[Any, ...]:
    return check, analysis.settings.k, analysis.settings.sparsity


def _checked(analysis: Analysis, check: Callable[[Observations, int, int], Result]) -> Result:
    k, sparsity = analysis.settings.k, analysis.settings.sparsity
    return analysis.remember(_key(analysis, check), lambda: check(observations(analysis), k, sparsity))


def halves(analysis: Analysis) -> np.ndarray:
    """A row of selected positions for each random half of the samples."""
    return _checked(analysis, resampled)


def baseline(analysis: Analysis) -> Baseline:
    return _checked(analysis, noise_baseline)


def stability_table(analysis: Analysis) -> pd.DataFrame:
    """How often the selected variables, and the near misses, are selected again; most often first."""
    data, d = analysis.data, analysis.data.shape[1]
    selected, supports = np.isin(np.arange(d), analysis.fit.support), halves(analysis)
    frequencies = np.bincount(supports.ravel(), minlength=d) / len(supports)
    table = pd.DataFrame({"Stability": frequencies, "Selected": selected}, data.features.index)
    table = table[selected | (frequencies >= NEAR_MISS)].rename_axis(data.noun.title())
    return table.sort_values(["Stability", "Selected"], ascending=False, kind="stable")


def has_stability(analysis: Analysis) -> bool:
    return analysis.recall(_key(analysis, resampled)) is not None


def with_stability(analysis: Analysis, table: pd.DataFrame) -> pd.DataFrame:
    """The selection table with each variable's stability beside its weight, once that has been measured."""
    if has_stability(analysis):
        table = table.copy()
        table.insert(table.columns.get_loc("Weight") + 1, "Stability", stability_table(analysis)["Stability"])
    return table


def baseline_table(analysis: Analysis) -> pd.DataFrame:
    found = baseline(analysis)
    names = ["As observed", *(f"Shuffle {number + 1}" for number in range(len(found.shuffled)))]
    shares = [found.observed, *found.shuffled]
    return pd.DataFrame({"Variance explained": shares}, pd.Index(names, name="Data"))


def has_windows(analysis: Analysis) -> bool:
    return analysis.data.is_time_series and bool(windows(analysis.data.shape[0]))


def rolling_table(analysis: Analysis) -> pd.DataFrame:
    """Windows × sectors: how many each window selects. Without sectors, how many are on the current list."""
    data, (n, d) = analysis.data, analysis.data.shape
    on_list = np.where(np.isin(np.arange(d), analysis.fit.support), "On the list", "Others")
    classes = on_list if data.groups is None else data.groups.to_numpy()
    counts = [pd.Series(classes[support]).value_counts() for support in _checked(analysis, rolling)]
    ends = data.samples.index[[window.stop - 1 for window in windows(n)]].rename("Window ending")
    table = pd.DataFrame(counts).fillna(0).astype(int).set_axis(ends)
    return table[table.sum().sort_values(ascending=False, kind="stable").index]


def group_terms(analysis: Analysis) -> Terms:
    assert analysis.data.groups is not None
    return terms_of_groups(analysis.data.groups)


def ontology_terms(analysis: Analysis) -> Terms:
    return analysis.remember("ontology", lambda: terms_of_sets(gene_ontology(), analysis.data.features))


def own_terms(analysis: Analysis, sets: GeneSets) -> Terms:
    key = frozenset((term, frozenset(genes)) for term, genes in sets.items())
    return analysis.remember(key, lambda: terms_of_sets(sets, analysis.data.features))


def lists(analysis: Analysis) -> dict[str, np.ndarray]:
    """The positions of the whole selection, and of the variables that load most on each component."""
    support, homes = analysis.fit.support, analysis.home_themes.to_numpy()
    components = analysis.loadings.columns if analysis.settings.k > 1 else []
    return {WHOLE_LIST: support, **{name: support[homes == name] for name in components}}


def enrichment_table(analysis: Analysis, terms: Terms) -> pd.DataFrame:
    """Indexed by list and term."""
    tables = {name: enriched(terms, chosen, analysis.labels) for name, chosen in lists(analysis).items()}
    return pd.concat(tables, names=["List"])


def trait_table(analysis: Analysis) -> pd.DataFrame:
    return associations(analysis.scores, analysis.data.samples)


def evidence_tables(analysis: Analysis, gene_sets: GeneSets | None = None) -> dict[str, pd.DataFrame]:
    """By title: the quick tables, and those of the slow ones that have been computed. None is empty."""
    data, tables = analysis.data, {}
    if (made := latest_suggestion(analysis)) and made.curve:
        tables[f"Held-out curve, k = {made.k}"] = held_out_table(made.curve)
    for title, check, tabulate in (
        ("Stability", resampled, stability_table),
        ("Noise baseline", noise_baseline, baseline_table),
        ("Rolling windows", rolling, rolling_table),
    ):
        if analysis.recall(_key(analysis, check)) is not None:
            tables[title] = tabulate(analysis)
    if data.groups is not None:
        tables[f"Enriched {data.groups.name}s"] = enrichment_table(analysis, group_terms(analysis))
    if data.domain is Domain.GENES:
        tables["Gene Ontology"] = enrichment_table(analysis, ontology_terms(analysis))
    if gene_sets:
        tables["Own sets"] = enrichment_table(analysis, own_terms(analysis, gene_sets))
    tables["Traits"] = trait_table(analysis)
    return {title: table for title, table in tables.items() if len(table)}
