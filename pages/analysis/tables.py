"""An analysis as tables, for pages and exports alike."""

import numpy as np
import pandas as pd

from tighten.base.subspace import largest, row_weights
from tighten.diagnostics import Course
from tighten.rivals import RivalCurve, rival_curve
from tighten.stages.iterate import Iterate
from tighten.stages.selection import Selection
from tighten.sweep import sweep, through, usual_sizes

from .analysis import Analysis

RIVAL_SIZES = (3, 6, 10, 15, 20, 30, 45, 70, 100, 150, 250, 500)


def selection_table(analysis: Analysis) -> pd.DataFrame:
    """A row per selected variable, indexed by id, heaviest first."""
    data, support = analysis.data, analysis.fit.support
    described = [column for column in ("symbol", "name", "sector", "group") if column in data.features]
    table = data.features.iloc[support][described].rename(columns=str.title)
    table = table.assign(Weight=analysis.weights).join(analysis.loadings).rename_axis(data.noun.title())
    return table.sort_values("Weight", ascending=False, kind="stable")


def matching(table: pd.DataFrame, query: str) -> pd.DataFrame:
    """The rows whose id or text holds `query`, in any case."""
    words = table.reset_index().select_dtypes(exclude="number").astype(str)
    found = words.map(lambda word: query.strip().casefold() in str(word).casefold())
    return table[found.any(axis=1).to_numpy()]


def group_shares(analysis: Analysis, support: np.ndarray) -> pd.DataFrame:
    """Each sector's or group's part of `support` and of all variables; most selected first."""
    groups = analysis.data.groups
    assert groups is not None
    everyone = groups.value_counts().sort_index()
    selected = groups.iloc[support].value_counts().reindex(everyone.index, fill_value=0)
    columns = {
        "Selected": selected,
        "All": everyone,
        "Share of selection": selected / len(support),
        "Share of all": everyone / len(groups),
    }
    table = pd.DataFrame(columns).rename_axis(str(groups.name).title())
    return table.sort_values(["Selected", "All"], ascending=False, kind="stable")


def heaviest(iterate: Iterate, sparsity: int) -> pd.Series:
    """The weights of an iterate's `sparsity` heaviest variables, descending, indexed by position."""
    weights = row_weights(iterate.loadings) / iterate.loadings.shape[1]
    kept = largest(weights, min(sparsity, len(weights)))
    return pd.Series(weights[kept], iterate.support[kept]).sort_values(ascending=False, kind="stable")


def course_table(course: Course) -> pd.DataFrame:
    columns = {
        "Stage": [iterate.stage for iterate in course.iterates],
        "Seconds": [iterate.elapsed for iterate in course.iterates],
        "Variance explained": [iterate.explained for iterate in course.iterates],
        "Distance": course.distances,
    }
    return pd.DataFrame(columns, pd.RangeIndex(1, len(course.iterates) + 1, name="Step"))


def curve(analysis: Analysis) -> list[Selection]:
    """The best selection found at each size, with the analysis's own at its size."""
    solver, fit, k, polish = analysis.solver, analysis.fit, analysis.settings.k, analysis.settings.polish
    sizes = usual_sizes(k, solver.covariance.size)
    swept = analysis.remember(("sweep", k, polish), lambda: sweep(solver, k, sizes, polish))
    variances = fit.explained_variance_ratio * solver.covariance.trace
    anchor = Selection(fit.support, variances, fit.basis[fit.support])
    return analysis.remember(("curve", fit), lambda: through(solver.covariance, swept, anchor))


def curve_table(analysis: Analysis) -> pd.DataFrame:
    found = curve(analysis)
    shares = np.array([selection.variance for selection in found]) / analysis.solver.covariance.trace
    columns = {
        "Variance explained": shares,
        "Share of dense PCA": shares / analysis.solver.dense_share(analysis.settings.k),
    }
    return pd.DataFrame(columns, pd.Index([len(selection.support) for selection in found], name="Kept"))


def rival(analysis: Analysis, name: str) -> RivalCurve:
    covariance, k = analysis.solver.covariance, analysis.settings.k
    return analysis.remember(("rival", name, k), lambda: rival_curve(name, covariance, k, RIVAL_SIZES))


def membership(analysis: Analysis) -> pd.DataFrame:
    """Variables × sizes: whether each is selected there. Rows are ids, in the order of first entry."""
    found = curve(analysis)
    arrivals = [selection.support[np.argsort(-row_weights(selection.loadings))] for selection in found]
    positions = pd.unique(np.concatenate(arrivals))
    columns = {len(selection.support): np.isin(positions, selection.support) for selection in found}
    return pd.DataFrame(columns, analysis.data.features.index[positions])


def entry_table(analysis: Analysis) -> pd.DataFrame:
    """When each variable first enters, and from which size it stays, among the sizes tried."""
    member = membership(analysis)
    stays = member.iloc[:, ::-1].cummin(axis=1).iloc[:, ::-1]
    columns = {
        "Enters at": member.idxmax(axis=1),
        "Stays from": stays.idxmax(axis=1).where(stays.any(axis=1)).astype("Int64"),
    }
    return pd.DataFrame(columns).rename_axis(analysis.data.noun.title())


def grouped_order(analysis: Analysis) -> np.ndarray:
    """The selected positions, with those of one component together, from its top loading to its bottom."""
    loadings = analysis.loadings.to_numpy()
    home = np.abs(loadings).argmax(axis=1)
    return analysis.fit.support[np.lexsort((-loadings[np.arange(len(home)), home], home))]


def label_columns(samples: pd.DataFrame) -> list[str]:
    """The traits that sort the samples into a few classes."""
    return [trait for trait in samples if 1 < samples[trait].nunique() <= min(20, len(samples) - 1)]


def names_to_copy(analysis: Analysis) -> list[str]:
    """Heaviest first, as other tools want them: symbols where there are any, otherwise ids."""
    table = selection_table(analysis)
    symbols = table.get("Symbol", table.index)
    return [
        symbol if isinstance(symbol, str) and symbol else id
        for id, symbol in zip(table.index, symbols, strict=True)
    ]
