"""Gene ids and symbols, human and mouse: how they are spelt, and what the bundled tables know of them."""

import lzma
import re
from collections import Counter
from collections.abc import Container, Sequence
from functools import cache
from itertools import repeat
from pathlib import Path
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from .dataset import Dataset, Domain, Note, as_text
from .words import counted, listed

BUNDLE = Path(__file__).parent / "bundle"
# The code of a note whose items are columns of `features` that come from the bundle, not from the user.
ADDED_COLUMNS = "added-columns"
UNKNOWN_IDS = "unknown-gene-ids"

ENSEMBL_TABLES, ENSEMBL_DIGITS = {"ENSG": "genes_human", "ENSMUSG": "genes_mouse"}, 11
ENSEMBL_VERSION = re.compile(r"(?<=\d{11})\.\d+$")
ENTREZ_TABLES = ("entrez_human", "entrez_mouse")
NUMERIC_SHARE = 0.9
# Of the numbers up to 10,000, four in five are some gene's Entrez id, so row numbers come close. Ids count
# as Entrez ids if nearly all are known, or if most are and the numbers near them are known far less often.
SURE_ENTREZ_SHARE, MIN_ENTREZ_SHARE = 0.9, 0.6
NEARBY = (-29, -17, -7, 7, 17, 29)
MIN_ENTREZ_IDS = 50
# Tickers and sample names can be gene symbols by chance, so it takes many names, and most must match.
SYMBOL_SHARE, MIN_SYMBOLS = 0.5, 10
MIN_DISTINCT_SHARE = 0.2
SAMPLED_IDS = 500
SEVERAL_SYMBOLS = re.compile(r"\s*(?:///|[;|])\s*")  # as GEO, MaxQuant and TCGA list them
# What tables write for "no symbol": ---, 0, -1, NA and the like. No symbol is without a letter.
PLACEHOLDER = r"[\W\d_]*|(?i:#?n/?a|<na>|none|null|unknown)|nan|NaN"
# TP53|7157, TP53 (7157) and TP53_ENSG00000141510, or the other way round
SYMBOL_WITH_ID = re.compile(
    r"^([A-Za-z][\w.@-]*?)(?:\|\d+| \(\d+\)|[|_: ]\(?ENS[A-Z]*G\d{11}.*)$|^\d+[|_]([A-Za-z].*)$"
)

_gene_names: WeakKeyDictionary[Dataset, np.ndarray] = WeakKeyDictionary()


def spelling(name: str) -> str:
    """What all ways to write one id or symbol have in common: no case and no Ensembl version."""
    return ENSEMBL_VERSION.sub("", name.strip().casefold())


def is_symbol(name: str) -> bool:
    """Whether a human or mouse gene has this symbol, exactly as written."""
    return name in _symbols()


def share_of_symbols(names: Sequence[str]) -> float:
    """The share of `names` that are symbols, or 0 if so many could be by chance."""
    sample = [str(name) for name in names[:: len(names) // SAMPLED_IDS + 1]]
    if len(set(sample)) < MIN_SYMBOLS:
        return 0.0
    share = sum(is_symbol(SEVERAL_SYMBOLS.split(name)[0]) for name in sample) / len(sample)
    return share if share >= SYMBOL_SHARE else 0.0


def with_symbols(data: Dataset) -> Dataset:
    """`data` with the symbols that its genes lack looked up by id. Ids, values and digest stay the same."""
    if data.domain is not Domain.GENES:
        return data
    ids = _ids(data.features)
    if "symbol" not in data.features and (source := _written_elsewhere(ids, data.features)):
        where, found = source
        note = Note(f"The genes' symbols come from {where}.")
        data = data.with_notes(note, features=data.features.assign(symbol=found))
    written, placeholders = _written(data.features)
    symbols = _completed(written, ids)
    is_unknown = symbols == ""
    notes = []
    if placeholders:
        text = f"Took {listed([f'“{it}”' for it in placeholders], 3)} among the symbols to mean “no symbol”."
        notes.append(Note(text))
    if added := int((symbols != written).sum()):
        text = f"Looked up the symbols of {added:,} of {counted(len(symbols), 'gene')} by their ids."
        unknown = int(is_unknown.sum())
        rest = f" The bundled tables do not know the ids of the other {unknown:,}." if unknown else ""
        notes.append(Note(text + rest))
    if notes:
        features = data.features.assign(symbol=np.where(is_unknown, np.nan, symbols))
        data = data.with_notes(*notes, features=features)
    return _with_unknown_ids_noted(data) if is_unknown.all() else data


def supplied_features(data: Dataset) -> pd.DataFrame:
    """`data.features` without the columns that Tighten added from its own tables."""
    added = [column for note in data.notes if note.code == ADDED_COLUMNS for column in note.items]
    return data.features.drop(columns=added, errors="ignore")


def symbols_of(features: pd.DataFrame) -> pd.Series:
    """Each gene's symbol as written in the data, or else as looked up by its id, or else ""."""
    return pd.Series(_completed(_written(features)[0], _ids(features)), features.index, dtype=object)


def names_of(features: pd.DataFrame) -> pd.Series:
    """Each gene's symbol, or else its id, which in many tables is a symbol."""
    symbols = symbols_of(features)
    return symbols.mask(symbols == "", features.index.astype(str).to_numpy())


def gene_names(data: Dataset) -> np.ndarray:
    """`names_of` its features, computed once for each data set, as naming needs them at every slider move."""
    if data not in _gene_names:
        _gene_names[data] = names_of(data.features).to_numpy()
    return _gene_names[data]


@cache
def orthologs() -> dict[str, str]:
    """By mouse symbol, the human symbol, for the genes that correspond one to one."""
    mouse = _table("genes_mouse")
    return {symbol: human for symbol, human in zip(mouse["symbol"], mouse["human"], strict=True) if human}


@cache
def symbols_on(chromosome: str) -> frozenset[str]:
    """The spellings of the human and mouse symbols on a chromosome; "M" is the mitochondrion's."""
    genes = pd.concat(pd.DataFrame(_table(name), dtype=object) for name in ENSEMBL_TABLES.values())
    # Pseudoautosomal genes are on both X and Y, and so mark neither.
    elsewhere = genes.loc[~genes["chromosome"].isin([chromosome, ""]), "symbol"]
    here = genes.loc[genes["chromosome"] == chromosome, "symbol"]
    return frozenset(map(spelling, here[~here.isin(elsewhere)]))


def _ids(features: pd.DataFrame) -> np.ndarray:
    index = features.index
    return (index if index.inferred_type == "string" else index.astype(str)).to_numpy(object)


def _written(features: pd.DataFrame) -> tuple[np.ndarray, list[str]]:
    """The data's own symbols, with "" for none; and what it writes for none, the most frequent first."""
    if "symbol" not in features:
        return np.array([""], object).repeat(len(features)), []
    symbols = as_text(features["symbol"]).to_numpy(object)
    bare = np.array(list(map(str.strip, symbols)), object)
    is_placeholder = np.array(list(map(re.compile(PLACEHOLDER).fullmatch, bare)), bool)
    placeholders = Counter(filter(None, bare[is_placeholder]))
    return np.where(is_placeholder, "", symbols), [text for text, _ in placeholders.most_common()]


def _completed(written: np.ndarray, ids: np.ndarray) -> np.ndarray:
    """The `written` symbols, with those that are lacking looked up by id."""
    lacking = (written == "") | (written == ids)  # pipelines repeat the id where they know no symbol
    if not lacking.any():
        return written
    sample = ids[:: len(ids) // SAMPLED_IDS + 1]
    are_numbers = sum(map(str.isdecimal, sample)) >= NUMERIC_SHARE * len(sample)
    found = _by_entrez_id(ids.tolist()) if are_numbers else _by_ensembl_id(ids.tolist())
    return np.where(lacking & (found != ""), found, written)


def _with_unknown_ids_noted(data: Dataset) -> Dataset:
    """Without symbols there are no pathways, and the user should learn why before looking for them."""
    ids = data.features.index.astype(str)
    if len(ids) < MIN_SYMBOLS or any(note.code == UNKNOWN_IDS for note in data.notes):
        return data
    sample = ids[:: len(ids) // SAMPLED_IDS + 1]
    if np.mean([is_symbol(name) or is_symbol(name.upper()) for name in sample]) >= SYMBOL_SHARE / 2:
        return data
    text = (
        f"Ids such as “{ids[len(ids) // 2][:40]}” are not among the human and mouse symbols, Ensembl ids "
        "and Entrez ids that Tighten knows. The genes keep their ids, and the bundled pathways will not "
        "match them."
    )
    remedy = "Add a table with a “symbol” column under Annotations on the Data page."
    return data.with_notes(Note(text, code=UNKNOWN_IDS, remedy=remedy))


def _written_elsewhere(ids: np.ndarray, features: pd.DataFrame) -> tuple[str, pd.Series] | None:
    """Symbols within the ids, or in a column that is not headed so, and where they stand."""
    first = ids[:SAMPLED_IDS]
    if sum(bool(SYMBOL_WITH_ID.match(name)) for name in first) >= SYMBOL_SHARE * max(len(first), 1):
        parts = pd.Series(ids, features.index, dtype=object).str.extract(SYMBOL_WITH_ID)
        found = parts[0].where(parts[0].notna(), parts[1])
        if found.nunique() > MIN_DISTINCT_SHARE * len(found):  # the "at" of 1007_at is no symbol
            return "their ids", found
    words = features.iloc[:: len(ids) // SAMPLED_IDS + 1].select_dtypes(exclude="number")
    if words.empty or share_of_symbols(ids.tolist()):
        return None
    shares = {name: share_of_symbols(as_text(column).tolist()) for name, column in words.items()}
    best = max(shares, key=shares.__getitem__)
    return (f"the column {best!r}", features[best]) if shares[best] else None


def _by_ensembl_id(ids: list[str]) -> np.ndarray:
    """Each id's symbol, or "". The gene's id may stand anywhere within a longer one, and before a version."""
    joined, found = "".join(ids), [""] * len(ids)
    for prefix, table in ENSEMBL_TABLES.items():
        if prefix in joined:
            length = len(prefix) + ENSEMBL_DIGITS
            are_bare = max(map(len, ids)) == length
            genes = ids if are_bare else [it[it.find(prefix) :][:length] for it in ids]
            found = list(map(_symbol_by_id(table).get, genes, found))
    return np.fromiter(found, object, len(ids))


def _by_entrez_id(ids: list[str]) -> np.ndarray:
    """Each id's symbol, or "". The species is whichever table knows most ids, as no id is in both."""
    for name in ENTREZ_TABLES if len(ids) >= MIN_ENTREZ_IDS else ():
        known = _symbol_by_id(name)
        found = np.fromiter(map(known.get, ids, repeat("")), object, len(ids))
        share = np.mean(found != "")
        if share >= SURE_ENTREZ_SHARE:
            return found
        if share >= MIN_ENTREZ_SHARE and 1 - share <= (1 - _share_nearby(ids, known)) / 2:
            return found
    return np.full(len(ids), "", object)


def _share_nearby(ids: list[str], known: Container[str]) -> float:
    """How many arbitrary numbers of the same size as `ids` would be among the `known`."""
    sample = [int(id) for id in ids[:: len(ids) // SAMPLED_IDS + 1] if id.isdecimal()]
    return float(np.mean([str(number + step) in known for number in sample for step in NEARBY]))


@cache
def _symbol_by_id(table: str) -> dict[str, str]:
    ids, symbols, *_ = _table(table).values()
    return dict(zip(ids, symbols, strict=True))


@cache
def _symbols() -> frozenset[str]:
    return frozenset().union(*(_table(name)["symbol"] for name in ENSEMBL_TABLES.values()))


@cache
def _table(name: str) -> dict[str, list[str]]:
    """The columns of a bundled table. pandas would take far longer, which a first read would feel."""
    header, _, body = lzma.decompress((BUNDLE / f"{name}.tsv.xz").read_bytes()).decode().partition("\n")
    headings, cells = header.split("\t"), body.removesuffix("\n").replace("\n", "\t").split("\t")
    return {heading: cells[column :: len(headings)] for column, heading in enumerate(headings)}
