"""An HDF5 file is first read in a process of its own. For tests that open the same bytes again and again."""

from tighten.datasets.readers.formats.trial import try_apart

VERDICTS = {}


def tried_once(content, size):
    """In place of `trial.try_apart`."""
    key = content if isinstance(content, bytes) else content.read_bytes()
    if key not in VERDICTS:
        VERDICTS[key] = try_apart(content, size)
    return VERDICTS[key]
