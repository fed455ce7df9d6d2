"""A trial reading in a process of its own, for HDF5 and .xls files.

Their compiled libraries can crash or loop for ever on a damaged file, which would end every visitor's
session. Run as a script, this module reads the file on its standard input and answers by its exit status
alone. It imports nothing of the package, so that it starts quickly.
"""

import io
import subprocess
import sys
from pathlib import Path
from typing import IO, Any

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
SOUND, DAMAGED, REFERS_OUTSIDE, HAS_PASSWORD = 0, 1, 3, 4
PATIENCE_SECONDS = 15
SLOWEST_BYTES_PER_SECOND = 5_000_000
LARGEST_TRIED_ARRAY = 50_000_000


def try_apart(content: bytes | Path, size: int) -> int:
    """One of the verdicts above, or another number after a crash."""
    command = [sys.executable, "-P", __file__]  # -P: numbers.py here must not hide the standard library's
    options: dict[str, Any] = {
        "capture_output": True,
        "timeout": PATIENCE_SECONDS + size / SLOWEST_BYTES_PER_SECOND,
    }
    try:
        if isinstance(content, bytes):
            return subprocess.run(command, input=content, **options).returncode
        with content.open("rb") as stream:
            return subprocess.run([*command, "on disk"], stdin=stream, **options).returncode
    except subprocess.TimeoutExpired:
        return DAMAGED


def _try_hdf5(stream: IO[bytes]) -> int:
    import h5py

    with h5py.File(stream, "r") as store:
        links = {b"/": h5py.h5l.TYPE_HARD}
        store.id.links.visit(lambda name, about: links.update({name: about.type}), info=True)
        if set(links.values()) - {h5py.h5l.TYPE_HARD, h5py.h5l.TYPE_SOFT}:
            return REFERS_OUTSIDE
        for node in (store[name] for name, kind in links.items() if kind == h5py.h5l.TYPE_HARD):
            dict(node.attrs)
            if not isinstance(node, h5py.Dataset):
                continue
            if node.external or node.is_virtual:
                return REFERS_OUTSIDE
            if node.size and node.nbytes <= LARGEST_TRIED_ARRAY:
                node[()]
            node.id.get_storage_size()  # walks the index of its chunks
    return SOUND


def _try_xls(stream: IO[bytes]) -> int:
    from python_calamine import CalamineWorkbook, PasswordError

    try:
        CalamineWorkbook.from_filelike(stream)
    except PasswordError:
        return HAS_PASSWORD
    return SOUND


if __name__ == "__main__":
    source = sys.stdin.buffer if sys.argv[1:] else io.BytesIO(sys.stdin.buffer.read())
    is_hdf5 = source.read(len(HDF5_SIGNATURE)) == HDF5_SIGNATURE
    source.seek(0)
    sys.exit(_try_hdf5(source) if is_hdf5 else _try_xls(source))
