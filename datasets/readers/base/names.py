"""What headings and ids say about the things they name."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain, count

# Patterns for headings, which are matched whole, in lower case and without accents or punctuation.
DATE = (
    r"(trade|trading|price|data|observation|asof)?dates?(time)?(utc)?|dat[au]m?|fecha|dt|caldt|dtyyyymmdd"
    r"|time(stamp)?|day|week|month|year|period|yyyymm(dd)?|дата|日付|日期"
)
SYMBOL = r"(gene|hgnc|hugo|mgi|prgene)?symbols?|(external)?gene(short)?names?|pggenes"
DESCRIPTION = r"(gene)?(description|title)|desc"
PROTEIN = r"(pg)?(majority)?protein(ids?|groups?|accessions?)?|accession|uniprot(id)?"
GENE = (
    rf"{SYMBOL}|{PROTEIN}|(ncbi|ensembl|entrez)?(genes?|probe(set)?|transcript|feature|target|tracking)id"
    r"|\w*entrez\w*|(ncbi|hgnc|locuslink|ensembl)(gene|id)?|probe(set)?s?|features?|idref|transcript|genes?"
    r"|(probe|target|transcript|t)name|(gene|transcript)stableid|(precursor|olink|mirna|otu)id|mirna|sgrna"
)
SAMPLE = (
    r"(sample|cell|patient|subject|barcode|donor|individual|specimen|observation|run)s?(id|name|no)?"
    r"|cellindex|rfilename|rawfile"
)
UNNAMED = r"|unnamed\d+"
ID = rf"{GENE}|{SAMPLE}|id|name|index|rownames?|{UNNAMED}"
CHROMOSOME, START, END = (
    r"chr(om(osome)?)?|seqnames?",
    r"(gene|tx|chrom)?start",
    r"(gene|tx|chrom)?(end|stop)",
)
GENE_DETAIL = (
    rf"{CHROMOSOME}|{START}|{END}|strand|(gene|effective|eff)?(length|width)|gccontent|tax(on)?id|gweight"
)
SECTOR = r"\w*sector"
LABEL = r"class|label|target|group|batch|cluster|condition|replicate|status|outcome"
TRAIT = r"y|age|sex|gender|stage|grade|time(point)?|day|dose|bmi|survival|event|rin|treatment|type"
DESIGN = (
    r"donor|patient|subject|genotype|phenotype|tissue|celltype|lane|plate|passage|rep|conc(entration)?|weight"
)
QUALITY = (
    r"(size|norm)factors?|lib(rary)?size|n(um)?(umis?|genes?|counts?|features?|otus)(rna|bycounts)?|pmi"
    r"|total(counts|reads)\w*|(percent|pct)(counts)?(mt|mito|ribo)"
)

# Patterns for ids, which are matched from their start, as written.
PROBE_ID = r".*_at$|ILMN_\d|A_\d\d_P\d|AFFX"
GENE_ID = (
    rf"{PROBE_ID}|ENS[A-Z]*[GTP]\d{{6}}|[NX][MRP]_\d|FBgn|WBGene|AT\dG\d|Y[A-P][LR]\d{{3}}|Hsa?\.\d"
    r"|(cg|rs)\d+$|(hsa|mmu)-|XLOC_\d|MSTRG\.\d|TRINITY_"
    r"|(?i:(gene|probe|g)[ _.-]?\d+$|(RP[LS]|ZNF|SLC|CD|IL|KRT|COL|TMEM|FAM|CXCL|CCL|ATP|NDUF[ABS]|LINC)\d"
    r"|(HLA|MT)-|(ACTB|GAPDH|TP53|BRCA[12]|EGFR|MYC|KRAS|PTEN)$)"
)
SAMPLE_ID = (
    r"GSM\d|[SED]RR\d|TCGA[-.]|GTEX[-.]|.*[ACGT]{12}|(?i:.*\.(bam|cel)|.*rep[ _]?\d+$"
    r"|(s|sample|patient|cell|subject|donor|control|ctrl|treated|tumou?r|normal|wt|ko)[ _.-]?\d+$)"
)


def fold(text: str) -> str:
    """In lower case and without accents."""
    if not text.isascii():
        text = "".join(
            part for part in unicodedata.normalize("NFKD", text) if not unicodedata.combining(part)
        )
    return text.lower()


def plain(heading: str) -> str:
    """In lower case and without accents, spaces or punctuation."""
    return re.sub(r"[\W_]", "", fold(heading))


def words(heading: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+", fold(heading)))


def is_named(heading: str, pattern: str) -> bool:
    return bool(re.fullmatch(pattern, plain(heading)))


def numbered(name: str) -> Iterator[str]:
    """name, name_2, name_3 and so on, for finding one that is free."""
    return chain([name], (f"{name}_{number}" for number in count(2)))


def share_like(ids: Iterable[str], pattern: str) -> float:
    listed = list(ids)
    sample = listed[:: max(1, len(listed) // 1000)]
    return sum(bool(re.match(pattern, str(name))) for name in sample) / max(1, len(sample))
