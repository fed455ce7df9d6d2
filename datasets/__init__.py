"""Data sets: bundled, read from files or downloaded, and prepared for a fit."""

from .dataset import DataError, Dataset
from .preparation.steps import prepare
from .readers import read
from .sources.bundled import load

__all__ = ["DataError", "Dataset", "load", "prepare", "read"]
