"""What does the list mean?"""

from typing import Any

import pandas as pd
import streamlit as st

from tighten.datasets.annotations.enrichment import GeneSets, Terms
from tighten.datasets.dataset import Domain
from tighten.datasets.readers import File, read_gene_sets

from ...analysis import evidence
from ...analysis import evidence_words as words
from ...analysis.analysis import Analysis
from ...figures import evidence as figures
from ...session import state
from ...widgets.charts import chart
from ...widgets.errors import errors_shown
from ...widgets.slot import Slot
from ...widgets.text import escape
from .reliability import footer

ONTOLOGY, OWN_SETS = "Gene Ontology", "Your sets (GMT)"
ONTOLOGY_CREDIT = "Human biological processes, from the Gene Ontology Consortium (CC BY 4.0)."
LAST_UPLOAD = Slot("gene_sets_upload", str)
RATES = {name: st.column_config.NumberColumn(format="%.1e") for name in ("p", "FDR")}


def meaning(analysis: Analysis) -> None:
    _enrichment(analysis)
    _traits(analysis)


def _enrichment(analysis: Analysis) -> None:
    groups = analysis.data.groups
    sources = [] if groups is None else [f"{groups.name}s".title()]
    sources += [OWN_SETS] if analysis.data.domain is Domain.STOCKS else [ONTOLOGY, OWN_SETS]
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        source = st.segmented_control(
            "Sets to test", sources, default=sources[0], required=True, label_visibility="collapsed"
        )
        names = list(evidence.lists(analysis))
        name = st.selectbox("List to test", names, label_visibility="collapsed", width=200)
    if groups is not None and source == sources[0]:
        _enriched(analysis, evidence.group_terms(analysis), name, str(groups.name))
    elif source == ONTOLOGY:
        _enriched(analysis, evidence.ontology_terms(analysis), name, "process", ONTOLOGY_CREDIT)
    elif sets := _upload():
        _enriched(analysis, evidence.own_terms(analysis, sets), name, "set")


def _upload() -> GeneSets | None:
    """The uploader forgets its file when its tab closes, so the sets are kept apart from it."""
    upload = st.file_uploader("A GMT file has a line per set: its name, a description, then its members.")
    workspace = state.workspace()
    if upload is not None and upload.file_id != LAST_UPLOAD.get():
        with errors_shown():
            workspace.gene_sets = read_gene_sets(File(upload.name, upload.getvalue()))
            workspace.gene_sets_name = upload.name
            LAST_UPLOAD.set(upload.file_id)
    if workspace.gene_sets:
        st.caption(f"Using the sets in {escape(workspace.gene_sets_name)}.")
    return workspace.gene_sets


def _enriched(analysis: Analysis, terms: Terms, name: str, term: str, credit: str = "") -> None:
    if problem := words.poor_match(analysis, terms):
        st.info(escape(f"{problem} {credit}"), icon=":material/info:")
        return
    tables = evidence.enrichment_table(analysis, terms)
    table = tables[tables.index.get_level_values("List") == name].droplevel("List")
    st.markdown(f"**{escape(words.enrichment(table, term))}**")
    if len(table):
        chart(figures.enrichment(table, analysis.data.noun), "Over-representation")
        with st.expander("The table, with each one's members and the similar sets folded into it"):
            _show(table, Expected=st.column_config.NumberColumn(format="%.2f"))
    part = "" if name == evidence.WHOLE_LIST else f"Tested: those that load most on {name}."
    method = f"{part} {words.matches(analysis, terms)} {words.enrichment_method(analysis, terms)} {credit}"
    footer(method, tables, "over-representation")


def _traits(analysis: Analysis) -> None:
    table = evidence.trait_table(analysis)
    if table.empty:
        if not analysis.data.is_time_series:
            st.caption("Add a sample sheet on the Data page to see which traits each component tracks.")
        return
    st.markdown(f"**{escape(words.traits(table))}**")
    chart(figures.traits(analysis, table), "Traits")
    with st.expander("The table, with every trait and its pattern"):
        _show(table.reset_index("Trait"), Explained=st.column_config.NumberColumn(format="percent"))
    method = (
        "The share of a component's variation, in ranks, that goes with the trait. One that tracks a batch "
        "or a library size may be technical. The p-values take the samples to be independent."
    )
    footer(method, table, "traits")


def _show(table: pd.DataFrame, **formats: Any) -> None:
    st.dataframe(table, column_config=RATES | formats)
