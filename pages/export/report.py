"""One HTML file with everything in it, which opens offline."""

from html import escape
from pathlib import Path
from string import Template

import pandas as pd
import plotly.graph_objects as go

from tighten.datasets.annotations.enrichment import GeneSets

from ..analysis import evidence_words as words
from ..analysis import findings, tables
from ..analysis.analysis import Analysis
from ..analysis.evidence import WHOLE_LIST, latest_suggestion
from ..figures import evidence, samples, selection
from ..figures.cardinality import variance_curve
from ..figures.convergence import convergence
from . import account
from .program import snippet
from .spreadsheets import flat


def report(analysis: Analysis, gene_sets: GeneSets | None = None) -> bytes:
    from plotly.offline import get_plotlyjs

    found = account.all_tables(analysis, gene_sets)
    parts = [
        _text("h1", findings.finding(analysis)),
        _text("p", findings.denominator(analysis), "quiet"),
        *(_text("p", caution, "caution") for caution in findings.cautions(analysis)),
        *(_text("p", note.text, "caution") for note in analysis.data.notes if note.warning),
    ]
    for title, (figure, caption) in (_figures(analysis) | _evidence(analysis, found)).items():
        parts += [_text("h2", title), _chart(figure), _text("p", caption, "quiet")]
    parts += [_text("h2", "Methods"), _text("p", account.methods(analysis))]
    parts += [_text("h2", "Selection"), _table(found["Selection"]), _text("h2", "Preparation")]
    for step, concerns in found["Preparation"].to_numpy().tolist() or [("The values were used as read.", "")]:
        parts += [_text("p", step), _text("p", concerns, "quiet")]
    parts += [_text("h2", "Settings and versions"), _table(found["Settings"])]
    parts += [_text("h2", "In Python"), _text("pre", snippet(analysis))]
    if credit := analysis.data.credit:
        parts.append(_text("p", f"Data: {credit}", "quiet"))
    page = Template(Path(__file__).with_suffix(".html").read_text(encoding="utf-8"))
    filled = page.substitute(title=escape(analysis.data.name), plotly=get_plotlyjs(), body="\n".join(parts))
    return filled.encode(errors="replace")


def _figures(analysis: Analysis) -> dict[str, tuple[go.Figure, str]]:
    data, figures = analysis.data, {}
    if data.groups is not None:
        figures[f"Shares by {data.groups.name}"] = (selection.shares(analysis), "")
    figures["Loadings"] = (selection.loadings(analysis), "")
    if data.is_time_series:
        figures["Scores over time"] = (samples.scores_over_time(analysis), "")
    else:
        trait, (first, *others) = (
            next(iter(tables.label_columns(data.samples)), None),
            analysis.scores.columns,
        )
        scatter = samples.score_scatter(analysis, trait, first, next(iter(others), None))
        figures["Sample scores"] = (scatter, samples.thinning(analysis, samples.MOST_POINTS))
        heatmap = samples.expression_heatmap(analysis, trait)
        figures["Values in each sample"] = (heatmap, samples.thinning(analysis, samples.MOST_COLUMNS))
    stories = [f"{stage.title()}: {findings.stage_story(analysis, stage)}" for stage in analysis.stages]
    return figures | {
        "Correlations": (selection.correlations(analysis), ""),
        "Variance explained by size": (variance_curve(analysis, {}), findings.worth_of_size(analysis)),
        "Convergence": (convergence(analysis.course), " ".join([*stories, findings.reference(analysis)])),
    }


def _evidence(analysis: Analysis, found: dict[str, pd.DataFrame]) -> dict[str, tuple[go.Figure, str]]:
    """A figure for each table of evidence that was `found`."""
    noun, figures = analysis.data.noun, {}
    for title, table in found.items():
        if table.index.names[0] == "List" and WHOLE_LIST in table.index:
            whole = table.loc[WHOLE_LIST]
            caption = f"{words.enrichment(whole, 'set')} Correlated {noun}s make these p-values optimistic."
            figures[title] = (evidence.enrichment(whole, noun), caption)
    if "Traits" in found:
        figures["Traits"] = (evidence.traits(analysis, found["Traits"]), words.traits(found["Traits"]))
    for title, draw, sentences in (
        ("Stability", evidence.stability, (words.stability, words.stability_method)),
        ("Noise baseline", evidence.baseline, (words.baseline, words.baseline_method)),
        ("Rolling windows", evidence.rolling, (words.rolling_method,)),
    ):
        if title in found:
            figures[title] = (draw(analysis), " ".join(sentence(analysis) for sentence in sentences))
    if (made := latest_suggestion(analysis)) and made.curve:
        figures["Held-out variance"] = (evidence.held_out(made.curve, noun), made.message)
    return figures


def _text(tag: str, text: str, style: str = "") -> str:
    return f'<{tag} class="{style}">{escape(text)}</{tag}>' if text else ""


def _chart(figure: go.Figure) -> str:
    figure.update_layout(template="plotly_white")
    return figure.to_html(
        config={"displaylogo": False},
        include_plotlyjs=False,
        full_html=False,
        default_height=f"{figure.layout.height}px",
    )


def _table(table: pd.DataFrame) -> str:
    return flat(table).to_html(index=False, border=0, na_rep="", float_format="{:.3g}".format)
