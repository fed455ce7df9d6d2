"""Which of the files in a folder or an archive hold the data."""

import re
from collections.abc import Sequence

from ..base import names, naming
from ..base.files import File, InMemory
from ..base.reading import Journal
from ..classifier.blocks import choose_measure, grouped, shared_by, suffixes
from . import tenx

STAGE = r"(?<![a-zA-Z])(raw|unfiltered|filtered)(?![a-zA-Z])"
SHEET_NAME, MAX_SHEET_BYTES = r"(?i)(?!readme).*\.(csv|tsv|txt|xlsx?|rds)", 20_000_000


def data_files(files: Sequence[File], journal: Journal) -> tuple[list[File], list[File]]:
    """The files of values, and the small tables beside them, which may be sample sheets.

    Neither has a matrix's barcodes and features, its unfiltered form, or a tool's other output.
    """
    matrices = [file for file in files if tenx.is_matrix_market(file)]
    lists = {other for matrix in matrices for other in tenx.companions(matrix, files).values()}
    candidates = [file for file in files if file not in lists]
    runs = list(filter(_is_run, candidates))
    wanted = _one_per_run(runs) if any(map(_stage, runs)) else _main_files(candidates)
    raw = [file for file in runs if is_unfiltered(file) and file not in wanted]
    text = "Raw matrices were left out, as they hold the filtered cells again among empty droplets."
    journal.note(text, (file.name for file in raw))
    beside = [file for file in candidates if file not in wanted and _could_be_a_sheet(file, wanted)]
    told = {*wanted, *raw, *beside}
    journal.warn("Files that were left out.", (file.name for file in candidates if file not in told))
    return wanted, beside


def _could_be_a_sheet(file: File, wanted: list[File]) -> bool:
    is_table = re.fullmatch(SHEET_NAME, file.base_name) and file.size <= MAX_SHEET_BYTES
    return bool(is_table) and all(other.name.startswith(file.folder) for other in wanted)


def of_one_measure(files: list[File], journal: Journal) -> list[File]:
    """Of study_counts.tsv and study_tpm.tsv, one: they hold the same samples."""
    titles = {position: f"{file.folder or 'file'}/{file.stem}" for position, file in enumerate(files)}
    endings = [suffixes(title) for title in titles.values()]
    firsts = (next((owner for it, owner in ways if names.gene_measure(it).is_wanted), "") for ways in endings)
    owners = set(filter(None, firsts))
    blocks = grouped(shared_by(owners, titles))
    ranks = {name: names.gene_measure(name).rank for name in blocks if names.gene_measure(name).is_wanted}
    if len(ranks) < 2 or sum(map(len, blocks.values())) < len(files):
        return files
    chosen = choose_measure(blocks, min(ranks, key=ranks.__getitem__), journal)
    return [files[position] for position in blocks[chosen]]


def is_unfiltered(file: File) -> bool:
    return _is_run(file) and _stage(file) in ("raw", "unfiltered")


def _is_run(file: File) -> bool:
    return naming.is_matrix(file.name) or bool(re.search(r"_bc_matri\w+\.h5$", file.base_name))


def _stage(file: File) -> str:
    stages: list[str] = re.findall(STAGE, file.name)
    return stages[-1] if stages else ""


def _main_files(files: list[File]) -> list[File]:
    for term in names.terms("main-file"):
        if main := [file for file in files if re.fullmatch(term.words, file.base_name)]:
            return main
    is_table = re.compile(naming.DATA_SUFFIX, re.I).search
    tables = [file for file in files if isinstance(file, InMemory) or is_table(file.base_name)] or files
    return [file for file in tables if not file.base_name.lower().startswith("readme")] or tables


def _one_per_run(matrices: list[File]) -> list[File]:
    def unwantedness(file: File) -> list[bool]:
        marks = (re.search(term.words, f"/{file.name}") for term in names.terms("side-product"))
        return [is_unfiltered(file), *map(bool, marks)]

    best: dict[tuple[str, ...], File] = {}
    for file in sorted(matrices, key=unwantedness):
        best.setdefault(tuple(naming.own_names(file.name)), file)
    # A pooled run has one raw matrix above its samples' filtered ones.
    pools = {run[:-1] for run, file in best.items() if "per_sample_outs" in file.name}
    kept = {file for run, file in best.items() if not (is_unfiltered(file) and run in pools)}
    return [file for file in matrices if file in kept]
