"""From files to a Reading: sort the files by their job, read each, and join the results."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import pandas as pd

from tighten.base.progress import track

from ..dataset import DataError, Dataset, Note
from .base.files import DATA_SUFFIX, File, blaming, files_at, unpack
from .base.reading import Choice, Hints, Journal, NoValues, Reading, Role
from .formats import hdf5, r_data, tenx
from .formats.gsea import parse_classes, parse_gene_sets
from .formats.h5ad import read_h5ad
from .formats.tables import load_grid, read_grid
from .joining import join
from .layouts.assemble import ids_table, unique_ids
from .parsing.layout import find_table
from .parsing.text import read_lines

Result = TypeVar("Result")
Location = str | os.PathLike[str]
KEYWORDS = ("kind", "orientation", "table", "layer", "value_column", "day_first", "decimal", "encoding")
# Where some files have such a name, the others are by-products.
PREFERRED = (
    DATA_SUFFIX,
    r"^(?!(.*/)?readme)",
    r"(^|/)quant\.sf$",
    r"filtered_\w+_bc_matri(x|ces)(/.*|\.h5)$",
    r"filtered_\w+_bc_matrix\.h5$",
)
LISTED_AT_EACH_END = 15
NO_HINTS = Hints()


def read(*paths: Location | Iterable[Location], **hints: Any) -> Dataset:
    """Read one or more files, or a folder, with the values as written and the dates ascending.

    What was guessed is told in the result's `notes`. These keywords replace a guess:
        kind: "prices", "returns", "counts", "expression" or "other".
        orientation: "samples in rows" or "samples in columns".
        table: a sheet of a workbook, a table of a Ken French file or an object of an R file.
        layer: a matrix of an .h5ad file.
        value_column: the column to use where a stock has several, such as "Close".
        day_first, decimal ("." or ","), encoding: for text that does not show them.

    Raises DataError, a ValueError, with the cause and the remedy.
    """
    if unknown := sorted(hints.keys() - set(KEYWORDS)):
        raise DataError(f"read() has no keyword {unknown[0]!r}. It takes {', '.join(KEYWORDS)}.")
    listed: list[Any] = []
    for path in paths:
        listed += path if isinstance(path, Iterable) and not isinstance(path, str | bytes) else [path]
    if not all(isinstance(path, str | os.PathLike) for path in listed):
        raise DataError("read() takes the paths of files or folders. Save the data to a file first.")
    return interpret(files_at(*listed), Hints(**hints)).dataset


def interpret(files: Sequence[File], hints: Hints = NO_HINTS) -> Reading:
    """Read `files` as one Dataset. A CLS file among them labels its samples."""
    journal = Journal(hints)
    files = sorted(unpack(files), key=lambda file: file.name) if files else []
    classes = [file for file in files if file.base_name.lower().endswith(".cls")]
    parts: list[tuple[File, Dataset, Journal]] = []
    empty: list[NoValues] = []
    for file in track(_data_files([file for file in files if file not in classes], journal), "Reading files"):
        try:
            with blaming(file.name):
                parts.append((file, _read_file(file, files, own := Journal(hints)), own))
        except NoValues as error:
            empty.append(error)
    if not parts:
        raise empty[0] if empty else DataError("There is no data file. Load a table or a matrix of values.")
    journal.note("Files without values were left out.", empty, warning=True)
    with blaming("These files"):
        dataset = join([dataset for _, dataset, _ in parts], journal)
    for file in classes:
        dataset = _with_classes(dataset, file, journal)
    notes = _merged_notes([(file, own) for file, _, own in parts]) + journal.notes
    return _reading(replace(dataset, notes=tuple(notes)), [own for _, _, own in parts])


def read_annotation_table(file: File) -> pd.DataFrame:
    """A sector table or a sample sheet, with every cell as text, as written; an empty cell is ""."""

    def parse(plain: File, journal: Journal) -> pd.DataFrame:
        table = find_table(load_grid(plain, journal), journal, numeric=False)
        cells = table.body.text(range(len(table.header)))
        used = [column for column, name in enumerate(table.header) if name or cells[:, column].any()]
        headings = unique_ids(ids_table([table.label(column) for column in used]), "column", journal).index
        return pd.DataFrame(cells[:, used], columns=headings)

    return _parse_one(file, parse)


def read_classes(file: File) -> list[str]:
    """Each sample's class, from a CLS file."""
    return _parse_one(file, lambda plain, journal: parse_classes(read_lines(plain, journal)))


def read_gene_sets(file: File) -> dict[str, frozenset[str]]:
    """The genes of each set, from a GMT file."""
    return _parse_one(file, lambda plain, journal: parse_gene_sets(read_lines(plain, journal)))


def _parse_one(file: File, parse: Callable[[File, Journal], Result]) -> Result:
    files = unpack([file])
    with blaming(file.name):
        if len(files) != 1:
            raise DataError(f"The archive holds {len(files)} files. Load just the one that is meant.")
        return parse(files[0], Journal())


def _data_files(files: list[File], journal: Journal) -> list[File]:
    """Leave out the name lists of 10x matrices, and what else lies about in a folder or an archive."""
    matrices = [file for file in files if tenx.is_matrix_market(file)]
    companions = [other for matrix in matrices for other in tenx.companions(matrix, files).values()]
    wanted = candidates = [file for file in files if file not in companions]
    for pattern in PREFERRED:
        named = [f for f in wanted if re.search(pattern, f"{f.folder}/{f.base_name}".lstrip("/"), flags=re.I)]
        wanted = named or wanted
    journal.note("Files that were left out.", (file.name for file in candidates if file not in wanted), True)
    return wanted


def _read_file(file: File, files: Sequence[File], journal: Journal) -> Dataset:
    head = file.read(8)
    if head == hdf5.SIGNATURE:
        with hdf5.opened(file) as store:
            return (read_h5ad if "obs" in store else tenx.read_tenx_hdf5)(store, file, journal)
    if re.match(r_data.SIGNATURE, head):
        return r_data.read_r_data(file, journal)
    if tenx.is_matrix_market(file):
        return tenx.read_matrix_market(file, tenx.companions(file, files), journal)
    if re.search(r"\.(pkl|pickle|joblib)$", file.base_name):
        raise DataError("Pickles are never opened, as they can run code. Save the table as Parquet or CSV.")
    return read_grid(load_grid(file, journal), file, journal)


def _with_classes(dataset: Dataset, file: File, journal: Journal) -> Dataset:
    labels = read_classes(file)
    if len(labels) != dataset.shape[0]:
        raise DataError(
            f"{file.name} labels {len(labels)} samples but the data has {dataset.shape[0]}. "
            "Load the CLS file that belongs to it."
        )
    trait = file.base_name if "class" in dataset.samples else "class"
    journal.note(
        f"The trait {trait!r} comes from {file.name}, which lists the samples in order, without ids."
    )
    return replace(dataset, samples=dataset.samples.assign(**{trait: labels}))


def _merged_notes(parts: list[tuple[File, Journal]]) -> list[Note]:
    """One note for what many files share, listing the files."""
    if len(parts) == 1:
        return parts[0][1].notes
    items: dict[tuple[str, bool], list[str]] = {}
    for file, journal in parts:
        for note in journal.notes:
            listed = [f"{file.name}: {item}" for item in note.items] or [file.name]
            items.setdefault((note.text, note.warning), []).extend(listed)
    return [Note(text, tuple(listed), warning) for (text, warning), listed in items.items()]


def _reading(dataset: Dataset, journals: list[Journal]) -> Reading:
    choices: dict[str, Choice] = {}
    roles: dict[str, Role] = {}
    for journal in journals:
        roles |= journal.roles
        for hint, choice in journal.choices.items():
            # A hint goes to every file, so only what they all accept is on offer.
            earlier = choices.get(hint, choice)
            options = {value: label for value, label in earlier.options.items() if value in choice.options}
            choices[hint] = replace(earlier, options=options)
    choices = {hint: choice for hint, choice in choices.items() if choice.chosen in choice.options}
    given = journals[0].hints.roles or {}
    values = [name for name, role in roles.items() if role == "values" and name not in given]
    unlisted = dict.fromkeys(values[LISTED_AT_EACH_END:-LISTED_AT_EACH_END])
    return Reading(
        dataset, choices, {name: r for name, r in roles.items() if name not in unlisted}, tuple(unlisted)
    )
