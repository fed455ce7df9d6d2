"""GMT files: a line for each gene set, with its name, a description and its genes."""

import re
from collections import Counter

from ...dataset import DataError
from ..base import names
from ..parsing.grid import cells_of, split_lines

FORM = "A GMT line has a name, a description and then genes, between tabs."
LINK_OR_FILLER = r"https?://|www\.|(na|n/a|none|null)$"
PROSE = r"\S+ \S+ "
MAJORITY = 0.5  # of the lines
# So many cells of one column turn up as genes of other sets only if that column holds genes.
SHARED_WITH_GENES = 0.2


def parse_gene_sets(lines: list[str]) -> dict[str, frozenset[str]]:
    """Sets of one name are united. A file without descriptions is read; one with moved columns is refused."""
    grid = split_lines(lines, "\t" if any("\t" in line for line in lines) else None)
    rows = [cells_of(row) for row in grid.filled_rows() if row[0] != "#" and grid.separator != " "]
    rows = [cells for cells in rows if any(cells[2:])]
    if not rows:
        raise DataError(f"No gene sets were found. {FORM}")
    genes = {gene for cells in rows for gene in cells[2:]} - {""}
    if fault := _misplaced_columns(rows, genes):
        raise DataError(f"{fault} {FORM} Put the columns in that order.")
    first_gene = 1 if _are_genes(_descriptions(rows), genes) else 2
    sets: dict[str, frozenset[str]] = {}
    for cells in rows:
        sets[cells[0]] = sets.get(cells[0], frozenset()) | frozenset(cells[first_gene:]) - {""}
    return sets


def _misplaced_columns(rows: list[list[str]], genes: set[str]) -> str:
    """What shows that the columns are not in their places, if anything does."""
    titles = [cells[0] for cells in rows]
    if "" in titles or names.share_like(titles, f"(?i){LINK_OR_FILLER}") > MAJORITY:
        return "The lines do not start with the names of sets."
    if len(rows) > 1 and any(titles == [str(first + n) for n in range(len(rows))] for first in (0, 1)):
        return "The lines start with their numbers."
    if all(re.fullmatch(rf"{LINK_OR_FILLER}.*|", cell) for cell in rows[min(1, len(rows) - 1)]):
        return "The sets stand in columns, as in a GMX file."
    # Links, sentences and names such as HALLMARK_HYPOXIA are no genes.
    stray = re.compile(rf"{LINK_OR_FILLER}|{PROSE}|[A-Z]{{2,}}(_[A-Z]{{3,}})+")
    strays = [next(filter(stray.match, cells[2:]), "") for cells in rows]
    if sum(map(bool, strays)) > MAJORITY * len(rows):
        return f"{max(strays)[:60]!r} stands among the genes."
    descriptions = _descriptions(rows)
    is_repeated = len(set(titles)) <= MAJORITY * len(titles) and max(Counter(titles).values()) > 2
    if is_repeated or (_are_genes(titles, genes) and _are_genes(descriptions, genes)):
        return "The lines start with genes or descriptions, not with the names of sets."
    return ""


def _descriptions(rows: list[list[str]]) -> list[str]:
    """But for those that repeat the name: a set may be called after one of its genes."""
    return [description if description != name else "" for name, description, *_ in rows]


def _are_genes(cells: list[str], genes: set[str]) -> bool:
    shared = sum(cell in genes for cell in cells)
    return shared > SHARED_WITH_GENES * len(cells) or names.share_named(cells, "gene-id") > MAJORITY
