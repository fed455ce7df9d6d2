"""What headings and ids say about the things they name, going by the table in vocabulary.tsv.

Where a function takes `meanings`, these are words from the table's first column, separated by spaces.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import chain, count
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ...dataset import Kind

VOCABULARY = Path(__file__).with_name("vocabulary.tsv").read_text("utf-8").splitlines()
SIDE, UNKNOWN = 1000, 2000  # the ranks of a measure that is analysed only on request, and of an unknown word
MAX_TERM_WORDS = 3  # as in "adj.P.Val"
SAMPLED_IDS = 500


@dataclass(frozen=True)
class Term:
    """A row of the vocabulary. Of two measures, the one of lower `rank` is the more wanted."""

    words: str = ""
    meanings: frozenset[str] = frozenset()
    rank: int = UNKNOWN
    remark: str = ""

    @property
    def is_known(self) -> bool:
        return self.rank < UNKNOWN

    @property
    def is_wanted(self) -> bool:
        return self.rank < SIDE

    @property
    def kind(self) -> Kind | None:
        return next((kind for kind in get_args(Kind) if kind in self.meanings), None)


@cache
def terms(meanings: str) -> list[Term]:
    """The rows that have one of `meanings`, in the table's order."""
    found = []
    for rank, (tags, words, *remark) in enumerate(line.split("\t") for line in VOCABULARY if line[0] != "#"):
        if (own := frozenset(tags.split())).intersection(meanings.split()):
            found.append(Term(_without_accents(words), own, SIDE if "side" in own else rank, *remark))
    if unknown := set(meanings.split()).difference(*(term.meanings for term in found)):
        raise KeyError(unknown)
    return found


@cache
def pattern(meanings: str) -> re.Pattern[str]:
    return re.compile("|".join(term.words for term in terms(meanings)))


@lru_cache(maxsize=1 << 15)
def is_named(heading: str, meanings: str) -> bool:
    """Whether the whole of `heading` has one of `meanings`."""
    return bool(pattern(meanings).fullmatch(plain(heading)))


@lru_cache(maxsize=1 << 15)
def mentions(heading: str, meanings: str) -> bool:
    """Whether a word of `heading`, or a few in a row, has one of `meanings`."""
    return any(map(pattern(meanings).fullmatch, _phrases(heading)))


@lru_cache(maxsize=1 << 15)
def term_of(heading: str, meanings: str) -> Term:
    """The first row with one of `meanings` that `heading` spells, or else an unknown Term."""
    if not is_named(heading, meanings):
        return Term()
    return next(term for term in terms(meanings) if re.fullmatch(term.words, plain(heading)))


def gene_measure(heading: str) -> Term:
    return term_of(heading, "gene-measure")


def stock_measure(heading: str) -> Term:
    # Without a currency or a unit after it, or Alpha Vantage's number before it.
    return term_of(re.sub(r"(?<=.)\(.*\)$|^\d[ab]?\. ", "", heading), "stock-measure")


def share_like(ids: Iterable[str], like: str | re.Pattern[str]) -> float:
    """The share of `ids` that start as the regular expression does."""
    listed = ids.to_numpy() if isinstance(ids, pd.Index) else list(ids)
    sample = listed[:: len(listed) // SAMPLED_IDS + 1]
    return sum(map(bool, map(re.compile(like).match, map(str, sample)))) / max(1, len(sample))


def share_named(ids: Iterable[str], meanings: str) -> float:
    """The share of `ids` that start as an id with one of `meanings` does."""
    return share_like(ids, pattern(meanings))


def are_like(ids: pd.Index | pd.Series, meanings: str) -> np.ndarray:
    """Which of `ids` start as an id with one of `meanings` does."""
    is_text = ids.dtype == object and pd.api.types.infer_dtype(ids, skipna=False) == "string"
    texts = ids.tolist() if is_text else list(map(str, ids))
    wanted = f"(?m:{pattern(meanings).pattern})"
    # Usually none does, which one search of them all shows far more quickly.
    if not pc.match_substring_regex("\n" + "\n".join(texts), "\n" + wanted).as_py():
        return np.zeros(len(texts), bool)
    return pc.match_substring_regex(texts, "^" + wanted).to_numpy(zero_copy_only=False, writable=True)


def fold(text: str) -> str:
    """In lower case and without accents."""
    return _without_accents(text).lower()


@lru_cache(maxsize=1 << 15)
def plain(heading: str) -> str:
    """In lower case and without accents, spaces or punctuation."""
    return re.sub(r"[\W_]", "", fold(heading))


def words(heading: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+", fold(heading)))


def numbered(name: str) -> Iterator[str]:
    """name, name_2, name_3 and so on, for finding one that is free."""
    return chain([name], (f"{name}_{number}" for number in count(2)))


@lru_cache(maxsize=1 << 12)
def _phrases(heading: str) -> set[str]:
    parts = words(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", heading))
    lengths = range(1, MAX_TERM_WORDS + 1)
    return {"".join(parts[start : start + length]) for start in range(len(parts)) for length in lengths}


def _without_accents(text: str) -> str:
    if text.isascii():
        return text
    return "".join(part for part in unicodedata.normalize("NFKD", text) if not unicodedata.combining(part))
