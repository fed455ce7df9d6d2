"""Every question in an analysis's settings, answered in sentences, tables and figures."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import pandas as pd
import plotly.graph_objects as go

from tighten.datasets.dataset import DataError, Dataset, Note

from ..analysis import meaning
from ..analysis.analysis import Analysis
from ..analysis.comparison import Comparison, comparison
from ..analysis.gene_list import GeneList, gene_list
from ..analysis.neighbours import Profile, profile
from ..analysis.portfolio import Portfolio, asked_portfolio, holdings_table, risk_table
from ..figures import questions as figures
from ..figures.comparison import preservation_dots
from ..wording import comparison as comparison_words
from ..wording import lookup as lookup_words
from ..wording import portfolio as portfolio_words

LOOKUP, PORTFOLIO, ACTIVE, LIST, COMPARISON = (
    "What moves with this?",
    "What is in my portfolio?",
    "How does it differ from its benchmark?",
    "Which themes is my list in?",
    "Do the themes hold?",
)


@dataclass(frozen=True, eq=False)
class Answer:
    """All its text is plain, and may hold users' words.

    finding: the answer in one sentence. details: further sentences. method: how it was worked out.
    notes: what was done to the input, and reasons for doubt.
    tables: by a name fit for a file or a sheet, the main one first. figures: by title.
    error: why the question has no answer. The `finding` then says so, and the rest is empty.
    """

    question: str
    finding: str
    details: tuple[str, ...] = ()
    method: str = ""
    notes: tuple[Note, ...] = ()
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    figures: dict[str, go.Figure] = field(default_factory=dict)
    error: DataError | None = None


def answers(analysis: Analysis, second: Dataset | None = None) -> list[Answer]:
    """For the questions that were asked; not for the pages' examples. `second` is for a comparison."""
    found = []
    for question, answer in _asked(analysis, second):
        try:
            found += answer()
        except DataError as error:
            found.append(Answer(question, error.text, error=error))
    return found


def _asked(analysis: Analysis, second: Dataset | None) -> Iterator[tuple[str, Callable[[], list[Answer]]]]:
    asked = analysis.settings.questions
    if asked.lookup:
        yield LOOKUP, lambda: [name_answer(analysis, profile(analysis, asked.lookup))]
    if asked.holdings:
        yield PORTFOLIO, lambda: portfolio_answers(analysis, asked_portfolio(analysis))
    if asked.gene_list:
        yield LIST, lambda: [list_answer(analysis, gene_list(analysis, asked.gene_list))]
    if asked.compare_with:
        yield COMPARISON, lambda: [comparison_answer(comparison(analysis, asked, second))]


def name_answer(analysis: Analysis, found: Profile) -> Answer:
    data, net = analysis.data, lookup_words.net_of_market(analysis)
    trait = (
        None if data.is_time_series else next(iter(meaning.traits(analysis, found.nearest).values()), None)
    )
    return Answer(
        LOOKUP,
        lookup_words.name_finding(analysis, found),
        (lookup_words.name_detail(analysis, found),),
        lookup_words.name_method(analysis),
        found.notes,
        {
            "neighbours": found.neighbours,
            "lookup-exposures": found.exposures.rename_axis("Term").to_frame("Exposure"),
        },
        {
            f"Nearest neighbours, by correlation{net}": figures.neighbour_bars(analysis, found),
            "Exposures": figures.exposure_bars(analysis, found),
            "Over time" if data.is_time_series else "Across the samples": figures.variable_values(
                analysis, found, trait
            ),
        },
    )


def portfolio_answers(analysis: Analysis, found: Portfolio) -> list[Answer]:
    """The second, if there is a benchmark, is about the active risk."""
    answer = partial(_risk_answer, analysis)
    whole = answer(
        PORTFOLIO, portfolio_words.risk_finding(found), found, portfolio_words.risk_notes(analysis, found)
    )
    if found.active is None:
        return [whole]
    return [whole, answer(ACTIVE, portfolio_words.active_finding(found.active), found.active, [])]


def _risk_answer(
    analysis: Analysis, question: str, finding: str, found: Portfolio, notes: list[Note]
) -> Answer:
    active = question == ACTIVE
    name = "active" if active else "portfolio"
    return Answer(
        question,
        finding,
        (portfolio_words.risk_detail(analysis, found, active),),
        "" if active else portfolio_words.risk_method(analysis),
        tuple(notes),
        {
            f"{name}-risk": risk_table(analysis, found),
            f"{name}-holdings": holdings_table(found, unpriced=not active),
        },
        {f"Share of the {'active ' * active}variance": figures.risk_bars(analysis, found)},
    )


def list_answer(analysis: Analysis, found: GeneList) -> Answer:
    return Answer(
        LIST,
        lookup_words.list_finding(analysis, found),
        (lookup_words.list_detail(analysis, found),),
        lookup_words.list_method(analysis),
        found.notes,
        {"list-themes": found.themes, "list-members": found.genes},
        {f"The list's {analysis.data.noun}s in each theme": figures.list_bars(analysis, found)},
    )


def comparison_answer(found: Comparison) -> Answer:
    changes = [f"{name}: {text}" for name, text in comparison_words.changes(found).items()]
    new = [f"Found only there, “{name}”. {text}" for name, text in comparison_words.new_themes(found).items()]
    details = [
        comparison_words.design(found),
        *comparison_words.exceptions(found),
        comparison_words.tracking_finding(found),
        *(changes or [comparison_words.no_changes(found)]),
        *(new or [comparison_words.NO_NEW_THEMES]),
    ]
    return Answer(
        COMPARISON,
        comparison_words.comparison_finding(found),
        tuple(details),
        comparison_words.comparison_method(found),
        tuple(comparison_words.comparison_cautions(found)),
        {"comparison": found.themes, "joined-or-left": found.changes, "new-themes": found.new},
        {"Each theme's correlation, here and there": preservation_dots(found)},
    )
