"""Several files as one: histories side by side by date, samples by gene, and their notes and choices."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
import pandas as pd
from scipy import sparse

from tighten.covariance.values import Values

from ..dataset import DataError, Dataset, Note, is_dated
from ..words import listed
from .base import limits, naming
from .base.files import File
from .base.reading import UNUSED_HINT, Choice, Hints, Journal
from .layouts.assemble import KINDS, unique_ids
from .layouts.stocks.calendars import on_shared_dates


@dataclass(frozen=True)
class Part:
    """One file as it was read."""

    file: File
    data: Dataset
    journal: Journal


def join(parts: Sequence[Dataset], journal: Journal) -> Dataset:
    first = parts[0]
    if len(parts) == 1:
        return first
    for part in parts:
        if _description(part) != _description(first):
            raise DataError(
                f"{first.name} holds {_description(first)} but {part.name} holds {_description(part)}. "
                "Load only files of one kind together; a sample sheet is loaded as an annotation."
            )
    values, samples, features = (_by_date if is_dated(first) else _by_gene)(parts, journal)
    name = f"{first.name} and {len(parts) - 1} more"
    unadjusted = any(part.unadjusted for part in parts)
    data = Dataset(name, values, samples, features, first.kind, percent=first.percent, unadjusted=unadjusted)
    measured = [(part.lengths, part.features.index) for part in parts if part.lengths is not None]
    lengths = [own[:, ids.get_indexer(features.index)] for own, ids in measured]
    if 0 < len(lengths) < len(parts):
        journal.warn("Only some of the files give effective lengths, so none are used.")
    return replace(data, lengths=np.vstack(lengths)) if len(lengths) == len(parts) else data


def _description(part: Dataset) -> str:
    return KINDS[part.kind] + " in percent" * part.percent + " by date" * is_dated(part)


def _by_date(parts: Sequence[Dataset], journal: Journal) -> tuple[Values, pd.DataFrame, pd.DataFrame]:
    dates = parts[0].samples.index.append([part.samples.index for part in parts[1:]]).unique().sort_values()
    known = pd.concat([part.features for part in parts]).groupby(level=0, sort=False).last()
    limits.check_shape(len(dates), len(known))
    values = np.full((len(dates), len(known)), np.nan)
    files_with, apart = np.zeros(len(known), int), []
    for part in parts:
        rows, columns = dates.get_indexer(part.samples.index), known.index.get_indexer(part.features.index)
        history, earlier = np.asarray(part.values), values[np.ix_(rows, columns)]
        # Splicing histories that disagree, as differently adjusted ones do, would invent a jump.
        agree = ~(np.abs(earlier - history) > 1e-6 * np.abs(history)).any(axis=0)
        values[np.ix_(rows, columns)] = np.where(np.isnan(earlier) & agree, history, earlier)
        files_with[columns[agree]] += 1
        if not agree.all():
            apart.append(part.to_frame().loc[:, ~agree])
    journal.note(f"{len(parts)} files were joined by date. A date that a file lacks is a gap.")
    journal.note("Histories that continue from one file to another were merged.", known.index[files_with > 1])
    limits.check_shape(len(dates), len(known) + sum(part.shape[1] for part in apart))
    frame = on_shared_dates(pd.concat([pd.DataFrame(values, dates, known.index), *apart], axis=1), journal)
    features = unique_ids(known.loc[frame.columns], "stock", journal)
    return frame.to_numpy(copy=True), pd.DataFrame(index=frame.index), features


def _by_gene(parts: Sequence[Dataset], journal: Journal) -> tuple[Values, pd.DataFrame, pd.DataFrame]:
    shared = everything = parts[0].features.index
    for part in parts[1:]:
        shared = shared[shared.isin(part.features.index)]
        everything = everything.union(part.features.index, sort=False)
        if len(shared) < min(part.shape[1], parts[0].shape[1]) / 2:
            raise DataError(
                f"{parts[0].name} and {part.name} have few {part.noun}s in common, so they cannot be joined. "
                "Load one of them; a sample sheet or a table of groups is loaded as an annotation."
            )
    is_sparse = any(sparse.issparse(part.values) for part in parts)
    stored = sum(part.values.size for part in parts)
    limits.check_shape(sum(part.shape[0] for part in parts), len(shared), stored)
    blocks = [part.values[:, part.features.index.get_indexer(shared)] for part in parts]
    values = sparse.vstack(list(map(sparse.csr_array, blocks)), "csr") if is_sparse else np.vstack(blocks)
    samples = pd.concat([p.samples.assign(file=p.name) if p.shape[0] > 1 else p.samples for p in parts])
    journal.note(f"The samples of {len(parts)} files were joined by {parts[0].noun} id.")
    journal.warn("Ids that some of the files lack were left out.", everything.difference(shared))
    samples = unique_ids(samples, "sample", journal, is_expected=is_sparse)
    return values, samples, parts[0].features.loc[shared]


def named_apart(parts: Sequence[Part]) -> list[Dataset]:
    """The data of each part. Where runs or single samples share a name, their folders' names are used."""
    namesakes: dict[str, list[Part]] = {}
    for part in (part for part in parts if not is_dated(part.data)):
        name = part.data.samples.index[0] if len(part.data.samples) == 1 else part.data.name
        namesakes.setdefault(str(name), []).append(part)
    renamed = {}
    for alike in (group for group in namesakes.values() if len(group) > 1):
        for part, name in zip(alike, naming.told_apart([part.file.name for part in alike]), strict=True):
            samples = part.data.samples
            samples = samples.set_axis(pd.Index([name])) if len(samples) == 1 else samples
            renamed[part.file] = replace(part.data, name=name, samples=samples)
    return [renamed.get(part.file, part.data) for part in parts]


def sheets_among(parts: Sequence[Part]) -> list[Part]:
    """The tables of numbers that describe the largest part, as ages or weights do, and do not extend it."""
    if len(parts) < 2:
        return []
    main = max((part.data for part in parts), key=lambda data: (data.kind != "other", data.values.size))

    def is_sheet(data: Dataset) -> bool:
        if is_dated(data) or _overlap(data.features.index, main.features.index):
            return False
        lists_samples = _overlap(data.samples.index, main.samples.index) and data.shape[1] < main.shape[1] / 2
        is_turned = _overlap(data.features.index, main.samples.index)
        return lists_samples or is_turned or (data.kind == "other" and main.kind != "other")

    return [part for part in parts if is_sheet(part.data)]


def _overlap(ids: pd.Index, others: pd.Index) -> bool:
    return bool(ids.isin(others).sum() >= min(len(ids), len(others)) / 2)


def are_twins(parts: Sequence[Part]) -> bool:
    """Whether several files have the same columns over the same dates, as files of one stock each do."""
    first, others = parts[0].data, [part.data for part in parts[1:]]
    if len(others) < 2 or not is_dated(first) or not _overlap(first.samples.index, others[0].samples.index):
        return False
    return all(other.features.index.equals(first.features.index) for other in others)


def disputed_measure(parts: Sequence[Part]) -> str | None:
    """One measure for files that offer the same but chose differently: the commonest, or "unstranded"."""
    choices = [choice for part in parts if (choice := part.journal.choices.get("value_column"))]
    offers, taken = {tuple(it.options) for it in choices}, Counter(it.chosen for it in choices)
    if len(offers) != 1 or len(taken) == 1:
        return None
    return "unstranded" if "unstranded" in min(offers) else str(taken.most_common(1)[0][0])


def warn_of_unused_hints(hints: Hints, parts: Sequence[Part], journal: Journal) -> None:
    """Warn of each hint that had no effect, or the user would believe that it had."""
    applicable = {hint for part in parts for hint in part.journal.applicable}
    if any(is_dated(part.data) for part in parts):
        applicable.add("day_first")
    columns = {name for part in parts for name in part.journal.verdicts}
    if columns or not hints.roles:
        applicable.add("roles")
    for hint, needed in ((it.name, it.metadata["needs"]) for it in fields(hints)):
        if needed and hint not in applicable and (value := getattr(hints, hint)) is not None:
            text = f"{hint}={value!r:.60} does not apply and was ignored: it needs {needed}."
            journal.warn(text, code=UNUSED_HINT)
    if columns and (unknown := [repr(name) for name in hints.roles or {} if name not in columns]):
        text = f"The role given to {listed(unknown)} was ignored: no column has that name."
        journal.warn(text, code=UNUSED_HINT)


def merged_notes(parts: Sequence[Part]) -> list[Note]:
    """One note for what many files share, listing the files."""
    if len(parts) == 1:
        return parts[0].journal.notes
    times = Counter(note for part in parts for note in set(part.journal.notes))
    items: dict[Note, dict[str, None]] = {}
    for part in parts:
        for note in part.journal.notes:
            in_all = note.items if times[note] == len(parts) else ()
            named = in_all or [f"{part.file.name}: {item}" for item in note.items] or [part.file.name]
            items.setdefault(replace(note, items=()), {}).update(dict.fromkeys(named))
    return [replace(note, items=tuple(named)) for note, named in items.items()]


def merged_choices(parts: Sequence[Part]) -> dict[str, Choice]:
    """A hint goes to every file, so only what they all accept is on offer."""
    choices: dict[str, Choice] = {}
    for hint, choice in (entry for part in parts for entry in part.journal.choices.items()):
        earlier = choices.get(hint, choice)
        options = {value: label for value, label in earlier.options.items() if value in choice.options}
        choices[hint] = replace(earlier, options=options)
    return {hint: choice for hint, choice in choices.items() if choice.chosen in choice.options}
