"""Rows that are no genes: totals, traits of the samples, decoys and contaminants."""

import re

import numpy as np

from ...base import names, tools
from ...base.reading import Journal
from ...parsing.layout import Table
from ..guesses import MANY_GENES

MOST_TRAIT_ROWS = 20
ONE_SCHEME = 0.9  # the share of ids that look like genes, above which a word among them is none
UNIT = r"(h|hrs?|hours?|d|days?|min|years?|[mnu][gm]|kg|id|no|num(ber)?|code)?"
WORD = r"[A-Z]?[a-z]{2,}([ _.(][\w ()/%.]*)?"


def summary_rows(ids: np.ndarray, journal: Journal) -> np.ndarray:
    pattern = re.compile(tools.SUMMARY_ROW)
    found = np.array([bool(pattern.fullmatch(name)) for name in ids])
    journal.note("Rows of totals and summaries were left out.", ids[found])
    return found


def trait_rows(ids: np.ndarray) -> np.ndarray:
    """Rows such as Batch or Time at either end of the genes, whether they hold words or numbers."""
    share_of_genes = names.share_like(ids, names.GENE_ID)
    # Among a few measurements, age is one too.
    are_genes = len(ids) > MANY_GENES or share_of_genes > 0
    headings = f"({names.LABEL}|{names.TRAIT}|{names.DESIGN}){UNIT}" if are_genes else names.LABEL
    is_one_scheme = names.share_like(ids[MOST_TRAIT_ROWS:], names.GENE_ID) > ONE_SCHEME

    def is_trait(name: str) -> bool:
        is_word = is_one_scheme and re.fullmatch(WORD, name) and not re.match(names.GENE_ID, name)
        return bool(is_word) or names.is_named(name, headings)

    found = np.zeros(len(ids), bool)
    for positions in (range(len(ids)), range(len(ids))[::-1]):
        for position in positions[:MOST_TRAIT_ROWS]:
            if not is_trait(ids[position]):
                break
            found[position] = True
    # Whatever stands above a row that is named as a trait is one too.
    named = [n for n, name in enumerate(ids[:MOST_TRAIT_ROWS]) if names.is_named(name, names.LABEL)]
    if named and not names.share_like(ids[: named[-1]], names.GENE_ID):
        found[: named[-1] + 1] = True
    return found


def decoy_rows(table: Table, ids: np.ndarray, journal: Journal) -> np.ndarray:
    """What a search engine matched to reversed sequences, or to keratin, trypsin and the like."""
    pattern = re.compile(tools.DECOY_ID)
    found = np.array([bool(pattern.match(name)) for name in ids])
    for column, heading in enumerate(table.header):
        if names.is_named(heading, tools.FLAGS):
            found |= np.array([cell.lower() in tools.FLAG_MARKS for cell in table.text(column)])
    journal.note("Decoys, contaminants and proteins identified only by a site were left out.", ids[found])
    return found
