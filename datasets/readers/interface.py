"""From files to a Reading."""

import io
from collections.abc import Sequence
from typing import Any

import pandas as pd

from ..dataset import Dataset
from .files import File, blaming, files_at, unpack
from .reading import Choice, Hints, Reading


def read_annotation_table(file: File) -> pd.DataFrame:
    with blaming(file.name):
        content = io.BytesIO(unpack([file])[0].read())
        return pd.read_csv(content, sep=None, engine="python", dtype=str, keep_default_na=False)


def read_classes(file: File) -> list[str]:
    return file.read().decode().splitlines()[2].split()


def read_gene_sets(file: File) -> dict[str, frozenset[str]]:
    rows = [line.split("\t") for line in unpack([file])[0].read().decode().splitlines()]
    return {row[0]: frozenset(row[2:]) for row in rows}


def interpret(files: Sequence[File], hints: Hints = Hints()) -> Reading:  # noqa: B008
    table = read_annotation_table(files[0])
    roles: Any = dict.fromkeys(table.columns[:30], "values") | {table.columns[0]: "id"}
    table = table.set_index(table.columns[0]).apply(pd.to_numeric, errors="coerce")
    dates = pd.to_datetime(table.index, format="ISO8601", errors="coerce")
    if dated := dates.notna().all():
        table = table.set_axis(dates).sort_index()
    elif hints.orientation != "samples in rows" and len(table) > table.shape[1]:
        table = table.T
    kind = hints.kind or ("prices" if dated else "expression")
    dataset = Dataset(files[0].stem, table.to_numpy(float), table[[]], table.T[[]], kind)
    return Reading(dataset, {"kind": Choice("The values are", kind, {kind: kind})}, roles)


def read(*paths: Any, **hints: Any) -> Dataset:
    return interpret(files_at(*paths), Hints(**hints)).dataset
