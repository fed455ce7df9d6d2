"""The sections of the Selection page."""

import streamlit as st

from tighten.datasets.dataset import Domain, as_text

from ...analysis import evidence, findings, tables
from ...analysis.analysis import Analysis
from ...figures import samples as sample_figures
from ...figures import selection as selection_figures
from ...session import state
from ...widgets.charts import chart
from ...widgets.downloads import csv_button
from .reliability import STABILITY_COLUMN, stability_button


def the_list(analysis: Analysis) -> None:
    table, noun, groups = tables.selection_table(analysis), analysis.data.noun, analysis.data.groups
    with st.container(horizontal=True):
        query = st.text_input(
            "Search",
            placeholder=f"Search the {noun}s",
            icon=":material/search:",
            label_visibility="collapsed",
        )
        stability_button(analysis)
        table = evidence.with_stability(analysis, table)
        csv_button(table, "selection")
        with st.popover("Copy names", icon=":material/content_copy:"):
            st.code("\n".join(tables.names_to_copy(analysis)), language=None, height=300)
    columns = {
        "Weight": st.column_config.ProgressColumn(
            format="percent",
            max_value=float(table["Weight"].max()),
            help=f"The {noun}'s share of the components' squared loadings.",
        ),
        "Stability": STABILITY_COLUMN,
        **{name: st.column_config.NumberColumn(format="%.3f") for name in analysis.loadings},
    }
    st.dataframe(tables.matching(table, query), column_config=columns, placeholder="")
    if groups is not None:
        st.markdown(f"**Each {groups.name}'s share of the selection, against its share of all {noun}s**")
        chart(selection_figures.shares(analysis), f"Shares by {groups.name}")
        shares = tables.group_shares(analysis, analysis.fit.support)
        if len(shares) > selection_figures.MOST_BARS:
            st.caption(f"The {selection_figures.MOST_BARS} most selected are drawn; the file has them all.")
        csv_button(shares, f"{groups.name}s")


def components(analysis: Analysis) -> None:
    _rotation_switch(analysis)
    chart(selection_figures.loadings(analysis), "Loadings")
    st.caption(
        f"A bar is a loading: how strongly, and which way, the {analysis.data.noun} follows the component. "
        + findings.denominator(analysis)
    )


def samples(analysis: Analysis) -> None:
    if analysis.data.is_time_series:
        with st.container(horizontal=True):
            _rotation_switch(analysis)
            cumulative = st.toggle("Running total", key="cumulative", persist_state="session")
        chart(sample_figures.scores_over_time(analysis, cumulative), "Scores over time")
        st.caption("A score is the selection's values, weighted by the component's loadings.")
    else:
        _scatter_and_heatmap(analysis)
    csv_button(analysis.scores, "scores", "Scores as CSV")


def _scatter_and_heatmap(analysis: Analysis) -> None:
    names = list(analysis.scores.columns)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        trait = _trait_choice(analysis)
        across, up = names[0], names[1] if len(names) > 1 else None
        if len(names) > 2:
            across, up = st.selectbox("Across", names), st.selectbox("Up", names, 1)
        _rotation_switch(analysis)
    chart(sample_figures.score_scatter(analysis, trait, across, up), "Sample scores")
    _say_if_thinned(analysis, sample_figures.MOST_POINTS)
    st.markdown(f"**The selected {analysis.data.noun}s in each sample**, in standard deviations")
    chart(sample_figures.expression_heatmap(analysis, trait), "Expression heatmap")
    _say_if_thinned(analysis, sample_figures.MOST_COLUMNS)


def correlations(analysis: Analysis) -> None:
    _rotation_switch(analysis)
    chart(selection_figures.correlations(analysis), "Correlations")
    st.caption(
        "Ordered by the component that each follows most. "
        f"A block on the diagonal is {analysis.data.noun}s that move together."
    )


def one_variable(analysis: Analysis) -> None:
    data, table = analysis.data, tables.selection_table(analysis)
    titles = analysis.labels[table.index]
    if "Name" in table:
        titles = (titles + " · " + as_text(table["Name"])).str.rstrip(" ·")
    with st.container(horizontal=True):
        chosen = st.selectbox(data.noun.title(), table.index, format_func=titles.get)
        trait = None if data.is_time_series else _trait_choice(analysis)
    chart(
        sample_figures.one_variable(analysis, data.features.index.get_loc(chosen), trait), f"One {data.noun}"
    )
    if not data.is_time_series:
        _say_if_thinned(analysis, sample_figures.MOST_POINTS)


def _rotation_switch(analysis: Analysis) -> None:
    if analysis.settings.k > 1:
        st.toggle(
            "Rotate, to read each as one "
            + ("sector" if analysis.data.domain is Domain.STOCKS else "module"),
            help="A varimax rotation inside the subspace. The selection and its variance stay the same.",
            **state.bound("rotate"),
        )


def _trait_choice(analysis: Analysis) -> str | None:
    traits = tables.label_columns(analysis.data.samples)
    return st.selectbox("Label samples by", traits) if traits else None


def _say_if_thinned(analysis: Analysis, most: int) -> None:
    if note := sample_figures.thinning(analysis, most):
        st.caption(note)
