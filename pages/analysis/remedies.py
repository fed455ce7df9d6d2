"""The one-click answers to notes, by their code, for the Data page and wherever a result is shown."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from tighten.datasets.dataset import Note
from tighten.datasets.preparation.returns import SPLITS_LEFT_IN

from .settings import Settings


@dataclass(frozen=True)
class Fix:
    """label: of its button. changes: for `Settings.changed`."""

    label: str
    changes: dict[str, Any]


FIXES: dict[str, Callable[[Note, Settings], Fix]] = {
    SPLITS_LEFT_IN: lambda note, settings: Fix("Set them aside", {"set_aside_splits": True}),
}


def fix_for(note: Note, settings: Settings) -> Fix | None:
    return FIXES[note.code](note, settings) if note.code in FIXES else None
