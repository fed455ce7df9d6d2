"""Data sets: bundled, read from files or downloaded, and prepared for a fit."""

from .bundled import load
from .dataset import DataError, Dataset
from .preparation import prepare
from .readers import read

__all__ = ["DataError", "Dataset", "load", "prepare", "read"]
