"""Which columns of a table of genes are its samples, and in which measure."""

import re
from dataclasses import dataclass, field

import numpy as np

from ...base import names, tools
from ...base.reading import Journal, Role
from ...parsing.layout import Table
from ..blocks import PLAIN, Blocks, Headings, choose_measure, find_blocks
from .details import find_strays
from .statistics import MOST, find_statistics, is_test, refuse_results_alone
from .strands import STRANDS, likely_strand, strand_blocks, strands_add_up
from .unnamed import are_measures, blocks_by_nature, likeliest_block

EVERY_COLUMN = "every column"
REPLICATE = r"(?i)(rep(licate)?[ _.]?)?(\d+|[a-z])$"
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
    if not measures:
        return False
    known = [heading for heading in headings.values() if tools.rank(heading) is not None]
    if len(set(known)) < len(known):
        return False
    others = [heading for heading in headings.values() if heading not in known]
    is_mostly_known = len(known) > len(others) and any(map(_is_telling, known))
    is_plainly_so = sum(map(_is_telling, measures)) > 1 and not any(map(_could_be_a_sample, others))
    return are_genes_repeated or is_mostly_known or is_plainly_so or not others


def choose_column(headings: Headings, journal: Journal) -> Samples:
    """The one column to analyse, where `measure_one_thing` or the table has a row for each value."""
    blocks = {heading: {column: ""} for column, heading in headings.items()}
    guess = _most_wanted(blocks, headings, journal)
    if not tools.measure_named(guess):
        guess = next((name for name in blocks if names.is_named(name, tools.READOUTS)), guess)
    is_known = tools.measure_named(guess) or names.is_named(guess, tools.READOUTS)
    return _chosen(blocks, guess, headings, journal, doubtful=len(blocks) > 1 and not is_known)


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
        _warn_of_unmeasured(samples, rest, journal)
        # With nothing to tell apart, S1_count is a name like any other.
        is_intensity = samples.measure and samples.measure.is_intensity
        is_plain = len(samples.names) == len(headings) and not is_intensity
        return Samples(rest, {}, samples.measure) if is_plain else samples
    if blocks := blocks_by_nature(rest, numbers):
        measured = {column: rest[column] for column in sorted(set().union(*blocks.values()))}
        guess = likeliest_block(blocks, numbers)
        samples = _chosen(blocks | {EVERY_COLUMN: measured}, guess, rest, journal, doubtful=True)
        _warn_of_unmeasured(samples, rest, journal)
        return samples
    strays = [
        column for column in find_strays(rest, numbers) if rest[column] not in (journal.hints.roles or {})
    ]
    _warn_of_strays("These columns follow none of the samples", [rest[c] for c in strays], journal)
    samples_left = {column: heading for column, heading in rest.items() if column not in strays}
    return Samples(samples_left, dict.fromkeys(strays, "annotation"))


def _warn_of_unmeasured(samples: Samples, headings: Headings, journal: Journal) -> None:
    unmeasured = [headings[column] for column, role in samples.aside.items() if role == "annotation"]
    numbered = [heading for heading in unmeasured if heading[-1:].isdigit()]
    _warn_of_strays("These columns name no measure, unlike the samples", numbered, journal)


def _warn_of_strays(why: str, strays: list[str], journal: Journal) -> None:
    remedy = "If they are samples, give them the role “values” under “How it was read”."
    journal.note(f"{why}, and were set aside.", strays, warning=True, code="stray_columns", remedy=remedy)


def _could_be_a_sample(heading: str) -> bool:
    return bool(re.match(NUMBERED, heading))


def _named_blocks(headings: Headings, numbers: np.ndarray) -> Blocks:
    """The blocks of a table whose headings name a known measure. Stray columns are in none of them."""
    blocks = find_blocks(headings, tools.rank)
    plain = blocks.pop(PLAIN, {})
    owners = {owner for block in blocks.values() for owner in block.values()}
    if owners and owners <= set(plain.values()):  # S1 beside S1_fpkm
        return {PLAIN: {column: name for column, name in plain.items() if name in owners}} | blocks
    if not any(len(block) > 1 for block in blocks.values()):
        return blocks if not plain else {}
    are_numbered = names.share_like(plain.values(), NUMBERED) > MOST
    if are_numbered and len(plain) >= len(owners):  # the samples, beside a measure for each group
        blocks = {PLAIN: plain} | blocks
    has_values = PLAIN in blocks or any(map(tools.measure_named, blocks))
    # TPM_1 and TPM_2 beside air_1 and air_2 are two treatments.
    could_be_groups = names.share_like(owners, REPLICATE) == 1 and any(tools.rank(n) is None for n in blocks)
    return blocks if has_values and (not could_be_groups or are_measures(blocks, numbers)) else {}


def _most_wanted(blocks: Blocks, headings: Headings, journal: Journal) -> str:
    given = journal.hints.roles or {}

    most = max(map(len, blocks.values()))

    def place(name: str) -> tuple[bool, bool, float]:
        is_asked_for = all(headings[column] in given for column in blocks[name])
        rank = -1 if name == PLAIN else tools.rank(name)
        is_values = name == PLAIN or tools.measure_named(name) is not None
        # A measure that only each group has must not win over one that each sample has.
        covers_samples = is_values and len(blocks[name]) >= MOST * most + 1
        return not is_asked_for, not covers_samples, np.inf if rank is None else rank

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
