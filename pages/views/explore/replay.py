"""The convergence chart: drawn while the stages run, then replayable step by step."""

import time
from functools import cached_property
from itertools import pairwise
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tighten.datasets.words import listed
from tighten.diagnostics import course
from tighten.stages.iterate import Iterate

from ...analysis.analysis import Analysis, Problem
from ...figures.convergence import HEIGHT, convergence
from ...figures.selection import snapshot
from ...widgets.charts import chart
from ...widgets.work import Throttle

MOST_FRAMES = 40


class Replay:
    """Lays out the controls and the two charts; `watch` and `finish` fill them."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._due = problem, Throttle(patience=0.25)
        self._controls = st.container(horizontal=True, vertical_alignment="center")
        fixed: dict[str, Any] = {
            "required": True,
            "label_visibility": "collapsed",
            "persist_state": "session",
        }
        scale = self._controls.segmented_control(
            "Scale", ["Linear", "Log"], default="Linear", key="y", **fixed
        )
        along = self._controls.segmented_control(
            "Against", ["Steps", "Time"], default="Steps", key="x", **fixed
        )
        self._axes = {"log": scale == "Log", "by_time": along == "Time"}
        self._columns = st.columns([5, 3])

    @cached_property
    def _places(self) -> list[DeltaGenerator]:
        """Made as late as possible: an empty place blanks the chart that it replaces."""
        return [column.empty() for column in self._columns]

    def watch(self, history: list[Iterate]) -> None:
        if self._due():
            so_far = course(self._problem.solver, history, self._problem.truth)
            with self._places[0]:
                chart(convergence(so_far, **self._axes), "Convergence", key=f"live-{len(history)}")

    def finish(self, analysis: Analysis) -> None:
        total = len(analysis.fit.history)
        shown, playing = total, False
        with self._controls:
            if st.toggle("Replay step by step", key="replay", persist_state="session"):
                playing = st.button("Play", icon=":material/play_arrow:")
                shown = st.slider("Step", 1, total, total, label_visibility="collapsed")
        if playing:
            for step in range(1, total, -(-total // MOST_FRAMES)):
                self._draw(analysis, step, f"-{step}")
                time.sleep(0.3)
        self._draw(analysis, shown)
        if self._axes["log"] and not analysis.course.truth_known:
            self._columns[0].caption("A log scale has no zero: the final answer is drawn at the bottom.")

    def _draw(self, analysis: Analysis, steps: int, frame: str = "") -> None:
        history = analysis.fit.history
        remarks = ["", *(_remark(analysis, *pair) for pair in pairwise(history))]
        curves = convergence(analysis.course, steps=steps, remarks=remarks, **self._axes)
        selection = snapshot(analysis, history[steps - 1], HEIGHT)
        with self._places[0]:
            chart(curves, "Convergence", key=f"convergence{frame}")
        with self._places[1]:
            chart(selection, "Selection", key=f"selection{frame}")


def _remark(analysis: Analysis, before: Iterate, after: Iterate) -> str:
    if before.stage == "relax":
        return ""
    joined, left = analysis.swapped(before, after)
    return f"in: {listed(joined, 3)}; out: {listed(left, 3)}" if joined else ""
