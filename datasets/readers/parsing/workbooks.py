"""Excel workbooks as grids. What one would cost in memory is found before it is opened."""

import re
import struct
import zipfile
from collections.abc import Iterator
from typing import IO
from xml.etree import ElementTree

from ...dataset import DataError
from ..base import limits
from ..base.files import CHUNK, File
from ..base.reading import Journal, NoValues
from .grid import Grid

EXCEL_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# In an .xlsx sheet: a cell with its column and row, and a cell of shared text with the number of that text.
CELL = rb"""[<:]c\s[^>]*?\br=["']([A-Za-z]+)(\d+)"""
TEXT_CELL = rb"""t\s*=\s*["']s["'](?:[^<>]*>\s*<(?:\w+:)?v>(\d+)</)?"""
# The records of an .xls file: SST, the table of shared texts, with its length and its count of texts;
# LabelSst, a cell with the number of its text; and Continue, the rest of a long record.
OLD_TEXT_TABLE = rb"\xfc(?=\x00(.[\x00-\x20])...\x00(...\x00))"
OLD_TEXT_CELL = rb"\xfd\x00\x0a\x00.{6}(.{4})"
CONTINUATION = b"\x3c\x00"
WIDE, PHONETIC, FORMATTED = 1, 4, 8  # the flags of a text
HEADROOM = 10  # the bytes that the walk may read past a record


def excel_grid(file: File, journal: Journal) -> Grid:
    """The first sheet that is not dwarfed by another, which passes over covers and notes."""
    from python_calamine import CalamineWorkbook, PasswordError

    check_workbook(file)
    with file.open() as stream:
        try:
            workbook = CalamineWorkbook.from_filelike(stream)
        except PasswordError:
            raise DataError("The workbook has a password. Save a copy without one.") from None
    sizes = {}
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name)
        if sheet.height:
            sizes[name] = sheet.height * sheet.width
    if not sizes:
        raise NoValues("The workbook is empty. Save it again with its data.")
    guess = next(name for name, size in sizes.items() if size >= max(sizes.values()) / 2)
    chosen = journal.choose("table", "Sheet", list(sizes), guess)
    others = [name for name in sizes if name != chosen]
    journal.note(f"The sheet {chosen!r} was read. The others are listed.", others)
    return Grid.spelling((sheet if chosen == name else workbook.get_sheet_by_name(chosen)).to_python())


def check_workbook(file: File) -> None:
    """Calamine lays a sheet out up to its farthest cell, and copies a shared text into each of its cells."""
    if file.read(2) != b"PK":
        _check_old_workbook(file.read())
        return
    with file.open() as stream, zipfile.ZipFile(stream) as archive:
        parts = archive.namelist()
        if not any(name.lower().endswith("xl/workbook.xml") for name in parts):
            raise DataError("Only .xlsx and .xls workbooks are read. Save it as one of them, or as CSV.")
        shared = (archive.open(name) for name in parts if name.lower().endswith("sharedstrings.xml"))
        lengths = [length for part in shared for length in _text_lengths(part)]
        for entry in archive.infolist():  # a sheet may have any name
            _check_sheet(archive.open(entry), lengths)


def _check_sheet(part: IO[bytes], lengths: list[int]) -> None:
    letters, rows, used, tail = {b"A"}, 1, [], b""
    while chunk := part.read(CHUNK):
        if cells := re.findall(CELL, tail + chunk):
            columns, numbers = map(set, zip(*cells, strict=True))
            letters, rows = letters | columns, max(rows, *map(int, numbers))
        used += [int(number or -1) for number in re.findall(TEXT_CELL, tail + chunk)]
        tail = chunk[-200:]
    last = max(letters, key=lambda name: (len(name), name.upper())).upper()
    width = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(last[:8])))
    limits.check_shape(rows, width)
    limits.check_unpacked(rows * width * 32)  # what calamine spends on a cell
    _check_shared_texts(lengths, used)


def _check_shared_texts(lengths: list[int], used: list[int]) -> None:
    """`used` has the number of each cell's text. One that is not known counts as the longest."""
    longest = max(lengths, default=0)
    sizes = [lengths[number] if 0 <= number < len(lengths) else longest for number in used]
    limits.check_text(sum(sizes), len(sizes))


def _text_lengths(part: IO[bytes]) -> Iterator[int]:
    for _, element in ElementTree.iterparse(part):
        if element.tag.rpartition("}")[2] == "si":
            yield len("".join(element.itertext()))
            element.clear()


def _check_old_workbook(content: bytes) -> None:
    """The records of an .xls file are found by their first bytes, without reading its container."""
    used = [int.from_bytes(number, "little") for number in re.findall(OLD_TEXT_CELL, content, flags=re.S)]
    for table in re.finditer(OLD_TEXT_TABLE, content, flags=re.S):
        lengths = list(_old_text_lengths(content, table))
        if len(lengths) == int.from_bytes(table[2], "little"):  # or else the match was a coincidence
            _check_shared_texts(lengths, used)


def _old_text_lengths(content: bytes, table: re.Match[bytes]) -> Iterator[int]:
    """Walk the table of shared texts, which runs on through continuation records."""
    at, end = table.end(2), table.start() + 4 + int.from_bytes(table[1], "little")
    letters, width, extras = 0, 1, 0  # what is left of the current text, and of its formatting
    while end + HEADROOM <= len(content):
        taken = min(letters, (end - at) // width)
        skipped = 0 if taken < letters else min(extras, end - at - taken * width)
        at, letters, extras = at + taken * width + skipped, letters - taken, extras - skipped
        if not letters and not extras and at + 3 <= end:
            letters, flags = struct.unpack_from("<HB", content, at)
            layout = "<" + ("H" if flags & FORMATTED else "0s") + ("I" if flags & PHONETIC else "0s")
            runs, phonetics = struct.unpack_from(layout, content, at + 3)
            at += 3 + struct.calcsize(layout)
            width, extras = 2 if flags & WIDE else 1, 4 * (runs or 0) + (phonetics or 0)
            yield letters
        elif content[end : end + 2] == CONTINUATION:
            at, end = end + 4, end + 4 + int.from_bytes(content[end + 2 : end + 4], "little")
            if letters:  # a text that runs on says again how wide its letters are
                at, width = at + 1, 2 if content[at] & WIDE else 1
        else:
            return
