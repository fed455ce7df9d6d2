"""Which columns of a table of genes are samples, and which are statistics or details of the genes.

A heading raises a suspicion, and the values confirm or clear it. The columns that raise none are the `peers`
with which the suspects are compared.
"""

import re
from functools import lru_cache

import numpy as np
import pandas as pd

from ...dataset import DataError
from ...profiles import ALIKE, FEW, MIN_RANKED
from ...words import listed
from ..base import names
from ..base.reading import Verdict
from .annotations import column_of
from .blocks import Headings, prefixes, suffixes
from .genes import DETAIL, are_measures_of_genes, choose_block
from .guesses import MAJORITY
from .roles import Columns

MIN_SAMPLES = 3
UNRELATED = 0.3  # a rank correlation with the samples that no sample falls below
BY_CHANCE = 2.75  # over the root of the number of rows, a rank correlation that chance seldom reaches
NEARER = 5  # a sample may be twice as near to the others' mean as to each of them, but not five times
SIMILAR_SIZE, BLANK_SIZE = 3, 0.1  # factors of the samples' typical value
SCATTERED = 10  # the typical gap between a few genes' numbers, while those of subjects run on
SUSPECT = "the heading suggests a statistic or a detail of the gene"
# How plainly a heading says that its column is no sample: as ctrl_1, SD, gene_size, ctrl_mean or padj does.
NOT_AT_ALL, ABBREVIATION, WORD, TERM, WHOLE_HEADING = range(5)


def choose_samples(columns: Columns) -> None:
    """Of several measures for each sample take one, and set aside what is no sample."""
    headings, given, is_test = columns.headings, columns.given, _has_test_results(columns)
    suspicions = {column: _suspicion(heading, is_test) for column, heading in headings.items()}
    bar = ABBREVIATION if is_test else TERM
    plain = {column for column in headings if suspicions[column] < bar} | given
    plain |= _of_measured_samples(headings) if len(plain) < len(headings) else set()
    columns.owners = {column: headings[column] for column in sorted(plain)}
    choose_block(columns)
    owners = columns.owners
    suspicions |= {c: _suspicion(name, is_test) for c, name in owners.items() if name != headings[c]}
    peers = [column for column in owners if not suspicions[column] or column in given]
    numbered = [column for column in peers if any(map(str.isdigit, owners[column])) or column in given]
    if len(numbered) >= max(MIN_SAMPLES, len(peers) / 2):  # then a name without a number stands out
        peers = numbered
    peers = peers if len(peers) > 1 else _likeliest_samples(columns, peers, is_test)
    suspects = {c: suspicions[c] for c in sorted({*columns.kept()} - {*peers, *given})}
    # Numbered as replicates are, and the same sort of numbers: as samples they help to explain the means.
    numbered = [c for c in suspects if peers and suspects[c] and owners.get(c, headings[c])[-1:].isdigit()]
    cleared = [column for column in numbered if not columns.profile.is_unlike(column, peers, least=-1)]
    for column in cleared:
        del suspects[column]
        columns.weigh(column, SUSPECT, "")
    _weigh_suspects(columns, suspects, peers + cleared, is_test)
    _weigh_peers(columns, [column for column in peers if column not in given])
    if not given:
        _refuse_results_alone(columns, is_test)
    # With nothing to tell apart, S1_count is a name like any other.
    if len(columns.kept()) == len(headings) and "intensity" not in columns.term.meanings:
        columns.owners = headings


def _weigh_suspects(columns: Columns, suspects: dict[int, int], peers: list[int], is_test: bool) -> None:
    """Judge each of the `suspects`, which come with how plainly their headings speak against them."""
    if not peers:
        columns.verdicts |= dict.fromkeys(suspects, Verdict("annotation", SUSPECT))
        return
    profile, has_measures = columns.profile, len(columns.kept()) < len(columns.headings)
    derivations = {column: _derivation(columns, column, peers, is_test) for column in suspects}
    found = {column: derivations[column] or profile.difference(column, peers) for column in suspects}
    # One confirmed statistic or measure shows that a tool wrote the table, which settles the ties.
    is_by_tool = is_test or has_measures or any(found[c] for c in suspects if suspects[c] >= WORD)
    are_means = all(names.mentions(columns.headings[peer], "average") for peer in peers)
    for column, suspicion in suspects.items():
        heading, evidence = columns.headings[column], found[column]
        is_outside = columns.term.is_known and column not in columns.owners  # as s4 beside s1_count
        is_as_large = profile.rows >= MIN_RANKED and profile.is_within(column, peers, SIMILAR_SIZE)
        follows = profile.follows(column, peers, max(ALIKE, BY_CHANCE / np.sqrt(profile.rows)))
        is_like_a_sample = follows or (is_as_large and not is_by_tool)
        is_short = suspicion == ABBREVIATION and len(heading) > 1
        reason, is_doubtful = "", not is_by_tool  # to set it aside
        if derivations[column]:
            reason, is_doubtful = evidence, False
        elif is_outside and has_measures and suspicion != TERM and not heading[-1:].isdigit():
            reason, is_doubtful = "it names no sample, unlike the measures", columns.is_measure_doubtful
        elif not suspicion:
            is_related = profile.rows >= MIN_RANKED and profile.follows(column, peers, UNRELATED)
            if evidence and (is_outside or not is_related):
                reason = f"it is not named like the samples, and {evidence}"
            elif is_outside:
                columns.weigh(column, "they name no measure, unlike the samples", "")
        elif evidence:
            reason = f"{SUSPECT}, and {evidence}"
        elif suspicion >= (TERM if is_test else WHOLE_HEADING) and not is_like_a_sample:
            reason = f"{SUSPECT}, and nothing in the values speaks against that"
        elif are_means and (is_short or suspicion >= TERM):
            reason, is_doubtful = "the other columns are means, and these their statistics", True
        elif suspicion >= (TERM if is_like_a_sample else WORD) or (is_short and is_by_tool):
            columns.weigh(column, "" if names.is_named(heading, "label") else SUSPECT, "")
        if reason:
            columns.verdicts[column] = Verdict("annotation", reason, is_doubtful)


def _derivation(columns: Columns, column: int, peers: list[int], is_test: bool) -> str:
    """How it was computed from all the samples, or from its namesakes, as ctrl_sd from ctrl_1 to 3."""
    heading, profile = columns.headings[column], columns.profile
    stems = {c: {word.rstrip("0123456789") for word in names.words(columns.headings[c])} for c in peers}
    namesakes = [peer for peer in peers if stems[peer].intersection(names.words(heading))]
    # A test's means may be of logarithms, or of other units than the samples beside them.
    is_possible = is_test and len(heading) > 1 and profile.whole[column] < FEW
    factor = 1 if names.is_named(heading, "level") else NEARER
    for group in filter(None, (peers, namesakes)):
        if found := profile.derivation(column, group):
            return found
        is_named_so = group is namesakes or names.mentions(heading, "level average abbreviation")
        if is_possible and is_named_so and profile.follows_mean(column, group, factor):
            return "it follows the mean of the samples"
    return ""


def _weigh_peers(columns: Columns, peers: list[int]) -> None:
    """Set aside blanks, and warn of what only its values speak against, as a length under any heading."""
    profile = columns.profile
    for column in [column for column in peers if names.is_named(columns.headings[column], "blank-sample")]:
        if profile.size[column] < BLANK_SIZE * np.median(profile.size[peers]):
            columns.weigh(column, "its heading names a blank", "it has hardly any signal")
    peers = [column for column in sorted({*peers} & {*columns.kept()}) if profile.count[column] >= MIN_RANKED]
    if len(peers) <= MIN_SAMPLES:
        return
    outliers, by_size = profile.outliers(peers), sorted(peers, key=profile.size.__getitem__)
    rest = {column for column in peers if column not in outliers}
    found = {c: profile.difference_in_sort(c, rest - {c}) for c in (by_size[0], by_size[-1])}
    found |= {c: profile.difference(c, rest, UNRELATED) for c in outliers}
    for column in filter(found.get, found):
        columns.weigh(column, "", f"it may be no sample, or a faulty one, as {found[column]}")


def is_table_of_genes(columns: Columns, ids: pd.Index) -> bool:
    """By measures, tests or chromosomes; or by numbered columns that agree, beside ids like Entrez's."""
    headings = columns.headings
    has_places = column_of(headings.values(), "chromosome")
    if has_places or are_measures_of_genes(headings) or _has_test_results(columns):
        return True
    numbered = [column for column, heading in headings.items() if re.search(r"\D\d", heading)]
    codes = pd.to_numeric(ids, errors="coerce")
    are_scattered = len(ids) >= MIN_RANKED and np.median(np.diff(np.sort(codes))) > SCATTERED
    return bool(are_scattered) and len(numbered) > len(headings) / 2 and columns.profile.agree(numbered)


def _has_test_results(columns: Columns) -> bool:
    """Whether there are p-values, by heading and values, and an effect or a test statistic beside them."""
    headings = columns.headings
    if not any(names.mentions(heading, "effect test level") for heading in headings.values()):
        return False
    named = [c for c, name in headings.items() if names.mentions(name, "significance") or name in "pPqQ"]
    return any(columns.profile.is_bounded[named]) and not all(columns.profile.is_bounded[list(headings)])


@lru_cache(maxsize=1 << 15)
def _suspicion(heading: str, is_test: bool) -> int:
    if names.is_named(heading, f"statistic {DETAIL}") or names.gene_measure(heading).is_wanted:
        return WHOLE_HEADING
    if not names.mentions(heading, "statistic abbreviation detail-word"):
        return NOT_AT_ALL
    if names.mentions(heading, "statistic"):
        # AVG_Signal is a measure that only sounds like a statistic.
        for measure, owner in [(heading, ""), *prefixes(heading), *suffixes(heading)]:
            if names.mentions(measure, "statistic") and names.gene_measure(measure).is_known:
                return _suspicion(owner, is_test)
        return TERM
    if names.mentions(heading, "detail-word") and not heading[-1:].isdigit():
        return WORD
    # Where there is no test, B and SD_1 are samples, and only the likes of ctrl_sd and p are suspect.
    last = names.words(heading)[-1]
    is_short = is_test or (names.is_named(last, "abbreviation") and (len(last) > 1 or heading in "pPqQ"))
    return ABBREVIATION if is_short and names.mentions(heading, "abbreviation") else NOT_AT_ALL


def _of_measured_samples(headings: Headings) -> set[int]:
    """The columns of numbered samples that have a known measure: median_nerve_1 and median_nerve_1.tpm."""
    splits = [(c, *split) for c, name in headings.items() for split in (*prefixes(name), *suffixes(name))]
    owners = {c: owner for c, it, owner in splits if owner[-1].isdigit() and names.gene_measure(it).is_wanted}
    return {column for column, name in headings.items() if column in owners or name in owners.values()}


def _likeliest_samples(columns: Columns, peers: list[int], is_test: bool) -> list[int]:
    """Where nearly all headings are suspect: replicates that agree, or else the groups' means or effects."""
    headings, profile = columns.headings, columns.profile
    numbered = [c for c, heading in headings.items() if heading[-1:].isdigit() and not profile.is_bounded[c]]
    if len(numbered) >= MIN_SAMPLES and profile.agree(numbered):
        return numbered
    if peers or is_test:
        return peers
    for meaning in ("average", "effect"):
        if found := [column for column, heading in headings.items() if names.mentions(heading, meaning)]:
            return found
    return [column for column, heading in headings.items() if not names.is_named(heading, DETAIL)]


def _refuse_results_alone(columns: Columns, is_test: bool) -> None:
    """Test results look like samples to a fit, and give a plausible list that means nothing."""
    headings, profile, kept = columns.headings, columns.profile, columns.kept()
    aside = sorted(headings.keys() - kept)
    p_values = [c for c in aside if names.mentions(headings[c], "significance") and profile.is_bounded[c]]
    if not is_test and not p_values:
        return
    are_alike = names.share_like((headings[c] for c in kept), r".*\d$") > MAJORITY or profile.agree(kept)
    if is_test:
        # After an F-test, limma heads each effect with the bare name of its coefficient.
        has_effect = any(names.mentions(headings[column], "effect") for column in aside)
        could_be_effects = not has_effect and all(profile.negative[kept] > FEW)
        are_samples = len(kept) >= MIN_SAMPLES and are_alike and not could_be_effects
    else:  # a lone p-value may be that of a protein's identification, beside any samples
        are_samples = len(kept) > 1 and (are_alike or not any(profile.difference(c, kept[:1]) for c in kept))
    if not are_samples:
        # No column is left as values, so that the user can make one so.
        columns.journal.verdicts.update(dict.fromkeys(headings.values(), Verdict("annotation", SUSPECT)))
        results = [name for name in headings.values() if names.mentions(name, "statistic abbreviation")]
        raise DataError(
            f"This is a table of test results ({listed(results)}), without the samples behind them. Load a "
            "table with a column of values per sample, such as the counts that went into the test."
        )
