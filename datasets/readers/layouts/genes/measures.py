"""Which columns of a table of genes are its samples, and in which measure."""

from dataclasses import dataclass, field

import numpy as np

from ...base import names, tools
from ...base.reading import Journal, Role
from ...parsing.layout import Table
from ..blocks import PLAIN, Blocks, Headings, choose_measure, find_blocks
from .statistics import find_statistics, is_test, refuse_results_alone
from .unnamed import (
    STRANDS,
    blocks_by_nature,
    differ_in_nature,
    likely_strand,
    nature,
    strand_blocks,
    strands_add_up,
)

EVERY_COLUMN = "every column"
REPLICATE = r"(?i)(rep(licate)?[ _.]?)?\d+$"
NUMBERED = r".*\d"


@dataclass(frozen=True)
class Samples:
    """names: by column; empty where the file as a whole, or a column of ids, says which sample it is.
    aside: the roles of the other columns of numbers.
    """

    names: Headings
    aside: dict[int, Role] = field(default_factory=dict)
    measure: tools.Measure | None = None


def speak_of_genes(headings: Headings, numbers: np.ndarray) -> bool:
    """Whether the headings name measures or test results that only a table of genes has."""
    blocks = find_blocks(headings, tools.rank)
    is_telling = any(_is_telling(name) and len(block) > 1 for name, block in blocks.items())
    return is_telling or is_test(find_statistics(headings, numbers))


def measure_one_thing(headings: Headings, are_genes_repeated: bool) -> bool:
    """Whether the columns are measures, as in Salmon's quant.sf or a table with a row for each value."""
    measures = [heading for heading in headings.values() if tools.measure_named(heading)]
    known = [heading for heading in headings.values() if tools.rank(heading) is not None]
    if not measures or len(set(known)) < len(known):
        return False
    is_mostly_known = len(known) > len(headings) / 2 and any(map(_is_telling, known))
    return are_genes_repeated or is_mostly_known or len(known) == len(headings)


def choose_column(headings: Headings, journal: Journal) -> Samples:
    """The one column to analyse, where `measure_one_thing`."""
    blocks = {heading: {column: ""} for column, heading in headings.items()}
    return _chosen(blocks, _most_wanted(blocks, headings, journal), headings, journal)


def choose_strand(table: Table, headings: Headings, is_star: bool, journal: Journal) -> Samples | None:
    if not (blocks := strand_blocks(table, headings)):
        return None
    numbers = table.numbers(headings, journal)
    is_one_file = is_star and not table.has_header and len(headings) == len(STRANDS)
    if not is_one_file and not strands_add_up(blocks, numbers):
        return None
    samples = _chosen(blocks, likely_strand(blocks, numbers), headings, journal)
    if not journal.hints.value_column:
        journal.note("These are STAR's counts by strand. The strand was chosen from the columns' totals.")
    return Samples(samples.names, samples.aside, tools.measure_named(STRANDS[0]))


def choose_samples(headings: Headings, numbers: np.ndarray, journal: Journal) -> Samples:
    """Set the statistics aside, and of several measures for each sample take one."""
    given = journal.hints.roles or {}
    statistics = {
        c: told for c, told in find_statistics(headings, numbers).items() if headings[c] not in given
    }
    rest = {column: heading for column, heading in headings.items() if column not in statistics}
    samples = _by_measure(rest, headings, numbers, journal) if rest else Samples({})
    if not any(headings[column] in given for column in samples.names):
        refuse_results_alone(headings, statistics, samples.names, numbers)
    computed = (headings[column] for column, told in sorted(statistics.items()) if told != "detail")
    journal.note("Test results, totals and means are no samples, and were set aside.", computed)
    return Samples(samples.names, samples.aside | dict.fromkeys(statistics, "annotation"), samples.measure)


def _by_measure(rest: Headings, headings: Headings, numbers: np.ndarray, journal: Journal) -> Samples:
    if blocks := _named_blocks(rest, numbers):
        samples = _chosen(blocks, _most_wanted(blocks, rest, journal), rest, journal)
        strays = [rest[column] for column, role in samples.aside.items() if role == "annotation"]
        journal.note(
            "These columns name no measure, unlike the samples, and were set aside.",
            (heading for heading in strays if names.share_like([heading], rf"{NUMBERED}$")),
            warning=True,
            code="stray_columns",
            remedy="If they are samples, give them the role “values” on the Data page.",
        )
        # With nothing to tell apart, S1_count is a name like any other.
        is_plain = len(samples.names) == len(headings) and not (
            samples.measure and samples.measure.is_intensity
        )
        return Samples(rest, {}, samples.measure) if is_plain else samples
    if blocks := blocks_by_nature(rest, numbers):
        natures = {name: nature(numbers[:, list(block)]) for name, block in blocks.items()}
        guess = next((name for name in blocks if natures[name] != "shares"), next(iter(blocks)))
        return _chosen(blocks | {EVERY_COLUMN: dict(rest)}, guess, rest, journal, doubtful=True)
    return Samples(rest)


def _named_blocks(headings: Headings, numbers: np.ndarray) -> Blocks:
    """The blocks of a table whose headings name a known measure. Stray columns are in none of them."""
    blocks = find_blocks(headings, tools.rank)
    plain = blocks.pop(PLAIN, {})
    owners = {owner for block in blocks.values() for owner in block.values()}
    if owners and owners <= set(plain.values()):  # S1 beside S1_fpkm
        return {PLAIN: {column: name for column, name in plain.items() if name in owners}} | blocks
    if not any(len(block) > 1 for block in blocks.values()):
        return blocks if not plain else {}
    are_numbered = names.share_like(plain.values(), NUMBERED) > 0.5
    if are_numbered and len(plain) >= len(owners):  # the samples, beside a measure for each group
        blocks = {PLAIN: plain} | blocks
    has_values = PLAIN in blocks or any(map(tools.measure_named, blocks))
    # TPM_1 and TPM_2 beside air_1 and air_2 are two treatments.
    could_be_groups = names.share_like(owners, REPLICATE) == 1 and any(tools.rank(n) is None for n in blocks)
    return blocks if has_values and (not could_be_groups or differ_in_nature(blocks, numbers)) else {}


def _most_wanted(blocks: Blocks, headings: Headings, journal: Journal) -> str:
    given = journal.hints.roles or {}

    def place(name: str) -> tuple[bool, int, float]:
        is_asked_for = all(headings[column] in given for column in blocks[name])
        rank = -1 if name == PLAIN else tools.rank(name)
        is_values = name == PLAIN or tools.measure_named(name)
        # A measure that only each group has must not win over one that each sample has.
        coverage = len(blocks[name]) if is_values and len(blocks[name]) >= most / 2 + 1 else 0
        return not is_asked_for, not coverage, np.inf if rank is None else rank

    most = max(map(len, blocks.values()))
    return min(blocks, key=place)


def _chosen(
    blocks: Blocks, guess: str, headings: Headings, journal: Journal, doubtful: bool = False
) -> Samples:
    chosen = choose_measure(blocks, guess, journal, doubtful)
    measured = {column for block in blocks.values() for column in block}
    aside: dict[int, Role] = {
        column: "ignored" if column in measured else "annotation"
        for column in headings
        if column not in blocks[chosen]
    }
    return Samples(blocks[chosen], aside, tools.measure_named(chosen))


def _is_telling(heading: str) -> bool:
    measure = tools.measure_named(heading)
    return not measure.is_everyday if measure else names.is_named(heading, r"detectionp\w*")
