"""Explore: what was found, and how did k, ŝ, ρ and β get there?"""

import streamlit as st

from tighten.pages.figures.style import STAGE_COLOURS
from tighten.pages.shell import frame, sidebar
from tighten.pages.shell.headline import headline, show_cautions
from tighten.pages.views.explore.replay import Replay
from tighten.pages.views.explore.variance import prove_later, variance_line
from tighten.pages.widgets.text import escape
from tighten.pages.wording import cautions, findings, story

STAGES = {
    "relax": "solves an easier, convex problem that has no traps, to get a start",
    "tighten": "sharpens that start by keeping the ŝ heaviest at every step",
    "polish": "is ours, not the paper's: restarts and swaps that look for a better list",
}

frame.enter()
problem = sidebar.controls()
with st.container(gap="xsmall"):
    answer = st.container(gap=None)
    replay = Replay(problem)
with answer, problem.solver.threads():
    analysis = sidebar.analysed(problem, replay.watch)
    replay.draw_chart(analysis)
    headline(analysis, findings.finding(analysis))
    variance_line(analysis)
replay.finish(analysis)
show_cautions(analysis, cautions.method_cautions(analysis))

if (details := st.expander("How to read the chart", key="how_to_read", on_change="rerun")).open:
    for stage in analysis.stages:
        details.markdown(
            f':color[●]{{foreground="{STAGE_COLOURS[stage]}"}} **{stage.title()}** {STAGES[stage]}. '
            + escape(story.stage_story(analysis, stage))
        )
    details.markdown(
        f"{story.reference(analysis)} From inside the green band, theory says that tighten converges; it "
        f"often does from further out. *In play* are the fewest {analysis.data.noun}s that hold 99 % of the "
        "weight. The variance is that of each step's best ŝ, so that the stages compare like for like. "
        "Tighten can lower it: it seeks a list that reproduces itself, which need not be the best one."
    )
prove_later(analysis)
