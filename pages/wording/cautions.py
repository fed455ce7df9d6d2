"""What should be doubted about an analysis. Each caution is a Note, like those of reading and preparing."""

import pandas as pd

from tighten import diagnostics
from tighten.datasets.dataset import Note
from tighten.datasets.words import percent, whole_percent

from ..analysis.analysis import Analysis

ONE_OBSERVATION = "one-observation"
ONE_VARIABLE = "one-variable"
ONE_LOUD_VARIABLE = "one-loud-variable"
PENALTY_TOO_LARGE = "penalty-too-large"
SMALL_EIGENGAP = "small-eigengap"
RELAX_UNCONVERGED = "relax-unconverged"
TIGHTEN_UNCONVERGED = "tighten-unconverged"

OBSERVATION_SHARE = 0.3
VARIABLE_SHARE = 0.7


def cautions(analysis: Analysis) -> list[Note]:
    """All but the data's own warnings."""
    return [*observation_cautions(analysis), *variable_cautions(analysis), *method_cautions(analysis)]


def data_cautions(analysis: Analysis) -> list[Note]:
    return [note for note in analysis.data.notes if note.warning]


def observation_cautions(analysis: Analysis) -> list[Note]:
    scores, found = analysis.scores, []
    # Among a handful of samples, one is bound to hold a large share.
    usual_peak = min(0.9, 10 / len(scores))
    for column, row, share in diagnostics.dominant(scores.to_numpy(), max(OBSERVATION_SHARE, usual_peak)):
        sample = scores.index[row]
        name = f"{sample:%Y-%m-%d}" if isinstance(sample, pd.Timestamp) else str(sample)
        text = (
            f"“{scores.columns[column]}” rests on one observation: {name} gives {percent(share)} of its "
            "variance."
        )
        remedy = "If that is an artefact, mend or exclude it on the Data page."
        found.append(Note(text, (name,), True, ONE_OBSERVATION, remedy))
    return found


def variable_cautions(analysis: Analysis) -> list[Note]:
    loadings, settings, found = analysis.loadings, analysis.settings, []
    if settings.sparsity == settings.k:
        return []
    code, remedy = ONE_LOUD_VARIABLE, "To weigh all alike, look for groups rather than big movers."
    if settings.scale or settings.estimator == "kendall":
        code, remedy = ONE_VARIABLE, "Try fewer themes."
    for column, row, share in diagnostics.dominant(loadings.to_numpy(), VARIABLE_SHARE):
        feature = loadings.index[row]
        text = (
            f"“{loadings.columns[column]}” rests on one {analysis.data.noun}: {analysis.labels[feature]} "
            f"holds {percent(share)} of its weight."
        )
        found.append(Note(text, (feature,), True, code, remedy))
    return found


def method_cautions(analysis: Analysis) -> list[Note]:
    solver, fit, k = analysis.solver, analysis.fit, analysis.settings.k
    found, settings = [], analysis.settings
    # The matched ρ is meant to be large, and relax to hand over early: that is no cause for alarm.
    as_opened = settings.rho_rule == "matched" and settings.rho_factor == settings.beta_factor == 1
    if not as_opened and diagnostics.penalty_too_large(solver, fit):
        text = (
            f"The penalty ρ is too large: it hides how the {analysis.data.noun}s move together, so the relax "
            "stage gives a poor start."
        )
        found.append(Note(text, (), True, PENALTY_TOO_LARGE, "Lower it."))
    if (ratio := diagnostics.eigenvalue_ratio(solver, k)) > diagnostics.CLOSE_EIGENVALUES:
        text = (
            f"The eigengap is too small: dense component {k + 1} has {whole_percent(ratio)} of the "
            f"variance of component {k}, so the data hardly tell them apart."
        )
        found.append(Note(text, (), True, SMALL_EIGENGAP, "Try another k."))
    advice = {
        "relax": (RELAX_UNCONVERGED, "Try another β."),
        "tighten": (TIGHTEN_UNCONVERGED, "Try another ŝ."),
    }
    for last in diagnostics.unconverged(fit):
        if as_opened and last.stage == "relax":
            continue
        text = f"The {last.stage} stage did not converge: {last.stop}."
        found.append(Note(text, (), True, *advice[last.stage]))
    return found
