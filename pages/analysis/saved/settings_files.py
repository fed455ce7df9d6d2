"""Settings as a file. Opening one repeats what it can of the reading, and says what may still differ."""

import json
from collections.abc import Iterator
from dataclasses import replace

from tighten.datasets.dataset import DataError, Note, sample_noun
from tighten.datasets.readers import File, Hints
from tighten.datasets.words import listed

from ..origin import History, corrections
from ..settings import OWN_DATA
from ..workspace import Workspace
from . import record
from .record import Context, Record

SETTINGS_FILE = "tighten-settings.json"
MOST_BYTES = 5_000_000
VERSION_1_LACKS = (
    "This settings file is of version 1. It cannot hold how the data was read (such as “in percent”), nor "
    "its sectors, sample sheet or gene sets. If you had set any of those, set them again on the Data page: "
    "until then the result may differ."
)


def is_settings(file: File) -> bool:
    """No data comes as JSON."""
    return file.name.lower().endswith(".json")


def save_settings(workspace: Workspace) -> bytes:
    return json.dumps(record.to_json(workspace), indent=2).encode()


def open_settings(workspace: Workspace, content: bytes) -> list[Note]:
    """Adopt saved settings, if they work on their data. The warnings among the notes say what may differ."""
    saved = record.from_json(_parsed(content))
    if saved.settings.data == OWN_DATA and workspace.origin is None:
        files = saved.context.history.files if saved.context else ()
        raise DataError(
            f"These settings are for “{saved.name}”. Load it on the Data page"
            f"{f', from {listed(files, 3)}' if files else ''}, then open them again."
        )
    with workspace.draft() as draft:
        draft.adopt(saved.settings)
        notes = []
        if saved.context and saved.settings.data == OWN_DATA:
            notes += _read_as_then(draft, saved.context.history.hints)
            _group_as_then(draft, saved.context.history)
        notes += differences(saved, draft)
        try:
            draft.prepared()
        except DataError as error:
            raise DataError(" ".join([str(error), *(note.text for note in notes if note.warning)])) from None
    return notes


def _parsed(content: bytes) -> object:
    try:
        return json.loads(content) if len(content) <= MOST_BYTES else None
    except (ValueError, RecursionError):
        return None


def _read_as_then(workspace: Workspace, hints: Hints) -> list[Note]:
    origin = workspace.chosen_origin()
    if not origin.files or corrections(origin.hints) == corrections(hints):
        return []
    try:
        workspace.hold(origin.read_with(hints))
    except DataError as error:
        text = f"The files cannot be read as when the settings were saved, so the result may differ. {error}"
        return [Note(text, warning=True)]
    return [Note(f"The files were read again, as when the settings were saved: {in_words(hints)}.")]


def in_words(hints: Hints) -> str:
    said = [
        listed([f"“{column}” as {role}" for column, role in value.items()], 3)
        if name == "roles"
        else f"{name.replace('_', ' ')} “{('yes' if value else 'no') if isinstance(value, bool) else value}”"
        for name, value in corrections(hints).items()
    ]
    return ", ".join(said) or "with no guess corrected"


def _group_as_then(workspace: Workspace, history: History) -> None:
    origin = workspace.chosen_origin()
    for label in history.sheets:
        if (sheet := origin.sheets.get(label.side)) and sheet.group_column != label.group_column:
            regrouped = replace(sheet, group_column=label.group_column)
            workspace.hold(replace(origin, sheets={**origin.sheets, label.side: regrouped}))


def differences(saved: Record, workspace: Workspace) -> list[Note]:
    """Why `workspace` may not show what was on the page when its settings were saved."""
    return [Note(text, warning=True) for text in _differences(saved, workspace)]


def _differences(saved: Record, workspace: Workspace) -> Iterator[str]:
    same_values = workspace.source().digest == saved.digest
    if not same_values:
        yield (
            f"These settings were saved for “{saved.name}”, and the data now loaded has other values or ids. "
            "The result may differ."
        )
    if (then := saved.context) is None:
        if saved.settings.data == OWN_DATA:
            yield VERSION_1_LACKS
        return
    now = record.context_of(workspace)
    if now.percent != then.percent:
        yield f"The values were {'' if then.percent else 'not '}taken as percent then. The result may differ."
    yield from _other_annotations(then, now, workspace, same_values)
    if then.gene_sets not in ("", now.gene_sets):
        yield f"This was saved with the sets in {then.gene_sets_name}. Load them on the Selection page."
    if then.release != now.release:
        yield f"This was saved by Tighten {then.release}, and this is {now.release}. The result may differ."


def _other_annotations(then: Context, now: Context, workspace: Workspace, same_values: bool) -> Iterator[str]:
    source = workspace.source()
    for side, noun in (("features", source.noun), ("samples", sample_noun(source))):
        if getattr(then, side) == getattr(now, side):
            continue
        if labels := [label for label in then.history.sheets if label.side == side]:
            grouped = f", grouped by “{labels[-1].group_column}”" if labels[-1].group_column else ""
            yield (
                f"The settings were saved with the {noun}s annotated from "
                f"{listed([label.file for label in labels])}{grouped}. Add that table under Annotations on "
                "the Data page: until then the themes' names, and whatever else rests on it, may differ."
            )
        elif same_values:
            yield f"The {noun}s have other annotations than when this was saved. Themes' names may differ."
