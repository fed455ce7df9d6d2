"""The stages' way to the answer: distance above, variance explained below."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
import plotly.graph_objects as go

from tighten.diagnostics import Course

from .style import BASIN, GREY, STAGE_COLOURS, figure, plain, translucent

HEIGHT = 350


def convergence(
    course: Course,
    *,
    log: bool = False,
    by_time: bool = False,
    steps: int | None = None,
    remarks: Sequence[str] = (),
) -> go.Figure:
    """Only the first `steps` are drawn, on the axes of all. Each step's remark shows on hover."""
    iterates = course.iterates
    x = np.array([it.elapsed * 1000 for it in iterates]) if by_time else np.arange(1, len(iterates) + 1)
    explained = np.array([iterate.explained * 100 for iterate in iterates])
    # A log axis has no zero, where a run on real data ends.
    bottom = max(min(*course.distances[course.distances > 1e-7], course.radius or 1) / 2, 1e-7) if log else 0
    top = max(course.distances.max(), course.radius, 0.01)
    hovers = [
        f"{iterate.stage}, step {number + 1}<br>distance {course.distances[number]:.3g}, "
        f"explains {explained[number]:.3g} %" + (f"<br>{plain(remarks[number])}" if remarks else "")
        for number, iterate in enumerate(iterates)
    ]

    traces: list[dict[str, Any]] = []
    for stage, members in groupby(range(len(iterates[:steps])), lambda number: iterates[number].stage):
        numbers = list(members)
        joined = [numbers[0] - 1, *numbers] if numbers[0] else numbers
        for axis, y in (("y", np.maximum(course.distances, bottom)), ("y2", explained)):
            trace = {"x": x[joined], "y": y[joined], "yaxis": axis, "name": stage, "legendgroup": stage}
            look = {
                "mode": "lines+markers",
                "line": {"color": STAGE_COLOURS[stage], "width": 2.5},
                "marker": {"size": [6 * (number in numbers) for number in joined], "line": {"width": 0}},
                "hovertext": [hovers[number] for number in joined],
            }
            traces.append(trace | look | {"hoverinfo": "text", "showlegend": axis == "y"})

    span = np.log10([bottom / 1.3, top * 1.5]) if log else [-0.05 * top, 1.08 * top]
    relaxed = sum(iterate.stage == "relax" for iterate in iterates)
    shapes = [_band(course, bottom / 10)]
    if relaxed < len(iterates[:steps]):
        shapes.append(_hand_over(x[relaxed - 1]))
    margin = 0.12 * max(np.ptp(explained), 0.01 * explained.max())
    return figure(
        traces,
        HEIGHT,
        shapes=shapes,
        margin={"l": 64, "r": 8, "t": 34, "b": 48, "autoexpand": False},  # fitting margins draws twice
        xaxis={"title": "Milliseconds" if by_time else "Step", "anchor": "y2", "range": [0, 1.03 * x[-1]]},
        yaxis={
            "title": "Distance to truth" if course.truth_known else "Distance to final",
            "type": "log" if log else "linear",
            "domain": [0.38, 1],
            "range": span,
            "dtick": 1 if log and np.ptp(span) > 2 else "D2" if log else None,
            "minorloglabels": "complete",
        },
        yaxis2={
            "title": "Variance",
            "ticksuffix": " %",
            "domain": [0, 0.3],
            "range": [explained.min() - margin, explained.max() + margin],
        },
    )


def _band(course: Course, bottom: float) -> dict[str, Any]:
    name = "basin" if course.truth_known else "basin (estimated)"
    place = {"xref": "paper", "x0": 0, "x1": 1, "y0": bottom, "y1": max(course.radius, bottom)}
    look = {"fillcolor": translucent(BASIN, 0.25), "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", "name": name, "showlegend": True, **place, **look}


def _hand_over(x: float) -> dict[str, Any]:
    place = {"yref": "paper", "x0": x, "x1": x, "y0": 0, "y1": 1}
    line = {"color": GREY, "width": 1, "dash": "dot"}
    return {"type": "line", "name": "hand-over", "showlegend": True, "line": line, **place}
