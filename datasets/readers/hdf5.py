"""Opening HDF5 so that nothing outside the file is read and no stated size is trusted."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ..dataset import DataError
from . import limits
from .files import File

SIGNATURE = b"\x89HDF\r\n\x1a\n"


@contextmanager
def opened(file: File) -> Iterator[Any]:
    import h5py

    with file.open() as stream, h5py.File(stream, "r") as store:
        links: list[tuple[bytes, int]] = []
        store.id.links.visit(lambda name, about: links.append((name, about.type)), info=True)
        # Soft links are safe once no link leaves the file, so they are not followed before that is known.
        outside = any(kind not in (h5py.h5l.TYPE_HARD, h5py.h5l.TYPE_SOFT) for _, kind in links)
        nodes = (store[name] for name, kind in links if kind == h5py.h5l.TYPE_HARD)
        if outside or any(
            isinstance(node, h5py.Dataset) and (node.external or node.is_virtual) for node in nodes
        ):
            raise DataError(
                "It refers to data in other files, which is never read. Save a self-contained copy."
            )
        yield store


def check_sizes(*nodes: Any) -> None:
    """Refuse arrays, or groups of them, that would unpack to more than the limits allow."""
    pending, size, visited = list(nodes), 0, 0
    while pending:
        node, visited = pending.pop(), visited + 1
        limits.check_shape(0, visited)
        if node.name.count("/") > 10:
            raise DataError("Its groups contain themselves. Export it again.")
        if hasattr(node, "keys"):
            pending += node.values()
        else:
            limits.check_shape(0, 0, stored=node.size or 0)
            size += max(node.nbytes, int(np.prod(node.chunks or 0)) * node.dtype.itemsize)
            limits.check_unpacked(size)


def checked_sparse(matrix: Any) -> Any:
    """SciPy's compiled code trusts the indices, so wrong ones must not reach it."""
    matrix.check_format(full_check=True)
    matrix.data = matrix.data.astype(float, copy=False)
    matrix.sum_duplicates()
    return matrix


def decoded(array: np.ndarray) -> np.ndarray:
    return np.array([x.decode(errors="replace") if isinstance(x, bytes) else str(x) for x in array], object)
