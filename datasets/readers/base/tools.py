"""What is known of particular tools for genes and proteins. To teach the readers another, add its words.

Headings are matched whole, in lower case and without punctuation. Ids and file names are matched as written.
"""

from dataclasses import dataclass

from ...dataset import Kind
from .names import is_named


@dataclass(frozen=True)
class Measure:
    """One way to measure a sample.

    kind: what its values are; None leaves that to their range.
    is_intensity: zero means "not detected".
    is_everyday: the word also heads columns in tables that have nothing to do with genes.
    """

    heading: str
    kind: Kind | None = None
    is_intensity: bool = False
    is_everyday: bool = False


# From the most to the least wanted.
MEASURES = (
    Measure(r"ratio[hm][lm]normali[sz]ed", "expression", is_intensity=True),  # MaxQuant, SILAC
    Measure(r"reporterintensitycorrected", "expression", is_intensity=True),  # MaxQuant, TMT
    Measure(r"(max)?lfq(intensity)?|pgmaxlfq", "expression", is_intensity=True),  # MaxQuant, FragPipe, DIA-NN
    Measure(r"(abundances?normali[sz]ed|normali[sz]edabundances?)", "expression", is_intensity=True),
    Measure(r"pg(ms2)?(quantity|normali[sz]ed)", "expression", is_intensity=True),  # Spectronaut, DIA-NN
    Measure(r"reporterintensity(notcorrected)?", "expression", is_intensity=True),
    Measure(r"avgbeta|betavalue", "expression"),  # Illumina's methylation arrays, which give intensities too
    Measure(r"peak(area|height)|rawabundance", "expression", is_intensity=True),  # MZmine, Progenesis
    Measure(r"intensity", "expression", is_intensity=True, is_everyday=True),
    Measure(r"(pg)?ibaq|top3|(unique|total|razor)intensity", "expression", is_intensity=True),
    Measure(r"numreads|(est|expected|read|raw)counts?|rawfrags|unstranded", "counts"),  # Salmon, RSEM, GDC
    Measure(r"total(gene|exon)?(counts|reads)", is_everyday=True),  # CLC
    Measure(r"counts?|reads", is_everyday=True),
    Measure(r"stranded(first|second)|(unique|total)?spectralcounts?", "counts"),
    Measure(r"tpm(unstranded)?", "expression"),
    Measure(r"(log2?)?([fr]pkm(uq)?(unstranded)?|cpm|rpm|tpm)|readspermillion(mirnamapped)?", "expression"),
    Measure(r"normali[sz]ed(read)?(counts?)?|norm(read)?counts?|vst|rlog|scaledestimate", "expression"),
    Measure(r"(avg|gprocessed)signal|(mas5|rma|chp)signal", "expression"),  # Illumina, Agilent
    Measure(r"methylated(signal)?", "expression"),
    Measure(r"signal|abundances?|expression|value", is_everyday=True),
)
ANY_MEASURE = "|".join(measure.heading for measure in MEASURES)
# In a table with a row per value, these too: Olink's, qPCR's and MSstats's. Elsewhere they may be samples.
READOUTS = r"npx|c[tq]|crt|log2?intensit(y|ies)|expr|level|beta"
# These stand beside a sample's values and describe them. They are analysed only on request.
COMPANIONS = (
    r"(detection|det)(p|pval|pvalue|score)?|(abs)?call|bead(stderr|stdev)|(avg)?nbeads|(min|max)signal"
    r"|unmethylated(signal)?|signal[ab]|(tot|uniq|eff)counts|unique(gene|exon)?(counts|reads)"
    r"|narrays|arraystdev|cov(erage)?|isopct(frompmetpm)?|pme(tpm|fpkm)|(in|ex)ternalscaledfrags"
    r"|(tpm|fpkm)?(conf(low?|hi(gh)?)|ci(lower|upper)(bound)?|coefficientofquartilevariation)"
    r"|posterior(mean|standarddeviationof)count|count(variance|uncertaintyvar|dispersionvar)"
    r"|(razor)?(unique)?peptides|msmscount|reporterintensitycount|ratio[hm][lm]"
    r"|abundances?(count|scaled|grouped(cv|count)?|ratio(log2|weight|variability|(adj)?pvalue)?)"
)
# Numbers about the gene or protein itself.
DETAILS = (
    r"(n|num|number|no|nrof)(of)?(proteotypic|unique|razor)?(sequences|peptides|proteins|psms?|exons)"
    r"|(razor)?(unique)?peptides|psms|aas|mw(kda)?|molweight(kda)?|calcpi|(sequence|protein)length"
    r"|(protein|toppeptide)probability|maxpepprob|referenceintensity|(precursor)?charge|proteotypic|score"
    r"|(sequence)?coverage|gc(percent)?|(pg)?(cscore|molecularweight)|(start|end)position"
)
# Words within a heading that may mean the same. The values decide.
DETAIL_WORDS = (
    r"chr(om(osome)?)?|start|end|pos(ition)?|coordinate|mapinfo|len(gth)?|width|size|bp|gc|strand|version|id"
    r"|exons?|transcripts?|peptides?|copies|mass|mw|mz(med|min|max)?|rt(med|min|max)?|retention|score|rank"
    r"|index|num(ber)?|n|npeaks|family|cv|ratio|vs|disp(ersion)?|cooks|detected|anova"
)
# Words within a heading that make it a statistic over samples, by what it tells.
STATISTICS = {
    "significance": (
        r"(adj|log|log10|neglog10)?[pq]val(ue)?s?(adj)?|padj(ust(ed)?)?|adjp|fdr|fwer|bonferroni|ppde|ppee"
    ),
    "effect": r"log2?(fc|foldchanges?)|foldchanges?|l2fc|(post|real)fc|nes",
    "test": r"lfcse|(test|[tfz]|wald)stat(istic)?|[tfz]value|ttest|svalue|sigmasq|techvar",
    "level": r"basemean\w*|aveexpr|amean",
    "summary": r"(row)?means?|average|avg|median|stde?v|stddev|stderr|variance",
}
# These could be names of samples too, so they count only beside one of the above.
SHORT_STATISTICS = (
    r"[btfzpq]|lr|df|l?fc|fold|stat(istic)?|coef|scores?|logcpm|ci[lr]|seb|pct[12]|results|sd|sem?|std|cv|var"
)
# The columns in which search engines mark the rows to leave out, and how they begin those rows' ids.
FLAGS = r"reverse|decoy|(is|potential)?contaminant|onlyidentifiedbysite"
FLAG_MARKS = ("+", "true", "yes", "x")
DECOY_ID = r"REV__|CON__|(?i:rev_(sp|tr)\||contam_|decoy_|crap[-_])|(sp\|)?Cont_[A-Z]\d[A-Z\d]{4}"
# The columns in which arrays and panels tell controls from genes, and how they mark the controls.
CONTROLS = {r"codeclass": ("positive", "negative"), r"controltype": ("1", "-1")}  # NanoString, Agilent
PROTEIN_ID = r"(sp\||tr\|)?([OPQ]\d[A-Z\d]{3}\d|A0A[A-Z\d]{7})\b"
# What HTSeq, STAR and spreadsheets add to the genes.
STAR_ROW = r"N_(unmapped|multimapping|noFeature|ambiguous)"
SUMMARY_ROW = (
    rf"{STAR_ROW}|_*(no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)|__[a-z]\w+"
    r"|EWEIGHT|Assigned|Unassigned_\w+|(?i:(grand |col(umn)?[ _]?)?(totals?|sums?|means?|average|median)"
    r"|total[ _.](reads|counts)|lib(rary)?[ _.]?sizes?)"
)
# The lines between which a table stands in a longer text: NanoString's RCC, and GEO's SOFT.
TABLE_MARKS = {r"<Code_Summary>": r"</Code_Summary>", r"!(dataset|sample)_table_begin": r"!\w+_table_end"}
# In a tool's folder of results, the file to read. Of several, the first that is there.
MAIN_FILES = (
    r"quant\.sf",  # Salmon
    r"abundance\.tsv",  # kallisto
    r".*genes\.results",  # RSEM
    r".*isoforms\.results",
    r".*ReadsPerGene\.out\.tab",  # STAR
    r".*star_gene_counts\.tsv",  # GDC
    r"genes\.read_group_tracking",  # Cuffdiff
    r".*genes\.fpkm_tracking",  # Cufflinks
    r"t_data\.ctab",  # StringTie
    r"results\.xprs",  # eXpress
    r"proteinGroups\.txt",  # MaxQuant
    r"combined_protein\.tsv",  # FragPipe
    r".*pg_matrix\.tsv",  # DIA-NN
)
# What tools call their files and folders, and what they add to a sample's name.
STOCK_NAME = (
    r"quant(\.genes)?|results\.xprs|abundance|counts?|barcodes|features|genes|outs|multi|per_sample_outs|raw"
    r"|((counts|DGE)_)?(un)?filtered|Gene(Full\w*)?|SJ|Velocyto|UniqueAndMult-\w+|(un)?spliced|ambiguous"
)
STOCK_AFFIX = (
    r"ReadsPerGene\.out|(rna_seq\.)?augmented_star_gene_counts|Solo\.out|t_data\.ctab|gene_abund(ances?)?"
    r"|(rsem\.)?(genes|isoforms)\.(results|fpkm_tracking)|htseq([._-]counts?)?$"
    r"|(sample_)?(raw|filtered)_(feature|gene)_bc_matri(x|ces)(_h5|_mex)?"
    r"|(?<![a-zA-Z])((raw|filtered)[._])?matrix(?![a-zA-Z])"
)


def measure_named(heading: str) -> Measure | None:
    if not is_named(heading, ANY_MEASURE):  # one look settles it for the thousands of headings that are none
        return None
    return next(measure for measure in MEASURES if is_named(heading, measure.heading))


def rank(heading: str) -> int | None:
    """How much a measure is wanted, 0 first, with the companions last. None for any other word."""
    if measure := measure_named(heading):
        return MEASURES.index(measure)
    return len(MEASURES) if is_named(heading, COMPANIONS) else None
