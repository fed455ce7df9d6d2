"""Explore: what do k, ŝ, ρ and β do, and what was found?"""

import streamlit as st

from tighten.datasets.words import percent
from tighten.pages.analysis import findings
from tighten.pages.figures.style import STAGE_COLOURS
from tighten.pages.shell import frame, sidebar
from tighten.pages.shell.headline import headline, show_cautions
from tighten.pages.views.explore.replay import Replay
from tighten.pages.widgets.text import escape

frame.enter()
problem = sidebar.controls()
answer = st.container()
replay = Replay(problem)
with answer:
    analysis = sidebar.analysed(problem, replay.watch)
replay.finish(analysis)

fit, course, nouns = analysis.fit, analysis.course, f"{analysis.data.noun}s"
with answer:
    headline(analysis, findings.finding(analysis))
    figures = st.container(horizontal=True)
    figures.metric("Variance explained", percent(fit.explained), help=findings.denominator(analysis))
    figures.metric(
        "Dense PCA explains",
        percent(analysis.solver.dense_share(analysis.settings.k)),
        help=f"As many components, free to use all {nouns}. No selection explains more.",
    )
    figures.metric(
        "Of the best possible",
        f"at least {findings.share_of_best(analysis)} %",
        help=f"Proved: no {len(fit.support)} {nouns} explain more than {percent(fit.upper_bound)}. "
        "The proof is often loose, so the answer may be nearer to the best than this.",
    )
    figures.metric(
        "Basin radius, R" if course.truth_known else "Basin radius, R (estimate)",
        f"{course.radius:.2f}",
        help="In theory, the tighten stage converges from any start this near the truth. In practice it "
        "often does from much further away. The Basin page shows why.",
    )

show_cautions(analysis, findings.method_cautions(analysis))
stories = [
    f':color[●]{{foreground="{STAGE_COLOURS[stage]}"}} **{stage.title()}.** '
    + escape(findings.stage_story(analysis, stage))
    for stage in analysis.stages
]
st.markdown("  \n".join(stories))
st.caption(f"{findings.reference(analysis)} {findings.denominator(analysis)}")
