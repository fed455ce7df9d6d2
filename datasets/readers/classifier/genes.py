"""The measures in a table of genes: blocks under known or unknown headings, and STAR's strands."""

from functools import partial
from itertools import pairwise

import numpy as np

from ...profiles import ALIKE, FEW, MIN_VALUES, Profile
from ..base import names
from ..base.reading import Verdict
from .annotations import column_of
from .blocks import EVERY_COLUMN, PLAIN, Blocks, Headings, find_blocks, find_grids
from .guesses import MAJORITY
from .roles import Columns

DETAIL = "detail gene description label plain-id sample-code"  # the headings of numbers that are no values
STRANDS = ("unstranded", "forward", "reverse")
STRANDED = 0.8  # the share of the reads that one strand has in a stranded library
STRANDS_ADD_UP = 0.03  # how near, in a typical gene, the two strands come to the unstranded count
JUDGED_COLUMNS = 4  # of a block


def are_measures_of_genes(headings: Headings) -> bool:
    """Whether the headings repeat a measure that only a table of genes has."""
    blocks = find_blocks(headings, names.gene_measure)
    return any(_is_telling(name) and len(block) > 1 for name, block in blocks.items())


def are_measures_of_one(headings: Headings) -> bool:
    """Whether the columns are measures of one sample, as in Salmon's quant.sf."""
    columns = [heading for heading in headings.values() if not names.is_named(heading, DETAIL)]
    known = [heading for heading in columns if names.gene_measure(heading).is_known]
    wanted = [heading for heading in known if names.gene_measure(heading).is_wanted]
    if not wanted or len(set(known)) < len(known):
        return False
    others = [heading for heading in columns if heading not in known]
    is_mostly_known = len(known) > len(others) and any(map(_is_telling, known))
    is_plainly_so = sum(map(_is_telling, wanted)) > 1 and not names.share_like(others, r".*\d")
    return is_mostly_known or is_plainly_so or not others


def choose_column(columns: Columns, is_long: bool) -> None:
    """The one column to analyse, in one sample's file, or in a long table with a row for each value."""
    headings = columns.headings
    details = {column for column, name in headings.items() if names.is_named(name, DETAIL)} - columns.given
    details = details if len(details) < len(headings) else set()
    columns.verdicts |= dict.fromkeys(
        details, Verdict("annotation", "its heading names a detail of the gene")
    )
    could_be_samples = False
    if not is_long and len(headings) > 1 and not column_of(headings.values(), "effective-length"):
        could_be_samples = not any(columns.profile.is_unlike(c, headings.keys() - {c}) for c in headings)
    blocks = {heading: {column: ""} for column, heading in headings.items() if column not in details}
    columns.choose(blocks, is_doubtful=could_be_samples)


def choose_strand(columns: Columns, is_star: bool) -> bool:
    """STAR writes three columns for a sample, without a header. Pasted together, they repeat its name."""
    headings, has_header = columns.headings, columns.table.has_header
    strands = [list(headings)[place :: len(STRANDS)] for place in range(len(STRANDS))]
    owners = [[headings[column] for column in strand] for strand in strands]
    if len(headings) % len(STRANDS) or (has_header and not owners[0] == owners[1] == owners[2]):
        return False
    both, forward, reverse = (np.nan_to_num(columns.profile.numbers[:, strand]) for strand in strands)
    misses = np.abs(forward + reverse - both)[both > 0] / both[both > 0]
    is_one_sample = not has_header and len(headings) == len(STRANDS)
    if not (is_one_sample and is_star) and (len(misses) < MIN_VALUES or np.median(misses) > STRANDS_ADD_UP):
        return False
    named = [""] if is_one_sample else owners[0]
    blocks = {name: dict(zip(strands[place], named, strict=True)) for place, name in enumerate(STRANDS)}
    share = forward.sum() / (forward.sum() + reverse.sum() or np.nan)
    guess = "forward" if share > STRANDED else "reverse" if share < 1 - STRANDED else "unstranded"
    columns.choose(blocks, guess)
    columns.term = names.gene_measure("unstranded")
    if not columns.journal.hints.value_column:
        columns.journal.note("These are STAR's counts by strand. The strand was chosen from the totals.")
    return True


def choose_block(columns: Columns) -> None:
    """If each sample has several measures, take one, under the samples' names.

    Donors crossed with time points make a grid of headings too, but all of its columns are alike.
    """
    headings, profile = columns.owners, columns.profile
    named = _named_blocks(headings)
    if named and columns.confirm(named, partial(_are_measures, are_named=True)):
        return
    for blocks in find_grids(headings) if profile.rows >= MIN_VALUES else ():
        if _are_measures(blocks, guess := _most_like_counts(blocks, profile), profile):
            every = {column: headings[column] for column in sorted(set().union(*blocks.values()))}
            columns.choose(blocks | {EVERY_COLUMN: every}, guess, is_doubtful=True)
            return


def _named_blocks(headings: Headings) -> Blocks:
    """The blocks of a table whose headings name a known measure. Stray columns are in none of them."""
    blocks = find_blocks(headings, names.gene_measure)
    plain = blocks.pop(PLAIN, {})
    owners = {owner for block in blocks.values() for owner in block.values()}
    if owners and owners <= set(plain.values()):  # S1 beside S1_fpkm
        return {PLAIN: {column: name for column, name in plain.items() if name in owners}} | blocks
    if not any(len(block) > 1 for block in blocks.values()):
        return blocks if not plain else {}
    if names.share_like(plain.values(), r".*\d") > MAJORITY and len(plain) >= len(owners):
        return {PLAIN: plain} | blocks  # the samples, beside a measure for each group
    return blocks if any(names.gene_measure(name).is_wanted for name in blocks) else {}


def _is_telling(heading: str) -> bool:
    """Whether it names a measure that only a table of genes has."""
    measure = names.gene_measure(heading)
    return measure.is_known and "everyday" not in measure.meanings


def _are_measures(blocks: Blocks, main: str, profile: Profile, are_named: bool = False) -> bool:
    """Whether some block differs from the `main` one as no group of samples does."""
    # With ctrl_1 and drug_1 the blocks are groups. They may disagree on some genes, and one may be of blanks.
    may_be_groups = not are_named and names.share_named(blocks[main].values(), "replicate-id") == 1
    columns, least = {owner: column for column, owner in blocks[main].items()}, -1 if may_be_groups else ALIKE

    def differs(block: dict[int, str]) -> bool:
        judged = list(block)[:JUDGED_COLUMNS]
        twins = {column: columns[block[column]] for column in judged if block[column] in columns}
        peers = list(dict.fromkeys([*twins.values(), *blocks[main]]))
        has_values = are_named or profile.count[judged].min() >= MIN_VALUES
        is_unlike = has_values and all(profile.is_unlike(column, peers, least) for column in judged)
        return is_unlike or (are_named and profile.are_paired(list(twins), list(twins.values())))

    if (all if may_be_groups else any)(differs(block) for name, block in blocks.items() if name != main):
        return True
    # An estimate and its limits never cross. Nor may a deep and a shallow library, so the names must agree.
    has_limits = sum(names.is_named(name, "limit") for name in blocks) == 2 < len(blocks)
    layers = [profile.numbers[:, sorted(block, key=block.__getitem__)] for block in blocks.values()]
    if not has_limits or len({layer.shape for layer in layers}) > 1:
        return False
    return not any((low > high).any() for low, high in pairwise(sorted(layers, key=np.nansum)))


def _most_like_counts(blocks: Blocks, profile: Profile) -> str:
    """Of several blocks that are equally like counts, the one between the others, or the larger."""

    def flaws(name: str) -> tuple[bool, ...]:
        columns = list(blocks[name])
        is_noise, is_bounded = not profile.agree(columns), all(profile.is_bounded[columns])
        is_signed, is_whole = profile.negative[columns].min() > FEW, profile.whole[columns].min() == 1
        return name != PLAIN, is_noise, is_bounded, is_signed, not is_whole

    ranked = {name: flaws(name) for name in blocks}
    likely = [name for name in blocks if ranked[name] == min(ranked.values())]
    return sorted(likely, key=lambda name: np.median(profile.size[list(blocks[name])]))[len(likely) // 2]
