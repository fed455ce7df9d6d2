"""Numbers as people write them: with either decimal mark, thousands marks, currency signs and gaps."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import chain, repeat
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...dataset import DataError
from ..base.names import terms
from ..base.reading import Journal
from .cells import Cells

GAP_MARKS = [mark for term in terms("gap") for mark in term.words.split("|")]
GAPS = frozenset(case(mark) for mark in GAP_MARKS for case in (str, str.lower, str.upper, str.title))
GAP_CELLS = pa.array(GAPS)
CURRENCY_CODES = "USD|EUR|GB[PpX]|CHF|JPY|CNY|CAD|AUD|HKD|INR|SEK|NOK|DKK|PLN|BRL|kr[.]?"
CURRENCY = rf"[A-Z]{{0,2}}\p{{Sc}}|{CURRENCY_CODES}|zł|Kč|円|元"
DECORATED = rf"[^\w.,:/+-]|-$|{CURRENCY_CODES}"  # other cells need none of the rewrites, which are slow
REWRITES = [
    (rf"[\s\p{{Zs}}]*(?:{CURRENCY}|%)[\s\p{{Zs}}]*|^['=]|\"", ""),
    (r"[\p{Zs}'’](\d{3})", r"\1"),
    (r"^\((.+)\)$|^[−–](.+)$|^(.+)-$", r"-\1\2\3"),
]
POINT_NUMBER = r"^[+-]?(\d+[.]?\d*|[.]\d+|[1-9]\d{0,2}(,\d\d\d?)*,\d\d\d([.]\d*)?)([eE][+-]?\d+)?$"
COMMA_NUMBER = r"^[+-]?(\d+,?\d*|,\d+|[1-9]\d{0,2}([.]\d\d\d?)*[.]\d\d\d(,\d*)?)([eE][+-]?\d+)?$"
MARKS = {".": "a decimal point (1,234.5)", ",": "a decimal comma (1.234,5)"}
MAX_UNREADABLE = 0.25


def classify(texts: Any) -> tuple[np.ndarray, np.ndarray]:
    """Which of a list or an array of cells are numbers, with either mark, and which are words, not gaps."""
    texts = np.asarray(texts, object)
    cells, shape = pa.array(texts.ravel(), pa.string()), texts.shape
    if (plain := _cast(cells)) is not None:
        return ~np.isnan(plain.to_numpy(zero_copy_only=False)).reshape(shape), np.zeros(shape, bool)
    is_number = _matches(_bare(cells), f"{POINT_NUMBER}|{COMMA_NUMBER}|^[+-]?(?i:inf)$").reshape(shape)
    return is_number, ~is_number & ~_is_gap(cells).to_numpy(zero_copy_only=False).reshape(shape)


def read_numbers(
    cells: Cells, columns: Sequence[int], journal: Journal, codes: Collection[str] = (), strict: bool = True
) -> np.ndarray:
    """The rows × columns values, with NaN for gaps, for the `codes` of gaps, and for the odd other word.

    If `strict`, many other words are an error.
    """
    if cells.is_number[columns].all():
        journal.is_finite = cells.is_finite
        return cells.floats(columns)
    # Text such as 1.234 among stored numbers is as doubtful as it is among semicolons.
    separator = cells.separator if (cells.is_number | cells.is_text)[columns].all() else ";"
    values = np.empty(cells.height * len(columns))
    start, unreadable, examples, coded = 0, 0, [], []
    for block, mark in _with_marks(cells.blocks(columns), separator, journal):
        numbers, words = _convert(block, mark)
        values[start : start + len(numbers)] = numbers.to_numpy(zero_copy_only=False)
        start += len(numbers)
        is_code = pc.is_in(words, pa.array(codes, pa.string()))
        coded += words.filter(is_code).unique().to_pylist()
        words = words.filter(pc.invert(is_code))
        unreadable += len(words)
        examples += [word[:40] for word in words.unique()[:20].to_pylist()]
    if strict and unreadable > MAX_UNREADABLE * len(values):
        raise DataError(
            f"{unreadable:,} of {len(values):,} values, such as {examples[0]!r}, are not numbers with "
            f"{MARKS[mark]}. Check the decimal mark and which columns hold the values."
        )
    journal.warn(f"Cells that are not numbers became gaps: {unreadable:,}.", examples[:100])
    journal.note("The vendor's letters for a missing value became gaps.", coded)
    matrix = values.reshape(-1, len(columns))
    return matrix if cells.is_text[columns].all() else np.fmax(matrix, cells.floats(columns))  # one is NaN


def _convert(cells: pa.Array, mark: str) -> tuple[pa.Array, pa.Array]:
    """The cells as floats, and those of them that could not be read."""
    if mark == "." and (numbers := _cast(cells) or _cast(pc.if_else(_is_gap(cells), None, cells))):
        return numbers, cells[:0]
    bare = _bare(cells)
    valid = pc.match_substring_regex(bare, POINT_NUMBER if mark == "." else COMMA_NUMBER)
    plain = pc.replace_substring(pc.replace_substring(bare, "," if mark == "." else ".", ""), ",", ".")
    words = cells.filter(pc.and_not(pc.invert(valid), pc.or_(_is_gap(cells), _is_gap(bare))))
    return pc.if_else(valid, plain, None).cast(pa.float64()), words


def _cast(cells: pa.Array) -> pa.Array | None:
    """The quick way, for plain numbers."""
    with suppress(pa.ArrowInvalid):
        cells[:1000].cast(pa.float64())  # a cast that fails is slow, so try a few first
        return cells.cast(pa.float64())
    return None


def _with_marks(blocks: Iterator[pa.Array], separator: str, journal: Journal) -> Iterator[tuple[Any, str]]:
    """Each block with the decimal mark. A number that reads only one way decides, or else the context."""
    held, doubtful, guess = [], "", None
    for block in blocks:
        held.append(block)
        marked = _marked(block)
        point, comma = _matches(marked, POINT_NUMBER), _matches(marked, COMMA_NUMBER)
        if (point != comma).any():
            guess, doubtful = "." if point.sum() >= comma.sum() else ",", ""
            break
        if point.any():
            doubtful = marked[int(point.argmax())].as_py()
        elif not doubtful:
            yield held.pop(), "."
    mark = guess or "."
    if doubtful:
        question = f"Which decimal mark does a number like {doubtful} use?"
        mark = journal.choose("decimal", question, MARKS, _likely_mark(doubtful, _bare(held[0]), separator))
        journal.note(f"Numbers like {doubtful} were read with {MARKS[mark]}.")
    elif guess == "," or journal.hints.decimal:
        mark = journal.choose("decimal", "Decimal mark", MARKS, guess)
        journal.note(f"Numbers were read with {MARKS[mark]}.")
    yield from zip(chain(held, blocks), repeat(mark))


def _marked(block: pa.Array) -> pa.Array:
    """Some of the cells that have a point or a comma before a digit."""
    text = bytes(block.buffers()[2] or b"")
    if b"." not in text and b"," not in text:
        return block[:0]
    return _bare(block.filter(pc.match_substring_regex(block, r"[.,]\d"))[:20_000])


def _likely_mark(example: str, cells: pa.Array, separator: str) -> str | None:
    """Where all marked numbers are like `example`, 1.234 or 1,234. None means that the user is asked."""
    # Thousands marks leave the numbers below 1,000 bare, and no others.
    looks_grouped = _matches(cells, r"^-?[1-9]\d{0,2}$").any() and not _matches(cells, r"^-?\d{4,}$").any()
    if "," in example:
        return "." if separator == "," and looks_grouped else None
    return "." if separator in ("", ",") or not (looks_grouped or separator == ";") else None


def _bare(cells: pa.Array) -> pa.Array:
    """Without currency or percent signs or spaces between digits, and with any minus in front."""
    if pc.any(pc.match_substring_regex(cells, DECORATED)).as_py():
        for pattern, replacement in REWRITES:
            cells = pc.replace_substring_regex(cells, pattern, replacement)
    return cells


def _is_gap(cells: pa.Array) -> pa.Array:
    return pc.is_in(cells, GAP_CELLS)


def _matches(cells: pa.Array, pattern: str) -> np.ndarray:
    return pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)
