"""Conventions of the vendors of stock histories. Their headings are in vocabulary.tsv."""

import re

from . import names

# The codes of the notes that say whether a file's values allow for splits.
ADJUSTED, MAYBE_UNADJUSTED = "adjusted", "maybe-unadjusted"
STOCK_ID = names.pattern("stock-id").pattern
DATASTREAM_CODE = r"(.+)\(([A-Z0-9]+)(?:#[ST])?\)(?:~.*)?"
DATASTREAM_TYPES = {term.words: term.remark for term in names.terms("datastream-type")}
FAILED_REQUEST = ("#ERROR", "#N/A")
# CRSP and Compustat write a letter, or one of these numbers, where they have no return.
LETTER_CODES = frozenset(f"{dot}{letter}" for dot in ("", ".") for letter in "ABCEPST")
RETURN_CODES = (-44, -55, -66, -77, -88, -99, -99.99, -999, -9999, 999, 9999, 99_999)
FRENCH_GAPS = (-99.99, -999)
# What Bloomberg puts after a ticker, and Datastream before it.
DECORATED = r"(\S+)(?: [A-Z]{2})? (?i:Equity)|U:(\S+)"


def ticker_in(stem: str) -> str:
    """The ticker in the name of a file, without what download sites put around it."""
    if stooq := re.fullmatch(r"(?:.*?_)??([a-z0-9^.-]+?)(?:_(?:us|uk|de|jp|hk))?_[dwm]", stem):
        return stooq[1].upper()
    affix = names.pattern("download-affix").pattern
    return re.sub(rf"(?<![^ _-])({affix})(?![^ _-])", "", stem, flags=re.I).strip(" _-") or stem
