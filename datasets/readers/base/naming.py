"""What a run or a sample is called, and which files belong together, going by the files' paths alone."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import count

from .names import pattern, words

PACKED_SUFFIX = r"\.(gz|bz2|xz)$"
DATA_SUFFIX = r"(\.(csv|tsv|txt|tab|dat|sf|xls[xm]?|parquet|pq|gct|mtx|h5|h5ad|rda|rds|rdata|rcc|zip))+$"
ARCHIVE_SUFFIX = r"\.(tar|tgz)$"
NAME_LIST = r"(?i)(.*)(barcodes|features|genes)(.*)\.(tsv|txt|csv)(\.(gz|bz2|xz))?"
GENOME_FOLDER = r"(?<=_bc_matrices)/[^/]+(?=/)"  # as Cell Ranger 2 writes


def own_names(path: str) -> list[str]:
    """The parts of a path that a person chose: "ctrl" of ctrl/outs/raw_feature_bc_matrix/matrix.mtx."""
    return [name for part in re.sub(GENOME_FOLDER, "", path).split("/") if (name := own_name(part))]


def title(path: str) -> str:
    """The name of the sample or run at `path`: the file's own, or else its folder's or archive's."""
    names = own_names(path)
    return names[-1] if names else _stem(path.partition("/")[0])


def told_apart(paths: Sequence[str]) -> list[str]:
    """A name for each of several paths of one title, from the parts that they do not share."""
    for names in ([own_names(path) for path in paths], [path.split("/") for path in paths]):
        shared = set(names[0]).intersection(*names)
        titles = ["/".join(name for name in own if name not in shared) or own[-1] for own in names if own]
        if len(set(titles)) == len(paths):
            return titles
    return list(paths)


def is_matrix(path: str) -> bool:
    return re.sub(PACKED_SUFFIX, "", path.lower()).endswith(".mtx")


def name_lists(matrix: str, paths: Iterable[str]) -> dict[str, str]:
    """The "barcodes" and "features" of a Matrix Market file, among `paths`.

    GEO puts a sample's name before or after these words, and may keep one list of features for a series.
    """
    folder, _, name = matrix.rpartition("/")
    beside = [path for path in paths if path.rpartition("/")[0] in (folder, folder.rpartition("/")[0])]
    own, others = _words(_stem(name)), {_words(_stem(p.rpartition("/")[2])) for p in beside if is_matrix(p)}
    fits: dict[str, dict[str, tuple[bool, bool, int]]] = {"barcodes": {}, "features": {}}
    for path in beside:
        place, _, listed = path.rpartition("/")
        if not (match := re.fullmatch(NAME_LIST, listed)):
            continue
        role = "barcodes" if match[2].lower() == "barcodes" else "features"
        label = _words(match[1] + match[3])
        if label == own or not label or label not in others:
            fits[role][path] = place == folder, label == own, len(label & own) - len(label - own)
    return {role: best for role, found in fits.items() if (best := _only_best(found))}


def _only_best(fits: dict[str, tuple[bool, bool, int]]) -> str | None:
    """The path that fits best. A tie gives None, unless it is between copies, such as x and x.gz."""
    best = [path for path, fit in fits.items() if fit == max(fits.values())]
    return min(best) if best and (len(best) == 1 or fits[best[0]][1]) else None


def numbered_apart(names: Sequence[str]) -> list[str]:
    """The names made unique, by putting those that repeat in numbered folders."""
    turns = {name: count(1) for name, times in Counter(names).items() if times > 1}
    return [f"upload {next(turns[name])}/{name}" if name in turns else name for name in names]


def _stem(name: str) -> str:
    for suffix in (PACKED_SUFFIX, ARCHIVE_SUFFIX, DATA_SUFFIX):
        name = re.sub(suffix, "", name, flags=re.I) or name
    return name


def own_name(part: str) -> str:
    """A file's or folder's name without what tools add to it; "" for one such as quant.sf."""
    stem = _stem(part)
    if pattern("tool-name").fullmatch(stem):
        return ""
    return re.sub(rf"[._-]?({pattern('tool-affix').pattern})", "", stem).strip("._-")


def _words(label: str) -> frozenset[str]:
    return frozenset(words(re.sub(r"(?i)matrix", "", label)))
