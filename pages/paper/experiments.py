"""The paper's seven experiments, on simulated and on real data, each with a table of its results."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import pandas as pd
from numpy import format_float_positional as positional

from tighten.studies import Study, run
from tighten.studies.accuracy import PRINTED

from .genes import gene_study, overlap
from .stocks import stock_study

HEADINGS = {
    "sparsity": "s*",
    "d": "d",
    "n": "n",
    "rate": "√(s*·log d/n)",
    "margins": "Scales",
    "freedom": "Degrees of freedom",
    "dependence": "‖T‖",
}


@dataclass(frozen=True)
class Experiment:
    """compute: takes `full`, whether to run the paper's size. summarise: from a study's rows to its table.
    has_quick_version: False where the paper's size is quick already.
    """

    title: str
    source: str
    question: str
    compute: Callable[..., Study]
    summarise: Callable[[pd.DataFrame], pd.DataFrame]
    has_quick_version: bool = True


def averaged(rows: pd.DataFrame) -> pd.DataFrame:
    """For each case and method of a simulation: the mean over its runs, with its standard error."""
    value = "steps" if "steps" in rows else "error"
    cases = [column for column in rows if column not in (value, "run", "reached")]
    return rows.groupby(cases, sort=False)[value].agg(["mean", "sem"]).reset_index()


def beside_printed(rows: pd.DataFrame) -> pd.DataFrame:
    """Table 1 as the paper lays it out: mean (variance)."""
    table = {}
    for setting, runs in rows.groupby("setting"):
        ours = runs.groupby("method", sort=False)["error"]
        table[f"Paper {setting}"] = {
            name: f"{positional(mean, min_digits=2)} ({variance})"
            for name, (mean, variance) in PRINTED[setting].items()
        }
        table[f"Ours {setting}"] = {
            name: f"{error.mean():.3f} ({positional(error.var(), precision=2, fractional=False, trim='-')})"
            for name, error in ours
        }
    return pd.DataFrame(table).fillna("").rename_axis("Method").reset_index()


def _means_table(rows: pd.DataFrame) -> pd.DataFrame:
    headings = {
        **HEADINGS,
        "mean": "Mean steps" if "steps" in rows else "Mean error",
        "sem": "Standard error",
    }
    table = averaged(rows).drop(columns="varying", errors="ignore")
    return table.rename(columns=lambda column: headings.get(column, column.title()))


EXPERIMENTS = {
    "accuracy": Experiment(
        "Accuracy",
        "Table 1",
        "Does the method find the true components better than its rivals?",
        partial(run, "accuracy"),
        beside_printed,
    ),
    "rate": Experiment(
        "Error rate",
        "Figures 4 to 7",
        "Does the error follow the best rate that theory allows?",
        partial(run, "rate"),
        _means_table,
    ),
    "blessing": Experiment(
        "Large samples",
        "§4.4",
        "Do more samples mean less computing?",
        partial(run, "blessing"),
        _means_table,
    ),
    "tails": Experiment(
        "Heavy tails",
        "§4.5",
        "Do ranks protect against extreme values?",
        partial(run, "tails"),
        _means_table,
    ),
    "dependence": Experiment(
        "Dependence",
        "§4.5",
        "What does it cost when each sample depends on the one before?",
        partial(run, "dependence"),
        _means_table,
    ),
    "stocks": Experiment(
        "Stocks",
        "Table 2",
        "Do the paper's 36 stocks come back, and do they survive cleaning?",
        lambda full: stock_study(),
        lambda rows: rows.rename(columns=str.capitalize),
        has_quick_version=False,
    ),
    "genes": Experiment(
        "Genes",
        "Figure 8",
        "How much of the variance do a few genes explain, by each method?",
        gene_study,
        overlap,
    ),
}
