"""What an analysis found and what should be doubted, in plain sentences for pages and reports."""

from tighten.datasets.dataset import Domain
from tighten.datasets.words import counted, percent, whole_percent

from ..analysis.analysis import Analysis


def finding(analysis: Analysis) -> str:
    data, k, kept = analysis.data, analysis.settings.k, len(analysis.fit.support)
    themes = counted(k, "theme" if analysis.settings.rotate else "component")
    movement = "movement" if data.domain is Domain.STOCKS else "variation"
    tracked, dense = _share(analysis.tracking), _share(analysis.solver.dense_share(k))
    return (
        f"{kept:,} of {counted(data.shape[1], data.noun)} {'form' if kept > 1 else 'forms'} {themes}, "
        f"tracking {tracked} of all {movement}. Dense PCA: {dense}."
    )


def _share(share: float) -> str:
    return whole_percent(share) if share >= 0.1 else percent(share)


def denominator(analysis: Analysis) -> str:
    """What the shares of variance are shares of."""
    settings, (n, d) = analysis.settings, analysis.data.shape
    total = "total variance" if settings.center else "uncentred sum of squares"
    if settings.estimator == "kendall":
        total = "trace of the rank correlation matrix"
    elif settings.scale:
        total = f"standardised {total}"
    rows = counted(n, "date" if analysis.data.is_time_series else "sample")
    return f"Shares are of the {total} of the {counted(d, analysis.data.noun)} prepared, over {rows}."


def worth_of_size(analysis: Analysis) -> str:
    kept, d, noun = len(analysis.fit.support), analysis.data.shape[1], analysis.data.noun
    reached = analysis.tracking / analysis.solver.dense_share(analysis.settings.k)
    verb = "tracks" if kept == 1 else "track"
    return f"{counted(kept, noun)} {verb} {whole_percent(reached)} of what dense PCA does with all {d:,}."
