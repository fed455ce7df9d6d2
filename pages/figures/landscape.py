"""Where the tighten stage ends on the loaded data."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from tighten.basin.landscape import Landscape, Optimum

from .style import GREEN, GREY, STAGE_COLOURS, figure, translucent

SMALLEST_DOT, LARGEST_DOT = 7, 46


def landscape_figure(found: Landscape) -> go.Figure:
    """The area of a dot is the number of random starts that end there."""
    starts = np.array([optimum.starts for optimum in found.optima])
    dots = {
        "x": [optimum.distance for optimum in found.optima],
        "y": [100 * optimum.explained for optimum in found.optima],
        "mode": "markers",
        "name": "random starts; larger where more end",
        "marker": {
            "size": np.sqrt(starts) * min(SMALLEST_DOT, LARGEST_DOT / np.sqrt(starts.max())),
            "color": translucent(GREY, 0.45),
            "line": {"color": GREY, "width": 1},
        },
        "customdata": starts,
        "hovertemplate": f"%{{customdata}} of {found.starts} starts end here, at %{{y:.3f}} %<extra></extra>",
    }
    marks = [
        _mark(found.from_pca, "from PCA's start", "square-open", GREEN, 15),
        _mark(found.from_relax, "from relax's start", "diamond-open", STAGE_COLOURS["relax"], 20),
    ]
    if found.polished:
        marks.append(_mark(found.polished, "after polish", "star", STAGE_COLOURS["polish"], 16))
    return figure(
        [dots, *marks],
        400,
        xaxis={"title": "Distance from the best list found", "zeroline": False},
        yaxis={"title": "Variance explained", "ticksuffix": " %"},
    )


def _mark(end: Optimum, name: str, symbol: str, colour: str, size: int) -> dict[str, Any]:
    return {
        "x": [end.distance],
        "y": [100 * end.explained],
        "mode": "markers",
        "name": name,
        "marker": {"symbol": symbol, "color": colour, "size": size, "line": {"width": 2.5, "color": colour}},
        "hovertemplate": f"{name}: %{{y:.3f}} %<extra></extra>",
    }
