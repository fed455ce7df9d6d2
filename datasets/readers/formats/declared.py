"""Formats that declare which of their columns are samples, and describe those: GEO, GCT and Perseus."""

import re
from itertools import takewhile

from ...dataset import DataError
from ..base import limits, names
from ..base.reading import Journal
from ..parsing.grid import BLANK, Grid, cells_of, fit_rows
from ..parsing.table import GENE_VALUES, Table

TRAIT_LINE = r"!Sample_(title|source_name|organism|characteristics)(?:_ch1|(_ch\d))?"
KEYED = r"([^:]*[^\W\d][^:]*):(.*)"  # as in "age: 41"; the name needs a letter, to leave out 10:30
# Perseus has rows under the header that say which columns are samples, and group them.
PERSEUS_ROW = re.compile(r"#!\{(?:[CN]:)?([^}]*)\}(.*)", re.S)
PERSEUS_TYPES, PERSEUS_SAMPLE = "Type", "E"


def geo_table(grid: Grid, journal: Journal) -> Table | None:
    """A series matrix: lines about the series and its samples, then a table with a column per sample."""
    if not any(re.match(r'\s*"?!(Series_|Sample_|series_matrix)', row) for row in grid.rows[:20]):
        return None
    rows = grid.filled_rows()
    marks = [place for place, row in enumerate(rows) if row.lstrip().startswith("!series_matrix_table_")]
    if len(marks) < 2:
        raise DataError("This GEO file has no complete table. Download the series matrix file again.")
    about = [cells_of(row) for row in rows[: marks[0]]]
    series = next((cells[1] for cells in about if cells[0] == "!Series_geo_accession"), "")
    table = rows[marks[0] + 1 : marks[1]]
    if len(table) < 2:
        urls = [url for cells in about if cells[0] == "!Series_supplementary_file" for url in cells[1:2]]
        listed = f" ({', '.join(url.rpartition('/')[2] for url in urls[:5])})" if urls else ""
        raise DataError(
            "This series matrix describes its samples but its table is empty, as is usual for RNA-seq. "
            f"{series or 'It'} keeps its counts in the supplementary files{listed} on its GEO page, "
            'or under "Download RNA-seq counts" there. Load that table instead.'
        )
    header = cells_of(table[0].rstrip(BLANK))
    if "ID_REF" in header[1:]:
        raise DataError("ID_REF is not the first column of the table. Download the series matrix file again.")
    body = grid.body(table[1:], len(header), journal)
    journal.note("This is a GEO series matrix; the samples' traits come from its header.")
    return Table(header, body, _traits(about, header[1:]), measure=GENE_VALUES, title=series)


def _traits(about: list[list[str]], samples: list[str]) -> tuple[list[str], ...]:
    """Characteristics go by their own names, since a line need not hold the same one for every sample.

    A name that a sample has again is numbered, and so are the lines that give no names.
    """
    accessions = next((cells[1:] for cells in about if cells[0] == "!Sample_geo_accession"), samples)
    traits: dict[str, dict[str, str]] = {}
    for key, *cells in about:
        if not (line := re.fullmatch(TRAIT_LINE, key)):
            continue
        subject, channel = line[1].removesuffix("_name"), line[2] or ""
        unkeyed = next(name for name in names.numbered(subject + channel) if name not in traits)
        for sample, cell in zip(accessions, cells, strict=False):
            pairs = _keyed(cell) if subject == "characteristics" else []
            for name, value in pairs:
                free = next(n for n in names.numbered(name + channel) if sample not in traits.get(n, ()))
                traits.setdefault(free, {})[sample] = value
            if cell and not pairs:
                traits.setdefault(unkeyed, {})[sample] = cell
    return tuple([name, *(cells.get(sample, "") for sample in samples)] for name, cells in traits.items())


def _keyed(cell: str) -> list[tuple[str, str]]:
    """The names and values in "age: 41", or in "age: 41; sex: f"."""
    for pieces in (cell.split(";"), [cell]):
        pairs = [re.fullmatch(KEYED, piece) for piece in pieces]
        if all(pairs):
            return [(pair[1].strip(), pair[2].strip()) for pair in pairs if pair]
    return []


def gct_table(grid: Grid, journal: Journal) -> Table | None:
    versions = [place for place, row in enumerate(grid.rows[:5]) if re.fullmatch(r"\W*#1[.,][23]\W*", row)]
    if not versions:
        return None
    rows = Grid(grid.rows[versions[0] + 1 :]).filled_rows()
    sizes = [int(size) for size in re.findall(r"\d+", rows[0])] if len(rows) > 2 else []
    if len(sizes) not in (2, 4):
        raise DataError("A GCT file has its sizes on line 2, then a header and rows. Export it again.")
    genes, samples, gene_columns, trait_rows = [*sizes, 1, 0][:4]
    limits.check_shape(genes, samples)
    header, first = cells_of(rows[1].rstrip(BLANK)), gene_columns + 1
    if (columns := max(0, len(header) - first)) != samples:
        raise DataError(f"Line 2 promises {samples:,} samples but the header names {columns:,}. Correct it.")
    traits = tuple(map(cells_of, fit_rows(rows[2:][:trait_rows], len(header), journal)))
    body = grid.body(rows[2 + trait_rows :], len(header), journal)
    details = frozenset(range(1, first))
    return Table(header, body, traits, details=details, measure=GENE_VALUES, stated_height=genes)


def perseus_table(grid: Grid, journal: Journal) -> Table | None:
    marked = [match for match in takewhile(bool, map(PERSEUS_ROW.match, grid.rows[1:])) if match]
    if PERSEUS_TYPES not in (match[1] for match in marked):
        return None
    header = cells_of(grid.rows[0])
    rows = {match[1]: (cells_of(match[2]) + [""] * len(header))[: len(header)] for match in marked}
    details = frozenset(c for c, kind in enumerate(rows.pop(PERSEUS_TYPES)) if kind != PERSEUS_SAMPLE)
    # A row of traits has its name in the column of ids, whichever that turns out to be.
    traits = tuple([name if c in details else cell for c, cell in enumerate(rows[name])] for name in rows)
    body = grid.filled_rows()[1 + len(marked) :]
    return Table(header, grid.body(body, len(header), journal), traits, details=details) if body else None
