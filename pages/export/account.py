"""All there is to take away from an analysis: its tables, its method in words, and the versions used."""

import platform
from importlib.metadata import version

import pandas as pd

from tighten.datasets.annotations.enrichment import GeneSets
from tighten.datasets.words import counted, listed, percent

from ..analysis import cardinality, findings, tables
from ..analysis.analysis import Analysis
from ..analysis.evidence import evidence_tables, with_stability

PACKAGES = ("tighten", "numpy", "scipy", "pandas", "plotly", "streamlit")


def all_tables(analysis: Analysis, gene_sets: GeneSets | None = None) -> dict[str, pd.DataFrame]:
    """By title. The slow kinds of evidence are among them once they have been computed."""
    found = {"Selection": with_stability(analysis, tables.selection_table(analysis))}
    if (groups := analysis.data.groups) is not None:
        found[f"{groups.name}s".title()] = tables.group_shares(analysis, analysis.fit.support)
    found |= {
        "Components": analysis.shares.rename_axis("Component").to_frame("Variance explained"),
        "Scores": analysis.scores.rename_axis(analysis.scores.index.name or "Sample"),
        "Convergence": tables.course_table(analysis.course),
        "Cardinality": cardinality.curve_table(analysis),
        "Order of entry": cardinality.entry_table(analysis),
        **evidence_tables(analysis, gene_sets),
    }
    return found | {"Preparation": preparation_table(analysis), "Settings": settings_table(analysis)}


def preparation_table(analysis: Analysis) -> pd.DataFrame:
    rows = [(note.text, listed(note.items, 40)) for note in analysis.data.notes]
    return pd.DataFrame(rows, columns=["Step", "Concerns"])


def settings_table(analysis: Analysis) -> pd.DataFrame:
    """With the automatic choices as they were made."""
    source, settings = analysis.problem.source, analysis.settings
    values = settings.changed(preparation=settings.preparation.resolved(source)).flat()
    values |= {
        "data": source.name,
        "digest": source.digest,
        "rho": analysis.fit.rho,
        "beta": analysis.fit.beta,
    }
    values["exclude"] = ", ".join(values["exclude"])
    values |= {"Python": platform.python_version(), **{name: version(name) for name in PACKAGES}}
    texts = {name: str(value) for name, value in values.items() if value not in (None, "")}
    return pd.Series(texts).rename_axis("Setting").to_frame("Value")


def methods(analysis: Analysis) -> str:
    """A paragraph for a paper."""
    settings, fit, (n, d), noun = analysis.settings, analysis.fit, analysis.data.shape, analysis.data.noun
    matrix = "correlation" if settings.scale else "covariance"
    if settings.estimator == "kendall":
        matrix = "sine-transformed Kendall correlation"
    elif not settings.center:
        matrix = f"uncentred {matrix}"
    relaxed = len(fit.last("relax").support)
    return (
        f"A {settings.k}-dimensional principal subspace on {settings.sparsity} of {counted(d, noun)} was "
        f"estimated from the {matrix} matrix of {n:,} observations with Tighten {version('tighten')}, by the "
        "tighten-after-relax method (Wang, Lu and Liu, 2014). The convex relaxation was solved approximately "
        f"by ADMM (ρ = {fit.rho:.3g}, β = {fit.beta:.3g})"
        + (f" on a working set of {relaxed} {noun}s" if relaxed < d else "")
        + ", and its answer was the start of sparse orthogonal iteration pursuit. "
        + (
            "Seeded restarts and swaps, which are not part of that method, followed. "
            if settings.polish
            else ""
        )
        + ("The components were rotated by varimax within the subspace. " if settings.rotate else "")
        + f"The subspace explains {percent(fit.explained)} of the variance in the data fitted, "
        f"at least {findings.share_of_best(analysis)} % of the most that any selection of this size can."
    )
