"""The formats of GSEA: GCT matrices, CLS classes and GMT gene sets."""

import re
from dataclasses import replace

from ...dataset import DataError, Dataset
from ..base import limits
from ..base.files import File
from ..base.reading import Journal
from ..layouts.assemble import assemble, ids_table
from ..parsing.grid import BLANK, Grid, cells_of, split_lines
from ..parsing.layout import fit_rows
from ..parsing.numbers import read_numbers


def is_gct(lines: list[str]) -> bool:
    return any(re.fullmatch(r"\W*#1[.,][23]\W*", line) for line in lines[:5])


def read_gct(grid: Grid, file: File, journal: Journal) -> Dataset:
    rows = grid.filled_rows()
    rows = rows[next(position for position, row in enumerate(rows) if is_gct([row])) + 1 :]
    sizes = [int(size) for size in re.findall(r"\d+", rows[0])] if len(rows) > 2 else []
    if len(sizes) not in (2, 4):
        raise DataError("A GCT file has its sizes on line 2, then a header and rows. Export it again.")
    genes, samples, gene_columns, trait_rows = [*sizes, 1, 0][:4]
    limits.check_shape(genes, samples)
    header, first = cells_of(rows[1].rstrip(BLANK)), gene_columns + 1
    if (columns := max(0, len(header) - first)) != samples:
        raise DataError(f"Line 2 promises {samples:,} samples but the header names {columns:,}. Correct it.")
    if (found := len(rows) - 2 - trait_rows) != genes:
        journal.note(f"Line 2 promises {genes:,} rows but there are {found:,}.", warning=True)
    rows = fit_rows(rows[2:], len(header), journal)
    traits = {cells[0]: cells[first : len(header)] for cells in map(cells_of, rows[:trait_rows])}
    body = replace(grid, rows=rows[trait_rows:])
    ids, *annotations = body.text(range(first)).T
    features = ids_table(ids, dict(zip(header[1:first], annotations, strict=True)))
    values = read_numbers(body, range(first, len(header)), journal)
    return assemble(file.stem, values.T, ids_table(header[first:], traits), features, journal, are_genes=True)


def parse_classes(lines: list[str]) -> list[str]:
    """A class name for each sample. Labels are the names, their numbers from 0, or stand-ins in order."""
    rows = [words for line in lines if (words := re.findall(r'[^\s,;"]+', line))]
    if rows and rows[0][0].lower() == "#numeric" and len(rows) > 2:
        return rows[2]
    if len(rows) < 3 or not rows[0][0].isdecimal() or not rows[1][0].startswith("#"):
        raise DataError(
            'A CLS file has three lines: "6 2 1", "# A B" and a label for each sample. Correct it.'
        )
    classes = " ".join(rows[1]).lstrip("#").split()
    labels = [label for row in rows[2:] for label in row]
    if len(labels) != int(rows[0][0]):
        raise DataError(f"Line 1 promises {rows[0][0]} labels but there are {len(labels)}. Correct it.")
    used, numbers = list(dict.fromkeys(labels)), [str(number) for number in range(len(classes))]
    if set(used) <= set(classes):
        return labels
    if not set(used) <= set(numbers) and len(used) != len(classes):
        raise DataError(f"Line 2 names {len(classes)} classes but the labels have {len(used)}. Correct it.")
    named = dict(zip(numbers if set(used) <= set(numbers) else used, classes, strict=True))
    return [named[label] for label in labels]


def parse_gene_sets(lines: list[str]) -> dict[str, frozenset[str]]:
    """A line has a set's name, a description and its genes. Sets of one name are united."""
    sets: dict[str, frozenset[str]] = {}
    grid = split_lines(lines, "\t" if any("\t" in line for line in lines) else None)
    for name, *rest in map(cells_of, grid.rows if grid.separator != " " else []):
        if name and name[0] != "#" and (genes := frozenset(rest[1:]) - {""}):
            sets[name] = sets.get(name, frozenset()) | genes
    if not sets:
        raise DataError(
            "No gene sets were found. A GMT line has a name, a description and genes, between tabs."
        )
    return sets
