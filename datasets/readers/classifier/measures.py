"""Several measures for each sample or stock, such as counts beside FPKM, of which one is analysed."""

from collections.abc import Callable
from dataclasses import replace

from ...profiles import Profile
from ..base import names
from .blocks import EVERY_COLUMN, PLAIN, Blocks, Headings, Selection, choose_measure
from .roles import Columns

Evidence = Callable[[Blocks, str, Profile], bool]  # whether the others are measures beside the block named


def choose(columns: Columns, blocks: Blocks, guess: str = "", is_doubtful: bool = False) -> Selection:
    """The measure that the user asks for, or else `guess`, or else the most wanted by its heading."""
    if not guess:
        guess = most_wanted(columns, blocks)
        has_rivals = sum(_term(columns, name).rank != names.SIDE for name in blocks) != 1 < len(blocks)
        is_doubtful |= has_rivals and not is_settled(columns, blocks, guess)
    selection = choose_measure(blocks, guess, columns.journal, is_doubtful)
    return (
        selection if selection.chosen == PLAIN else replace(selection, term=_term(columns, selection.chosen))
    )


def confirmed(columns: Columns, blocks: Blocks, headings: Headings, evidence: Evidence) -> Selection | None:
    """For `headings` that seem to name measures. None where they rather name samples or stocks."""
    guess, is_asked_for = most_wanted(columns, blocks), columns.journal.hints.value_column in blocks
    if len(blocks) == 1 or is_asked_for or evidence(blocks, guess, columns.profile):
        return choose(columns, blocks)
    shared = set.intersection(*(set(block.values()) for block in blocks.values()))
    # The values cannot tell, so the headings decide. But TPM_1 and TPM_2 beside air_1 and air_2 are samples.
    if len(shared) > 1 and names.share_named(shared, "replicate-id") < 1:
        return choose(columns, blocks | {EVERY_COLUMN: dict(headings)}, guess, is_doubtful=True)
    return None


def most_wanted(columns: Columns, blocks: Blocks) -> str:
    """By the order of the vocabulary, among the measures that all stocks, or most samples, have."""
    # yfinance adds an empty Adj Close for each ticker that failed.
    filled = {name: sum(bool(columns.table.filled(c)) for c in block) for name, block in blocks.items()}
    enough = max(filled.values()) - 1 if columns.is_dated else max(filled.values()) / 2

    def place(name: str) -> tuple[int, ...]:
        term, is_given = _term(columns, name), not columns.given.isdisjoint(blocks[name])
        return not is_given, term.rank == names.SIDE, not term.is_known, filled[name] <= enough, term.rank

    return min(blocks, key=place)


def is_settled(columns: Columns, blocks: Blocks, measure: str) -> bool:
    """Whether its heading or the user says that `measure` is one to analyse."""
    return _term(columns, measure).is_wanted or not columns.given.isdisjoint(blocks[measure])


def _term(columns: Columns, measure: str) -> names.Term:
    """Columns that name no measure rank as prices, or as counts."""
    if columns.is_dated:
        return names.stock_measure("price" if measure == PLAIN else measure)
    return names.term_of("raw counts" if measure == PLAIN else measure, "gene-measure readout")
