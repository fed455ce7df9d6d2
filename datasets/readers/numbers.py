"""Numbers as people write them: with either decimal mark, thousands marks, currency signs and gaps."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..dataset import DataError
from .grid import Grid
from .reading import Journal

GAP_MARKS = [
    *["", ".", "..", "...", "-", "--", "---", "–", "—", "?", "\\N", "NaN", "NaT", "#N/A N/A", "missing"],
    *["NA", "N/A", "N.A.", "<NA>", "ND", "N/D", "N.D.", "null", "(null)", "none", "nil"],
    *["#N/A", "#NA", "#NV", "#VALUE!", "#DIV/0!", "#NUM!", "#REF!", "#NULL!"],
]
GAPS = frozenset(case(mark) for mark in GAP_MARKS for case in (str, str.lower, str.upper, str.title))
CURRENCY = (
    r"[A-Z]{0,2}\p{Sc}|USD|EUR|GB[PpX]|CHF|JPY|CNY|CAD|AUD|HKD|INR|SEK|NOK|DKK|PLN|BRL|zł|Kč|kr\.?|円|元"
)
REWRITES = [
    (rf"[\s\p{{Zs}}]*(?:{CURRENCY}|%)[\s\p{{Zs}}]*|^['=]|\"", ""),
    (r"[\p{Zs}'’](\d{3})", r"\1"),
    (r"^\((.+)\)$|^[−–](.+)$|^(.+)-$", r"-\1\2\3"),
]
# Written for a decimal point; `_with_mark` turns them round for a decimal comma.
NUMBER = r"^[+-]?(\d+[.]?\d*|[.]\d+|[1-9]\d{0,2}([,]\d\d\d?)*[,]\d\d\d([.]\d*)?)([eE][+-]?\d+)?$"
MARKS = {".": "a decimal point (1,234.5)", ",": "a decimal comma (1.234,5)"}
MOST_UNREADABLE = 0.25


def classify(cells: pa.Array) -> tuple[np.ndarray, np.ndarray]:
    """Which cells are numbers, with either decimal mark, and which are words. The rest are gaps."""
    bare = _bare(cells)
    is_number = _matches(bare, f"{NUMBER}|{_with_mark(',')}|^[+-]?(?i:inf)$")
    return is_number, ~is_number & ~_is_gap(cells).to_numpy(zero_copy_only=False)


def read_numbers(grid: Grid, columns: Sequence[int], journal: Journal) -> np.ndarray:
    """The rows × columns values, with NaN for gaps and for the odd cell that is no number."""
    blocks = list(grid.blocks(columns))
    mark = _decimal_mark(blocks, grid.separator, journal)
    values = np.empty(len(grid.rows) * len(columns))
    start, unreadable, examples = 0, 0, []
    while blocks:
        numbers, words = _convert(blocks.pop(0), mark)
        values[start : start + len(numbers)] = numbers.to_numpy(zero_copy_only=False)
        start += len(numbers)
        unreadable += len(words)
        examples += [word[:40] for word in words.unique()[:20].to_pylist()]
    if unreadable > MOST_UNREADABLE * len(values):
        raise DataError(
            f"{unreadable:,} of {len(values):,} values, such as {examples[0]!r}, are not numbers with "
            f"{MARKS[mark]}. Check the decimal mark and which columns hold the values."
        )
    journal.note(f"Cells that are not numbers became gaps: {unreadable:,}.", examples[:100], warning=True)
    return values.reshape(-1, len(columns))


def _convert(cells: pa.Array, mark: str) -> tuple[pa.Array, pa.Array]:
    """The cells as floats, and those of them that could not be read."""
    cells = pc.if_else(_is_gap(cells), None, cells)
    if mark == ".":
        with suppress(pa.ArrowInvalid):
            cells[:100].cast(pa.float64())  # failing is slow, so fail early
            return cells.cast(pa.float64()), cells[:0]
    bare = _bare(cells)
    valid = pc.match_substring_regex(bare, _with_mark(mark))
    plain = pc.replace_substring(pc.replace_substring(bare, "," if mark == "." else ".", ""), ",", ".")
    words = cells.filter(pc.and_not(pc.invert(valid), _is_gap(bare)))
    return pc.if_else(valid, plain, None).cast(pa.float64()), words


def _decimal_mark(blocks: list[pa.Array], separator: str, journal: Journal) -> str:
    """Numbers that only one mark explains decide. Where all are like 1.234 or 1,234, the context may."""
    guess, doubtful = None, None
    for block in blocks:
        text = (block.buffers()[2] or pa.py_buffer(b"")).to_pybytes()
        if b"." not in text and b"," not in text:
            continue
        marked = _bare(block.filter(pc.match_substring_regex(block, r"[.,]\d"))[:20_000])
        point, comma = _matches(marked, NUMBER), _matches(marked, _with_mark(","))
        if (point != comma).any():
            guess, doubtful = "." if point.sum() >= comma.sum() else ",", None
            break
        if point.any():
            doubtful = marked[int(point.argmax())].as_py()
    if doubtful:
        guess = _likely_mark(doubtful, _bare(blocks[0]), separator)
        mark = journal.choose(
            "decimal", f"Which decimal mark does a number like {doubtful} use?", MARKS, guess
        )
        journal.note(f"Numbers like {doubtful} were read with {MARKS[mark]}.")
        return mark
    if guess == "," or journal.hints.decimal:
        guess = journal.choose("decimal", "Decimal mark", MARKS, guess)
        journal.note(f"Numbers were read with {MARKS[guess]}.")
    return guess or "."


def _likely_mark(example: str, cells: pa.Array, separator: str) -> str | None:
    # Thousands marks leave the numbers below 1,000 bare, and no others.
    looks_grouped = _matches(cells, r"^-?[1-9]\d{0,2}$").any() and not _matches(cells, r"^-?\d{4,}$").any()
    if "," in example:
        return "." if separator == "," and looks_grouped else None
    return "." if separator in ("", ",") or not (looks_grouped or separator == ";") else None


def _with_mark(mark: str) -> str:
    return NUMBER if mark == "." else "[,]".join(part.replace("[,]", "[.]") for part in NUMBER.split("[.]"))


def _bare(cells: pa.Array) -> pa.Array:
    if pc.any(pc.match_substring_regex(cells, r"[^\d.,-]|-$")).as_py():
        for pattern, replacement in REWRITES:
            cells = pc.replace_substring_regex(cells, pattern, replacement)
    return cells


def _is_gap(cells: pa.Array) -> pa.Array:
    return pc.is_in(cells, pa.array(GAPS))


def _matches(cells: pa.Array, pattern: str) -> np.ndarray:
    return pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)
