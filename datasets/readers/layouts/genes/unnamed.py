"""Blocks whose measures have no known name, and must show by their values what they are."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from ...base import tools
from ...parsing.layout import Table
from ..blocks import PLAIN, Blocks, Headings, grouped, numbered_repeats, prefixes, shared_by, suffixes

FEWEST_VALUES = 10
OTHER_SCALE = 100  # no two groups of samples differ so much in their typical value
STRANDS = ("unstranded", "forward", "reverse")
STRANDED = 0.8  # the share of the reads that one strand has in a stranded library
STRANDS_ADD_UP = 0.03  # how near, in a typical gene, the two strands come to the unstranded count


def blocks_by_nature(headings: Headings, numbers: np.ndarray) -> Blocks:
    """Headings that cross samples with something else, where that something changes the nature of the values.

    Donors crossed with time points make such a grid too, but their columns are all of one nature.
    """
    for blocks in _grids(headings):
        if differ_in_nature(blocks, numbers):
            return blocks
    return {}


def differ_in_nature(blocks: Blocks, numbers: np.ndarray) -> bool:
    """Whether the blocks are each of one nature or scale, and not all of the same."""
    columns = [[_present(numbers[:, column]) for column in block] for block in blocks.values()]
    if any(len(values) < FEWEST_VALUES for block in columns for values in block):
        return False
    natures = [{nature(values) for values in block} for block in columns]
    sizes = [[np.median(np.abs(values)) for values in block] for block in columns]
    is_apart = max(map(min, sizes)) > OTHER_SCALE * min(map(max, sizes))
    return is_apart or (all(len(found) == 1 for found in natures) and len(set.union(*natures)) > 1)


def nature(values: np.ndarray) -> str:
    values = _present(values)
    if ((values > 0) & (values <= 1)).all():
        return "shares"
    return "whole" if (values % 1 == 0).all() else "fractional"


def strand_blocks(table: Table, headings: Headings) -> Blocks:
    """STAR writes three columns for a sample, without a header. Pasted together, they repeat its name."""
    columns = list(headings)
    triples = [columns[start : start + len(STRANDS)] for start in range(0, len(columns), len(STRANDS))]
    if not columns or len(columns) % len(STRANDS):
        return {}
    if table.has_header and any(len({headings[column] for column in triple}) > 1 for triple in triples):
        return {}
    is_one_sample = len(triples) == 1 and not table.has_header
    owners = [""] if is_one_sample else [headings[triple[0]] for triple in triples]
    return {
        strand: {triple[place]: owner for triple, owner in zip(triples, owners, strict=True)}
        for place, strand in enumerate(STRANDS)
    }


def strands_add_up(blocks: Blocks, numbers: np.ndarray) -> bool:
    """Three replicates under one name do not."""
    both, forward, reverse = (numbers[:, list(blocks[strand])] for strand in STRANDS)
    counted = both > 0
    misses = np.abs(forward + reverse - both)[counted] / both[counted]
    return len(misses) >= FEWEST_VALUES and bool(np.median(misses) < STRANDS_ADD_UP)


def likely_strand(blocks: Blocks, numbers: np.ndarray) -> str:
    """A stranded library has nearly all its reads in one of the two columns."""
    totals = {strand: np.nansum(numbers[:, list(blocks[strand])]) for strand in STRANDS[1:]}
    fullest = max(totals, key=totals.__getitem__)
    return fullest if totals[fullest] > STRANDED * sum(totals.values()) else STRANDS[0]


def has_star_rows(ids: np.ndarray) -> bool:
    return any(re.fullmatch(tools.STAR_ROW, name) for name in ids[:4])


def _present(values: np.ndarray) -> np.ndarray:
    return values[np.isfinite(values) & (values != 0)]


def _grids(headings: Headings) -> Iterator[Blocks]:
    """Each way to see all the headings as some owners, each with the same two or more measures."""
    times = Counter(headings.values())
    if len(times) > 1 and len(set(times.values())) == 1 and len(times) < len(headings):
        repeats = numbered_repeats(headings)
        yield grouped({column: (f"block {turn}", owner) for column, (owner, turn) in repeats.items()})
    first = next(iter(headings.values()))
    for ways in (suffixes, prefixes):
        splits = {column: dict(ways(heading)) for column, heading in headings.items()}
        candidates = [
            {found[measure] for found in splits.values() if measure in found} for measure, _ in ways(first)
        ]
        extended = {owner for found in splits.values() for owner in found.values()}
        for owners in [*candidates, extended & set(times)]:
            bare = {column: (PLAIN, heading) for column, heading in headings.items() if heading in owners}
            grid = shared_by(owners, headings) | bare if len(owners) > 1 else {}
            if len(grid) == len(headings) > len(owners):
                yield grouped(grid)
