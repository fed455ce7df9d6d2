"""The lesson's last step: the same question, asked of the loaded data."""

import streamlit as st

from tighten.basin.landscape import Landscape, Optimum, landscape

from ...analysis.analysis import Analysis
from ...figures.landscape import landscape_figure
from ...widgets.charts import chart
from ...widgets.text import escape
from ...widgets.work import progress_shown

SMOOTH = 0.8  # of the random starts end at the best list
RUGGED = 0.2


def your_data(analysis: Analysis) -> None:
    with progress_shown():
        found = analysis.remember(
            ("landscape", analysis.fit), lambda: landscape(analysis.solver, analysis.fit)
        )
    st.markdown(about_landscape(found))
    chart(landscape_figure(found), "Local optima")
    settings = analysis.settings
    st.caption(
        f"{escape(analysis.data.name)}, with k = {settings.k} and ŝ = {settings.sparsity}. Each dot is a "
        "list at which tighten comes to rest. The truth is not known here, so distances are from the best "
        "list found; 1.4 is one theme exchanged for another."
    )


def about_landscape(found: Landscape) -> str:
    best = found.best
    share = best.starts / found.starts
    verdict = "Smooth" if share >= SMOOTH else "Rugged" if share < RUGGED else "Uneven"
    lists = "the same list" if len(found.optima) == 1 else f"{len(found.optima)} different lists"
    polish = f" Polish reaches {_of(found.polished, best)}." if found.polished else ""
    return (
        f"**{verdict}: {found.starts} random starts end at {lists}, and {best.starts or 'none'} of them at "
        f"the best one found.** From PCA's start tighten reaches {_of(found.from_pca, best)}, and from "
        f"relax's {_of(found.from_relax, best)}.{polish}"
    )


def _of(end: Optimum, best: Optimum) -> str:
    if end == best:
        return "that list"
    return f"{int(1000 * end.explained / best.explained) / 10} % of its variance"
