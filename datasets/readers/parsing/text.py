"""From bytes to lines, whatever the encoding."""

import codecs
import io
import re
import unicodedata
from collections import Counter
from string import ascii_letters, digits

from ...dataset import DataError
from ..base import limits, names
from ..base.files import File
from ..base.reading import Journal, NoValues

CODE_PAGES = {
    "utf-8": "UTF-8 with stray bytes",
    "cp1252": "Western European (Windows)",
    "mac_roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
}
HEADINGS = "date stock-id company stock-measure gene sample"
PLAIN = {
    **dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f")),  # invisible
    **dict.fromkeys(map(ord, "\xa0\u2009\u202f\u3000"), " "),
    **{ord(character) + 0xFEE0: character for character in ascii_letters + digits + ".-"},  # full width
}


def read_lines(file: File, journal: Journal) -> list[str]:
    encoding = _unicode_encoding(file.read(4096))
    check_size(file)
    try:
        lines = _decode(file, encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise
        lines = _decode(file, _code_page(file, journal), errors="replace")
    if not any(line.strip() for line in lines):
        raise NoValues("The file is empty. Export it again.")
    return lines


def tidy(text: str) -> str:
    """One spelling for what looks the same, so that ids match across files."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).translate(PLAIN)


def _decode(file: File, encoding: str, errors: str = "strict") -> list[str]:
    with io.TextIOWrapper(file.open(), encoding, errors) as stream:
        return [tidy(line.rstrip("\n\x1a")) for line in stream]


def _unicode_encoding(head: bytes) -> str:
    """By the byte order mark, or else by the zero that UTF-16 has in every other byte."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    if b"\0" in head or head.startswith(b"%PDF"):
        raise DataError("It holds binary data of no known format. Save it as CSV, Excel or Parquet.")
    return "utf-8"


def check_size(file: File) -> None:
    """Count lines and separators as they stream by, before anything is kept."""
    if file.size <= min(limits.MAX_ROWS, limits.MAX_CELLS):
        return
    limits.check_unpacked(file.size)
    marks = [b"\n", b"\r"] + ([b"\t", b",", b";", b"|"] if file.size > limits.MAX_CELLS else [])
    counts = Counter[bytes]()
    for chunk in file.chunks():
        counts.update({mark: mark in chunk and chunk.count(mark) for mark in marks})
        limits.check_shape(max(counts[b"\n"], counts[b"\r"]), 1, stored=max(counts.values()))


def _code_page(file: File, journal: Journal) -> str:
    chunk = next(chunk for chunk in file.chunks() if not chunk.isascii())
    words = [word for word in re.split(rb"[\t\r\n,;]", chunk[:2_000_000]) if not word.isascii()]
    options = dict(CODE_PAGES)
    if given := journal.hints.encoding:
        try:
            "a".encode(given)
        except LookupError:
            raise DataError(f"{given!r} is no known encoding. Use one such as 'cp1252'.") from None
        options.setdefault(given, given)
    encoding = journal.choose("encoding", "Text encoding", options, _guess_code_page(words[:2000]))
    text = f"The text was read as {options[encoding]}. If names look wrong, change the encoding."
    journal.note(text, [word.decode(encoding, "replace")[:60] for word in words[:5]] or None, not given)
    return encoding


def _guess_code_page(words: list[bytes]) -> str:
    sample = b" ".join(words)
    as_unicode = re.sub(r"[\0-\x7f]", "", sample.decode(errors="replace"))
    if as_unicode.count("\ufffd") < len(as_unicode) / 4:
        return "utf-8"
    # Single accented letters are too little for a detector; words in another script are enough.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1252"
    for page in CODE_PAGES:  # a known heading is surer than the detector
        texts = (word.decode(page, "replace") for word in words[:20])
        if any(text.isalpha() and names.is_named(text, HEADINGS) for text in texts):
            return page
    if not re.search(rb"[\x80-\xa7\xa9-\xb7\xba-\xbf]", sample):  # nothing but Russian letters
        return "cp1251"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(CODE_PAGES)[1:]).best()
    return best.encoding if best else "cp1252"
