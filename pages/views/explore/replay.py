"""The cards and the convergence chart: drawn while the stages run, then replayable step by step."""

import time
from dataclasses import replace
from functools import cached_property
from math import ceil

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tighten.course import course
from tighten.stages.iterate import Iterate

from ...analysis.analysis import Analysis, Problem
from ...figures.convergence import View, convergence
from ...session import state
from ...widgets.charts import chart
from ...widgets.slot import Slot
from ...widgets.text import escape
from ...widgets.work import Throttle
from ...wording import story
from .cards import cards

MOST_FRAMES = 40
FRAME_SECONDS = 0.3
OPTIONS = {"replay": "Replay", "log": "Log scale", "time": "Against time"}

SHOWN: Slot[Analysis | None] = Slot("shown", lambda: None)
PREVIOUS: Slot[Analysis | None] = Slot("previous", lambda: None)


class Replay:
    """Lays out the cards, the chart and its controls; `watch` and `finish` fill them."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._due = problem, Throttle()
        self._cards, self._chart = st.container(), st.container()
        self._beneath = st.container(horizontal=True, vertical_alignment="center", wrap=False)
        self._sentence = self._beneath.container(width="stretch")
        self._chosen = self._beneath.pills(
            "The chart",
            OPTIONS,
            format_func=OPTIONS.__getitem__,
            selection_mode="multi",
            label_visibility="collapsed",
            key="chart_options",
            persist_state="session",
        )
        self._view = View(log="log" in self._chosen, by_time="time" in self._chosen)

    @cached_property
    def _chart_place(self) -> DeltaGenerator:
        """Made as late as possible: an empty place blanks the chart that it replaces."""
        return self._chart.empty()

    def watch(self, history: list[Iterate]) -> None:
        if self._due():
            problem = self._problem
            so_far = course(problem.solver, history, state.settings().sparsity, problem.truth)
            with self._chart_place:
                drawn = convergence(so_far, self._view, problem.data.noun)
                chart(drawn, "Convergence", key=f"live-{len(history)}")

    def figure(self, analysis: Analysis) -> go.Figure:
        previous = _previous_run(analysis)
        before = previous.course if previous else None
        return convergence(analysis.course, self._view, analysis.data.noun, before)

    def finish(self, analysis: Analysis, figure: go.Figure) -> None:
        previous = _previous_run(analysis)
        if "replay" in self._chosen:
            self._replay(analysis)
            return
        with self._cards:
            cards(analysis)
        with self._chart_place:
            chart(figure, "Convergence")
        sentence = story.what_changed(previous, analysis) if previous else story.summary(analysis)
        self._sentence.markdown(escape(sentence))

    def _replay(self, analysis: Analysis) -> None:
        total, card_place = len(analysis.fit.history), self._cards.empty()
        with self._sentence.container(horizontal=True, vertical_alignment="center", wrap=False):
            playing = st.button("Play", icon=":material/play_arrow:")
            chosen = st.slider("Step", 1, total, total, label_visibility="collapsed")

        def draw(steps: int, frame: str = "") -> None:
            with card_place:
                cards(analysis, set(analysis.course.lists[steps - 1].tolist()), frame)
            with self._chart_place:
                drawn = convergence(analysis.course, replace(self._view, steps=steps), analysis.data.noun)
                chart(drawn, "Convergence", key=f"convergence{frame}")

        if playing:
            for step in range(1, total, ceil(total / MOST_FRAMES)):
                draw(step, f"-{step}")
                time.sleep(FRAME_SECONDS)
        draw(chosen)


def _previous_run(analysis: Analysis) -> Analysis | None:
    """The run before the last move, if that was a move of ρ or β."""
    shown = SHOWN.get()
    if shown is None or shown.fit is not analysis.fit:
        PREVIOUS.set(shown if shown and story.differs_in_penalties(shown, analysis) else None)
        SHOWN.set(analysis)
    return PREVIOUS.get()
