"""From files to a Reading: sort the files by their job, read each, and join the results."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import pandas as pd

from tighten.base.progress import track

from ..dataset import DataError, Dataset, Kind, is_dated
from ..symbols import with_symbols
from .base.files import File, blaming, files_at, unpack
from .base.reading import NO_VALUES, Hints, Journal, NoValues, Orientation, Reading, Role
from .formats import hdf5, project, r_data, tenx
from .formats.cells import warn_if_unfiltered
from .formats.folders import data_files, is_unfiltered, of_one_measure
from .formats.gmt import parse_gene_sets
from .formats.gsea import parse_classes, with_labels
from .formats.h5ad import read_h5ad
from .formats.large import read_large
from .formats.tables import load_grid, read_grid
from .joining import join
from .layouts.assemble import ids_table, unique_ids
from .merging import Part, disputed_measure, merged_notes, named_apart, reading_of, refuse_idle_hints
from .parsing.layout import find_table, without_preamble
from .parsing.text import read_lines

Result = TypeVar("Result")
Location = str | os.PathLike[str]
NO_HINTS = Hints()


def read(
    *paths: Location | Iterable[Location],
    kind: Kind | None = None,
    orientation: Orientation | None = None,
    table: str | None = None,
    layer: str | None = None,
    value_column: str | None = None,
    percent: bool | None = None,
    roles: Mapping[str, Role] | None = None,
    day_first: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Dataset:
    """Read files or folders as one data set, with the values as written and the dates ascending.

    Whatever is guessed or left out is told in the result's `notes`. Each keyword replaces a guess.

    Parameters
    ----------
    *paths : str, path or iterable of them
        Files, archives or folders. Several are joined by date or by gene.
    kind : {"prices", "returns", "counts", "expression", "other"}, optional
        What the values are.
    orientation : {"samples in rows", "samples in columns"}, optional
        Which way round the table lies.
    table : str, optional
        A sheet of a workbook, a table of a Ken French file, an object of an R file, or the genome or
        feature type of single cells.
    layer : str, optional
        A matrix of an .h5ad file.
    value_column : str, optional
        The measure to analyse where each stock or sample has several, such as "Close" or "TPM".
    percent : bool, optional
        Whether returns are written in percent.
    roles : dict, optional
        From a column's name to "id", "date", "ticker", "values", "annotation" or "ignored".
    day_first : bool, optional
        Whether 03/02/2024 is in February, for dates that do not show it.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The code page of text that is not Unicode, such as "cp1250".

    Returns
    -------
    Dataset
        Its `values` have shape (n_samples, n_features), whichever way round the file lies.

    Raises
    ------
    DataError
        A ValueError with the cause and the remedy, also for a keyword that cannot apply to these files.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from tighten import datasets
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "genes.csv")
    ...     _ = path.write_text("gene,a_count,b_count,a_tpm,b_tpm\\nTP53,10,30,1.5,4.5\\nMYC,20,5,2.5,0.5")
    ...     counts, tpm = datasets.read(path), datasets.read(path, value_column="tpm")
    >>> counts
    <Dataset 'genes': 2 × 2, counts>
    >>> tpm.to_frame()
       TP53  MYC
    a   1.5  2.5
    b   4.5  0.5
    """
    hints = Hints(
        orientation=orientation,
        kind=kind,
        day_first=day_first,
        decimal=decimal,
        encoding=encoding,
        table=table,
        layer=layer,
        value_column=value_column,
        percent=percent,
        roles=roles,
    )
    listed: list[Any] = []
    for path in paths:
        listed += path if isinstance(path, Iterable) and not isinstance(path, str | bytes) else [path]
    if not all(isinstance(path, str | os.PathLike) for path in listed):
        raise DataError("read() takes the paths of files or folders. Save the data to a file first.")
    return interpret(files_at(*listed), hints).dataset


def interpret(files: Sequence[File], hints: Hints = NO_HINTS) -> Reading:
    """Read `files` as one Dataset. A CLS file among them labels its samples."""
    if any(map(project.is_project, files)):
        return Reading(project.read_data(files, hints))
    journal = Journal(hints)
    files = sorted(unpack(files), key=lambda file: file.name) if files else []
    classes = [file for file in files if file.base_name.lower().endswith(".cls")]
    wanted = data_files([file for file in files if file not in classes], journal)
    wanted = of_one_measure(wanted, journal)
    if journal.choices:  # the choice of files has used the hint up
        hints = replace(hints, value_column=None)
    parts = _read_parts(wanted, files, hints, journal)
    if measure := disputed_measure(parts):
        parts = _read_parts(
            [part.file for part in parts], files, replace(hints, value_column=measure), journal
        )
        journal.note(
            f"The files differ in which measure suits them, so all were read by {measure!r}.", warning=True
        )
    refuse_idle_hints(hints, parts)
    with blaming("These files"):
        data = join(named_apart(parts), journal)
    data = replace(data, notes=(*merged_notes(parts), *journal.notes))
    for file in classes:
        data = with_classes(data, file)
    reading = reading_of(with_symbols(data), parts, hints)
    with_values = {part.file.name for part in parts}
    return replace(
        reading,
        choices={**reading.choices, **journal.choices},
        without_values=tuple(file.name for file in wanted if file.name not in with_values),
    )


def read_annotation_table(file: File) -> pd.DataFrame:
    """A sector table or a sample sheet, with every cell as text, as written; an empty cell is "".

    What was skipped or guessed is in the table's `attrs["notes"]`.
    """

    def parse(plain: File, journal: Journal) -> pd.DataFrame:
        table = find_table(without_preamble(load_grid(plain, journal), journal), journal, numeric=False)
        cells = table.body.text(range(len(table.header)))
        used = [column for column, name in enumerate(table.header) if name or cells[:, column].any()]
        headings = unique_ids(ids_table([table.label(column) for column in used]), "column", journal).index
        sheet = pd.DataFrame(cells[:, used], columns=headings)
        sheet.attrs["notes"] = journal.notes
        return sheet

    return _parse_one(file, parse)


def read_classes(file: File) -> list[str]:
    """Each sample's class, from a CLS file."""
    traits = _parse_one(file, lambda plain, journal: parse_classes(read_lines(plain, journal), journal))
    return next(iter(traits.values()))


def with_classes(data: Dataset, file: File) -> Dataset:
    """`data` with the classes or numeric profiles of a CLS file among its samples' traits."""
    return _parse_one(file, lambda plain, journal: with_labels(data, plain, journal))


def read_gene_sets(file: File) -> dict[str, frozenset[str]]:
    """The genes of each set, from a GMT file."""
    return _parse_one(file, lambda plain, journal: parse_gene_sets(read_lines(plain, journal)))


def _parse_one(file: File, parse: Callable[[File, Journal], Result]) -> Result:
    files = unpack([file])
    with blaming(file.name):
        if len(files) != 1:
            raise DataError(f"The archive holds {len(files)} files. Load just the one that is meant.")
        return parse(files[0], Journal())


def _read_parts(wanted: list[File], files: Sequence[File], hints: Hints, journal: Journal) -> list[Part]:
    parts: list[Part] = []
    empty: list[NoValues] = []
    for file in track(wanted, "Reading files"):
        own = Journal(hints)
        try:
            with blaming(file.name):
                data = _read_file(file, files, own)
                if "orientation" not in own.applicable:  # the format leaves no choice
                    own.fix_orientation("samples in rows" if is_dated(data) else "samples in columns")
                warn_if_unfiltered(data, is_unfiltered(file), own)
                parts.append(Part(file, data, own))
        except NoValues as error:
            empty.append(error)
    if not parts:
        raise empty[0] if empty else DataError("There is no data file. Load a table or a matrix of values.")
    journal.note("Files without values were left out.", empty, warning=True, code=NO_VALUES)
    return parts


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
    return read_large(file, journal) or read_grid(load_grid(file, journal), file, journal)
