"""Selection: which stocks or genes, in which sectors or pathways, how reliably?"""

import streamlit as st

from tighten.pages.analysis import findings
from tighten.pages.shell import frame, sidebar
from tighten.pages.shell.headline import headline, show_cautions
from tighten.pages.views.selection import sections as views
from tighten.pages.views.selection.meaning import meaning
from tighten.pages.views.selection.reliability import reliability
from tighten.pages.widgets.errors import errors_shown

frame.enter()
analysis = sidebar.analysed(sidebar.controls())
headline(analysis, findings.finding(analysis))
show_cautions(analysis, findings.variable_cautions(analysis))

sections = {
    "The list": views.the_list,
    "Is it real?": reliability,
    "Meaning": meaning,
    "Components": views.components,
    "Over time" if analysis.data.is_time_series else "Samples": views.samples,
    "Correlations": views.correlations,
    f"One {analysis.data.noun}": views.one_variable,
}
for tab, draw in zip(
    st.tabs(list(sections), on_change="rerun", key="section"), sections.values(), strict=True
):
    if tab.open:
        with tab, errors_shown():
            draw(analysis)
