"""All the tables that there are to take away from an analysis."""

import platform
from functools import cache
from importlib.metadata import version

import pandas as pd

from tighten import __version__
from tighten.datasets.annotations.enrichment import GeneSets
from tighten.datasets.dataset import Dataset, Domain
from tighten.datasets.symbols import ADDED_COLUMNS
from tighten.datasets.words import listed
from tighten.evidence.refits import resampled, rolling

from ..analysis import baskets, cardinality, evidence, meaning, proof, tables, verdicts
from ..analysis.analysis import Analysis
from . import standing
from .large import is_large
from .program import UNUSED
from .questions import answers_of

PACKAGES = ("numpy", "scipy", "pandas", "plotly", "streamlit")
MAX_ITEMS = 40
JOINT_RUN = "All themes"

Tables = dict[str, pd.DataFrame]


def completed(analysis: Analysis) -> Analysis:
    """With what every export holds: the proof and, for themes found one after another, the noise test."""
    standing.prove(analysis)
    return analysis if analysis.settings.joint else analysis.tested()


def all_tables(
    analysis: Analysis, gene_sets: GeneSets | None = None, second: Dataset | None = None
) -> Tables:
    """By title, which names a sheet or a file. Slow evidence is among them once it has been computed.

    `second` is the data set that a comparison in the settings may call for.
    """
    analysis = completed(analysis)
    return {
        "Themes": tables.theme_table(analysis),
        "Selection": evidence.with_stability(analysis, tables.selection_table(analysis)),
        "Followers": tables.follower_table(analysis),
        "Summary": summary_table(analysis),
        **_answers(analysis, second),
        "Exposures": tables.exposure_table(analysis),
        **_baskets(analysis),
        "Scores": tables.score_table(analysis),
        **_meaning(analysis, gene_sets),
        **_reliability(analysis),
        **_sizes(analysis),
        "Convergence": convergence_table(analysis),
        "Preparation": preparation_table(analysis),
        "Settings": settings_table(analysis),
    }


def summary_table(analysis: Analysis) -> pd.DataFrame:
    k = analysis.settings.k
    shares = {
        "Tracked by the themes": analysis.tracking,
        "Tracked by dense PCA": analysis.solver.dense_share(k),
        "Explained by the list": analysis.fit.explained,
    }
    if analysis.settings.joint and proof.has_proof(analysis):
        shares["Proved ceiling for any list of this length"] = proof.ceiling_so_far(analysis)
    if tables.has_market_term(analysis):
        shares["Tracked by the market alone"] = analysis.regression.market_tracking
        shares["Tracked by the market and the themes"] = analysis.regression.tracking_with_market
        shares["Tracked by dense PCA with one more component"] = analysis.solver.dense_share(k + 1)
    return pd.Series(shares).rename_axis("Measure").to_frame("Share of variance")


def convergence_table(analysis: Analysis) -> pd.DataFrame:
    """Every step of each theme's run. The joint subspace has one run for all."""
    names = [JOINT_RUN] if analysis.settings.joint else analysis.names
    runs = [tables.convergence_table(analysis.convergence_of(number)) for number in range(len(names))]
    return pd.concat([run.assign(Theme=name) for run, name in zip(runs, names, strict=True)])


def _answers(analysis: Analysis, second: Dataset | None) -> Tables:
    found = [table for answer in answers_of(analysis, second) for table in answer.tables.items()]
    return {name.replace("-", " ").capitalize(): table for name, table in found}


def _baskets(analysis: Analysis) -> Tables:
    if analysis.data.domain is not Domain.STOCKS:
        return {}
    found = {"Basket weights": baskets.weight_table(analysis)}
    if baskets.can_compound(analysis):
        found["Basket returns in-sample"] = baskets.performance_table(analysis)
        found["Cumulative returns in-sample"] = baskets.cumulative_table(analysis)
    return found


def _meaning(analysis: Analysis, gene_sets: GeneSets | None) -> Tables:
    """No title is one that the user's own annotations might have, such as sectors.csv."""
    found = {}
    if (groups := analysis.data.groups) is not None:
        found[f"Shares by {groups.name}"] = tables.group_table(analysis)
    for collection in meaning.collections(analysis, gene_sets):
        found[f"Enrichment, {collection.title}"] = meaning.enrichment_table(analysis, collection.match())
    found["Themes by trait"] = meaning.trait_table(analysis)
    found["Trait correlations"] = meaning.correlation_table(analysis)
    return {title: table for title, table in found.items() if len(table)}


def _reliability(analysis: Analysis) -> Tables:
    found = {}
    if standing.known_verdicts(analysis):
        found["Verdicts"] = verdicts.verdict_table(analysis)
    if not analysis.settings.joint and len(proofs := standing.proof_table(analysis)):
        found["Proofs"] = proofs
    if evidence.is_done(analysis, resampled):
        found["Stability"] = evidence.stability_table(analysis)
    if None not in analysis.noise_tests:
        found["Noise baseline"] = evidence.baseline_table(analysis)
    if evidence.is_done(analysis, rolling):
        found["Rolling windows"] = evidence.rolling_table(analysis)
        if (groups := analysis.data.groups) is not None:
            found[f"Rolling windows by {groups.name}"] = evidence.rolling_groups_table(analysis)
    return found


def _sizes(analysis: Analysis) -> Tables:
    if not analysis.problem.in_memory:
        return {}
    if is_large(analysis):
        return _present_size(analysis)
    found = {
        "Cardinality": cardinality.curve_table(analysis),
        "Order of entry": tables.described(analysis, cardinality.entry_table(analysis)),
    }
    if (made := cardinality.latest_suggestion(analysis)) and made.curve:
        found[f"Held-out curve, k = {made.k}"] = cardinality.held_out_table(made.curve)
    return found


def _present_size(analysis: Analysis) -> Tables:
    """The tables of `_sizes`, with no other size tried."""
    settings, explained = analysis.settings, analysis.fit.explained
    curve = {
        "Variance explained": explained,
        "Share of dense PCA": explained / analysis.solver.dense_share(settings.k),
        "Tracking": analysis.tracking,
        **({} if settings.joint else {"Members": len(analysis.fit.support)}),
    }
    entry = pd.DataFrame(settings.length, analysis.loadings.index, ["Enters at", "Stays from"])
    return {
        "Cardinality": pd.DataFrame(curve, pd.Index([settings.length], name="Kept")),
        "Order of entry": tables.described(analysis, entry),
    }


def preparation_table(analysis: Analysis) -> pd.DataFrame:
    rows = [
        (note.text, "" if note.code == ADDED_COLUMNS else listed(note.items, MAX_ITEMS))
        for note in analysis.data.notes
    ]
    return pd.DataFrame(rows, columns=["Step", "Concerns"])


def settings_table(analysis: Analysis) -> pd.DataFrame:
    """With the automatic choices as they were made."""
    source, settings = analysis.problem.source, analysis.settings
    values = settings.changed(preparation=settings.preparation.resolved(source)).flat()
    runs = [analysis.run(number) for number in range(1 if settings.joint else settings.k)]
    values |= dict.fromkeys(UNUSED[settings.joint]) | {"data": source.name, "digest": source.digest}
    values |= {"rho": tuple(run.rho for run in runs), "beta": tuple(run.beta for run in runs)}
    values |= {"Python": platform.python_version(), "tighten": __version__}
    values |= _package_versions()
    texts = {name: _as_text(value) for name, value in values.items() if value not in (None, "", ())}
    return pd.Series(texts).rename_axis("Setting").to_frame("Value")


@cache
def _package_versions() -> dict[str, str]:
    return {name: version(name) for name in PACKAGES}


def _as_text(value: object) -> str:
    """A list with commas, and a holding as its name and amount."""
    if not isinstance(value, tuple):
        return str(value)
    return ", ".join(" ".join(map(str, item)) if isinstance(item, tuple) else str(item) for item in value)
