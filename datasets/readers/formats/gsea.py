"""GSEA's CLS files, which give the samples' classes or numeric profiles in order."""

import math
import re
from itertools import chain
from typing import Any

from ...dataset import DataError, Dataset
from ...words import listed
from ..base import names
from ..base.files import File
from ..base.reading import Journal
from ..parsing.numbers import GAPS
from ..parsing.text import read_lines

WORD = re.compile(r'[^\s,;"]+')


def with_labels(data: Dataset, file: File, journal: Journal) -> Dataset:
    """`data` with the traits of a CLS file. That format has no ids, so it alone goes by position."""
    samples = data.samples.copy()
    for name, labels in parse_classes(read_lines(file, journal), journal).items():
        if len(labels) != len(samples):
            raise DataError(
                f"It labels {len(labels):,} samples but the data has {len(samples):,}. "
                "Load the CLS file that belongs to this data, or a sample sheet with ids."
            )
        spare = chain([name, file.base_name], names.numbered(name))
        trait = next(other for other in spare if other not in samples)
        if trait != name:
            journal.warn(f"The samples already have a trait {name!r}, which was kept.")
        text = f"The trait {trait!r} comes from {file.name}, which lists the samples in order, without ids."
        journal.note(text)
        samples[trait] = labels
    return data.with_notes(*journal.notes, samples=samples)


def parse_classes(lines: list[str], journal: Journal) -> dict[str, list[Any]]:
    """Each sample's "class", or its number in each profile of a numeric file."""
    rows = [words for line in lines if (words := WORD.findall(line))]
    if rows and rows[0][0].lower() == "#numeric":
        return _profiles([bare for line in lines if (bare := line.strip(' \t,;"'))][1:])
    if len(rows) < 3 or not rows[0][0].isdecimal() or not rows[1][0].startswith("#"):
        raise DataError('A CLS file has three lines: "6 2 1", "# A B" and a label per sample. Correct it.')
    classes = " ".join(rows[1]).lstrip("#").split()
    labels = [label for row in rows[2:] for label in row]
    if len(labels) != int(rows[0][0]):
        raise DataError(f"Line 1 promises {rows[0][0]} labels but there are {len(labels)}. Correct it.")
    named = _class_of_label(list(dict.fromkeys(labels)), classes, journal)
    return {"class": [named[label] for label in labels]}


def _class_of_label(used: list[str], classes: list[str], journal: Journal) -> dict[str, str]:
    """Labels are the classes' names, their numbers, or stand-ins in order of appearance."""
    spelt = {name.casefold(): name for name in classes} | {name: name for name in classes}
    if all(label in spelt or label.casefold() in spelt for label in used):
        return {label: spelt.get(label) or spelt[label.casefold()] for label in used}
    as_seen = dict(zip(used, classes, strict=False))
    from_zero = {str(number): name for number, name in enumerate(classes)}
    if from_zero.keys() >= set(used):
        named = {label: from_zero[label] for label in used}
    elif len(used) == len(classes):
        named = as_seen
    else:
        raise DataError(f"Line 2 names {len(classes)} classes but the labels have {len(used)}. Correct it.")
    is_out_of_order = all(map(str.isdecimal, used)) and used != sorted(used, key=int)
    if named != as_seen or is_out_of_order:
        taken = listed([f"{label} as {name}" for label, name in sorted(named.items())])
        journal.warn(
            f"The CLS labels are ambiguous, and were taken to mean {taken}. GSEA gives the first label seen "
            "to the first class, while GenePattern counts the classes from 0. If this is the wrong way "
            "round, write the classes' names in place of the numbers.",
            code="ambiguous_classes",
        )
    return named


def _profiles(lines: list[str]) -> dict[str, list[Any]]:
    """A line with # and a name, then a number for each sample, for as many profiles as there are."""
    profiles: dict[str, list[Any]] = {}
    name = ""
    for line in lines:
        if line.startswith("#"):
            name = line.lstrip("# ")
            continue
        try:
            numbers = [math.nan if word in GAPS else float(word) for word in WORD.findall(line)]
        except ValueError:
            text = f"The line {line[:40]!r} of a numeric CLS file holds words. Correct it."
            raise DataError(text) from None
        profiles.setdefault(name or "profile", []).extend(numbers)
    if not profiles:
        raise DataError('A numeric CLS file has "#numeric", "#name" and a number per sample. Correct it.')
    return profiles
