"""What stands among the genes and the samples but is neither: totals, traits, controls and decoys."""

import re
from collections.abc import Sequence
from itertools import takewhile

import numpy as np
import pandas as pd

from ...profiles import Profile
from ...symbols import is_symbol
from ..base import names
from ..base.reading import Journal, Verdict
from ..parsing.numbers import read_numbers
from ..parsing.table import Table
from .guesses import MAJORITY, MANY_GENES, MOST_IDS, share_of_genes
from .roles import Columns

MAX_TRAITS = 20
ONE_SCHEME = 0.8  # the share of ids that look like genes, above which words among them are none
WORD = r"[A-Z]?[a-z]{2,}"
PHRASE = r"%.*|[A-Z]?[a-z]{2,}[ _.(][(%]?[^\W\d].*"
CODES = "gene description label plain-id sample-code"
SUMMARY_ROUNDING = 0.01
KEEP_CONTROLS = {False: "Set aside", True: "Analysed with the rest"}
REMEDY = "“Controls”, under “How it was read” on the Data page, keeps them."


def summary_rows(table: Table, ids: pd.Index, journal: Journal) -> np.ndarray:
    """A tool's counters of unassigned reads, and the rows that by name and values are totals."""
    found = names.are_like(ids, "counter-row summary-row")
    suspects = [row for row in np.flatnonzero(found) if names.pattern("summary-row").match(ids[row])]
    if suspects and not found.all() and (columns := np.flatnonzero(table.is_numeric).tolist()):
        numbers = read_numbers(table.body, columns, Journal(journal.hints), strict=False)
        others = pd.DataFrame(numbers[~found])
        summaries = others.sum(), others.mean(), others.median()
        for row in suspects:
            if any(np.isclose(numbers[row], it, SUMMARY_ROUNDING).mean() > ONE_SCHEME for it in summaries):
                continue
            found[row] = ((others.min() <= numbers[row]) & (numbers[row] <= others.max())).mean() < MAJORITY
            text = "These rows are named as totals or means, but are not those of the others. They were"
            journal.warn(f"{text} {'left out' if found[row] else 'kept'}.", [ids[row]])
    journal.note("Rows of totals and summaries were left out.", ids[found])
    return found


def trait_ids(ids: Sequence[str]) -> np.ndarray:
    """The rows, or columns, such as Batch or Time at either end of the genes, be they words or numbers."""
    # Among a few measurements, age is one too.
    are_genes = len(ids) > MANY_GENES or share_of_genes(ids) > 0
    of_genes = f"({names.pattern('label trait design').pattern})({names.pattern('unit').pattern})?"
    traits = re.compile(of_genes) if are_genes else names.pattern("label")
    margin = min(MAX_TRAITS, len(ids) // 4)
    middle = ids[margin : len(ids) - margin]
    is_one_scheme = share_of_genes(middle) > ONE_SCHEME

    def is_trait(name: str, wording: str) -> bool:
        is_worded = is_one_scheme and re.fullmatch(wording, name)
        return bool(is_worded or traits.fullmatch(names.plain(name))) and not is_gene(name)

    # Transgenes such as Cre are added below the genes, and among symbols any word may be an old one.
    are_codes = names.share_named(middle, "gene-id") > ONE_SCHEME
    wording = f"{WORD}|{PHRASE}" if are_codes else PHRASE
    top = len(list(takewhile(lambda name: is_trait(name, wording), ids[:MAX_TRAITS])))
    bottom = len(list(takewhile(lambda name: is_trait(name, PHRASE), ids[-MAX_TRAITS:][::-1])))
    # Whatever stands above a label is a trait too.
    labels = [n for n, name in enumerate(ids[:MAX_TRAITS]) if names.is_named(name, "label")]
    if labels and not any(map(is_gene, ids[: labels[-1]])):
        top = max(top, labels[-1] + 1)
    positions = np.arange(len(ids))
    return (positions < top) | (positions >= len(ids) - bottom)


def choose_features(columns: Columns) -> None:
    """With samples in rows, a heading that names a trait is believed where its place or its values agree."""
    headings, places, ids = columns.headings, list(columns.headings), list(columns.headings.values())
    among_genes = share_of_genes(ids) >= MOST_IDS
    # Among a few measurements, age is one too; but not among Entrez ids.
    are_many = among_genes or len(ids) > MANY_GENES or names.share_like(ids, r"\d+$") > ONE_SCHEME
    named = {c for c, name in headings.items() if names.is_named(name, CODES + " trait" * are_many)}
    ends = {*places[:MAX_TRAITS], *places[-MAX_TRAITS:]} if are_many else set(places)
    traits = named & ends
    if are_many:
        traits |= {column for column in ends if names.pattern("summary-row").match(headings[column])}
        traits.update(np.compress(trait_ids(ids), places).tolist())
    strangers = {column for column in ends if among_genes and not is_gene(headings[column])}
    for column, found in _differences(columns, sorted((named | strangers) - traits), traits).items():
        if column in named:
            columns.weigh(column, "its heading names a trait", found)
        elif found:
            columns.verdicts[column] = Verdict(
                "annotation", f"it is not named like the genes, and {found}", True
            )
    columns.verdicts |= dict.fromkeys(traits, Verdict("annotation", "its heading names a trait or a code"))


def _differences(columns: Columns, suspects: list[int], traits: set[int]) -> dict[int, str]:
    """Whether each suspect holds another sort of numbers than every one of some genes."""
    if not suspects:
        return {}
    genes = sorted(columns.headings.keys() - traits - set(suspects))
    judged = suspects + genes[:: len(genes) // MANY_GENES + 1]
    profile = Profile(
        read_numbers(columns.table.sample, judged, Journal(columns.journal.hints), strict=False)
    )
    peers = [place for place in range(len(suspects), len(judged)) if profile.count[place]]
    return {
        c: profile.difference_in_type(place, peers) if peers and profile.count[place] else ""
        for place, c in enumerate(suspects)
    }


def is_gene(name: str) -> bool:
    return bool(names.pattern("gene-id").match(name)) or is_symbol(name)


def kept_rows(samples: pd.DataFrame, features: pd.DataFrame, journal: Journal) -> tuple[np.ndarray, ...]:
    """Masks of the samples and features to keep. Spike-ins known only by name stay until `prepare`."""
    decoys = _marked(features, "decoy-column", "decoy-mark") | names.are_like(features.index, "decoy-id")
    text = "Decoys, contaminants and proteins identified only by a site were left out."
    journal.note(text, features.index[decoys])
    probes = _marked(features, "control-column", "control-mark")
    marked = _marked(samples, "control-column", "control-sample-mark")
    if _marked(samples, "control-column", "ordinary-sample-mark").any():  # else "control" may be a group
        marked |= _marked(samples, "control-column", "control-word")
    wells = marked | names.are_like(samples.index, "control-sample-id")
    wells |= _marked(samples, "label", "pooled-sample-mark")
    has_controls = probes.any() or wells.any()
    if not has_controls or journal.choose("keep_controls", "Controls", KEEP_CONTROLS, bool(wells.all())):
        return np.ones(len(samples), bool), ~decoys
    journal.note("Control probes were left out.", features.index[probes], code="controls", remedy=REMEDY)
    by_name_alone = bool((wells & ~marked).any())
    journal.note("Control samples were set aside.", samples.index[wells], by_name_alone, "controls", REMEDY)
    return ~wells, ~(decoys | probes)


def _marked(table: pd.DataFrame, column: str, mark: str) -> np.ndarray:
    """The rows with a `mark` in such a `column`. Where that is all of them, they are the subject."""
    found = np.zeros(len(table), bool)
    for heading, cells in table.items():
        if names.is_named(str(heading), column):
            found |= names.are_like(cells, mark)
    return found & ~found.all()
