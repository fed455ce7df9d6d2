"""Files in memory or on disk, and the archives they come in."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO, Any

import pandas as pd

from ...dataset import DataError
from . import limits, naming
from .reading import Question

CHUNK = 1 << 24
MAX_ARCHIVE_DEPTH = 3
COMPRESSIONS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
DAMAGED = "The file is damaged, cut short or not what its name says. Download or export it again."


@dataclass(frozen=True, eq=False)
class File:
    """A named file. `content` is its bytes, or its path if it is to stay on disk."""

    name: str
    content: bytes | Path = field(repr=False)

    @property
    def size(self) -> int:
        return self.content.stat().st_size if isinstance(self.content, Path) else len(self.content)

    @property
    def folder(self) -> str:
        return self.name.rpartition("/")[0]

    @property
    def base_name(self) -> str:
        """The name without its folder or a compression suffix."""
        return re.sub(naming.PACKED_SUFFIX, "", self.name.rpartition("/")[2], flags=re.I)

    @property
    def stem(self) -> str:
        return re.sub(naming.DATA_SUFFIX, "", self.base_name, flags=re.I) or self.base_name

    def open(self) -> IO[bytes]:
        return self.content.open("rb") if isinstance(self.content, Path) else io.BytesIO(self.content)

    def read(self, size: int = -1) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def chunks(self) -> Iterator[bytes]:
        with self.open() as stream:
            yield from iter(lambda: stream.read(CHUNK), b"")


@dataclass(frozen=True, eq=False)
class InMemory(File):
    """A DataFrame or an AnnData in the place of a file. It has no bytes, and is never changed."""

    content: bytes | Path = b""
    data: Any = field(default=None, repr=False)


def as_files(*sources: Any) -> list[File]:
    """Files for any mix of paths, Files, DataFrames and AnnData objects, or of iterables of them."""
    paths: list[Any] = []
    files: list[File] = []
    for source in sources:
        is_one = isinstance(source, str | bytes) or _is_data(source) or not isinstance(source, Iterable)
        for item in [source] if is_one else source:
            if isinstance(item, str | os.PathLike):
                paths.append(item)
            elif isinstance(item, File):
                files.append(item)
            elif _is_data(item):
                files.append(InMemory("data", data=item))
            else:
                raise DataError(
                    "read() takes the paths of files or folders, a DataFrame or an AnnData. "
                    "Put an array into a DataFrame first, with the names of its rows and columns."
                )
    return files_at(*paths) + files


def _is_data(item: Any) -> bool:
    return isinstance(item, pd.DataFrame) or hasattr(item, "var_names")  # anndata is slow to import


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Let only a DataError that names the file escape: parsers fail on damaged bytes in endless ways."""
    try:
        yield
    except Question as error:
        raise Question(f"{name}: {error.question}", error.hint, error.options) from None
    except DataError as error:
        raise type(error)(f"{name}: {error.text}", code=error.code, remedy=error.remedy) from error.__cause__
    except MemoryError:
        raise DataError(f"{name}: There is not enough memory to read it. Load a part of it.") from None
    except PermissionError:
        raise DataError(f"{name}: It cannot be opened. Check its permissions.") from None
    except BaseException as error:
        # A panic in a Rust parser is no Exception, and its class cannot be imported.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise DataError(f"{name}: {DAMAGED}") from error


def files_at(*paths: str | os.PathLike[str]) -> list[File]:
    """The files at `paths`, left on disk. A folder stands for all the visible files under it, and a
    10x matrix for itself and its lists of names."""
    found: list[tuple[Path, Path]] = []  # each file, with the path that led to it
    for given in paths:
        with blaming(str(given)):
            path = Path(os.path.abspath(Path(given).expanduser()))
            if path.is_file():
                found += [(file, path) for file in _with_name_lists(path)]
            elif not path.is_dir():
                raise DataError("There is no such file or folder. Check the path.")
            for inner in path.rglob("*"):
                if inner.is_file() and not _is_hidden(inner.relative_to(path).as_posix()):
                    found.append((inner, path))
                    limits.check_files(len(found))
    roots = _roots({path for _, path in found})
    return [File(file.relative_to(roots[path.parent]).as_posix(), file) for file, path in dict(found).items()]


def _roots(paths: set[Path]) -> dict[Path, Path]:
    """For each path's folder, the folder that names start from: above ctrl/quant.sf, to keep the "ctrl"."""
    roots = {path.parent: path.parent for path in paths}
    for path in paths:
        named = path
        while named.name and not naming.own_name(named.name):
            named = named.parent
        roots[path.parent] = min(roots[path.parent], named.parent)
    # Files that lie within another's root are named from there too, so that their places can be compared.
    highest = set(roots.values())
    roots = {folder: min(filter(own.is_relative_to, highest)) for folder, own in roots.items()}
    names = {path.relative_to(roots[path.parent]) for path in paths}
    if len(names) < len(paths):
        return dict.fromkeys(roots, Path(os.path.commonpath(list(roots.values()))))
    return roots


def _with_name_lists(path: Path) -> list[Path]:
    if not naming.is_matrix(path.name):
        return [path]
    lists = naming.name_lists(path.name, [other.name for other in path.parent.iterdir() if other.is_file()])
    return [path, *map(path.with_name, lists.values())]


def unpack(files: Sequence[File]) -> list[File]:
    """Replace every archive and compressed file by its contents, within one budget of bytes.

    An archive's name stays on as their folder, and no two files are left with one name.
    """
    with blaming(files[0].name if len(files) == 1 else "These files"):
        limits.check_files(len(files), sum(file.size for file in files))
    plain: list[File] = []
    pending, spent = [(file, 0) for file in reversed(files)], 0
    while pending:
        file, depth = pending.pop()
        with blaming(file.name):
            members = _members(file, spent)
            if members is None:
                plain.append(file)
                continue
            if depth == MAX_ARCHIVE_DEPTH:
                raise DataError("It holds archives within archives. Unpack it first.")
            limits.check_files(len(plain) + len(pending) + len(members))
        spent += sum(member.size for member in members)
        pending += [(member, depth + 1) for member in reversed(members)]
    names = naming.numbered_apart([file.name for file in plain])
    return [replace(file, name=name) for file, name in zip(plain, names, strict=True)]


def _member(archive: File, name: str, content: bytes) -> File:
    return File(f"{archive.name}/{name.removeprefix('./')}", content)


def _is_hidden(name: str) -> bool:
    return bool(re.search(r"(^|/)(\.[^./]|__MACOSX|~\$|Thumbs\.db|desktop\.ini)", name))


def _members(file: File, spent: int) -> list[File] | None:
    """What `file` packs, or None if it is no archive."""
    head = file.read(512)
    for magic, decompress in COMPRESSIONS.items():
        if re.match(magic, head):
            return [File(file.name, _decompressed(file, decompress, spent))]
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zip_members(file, spent)
    if head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:100]:
        with file.open() as stream, tarfile.open(fileobj=stream, mode="r:") as archive:
            entries = [entry for entry in archive if entry.isfile() and not _is_hidden(entry.name)]
            limits.check_unpacked(spent + sum(entry.size for entry in entries))
            return [_member(file, e.name, inner.read()) for e in entries if (inner := archive.extractfile(e))]
    return None


def _zip_members(file: File, spent: int) -> list[File] | None:
    with file.open() as stream, zipfile.ZipFile(stream) as archive:
        entries = [e for e in archive.infolist() if not e.is_dir() and not _is_hidden(e.filename)]
        limits.check_files(len(entries))
        limits.check_unpacked(spent + sum(entry.file_size for entry in entries))
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            return None  # an office document
        if any(entry.flag_bits & 1 for entry in entries):
            raise DataError("The archive has a password. Unpack it first.")
        # Reading no more than the stated size keeps an archive that understates it within the limit.
        return [_member(file, e.filename, archive.open(e).read(e.file_size + 1)) for e in entries]


def _decompressed(file: File, decompress: Callable[..., Any], spent: int) -> bytes:
    """Measure first and keep nothing, since these formats do not state their true size."""
    with file.open() as stream, decompress(stream) as unpacked:
        size = 0
        while chunk := unpacked.read(CHUNK):
            size += len(chunk)
            # Extrapolating the size refuses a huge file early. It is halved, as the rate may vary.
            limits.check_unpacked(spent + max(size, size * file.size // stream.tell() // 2))
        unpacked.seek(0)
        return unpacked.read(size)
