"""From files to a Reading: sort the files by their job, read each, and join the results."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

import pandas as pd

from tighten.base.progress import track

from ..dataset import DataError, Dataset, is_dated
from ..symbols import with_symbols
from . import joining
from .base.files import File, InMemory, blaming, unpack
from .base.reading import NO_VALUES, Hints, Journal, NoValues, Reading
from .formats import hdf5, project, r_data, tenx
from .formats.cells import warn_if_unfiltered
from .formats.folders import data_files, is_unfiltered, of_one_measure
from .formats.gmt import parse_gene_sets
from .formats.gsea import with_labels
from .formats.h5ad import read_anndata, read_h5ad
from .formats.sheets import read_sheet
from .formats.tables import frame_table, read_tabular, read_typed
from .joining import Part
from .parsing.text import read_lines

Result = TypeVar("Result")
NO_HINTS = Hints()
MAX_ATTEMPTED = 20


def interpret(files: Sequence[File], hints: Hints = NO_HINTS) -> Reading:
    """Read `files` as one Dataset. A CLS file among them labels its samples."""
    if any(map(project.is_project, files)):
        return Reading(project.read(project.sole_project(files, hints))[0])
    journal = Journal(hints)
    files = sorted(unpack(files), key=lambda file: file.name) if files else []
    classes = [file for file in files if file.base_name.lower().endswith(".cls")]
    wanted, beside = data_files([file for file in files if file not in classes], journal)
    wanted = of_one_measure(wanted, journal)
    if journal.choices:  # value_column chose among the files, so it is not for their columns
        hints = replace(hints, value_column=None)
    parts, reasons = _read_parts(wanted, files, hints)
    for file in [*(part.file for part in joining.sheets_among(parts)), *beside]:
        reasons[file.name] = f"{file.name}: If it describes the data, load it as an annotation."
    parts = [part for part in parts if part.file.name not in reasons]
    journal.warn("Files without values were left out.", reasons.values(), NO_VALUES)
    if has_twins := joining.are_twins(parts):
        parts, _ = _read_parts([part.file for part in parts], files, hints, has_twins)
    if measure := joining.disputed_measure(parts):
        agreed = replace(hints, value_column=measure)
        parts, _ = _read_parts([part.file for part in parts], files, agreed, has_twins)
        journal.warn(f"The files differ in which measure suits them, so all were read by {measure!r}.")
    joining.warn_of_unused_hints(hints, parts, journal)
    with blaming("These files"):
        data = joining.join(joining.named_apart(parts), journal)
    data = replace(data, notes=(*joining.merged_notes(parts), *journal.notes))
    for file in classes:
        data = with_classes(data, file)
    preview = next((part.journal.preview for part in parts if part.journal.preview), None)
    choices = joining.merged_choices(parts) | journal.choices
    return Reading(with_symbols(data), choices, tuple(reasons), preview)


def attempt(files: Sequence[File], hints: Hints) -> Journal:
    """For files that were refused: the choices and the preview of the one at fault, or else of the last."""
    journal = Journal(hints)
    with suppress(DataError):
        files = unpack(files)
        for file in data_files(files, Journal())[0][:MAX_ATTEMPTED]:
            with blaming(file.name):
                _read_file(file, files, journal := Journal(hints))
    return journal


def read_annotation_table(file: File) -> pd.DataFrame:
    """A sector table or a sample sheet, with every cell as text, as written; an empty cell is "".

    What was skipped or guessed is in the table's `attrs["notes"]`.
    """
    return _parse_one(file, read_sheet)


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


def _read_parts(
    wanted: list[File], files: Sequence[File], hints: Hints, has_twins: bool = False
) -> tuple[list[Part], dict[str, str]]:
    """The files that hold values, as read; and by name, why each of the others holds none."""
    parts: list[Part] = []
    empty: dict[str, NoValues] = {}
    for file in track(wanted, "Reading files"):
        own = Journal(hints, has_twins=has_twins)
        try:
            with blaming(file.name):
                data = _read_file(file, files, own)
                if "orientation" not in own.applicable:  # the format leaves no choice
                    own.fix_orientation("samples in rows" if is_dated(data) else "samples in columns")
                warn_if_unfiltered(data, is_unfiltered(file), own)
                parts.append(Part(file, data, own))
        except NoValues as error:
            empty[file.name] = error
    if not parts:
        nothing = DataError("There is no data file. Load a table or a matrix of values.")
        raise next(iter(empty.values()), nothing)
    return parts, {name: str(error) for name, error in empty.items()}


def _read_file(file: File, files: Sequence[File], journal: Journal) -> Dataset:
    if isinstance(file, InMemory):
        if isinstance(file.data, pd.DataFrame):
            return read_typed(frame_table(file.data), file, journal)
        return read_anndata(file.data, file, journal)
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
    return read_tabular(file, journal)
