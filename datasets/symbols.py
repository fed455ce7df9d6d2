"""Gene ids and symbols, human and mouse: how they are spelt, and what the bundled tables know of them."""

import re
from functools import cache
from pathlib import Path

import pandas as pd

from .dataset import Dataset, Domain, Note, as_text
from .words import counted

BUNDLE = Path(__file__).parent / "bundle"
ENSEMBL_GENE = r"(ENS(?:MUS)?G\d{11})"
ENSEMBL_VERSION = re.compile(r"(?<=\d{11})\.\d+$")
# Of the numbers up to 10,000, four in five are some gene's Entrez id, so row numbers come close.
ENTREZ_SHARE = 0.9
FEWEST_ENTREZ_IDS = 50


def spelling(name: str) -> str:
    """What all ways to write one id or symbol have in common: no case and no Ensembl version."""
    return ENSEMBL_VERSION.sub("", name.strip().casefold())


def with_symbols(data: Dataset) -> Dataset:
    """`data` with the symbols that its genes lack looked up by id. Ids, values and digest stay the same."""
    if data.domain is not Domain.GENES:
        return data
    written, symbols = _written(data.features), symbols_of(data.features)
    if not (added := int((symbols != written).sum())):
        return data
    text = f"Looked up the symbols of {added:,} of {counted(len(symbols), 'gene')} by their ids."
    return data.with_notes(Note(text), features=data.features.assign(symbol=symbols.mask(symbols == "")))


def symbols_of(features: pd.DataFrame) -> pd.Series:
    """Each gene's symbol as written in the data, or else as looked up by its id, or else ""."""
    written = _written(features)
    ids = pd.Series(features.index.astype(str), features.index, dtype=object)
    # Pipelines repeat the id where they know no symbol.
    lacking = (written == "") | (written == ids)
    if not lacking.any():
        return written
    found = _by_entrez_id(ids) if ids.str.isdecimal().mean() >= ENTREZ_SHARE else _by_ensembl_id(ids)
    return written.mask(lacking & found.notna(), found)


def names_of(features: pd.DataFrame) -> pd.Series:
    """Each gene's symbol, or else its id, which in many tables is a symbol."""
    symbols = symbols_of(features)
    return symbols.mask(symbols == "", features.index.astype(str).to_numpy())


@cache
def orthologs() -> dict[str, str]:
    """By mouse symbol, the human symbol, for the genes that correspond one to one."""
    mouse = _table("genes_mouse").dropna(subset="human")
    return dict(zip(mouse["symbol"], mouse["human"], strict=True))


@cache
def symbols_on(chromosome: str) -> frozenset[str]:
    """The spellings of the human and mouse symbols on a chromosome; "M" is the mitochondrion's."""
    genes = pd.concat([_table("genes_human"), _table("genes_mouse")])
    # The tips of X and Y hold the same genes, which tell nothing about either.
    elsewhere = genes.loc[genes["chromosome"].fillna(chromosome) != chromosome, "symbol"]
    here = genes.loc[genes["chromosome"] == chromosome, "symbol"]
    return frozenset(map(spelling, here[~here.isin(elsewhere)]))


def _written(features: pd.DataFrame) -> pd.Series:
    if "symbol" not in features:
        return pd.Series("", features.index, dtype=object)
    symbols = as_text(features["symbol"]).astype(object)
    return symbols.where(symbols.str.contains(r"\w"), "")  # arrays write "---" for none


def _by_ensembl_id(ids: pd.Series) -> pd.Series:
    genes = ids.str.extract(ENSEMBL_GENE, expand=False)
    found = pd.Series(None, ids.index, dtype=object)
    for prefix, table in (("ENSG", "genes_human"), ("ENSMUSG", "genes_mouse")):
        if (own := genes.str.startswith(prefix, na=False)).any():
            found = found.mask(own, genes.map(_table(table)["symbol"]))
    return found


def _by_entrez_id(ids: pd.Series) -> pd.Series:
    found = ids.map(_table("entrez_human")["symbol"]).astype(object)
    are_entrez = len(ids) >= FEWEST_ENTREZ_IDS and found.notna().mean() >= ENTREZ_SHARE
    return found if are_entrez else pd.Series(None, ids.index, dtype=object)


@cache
def _table(name: str) -> pd.DataFrame:
    table = pd.read_csv(
        BUNDLE / f"{name}.tsv.xz", sep="\t", dtype=object, keep_default_na=False, na_values=[""]
    )
    return table.set_index(table.columns[0])
