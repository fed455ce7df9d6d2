"""What the evidence says, in plain sentences for pages and reports."""

import pandas as pd

from tighten.datasets.annotations.enrichment import DISCOVERY_RATE, FEWEST_HITS, Terms
from tighten.datasets.words import counted, percent, whole_percent
from tighten.evidence.refits import windows

from . import evidence
from .analysis import Analysis

STABLE = 0.8
FEW_MATCHES = 0.25


def stability(analysis: Analysis) -> str:
    table = evidence.stability_table(analysis)
    kept = table["Stability"][table["Selected"]]
    stable = int((kept >= STABLE).sum())
    return (
        f"{stable} of the {counted(len(kept), analysis.data.noun)} {'is' if stable == 1 else 'are'} selected "
        f"again at least {whole_percent(STABLE)} of the time."
    )


def stability_method(analysis: Analysis) -> str:
    rows = "dates, in blocks" if analysis.data.is_time_series else "samples"
    return (
        f"The selection was redone from scratch, by a quick polish, on {len(evidence.halves(analysis))} "
        f"random halves of the {rows}. A near miss is not on the list, yet was selected in at least "
        f"{whole_percent(evidence.NEAR_MISS)} of them."
    )


def baseline(analysis: Analysis) -> str:
    found = evidence.baseline(analysis)
    verdict = "stands out from noise" if found.stands_out else "does not stand out from noise"
    return (
        f"The list {verdict}: the search explains {percent(found.observed)} of the variance, against up to "
        f"{percent(found.shuffled.max())} in shuffled data."
    )


def baseline_method(analysis: Analysis) -> str:
    how = "shifted in time" if analysis.data.is_time_series else "reordered"
    return (
        f"In each of {len(evidence.baseline(analysis).shuffled)} shuffles every {analysis.data.noun}'s "
        f"values were {how} on their own, which keeps its variance and breaks its ties to the others."
    )


def rolling_method(analysis: Analysis) -> str:
    window = windows(analysis.data.shape[0])[0]
    return f"Each bar is a new selection from the {window.stop - window.start} dates that end there."


def matches(analysis: Analysis, terms: Terms) -> str:
    support, noun = analysis.fit.support, analysis.data.noun
    return (
        f"{terms.matched.sum():,} of the {counted(len(terms.matched), noun)} in the fit matched a set, and "
        f"{terms.matched[support].sum()} of the {len(support)} selected."
    )


def poor_match(analysis: Analysis, terms: Terms) -> str | None:
    """Why gene sets can say little or nothing here, and what to do about it."""
    if len(terms.names) and terms.matched[analysis.fit.support].sum() >= FEWEST_HITS:
        return None
    if terms.matched.mean() >= FEW_MATCHES:
        return f"{matches(analysis, terms)} That is too few to test. Keep a longer list, or use broader sets."
    return (
        f"{matches(analysis, terms)} That is too few to test. Ids here look like "
        f"“{analysis.data.features.index[analysis.fit.support[0]]}”. If the sets use another kind, add a "
        "table with a “symbol” column on the Data page, or upload sets that use these ids."
    )


def enrichment(table: pd.DataFrame, term: str) -> str:
    """Of one list's table, whose rows are each a `term`."""
    if table.empty or table["FDR"].iloc[0] > DISCOVERY_RATE:
        return f"No {term} is over-represented beyond chance."
    top, others = table.iloc[0], int((table["FDR"] <= DISCOVERY_RATE).sum()) - 1
    rest = f" {others} more {'is' if others == 1 else 'are'} beyond chance." if others else ""
    return (
        f"Most over-represented: {table.index[0]}, with {top['Selected']} where {top['Expected']:.2g} "
        f"would be expected.{rest}"
    )


def enrichment_method(analysis: Analysis, terms: Terms) -> str:
    noun = analysis.data.noun
    return (
        f"Hypergeometric tests of {counted(len(terms.names), 'set')} against the {noun}s that entered the "
        f"fit. Beyond chance means a false discovery rate (FDR) under {whole_percent(DISCOVERY_RATE)}. "
        f"Correlated {noun}s are selected together, which makes these p-values optimistic."
    )


def traits(table: pd.DataFrame) -> str:
    tracked = table[table["FDR"] <= DISCOVERY_RATE]
    if tracked.empty:
        return "No component tracks a trait of the samples beyond chance."
    component, trait = tracked.index[0]
    return f"The closest tie is between {component} and {trait} ({tracked['Pattern'].iloc[0]})."
