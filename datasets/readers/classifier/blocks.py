"""Columns that repeat in blocks, with several measures for each sample or stock, of which one is analysed.

Only the structure is here. The caller knows the names of measures, and says which it prefers.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from functools import cache, lru_cache
from itertools import count

from ..base import names
from ..base.reading import Journal

Headings = Mapping[int, str]
Blocks = dict[str, dict[int, str]]  # measure → column → the sample or stock that owns it
Lookup = Callable[[str], names.Term]  # the vocabulary's entry for a measure
Split = tuple[str, str]  # measure, owner

PLAIN = "unlabelled"  # the block of the columns whose headings name no measure
MAX_HEADING = 200
EVERY_COLUMN = "every column"
COPY_NUMBER = r"[._]+\d+$"  # what R and pandas add to a heading that repeats


def find_blocks(headings: Headings, lookup: Lookup) -> Blocks:
    """Every column under its measure, which may be a prefix, a suffix or a heading that comes again.

    A word that `lookup` does not know is a measure too, if each owner of a known one has such a column.
    """
    lookup = cache(lookup)
    known = _known_splits(headings, lookup)
    known |= _by_position(headings, known, lookup)
    blocks = grouped(known)
    repeating = sorted((name for name in blocks if len(blocks[name]) > 1), key=lambda it: lookup(it).rank)
    # "P1.norm_count" is P1's normalised count, unless other measures show that P1.norm is a sample.
    if widened := [_with_its_owners(blocks[name], known, headings) for name in repeating]:
        known.update(max(widened, key=lambda splits: len(splits)))
    return grouped({column: known.get(column, (PLAIN, heading)) for column, heading in headings.items()})


def find_grids(headings: Headings) -> list[Blocks]:
    """Each way to see most headings as owners with the same two or more measures; the fullest first."""
    grids = []
    times = Counter(headings.values())
    repeated = {column: heading for column, heading in headings.items() if times[heading] > 1}
    is_regular = len({times[heading] for heading in repeated.values()}) == 1
    if is_regular and len(repeated) > len(headings) / 2 and len(set(repeated.values())) > 1:
        repeats = _numbered_repeats(repeated)
        grids.append(grouped({c: (f"block {turn}", owner) for c, (owner, turn) in repeats.items()}))
    tried: list[set[str]] = []
    for ways in (suffixes, prefixes) if headings else ():
        splits = [dict(ways(heading)) for heading in headings.values()]
        for measure in splits[0] | splits[len(splits) // 2] | splits[-1]:
            owners = {split[measure] for split in splits if measure in split}
            if not 1 < len(owners) <= len(headings) / 2 or owners in tried:
                continue
            tried.append(owners)
            bare = {column: (PLAIN, heading) for column, heading in headings.items() if heading in owners}
            grid = shared_by(owners, headings) | (bare if len(bare) == len(owners) else {})
            if len(grid) > max(len(owners), len(headings) / 2):
                grids.append(grouped(grid))
    return sorted(grids, key=lambda blocks: (-sum(map(len, blocks.values())), len(blocks)))


def _with_its_owners(block: Headings, known: Mapping[int, Split], headings: Headings) -> dict[int, Split]:
    """The block, and the other columns that all of its owners have."""
    others = {column: heading for column, heading in headings.items() if column not in block}
    return {column: known[column] for column in block} | shared_by(set(block.values()), others)


def choose_measure(blocks: Blocks, guess: str, journal: Journal, doubtful: bool = False) -> str:
    """`guess`, unless the hint names another measure. The one taken is stated, and the rest are named."""
    # A table with a column for each sample or stock reads without the hint, so a wrong one need not stop it.
    is_wide = PLAIN in blocks or len(blocks[guess]) > 1 or "unstranded" in blocks
    chosen = journal.choose("value_column", "Measure to analyse", list(blocks), guess, strict=not is_wide)
    source = {PLAIN: "the columns that name no measure", EVERY_COLUMN: EVERY_COLUMN}.get(chosen, repr(chosen))
    others = [name for name in blocks if name not in (chosen, EVERY_COLUMN) and chosen != EVERY_COLUMN]
    rest = " The other measures were left out." if others else ""
    doubtful = doubtful and not journal.hints.value_column
    journal.note(f"The values come from {source}.{rest}", others or None, doubtful, code="measure")
    return str(chosen)


def grouped(splits: Mapping[int, Split]) -> Blocks:
    """Spellings that differ only in case or punctuation are one measure."""
    blocks: Blocks = {}
    spellings: dict[str, str] = {}
    for column, (measure, owner) in sorted(splits.items()):
        blocks.setdefault(spellings.setdefault(names.plain(measure), measure), {})[column] = owner
    return blocks


def shared_by(owners: Collection[str], headings: Headings) -> dict[int, Split]:
    """The columns whose prefix or suffix all of `owners` have. The numbers of replicates are no measures."""
    splits = {}
    for column, heading in headings.items():
        fitting = [split for split in (*prefixes(heading), *suffixes(heading)) if split[1] in owners]
        if fitting and not names.is_named((best := max(fitting, key=lambda it: len(it[1])))[0], "replicate"):
            splits[column] = best
    complete = [block for block in grouped(splits).values() if len(set(block.values())) == len(owners)]
    return {column: splits[column] for block in complete for column in block}


@lru_cache(maxsize=1 << 15)
def prefixes(heading: str) -> list[Split]:
    """Each way to read `heading` as a measure and then its owner, the longest measure first."""
    return [(before, after) for after, before in reversed(suffixes(heading))]


@lru_cache(maxsize=1 << 15)
def suffixes(heading: str) -> list[Split]:
    heading = re.sub(r"^\('(.*)', '(.*)'\)$", r"\1 \2", heading)  # pandas' two levels, flattened
    heading = re.sub(r" ?[(\[]%[)\]]$", "", heading)
    halves = []
    for gap in re.finditer(r"[ _.:|,/-]+|(?<=\w)(?=[(\[])", heading[:MAX_HEADING]):
        before, after = heading[: gap.start()], heading[gap.end() :]
        if before and after:
            halves.append((re.sub(r"^[(\[]([^()\[\]]+)[)\]]$", r"\1", after), before))
    return halves


def _known_splits(headings: Headings, lookup: Lookup) -> dict[int, Split]:
    """Where both ends of a heading are known, as in "LOW Close", the end that most headings use decides."""
    compound = {column: heading for column, heading in headings.items() if not lookup(heading).is_known}
    sides = [  # the longest measure comes last, and so stays
        {c: split for c, name in compound.items() for split in ways(name)[::-1] if lookup(split[0]).is_known}
        for ways in (suffixes, prefixes)
    ]
    commoner, rarer = sorted(sides, key=lambda side: (-len(side), len(grouped(side))))
    return rarer | commoner


def _by_position(headings: Headings, known: Mapping[int, Split], lookup: Lookup) -> dict[int, Split]:
    """A measure that comes again without a name belongs to the named column before it, or is numbered."""
    if not (bare := {heading for heading in headings.values() if lookup(heading).is_known}):
        return {}
    measures = {column: re.sub(COPY_NUMBER, "", heading) for column, heading in headings.items()}
    times = Counter(measures.values())
    splits: dict[int, Split] = {}
    owner = ""
    for column, measure in measures.items():
        if measure in bare and times[measure] > 1:
            splits[column] = measure, owner
        else:
            _, owner = known.get(column, (PLAIN, headings[column]))
    if len(set(splits.values())) == len(splits):
        return splits
    return _numbered_repeats({column: measure for column, (measure, _) in splits.items()})


def _numbered_repeats(headings: Headings) -> dict[int, Split]:
    """Each heading, with how many times it has come so far."""
    turns = {heading: count(1) for heading in headings.values()}
    return {column: (heading, str(next(turns[heading]))) for column, heading in headings.items()}
