"""Which of the samples' traits each component tracks."""

import numpy as np
import pandas as pd

MISSING = {"", "-", "--", ".", "?", "na", "n/a", "nan", "null", "unknown"}
MOST_CODES = 12
SAMPLES_PER_CLASS = 2
FEWEST_KNOWN = 5
COLUMNS = ["Component", "Trait", "Explained", "Pattern", "Samples", "p"]


def associations(scores: pd.DataFrame, samples: pd.DataFrame) -> pd.DataFrame:
    """A row per component and usable trait, strongest first.

    "Explained" is the share of the variance of the scores' ranks that the trait accounts for, less what as
    many classes would by chance. The p-values are Spearman's for numbers, and for classes those of an
    analysis of variance on ranks.
    """
    from scipy.stats import false_discovery_control

    rows = [
        (component, str(name), *_association(scores[component][trait.index], trait))
        for name, column in samples.items()
        if (trait := _usable(column)) is not None
        for component in scores
    ]
    table = pd.DataFrame(rows, columns=COLUMNS)
    table["FDR"] = false_discovery_control(table["p"].to_numpy(float))
    return table.sort_values("Explained", ascending=False, kind="stable").set_index(COLUMNS[:2])


def _usable(column: pd.Series) -> pd.Series | None:
    """The known values, as numbers or as text; None if they tell samples apart not at all, or one by one."""
    known = column.dropna()
    if known.dtype.kind in "mM":
        known = known.astype("int64")
    text = known.astype(str).str.strip()
    text = text[~text.str.casefold().isin(MISSING)]
    if len(text) < FEWEST_KNOWN or (classes := text.nunique()) < 2:
        return None
    in_classes = classes * SAMPLES_PER_CLASS <= len(text)
    numbers = pd.to_numeric(text.str.replace(",", "."), errors="coerce").astype(float)
    if not np.isfinite(numbers).all():
        return text if in_classes else None
    # A few whole numbers may be codes of batches or clusters, whose order means nothing.
    if in_classes and classes <= MOST_CODES and (numbers % 1 == 0).all():
        return text.str.removesuffix(".0")
    return numbers


def _association(score: pd.Series, trait: pd.Series) -> tuple[float, str, int, float]:
    from scipy.special import fdtrc

    n = len(trait)
    ranks = score.rank() - (n + 1) / 2
    if trait.dtype.kind == "f":
        order = trait.rank() - (n + 1) / 2
        slope = order @ ranks / (order @ order or 1)
        fitted, freedom, pattern = slope * order, 1, "rises with it" if slope > 0 else "falls with it"
    else:
        means = ranks.groupby(trait).mean()
        fitted, freedom = trait.map(means), len(means) - 1
        pattern = f"highest in {means.idxmax()}, lowest in {means.idxmin()}"
    share = float(fitted @ fitted / (ranks @ ranks or 1))
    left = max(1 - share, 1e-300) / (n - 1 - freedom)
    p = fdtrc(freedom, n - 1 - freedom, share / freedom / left)
    return max(0.0, 1 - left * (n - 1)), pattern, n, float(p)
