"""What an analysis found and what should be doubted, in plain sentences for pages and reports."""

from math import floor

import numpy as np

from tighten.datasets.words import counted, listed, percent
from tighten.stages.iterate import Stage

from . import cautions as doubts
from .analysis import Analysis


def finding(analysis: Analysis) -> str:
    data, support = analysis.data, analysis.fit.support
    if data.groups is None:
        heaviest = support[np.argsort(-analysis.weights.to_numpy(), kind="stable")]
        leaders = analysis.labels.iloc[heaviest[:3]].tolist()
    else:
        counts = data.groups.iloc[support].value_counts()[:2]
        leaders = [f"{group} ({count})" for group, count in counts.items()]
    verb = "carry" if len(support) > 1 else "carries"
    return (
        f"{len(support):,} of {counted(data.shape[1], data.noun)} {verb} "
        f"{percent(analysis.fit.explained)} of the variance, led by {listed(leaders)}."
    )


def denominator(analysis: Analysis) -> str:
    """What the shares of variance are shares of."""
    settings, (n, d) = analysis.settings, analysis.data.shape
    total = "total variance" if settings.center else "uncentred sum of squares"
    if settings.estimator == "kendall":
        total = "trace of the rank correlation matrix"
    elif settings.scale:
        total = f"standardised {total}"
    rows = counted(n, "date" if analysis.data.is_time_series else "sample")
    return f"Shares are of the {total} of the {counted(d, analysis.data.noun)} prepared, over {rows}."


def share_of_best(analysis: Analysis) -> int:
    """In percent, rounded down so that "at least" holds."""
    return floor(100 * analysis.fit.explained / analysis.fit.upper_bound + 1e-7)


def stage_story(analysis: Analysis, stage: Stage) -> str:
    """What one stage did and why it stopped."""
    fit, data = analysis.fit, analysis.data
    last = fit.last(stage)
    if stage == "polish":
        return f"{_polish_gain(analysis)} It stopped because {last.stop}."
    steps = counted(sum(iterate.stage == stage for iterate in fit.history), "step")
    if stage == "relax" and len(last.support) < last.d:
        steps += f" on a working set: the {len(last.support)} of {last.d:,} {data.noun}s that covary most"
    story = f"{steps}. It stopped because {last.stop}."
    if len(last.support) > len(fit.support):
        story += f" It still uses more than ŝ {data.noun}s, so it can explain more than the final list."
    return story


def _polish_gain(analysis: Analysis) -> str:
    before, after = analysis.fit.last("tighten"), analysis.fit.last("polish")
    joined, left = analysis.swapped(before, after)
    gain = f"From {percent(before.explained)} to {percent(after.explained)}"
    if not joined:
        return (
            "No swap was needed." if after.explained < before.explained * 1.001 else f"{gain}, with no swap."
        )
    return f"{gain}, by swapping in {listed(joined, 4)} for {listed(left, 4)}."


def cautions(analysis: Analysis) -> list[str]:
    return [note.advice for note in doubts.cautions(analysis)]


variable_cautions = doubts.variable_cautions
method_cautions = doubts.method_cautions


def reference(analysis: Analysis) -> str:
    """What the distances are measured to."""
    if analysis.course.truth_known:
        return "Distances are to the true subspace, which was planted."
    why = "No true subspace is known" if analysis.problem.truth is None else "The planted k is another"
    return f"{why}, so distances are to the final answer, and R is estimated from the sample's eigenvalues."


def worth_of_size(analysis: Analysis) -> str:
    kept, d, noun = len(analysis.fit.support), analysis.data.shape[1], analysis.data.noun
    reached = analysis.fit.explained / analysis.solver.dense_share(analysis.settings.k)
    verb = "explains" if kept == 1 else "explain"
    return f"{counted(kept, noun)} {verb} {percent(reached)} of what dense PCA does with all {d:,}."
