"""The chosen theme's run: a sentence, the chart's options, and the convergence chart."""

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tighten.convergence import convergence_of
from tighten.stages.iterate import Iterate

from ...analysis.analysis import Analysis
from ...analysis.problem import Problem
from ...figures.convergence import convergence_figure
from ...session import state
from ...widgets.charts import chart
from ...widgets.live_chart import live_chart
from ...widgets.screen import is_narrow
from ...widgets.text import escape
from ...widgets.work import Throttle
from ...wording import story
from .choice import CHART, OPTIONS, chart_options
from .figures import chart_view, run_figure
from .replay import replay_controls


class RunChart:
    """Takes its place on the page before the analysis is there; `watch` and `draw` fill it."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._due = problem, Throttle()
        self._place = st.container(gap=None)
        self._heading = self._place.container(
            horizontal=True, vertical_alignment="center", wrap=is_narrow(), key="run_heading"
        )
        self._replay = self._place.container() if "replay" in chart_options() else None
        self._live: DeltaGenerator | None = None

    def watch(self, history: list[Iterate]) -> None:
        """Draw a slow joint fit as it runs."""
        if self._due():
            problem, self._live = self._problem, self._live or self._place.empty()
            so_far = convergence_of(problem.solver, history, state.settings().sparsity, problem.truth)
            with self._live:
                figure = convergence_figure(so_far, chart_view(), problem.data.noun)
                chart(figure, "Convergence", key=f"convergence-{len(history)}")

    def draw(self, analysis: Analysis, theme: int, previous: Analysis | None) -> int | None:
        """Returns the step at which a replay stands, from 1; None outside a replay."""
        step = None
        if self._replay is None:
            self._chart(run_figure(analysis, theme, previous))
        else:
            run, previous = analysis.convergence_of(theme), None
            with self._replay:
                step = replay_controls(run)
            self._chart(convergence_figure(run, chart_view(step), analysis.data.noun))
        told = story.what_changed(previous, analysis, theme) if previous else story.summary(analysis, theme)
        name = "" if analysis.settings.joint else f"**{escape(analysis.names[theme])}:** "
        self._heading.markdown(name + escape(told).replace(" %", "\N{NO-BREAK SPACE}%"), width="stretch")
        self._heading.pills(
            "The chart",
            OPTIONS,
            format_func=OPTIONS.__getitem__,
            selection_mode="multi",
            label_visibility="collapsed",
            **state.mirror(CHART.name, chart_options(), lambda chosen: CHART.set(",".join(chosen))),
        )
        return step

    def _chart(self, figure: go.Figure) -> None:
        # Emptying a placeholder would make the browser draw even an unchanged chart again.
        with self._live or self._place:
            live_chart(figure, "Convergence")
