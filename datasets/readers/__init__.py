"""From the bytes of a file to a Dataset."""

from .files import File, files_at
from .interface import interpret, read, read_annotation_table, read_classes, read_gene_sets
from .reading import ROLES, Choice, Hints, Question, Reading

__all__ = [
    "ROLES",
    "Choice",
    "File",
    "Hints",
    "Question",
    "Reading",
    "files_at",
    "interpret",
    "read",
    "read_annotation_table",
    "read_classes",
    "read_gene_sets",
]
