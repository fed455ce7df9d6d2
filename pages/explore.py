"""Explore: what was found, and how did k, ŝ, ρ and β get there?"""

import streamlit as st

from tighten.datasets.words import counted
from tighten.pages.figures.style import STAGE_COLOURS
from tighten.pages.shell import frame, sidebar
from tighten.pages.shell.headline import headline, show_cautions
from tighten.pages.views.explore import choice
from tighten.pages.views.explore.card_clicks import listen_to_cards
from tighten.pages.views.explore.cards import cards
from tighten.pages.views.explore.figures import captioned_map
from tighten.pages.views.explore.idle import status_and_idle_work
from tighten.pages.views.explore.run_chart import RunChart
from tighten.pages.views.explore.style import STYLE
from tighten.pages.widgets.live_chart import live_chart
from tighten.pages.widgets.text import escape
from tighten.pages.wording import cautions, findings, map_words, story

STAGES = {
    "relax": "solves an easier, convex problem that has no traps, to get a start",
    "tighten": "sharpens that start by keeping the ŝ heaviest at every step",
    "polish": "is ours, not the paper's: restarts and swaps that look for a better list",
}

frame.enter()
problem = sidebar.controls()
st.html(STYLE)
with st.container(gap="xsmall"), problem.solver.threads():
    answer = st.container(gap="xxsmall")
    run_chart = RunChart(problem)
    with answer:
        analysis = sidebar.analysed(problem, run_chart.watch)
    theme, before = choice.chosen_theme(analysis), choice.before_last_move(analysis)
    # The charts go first, since the browser takes longest over them.
    step = run_chart.draw(analysis, theme, choice.to_compare(before, analysis))
    # Under the chart, which would otherwise jump whenever a move of ρ brings a warning.
    show_cautions(analysis, cautions.method_cautions(analysis, theme))
    with st.container(gap=None, key="map"):
        caption, figure = captioned_map(analysis)
        st.markdown(f"**All {counted(analysis.data.shape[1], analysis.data.noun)}:** {caption}")
        live_chart(figure, "Map of the themes")
    with answer:
        headline(analysis, findings.finding(analysis), findings.tracking_meaning(analysis))
        status_and_idle_work(analysis, before)
        cards(analysis, theme, step)
        listen_to_cards(analysis)

if (details := st.expander("How to read the charts", key="how_to_read", on_change="rerun")).open:
    if not analysis.settings.joint:
        details.markdown("Each theme has its own run of the stages. Click a card to see it.")
    for stage in analysis.stages:
        details.markdown(
            f':color[●]{{foreground="{STAGE_COLOURS[stage]}"}} **{stage.title()}** {STAGES[stage]}. '
            + escape(story.stage_story(analysis, stage, theme))
        )
    details.markdown(
        f"{story.reference(analysis, theme)} From inside the green band, theory says that tighten converges; "
        f"it often does from further out. *In play* are the fewest {analysis.data.noun}s that hold 99 % of "
        "the weight. The variance is that of each step's best ŝ, so that the stages compare like for like. "
        "Tighten can lower it: it seeks a list that reproduces itself, which need not be the best one."
    )
    details.markdown(f"**The map** {map_words.explanation(analysis)}")
