"""Opening HDF5 so that nothing outside the file is read and no stated size is trusted."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ...dataset import DataError
from ..base import limits
from ..base.files import DAMAGED, File
from . import trial

SIGNATURE = b"\x89HDF\r\n\x1a\n"


@contextmanager
def opened(file: File) -> Iterator[Any]:
    import h5py

    verdict = trial.try_apart(file.content, file.size)
    if verdict == trial.REFERS_OUTSIDE:
        raise DataError("It refers to data in other files, which is never read. Save it as one file.")
    if verdict != trial.SOUND:
        raise DataError(DAMAGED)
    with file.open() as stream, h5py.File(stream, "r") as store:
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
    if (matrix.indptr[1:] < matrix.indptr[:-1]).any():  # SciPy skips this where the last one is 0
        raise DataError(DAMAGED)
    matrix.data = matrix.data.astype(float, copy=False)
    matrix.sum_duplicates()
    return matrix


def decoded(array: np.ndarray) -> np.ndarray:
    return np.array([x.decode(errors="replace") if isinstance(x, bytes) else str(x) for x in array], object)
