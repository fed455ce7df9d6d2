"""Settings as the parameters of an address."""

import json
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from tighten.datasets.dataset import DataError

from ..settings import OWN_DATA, Settings
from .versions import UNSTATED, VERSION, known_version, settings_from

DEFAULTS = Settings().flat()
ALWAYS_IN_LINK = ("data", "k", "sparsity")


def to_query(settings: Settings) -> str:
    """What follows the question mark. Fields that are left out have their default."""
    given = {
        name: value if isinstance(value, str) else json.dumps(value)
        for name, value in settings.flat().items()
        if name in ALWAYS_IN_LINK or value != DEFAULTS[name]
    }
    return urlencode({"v": VERSION, **given})


def settings_in(query: Mapping[str, str]) -> dict[str, str]:
    """Without a page's own parameters, such as `theme`, and those that others add to links."""
    return {name: text for name, text in query.items() if name == "v" or name in DEFAULTS}


def from_query(query: Mapping[str, str]) -> Settings | None:
    """None where the address holds no settings."""
    texts = settings_in(query)
    version = texts.pop("v", UNSTATED)
    if not texts:
        return None
    known_version(version)
    settings = settings_from({name: _value(text) for name, text in texts.items()})
    if settings.data == OWN_DATA:
        raise DataError("A link cannot carry your own data. Save a project, and open that.")
    return settings


def _value(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text
