"""Data sets: bundled, read from files or downloaded, annotated, and prepared for a fit."""

from .annotations.sheets import annotate
from .dataset import DataError, Dataset
from .preparation.interface import prepare
from .readers import read
from .sources.bundled import load

__all__ = ["DataError", "Dataset", "annotate", "load", "prepare", "read"]
