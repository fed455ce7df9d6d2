"""Settings as a file and as a link. Both are read as untrusted input; docs/exports.md has the formats."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from tighten.datasets.dataset import DataError, Dataset

from .settings import OWN_DATA, Settings

VERSION = 1
MOST_BYTES = 5_000_000
ALWAYS_IN_LINK = ("data", "k", "sparsity")


@dataclass(frozen=True)
class Saved:
    """Settings, with the name and digest of the data, as loaded, that they were made on."""

    settings: Settings
    name: str
    digest: str


def to_file(settings: Settings, source: Dataset) -> bytes:
    data = {"name": source.name, "digest": source.digest}
    content = {"format": "tighten-settings", "version": VERSION, "data": data, "settings": settings.flat()}
    return json.dumps(content, indent=2).encode()


def from_file(content: bytes) -> Saved:
    parsed = None
    if len(content) <= MOST_BYTES:
        with suppress(ValueError, RecursionError):
            parsed = json.loads(content)
    match parsed:
        case {"format": "tighten-settings", "version": version} if version != VERSION:
            raise _other_version(version)
        case {
            "format": "tighten-settings",
            "data": {"name": str(name), "digest": str(digest)},
            "settings": dict(values),
        }:
            return Saved(_settings(values), name[:200], digest)
    raise DataError("This is not a Tighten settings file, or it is damaged. Choose one that the app saved.")


def to_query(settings: Settings) -> str:
    """What follows the question mark. Fields that are left out have their default."""
    defaults = Settings().flat()
    given = {
        name: value if isinstance(value, str) else json.dumps(value)
        for name, value in settings.flat().items()
        if name in ALWAYS_IN_LINK or value != defaults[name]
    }
    return urlencode({"v": VERSION, **given})


def from_query(query: Mapping[str, str]) -> Settings | None:
    """None where the address holds no settings. Parameters that others add to links are passed over."""
    values: dict[str, Any] = {name: query[name] for name in Settings().flat() if name in query}
    if not values:
        return None
    if query.get("v", str(VERSION)) != str(VERSION):
        raise _other_version(query["v"])
    for name, text in values.items():
        with suppress(ValueError, RecursionError):
            values[name] = json.loads(text)
    if values.get("data") == OWN_DATA:
        raise DataError("A link cannot carry your own data. Load the data, then its settings file.")
    return _settings(values)


def _settings(values: dict[str, Any]) -> Settings:
    if unknown := sorted(values.keys() - Settings().flat().keys()):
        raise DataError(f"There is no setting called {unknown[0]!r:.40}. Remove it, or update Tighten.")
    return Settings().changed(**values)


def _other_version(version: object) -> DataError:
    return DataError(
        f"These settings have version {version!r:.20}, and {VERSION} is the newest known. Update Tighten."
    )
